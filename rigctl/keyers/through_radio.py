"""Morse and voice memories played by the radio itself, through Hamlib."""

import textwrap
import threading
import time
from collections.abc import Callable

from rigctl import morse
from rigctl.devices import Message, Radio
from rigctl.keyers.queued import TICK_SECONDS
from rigctl.protocol import LinkError, Rejected
from rigctl.rigctld import RigctldRadio
from wsem_base.i18n import _

LONGEST_PIECE = 24  # Kenwood's limit; Icom cuts at 30
UNSTOPPABLE_PIECE = 2  # for a radio that finishes whatever it has been given
AHEAD_SECONDS = 0.2  # a piece that continues a word goes this early, so that no gap is heard
PTT_LAG_SECONDS = 1.5


def pieces(text: str, stoppable: bool) -> list[str]:
    """The text as the radio gets it. A piece that ends a word, except the last, ends in a space."""
    found: list[str] = []
    # Lines of whole words; with a width of 1, a line is one word.
    for line in textwrap.wrap(text, LONGEST_PIECE - 1 if stoppable else 1, break_long_words=False):
        size = LONGEST_PIECE - 1 if stoppable else UNSTOPPABLE_PIECE
        found += [line[start : start + size] for start in range(0, len(line), size)]
        found[-1] += " "
    return found[:-1] + [last.rstrip() for last in found[-1:]]


class RadioMorse:
    """Hamlib does not say when a message ends, so we go by its length and then by the radio's PTT."""

    def __init__(self, radio: RigctldRadio) -> None:
        self._radio = radio
        self._stoppable: bool | None = None
        self._ends = 0.0
        self._follow_ptt = False

    def open(self) -> None:
        """The radio has its own link."""

    def play(self, message: Message, stop: threading.Event) -> None:
        if self._stoppable is None:
            self._stoppable = self._radio.attempt("\\stop_morse") is not None
        # A PTT that was on before we began is the operator's: a foot switch, or a transverter's sequencer.
        recent = time.monotonic() < self._ends + PTT_LAG_SECONDS
        self._follow_ptt = not self._radio.reading.ptt or (recent and self._follow_ptt)
        self._radio.attempt("L", "KEYSPD", message.wpm)
        for piece in pieces(message.text, self._stoppable):
            if stop.is_set():
                return
            try:
                self._radio.command("b" + piece)
            except Rejected as error:
                raise LinkError(_("The radio did not send Morse. {reason}", reason=error)) from error
            self._ends = max(self._ends, time.monotonic()) + morse.seconds(piece, message.wpm)
            # Some radios drop a trailing space, so the gap between words is waited out.
            stop.wait(self._ends - time.monotonic() - (0 if piece.endswith(" ") else AHEAD_SECONDS))
        stop.wait(self._ends - time.monotonic())

    def keyed(self) -> bool:
        reading = self._radio.reading
        return time.monotonic() < self._ends or (self._follow_ptt and reading.fresh and reading.ptt)

    def abort(self) -> None:
        self._follow_ptt = False
        if self._stoppable and self._radio.attempt("\\stop_morse") is not None:
            self._ends = 0.0
        self._radio.attempt("T", 0)

    def close(self) -> None:
        """The radio has its own link."""


class RadioVoice:
    def __init__(self, radio: Radio) -> None:
        self._radio = radio

    def open(self) -> None:
        self._linked()

    def play(self, message: Message, stop: threading.Event) -> None:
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
        deadline = time.monotonic() + PTT_LAG_SECONDS
        _wait_while(lambda: not self._ptt() and time.monotonic() < deadline, stop)
        _wait_while(self._ptt, stop)

    def keyed(self) -> bool:
        return False

    def abort(self) -> None:
        self._linked().attempt("\\send_voice_mem", 0)  # memory 0 is "stop" to Icom, Kenwood and Yaesu
        self._linked().attempt("T", 0)

    def close(self) -> None:
        """The radio has its own link."""

    def _ptt(self) -> bool:
        reading = self._radio.reading
        return reading.ptt and reading.fresh

    def _linked(self) -> RigctldRadio:
        if not isinstance(self._radio, RigctldRadio):
            raise LinkError(_("Voice memories need a radio that is linked through Hamlib"))
        return self._radio


def _wait_while(condition: Callable[[], bool], stop: threading.Event) -> None:
    while condition() and not stop.wait(TICK_SECONDS):
        pass
