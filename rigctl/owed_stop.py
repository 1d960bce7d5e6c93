"""The stop that a radio is owed, from when it is asked for until the radio's PTT reads off."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress

from rigctl.protocol import LinkError

REPEAT_SECONDS = 1.0


class OwedStop:
    """The keyer's thread calls `demand` and `waive`; the radio's calls `repeat` and `ptt_is_off`."""

    def __init__(self, receive: Callable[[], object]) -> None:
        self.settled = threading.Event()
        self.settled.set()
        self._receive = receive
        self._abort: Callable[[], bool] = lambda: True
        self._delivered_at: float | None = None
        self._lock = threading.Lock()  # held while a stop is sent, so that it cannot hit the next message

    def demand(self, abort: Callable[[], bool]) -> bool:
        """Abort what the radio plays, then drop PTT. Returns what `abort` does, or raises LinkError."""
        with self._lock:
            self._abort, self._delivered_at = abort, None
            self.settled.clear()
            return self._send()

    def waive(self) -> None:
        """A new message takes the transmitter over, or the keyer has itself seen PTT off."""
        with self._lock:
            self.settled.set()

    def repeat(self) -> float | None:
        """Send the stop again if it is due. Returns when the radio last got it, for `ptt_is_off`."""
        with self._lock, suppress(LinkError):
            if self.settled.is_set():
                return None
            if self._delivered_at is None:
                with suppress(LinkError):
                    self._receive()  # first too, in case it is the abort that breaks the link
                self._send()
            elif time.perf_counter() - self._delivered_at >= REPEAT_SECONDS:
                self._send()
        return self._delivered_at

    def ptt_is_off(self, delivered_at: float | None) -> None:
        """Only a reading that was taken after the stop arrived settles it."""
        with self._lock:
            if delivered_at is not None and delivered_at == self._delivered_at:
                self.settled.set()

    def _send(self) -> bool:
        try:
            return self._abort()
        finally:
            self._receive()
            self._delivered_at = time.perf_counter()
