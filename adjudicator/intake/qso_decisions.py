"""Finding the lines that the judges' decisions on QSOs mean."""

from collections import defaultdict

from adjudicator.decisions import Decisions
from adjudicator.decisions_file import QsoDecision
from adjudicator.intake.submissions import named_file
from adjudicator.model import Entry, Line, LineDecision, Remark
from adjudicator.suggested_reasons import in_readers_language
from contests.qso import DAY, MINUTE, stamp
from exports.reading import Submitted
from wsem_base.i18n import _


def written_time(line: Line) -> int:
    """The line's time as the file has it, so that a decision holds however the clock is shifted."""
    return (line.minute - line.file.shifts.get(line.qso.line, 0)) * MINUTE


def attach_decisions(entry: Entry, submitted: list[Submitted], decisions: Decisions) -> None:
    keyed = decisions.qsos.get(entry.call, [])
    if not keyed:
        return
    finder = _Finder(entry, submitted, decisions)
    for key, decision in keyed:
        with decisions.noting():
            lines = [finder.by_content(key, decision)] if decision.worked else finder.by_number(key, decision)
            reason = in_readers_language(decision.reason)
            for line in lines:
                if line.decision:
                    where = f"{key}.worked" if decision.worked else f"{key}.line"
                    raise decisions.error(where, _("{key} has already decided this", key=line.decision.key))
                line.decision = LineDecision(decision.counts, reason, key)
                about = f"{written_time(line)} {line.qso.call} {decision.counts} {decision.reason}"
                entry.remarks.append(Remark(_in_words(line, decision), reason, about))


def _in_words(line: Line, decision: QsoDecision) -> str:
    # What an unreadable line holds may be anything, and this is published.
    qso = "?" if line.unreadable else f"{line.qso.call} {stamp(line.qso.time, '%H:%M')}"
    if decision.counts:
        return _("QSO accepted ({name}, line {line})", name=qso, line=line.qso.line)
    return _("QSO removed ({name}, line {line})", name=qso, line=line.qso.line)


class _Finder:
    def __init__(self, entry: Entry, submitted: list[Submitted], decisions: Decisions) -> None:
        self._submitted, self._decisions = submitted, decisions
        self._numbered = {(id(line.file), line.qso.line): line for line in entry.lines}
        self._with_call = defaultdict(list)
        for line in entry.lines:
            self._with_call[line.qso.call].append(line)

    def _file(self, key: str, decision: QsoDecision) -> Submitted:
        if len(self._submitted) == 1 and not decision.file:
            return self._submitted[0]
        return self._submitted[named_file(self._submitted, decision.file, self._decisions, f"{key}.file")]

    def by_number(self, key: str, decision: QsoDecision) -> list[Line]:
        log = self._file(key, decision).log
        for number in decision.numbers:
            if (id(log), number) not in self._numbered:
                problem = _("line {line} of {name} is no QSO", line=number, name=log.name)
                raise self._decisions.error(f"{key}.line", problem)
        return [self._numbered[id(log), number] for number in decision.numbers]

    def by_content(self, key: str, decision: QsoDecision) -> Line:
        """The one line that `worked` and `time` name. `line` only chooses among QSOs that are alike."""
        log = self._file(key, decision).log if decision.file else None
        found = [
            line
            for line in self._with_call[decision.worked]
            if decision.time in (written_time(line), written_time(line) % DAY)
            and decision.band in ("", line.qso.band)
            and decision.mode in ("", line.qso.mode)
            and (log is None or line.file is log)
        ]
        if len(found) > 1:
            found = [line for line in found if line.qso.line in decision.numbers] or found
        if len(found) == 1:
            return found[0]
        problem = _("the log has no such QSO with {call}", call=decision.worked[:40])
        if found:
            places = ", ".join(f"{line.file.name}:{line.qso.line}" for line in found[:10])
            problem = _("several QSOs fit ({names}); add `band`, `mode` or `line`", names=places)
        elif others := self._with_call[decision.worked]:
            held = (f"{stamp(written_time(line))} {line.qso.band} {line.qso.mode}" for line in others[:10])
            problem = _("{problem}; it has {qsos}", problem=problem, qsos=", ".join(held))
        raise self._decisions.error(f"{key}.worked", problem)
