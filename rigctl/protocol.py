"""The network protocol of Hamlib's rigctld and rotctld. Every call here blocks, up to a deadline."""

import contextlib
import re
import socket
import time
from collections.abc import Callable
from typing import NamedTuple

from wsem_base.errors import WsemError, reason
from wsem_base.i18n import _

CONNECT_SECONDS = 3.0
SLOW_SECONDS = 1.5
REPLY_SECONDS = 10.0
LONGEST_REPLY = 65536  # \dump_caps is the longest
# Hamlib's codes for a time-out, I/O, protocol and bus errors and "not powered on". Any other is a refusal.
SILENT = {5, 6, 8, 13, 14, 20}
TIMED_OUT = 5
UNSUPPORTED = {4, 11}
_STATUS = rb"RPRT -?\d{1,4}\r?\n"
_PLAIN_LINES = {"m": 2, "s": 2}  # of a reply; any other has one


class Address(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


def parse_address(text: str, default_port: int) -> Address:
    found = re.fullmatch(r"(?:\[([0-9A-Fa-f:.]+)\]|([\w.-]+))(?::([0-9]{1,5}))?/?", text)
    if not found or not 0 < int(found[3] or default_port) < 65536:
        raise WsemError(
            _("'{text}' is not HOST:PORT, such as localhost:{port}", text=text, port=default_port)
        )
    return Address(found[1] or found[2], int(found[3] or default_port))


class LinkError(Exception):
    """The device cannot be used just now. The message says why, in the user's language."""


class Rejected(LinkError):
    """The server answered with an error code, and the connection is still good."""

    def __init__(self, code: int) -> None:
        self.code = code
        if code in SILENT:
            text = _("No answer: check the power, the cable, the model and the baud rate")
        elif code in UNSUPPORTED:
            text = _("Hamlib cannot do that with this model")
        else:
            text = _("The command was refused (Hamlib error {code})", code=code)
        super().__init__(text)


class Deferred(LinkError):
    """The question was not put, since it could harm a message that is on its way to the radio."""


class Connection:
    """After a LinkError other than Rejected, replies may be out of step: close it and make another."""

    def __init__(self, address: Address, on_slow: Callable[[], None] = lambda: None, lost: str = "") -> None:
        self._lost = lost or _("No answer from Hamlib's server at {address}", address=address)
        self._on_slow = on_slow
        try:
            self._socket = socket.create_connection(address, CONNECT_SECONDS)
        except (OSError, UnicodeError) as error:
            raise LinkError(
                _(
                    "Cannot connect to {address}: {reason}. Is Hamlib's server running there?",
                    address=address,
                    reason=reason(error),
                )
            ) from error

    def ask(self, command: str) -> list[str]:
        """The values in the reply, without their labels."""
        return [line.rpartition(":")[2].strip() for line in self.ask_lines(command)]

    def ask_lines(self, command: str) -> list[str]:
        return _values(self._exchange("+" + command, _STATUS))

    def ask_state(self) -> list[str] | None:
        """Hamlib's account of itself. None from an SDR program, which is then to be asked with `ask_sdr`."""
        # gqrx and SDR++ refuse the + with a code that has no minus, and Quisk ignores it here.
        lines = self._exchange("+\\dump_state", _STATUS + rb"|\A0\r?\n", more_may_follow=True)
        if lines[0].strip() not in ("0", "RPRT 1"):
            return _values(lines)
        # Nothing marks the end of what they say to it, but a frequency and a VFO's name come only after it.
        self._exchange("f\nv", rb"(?m)^\d{4,}\r?\n[A-Za-z]+\r?\n\Z")
        return None

    def ask_sdr(self, command: str) -> list[str]:
        """In the protocol's plain form, where a reply is either its values or a status."""
        count = _PLAIN_LINES.get(command.partition(" ")[0], 1)
        lines = self._exchange(command, rb"\A(%s|(.*\n){%d})" % (_STATUS, count))
        if not (status := re.fullmatch(r"RPRT (-?\d+)\s*", lines[0])):
            return [line.strip() for line in lines]
        if code := int(status[1]):
            raise Rejected(max(UNSUPPORTED) if code > 0 else -code)
        return []

    def ask_plain(self, command: str) -> str:
        """For the commands that answer with one line and no status."""
        return self._exchange(command, rb"\n")[-1]

    def close(self) -> None:
        """Any thread may call this; a call that is waiting for a reply then fails."""
        with contextlib.suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        self._socket.close()

    def _exchange(self, command: str, end: bytes, more_may_follow: bool = False) -> list[str]:
        reply = b""
        began = time.perf_counter()
        try:
            self._socket.settimeout(SLOW_SECONDS)
            self._socket.sendall(command.encode("ascii") + b"\n")
            while not (found := re.search(end, reply)):
                with contextlib.suppress(TimeoutError):
                    if not (more := self._socket.recv(4096)):
                        raise ConnectionResetError
                    reply += more
                if len(reply) > LONGEST_REPLY:
                    raise garbled()
                waited = time.perf_counter() - began
                if waited > REPLY_SECONDS:
                    raise LinkError(self._lost)
                if waited >= SLOW_SECONDS:
                    self._on_slow()
        except OSError as error:
            raise LinkError(self._lost) from error
        if reply[found.end() :].strip() and not more_may_follow:
            raise garbled()
        reply = reply[: found.end()].replace(b";\0", b";\n")  # so 4.7 ends a radio's own answer
        return reply.decode("ascii", "replace").strip().split("\n")


def _values(lines: list[str]) -> list[str]:
    if code := abs(int(lines[-1].rpartition("RPRT ")[2])):
        raise Rejected(code)
    return lines[1:-1]  # the first echoes the command


def garbled() -> LinkError:
    return LinkError(_("The reply makes no sense: check the address, the model and the baud rate"))


def first(values: list[str], pattern: str) -> str:
    """The first value of a reply, which must have this form."""
    if not values or not re.fullmatch(pattern, values[0], re.ASCII):
        raise garbled()
    return values[0]
