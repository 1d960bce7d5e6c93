"""Which of the files that arrived are judged: those of this contest, in time, and one version of each log."""

import re
from collections import defaultdict
from pathlib import PurePosixPath
from typing import NamedTuple

from adjudicator.decisions import Decisions, is_named
from adjudicator.decisions_file import LogDecision
from adjudicator.intake.logs import are_versions, content_of, coverage, names_another_contest
from adjudicator.intake.uploads import upload_folder, upload_time
from adjudicator.model import Cause, Received
from adjudicator.suggested_reasons import in_readers_language
from contests.contest import Contest
from contests.keys.rules import Moment
from contests.qso import DAY, MINUTE, stamp
from exports.logfile import LogFile
from exports.reading import Submitted
from wsem_base.i18n import _
from wsem_base.text import plain

BY_MAIL_KEY = "received_from_mail"  # of the decisions that stand for mails' dates


class Overlap(NamedTuple):
    """Two files of one station that show the same band and tour."""

    used: Submitted
    other: Submitted
    both_used: bool
    undated: bool = False  # mails' dates count, `other` was mailed in time, and `used` has no such date
    chosen: bool = False  # the judges chose `used`
    seen: bool = False  # and had `other` before them


class _Note(NamedTuple):
    """Why a file is not used."""

    text: str = ""
    cause: Cause = ""
    instead: str = ""


def choose_files(
    submitted: list[Submitted], contest: Contest, decisions: Decisions
) -> tuple[dict[str, list[Submitted]], list[Received], list[Overlap]]:
    """Each station's files, by call; what became of every file; and where the rule had to choose."""
    by_call = defaultdict(list)
    for each in submitted:
        by_call[each.log.entrant.call].append(each)
    chooser = _Chooser(submitted, contest, decisions)
    chosen = {call: files for call in sorted(by_call) if (files := chooser.choose(call, by_call[call]))}
    return chosen, chooser.received, chooser.overlaps


def date_by_mail(chosen: dict[str, list[Submitted]], decisions: Decisions) -> None:
    """Where the judges ask for it, an entry was received with the last of the mails that brought it."""
    for call, files in chosen.items():
        if received := max(_mailed(each, decisions) for each in files):
            decision = LogDecision(call, _("By the date of the mail"), received=received)
            decisions.logs[call].append((BY_MAIL_KEY, decision))


def first_mailed(each: Submitted, among: list[Submitted]) -> int | None:
    """When the earliest mail with this very log came."""
    copies = (
        other
        for other in among
        if other.mailed and (other is each or content_of(other.log) == content_of(each.log))
    )
    return min((other.mailed or 0 for other in copies), default=None)


def dated_by_judges(call: str, decisions: Decisions) -> bool:
    return any(decision.received for key, decision in decisions.on(call) if key != BY_MAIL_KEY)


def _mailed(each: Submitted, decisions: Decisions) -> int:
    """The mail's date to the minute, or 0 where it does not count or the judges gave `received`."""
    if (
        dated_by_judges(each.log.entrant.call, decisions)
        or not decisions.received_from_mail
        or not each.mailed
    ):
        return 0
    return each.mailed // MINUTE * MINUTE


class _Merit(NamedTuple):
    """Of two versions of a log, the one with the greater merit is used."""

    has_qsos: bool
    timeliness: int  # by its mail, even where the judges date the entry: 0 in time, -1 late, -2 too late
    has_header: bool
    qsos: int
    mailed: int  # 0 unless mails' dates count
    arrived: int  # by its mail, or else by its upload; 0 where neither tells
    order: tuple[str, list[int], str, str, list[str]]  # by upload, in a mailbox or a joined file, and by name


class _Chooser:
    def __init__(self, submitted: list[Submitted], contest: Contest, decisions: Decisions) -> None:
        self._contest, self._decisions = contest, decisions
        self.received: list[Received] = []
        self.overlaps: list[Overlap] = []
        self._choices: dict[str, str] = {}  # by path: the key of the judges' `use`
        # Only a file that names another contest needs other logs to vouch for it.
        self._vouched: set[str] | None = None
        own = [each.log for each in submitted if not names_another_contest(each.log, contest.rules)]
        if len(own) < len(submitted) and len({each.log.entrant.call for each in submitted}) > 1:
            self._vouched = {qso.call for log in own or [each.log for each in submitted] for qso in log.qsos}

    def choose(self, call: str, files: list[Submitted]) -> list[Submitted]:
        used: list[int]
        if self._decisions.received_from_mail:  # an attachment that was saved came no earlier than its mail
            files = [
                each if each.mailed else each._replace(mailed=first_mailed(each, files)) for each in files
            ]
        if refusal := self._too_late(call):
            notes, used = dict.fromkeys(range(len(files)), _Note(refusal, "late")), []
        else:
            chosen = None
            with self._decisions.noting():
                chosen = self._by_the_judges(call, files)
            notes, used = chosen or self._by_rule(files)
        for at, each in enumerate(files):
            text, cause, instead = notes.get(at, _Note())
            choice, mailed = self._choices.get(each.path, ""), each.mailed or 0
            self.received.append(
                Received(each.path, at in used, call, plain(text), cause, instead, choice, mailed)
            )
        return sorted((files[at] for at in used), key=lambda each: (each.log.name, each.path, each.log.lines))

    def _too_late(self, call: str) -> str:
        last = self._contest.rules.submission.refused_after
        for _key, decision in self._decisions.on(call):
            if last and decision.received and decision.received > self._contest.moment(last):
                text = _("Received after {time} UTC, and refused", time=stamp(self._contest.moment(last)))
                return f"{text}: {in_readers_language(decision.reason)}"
        return ""

    def _by_the_judges(self, call: str, files: list[Submitted]) -> tuple[dict[int, _Note], list[int]] | None:
        named: list[int] = []
        chosen: dict[int, _Note] = {}
        keys: dict[int, str] = {}
        for key, decision in self._decisions.on(call):
            own = sorted({named_file(files, name, self._decisions, f"{key}.use") for name in decision.use})
            if not own:
                continue
            if earlier := next((keys[at] for at in own if at in keys), None):
                raise self._decisions.error(f"{key}.use", _("{key} has already decided this", key=earlier))
            for each in (files[at] for at in own):
                if (why := self._why_left_out(each)).cause == "late":
                    raise self._decisions.error(f"{key}.use", f"{each.path}: {why.text}")
            paths = ", ".join(files[at].path for at in own)
            text = _(
                "The judges chose {name}: {reason}", name=paths, reason=in_readers_language(decision.reason)
            )
            cells = {at: coverage(files[at].log, self._contest) for at in own}
            for at, each in enumerate(files):
                shown = coverage(each.log, self._contest)
                if preferred := [files[other] for other in own if cells[other] & shown]:
                    keys[at] = self._choices[each.path] = key
                    chosen[at] = (
                        _Note(text) if at in own else self._passed_over(each, preferred[0], decision, text)
                    )
            named += own
        if not named:
            return None
        # Choosing between two files of one band leaves the station's other bands to the rule.
        notes, used = self._by_rule(files, named)
        return notes | chosen, used

    def _passed_over(self, each: Submitted, used: Submitted, decision: LogDecision, text: str) -> _Note:
        """Why a file gives way to the judges' choice. A choice with no `instead_of` stands against all."""
        # By the whole path, since a bare name would fit a later file of that name too.
        seen = decision.instead_of is None or each.path in decision.instead_of
        if not seen:
            if (left_out := self._why_left_out(each)).text:
                return left_out
            if each.log.lines == used.log.lines:
                return self._as_second(each, used)
            text = _("Not among the files from which the judges chose {name}", name=used.path)
        self.overlaps.append(Overlap(used, each, both_used=False, chosen=True, seen=seen))
        return _Note(text, "superseded", used.path)

    def _by_rule(
        self, files: list[Submitted], first: list[int] | None = None
    ) -> tuple[dict[int, _Note], list[int]]:
        used = list(first or [])
        rest = [at for at in range(len(files)) if at not in used]
        notes = {at: why for at in rest if (why := self._why_left_out(files[at])).text}
        if len(files) == 1:
            return notes, [] if notes else [0]
        cells = [coverage(each.log, self._contest) for each in files]
        if sum(map(len, cells)) == len(set().union(*cells)):  # no overlap, as with a file for each band
            return notes, used + [at for at in rest if at not in notes]
        for at in sorted(set(rest) - set(notes), key=lambda at: self._merit(files[at]), reverse=True):
            sharing = [other for other in used if cells[at] & cells[other]]
            preferred = [
                other
                for other in sharing
                if other in (first or []) or self._displaces(files[other], files[at])
            ]
            if preferred:
                notes[at] = self._as_second(files[at], files[preferred[0]])
            else:
                used.append(at)
            if sharing and not set(sharing) & set(first or []):
                better = files[(preferred or sharing)[0]]
                self.overlaps.append(
                    Overlap(better, files[at], not preferred, self._undated(better, files[at]))
                )
        return notes, used

    def _undated(self, used: Submitted, other: Submitted) -> bool:
        deadline = self._contest.rules.submission.deadline
        in_time = _mailed(other, self._decisions) and not self._mailed_after(other, deadline)
        return bool(deadline and in_time and not used.mailed)

    def _displaces(self, better: Submitted, worse: Submitted) -> bool:
        """Whether `worse` is left out. A file with other QSOs is used too, unless it makes the entry late."""
        merit = self._merit(worse)
        late = self._merit(better).timeliness > merit.timeliness
        return late or not merit.has_qsos or are_versions(better.log, worse.log)

    def _merit(self, each: Submitted) -> _Merit:
        inside = sum(1 for qso in each.log.qsos if self._contest.tour(qso.time))
        has_header = bool({"CALLSIGN", "PCALL"} & each.log.tag_lines.keys())
        numbers = [int(number) for number in re.findall(r"#([0-9]{1,6})(?=[/#]|$)", each.path)]
        order = (
            upload_folder(each.path),
            numbers,
            PurePosixPath(each.path).stem.casefold(),
            each.path,
            each.log.lines,
        )
        mailed = each.mailed if each.mailed and self._decisions.received_from_mail else 0
        submission = self._contest.rules.submission
        limits = filter(None, (submission.deadline, submission.refused_after))
        missed = sum(mailed // MINUTE * MINUTE > self._contest.moment(limit) for limit in limits)
        return _Merit(
            inside > 0, -missed, has_header, inside, mailed, each.mailed or upload_time(each.path), order
        )

    def _as_second(self, loser: Submitted, winner: Submitted) -> _Note:
        if loser.log.lines == winner.log.lines:
            return _Note(_("A copy of {name}, which was used", name=winner.path), "copy", winner.path)
        return _Note(self._why_second(loser, winner), "superseded", winner.path)

    def _why_second(self, loser: Submitted, winner: Submitted) -> str:
        better, worse, name = self._merit(winner), self._merit(loser), winner.path
        if better.timeliness > worse.timeliness:
            return _("Another submission was used, {name}: this one was mailed after the deadline", name=name)
        if better.has_header and not worse.has_header:
            return _("Another submission was used, {name}: this one is QSO lines with no header", name=name)
        if better.qsos > worse.qsos:
            return _("Another submission was used, {name}: it has more QSOs in the contest", name=name)
        if (better.mailed, better.arrived) > (worse.mailed, worse.arrived) and winner.mailed:
            if loser.mailed:
                return _("Another submission was used, {name}: as many QSOs, and mailed later", name=name)
            return _("Another submission was used, {name}: as many QSOs, and it has a mail's date", name=name)
        if (better.arrived, better.order[0]) > (worse.arrived, worse.order[0]):
            return _("Another submission was used, {name}: as many QSOs, and added later", name=name)
        if better.order[1] > worse.order[1]:
            return _("Another submission was used, {name}: as many QSOs, and later in its file", name=name)
        if better.order[2] == worse.order[2]:
            return _("Another submission was used, {name}: as many QSOs, and its path sorts later", name=name)
        return _("Another submission was used, {name}: as many QSOs, and its name sorts later", name=name)

    def _mailed_after(self, each: Submitted, limit: Moment | None) -> bool:
        return limit is not None and _mailed(each, self._decisions) > self._contest.moment(limit)

    def _why_left_out(self, each: Submitted) -> _Note:
        last = self._contest.rules.submission.refused_after
        if last and self._mailed_after(each, last):
            text = _("Received after {time} UTC, and refused", time=stamp(self._contest.moment(last)))
            return _Note(f"{text}: {_('By the date of the mail')}, {stamp(each.mailed or 0)}", "late")
        return _Note(self._why_foreign(each.log), "foreign")

    def _why_foreign(self, log: LogFile) -> str:
        """Why this file belongs to another contest, or "". A header's name alone proves nothing."""
        contest = self._contest
        start, end = contest.tours[0][0] - DAY, contest.tours[-1][1] + DAY
        if log.qsos and not any(start <= qso.time < end for qso in log.qsos):
            return _(
                "Belongs to another contest: its QSOs are dated {date}",
                date=stamp(log.qsos[0].time, "%Y-%m-%d"),
            )
        if not names_another_contest(log, contest.rules):
            return ""
        fitting = sum(
            qso.band in contest.rules.bands and not contest.exchange.invalid(qso.received) for qso in log.qsos
        )
        if 2 * fitting <= len(log.qsos) or (
            self._vouched is not None and log.entrant.call not in self._vouched
        ):
            return _("Belongs to another contest: {name}", name=log.contest_name[:80])
        return ""


def named_file(files: list[Submitted], name: str, decisions: Decisions, key: str) -> int:
    """The position of the one file that a decision names."""
    found = [at for at, each in enumerate(files) if each.path == name]
    found = found or [at for at, each in enumerate(files) if is_named(each.path, name)]
    # The name of a mail or an archive will do for the station's one file in it.
    found = found or [at for at, each in enumerate(files) if _is_inside(each.path, name)]
    if len(found) != 1:
        paths = ", ".join(each.path for each in files)
        raise decisions.error(key, _("name one of the station's files: {names}", names=paths))
    return found[0]


def _is_inside(path: str, name: str) -> bool:
    return any(is_named(path[: match.start()], name) for match in re.finditer("[/#]", path))
