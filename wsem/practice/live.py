"""The practice band in real time, as the logger's radio, keyer and source of spots."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise

from contests.bands import hamlib_mode, mode_named
from contests.contest import Contest
from contests.qso import MINUTE
from logger.bandmap.spots import Spot
from logger.common.clock import Clock
from rigctl.devices import Message, Reading
from rigctl.manual import retuned
from wsem.practice.on_air.band import PracticeBand
from wsem.practice.on_air.ether import Signal, Vfo

_TICK = 0.04  # seconds
_SPOT_EVERY = 15


class PracticeClock(Clock):
    """Starts with the contest, and cuts each break between tours to a minute."""

    def __init__(self, contest: Contest) -> None:
        super().__init__(contest.tours[0][0])
        self._breaks = [(end, start) for (_start, end), (start, _end) in pairwise(contest.tours)]

    def now(self) -> float:
        now = super().now()
        for end, start in self._breaks:
            if now >= end + MINUTE / 2:
                now += max(start - end - MINUTE, 0)
        return now


class LiveBand:
    def __init__(self, band: PracticeBand, clock: Clock) -> None:
        self._band = band
        self._clock = clock
        self._lock = threading.Lock()
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._run, name="practice band", daemon=True)
        self.watchers: list[Callable[[], None]] = []  # called at every tick, on the band's thread

    @contextmanager
    def now(self) -> Iterator[PracticeBand]:
        """The band, brought up to the clock, for this thread alone."""
        with self._lock:
            self._band.advance(self._clock.now())
            yield self._band

    def on_air(self) -> tuple[float, Vfo, Sequence[Signal]]:
        """For the sound card, which must not wait for the lock."""
        return self._clock.now(), self._band.ether.dial, self._band.ether.signals

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        self._closed.set()
        self._thread.join()

    def _run(self) -> None:
        while not self._closed.wait(_TICK):
            for watcher in tuple(self.watchers):
                watcher()


class PracticeRadio:
    def __init__(self, live: LiveBand) -> None:
        self._live = live
        self._on_change: Callable[[], None] = lambda: None
        with live.now() as band:
            hz, mode = band.ether.dial
        self.reading = Reading(hz, hamlib_mode(mode, hz), hz, fresh=True)

    def start(self, on_change: Callable[[], None]) -> None:
        self._on_change = on_change

    def tune(self, hz: int | None = None, mode: str | None = None) -> None:
        with self._live.now() as band:
            self.reading = retuned(self.reading, hz, mode)
            band.tune(Vfo(self.reading.hz, mode_named(self.reading.mode)))
        self._on_change()

    def assume(self, hz: int | None, mode: str | None) -> None:
        self.tune(hz, mode)

    def close(self) -> None:
        """There is nothing to release."""


class PracticeKeyer:
    needs_link = False
    can_speak = True

    def __init__(self, live: LiveBand) -> None:
        self._live = live
        self._was_busy = False

    @property
    def busy(self) -> bool:
        with self._live.now() as band:
            return band.sending

    def start(self, on_idle: Callable[[], None], on_problem: Callable[[str], None]) -> None:
        def watch() -> None:
            if self._was_busy and not self.busy:
                self._was_busy = False
                on_idle()

        self._live.watchers.append(watch)

    def send(self, message: Message) -> None:
        with self._live.now() as band:
            band.send(message)
        self._was_busy = True

    def stop(self) -> None:
        with self._live.now() as band:
            band.stop()

    def close(self) -> None:
        with self._live.now() as band:
            band.close()


class PracticeSpots:
    """Spots everyone who calls CQ, as a skimmer would."""

    def __init__(self, live: LiveBand) -> None:
        self._live = live
        self._due = 0.0

    def start(self, on_spot: Callable[[Spot], None], on_status: Callable[[str], None]) -> None:
        def watch() -> None:
            with self._live.now() as band:
                if band.ether.now >= self._due and band.scene.is_on:
                    self._due = band.ether.now + _SPOT_EVERY
                    for runner in band.runners:
                        on_spot(Spot(runner.station.call, *runner.dial))

        watch()
        self._live.watchers.append(watch)

    def close(self) -> None:
        self._due = float("inf")
