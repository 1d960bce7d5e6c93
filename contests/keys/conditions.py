"""The keys with which a rule file names groups of stations, and says when a rule applies."""

from typing import Annotated

from msgspec import Meta

from contests.bands import Mode
from wsem_base.i18n import Text
from wsem_base.schema import Table

Names = str | tuple[str, ...]  # one, or a list


def each_of(names: Names) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else names


class Stations(Table, frozen=True):
    """A named group. A station is in it if any one of these keys takes it in."""

    title: Text = ""
    countries: tuple[str, ...] = ()  # main prefixes in cty.dat
    continents: tuple[str, ...] = ()
    cq_zones: tuple[int, ...] = ()
    itu_zones: tuple[int, ...] = ()
    calls: tuple[str, ...] = ()  # with the wildcards * and ?
    sent: dict[str, Names] = {}  # values of a field of the exchange, likewise
    beyond_latitude: Annotated[int, Meta(ge=0, le=89)] | None = None  # north or south, as it sent

    @property
    def needs_countries(self) -> bool:
        return bool(self.countries or self.continents or self.cq_zones or self.itu_zones)


class EntrantCondition(Table, frozen=True, kw_only=True):
    """The part of a condition that asks only about the entrant."""

    own: Names = ()  # it is in every one of these groups
    own_not: Names = ()  # and in none of these


class Condition(EntrantCondition, frozen=True, kw_only=True):
    """It holds for a QSO if every key that is given does."""

    other: Names = ()
    other_not: Names = ()
    mode: Mode | None = None
    bands: tuple[str, ...] = ()
    same_locator: bool | None = None
    same_country: bool | None = None
    same_continent: bool | None = None
    same_zone: bool | None = None
    maritime: bool | None = None

    @property
    def compares_countries(self) -> bool:
        return self.same_country is not None or self.same_continent is not None
