"""The band map at work: spots in from their sources, and the radio out to the next useful one."""

import time
from collections import deque

from contests.bandplan import PHONE_FROM_KHZ
from contests.bands import band_of
from contests.qso import MINUTE
from logger.aids.call_info import CallInfo, Prospect
from logger.bandmap.spot_filter import SpotFilter
from logger.bandmap.spots import BandMap, Spot, SpotSource
from logger.common.background import Background
from logger.common.notices import Notices
from logger.log.logbook import Logbook
from logger.log.records import Id
from logger.radio.dial import Dial
from logger.radio.tuning import Tuning
from logger.settings import Settings

_BACKLOG = 2000  # spots that wait for the next tick; under a flood the oldest are dropped
_SAME_HZ = 50
_REACH_HZ = {"SSB": 700, "FM": 3000}


def reach_hz(mode: str) -> int:
    """How far off a station's frequency the dial is still on that station."""
    return _REACH_HZ.get(mode, 300)


class Spotting:
    def __init__(
        self,
        book: Logbook,
        dial: Dial,
        call_info: CallInfo,
        settings: Settings,
        notices: Notices,
        background: Background,
    ) -> None:
        self._notices, self._background = notices, background
        self.map = BandMap(settings.spot_minutes)
        self.filter = SpotFilter(settings.spot_modes, settings.spot_continents)
        self._nearest: tuple[object, Spot | None] = (None, None)
        self._prospects: tuple[object, dict[Spot, Prospect]] = (None, {})
        self.source: SpotSource | None = None
        self._book = book
        self._dial = dial
        self._call_info = call_info
        self._arrived: deque[Spot] = deque(maxlen=_BACKLOG)
        self._second, self._overdue = 0, 0.0
        self._stored: set[Id] = set()  # the log's spots that have been put on the map

    def connect(self, source: SpotSource | None) -> None:
        if self.source:
            self.source.close()
        self.source = source
        if source:
            source.start(
                self._arrived.append, lambda text: self._background.post(lambda: self._notices.say(text))
            )

    def store(self, call: str, hz: int, mode: str, locator: str, now: float) -> None:
        """In the log, so that it reaches the other computers and outlasts a restart."""
        self._book.store_spot(int(now), call, hz, mode, locator)
        self._take_stored(now)

    def _take_stored(self, now: float) -> None:
        if len(self._stored) == len(self._book.spots):
            return
        for each in self._book.spots:
            if each.id not in self._stored:
                self._stored.add(each.id)
                age = max(int(now) - each.time, 0)
                self.map.add(Spot(each.call, each.hz, each.mode, each.locator, by_hand=True, age=age), now)

    def tick(self, now: float) -> None:
        """Once a second, together with the clock on the screen, so that a flood adds no redraws."""
        self._take_stored(now)
        if int(now) == self._second and time.monotonic() < self._overdue:
            return
        self._second, self._overdue = int(now), time.monotonic() + 1.5
        for _ in range(len(self._arrived)):
            spot = self._arrived.popleft()
            band = band_of(spot.hz)
            if band not in self._book.contest.rules.bands or spot.call == self._book.entrant.call:
                continue
            # One that is filtered out is kept for when the filter changes, but displaces none that is wanted.
            earlier = self.map.find(spot.call, band)
            if self.is_wanted(spot) or not (self.is_wanted(earlier) if earlier else self.map.is_full(band)):
                self.map.add(spot, now)
        self.map.expire(now)

    def is_wanted(self, spot: Spot) -> bool:
        modes, continents = self.filter
        if spot.by_hand:
            return True
        if modes and self.tuning_of(spot).mode not in modes:
            return False
        country = self._book.contest.countries.of(spot.spotter) if continents and spot.spotter else None
        return country is None or country.continent in continents

    def on(self, band: str) -> list[Spot]:
        """Those that pass the filter, by frequency."""
        spots = self.map.on(band)
        return list(filter(self.is_wanted, spots)) if any(self.filter) else spots

    def at(self, hz: int) -> Spot | None:
        """The nearest within reach. It is asked for at every redraw, and so is kept."""
        mode = self._dial.tuning.mode
        state = (hz, mode, self.map.revision, self.filter)
        if self._nearest[0] != state:
            near = filter(self.is_wanted, self.map.near(hz, reach_hz(mode)))
            self._nearest = (
                state,
                min(near, key=lambda s: (abs(s.hz - hz), -s.time, s.hz, s.call), default=None),
            )
        return self._nearest[1]

    def add_found(self, spot: Spot, now: float) -> None:
        """A call that only came from the map does not make its spot any younger."""
        known = self.map.find(spot.call, band_of(spot.hz))
        is_news = not (known and self.is_wanted(known) and abs(known.hz - spot.hz) <= reach_hz(spot.mode))
        if is_news and spot.call != self._book.entrant.call:
            self.map.add(spot, now)

    def tuning_of(self, spot: Spot) -> Tuning:
        """A spot that names no mode takes that of the segment in which it lies."""
        band, contest = band_of(spot.hz), self._book.contest
        if spot.mode:
            return Tuning(band, spot.hz, spot.mode)
        fitting = (
            mode
            for mode in contest.rules.modes
            if any(low <= spot.hz / 1000 <= high for low, high in contest.band_plan.recommended(band, mode))
        )
        # Telegraphy reaches some way above the edge where phone may begin.
        usual = (
            ("CW" if spot.hz < (PHONE_FROM_KHZ[band] + 20) * 1000 else "SSB")
            if band in PHONE_FROM_KHZ
            else ""
        )
        return Tuning(band, spot.hz, next(fitting, usual or self._dial.tuning.mode))

    def prospect(self, spot: Spot, now: int) -> Prospect:
        """The map is drawn every second and shows mostly the same spots, so these are kept for the minute."""
        call_info = self._call_info
        state = (
            now // MINUTE,
            self._book.revision,
            self._dial.tuning.mode,
            len(call_info.history),
            len(call_info.words),
        )
        if self._prospects[0] != state:
            self._prospects = state, {}
        known = self._prospects[1]
        if spot not in known:
            known[spot] = self._assess(spot, now)
        return known[spot]

    def _assess(self, spot: Spot, now: int) -> Prospect:
        exchange = self._book.contest.exchange
        received: tuple[str, ...] = ()
        if spot.locator and not self._call_info.known_locator(spot.call):
            received = exchange.understand(spot.locator).values
        return self._call_info.prospect(spot.call, now, *self.tuning_of(spot), received)

    def next_useful(self, hz: int, call: str, step: int, now: int) -> Spot | None:
        """The next one up or down this band that would score and may be called; round the end if need be."""
        spots = self.on(self._dial.tuning.band)[::step]
        here = next((at for at, s in enumerate(spots) if s.call == call and abs(s.hz - hz) <= _SAME_HZ), None)
        start = sum((s.hz - hz) * step < -_SAME_HZ for s in spots) if here is None else here + 1
        for spot in spots[start:] + spots[:start]:
            if not self._dial.plan.refusal(self.tuning_of(spot)) and self.prospect(spot, now).scores:
                return spot
        return None
