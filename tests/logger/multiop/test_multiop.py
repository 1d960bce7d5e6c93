"""Desks on one log, each with its own file, over real links on loopback."""

import shutil

import psutil
import pytest

from logger import settings
from logger.log.logbook import Logbook
from logger.network.carrier import Carrier
from logger.network.messages import Link
from logger.network.plan import LOOPBACK, Plan
from support import needs
from support.logs import new_log, qso
from support.radios import free_port
from support.teams import PASSPHRASE
from wsem_base import i18n

LOG = "{ctrl+l}"


def test_qsos_edits_notes_and_spots_are_common_and_undo_is_ones_own(team):
    one = team.first().type(f":opon r4pab\rua3aaa 5 ko85{LOG}")
    two, three = team.join(), team.join("third", 3_530_000)
    assert two.desk.entries.operator == ""
    two.type(f"ua3bbb 6 ko85{LOG}:note rain\r:store ua3ccc\r")
    team.until(lambda: three.desk.spotting.map.find("UA3CCC", "40m"))
    assert three.log == ["UA3AAA 001 LO45 005 KO85", "UA3BBB 002 LO45 006 KO85"]
    assert [note.text for note in three.book.notes] == ["rain"]
    two.type("{ctrl+d}")
    team.until(lambda: one.book.qsos[1].void)
    one.type("{ctrl+z}")
    assert one.book.qsos[1].void
    two.type("{ctrl+z}")
    team.until(lambda: one.score == two.score == three.score and not three.book.qsos[1].void)
    assert "DUPE" in three.type("ua3aaa").screen()


def test_qsos_entered_at_the_same_instant_get_a_number_each(team, monkeypatch):
    monkeypatch.setattr("logger.serials.claims.SETTLING_SECONDS", 30)  # however slowly the answers come
    ops = [team.first(), team.join(), team.join("third")]
    for turn in range(1, 4):
        for at, op in enumerate(ops):
            op.type(f"ua{turn}a{'abc'[at]} 1 ko85{LOG}")
        team.until(lambda turn=turn: all(len(op.log) == 3 * turn for op in ops))
    assert sorted(qso.sent[0] for qso in ops[0].book.qsos) == [f"00{n}" for n in range(1, 10)]


def test_a_number_given_up_on_one_computer_is_used_on_another(team):
    one, two = team.first(), team.join()
    one.type("ua3aaa")
    team.wait_for(two, "Send  002")
    two.type(f"ua3bbb 1 ko85{LOG}")
    team.until(lambda: one.log)
    one.type("{ctrl+w}")
    team.wait_for(two, "Send  001")


def test_one_signal_and_a_hand_key(team):
    one, two = team.first(), team.join()
    one.type("{f1}")
    team.until(lambda: one.keyer.sent)
    team.wait_for(two.type("{f1}"), "is transmitting")
    one.keyer.finish()
    team.until(lambda: two.keyer.sent)
    # Keyed any sooner, it may stop the other's signal before it has heard of it.
    team.until(lambda: (claim := one.desk.multiop.peers[0].member.state.air) and claim.granted)
    one.radio.set(ptt=True)
    team.until(lambda: two.keyer.stops and one.desk.notices.bells)
    assert "Two signals" in one.screen()


def test_a_field_days_operators_have_a_signal_on_each_band(team):
    one = team.first("siberia-fd", 144_050_000, category="MO")
    two = team.join(hz=432_050_000)
    one.type("{f1}")
    two.type("{f1}")
    team.until(lambda: one.keyer.sent and two.keyer.sent)
    team.wait_for(team.join("third", 144_060_000).type("{f1}"), "is transmitting")


def test_cut_off_it_logs_on_keys_only_when_told_and_shows_the_clashes_afterwards(team):
    one, two = team.first(), team.join(hz=3_530_000)
    plan = two.desk.multiop.plan
    team.cut_off(two)
    for op in (one, two):
        op.type(f"ua3aaa 1 ko85{LOG}")
    team.wait_for(one, "This computer is alone")
    one.type("{f1}")
    assert ":ALONE overrides" in one.desk.notices.problem
    one.type("alone\r{f1}")
    team.until(lambda: one.keyer.sent)
    assert "You answer for the transmitter" in one.screen()
    two.desk.multiop.connect(Carrier(plan))
    for op in (one, two):
        team.wait_for(op, "Worked on two computers")
        assert op.log == ["UA3AAA 001 LO45 001 KO85"] * 2
        assert op.desk.multiop.clashes == [
            "Worked on two computers: UA3AAA",
            "Serials sent more than once: 001",
        ]


def test_one_that_quit_is_no_cause_but_is_itself_careful_when_it_comes_back_with_no_link(team):
    one, two = team.first(), team.join()
    team.quit(two)
    team.until(lambda: not one.desk.multiop.peers)
    one.type("{f1}")
    team.until(lambda: one.keyer.sent)
    again = team.seat(Logbook(team.folder / "second.wsem"), None).type("{f1}")
    assert "may be transmitting" in again.desk.notices.problem


def test_an_old_copy_catches_up_with_what_it_logged_itself(team):
    one, two = team.first(), team.join()
    team.quit(two)
    shutil.copy(team.folder / "second.wsem", team.folder / "restored.wsem")
    two = team.join().type(f"ua3aaa 1 ko85{LOG}")
    team.until(lambda: one.log)
    team.quit(two)
    restored = team.join("restored").type(f"ua3bbb 1 ko85{LOG}")
    team.until(lambda: len(one.log) == len(restored.log) == 2)
    assert one.log == restored.log == ["UA3AAA 001 LO45 001 KO85", "UA3BBB 002 LO45 001 KO85"]


def test_the_panel_chat_and_passing(team):
    one, two = team.first(), team.join()
    two.clock.time += 45
    two.type(":opon r4pab\r{ctrl+u}chat Чай готов\r")
    team.wait_for(one, "Чай готов")
    team.wait_for(one.type("net\r"), "7020.0 CW S&P +45 s ok")
    assert "R4PAB@" in one.screen()
    assert "differs by +45 s" in one.screen()
    assert "No computer is on 160" in one.type("pass ua3aaa 160\r").desk.notices.problem
    one.type(f"ua3aaa 1 ko85{LOG}pass\r")
    team.wait_for(two, "passes UA3AAA to you")
    assert "Send UA3AAA to 7020.0 CW" in one.screen()
    assert two.desk.spotting.map.find("UA3AAA", "40m").hz == 7_020_000


def test_another_log_and_a_wrong_passphrase_are_named_and_logging_goes_on(team):
    one, peers = team.first().type(f"ua3aaa 1 ko85{LOG}"), (Link(LOOPBACK, team.port),)
    for name, passphrase, why in (
        ("a", PASSPHRASE, "it has another log"),
        ("b", "no", "passphrase is wrong"),
    ):
        other = team.seat(new_log(team.folder / f"{name}.wsem"), Plan(passphrase, None, peers))
        team.wait_for(other.type(f"ua3bbb 1 ko85{LOG}"), why)
        team.until(lambda other=other: other.log)
        assert [each.split()[0] for each in one.log + other.log] == ["UA3AAA", "UA3BBB"]


def test_nothing_listens_until_it_is_shared_from_inside(team):
    needs.more_than_wine("list of a process's sockets")

    def listening():
        return [each.laddr.ip for each in psutil.Process().net_connections() if each.laddr.port == team.port]

    one = team.seat(new_log(team.folder / "first.wsem"), None).type("share\r")
    assert listening() == []
    one.type(f"{team.port}{{tab}}{PASSPHRASE}\r")
    team.wait_for(one, f"Shared at 127.0.0.1:{team.port}")
    assert listening() == ["127.0.0.1"]
    team.join()


def test_a_backup_of_a_shared_log_is_careful_and_one_of_a_single_computers_log_is_not(team):
    new_log(team.folder / "single.wsem").close()
    one, two = team.first(), team.join()
    team.quit(two)
    team.until(lambda: not one.desk.multiop.peers)
    team.quit(one)
    (backup := team.folder / "backup").mkdir()
    for name, is_barred in (("first", True), ("second", True), ("single", False)):
        op = team.seat(Logbook(backup / shutil.copy(team.folder / f"{name}.wsem", backup)), None)
        assert ("ALONE" in op.screen(), "may have used its next serials" in op.screen()) == (is_barred,) * 2
        assert ("may be transmitting" in op.type("{f1}").desk.notices.problem) == is_barred
    assert "ALONE" not in team.seat(Logbook(one.book.path), None).screen()  # it saw the other leave


def test_a_restored_first_computer_that_only_listens_is_careful_until_it_is_told(team):
    team.quit(one := team.first())
    shutil.rmtree(settings.home() / "seats")
    again = team.seat(Logbook(one.book.path), one.desk.multiop.last_plan)
    assert "may be transmitting" in again.type("{f1}").desk.notices.problem
    again.type("alone\r{f1}")
    team.until(lambda: again.keyer.sent)


@pytest.mark.parametrize("language", ["en", "ru"])
def test_at_80_by_24_no_notice_hides_what_bars_sending_or_who_is_lost(team, language):
    one, two, three = team.first(), team.join(), team.join("third", 3_530_000)
    three.clock.time += 45
    team.cut_off(two)
    team.wait_for(one, "No word from")
    for op in (one, three):
        op.book.add([qso(call=f"UA3A{a}{b}") for a in "ABCDEF" for b in "ABCDEF"])
    team.wait_for(one, "Clashes")
    one.desk.notices.say("A long notice. " * 20)
    row = next(y for y, text in enumerate(three.lines()) if "Call [" in text)
    i18n.set_language(language)
    lines = one.lines()
    assert lines[-4].rstrip().endswith(":ALONE")
    assert all(text in "".join(lines) for text in (" (40m)", "+45", " 001"))
    assert "[    " in lines[row]


def test_a_message_that_was_agreed_before_the_cut_is_not_said_to_be_barred(team):
    one, two = team.first(), team.join()
    one.type("{f1}")
    team.until(lambda: one.keyer.sent)
    team.cut_off(two)
    team.wait_for(one, "After this message, type :ALONE")
    assert ("Sending: " in one.screen(), "Nothing is sent" in one.screen()) == (True, False)
    one.keyer.finish()
    team.wait_for(one, "Nothing is sent until you type :ALONE")


def test_a_serial_sent_a_third_time_is_announced_again_and_chat_does_not_hide_it(team):
    one, *others = team.first(), team.join(), team.join("third")
    plan = others[0].desk.multiop.plan
    for op in others:
        team.cut_off(op)
    for op, call in zip((one, *others), ("ua3aaa", "ua3bbb", "ua3ccc"), strict=True):
        op.desk.book.add([qso(call=call.upper(), sent="001 LO45")])
    others[0].desk.multiop.connect(Carrier(plan))
    team.wait_for(one, "Clashes, see NET. Serials sent more than once: 001")
    one.type("net\rnet\rchat tea\r")
    team.until(lambda: one.desk.multiop.chat)
    assert "Clashes" not in one.screen()
    others[1].desk.multiop.connect(Carrier(plan))
    for op in (one, *others):
        team.wait_for(op, "more than once: 001\N{MULTIPLICATION SIGN}3")
    team.wait_for(others[1], "tea")
    assert "Clashes" in others[1].screen()


def test_a_lost_spare_with_no_radio_silences_nobody(team):
    one, spare = team.first(), team.join(radioless=True)
    team.until(lambda: one.desk.multiop.peers[0].member.has_seen)
    team.kill(spare)
    team.wait_for(one, "no word from")
    assert not any(text in one.screen() for text in ("Nothing is sent", "You answer"))
    one.type("{f1}")
    team.until(lambda: one.keyer.sent)


def test_the_panel_warns_while_only_one_computer_listens(team):
    one, two = team.first().type("net\r"), team.join().type("net\r")
    team.until(lambda: all("Only one computer listens" in op.screen() for op in (one, two)))
    plan = two.desk.multiop.plan._replace(listen=Link(LOOPBACK, free_port()))
    team.cut_off(two)
    two.desk.multiop.connect(Carrier(plan))
    team.until(lambda: not any("Only one" in op.screen() for op in (one, two)))


def test_with_no_radio_a_restart_goes_on_from_its_own_last_qso_not_anothers(team):
    one, two = team.first(), team.join(radioless=True).type(f"7020\rua3aaa 1 ko85{LOG}")
    team.until(lambda: one.log)
    one.type(f"ua3bbb 1 ko85{LOG}")
    team.until(lambda: len(two.log) == 2)
    team.quit(two)
    assert team.join(radioless=True).desk.dial.tuning.hz == 7_020_000
