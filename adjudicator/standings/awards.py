"""Who gets which of the rule file's awards."""

from collections import Counter
from collections.abc import Iterator, Mapping

from adjudicator.intake.entries import ages
from adjudicator.model import Entry, Prize, Row, Table
from adjudicator.standings.ranking import category_sizes, row_of
from contests.contest import Contest
from contests.keys.judging import Award
from contests.places.subjects import is_russian
from wsem_base.i18n import _, localised


def prizes(entries: Mapping[str, Entry], tables: list[Table], contest: Contest) -> list[Prize]:
    policy = contest.rules.judging
    sizes = category_sizes(entries.values(), policy)
    given: list[Prize] = []
    for award in contest.rules.judging.awards:
        holders = {prize.row.name for prize in given if prize.table is None or prize.table.kind != "team"}
        for table, row in _contenders(award, entries, tables):
            if table and table.kind == "team":
                deserved = True
            elif award.only_if_no_other and row.name in holders:
                deserved = False
            else:
                entry = row.members[0]
                size = max(sizes[entry.entrant.category], 1)  # guests are not counted
                too_few = table is not None and size < policy.min_entrants_for_awards
                deserved = not too_few and _deserves(award, entry, size, contest)
            if deserved:
                given.append(Prize(localised(award.title), row, table, award))
    return given


def withheld_awards_note(family: str, rows: list[Row], sizes: Counter[str], contest: Contest) -> str:
    """Names the awards that places in this table miss only because the category is small; else ""."""
    policy = contest.rules.judging
    titles: dict[tuple[str, int], set[str]] = {}
    for award in (award for award in policy.awards if family in award.tables):
        needed = max(award.min_entrants, policy.min_entrants_for_awards)
        for entry in (row.members[0] for row in rows if row.place <= award.places and row.score):
            category = entry.entrant.category
            if max(sizes[category], 1) < needed and _deserves(award, entry, needed, contest):
                titles.setdefault((category, needed), set()).add(localised(award.title))
    return ". ".join(
        _(
            "Not awarded: {awards}. {name} has too few entrants ({count}; needed: {needed})",
            awards=", ".join(sorted(awards)),
            name=category,
            count=sizes[category],
            needed=needed,
        )
        for (category, needed), awards in titles.items()
    )


def _contenders(
    award: Award, entries: Mapping[str, Entry], tables: list[Table]
) -> Iterator[tuple[Table | None, Row]]:
    for table in tables:
        if table.family in award.tables:
            yield from ((table, row) for row in table.rows if 0 < row.place <= award.places and row.score)
    if not award.tables:
        for entry in entries.values():
            if entry.status == "ranked" or (award.guests_too and entry.status == "guest"):
                yield None, row_of(entry.call, [entry])


def _deserves(award: Award, entry: Entry, entrants: int, contest: Contest) -> bool:
    entrant, limit = entry.entrant, award.younger_than
    return (
        (not award.categories or entrant.category in award.categories)
        and entrants >= award.min_entrants
        and entry.counted_qsos >= award.min_qsos_on.get(entrant.band, award.min_qsos)
        and not (award.foreign_only and is_russian(entry.call))
        and (not limit or all(age is not None and age < limit for age in ages(entrant, contest)))
    )
