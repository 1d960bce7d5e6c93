"""Who works whom, where and when, with no dupe that was not planned."""

import functools
from itertools import accumulate
from random import Random

from contests.bands import BANDS
from contests.qso import MINUTE
from wsem.practice.simulation.airwaves import Channel
from wsem.practice.simulation.logs import Contact, Side
from wsem.practice.simulation.stations import Population, SimulatedStation
from wsem.practice.simulation.timekeeping import Timekeeping

# The other QSOs of a pair keep this far from a planted fault, so that none can be taken for it.
CLEARANCE = 20 * MINUTE


class Schedule:
    def __init__(self, population: Population, stations: list[SimulatedStation], rng: Random) -> None:
        self.contest = population.contest
        self.population = population
        self.stations = stations
        self.rng = rng
        self.timekeeping = Timekeeping(self.contest, stations)
        self.minds_dupes = (
            self.contest.rules.judging.check_repeats and not self.contest.rules.repeats.unlimited
        )
        self._activity = list(accumulate(station.activity for station in stations))
        self._minutes = [time for start, end in self.contest.tours for time in range(start, end, MINUTE)]
        self._worked: set[tuple[object, ...]] = set()
        self._faults: dict[tuple[str, str], int] = {}
        self._shared = functools.cache(_shared)

    def any_time(self) -> int:
        return self.rng.choice(self._minutes)

    def any_station(self) -> SimulatedStation:
        return self.rng.choices(self.stations, cum_weights=self._activity)[0]

    def any_channel(self, one: SimulatedStation, other: SimulatedStation) -> Channel | None:
        shared = self._shared(one.channels, other.channels)
        channel = self.rng.choice(shared) if shared else None
        return (
            channel if channel and self.population.partners.may_work(one.call, other.call, channel) else None
        )

    def is_new(self, call: str, other: str, time: int, channel: Channel) -> bool:
        """Whether the rules let these two work each other here and now."""
        worked = self._slot(call, other, time, channel) in self._worked
        return not worked and self.population.partners.may_work(call, other, channel)

    def book(self, call: str, other: str, time: int, channel: Channel) -> None:
        for each in call, other:
            self.timekeeping.note(each, time, channel)
        if not self.contest.rules.repeats.unlimited:
            self._worked.add(self._slot(call, other, time, channel))

    def has_fault(self, one: SimulatedStation, other: SimulatedStation) -> bool:
        return _pair(one.call, other.call) in self._faults

    def note_fault(self, one: SimulatedStation, other: SimulatedStation, time: int) -> None:
        self._faults[_pair(one.call, other.call)] = time

    def draft(
        self, one: SimulatedStation, other: SimulatedStation, time: int, channel: Channel, hz: int = 0
    ) -> Contact:
        """A faultless QSO, not yet booked."""
        band, mode = channel
        hz = hz or self.rng.choice(self.population.airwaves.frequencies[channel])
        return Contact(
            time, Side(one, other.call, time, band, hz, mode), Side(other, one.call, time, band, hz, mode)
        )

    def ordinary(self, one: SimulatedStation, other: SimulatedStation, time: int) -> Contact | None:
        """Book a faultless QSO, or None if this draw of band and mode does not allow one."""
        channel = self.any_channel(one, other)
        if one is other or channel is None or not self.is_new(one.call, other.call, time, channel):
            return None
        if not all(self.timekeeping.allows(each.call, time, channel) for each in (one, other)):
            return None
        fault = self._faults.get(_pair(one.call, other.call))
        if fault is not None and abs(fault - time) < CLEARANCE:
            return None
        self.book(one.call, other.call, time, channel)
        return self.draft(one, other, time, channel)

    def _slot(self, call: str, other: str, time: int, channel: Channel) -> tuple[object, ...]:
        scopes = self.contest.rules.repeats.once_per
        return (
            *_pair(call, other),
            "tour" in scopes and self.contest.tour(time),
            "band" in scopes and channel.band,
            "mode" in scopes and channel.mode,
        )


def _pair(call: str, other: str) -> tuple[str, str]:
    return (call, other) if call < other else (other, call)


def _shared(one: tuple[Channel, ...], other: tuple[Channel, ...]) -> list[Channel]:
    """Each as many times as it is popular: the microwave bands are quiet."""
    return [c for c in one if c in other for _time in range(1 if BANDS[c.band].low_khz > 1_000_000 else 4)]
