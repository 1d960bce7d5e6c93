"""What tables of entrants and of teams share: areas, rows and places."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction

from adjudicator.model import Entry, Row
from contests.categories import CHECK_LOG
from contests.keys.judging import Judging, Standing, Teams


def in_areas(entry: Entry, table: Standing | Teams) -> bool:
    return (not table.inside or table.inside in entry.areas) and table.outside not in entry.areas


def has_entered(entry: Entry, policy: Judging) -> bool:
    """Whether it counts towards a least number of entrants."""
    if entry.status == "disqualified" and policy.count_disqualified:
        eligible = not policy.ranked_area or policy.ranked_area in entry.areas
        return eligible and entry.entrant.category not in ("", CHECK_LOG)
    return entry.status == "ranked"


def category_sizes(entries: Iterable[Entry], policy: Judging) -> Counter[str]:
    """All the bands of a one-band category count together."""
    return Counter(entry.entrant.category for entry in entries if has_entered(entry, policy))


def row_of(name: str, members: list[Entry]) -> Row:
    """Their sum, with no place yet."""
    return Row(
        0,
        name,
        sum(entry.score for entry in members),
        sum(entry.claimed_qsos for entry in members),
        sum(entry.counted_qsos for entry in members),
        tuple(members),
    )


def placed(rows: Iterable[Row], policy: Judging) -> list[Row]:
    """The best first. Equals share a place, and stand in the order of their names."""
    ranked: list[Row] = []
    previous = None
    for at, (merit, _name, row) in enumerate(sorted((_merit(row, policy), row.name, row) for row in rows), 1):
        ranked.append(row._replace(place=ranked[-1].place if merit == previous else at))
        previous = merit
    return ranked


def _merit(row: Row, policy: Judging) -> tuple[int, Fraction | int]:
    """Lower is better."""
    by_share = policy.tie_break == "confirmed-share" and row.claimed_qsos
    return -row.score, -Fraction(row.counted_qsos, row.claimed_qsos) if by_share else 0
