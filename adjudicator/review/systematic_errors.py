"""Mistakes in a station's own log that its partners agree on: its clock, call, band and sent exchange."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping
from typing import NamedTuple, TypeVar

from adjudicator.crosscheck.comparing import Comparison
from adjudicator.model import NO_LOG, PARTNER_BAD_EXCHANGE, Entry, Line, ReviewItem, Suggestion
from adjudicator.review.suggestions import on_files, on_log, on_qsos
from contests.bands import band_title
from contests.contest import Contest
from contests.places.calls import is_call
from contests.qso import MINUTE
from contests.scoring import BAD_EXCHANGE, OK
from exports.logfile import LogFile
from exports.reading import Submitted
from wsem_base.i18n import _

_MIN_PARTNERS = 2  # one partner may be the one who is wrong
_MIN_SCATTERED_PARTNERS = 3  # where they agree only that the log is wrong
_MIN_CLOCK_ERROR = 2  # minutes; two right clocks often differ by one in a log
_CLOCK_SAMPLE = 40  # lines, from which a steady error is guessed before all are counted

H = TypeVar("H", bound=Hashable)


class _Evidence(NamedTuple):
    """The paired lines of one file."""

    path: str
    file: LogFile
    unconfirmed: list[tuple[Line, Line]]  # each with its partner
    confirmed: list[Line]

    @property
    def total(self) -> int:
        return len(self.unconfirmed) + len(self.confirmed)

    @property
    def mostly_unconfirmed(self) -> bool:
        """Whether most lines are unconfirmed. If not, no majority of partners can contradict the file."""
        return len(self.unconfirmed) > len(self.confirmed)


class _Correction(NamedTuple):
    """What partners logged in place of what a file says."""

    evidence: _Evidence
    value: str
    lines: tuple[Line, ...]


class SystematicErrors:
    def __init__(self, entries: Mapping[str, Entry], contest: Contest) -> None:
        self._entries, self._contest, self._comparison = entries, contest, Comparison(contest)

    def on(self, entry: Entry) -> Iterator[ReviewItem]:
        unconfirmed = [(line, line.partner) for line in entry.unconfirmed if line.partner]
        confirmed = defaultdict(list)
        for line in entry.lines:
            if line.verdict == OK:
                confirmed[id(line.file)].append(line)
        files = [
            _Evidence(path, file, [pair for pair in unconfirmed if pair[0].file is file], confirmed[id(file)])
            for path, file in zip(entry.paths, entry.files, strict=True)
        ]
        for evidence in files:
            yield from _clock(entry, evidence, self._contest.rules.judging.minutes_apart)
            yield from _own_band(entry, evidence)
        yield from _own_call(entry, files)
        for at in self._comparison.compared:
            yield from self._own_exchange(entry, files, at)

    def _own_exchange(self, entry: Entry, files: list[_Evidence], at: int) -> Iterator[ReviewItem]:
        exchange, found = self._contest.exchange, []
        for evidence in files:
            if not evidence.mostly_unconfirmed:
                continue
            disputed = [
                (other.qso.received[at], line)
                for line, other in evidence.unconfirmed
                if at in self._comparison.busted_fields(other, line) or at in self._comparison.omitted(line)
            ]
            agreed = _majority_value(disputed, evidence.total)
            if agreed and at != exchange.serial_at and exchange.spellings[at][agreed[0]]:
                found.append(_Correction(evidence, *agreed))
            elif 2 * len(disputed) > evidence.total:
                yield from self._scattered(entry, evidence, at, [line for _said, line in disputed])
        kind = "own-locator" if at == exchange.locator_at else "own-exchange"
        for same in _by_value(found):
            value, own = same[0].value, same[0].lines[0].qso.sent[at] or "?"
            title = _("The partners agree that {value} was sent", value=value)
            sent = {exchange.fields[at].key: value}
            if len(same) < len(files):
                proposals = (
                    on_log(title, entry.call, file=each.evidence.path, sent=sent).proposals[0]
                    for each in same
                )
                suggestion = Suggestion(title, tuple(proposals))
            elif kind == "own-locator" and "locator" not in entry.decided:
                suggestion = on_log(title, entry.call, locator=value)
            else:
                suggestion = on_log(title, entry.call, sent=sent)
            yield _contradicted(kind, entry, same, own, value, suggestion)

    def _scattered(
        self, entry: Entry, evidence: _Evidence, at: int, lines: list[Line]
    ) -> Iterator[ReviewItem]:
        """Suggest accepting the partners' QSOs: a field like a serial has no one right value to set."""
        partners = [line.partner for line in lines if line.partner]
        if len({other.station for other in partners}) < _MIN_SCATTERED_PARTNERS:
            return
        blameless = [
            other
            for line in lines
            if (other := line.partner)
            and other.verdict in (BAD_EXCHANGE, PARTNER_BAD_EXCHANGE)
            and set(self._comparison.busted_fields(other, line)) <= {at}
            and not self._comparison.busted_fields(line, other)
            and not self._contest.exchange.invalid(other.qso.received)
        ]
        title = _("The partner's log shows wrongly what it sent")
        if suggestions := on_qsos(title, blameless, self._entries, counts=True):
            text = _(
                "{name}: in {count} of {total} QSOs the partner logged another {field}",
                name=evidence.file.name,
                count=len(lines),
                total=evidence.total,
                field=self._contest.exchange.title(at),
            )
            yield ReviewItem("own-exchange", entry.call, text, tuple(lines), suggestions)

    def on_nameless(self, each: Submitted) -> ReviewItem:
        """The item on a file with no valid call. It suggests the call that partners logged in its QSOs."""
        tolerance = self._contest.rules.judging.minutes_apart
        made = defaultdict(list)
        for qso in each.log.qsos:
            made[qso.call].append(qso)
        disputed = [
            line
            for call in sorted(made.keys() & self._entries.keys())
            for line in self._entries[call].unconfirmed
            if line.verdict == NO_LOG
            and is_call(line.qso.call)
            and any(
                abs(qso.time // MINUTE - line.minute) <= tolerance and qso.sent == line.qso.received
                for qso in made[call]
            )
        ]
        text = _("{name} gives no valid call, and is not used", name=each.path)
        if not disputed:
            suggestion = on_files(_("The station's call is set by the judges"), "", [each.path])
            return ReviewItem("own-call", "", text, (), (suggestion._replace(asks=("call",)),), (each.path,))
        call = Counter(line.qso.call for line in disputed).most_common(1)[0][0]
        suggestion = on_files(_("The partners logged this station as {call}", call=call), call, [each.path])
        lines = tuple(line for line in disputed if line.qso.call == call)
        return ReviewItem("own-call", call, text, lines, (suggestion,), (each.path,))


def _majority_value(disputed: list[tuple[H, Line]], total: int) -> tuple[H, tuple[Line, ...]] | None:
    """What most of `total` lines say, if several partners say it."""
    if 2 * len(disputed) <= total:
        return None
    value = Counter(value for value, _line in disputed).most_common(1)[0][0]
    lines = tuple(line for said, line in disputed if said == value)
    partners = {line.partner.station for line in lines if line.partner}
    return (value, lines) if 2 * len(lines) > total and len(partners) >= _MIN_PARTNERS else None


def _by_value(found: list[_Correction]) -> list[list[_Correction]]:
    """Group the corrections, so that one mistake in several files makes one item."""
    grouped = defaultdict(list)
    for each in found:
        grouped[each.value].append(each)
    return list(grouped.values())


def _contradicted(
    kind: str, entry: Entry, same: list[_Correction], own: str, theirs: str, suggestion: Suggestion
) -> ReviewItem:
    names = ", ".join(each.evidence.file.name for each in same)
    text = _("{name} says {own}, and most partners logged {theirs}", name=names, own=own, theirs=theirs)
    return ReviewItem(
        kind, entry.call, text, tuple(line for each in same for line in each.lines), (suggestion,)
    )


def _clock(entry: Entry, evidence: _Evidence, tolerance: int) -> Iterator[ReviewItem]:
    lines = [line for line, _other in evidence.unconfirmed] + evidence.confirmed
    sample = lines[:: len(lines) // _CLOCK_SAMPLE + 1]
    offsets = sorted(
        line.minute - o.minute for line in sample if line.minute and (o := line.partner) and o.minute
    )
    median = offsets[len(offsets) // 2] if offsets else 0
    if abs(median) < _MIN_CLOCK_ERROR:
        return
    steady = [
        (median, line)
        for line in lines
        if line.partner and abs(line.minute - line.partner.minute - median) <= 1
    ]
    found = _majority_value(steady, len(lines))
    if not found:
        return
    text = _(
        "{name}: {count} of {total} QSOs are off by {minutes} min",
        name=evidence.file.name,
        count=len(steady),
        total=len(lines),
        minutes=format(median, "+d"),
    )
    errors = [line.minute - line.partner.minute for line in lines if line.partner]
    if sum(abs(error - median) <= tolerance for error in errors) <= sum(abs(e) <= tolerance for e in errors):
        yield ReviewItem("slight-clock", entry.call, text, found[1])
        return
    title = _("The log's times differ steadily from the partners'")
    if len(entry.files) > 1:
        suggestion = on_log(title, entry.call, file=evidence.path, shift_minutes=-median)
    else:
        suggestion = on_log(title, entry.call, shift_minutes=-median)
    yield ReviewItem("clock", entry.call, text, found[1], (suggestion,))


def _own_band(entry: Entry, evidence: _Evidence) -> Iterator[ReviewItem]:
    by_band = defaultdict(list)
    for line, other in evidence.unconfirmed:
        by_band[line.qso.band].append((other.qso.band, line))
    for band, unconfirmed in by_band.items():
        disputed = [(theirs, line) for theirs, line in unconfirmed if theirs not in ("", band)]
        if not _majority_value(disputed, len(unconfirmed)):
            continue
        confirmed = sum(line.qso.band == band for line in evidence.confirmed)
        if found := _majority_value(disputed, len(unconfirmed) + confirmed):
            theirs = band_title(found[0])
            keys = {"band": found[0]}
            whole = all(qso.band == band for qso in evidence.file.qsos)
            if not whole:
                keys["logged_band"] = band
            suggestion = on_files(
                _("The partners logged these QSOs on {band}", band=theirs),
                entry.call,
                [evidence.path],
                **keys,
            )
            item = _contradicted(
                "own-band", entry, [_Correction(evidence, *found)], band_title(band), theirs, suggestion
            )
            yield item if whole or band else item._replace(suggestions=())  # lines on no band cannot be named


def _own_call(entry: Entry, files: list[_Evidence]) -> Iterator[ReviewItem]:
    found = []
    for evidence in files:
        if not evidence.mostly_unconfirmed:
            continue
        logged = ((other.qso.call, line) for line, other in evidence.unconfirmed)
        disputed = [(call, line) for call, line in logged if call != entry.call and is_call(call)]
        if agreed := _majority_value(disputed, evidence.total):
            found.append(_Correction(evidence, *agreed))
    for same in _by_value(found):
        call = same[0].value
        # A file with too few QSOs to tell goes with the others, or the entry would be split in two.
        told = {each.evidence.path for each in same}
        paths = [e.path for e in files if e.path in told or (len(found) == len(same) and not e.confirmed)]
        suggestion = on_files(_("The partners logged this station as {call}", call=call), call, paths)
        yield _contradicted("own-call", entry, same, entry.call, call, suggestion)
