"""Times and sent serials for a log that is typed in after the contest."""

import itertools
import re
from collections.abc import Iterator

from contests.qso import DAY, MINUTE, Qso
from exports.fields import CLOCKS
from logger.log.ledger import Serial
from logger.log.logbook import Logbook
from logger.serials.allocator import SerialAllocator

HOUR = 60 * MINUTE


class Paper:
    def __init__(self, book: Logbook) -> None:
        self._book = book
        self.set_serial: int | None = None
        self._allocator = SerialAllocator(book)
        self._own: list[int] = []  # the numbers of the QSOs typed here
        self._opened_with = book.history.next_number - 1

    def follow(self, qso: Qso) -> None:
        self._own.append(qso.number)
        self.set_serial = None

    def _lines_before(self) -> Iterator[Qso]:
        """The latest first, without those that another logger has added meanwhile."""
        qsos = self._book.sheet.qsos
        earlier = (qso for qso in reversed(qsos.values()) if qso.number <= self._opened_with)
        return itertools.chain((qsos[number] for number in reversed(self._own)), earlier)

    @property
    def previous_time(self) -> int:
        last = next(self._lines_before(), None)
        return last.time // MINUTE * MINUTE if last else self._book.contest.tours[0][0]

    def time_of(self, text: str) -> int | None:
        """`1605`, only the minutes, or nothing for the same minute as before; None for anything else."""
        previous = self.previous_time
        if not text:
            return previous
        if re.fullmatch("[0-5]?[0-9]", text):
            return previous + (int(text) * MINUTE - previous) % HOUR
        seconds = CLOCKS[text] if len(text.replace(":", "")) <= 4 else None  # 14030 is a frequency
        if seconds is None:
            return None
        contest = self._book.contest
        days = range(contest.tours[0][0] // DAY, (contest.tours[-1][1] - 1) // DAY + 1)
        return min(
            (day * DAY + seconds for day in days),
            key=lambda time: (not contest.tour(time), time < previous - HOUR, abs(time - previous)),
        )

    def serial(self, band: str) -> int:
        """One more than the previous line's, as on the paper, unless the operator has set it."""
        if self.set_serial is not None:
            return self.set_serial
        ledger = self._book.ledger
        sequence = ledger.sequence_of(band)
        serials = (ledger.serial_in(qso.band, qso.sent) for qso in self._lines_before())
        previous = next((serial.number for serial in serials if serial.sequence == sequence), 0)
        following = (Serial(sequence, number) for number in itertools.count(previous + 1))
        # A live logger beside us may have logged or sent the next ones.
        return next(
            s for s in following if not (ledger.was_issued(s) or self._allocator.held_elsewhere(s))
        ).number

    def is_taken(self, band: str) -> bool:
        serial = Serial(self._book.ledger.sequence_of(band), self.serial(band))
        return self._book.ledger.is_used(serial) or self._allocator.held_elsewhere(serial)
