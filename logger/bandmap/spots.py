"""Who is where on the bands."""

from collections import defaultdict
from collections.abc import Callable
from operator import attrgetter
from typing import NamedTuple, Protocol

from contests.bands import band_of

MAX_SPOTS_A_BAND = 400
_SWEEP_SECONDS = 15


class Spot(NamedTuple):
    call: str
    hz: int
    mode: str = ""  # "" where the spot does not say
    locator: str = ""
    by_hand: bool = False
    time: float = 0  # the band map sets it
    age: float = 0  # seconds, of one from a list of past spots
    spotter: str = ""


class SpotSource(Protocol):
    def start(self, on_spot: Callable[[Spot], None], on_status: Callable[[str], None]) -> None:
        """The callbacks may come from any thread."""

    def close(self) -> None: ...


class BandMap:
    """One spot for each call on each band, in the order of arrival."""

    def __init__(self, minutes: int) -> None:
        self._lifetime = minutes * 60
        self._bands: defaultdict[str, dict[str, Spot]] = defaultdict(dict)
        self.revision = 0
        self._swept = 0.0

    def add(self, spot: Spot, now: float) -> None:
        spots = self._bands[band_of(spot.hz)]
        heard = now - spot.age
        if spot.age and (spot.age > self._lifetime or (spot.call in spots and spots[spot.call].time > heard)):
            return
        earlier = spots.pop(spot.call, spot)
        spots[spot.call] = spot._replace(time=heard, locator=spot.locator or earlier.locator)
        if len(spots) > MAX_SPOTS_A_BAND:  # a flood never pushes out what the operator heard
            del spots[next((call for call, old in spots.items() if not old.by_hand), next(iter(spots)))]
        self.revision += 1

    def expire(self, now: float) -> None:
        if abs(now - self._swept) < _SWEEP_SECONDS:
            return
        self._swept = now
        for spots in self._bands.values():
            for call in [call for call, spot in spots.items() if abs(now - spot.time) > self._lifetime]:
                del spots[call]
                self.revision += 1

    def on(self, band: str) -> list[Spot]:
        """By frequency."""
        return sorted(self._bands[band].values(), key=attrgetter("hz", "call"))

    def near(self, hz: int, reach: int) -> list[Spot]:
        low, high = hz - reach, hz + reach
        return [spot for spot in self._bands[band_of(hz)].values() if low <= spot.hz <= high]

    def find(self, call: str, band: str) -> Spot | None:
        return self._bands[band].get(call)

    def is_full(self, band: str) -> bool:
        return len(self._bands[band]) >= MAX_SPOTS_A_BAND

    def calls(self) -> list[str]:
        return [call for spots in self._bands.values() for call in spots]
