"""QSOs into a log from files, and out of it into the files that the organisers want."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from contests.contest import Contest
from contests.expectations import location_queries
from contests.keys.rules import Rules
from contests.places.calls import file_stem, split_call
from contests.qso import Entrant, Qso
from contests.scoring import OUT_OF_PERIOD, score_log
from exports.logfile import LogFile, merged_qsos
from exports.reading import read_file, read_log
from exports.regulation import delivery
from exports.writing import ENCODINGS, render, write_files
from logger.log import journal
from logger.log.clashes import clash_warnings
from logger.log.corrections import Known, describe, match
from logger.log.database import is_log
from logger.log.logbook import Logbook
from logger.log.record_index import Summary
from logger.log.records import QsoRecord, Record
from logger.log.vetting import vet
from wsem_base.errors import WsemError
from wsem_base.i18n import _


class Imported(NamedTuple):
    added: int
    already_there: int
    warnings: list[str]
    corrected: list[str]  # a line for each QSO


class Exported(NamedTuple):
    paths: list[Path]
    score: int
    warnings: list[str]
    delivery: list[str]
    faults_in_header: bool = False


class _Source(NamedTuple):
    file: LogFile
    histories: list[list[Qso]]  # each QSO's versions, oldest first; only a wsem log has more than one
    records: list[Record]  # instead, where it is a copy of this very log

    @property
    def size(self) -> int:
        """In QSOs."""
        return len(self.histories) + len({each.key for each in self.records if isinstance(each, QsoRecord)})


def file_warnings(file: LogFile) -> list[str]:
    problems = sorted([*((bad.line, bad.cause) for bad in file.unreadable), *file.notes])
    return [f"{file.name}:{line}: {text}" if line else f"{file.name}: {text}" for line, text in problems]


def import_files(book: Logbook, paths: Sequence[Path]) -> Imported:
    """All the files or, if one is unusable, none. A QSO that the log has is corrected, not added again."""
    sources = [_read(path, book) for path in paths]
    files = [source.file for source in sources]
    warnings = [warning for file in files for warning in file_warnings(file)]
    at_start = dict(book.sheet.qsos)
    records = [record for source in sources for record in source.records]
    vet(journal.missing_from(book.store.held.by_id.values(), records), book.store.held).raise_faults()
    fresh = book.merge(records)
    book.correct_own_exchange(fresh)
    before = dict(book.sheet.qsos)
    in_log = [Known.of(book.versions[number]) for number in book.sheet.qsos]
    new: list[tuple[LogFile, Known]] = []
    for entry in _entries(sources):
        lines = [(source.file, versions) for source in entry for versions in source.histories]
        known = [*in_log, *(each for _file, each in new)]
        found = match(book.contest, known, [versions for _file, versions in lines], entry[0].file.format)
        for (file, versions), ours in zip(lines, found, strict=True):
            if ours is None:
                new.append((file, Known([_completed(book, file, versions[-1])], [True])))
            elif left := ours.correct(versions, file.format):
                warnings.append(
                    _("{name} has an earlier value, not taken: {change}", name=file.name, change=left)
                )
    for file in files:
        file.qsos = [each.now for source, each in new if source is file]
    corrections = [(old, each.now) for each in in_log if (old := before[each.now.number]) != each.now]
    added = [qso for number, qso in before.items() if number not in at_start]
    added += book.take_over(merged_qsos(files, book.contest.rules), corrections)
    corrections = [(old, now) for old in at_start.values() if (now := book.sheet.qsos[old.number]) != old]
    if outside := sum(book.sheet.scores[qso.number].verdict == OUT_OF_PERIOD for qso in added):
        date = book.contest.date
        warnings.append(
            _("QSOs outside the contest of {date}: {count}. See `wsem set --date`", date=date, count=outside)
        )
    merged = [record for record in fresh if isinstance(record, QsoRecord)]
    touched = [book.sheet.qsos[book.history.number_of(record)] for record in merged]
    warnings += clash_warnings(book, [*added, *touched, *(now for _old, now in corrections)])
    unchanged = sum(source.size for source in sources) - len(added) - len(corrections)
    return Imported(len(added), max(unchanged, 0), warnings, [describe(old, now) for old, now in corrections])


def _entries(sources: Sequence[_Source]) -> list[list[_Source]]:
    """The files that make one log: EDI has one for each band, and a correction may move a QSO among them."""
    entries: list[list[_Source]] = []
    for source in sources:
        bands = [each.file.band for each in entries[-1]] if entries else [""]
        if source.file.band and all(bands) and source.file.band not in bands:
            entries[-1].append(source)
        else:
            entries.append([source])
    return entries


def _histories(book: Logbook) -> list[list[Qso]]:
    return [[change.qso for change in book.versions[number]] for number in book.sheet.qsos]


def _read(path: Path, book: Logbook) -> _Source:
    rules = book.contest.rules
    if path.exists() and path.samefile(book.path):
        file, histories = LogFile(path.name, "wsem", [], book.entrant), _histories(book)
    elif is_log(path):
        with Logbook(path, reading=True) as other:
            if other.setup.uid == book.setup.uid:
                return _Source(LogFile(path.name, "wsem", [], other.entrant), [], other.lacking(Summary()))
            if other.contest.rules.id != rules.id or not same_exchange(other.contest.rules, rules):
                raise WsemError(_("{name} is a log of another contest", name=path.name))
            file, histories = LogFile(path.name, "wsem", [], other.entrant), _histories(other)
    else:
        file = read_file(path, rules)
        histories = [[qso] for qso in file.qsos]
    call = file.entrant.call
    if call and split_call(call).home != split_call(book.entrant.call).home:
        raise WsemError(
            _("{name} is the log of {call}, not of {own}", name=path.name, call=call, own=book.entrant.call)
        )
    return _Source(file, histories, [])


def same_exchange(rules: Rules, other: Rules) -> bool:
    return [field.type for field in rules.exchange] == [field.type for field in other.exchange]


def _completed(book: Logbook, file: LogFile, qso: Qso) -> Qso:
    """With the operator, and the fixed parts of the sent exchange, where the file leaves them out."""
    exchange = book.contest.exchange
    if not all(qso.sent):
        usual = exchange.sent_by(book.entrant, 1, "")
        varying = (exchange.serial_at, exchange.report_at)
        sent = tuple(value if value or at in varying else usual[at] for at, value in enumerate(qso.sent))
        qso = replace(qso, sent=sent)
    calls = {person.call for person in file.entrant.people if person.call and not person.coach}
    operator = calls.pop() if len(calls) == 1 and file.format != "wsem" else ""
    return replace(qso, operator=qso.operator or operator)


def export_log(
    contest: Contest,
    entrant: Entrant,
    qsos: Sequence[Qso],
    folder: Path,
    form: str = "",
    encoding: str = ENCODINGS[0],
) -> Exported:
    """Write the files, then read them back and check them as the judges would."""
    from adjudicator.check import check_logs

    contents = render(contest, entrant, qsos, form, encoding)
    for path in (folder / name for name in contents):
        if is_log(path):
            raise WsemError(
                _("{path} is a wsem log and would be overwritten. Choose another folder", path=path)
            )
    paths = write_files(folder, contents)
    score = score_log(contest, entrant, qsos)[0].score
    if form == "adif":
        return Exported(paths, score, [], [])
    files = [read_log(data, name, contest.rules) for name, data in contents.items()]
    findings = check_logs(files, contest)
    of_qsos = {(file.name, qso.line) for file in files for qso in file.qsos}
    in_header = any((finding.file, finding.line) not in of_qsos for finding in findings)
    warnings = [*map(str, findings), *location_queries(contest, entrant)]
    if files[0].format == "edi":
        stale = sorted(set(folder.glob(f"{file_stem(entrant.call)}_[0-9].EDI")) - set(paths))
        warnings += [_("{name} is from an earlier export: do not send it", name=path.name) for path in stale]
    return Exported(paths, score, warnings, delivery(contest), in_header)
