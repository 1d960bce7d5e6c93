"""Reading Cabrillo 2 and 3, and ERMAK, which is Cabrillo with Russian details."""

import re
from collections import defaultdict

from msgspec.structs import replace

from contests.categories import Declared, declared_in
from contests.exchange import Exchange
from contests.qso import Entrant, Person, Qso, day_of
from exports.cabrillo_lines import is_whole, read_qso, read_regular, unglued, words_of
from exports.fields import CALLS, DASHES, DATES, whole_number
from exports.logfile import MAX_LINE_LENGTH, MAX_NOTES, LogFile, Note, Unreadable
from exports.people import people_in
from wsem_base.i18n import _
from wsem_base.text import fold, plain

# After a space, or with no colon, only these count as tags: otherwise any sentence would.
_KNOWN_TAG = re.compile(
    r"(X-QSO|QSO|START-OF-LOG|END-OF-LOG|CALLSIGN|CONTEST|CATEGORY(?:-[A-Z]+)?|CLAIMED-SCORE|LOCATION"
    r"|GRID-LOCATOR|OPERATORS|NAME|E-?MAIL|CLUB|ADDRESS(?:-[A-Z-]+)?|SOAPBOX|CREATED-BY)(?:\s*:|[\s;]|$)"
)
_ANY_TAG = re.compile(r"([A-Z][A-Z0-9 _-]{0,39}?)\s*:")
_UNTAGGED_QSO = re.compile(rf"[0-9.G]+[\s;]+[A-Z]{{2,4}}[\s;]+[0-9.{DASHES}-]{{8,10}}[\s;]")
_SECOND_ENTRY = re.compile(r",\s*(?=SINGLE-OP|MULTI-)")  # one log may be entered twice; the first is taken
_MAX_KEPT = 100  # values of one tag


def read_cabrillo(name: str, lines: list[str], exchange: Exchange) -> LogFile:
    log = LogFile(name, "cabrillo", lines)
    tags: defaultdict[str, list[str]] = defaultdict(list)
    wrapped = 0  # the line that was read as the end of the one before
    for number, line in enumerate(lines, 1):
        if number == wrapped:
            continue
        clean = line.startswith("QSO:") and len(line) <= MAX_LINE_LENGTH and line.isprintable()
        if clean and (qso := read_regular(line[4:].split(), number, False, exchange)):
            log.qsos.append(qso)
            continue
        tag, value = _tag_and_value(line)
        if tag in ("QSO", "X-QSO"):
            if len(line.rstrip()) > MAX_LINE_LENGTH:
                cause = _("the line is longer than {limit} characters", limit=MAX_LINE_LENGTH)
                log.unreadable.append(Unreadable(number, cause))
                continue
            words = words_of(value)
            if len(words) < 6 + 2 * len(exchange.fields):  # fewer than a whole line has
                if rest := _wrapped_rest(words, lines[number : number + 1], exchange):
                    words, wrapped = words + rest, number + 1
                    _note(log, number, _("the line was wrapped, and was read together with the next"))
                elif apart := unglued(words, exchange):
                    words = apart
                    _note(log, number, _("the call is glued to the exchange, and was guessed"))
            if isinstance(read := read_qso(words, number, tag == "X-QSO", exchange), Qso):
                log.qsos.append(read)
            else:
                log.unreadable.append(read)
        elif tag == "START-OF-LOG" and log.qsos and "CALLSIGN" in tags:
            log.notes.append(Note(number, _("a second log begins here, and was not read")))
            break
        elif tag:
            log.tag_lines.setdefault(tag, number)
            if value and len(tags[tag]) < _MAX_KEPT:
                tags[tag].append(value)
        elif value and (_is_open(log) or "QSO:" in value):
            _note(
                log, number, _("the line has no tag, and was passed over; it may be the end of a wrapped one")
            )
    _read_header(log, tags)
    _set_aside_calls_to_oneself(log)
    _number_transmitters_from_zero(log)
    return log


def _note(log: LogFile, number: int, text: str) -> None:
    if len(log.notes) < MAX_NOTES:
        log.notes.append(Note(number, text))


def _wrapped_rest(words: list[str], following: list[str], exchange: Exchange) -> list[str]:
    """The words of the next line, where a mail program broke a QSO in two."""
    tag, value = _tag_and_value(following[0]) if following else ("", "")
    if tag or not value or is_whole(words, exchange) or not is_whole(words + value.split(), exchange):
        return []
    return value.split()


def _set_aside_calls_to_oneself(log: LogFile) -> None:
    """Where a line's only call is the station's own, the correspondent's was left out."""
    own = log.entrant.call
    lacking = {
        qso.line
        for qso in log.qsos
        if qso.call == own and [CALLS[word] for word in words_of(log.lines[qso.line - 1])].count(own) == 1
    }
    if lacking:
        log.qsos = [qso for qso in log.qsos if qso.line not in lacking]
        log.unreadable += (Unreadable(line, _("the correspondent's call is missing")) for line in lacking)
        log.unreadable.sort(key=lambda each: each.line)


def _number_transmitters_from_zero(log: LogFile) -> None:
    """Some programs write 1 and 2, and some write 1 on every line."""
    if first := min((qso.transmitter for qso in log.qsos if qso.transmitter is not None), default=0):
        log.qsos = [
            qso if qso.transmitter is None else replace(qso, transmitter=qso.transmitter - first)
            for qso in log.qsos
        ]


def _tag_and_value(line: str) -> tuple[str, str]:
    """The tag is "" where the line has none, unless it looks like a QSO."""
    text = plain(line[:MAX_LINE_LENGTH]).replace("\xa0", " ")
    text = text.strip().lstrip("\ufeff").rstrip("; ")  # a spreadsheet pads its rows with empty cells
    start = fold(text[:60])
    if match := _KNOWN_TAG.match(start) or _ANY_TAG.match(start):
        return match[1].replace(" ", "-").replace("_", "-"), text[match.end() :].strip().lstrip("; ")
    return "QSO" if _UNTAGGED_QSO.match(start) else "", text


def _is_open(log: LogFile) -> bool:
    """Text before the log's start or after its end is the mail around it."""
    return "START-OF-LOG" in log.tag_lines and "END-OF-LOG" not in log.tag_lines


def _read_header(log: LogFile, tags: dict[str, list[str]]) -> None:
    def first(*names: str) -> str:
        return next((tags[name][0] for name in names if tags[name]), "")

    people = [person for line in tags["OPERATORS"] for person in people_in(line)]
    if any(person.name for person in people):
        log.format = "ermak"
    elif name := first("NAME"):
        people[:1] = [Person(name, call=people[0].call if people else "")]
    log.stated_call = first("CALLSIGN")
    log.contest_name = first("CONTEST")
    log.claimed_score = whole_number(first("CLAIMED-SCORE"))
    log.date = day_of(day) if (day := DATES[first("X-WSEM-DATE")]) else None
    log.category_text = first("X-WSEM-CATEGORY", "CATEGORY", "CATEGORY-OPERATOR")
    log.declared = _declared(tags)
    log.entrant = Entrant(
        call=CALLS[next(iter(log.stated_call.split()), "")] or _call_in_lines(log),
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


def _declared(tags: dict[str, list[str]]) -> Declared:
    """By the tags of version 3, and where they are silent by the one line of version 2."""

    def part(name: str) -> str:
        return fold(next(iter(tags[f"CATEGORY-{name}"]), ""))

    def hyphenated(name: str) -> str:
        return "-".join(part(name).split())

    tagged = declared_in(" ".join(map(part, ("OPERATOR", "BAND", "MODE", "POWER", "OVERLAY", "ASSISTED"))))
    worded = declared_in(_SECOND_ENTRY.split(next(iter(tags["CATEGORY"]), ""))[0])
    overlay = "" if part("OVERLAY") in ("N/A", "NONE", "-") else hyphenated("OVERLAY")
    transmitters = ("ONE", "TWO", "LIMITED", "UNLIMITED")
    tagged = tagged._replace(
        power=declared_in(part("POWER")).power
        or ("" if "BAND" in part("BAND") else tagged.power),  # LOW-BAND
        mode="MIXED" if part("MODE") == "ALL" else tagged.mode,
        overlay=tagged.overlay or worded.overlay or overlay,
        transmitter=part("TRANSMITTER") if part("TRANSMITTER") in transmitters else tagged.transmitter,
        tags=tuple((name, hyphenated(name)) for name in ("BAND", "STATION", "TIME") if part(name)),
    )
    return Declared._make(one or other for one, other in zip(tagged, worded, strict=True))


def _call_in_lines(log: LogFile) -> str:
    for qso in log.qsos[:20]:
        call = next(filter(None, (CALLS[word] for word in words_of(log.lines[qso.line - 1]))), qso.call)
        if call != qso.call:
            log.notes.append(
                Note(0, _("CALLSIGN is missing or invalid; the QSO lines say {call}", call=call))
            )
            return call
    return ""
