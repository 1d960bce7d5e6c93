"""A telnet DX cluster or skimmer. It reconnects by itself, and takes a flood no faster than is harmless."""

import contextlib
import queue
import re
import socket
import threading
from collections.abc import Callable

from contests.bands import band_of, mode_named
from contests.calls import is_call
from logger.aids.bandmap import Spot
from rigctl.protocol import parse_address
from wsem_base.errors import reason
from wsem_base.i18n import _
from wsem_base.text import plain

RETRY_SECONDS = (1, 2, 5, 15, 30, 60)
_MAX_LINE = 500
_CHUNK = 4096
_PAUSE_SECONDS = 0.02  # after each chunk, so that typing keeps the interpreter
# Quiet polls, of a quarter second each: until we log in unasked, and until an empty line tests the link.
_PROMPT_POLLS, _QUIET_POLLS = 12, 2400

_SPOT = re.compile(r"DX DE +[A-Z0-9/#-]{2,20}[: ] *([0-9]{3,8}(?:\.[0-9]{1,3})?) +([A-Z0-9/]{3,20}) ?(.*)")
_LOGIN = re.compile(rb"(?i)(login|call ?(sign)?)[^\r\n]{0,20}[:>]\s*$")
_NEGOTIATION = re.compile(rb"\xff[\xfb-\xfe].|\xff[\xf0-\xfa]", re.DOTALL)
_HIS_LOCATOR = re.compile(r">\s*([A-R]{2}[0-9]{2}(?:[A-X]{2})?)\b")  # the second of KO85<TR>LO45


def parse_spot(line: str) -> Spot | None:
    match = _SPOT.search(plain(line[:_MAX_LINE]).upper())
    if not match or not is_call(match[2]):
        return None
    hz = round(float(match[1]) * 1000)
    mode = next(filter(None, (mode_named(word) for word in match[3].split()[:3] if word != "AM")), "")
    locator = _HIS_LOCATOR.search(match[3])
    return Spot(match[2], hz, mode, locator[1] if locator else "") if band_of(hz) else None


class Cluster:
    def __init__(self, address: str, login: str) -> None:
        self._address = parse_address(address.strip().removeprefix("telnet://"), 7300)
        self._name = address.strip()
        self._login = login
        self._closed = threading.Event()
        self._outgoing: queue.SimpleQueue[str] = queue.SimpleQueue()

    def start(self, on_spot: Callable[[Spot], None], on_status: Callable[[str], None]) -> None:
        self._on_spot, self._on_status = on_spot, on_status
        threading.Thread(target=self._run, name="cluster", daemon=True).start()

    def send(self, command: str) -> None:
        self._outgoing.put(command)

    def close(self) -> None:
        self._closed.set()

    def _run(self) -> None:
        self._failures = 0
        while not self._closed.is_set():
            try:
                with socket.create_connection(self._address, timeout=10) as link:
                    self._on_status(_("Cluster {name}: connected", name=self._name))
                    self._follow(link)
                cause = _("it closed the connection")
            except (OSError, UnicodeError) as error:
                cause = reason(error)
            if not self._closed.is_set() and not self._failures:
                self._on_status(_("Cluster {name}: {reason}; trying again", name=self._name, reason=cause))
            self._closed.wait(RETRY_SECONDS[min(self._failures, len(RETRY_SECONDS) - 1)])
            self._failures += 1

    def _follow(self, link: socket.socket) -> None:
        link.settimeout(0.25)
        rest, logged_in, quiet = b"", False, 0
        while not self._closed.wait(_PAUSE_SECONDS):
            with contextlib.suppress(queue.Empty):
                link.sendall(self._outgoing.get_nowait().encode("ascii", "replace") + b"\r\n")
            try:
                data, quiet = link.recv(_CHUNK), 0
                if not data:
                    return
            except TimeoutError:
                data, quiet = b"", quiet + 1
            text = rest + _NEGOTIATION.sub(b"", data)
            if not logged_in and (quiet >= _PROMPT_POLLS or _LOGIN.search(text[-100:])):
                link.sendall(self._login.encode() + b"\r\n")
                logged_in = True
            elif quiet and quiet % _QUIET_POLLS == 0:
                link.sendall(b"\r\n")
            *lines, rest = re.split(rb"[\r\n]", text)
            rest = rest[:_MAX_LINE]
            for spot in filter(None, (parse_spot(line.decode("latin-1")) for line in lines if line)):
                self._failures = 0
                self._on_spot(spot)
