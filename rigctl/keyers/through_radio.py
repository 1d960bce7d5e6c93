"""Morse and voice memories played by the radio itself, through Hamlib."""

import textwrap
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from rigctl import morse
from rigctl.cw_buffer import HALF_SPACE, CwBuffer, Piece
from rigctl.devices import Message, Radio
from rigctl.keyers.queued import TICK_SECONDS
from rigctl.protocol import LinkError, Rejected
from rigctl.rigctld import RigctldRadio
from wsem_base.i18n import _

LONGEST_PIECE = 20  # from 4.6 Hamlib cuts there, even inside a word; Kenwood's own limit is 24
UNSTOPPABLE_PIECE = 2  # for a radio that finishes whatever it has been given
AHEAD_SECONDS = 0.2  # a piece that continues a word goes this early, so that no gap is heard
PTT_LAG_SECONDS = 1.5
TYPING_SECONDS = 1.0  # for the rest of a word that can only go whole
SEEN_SECONDS = 1.5  # a message of this length cannot pass between two readings of PTT
KNOB_SECONDS = 0.5
KNOB_UNREAD_SECONDS = 60.0  # a radio that will not tell its speed is seldom asked
_GAPS = (" ", HALF_SPACE)


def pieces(text: str, stoppable: bool, whole_words: bool = False) -> list[str]:
    """The text as the radio gets it. A piece that ends a word, except the last, ends in a space."""
    found: list[str] = []
    # Lines of whole words; with a width of 1, a line is one word.
    for line in textwrap.wrap(text, LONGEST_PIECE - 1 if stoppable else 1, break_long_words=False):
        size = LONGEST_PIECE - 1 if stoppable or whole_words else UNSTOPPABLE_PIECE
        found += [line[start : start + size] for start in range(0, len(line), size)]
        found[-1] += " "
    return found[:-1] + [last.rstrip() for last in found[-1:]]


class _PttWitness:
    """From 4.6 Hamlib reports no lost Morse. Where PTT stays on through a message, its absence does."""

    def __init__(self) -> None:
        self._holds_ptt: bool | None = None  # False for good once it has flickered, as with full break-in
        self.begin()

    def begin(self) -> None:
        self._began, self._rises, self._on = time.perf_counter(), 0, False

    def see(self, ptt: bool) -> None:
        self._rises += ptt and not self._on
        self._on = ptt

    def missed(self) -> bool:
        """At the message's end."""
        if time.perf_counter() - self._began < SEEN_SECONDS:
            return False
        if self._rises and self._holds_ptt is not False:
            self._holds_ptt = self._rises == 1
        return bool(self._holds_ptt) and not self._rises


class RadioMorse:
    """Hamlib does not say when a message ends, so we go by its length and then by the radio's PTT."""

    def __init__(self, radio: RigctldRadio) -> None:
        self._radio = radio
        self._stoppable: bool | None = None
        self._ends = 0.0
        self._follow_ptt = False
        self.on_speed: Callable[[int], None] = lambda _wpm: None
        self._wpm = 0  # the radio's, as last set or read
        self._just_set = False
        self._boost = 0
        self._witness = _PttWitness()
        self._knob_due = time.perf_counter() + KNOB_SECONDS

    def open(self) -> None:
        if refusal := self._radio.dialect.morse_refusal:
            raise LinkError(refusal)

    def play(self, message: Message, stop: threading.Event) -> None:
        self._radio.owed_stop.waive()
        if self._stoppable is None:
            self._stoppable = self._stop_morse()
        # A PTT that was on before we began is the operator's: a foot switch, or a transverter's sequencer.
        recent = time.perf_counter() < self._ends + PTT_LAG_SECONDS
        self._follow_ptt = not self._radio.reading.ptt or (recent and self._follow_ptt)
        buffer, self._boost = message.cw_buffer(), 0
        self._set_speed(buffer.speed())
        self._witness.begin()
        while not stop.is_set():
            if runs := self._take(buffer, stop):
                for run in runs:
                    self._play_run(run, buffer, stop)
            elif time.perf_counter() < self._ends:
                self._wait(buffer, stop, max(self._ends - time.perf_counter() - TICK_SECONDS, 0))
            elif buffer.finish():
                self._boost = 0  # the paddle has this speed too
                self._follow_speed(buffer)
                if self._radio.dialect.queues_morse and self._witness.missed():
                    raise LinkError(_("The radio did not transmit: the message may have been lost"))
                return

    def _take(self, buffer: CwBuffer, stop: threading.Event) -> list[Piece]:
        """The next run. Where each piece ends in a word space, it goes on to the gap, which comes with it."""
        run = buffer.take_run()
        if run is None or run.text in _GAPS or not self._radio.dialect.pads_morse:
            return [run] if run else []
        while not stop.is_set():
            if more := buffer.take_run():
                if more.text in _GAPS:
                    return [run, more]
                run = run._replace(text=run.text + more.text)
            elif not buffer.open or time.perf_counter() > buffer.taken_at + TYPING_SECONDS:
                break
            else:
                stop.wait(TICK_SECONDS)
        return [run]

    def _play_run(self, run: Piece, buffer: CwBuffer, stop: threading.Event) -> None:
        if run.text in _GAPS:
            self._ends = max(self._ends, time.perf_counter()) + buffer.seconds(run)
            self._wait(buffer, stop)
            return
        if run.boost != self._boost:  # the radio would change speed at once, so it must finish first
            self._wait(buffer, stop)
            self._boost = run.boost
        for piece in pieces(run.text, bool(self._stoppable), self._radio.dialect.pads_morse):
            if stop.is_set():
                return
            self._follow_speed(buffer)
            try:
                self._radio.command("b" + piece)
            except Rejected as error:
                raise LinkError(_("The radio did not send Morse. {reason}", reason=error)) from error
            self._ends = max(self._ends, time.perf_counter()) + morse.seconds(piece, self._wpm)
            # Some radios drop a trailing space, so the gap between words is waited out.
            self._wait(buffer, stop, 0 if piece.endswith(" ") else AHEAD_SECONDS)

    def _wait(self, buffer: CwBuffer, stop: threading.Event, early: float = 0) -> None:
        while (left := self._ends - early - time.perf_counter()) > 0 and not stop.wait(
            min(left, TICK_SECONDS)
        ):
            self._follow_speed(buffer)
            self._witness.see(self._radio.reading.ptt)

    def _follow_speed(self, buffer: CwBuffer) -> None:
        wpm, now = buffer.speed(self._boost), time.perf_counter()
        if wpm != self._wpm:
            if self._ends > now:
                self._ends = now + (self._ends - now) * self._wpm / wpm
            self._set_speed(wpm)

    def _set_speed(self, wpm: int) -> None:
        self._radio.attempt("L", "KEYSPD", wpm)
        self._wpm, self._just_set = wpm, True

    def read_knob(self) -> None:
        if time.perf_counter() < self._knob_due or not self._radio.reading.fresh:
            return
        self._knob_due = time.perf_counter() + KNOB_UNREAD_SECONDS
        with suppress(LinkError, ValueError, IndexError):
            wpm = int(self._radio.command("l", "KEYSPD")[0])
            rounding = 1 if self._just_set else 0
            if self._wpm and abs(wpm - self._wpm) > rounding and morse.SLOWEST <= wpm <= morse.FASTEST:
                self.on_speed(wpm)
            self._wpm, self._just_set = wpm, False
            self._knob_due = time.perf_counter() + KNOB_SECONDS

    def keyed(self) -> bool:
        return time.perf_counter() < self._ends or (self._follow_ptt and _may_be_keyed(self._radio))

    def abort(self) -> None:
        self._follow_ptt = False
        ends, self._ends = self._ends, 0.0
        if not _stop(self._radio, self._stop_morse):
            self._ends = ends  # the radio finishes what it has

    def close(self) -> None:
        """The radio has its own link."""

    def _stop_morse(self) -> bool:
        return self._radio.attempt("\\stop_morse") is not None


class RadioVoice:
    def __init__(self, radio: Radio) -> None:
        self._radio = radio

    def open(self) -> None:
        self._linked()

    def play(self, message: Message, stop: threading.Event) -> None:
        self._linked().owed_stop.waive()
        try:
            self._linked().command("\\send_voice_mem", message.memory)
        except Rejected as error:
            raise LinkError(
                _(
                    "The radio did not play voice memory {number}. {reason}",
                    number=message.memory,
                    reason=error,
                )
            ) from error
        deadline = time.perf_counter() + PTT_LAG_SECONDS
        _wait_while(lambda: not _may_be_keyed(self._radio) and time.perf_counter() < deadline, stop)
        _wait_while(lambda: _may_be_keyed(self._radio), stop)

    def keyed(self) -> bool:
        return False

    def abort(self) -> None:
        _stop(self._linked(), self._stop_voice)

    def close(self) -> None:
        """The radio has its own link."""

    def _stop_voice(self) -> bool:
        radio = self._linked()
        if radio.dialect.has_stop_voice_mem and radio.attempt("\\stop_voice_mem") is not None:
            return True
        return radio.attempt("\\send_voice_mem", 0) is not None  # "stop" to an Icom and a Yaesu

    def _linked(self) -> RigctldRadio:
        if not isinstance(self._radio, RigctldRadio):
            raise LinkError(_("Voice memories need a radio that is linked through Hamlib"))
        return self._radio


def _may_be_keyed(radio: Radio) -> bool:
    """A radio that falls silent has not thereby finished its message: it is still to be stopped."""
    reading = radio.reading
    return reading.ptt or not reading.fresh


def _stop(radio: RigctldRadio, abort: Callable[[], bool]) -> bool:
    try:
        return radio.owed_stop.demand(abort)
    except LinkError as error:
        raise LinkError(_("The transmitter may still be keyed: check it")) from error


def _wait_while(condition: Callable[[], bool], stop: threading.Event) -> None:
    while condition() and not stop.wait(TICK_SECONDS):
        pass
