"""What the judges would object to in one station's files, found before they are sent."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from adjudicator.crosscheck.reasons import beyond_overlay_text, fault_reason, serial_rule_reason
from adjudicator.crosscheck.serials import serial_faults
from adjudicator.intake.logs import (
    are_versions,
    category_mismatches,
    coverage,
    false_locations,
    guessed_category,
    lines_of,
    names_another_contest,
)
from adjudicator.model import Line
from contests.bandplan import Level, allocation_of
from contests.categories import category_limits, category_named, names_transmitters, overlay_limits
from contests.contest import Contest
from contests.expectations import queries
from contests.places.calls import file_stem, is_call
from contests.places.locators import centre
from contests.qso import Entrant
from contests.scoring import BAD_EXCHANGE, BARRED, OFF_CATEGORY, Scorer, Tally, score_log, within_limits
from exports.logfile import LogFile, merged_qsos
from exports.regulation import DETAILS, lacking_details
from exports.writing import own_format
from wsem_base.i18n import _
from wsem_base.text import plain

Severity = Literal["error", "warning"]

_LINES_NAMED = 10
_FORMAT_NAMES = {"ermak": "ERMAK", "cabrillo": "Cabrillo", "edi": "EDI", "adif": "ADIF"}


class Finding(NamedTuple):
    severity: Severity  # an error costs QSOs or the entry; a warning is for the judges to weigh
    file: str
    line: int  # 0 for the file as a whole
    text: str

    def __str__(self) -> str:
        where = f"{self.file}:{self.line}" if self.line else self.file
        severity = _("error") if self.severity == "error" else _("warning")
        return plain(f"{where}: {severity}: {self.text}")


def check_logs(files: Sequence[LogFile], contest: Contest) -> list[Finding]:
    """The findings on one station's files, by file and line."""
    if not files:
        return []
    entrant = files[0].entrant
    lines = lines_of(_own(files), contest, entrant.call)
    scorer = Scorer(contest, entrant)
    findings = [
        *_of_the_entry(files, contest),
        *(finding for file in files for finding in _of_a_file(file, contest)),
        *(_at(line, *found) for line in lines for found in _of_a_line(line, scorer)),
        *_of_the_serials(lines, contest, entrant),
        *_of_the_limits(lines, scorer),
    ]
    return sorted(findings, key=lambda finding: (finding.file, finding.line))


def once_each(findings: Sequence[Finding]) -> list[Finding]:
    """A fault of several lines is given at the first, with their count. Calls and figures may differ."""
    alike = defaultdict(list)
    for each in findings:
        alike[
            each.severity, each.file, re.sub(r"\S*[0-9]\S*", "", each.text) if each.line else each.text
        ].append(each)
    once = []
    for first, *others in alike.values():
        numbers = ", ".join(str(each.line) for each in others[:_LINES_NAMED]) + ", …" * (
            len(others) > _LINES_NAMED
        )
        more = _("lines with this fault: {count}; also {lines}", count=1 + len(others), lines=numbers)
        once.append(first._replace(text=f"{first.text} ({more})") if others else first)
    return once


def claimed_score(files: Sequence[LogFile], contest: Contest) -> int:
    return score_log(contest, files[0].entrant, merged_qsos(_own(files), contest.rules))[0].score


def _own(files: Sequence[LogFile]) -> list[LogFile]:
    return [file for file in files if file.entrant.call == files[0].entrant.call]


def _at(line: Line, severity: Severity, text: str) -> Finding:
    return Finding(severity, line.file.name, line.qso.line, text)


def _tag_line(file: LogFile, *tags: str) -> int:
    return next((file.tag_lines[tag] for tag in tags if tag in file.tag_lines), 0)


def _of_the_entry(files: Sequence[LogFile], contest: Contest) -> Iterator[Finding]:
    first = files[0]
    qsos = merged_qsos(files, contest.rules)
    if not qsos:
        yield Finding("error", first.name, 0, _("the log has no QSOs"))
    for detail in lacking_details(contest.rules, first.entrant, qsos):
        yield Finding(
            "warning", first.name, 0, _("the regulation asks for {detail}", detail=_(DETAILS[detail]))
        )
    for qso in qsos[:1]:
        yield from (
            Finding("warning", first.name, 0, odd) for odd in queries(contest, first.entrant.call, qso.sent)
        )
    for text in false_locations(contest.rules, first.entrant):
        yield Finding("warning", first.name, _tag_line(first, "LOCATION"), text)
    for mismatch in category_mismatches(contest.rules, first.entrant, files):
        yield Finding("warning", first.name, _category_line(first), mismatch)
    # What a band file claims is that band's share, which cannot be compared with the whole.
    if len(files) == 1 and first.claimed_score not in (None, score := claimed_score(files, contest)):
        text = _(
            "the header claims {stated}, and the rules give {score}", stated=first.claimed_score, score=score
        )
        yield Finding("warning", first.name, _tag_line(first, "CLAIMED-SCORE", "CTOSC"), text)
    covered: list[tuple[LogFile, set[tuple[str, int]]]] = []
    for file in files:
        cells = set(coverage(file, contest))
        versions = (other for other, theirs in covered if cells & theirs and are_versions(other, file))
        if file.entrant.call != first.entrant.call:
            text = _(
                "this is the log of {call}, not of {other}", call=file.entrant.call, other=first.entrant.call
            )
            yield Finding("error", file.name, _tag_line(file, "CALLSIGN", "PCALL"), text)
        elif version := next(versions, None):
            text = _("{name} covers the same band; the judges may use only one", name=version.name)
            yield Finding("error", file.name, 0, text)
        elif file.entrant.category != first.entrant.category:
            text = _("the category differs from that in {name}", name=first.name)
            yield Finding("warning", file.name, _category_line(file), text)
        covered.append((file, cells))


def _category_line(file: LogFile) -> int:
    return _tag_line(file, "CATEGORY", "CATEGORY-OPERATOR", "PSECT")


def _of_a_file(file: LogFile, contest: Contest) -> Iterator[Finding]:
    rules, entrant = contest.rules, file.entrant

    def finding(severity: Severity, text: str, *tags: str) -> Finding:
        return Finding(severity, file.name, _tag_line(file, *tags), text)

    yield from (Finding("warning", file.name, line, text) for line, text in file.notes)
    wanted = own_format(contest, entrant)
    # ERMAK is Cabrillo with the operators' details, and their lack is reported by itself.
    if file.format != wanted and {file.format, wanted} != {"ermak", "cabrillo"}:
        text = _(
            "the judges ask for {wanted}, not {found}",
            wanted=_FORMAT_NAMES[wanted],
            found=_FORMAT_NAMES[file.format],
        )
        yield finding("error" if file.format == "adif" else "warning", text)
    elif name := _better_name(file, contest):
        yield finding("warning", _("the file should be named {name}", name=name))
    if file.format == "adif":
        return
    if names_another_contest(file, rules) or not file.contest_name:
        text = _("the header should name the contest as {name}", name=rules.contest_name)
        yield finding("error" if file.contest_name else "warning", text, "CONTEST", "TNAME")
    category = category_named(rules, entrant.category)
    if not entrant.category:
        names = ", ".join(each.name for each in rules.categories)
        text = _("the header names none of the contest's categories: {names}", names=names)
        yield Finding("error", file.name, _category_line(file), text)
    elif category and category.one_band and not entrant.band:
        yield finding("error", _("a one-band entry must name its band"), "CATEGORY-BAND", "CATEGORY")
    elif category and (guess := guessed_category(rules, entrant, file)):
        yield Finding("warning", file.name, _category_line(file), guess)
    if rules.overlays and file.declared.overlay and not (entrant.overlay or (category and category.overlay)):
        text = _("{name} is not an overlay that this entry may take", name=file.declared.overlay)
        yield finding("warning", text, "CATEGORY-OVERLAY")
    if file.format == "edi":
        if contest.exchange.locator_at is not None and not centre(entrant.locator[:6]):
            yield finding("error", _("the station's own locator is missing or invalid"), "PWWLO")
    elif "END-OF-LOG" not in file.tag_lines:
        yield finding("warning", _("END-OF-LOG is missing: the file may have been cut short"))


def _better_name(file: LogFile, contest: Contest) -> str:
    """What the file should be called, or "" if its name will do."""
    stem = file_stem(file.entrant.call)
    if file.format == "edi":
        tail, example = r"([_-]\w+)?\.EDI", f"{stem}_1.EDI"
    else:
        extensions = contest.rules.submission.extensions or ("LOG",)
        tail, example = rf"\.({'|'.join(map(re.escape, extensions))})", f"{stem}.{extensions[0]}"
    return "" if re.fullmatch(stem.replace("-", "[-_]") + tail, file.name, re.IGNORECASE) else example


def _of_a_line(line: Line, scorer: Scorer) -> Iterator[tuple[Severity, str]]:
    qso, contest, entrant = line.qso, scorer.contest, scorer.entrant
    if qso.void:
        return
    if line.unreadable:
        yield "error", line.unreadable
        return
    fault = scorer.assess(qso).fault
    if fault not in ("", BAD_EXCHANGE):
        yield "warning" if fault in (OFF_CATEGORY, BARRED) else "error", fault_reason(fault, qso, contest)
    clearance = contest.band_plan.clearance(qso.band, qso.hz, qso.mode, allocation_of(entrant))
    if clearance.level == Level.OFF_LIMITS:
        yield "warning", clearance.reason
    if not is_call(qso.call):
        yield "error", _("{call} is not a call sign", call=qso.call)
    elif qso.call == entrant.call:
        yield "error", _("the correspondent's call is the station's own")
    yield from _of_the_exchanges(line, contest, entrant)


def _of_the_exchanges(line: Line, contest: Contest, entrant: Entrant) -> Iterator[tuple[Severity, str]]:
    exchange, qso = contest.exchange, line.qso
    for values, text in (
        (qso.sent, _("missing or invalid in the sent exchange: {fields}")),
        (qso.received, _("missing or invalid in the received exchange: {fields}")),
    ):
        if flawed := exchange.invalid(values):
            compared = any(exchange.fields[at].key not in contest.rules.judging.not_compared for at in flawed)
            fields = ", ".join(f"{exchange.title(at)} {values[at]}".strip() for at in flawed)
            yield "error" if compared else "warning", text.format(fields=fields)
    yield from (("warning", query) for query in queries(contest, qso.call, qso.received))
    sent = exchange.locator(qso.sent)
    if centre(sent) and not (entrant.locator.startswith(sent) or sent.startswith(entrant.locator)):
        yield (
            "warning",
            _("the locator sent is {sent}, and the station's is {own}", sent=sent, own=entrant.locator),
        )


def _of_the_limits(lines: list[Line], scorer: Scorer) -> Iterator[Finding]:
    rules, entrant = scorer.contest.rules, scorer.entrant
    operating, overlay, tally = (
        category_limits(rules, entrant),
        overlay_limits(rules, entrant),
        Tally(scorer.contest),
    )
    if operating.idle and overlay.idle:
        return
    readable = sorted((line for line in lines if not line.unreadable), key=lambda line: line.minute)
    unnamed = [line for line in readable if line.qso.transmitter is None and not line.qso.void]
    if unnamed and names_transmitters(rules, entrant):
        text = _("lines that lack the transmitter, 0 or 1, at their end: {count}", count=len(unnamed))
        yield _at(unnamed[0], "warning", text)
    beyond_overlay = []
    for line in readable:
        claim, breach = within_limits(scorer.assess(line.qso), line.qso, operating, tally)
        if breach:
            yield _at(line, "error", breach.reason)
        if within_limits(claim, line.qso, overlay, tally)[1]:
            beyond_overlay.append(line)
        tally.add(claim)
    if beyond_overlay:
        yield _at(beyond_overlay[0], "warning", beyond_overlay_text(entrant.overlay, len(beyond_overlay)))


def _of_the_serials(lines: list[Line], contest: Contest, entrant: Entrant) -> Iterator[Finding]:
    faults = serial_faults(lines, contest, entrant)
    for first, last, line in faults.gaps:
        numbers = f"{first:03d}" if first == last else f"{first:03d}-{last:03d}"
        yield _at(line, "warning", _("serials skipped before this line: {numbers}", numbers=numbers))
    yield from (_at(line, "warning", _("this serial was already sent")) for line in faults.reused)
    yield from (_at(line, "warning", _("this serial fits neither neighbour")) for line in faults.strays)
    yield from (_at(line, "warning", _("this serial is out of time order")) for line in faults.out_of_order)
    percent = contest.rules.judging.max_serial_errors_percent
    if faults.exceed(percent, len(lines)):
        yield Finding("error", lines[0].file.name, 0, serial_rule_reason(faults, len(lines), percent))
