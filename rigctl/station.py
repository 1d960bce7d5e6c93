"""The radios and keyers of one operator, behind the one interlock. No method blocks, except `close`.

Two threads run here. The watcher applies the interlock. The messenger calls `on_event`, so that a
listener that hangs cannot leave the transmitter unguarded.
"""

import atexit
import functools
import queue
import sys
import threading
from collections.abc import Callable
from pathlib import Path

from rigctl.devices import Message, Reading
from rigctl.interlock import Event, Interlock, Position
from wsem_base.errors import reason
from wsem_base.i18n import _

__all__ = ["Event", "Position", "Station"]

WATCH_SECONDS = 0.05  # while on the air; otherwise the watcher sleeps until something changes


class Station:
    def __init__(
        self,
        positions: list[Position],
        *,
        objection: Callable[[Reading], str | None],
        lock_path: Path,
        one_cq_frequency: Callable[[int], str | None] | None = None,
        on_event: Callable[[Event], None],
    ) -> None:
        self.positions = positions
        self.active = 0
        self._on_event = on_event
        self._events: queue.SimpleQueue[Event | None] = queue.SimpleQueue()
        self._interlock = Interlock(positions, objection, lock_path, one_cq_frequency, self._events.put)
        self._lock = threading.RLock()
        self._closing = threading.RLock()
        self._wake = threading.Event()
        self._closed = False
        self._readings = [Reading() for _position in positions]
        self._was_sending = False

    @property
    def reading(self) -> Reading:
        return self.positions[self.active].radio.reading

    @property
    def can_send(self) -> bool:
        return self.positions[self.active].keyer is not None

    @property
    def sending(self) -> bool:
        """True from an accepted `transmit` until the transmitter is released, also after `stop`."""
        return self._interlock.sending

    def start(self) -> None:
        atexit.register(self.close)
        for index, position in enumerate(self.positions):
            position.radio.start(self._wake.set)
            if position.keyer:
                position.keyer.start(self._wake.set, functools.partial(self._keyer_problem, index))
        threading.Thread(target=self._watch, name="interlock", daemon=True).start()
        threading.Thread(target=self._deliver, name="station events", daemon=True).start()

    def close(self) -> None:
        with self._closing:  # a second caller waits until the transmitter is released
            if self._closed:
                return
            self._closed = True
            # A signal may have caught the main thread holding the lock; the keyers stop regardless.
            locked = self._lock.acquire(timeout=0.5)
            if locked:
                self._lock.release()
            keyers = [position.keyer for position in self.positions if position.keyer]
            for keyer in keyers:
                keyer.stop()
            for keyer in keyers:
                keyer.close()
            for position in self.positions:
                position.radio.close()
            self._interlock.release()
            self._wake.set()
            self._events.put(None)
            atexit.unregister(self.close)

    def select(self, index: int) -> None:
        """Change radios. A message under way on the other one goes on."""
        self.active = range(len(self.positions))[index]
        self._events.put(Event("changed"))

    def tune(self, hz: int | None = None, mode: str | None = None) -> None:
        """Tune the active radio. A message under way on it stops first."""
        with self._lock:
            self._interlock.stop(_("Sending stopped to tune the radio"), self.active)
            self.positions[self.active].radio.tune(hz, mode)
        self._wake.set()

    def transmit(self, message: Message, *, cq: bool = False) -> str | None:
        """None if the message is accepted, else the refusal. After a tune it waits for the radio."""
        with self._lock:
            if self._closed:
                return _("The station is shut down")
            try:
                return self._interlock.transmit(self.active, message, cq)
            finally:
                self._wake.set()

    def stop(self) -> None:
        """Stop sending. Neither "idle" nor "stopped" follows."""
        with self._lock:
            self._interlock.stop()
        self._wake.set()

    def _keyer_problem(self, index: int, text: str) -> None:
        self._events.put(Event("problem", text))
        with self._lock:
            self._interlock.stop(text, index)
        self._wake.set()

    def _watch(self) -> None:
        while True:
            self._wake.clear()
            with self._lock:
                if self._closed:
                    return
                try:
                    self._interlock.watch()
                except Exception as error:  # a check that fails must not leave the transmitter unguarded
                    self._interlock.stop(reason(error))
                self._report_changes()
                busy = bool(self._interlock.on_air())
            self._wake.wait(WATCH_SECONDS if busy else None)

    def _report_changes(self) -> None:
        readings = [position.radio.reading for position in self.positions]
        for number, (old, new) in enumerate(zip(self._readings, readings, strict=True), 1):
            for before, text in (old.problem, new.problem), (old.refusal, new.refusal):
                if text and text != before:
                    named = _("Radio {number}: {problem}", number=number, problem=text)
                    self._events.put(Event("problem", named if len(readings) > 1 else text))
        if (readings, self.sending) != (self._readings, self._was_sending):
            self._readings, self._was_sending = readings, self.sending
            self._events.put(Event("changed"))

    def _deliver(self) -> None:
        while (event := self._events.get()) and not self._closed:
            try:
                self._on_event(event)
            except Exception:  # later alarms must still arrive
                sys.excepthook(*sys.exc_info())
