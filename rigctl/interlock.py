"""The rules of one signal at a time, with no threads: the Station calls in here under its lock."""

import contextlib
import math
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from rigctl import morse
from rigctl.cq_ban import SAME_HZ, CqBan
from rigctl.devices import ANOTHER_BAND_HZ, Card, Keyer, Message, Radio, Reading, bands_differ
from rigctl.others import AirTaken, AirUnknown, Others, Purpose, Signal
from wsem_base.errors import reason
from wsem_base.i18n import _
from wsem_base.system import FileLock

# A transmission is stuck when it has outlasted what its messages need by this much.
GRACE_SECONDS = 10.0
MORSE_ALLOWANCE = 1.5
VOICE_SECONDS = 30.0
KEYER_BUFFER = 32  # characters that a keyer may have taken and not yet sent
PTT_LAG_SECONDS = 1.5  # for so long after our message, a radio's PTT is taken to be its tail
WAIT_SECONDS = 15.0  # for the air: longer than a CQ or an exchange. After that nobody listens for ours


@dataclass(frozen=True)
class Position:
    radio: Radio
    keyer: Keyer | None = None
    card: Card | None = None  # on which the keyer plays sound files
    keys_morse: bool = True  # False where that is all it does


@dataclass(frozen=True)
class StationEvent:
    kind: Literal["changed", "idle", "stopped", "problem", "recovered", "two-signals", "speed"]
    text: str = ""  # of "stopped", the bare reason; of "recovered", that of the "problem" which is over
    wpm: int = 0  # of "speed": a keyer's knob was turned


@dataclass
class _Transmission:
    """Ours, from its acceptance until the keyer has let go."""

    index: int
    keyer: Keyer
    hz: int = 0  # where the messages are meant to go out
    mode: str = ""  # and in which mode
    waiting: list[tuple[Message, bool]] = field(default_factory=list)  # for the air, or for a tune
    deadline: float = 0.0
    cut: bool = False
    messages: list[Message] = field(default_factory=list)  # in order, waiting or not
    cqs: list[Message] = field(default_factory=list)  # those of them that are CQs
    wait_until: float = 0.0  # for the air; 0 if it is not to wait, or has had the air
    looked_at: float = 0.0  # when its wait was last added to the deadline

    @property
    def signal(self) -> Signal:
        going = [message for message in self.messages if message.progress.going]
        only_cq = all(any(message is cq for cq in self.cqs) for message in going)
        purpose: Purpose = "exchange" if self.must_finish else "cq" if only_cq else "other"
        return Signal(self.index, self.hz, purpose)

    @property
    def outdated(self) -> str:
        return next(filter(None, (message.outdated() for message, _cq in self.waiting)), "")

    @property
    def must_finish(self) -> bool:
        return any(message.must_finish and message.progress.going for message in self.messages)

    def add(self, message: Message, cq: bool, reading: Reading, may_wait: bool) -> None:
        now = time.perf_counter()
        self.messages.append(message)
        self.waiting.append((message, cq))
        self.cqs += [message] if cq else []
        self.hz, self.mode, self.cut = reading.tx_hz, _mode_on_air(reading), False
        needed = VOICE_SECONDS if message.voice else morse.seconds(morse.sendable(message.text), message.wpm)
        self.deadline = max(self.deadline, now + GRACE_SECONDS) + needed * MORSE_ALLOWANCE
        if may_wait:
            self.wait_until = now + WAIT_SECONDS
        self.looked_at = now

    def follow(self) -> None:
        """A message has finished once the next has begun, or the keyer has let go."""
        self.waiting = [each for each in self.waiting if each[0].progress.going]
        idle = not self.waiting and not self.keyer.busy
        latest = max((at for at, message in enumerate(self.messages) if message.progress.began), default=0)
        for message in self.messages if idle else self.messages[:latest]:
            message.progress.finish()

    def drop(self) -> None:
        self.follow()
        self.waiting.clear()
        for message in self.messages:
            message.cut()
        self.messages.clear()
        self.cqs.clear()


def _transmitting(index: int) -> AirTaken:
    return AirTaken(_("Radio {number} is transmitting", number=index + 1))


def _is_worth_waiting(refusal: str | None) -> bool:
    return isinstance(refusal, AirTaken) and not isinstance(refusal, AirUnknown)


def _is_held(lock: FileLock) -> bool:
    """By another process."""
    is_free = lock.acquire()
    lock.release()
    return not is_free


def _mode_on_air(reading: Reading) -> str:
    """CW-R sounds like CW to the other station, and USB through the data socket like USB."""
    return reading.mode.removeprefix("PKT").removesuffix("R")


def _moved(ours: _Transmission, reading: Reading) -> str:
    """Why the messages no longer reach whom they were meant for, or "". A CQ may drift within its band."""
    if reading.mode and ours.mode and _mode_on_air(reading) != ours.mode:
        return _("The radio has changed its mode")
    # Some radios in split exchange their two frequencies while they transmit.
    away = min(abs(reading.hz - ours.hz), abs(reading.tx_hz - ours.hz))
    if away > (SAME_HZ if ours.must_finish else ANOTHER_BAND_HZ):
        return _("The radio has left the frequency")
    return ""


class Interlock:
    def __init__(
        self,
        positions: list[Position],
        objection: Callable[[Reading], str | None],
        lock_path: Path,
        one_cq_frequency: Callable[[int], str | None] | None,
        emit: Callable[[StationEvent], None],
    ) -> None:
        self._positions = positions
        self._objection = objection
        self._emit = emit
        self._air = FileLock(lock_path)
        # Held by a process that is on the air without the first lock, so that its holder learns of it.
        self._clash = FileLock(lock_path.with_name(lock_path.name + "-clash"))
        # Held by a process whose exchange waits, so that the first lock's holder cuts its CQ short.
        self._urgent = FileLock(lock_path.with_name(lock_path.name + "-urgent"))
        cq_path = lock_path.with_name(lock_path.name + "-cq")
        self._ban = CqBan(one_cq_frequency, cq_path) if one_cq_frequency else None
        self._ours: _Transmission | None = None
        self._next: _Transmission | None = None  # it waits for the air
        self.waits_for = ""  # why it does
        self._ended: dict[int, float] = {}  # when each position's keyer last let go
        self._alarmed = False
        self.others = Others()
        self.vouched: set[int] = set()  # the positions whose silent radio the operator answers for

    @property
    def sending(self) -> bool:
        return self._next is not None or self._ours is not None

    def reading_of(self, index: int) -> Reading:
        reading = self._positions[index].radio.reading
        return replace(reading, vouched=True) if index in self.vouched and not reading.fresh else reading

    def on_air(self) -> set[int]:
        """The positions that transmit. A stale PTT does not count: that radio may be off for good."""
        readings = [position.radio.reading for position in self._positions]
        found = {index for index, reading in enumerate(readings) if reading.ptt and reading.fresh}
        return found | {self._ours.index} if self._ours else found

    def keyed_by_hand(self, index: int) -> bool:
        """Whether the radio shows a PTT that is neither our message nor its tail."""
        is_tail = time.perf_counter() - self._ended.get(index, -math.inf) < PTT_LAG_SECONDS
        reading = self._positions[index].radio.reading
        return reading.ptt and reading.fresh and not self.sending and not is_tail

    def must_finish_on(self, index: int) -> bool:
        return any(each and each.index == index and each.must_finish for each in (self._ours, self._next))

    def transmit(self, index: int, message: Message, cq: bool, take_over: bool = False) -> str | None:
        self.watch()
        position = self._positions[index]
        if position.keyer is None or not (message.voice or position.keys_morse):
            return _("This radio has no keyer")
        if message.voice and message.memory < 1:
            return _("This message has no voice memory")
        if not message.voice and not morse.sendable(message.text):
            return _("There is nothing to send in Morse")
        reading = self.reading_of(index)
        if not message.voice and position.keyer.needs_link and reading.morse_refusal:
            return reading.morse_refusal
        if message.voice and reading.vouched and not message.files:
            return _("Voice memories cannot be played while the radio does not answer")
        if message.files and reading.vouched and position.card and position.card.needs_link:
            return _("PTT by CAT cannot work while the radio does not answer")
        yielding = self._yielding(index) if take_over else set()
        obstacle = self._refusal(index, reading, yielding)
        waits = take_over and _is_worth_waiting(obstacle)
        if refusal := (None if waits else obstacle) or self._cq_refusal(reading, cq):
            self.watch()  # gives the lock back
            return refusal
        self.waits_for = obstacle or ""
        for other in yielding:
            if not self.must_finish_on(other):
                self.stop(index=other)
        if self._next and self._next.index != index:  # an exchange waits its turn on another radio
            if not (self._ours and self._ours.index == index and not self._ours.cut):
                return _transmitting(self._next.index)
            ours = self._ours
        elif self._next or waits or yielding & self.on_air():
            ours = self._next = self._next or _Transmission(index, position.keyer)
        else:
            ours = self._ours = self._ours or _Transmission(index, position.keyer)
        ours.add(message, cq, reading, may_wait=take_over and (ours is self._next or not ours.keyer.busy))
        if ours is self._ours:
            self._hand_over(ours, reading)
        return None

    def air_taken(self, index: int) -> AirTaken | None:
        """Why a message on that position would have to wait just now."""
        refusal = self._refusal(index, self.reading_of(index))
        self.watch()  # gives the lock back
        return refusal if isinstance(refusal, AirTaken) else None

    def _yielding(self, index: int) -> set[int]:
        """The other positions that only our own messages keep on the air."""
        found = {each.index for each in (self._ours, self._next) if each}
        found |= {
            other for other, when in self._ended.items() if time.perf_counter() - when < PTT_LAG_SECONDS
        }
        return found - {index}

    def stop(self, why: str = "", index: int | None = None) -> None:
        """End our transmission; given `index`, only if it is on that position."""
        if self._next and index in (None, self._next.index):
            self._stop_waiting(self._next, why)
        ours = self._ours
        if ours and index in (None, ours.index):
            ours.drop()  # first, since a keyer that lets go passes for one that has finished
            ours.keyer.stop()
            if why and not ours.cut:
                self._emit(StationEvent("stopped", why))
            ours.cut = True
            ours.deadline = time.perf_counter() + GRACE_SECONDS

    def watch(self) -> None:
        """Act on whatever has changed. To be called on every change, and often while anything is on air."""
        ours = self._ours
        was_idle = ours is not None and not ours.keyer.busy
        if ours:
            ours.follow()
        if ours and was_idle and not ours.waiting:
            self._ours, self._ended[ours.index] = None, time.perf_counter()
            if not ours.cut:
                self._emit(StationEvent("idle"))
        if self._next:
            self._take_over(self._next)
        if self._ours:
            self._guard(self._ours)
        on_air = self.on_air()
        readings = [position.radio.reading for position in self._positions]
        keyed = [Signal(at, each.tx_hz) for at, each in enumerate(readings) if each.ptt and each.fresh]
        purpose = self._ours.signal.purpose if self._ours else None
        elsewhere = self.others.report(purpose, self._next is not None, keyed)
        self._urge(self._next is not None and self._next.must_finish and not self._ours)
        two = self._share_air(bool(on_air)) or len(on_air) > 1 or elsewhere
        if two and not self._alarmed:
            self._emit(StationEvent("two-signals", _("Two signals on the air at once")))
        self._alarmed = two

    def release(self) -> None:
        self._ours = None
        self._urgent.release()
        self._clash.release()
        self._air.release()

    def _take_over(self, waiting: _Transmission) -> None:
        waiting.waiting = [each for each in waiting.waiting if each[0].progress.going]
        if waiting.outdated or not waiting.waiting:
            self._stop_waiting(waiting, waiting.outdated)
            return
        why = self._refusal(waiting.index, self.reading_of(waiting.index))
        now = time.perf_counter()  # a message that waits is not stuck
        waiting.deadline, waiting.looked_at = waiting.deadline + now - waiting.looked_at, now
        if self._ours and not self._ours.cut:  # an exchange is finishing, and that wait does not count
            waiting.wait_until = now + WAIT_SECONDS
        elif not (self._ours or _is_worth_waiting(why)):
            self._ours, self._next = waiting, None  # any other refusal stops it there
        elif now > waiting.wait_until:
            self._stop_waiting(waiting, why or _transmitting(waiting.index))
        elif not self._ours:
            self.others.grant(waiting.signal)  # to stand in line
        self.waits_for = why or ""

    def _stop_waiting(self, waiting: _Transmission, why: str) -> None:
        waiting.drop()
        self._next = None
        if why:
            self._emit(StationEvent("stopped", why))

    def _guard(self, ours: _Transmission) -> None:
        reading = self.reading_of(ours.index)
        for buffer in filter(None, (message.buffer for message in ours.messages)):
            # It may have grown or slowed, and is not stuck while it moves.
            needed = morse.seconds(buffer.taken[-KEYER_BUFFER:], buffer.speed()) * MORSE_ALLOWANCE
            ours.deadline = max(ours.deadline, buffer.taken_at + needed + GRACE_SECONDS)
        if time.perf_counter() > ours.deadline:
            if ours.cut:
                self._emit(StationEvent("problem", _("The transmitter may still be keyed: check it")))
            self.stop(_("The transmission took too long"))
        elif ours.cut:
            return
        elif why := self._refusal(ours.index, reading) or self._giving_way(ours):
            if ours.wait_until and _is_worth_waiting(why) and not self._next:  # another was quicker
                self._ours, self._next, self.waits_for = None, ours, why
            else:
                self.stop(why)
        elif ours.waiting and (reading.refusal or abs(reading.tx_hz - ours.hz) > SAME_HZ):
            found = reading.split and not reading.refusal  # it was asked for just before the message
            changed = _("The transmit frequency has changed: send again")
            self.stop(changed if found else _("The radio did not go to the frequency"))
        elif why := _moved(ours, reading):
            self.stop(why)
        else:
            self._hand_over(ours, reading)

    def _hand_over(self, ours: _Transmission, reading: Reading) -> None:
        while ours.waiting and not reading.tuning and self.others.grant(ours.signal):
            message, cq = ours.waiting.pop(0)
            # Only with the others' answer is it known which serials they have, and where they called CQ.
            if why := message.outdated() or self._cq_refusal(reading, cq):
                self.stop(why, ours.index)
                return
            if cq and self._ban:
                self._ban.note(reading.tx_hz)
                self.others.called_cq(reading.tx_hz)
            ours.wait_until = 0.0
            ours.keyer.send(message)

    def _giving_way(self, ours: _Transmission) -> AirTaken | None:
        with contextlib.suppress(OSError):
            if ours.signal.purpose == "cq" and _is_held(self._urgent):
                return AirTaken(_("Another logger on this log has an exchange to send"))
        return None

    def _urge(self, is_urgent: bool) -> None:
        with contextlib.suppress(OSError):
            if is_urgent:
                self._urgent.acquire()
            else:
                self._urgent.release()

    def _refusal(self, index: int, reading: Reading, yielding: Iterable[int] = ()) -> str | None:
        """Why this position may not transmit now. If it may, we hold the lock."""
        if not (reading.fresh or reading.vouched):
            return _("The radio does not answer, so its frequency cannot be checked")
        if not reading.tx_hz:
            return _("The transmit frequency is not known")
        if why := self._objection(reading):
            return why
        if bands_differ(reading.hz, reading.tx_hz):
            return _("Split would transmit on {khz:.1f} kHz: turn it off", khz=reading.tx_hz / 1000)
        if others := self.on_air() - {index, *yielding}:
            return _transmitting(min(others))
        if why := self.others.refusal(Signal(index, reading.tx_hz)):
            return why
        try:
            if not self._air.acquire() or _is_held(self._clash):
                return AirTaken(_("Another logger on this log is transmitting"))
        except OSError as error:
            return _("Cannot take the transmit lock: {reason}", reason=reason(error))
        return None

    def _cq_refusal(self, reading: Reading, cq: bool) -> str | None:
        return self._ban.refusal(reading.tx_hz, self.others.cqs()) if cq and self._ban else None

    def _share_air(self, on_air: bool) -> bool:
        """Hold the locks that say what we do. True if another process is on the air with us."""
        if not on_air:
            self._clash.release()
            self._air.release()
            return False
        try:
            if self._air.acquire():
                return _is_held(self._clash)
            self._clash.acquire()
        except OSError:  # `transmit` reports an unusable lock file
            return False
        return True
