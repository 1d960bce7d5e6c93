"""Morse keyed on a serial port's DTR or RTS line, with PTT on the other."""

import threading
import time
from contextlib import suppress

import serial

from rigctl import morse
from rigctl.cw_buffer import HALF_SPACE
from rigctl.devices import Message
from rigctl.ports import has_control_lines, open_port
from rigctl.protocol import LinkError
from wsem_base import system
from wsem_base.i18n import _

PTT_LEAD_SECONDS = 0.05  # for the relays to settle


class LineKeying:
    """`key` and `ptt` are "dtr" or "rts"."""

    def __init__(self, device: str, key: str, ptt: str | None) -> None:
        self.device, self.key, self._ptt = device, key, ptt
        self._port: serial.Serial | None = None

    def open(self) -> None:
        if self._port and has_control_lines(self._port):  # false also once it has been unplugged
            return
        self.close()
        self._port = open_port(self.device)
        if not has_control_lines(self._port):
            raise LinkError(_("The port {device} has no DTR and RTS lines", device=self.device))

    def play(self, message: Message, stop: threading.Event) -> None:
        try:
            self.set_line(self._ptt, True)
            # Each edge is timed from the start, so that one late edge does not delay the rest.
            due = time.perf_counter() + (PTT_LEAD_SECONDS if self._ptt else 0)
            buffer = message.cw_buffer()
            while _sleep_until(due, stop) and (piece := buffer.take_or_finish()):
                if piece.text == HALF_SPACE:
                    due += buffer.seconds(piece)
                    continue
                for down, dots in morse.elements(piece.text):
                    if not _sleep_until(due, stop):
                        return
                    self.set_line(self.key, down)
                    due += dots * morse.dot_seconds(buffer.speed(piece.boost))
        finally:
            self.abort()

    def keyed(self) -> bool:
        return False

    def abort(self) -> None:
        try:
            self.set_line(self.key, False)
        finally:
            self.set_line(self._ptt, False)

    def close(self) -> None:
        if self._port:
            with suppress(OSError):
                self._port.close()
            self._port = None

    def set_line(self, line: str | None, on: bool) -> None:
        if line:
            assert self._port
            system.set_line(self._port, line, on)


def _sleep_until(due: float, stop: threading.Event) -> bool:
    """False if stopped. On Windows a sleep is more precise than an event's wait."""
    while (left := due - time.perf_counter()) > 0 and not stop.is_set():
        time.sleep(min(left, 0.01))
    return not stop.is_set()
