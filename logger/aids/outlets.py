"""Telling other programs: N1MM-style UDP contact and radio messages, and the online scoreboards' XML.

Each works in a thread of its own, so a slow network never delays typing.
"""

import hashlib
import queue
import socket
import threading
import time
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol
from xml.etree import ElementTree

from contests.bands import BANDS, hamlib_mode
from contests.categories import Declared, category_named, declaration, stated_mode
from contests.keys.rules import Multiplier, Rules
from contests.qso import Qso, stamp
from contests.scoring import OK
from exports.cabrillo_writer import cabrillo_name, power_class
from logger.aids.posting import Board
from logger.log.history import Change
from logger.log.logbook import Logbook
from rigctl.devices import Reading
from rigctl.protocol import parse_address
from wsem_base import program
from wsem_base.errors import reason
from wsem_base.i18n import _
from wsem_base.text import plain

POST_EVERY_SECONDS = 120
RADIO_EVERY_SECONDS = 10  # as N1MM repeats it, for a program that starts later
_TIME = "%Y-%m-%d %H:%M:%S"
_BOARD_MODES = {"MIXED": "ALL", "CW": "CW", "SSB": "PH", "FM": "PH", "RTTY": "RTTY", "DIGI": "DIG"}
# The boards' kinds of multiplier, by what a rule counts or by the type of that field. Any other is a "state".
_BOARD_KINDS = {
    **dict.fromkeys(("cq-zone", "itu-zone"), "zone"),
    **dict.fromkeys(("field", "square", "locator"), "gridsquare"),
    **dict.fromkeys(("prefix", "call-area", "call"), "wpxprefix"),
    "country": "country",
    "society": "hq",
}


class RadioState(NamedTuple):
    reading: Reading
    running: bool
    sending: bool
    active: bool
    operator: str


class Outlet(Protocol):
    def start(self, on_problem: Callable[[str], None]) -> None: ...

    def changed(self, book: Logbook, change: Change) -> None: ...

    def tick(self, book: Logbook, now: int) -> None: ...

    def show_radios(self, book: Logbook, radios: Sequence[RadioState]) -> None: ...


class _Sender:
    def __init__(self) -> None:
        self._waiting: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def start(self, on_problem: Callable[[str], None]) -> None:
        threading.Thread(target=self._run, args=(on_problem,), name=type(self).__name__, daemon=True).start()

    def _run(self, on_problem: Callable[[str], None]) -> None:
        told = ""
        while True:
            problem = self._deliver(self._waiting.get())
            if problem and problem != told:
                on_problem(problem)
            told = problem

    def _deliver(self, message: bytes) -> str:
        """What went wrong, or ""."""
        raise NotImplementedError

    def changed(self, book: Logbook, change: Change) -> None:
        pass

    def tick(self, book: Logbook, now: int) -> None:
        pass

    def show_radios(self, book: Logbook, radios: Sequence[RadioState]) -> None:
        pass


def _element(tag: str, children: dict[str, object]) -> ElementTree.Element:
    element = ElementTree.Element(tag)
    for name, value in children.items():
        ElementTree.SubElement(element, name).text = plain(str(value))
    return element


def _document(element: ElementTree.Element) -> bytes:
    return bytes(ElementTree.tostring(element, "utf-8", xml_declaration=True, short_empty_elements=False))


class UdpContacts(_Sender):
    def __init__(self, address: str) -> None:
        super().__init__()
        self._address = parse_address(address, 12060)
        self._radios: Sequence[RadioState] = ()
        self._radios_due = 0.0

    def show_radios(self, book: Logbook, radios: Sequence[RadioState]) -> None:
        if radios == self._radios and time.monotonic() < self._radios_due:
            return
        self._radios, self._radios_due = radios, time.monotonic() + RADIO_EVERY_SECONDS
        for index, radio in enumerate(radios):
            # A band decoder would switch on a frequency that the radio has not yet taken.
            if radio.reading.hz and not radio.reading.tuning:
                self._waiting.put(_document(_element("RadioInfo", _radio_info(book, radios, index))))

    def changed(self, book: Logbook, change: Change) -> None:
        """An edit is a delete and then a replace, as N1MM sends it."""
        earlier = [version.qso for version in book.versions[change.qso.number] if version.id < change.id]
        if earlier and not earlier[-1].void:
            self._waiting.put(_document(_element("contactdelete", _contact(book, earlier[-1]))))
        if not change.qso.void:
            tag = "contactreplace" if earlier else "contactinfo"
            self._waiting.put(_document(_element(tag, _contact(book, change.qso))))

    def _deliver(self, message: bytes) -> str:
        try:
            family, kind, _protocol, _name, address = min(
                socket.getaddrinfo(*self._address, type=socket.SOCK_DGRAM)
            )
            with socket.socket(family, kind) as link:
                link.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
                link.sendto(message, address)
        except (OSError, UnicodeError) as error:
            return _("UDP messages are not going out: {reason}", reason=reason(error))
        return ""


def _radio_info(book: Logbook, radios: Sequence[RadioState], index: int) -> dict[str, object]:
    """Frequencies are in tens of Hz."""
    radio, reading = radios[index], radios[index].reading
    focus = next(number for number, each in enumerate(radios, 1) if each.active)
    return {
        "app": "wsem",
        "StationName": socket.gethostname(),
        "RadioNr": index + 1,
        "Freq": reading.hz // 10,
        "TXFreq": (reading.tx_hz or reading.hz) // 10,
        "Mode": reading.mode.removeprefix("PKT").removesuffix("R"),
        "mycall": book.entrant.call,
        "OpCall": radio.operator or book.entrant.call,
        "IsRunning": radio.running,
        "FocusEntry": 0,
        "Antenna": 0,
        "Rotors": "",
        "FocusRadioNr": focus,
        "IsStereo": False,
        "IsSplit": reading.split,
        "ActiveRadioNr": next((number for number, each in enumerate(radios, 1) if each.sending), focus),
        "IsTransmitting": radio.sending or (reading.ptt and reading.fresh),
        "RadioName": "",
        "IsConnected": reading.fresh,
    }


def _contact(book: Logbook, qso: Qso) -> dict[str, object]:
    exchange, qso_score = book.contest.exchange, book.sheet.scores[qso.number]
    country = book.contest.countries.of(qso.call)
    band = BANDS.get(qso.band)
    hz = qso.hz or (band.low_khz * 1000 if band else 0)
    report = exchange.report_at
    return {
        "app": "wsem",
        "contestname": cabrillo_name(book.contest.rules),
        "timestamp": stamp(qso.time, _TIME),
        "mycall": book.entrant.call,
        "band": f"{band.low_khz / 1000:g}" if band else "",
        "rxfreq": hz // 10,
        "txfreq": hz // 10,
        "operator": qso.operator or book.entrant.call,
        "mode": hamlib_mode(qso.mode, hz),
        "call": qso.call,
        "countryprefix": country.id if country else "",
        "continent": country.continent if country else "",
        "snt": "" if report is None else qso.sent[report],
        "sntnr": exchange.serial(qso.sent) or 0,
        "rcv": "" if report is None else qso.received[report],
        "rcvnr": exchange.serial(qso.received) or 0,
        "gridsquare": exchange.locator(qso.received),
        "exchange1": " ".join(qso.received),
        "ismultiplier1": int(bool(qso_score.new_multipliers)),
        "points": qso_score.points,
        "IsOriginal": True,
        "ID": hashlib.sha256(f"{book.setup.uid}:{book.history.identities[qso.number]}".encode()).hexdigest()[
            :32
        ],
        "IsClaimedQso": 1,
    }


class Scoreboard(_Sender):
    def __init__(self, url: str) -> None:
        super().__init__()
        self._board = Board(url)
        self._posted_revision: int | None = None
        self._due = 0.0

    def tick(self, book: Logbook, now: int) -> None:
        if book.last and book.revision != self._posted_revision and time.monotonic() >= self._due:
            self._posted_revision, self._due = book.revision, time.monotonic() + POST_EVERY_SECONDS
            self._waiting.put(score_xml(book, now))

    def _deliver(self, message: bytes) -> str:
        if problem := self._board.post(message):
            self._posted_revision = None
            return _("The score was not posted: {reason}", reason=problem)
        return ""


def _board_kind(rules: Rules, rule: Multiplier) -> str:
    types = (form.type for field in rules.exchange for form in field.forms if form.key == rule.each)
    return _BOARD_KINDS.get(rule.each) or _BOARD_KINDS.get(next(types, ""), "state")


def score_xml(book: Logbook, now: int) -> bytes:
    entrant, rules, sheet = book.entrant, book.contest.rules, book.sheet
    operators = dict.fromkeys(qso.operator or entrant.call for qso in book.qsos)
    head = {"contest": cabrillo_name(rules), "call": entrant.call, "ops": ",".join(operators)}
    root = _element(
        "dynamicresults", {**head, "soft": "wsem", "version": program.VERSION, "club": entrant.club}
    )
    category = category_named(rules, entrant.category)
    declared = declaration(category, entrant.band) if category else Declared("SINGLE-OP", mode="MIXED")
    bands = BANDS[declared.band].cabrillo_category if declared.band else "ALL"
    classes = {
        "ops": declared.operator,
        "mode": _BOARD_MODES[stated_mode(rules, declared)],
        "power": declared.power or power_class(entrant.watts) or "HIGH",
        "bands": bands,
        "assisted": declared.assisted or "ASSISTED",  # unless the category tells, it claims nothing
        "transmitter": declared.transmitter or "ONE",
        "overlay": declared.overlay or entrant.overlay or "N/A",
    }
    ElementTree.SubElement(root, "class", classes)
    root.append(_element("qth", {"stprvoth": entrant.region, "grid6": entrant.locator}))
    sums: Counter[tuple[str, str, str, str]] = Counter()
    kinds = [_board_kind(rules, rule) for rule in rules.multipliers]
    for number, qso_score in sheet.scores.items():
        if qso_score.verdict == OK:
            qso = sheet.qsos[number]
            band = (
                qso.band.removesuffix("m") if BANDS[qso.band].high_khz < 200_000 else BANDS[qso.band].cabrillo
            )
            for where in ((band, _BOARD_MODES.get(qso.mode, "ALL")), ("total", "ALL")):
                sums[*where, "qso", ""] += 1
                sums[*where, "point", ""] += qso_score.points
                sums.update((*where, "mult", kinds[item.rule]) for item in qso_score.new_multipliers)
    breakdown = ElementTree.SubElement(root, "breakdown")
    for (band, mode, tag, kind), count in sorted((+sums).items()):
        attributes = {"band": band, "mode": mode} | ({"type": kind} if kind else {})
        ElementTree.SubElement(breakdown, tag, attributes).text = str(count)
    root.extend(_element("", {"score": sheet.tally.score, "timestamp": stamp(now, _TIME)}))
    return _document(root)
