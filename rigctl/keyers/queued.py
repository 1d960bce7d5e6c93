"""The queue and the thread that make a Keyer of senders whose calls block."""

import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Protocol, runtime_checkable

from rigctl import morse
from rigctl.devices import Message
from rigctl.progress import State
from rigctl.protocol import LinkError
from wsem_base.errors import reason
from wsem_base.i18n import _

TICK_SECONDS = 0.02
KNOB_SECONDS = 0.1


class Sender(Protocol):
    """Only the keyer's thread calls these. Each may raise LinkError or OSError."""

    def open(self) -> None:
        """Make sure of the device, without keying it. Comes before every message."""

    def play(self, message: Message, stop: threading.Event) -> None:
        """Return when the next message may follow, or as soon as `stop` is set."""

    def keyed(self) -> bool:
        """Whether the transmitter is still ours after `play` or `abort`."""

    def abort(self) -> None: ...

    def close(self) -> None: ...


@runtime_checkable
class KnobSender(Protocol):
    on_speed: Callable[[int], None]

    def read_knob(self) -> None:
        """Between messages. It calls `on_speed` if the knob has moved, and raises nothing."""


def lead_seconds(wpm: int) -> float:
    """How early a device gets a character: before the last one's key is up, so that PTT stays on."""
    return 3 * morse.dot_seconds(wpm) + 0.12


class QueuedKeyer:
    def __init__(
        self, morse_sender: Sender, voice_sender: Sender, *, needs_link: bool = False, can_speak: bool = True
    ) -> None:
        self.busy = False
        self.needs_link, self.can_speak = needs_link, can_speak
        self._morse, self._voice = morse_sender, voice_sender
        self._on_air: Sender | None = None
        self._queue: deque[Message] = deque()
        self._changed = threading.Condition()
        self._stop = threading.Event()
        self._closed = False
        self._word_gap_ends = 0.0
        self._knob: KnobSender | None = None
        self._thread: threading.Thread | None = None

    def follow_knob(self, on_speed: Callable[[int], None]) -> None:
        if isinstance(self._morse, KnobSender):
            self._knob = self._morse
            self._knob.on_speed = on_speed

    def start(self, on_idle: Callable[[], None], on_problem: Callable[[str], None]) -> None:
        self._thread = threading.Thread(
            target=self._run, args=(on_idle, on_problem), name="keyer", daemon=True
        )
        self._thread.start()

    def send(self, message: Message) -> None:
        wpm = min(max(message.wpm, morse.SLOWEST), morse.FASTEST)
        with self._changed:
            if not self._closed:
                self._queue.append(replace(message, text=morse.sendable(message.text), wpm=wpm))
                self.busy = True
                self._changed.notify()

    def stop(self) -> None:
        with self._changed:
            self._queue.clear()
            self._stop.set()
            self._changed.notify()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self.stop()
        if self._thread:
            self._thread.join(3)

    def _run(self, on_idle: Callable[[], None], on_problem: Callable[[str], None]) -> None:
        # The radio's link needs no opening, and its refusal of Morse must not hit a voice message.
        step = self._step if self.needs_link else self._open_early
        while True:
            try:
                step()
            except Exception as error:  # whatever went wrong, let go of the transmitter and carry on
                self._give_up()
                known = isinstance(error, LinkError)
                on_problem(str(error) if known else _("The keyer failed: {reason}", reason=reason(error)))
            step = self._step
            with self._changed:
                ended = self.busy and not self._queue and not self._on_air
                self.busy = self.busy and not ended
                finished = self._closed and not self._stop.is_set()
            if ended:
                on_idle()
            if finished:
                break
        with suppress(LinkError, OSError):
            self._morse.close()

    def _open_early(self) -> None:
        """So that a fault is told before the first message. One that already waits finds out for itself."""
        try:
            self._morse.open()
        except Exception:
            if not self.busy:
                raise

    def _step(self) -> None:
        with self._changed:
            idle_seconds = KNOB_SECONDS if self._knob else None
            self._changed.wait_for(
                lambda: self._queue or self._stop.is_set(), TICK_SECONDS if self._on_air else idle_seconds
            )
            stopping = self._stop.is_set()
            self._stop.clear()
            message = self._queue.popleft() if self._queue and not stopping else None
        if message:
            self._play(message)
        elif stopping and self._on_air:
            self._on_air.abort()
        elif self._knob and not (stopping or self._on_air):
            self._knob.read_knob()
        if self._on_air and not self._stop.is_set() and not self._on_air.keyed():
            self._on_air = None

    def _play(self, message: Message) -> None:
        sender = self._voice if message.voice else self._morse
        if message.progress.state is State.CUT or (message.buffer and message.buffer.finish()):  # withdrawn
            return
        sender.open()
        joined = message.buffer and message.buffer.continues_word
        stopped = self._stop.wait(0 if joined else self._word_gap_ends - time.perf_counter())
        if not stopped and message.progress.begin():
            self._on_air = sender
            sender.play(message, self._stop)
            self._word_gap_ends = time.perf_counter() + morse.seconds(" ", message.wpm)

    def _give_up(self) -> None:
        with self._changed:
            self._queue.clear()
        if self._on_air:
            with suppress(Exception):
                self._on_air.abort()
            self._on_air = None
