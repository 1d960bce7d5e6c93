"""Whom a rule file lets a station work, and whose countries it makes the hosts."""

import functools

from contests.conditions import Facts, StationFacts, holds, station
from contests.contest import Contest
from wsem.practice.simulation.airwaves import Channel
from wsem.practice.simulation.places import FOREIGN_PREFIXES

_RUSSIAN_PREFIXES = ("UA3", "UA9")
_RUSSIA = ("UA", "UA9", "UA2")
_COMMONER = 8  # times, a country that is heard in every contest against an island


class Partners:
    """It goes by calls alone."""

    def __init__(self, contest: Contest, channels: list[Channel]) -> None:
        self._contest = contest
        self._rules = contest.rules
        self._channels = channels
        self._known = functools.cache(functools.partial(station, contest))
        self._allowed = functools.cache(self._neither_is_barred)
        named = dict.fromkeys(c for group in self._rules.stations.values() for c in group.countries)
        self.russia_hosts = any(country in named for country in _RUSSIA)
        self.host_prefixes = [p for c in named if c not in _RUSSIA for p in self._prefixes_of(c)]
        prefixes = dict.fromkeys((*self.host_prefixes, *_RUSSIAN_PREFIXES, *FOREIGN_PREFIXES))
        self._world = [f"{prefix}AA" for prefix in prefixes]

    def may_work(self, call: str, other: str, channel: Channel) -> bool:
        return not self._rules.barred or self._allowed(self._known(call), self._known(other), channel)

    def may_meet(self, call: str, other: str) -> bool:
        return any(self.may_work(call, other, channel) for channel in self._channels)

    def takes_part(self, call: str) -> bool:
        return any(self.may_meet(call, other) for other in self._world)

    def brings_points(self, call: str, to: str, channel: Channel) -> bool:
        facts = Facts(1, *channel, False, self._known(to), self._known(call))
        rule = next((rule for rule in self._rules.points if holds(rule, facts)), None)
        return bool(rule and (rule.points or rule.per_km or rule.per_step or rule.per_degree))

    def _neither_is_barred(self, one: StationFacts, other: StationFacts, channel: Channel) -> bool:
        sides = Facts(1, *channel, False, one, other), Facts(1, *channel, False, other, one)
        return not any(holds(rule, facts) for rule in self._rules.barred for facts in sides)

    def _prefixes_of(self, country: str) -> list[str]:
        """Each as many times as it is common."""

        def is_there(prefix: str) -> bool:
            return self._known(f"{prefix}AA").country == country

        usual = [prefix[:-1] for prefix in FOREIGN_PREFIXES if is_there(prefix)]
        if usual:
            return list(filter(is_there, (p + digit for p in usual for digit in "123456789"))) * _COMMONER
        return list(filter(is_there, [country] if country[-1].isdigit() else [f"{country}1", f"{country}2"]))
