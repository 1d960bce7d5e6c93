"""Putting the review list together, and the items that need no module of their own."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from adjudicator import suggested_reasons as because
from adjudicator.crosscheck.matching import call_distance
from adjudicator.decisions import Decisions
from adjudicator.intake.logs import names_another_contest
from adjudicator.intake.submissions import Overlap
from adjudicator.model import Entry, Received, ReviewItem
from adjudicator.review.entrants import doubts_on, wider_categories
from adjudicator.review.kinds import KINDS
from adjudicator.review.lateness import earlier_receipt, on_late_mails
from adjudicator.review.losses import left_by_corrections, unusual_losses
from adjudicator.review.own_calls import OwnCalls
from adjudicator.review.resubmissions import on_overlaps
from adjudicator.review.suggestions import on_log
from adjudicator.review.systematic_errors import SystematicErrors
from adjudicator.review.violations import Violations, with_removal
from contests.contest import Contest
from contests.places.calls import split_call
from exports.reading import Submitted
from wsem_base.i18n import _

_MISSING_LOGS_LISTED = 30
# The items that say why their lines were lost, and offer to mend them.
_TRACING = ("own-call", "own-exchange", "own-locator", "own-band", "own-mode", "clock")


class Review:
    def __init__(self, entries: Mapping[str, Entry], holding: Counter[str], contest: Contest) -> None:
        """`holding` is how many logs hold each call that sent none."""
        self._entries, self._holding, self._contest = entries, holding, contest
        self._violations, self._systematic_errors = (
            Violations(entries, contest),
            SystematicErrors(entries, contest),
        )
        self._own_calls = OwnCalls(entries, contest)
        self._lookalikes = _Lookalikes(
            [*entries, *sorted(call for call, count in holding.items() if count > 2)]
        )

    def items(
        self, submitted: list[Submitted], files: list[Received], overlaps: list[Overlap], decisions: Decisions
    ) -> list[ReviewItem]:
        """The review list of scored entries: the gravest cause first, and in it what touches most QSOs."""
        items = [self._own_calls.on_nameless(each) for each in submitted if not each.log.entrant.call]
        for entry in self._entries.values():
            items += self._of_entry(entry)
            items += _moved_lines(entry, submitted, decisions)
            items += _added_up(entry.call, decisions)
        items += on_overlaps(overlaps)
        items += on_late_mails(self._entries, submitted, self._contest, decisions)
        items += self._unused(files, submitted, decisions)
        traced = {line for item in items if item.kind in _TRACING and item.suggestions for line in item.lines}
        fields = self._systematic_errors.fields
        for item in unusual_losses(self._entries, traced, fields):
            items.append(
                item._replace(suggestions=wider_categories(self._entries[item.call], self._contest.rules))
            )
        items += left_by_corrections(self._entries, traced, fields, decisions)
        items += _missing_logs(self._holding, {file.call for file in files if file.cause == "late"})
        order = {kind: at for at, kind in enumerate(KINDS)}
        return sorted(items, key=lambda item: (order[item.kind], -len(item.lines)))

    def _of_entry(self, entry: Entry) -> Iterator[ReviewItem]:
        yield from self._systematic_errors.on(entry)
        yield from self._own_calls.on(entry)
        yield from doubts_on(entry, self._contest)
        yield from _of_the_files(entry, self._contest)
        yield from self._violations.of(entry)
        yield from _unique_calls(entry, self._lookalikes)
        if self._contest.rules.judging.fixed_sites:
            yield from _moving(entry, self._contest.exchange.locator_at, self._entries)

    def _unused(
        self, files: list[Received], submitted: list[Submitted], decisions: Decisions
    ) -> Iterator[ReviewItem]:
        """Files that are not used. Superseded versions and logs with no call have items of their own."""
        logs = {each.path: each for each in submitted}
        folders = {path.rpartition("/")[0] for path in logs}
        with_a_log = {name for name in folders if "." in name.rpartition("/")[2]}  # mails and archives
        for file in files:
            if file.cause == "foreign" and (item := self._systematic_errors.on_misdated(logs[file.path])):
                yield item._replace(files=(file.path,))
            elif file.cause in ("foreign", "late"):
                refused = file.cause == "late" and file.call not in self._entries
                suggestions = earlier_receipt(file.call, decisions) if refused else ()
                yield ReviewItem("unused-log", file.call, str(file), (), suggestions, (file.path,))
            elif file.path not in logs and not file.cause:
                # A picture beside a log is no loss, and a file that came alone may be somebody's entry.
                kind = "no-log-in-file" if file.path.rpartition("/")[0] in with_a_log else "unread"
                yield ReviewItem(kind, "", str(file), files=(file.path,))


def _moved_lines(entry: Entry, submitted: list[Submitted], decisions: Decisions) -> Iterator[ReviewItem]:
    """Decisions by a bare line number that is another QSO in another version of the log."""
    if "use" in entry.decided:
        return
    bare = {key for key, each in decisions.qsos.get(entry.call, []) if not (each.worked or each.file)}
    decided = [line for line in entry.lines if line.decision and line.decision.key in bare] if bare else []
    unused = (
        [each for each in submitted if each.log.entrant.call == entry.call and each.path not in entry.paths]
        if decided
        else []
    )
    for other in unused:
        held = {qso.line: (qso.call, qso.time) for qso in other.log.qsos}
        moved = tuple(
            line for line in decided if held.get(line.qso.line) not in (None, (line.qso.call, line.qso.time))
        )
        if moved:
            text = _(
                "In {name} these lines are other QSOs. Use `worked` and `time`, or choose the file",
                name=other.path,
            )
            title = _(because.DECIDED_ON)
            suggestions = tuple(on_log(title, entry.call, use=path) for path in (other.path, *entry.paths))
            yield ReviewItem("moved-line", entry.call, text, moved, suggestions)


def _added_up(call: str, decisions: Decisions) -> Iterator[ReviewItem]:
    """Several penalties or shifts of one station: the second may have been meant to replace the first."""
    penalties, shifts = [], defaultdict(list)
    for key, decision in decisions.on(call):
        if decision.penalty_points or decision.penalty_percent:
            penalties.append(key)
        if decision.shift_minutes:
            shifts[decision.file].append(key)
    if len(penalties) > 1:
        yield ReviewItem("added-up", call, _("These penalties add up: {keys}", keys=", ".join(penalties)))
    for keys in (keys for keys in shifts.values() if len(keys) > 1):
        yield ReviewItem("added-up", call, _("These clock shifts add up: {keys}", keys=", ".join(keys)))


def _of_the_files(entry: Entry, contest: Contest) -> Iterator[ReviewItem]:
    for file in entry.files:
        notes = [(line, text) for line, text in file.notes] + [(u.line, u.cause) for u in file.unreadable]
        if names_another_contest(file, contest.rules):
            notes.append((0, _("the header names the contest as {name}", name=file.contest_name[:80])))
        for line, text in sorted(notes):
            yield ReviewItem(
                "file", entry.call, f"{file.name}:{line}: {text}" if line else f"{file.name}: {text}"
            )


def _missing_logs(holding: Counter[str], late: set[str]) -> Iterator[ReviewItem]:
    worked = sorted((-count, call) for call, count in holding.items() if count > 1 and call not in late)
    for count, call in worked[:_MISSING_LOGS_LISTED]:
        yield ReviewItem("missing-log", call, _("Logs that hold this call: {count}", count=-count))


class _Lookalikes:
    """Known calls, filed under what is left without each letter: two calls a typo apart share a key."""

    def __init__(self, calls: list[str]) -> None:
        self._filed = defaultdict(list)
        for call in calls:
            for key in self._keys(call):
                self._filed[key].append(call)

    @staticmethod
    def _keys(call: str) -> list[str]:
        return [call, *(call[:at] + call[at + 1 :] for at in range(len(call)))]

    def of(self, call: str) -> list[str]:
        found = {known for key in self._keys(call) for known in self._filed.get(key, ())}
        return sorted(known for known in found if call_distance(call, known) == 1)[:3]


def _unique_calls(entry: Entry, lookalikes: _Lookalikes) -> Iterator[ReviewItem]:
    if lines := entry.uniques:
        words = []
        for call in dict.fromkeys(line.qso.call for line in lines):
            similar = lookalikes.of(call)
            words.append(_("{call} (like {calls})", call=call, calls=", ".join(similar)) if similar else call)
        yield ReviewItem("unique", entry.call, "; ".join(words), tuple(lines))


def _moving(entry: Entry, at: int | None, entries: Mapping[str, Entry]) -> Iterator[ReviewItem]:
    moving = {call for call in {line.qso.call for line in entry.lines} if split_call(call).moving}
    lines = tuple(
        line for line in entry.lines if line.qso.call in moving and not (line.qso.void or line.decision)
    )
    if lines:
        text = _("QSOs with moving stations: {count}", count=len(lines))
        yield with_removal(ReviewItem("moving", entry.call, text, lines), entries)
    if "status" in entry.decided:
        return
    texts = [_("The call is that of a moving station")] if split_call(entry.call).moving else []
    if at is not None:
        if logged := _other_locators(entry, at):
            texts.append(_("Locators that its partners logged: {names}", names=", ".join(logged)))
        if len(sent := {line.qso.sent[at] for line in entry.lines if not line.qso.void} - {""}) > 1:
            texts.append(_("Locators sent: {names}", names=", ".join(sorted(sent))))
    if texts:
        suggestion = on_log(_(because.MOVED), entry.call, status="checklog")
        yield ReviewItem("moving", entry.call, "; ".join(texts), (), (suggestion,))


def _other_locators(entry: Entry, at: int) -> list[str]:
    """Locators that differ from the log's and that two partners agree on, so they are hardly busted."""
    partners = defaultdict(set)
    for line in entry.unconfirmed:
        if (other := line.partner) and other.qso.received[at] not in ("", line.qso.sent[at]):
            partners[other.qso.received[at]].add(other.station)
    return sorted(locator for locator, calls in partners.items() if len(calls) > 1)
