"""What became of the files that arrived: a letter for each sender, and warnings for the judge."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from adjudicator.check import check_logs, claimed_score, once_each
from adjudicator.model import Received
from adjudicator.page.inbox import leaf
from adjudicator.page.work import State
from adjudicator.reports import wording
from contests.contest import Contest
from contests.qso import stamp
from exports.reading import Submitted, Unread, why_nameless
from wsem_base.i18n import _, localised

_FINDINGS_IN_A_REPLY = 100


class Reply(NamedTuple):
    title: str
    verdict: str  # in a few words
    good: bool
    text: str
    warnings: Sequence[str] = ()  # for the judge alone
    superseded: Sequence[Received] = ()  # unused files, to compare with those that are used instead


def replies(
    logs: Iterable[Submitted], unread: Iterable[Unread], contest: Contest, state: State
) -> list[Reply]:
    """First those that need the judge's eye. Only files that are judged together share a letter."""
    refused = [_no_log(each.path, str(each).replace(each.path, leaf(each.path))) for each in unread]
    writer, together = _Writer(contest, state), defaultdict(list)
    for each in map(writer.with_its_call, logs):
        if why := why_nameless(each.log):
            refused.append(_no_log(each.path, why))
        else:
            together[each.log.entrant.call, "" if writer.is_used(each) else each.path].append(each)
    letters = [writer.letter(together[key]) for key in sorted(together)]
    return refused + sorted(letters, key=lambda letter: not letter.warnings)


def _no_log(path: str, why: str) -> Reply:
    return Reply(leaf(path), _("Not usable as a log"), False, why)


class _Writer:
    def __init__(self, contest: Contest, state: State) -> None:
        self._contest, self._state = contest, state
        self._files = {file.path: file for file in state.files}
        self._displaced = defaultdict(list)
        for file in state.files:
            if file.cause == "superseded":
                self._displaced[file.instead].append(file)

    def is_used(self, each: Submitted) -> bool:
        return each.path in self._files and self._files[each.path].used

    def with_its_call(self, each: Submitted) -> Submitted:
        """The log under the call that the judges gave it, if they did."""
        if not ((file := self._files.get(each.path)) and file.call):
            return each
        entrant = replace(each.log.entrant, call=file.call)
        return each._replace(log=dataclasses.replace(each.log, entrant=entrant))

    def letter(self, own: list[Submitted]) -> Reply:
        contest, logs, file = self._contest, [each.log for each in own], self._files.get(own[0].path)
        call = logs[0].entrant.call
        opening = [
            f"{localised(contest.rules.name)}, {contest.date}",
            _("The log of {call} has arrived: {names}", call=call, names=", ".join(log.name for log in logs)),
        ]
        if file and file.cause in ("late", "foreign"):
            verdict = _("Came late, and was not accepted") if file.cause == "late" else _("Not accepted")
            return Reply(call, verdict, False, "\n".join([*opening, f"{verdict}. {file.note}"]), [file.note])
        findings = check_logs(logs, contest)
        errors = sum(finding.severity == "error" for finding in findings)
        gravest = sorted(once_each(findings), key=lambda finding: finding.severity != "error")
        check = [
            f"{_('QSOs')}: {sum(len(log.qsos) for log in logs)}",
            _("{call}: claimed score {score}", call=call, score=claimed_score(logs, contest)),
            _("Errors: {errors}, warnings: {warnings}", errors=errors, warnings=len(findings) - errors),
            *map(str, gravest[:_FINDINGS_IN_A_REPLY]),
        ]
        if errors:
            check.append(
                _("Please correct mistakes of form and send the log again. Leave the QSOs as they were made.")
            )
        if file is None:
            return Reply(call, _("Not judged yet"), False, "\n".join(opening + check))
        if not (file.used or file.instead):
            return Reply(call, _("Not used"), False, "\n".join(opening + check), [file.note])
        if not file.used:
            fate = _("This file is not used. The one in use is {name}.", name=self._named(file.instead))
            superseded = [file] if file.cause == "superseded" else []
            return Reply(
                call, _("Not used"), False, "\n".join([*opening, fate, *check]), [file.note], superseded
            )
        superseded = [other for each in own for other in self._displaced[each.path]]
        fates = [_("It is used in place of {name}.", name=self._named(other.path)) for other in superseded]
        fates += self._as_check_log(call)
        verdict = _("Errors: {count}", count=errors) if errors else _("No errors")
        late = [warning for other in superseded for warning in self._after_the_deadline(other)]
        text = "\n".join(opening + fates + check)
        return Reply(call, verdict, not (errors or late), text, late + fates, superseded)

    def _named(self, path: str) -> str:
        """The file's name and date of arrival, since two submissions often have one name."""
        arrival = self._state.inbox.arrival(path) if self._state.inbox else None
        return f"{leaf(path)} ({stamp(arrival.time)} UTC)" if arrival else leaf(path)

    def _as_check_log(self, call: str) -> list[str]:
        results = self._state.results
        entry = results.entries.get(call) if results and not self._state.fault else None
        if entry is None or entry.status != "checklog":
            return []
        return [wording.remark(said) for said in entry.remarks if said.text == wording.status(entry)]

    def _after_the_deadline(self, displaced: Received) -> Iterator[str]:
        inbox, deadline = self._state.inbox, self._contest.rules.submission.deadline
        if not (inbox and deadline) or displaced.choice:
            return
        old, new = inbox.arrival(displaced.path), inbox.arrival(displaced.instead)
        if old and new and old.time <= self._contest.moment(deadline) < new.time:
            yield _(
                "This file is dated after the deadline, {time} UTC, and has replaced one that came in time. "
                "Compare them and choose.",
                time=stamp(self._contest.moment(deadline)),
            )
