"""A log on disk: every record goes to the database, and then to the journal."""

import contextlib
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from pathlib import Path

from logger.log import format1, journal
from logger.log.database import Database, Displaced, journal_path
from logger.log.record_index import RecordIndex
from logger.log.records import Id, Record
from wsem_base.disk import Hold
from wsem_base.errors import WsemError, reason
from wsem_base.i18n import _


def in_use(path: Path) -> WsemError:
    return WsemError(_("{path} is open in a logger or another wsem command. Close that first", path=path))


def read_records(path: Path) -> list[Record]:
    """What the file alone has, in any format."""
    with contextlib.closing(Database(path)) as database:
        return format1.migrated(database.first_format()) or database.unread()


def create_store(path: Path, records: Sequence[Record]) -> None:
    hold = Hold(journal_path(path))
    if not path.exists() and not hold.take_alone():
        raise in_use(path)  # deleted under a logger, which still needs its journal
    hold.release()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(exist_ok=False)
    except OSError as error:
        if path.exists():
            raise WsemError(_("{path} already exists", path=path)) from error
        raise WsemError(_("Cannot write {path}: {reason}", path=path, reason=reason(error))) from error
    try:
        with contextlib.closing(Database(path, create=True)) as database, database.adding(own=False) as new:
            new += records
    except WsemError:
        path.unlink()
        raise
    if journal_path(path).exists():
        journal.set_aside(journal_path(path), "old")


class Store:
    """`take` is given each record once, when it is on disk: the old ones, ours, and another process's."""

    def __init__(
        self, path: Path, take: Callable[[Sequence[Record]], None], *, reading: bool = False
    ) -> None:
        """With `reading`, or where it is read-only, a file of format 1 is left in that format."""
        self.journal_trouble = ""
        self.held = RecordIndex()
        self._path = path
        self._take = take
        self._unjournalled: list[Record] = []
        self._displaced = False
        self._closed = False
        # A record is safe once the database has it, so nobody need wait for the journal's flush.
        self._flusher = ThreadPoolExecutor(1, "journal")
        self._flush: Future[None] | None = None
        # The journal is held, not the database: a lock there would clash with SQLite's own on macOS and NFS.
        self._hold = Hold(journal_path(path))
        with contextlib.ExitStack() as opened:
            opened.callback(self._hold.release)
            self._hold.share()
            written = journal.read_journal(path)  # first: another logger writes it second
            self._database = opened.enter_context(contextlib.closing(Database(path)))
            self._open(written, reading or not _is_writable(path))
            opened.pop_all()

    def _open(self, written: journal.Journal, reading: bool) -> None:
        old = self._database.first_format()
        if self._database.outdated and not old:
            self._migrate()
        records = format1.migrated(old) if old else self._database.unread()
        in_journal = written.migrated(old)
        foreign = not journal.of_one_log([*in_journal, *records])
        # An older or diverged copy put over the log would lose QSOs, and hand out their serials again.
        if not foreign and journal.missing_from(records, in_journal):
            raise WsemError(
                _(
                    "{path} lacks QSOs or edits that its journal has. Restore them with "
                    "`wsem recover {path}`, or move {journal} away",
                    path=self._path,
                    journal=journal_path(self._path).name,
                )
            )
        if old and reading:
            self._hand_on(records)
            return
        if old:
            self._migrate()
            records = self._database.unread()
        self._hand_on(records)
        if foreign or written.first_format:
            self._hold.release()  # `_journal` then looks into the file, and sets it aside
        self._journal(journal.missing_from(written.records, records))

    def _migrate(self) -> None:
        if self._database.open_in_first_release or not self._hold.take_alone():
            raise in_use(self._path)
        real = Path(os.path.realpath(self._path))
        self._database.copy_to(journal.unused_name(real, f"format{self._database.format}"))
        self._database.migrate()
        self._hold.share()

    def was_made_here(self, id: Id) -> bool:
        """Of a record from before the start: whether it was made in this file, or the one it is a copy of."""
        return id in self._database.own

    def is_alone(self) -> bool:
        """Whether nobody else has the log open just now."""
        if self._flush:
            wait([self._flush])  # it has the journal open, which on Windows would look like another logger
        held = self._hold.in_place
        alone = self._hold.take_alone()
        if held:
            self._hold.share()
        else:
            self._hold.release()  # `_journal` has yet to look into this file
        return alone

    def close(self) -> None:
        if not self._closed and not self._database.outdated:
            with contextlib.suppress(OSError, WsemError):
                try:
                    self._database.changed_elsewhere()
                except Displaced:  # the journal may have been overwritten with it
                    self._refill_journal()
        self._closed = True
        self._flusher.shutdown()
        self._database.close()
        self._hold.release()

    def catch_up(self) -> None:
        """Raises Displaced only once, so that typing goes on. Every write raises it."""
        if self._database.outdated:
            return
        try:
            if self._database.changed_elsewhere():
                self._hand_on(self._database.unread())
            self._displaced = False
        except Displaced:
            if not self._displaced:
                self._displaced = True
                self._hold.release()  # look into the journal too
                raise
        finally:
            if not self.journal_trouble:
                self._journal([])

    @contextlib.contextmanager
    def writing(self, *, own: bool = True) -> Iterator[list[Record]]:
        """Store the records that the block adds to the list: all of them, or with WsemError none."""
        if self._database.outdated:
            why = _("the file or the disk is read-only")
            raise WsemError(_("Cannot write {path}: {reason}", path=self._path.name, reason=why))
        with self._database.adding(own=own) as records:
            self._hand_on(self._database.unread())
            yield records
        self._hand_on(records)
        self._journal(records)

    def _hand_on(self, records: Sequence[Record]) -> None:
        self.held.add(records)
        self._take(records)

    def _journal(self, records: Sequence[Record]) -> None:
        """The database has them, so a journal that fails only warns, and is tried again next time."""
        self._unjournalled += records
        flushed = self._flush if self._flush and self._flush.done() else None
        try:
            if self._hold.in_place:
                self._append(self._unjournalled)
            else:
                self._refill_journal()
            self._unjournalled, self.journal_trouble = [], ""
            if flushed:
                flushed.result()
        except (OSError, WsemError) as error:
            self.journal_trouble = _("The journal cannot be written: {reason}", reason=reason(error))

    def _append(self, records: Sequence[Record]) -> None:
        if records:
            journal.append(self._path, records)
            if self._flush:
                self._flush.cancel()  # if it has not begun, the next does for both
            self._flush = self._flusher.submit(journal.flush, self._path)

    def _refill_journal(self) -> None:
        """It was deleted or replaced. If the database was too, memory has the only copy."""
        written = journal.read_journal(self._path)
        ours, kept = self.held.by_id.values(), written.records
        if written.first_format or not journal.of_one_log([*kept, *ours]):
            journal.set_aside(journal_path(self._path), "format1" if written.first_format else "old")
            kept = []
        self._append(journal.missing_from(kept, ours))
        self._hold.share()


def _is_writable(path: Path) -> bool:
    return os.access(path, os.W_OK) and os.access(path.resolve().parent, os.W_OK)
