"""A claimed score as programs get it, from `wsem score --json` and the Python API alike."""

import msgspec

from contests.contest import Contest
from contests.scoring import Tally


class Score(msgspec.Struct, frozen=True):
    call: str
    qsos: int  # those that score
    points: int
    bonus: int
    multipliers: int | None  # None where the contest has none
    score: int


def summary(contest: Contest, call: str, tally: Tally) -> Score:
    totals = tally.totals
    multipliers = totals.multipliers if contest.rules.multipliers else None
    return Score(call, totals.qsos, totals.points, totals.bonus, multipliers, tally.score)
