"""The judges' corrections to what was read. They change it in memory, and never in the file.

Every decision that changes QSO lines becomes a `Correction`, and only that changes them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from msgspec.structs import replace

from adjudicator.decisions import Decisions, is_named
from adjudicator.decisions_file import CorrectionDecision, FileDecision, Operator
from adjudicator.intake.submissions import named_file
from adjudicator.line_ranges import ranges_in, ranges_text
from contests.bands import band_title
from contests.contest import Contest
from contests.exchange import Exchange
from contests.keys.rules import Rules
from contests.qso import DAY, MINUTE, Person, Qso, midnight
from exports.logfile import LogFile
from exports.reading import Submitted, settle_entrant
from wsem_base.i18n import _


@dataclass(frozen=True)
class Correction:
    """What some lines of one file should have said. What is left out stays as it is."""

    lines: frozenset[int] | None = None  # their numbers; None is all
    minutes: int = 0  # added to the time
    band: str = ""
    mode: str = ""
    sent: Mapping[int, str] = field(default_factory=dict)  # by position; a serial is the first line's

    def apply(self, log: LogFile, exchange: Exchange) -> None:
        chosen = [qso for qso in every_qso(log) if self.lines is None or qso.line in self.lines]
        # By identity, since several ADIF records may share a line.
        mended = {id(qso): self._mended(qso, count, exchange) for count, qso in enumerate(chosen)}
        if self.minutes:
            log.shifts = log.shifts | {qso.line: log.shifts.get(qso.line, 0) + self.minutes for qso in chosen}
        qsos, unreadable = [mended.get(id(qso), qso) for qso in log.qsos], []
        for each in log.unreadable:
            old, new = each.remains, mended.get(id(each.remains), each.remains)
            if old and new and _is_whole(new) and not _is_whole(old) and log.format != "edi":
                qsos.append(new)  # it lacked only what was supplied
            else:
                unreadable.append(each._replace(remains=new))
        log.qsos, log.unreadable = sorted(qsos, key=lambda qso: qso.line), unreadable
        if self.band and log.format == "edi" and all(qso.band == self.band for qso in log.qsos):
            log.band = self.band
        if exchange.locator_at is not None and (locator := self.sent.get(exchange.locator_at)):
            sent = {exchange.locator(qso.sent) for qso in log.qsos} - {""}
            if not log.entrant.locator.startswith(tuple(sent)):
                log.entrant = replace(log.entrant, locator=locator)

    def _mended(self, qso: Qso, count: int, exchange: Exchange) -> Qso:
        """`count` is how many of the corrected lines come before this one."""
        sent = list(qso.sent)
        for at, value in self.sent.items():
            counts_on = at == exchange.serial_at and value.isdigit()
            sent[at] = exchange.spellings[at][str(int(value) + count)] or "" if counts_on else value
        return replace(
            qso,
            time=qso.time and max(qso.time + self.minutes * MINUTE, MINUTE),
            band=self.band or qso.band,
            hz=qso.hz if self.band in ("", qso.band) else 0,
            mode=self.mode or qso.mode,
            sent=tuple(sent),
        )


def _is_whole(qso: Qso) -> bool:
    return bool(qso.time and qso.band and qso.mode)


def every_qso(log: LogFile) -> list[Qso]:
    """In the file's order, with what was made out of the unreadable lines."""
    remains = [each.remains for each in log.unreadable if each.remains]
    return sorted([*log.qsos, *remains], key=lambda qso: qso.line)


def correct_files(submitted: list[Submitted], rules: Rules, decisions: Decisions) -> None:
    """Apply the `[[files]]` decisions. They come first, since they say whose files these are."""
    meant = []
    for key, decision in decisions.files:
        with decisions.noting():
            meant.append((key, decision, file_named(submitted, key, decision, decisions).log))
    renamed: dict[int, str] = {}
    for key, decision, log in [each for each in meant if each[1].call != each[2].entrant.call]:
        if id(log) in renamed and log.entrant.call != decision.call:
            decisions.note(f"{key}.call", _("{key} has already decided this", key=renamed[id(log)]))
            continue
        renamed[id(log)] = key
        log.entrant = replace(log.entrant, call=decision.call)
        log.remarks.append((_("Call set to {name}", name=decision.call), decision.reason))
    for key, decision, log in meant:
        lines = frozenset(qso.line for qso in every_qso(log) if qso.band == decision.logged_band)
        if decision.logged_band and not lines:
            decisions.note(f"{key}.logged_band", _("the file has no QSO on this band"))
        elif decision.band:
            correction = Correction(lines if decision.logged_band else None, band=decision.band)
            correction.apply(log, Exchange(rules.exchange))
            log.remarks.append((_("Band set to {name}", name=band_title(decision.band)), decision.reason))
        settle_entrant(log, rules)


def file_named(
    submitted: list[Submitted], key: str, decision: FileDecision, decisions: Decisions
) -> Submitted:
    found = [each for each in submitted if each.path == decision.file]
    found = found or [each for each in submitted if is_named(each.path, decision.file)]
    found = [each for each in found if each.log.entrant.call == decision.call] or found
    if not found:
        raise decisions.error(f"{key}.file", _("no log has this name"))
    if len(found) > 1:
        names = ", ".join(each.path for each in found)
        raise decisions.error(f"{key}.file", _("name one of these files: {names}", names=names))
    return found[0]


def correct_lines(submitted: list[Submitted], rules: Rules, decisions: Decisions) -> None:
    """Apply `[[corrections]]` and `shift_minutes`.

    This is before files are chosen, since a misdated log looks like another contest's.
    """
    exchange = Exchange(rules.exchange)
    for call in sorted(decisions.corrections.keys() | decisions.logs.keys()):
        files = [each for each in submitted if each.log.entrant.call == call]
        for key, decision in decisions.corrections.get(call, []):
            with decisions.noting():
                _correct(files, key, decision, decisions, exchange)
                for each in files:
                    settle_entrant(each.log, rules)
        for key, on_log in decisions.on(call):
            with decisions.noting():
                for log in _files_meant(files, on_log.file, decisions, key) if on_log.shift_minutes else ():
                    Correction(minutes=on_log.shift_minutes).apply(log, exchange)


def _correct(
    files: list[Submitted], key: str, decision: CorrectionDecision, decisions: Decisions, exchange: Exchange
) -> None:
    logs = _files_meant(files, decision.file, decisions, key)
    sent = {exchange.positions[name]: str(value) for name, value in decision.sent.items()}
    if len(logs) > 1 and (decision.lines or exchange.serial_at in sent):
        names = ", ".join(each.path for each in files)
        raise decisions.error(f"{key}.file", _("name one of the station's files: {names}", names=names))
    chosen, lines = [qso for log in logs for qso in every_qso(log)], None
    if spans := ranges_in(str(decision.lines)):
        chosen = [qso for qso in chosen if any(qso.line in span for span in spans)]
        lines = frozenset(qso.line for qso in chosen)
        for span in (span for span in spans if not any(line in span for line in lines)):
            problem = _("line {line} of {name} is no QSO", line=span.start, name=logs[0].name)
            raise decisions.error(f"{key}.lines", problem)
    minutes = decision.shift_minutes
    if decision.date and (first := min((qso.time for qso in chosen if qso.time), default=0)):
        minutes += (midnight(decision.date) - first // DAY * DAY) // MINUTE
    for log in logs:
        Correction(lines, minutes, decision.band, decision.mode, sent).apply(log, exchange)
        log.remarks.append((_in_words(decision), decision.reason))


def _in_words(decision: CorrectionDecision) -> str:
    changes = ", ".join(changes_in_words(decision.changes))
    if decision.lines:
        return _(
            "Corrected in lines {lines}: {changes}", lines=ranges_text(str(decision.lines)), changes=changes
        )
    return _("Corrected in every line: {changes}", changes=changes)


def changes_in_words(keys: Mapping[str, object]) -> list[str]:
    """What these keys of a `[[corrections]]` table change. They may be as the file has them."""
    minutes, sent = keys.get("shift_minutes"), keys.get("sent")
    said = {
        "date": _("date {value}", value=keys.get("date")),
        "shift_minutes": _(
            "time {value} min", value=f"{minutes:+d}" if isinstance(minutes, int) else minutes
        ),
        "band": _("band {value}", value=band_title(str(keys.get("band")))),
        "mode": _("mode {value}", value=keys.get("mode")),
        "sent": _(
            "sent {value}", value=" ".join(map(str, sent.values())) if isinstance(sent, dict) else sent
        ),
    }
    return [text for name, text in said.items() if keys.get(name)]


def _files_meant(files: list[Submitted], name: str, decisions: Decisions, key: str) -> list[LogFile]:
    if name:
        return [files[named_file(files, name, decisions, f"{key}.file")].log]
    return [each.log for each in files]


def correct_sent(files: list[Submitted], contest: Contest, decisions: Decisions) -> None:
    """Apply `locator` and `sent` to one station's files. A decision on one file prevails over one on all."""
    exchange = contest.exchange
    keyed = decisions.on(files[0].log.entrant.call)
    for key, decision in sorted(keyed, key=lambda pair: bool(pair[1].file)):
        with decisions.noting():
            if decision.locator and (at := exchange.locator_at) is not None:
                locator = decision.locator
                value = exchange.spellings[at][locator] or exchange.spellings[at][f"{locator:A<6}"]
                if not value or not locator.startswith(value):
                    problem = _("this is shorter than the locator of the exchange")
                    raise decisions.error(f"{key}.locator", problem)
                for each in files:
                    Correction(sent={at: value}).apply(each.log, exchange)
            if sent := {exchange.positions[name]: str(word) for name, word in decision.sent.items()}:
                for log in _files_meant(files, decision.file, decisions, key):
                    Correction(sent=sent).apply(log, exchange)
                    settle_entrant(log, contest.rules)


def corrected_people(people: Sequence[Person], operators: Sequence[Operator]) -> tuple[Person, ...]:
    """The log's people, corrected by the judges' list of every operator in the log's order. Coaches stay."""
    stated = (person for person in people if not person.coach)
    corrected = []
    for operator in operators:
        person = next(stated, Person())
        person = replace(person, name=operator.name or person.name, rank=operator.rank or person.rank)
        if born := operator.born:
            person = replace(person, born=born[:4], birth_date=born if "-" in born else "")
        corrected.append(person)
    return (*corrected, *(person for person in people if person.coach))
