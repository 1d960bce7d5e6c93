"""Times and sent serials for a log that is typed in after the contest."""

import itertools
import re
from collections.abc import Iterator

from contests.qso import DAY, MINUTE, Qso, stamp
from exports.fields import CLOCKS, DATES
from logger.log.ledger import Serial
from logger.log.logbook import Logbook
from logger.serials.allocator import SerialAllocator
from wsem_base.i18n import _

HOUR = 60 * MINUTE
_OUT_OF_ORDER = 10 * MINUTE
_LEAP = 20 * MINUTE
_MINUTES = re.compile("[0-5]?[0-9]")


class Paper:
    def __init__(self, book: Logbook) -> None:
        self._book = book
        self.set_serial: int | None = None
        self._allocator = SerialAllocator(book)
        self._typed_day: int | None = None  # for the next line; later ones follow on from that
        self._own: list[int] = []  # the numbers of the QSOs typed here
        self._opened_with = book.history.next_number - 1

    def follow(self, qso: Qso) -> None:
        self._own.append(qso.number)
        self.set_serial = self._typed_day = None

    def _lines_before(self) -> Iterator[Qso]:
        """The latest first, without those that another logger has added meanwhile."""
        qsos = self._book.sheet.qsos
        earlier = (qso for qso in reversed(qsos.values()) if qso.number <= self._opened_with)
        return itertools.chain((qsos[number] for number in reversed(self._own)), earlier)

    @property
    def previous_time(self) -> int:
        last = next(self._lines_before(), None)
        time = last.time // MINUTE * MINUTE if last else self._book.contest.tours[0][0]
        return time if self._typed_day is None else self._typed_day + time % DAY

    def time_of(self, text: str) -> int | None:
        """`1605`, only the minutes, or nothing for the same minute as before; None for anything else."""
        previous = self.previous_time
        if not text:
            return previous
        if _MINUTES.fullmatch(text):
            # A few minutes back is a line out of order, and not the next hour.
            in_this_hour = previous // HOUR * HOUR + int(text) * MINUTE
            return in_this_hour if in_this_hour >= previous - _OUT_OF_ORDER else in_this_hour + HOUR
        seconds = CLOCKS[text] if len(text.replace(":", "")) <= 4 else None  # 14030 is a frequency
        if seconds is None:
            return None
        if self._typed_day is not None:
            return self._typed_day + seconds
        contest = self._book.contest
        days = {*range(contest.tours[0][0] // DAY, (contest.tours[-1][1] - 1) // DAY + 1), previous // DAY}
        return min(
            (day * DAY + seconds for day in days),
            key=lambda time: (not contest.tour(time), time < previous - HOUR, abs(time - previous)),
        )

    def take_date(self, text: str) -> bool:
        """False for what is no date. Digits alone are a frequency or a time."""
        day = None if text.isdigit() else DATES[text]
        if day is not None:
            self._typed_day = day
        return day is not None

    def doubt(self, text: str) -> str:
        """A warning if the time goes back, or minutes alone leap into the next hour; or else ""."""
        time, previous = self.time_of(text), self.previous_time
        if time is None or self._typed_day is not None or not next(self._lines_before(), None):
            return ""
        leaps = _MINUTES.fullmatch(text) and time // HOUR > previous // HOUR and time - previous > _LEAP
        if not (leaps or time < previous):
            return ""
        return _(
            "{minutes} is read as {time}, after a line of {previous}",
            minutes=text,
            time=stamp(time, "%H:%M"),
            previous=stamp(previous, "%H:%M"),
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
