"""Reading Cabrillo 2 and 3, and ERMAK, which is Cabrillo with Russian details."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import compress, repeat
from operator import add, attrgetter, getitem, itemgetter, not_
from typing import Any

from contests.categories import Declared, declared_in
from contests.exchange import Exchange
from contests.qso import Entrant, Person, Qso, day_of
from exports.cabrillo_lines import read_loosely
from exports.fields import CALLS, CLOCKS, DATES, FREQUENCIES, MODES, whole_number
from exports.logfile import MAX_LINE_LENGTH, LogFile, Note, Unreadable
from exports.people import people_in
from wsem_base.i18n import _
from wsem_base.text import fold, plain

# After a space, or with no colon, only these count as tags: otherwise any sentence would.
_KNOWN_TAG = re.compile(
    r"(X-QSO|QSO|START-OF-LOG|END-OF-LOG|CALLSIGN|CONTEST|CATEGORY(?:-[A-Z]+)?|CLAIMED-SCORE|LOCATION"
    r"|GRID-LOCATOR|OPERATORS|NAME|E-?MAIL|CLUB|ADDRESS(?:-[A-Z-]+)?|SOAPBOX|CREATED-BY)(?:\s*:|\s|$)"
)
_ANY_TAG = re.compile(r"([A-Z][A-Z0-9 _-]{0,39}?)\s*:")
_UNTAGGED_QSO = re.compile(r"[0-9.G]+\s+[A-Z]{2,4}\s+[0-9.-]{8,10}\s")
_BATCH = 1000  # lines


def read_cabrillo(name: str, lines: list[str], exchange: Exchange) -> LogFile:
    log = LogFile(name, "cabrillo", lines)
    tags: defaultdict[str, list[str]] = defaultdict(list)
    for start in range(0, len(lines), _BATCH):
        regular, others = _read_regular_lines(lines, start, exchange)
        taken = 0
        for number in others:
            before = bisect_left(regular, number, key=attrgetter("line"))
            log.qsos += regular[taken:before]
            taken = before
            if not _read_other_line(log, tags, number, lines[number - 1], exchange):
                _read_header(log, tags)
                return log
        log.qsos += regular[taken:]
    _read_header(log, tags)
    return log


def _read_regular_lines(lines: list[str], start: int, exchange: Exchange) -> tuple[list[Qso], list[int]]:
    """The flawless QSO lines of a batch, and the numbers of all its other lines.

    Nearly all of a contest's lines are flawless, and by columns they are read outside Python's slow loop.
    """
    size = len(exchange.fields)
    call_at, width = 6 + size, 7 + 2 * size
    split = [line.split(None, width) for line in lines[start : start + _BATCH]]
    fits = [
        (len(words) == width or (len(words) > width and words[-1].strip() in ("0", "1")))
        and words[0] == "QSO:"
        for words in split
    ]
    every = range(start + 1, start + len(split) + 1)
    numbers, others = list(compress(every, fits)), list(compress(every, map(not_, fits)))
    if not numbers:
        return [], others
    words = list(zip(*compress(split, fits), strict=False))
    places, modes, calls = (
        _column(FREQUENCIES, words[1]),
        _column(MODES, words[2]),
        _column(CALLS, words[call_at]),
    )
    days, clocks = _column(DATES, words[3]), _column(CLOCKS, words[4])
    sent = list(map(_column, exchange.spellings, words[6:call_at]))
    received = list(map(_column, exchange.spellings, words[call_at + 1 :]))
    columns = [places, modes, calls, days, clocks, *sent, *received]
    if flawed := {at for column in columns if not all(column) for at, v in enumerate(column) if v is None}:
        others = sorted(others + [numbers[at] for at in flawed])
        sound = [at not in flawed for at in range(len(numbers))]
        for column in (*columns, numbers):
            column[:] = compress(column, sound)
    times, bands, hertz = map(add, days, clocks), map(itemgetter(0), places), map(itemgetter(1), places)
    sides = zip(*sent, strict=True), zip(*received, strict=True)
    return list(map(Qso, times, bands, hertz, modes, calls, *sides, repeat(False), numbers)), others


def _column(spellings: Mapping[str, Any], words: Sequence[str]) -> list[Any]:
    known = list(map(spellings.get, words))  # quicker than `[]`, but it does not work out a new word
    return known if all(known) else list(map(getitem, repeat(spellings), words))


def _read_other_line(
    log: LogFile, tags: dict[str, list[str]], number: int, line: str, exchange: Exchange
) -> bool:
    """False where the log has ended."""
    text = plain(line[:MAX_LINE_LENGTH]).strip().lstrip("\ufeff")
    if not text:
        return True
    start = fold(text[:60])
    match = _KNOWN_TAG.match(start) or _ANY_TAG.match(start)
    tag, value = (
        (match[1].replace(" ", "-").replace("_", "-"), text[match.end() :].strip()) if match else ("", text)
    )
    if tag in ("QSO", "X-QSO") or (not tag and _UNTAGGED_QSO.match(start)):
        if len(line) > MAX_LINE_LENGTH:
            cause = _("the line is longer than {limit} characters", limit=MAX_LINE_LENGTH)
            log.unreadable.append(Unreadable(number, cause))
        elif isinstance(read := read_loosely(value.split(), number, tag == "X-QSO", exchange), Unreadable):
            log.unreadable.append(read)
        else:
            log.qsos.append(read)
    elif tag == "START-OF-LOG" and log.qsos and "CALLSIGN" in tags:
        log.notes.append(Note(number, _("a second log begins here, and was not read")))
        return False
    elif tag:
        log.tag_lines.setdefault(tag, number)
        if value and len(tags[tag]) < 100:
            tags[tag].append(value)
    elif "START-OF-LOG" in log.tag_lines and "END-OF-LOG" not in log.tag_lines and len(log.notes) < 100:
        log.notes.append(Note(number, _("the line has no tag, and was passed over")))
    return True


def _read_header(log: LogFile, tags: dict[str, list[str]]) -> None:
    def first(*names: str) -> str:
        return next((tags[name][0] for name in names if tags[name]), "")

    people = [person for line in tags["OPERATORS"] for person in people_in(line)]
    if any(person.name for person in people):
        log.format = "ermak"
    elif name := first("NAME"):
        people[:1] = [Person(name, call=people[0].call if people else "")]
    log.contest_name = first("CONTEST")
    log.claimed_score = whole_number(first("CLAIMED-SCORE"))
    log.date = day_of(day) if (day := DATES[first("X-WSEM-DATE")]) else None
    log.category_text = first("X-WSEM-CATEGORY", "CATEGORY", "CATEGORY-OPERATOR")
    by_tags = [first(f"CATEGORY-{part}") for part in ("OPERATOR", "BAND", "MODE", "POWER", "OVERLAY")]
    both = zip(declared_in(" ".join(by_tags)), declared_in(first("CATEGORY")), strict=True)
    log.declared = Declared(*(tagged or worded for tagged, worded in both))
    log.entrant = Entrant(
        call=CALLS[first("CALLSIGN").partition(" ")[0]] or _call_in_lines(log),
        locator=fold(first("GRID-LOCATOR")),
        region=first("LOCATION", "ARRL-SECTION").upper(),
        people=tuple(people),
        club=first("CLUB"),
        email=first("EMAIL", "E-MAIL"),
        address=", ".join(tags["ADDRESS"]),
        city=first("ADDRESS-CITY"),
        postcode=first("ADDRESS-POSTALCODE"),
        country=first("ADDRESS-COUNTRY"),
        remarks=" ".join(tags["SOAPBOX"]),
    )


def _call_in_lines(log: LogFile) -> str:
    for qso in log.qsos[:20]:
        call = next(filter(None, (CALLS[word] for word in log.lines[qso.line - 1].split())), qso.call)
        if call != qso.call:
            log.notes.append(
                Note(0, _("CALLSIGN is missing or invalid; the QSO lines say {call}", call=call))
            )
            return call
    return ""
