import subprocess
import sys

import pytest

from logger.log.journal import read_journal
from logger.log.ledger import Serial, SerialTaken
from logger.log.logbook import Logbook
from logger.serials.allocator import SerialAllocator
from support.logs import new_log, qso

WRITER = """
import sys
from pathlib import Path
from contests.qso import Qso
from logger.log.logbook import Logbook
from logger.serials.allocator import SerialAllocator
with Logbook(Path(sys.argv[1])) as book:
    serials = SerialAllocator(book)
    print("ready", flush=True)
    for line in sys.stdin:
        sent = (f"{serials.reserve('80m'):03d}", "LO45")
        book.add([Qso(0, "80m", 0, "CW", line.strip(), sent, ("001", "KO85"))])
        serials.release()
        print("logged", flush=True)
"""


@pytest.fixture
def book(tmp_path):
    with new_log(tmp_path / "x.wsem") as book:
        book.lock_folder.mkdir()
        yield book


def test_a_number_that_another_logger_has_just_logged_is_not_reserved(book):
    with Logbook(book.path) as other:
        other.add([qso(sent="001 LO45")])
    assert SerialAllocator(book).reserve("80m") == 2


def test_a_number_that_was_sent_is_not_given_again_once_its_qso_is_edited(book):
    serials = SerialAllocator(book)
    assert serials.reserve("80m") == 1
    book.add([qso(sent="001 LO45")])
    book.edit(1, sent=("007", "LO45"))
    assert serials.reserve("80m") == 2


def test_two_processes_that_write_at_once_lose_nothing_and_share_no_serial(book):
    command = [sys.executable, "-c", WRITER, book.path]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    with subprocess.Popen(command, **pipes) as one, subprocess.Popen(command, **pipes) as other:
        assert one.stdout.readline() == other.stdout.readline() == "ready\n"
        for turn in range(60):  # both are let go together, so that their writes meet
            one.stdin.write(f"A{turn}\n")
            other.stdin.write(f"B{turn}\n")
            assert one.stdout.readline() == other.stdout.readline() == "logged\n"
    book.catch_up()
    assert sorted(int(each.sent[0]) for each in book.qsos) == list(range(1, 121))
    assert {each.call for each in book.qsos} == {f"{who}{turn}" for who in "AB" for turn in range(60)}
    records, _first_format, bad_lines = read_journal(book.path)
    assert (len(records), bad_lines) == (1 + 120, [])


def test_a_reservation_holds_in_its_own_bands_sequence_alone(tmp_path):
    with new_log(tmp_path / "vhf.wsem", "siberia-fd") as book:
        book.lock_folder.mkdir()
        one, other = SerialAllocator(book), SerialAllocator(book)
        assert one.reserve("2m") == 1
        assert (other.upcoming("2m"), other.upcoming("70cm")) == (2, 1)


def test_a_used_serial_is_refused_inside_the_transaction(book):
    with Logbook(book.path) as other:
        other.add([qso(sent="001 LO45")])
    with pytest.raises(SerialTaken, match="001 is already"):
        book.add([qso(call="R4PBB", sent="001 LO45")], new_serials=True)
    assert len(book.qsos) == 1


def test_a_sequence_goes_on_from_where_it_was_set_also_downwards_and_after_a_restart(book):
    book.go_on_from(Serial("", 450))
    book.add([qso(sent="450 LO45")])
    book.go_on_from(Serial("", 46))
    book.add([qso(sent="046 LO45")])
    with Logbook(book.path) as again:
        assert SerialAllocator(again).upcoming("80m") == 47
    with pytest.raises(SerialTaken):
        book.go_on_from(Serial("", 46))


@pytest.mark.parametrize("kind", ["log", "import", "paper"])
def test_the_next_serial_follows_the_highest_and_fills_no_gap(book, kind):
    book.add([qso(sent="010 LO45"), qso(sent="004 LO45")], kind)
    assert SerialAllocator(book).upcoming("80m") == 11


def test_a_number_is_passed_over_only_while_an_edited_qso_holds_it(book):
    book.add([qso(sent="001 LO45")])
    book.edit(1, sent=("002", "LO45"))
    assert SerialAllocator(book).upcoming("80m") == 3
    book.undo()
    assert SerialAllocator(book).upcoming("80m") == 2


def test_an_imported_number_stays_used_after_an_edit(book):
    book.add([qso(sent="005 LO45")], "import")
    book.edit(1, sent=("003", "LO45"))
    assert book.ledger.is_used(Serial("", 5))


def test_a_logged_number_leaves_no_lock_file_behind(book):
    serials = SerialAllocator(book)
    book.add([qso(sent=f"{serials.reserve('80m'):03d} LO45")])
    serials.release()
    assert list(book.lock_folder.glob("serial-*")) == []
