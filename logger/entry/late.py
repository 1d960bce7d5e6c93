"""A QSO that may have been complete in the last second of a tour, and was entered after it."""

from typing import NamedTuple

from contests.contest import Contest
from contests.qso import MINUTE, Qso


class LateQso(NamedTuple):
    number: int
    last_second: int


def late_qso(contest: Contest, qso: Qso, began: int) -> LateQso | None:
    """Where another tour follows at once, only a QSO that began before the end can belong to the earlier."""
    for _start, end in contest.tours:
        if end <= qso.time < end + MINUTE and (not contest.tour(qso.time) or 0 < began < end):
            return LateQso(qso.number, end - 1)
    return None
