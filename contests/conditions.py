"""What is known of a QSO between two stations, and whether a rule's conditions hold for it."""

from fnmatch import fnmatchcase

import msgspec
from msgspec.structs import replace

from contests.contest import Contest
from contests.keys.conditions import Condition, EntrantCondition, Names, Stations, each_of
from contests.places.calls import split_call
from contests.places.countries import Country


class StationFacts(msgspec.Struct, frozen=True, gc=False, cache_hash=True):
    """What a call tells, and perhaps what the station sent."""

    country: str  # "" where unknown
    continent: str  # those that the contest counts as one have one name
    zone: str  # of the kind that the exchange has; "" where it has none
    maritime: bool
    groups: frozenset[str]  # of the rule file's `stations`


class Facts(msgspec.Struct, frozen=True, gc=False):
    """All that decides which rules apply to a QSO, and where it counts once."""

    tour: int
    band: str
    mode: str
    same_locator: bool
    own: StationFacts
    other: StationFacts


def station(contest: Contest, call: str) -> StationFacts:
    """By its call alone."""
    # The country list is slow to load, so a contest that never asks for a country goes without it.
    country = contest.countries.of(call) if contest.rules.scores_by_country else None
    return station_in(contest, country, call)


def station_in(contest: Contest, country: Country | None, call: str = "") -> StationFacts:
    rules, maritime = contest.rules, split_call(call).in_no_country
    groups = frozenset(name for name, group in rules.stations.items() if _takes_call(group, call, country))
    if country is None:
        return StationFacts("", "", "", maritime, groups)
    as_one = rules.continents_as_one
    continent = as_one[0] if country.continent in as_one else country.continent
    return StationFacts(country.id, continent, contest.exchange.zone_of(country), maritime, groups)


def having_sent(contest: Contest, by_call: StationFacts, values: tuple[str, ...]) -> StationFacts:
    """The zone that it sent stands above that of its call, and its exchange may put it in more groups."""
    stations = contest.rules.stations.items()
    groups = {name for name, group in stations if _takes_sent(group, contest, values, by_call)}
    zone = contest.exchange.zone(values, by_call.groups) or by_call.zone
    return replace(by_call, zone=zone, groups=by_call.groups | groups)


def _takes_call(group: Stations, call: str, country: Country | None) -> bool:
    if _matches(call, group.calls):
        return True
    return country is not None and (
        country.id in group.countries
        or country.continent in group.continents
        or country.cq_zone in group.cq_zones
        or country.itu_zone in group.itu_zones
    )


def _takes_sent(group: Stations, contest: Contest, values: tuple[str, ...], by_call: StationFacts) -> bool:
    exchange = contest.exchange
    if any(
        _matches(exchange.value(name, values, by_call.groups), wanted) for name, wanted in group.sent.items()
    ):
        return True
    if group.beyond_latitude is None:
        return False
    place = exchange.coordinates(values)
    return place is not None and abs(place[0]) > group.beyond_latitude


def _matches(word: str, patterns: Names) -> bool:
    return bool(word) and any(fnmatchcase(word, pattern.upper()) for pattern in each_of(patterns))


def holds(rule: Condition, facts: Facts) -> bool:
    """A condition that the rule leaves out always holds."""
    own, other = facts.own, facts.other
    return (
        (not rule.bands or facts.band in rule.bands)
        and rule.mode in (None, facts.mode)
        and holds_for_entrant(rule, own)
        and _belongs(other, rule.other, rule.other_not)
        and rule.same_locator in (None, facts.same_locator)
        and rule.maritime in (None, own.maritime or other.maritime)
        and rule.same_country in (None, _same(own.country, other.country))
        and rule.same_continent in (None, _same(own.continent, other.continent))
        and rule.same_zone in (None, _same(own.zone, other.zone))
    )


def nameless(facts: Facts) -> Facts:
    """The same conditions hold for these: they ask whether two countries are one, never which they are."""
    own, other = facts.own, facts.other
    own_country, other_country = _stand_ins(own.country, other.country)
    own_continent, other_continent = _stand_ins(own.continent, other.continent)
    own_zone, other_zone = _stand_ins(own.zone, other.zone)
    return replace(
        facts,
        own=StationFacts(own_country, own_continent, own_zone, own.maritime, own.groups),
        other=StationFacts(other_country, other_continent, other_zone, other.maritime, other.groups),
    )


def _stand_ins(own: str, other: str) -> tuple[str, str]:
    if not (own and other):
        return "", ""
    return "here", "here" if own == other else "there"


def holds_for_entrant(rule: EntrantCondition, own: StationFacts) -> bool:
    return _belongs(own, rule.own, rule.own_not)


def _belongs(who: StationFacts, to_all: Names, to_none: Names) -> bool:
    return who.groups.issuperset(each_of(to_all)) and who.groups.isdisjoint(each_of(to_none))


def _same(one: str, other: str) -> bool | None:
    """None where either is unknown, which meets neither `true` nor `false`."""
    return one == other if one and other else None
