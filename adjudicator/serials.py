"""Serial numbers that were skipped, used twice or sent out of turn."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from adjudicator.model import Line
from contests.contest import Contest
from exports.fields import Spellings

_NUMBERS = Spellings(lambda word: int(word) if word.isascii() and word.isdigit() and len(word) < 10 else None)


class Gap(NamedTuple):
    first: int
    last: int
    before: Line  # the line with the next number that was sent


class SerialFaults(NamedTuple):
    gaps: list[Gap]
    reused: list[Line]
    out_of_order: list[Line]  # each has a lower number than a line of an earlier minute

    @property
    def skipped(self) -> int:
        return sum(gap.last - gap.first + 1 for gap in self.gaps)

    def exceed(self, percent: float | None, lines: int) -> bool:
        return percent is not None and (self.skipped + len(self.reused)) * 100 > percent * lines


def serial_faults(lines: Sequence[Line], contest: Contest) -> SerialFaults:
    """Of one station's lines. A void line keeps its number."""
    faults = SerialFaults([], [], [])
    at = contest.exchange.serial_at
    if at is None:
        return faults
    sequences: dict[str, Sequence[Line]] = {"": lines}
    if contest.rules.serials_per_band:
        by_band = defaultdict(list)
        for line in lines:
            by_band[line.qso.band].append(line)
        sequences = dict(by_band)
    for sequence in sequences.values():
        numbers = [_NUMBERS[line.qso.sent[at]] for line in sequence]
        minutes = [line.minute for line in sequence]
        if numbers != list(range(1, len(numbers) + 1)) or minutes != sorted(minutes):
            numbered = [(n, line) for n, line in zip(numbers, sequence, strict=True) if n is not None]
            _find(numbered, faults)
    return faults


def _find(numbered: list[tuple[int, Line]], faults: SerialFaults) -> None:
    highest = -1
    for number, line in sorted(numbered, key=lambda pair: (pair[0], pair[1].minute)):
        if number == highest:
            faults.reused.append(line)
        elif number > max(highest, 0) + 1:
            faults.gaps.append(Gap(max(highest, 0) + 1, number - 1, line))
        highest = number
    timed = sorted((pair for pair in numbered if pair[1].minute), key=lambda pair: (pair[1].minute, pair[0]))
    faults.out_of_order.extend(line for (before, _), (number, line) in pairwise(timed) if number < before)
