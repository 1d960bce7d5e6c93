"""Words and figures that several reports share."""

from collections import defaultdict
from collections.abc import Sequence

from adjudicator.crosscheck.reasons import shown
from adjudicator.intake.entries import STATUS_TITLES, team_title
from adjudicator.intake.logs import operators_of
from adjudicator.model import Entry, Line, Prize, Remark, Results, Row, Table
from adjudicator.standings.teams import subject_of_entry
from contests.bands import band_title
from contests.categories import CHECK_LOG, category_named
from contests.contest import Contest
from contests.keys.rules import Rules
from contests.places.subjects import is_russian
from contests.scoring import Totals
from exports.names import public_name
from wsem_base.i18n import N_, _, localised
from wsem_base.text import plain

_LINES_IN_FULL = 8
_ORDINALS = {1: N_("first"), 2: N_("second"), 3: N_("third"), 4: N_("fourth"), 5: N_("fifth"), 6: N_("sixth")}
_DEGREES = {1: "I", 2: "II", 3: "III", 4: "IV", 5: "V", 6: "VI"}
_MODES = {
    "CW": N_("telegraphy"),
    "SSB": N_("telephony"),
    "FM": N_("FM telephony"),
    "RTTY": N_("radioteletype"),
    "DIGI": N_("digital modes"),
    "MIXED": N_("mixed modes"),
}
_POWERS = {"HIGH": N_("high power"), "LOW": N_("low power"), "QRP": N_("QRP power")}  # the highest first


def heading(results: Results) -> str:
    return plain(f"{localised(results.contest.rules.name)}, {results.contest.date.isoformat()}")


def operators(entry: Entry) -> list[tuple[str, str]]:
    """Each one's public name and call; one of the two may be missing."""
    known = ((public_name(person.name), person.call) for person in operators_of(entry.entrant))
    return list(dict.fromkeys(filter(any, known)))


def names(entry: Entry) -> str:
    known = (public_name(person.name) for person in entry.entrant.people if not person.coach)
    return ", ".join(dict.fromkeys(filter(None, known)))


def ranks(entry: Entry) -> str:
    return ", ".join(person.rank for person in entry.entrant.people if person.rank and not person.coach)


def whereabouts(entry: Entry, contest: Contest) -> str:
    if subject := subject_of_entry(entry):
        return localised(subject.name)
    if is_russian(entry.call):  # the list of countries would say "Asiatic Russia"
        return _("Russia, subject not known")
    country = contest.countries.of(entry.call)
    return localised(country.name) if country else ""


def region_title(results: Results) -> str:
    all_russian = all(map(subject_of_entry, results.entries.values()))
    return _("Federal subject") if all_russian else _("Region or country")


def category_term(rules: Rules) -> str:
    return localised(rules.judging.category_term) or _("Category")


def category_title(rules: Rules, name: str, chosen_bands: tuple[str, ...] = ()) -> str:
    """The rule file's title for the category, or else one made of what its keys say."""
    found = category_named(rules, name) if name else None
    if found is None:
        return ""
    if found.title:
        return ", ".join([plain(localised(found.title)), *map(band_title, chosen_bands)])
    words = [_("single operator") if found.operator == "SINGLE-OP" else _("several operators")]
    if bands := chosen_bands or found.bands:
        words += map(band_title, bands)
    elif found.one_band:
        words.append(_("one band"))
    elif len(rules.bands) > 1 and not found.choose_bands:
        words.append(_("all bands"))
    if found.mode:
        words.append(_(_MODES[found.mode]))
    if power := next((title for name, title in _POWERS.items() if name in found.power), ""):
        words.append(_(power))
    if found.overlay:
        words.append(_("women") if found.overlay == "YL" else found.overlay)
    return ", ".join(words)


def category(entry: Entry) -> str:
    entrant = entry.entrant
    if entrant.category in ("", CHECK_LOG):
        return "-"
    bands = (band_title(band) for band in (entrant.band, *entrant.bands) if band)
    return ", ".join(filter(None, (entrant.category, *bands, entrant.overlay)))


def status(entry: Entry) -> str:
    return _(STATUS_TITLES[entry.status])


def remark(said: Remark) -> str:
    return f"{said.text}. {said.reason}" if said.reason else said.text


def listing(lines: Sequence[Line]) -> str:
    """The first few lines in full, and the numbers of the rest."""
    listed = [f"{line.file.name}:{line.qso.line} | {shown(line)}" for line in lines[:_LINES_IN_FULL]]
    rest = defaultdict(list)
    for line in lines[_LINES_IN_FULL:]:
        rest[line.file.name].append(str(line.qso.line))
    return "\n".join(listed + [f"{name}: {', '.join(numbers)}" for name, numbers in rest.items()])


def row_name(table: Table | None, row: Row) -> str:
    return team_title(row.name) if table and table.kind == "team" else row.name


def ordinal(place: int) -> str:
    return _(_ORDINALS[place]) if place in _ORDINALS else _("No. {place}", place=place)


def degree(prize: Prize) -> str:
    if not (prize.award.degrees and prize.table):
        return ""
    return _("degree {number}", number=_DEGREES.get(prize.row.place, prize.row.place))


def award(prize: Prize) -> str:
    title = _("{title}, {degree}", title=prize.title, degree=degree(prize)) if degree(prize) else prize.title
    of_a_station = not (prize.table and prize.table.kind == "team")
    # One that is printed has a page for each.
    if (
        of_a_station
        and prize.award.each_operator
        and not prize.award.printed
        and operators(prize.row.members[0])[1:]
    ):
        return _("{award}, to each operator", award=title)
    return title


def awards_by_placing(results: Results) -> list[tuple[str, str, str]]:
    """The achievement, the holder and all that the place earns, in the order of the tables."""
    order = {table.id: at for at, table in enumerate(results.tables)}
    earned = defaultdict(list)
    for prize in results.prizes:
        if prize.table:
            holder = row_name(prize.table, prize.row)
            earned[order[prize.table.id], prize.row.place, achievement(prize), holder].append(award(prize))
    return [
        (awarded_for, holder, "; ".join(all_of))
        for (*_rank, awarded_for, holder), all_of in sorted(earned.items())
    ]


def achievement(prize: Prize) -> str:
    if prize.table is None:
        return _("for taking part")
    return _("place {place}: {table}", place=prize.row.place, table=prize.table.title)


def figures(entry: Entry, contest: Contest) -> list[tuple[str, int, int]]:
    """The parts of the score that this contest has: a title, the claimed figure and the final."""
    claimed, final = entry.claimed.totals, entry.final.totals
    rows = [(_("QSOs"), entry.claimed_qsos, entry.counted_qsos), (_("Points"), claimed.points, final.points)]
    if entry.deducted:
        rows[1:] = [
            (_("Points of QSOs"), claimed.points, final.points + entry.deducted),
            (_("Deducted"), 0, -entry.deducted),
            rows[1],
        ]
    if contest.rules.multipliers:
        rows.append((_("Multipliers"), claimed.multipliers, final.multipliers))
    if contest.rules.bonuses:
        rows.append((_("Bonus"), claimed.bonus, final.bonus))
    if entry.penalty:
        rows.append((_("Penalty"), 0, -entry.penalty))
    return [*rows, (_("Score"), entry.claimed_score, entry.score)]


def by_band(entry: Entry, contest: Contest) -> list[tuple[str, Totals]]:
    totals = entry.final.by_band
    return [(band_title(band), totals[band]) for band in contest.rules.bands if band in totals]
