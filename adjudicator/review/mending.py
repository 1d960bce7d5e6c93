"""Which lines of a file are steadily wrong in one field, and the values that would mend them.

One partner may be the one who is wrong. Several who contradict lines that lie close together are not.
"""

import itertools
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

from adjudicator.line_ranges import as_ranges
from adjudicator.model import Line
from adjudicator.review.differences import MAX_GAP, MIN_PARTNERS, RIGHT, Clock, Field, Keys, Mending

_SPARSEST = 2  # right lines for each wrong one, in such a stretch
_THROUGHOUT = 1 / 6  # of a file's lines: where so many are wrong in one way, a lone one is no chance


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
            last - first <= few * MAX_GAP for first, last in zip(numbers, numbers[few - 1 :], strict=False)
        )
        for numbers in map(sorted, alike.values())
    )


def mending_of(field: Field, lines: list[Line], cleared: Collection[Line] = ()) -> Mending:
    """The lines of one file that are wrong in this field, with what they should be; often none.

    In the `cleared` lines the partner is known to be the one who is wrong. No line leaves the contest.
    """
    readings: dict[Line, Any] = field.readings(lines)
    for line, value in readings.items():
        if line in cleared or (value not in (RIGHT, None) and field.spoils(line, value)):
            readings[line] = RIGHT
    groups = defaultdict(list)
    for line, value in readings.items():
        if value is not RIGHT and value is not None:
            groups[value if field.steady else ""].append(line)
    proved = {line for group in groups.values() for line in _proved(field, group, readings)}
    known = {line: value for line, value in readings.items() if value is RIGHT or line in proved}
    mending = field.widened(_with_the_unknown(field, lines, known), lines) if proved else {}
    return {line: value for line, value in mending.items() if not field.spoils(line, value)}


def _partners(lines: list[Line]) -> int:
    return len({line.partner.station for line in lines if line.partner})


def _is_rescued(field: Field, line: Line, readings: dict[Line, Any]) -> bool:
    return not field.is_possible(line) and field.is_possible(line, readings[line])


def _proved(field: Field, group: list[Line], readings: dict[Line, object]) -> list[Line]:
    """Those of these disputed lines that are the log's own fault."""
    if 2 * len(group) >= len(readings) and group[1:] and all(_is_rescued(field, x, readings) for x in group):
        return group  # the contest's period is a second witness
    if 2 * len(group) > len(readings):
        return group if _partners(group) >= MIN_PARTNERS - 1 else []
    if _partners(group) < MIN_PARTNERS:
        return []
    members, contradicts = set(group), field.contradiction_of(group)
    right, before = 0, {}  # for each of the group, how many lines before it speak against the fault
    for line, value in readings.items():
        if line in members:
            before[line] = right
        right += value is RIGHT and contradicts(line)
    clusters = [[group[0]]]
    for previous, line in itertools.pairwise(group):
        if before[line] - before[previous] > field.max_gap:
            clusters.append([])
        clusters[-1].append(line)
    dense = [
        line
        for cluster in clusters
        if _partners(cluster) >= (MIN_PARTNERS if 4 * len(cluster) >= len(readings) else field.min_partners)
        and before[cluster[-1]] - before[cluster[0]] <= _SPARSEST * len(cluster)
        for line in cluster
    ]
    throughout = field.max_gap == MAX_GAP and len(group) >= _THROUGHOUT * len(readings)
    return group if dense and throughout else dense


def _with_the_unknown(field: Field, lines: list[Line], known: dict[Line, Any]) -> Mending:
    """A line on which no partner speaks goes with the neighbour that it is most like; in doubt it stays."""
    mending: Mending = {}
    runs = [list(run) for _is_known, run in itertools.groupby(lines, known.__contains__)]
    for at, run in enumerate(runs):
        neighbours = [*(runs[at - 1][-1:] if at else []), *(each[0] for each in runs[at + 1 : at + 2])]
        for line in run:
            values = {known[line]} if line in known else _of_the_nearest(field, line, neighbours, known)
            if len(values) == 1 and (value := values.pop()) is not RIGHT:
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
