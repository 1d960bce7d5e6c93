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

from rigctl.devices import HasKnob, HasRit, Message, Polled, Reading, blindness
from rigctl.interlock import Interlock, Position, StationEvent
from rigctl.others import AirTaken, Others
from wsem_base import system
from wsem_base.errors import reason
from wsem_base.i18n import _

__all__ = ["AirTaken", "Position", "Station", "StationEvent"]

WATCH_SECONDS = 0.05  # while on the air; otherwise the watcher sleeps until something changes


class Station:
    def __init__(
        self,
        positions: list[Position],
        *,
        objection: Callable[[Reading], str | None],
        lock_path: Path,
        one_cq_frequency: Callable[[int], str | None] | None = None,
        on_event: Callable[[StationEvent], None],
    ) -> None:
        self.positions = positions
        self.active = 0
        self._on_event = on_event
        self._events: queue.SimpleQueue[StationEvent | None] = queue.SimpleQueue()
        self._interlock = Interlock(positions, objection, lock_path, one_cq_frequency, self._events.put)
        self._lock = threading.RLock()
        self._closing = threading.RLock()
        self._wake = threading.Event()
        self._closed = False
        self._readings = [Reading() for _position in positions]
        self._was_sending = False

    @property
    def reading(self) -> Reading:
        return self.reading_of(self.active)

    def reading_of(self, index: int) -> Reading:
        return self._interlock.reading_of(index)

    @property
    def can_send(self) -> bool:
        position = self.positions[self.active]
        on_phone = self.reading.mode not in ("", "CW", "CWR")
        return position.keyer is not None and (position.keys_morse or on_phone)

    @property
    def can_speak(self) -> bool:
        """Whether files or voice memories can be played now. Memories go through the radio's link."""
        keyer, card = self.positions[self.active].keyer, self.positions[self.active].card
        if card and not card.trouble:
            return not (card.needs_link and self.reading.vouched)
        return keyer is not None and keyer.can_speak and not self.reading.vouched

    @property
    def can_vouch(self) -> bool:
        """Whether vouching is on offer: not while it is in force, though `vouch` then ends it."""
        return not self.reading.vouched and self._vouch_refusal() is None

    @property
    def sending(self) -> bool:
        """True from an accepted `transmit` until the transmitter is released, also after `stop`."""
        return self._interlock.sending

    def sending_on(self, radio: int) -> bool:
        if not self.sending:
            return False
        with self._lock:
            return radio in self._interlock.on_air()

    @property
    def waits_for(self) -> str:
        """Why the message that waits for the air does so."""
        return self._interlock.waits_for

    def air_taken(self, radio: int) -> AirTaken | None:
        """Why a message on that radio would have to wait just now."""
        with self._lock:
            return None if self._closed else self._interlock.air_taken(radio)

    def keyed_by_hand(self, radio: int) -> bool:
        return self._interlock.keyed_by_hand(radio)

    def must_finish_on(self, radio: int) -> bool:
        """Whether an exchange is going out on that radio, or waits to."""
        if not self.sending:
            return False
        with self._lock:
            return self._interlock.must_finish_on(radio)

    def catch_up(self) -> None:
        """Bring the messages' progress up to this moment, without waiting for the watcher's turn."""
        if self.sending:
            with self._lock:
                if not self._closed:
                    self._interlock.watch()
            self._wake.set()

    def start(self) -> None:
        atexit.register(self.close)
        system.sharpen_timers()
        for index, position in enumerate(self.positions):
            if isinstance(position.radio, Polled):
                position.radio.sending = functools.partial(self.sending_on, index)
            position.radio.start(self._wake.set)
            if isinstance(position.keyer, HasKnob):
                position.keyer.follow_knob(lambda wpm: self._events.put(StationEvent("speed", wpm=wpm)))
            if position.keyer:
                position.keyer.start(self._wake.set, functools.partial(self._keyer_problem, index))
            if position.card:
                position.card.start(functools.partial(self._tell_of, index))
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
                if position.card:
                    position.card.close()
                position.radio.close()
            self._interlock.release()
            self._wake.set()
            self._events.put(None)
            atexit.unregister(self.close)

    def share_air(self, others: Others) -> None:
        self._interlock.others = others
        self.look_again()

    def look_again(self) -> None:
        """From any thread, when the other computers' answer may have changed."""
        self._wake.set()

    def select(self, index: int) -> None:
        """Change radios. A message under way on the other one goes on."""
        self.active = range(len(self.positions))[index]
        self._events.put(StationEvent("changed"))

    def tune(self, hz: int | None = None, mode: str | None = None) -> None:
        """Tune the active radio. A message under way on it stops first."""
        with self._lock:
            self._interlock.stop(_("The radio is being tuned"), self.active)
            radio = self.positions[self.active].radio
            if self.reading.vouched:
                radio.assume(hz, mode)
            else:
                radio.tune(hz, mode)
        self._wake.set()

    def vouch(self) -> str | None:
        """Take the operator's word for a silent radio's frequency, or cease to. None, or the refusal."""
        with self._lock:
            if self.reading.vouched:
                self._interlock.vouched.remove(self.active)
            elif refusal := self._vouch_refusal():
                return refusal
            else:
                self._interlock.vouched.add(self.active)
        self._wake.set()
        return None

    def clear_rit(self) -> None:
        if isinstance(radio := self.positions[self.active].radio, HasRit):
            radio.clear_rit()

    def transmit(
        self, message: Message, *, cq: bool = False, radio: int | None = None, take_over: bool = False
    ) -> str | None:
        """None if the message is accepted, else the refusal. After a tune it waits for the radio.

        With `take_over`, our message on another radio is stopped, and this one waits until that is silent.
        One that must finish is not stopped. It also waits a few seconds for any other transmitter.
        """
        with self._lock:
            if self._closed:
                return _("The station is shut down")
            index = self.active if radio is None else radio
            if isinstance(polled := self.positions[index].radio, Polled) and not self.sending_on(index):
                polled.confirm()
            try:
                return self._interlock.transmit(index, message, cq, take_over)
            finally:
                self._wake.set()

    def stop(self, radio: int | None = None) -> None:
        """Stop sending, on that radio or on all. Neither "idle" nor "stopped" follows."""
        with self._lock:
            self._interlock.stop(index=radio)
        self._wake.set()

    def _vouch_refusal(self) -> str | None:
        keyer = self.positions[self.active].keyer
        if self.reading.fresh:
            return _("The frequency is known, so there is no need to vouch for it")
        if keyer is None:
            return _("This radio has no keyer")
        if keyer.needs_link:
            return _("This keyer works through the radio's link, which has failed")
        return None

    def _keyer_problem(self, index: int, text: str) -> None:
        self._events.put(StationEvent("problem", text))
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
                busy = self.sending or bool(self._interlock.on_air())
            self._wake.wait(WATCH_SECONDS if busy else None)

    def _report_changes(self) -> None:
        readings = [self.reading_of(index) for index in range(len(self.positions))]
        for index, (old, new) in enumerate(zip(self._readings, readings, strict=True)):
            if new.fresh and index in self._interlock.vouched:
                self._interlock.vouched.remove(index)
                self._tell_of(index, _("The radio answers again, so its own frequency counts"))
            if old.problem and new.fresh:
                self._events.put(StationEvent("recovered", self._named(index, old.problem)))
            troubles = [(old.problem, new.problem), (old.refusal, new.refusal)]
            troubles.append((blindness(old), blindness(new)))
            if (
                (keyer := self.positions[index].keyer)
                and keyer.needs_link
                and self.positions[index].keys_morse
            ):
                troubles.append((old.morse_refusal, new.morse_refusal))
            for before, text in troubles:
                if text and text != before:
                    self._tell_of(index, text)
        if (readings, self.sending) != (self._readings, self._was_sending):
            self._readings, self._was_sending = readings, self.sending
            self._events.put(StationEvent("changed"))

    def _named(self, index: int, text: str) -> str:
        named = _("Radio {number}: {problem}", number=index + 1, problem=text)
        return named if len(self.positions) > 1 else text

    def _tell_of(self, index: int, text: str) -> None:
        self._events.put(StationEvent("problem", self._named(index, text)))

    def _deliver(self) -> None:
        while (event := self._events.get()) and not self._closed:
            try:
                self._on_event(event)
            except Exception:  # later alarms must still arrive
                sys.excepthook(*sys.exc_info())
