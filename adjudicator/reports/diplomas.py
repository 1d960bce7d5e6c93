"""The words on each diploma and certificate."""

from collections.abc import Iterator
from typing import NamedTuple

from adjudicator.model import Entry, Prize, Results
from adjudicator.reports import wording
from contests.bands import band_title
from contests.keys.rules import Rules
from wsem_base.i18n import _


class Diploma(NamedTuple):
    anchor: str  # the prize's number; further operators' pages add their own
    title: str
    degree: str
    holder: str
    details: str  # under the holder's name
    awarded_for: str
    category: str
    result: str


def diplomas(results: Results) -> Iterator[Diploma]:
    rules = results.contest.rules
    for number, prize in enumerate(results.prizes, 1):
        if not prize.award.printed:
            continue
        row, table = prize.row, prize.table
        is_team = table is not None and table.kind == "team"
        category = "" if is_team else _category(row.members[0], rules)
        result = _("Result: {score}. QSOs counted: {count}", score=row.score, count=row.counted_qsos)
        for page, (holder, details) in enumerate(_holders(prize), 1):
            anchor = str(number) if page == 1 else f"{number}-{page}"
            degree = wording.degree(prize)
            yield Diploma(anchor, prize.title, degree, holder, details, _awarded_for(prize), category, result)


def _holders(prize: Prize) -> list[tuple[str, str]]:
    row, entry = prize.row, prize.row.members[0]
    if prize.table and prize.table.kind == "team":
        calls = ", ".join(member.call for member in row.members)
        return [(wording.row_name(prize.table, row), _("the team of {calls}", calls=calls))]
    operators = wording.operators(entry)
    if len(operators) > 1 and prize.award.each_operator:
        station = _("operator of the station {call}", call=entry.call)
        return [
            (name or call, f"{call}, {station}" if name and call not in ("", entry.call) else station)
            for name, call in operators
        ]
    if len(operators) == 1 and (name := operators[0][0]):
        return [(name, entry.call)]
    return [(entry.call, ", ".join(name or call for name, call in operators if name or call != entry.call))]


def _awarded_for(prize: Prize) -> str:
    if prize.table is None:
        return _("for taking part in the contest")
    entrant = prize.row.members[0].entrant
    # The category has a line of its own.
    told = (entrant.category, band_title(entrant.band))
    scope = ", ".join(part for part in prize.table.title.split(", ") if part not in told)
    place = _("for {place} place", place=wording.ordinal(prize.row.place))
    return _("{place} in the standings “{table}”", place=place, table=scope) if scope else place


def _category(entry: Entry, rules: Rules) -> str:
    entrant = entry.entrant
    title = wording.category_title(
        rules, entrant.category, (entrant.band,) if entrant.band else entrant.bands
    )
    return f"{wording.category_term(rules)}: {title} ({entrant.category})" if title else ""
