"""Logs of the first release. The fixture has nine QSOs in eleven changes, a note and two set-ups."""

import contextlib
import json
import shutil
import sqlite3

import pytest

from logger.log.database import journal_path
from logger.log.logbook import Logbook
from logger.log.record_index import Summary
from logger.log.recovery import recover
from logger.log.transfer import import_files
from support.logs import qso
from support.needs import ROOT
from wsem_base.disk import Hold
from wsem_base.errors import WsemError

FIXTURE = ROOT / "tests" / "fixtures" / "format-1.wsem"


def old_log(path):
    shutil.copy(journal_path(FIXTURE), journal_path(path))
    return shutil.copy(FIXTURE, path)


def log_as_released(path, id, number, call, kind="log", *, journal_of=None):
    row = {"id": id, "number": number, "kind": kind, "made": 1797626090, "time": 1714240860, "band": "40m"}
    row |= {"hz": 7020000, "mode": "CW", "call": call, "sent": [f"{number:03d}", "LO45"]}
    row |= {"received": ["001", "KO85"], "void": False, "operator": "", "undoes": 0}
    values = [json.dumps(value) if isinstance(value, list) else value for value in row.values()]
    with contextlib.closing(sqlite3.connect(path, isolation_level=None)) as connection:
        connection.execute(f"INSERT INTO changes VALUES ({', '.join('?' * len(row))})", values)
    with journal_path(journal_of or path).open("a") as journal:
        journal.write(json.dumps({"type": "change"} | row) + "\n")


def format_of(path):
    with contextlib.closing(sqlite3.connect(path)) as connection:
        return connection.execute("PRAGMA user_version").fetchone()[0]


def later_calls(path):
    with Logbook(path) as book:
        return sorted(each.call for each in book.qsos[9:])


def test_the_old_file_and_its_journal_are_kept_and_the_last_edit_can_be_undone(tmp_path):
    with Logbook(old_log(tmp_path / "x")) as book:
        assert not book.undo()[0].void
    assert (format_of(tmp_path / "x"), format_of(tmp_path / "x.format1-1")) == (2, 1)
    assert (tmp_path / "x.journal.txt.format1-1").read_bytes() == journal_path(FIXTURE).read_bytes()
    with Logbook(tmp_path / "x.format1-1", reading=True) as kept:
        assert (len(kept.qsos), kept.last.void) == (9, True)
    (tmp_path / "x").unlink()
    assert recover(tmp_path / "x").qsos == 9


def test_a_migration_today_agrees_with_one_by_the_release_that_brought_format_2(tmp_path):
    """That fixture is the first one migrated, with a record of each kind more. Never regenerate it."""
    second = FIXTURE.with_name("format-2.wsem")
    shutil.copy(journal_path(second), journal_path(tmp_path / "rebuilt"))
    recover(tmp_path / "rebuilt")
    for path in (shutil.copy(second, tmp_path / "second"), tmp_path / "rebuilt"):
        with Logbook(path) as book, Logbook(old_log(tmp_path / f"{path.name}-old")) as old:
            assert book.merge(old.lacking(Summary())) == []
            assert [version.qso.call for version in book.versions[10]] == ["R4PCC", "R4PCD"]
            assert (len(book.qsos), book.spots[0].call, book.entrant.club) == (10, "UA9AZA", "Клуб")
            assert (book.unlogged_serials[0].unlogged.call, book.is_shared) == ("R4PEE", True)


def test_two_copies_migrated_apart_share_their_past(tmp_path):
    paths = [old_log(tmp_path / name) for name in ("one", "other")]
    for path, call in zip(paths, ("R4PCC", "R4PDD"), strict=True):
        log_as_released(path, 12, 10, call)
    with Logbook(paths[0]) as one, Logbook(paths[1]) as other:
        one.edit(1, call="UA3AAB")
        other.merge(one.lacking(other.have()))
        one.merge(other.lacking(one.have()))
        assert one.lacking(other.have()) == other.lacking(one.have()) == []
        assert (other.qsos[0].call, len(other.notes), len(other.versions[5])) == ("UA3AAB", 1, 2)
    assert later_calls(paths[0]) == later_calls(paths[1]) == ["R4PCC", "R4PDD"]


def test_a_diverged_pair_is_refused_unmigrated_and_then_recovered(tmp_path):
    """The first release let logging go on in a diverged copy, so that both sides wrote to one journal."""
    path, copy = old_log(tmp_path / "x"), old_log(tmp_path / "copy")
    log_as_released(path, 12, 10, "R4PBB")
    log_as_released(path, 13, 11, "R4PCC")
    log_as_released(copy, 12, 10, "R4PDD")
    log_as_released(copy, 13, 10, "R4PDE", "edit")
    log_as_released(copy, 14, 11, "R4PFF", journal_of=path)
    shutil.copy(copy, path)
    with pytest.raises(WsemError, match="wsem recover"):
        Logbook(path)
    assert format_of(path) == 1
    recover(path)
    assert later_calls(path) == ["R4PBB", "R4PCC", "R4PDE", "R4PFF"]


def test_a_spoilt_line_of_the_old_journal_doubles_nothing(tmp_path):
    text = journal_path(old_log(tmp_path / "x"))
    text.write_bytes(text.read_bytes().replace(b'"RA9OAB"', b"garbled"))
    assert later_calls(tmp_path / "x") == later_calls(tmp_path / "x") == []


def test_the_old_file_put_back_over_the_migrated_one_loses_nothing(tmp_path):
    with Logbook(old_log(tmp_path / "x")) as book:
        book.add([qso(call="R4PCC", sent="010 LO45")])
    shutil.copy(FIXTURE, book.path)
    with pytest.raises(WsemError, match="wsem recover"):
        Logbook(book.path)
    recover(book.path)
    assert later_calls(book.path) == ["R4PCC"]


def test_a_running_first_release_bars_migration_and_its_wal_is_read_after_a_kill(tmp_path):
    live, killed = old_log(tmp_path / "live"), tmp_path / "killed"
    with contextlib.closing(sqlite3.connect(live, isolation_level=None)) as first_release:
        first_release.execute("INSERT INTO notes VALUES (2, 0, 'only in the WAL')")
        for ending in ("", "-wal", "-shm"):
            shutil.copy(f"{live}{ending}", f"{killed}{ending}")
        with pytest.raises(WsemError, match="is open"):
            Logbook(live)
        with Logbook(live, reading=True) as beside:
            assert len(beside.notes) == 2
        first_release.execute("INSERT INTO notes VALUES (3, 0, 'it goes on')")
    for path in (killed, tmp_path / "killed.format1-1"):
        with Logbook(path) as book:
            assert (len(book.qsos), book.notes[-1].text) == (9, "only in the WAL")
    assert killed.read_bytes()[18:20] == b"\1\1"  # sqlite.org/fileformat.html: 2 means WAL


def test_an_older_logger_that_holds_the_journal_bars_migration(tmp_path):
    path = old_log(tmp_path / "x")
    older = Hold(journal_path(path))
    older.share()
    with pytest.raises(WsemError, match="is open"):
        Logbook(path)
    older.release()
    assert format_of(path) == 1


def test_a_read_only_log_is_scored_as_it_is(tmp_path, monkeypatch):
    path = old_log(tmp_path / "x")
    monkeypatch.setattr("os.access", lambda path, mode: False)  # permissions do not bind root
    with Logbook(path) as book:
        assert book.sheet.tally.score == 30
        with pytest.raises(WsemError, match="read-only"):
            book.note(0, "x")
    assert path.read_bytes() == FIXTURE.read_bytes()


def test_importing_an_old_copy_merges_it_and_leaves_it_old(tmp_path):
    copy = old_log(tmp_path / "copy")
    log_as_released(copy, 12, 10, "R4PCC")
    with Logbook(old_log(tmp_path / "x")) as book:
        assert import_files(book, [copy]) == (1, 9, [], [])
    assert format_of(copy) == 1
