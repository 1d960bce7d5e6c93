"""Run or Search-and-Pounce, for one radio. Run, auto-CQ and the stack have one place, and end together."""

from typing import NamedTuple

from logger.radio.tuning import Tuning

_SAME_FREQUENCY_HZ = 300


class Place(NamedTuple):
    hz: int  # where we listen, which in split is not where we transmit
    mode: str

    def is_at(self, other: "Place") -> bool:
        return self.mode == other.mode and abs(self.hz - other.hz) <= _SAME_FREQUENCY_HZ


class RunState:
    def __init__(self) -> None:
        self.running = True
        self.place: Place | None = None  # of the run, or of the stack; None until the radio has answered
        self.cq_place: Place | None = None  # where we last called CQ
        self.cq_tuning: Tuning | None = None
        self.auto_cq = False
        self.next_cq: float | None = None  # by time.perf_counter; None while anything is on the air
        self.stack: list[str] = []  # callers who wait their turn
        self._last: Place | None = None

    def begin(self, place: Place | None) -> None:
        self.running, self.place = True, place

    def end(self) -> list[str]:
        """Returns the callers that were waiting."""
        dropped, self.stack, self.running = self.stack, [], False
        self.end_auto_cq()
        return dropped

    def end_auto_cq(self) -> None:
        self.auto_cq, self.next_cq = False, None

    def called_cq(self, tuning: Tuning, place: Place | None) -> None:
        self.cq_tuning, self.cq_place, self.place, self._last = tuning, place, place, place

    def follow(self, now: Place, typed: bool) -> list[str]:
        """As in N1MM, leaving ends the run and coming back to the CQ begins it. Returns as `end` does."""
        before, self._last = self._last, now
        if self.place is None or (typed and not (self.cq_place or self.stack)):
            self.place = now  # before the first CQ, a typed frequency is where the run will be
        dropped = [] if self.place.is_at(now) else self.end()
        if self.cq_place and self.cq_place.is_at(now) and before and not self.cq_place.is_at(before):
            self.begin(self.cq_place)
        return dropped
