import contextlib
import shutil
import sqlite3

import pytest
from msgspec.structs import replace

from contests.rulefile import rule_text
from logger.log import database
from logger.log.logbook import Logbook
from logger.log.recovery import recover
from support import needs
from support.logs import new_log, qso
from support.needs import ROOT
from wsem_base.errors import WsemError


@pytest.fixture
def path(tmp_path):
    """A closed log with two QSOs, of which the first was edited."""
    with new_log(tmp_path / ("мой журнал #1%20.wsem" if needs.WINDOWS else "мой журнал #1?.wsem")) as book:
        book.add([qso(), qso(call="RA9OAA", sent="002 LO45", got="001 NO15")])
        book.edit(1, call="UA3AAB")
        book.note(0, "'); DROP TABLE notes; --")
    return book.path


def contents(path):
    with Logbook(path) as book:
        return book.qsos, book.sheet.tally.score, book.notes, book.entrant


def sql(path, statement):
    with contextlib.closing(sqlite3.connect(path, isolation_level=None)) as connection:
        connection.execute(statement)


def test_an_edit_can_be_undone_after_a_restart(path):
    with Logbook(path) as book:
        assert [version.qso.call for version in book.versions[1]] == ["UA3AAA", "UA3AAB"]
        assert book.undo()[0].call == "UA3AAA"
    with Logbook(path) as book:
        assert (book.qsos[0].call, book.undo()) == ("UA3AAA", [])


def test_the_main_file_alone_is_whole_while_the_log_is_open(path, tmp_path):
    with Logbook(path) as book:
        book.add([qso(call="R4PBB", sent="003 LO45")])
        shutil.copy(path, tmp_path / "copy.wsem")
    assert len(contents(tmp_path / "copy.wsem")[0]) == 3


def test_a_newer_format_is_refused_and_left_alone(path):
    sql(path, "PRAGMA user_version = 99")
    for command in (Logbook, recover):
        with pytest.raises(WsemError, match="newer wsem"):
            command(path)


def test_an_older_format_is_migrated_whole_or_not_at_all(path, monkeypatch):
    before = contents(path)

    def failing(db):
        db.table("later").create({"id": int})
        db.execute("not sql")

    monkeypatch.setattr(database, "MIGRATIONS", [*database.MIGRATIONS, failing])
    with pytest.raises(WsemError):
        Logbook(path)
    database.MIGRATIONS[-1] = lambda db: db.table("later").create({"id": int})
    assert contents(path) == contents(path) == before


def test_a_log_of_the_first_format_opens(tmp_path):
    """The fixture holds the FO-CHAMP worked example, an edit, a void line and a note. Never regenerate it."""
    with Logbook(shutil.copy(ROOT / "tests" / "fixtures" / "format-1.wsem", tmp_path / "old.wsem")) as book:
        assert (book.sheet.tally.score, len(book.qsos), book.last.void) == (30, 9, True)
        assert [version.qso.call for version in book.versions[5]] == ["RA9OAB", "RA9OAA"]
        assert (book.entrant.people[0].rank, book.notes[0].text) == ("КМС", "пример заметки")
        assert book.setup.messages == {"run.F3": "TU"}


def test_a_journal_of_the_first_format_rebuilds_its_log(tmp_path):
    fixtures = ROOT / "tests" / "fixtures"
    shutil.copy(fixtures / "format-1.wsem", tmp_path / "old.wsem")
    shutil.copy(fixtures / "format-1.wsem.journal.txt", tmp_path / "new.wsem.journal.txt")
    assert recover(tmp_path / "new.wsem") == (9, [], None, [])
    assert contents(tmp_path / "new.wsem") == contents(tmp_path / "old.wsem")


def test_the_log_keeps_its_own_rules(path):
    with Logbook(path) as book:
        assert book.setup.rules == rule_text("fo-champ")
        book.change_setup(rules=book.setup.rules.replace("count_own = false\npoints = 2", "points = 10"))
    assert contents(path)[1] == 3 + 5 + 2 * 10


@pytest.mark.parametrize("data", [b"", b"START-OF-LOG: 3.0\n" * 99])
def test_another_file_is_neither_opened_nor_overwritten(tmp_path, data):
    (tmp_path / "x").write_bytes(data)
    with pytest.raises(WsemError, match="not a wsem log"):
        Logbook(tmp_path / "x")
    with pytest.raises(WsemError, match="already exists"):
        new_log(tmp_path / "x")
    assert (tmp_path / "x").read_bytes() == data


@pytest.mark.parametrize(
    "damage", [lambda d: d[:5000], lambda d: b"\0" * 100 + d[100:], lambda d: d[:4096] + b"\xff" * 9000, None]
)
def test_a_damaged_database_is_rebuilt_from_the_journal(path, damage):
    before = contents(path)
    path.write_bytes(damage(path.read_bytes())) if damage else path.unlink()
    with pytest.raises(WsemError, match="wsem recover"):
        Logbook(path)
    result = recover(path)
    assert (contents(path), result.qsos, bool(result.kept_as)) == (before, 2, bool(damage))


def test_a_journal_cut_short_is_made_whole_at_the_next_start(path):
    before, text = contents(path), database.journal_path(path)
    text.write_bytes(text.read_bytes()[:-150])
    contents(path)
    path.unlink()
    assert recover(path).bad_lines == [4]
    assert contents(path) == before


def test_an_old_copy_put_over_the_log_cannot_reuse_serials(path):
    old = path.read_bytes()
    with Logbook(path) as book:
        book.add([qso(call="R4PBB", sent="003 LO45")])
    path.write_bytes(old)
    with pytest.raises(WsemError, match="lacks QSOs"):
        Logbook(path)
    assert recover(path).qsos == 3


def test_a_new_log_does_not_inherit_an_old_journal(path):
    path.unlink()
    new_log(path).close()
    assert recover(path).qsos == 0


@pytest.mark.parametrize(
    ("pragma", "why"), [("query_only = 1", "read-only"), ("max_page_count = 1", "disk is full")]
)
def test_when_sqlite_cannot_write_the_qso_stays_on_the_entry_line(op, pragma, why):
    connection = op.book.store._database._db
    connection.execute(f"PRAGMA {pragma}")
    while op.entry.empty and len(op.log) < 200:
        op.type("ua3aaa 1 ko85\r")
    saved = len(op.log)
    assert why in op.screen()
    assert "Call [UA3AAA" in op.screen()
    connection.execute("PRAGMA query_only = 0")
    connection.execute("PRAGMA max_page_count = 100000")
    assert [int(q.sent[0]) for q in op.type("\r").book.qsos] == list(range(1, saved + 2))


def test_a_write_first_takes_in_what_another_logger_wrote(path):
    with Logbook(path) as one, Logbook(path) as other:
        one.add([qso(call="R4PBB", sent="003 LO45")])
        one.edit(2, mode="SSB")
        other.edit(2, call="RA9OAB")
        one.add([qso(call="R4PCC", sent="004 LO45")])
        assert other.add([qso(call="R4PDD", sent="005 LO45")])[0].number == 5
    second = contents(path)[0][1]
    assert (second.call, second.mode) == ("RA9OAB", "SSB")


def test_nobody_else_writes_from_the_first_read_of_a_transaction(path):
    with (
        Logbook(path) as book,
        book.store.writing(),
        contextlib.closing(sqlite3.connect(path, timeout=0, isolation_level=None)) as other,
        pytest.raises(sqlite3.OperationalError, match="locked"),
    ):
        other.execute("BEGIN IMMEDIATE")


def test_every_commit_is_flushed_to_the_disk(path):
    with Logbook(path) as book:
        pragma = book.store._database._pragma
        assert (pragma("synchronous"), pragma("fullfsync"), pragma("journal_mode")) == (2, 1, "persist")


def test_recovery_takes_from_the_database_what_the_journal_has_lost(path):
    before, text = contents(path), database.journal_path(path)
    text.write_bytes(text.read_bytes().replace(b'"RA9OAA"', b"garbled"))
    assert recover(path)[:2] == (2, [3])
    assert contents(path) == before


def test_a_journal_that_failed_is_made_up_with_the_next_write(path):
    needs.posix("way to delete an open file")
    text = database.journal_path(path)
    with Logbook(path) as book:
        away = text.rename(path.with_name("away"))
        text.mkdir()
        book.add([qso(call="R4PBB", sent="003 LO45")])
        assert "The journal cannot be written" in book.store.journal_trouble
        text.rmdir()
        away.rename(text)
        book.add([qso(call="R4PCC", sent="004 LO45")])
        assert book.store.journal_trouble == ""
    path.unlink()
    recover(path)
    assert [each.call for each in contents(path)[0]] == ["UA3AAB", "RA9OAA", "R4PBB", "R4PCC"]


def test_an_undo_keeps_a_later_correction_of_the_station(path):
    with Logbook(path) as book:
        book.change_setup(entrant=replace(book.entrant, locator="LO46"))
        book.undo()
    assert [(each.call, each.sent) for each in contents(path)[0]] == [
        ("UA3AAA", ("001", "LO46")),
        ("RA9OAA", ("002", "LO46")),
    ]


def test_every_note_is_kept_in_order(path):
    with Logbook(path) as book:
        book.note(1, "second")
        book.note(2, "third")
    assert [note.text for note in contents(path)[2]][1:] == ["second", "third"]


def test_recovering_again_overwrites_no_kept_file(path):
    kept = []
    for damage in (b"first", b"second"):
        path.write_bytes(damage)
        path.with_name(f"{path.name}-wal").write_bytes(b"stale")
        kept.append(recover(path).kept_as)
        assert len(contents(path)[0]) == 2
    assert [each.read_bytes() for each in kept] == [b"first", b"second"]


def test_recovery_does_not_mix_in_another_log_of_the_same_name(path, tmp_path):
    before = contents(path)
    with new_log(tmp_path / "other.wsem") as other:
        other.add([qso(call=f"R4PB{letter}") for letter in "ABCDE"])
    shutil.copy(other.path, path)
    recover(path)
    assert contents(path) == before


def test_undo_takes_back_only_this_loggers_edits(path):
    with Logbook(path) as one:
        with Logbook(path) as other:
            one.edit(2, mode="SSB")
            other.edit(2, call="RA9OAB")
            assert (one.undo()[0].mode, one.undo()) == ("CW", [])
        with Logbook(path) as restarted:
            assert restarted.undo() == []
        assert one.undo()[0].call == "UA3AAA"  # alone again, as when it started
        assert (one.undo(), one.qsos[1].call) == ([], "RA9OAB")


def test_undo_leaves_a_value_that_the_other_logger_has_changed_since(path):
    with Logbook(path) as one, Logbook(path) as other:
        one.edit(2, call="RA9OAB", received=("002", "NO15"))
        other.edit(2, call="RA9OAC", received=("002", "NO16"))
        undone = one.undo()[0]
    assert (undone.call, undone.received) == ("RA9OAC", ("001", "NO16"))
