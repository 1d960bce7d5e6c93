"""Whether one radio runs or searches, where it calls CQ, and whether auto-CQ is on."""

from logger.radio.tuning import Tuning
from logger.transmit.composing import Order

_SAME_FREQUENCY_HZ = 300


class RunState:
    def __init__(self) -> None:
        self.running = True  # or else searching and pouncing
        self.cq_tuning: Tuning | None = None
        self.auto_cq = False
        self.next_cq: float | None = None  # by time.perf_counter; None while anything is on the air
        self.last_order: Order | None = None
        self.played_files = False  # for that order
        self.cq_hz = 0  # where we listened, which in split is not where we called
        self._last_hz = 0

    def called_cq(self, tuning: Tuning, listening_hz: int) -> None:
        self.cq_tuning = tuning
        self.cq_hz = self._last_hz = listening_hz

    def end_auto_cq(self) -> None:
        self.auto_cq, self.next_cq = False, None

    def follow(self, hz: int) -> None:
        """Leaving the CQ frequency means searching, and coming back to it running, as in N1MM."""
        if self.cq_hz and hz != self._last_hz:
            self._last_hz = hz
            self.running = abs(hz - self.cq_hz) <= _SAME_FREQUENCY_HZ
