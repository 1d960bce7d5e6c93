"""Writing Cabrillo 3 and ERMAK."""

import re
import textwrap
from collections.abc import Iterator, Sequence

from anyascii import anyascii

from contests.bands import BANDS
from contests.categories import (
    CHECK_LOG,
    Declared,
    bare_name,
    category_named,
    declaration,
    in_area,
    names_transmitters,
    stated_mode,
)
from contests.contest import Contest
from contests.expectations import sent_state
from contests.keys.rules import Rules
from contests.places.subjects import is_russian, subject_of
from contests.qso import Entrant, Qso, stamp
from contests.scoring import score_log
from exports.people import person_line
from wsem_base import program
from wsem_base.text import fold, plain

_MODES = {"CW": "CW", "FM": "FM", "RTTY": "RY", "DIGI": "DG"}
_MAX_NAME = 32


def cabrillo_lines(contest: Contest, entrant: Entrant, qsos: Sequence[Qso], *, ermak: bool) -> list[str]:
    tally, scored = score_log(contest, entrant, qsos)
    header = [f"{tag}: {plain(value)}" for tag, value in _header(contest, entrant, qsos, ermak) if value]
    column = names_transmitters(contest.rules, entrant)
    lines = [
        "START-OF-LOG: 3.0",
        *header,
        f"CLAIMED-SCORE: {tally.score}",
        *(plain(_qso_line(contest, entrant.call, qso, column)) for qso, _qso_score in scored),
        "END-OF-LOG:",
    ]
    return lines if ermak else [anyascii(line) for line in lines]


def cabrillo_name(rules: Rules) -> str:
    """The contest in capitals, digits and hyphens: a name of the rule file's, so that the judges know it."""

    def hyphenated(name: str) -> str:
        return "-".join(re.findall(r"[^\W_]+", fold(name)))

    names = rules.submission.contest_names
    titles = [rules.name] if isinstance(rules.name, str) else list(rules.name.values())
    every = (*names, rules.id, *titles)
    spellings = (*map(fold, names), *map(hyphenated, every), *map(bare_name, every))
    valid = (name for name in spellings if re.fullmatch(r"[A-Z0-9][A-Z0-9-]*", name))
    return next((name for name in valid if len(name) <= _MAX_NAME), bare_name(rules.id)[:_MAX_NAME])


def location(contest: Contest, entrant: Entrant) -> str:
    for area in contest.rules.areas.values():
        if area.location and in_area(area, entrant):
            return area.location
    if subject := subject_of(entrant.call, entrant.region, entrant.locator):
        return subject.code
    return entrant.region or sent_state(contest, entrant) or ("" if is_russian(entrant.call) else "DX")


def _header(
    contest: Contest, entrant: Entrant, qsos: Sequence[Qso], ermak: bool
) -> Iterator[tuple[str, str]]:
    def wrapped(text: str, width: int) -> list[str]:
        return textwrap.wrap(text if ermak else anyascii(text), width)

    category = category_named(contest.rules, entrant.category)
    declared = declaration(category, entrant.band) if category else Declared(CHECK_LOG)
    yield "CREATED-BY", program.NAME_AND_VERSION
    yield "CONTEST", cabrillo_name(contest.rules)
    yield "CALLSIGN", entrant.call
    yield "CATEGORY-OPERATOR", declared.operator
    further = dict(declared.tags)
    bands = ", ".join(BANDS[band].cabrillo_category for band in entrant.bands or [declared.band] if band)
    named_bands = further.pop("BAND", "")
    yield "CATEGORY-ASSISTED", declared.assisted
    yield "CATEGORY-BAND", named_bands or bands or "ALL"
    yield "CATEGORY-MODE", stated_mode(contest.rules, declared)
    yield "CATEGORY-POWER", declared.power or power_class(entrant.watts)
    yield "CATEGORY-TRANSMITTER", declared.transmitter or "ONE"
    yield "CATEGORY-OVERLAY", declared.overlay or entrant.overlay
    yield from ((f"CATEGORY-{tag}", value) for tag, value in further.items())
    yield "LOCATION", location(contest, entrant)
    yield "GRID-LOCATOR", entrant.locator if len(entrant.locator) > 2 else ""
    yield "NAME", entrant.people[0].name if entrant.people else ""
    if ermak and any(person.name for person in entrant.people):
        yield from (("OPERATORS", person_line(person)) for person in entrant.people)
    else:
        listed = [person.call for person in entrant.people if not person.coach]
        calls = dict.fromkeys(filter(None, [*listed, *(qso.operator for qso in qsos)]))
        yield from (("OPERATORS", line) for line in wrapped(" ".join(calls), 75))
    yield "CLUB", entrant.club
    yield "EMAIL", entrant.email
    yield from (("ADDRESS", line) for line in wrapped(entrant.address, 45))
    yield "ADDRESS-CITY", entrant.city
    yield "ADDRESS-POSTALCODE", entrant.postcode
    yield "ADDRESS-COUNTRY", entrant.country
    yield from (("SOAPBOX", line) for line in wrapped(entrant.remarks, 66))
    # The standard tags cannot name every category, or say which edition a log belongs to.
    yield "X-WSEM-CATEGORY", entrant.category
    yield "X-WSEM-DATE", contest.date.isoformat()


def power_class(watts: str) -> str:
    try:
        power = float(watts)
    except ValueError:
        return ""
    return "QRP" if power <= 5 else "LOW" if power <= 100 else "HIGH"


def _qso_line(contest: Contest, own_call: str, qso: Qso, with_transmitter: bool) -> str:
    band = BANDS.get(qso.band)
    # Above 30 MHz the format wants the band; a frequency goes in only where the score depends on it.
    if band and not (qso.hz and (band.on_hf or contest.band_plan.is_banned(qso.hz, qso.mode))):
        frequency = band.cabrillo
    else:
        frequency = str(contest.band_plan.whole_kilohertz(qso.hz, qso.mode))
    sent, received = (" ".join(f"{value or '-':<3}" for value in side) for side in (qso.sent, qso.received))
    if with_transmitter:
        received += f"   {qso.transmitter}"
    return (
        f"{'X-QSO' if qso.void else 'QSO'}: {frequency:>5} {_MODES.get(qso.mode, 'PH')} "
        f"{stamp(qso.time, '%Y-%m-%d %H%M')} {own_call:<13} {sent}   {qso.call:<13} {received}"
    ).rstrip()
