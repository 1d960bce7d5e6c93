"""What a tired team does: in seeded nights, and step by step."""

import stat
import sys

import pytest

from logger import settings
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
    night.add()
    assert [each.op.book.setup.messages for each in night.laptops] == [{}, {}]


def test_the_times_of_a_computer_that_is_a_year_ahead_are_shifted_once(night):
    first, second = night.laptops[0], night.add()
    start = first.op.clock.time
    for laptop, call, ahead in ((first, "ua3aaa", 0), (second, "ua3bbb", 0), (second, "ua3ccc", 365)):
        laptop.op.clock.time += ahead * 86400
        laptop.type(f"{call} 1 ko85{LOG}")
        night.run(1)
    assert "SHIFT corrects" in screen(first)
    for laptop in (first, second):
        laptop.type(":shift\r")
        assert laptop.op.workspace.overlay["shift"] == "-365d"
        assert "QSOs that change: 1. The first is UA3CCC, at 2024-04-27 16:00" in screen(laptop)
    for laptop in (first, second):
        laptop.type("\r")
    night.run(1)
    assert [qso.time for qso in second.op.book.qsos] == [start] * 3
    assert "Clashes" not in screen(first)
