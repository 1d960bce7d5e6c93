"""The judges' corrections to what was read. They change it in memory, and never in the file."""

from collections.abc import Callable, Sequence

from msgspec.structs import replace

from adjudicator.decisions import Decisions, FileDecision, Operator, is_named
from adjudicator.intake.submissions import named_file
from contests.bands import band_title
from contests.contest import Contest
from contests.keys.rules import Rules
from contests.qso import MINUTE, Person, Qso
from exports.logfile import LogFile
from exports.reading import Submitted, settle_entrant
from wsem_base.i18n import _


def correct_files(submitted: list[Submitted], rules: Rules, decisions: Decisions) -> None:
    """Apply the `[[files]]` decisions. They come first, since they say whose files these are."""
    meant = [(key, each, _file_named(submitted, key, each, decisions)) for key, each in decisions.files]
    renamed: dict[int, str] = {}
    for key, decision, log in [each for each in meant if each[1].call != each[2].entrant.call]:
        if id(log) in renamed and log.entrant.call != decision.call:
            raise decisions.error(f"{key}.call", _("{key} has already decided this", key=renamed[id(log)]))
        renamed[id(log)] = key
        log.entrant = replace(log.entrant, call=decision.call)
        log.remarks.append((_("Call set to {name}", name=decision.call), decision.reason))
    for key, decision, log in meant:
        if decision.logged_band and all(qso.band != decision.logged_band for qso in log.qsos):
            raise decisions.error(f"{key}.logged_band", _("the file has no QSO on this band"))
        if decision.band:
            _move(log, decision.band, decision.logged_band)
            log.remarks.append((_("Band set to {name}", name=band_title(decision.band)), decision.reason))
        settle_entrant(log, rules)


def _file_named(
    submitted: list[Submitted], key: str, decision: FileDecision, decisions: Decisions
) -> LogFile:
    found = [each for each in submitted if each.path == decision.file]
    found = found or [each for each in submitted if is_named(each.path, decision.file)]
    found = [each for each in found if each.log.entrant.call == decision.call] or found
    if not found:
        raise decisions.error(f"{key}.file", _("no log has this name"))
    if len(found) > 1:
        names = ", ".join(each.path for each in found)
        raise decisions.error(f"{key}.file", _("name one of these files: {names}", names=names))
    return found[0].log


def _move(log: LogFile, band: str, logged: str) -> None:
    def moved(qso: Qso) -> Qso:
        return replace(qso, band=band, hz=0) if qso.band != band and logged in ("", qso.band) else qso

    _change_qsos(log, moved)
    if log.format == "edi" and logged in ("", log.band):
        log.band = band


def shift_clocks(submitted: list[Submitted], decisions: Decisions) -> None:
    """Apply `shift_minutes` before files are chosen, since a misdated log looks like another contest's."""
    for call, keyed in decisions.logs.items():
        files = [each for each in submitted if each.log.entrant.call == call]
        for key, decision in keyed:
            if decision.shift_minutes:
                for log in _files_meant(files, decision.file, decisions, key):
                    _shift(log, decision.shift_minutes)


def _files_meant(files: list[Submitted], name: str, decisions: Decisions, key: str) -> list[LogFile]:
    if name:
        return [files[named_file(files, name, decisions, f"{key}.file")].log]
    return [each.log for each in files]


def _shift(log: LogFile, minutes: int) -> None:
    log.shift += minutes
    seconds = minutes * MINUTE
    _change_qsos(log, lambda qso: replace(qso, time=max(qso.time + seconds, MINUTE)) if qso.time else qso)


def _change_qsos(log: LogFile, change: Callable[[Qso], Qso]) -> None:
    log.qsos = [change(qso) for qso in log.qsos]
    log.unreadable = [u._replace(remains=u.remains and change(u.remains)) for u in log.unreadable]


def correct_sent(files: list[Submitted], contest: Contest, decisions: Decisions) -> None:
    """Apply `locator` and `sent` to one station's files. A decision on one file prevails over one on all."""
    exchange = contest.exchange
    keyed = decisions.on(files[0].log.entrant.call)
    for key, decision in sorted(keyed, key=lambda pair: bool(pair[1].file)):
        if decision.locator and (at := exchange.locator_at) is not None:
            locator = decision.locator
            value = exchange.spellings[at][locator] or exchange.spellings[at][f"{locator:A<6}"]
            if not value or not locator.startswith(value):
                raise decisions.error(f"{key}.locator", _("this is shorter than the locator of the exchange"))
            for each in files:
                _set_sent(each.log, at, value)
        for name, word in decision.sent.items():
            for log in _files_meant(files, decision.file, decisions, key):
                _set_sent(log, exchange.positions[name], str(word))
                if exchange.positions[name] == exchange.locator_at:
                    log.entrant = replace(log.entrant, locator=str(word))


def _set_sent(log: LogFile, at: int, value: str) -> None:
    _change_qsos(log, lambda qso: replace(qso, sent=(*qso.sent[:at], value, *qso.sent[at + 1 :])))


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
