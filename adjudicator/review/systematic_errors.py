"""Mistakes in a station's own log that its partners agree on, and the decisions that would mend them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from adjudicator import suggested_reasons as because
from adjudicator.crosscheck.comparing import Comparison
from adjudicator.intake.logs import lines_of
from adjudicator.model import (
    PARTNER_BAD_EXCHANGE,
    Entry,
    Line,
    Proposal,
    ReviewItem,
    Suggestion,
)
from adjudicator.review.differences import Channel, Clock, Field, Mending, Sent, Serial, Unnumbered
from adjudicator.review.mending import decisions_for, may_be_wrong, mending_of
from adjudicator.review.suggestions import on_qsos
from contests.categories import serials_per_band
from contests.contest import Contest
from contests.scoring import BAD_EXCHANGE
from exports.reading import Submitted
from wsem_base.i18n import _

_MIN_PARTNERS = 2  # one partner may be the one who is wrong
_MIN_SCATTERED_PARTNERS = 3  # where they agree only that the log is wrong
_CLOCK_SAMPLE = 40  # lines, from which a slight error is guessed before all are counted
_REASONS = {
    "clock": because.TIMES_DIFFER,
    "own-band": because.OTHER_BAND,
    "own-mode": because.OTHER_MODE,
    "own-exchange": because.OTHER_EXCHANGE,
    "own-locator": because.OTHER_EXCHANGE,
}


class File(NamedTuple):
    path: str
    lines: list[Line]
    unconfirmed: list[Line]  # those that have a partner
    paired: int  # how many lines have one

    def disputed(self, field: Field) -> list[Line]:
        return [line for line in self.unconfirmed if line.partner and field.disputed(line, line.partner)]


def files_of(entry: Entry) -> Iterator[File]:
    for path, log in zip(entry.paths, entry.files, strict=True):
        lines = [line for line in entry.lines if line.file is log] if entry.files[1:] else entry.lines
        unconfirmed = [line for line in entry.unconfirmed if line.file is log]
        paired = [line for line in unconfirmed if line.partner]
        yield File(path, lines, paired, len(lines) - len(unconfirmed) + len(paired))


class SystematicErrors:
    def __init__(self, entries: Mapping[str, Entry], contest: Contest) -> None:
        self._entries, self._contest, self._comparison = entries, contest, Comparison(contest)
        rules = contest.rules
        self._clock = Clock(contest)
        self.fields: list[Field] = [self._clock, Channel("band", rules.bands)]
        if rules.judging.same_mode:
            self.fields.append(Channel("mode", rules.modes))
        for at in self._comparison.compared:
            if at == contest.exchange.serial_at:
                self.fields.append(Serial(contest, at))
            if at != contest.exchange.serial_at or rules.exchange[at].instead:
                self.fields.append(Sent(contest, at))
        self._files = {call: list(files_of(entry)) for call, entry in entries.items()}
        self._found = {field: self._at_fault(field) for field in self.fields}

    def _at_fault(self, field: Field) -> dict[str, tuple[File, Field, Mending]]:
        """By path. Where both lines of a QSO look wrong, the file that more others contradict is blamed."""
        suspects = [
            (entry, found)
            for call, entry in self._entries.items()
            for file in self._files[call]
            if (found := self._mended(entry, field, file))
        ]
        accused = {line for _entry, (_file, _way, mending) in suspects for line in mending}
        witnesses: dict[Line, int] = {}  # of its file's fault, who are not accused themselves
        for _entry, (_file, _way, mending) in suspects:
            others = {
                line.partner.station for line in mending if line.partner and line.partner not in accused
            }
            witnesses |= dict.fromkeys(mending, len(others))
        at_fault = {}
        for entry, (file, way, mending) in suspects:
            cleared = {x for x in mending if x.partner and witnesses.get(x.partner, 0) > witnesses[x]}
            if found := self._mended(entry, field, file, cleared) if cleared else (file, way, mending):
                at_fault[file.path] = found
        return at_fault

    def on(self, entry: Entry) -> Iterator[ReviewItem]:
        files = self._files[entry.call]
        for field in self.fields:
            found = [mended for file in files if (mended := self._found[field].get(file.path))]
            if found:
                yield _item(entry.call, found)
            for file in (file for file in files if all(file is not each[0] for each in found)):
                if isinstance(field, Sent):
                    yield from self._scattered(entry, file, field)
                elif isinstance(field, Clock):
                    yield from _slight_clock(entry, file)

    def _mended(
        self, entry: Entry, field: Field, file: File, cleared: Collection[Line] = ()
    ) -> tuple[File, Field, Mending] | None:
        disputed = file.disputed(field)
        ways = [field]
        # Only what is wrong on a tenth of the lines can be a serial that was never kept.
        if isinstance(field, Serial) and len(disputed) > max(1, file.paired // 10):
            per_band = serials_per_band(self._contest.rules, entry.entrant)
            ways.append(Unnumbered(self._contest, field.at, file.lines, per_band=per_band))
        found = [
            (file, way, mending_of(way, file.lines, cleared))
            for way in ways
            if may_be_wrong(way, disputed, file.paired)
        ]
        useful = [each for each in found if any(line in each[2] for line in disputed)]
        return max(useful, key=lambda each: len(each[2]), default=None)

    def _scattered(self, entry: Entry, file: File, field: Sent) -> Iterator[ReviewItem]:
        """Suggest accepting the partners' QSOs, where they agree on no value to set."""
        lines = file.disputed(field)
        if 2 * len(lines) <= file.paired:
            return
        if len({line.partner.station for line in lines if line.partner}) < _MIN_SCATTERED_PARTNERS:
            return
        blameless = [
            other
            for line in lines
            if (other := line.partner)
            and other.verdict in (BAD_EXCHANGE, PARTNER_BAD_EXCHANGE)
            and set(self._comparison.busted_fields(other, line)) <= {field.at}
            and not self._comparison.busted_fields(line, other)
            and not self._contest.exchange.invalid(other.qso.received)
        ]
        if suggestions := on_qsos(_(because.PARTNER_SHOWS_WRONGLY), blameless, self._entries, counts=True):
            text = _(
                "{name}: in {count} of {total} QSOs the partner logged another {field}",
                name=lines[0].file.name,
                count=len(lines),
                total=file.paired,
                field=self._contest.exchange.title(field.at),
            )
            yield ReviewItem("own-exchange", entry.call, text, tuple(lines), suggestions)

    def on_misdated(self, each: Submitted) -> ReviewItem | None:
        """The item on a file that was left out for its dates, if other logs hold its QSOs."""
        call = each.log.entrant.call
        lines = lines_of([each.log], self._contest, call)
        waiting = defaultdict(list)
        for station in {line.qso.call for line in lines} & self._entries.keys():
            for other in self._entries[station].unconfirmed:
                if other.qso.call == call and other.partner is None:
                    waiting[station, other.qso.band, other.qso.sent, other.qso.received].append(other)
        for line in lines:  # these lines are ours alone, and the partners are not told of them
            if found := waiting[line.qso.call, line.qso.band, line.qso.received, line.qso.sent]:
                line.partner = found.pop(0)
        mending = mending_of(self._clock, lines)
        if not mending:
            return None
        item = _item(call, [(File(each.path, lines, lines, len(lines)), self._clock, mending)])
        return item._replace(lines=tuple(line.partner for line in item.lines if line.partner))


def _item(call: str, found: list[tuple[File, Field, Mending]]) -> ReviewItem:
    """One for a mistake in several files."""
    texts, evidence, proposals = [], [], []
    for file, field, mending in found:
        pairs = [(line, other) for line in mending if (other := line.partner) and field.disputed(line, other)]
        text = _(
            "{name}, in {count} of {total} QSOs: {what}",
            name=file.lines[0].file.name,
            count=len(mending),
            total=len(file.lines),
            what=Counter(field.in_words(*pair) for pair in pairs).most_common(1)[0][0] if pairs else "?",
        )
        texts.append(text)
        evidence += [line for line, _other in pairs]
        for keys in decisions_for(field, mending, file.lines):
            proposals.append(Proposal("corrections", {"call": call, "file": file.path, **keys}))
    kind = found[0][1].kind
    suggestion = Suggestion(_(_REASONS[kind]), tuple(proposals))
    return ReviewItem(kind, call, "; ".join(texts), tuple(evidence), (suggestion,) if proposals else ())


def _slight_clock(entry: Entry, file: File) -> Iterator[ReviewItem]:
    """A steady error that is within the tolerance."""

    def errors(lines: list[Line]) -> dict[Line, int]:
        return {
            line: line.minute - o.minute for line in lines if line.minute and (o := line.partner) and o.minute
        }

    sample = sorted(errors(file.lines[:: len(file.lines) // _CLOCK_SAMPLE + 1]).values())
    median = sample[len(sample) // 2] if sample else 0
    if abs(median) < 2:  # two right clocks often differ by one in a log
        return
    steady = [line for line, error in errors(file.lines).items() if abs(error - median) <= 1]
    if _is_majority(steady, file.paired):
        text = _(
            "{name}: {count} of {total} QSOs are off by {minutes} min",
            name=steady[0].file.name,
            count=len(steady),
            total=file.paired,
            minutes=format(median, "+d"),
        )
        yield ReviewItem("slight-clock", entry.call, text, tuple(steady))


def _is_majority(lines: list[Line], total: int) -> bool:
    partners = {line.partner.station for line in lines if line.partner}
    return 2 * len(lines) > total and len(partners) >= _MIN_PARTNERS
