"""Morse through cwdaemon, which takes text and escape commands in UDP datagrams."""

import socket
import threading
import time
from contextlib import suppress

from rigctl import morse
from rigctl.cw_buffer import HALF_SPACE
from rigctl.devices import Message
from rigctl.keyers.queued import TICK_SECONDS, lead_seconds
from rigctl.protocol import Address, LinkError
from wsem_base.i18n import _

SPEED, ABORT, REPLY_WHEN_SENT = "\x1b2", "\x1b4", "\x1bh"
LATE_SECONDS = 3.0


class Cwdaemon:
    def __init__(self, address: Address) -> None:
        self._address = address
        self._socket: socket.socket | None = None
        self._count = 0

    def open(self) -> None:
        if self._socket is None:
            try:
                found = socket.getaddrinfo(*self._address, type=socket.SOCK_DGRAM)
                # The daemon listens on IPv4 alone, and "localhost" may name ::1 first.
                family, kind, _protocol, _name, address = min(found, key=lambda each: each[0])
                self._socket = socket.socket(family, kind)
                self._socket.settimeout(TICK_SECONDS)
                self._socket.connect(address)
            except (OSError, UnicodeError) as error:
                self.close()
                raise self._silent() from error

    def play(self, message: Message, stop: threading.Event) -> None:
        """A character at a time, since the daemon can neither take one back nor change its speed."""
        buffer = message.cw_buffer()
        began = ends = time.perf_counter()
        answered = True
        while not stop.is_set():
            now = time.perf_counter()
            if now >= ends - lead_seconds(buffer.speed()) and (piece := buffer.take()):
                self._feed(piece.text, buffer.speed(piece.boost))
                ends, answered = max(ends, now) + buffer.seconds(piece), False
            elif answered and now >= ends - lead_seconds(buffer.speed()) and buffer.finish():
                return
            elif self._hear() == f"h{self._count}".encode():
                answered = True
            elif now > ends + (ends - began) / 4 + LATE_SECONDS:
                raise self._silent()

    def _feed(self, character: str, wpm: int) -> None:
        if character == HALF_SPACE:  # the daemon's own would come a character late
            character, wpm = " ", min(2 * wpm, morse.FASTEST)
        self._count += 1
        self._tell(f"{SPEED}{wpm}")
        self._tell(f"{REPLY_WHEN_SENT}{self._count}")
        self._tell(character.replace("+", "*"))  # to cwdaemon "+" means "faster", and "*" is the sign AR

    def keyed(self) -> bool:
        return False

    def abort(self) -> None:
        self._tell(ABORT)

    def close(self) -> None:
        if self._socket:
            self._socket.close()
            self._socket = None

    def _tell(self, text: str) -> None:
        try:
            self._opened().send(text.encode("ascii"))
        except OSError as error:
            raise self._silent() from error

    def _hear(self) -> bytes:
        try:
            with suppress(TimeoutError):
                return self._opened().recv(256).strip(b"\r\n\0")
        except OSError as error:
            raise self._silent() from error
        return b""

    def _opened(self) -> socket.socket:
        if self._socket is None:
            raise self._silent()
        return self._socket

    def _silent(self) -> LinkError:
        return LinkError(_("No answer from cwdaemon at {address}: is it running?", address=self._address))
