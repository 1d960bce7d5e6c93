"""ADIF 3 (.adi), written and read. A void QSO is marked QSO_COMPLETE N, and keeps its serial."""

import re
from collections.abc import Iterator, Sequence

from anyascii import anyascii

from contests.bands import band_named, band_of, mode_named
from contests.categories import declared_in
from contests.contest import Contest
from contests.exchange import Exchange
from contests.keys.rules import ExchangeField
from contests.qso import Entrant, Qso, day_of, stamp
from contests.scoring import in_time_order
from exports.cabrillo_lines import in_place, read_side
from exports.cabrillo_writer import cabrillo_name
from exports.fields import CALLS, CLOCKS, DATES
from exports.logfile import MAX_LINES, MAX_NOTES, LogFile, Note, Unreadable
from wsem_base import program
from wsem_base.errors import WsemError
from wsem_base.i18n import _
from wsem_base.text import fold, plain

_TAG = re.compile(r"<(\w{1,60})(?::([0-9]{1,6})(?::\w?)?)?>", re.ASCII)
_LONGEST_TAG = 72
_BEFORE_A_TAG = re.compile(r"\s*(?:<\w|\Z)")
_REST_OF_A_WORD = re.compile(r"[\w./]{1,20}(?=\s*<)", re.ASCII)
_FREE_TEXT = re.compile("COMMENT|NOTES|MSG|NAME|QTH|ADDRESS|^APP_|^USERDEF")

Record = dict[str, str]


def adif_lines(contest: Contest, entrant: Entrant, qsos: Sequence[Qso]) -> list[str]:
    header = {
        "ADIF_VER": "3.1.4",
        "PROGRAMID": "wsem",
        "PROGRAMVERSION": program.VERSION,
        "APP_WSEM_CALL": entrant.call,
        "APP_WSEM_CATEGORY": f"{entrant.category} {entrant.band.upper()}".strip(),
        "APP_WSEM_REGION": entrant.region,
        "APP_WSEM_DATE": contest.date.isoformat(),
    }
    records = [_tagged(_record(contest, entrant, qso)) + "<EOR>" for qso in in_time_order(qsos)]
    return [f"Written by {program.NAME_AND_VERSION}", _tagged(header) + "<EOH>", *records]


def _tagged(record: Record) -> str:
    values = ((name, anyascii(plain(value))) for name, value in record.items())
    return "".join(f"<{name}:{len(value)}>{value} " for name, value in values if value)


def _record(contest: Contest, entrant: Entrant, qso: Qso) -> Record:
    exchange = contest.exchange
    record = {
        "QSO_DATE": stamp(qso.time, "%Y%m%d"),
        "TIME_ON": stamp(qso.time, "%H%M%S"),
        "CALL": qso.call,
        "BAND": qso.band,
        "FREQ": f"{qso.hz // 10**6}.{qso.hz % 10**6:06d}" if qso.hz else "",
        # ADIF names no digital mode in general, and the log does not know which it was. DATA is LoTW's word.
        "MODE": "DATA" if qso.mode == "DIGI" else qso.mode,
        "STATION_CALLSIGN": entrant.call,
        "OPERATOR": qso.operator,
        "CONTEST_ID": cabrillo_name(contest.rules),
        "QSO_COMPLETE": "N" if qso.void else "",
    }
    for values, (report, serial, string, locator) in ((qso.sent, _SENT), (qso.received, _RECEIVED)):
        record[report] = "" if exchange.report_at is None else values[exchange.report_at]
        record[serial] = str(exchange.serial(values) or "")
        record[string] = " ".join(value or "-" for at, value in enumerate(values) if at != exchange.report_at)
        record[locator] = (
            exchange.locator(values) if exchange.locator_at not in exchange.invalid(values) else ""
        )
    for kind, (own, theirs) in _ZONE_TAGS.items():
        if any(field.type == kind for field in exchange.fields):
            record[own], record[theirs] = (
                exchange.zone(side).lstrip("0") for side in (qso.sent, qso.received)
            )
    return record


_SENT = ("RST_SENT", "STX", "STX_STRING", "MY_GRIDSQUARE")
_RECEIVED = ("RST_RCVD", "SRX", "SRX_STRING", "GRIDSQUARE")
_ZONE_TAGS = {"cq-zone": ("MY_CQ_ZONE", "CQZ"), "itu-zone": ("MY_ITU_ZONE", "ITUZ")}


def read_adif(name: str, lines: list[str], exchange: Exchange) -> LogFile:
    log = LogFile(name, "adif", lines)
    about: Record = {}  # the header, and each field as the first record that has it gives it
    mismeasured: dict[str, int] = {}
    for count, (line, end, record) in enumerate(_records("\n".join(lines), mismeasured)):
        if count > MAX_LINES:
            raise WsemError(_("{name} has more than {limit} lines", name=name, limit=MAX_LINES))
        about = record | about if count < 100 else about
        if end == "EOH":
            continue
        read = _qso(record, line, exchange) if end else Unreadable(line, _("the last record is cut short"))
        if isinstance(read, Unreadable):
            log.unreadable.append(read)
        else:
            log.qsos.append(read)
    for key, line in list(mismeasured.items())[:MAX_NOTES]:
        log.notes.append(Note(line, _("the length of {key} is wrong, so its end was guessed", key=key)))
    calls = (CALLS[about.get(key, "")] for key in ("APP_WSEM_CALL", "STATION_CALLSIGN", "OPERATOR"))
    log.entrant = Entrant(
        next(filter(None, calls), ""),
        locator=fold(about.get("MY_GRIDSQUARE", "")),
        region=about.get("APP_WSEM_REGION", ""),
    )
    log.contest_name = about.get("CONTEST_ID", "")
    log.category_text = about.get("APP_WSEM_CATEGORY", "")
    log.declared = declared_in(log.category_text)
    log.date = day_of(day) if (day := DATES[about.get("APP_WSEM_DATE", "")]) else None
    return log


def _records(text: str, mismeasured: dict[str, int]) -> Iterator[tuple[int, str, Record]]:
    """Each record's line, the tag that ended it, and its fields.

    A field whose stated length is wrong is added to `mismeasured`, with the line where it first was.
    """
    record: Record = {}
    position = counted = 0
    line = 1
    while match := _TAG.search(text, position):
        if not record:
            line += text.count("\n", counted, match.start())
            counted = match.start()
        name, position = match[1].upper(), match.end()
        if name in ("EOH", "EOR"):
            if record:
                yield line, name, record
            record = {}
        elif match[2]:
            value = text[position : position + int(match[2])]
            # Some programs count bytes, so that a Russian name's length runs into the next tag.
            if not value.isascii() or "\n" in value:
                value = value.partition("<")[0]
            elif (whole := _whole_value(name, value, text, position)) != value:
                mismeasured.setdefault(name, line)
                value = whole
            position += len(value)
            record[name] = plain(value).strip()
    if record:
        yield line, "", record


def _whole_value(name: str, stated: str, text: str, start: int) -> str:
    """Without a tag into which the stated length runs, or with the rest of a word that it cuts."""
    end = start + len(stated)
    if "<" in stated and (tag := _TAG.search(text, start, end + _LONGEST_TAG)) and tag.start() < end:
        # Free text may quote a tag. Its length is then borne out by the tag that follows.
        quoted = _FREE_TEXT.search(name) and tag.end() <= end and _BEFORE_A_TAG.match(text, end)
        return stated if quoted else text[start : tag.start()]
    rest = None if stated[-1:].isspace() else _REST_OF_A_WORD.match(text, end)
    return stated + rest[0] if rest else stated


def _qso(record: Record, line: int, exchange: Exchange) -> Qso | Unreadable:
    call = CALLS[record.get("CALL", "")] or "".join(fold(record.get("CALL", "")).split())[:20]
    day, seconds = DATES[record.get("QSO_DATE", "")], CLOCKS[record.get("TIME_ON", "")]
    megahertz = record.get("FREQ", "").replace(",", ".")
    hz = round(float(megahertz) * 1e6) if re.fullmatch(r"[0-9]{1,6}(\.[0-9]{0,12})?", megahertz) else 0
    band = band_named(record.get("BAND", ""))
    if band and band_of(hz) != band:
        hz = 0  # ADIF gives the band precedence
    for value, key in (
        (call, "CALL"),
        (day, "QSO_DATE"),
        (seconds is not None, "TIME_ON"),
        (hz or band, "BAND"),
    ):
        if not value:
            return Unreadable(line, _("{key} is missing or invalid", key=key))
    mode = record.get("MODE", "")
    return Qso(
        (day or 0) + (seconds or 0),
        band or band_of(hz),
        hz,
        mode_named(mode) or ("DIGI" if mode else ""),
        call,
        _side(record, _SENT, exchange),
        _side(record, _RECEIVED, exchange),
        record.get("QSO_COMPLETE", "").upper() in ("N", "NIL"),
        line,
        CALLS[record.get("OPERATOR", "")] or "",
    )


def _side(record: Record, names: tuple[str, ...], exchange: Exchange) -> tuple[str, ...]:
    """ADIF's own fields where they are filled, and the exchange string for the rest."""
    report, serial, string, locator = (record.get(name, "") for name in names)
    is_own = names == _SENT
    words = (string or ("" if is_own else record.get("APP_N1MM_EXCHANGE1", ""))).split()[:40]
    if exchange.report_at is not None and len(words) == len(exchange.fields) - 1:
        words.insert(exchange.report_at, report or "-")
    values = list(read_side(words, exchange)[0])
    for at, word in ((exchange.report_at, report), (exchange.serial_at, serial)):
        # Some programs fill the serial, if only with 0, where a word was sent instead.
        if at is not None and word and not (exchange.fields[at].instead and (values[at] or word == "0")):
            values[at] = word
    for at, field in enumerate(exchange.fields):
        values[at] = values[at] or _tagged_value(record, field, is_own)
    # GRIDSQUARE may come from a call book, so what was copied on the air goes first.
    if exchange.locator_at is not None and not values[exchange.locator_at]:
        is_field = exchange.fields[exchange.locator_at].type == "field"
        values[exchange.locator_at] = locator[:2] if is_field else locator
    return in_place(values, exchange)


def _tagged_value(record: Record, field: ExchangeField, is_own: bool) -> str:
    """From ADIF's field for a zone, or the one with a form's name, such as STATE. A word goes first."""
    for form in reversed(field.forms):
        name = (form.name or "").upper()
        own, theirs = _ZONE_TAGS.get(form.type, (f"MY_{name}", name))
        if value := record.get(own if is_own else theirs):
            return value
    return ""
