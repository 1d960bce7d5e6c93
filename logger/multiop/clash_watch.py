"""Noticing what two computers did in ignorance of each other, without searching the log at every QSO."""

import time

from contests.scoring import DUPE
from logger.log.clashes import clash_warnings
from logger.log.logbook import Logbook
from logger.log.records import QsoRecord, Record

_PAUSE_SECONDS = 1.0  # a rejoin comes in many batches


class ClashWatch:
    def __init__(self, book: Logbook) -> None:
        self._book = book
        self._due = False
        self._not_before = 0.0
        self._arrived: set[int] = set()  # the QSOs of other computers that may have a part in a clash
        self._merged: list[Record] = []
        self.warnings: list[str] = []

    def stored(self, record: Record) -> None:
        if record.id.origin != self._book.origin:
            self._merged.append(record)
        if not isinstance(record, QsoRecord):
            return
        book = self._book
        qso = book.sheet.qsos[book.history.number_of(record)]
        if (
            record.of
            or book.ledger.is_doubled(book.ledger.serial_in(qso.band, qso.sent))
            or any(book.sheet.scores[each.number].verdict == DUPE for each in book.sheet.worked(qso.call))
        ):
            self._due = True
            if record.id.origin != book.origin:
                self._arrived.add(qso.number)

    def correct_own_exchange(self) -> int:
        """In the QSOs that a correction has missed, of those that have come since the last call."""
        count = self._book.correct_own_exchange(self._merged) if self._merged else 0
        self._merged = []
        return count

    def review(self) -> None:
        self.warnings = clash_warnings(self._book, self._book.qsos)

    def news(self) -> list[str]:
        """Of the clashes that have come from other computers since the last call."""
        if not self._due or time.perf_counter() < self._not_before:
            return []
        before, arrived = self.warnings, [self._book.sheet.qsos[number] for number in self._arrived]
        self._due, self._arrived, self._not_before = False, set(), time.perf_counter() + _PAUSE_SECONDS
        self.review()
        return clash_warnings(self._book, arrived) if arrived and self.warnings != before else []
