"""Logs that lose unusually many QSOs, or cost their partners so many, whatever the cause."""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

from adjudicator import model
from adjudicator.crosscheck.reasons import VERDICT_TITLES
from adjudicator.decisions import Decisions, is_named
from adjudicator.line_ranges import ranges_in
from adjudicator.model import Entry, Line, ReviewItem
from adjudicator.numbers import percent
from adjudicator.review.differences import Field
from contests.scoring import BAD_EXCHANGE, DUPE, OK
from wsem_base.i18n import _

_MIN_LINES = 3
_MIN_EXCESS = 0.15  # of a log's QSOs, beyond the usual share
_DEVIATIONS = 3  # and so many times what chance, or the spread between logs, would give
# The verdicts for which the other station's log may be to blame.
_BY_THE_PARTNER = (
    *(model.NOT_IN_LOG, model.TIME, model.BAND_MODE, BAD_EXCHANGE, model.BAD_CALL),
    *(model.PARTNER_BAD_CALL, model.PARTNER_BAD_EXCHANGE),
)


def unusual_losses(
    entries: Mapping[str, Entry], explained: Collection[Line], fields: Sequence[Field]
) -> Iterator[ReviewItem]:
    """`explained` are the lines that other items have traced to a cause; these and their partners pass."""
    lost: dict[str, list[Line]] = {}
    costs: defaultdict[str, list[Line]] = defaultdict(list)
    for call, entry in entries.items():
        # A QSO that counts only in part is a loss too, and one that the judges removed is no news.
        lost[call] = [
            line
            for line in (*entry.lost, *entry.reduced)
            if not (line.decision or line.verdict == DUPE or line in explained or line.partner in explained)
        ]
        for line in lost[call]:
            if line.verdict in _BY_THE_PARTNER and (other := _worked(line)) != call:
                costs[other].append(line)
    claimed = {call: entry.claimed_qsos for call, entry in entries.items()}
    claimed_with = {call: _claimed_with(entry, costs[call]) for call, entry in entries.items()}
    # Where many stations send no log, the QSOs with them would hide every other loss.
    faulty = {call: [line for line in lines if line.verdict != model.NO_LOG] for call, lines in lost.items()}
    checked = {call: claimed[call] - len(lost[call]) + len(faulty[call]) for call in entries}
    usual_loss, usual_fault, usual_cost = (
        _Usual(lost, claimed),
        _Usual(faulty, checked),
        _Usual(costs, claimed_with),
    )
    for call in entries:
        texts, lines = [], []
        if usual_fault.is_exceeded(call) or usual_fault.is_half(call):
            text = _("It loses {count} of the {total} QSOs that could be checked, where {usual} is usual")
            texts.append(usual_fault.filled(text, call))
            lines += faulty[call]
        elif usual_loss.is_exceeded(call) or 0 < len(lost[call]) == claimed[call]:
            texts.append(
                usual_loss.filled(_("It loses {count} of its {total} QSOs, where {usual} is usual"), call)
            )
            lines += lost[call]
        if usual_cost.is_exceeded(call) or usual_cost.is_half(call):
            text = _("Its partners lose {count} of their {total} QSOs with it, where {usual} is usual")
            texts.append(usual_cost.filled(text, call))
            lines += (line.partner or line for line in costs[call])
        if texts:
            differences = {line: _difference(line, call, fields) for line in lines}
            commonest, count = Counter(differences.values()).most_common(1)[0]
            texts.append(_("The commonest difference: {what} ({count})", what=commonest, count=count))
            evidence = sorted(differences, key=lambda line: differences[line] != commonest)
            yield ReviewItem("losses", call, ". ".join(texts), tuple(evidence))


def left_by_corrections(
    entries: Mapping[str, Entry], explained: Collection[Line], fields: Sequence[Field], decisions: Decisions
) -> Iterator[ReviewItem]:
    """A correction of some lines may have missed others, and too few to look unusual."""
    for call in sorted(decisions.corrections.keys() & entries.keys()):
        entry, left = entries[call], {}
        for field in fields:
            made = [each for _key, each in decisions.corrections[call] if field.is_set_by(each.changes)]
            for path, file in zip(entry.paths, entry.files, strict=True):
                own = [
                    ranges_in(str(each.lines)) for each in made if not each.file or is_named(path, each.file)
                ]
                if not (own and all(own)):  # none, or one of the whole file
                    continue
                for line in (line for line in entry.unconfirmed if line.file is file):
                    if (
                        (other := line.partner)
                        and field.disputed(line, other)
                        and not (line.decision or other.decision or line in explained or other in explained)
                        and not (line.counted and other.counted)
                        and not any(line.qso.line in span for spans in own for span in spans or ())
                    ):
                        left[line] = field.in_words(line, other)
        if left:
            what, count = Counter(left.values()).most_common(1)[0]
            texts = (
                _("QSOs that the corrections left out, and that still differ: {count}", count=len(left)),
                _("The commonest difference: {what} ({count})", what=what, count=count),
            )
            yield ReviewItem("left-over", call, ". ".join(texts), tuple(left))


def _worked(line: Line) -> str:
    return line.partner.station if line.partner else line.qso.call


def _claimed_with(entry: Entry, costs: list[Line]) -> int:
    """How many lines of other logs are QSOs with this station."""
    paired = len(entry.lines) - sum(line.partner is None for line in entry.unconfirmed)
    return max(paired + sum(line.partner is None for line in costs), len(costs))


class _Usual:
    """What share of some QSOs the contest's middle log loses, and which logs are far above it."""

    def __init__(self, lines: Mapping[str, list[Line]], totals: Mapping[str, int]) -> None:
        self._lines, self._totals = lines, totals
        shares = [len(lines[call]) / total for call, total in totals.items() if total] or [0]
        self._share = statistics.median_low(shares)
        self._spread = statistics.median_low(abs(share - self._share) for share in shares)

    def is_exceeded(self, call: str) -> bool:
        count, total = len(self._lines[call]), self._totals[call]
        by_chance = math.sqrt(total * self._share * (1 - self._share))
        margin = max(_MIN_EXCESS * total, _DEVIATIONS * max(by_chance, self._spread * total))
        return count >= _MIN_LINES and count - self._share * total > margin

    def is_half(self, call: str) -> bool:
        """That is never usual: where every log loses so much, the rules or the date may be wrong."""
        count = len(self._lines[call])
        return count > 1 and 2 * count >= self._totals[call]

    def filled(self, text: str, call: str) -> str:
        usual = percent(round(1000 * self._share), 1000, places=0)
        return text.format(count=len(self._lines[call]), total=self._totals[call], usual=usual)


def _difference(line: Line, call: str, fields: Sequence[Field]) -> str:
    if line.station != call:
        return _("this log lacks the QSO")
    if other := line.partner:
        for field in fields:
            if field.disputed(line, other):
                return field.in_words(line, other)
        if line.verdict == OK:  # the loss is the partner's alone
            return f"{_('Correspondent')}: {_(VERDICT_TITLES[other.verdict])}".lower()
    return _(VERDICT_TITLES[line.verdict]).lower()
