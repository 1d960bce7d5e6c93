"""Reading a log file of any format, told by its content."""

import contextlib
import datetime as dt
import functools
import itertools
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from msgspec.structs import replace

from contests.categories import CHECK_LOG, find_category, goes_by_what_is_sent, with_choices
from contests.contest import likely_date
from contests.exchange import Exchange
from contests.keys.rules import ExchangeField, Rules
from contests.places.locators import centre
from exports.adif import read_adif
from exports.cabrillo_reader import read_cabrillo
from exports.edi_reader import read_edi
from exports.fields import as_locator
from exports.logfile import MAX_FILE_BYTES, MAX_LINES, LogFile, Note
from exports.wrappers.limits import OverLimit
from exports.wrappers.opening import unwrap
from wsem_base import files, text
from wsem_base.errors import WsemError
from wsem_base.i18n import _

# The first of these to appear names the format; a mail header may stand before it.
_FORMAT_MARKERS = re.compile(
    r"(?P<edi>^[ \t]*(?:\[REG.TEST|\[QSORECORDS|PCALL[ \t]*=|TNAME[ \t]*=))"
    r"|(?P<cabrillo>^[ \t\xa0\ufeff]*(?:START.OF.LOG|CALLSIGN[ \t]*:|QSO:?[ ;\t\xa0]*[0-9]))"
    r"|(?P<adif><EO[HR]>|<CALL:[0-9])",
    re.MULTILINE,
)
_FIRST_QSO = re.compile(rb"\n(?:QSO:|\[QSORecords)")
# Czechia, Slovakia, Poland, Hungary, Romania, Slovenia, Croatia, Bosnia, Serbia and Montenegro
_CENTRAL_EUROPEAN = re.compile(
    rb"(?:CALLSIGN:|PCall=)\s*(?:O[KLM]|S[N-R]|3Z|H[AFG]|Y[O-RTU]|S5|9A|E7|4O)", re.IGNORECASE
)


class Submitted(NamedTuple):
    path: str  # through folders, archives and mail: late/logs.zip/R4PAA.LOG
    log: LogFile
    mailed: int | None = None  # when the mail that brought it was received
    cover: str = ""  # that mail's subject and words


class Unread(NamedTuple):
    path: str
    cause: str
    mailed: int | None = None

    def __str__(self) -> str:
        return self.cause if self.cause.startswith(self.path) else f"{self.path}: {self.cause}"


def read_all(data: bytes, name: str, rules: Rules) -> tuple[list[Submitted], list[Unread]]:
    """Every log in a file, be it an archive or a mail, and all else in it. Depends on its arguments alone.

    A log that gives no valid call of its own is among the logs: see `why_nameless`.
    """
    logs, unread = [], []
    try:
        for path, content, problem, mailed, cover in unwrap(data, text.plain(name)):
            try:
                if problem:
                    raise WsemError(problem)
                log = _read_text(content, PurePosixPath(path).name, rules)
                logs.append(Submitted(path, log, mailed, cover))
            except WsemError as error:
                unread.append(Unread(path, text.plain(str(error)), mailed))
    except OverLimit as error:
        return [], [Unread(text.plain(name), str(error))]
    return logs, unread


def read_file(path: Path, rules: Rules) -> LogFile:
    return read_log(files.read_bytes(path, MAX_FILE_BYTES), path.name, rules)


def read_log(data: bytes, name: str, rules: Rules) -> LogFile:
    """The one log in a file; what else is there goes into its notes. Raises WsemError for none or several."""
    logs, unread = read_all(data, name, rules)
    if len(logs) > 1:
        names = ", ".join(f"{each.path} ({each.log.entrant.call or '?'})" for each in logs[:10])
        problem = _("{name} holds several logs; save each as a file of its own", name=text.plain(name))
        raise WsemError(f"{problem}: {names}")
    return _usable(logs, unread)[0]


def read_every_log(path: Path, rules: Rules) -> list[LogFile]:
    """What else is in the file goes into the first one's notes. Raises WsemError for none."""
    return _usable(*read_all(files.read_bytes(path, MAX_FILE_BYTES), path.name, rules))


def _usable(logs: list[Submitted], unread: list[Unread]) -> list[LogFile]:
    # Many programs leave the station's own call out of ADIF, and an import does not need it.
    usable = [each.log for each in logs if each.log.entrant.call or each.log.format == "adif"]
    nameless = (each.log for each in logs if each.log.format != "adif")
    problems = [*filter(None, map(why_nameless, nameless)), *map(str, unread)]
    if not usable:
        raise WsemError("\n".join(problems[:20]))
    usable[0].notes += (Note(0, problem) for problem in problems)
    return usable


def why_nameless(log: LogFile) -> str:
    """Why it is not known whose log this is, or ""."""
    if log.entrant.call:
        return ""
    if log.format == "adif":
        return _("{name} does not give the station's call (STATION_CALLSIGN)", name=log.name)
    if log.stated_call:
        return _("{name}: {call} is not a valid call", name=log.name, call=log.stated_call[:40])
    return _("{name} does not give the station's call (CALLSIGN or PCall)", name=log.name)


def _read_text(data: bytes, name: str, rules: Rules) -> LogFile:
    """A line that cannot be read costs only itself."""
    if len(data) > MAX_LINES and max(data.count(b"\n"), data.count(b"\r")) > MAX_LINES:
        raise WsemError(_("{name} has more than {limit} lines", name=name, limit=MAX_LINES))
    encoding = _likeliest_encoding(data)
    log = _parse(text.decode(data, encoding), name, rules)
    if encoding in text.CODE_PAGES:
        log = _in_the_code_page_that_reads(log, data, rules)
    settle_entrant(log, rules)
    return log


def _likeliest_encoding(data: bytes) -> str:
    """Guessing a code page is slow, and as a rule only the header needs it."""
    first = _FIRST_QSO.search(data)
    if first and data[first.start() :].isascii():
        data = data[: first.start()]
    return text.likeliest_encoding(data, central_european=bool(_CENTRAL_EUROPEAN.search(data[:5000])))


def _parse(content: str, name: str, rules: Rules) -> LogFile:
    lines = text.lines(content.replace("\x1a", "").rstrip("\x00\ufeff"))
    written = itertools.islice(filter(None, lines), 300)
    marker = next(filter(None, (_FORMAT_MARKERS.search(text.fold(line[:2000])) for line in written)), None)
    exchange = _exchange(rules.exchange)
    if marker is None:
        raise WsemError(_("{name} is not a Cabrillo, ERMAK, EDI or ADIF log", name=name))
    if marker["edi"]:
        return read_edi(name, lines, rules, exchange)
    if marker["cabrillo"]:
        return read_cabrillo(name, lines, exchange)
    return read_adif(name, lines, exchange)


def _in_the_code_page_that_reads(log: LogFile, data: bytes, rules: Rules) -> LogFile:
    """Letters can mislead. Another code page is taken if it mends as many lines as it may garble."""
    if not (faults := _faults(log)):
        return log
    others = {}
    for page in text.CODE_PAGES:
        with contextlib.suppress(WsemError):
            others[page] = _parse(text.decode(data, page), log.name, rules)
    best = min(others, key=lambda page: _faults(others[page]))
    qso_lines = {qso.line for qso in others[best].qsos}
    worded = sum(not line.isascii() for number, line in enumerate(log.lines, 1) if number not in qso_lines)
    if faults - _faults(others[best]) < max(worded, 1):
        return log
    others[best].notes.append(
        Note(0, _("the encoding is unclear, and was taken for {name}", name=best.upper()))
    )
    return others[best]


def _faults(log: LogFile) -> int:
    """The lines that do not read, and that another code page would spell differently."""
    numbers = {each.line for each in log.unreadable} | {note.line for note in log.notes}
    lettered = (qso for qso in log.qsos if not log.lines[qso.line - 1].isascii())
    numbers |= {qso.line for qso in lettered if not "".join((qso.call, *qso.sent, *qso.received)).isascii()}
    if not text.fold(log.stated_call).isascii():
        numbers.add(log.tag_lines.get("CALLSIGN") or log.tag_lines.get("PCALL", 0))
    return sum(not log.lines[number - 1].isascii() for number in numbers if number)


@functools.lru_cache(maxsize=8)
def _exchange(fields: tuple[ExchangeField, ...]) -> Exchange:
    """Shared between files, since it remembers the words that it has read."""
    return Exchange(fields)


def settle_entrant(log: LogFile, rules: Rules) -> None:
    """Its locator, category and band, from the header and the lines."""
    entrant, exchange = log.entrant, _exchange(rules.exchange)
    if not centre(entrant.locator[:6]):
        entrant = replace(entrant, locator=as_locator(entrant.locator))
    if not centre(entrant.locator[:6]):
        sent = (exchange.locator(qso.sent) for qso in log.qsos[:20])
        entrant = replace(entrant, locator=next((locator for locator in sent if centre(locator)), ""))
    if goes_by_what_is_sent(rules) and log.qsos:
        entrant = replace(entrant, exchange=_own_exchange(log, exchange))
    if log.declared.operator == CHECK_LOG:
        entrant = replace(entrant, category=CHECK_LOG)
    elif category := find_category(rules, entrant, log.category_text, log.declared):
        band = ""
        if category.one_band:
            worked = {qso.band for qso in log.qsos if not qso.void}
            band = log.declared.band or (worked.pop() if len(worked) == 1 else "")
        entrant = replace(entrant, category=category.name, band=band)
    log.entrant = with_choices(rules, entrant, log.declared)


def _own_exchange(log: LogFile, exchange: Exchange) -> dict[str, str]:
    """What most of its lines show as sent, apart from the report, the serial and the locator."""
    own = {}
    for key, at in exchange.positions.items():
        value = Counter(qso.sent[at] for qso in log.qsos).most_common(1)[0][0]
        is_serial = at == exchange.serial_at and value.isdigit()
        if value and not is_serial and at not in (exchange.report_at, exchange.locator_at):
            own[key] = value
    return own


def edition_date(rules: Rules, logs: Sequence[LogFile]) -> dt.date:
    """The contest's first day: the one that wsem wrote in all the files, or else by the QSOs' times."""
    stated = {log.date for log in logs}
    if len(stated) == 1 and (date := stated.pop()):
        return date
    return likely_date(rules, (qso.time for log in logs for qso in log.qsos))
