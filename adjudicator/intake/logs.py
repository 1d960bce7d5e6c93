"""What both the judges and an entrant's own check ask of a log file."""

import re
from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from adjudicator.model import Line
from contests.categories import (
    bare_name,
    category_named,
    in_area,
    named_categories,
    overruled,
    possible_categories,
    writes_location,
)
from contests.contest import Contest
from contests.keys.rules import Rules
from contests.places.calls import split_call
from contests.places.subjects import is_russian
from contests.qso import MINUTE, Entrant, Person, Qso
from exports.logfile import LogFile
from wsem_base.i18n import _
from wsem_base.text import fold

_SEVERAL_TRANSMITTERS = re.compile(r"\b(TWO|(UN)?LIMITED|MULTI[- ](MULTI|2)|M/?[2M])\b")


def lines_of(files: Sequence[LogFile], contest: Contest, station: str) -> list[Line]:
    """Every QSO line, readable or not, by file and line."""
    blank = ("",) * len(contest.exchange.fields)
    lines: list[Line] = []
    for file in files:
        own = [Line(qso, station, file, qso.time // MINUTE) for qso in file.qsos]
        for number, cause, remains in file.unreadable:
            qso = remains or Qso(0, "", 0, "", "", blank, blank, line=number)
            own.append(Line(qso, station, file, qso.time // MINUTE, cause))
        if file.unreadable:
            own.sort(key=lambda line: line.qso.line)
        lines += own
    return lines


def names_another_contest(file: LogFile, rules: Rules) -> bool:
    """Programs spell a contest's name freely, so a known name inside the header's is enough."""
    stated = bare_name(file.contest_name)
    if not stated or not rules.submission.contest_names:
        return False
    titles = [rules.name] if isinstance(rules.name, str) else list(rules.name.values())
    return not any(bare_name(name) in stated for name in (*rules.submission.contest_names, rules.id, *titles))


def coverage(file: LogFile, contest: Contest) -> set[tuple[str, int]]:
    """The bands and tours that a file reports on. Two files that share one may be versions of one log."""
    worked = {(qso.band, tour) for qso in file.qsos if (tour := contest.tour(qso.time))}
    bands = [file.band] if file.band else contest.rules.bands
    return worked or {(band, tour + 1) for band in bands for tour in range(len(contest.tours))}


def are_versions(one: LogFile, other: LogFile) -> bool:
    """Whether two files have a QSO in common, even if the clock was put right between them."""
    return not _qso_keys(one).isdisjoint(_qso_keys(other))


def _qso_keys(file: LogFile) -> set[tuple[object, ...]]:
    keys: set[tuple[object, ...]] = set()
    for qso in file.qsos:
        # In EDI each band may count from 001, so equal exchanges prove little without the minute.
        minute = qso.time // MINUTE % 60 if file.format == "edi" else None
        keys |= {(qso.call, qso.time), (qso.call, qso.sent, qso.received, minute)}
    return keys


def guessed_category(rules: Rules, entrant: Entrant, file: LogFile) -> str:
    """A warning if the category is not what the log declares, or was a guess among several; else ""."""
    possible = possible_categories(rules, entrant, file.category_text, file.declared)
    names = [c.name for c in possible]
    named = [c.name for c in named_categories(rules, file.category_text)]
    if names and named and names[0] not in named:
        text = _("The log names {declared}, which is not open to this entrant; {name} was taken")
        return text.format(declared=named[0], name=names[0])
    if possible and (words := overruled(rules, possible[0], file.declared)):
        return _("The header declares {words}, but {name} was taken", words=", ".join(words), name=names[0])
    if len(names) < 2:
        return ""
    return _("The header may mean {names}; {name} is a guess", names=", ".join(names), name=names[0])


def false_locations(rules: Rules, entrant: Entrant) -> Iterator[str]:
    """A warning for each area whose word is in LOCATION, where the call does not bear it out."""
    for area in rules.areas.values():
        if writes_location(area, entrant) and not in_area(area, entrant):
            doubt = _("LOCATION says {name}, and the call is not from there", name=area.location)
            if is_russian(entrant.call):
                doubt = _(
                    "{doubt}: it is ranked there only if the judges are told its home subject", doubt=doubt
                )
            yield doubt


def operators_of(entrant: Entrant) -> list[Person]:
    """The operators. A lone name beside a list of calls is one of them, as RName is among EDI's MOpe."""
    operators = [person for person in entrant.people if not person.coach]
    with_calls = [person for person in operators if person.call]
    names = [person for person in operators if person.name]
    listed_apart = any(not person.name for person in with_calls) and len(with_calls) > len(names)
    return with_calls if listed_apart else operators


def count_operators(entrant: Entrant) -> int:
    """A log may give one person's name and call apart, so the two are not added up."""
    operators = operators_of(entrant)
    names = {person.name for person in operators if person.name}
    return max(len(names), len({split_call(person.call).home for person in operators if person.call}))


def category_mismatches(rules: Rules, entrant: Entrant, files: Sequence[LogFile]) -> Iterator[str]:
    """How the operators and transmitters that the log states do not fit its category."""
    category = category_named(rules, entrant.category)
    if category is None or (len(rules.categories) == 1 and not category.operators):
        return
    count = count_operators(entrant)
    limits = category.operators or ((1, 1) if category.operator == "SINGLE-OP" else None)
    if limits and count and not limits[0] <= count <= limits[1]:
        allowed = "-".join(map(str, dict.fromkeys(limits)))
        yield _(
            "Operators named: {count}; {name} is for {allowed}",
            count=count,
            name=category.name,
            allowed=allowed,
        )
    tags = ("CATEGORY-TRANSMITTER", "CATEGORY-OPERATOR", "CATEGORY")
    stated = (file.lines[file.tag_lines[tag] - 1] for file in files for tag in tags if tag in file.tag_lines)
    if rules.judging.one_signal and any(_SEVERAL_TRANSMITTERS.search(fold(line)) for line in stated):
        yield _("The header states several transmitters; {name} is for one", name=category.name)


def content_of(log: LogFile) -> object:
    """What stays the same when a log is saved again or mailed."""
    return log.entrant, [replace(qso, line=0) for qso in log.qsos]
