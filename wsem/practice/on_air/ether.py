"""Simulated time, the signals on the air, and what a receiver makes of them."""

import heapq
from bisect import bisect_right
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate, count
from typing import NamedTuple

from contests.bands import PHONE
from rigctl import morse

LOST = "·"

_SPOKEN_CHARACTER = 0.22  # seconds
_KEPT = 5  # seconds after its end, for the sound, which runs a little behind
_PASSBAND_HZ = {"SSB": 1200, "FM": 6000}  # to either side of the dial


class Vfo(NamedTuple):
    hz: int
    mode: str

    @property
    def passband(self) -> int:
        return _PASSBAND_HZ.get(self.mode, 350)

    def hears(self, other: "Vfo") -> bool:
        return self.mode == other.mode and abs(self.hz - other.hz) <= self.passband


@dataclass(eq=False)
class Signal:
    dial: Vfo
    text: str
    wpm: int
    strength: float = 1.0
    own: bool = False
    faded: frozenset[int] = frozenset()  # the positions of the characters that cannot be copied
    start: float = 0.0
    end: float = 0.0  # moves up if the signal is cut short
    times: tuple[float, ...] = ()  # when each character is complete

    def sent_by(self, time: float) -> int:
        """How many characters are out."""
        return bisect_right(self.times, min(time, self.end))


@dataclass
class Copy:
    """The part of a signal that the operator was tuned to."""

    signal: Signal
    since: float
    until: float = float("inf")

    def text(self, now: float) -> str:
        signal = self.signal
        heard = range(signal.sent_by(self.since), signal.sent_by(min(now, self.until)))
        return "".join(LOST if at in signal.faded else signal.text[at] for at in heard).strip()


class Timer:
    """One thing to do later; setting it anew, or cancelling it, drops the last."""

    def __init__(self, ether: "Ether") -> None:
        self._ether = ether
        self._turn = 0

    def set(self, seconds: float, action: Callable[[], None], after: Signal | None = None) -> None:
        self.cancel()
        turn = self._turn
        self._ether.later(seconds, lambda: action() if turn == self._turn else None, after)

    def cancel(self) -> None:
        self._turn += 1


class Ether:
    def __init__(self, now: float, dial: Vfo, pace: float) -> None:
        """`pace` shortens every signal and pause so many times; the clock keeps its own."""
        self.now = now
        self.dial = dial
        self.pace = pace
        self.signals: list[Signal] = []
        self.heard: deque[Copy | str] = deque(maxlen=100)  # a str is a remark to the operator
        self._agenda: list[tuple[float, int, Callable[[], None]]] = []
        self._order = count()

    def later(self, seconds: float, action: Callable[[], None], after: Signal | None = None) -> None:
        due = max(after.end if after else 0, self.now) + seconds / self.pace
        heapq.heappush(self._agenda, (due, next(self._order), action))

    def advance(self, to: float) -> None:
        while self._agenda and self._agenda[0][0] <= to:
            self.now, _order, action = heapq.heappop(self._agenda)
            action()
        self.now = max(self.now, to)

    def transmit(self, signal: Signal) -> Signal:
        spoken = signal.dial.mode in PHONE
        lengths = (_SPOKEN_CHARACTER if spoken else morse.seconds(c, signal.wpm) for c in signal.text)
        signal.times = tuple(self.now + seconds / self.pace for seconds in accumulate(lengths))
        signal.start, signal.end = self.now, max(signal.times, default=self.now)
        kept_since = self.now - _KEPT / self.pace
        self.signals = [other for other in self.signals if other.end > kept_since] + [signal]
        if self.dial.hears(signal.dial):
            self.heard.append(Copy(signal, self.now))
        return signal

    def extend(self, signal: Signal, character: str, seconds: float) -> None:
        signal.end = self.now + seconds / self.pace
        signal.times += (signal.end,)
        signal.text += character

    def cut(self, signal: Signal | None) -> None:
        if signal:
            signal.end = min(signal.end, self.now)

    def tune(self, dial: Vfo) -> None:
        before, self.dial = self.dial, dial
        for copy in self.heard:
            if isinstance(copy, Copy) and not dial.hears(copy.signal.dial):
                copy.until = min(copy.until, self.now)
        for signal in self.signals:
            if signal.end > self.now and dial.hears(signal.dial) and not before.hears(signal.dial):
                self.heard.append(Copy(signal, self.now))
