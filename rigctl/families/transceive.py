"""An Icom's CI-V Transceive, which is on from the factory, and Hamlib 4.5.

Once that Hamlib has met one such unasked report, it never again asks the radio for its frequency or mode.
Turning Transceive off would stop the amplifiers and antennas that follow it. So our own server is kept from
the reports, and somebody else's is watched.
"""

import os
import re
import select
import threading
from collections.abc import Callable
from contextlib import suppress

import serial

from rigctl.protocol import LinkError
from wsem_base import system
from wsem_base.i18n import _

_END = b"\xfd"
_REPORT = re.compile(rb"\xfe\xfe\x00[^\xfe]")  # a frame to every listener
_LONGEST_FRAME = 1024
_WAIT_SECONDS = 0.1
_MODES = {"LSB": 0, "USB": 1, "AM": 2, "CW": 3, "RTTY": 4, "FM": 5, "CWR": 7, "RTTYR": 8}
_QUESTION_BYTES = 6
_SILENCES = 3


class Relay:
    """Stands between Hamlib, which opens `device`, and the open port. It passes all but the reports."""

    def __init__(self, port: serial.Serial) -> None:
        self._port = port
        port.timeout, port.write_timeout = _WAIT_SECONDS, 1
        self._ours, self._hamlibs, self.device = system.pseudo_terminal()
        self._closed = threading.Event()
        ways = self._to_radio, self._from_radio
        self._threads = [threading.Thread(target=way, name="CI-V", daemon=True) for way in ways]
        for thread in self._threads:
            thread.start()

    def close(self) -> None:
        """The port is then free to be closed."""
        self._closed.set()
        for thread in self._threads:
            thread.join()
        os.close(self._ours)
        os.close(self._hamlibs)

    def _to_radio(self) -> None:
        with suppress(OSError):  # an unplugged port is silence to Hamlib, which then says so
            while not self._closed.is_set():
                if select.select([self._ours], [], [], _WAIT_SECONDS)[0]:
                    self._port.write(os.read(self._ours, _LONGEST_FRAME))

    def _from_radio(self) -> None:
        rest = b""
        with suppress(OSError):
            while not self._closed.is_set():
                *frames, rest = (rest + self._port.read(self._port.in_waiting or 1)).split(_END)
                rest = rest[-_LONGEST_FRAME:]
                for frame in frames:
                    if not _REPORT.search(frame):
                        with suppress(BlockingIOError):  # Hamlib is not reading
                            os.write(self._ours, frame + _END)


class FreezeWatch:
    """Asks the radio past Hamlib's memory. `attempt` sends the server a command, and may give None.

    `other` reads the second VFO, for which a radio with two receivers answers while that one is selected.
    """

    def __init__(self, attempt: Callable[..., list[str] | None], other: Callable[[], int]) -> None:
        self._attempt, self._other = attempt, other
        self._echo = 0  # bytes: the one-wire bus gives each question back
        self._silences = {3: 0, 4: 0}

    def check(self, read: Callable[[], tuple[int, str]], hz: int, mode: str) -> None:
        """Raises LinkError if the server's frequency or mode stands still while the radio's is another."""
        if self._differs(hz, mode) and read() == (hz, mode) and self._differs(hz, mode):
            raise LinkError(
                _(
                    "This rigctld has stopped following the Icom: turn CI-V Transceive off and restart it, "
                    "or use hamlib: or Hamlib 4.6"
                )
            )

    def _differs(self, hz: int, mode: str) -> bool:
        digits = self._ask(3, 5)[::-1].hex()
        if digits.isdecimal() and int(digits) != hz:
            return int(digits) != self._other()
        expected = _MODES.get(mode.removeprefix("PKT"))
        return expected is not None and self._ask(4, 2)[:1] not in (b"", bytes([expected]))

    def _ask(self, code: int, size: int) -> bytes:
        """The answer's `size` bytes of data, or none. The server reads exactly as many as it is told to."""
        if self._silences[code] >= _SILENCES:  # each costs a time-out
            return b""
        question = bytes([0xFE, 0xFE, 0, 0xE0, code]) + _END
        spelt = "".join(f"\\0x{byte:02X}" for byte in question)
        values = self._attempt("W", spelt, self._echo + _QUESTION_BYTES + size) or []
        reply = bytes.fromhex("".join(re.findall(r"0x([0-9A-F]{2})", "".join(values))))
        self._silences[code] = 0 if reply else self._silences[code] + 1
        if reply.startswith(question) and not self._echo:
            self._echo = _QUESTION_BYTES
            return self._ask(code, size)
        found = re.search(rb"\xfe\xfe\xe0.%c(.{%d})\xfd" % (code, size), reply, re.DOTALL)
        return found[1] if found else b""
