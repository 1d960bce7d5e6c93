"""Patterns in one entry's lines that deserve the judges' attention."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from itertools import groupby
from operator import attrgetter
from typing import TypeVar

from adjudicator.model import PARTNER_BAD_CALL, Entry, Line, ReviewItem
from adjudicator.serials import serial_faults
from contests.bandplan import Level, allocation_of
from contests.bands import band_title
from contests.contest import Contest
from contests.scoring import FORBIDDEN_FREQUENCY
from wsem_base.i18n import _

_MIN_WITNESSES = 2  # one partner may be the one who is wrong
_MIN_CLOCK_ERROR = 2  # minutes; two right clocks often differ by one in a log
_SAME_FREQUENCY_HZ = 1_000
_TWO_CQ_MINUTES = 10

H = TypeVar("H", bound=Hashable)


def of_the_lines(entry: Entry, contest: Contest) -> Iterator[ReviewItem]:
    paired = [(line, line.partner) for line in entry.lines if line.partner]
    for file in entry.files:
        own = paired if len(entry.files) == 1 else [pair for pair in paired if pair[0].file is file]
        yield from _clock(entry, own, file.name)
        yield from _own_band(entry, own, file.name)
        yield from _own_locator(entry, own, file.name, contest)
    yield from _own_call(entry, paired)
    yield from _frequencies(entry, paired, contest)
    yield from _serials(entry, contest)
    rules = contest.rules
    if rules.judging.one_signal or rules.frequencies.one_cq_frequency:
        lines = sorted(
            (line for line in entry.lines if line.minute and line.qso.band), key=attrgetter("minute")
        )
        if rules.judging.one_signal:
            yield from _two_signals(entry, lines)
        if rules.frequencies.one_cq_frequency:
            yield from _two_cq_frequencies(entry, lines)


def _prevailing(testimony: list[tuple[H, Line]], total: int) -> tuple[H, tuple[Line, ...]] | None:
    """What most of `total` lines say, if several partners say it."""
    if 2 * len(testimony) <= total:
        return None
    value = Counter(value for value, _line in testimony).most_common(1)[0][0]
    lines = tuple(line for said, line in testimony if said == value)
    witnesses = {line.partner.station for line in lines if line.partner}
    return (value, lines) if 2 * len(lines) > total and len(witnesses) >= _MIN_WITNESSES else None


def _clock(entry: Entry, paired: list[tuple[Line, Line]], name: str) -> Iterator[ReviewItem]:
    offsets = sorted([line.minute - other.minute for line, other in paired if line.minute and other.minute])
    median = offsets[len(offsets) // 2] if offsets else 0
    if abs(median) < _MIN_CLOCK_ERROR:
        return
    steady = [(median, line) for line, other in paired if abs(line.minute - other.minute - median) <= 1]
    if found := _prevailing(steady, len(offsets)):
        text = _(
            "{name}: {count} of {total} QSOs are off by {minutes} min. Remedy: shift_minutes = {shift}",
            name=name,
            count=len(steady),
            total=len(offsets),
            minutes=f"{median:+d}",
            shift=-median,
        )
        yield ReviewItem("clock", entry.call, text, found[1])


def _own_band(entry: Entry, paired: list[tuple[Line, Line]], name: str) -> Iterator[ReviewItem]:
    differing = defaultdict(list)
    for line, other in [pair for pair in paired if pair[0].qso.band != pair[1].qso.band]:
        differing[line.qso.band].append((other.qso.band, line))
    for band, testimony in differing.items():
        if len(testimony) < _MIN_WITNESSES:
            continue
        if found := _prevailing(testimony, sum(line.qso.band == band for line, _other in paired)):
            yield _contradicted("own-band", entry, name, band_title(band), band_title(found[0]), found[1])


def _own_locator(
    entry: Entry, paired: list[tuple[Line, Line]], name: str, contest: Contest
) -> Iterator[ReviewItem]:
    at = contest.exchange.locator_at
    if at is None:
        return
    differing = [(o.qso.received[at], line) for line, o in paired if o.qso.received[at] != line.qso.sent[at]]
    if found := _prevailing(differing, len(paired)):
        yield _contradicted("own-locator", entry, name, found[1][0].qso.sent[at] or "?", *found)


def _own_call(entry: Entry, paired: list[tuple[Line, Line]]) -> Iterator[ReviewItem]:
    differing = [(other.qso.call, line) for line, other in paired if line.verdict == PARTNER_BAD_CALL]
    if found := _prevailing(differing, len(paired)):
        yield _contradicted("own-call", entry, entry.files[0].name, entry.call, *found)


def _contradicted(
    kind: str, entry: Entry, name: str, own: str, theirs: str, lines: tuple[Line, ...]
) -> ReviewItem:
    text = _("{name} says {own}, and most partners logged {theirs}", name=name, own=own, theirs=theirs)
    return ReviewItem(kind, entry.call, text, lines)


def _frequencies(entry: Entry, paired: list[tuple[Line, Line]], contest: Contest) -> Iterator[ReviewItem]:
    allocation, off_limits = allocation_of(entry.entrant), contest.band_plan.ruling
    breaches = {
        (band, hz, mode): ruling.reason
        for band, hz, mode in set(map(attrgetter("qso.band", "qso.hz", "qso.mode"), entry.lines))
        if (ruling := off_limits(band, hz, mode, allocation)).level == Level.OFF_LIMITS
    }
    by_reason = defaultdict(list)
    for line in entry.lines if breaches else ():
        if not line.qso.void and (reason := breaches.get((line.qso.band, line.qso.hz, line.qso.mode))):
            by_reason[reason].append(line)
    for line, other in paired if contest.rules.frequencies.forbidden else ():
        if other.verdict == FORBIDDEN_FREQUENCY and line.verdict != FORBIDDEN_FREQUENCY:
            by_reason[_("The partner logged a forbidden frequency")].append(line)
    return (ReviewItem("frequency", entry.call, reason, tuple(lines)) for reason, lines in by_reason.items())


def _serials(entry: Entry, contest: Contest) -> Iterator[ReviewItem]:
    faults = serial_faults(entry.lines, contest)
    for text, count, lines in (
        (_("Serials out of time order: {count}"), len(faults.out_of_order), faults.out_of_order),
        (_("Serials sent again: {count}"), len(faults.reused), faults.reused),
        (_("Serials skipped: {count}"), faults.skipped, [gap.before for gap in faults.gaps]),
    ):
        if count:
            yield ReviewItem("serials", entry.call, text.format(count=count), tuple(lines))


def _two_signals(entry: Entry, lines: list[Line]) -> Iterator[ReviewItem]:
    """One transmitter hardly makes three QSOs in a minute with a change of band before each."""
    suspect: list[Line] = []
    crowded = {one.minute for one, third in zip(lines, lines[2:], strict=False) if one.minute == third.minute}
    for _minute, same in groupby((line for line in lines if line.minute in crowded), attrgetter("minute")):
        together = [line for line in same if not line.qso.void]
        if len(list(groupby(together, attrgetter("qso.band")))) > 2:
            suspect += together
    if suspect:
        minutes = len({line.minute for line in suspect})
        text = _("Minutes with two or more changes of band: {count}", count=minutes)
        yield ReviewItem("two-signals", entry.call, text, tuple(suspect))


def _two_cq_frequencies(entry: Entry, lines: list[Line]) -> Iterator[ReviewItem]:
    """A station that answers others seldom comes back to a frequency. One that goes A, B, A, B holds both."""
    stays: defaultdict[str, list[Line]] = defaultdict(list)  # the first line of each stay on a frequency
    for line in lines:
        hz, on_band = line.qso.hz, stays[line.qso.band]
        if hz and not (on_band and abs(on_band[-1].qso.hz - hz) <= _SAME_FREQUENCY_HZ):
            on_band.append(line)
    for band, on_band in stays.items():
        suspect: dict[Line, None] = {}
        for four in zip(on_band, on_band[1:], on_band[2:], on_band[3:], strict=False):
            a, b, again_a, again_b = four
            if (
                abs(a.qso.hz - again_a.qso.hz) <= _SAME_FREQUENCY_HZ
                and abs(b.qso.hz - again_b.qso.hz) <= _SAME_FREQUENCY_HZ
                and again_b.minute - a.minute <= _TWO_CQ_MINUTES
            ):
                suspect.update(dict.fromkeys(four))
        if suspect:
            text = _("{band}: QSOs alternate between two frequencies", band=band_title(band))
            yield ReviewItem("two-cq", entry.call, text, tuple(suspect))
