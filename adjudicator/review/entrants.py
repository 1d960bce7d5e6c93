"""Doubts about who is ranked where: an entry's category, operators, region, age and rank."""

from collections.abc import Iterator
from itertools import chain

from msgspec.structs import replace

from adjudicator import suggested_reasons as because
from adjudicator.crosscheck.reasons import serial_rule_reason
from adjudicator.crosscheck.serials import serial_faults
from adjudicator.intake.entries import as_placed, main_file
from adjudicator.intake.logs import category_mismatches, count_operators, false_locations, guessed_category
from adjudicator.model import Entry, ReviewItem, Suggestion
from adjudicator.review.suggestions import as_guest, on_log
from adjudicator.standings.teams import in_team_table, subject_of_entry, team_of
from contests.bands import band_title
from contests.categories import (
    CHECK_LOG,
    categories_in_letter,
    category_named,
    named_categories,
    open_to,
    overruled,
    possible_categories,
    scoring_limits,
    takes_in,
    writes_location,
)
from contests.contest import Contest
from contests.keys.rules import Category, Rules
from contests.places.calls import split_call
from contests.places.extents import subjects_at, subjects_signed
from contests.places.subjects import Subject, is_russian, subject_of_call, subjects
from contests.qso import Entrant, Person
from contests.scoring import OFF_CATEGORY
from exports.people import RANKS
from exports.regulation import DETAILS, age_limits, lacking_details
from wsem_base.i18n import _, localised

_PLACES_OFFERED = 4


def doubts_on(entry: Entry, contest: Contest) -> Iterator[ReviewItem]:
    if entry.entrant.category == CHECK_LOG:
        return
    rules = contest.rules
    if entry.status == "disqualified" and "status" not in entry.decided:
        suggestion = on_log(_(because.SERIALS_PARDONED), entry.call, status="ranked")
        faults = serial_faults(entry.lines, contest, entry.entrant)
        why = serial_rule_reason(faults, len(entry.lines), rules.judging.max_serial_errors_percent)
        yield ReviewItem(
            "disqualified", entry.call, why, faults.lines, (suggestion,) if entry.entrant.category else ()
        )
    # One whom the judges took out of the standings needs no place in them.
    if entry.status == "ranked" or "status" not in entry.decided:
        yield from _category(entry, rules)
        yield from _operators(entry, rules)
        yield from _region(entry, contest)
    if entry.status == "ranked" and "status" not in entry.decided:
        yield from _rank(entry, rules)
    if entry.status == "ranked":
        yield from _age(entry, contest)
    yield from _details(entry, rules)


def _placed(entry: Entry) -> Entrant:
    return as_placed(entry.entrant, "region" in entry.decided)


def _open_categories(entry: Entry, rules: Rules) -> list[Category]:
    return [category for category in rules.categories if open_to(rules, category, _placed(entry))]


def _into(entry: Entry, categories: list[Category]) -> tuple[Suggestion, ...]:
    return tuple(on_log(_(because.JUDGED_IN, name=c.name), entry.call, category=c.name) for c in categories)


def wider_categories(entry: Entry, rules: Rules) -> tuple[Suggestion, ...]:
    """For a log that loses QSOs as outside its category: the like categories in which all would count."""
    own = category_named(rules, entry.entrant.category)
    if own is None or "category" in entry.decided or all(x.verdict != OFF_CATEGORY for x in entry.lost):
        return ()
    made = [line.qso for line in entry.lines if line.counted or line.verdict == OFF_CATEGORY]

    def takes_all(category: Category) -> bool:
        bands, modes = scoring_limits(rules, replace(entry.entrant, category=category.name))
        return all(qso.band in bands and qso.mode in modes for qso in made)

    like = (
        each
        for each in _open_categories(entry, rules)
        if (each.operator, each.overlay) == (own.operator, own.overlay)
        and (not each.power or set(own.power) & set(each.power))
        and each is not own
    )
    return _into(entry, list(filter(takes_all, like)))


def _why_no_category(rules: Rules, written: str) -> str:
    if named := named_categories(rules, written):
        return _("The log names {declared}, which is not open to this entrant", declared=named[0].name)
    if not written:
        return _("The log names none of the contest's categories")
    return _('"{text}" is none of the contest\'s categories', text=written[:80])


def _category(entry: Entry, rules: Rules) -> Iterator[ReviewItem]:
    entrant, call, main = entry.entrant, entry.call, main_file(entry.files)
    stated = sorted({file.entrant.category for file in entry.files})
    if "category" not in entry.decided:
        choices, in_mail = _open_categories(entry, rules), categories_in_letter(rules, entry.cover)
        mailed = [category for category in in_mail if category in choices]
        mail_says = _("The mail names {names}", names=", ".join(category.name for category in mailed))
        if not entrant.category:
            text = _why_no_category(rules, main.category_text)
            choices = [*mailed, *(each for each in choices if each not in mailed)]
            yield ReviewItem(
                "category", call, f"{text}. {mail_says}" if mailed else text, (), _into(entry, choices)
            )
        elif mailed and all(category.name != entrant.category for category in mailed):
            text = _("{mail}, and {name} was taken from the log", mail=mail_says, name=entrant.category)
            taken = [each for each in choices if each.name == entrant.category]
            yield ReviewItem("category", call, text, (), _into(entry, mailed + taken))
        elif len(stated) > 1:
            names = ", ".join(name or "?" for name in stated)
            text = _("The files say {names}; {name} was taken", names=names, name=entrant.category)
            named = [c for c in _open_categories(entry, rules) if c.name in (entrant.category, *stated)]
            yield ReviewItem("category", call, text, (), _into(entry, named))
        elif text := guessed_category(rules, _placed(entry), main):
            possible = possible_categories(rules, _placed(entry), main.category_text, main.declared)
            if possible and overruled(rules, possible[0], main.declared):
                declared = possible_categories(rules, _placed(entry), "", main.declared)
                possible += [each for each in declared if each not in possible]
            yield ReviewItem("category", call, text, (), _into(entry, possible))
    if entrant.band and "band" not in entry.decided and not any(file.entrant.band for file in entry.files):
        worked = {line.qso.band for line in entry.lines}
        bands = dict.fromkeys([entrant.band, *(band for band in rules.bands if band in worked)])
        suggestions = tuple(
            on_log(_(because.JUDGED_IN, name=band_title(band)), call, band=band) for band in bands
        )
        yield ReviewItem(
            "category", call, _("The log names no band; {name} was taken", name=entrant.band), (), suggestions
        )


def _operators(entry: Entry, rules: Rules) -> Iterator[ReviewItem]:
    texts = list(category_mismatches(rules, entry.entrant, entry.files))
    own = category_named(rules, entry.entrant.category)
    if not texts or own is None or {"category", "status"} & entry.decided:
        return
    count = count_operators(entry.entrant)
    fitting = [
        category
        for category in _open_categories(entry, rules)
        if category.operator != own.operator
        and (category.operator == "MULTI-OP") == (count > 1)
        and not any(category_mismatches(rules, replace(entry.entrant, category=category.name), entry.files))
    ]
    stays = on_log(_(because.CATEGORY_CONFIRMED), entry.call, category=own.name)
    unranked = on_log(_(because.FITS_NO_CATEGORY), entry.call, status="checklog")
    yield ReviewItem("operators", entry.call, "; ".join(texts), (), (*_into(entry, fitting), stays, unranked))


def _region(entry: Entry, contest: Contest) -> Iterator[ReviewItem]:
    rules, call = contest.rules, entry.call
    policy = rules.judging
    teamless = any(in_team_table(entry, teams) and not team_of(entry, teams) for teams in policy.teams)
    doubt = ""
    if (rules.areas or policy.teams) and is_russian(call) and "region" not in entry.decided:
        doubt = _region_in_doubt(entry, rules)
        if not doubt:
            yield from _portable(entry, rules)
    if doubt:
        yield ReviewItem("region", call, doubt, (), _regions(entry, rules))
    elif teamless:
        suggestion = on_log(_(because.TEAM_NAMED), call, asks=("team",), team="")
        text = _("The entrant is in no team until the judges name its unit")
        yield ReviewItem(
            "region", call, "; ".join([*false_locations(rules, _placed(entry)), text]), (), (suggestion,)
        )
    if any(table.per in ("country", "continent") for table in policy.tables) and not contest.countries.of(
        call
    ):
        yield ReviewItem("region", call, _("The call belongs to no country of the list"))


def _portable(entry: Entry, rules: Rules) -> Iterator[ReviewItem]:
    """Where the rules rank by place, the judges see each such station, even if it is plainly at home."""
    by_place = any(not area.residents for area in rules.areas.values())
    if by_place and (split_call(entry.call).digit or "P" in entry.call.split("/")):
        locator = entry.entrant.locator[:6]
        names = ", ".join(
            localised(each.name) for each in subjects_signed(entry.call, locator)[:_PLACES_OFFERED]
        )
        text = _("The locator {locator} may put it in: {names}", locator=locator or "?", names=names or "?")
        yield ReviewItem("portable", entry.call, f"{text}. {_('It is ranked as at home')}")


def _region_in_doubt(entry: Entry, rules: Rules) -> str:
    """How the call, LOCATION and locator disagree or fail to tell; "" if they settle it."""
    taken, by_call = subject_of_entry(entry), subject_of_call(entry.call)
    if taken is None:
        return _("Neither the header nor the call tells the region")
    doubts, name = list(false_locations(rules, _placed(entry))), localised(taken.name)
    digit, locator = split_call(entry.call).digit, entry.entrant.locator[:6]
    if by_call and by_call is not taken:
        doubts.append(
            _("LOCATION says {name}, and the call {other}", name=name, other=localised(by_call.name))
        )
    if digit and not taken.has_digit(digit):
        doubts.append(_("LOCATION says {name}, and the call {other}", name=name, other=f"/{digit}"))
    if taken in subjects_at(locator) and (places := _other_places(entry, rules)):
        names = ", ".join(localised(each.name) for each in places[:_PLACES_OFFERED])
        doubts.append(_("The locator {locator} may put it in: {names}", locator=locator or "?", names=names))
    if taken not in subjects_at(locator):
        doubts.append(
            _("The locator {locator} is outside the region taken: {name}", locator=locator, name=name)
        )
    return "; ".join(doubts)


def _other_places(entry: Entry, rules: Rules) -> list[Subject]:
    """Where a station that signs /P or /digit may be, if that is across an area's border from its home."""
    home = subject_of_entry(entry)
    return [
        place
        for place in subjects_signed(entry.call, entry.entrant.locator)
        if any(
            takes_in(area, place) != takes_in(area, home)
            for area in rules.areas.values()
            if not area.residents
        )
    ]


def _regions(entry: Entry, rules: Rules) -> tuple[Suggestion, ...]:
    """Suggestions for the home subject. The locator gives some only where visitors are ranked."""
    call = entry.call
    named = [s for s in (subject_of_entry(entry), subject_of_call(call, registered=True)) if s]
    claimed = _claimed_subjects(entry, rules)
    homes = [_at_home(call, subject) for subject in {s.code: s for s in [*claimed, *named]}.values()]
    if any(area.visitors for area in rules.areas.values()):
        visited = [
            on_log(_(because.OPERATED_FROM, subject=localised(place.name)), call, region=place.code)
            for place in _other_places(entry, rules)[:_PLACES_OFFERED]
        ]
        homes = visited + homes
    if not named:
        homes.append(on_log(_(because.REGION_SET), call, asks=("region",), region=""))
    if not rules.judging.ranked_area:
        return tuple(homes)
    if entry.status == "guest" and "status" not in entry.decided:
        stays = on_log(_(because.NOT_ELIGIBLE), call, status="guest")
        return (stays, *homes) if subject_of_entry(entry) else (*homes, stays)
    return (*homes, *as_guest(entry))


def _claimed_subjects(entry: Entry, rules: Rules) -> list[Subject]:
    """The subjects of an area whose word is in LOCATION against the call; narrowed down by the locator."""
    claimed = [
        subject
        for name, area in rules.areas.items()
        if writes_location(area, entry.entrant) and name not in entry.areas
        for subject in subjects().values()
        if subject.code in area.subjects or subject.district in area.districts
    ]
    near = subjects_at(entry.entrant.locator[:6])
    return [subject for subject in claimed if subject in near] or claimed


def _at_home(call: str, subject: Subject) -> Suggestion:
    name, digit = localised(subject.name), split_call(call).digit
    title = _(because.HOME, subject=name)
    if digit and not subject.has_digit(digit):
        title = _(because.HOME_DESPITE_DIGIT, subject=name, digit=digit)
    return on_log(title, call, region=subject.code)


def _people(entry: Entry) -> list[Person]:
    return [person for person in entry.entrant.people if not person.coach] or [Person()]


def _ask_for(entry: Entry, *keys: str) -> tuple[Suggestion, ...]:
    """The operators as the log has them, for the judges to complete."""
    if "operators" in entry.decided:
        return ()
    operators = [
        {"name": person.name, "born": person.birth_date or person.born, "rank": person.rank}
        for person in _people(entry)
    ]
    return (on_log(_(because.DETAILS_SUPPLIED), entry.call, asks=keys, operators=operators),)


def _rank(entry: Entry, rules: Rules) -> Iterator[ReviewItem]:
    if needed := rules.judging.min_rank:
        ranks = [person.rank for person in _people(entry)]
        if any(rank not in RANKS[RANKS.index(needed) :] for rank in ranks):
            text = _("The log states no sports rank; needed: {rank} or higher", rank=needed)
            if any(ranks):
                stated = ", ".join(rank or _("no rank given") for rank in ranks)
                text = _("Stated: {ranks}; needed: {rank} or higher", ranks=stated, rank=needed)
            yield ReviewItem("rank", entry.call, text, (), (*_ask_for(entry, "rank"), *as_guest(entry)))


def _age(entry: Entry, contest: Contest) -> Iterator[ReviewItem]:
    rules, people = contest.rules, _people(entry)
    limits = age_limits(rules)
    if not limits:
        return
    if not all(person.born for person in people):
        text = _("The year of birth is missing, and a place or an award depends on it")
    elif any(not p.birth_date and contest.date.year - int(p.born) in limits for p in people):
        text = _("The year of birth is on an age limit, so the day decides")
    else:
        return
    yield ReviewItem("age", entry.call, text, (), _ask_for(entry, "born"))


def _details(entry: Entry, rules: Rules) -> Iterator[ReviewItem]:
    qsos = list(chain.from_iterable(file.qsos for file in entry.files))
    lacking = [detail for detail in lacking_details(rules, entry.entrant, qsos) if detail != "age"]
    if lacking:
        asked = [key for key in ("name", "born", "rank") if any(detail.startswith(key) for detail in lacking)]
        text = "; ".join(_(DETAILS[detail]) for detail in lacking)
        yield ReviewItem("details", entry.call, text, (), _ask_for(entry, *asked) if asked else ())
