"""Rebuilding a log from its journal and from the file in its place, which may be a diverged copy."""

import contextlib
import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from logger.log import format1, journal
from logger.log.clashes import clash_warnings
from logger.log.database import Database, Locked, NewerFormat, journal_path, side_files
from logger.log.logbook import Logbook
from logger.log.record_index import RecordIndex
from logger.log.records import Note, QsoRecord, Record, SetupRecord
from logger.log.store import in_use
from logger.log.vetting import vet
from wsem_base import disk
from wsem_base.errors import WsemError, reason
from wsem_base.i18n import _


class Recovery(NamedTuple):
    qsos: int
    bad_lines: list[int]
    kept_as: Path | None  # the file that was in the log's place
    remarks: list[str]


def recover(log: Path) -> Recovery:
    """Keep all that either the journal or the file has. A sound log is left as it is."""
    hold = disk.Hold(journal_path(log))
    if not hold.take_alone():
        raise in_use(log)
    try:
        read = journal.read_journal(log)
        old, in_file = _readable_records(log)
        written = journal.missing_from([], read.migrated(old))
        usable = in_file if journal.of_one_log([*written, *in_file]) else []
        from_file, from_journal = journal.missing_from(written, usable), journal.missing_from(usable, written)
        records = [*written, *from_file]
        # A second name for the file has no journal, and so cannot show whether a logger uses the first.
        second_name = not written and in_file and log.stat().st_nlink > 1
        if second_name or not _has_setup(records):
            raise WsemError(_("There is no usable journal {path}", path=journal_path(log)))
        if not from_journal:
            qsos = len({record.key for record in records if isinstance(record, QsoRecord)})
            verdict = _("The log is sound, and is left as it is")
            if faults := vet(records, RecordIndex()).faults:
                text = _("Nothing is lost, but other computers refuse records: {count}. The first: {fault}")
                verdict = text.format(count=len(faults), fault=faults[0])
            return Recovery(qsos, read.bad_lines, None, [verdict])
        kept_as = _rebuild(Path(os.path.realpath(log)), records, "old" if in_file else "damaged")
    finally:
        hold.release()
    if read.first_format:  # without the old file, its gaps would be read another way
        journal.set_aside(journal_path(log), "format1")
    remarks = []
    if written and (counts := _counts(from_file)):
        remarks.append(_("From the file in the log's place: {counts}", counts=counts))
    if usable and (counts := _counts(from_journal)):
        remarks.append(_("From the journal: {counts}", counts=counts))
    if _has_setup(from_file) and _has_setup(from_journal):
        remarks.append(_("Both sides changed the station's details. Check them with `wsem set`"))
    with Logbook(log) as book:  # which also brings the journal up to date
        if from_file and written:  # two copies had gone apart
            book.correct_own_exchange(records)
        return Recovery(len(book.qsos), read.bad_lines, kept_as, remarks + clash_warnings(book, book.qsos))


def _readable_records(log: Path) -> tuple[list[format1.OldRecord], list[Record]]:
    """As format 1 has them, if the file is of that format; and as they are today."""
    try:
        with contextlib.closing(Database(log)) as database:
            old = database.first_format()
            records = format1.migrated(old) or database.unread()
    except (NewerFormat, Locked):
        raise
    except WsemError:
        return [], []
    if database.open_in_first_release:
        raise in_use(log)
    return old, records


def _rebuild(log: Path, records: Sequence[Record], why: str) -> Path | None:
    draft = log.with_name(f".{log.name}.{os.getpid()}.tmp")
    try:
        with contextlib.closing(Database(draft, create=True)) as database, database.adding(own=True) as new:
            new += records
        kept_as = journal.set_aside(log, why) if log.exists() else None
        for side_file in side_files(log):
            if side_file.exists():
                journal.set_aside(side_file, why)
        draft.rename(log)
    except OSError as error:
        raise WsemError(_("Cannot write {path}: {reason}", path=log, reason=reason(error))) from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
    disk.flush_folder(log.parent)
    return kept_as


def _has_setup(records: Sequence[Record]) -> bool:
    return any(isinstance(record, SetupRecord) for record in records)


def _counts(records: Sequence[Record]) -> str:
    """In words, or "" if there is nothing to count."""
    changes = [record for record in records if isinstance(record, QsoRecord)]
    edits = sum(change.of is not None for change in changes)
    notes = sum(isinstance(record, Note) for record in records)
    words = _(
        "QSOs {qsos}, edits {edits}, notes {notes}", qsos=len(changes) - edits, edits=edits, notes=notes
    )
    return words if changes or notes else ""
