"""Where a file differs steadily from its partners' logs in one field, and the values that would mend it.

One partner may be the one who is wrong. Several who contradict lines that lie close together are not.
"""

import itertools
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import Any

from adjudicator.crosscheck.comparing import Comparison
from adjudicator.line_ranges import as_ranges
from adjudicator.model import Line
from contests.bands import band_title
from contests.contest import Contest
from contests.qso import DAY, MINUTE, stamp
from contests.scoring import OUT_OF_PERIOD
from wsem_base.i18n import _

Value = str | int
Mending = dict[Line, Value]  # the lines to correct, in the file's order, each with its field's value
Keys = dict[str, Any]  # of a `[[corrections]]` table

_MIN_PARTNERS = 3  # or two, where they contradict most of the file
_MAX_GAP = 10  # lines that were right, between two that are wrong for one cause
_SPARSEST = 2  # right lines for each wrong one, in such a stretch
_THROUGHOUT = 1 / 6  # of a file's lines: where so many are wrong in one way, a lone one is no chance
_MIN_CLOCK_ERROR = 2  # minutes; two right clocks often differ by one in a log
_RIGHT = object()


class Field:
    """One way in which a log can be wrong."""

    kind = "own-exchange"  # of the review item
    steady = True  # the partners must agree on one value
    max_gap = _MAX_GAP
    min_partners = _MIN_PARTNERS  # for a short stretch of a long file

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

    def distance(self, line: Line, other: Line) -> int | None:
        """How unlike two lines of one file are in this field; None where they have nothing in common."""
        return 0 if self.written(line) == self.written(other) else None

    def readings(self, lines: list[Line]) -> dict[Line, object]:
        """For each line on which a partner speaks: the value that it gives, or `_RIGHT`."""
        return {
            line: self.said(line, other) if self.disputed(line, other) else _RIGHT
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

    def __init__(self, tolerance: int) -> None:
        self.tolerance = tolerance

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
            line: centres[error] if abs(error) >= least else _RIGHT
            for line, error in errors.items()
            if error or line.verdict != OUT_OF_PERIOD  # two logs in local time prove nothing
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

    def keys(self, value: Value, first: Line) -> Keys:
        return {"sent": {self._exchange.fields[self.at].key: value}}

    def in_words(self, line: Line, other: Line) -> str:
        return _logged(self._exchange.title(self.at), self.written(line), other.qso.received[self.at])


class Serial(Sent):
    """Sent serials that are all off by one amount. Its value is that amount."""

    max_gap = 1
    min_partners = _MIN_PARTNERS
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


def _logged(field: str, own: str, theirs: str) -> str:
    return _(
        "{field} {own}, where the partners logged {theirs}", field=field, own=own or "?", theirs=theirs or "?"
    )


def may_be_wrong(field: Field, disputed: list[Line], paired: int) -> bool:
    """A quick test, which spares nearly all files the closer look: are many alike, or a few near together?"""
    alike = defaultdict(list)
    for line in disputed:
        if line.partner and (value := field.said(line, line.partner)) is not None:
            # A clock's error wavers by a minute, so only its direction is compared.
            key = int(value) > 0 if isinstance(field, Clock) else field.steady and value
            alike[key].append(line.qso.line)
    few = field.min_partners
    return any(
        (len(numbers) > 1 and len(numbers) >= _THROUGHOUT * paired)
        or any(
            last - first <= few * _MAX_GAP for first, last in zip(numbers, numbers[few - 1 :], strict=False)
        )
        for numbers in map(sorted, alike.values())
    )


def mending_of(field: Field, lines: list[Line]) -> Mending:
    """The lines of one file that are wrong in this field, with what they should be; often none."""
    readings = field.readings(lines)
    groups = defaultdict(list)
    for line, value in readings.items():
        if value is not _RIGHT and value is not None:
            groups[value if field.steady else ""].append(line)
    proved = {line for group in groups.values() for line in _proved(field, group, readings)}
    known = {line: value for line, value in readings.items() if value is _RIGHT or line in proved}
    return field.widened(_with_the_unknown(field, lines, known), lines) if proved else {}


def _partners(lines: list[Line]) -> int:
    return len({line.partner.station for line in lines if line.partner})


def _proved(field: Field, group: list[Line], readings: dict[Line, object]) -> list[Line]:
    """Those of these disputed lines that are the log's own fault."""
    if 2 * len(group) > len(readings):
        return group if _partners(group) >= _MIN_PARTNERS - 1 else []
    if _partners(group) < _MIN_PARTNERS:
        return []
    members, contradicts = set(group), field.contradiction_of(group)
    right, before = 0, {}  # for each of the group, how many lines before it speak against the fault
    for line, value in readings.items():
        if line in members:
            before[line] = right
        right += value is _RIGHT and contradicts(line)
    clusters = [[group[0]]]
    for previous, line in itertools.pairwise(group):
        if before[line] - before[previous] > field.max_gap:
            clusters.append([])
        clusters[-1].append(line)
    dense = [
        line
        for cluster in clusters
        if _partners(cluster) >= (_MIN_PARTNERS if 4 * len(cluster) >= len(readings) else field.min_partners)
        and before[cluster[-1]] - before[cluster[0]] <= _SPARSEST * len(cluster)
        for line in cluster
    ]
    throughout = field.max_gap == _MAX_GAP and len(group) >= _THROUGHOUT * len(readings)
    return group if dense and throughout else dense


def _with_the_unknown(field: Field, lines: list[Line], known: dict[Line, Any]) -> Mending:
    """A line on which no partner speaks goes with the neighbour that it is most like; in doubt it stays."""
    mending: Mending = {}
    runs = [list(run) for _is_known, run in itertools.groupby(lines, known.__contains__)]
    for at, run in enumerate(runs):
        neighbours = [*(runs[at - 1][-1:] if at else []), *(each[0] for each in runs[at + 1 : at + 2])]
        for line in run:
            values = {known[line]} if line in known else _of_the_nearest(field, line, neighbours, known)
            if len(values) == 1 and (value := values.pop()) is not _RIGHT:
                mending[line] = value
    return mending


def _of_the_nearest(field: Field, line: Line, neighbours: list[Line], known: dict[Line, Any]) -> set[Any]:
    near = [(far, known[each]) for each in neighbours if (far := field.distance(line, each)) is not None]
    least = min((far for far, _value in near), default=0)
    return {value for far, value in near if far == least}


def decisions_for(field: Field, mending: Mending, lines: list[Line]) -> Iterator[Keys]:
    """The keys of the `[[corrections]]` that make this mending in a file of these lines."""
    every = [line.qso.line for line in lines]
    for value, own in field.groups(mending):
        first = min((line for line in own if line.minute), key=lambda line: line.minute, default=own[0])
        where = {} if len(own) == len(lines) else {"lines": as_ranges({line.qso.line for line in own}, every)}
        yield where | field.keys(value, first)
