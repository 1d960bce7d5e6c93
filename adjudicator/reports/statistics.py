"""The figures of the whole contest, and the geometry of its chart of activity."""

from collections import Counter, defaultdict
from typing import NamedTuple

from adjudicator.crosscheck.reasons import VERDICT_TITLES
from adjudicator.model import Results
from contests.qso import MINUTE, stamp
from contests.scoring import OK

_STEPS = (5, 10, 15, 30, 60, 120, 360, 1440, 10_080)  # minutes
_MAX_BARS = 48


class Bar(NamedTuple):
    label: str  # when it starts
    labelled: bool
    counts: list[int]  # for each band of the contest


class Statistics:
    def __init__(self, results: Results) -> None:
        contest = results.contest
        minutes: defaultdict[str, list[int]] = defaultdict(list)
        kinds: Counter[tuple[str, bool]] = Counter()
        self.counted_on: Counter[str] = Counter()
        for entry in results.entries.values():
            for line in entry.lines:
                minutes[line.qso.band].append(line.minute)
            kinds.update((line.verdict, line.counted) for line in entry.unconfirmed)
            removed = sum(line.verdict == OK for line in entry.lost)
            kinds[OK, False] += removed
            kinds[OK, True] += len(entry.lines) - len(entry.unconfirmed) - removed
            self.counted_on.update({band: totals.qsos for band, totals in entry.final.by_band.items()})
        self.lines = kinds.total()
        self.claimed = sum(entry.claimed_qsos for entry in results.entries.values())
        self.counted = self.counted_on.total()
        self.verdicts = [
            (title, kinds[verdict, True] + kinds[verdict, False], kinds[verdict, True])
            for verdict, title in VERDICT_TITLES.items()
            if kinds[verdict, True] + kinds[verdict, False]
        ]
        self.bands = [band for band in contest.rules.bands if band in minutes]
        self.lines_on = {band: len(minutes[band]) for band in self.bands}
        activity = {band: Counter(minutes[band]) for band in self.bands}

        tours = [(start // MINUTE, end // MINUTE) for start, end in contest.tours]
        length = sum(end - start for start, end in tours)
        self.step = next((step for step in _STEPS if length <= step * _MAX_BARS), _STEPS[-1])
        self.bars = [
            Bar(
                stamp(first * MINUTE, "%H:%M" if self.step < 120 else "%d.%m %H:%M"),
                (first - start) // self.step % 6 == 0,
                [
                    sum(activity[band][m] for m in range(first, min(first + self.step, end)))
                    for band in self.bands
                ],
            )
            for start, end in tours
            for first in range(start, end, self.step)
        ]
        highest = max(sum(bar.counts) for bar in self.bars)
        rounds = (digit * 10**power for power in range(10) for digit in (1, 2, 5))
        self.grid_step = next(step for step in rounds if 5 * step >= highest)
        self.grid_lines = max(-(-highest // self.grid_step), 1)
