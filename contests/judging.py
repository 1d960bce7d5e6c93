"""The `[judging]` part of a rule file: who loses a QSO, who is ranked where, and who gets what."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Annotated, Literal

from msgspec import Meta

from contests.bands import Mode
from wsem_base.i18n import Text, _
from wsem_base.schema import Table

if TYPE_CHECKING:
    from contests.schema import Rules

Count = Annotated[int, Meta(ge=0, le=1_000_000)]
Positive = Annotated[int, Meta(ge=1, le=1_000_000)]
Id = Annotated[str, Meta(pattern=r"^[a-z0-9][a-z0-9-]*\Z", max_length=40)]
Loser = Literal["both", "copier"]
Rank = Literal["3", "2", "1", "КМС", "МС", "МСМК", "ЗМС"]


class Standing(Table, frozen=True):
    """A family of tables of entrants: one for each category, and for each value of `per`."""

    id: Id
    title: Text = ""
    categories: tuple[str, ...] = ()
    together: bool = False  # the categories share one table
    per: Literal["continent", "country", "band"] | None = None
    inside: str = ""
    outside: str = ""
    guests: bool = False  # guests in place of the ranked entrants
    worked_area: str = ""
    only_mode: Mode | None = None
    min_entrants: Positive = 1
    rank_by: Literal["score", "qsos"] = "score"
    min_qsos: Count = 0
    alone_in_locator: bool = False
    remote_allowed: bool = True


class Members(Table, frozen=True):
    categories: Annotated[tuple[str, ...], Meta(min_length=1)]
    best: Positive = 1


class Teams(Table, frozen=True):
    id: Id
    title: Text
    members: Annotated[tuple[Members, ...], Meta(min_length=1)]
    by: Literal["region", "call"] = "region"
    inside: str = ""
    outside: str = ""


class Award(Table, frozen=True):
    title: Text
    tables: tuple[str, ...] = ()  # none: an award for taking part
    places: Positive = 3
    categories: tuple[str, ...] = ()
    min_entrants: Positive = 1  # ranked in the entrant's category
    min_qsos: Count = 0
    min_qsos_on: dict[str, Count] = {}  # in place of min_qsos, for one-band entrants
    foreign_only: bool = False
    younger_than: Positive | None = None
    guests_too: bool = False
    only_if_no_other: bool = False


class Judging(Table, frozen=True):
    minutes_apart: Annotated[int, Meta(ge=0, le=1440)] = 3
    same_mode: bool = True
    not_compared: tuple[str, ...] = ()
    compare_tone: bool = True
    bad_call_costs: Loser = "both"
    bad_exchange_costs: Loser = "both"
    no_log_counts_from: Positive | None = None  # so many logs must hold the call
    max_serial_errors_percent: Annotated[float, Meta(ge=0, le=100)] | None = None
    one_signal: bool = False
    fixed_sites: bool = False
    ranked_area: str = ""
    min_age: Positive | None = None
    min_rank: Rank | None = None
    tie_break: Literal["confirmed-share", "none"] = "confirmed-share"
    tables: tuple[Standing, ...] = (Standing("category"),)
    teams: tuple[Teams, ...] = ()
    awards: tuple[Award, ...] = ()


def judging_mistakes(rules: "Rules") -> Iterator[tuple[str, str]]:
    """Each key that contradicts the rest of the file, with the problem in words."""
    judging = rules.judging
    seen = set()
    for key, ids in (("tables", [t.id for t in judging.tables]), ("teams", [t.id for t in judging.teams])):
        for number, name in enumerate(ids, 1):
            if name in seen:
                yield f"judging.{key}[{number}].id", _("{name} is already in use", name=name)
            seen.add(name)
    for key, values, known in _references(rules):
        for value in values:
            if value and value not in known:
                problem = _("{value} is not one of: {choices}", value=repr(value), choices=", ".join(known))
                yield f"judging.{key}", problem
    types = {field.type for field in rules.exchange}
    if judging.max_serial_errors_percent is not None and "serial" not in types:
        yield "judging.max_serial_errors_percent", _("the exchange has no serial")
    for number, standing in enumerate(judging.tables, 1):
        if standing.alone_in_locator and not types & {"field", "square", "locator"}:
            yield f"judging.tables[{number}].alone_in_locator", _("the exchange has no locator")
        if standing.together and not standing.title:
            yield f"judging.tables[{number}].title", _("this key is required")
    for number, teams in enumerate(judging.teams, 1):
        listed = [name for members in teams.members for name in members.categories]
        for name in (name for name in listed if listed.count(name) > 1):
            yield f"judging.teams[{number}].members", _("{name} is already in use", name=name)


def _references(rules: "Rules") -> Iterator[tuple[str, Iterable[str], list[str]]]:
    """Each key that names something defined elsewhere: the key, its values, and what it may name."""
    judging = rules.judging
    areas, categories = list(rules.areas), [category.name for category in rules.categories]
    yield "not_compared", judging.not_compared, [field.key for field in rules.exchange]
    yield "ranked_area", [judging.ranked_area], areas
    for number, table in enumerate(judging.tables, 1):
        yield f"tables[{number}].categories", table.categories, categories
        yield f"tables[{number}].only_mode", [table.only_mode or ""], list(rules.modes)
        for key in ("inside", "outside", "worked_area"):
            yield f"tables[{number}].{key}", [getattr(table, key)], areas
    for number, teams in enumerate(judging.teams, 1):
        for key in ("inside", "outside"):
            yield f"teams[{number}].{key}", [getattr(teams, key)], areas
        for position, members in enumerate(teams.members, 1):
            yield f"teams[{number}].members[{position}].categories", members.categories, categories
    ids = [table.id for table in judging.tables] + [teams.id for teams in judging.teams]
    for number, award in enumerate(judging.awards, 1):
        yield f"awards[{number}].tables", award.tables, ids
        yield f"awards[{number}].categories", award.categories, categories
        yield f"awards[{number}].min_qsos_on", award.min_qsos_on, list(rules.bands)
