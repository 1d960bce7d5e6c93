"""Reading a log file of any format, told by its content."""

import datetime as dt
import functools
import re
from collections.abc import Sequence
from pathlib import Path

from msgspec.structs import replace

from contests.categories import CHECK_LOG, find_category
from contests.contest import likely_date
from contests.exchange import Exchange
from contests.locators import centre
from contests.schema import ExchangeField, Rules
from exports.adif import read_adif
from exports.cabrillo_reader import read_cabrillo
from exports.edi_reader import read_edi
from exports.logfile import MAX_FILE_BYTES, MAX_LINES, LogFile
from wsem_base import files, text
from wsem_base.errors import WsemError
from wsem_base.i18n import _

# The first of these to appear names the format; a mail header may stand before it.
_SIGNS = re.compile(
    r"(?P<edi>^[ \t]*(?:\[REG.TEST|\[QSORECORDS|PCALL[ \t]*=|TNAME[ \t]*=))"
    r"|(?P<cabrillo>^[ \t\xa0\ufeff]*(?:START.OF.LOG|CALLSIGN[ \t]*:|QSO:?[ \t\xa0]*[0-9]))"
    r"|(?P<adif><EO[HR]>|<CALL:[0-9])",
    re.MULTILINE,
)
_FIRST_QSO = re.compile(rb"\n(?:QSO:|\[QSORecords)")


def read_file(path: Path, rules: Rules) -> LogFile:
    return read_log(files.read_bytes(path, MAX_FILE_BYTES), path.name, rules)


def read_log(data: bytes, name: str, rules: Rules) -> LogFile:
    """A line that cannot be read costs only itself. Raises WsemError for a file that is no log."""
    name = text.plain(name)
    if len(data) > MAX_LINES and max(data.count(b"\n"), data.count(b"\r")) > MAX_LINES:
        raise WsemError(_("{name} has more than {limit} lines", name=name, limit=MAX_LINES))
    lines = text.lines(_decoded(data).replace("\x1a", "").rstrip("\x00"))
    sign = next(filter(None, (_SIGNS.search(text.fold(line[:2000])) for line in lines[:300])), None)
    exchange = _exchange(rules.exchange)
    if sign is None:
        raise WsemError(_("{name} is not a Cabrillo, ERMAK, EDI or ADIF log", name=name))
    if sign["edi"]:
        log = read_edi(name, lines, rules, exchange)
    elif sign["cabrillo"]:
        log = read_cabrillo(name, lines, exchange)
    else:
        log = read_adif(name, lines, exchange)
    # Many programs leave the station's own call out of ADIF, and an import does not need it.
    if not log.entrant.call and log.format != "adif":
        raise WsemError(_("{name} does not give the station's call (CALLSIGN or PCall)", name=name))
    _settle_entrant(log, rules, exchange)
    return log


def _decoded(data: bytes) -> str:
    """Guessing a code page is slow, and as a rule only the header needs it."""
    first = _FIRST_QSO.search(data)
    if first and (tail := data[first.start() :]).isascii():
        return text.decode(data[: first.start()]) + tail.decode()
    return text.decode(data)


@functools.lru_cache(maxsize=8)
def _exchange(fields: tuple[ExchangeField, ...]) -> Exchange:
    """Shared between files, since it remembers the words that it has read."""
    return Exchange(fields)


def _settle_entrant(log: LogFile, rules: Rules, exchange: Exchange) -> None:
    entrant = log.entrant
    if not centre(entrant.locator[:6]):
        sent = (exchange.locator(qso.sent) for qso in log.qsos[:20])
        entrant = replace(entrant, locator=next((locator for locator in sent if centre(locator)), ""))
    if log.declared.operator == CHECK_LOG:
        entrant = replace(entrant, category=CHECK_LOG)
    elif category := find_category(rules, entrant, log.category_text, log.declared):
        band = ""
        if category.one_band:
            worked = {qso.band for qso in log.qsos if not qso.void}
            band = log.declared.band or (worked.pop() if len(worked) == 1 else "")
        entrant = replace(entrant, category=category.name, band=band)
    log.entrant = entrant


def edition_date(rules: Rules, logs: Sequence[LogFile]) -> dt.date:
    """The contest's first day: the one that wsem wrote in all the files, or else by the QSOs' times."""
    stated = {log.date for log in logs}
    if len(stated) == 1 and (date := stated.pop()):
        return date
    return likely_date(rules, (qso.time for log in logs for qso in log.qsos))
