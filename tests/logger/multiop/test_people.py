"""What a tired team does: in seeded nights, and step by step."""

import stat
import sys

import pytest

from logger import settings
from logger.forms.sharing import JoinForm
from logger.network.messages import Link
from logger.network.plan import LOOPBACK
from support.needs import slow
from support.simulations.people import Night, play

LOG = "{ctrl+l}"


@pytest.fixture
def seed():
    return 0


@pytest.fixture
def night(seed, tmp_path, monkeypatch):
    yield (made := Night(seed, tmp_path, monkeypatch))
    made.close()


def sends(night, laptop):
    """Whether a CQ goes out."""
    count = len(laptop.keyer.sent)
    laptop.type("{f1}")
    night.run(1.5)
    return len(laptop.keyer.sent) > count


def screen(laptop):
    with laptop.at_work():
        return " ".join(laptop.op.screen().split())


@pytest.mark.parametrize("seed", [0, 1, *slow(*range(2, 14))])
def test_the_team_gets_through_the_night(night):
    play(night)
    assert night.shown


def test_the_first_computer_joins_from_the_menu_and_goes_on_with_its_own_log(night):
    first, second = night.laptops[0], night.add()
    first.is_cut_off = True
    first.type(f"ua3aaa 1 ko85{LOG}")
    night.run(3)
    first.stop()
    first.is_cut_off = False
    first.join_from_the_menu(second)
    night.run(2)
    assert second.op.log == ["UA3AAA 001 LO45 001 KO85"]
    assert all("NET 2/2" in screen(each) and "Send 002" in screen(each) for each in night.laptops)
    assert sends(night, second)


def test_a_new_host_name_changes_nothing(night, monkeypatch):
    first, second = night.laptops[0], night.add()
    second.type(":opon r4pab\r")
    second.stop()
    monkeypatch.setattr("platform.node", lambda: "renamed")
    night.come_back(second, "key")
    night.run(2)
    assert ("NET 2/2" in screen(first), second.op.desk.entries.operator) == (True, "R4PAB")


@pytest.mark.parametrize("which", [0, 1])
def test_a_twin_that_is_reopened_with_no_link_waits_for_the_other(night, which):
    night.run(0.25)
    night.add_twin_of(night.laptops[0])
    twin, other = night.laptops[which], night.laptops[1 - which]
    twin.stop()
    night.come_back(twin, "no link")
    assert not sends(night, twin)
    twin.type("*")
    night.run(2)
    assert ("NET 2/2" in screen(other), sends(night, twin)) == (True, True)


def test_twins_cease_to_sign_their_records_alike(night):
    first, second = night.laptops[0], night.add()
    second.op.book.computer = first.op.book.computer
    night.run(2)
    assert second.op.book.computer != first.op.book.computer


def test_alone_does_not_outlast_a_restart_and_the_passphrase_does(night):
    first = night.laptops[0]
    night.add().stop()
    night.run(3)
    first.type("alone\r")
    assert sends(night, first)
    first.stop(in_good_order=True)
    night.come_back(first, "no link")
    assert not sends(night, first)
    assert "The key * joins the others again" in screen(first)
    first.type("share\r")
    assert first.op.workspace.overlay["passphrase"] == "secret"
    [seat] = (settings.home() / "seats").iterdir()
    assert [each for each in first.home.rglob("*") if each.is_file() and b"secret" in each.read_bytes()] == [
        seat
    ]
    assert sys.platform == "win32" or stat.S_IMODE(seat.stat().st_mode) == 0o600


def test_one_command_retires_a_computer_for_all_even_for_one_that_was_away(night):
    first, away, dead = night.laptops[0], night.add(), night.add()
    away.stop(in_good_order=True)
    dead.stop()
    night.run(3)
    assert "type RETIRE" in screen(first)
    first.type("retire\r")
    assert sends(night, first)
    first.stop()
    for laptop in (first, away):
        night.come_back(laptop, "key")
    night.run(2)
    assert all("NET 2/2" in screen(each) and sends(night, each) for each in (first, away))
    night.come_back(dead, "key")
    night.run(2)
    assert "NET 3/3" in screen(away)


def test_of_two_lost_computers_retire_asks_which(night):
    first, *others = night.laptops[0], night.add(), night.add()
    others[0].type(":opon r4pab\r")
    night.run(1)
    for laptop in others:
        laptop.stop()
    night.run(3)
    first.type("retire\r")
    assert "a part of one name" in screen(first)
    first.type("retire r4pab\r")
    assert ("Nobody waits for R4PAB@" in screen(first), sends(night, first)) == (True, False)


def test_a_waiting_exchange_does_not_go_out_with_a_number_that_another_has_logged_meanwhile(night):
    first, second = night.laptops[0], night.add()
    night.is_stalled = True
    first.type("ua3aaa\r")
    second.type(f"ua3bbb 1 ko85{LOG}")
    night.run(1.5)
    assert "Waiting to send: UA3AAA TT1 LO45. No word from" in screen(first)
    night.is_stalled = False
    night.run(0.5)
    assert (first.keyer.sent, "Your serial is 002, no longer 001" in screen(first)) == ([], True)
    first.type("\r")
    night.run(0.5)
    assert first.keyer.sent == ["UA3AAA TT2 LO45"]


def test_forms_that_were_left_open_save_only_what_was_changed_in_them(night):
    first, second, third = night.laptops[0], night.add(), night.add()
    second.type("setup\r")
    third.type("messages\r")
    first.type(f"ua3aaa 1 ko85{LOG}")
    night.run(0.5)
    first.type("setup\r{tab}{tab}lo46{ctrl+s}messages\rcq first\r")
    night.run(0.5)
    second.op.workspace.overlay["club"] = "Club"
    second.type("{ctrl+s}")
    third.type("{tab}{tab}73\r")
    night.run(0.5)
    book = first.op.book
    assert (book.entrant.locator, book.entrant.club, book.last.sent) == ("LO46", "Club", ("001", "LO46"))
    assert book.setup.messages == {"run.F1": "cq first", "run.F3": "73"}


def test_a_joiner_does_not_bring_his_own_f_keys(night):
    folder = night.folder / "1" / "messages"
    folder.mkdir(parents=True)
    (folder / "fo-champ.json").write_text('{"run.F1": "CQ JOINER"}')
    assert "The F-keys are the team's" in screen(night.add())
    assert "F-keys" not in screen(night.add())
    night.laptops.pop().stop()
    assert [each.op.book.setup.messages for each in night.laptops] == [{}, {}]


def test_joining_again_shows_the_radio_that_it_will_use(night):
    second, radio = night.add(), settings.Equipment(("rigctld://127.0.0.1:4532",), ("rig",), voices=("card",))
    second.stop()
    with second.at_work():
        settings.remember(second.path, "", None, radio)
        form = JoinForm()
    assert (form["rig"], form["keyer"]) == ("rigctld://127.0.0.1:4532", "rig")
    second.join_from_the_menu(night.laptops[0])
    assert settings.remembered().equipment_for(second.path) == radio


def test_a_message_waits_out_a_long_chain_and_then_goes_out_whole(night, monkeypatch):
    first, second = night.laptops[0], night.add()
    monkeypatch.setattr("support.simulations.people.MESSAGE_SECONDS", 14)
    first.type("{f4}")
    night.run(0.5)
    second.type("{f7}")
    night.run(13)
    assert "Waiting to send: ?" in screen(second)
    night.run(2)
    assert (second.keyer.sent, second.keyer.busy, second.keyer.stops) == (["?"], True, 0)


def test_the_wait_has_an_end_and_its_notice_goes_once_the_message_is_sent(night, monkeypatch):
    first, second = night.laptops[0], night.add()
    monkeypatch.setattr("support.simulations.people.MESSAGE_SECONDS", 17)
    first.type("ua3aaa\r")
    night.run(0.5)
    second.type("{f4}")
    night.run(17.5)
    assert ("Sending stopped" in screen(second), second.keyer.sent) == (True, [])
    with second.at_work():
        second.op.desk.sending.send("F4")
    night.run(0.5)
    assert ("Sending stopped" in screen(second), second.keyer.sent) == (False, ["R4PAA"])


YEAR = 365 * 86400


def work(night, laptop, *calls):
    night.run(1.5)
    for call in calls:
        laptop.type(f"{call} 1 ko85{LOG}")
    night.run(1.5)


def restart(night, laptop, ahead):
    laptop.stop(in_good_order=True)
    laptop.open()
    laptop.op.clock.time += ahead
    laptop.type("*")


def errors(laptop):
    return {qso.call: qso.time - laptop.op.clock.time for qso in laptop.op.book.qsos}


def test_the_times_of_a_computer_that_is_a_year_ahead_are_shifted_once(night):
    first, second = night.laptops[0], night.add()
    for laptop, call, ahead in ((first, "ua3aaa", 0), (second, "ua3bbb", 0), (second, "ua3ccc", YEAR)):
        laptop.op.clock.time += ahead
        laptop.type(f"{call} 1 ko85{LOG}")
        night.run(1.5)
    assert "SHIFT corrects" in screen(first)
    for laptop in (first, second):
        laptop.type(":shift\r")
        assert laptop.op.workspace.overlay["shift"] == "-365d"
        assert "QSOs that change: 1, from 2025-04-27 16:00 to 2024-04-27 16:00" in screen(laptop)
    for laptop in (first, second):
        laptop.type("\r")
    night.run(1)
    assert list(errors(first).values()) == [0, 0, 0]
    assert "Clashes" not in screen(first)


@pytest.mark.parametrize("ahead", [YEAR, 55])
def test_only_the_qsos_of_the_wrong_clock_are_shifted_and_only_once(night, ahead):
    first, second = night.laptops[0], night.add()
    for error, calls in ((ahead, ["ua3aaa"]), (0, ["ua3bbb", "ua3ccc"]), (ahead, ["ua3ddd"])):
        restart(night, second, error)
        work(night, second, *calls)
        first.type(":shift\r\r" + ("" if error else "{escape}{escape}"))
        assert set(errors(first).values()) == {0}
    first.type(":shift\r")
    assert "No QSO is known to need a shift" in screen(first)
    first.type("\r")
    assert list(errors(first).values()) == [0, 0, 0, 0]


def test_a_shift_out_of_the_contest_says_so_and_is_undone_whole_even_after_a_restart(night):
    first = night.laptops[0]
    work(night, first, "ua3aaa", "ua3bbb")
    first.type("{ctrl+d}:shift\r{tab}-1d")
    assert "OUTSIDE THE CONTEST after this: 2" in screen(first)
    first.type("\r")
    assert "OUTSIDE THE CONTEST after this: 2" in screen(first)
    first.type("{ctrl+z}")
    assert (errors(first), first.op.book.last.void) == ({"UA3AAA": 0, "UA3BBB": 0}, True)
    first.type(":shift\r{tab}+1m\r")
    assert errors(first) == {"UA3AAA": 60, "UA3BBB": 60}
    restart(night, first, 0)
    first.type("{ctrl+z}")
    assert (errors(first), first.op.book.last.void) == ({"UA3AAA": 0, "UA3BBB": 0}, True)
    first.type("{ctrl+z}")
    assert not first.op.book.last.void


def test_the_late_words_of_a_dead_logger_show_no_third_computer_and_no_wrong_clock(night):
    first, second = night.laptops[0], night.add()
    work(night, second, "ua3aaa")
    night.is_stalled = True
    night.run(2)
    late = [data for sender, _link, data in night.flying if sender is second]
    night.flying, night.is_stalled = [], False
    second.stop()
    night.run(3)
    first.op.clock.time += 55
    second.open()
    second.op.clock.time = first.op.clock.time
    second.type("*")
    night.run(2)
    for data in late:
        first.wire.party.arrived(Link(LOOPBACK, 0, b"%d" % second.port), data)
        night.run(0.125)
        assert ("NET 2/2" in screen(first), "differs" in screen(first)) == (True, False)
    first.type(":shift\r")
    assert first.op.workspace.overlay["shift"] == ""


def test_a_retired_computer_keeps_its_name_through_a_restart(night):
    first, second = night.laptops[0], night.add()
    second.type(":opon r4pab\r")
    work(night, second, "ua3aaa")
    second.stop()
    night.run(3)
    first.type("retire\r")
    restart(night, first, 0)
    first.type(":shift\r")
    assert first.op.workspace.overlay["computer"].startswith("R4PAB@")
