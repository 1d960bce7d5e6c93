"""A telnet DX cluster or skimmer. It reconnects by itself, and takes a flood no faster than is harmless."""

import datetime as dt
import queue
import re
import socket
import threading
import time
from collections import deque
from collections.abc import Callable

from contests.bands import band_of
from contests.places.calls import is_call
from logger.bandmap.cluster_login import Login
from logger.bandmap.spots import Spot
from rigctl.protocol import parse_address
from wsem_base.errors import WsemError, reason
from wsem_base.i18n import _
from wsem_base.text import decode, plain

RETRY_SECONDS = (1, 2, 5, 15, 30, 60)
_MAX_LINE = 500
_CHUNK = 4096
_PAUSE_SECONDS = 0.02  # after each chunk, so that typing keeps the interpreter
_LULL_SECONDS = 0.4  # after a few spots: the map takes them only once a second, and each waking costs
# Quiet polls, of a quarter second each: until we log in unasked, and until an empty line tests the link.
_PROMPT_POLLS, _QUIET_POLLS = 12, 2400
_KEPT_LINES = 200
# Nothing marks a reply. It is what begins to come soon after a command, up to a pause.
_REPLY_WAIT_SECONDS, _REPLY_PAUSE_SECONDS = 15, 0.5
_NOTICE_LENGTH = 140
_LAST_WORDS_SECONDS = 3  # what it says so shortly before it closes the connection is its reason

_SPOT = re.compile(r"DX DE +([A-Z0-9/#-]{2,20})[: ] *([0-9]{3,8}(?:\.[0-9]{1,3})?) +([A-Z0-9/]{3,20}) ?(.*)")
# A line of SH/DX: 7012.5 UA3AAA 27-Apr-2024 1601Z comment <RN4WA>
_LISTED = re.compile(
    r" *([0-9]{3,8}(?:\.[0-9]{1,3})?) +([A-Z0-9/]{3,20}) +"
    r"([0-9]{1,2}-[A-Z]{3}-[0-9]{4}) +([0-9]{4})Z(.*?)(?:<([A-Z0-9/#-]+)>)? *"
)
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_PASSWORD = re.compile(rb"(?i)password[^\r\n]{0,20}[:>]\s*$")
_LOGIN = re.compile(rb"(?i)(login|call ?(sign)?)[^\r\n]{0,20}[:>]\s*$")
_OWN_LOGIN = re.compile(r"[A-Za-z0-9/#_.-]{1,30}")
_NAME_TAKEN = re.compile(r"(?i)reconnected as|already (connected|logged)|connected .* another|duplicate")
_NEGOTIATION = re.compile(rb"\xff[\xfb-\xfe].|\xff[\xf0-\xfa]", re.DOTALL)
_HIS_LOCATOR = re.compile(r">\s*([A-R]{2}[0-9]{2}(?:[A-X]{2})?)\b")  # the second of KO85<TR>LO45
_BEACON = re.compile(r"\b(BEACON|BCN|NCDXF)\b")
# Not every name of a mode: in a comment, AM, PH, DG and DATA are words or prefixes.
_MODES = {
    "CW": "CW",
    "RTTY": "RTTY",
    **dict.fromkeys(("SSB", "USB", "LSB"), "SSB"),
    **dict.fromkeys(("FT8", "FT4", "PSK", "PSK31", "PSK63", "BPSK", "MFSK", "MSK144", "JT65", "Q65"), "DIGI"),
}
_WISHED_FOR = re.compile(r"\b(PSE|PLS|PLEASE|QSY|NO|NOT|ALSO|NEED|TRY)( (QSY|TRY|TO|ON|IN))* \w+")
# "fm" is also "from", and then a place or a name follows it.
_FM = re.compile(r"\bFM\b(?=\W*$| ?[,.;!]| ([0-9]+Z?|CQ|TEST|CONTEST|SIMPLEX|QSO|TNX|TU)\b| \w+<)")
_FM_FROM_HZ = 29_000_000


def parse_spot(line: str) -> Spot | None:
    """From a `DX de` line or a line of SH/DX. A beacon is nobody to work, and so no spot."""
    line = plain(line[:_MAX_LINE]).upper()
    if live := _SPOT.search(line):
        return _spot(*live.groups())
    if listed := _LISTED.fullmatch(line):
        khz, call, date, clock, comment, spotter = listed.groups()
        day, month, year = date.split("-")
        try:
            heard = dt.datetime(
                int(year), _MONTHS.index(month) + 1, int(day), int(clock[:2]), int(clock[2:]), tzinfo=dt.UTC
            )
        except ValueError:
            return None
        spot = _spot(spotter or "", khz, call, comment)
        return spot._replace(age=max(time.time() - heard.timestamp(), 1)) if spot else None
    return None


def _spot(spotter: str, khz: str, call: str, comment: str) -> Spot | None:
    hz, comment = round(float(khz) * 1000), " ".join(comment.split())
    if not (is_call(call) and band_of(hz)) or call.endswith(("/B", "/BCN")) or _BEACON.search(comment):
        return None
    locator = _HIS_LOCATOR.search(comment)
    return Spot(
        call, hz, _mode_in(comment, hz), locator[1] if locator else "", spotter=spotter.partition("-")[0]
    )


def _mode_in(comment: str, hz: int) -> str:
    """The mode if the comment leaves no doubt of it. Otherwise the band plan is the better guide."""
    comment = _WISHED_FOR.sub("", comment)
    modes = {_MODES[word] for word in re.findall(r"\w+", comment) if word in _MODES}
    if hz >= _FM_FROM_HZ and _FM.search(comment):
        modes.add("FM")
    return modes.pop() if len(modes) == 1 else ""


class _Reply:
    """What the cluster has said to a command so far."""

    def __init__(self, command: str) -> None:
        self.command = command
        self.lines: list[str] = []
        self.listed = 0
        self.ends = time.monotonic() + _REPLY_WAIT_SECONDS

    def add(self, line: str) -> None:
        if _LISTED.fullmatch(line.upper()):
            self.listed += 1
        elif len(self.lines) < _KEPT_LINES:
            self.lines.append(line)
        self.ends = time.monotonic() + _REPLY_PAUSE_SECONDS

    def notice(self) -> str:
        if self.listed:
            return _(
                "Spots listed: {count}. The recent are on the band map, all in the Cluster panel",
                count=self.listed,
            )
        words = " | ".join(self.lines)
        if len(words) > _NOTICE_LENGTH:
            return _("{start}… The rest is in the Cluster panel", start=words[:_NOTICE_LENGTH])
        return words or _("The cluster has not replied")


class Cluster:
    """`address` is HOST:PORT, or LOGIN@HOST:PORT in place of the usual `login`."""

    def __init__(self, address: str, login: Login) -> None:
        own, at, self._name = address.strip().removeprefix("telnet://").rpartition("@")
        if at and not _OWN_LOGIN.fullmatch(own):
            raise WsemError(
                _("Give the cluster as [LOGIN@]HOST:PORT. If it asks for a password, send that with DX")
            )
        self._address = parse_address(self._name, 7300)
        self._login = own or login
        self._closed = threading.Event()
        self._outgoing: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._reply: _Reply | None = None
        self._said: deque[tuple[float, str]] = deque(maxlen=_KEPT_LINES)
        self._logged_in_at = 0.0
        self._spotters: set[bool] = set()  # whether skimmers have spotted here, and whether people have
        # Any thread may read these.
        self.online = False  # connected and logged in
        self.wants_password = False
        self.transcript: tuple[tuple[float, str], ...] = ()  # its latest lines other than live spots, timed

    @property
    def only_skims(self) -> bool:
        return self._spotters == {True}

    def start(self, on_spot: Callable[[Spot], None], on_status: Callable[[str], None]) -> None:
        self._on_spot, self._on_status = on_spot, on_status
        threading.Thread(target=self._run, name="cluster", daemon=True).start()

    def send(self, command: str) -> None:
        self.wants_password = False
        self._outgoing.put(command)

    def close(self) -> None:
        self._closed.set()

    def _run(self) -> None:
        self._failures, self._trouble = 0, ""
        while not self._closed.is_set():
            try:
                with socket.create_connection(self._address, timeout=10) as link:
                    self._follow(link)
                cause = _("it closed the connection")
            except (OSError, UnicodeError) as error:
                cause = reason(error)
            refusal = self._last_words()  # told each time: it will not pass by itself
            cause = refusal or cause
            self.online = self.wants_password = False
            self._reply = None
            if not self._closed.is_set() and (refusal or cause != self._trouble):
                self._on_status(_("Cluster {name}: {reason}; trying again", name=self._name, reason=cause))
            self._trouble = cause
            self._closed.wait(RETRY_SECONDS[min(self._failures, len(RETRY_SECONDS) - 1)])
            self._failures += 1

    def _last_words(self) -> str:
        """Why it refused us or threw us off, if it said. We give way to another computer with our name."""
        when, line = self._said[-1] if self._said else (0.0, "")
        if (
            not line
            or when < self._logged_in_at
            or _LOGIN.search(line.encode())
            or time.monotonic() - when > _LAST_WORDS_SECONDS
        ):
            return ""
        if isinstance(self._login, Login) and _NAME_TAKEN.search(line):
            self._login.give_way()
        return _('it said "{words}" and closed the connection', words=line[:_NOTICE_LENGTH])

    def _accepted(self) -> None:
        """A refusal stays on the screen until then, and is not covered by the news of each new attempt."""
        if self._trouble:
            self._trouble = ""
            self._say_connected()

    def _say_connected(self) -> None:
        self._on_status(_("Cluster {name}: connected", name=self._name))

    def _follow(self, link: socket.socket) -> None:
        link.settimeout(0.25)
        self._logged_in_at = time.monotonic()
        if not self._trouble:
            self._say_connected()
        rest, logged_in, quiet, few_spots = b"", False, 0, False
        while not self._closed.wait(_LULL_SECONDS if few_spots and not self._reply else _PAUSE_SECONDS):
            if logged_in and not self._outgoing.empty():  # before that, it would be taken for our call
                command = self._outgoing.get_nowait()
                link.sendall(command.encode("ascii", "replace") + b"\r\n")
                self._reply = _Reply(command)
            try:
                data, quiet = link.recv(_CHUNK), 0
                if not data:
                    self._take(rest)
                    return
            except TimeoutError:
                data, quiet = b"", quiet + 1
            few_spots = data.startswith(b"DX de") and len(data) < _CHUNK
            text = rest + _NEGOTIATION.sub(b"", data)
            if not logged_in and (quiet >= _PROMPT_POLLS or _LOGIN.search(text[-100:])):
                for line in re.split(rb"[\r\n]", text):  # a prompt has no line end of its own
                    self._take(line)
                link.sendall(str(self._login).encode() + b"\r\n")
                logged_in, text, self._logged_in_at = True, b"", time.monotonic()
                self.online = True
            elif quiet and quiet % _QUIET_POLLS == 0:
                link.sendall(b"\r\n")
            *lines, rest = re.split(rb"[\r\n]", text)
            rest = rest[:_MAX_LINE]
            if logged_in and time.monotonic() > self._logged_in_at + _LAST_WORDS_SECONDS:
                self._accepted()
            if _PASSWORD.search(rest):
                self.wants_password, self._trouble = True, ""
                self._on_status(_("The cluster asks for a password: type DX and the password"))
                rest = b""
            for line in filter(None, lines):
                self._take(line)
            if self._reply and time.monotonic() > self._reply.ends:
                self._on_status(self._reply.notice())
                self._reply = None

    def _take(self, raw: bytes) -> None:
        line = " ".join(plain(decode(raw[:_MAX_LINE])).split())
        if spot := parse_spot(line):
            self._failures = 0
            self._on_spot(spot)
        if live := _SPOT.search(line.upper()):
            self._spotters.add("#" in live[1])
        if live or not line:
            return
        if self._reply:
            if line.rpartition(">")[2].strip() == self._reply.command:  # an echo, perhaps of a password
                return
            self._reply.add(line)
        self._said.append((time.monotonic(), line))
        self.transcript = tuple(self._said)
