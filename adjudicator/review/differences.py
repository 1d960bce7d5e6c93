"""The fields in which a file may differ from its partners' logs, and how each is compared and corrected."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import Any

from adjudicator.crosscheck.comparing import Comparison
from adjudicator.model import Line
from contests.bands import band_title
from contests.contest import Contest
from contests.qso import DAY, MINUTE, stamp
from wsem_base.i18n import _

Value = str | int
Mending = dict[Line, Value]  # the lines to correct, in the file's order, each with its field's value
Keys = dict[str, Any]  # of a `[[corrections]]` table

MIN_PARTNERS = 3  # or two, where they contradict most of the file
MAX_GAP = 10  # lines that were right, between two that are wrong for one cause
_MIN_CLOCK_ERROR = 2  # minutes; two right clocks often differ by one in a log
_SWAPPED = 0.9  # of a file's lines: where so many have CW for SSB and SSB for CW, the rest may too
_SAME_SEGMENT = 5_000  # Hz; QSOs so near are taken to be in one mode
RIGHT = object()


class Field:
    """One way in which a log can be wrong."""

    kind = "own-exchange"  # of the review item
    steady = True  # the partners must agree on one value
    max_gap = MAX_GAP
    min_partners = MIN_PARTNERS  # for a short stretch of a long file

    def disputed(self, line: Line, other: Line) -> bool:
        """Whether the two lines of a QSO differ in this field so that it matters."""
        raise NotImplementedError

    def said(self, line: Line, other: Line) -> Value | None:
        """What the partner of a disputed line gives for it; None where that is of no use."""
        raise NotImplementedError

    def written(self, line: Line) -> Value:
        raise NotImplementedError

    def keys(self, value: Value, first: Line) -> Keys:
        raise NotImplementedError

    def in_words(self, line: Line, other: Line) -> str:
        raise NotImplementedError

    def is_set_by(self, keys: Keys) -> bool:
        """Whether a correction with these keys changes this field."""
        raise NotImplementedError

    def is_possible(self, line: Line, value: Value | None = None) -> bool:
        """Whether the line fits the contest in this field: as it is written, or once it has this value."""
        return True

    def spoils(self, line: Line, value: Value) -> bool:
        return self.is_possible(line) and not self.is_possible(line, value)

    def distance(self, line: Line, other: Line) -> int | None:
        """How unlike two lines of one file are in this field; None where they have nothing in common."""
        return 0 if self.written(line) == self.written(other) else None

    def readings(self, lines: list[Line]) -> dict[Line, object]:
        """For each line on which a partner speaks: the value that it gives, or `RIGHT`."""
        return {
            line: self.said(line, other) if self.disputed(line, other) else RIGHT
            for line in lines
            if (other := line.partner)
        }

    def contradiction_of(self, group: list[Line]) -> Callable[[Line], bool]:
        """Tells whether a line that is right speaks against these being wrong."""
        return lambda _line: True

    def widened(self, mending: Mending, lines: list[Line]) -> Mending:
        return mending

    def groups(self, mending: Mending) -> list[tuple[Value, list[Line]]]:
        """The lines that one decision can correct."""
        grouped = defaultdict(list)
        for line, value in mending.items():
            grouped[value].append(line)
        return list(grouped.items())


class Clock(Field):
    """Its value is the minutes to add. A wrong date is a whole number of days."""

    kind = "clock"

    def __init__(self, contest: Contest) -> None:
        self._contest, self.tolerance = contest, contest.rules.judging.minutes_apart

    def is_set_by(self, keys: Keys) -> bool:
        return "date" in keys or "shift_minutes" in keys

    def is_possible(self, line: Line, value: Value | None = None) -> bool:
        return bool(self._contest.tour((line.minute + int(value or 0)) * MINUTE))

    def disputed(self, line: Line, other: Line) -> bool:
        return bool(line.minute and other.minute) and abs(other.minute - line.minute) > self.tolerance

    def said(self, line: Line, other: Line) -> int:
        """Time zones and dates are off by whole half hours, which a minute's lateness must not hide."""
        minutes = other.minute - line.minute
        rounded = round(minutes / 30) * 30
        return rounded if rounded and abs(minutes - rounded) <= max(self.tolerance, 1) else minutes

    def distance(self, line: Line, other: Line) -> int:
        return abs(line.minute - other.minute)

    def readings(self, lines: list[Line]) -> dict[Line, object]:
        errors = {
            line: self.said(line, other)
            for line in lines
            # A line that is paired across bands may have met another QSO by its wrong time.
            if (other := line.partner) and line.minute and other.minute and line.qso.band == other.qso.band
        }
        least = min(_MIN_CLOCK_ERROR, self.tolerance + 1)
        centres: dict[int, int] = {}
        for error, _count in Counter(error for error in errors.values() if abs(error) >= least).most_common():
            if error not in centres:
                centres = dict.fromkeys((error - 1, error, error + 1), error) | centres
        return {
            line: centres[error] if abs(error) >= least else RIGHT
            for line, error in errors.items()
            if abs(error) >= least or self.is_possible(line)  # two logs in local time prove nothing
        }

    def widened(self, mending: Mending, lines: list[Line]) -> Mending:
        """To the whole file, where one shift of all its lines would part none from its partner."""
        minutes, *others = {int(value) for value in mending.values()}
        errors = (
            other.minute - line.minute for line in lines if line not in mending and (other := line.partner)
        )
        parted = any(abs(error) <= self.tolerance < abs(error - minutes) for error in errors)
        return (
            mending
            if others or parted or abs(minutes) > 2 * self.tolerance
            else dict.fromkeys(lines, minutes)
        )

    def keys(self, value: Value, first: Line) -> Keys:
        if int(value) * MINUTE % DAY:
            return {"shift_minutes": value}
        return {"date": stamp((first.minute + int(value)) * MINUTE, "%Y-%m-%d")}

    def in_words(self, line: Line, other: Line) -> str:
        minutes = -self.said(line, other)
        if minutes * MINUTE % DAY:
            return _("the time is off by {minutes} min", minutes=format(minutes, "+d"))
        return _logged(_("date"), *(stamp(each.qso.time, "%Y-%m-%d") for each in (line, other)))


class Channel(Field):
    """The band or the mode. A log that never notes a change of it is wrong in several ways at once."""

    steady = False
    min_partners = 4  # with no one value to agree on, three come together by chance

    def __init__(self, name: str, allowed: tuple[str, ...]) -> None:
        self.kind, self._name, self._allowed = f"own-{name}", name, allowed

    def written(self, line: Line) -> str:
        return line.qso.band if self._name == "band" else line.qso.mode

    def disputed(self, line: Line, other: Line) -> bool:
        return self.written(other) not in ("", self.written(line)) and (
            bool(self.written(line)) or not line.counted
        )

    def said(self, line: Line, other: Line) -> str | None:
        return self.written(other) if self.written(other) in self._allowed else None

    def is_set_by(self, keys: Keys) -> bool:
        return self._name in keys

    def widened(self, mending: Mending, lines: list[Line]) -> Mending:
        """Where modes are swapped throughout, a partner who agrees against the frequency has slipped too."""
        swaps = {(self.written(line), value) for line, value in mending.items()}
        if (
            self._name != "mode"
            or len(mending) < _SWAPPED * len(lines)
            or swaps != {(b, a) for a, b in swaps}
        ):
            return mending
        lone: Mending = {}
        for line in (line for line in lines if line not in mending and line.qso.hz):
            apart = {other: abs(other.qso.hz - line.qso.hz) for other in mending}
            least = min(apart.values())
            mode, *others = {mending[other] for other in mending if apart[other] == least}
            if not others and least <= _SAME_SEGMENT and (self.written(line), mode) in swaps:
                lone[line] = mode
        return _in_order(lone | mending, lines)

    def keys(self, value: Value, first: Line) -> Keys:
        return {self._name: value}

    def in_words(self, line: Line, other: Line) -> str:
        if self._name == "band":
            return _logged(_("band"), band_title(line.qso.band), band_title(other.qso.band))
        return _logged(_("mode"), line.qso.mode, other.qso.mode)


class Sent(Field):
    """A field of the sent exchange that stays the same from line to line.

    Many partners mishear a code in the same way, as H for S. So only an unbroken stretch is believed.
    """

    max_gap = 0
    min_partners = 6

    def __init__(self, contest: Contest, at: int) -> None:
        self._exchange, self._comparison, self.at = contest.exchange, Comparison(contest), at
        if at == contest.exchange.locator_at:
            self.kind = "own-locator"

    def written(self, line: Line) -> str:
        return line.qso.sent[self.at]

    def disputed(self, line: Line, other: Line) -> bool:
        return other.qso.received[self.at] != line.qso.sent[self.at] and (
            self.at in self._comparison.busted_fields(other, line)
            or self.at in self._comparison.omitted(line)
        )

    def said(self, line: Line, other: Line) -> Value | None:
        value = self._exchange.spellings[self.at][other.qso.received[self.at]]
        return None if value and self.at == self._exchange.serial_at and value.isdigit() else value

    def contradiction_of(self, group: list[Line]) -> Callable[[Line], bool]:
        written = set(map(self.written, group))
        return lambda line: self.written(line) in written

    def is_set_by(self, keys: Keys) -> bool:
        return self._exchange.fields[self.at].key in keys.get("sent", ())

    def keys(self, value: Value, first: Line) -> Keys:
        return {"sent": {self._exchange.fields[self.at].key: value}}

    def in_words(self, line: Line, other: Line) -> str:
        return _logged(self._exchange.title(self.at), self.written(line), other.qso.received[self.at])


class Serial(Sent):
    """Sent serials that are all off by one amount. Its value is that amount."""

    max_gap = 1
    min_partners = MIN_PARTNERS
    contradiction_of = Field.contradiction_of

    def base(self, line: Line) -> int | None:
        return self._exchange.serial(line.qso.sent)

    def said(self, line: Line, other: Line) -> int | None:
        base, copied = self.base(line), self._exchange.serial(other.qso.received)
        return None if base is None or copied is None else copied - base

    def distance(self, line: Line, other: Line) -> int | None:
        mine, theirs = self.base(line), self.base(other)
        return None if mine is None or theirs is None else abs(mine - theirs)

    def groups(self, mending: Mending) -> list[tuple[Value, list[Line]]]:
        """A decision numbers its lines one after another, so each unbroken run takes one."""
        runs: list[tuple[Value, list[Line]]] = []
        awaiting: dict[int, list[Line]] = {}  # by the serial that would continue it
        for line, serial in self._serials(mending).items():
            if serial > 0:
                if serial not in awaiting:
                    runs.append((serial, awaiting.setdefault(serial, [])))
                awaiting[serial].append(line)
                awaiting[serial + 1] = awaiting.pop(serial)
        return runs

    def _serials(self, mending: Mending) -> dict[Line, int]:
        """Lines that stand out of turn keep the serials that their partners copied."""
        serials = {line: (self.base(line) or 0) + int(value) for line, value in mending.items()}
        copied = {
            line: serial
            for line in serials
            if line.partner
            and (serial := self._exchange.serial(line.partner.qso.received))
            and serial != serials[line]
        }
        vacant = {serials[line] for line in copied}
        return serials | {line: serial for line, serial in copied.items() if serial in vacant}

    def in_words(self, line: Line, other: Line) -> str:
        return _("the partners logged another {field}", field=self._exchange.title(self.at))


class Unnumbered(Serial):
    """Sent serials that are missing or mean nothing, where the partners' copies count up with the lines."""

    def __init__(self, contest: Contest, at: int, lines: list[Line], *, per_band: bool) -> None:
        super().__init__(contest, at)
        counters: defaultdict[str, Iterator[int]] = defaultdict(itertools.count)
        self._places = {line: next(counters[line.qso.band if per_band else ""]) for line in lines}

    def base(self, line: Line) -> int:
        return self._places[line]

    def distance(self, line: Line, other: Line) -> int | None:
        return Field.distance(self, line, other)

    def widened(self, mending: Mending, lines: list[Line]) -> Mending:
        """To the other lines with such a serial, where the partner copied one that the file then lacks."""
        meaningless = {text for text, count in Counter(map(self.written, mending)).items() if count > 1}
        taken = {self._exchange.serial(line.qso.sent) or 0 for line in lines if line not in mending}
        taken |= set(self._serials(mending).values())
        more, last = {}, max(taken)
        for line in lines:
            if line not in mending and line.partner and self.written(line) in meaningless:
                copied = self._exchange.serial(line.partner.qso.received)
                if copied and copied not in taken and copied <= last + 1:
                    taken.add(copied)
                    more[line] = copied - self.base(line)
        return _in_order(mending | more, lines)


def _in_order(mending: Mending, lines: list[Line]) -> Mending:
    return {line: mending[line] for line in lines if line in mending}


def _logged(field: str, own: str, theirs: str) -> str:
    return _(
        "{field} {own}, where the partners logged {theirs}", field=field, own=own or "?", theirs=theirs or "?"
    )
