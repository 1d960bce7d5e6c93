"""Possible violations in one entry's lines: frequencies, two signals, two CQ frequencies and serials."""

import functools
from collections import defaultdict
from collections.abc import Iterator, Mapping

from adjudicator import suggested_reasons as because
from adjudicator.crosscheck.serials import serial_faults
from adjudicator.model import Entry, Line, ReviewItem
from adjudicator.review.suggestions import on_qsos
from contests.bandplan import ALLOCATIONS, Level, allocation_of
from contests.bands import band_title
from contests.contest import Contest
from contests.memo import Memo
from contests.places.subjects import is_russian
from contests.scoring import FORBIDDEN_FREQUENCY
from wsem_base.i18n import _

_SAME_FREQUENCY_HZ = 1_000
_TWO_CQ_MINUTES = 10


class Violations:
    def __init__(self, entries: Mapping[str, Entry], contest: Contest) -> None:
        self._entries, self._contest = entries, contest
        self._breaches = {name: Memo(functools.partial(self._breach, name)) for name in ALLOCATIONS}

    def of(self, entry: Entry) -> Iterator[ReviewItem]:
        yield from self._forbidden(entry)
        rules = self._contest.rules
        yield from _serials(entry, self._contest)
        breaches = list(self._frequencies(entry))
        if rules.judging.own_continent:
            breaches += self._beyond_the_continent(entry)
        if rules.judging.one_signal or rules.frequencies.one_cq_frequency:
            lines = [line for line in entry.in_time_order if not line.decision]
            if rules.judging.one_signal:
                breaches += _two_signals(entry, lines)
            if rules.frequencies.one_cq_frequency:
                breaches += _two_cq_frequencies(entry, lines)
        for item in breaches:
            yield with_removal(item, self._entries)

    def _forbidden(self, entry: Entry) -> Iterator[ReviewItem]:
        """Its lines on a forbidden frequency whose partners' lines show none, and so still count."""
        pairs = [
            (line, other)
            for line in entry.lost
            if line.verdict == FORBIDDEN_FREQUENCY
            and (other := line.partner)
            and other.counted
            and not (line.decision or other.decision)
        ]
        if not pairs:
            return
        own, theirs = zip(*pairs, strict=True)
        suggestions = (
            *on_qsos(_(because.PARTNER_FORBIDDEN), theirs, self._entries, counts=False),
            *on_qsos(_(because.FORBIDDEN_IS_A_SLIP), own, self._entries, counts=True),
        )
        text = _("QSOs on a forbidden frequency that still count for the partners: {count}", count=len(own))
        yield ReviewItem("frequency", entry.call, text, own, suggestions)

    def _beyond_the_continent(self, entry: Entry) -> Iterator[ReviewItem]:
        def continent(call: str) -> str:
            country = self._contest.countries.of(call)
            return country.continent if country else ""

        abroad = (line for line in entry.lines if not (is_russian(line.qso.call) or line.decision))
        lines = [
            line for line in abroad if line.counted and continent(line.qso.call) != continent(entry.call)
        ]
        if lines:
            calls = ", ".join(dict.fromkeys(line.qso.call for line in lines))
            text = _("Neither in Russia nor on the entrant's continent: {calls}", calls=calls)
            yield ReviewItem("continent", entry.call, text, tuple(lines))

    def _breach(self, allocation: str, where: tuple[str, int, str]) -> str:
        clearance = self._contest.band_plan.clearance(*where, allocation)
        return clearance.reason if clearance.level == Level.OFF_LIMITS else ""

    def _frequencies(self, entry: Entry) -> Iterator[ReviewItem]:
        breaches = self._breaches[allocation_of(entry.entrant)]
        by_reason = defaultdict(list)
        for line in entry.lines:
            qso = line.qso
            if (reason := breaches[qso.band, qso.hz, qso.mode]) and not (qso.void or line.decision):
                by_reason[reason].append(line)
        return (ReviewItem("frequency", entry.call, why, tuple(lines)) for why, lines in by_reason.items())


def with_removal(item: ReviewItem, entries: Mapping[str, Entry]) -> ReviewItem:
    """The item, with the suggestion to remove its lines."""
    title = _(because.BREACH)
    return item._replace(suggestions=on_qsos(title, item.lines, entries, counts=False))


def _serials(entry: Entry, contest: Contest) -> Iterator[ReviewItem]:
    faults = serial_faults(entry.lines, contest, entry.entrant)
    for text, count, lines in (
        (_("Serials out of time order: {count}"), len(faults.out_of_order), faults.out_of_order),
        (_("Serials sent again: {count}"), len(faults.reused), faults.reused),
        (_("Serials that fit neither neighbour: {count}"), len(faults.strays), faults.strays),
        (_("Serials skipped: {count}"), faults.skipped, [gap.before for gap in faults.gaps]),
    ):
        if count:
            yield ReviewItem("serials", entry.call, text.format(count=count), tuple(lines))


def _two_signals(entry: Entry, lines: list[Line]) -> Iterator[ReviewItem]:
    """Suspect QSOs: one transmitter hardly makes three in a minute with a change of band before each."""
    suspect: dict[Line, None] = {}
    for one, two, three in zip(lines, lines[1:], lines[2:], strict=False):
        if one.minute == three.minute and one.qso.band != two.qso.band != three.qso.band and one.minute:
            suspect.update(dict.fromkeys((one, two, three)))
    if suspect:
        minutes = len({line.minute for line in suspect})
        text = _("Minutes with two or more changes of band: {count}", count=minutes)
        yield ReviewItem("two-signals", entry.call, text, tuple(suspect))


def _two_cq_frequencies(entry: Entry, lines: list[Line]) -> Iterator[ReviewItem]:
    """QSOs that go A, B, A, B between two frequencies. A station in S&P seldom comes back to one."""
    stays: defaultdict[str, list[Line]] = defaultdict(list)  # the first line of each stay on a frequency
    for line in lines:
        hz, on_band = line.qso.hz, stays[line.qso.band]
        if hz and line.minute and not (on_band and abs(on_band[-1].qso.hz - hz) <= _SAME_FREQUENCY_HZ):
            on_band.append(line)
    for band, on_band in stays.items():
        suspect: dict[Line, None] = {}
        for a, b, again_a, again_b in zip(on_band, on_band[1:], on_band[2:], on_band[3:], strict=False):
            if (
                again_b.minute - a.minute <= _TWO_CQ_MINUTES
                and abs(a.qso.hz - again_a.qso.hz) <= _SAME_FREQUENCY_HZ
                and abs(b.qso.hz - again_b.qso.hz) <= _SAME_FREQUENCY_HZ
            ):
                suspect.update(dict.fromkeys((a, b, again_a, again_b)))
        if suspect:
            text = _("{band}: QSOs alternate between two frequencies", band=band_title(band))
            yield ReviewItem("two-cq", entry.call, text, tuple(suspect))
