"""Reading EDI (REG1TEST), with the Russian details of EDI (RU)."""

import itertools
import re

from msgspec.structs import replace

from contests.bands import band_named, band_of
from contests.categories import declared_in
from contests.exchange import LOCATOR_LENGTHS, Exchange
from contests.keys.rules import Rules
from contests.places.calls import MAX_LENGTH
from contests.qso import Entrant, Person, Qso, day_of
from exports.cabrillo_lines import in_place, read_side
from exports.fields import CALLS, CLOCKS, DATES, whole_number
from exports.logfile import MAX_LINE_LENGTH, MAX_NOTES, LogFile, Note, Unreadable
from exports.people import people_in
from wsem_base.i18n import _
from wsem_base.text import fold, plain

VOID_CALL = "ERROR"
OPERATOR_REMARK = "OPERATORS:"
DATE_REMARK = "X-WSEM-DATE:"
DIGI_REMARK = "X-WSEM-DIGI:"  # a record's number: mode 7 stands for RTTY and DIGI alike
RECORD_REMARK = "X-WSEM-RECORD:"  # number; Hz; band; sent exchange: what a record has no field for

# Codes 3 and 4 are cross-mode QSOs, and the mode sent is the one kept.
_MODES = {
    "1": "SSB",
    "2": "CW",
    "3": "SSB",
    "4": "CW",
    "5": "SSB",
    "6": "FM",
    "7": "RTTY",
    "8": "DIGI",
    "9": "DIGI",
}
_NAL_RANKS = {"1": "3", "2": "2", "3": "1", "4": "КМС", "5": "МС"}
_CLUB_CALL = re.compile(r"(R[A-Z]?|U[A-I])[0-9][A-Z][W-Z][A-Z](/.+)?")
_RECORD = re.compile(r"[0-9./-]{6,10}\s*;\s*[0-9:]{3,8}\s*;")


def read_edi(name: str, lines: list[str], rules: Rules, exchange: Exchange) -> LogFile:
    log = LogFile(name, "edi", lines)
    keys, remarks, records = _sections(log)
    _read_header(log, keys, remarks)
    if not log.band and len(rules.bands) == 1:
        log.band = rules.bands[0]
    if not log.band:
        log.notes.append(Note(log.tag_lines.get("PBAND", 0), _("PBand does not name a band")))
    reader = _Records(log, exchange, keys.get("PEXCH", ""))
    extras = [
        remark[len(RECORD_REMARK) :].split(";") for remark in remarks if remark.startswith(RECORD_REMARK)
    ]
    by_record = {whole_number(extra[0]): extra[1:] for extra in extras if len(extra) == 4}
    digital = {
        whole_number(remark.removeprefix(DIGI_REMARK).strip())
        for remark in remarks
        if remark.startswith(DIGI_REMARK)
    }
    for position, number in enumerate(records, 1):
        read = reader.read(number)
        if position in digital and isinstance(read, Qso) and read.mode == "RTTY":
            read = replace(read, mode="DIGI")
        if isinstance(read, Unreadable):
            log.unreadable.append(read)
        else:
            log.qsos.append(_amended(read, by_record[position], exchange) if position in by_record else read)
    return log


def _sections(log: LogFile) -> tuple[dict[str, str], list[str], list[int]]:
    """The header's keys, the remarks, and the line numbers of the records."""
    keys: dict[str, str] = {}
    remarks: list[str] = []
    records: list[int] = []
    section = ""
    for number, line in enumerate(log.lines, 1):
        if section == "QSO" and line[:1].isdigit():
            records.append(number)
            continue
        text = plain(line[:MAX_LINE_LENGTH]).strip()
        if text.startswith("[") and (match := re.match(r"\[(REG.TEST|REMARKS|QSO ?RECORDS|END)", fold(text))):
            if match[1].startswith("REG") and records:
                log.notes.append(Note(number, _("a second log begins here, and was not read")))
                break
            section = match[1][:3]
        elif (section == "QSO" and text.strip("; ")) or _RECORD.match(text):
            if ";" in text or text[0].isdigit():
                records.append(number)
            elif len(log.notes) < MAX_NOTES:
                log.notes.append(Note(number, _("the line is no record, and was passed over")))
        elif "=" in text and section != "END":
            key, _equals, value = text.partition("=")
            keys.setdefault(fold(key.strip()), value.strip())
            log.tag_lines.setdefault(fold(key.strip()), number)
        if section == "REM":
            remarks.append(text)
    return keys, remarks[1:], records


def _read_header(log: LogFile, keys: dict[str, str], remarks: list[str]) -> None:
    def value(*names: str) -> str:
        return ", ".join(filter(None, (keys.get(name, "") for name in names)))

    def remarked(prefix: str) -> list[str]:
        return [remark[len(prefix) :].strip() for remark in remarks if remark.upper().startswith(prefix)]

    log.stated_call = value("PCALL")
    log.contest_name = value("TNAME")
    log.band = band_named(value("PBAND"))
    log.category_text = value("PSECT")
    log.declared = declared_in(log.category_text)
    log.claimed_score = whole_number(value("CTOSC"))
    log.date = next((day_of(day) for text in remarked(DATE_REMARK) if (day := DATES[text])), None)
    people = [person for line in remarked(OPERATOR_REMARK) for person in people_in(line)]
    people = people or _nal_people(keys) or _people_in_keys(keys)
    log.entrant = Entrant(
        call=CALLS[value("PCALL").partition(" ")[0]] or CALLS[value("RCALL")] or "",
        locator=fold(value("PWWLO")).replace(" ", ""),
        region=next(iter(remarked("LOCATION:")), "").upper(),
        people=tuple(people),
        club=value("PCLUB"),
        email=value("RHBBS"),
        phone=value("RPHON"),
        address=value("RADR1", "RADR2"),
        city=value("RCITY"),
        postcode=value("RPOCO"),
        country=value("RCOUN"),
        watts=value("SPOWE"),
        equipment=value("STXEQ"),
        antenna=value("SANTE"),
    )


def _nal_people(keys: dict[str, str]) -> list[Person]:
    """As the UA4NAL program writes them."""
    people = []
    for number in (1, 2, 3):
        if name := " ".join(keys.get(f"NALOPNAME{number}", "").replace(";", " ").split()):
            people.append(Person(name, rank=_NAL_RANKS.get(keys.get(f"NALOPRAZR{number}", ""), "")))
    return people


def _people_in_keys(keys: dict[str, str]) -> list[Person]:
    first = Person(keys.get("RNAME", ""), call=CALLS[keys.get("RCALL", "")] or "")
    further = re.split(r"[;, ]+", f"{keys.get('MOPE1', '')};{keys.get('MOPE2', '')}")
    calls = dict.fromkeys(call for word in further if (call := CALLS[word]) and call != first.call)
    if len(calls) > 1 and _CLUB_CALL.fullmatch(first.call):  # the station's, and no operator's
        first = replace(first, call="")
    return [person for person in (first, *(Person(call=call) for call in calls)) if person != Person()]


class _Records:
    def __init__(self, log: LogFile, exchange: Exchange, own_exchange: str) -> None:
        self._log = log
        self._exchange = exchange
        self._own_exchange = own_exchange
        self._time = 0
        # Where each field's word is among those that `_side` lines up.
        places = dict.fromkeys(LOCATOR_LENGTHS, 2) | {"report": 0, "serial": 1, "field": 3}
        further = itertools.count(4)
        self._places = [places[f.type] if f.type in places else next(further) for f in exchange.fields]
        self._spellings = list(zip(self._places, exchange.spellings, strict=True))
        self._blanks = [""] * len(exchange.fields)

    def read(self, number: int) -> Qso | Unreadable:
        line = self._log.lines[number - 1]
        if len(line) > MAX_LINE_LENGTH:
            return Unreadable(number, _("the line is longer than {limit} characters", limit=MAX_LINE_LENGTH))
        fields = line.split(";")
        if " " in line or not line.isprintable():  # no other space is printable
            fields = list(map(str.strip, fields))
        count = len(fields)
        if count < 10:
            fields += [""] * 10
        date, clock, word, mode, report, serial, their_report, their_serial, other, locator = fields[:10]
        call = CALLS[word]
        void = not call and fold(word) == VOID_CALL
        if not word:
            return Unreadable(number, _("the correspondent's call is missing"))
        day, seconds, time = DATES[date], CLOCKS[clock.zfill(4) if clock else ""], 0
        if day is not None and seconds is not None:
            time = self._time = day + seconds
        if count < 15 and len(other) == 6 and not locator[:1].isalpha():  # the empty exchange field left out
            other, locator = "", other
        qso = Qso(
            self._time if void else time,
            self._log.band,
            0,
            _MODES.get(mode, ""),
            call or "".join(plain(fold(word)).split())[:MAX_LENGTH],
            self._side(report, serial, self._own_exchange, self._log.entrant.locator),
            self._side(their_report, their_serial, other, locator),
            void,
            number,
        )
        if void:
            return qso
        if count < 9:
            return Unreadable(number, _("a record needs 15 fields, and this has {count}", count=count), qso)
        if day is None:
            return Unreadable(
                number, _("{word} is not a date like 240427", word=f'"{plain(date[:40])}"'), qso
            )
        if seconds is None:
            return Unreadable(number, _("{word} is not a time like 1605", word=f'"{plain(clock[:40])}"'), qso)
        return qso

    def _side(self, report: str, serial: str, other: str, locator: str) -> tuple[str, ...]:
        if not serial and len(report) > 4:  # 59021
            report, serial = report[:-3], report[-3:]
        given = [report, serial.strip("/"), locator, locator[:2], *other.split(), *self._blanks]
        values = []
        for at, spellings in self._spellings:
            if (value := spellings[given[at]]) is None:
                return self._flawed_side([given[at] for at in self._places])
            values.append(value)
        return tuple(values)

    def _flawed_side(self, words: list[str]) -> tuple[str, ...]:
        exchange = self._exchange
        values = in_place(words, exchange)
        if "" in values:  # a separator left out: "020 KN33GY" in the serial's field
            understood = exchange.understand(" ".join(words))
            if not exchange.complaint(understood):
                return understood.values
        return values


def _amended(qso: Qso, extra: list[str], exchange: Exchange) -> Qso:
    hz = whole_number(extra[0]) or 0
    sent, _flaws = read_side(extra[2].split(), exchange)
    return replace(qso, band=band_of(hz) if hz else band_named(extra[1]), hz=hz, sent=sent)
