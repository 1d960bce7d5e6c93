"""Making a station's entry from its files, with the judges' decisions applied. No file is changed."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator

from msgspec.structs import replace

from adjudicator.crosscheck.reasons import serial_rule_reason
from adjudicator.crosscheck.serials import serial_faults
from adjudicator.decisions import Decisions
from adjudicator.decisions_file import LogDecision
from adjudicator.intake.corrections import correct_sent, corrected_people
from adjudicator.intake.logs import lines_of
from adjudicator.intake.qso_decisions import attach_decisions
from adjudicator.intake.submissions import BY_MAIL_KEY
from adjudicator.model import Entry, Remark, Status
from adjudicator.numbers import decimal
from adjudicator.suggested_reasons import in_readers_language
from contests.bands import band_title
from contests.categories import CHECK_LOG, category_named, find_category, in_area, open_to, with_choices
from contests.contest import Contest
from contests.keys.rules import Area
from contests.places.subjects import is_russian, subject_of, subjects
from contests.qso import Entrant, Person, stamp
from exports.logfile import LogFile
from exports.reading import Submitted
from wsem_base.i18n import N_, _, localised

STATUS_TITLES: dict[Status, str] = {
    "ranked": N_("Ranked"),
    "guest": N_("Guest"),
    "checklog": N_("Check log"),
    "disqualified": N_("Disqualified"),
}


def make_entry(submitted: list[Submitted], contest: Contest, decisions: Decisions) -> Entry:
    correct_sent(submitted, contest, decisions)
    files, rules = [each.log for each in submitted], contest.rules
    call = files[0].entrant.call
    keyed = decisions.on(call)
    entrant = _corrected(main_file(files), files, [decision for _key, decision in keyed], contest)
    entry = Entry(entrant, files, lines_of(files, contest, call), paths=[each.path for each in submitted])
    entry.cover = "\n".join(dict.fromkeys(each.cover for each in submitted))
    entry.decided = frozenset(
        name for _key, decision in keyed for name in decision.__struct_fields__ if getattr(decision, name)
    )
    placed = as_placed(entrant, "region" in entry.decided)
    entry.areas = frozenset(name for name, area in rules.areas.items() if in_area(area, placed))
    category = category_named(rules, entrant.category)
    entry.remarks += dict.fromkeys(
        Remark(text, why, f"file {why}") for file in files for text, why in file.remarks
    )
    for key, decision in keyed:
        if decision.category and category and not open_to(rules, category, placed):
            names = ", ".join(each.name for each in rules.categories if open_to(rules, each, placed))
            problem = _(
                "{name} is not open to this entrant; set its `region`, or choose from: {names}",
                name=category.name,
                names=names,
            )
            decisions.note(f"{key}.category", problem)
        if decision.band and not (category and category.one_band):
            decisions.note(f"{key}.band", _("the entry is not in a one-band category"))
        entry.team = decision.team or entry.team
        entry.remote |= decision.remote
        entry.remarks += _remarks_on(key, decision)
    _set_status(entry, contest, decisions)
    entry.remarks = [said._replace(reason=in_readers_language(said.reason)) for said in entry.remarks]
    attach_decisions(entry, submitted, decisions)
    return entry


def main_file(files: list[LogFile]) -> LogFile:
    """Band files may disagree; the fullest one that names a category speaks for the entry."""
    return max(files, key=lambda file: (file.entrant.category not in ("", CHECK_LOG), len(file.qsos)))


def as_placed(entrant: Entrant, region_decided: bool) -> Entrant:
    """The entrant by which its areas are told: a region that the judges set overrules /digit and /P."""
    if not region_decided:
        return entrant
    parts = (part for part in entrant.call.split("/") if not (part.isdigit() or part == "P"))
    return replace(entrant, call="/".join(parts))


def _corrected(main: LogFile, files: list[LogFile], decided: list[LogDecision], contest: Contest) -> Entrant:
    entrant, rules = main.entrant, contest.rules
    for name in ("region", "locator", "people", "address"):
        if not getattr(entrant, name):
            stated = (getattr(file.entrant, name) for file in files)
            entrant = replace(entrant, **{name: next(filter(None, stated), getattr(entrant, name))})
    for decision in decided:
        entrant = replace(
            entrant, region=decision.region or entrant.region, locator=decision.locator or entrant.locator
        )
        if decision.operators:
            entrant = replace(entrant, people=corrected_people(entrant.people, decision.operators))
    if entrant.category != CHECK_LOG:  # categories may go by area
        placed = as_placed(entrant, any(decision.region for decision in decided))
        found = find_category(rules, placed, main.category_text, main.declared)
        entrant = replace(entrant, category=found.name if found else "")
    for decision in decided:
        entrant = replace(
            entrant, category=decision.category or entrant.category, band=decision.band or entrant.band
        )
    entrant = with_choices(rules, entrant, main.declared)
    category = category_named(rules, entrant.category)
    if not (category and category.one_band):
        return replace(entrant, band="")
    if entrant.band not in rules.bands:
        worked = Counter(qso.band for file in files for qso in file.qsos)
        return replace(entrant, band=max(rules.bands, key=lambda band: worked[band]))
    return entrant


def team_title(name: str) -> str:
    """A subject's name for its code; any other name as it is."""
    return localised(subjects()[name].name) if name in subjects() else name


def _remarks_on(key: str, decision: LogDecision) -> Iterator[Remark]:
    said = {
        "shift_minutes": _("Clock shifted by {minutes} min", minutes=format(decision.shift_minutes, "+d"))
        + (f" ({decision.file})" if decision.file else ""),
        "category": _("Category set to {name}", name=decision.category),
        "band": _("Band set to {name}", name=band_title(decision.band)),
        "region": _("Region set to {name}", name=team_title(decision.region)),
        "locator": _("Locator set to {name}", name=decision.locator),
        "team": _("Team set to {name}", name=team_title(decision.team)),
        "sent": _("Sent exchange set to {name}", name=" ".join(map(str, decision.sent.values()))),
        "operators": _("Operators' details set by the judges"),
        "use": _("Submission chosen by the judges"),
        "received": _("Received {time}", time=stamp(decision.received or 0).removesuffix(" 00:00")),
        "penalty_points": _("Penalty, points: {points}", points=decision.penalty_points),
        "penalty_percent": _("Penalty: {percent}% of the score", percent=decimal(decision.penalty_percent)),
        "remote": _("Marked as a remote-controlled station"),
    }
    judges_words = "" if key == BY_MAIL_KEY else decision.reason
    for name, text in said.items():
        if value := getattr(decision, name):
            yield Remark(text, decision.reason, f"{name} {value} {judges_words}")


def _set_status(entry: Entry, contest: Contest, decisions: Decisions) -> None:
    submission = contest.rules.submission
    for moment in (submission.refused_after, None if "status" in entry.decided else submission.deadline):
        if moment:
            decisions.require_time(entry.call, contest.moment(moment))
    for key, decision in decisions.on(entry.call):
        if decision.status:
            if decision.status in ("ranked", "guest") and entry.entrant.category in ("", CHECK_LOG):
                decisions.note(f"{key}.status", _("the log names no category; set `category` too"))
                continue
            entry.status = decision.status
            entry.remarks.append(
                Remark(_(STATUS_TITLES[entry.status]), decision.reason, f"{entry.status} {decision.reason}")
            )
            return
    if unranked := next(_reasons_not_to_rank(entry, contest, decisions), None):
        entry.status, why = unranked
        entry.remarks.append(Remark(_(STATUS_TITLES[entry.status]), why, entry.status))


def _reasons_not_to_rank(
    entry: Entry, contest: Contest, decisions: Decisions
) -> Iterator[tuple[Status, str]]:
    """The rules' reasons not to rank an entry, each with a status; the first decides."""
    rules, entrant = contest.rules, entry.entrant
    policy, deadline = rules.judging, rules.submission.deadline
    if entrant.category == CHECK_LOG:
        yield "checklog", _("Sent as a check log")
    percent = policy.max_serial_errors_percent
    if percent is not None and (faults := serial_faults(entry.lines, contest, entry.entrant)).exceed(
        percent, len(entry.lines)
    ):
        yield "disqualified", serial_rule_reason(faults, len(entry.lines), percent)
    for _key, decision in decisions.on(entry.call):
        if deadline and decision.received and decision.received > contest.moment(deadline):
            yield (
                "checklog",
                _("Received after the deadline, {time} UTC", time=stamp(contest.moment(deadline))),
            )
    if not entrant.category:
        yield "checklog", _("The log names none of the contest's categories")
    if policy.ranked_area and policy.ranked_area not in entry.areas:
        yield "guest", _why_outside(rules.areas[policy.ranked_area], entrant)
    if policy.min_age and any(age is not None and age < policy.min_age for age in ages(entrant, contest)):
        yield "guest", _("The regulation's lower age limit is not met")


def _why_outside(area: Area, entrant: Entrant) -> str:
    title = localised(area.title)
    if is_russian(entrant.call) and not subject_of(entrant.call, entrant.region, entrant.locator):
        return _("Not known to be in the area that is ranked: {area}", area=title)
    if in_area(area, as_placed(entrant, region_decided=True)):
        return _("By its call, operated from outside the area that is ranked: {area}", area=title)
    return _("Does not belong to the area that is ranked: {area}", area=title)


def ages(entrant: Entrant, contest: Contest) -> list[int | None]:
    """Each operator's age on the contest's first day, or by the year alone; None where it is unknown."""
    return [_age(person, contest.date) for person in entrant.people if not person.coach] or [None]


def _age(person: Person, day: dt.date) -> int | None:
    if not person.born:
        return None
    age = day.year - int(person.born)
    birthday_to_come = person.birth_date[5:] > day.isoformat()[5:]
    return age - 1 if birthday_to_come else age
