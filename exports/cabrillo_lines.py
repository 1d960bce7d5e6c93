"""One Cabrillo QSO line: frequency, mode, date, time, own call, sent exchange, call, received exchange."""

import re
import string
from collections.abc import Sequence

from contests.exchange import Exchange
from contests.places.calls import MAX_LENGTH
from contests.qso import Qso
from exports.fields import CALLS, CLOCKS, DATES, FREQUENCIES, MODES, as_locator
from exports.logfile import Unreadable
from wsem_base.i18n import _
from wsem_base.text import fold, plain

_MAX_WORDS = 40
_GLUED_NUMBER = re.compile(r"^([0-9]+)(?=[A-Za-z]{2})")
_TRANSMITTERS = ("0", "1")  # a last word that some logs add; where all else is in place, any digit is one

# The correspondent's call, sent, received, and the transmitter.
Sides = tuple[str, tuple[str, ...], tuple[str, ...], int | None]


def words_of(line: str) -> list[str]:
    """A spreadsheet parts them with semicolons."""
    return line.replace(";", " ").split()


def read_qso(words: list[str], line: int, void: bool, exchange: Exchange) -> Qso | Unreadable:
    """`words` are those after the tag."""
    if not 5 < len(words) <= _MAX_WORDS:
        return Unreadable(line, _("a QSO line needs a frequency, mode, date, time, calls and exchanges"))
    return read_regular(words, line, void, exchange) or _irregular(words, line, void, exchange)


def read_regular(words: list[str], line: int, void: bool, exchange: Exchange) -> Qso | None:
    """Where every word is valid and stands where the format puts it, as in nearly all lines."""
    sides = _sides_in_place(words[4:], exchange)
    if sides is None:
        return None
    place, mode, day, seconds = FREQUENCIES[words[0]], MODES[words[1]], DATES[words[2]], CLOCKS[words[3]]
    if place is None or mode is None or day is None or seconds is None:
        return None
    (band, hz), (call, sent, received, transmitter) = place, sides
    return Qso(day + seconds, band, hz, mode, call, sent, received, void, line, transmitter=transmitter)


def _irregular(words: list[str], line: int, void: bool, exchange: Exchange) -> Qso | Unreadable:
    date_at = _date_position(words)
    date, clock, rest = words[date_at], words[date_at + 1], words[date_at + 2 :]
    if CLOCKS[clock] is None and CALLS[clock]:  # the time is left out
        clock, rest = "", [clock, *rest]
    place = mode = None
    for word in words[:date_at]:
        place, mode = place or FREQUENCIES[word], mode or MODES[word]
    day, seconds = DATES[date], CLOCKS[clock]
    sides = _sides_in_place(rest, exchange) or _likeliest_sides(rest, exchange)
    if sides is None:
        return Unreadable(line, _("the correspondent's call is missing"))
    call, sent, received, transmitter = sides
    band, hz = place or ("", 0)
    time = 0 if day is None or seconds is None else day + seconds
    qso = Qso(time, band, hz, mode or "", call, sent, received, void, line, transmitter=transmitter)
    if place is None:
        return Unreadable(line, _("{word} is not a frequency", word=_shown(words[0])), qso)
    if mode is None:
        return Unreadable(line, _("{word} is not a mode", word=_shown(words[date_at - 1])), qso)
    if day is None:
        return Unreadable(line, _("{word} is not a date like 2024-04-27", word=_shown(date)), qso)
    if seconds is None:
        return Unreadable(line, _("{word} is not a time like 1605", word=_shown(clock)), qso)
    return qso


def is_whole(words: list[str], exchange: Exchange) -> bool:
    """Whether the words after the tag make a QSO with a valid call and both exchanges."""
    qso = read_qso(words, 0, False, exchange)
    if not isinstance(qso, Qso) or not CALLS[qso.call]:
        return False
    return all(at == exchange.report_at for at in exchange.invalid(qso.sent) + exchange.invalid(qso.received))


def unglued(words: list[str], exchange: Exchange) -> list[str]:
    """The words, where the last value sent filled its column and ran into the call (HQSYO9ZZB); or none."""
    at = 4 + len(exchange.fields)
    if len(words) != at + 1 + len(exchange.fields):
        return []
    glued = words[at]
    # The longest value first, as a short one leaves room for a space; one character may begin a call: 9A1AA.
    for cut in range(min(len(glued), MAX_LENGTH), 1, -1):
        apart = [*words[:at], glued[:cut], glued[cut:], *words[at + 1 :]]
        if _sides_in_place(apart[4:], exchange):
            return apart
    return []


def _date_position(words: list[str]) -> int:
    """The date anchors the line, so a frequency or mode left out does not shift the rest."""
    for at in (2, 1, 3):
        if DATES[words[at]] and not words[at].isdigit():
            return at
    return 2


def _shown(word: str) -> str:
    return f'"{plain(word[:40])}"'


def _sides_in_place(words: list[str], exchange: Exchange) -> Sides | None:
    """Where every word after the time is valid and stands where the format puts it."""
    call_at = 1 + len(exchange.fields)
    transmitter = None
    if len(words) == 2 * call_at + 1 and len(words[-1]) == 1 and words[-1] in string.digits:
        words, transmitter = words[:-1], int(words[-1])
    if len(words) != 2 * call_at or not (call := CALLS[words[call_at]]):
        return None
    sent, received = [], []
    for at, spellings in enumerate(exchange.spellings, 1):
        own, theirs = spellings[words[at]], spellings[words[call_at + at]]
        if own is None or theirs is None:
            return None
        sent.append(own)
        received.append(theirs)
    return call, tuple(sent), tuple(received), transmitter


def _likeliest_sides(words: list[str], exchange: Exchange) -> Sides | None:
    """Find the correspondent's call, between the exchanges. A locator has a call's shape, so try each."""
    if words and CALLS[words[0]] and any(CALLS[word] for word in words[1:]):
        words = words[1:]  # the entrant's own call
    elif len(words) > 2 * len(exchange.fields) + 1:
        words = words[1:]
    best = None
    for at, word in enumerate(words):
        call = CALLS[word]
        expected_here = at == len(exchange.fields) and len(words) >= 2 * at + 1 and not word.isdigit()
        if not call and not expected_here:
            continue
        before, after = words[:at], words[at + 1 :]
        transmitter = None
        if len(after) == len(before) + 1 and after[-1] in _TRANSMITTERS:
            after, transmitter = after[:-1], int(after[-1])
        (sent, sent_flaws), (received, flaws) = read_side(before, exchange), read_side(after, exchange)
        is_locator = bool(_locator(word, exchange))
        doubt = sent_flaws + flaws
        if not call:
            doubt += 1
        if not before:
            doubt += 1
        if not (is_locator and doubt) and (best is None or doubt < best[0]):
            best = doubt, (call or plain(fold(word))[:MAX_LENGTH], sent, received, transmitter)
    return best[1] if best else None


def _locator(word: str, exchange: Exchange) -> str | None:
    at = exchange.locator_at
    return None if at is None else exchange.spellings[at][as_locator(word)]


def read_side(words: Sequence[str], exchange: Exchange) -> tuple[tuple[str, ...], int]:
    """One side's exchange and how many flaws it has. A misshapen value is kept, for the judges to see."""
    words = ["" if word == "-" else word for word in words]
    values, rest = exchange.understand(" ".join(words))
    if exchange.locator_at is not None and not values[exchange.locator_at]:
        words = [_locator(word, exchange) or word for word in words]
        values, rest = exchange.understand(" ".join(words))
    if rest:  # a number glued to a text: 001HQS
        apart = [_GLUED_NUMBER.sub(r"\1 ", word) if fold(word) in rest else word for word in words]
        if not exchange.complaint(understood := exchange.understand(" ".join(apart))):
            return understood.values, 0
    missing = [at for at in exchange.invalid(values) if at != exchange.report_at]
    flaws = len(missing) + len(rest)
    if len(words) == len(values) and (flaws or "" in words):
        return in_place(words, exchange), flaws
    filled = list(values)
    for at, word in zip(missing, rest, strict=False):
        filled[at] = plain(word[:40])
    return tuple(filled), flaws


def in_place(words: Sequence[str], exchange: Exchange) -> tuple[str, ...]:
    """A word for each field, in its standard spelling where it has one."""
    values = []
    for at, word in enumerate(words):
        value = _locator(word, exchange) if at == exchange.locator_at else exchange.spellings[at][word]
        values.append(value or "".join(plain(fold(word[:40])).split()))
    return tuple(values)
