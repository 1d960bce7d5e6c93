"""K1EL's WinKeyer and its relatives, in host mode. Its own settings stay, but for the knob's range."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress

import serial

from rigctl.cw_buffer import HALF_SPACE, CwBuffer, Piece
from rigctl.devices import Message
from rigctl.keyers.queued import TICK_SECONDS, lead_seconds
from rigctl.ports import open_port
from rigctl.protocol import LinkError
from wsem_base.i18n import _

HOST_OPEN, HOST_CLOSE, SPEED, CLEAR, NULL, STATUS = b"\0\2", b"\0\3", b"\2", b"\x0a", b"\x13", b"\x15"
ECHO, ECHOED = b"\0\4", b"U"
KNOB_SPEED = SPEED + b"\0"  # the host's speed would be the paddle's too
BUFFERED_SPEED, END_BUFFERED_SPEED, ASK_KNOB = b"\x1c", b"\x1e", b"\7"
KNOB_SLOWEST, KNOB_STEPS = 14, 31  # the knob reports steps above its lowest speed, so we must set that
KNOB_RANGE = b"\5" + bytes([KNOB_SLOWEST, KNOB_STEPS, 0xFF])
IS_KNOB = 0x80
HALF_DOT, HALF_DOT_SINCE_VERSION = b"|", 20
IS_STATUS, NEARLY_FULL, PADDLE, BUSY = 0xC0, 0x01, 0x02, 0x04
PORTION = 5  # fits, with a last piece of 6 bytes, in the third of the smallest buffer that is left
ANSWER_SECONDS = 1.0
POWER_UP_SECONDS = 0.4  # the chip may be powered by DTR
OPEN_ATTEMPTS = 3  # an Arduino restarts when its port is opened, and misses the first


class WinKeyer:
    def __init__(self, device: str, dtr: bool) -> None:
        self._device, self._dtr = device, dtr
        self._port: serial.Serial | None = None
        self.on_speed: Callable[[int], None] = lambda _wpm: None
        self._knob: int | None = None
        self._version = 0
        self._boost = 0
        self._ends = 0.0  # when it will have sent all that it has, by our reckoning

    def open(self) -> None:
        with suppress(LinkError, OSError):
            self._status()
            return
        self.close()
        port = self._port = open_port(
            self._device, dtr=self._dtr, baudrate=1200, stopbits=2, timeout=ANSWER_SECONDS, write_timeout=1
        )
        time.sleep(POWER_UP_SECONDS)
        for _attempt in range(OPEN_ATTEMPTS):  # in the order of K1EL's data sheet
            port.reset_input_buffer()
            port.write(NULL * 4 + ECHO + ECHOED)  # the nulls complete a command that a crash left half sent
            if port.read_until(ECHOED).endswith(ECHOED):
                port.write(HOST_OPEN)
                if version := port.read(1):
                    self._version, self._knob = version[0], None
                    port.write(CLEAR + KNOB_RANGE + ASK_KNOB + KNOB_SPEED)
                    return
        self.close()
        raise self._silent()

    def play(self, message: Message, stop: threading.Event) -> None:
        buffer = message.cw_buffer()
        wpm = status = self._boost = 0
        self._ends = 0.0
        while not stop.is_set() and (status & BUSY or not buffer.finish()):
            if wpm != buffer.speed():  # this acts at once, on what is in the buffer too
                wpm, self._boost = buffer.speed(), 0
                self._opened().write(SPEED + bytes([wpm]))
            if not status & NEARLY_FULL:
                self._opened().write(self._portion(buffer))
            # Time for the keyer to become busy, or not to flood a line of 1200 baud.
            if not stop.wait(TICK_SECONDS * 2):
                status = self._status()
            if status & PADDLE:
                raise LinkError(_("The paddle was touched"))
        if not stop.is_set():  # otherwise `abort` follows
            self._opened().write(KNOB_SPEED)

    def _portion(self, buffer: CwBuffer) -> bytes:
        """Text that may still change is given only just in time."""
        portion, now = b"", time.perf_counter()
        while len(portion) < PORTION and not (
            buffer.open and now < self._ends - lead_seconds(buffer.speed())
        ):
            if not (piece := buffer.take()):
                break
            portion += self._spelt(piece, buffer)
            self._ends = max(self._ends, now) + buffer.seconds(piece)
        return portion

    def _spelt(self, piece: Piece, buffer: CwBuffer) -> bytes:
        speed = b""
        if piece.boost != self._boost:
            self._boost = piece.boost
            speed = BUFFERED_SPEED + bytes([buffer.speed(piece.boost)]) if piece.boost else END_BUFFERED_SPEED
        if piece.text != HALF_SPACE:
            return speed + piece.text.encode("ascii")
        return speed + (HALF_DOT * 4 if self._version >= HALF_DOT_SINCE_VERSION else b" ")

    def read_knob(self) -> None:
        with suppress(LinkError, OSError):  # the next message opens it again, or says what is wrong
            self._unasked()

    def _unasked(self) -> bytes:
        port = self._opened()
        reports = port.read(port.in_waiting)
        for byte in reports:
            self._note_knob(byte)
        return reports

    def _note_knob(self, byte: int) -> None:
        """The first report only tells where the knob stands."""
        if IS_KNOB <= byte < IS_STATUS:
            before, self._knob = self._knob, byte - IS_KNOB
            if before not in (None, self._knob):
                self.on_speed(KNOB_SLOWEST + self._knob)

    def keyed(self) -> bool:
        return False

    def abort(self) -> None:
        self._opened().write(CLEAR + KNOB_SPEED)
        self._status()  # proves that it has arrived

    def close(self) -> None:
        if self._port:
            port, self._port = self._port, None
            with suppress(OSError), port:
                port.write(CLEAR + HOST_CLOSE)

    def _status(self) -> int:
        """The state now, with the paddle's bit also from the reports that came unasked meanwhile."""
        port = self._opened()
        paddle = any(byte >= IS_STATUS and byte & PADDLE for byte in self._unasked())
        port.write(STATUS)
        deadline = time.perf_counter() + ANSWER_SECONDS
        while time.perf_counter() < deadline and (answer := port.read(1)):
            self._note_knob(answer[0])
            if answer[0] >= IS_STATUS:  # the rest are echoes and the speed knob
                return answer[0] | (PADDLE if paddle else 0)
        raise self._silent()

    def _opened(self) -> serial.Serial:
        if self._port is None:
            raise self._silent()
        return self._port

    def _silent(self) -> LinkError:
        return LinkError(
            _("No WinKeyer answers on {device}: check the port and the cable", device=self._device)
        )
