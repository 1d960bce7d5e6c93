from rigctl.station import Position
from support.keyers import FakeRadio


def test_a_station_is_taken_through_all_six_and_one_key_comes_back(sit_down, radio):
    op = sit_down(positions=[Position(radio)]).type("ua3aaa 1 ko85\r")
    for serial in range(2, 7):
        op.desk.tick()
        _call, promised = op.desk.qsy.hint
        op.type(")")
        radio.settle()
        assert (op.desk.dial.tuning, op.entry.call, op.entry.his.prefill) == (promised, "UA3AAA", "KO85")
        assert op.type(f"{serial}\r").log[-1] == f"UA3AAA 00{serial} LO45 00{serial} KO85"
    assert len({(qso.band, qso.mode) for qso in op.book.qsos}) == 6
    assert "not needed" in op.type(")").desk.notices.problem
    assert op.type("(").desk.dial.tuning == ("40m", 7_020_000, "CW")


def test_a_move_alone_logs_nothing_and_can_pass_on(op):
    op.type("ua3aaa 1 ko85\r")
    places = [op.type(")\r").desk.dial.tuning[::2] for _press in range(5)]
    assert (len(set(places)), ("80m", "CW") in places, len(op.log)) == (5, False, 1)
    assert (op.type("(").desk.dial.tuning.hz, op.entry.call) == (3_520_000, "")


def test_on_vhf_the_mode_stays_and_the_report_and_serial_are_new(sit_down):
    op = sit_down("siberia-fd").type("144300 ssb\rnr 7\r[55\rra9yaa 57 4 no33mp\r)1\r")
    assert op.log == ["RA9YAA 55 007 NO15LA 57 004 NO33MP", "RA9YAA 59 001 NO15LA 59 001 NO33MP"]
    assert (op.book.last.band, op.book.last.mode) == ("70cm", "SSB")


def test_a_move_cuts_no_message_and_displaces_no_caller(sit_down, radio, keyer):
    op = sit_down(positions=[Position(radio, keyer)]).type("ua3aaa\r1 ko85\r")
    assert "when this message has ended" in op.type(")").desk.notices.problem
    assert "under way" in op.type("{escape}ua3bbb)").desk.notices.problem
    assert (op.desk.dial.tuning.hz, op.entry.call) == (7_020_000, "UA3BBB")


def test_a_sked_outlasts_a_restart_rings_once_and_ends_with_its_qso(sit_down):
    sit_down("siberia-fd").type("144300 ssb\rra9yaa 4 no33mp\rsked +10 432210\r").close()
    op = sit_down("siberia-fd")
    assert ("SKED GO" in op.screen(), "RA9YAA 432210 SSB" in op.screen(160, 45)) == (False, True)
    op.clock.time += 9 * 60
    assert ("SKED GO" in op.screen(), "SKED GO" in op.screen(), op.desk.notices.bells) == (True, True, 1)
    op.type("sked go\r1\r")
    assert (op.book.last.hz, op.book.last.received[2], op.desk.skeds.open()) == (432_210_000, "NO33MP", [])


def test_skeds_by_the_clock_are_replaced_cancelled_and_missed(sit_down):
    op = sit_down("siberia-fd").type("144300 ssb\rsked ra9yaa 0005 1296 cw\rsked ra9ybb 23:50 10g\r")
    assert list(map(str, op.desk.skeds.open())) == ["23:50 RA9YBB 10G SSB", "00:05 RA9YAA 1296 CW"]
    op.type("sked off ra9ybb\rsked ra9yaa 0010 1296\rsked\r").clock.time += 86_400
    assert ("00:10 RA9YAA 1296 SSB  missed" in op.screen(), len(op.desk.skeds.open())) == (True, 1)
    assert "Give the sked" in op.type("sked ra9yaa 432\r").desk.notices.problem


def test_no_qsy_is_offered_against_the_limits_on_band_changes(enter):
    assert "moves DL1AA to" in enter("cq-ww-cw").type("dl1aa 14\r").screen()
    assert "moves DL1AA to" not in enter("cq-ww-cw", category="MS").type("dl1aa 14\r").screen()


def test_nor_to_a_band_of_another_edition(enter):
    op = enter("iaru-r1-vhf", locator="KO85TS", positions=[Position(FakeRadio(144_300_000))])
    assert (op.book.contest.date.month, "moves" in op.type("dl1aa 1 jo62qm\r").screen()) == (9, False)
    assert len(op.log) == 1
