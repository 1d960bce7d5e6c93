import pytest

from logger.settings import Settings
from rigctl.manual import ManualRadio
from rigctl.station import Position
from support.keyers import FakeKeyer, FakeRadio
from support.radios import wait_for


@pytest.fixture
def op(sit_down, radio, keyer):
    return sit_down(positions=[Position(radio, keyer)], settings=Settings(cq_pause=0.2))


def test_running_with_enter_alone(op, keyer):
    op.type("\rua3aaa\r")
    assert op.log == []
    op.type("5 ko85\r")
    assert keyer.sent == ["WSEM R4PAA R4PAA WSEM", "UA3AAA TT1 LO45", "TU R4PAA"]
    assert op.log == ["UA3AAA 001 LO45 005 KO85"]


def test_a_corrected_call_goes_out_before_the_thanks(op, keyer):
    op.type("ua3aa\r5 ko85{tab}b\r")
    assert keyer.sent == ["UA3AA TT1 LO45", "UA3AAB TU R4PAA"]


def test_a_part_of_a_call_is_asked_back_and_a_missing_exchange_asked_for(op, keyer):
    op.type("ua3\raaa\r5\r")
    assert keyer.sent == ["UA3?", "UA3AAA TT1 LO45", "AGN?"]


def test_a_repeat_just_after_logging_is_the_serial_that_was_sent(op, keyer):
    op.type("ua3aaa\r5 ko85\r{f2}ua3bbb{f2}{f12}")
    assert keyer.sent[2:] == ["TT1 LO45", "TT2 LO45", "UA3AAA TT1 LO45"]


def test_search_and_pounce_does_not_call_a_repeat(op, keyer):
    op.type("{ctrl+u}ua3aaa\r 5 ko85\rua3aaa\r")
    assert keyer.sent == ["R4PAA", "TU TT1 LO45"]
    assert "would be a dupe" in op.desk.notices.problem


def test_with_no_keyer_enter_only_logs(sit_down):
    op = sit_down().type("\rua3aaa 5 ko85\r")
    assert len(op.log) == 1
    assert "ESM" not in op.screen()


def test_a_refused_message_never_costs_the_qso(op, radio, keyer):
    radio.set(fresh=False)
    op.type("ua3aaa 5 ko85\r")
    assert (len(op.log), keyer.sent) == (1, [])
    assert "Not sent" in op.screen()


def test_nothing_is_sent_on_a_forbidden_frequency(op, radio, keyer):
    radio.dial(7_045_000)
    op.type("{f1}\r{ctrl+k}test\r{escape}ua3aaa 5 ko85\r")
    assert (keyer.sent, op.log) == ([], [])
    assert "7040-7060" in op.desk.notices.problem


def test_a_band_chosen_by_hand_may_be_keyed(sit_down, keyer):
    sit_down(positions=[Position(ManualRadio(), keyer)]).type("160\r{f4}")
    assert keyer.sent == ["R4PAA"]


def test_cq_repeats_until_one_types(op, keyer):
    op.type("{ctrl+r}")
    keyer.finish()
    wait_for(lambda: op.desk.tick() or len(keyer.sent) == 2)
    op.type("u")
    assert (keyer.busy, op.desk.runs.active.auto_cq, op.entry.call) == (False, False, "U")


def test_a_repeating_cq_stops_when_the_dial_moves_into_the_ban(op, radio, keyer):
    op.type("{ctrl+r}")
    keyer.finish()
    radio.dial(7_041_000)
    op.wait_for("stopped")
    assert not op.desk.runs.active.auto_cq


def test_cq_may_move_but_not_return(op, radio, keyer):
    for hz in (7_020_000, 7_030_000, 7_020_000):
        radio.dial(hz)
        op.type("{f1}")
        keyer.finish()
    assert len(keyer.sent) == 2
    assert "Not sent" in op.desk.notices.problem
    op.type("{ctrl+k}cq de *\r")
    assert len(keyer.sent) == 2


def test_speed_typed_cw_and_cut_numbers(sit_down, radio, keyer):
    op = sit_down("cq-m", positions=[Position(radio, keyer)], settings=Settings(cut_numbers="all"))
    op.type("{pageup}{pageup}{pagedown}{ctrl+k}pse qsy\rdl1aaa{f2}")
    assert (keyer.sent, keyer.last.wpm) == ([*"PSEQSY", "5NN TT1"], 30)


def test_on_phone_the_key_plays_its_voice_memory(op, radio, keyer):
    radio.set(hz=7_080_000, tx_hz=7_080_000, mode="LSB")
    op.type("{f3}")
    assert (keyer.last.voice, keyer.last.memory) == (True, 3)


def test_edited_messages_stay_with_the_log(op, sit_down, keyer):
    op.type("messages\r")
    op.controls.paste("cq {nonsense}\n")
    assert "{NONSENSE} is not a macro" in op.screen()
    op.controls.paste("cq de {mycall} k\n")
    other = FakeKeyer()
    sit_down(positions=[Position(FakeRadio(), other)]).type("{f1}")
    assert other.sent == ["CQ DE R4PAA K"]


def test_a_second_radio_waits_for_the_first_and_two_signals_are_noted(sit_down, radio, keyer):
    second, its_keyer = FakeRadio(3_520_000), FakeKeyer()
    op = sit_down(positions=[Position(radio, keyer), Position(second, its_keyer)])
    radio.set(ptt=True)
    op.type("\\{f4}")
    assert (its_keyer.sent, "R4PAA. Radio 1 is transmitting" in op.screen()) == ([], True)
    op.type("{escape}")
    second.set(ptt=True)
    op.wait_for("Two signals")
    assert (op.desk.notices.bells, [note.text for note in op.book.notes]) == (
        1,
        ["Two signals on the air at once"],
    )
    assert op.type("ua3aaa 1 ko85{ctrl+l}").book.last.band == "80m"


@pytest.mark.parametrize("opening", ["{ctrl+q}", "setup\r", ":", "?", "{up}", "keys\r"])
def test_esc_stops_sending_whatever_is_open(op, keyer, opening):
    op.type("ua3aaa 5 ko85{ctrl+l}{f1}" + opening)
    assert keyer.busy
    op.type("{escape}")
    assert not keyer.busy


def test_after_a_wipe_the_next_station_gets_its_exchange(op, keyer):
    op.type("ua3aaa\r{ctrl+w}ua3bbb 5 ko85\r")
    assert (keyer.sent, op.log) == (["UA3AAA TT1 LO45", "UA3BBB TT1 LO45"], [])


@pytest.mark.parametrize("way", ["", "{ctrl+u}"])
@pytest.mark.parametrize("typed", ["split", "dear om", "the band is", "04", "up 5 please"])
def test_a_word_that_is_no_part_of_a_call_sends_nothing(op, radio, keyer, way, typed):
    op.type(f"{way}{typed}\r")
    assert (keyer.sent, radio.reading.hz) == ([], 7_020_000)
    assert "is not a call sign" in op.desk.notices.problem


@pytest.mark.parametrize("part", ["up", "tu", "fm"])
def test_a_part_of_a_call_is_not_taken_for_a_command(op, radio, keyer, part):
    op.type(f"{part}\r")
    assert (keyer.sent, radio.reading) == ([f"{part.upper()}?"], radio.truth)
    assert op.type(":up\r").desk.dial.tuning.hz == 7_020_200


@pytest.mark.parametrize("typed", ["12 ko85 xyzzy", "12 ko85 ua3bbb 13"])
def test_a_slip_in_the_exchange_is_not_asked_about_on_the_air(op, keyer, typed):
    op.type(f"ua3aaa\r{typed}\r")
    assert (keyer.sent, op.log) == (["UA3AAA TT1 LO45"], [])


def test_a_call_typed_in_the_exchange_goes_out_corrected(op, keyer):
    op.type("ua3aab\r12 ko85 ua3aaa\r")
    assert (keyer.sent[1:], op.log) == (["UA3AAA TU R4PAA"], ["UA3AAA 001 LO45 012 KO85"])


def test_sending_again_never_gives_a_station_the_serial_of_the_one_before(op, keyer):
    op.type("ua3aaa{f2} 5 ko85{ctrl+l}=ua3bbb=")
    assert keyer.sent == ["TT1 LO45", "TT1 LO45", "TT2 LO45"]


def test_on_phone_the_screen_names_the_memory_and_no_text(op, radio):
    radio.set(hz=7_080_000, tx_hz=7_080_000, mode="LSB")
    screen = op.type("{f1}").screen()
    assert "Playing voice memory 1" in screen
    assert "WSEM R4PAA" not in screen


def test_esm_has_a_switch_for_cw_and_one_for_phone(sit_down, radio, keyer):
    op = sit_down(positions=[Position(radio, keyer)], settings=Settings(esm_phone=False))
    assert "ESM" in op.screen()
    radio.set(hz=7_080_000, tx_hz=7_080_000, mode="LSB")
    assert (len(op.type("\rua3aaa 1 ko85\r").log), keyer.sent) == (1, [])
    assert "ESM" in op.type("{ctrl+s}").screen()
    radio.set(mode="CW")
    assert "ESM" not in op.type("{ctrl+s}").screen()
    radio.set(mode="LSB")
    assert "ESM" in op.screen()


def test_with_cat_gone_one_key_vouches_and_the_band_plan_still_holds(op, radio, keyer):
    radio.set(fresh=False)
    assert "] vouches" in op.type("{f4}").screen()
    assert "BY HAND" in op.type("]{f4}").screen()
    assert keyer.sent == ["R4PAA"]
    op.type("7045\r{f4}")
    assert (len(keyer.sent), "7040-7060" in op.desk.notices.problem) == (1, True)
    assert op.type("3520\rua3aaa\r1 ko85\r").book.last.hz == 3_520_000


def test_an_exchange_that_was_cut_short_goes_again_before_the_thanks(op, keyer):
    assert "cut short" in op.type("ua3aaa\r{escape}").screen()
    op.type("5 ko85\r")
    assert (keyer.sent[1:], len(op.log)) == (["UA3AAA TT1 LO45", "TU R4PAA"], 1)


def test_a_repeat_that_is_cut_short_does_not_undo_a_whole_exchange(op, keyer):
    op.type("ua3aaa\r{f2}{escape}5 ko85\r")
    assert keyer.sent == ["UA3AAA TT1 LO45", "TT1 LO45", "TU R4PAA"]


def test_autosend_leaves_a_repeat_to_the_operator(sit_down, radio, keyer):
    op = sit_down(positions=[Position(radio, keyer)], settings=Settings(autosend=6, esm=False))
    op.type("ua3aaa 5 ko85\r{ctrl+s}ua3aaa")
    assert keyer.sent == []


def test_undo_says_which_qso_it_put_aside(op):
    assert "Left UA3BBB" in op.type("ua3aaa{ctrl+w}ua3bbb\r5{ctrl+z}").screen()
    assert "Left" not in op.type("{ctrl+w}025\r(").screen()


def test_an_enter_typed_by_habit_after_quitting_sends_nothing(op, keyer):
    op.type("{ctrl+x}\r")
    assert (op.desk.finished, keyer.sent) == (True, [])


def test_the_exchange_of_a_second_logger_on_the_file_cuts_a_cq_short(sit_down):
    keyers = FakeKeyer(), FakeKeyer()
    runner, searcher = (sit_down(positions=[Position(FakeRadio(), each)]) for each in keyers)
    runner.type("{ctrl+r}")
    searcher.type("{ctrl+u}ua3aaa 5 ko85\r")
    runner.wait_for("has an exchange to send")
    searcher.wait_for("Sending: ")
    assert (keyers[0].busy, "auto CQ" in runner.screen()) == (False, True)
