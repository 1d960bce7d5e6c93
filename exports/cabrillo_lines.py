"""One Cabrillo QSO line that is not as the contest's exchange would have it."""

from collections.abc import Sequence

from contests.calls import MAX_LENGTH
from contests.exchange import Exchange
from contests.qso import Qso
from exports.fields import CALLS, CLOCKS, DATES, FREQUENCIES, MODES
from exports.logfile import Unreadable
from wsem_base.i18n import _
from wsem_base.text import fold, plain

_MAX_WORDS = 40


def read_loosely(words: list[str], line: int, void: bool, exchange: Exchange) -> Qso | Unreadable:
    """`words` are those after the tag."""
    if not 5 < len(words) <= _MAX_WORDS:
        return Unreadable(line, _("a QSO line needs a frequency, mode, date, time, calls and exchanges"))
    # The date anchors the line, so a frequency or mode left out does not shift the rest.
    date_at = next((at for at in (2, 1, 3) if DATES[words[at]] and not words[at].isdigit()), 2)
    head, date, clock, rest = words[:date_at], words[date_at], words[date_at + 1], words[date_at + 2 :]
    if CLOCKS[clock] is None and CALLS[clock]:
        clock, rest = "", [clock, *rest]
    place = next(filter(None, (FREQUENCIES[word] for word in head)), None)
    mode = next(filter(None, (MODES[word] for word in head)), None)
    day, seconds = DATES[date], CLOCKS[clock]
    if (sides := _split_sides(rest, exchange)) is None:
        return Unreadable(line, _("the correspondent's call is missing"))
    call, sent, received = sides
    band, hz = place or ("", 0)
    time = 0 if day is None or seconds is None else day + seconds
    qso = Qso(time, band, hz, mode or "", call, sent, received, void, line)
    checks = (
        (place, _("{word} is not a frequency", word=_shown(head[0]))),
        (mode, _("{word} is not a mode", word=_shown(head[-1]))),
        (day, _("{word} is not a date like 2024-04-27", word=_shown(date))),
        (seconds, _("{word} is not a time like 1605", word=_shown(clock))),
    )
    cause = next((cause for value, cause in checks if value is None), None)
    return Unreadable(line, cause, qso) if cause else qso


def _shown(word: str) -> str:
    return f'"{plain(word[:40])}"'


def _split_sides(words: list[str], exchange: Exchange) -> tuple[str, tuple[str, ...], tuple[str, ...]] | None:
    """Find the correspondent's call, between the exchanges. A locator has a call's shape, so try each."""
    if words and CALLS[words[0]] and sum(bool(CALLS[word]) for word in words) > 1:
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
        if len(after) == len(before) + 1 and after[-1] in ("0", "1"):
            after = after[:-1]  # the transmitter's number
        (sent, sent_flaws), (received, flaws) = read_side(before, exchange), read_side(after, exchange)
        is_locator = exchange.locator_at is not None and bool(exchange.spellings[exchange.locator_at][word])
        doubt = sent_flaws + flaws + (not call) + (at == 0)
        if not (is_locator and doubt) and (best is None or doubt < best[0]):
            best = doubt, (call or plain(fold(word))[:MAX_LENGTH], sent, received)
    return best[1] if best else None


def read_side(words: Sequence[str], exchange: Exchange) -> tuple[tuple[str, ...], int]:
    """One side's exchange and how many flaws it has. A misshapen value is kept, for the judges to see."""
    words = ["" if word == "-" else word for word in words]
    values, rest = exchange.understand(" ".join(words))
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
    return tuple(
        spellings[word] or "".join(plain(fold(word[:40])).split())
        for spellings, word in zip(exchange.spellings, words, strict=True)
    )
