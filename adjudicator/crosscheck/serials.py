"""Serial numbers that were skipped, used twice or sent out of turn."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

from adjudicator.model import Line
from contests.categories import serials_per_band
from contests.contest import Contest
from contests.exchange import Exchange
from contests.expectations import sends_fixed_number
from contests.qso import Entrant

_LAST_STEP = 10  # the last line has one neighbour, and is a stray if it leaps further from it
_Numbered = tuple[int, int, Line]  # the serial, the minute and the line


class Gap(NamedTuple):
    first: int
    last: int
    before: Line  # the line with the next number that was sent


class SerialFaults(NamedTuple):
    gaps: list[Gap]
    reused: list[Line]
    out_of_order: list[Line]  # each was logged earlier than the serial before it
    strays: list[Line]  # lone numbers that fit neither neighbour: one fault each, and no gap

    @property
    def skipped(self) -> int:
        return sum(gap.last - gap.first + 1 for gap in self.gaps)

    @property
    def lines(self) -> tuple[Line, ...]:
        """The lines whose faults count against the limit."""
        return (*self.reused, *self.strays, *(gap.before for gap in self.gaps))

    def exceed(self, percent: float | None, lines: int) -> bool:
        return (
            percent is not None
            and (self.skipped + len(self.reused) + len(self.strays)) * 100 > percent * lines
        )


def serial_faults(lines: Sequence[Line], contest: Contest, entrant: Entrant) -> SerialFaults:
    """The faults in one station's sent serials. A void line keeps its number."""
    faults = SerialFaults([], [], [], [])
    if contest.exchange.serial_at is None or sends_fixed_number(contest, entrant.call):
        return faults
    sequences: dict[str, Sequence[Line]] = {"": lines}
    if serials_per_band(contest.rules, entrant):
        by_band = defaultdict(list)
        for line in lines:
            by_band[line.qso.band].append(line)
        sequences = dict(by_band)
    for sequence in sequences.values():
        _find(sequence, contest.exchange, faults)
    return faults


def _find(lines: Sequence[Line], exchange: Exchange, faults: SerialFaults) -> None:
    numbered = [
        (number, line.minute, line)
        for line in lines
        if (number := exchange.serial(line.qso.sent)) is not None
    ]
    numbered.sort(key=itemgetter(1))
    if [each[0] for each in numbered] == list(range(1, len(numbered) + 1)):
        return  # as in most logs
    highest, latest = -1, 0
    for number, minute, line in sorted(_without_strays(numbered, faults), key=itemgetter(0, 1)):
        if number == highest:
            faults.reused.append(line)
            continue
        if number > highest + 1 and number > 1:
            faults.gaps.append(Gap(max(highest, 0) + 1, number - 1, line))
        if 0 < minute < latest:
            faults.out_of_order.append(line)
        highest, latest = number, minute or latest


def _without_strays(numbered: list[_Numbered], faults: SerialFaults) -> list[_Numbered]:
    """Move the strays among these lines, which are in time order, to `faults`, and return the rest.

    A stray stands for the number that is missing in its place, if one is.
    """
    sent = Counter(number for number, _minute, _line in numbered)
    kept: list[_Numbered] = []
    for at, (number, minute, line) in enumerate(numbered):
        before = kept[-1][0] if kept else 0
        after = numbered[at + 1][0] if at + 1 < len(numbered) else before + _LAST_STEP
        if before <= number <= after or before > after:
            kept.append((number, minute, line))
            continue
        missing = before + 1 < after and not sent[before + 1]
        alone = number > 1 and not (sent[number - 1] or sent[number + 1])
        in_place_of_another = missing and sent[number] > 1 and at + 1 < len(numbered)
        if not (in_place_of_another or (alone and sent[number] == 1)):
            kept.append((number, minute, line))  # merely out of turn, or sent again
            continue
        faults.strays.append(line)
        sent[number] -= 1
        if missing:
            sent[before + 1] += 1
            kept.append((before + 1, minute, line))
    return kept
