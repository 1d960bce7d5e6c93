"""How simulated stations keep to their limits on operating time and band changes."""

import math

from contests.categories import limits_of
from contests.contest import Contest
from contests.limits import HOUR, Limits
from contests.qso import MINUTE
from wsem.practice.simulation.airwaves import Channel
from wsem.practice.simulation.stations import SimulatedStation


class Timekeeping:
    """A station works only the first hours, and holds one band and mode through each spell of the clock."""

    def __init__(self, contest: Contest, stations: list[SimulatedStation]) -> None:
        self._start = contest.tours[0][0]
        limits = ((station.call, limits_of(contest.rules, station.entrant)) for station in stations)
        self._limits = {call: own for call, own in limits if own != Limits()}
        self._held: dict[tuple[str, int], Channel] = {}

    def binds(self, call: str) -> bool:
        return call in self._limits

    def allows(self, call: str, time: int, channel: Channel) -> bool:
        if (limits := self._limits.get(call)) is None:
            return True
        if limits.hours and time - self._start >= (limits.hours * HOUR - 1) * MINUTE:
            return False
        return all(self._held.get((call, spell), channel) == channel for spell in _spells(limits, time))

    def note(self, call: str, time: int, channel: Channel) -> None:
        if limits := self._limits.get(call):
            for spell in _spells(limits, time):
                self._held.setdefault((call, spell), channel)


def _spells(limits: Limits, time: int) -> range:
    """Those that a QSO takes up. A stay runs from the first QSO, and so reaches into the next spell."""
    between_changes = math.ceil(HOUR / limits.changes_per_hour) if limits.changes_per_hour else 0
    minutes = max(between_changes, limits.stay_minutes or 0)
    if not minutes:
        return range(0)
    spell = time // (minutes * MINUTE)
    return range(spell, spell + (2 if limits.stay_minutes else 1))
