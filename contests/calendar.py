"""When a contest is held, by the `calendar` of its rule file."""

import datetime as dt
import functools
from calendar import monthrange
from collections.abc import Iterator
from typing import NamedTuple, get_args

from contests.keys.calendar import Group, Recurrence, Weekday
from contests.keys.rules import Rules
from contests.qso import day_of, midnight
from contests.rulefile import bundled_ids, load_rules, session_id

_SATURDAY = 5
_YEARS_AHEAD = 12  # a month may go years without a fifth weekend


class Edition(NamedTuple):
    start: int
    end: int  # just after its last second
    date: dt.date
    session: str  # "" unless the contest has sessions
    id: str  # the contest's, or the session's


@functools.cache
def catalogue() -> tuple[Rules, ...]:
    """The bundled contests, group by group."""
    groups = get_args(Group)
    return tuple(sorted(map(load_rules, bundled_ids()), key=lambda rules: groups.index(rules.about.group)))


def first_days(rule: Recurrence, year: int) -> Iterator[dt.date]:
    if rule.date:
        if rule.date.year == year:
            yield rule.date
        return
    weekday = get_args(Weekday).index(rule.weekday) if rule.weekday else _SATURDAY
    for month in [rule.month] if rule.month else range(1, 13):
        first_weekday, length = monthrange(year, month)
        last = length - 1 if rule.weekend else length  # the Sunday must be in the month too
        days = list(range(1 + (weekday - first_weekday) % 7, last + 1, 7))
        if nth := rule.weekend or rule.nth:
            if abs(nth) > len(days):
                continue
            days = [days[nth - 1 if nth > 0 else nth]]
        yield from (dt.date(year, month, day) + dt.timedelta(rule.day) for day in days)


def editions(rules: Rules, year: int) -> Iterator[Edition]:
    for rule in rules.calendar:
        periods = [period for period in rules.periods if rule.session in ("", period.start)]
        start, end = periods[0].span[0], periods[-1].span[1]
        name = session_id(rules.id, rule.session) if rule.session and not rules.session else rules.id
        for date in first_days(rule, year):
            yield Edition(midnight(date) + start, midnight(date) + end, date, rule.session, name)


def bands_of_edition(rules: Rules, date: dt.date) -> tuple[str, ...]:
    """All the contest's, unless its calendar names fewer for the edition that starts on that day."""
    named = (rule.bands for rule in rules.calendar if date in first_days(rule, date.year))
    return next(named, ()) or rules.bands


def coming(rules: Rules, now: float) -> list[Edition]:
    """The edition under way, or else the next: one for each session, the soonest first."""
    this_year = day_of(int(now)).year
    later_dates = [rule.date.year for rule in rules.calendar if rule.date]
    soonest: dict[str, Edition] = {}
    for year in range(this_year - 1, max([this_year + _YEARS_AHEAD, *later_dates]) + 1):
        for edition in editions(rules, year):
            if edition.end > now:
                soonest[edition.id] = min(edition, soonest.get(edition.id, edition))
        if soonest and year > this_year:
            break
    return sorted(soonest.values())


def next_edition(rules: Rules, now: float) -> Edition | None:
    return next(iter(coming(rules, now)), None)


def on_soon(now: float) -> list[tuple[Edition, Rules]]:
    """The bundled contests that are under way, or start by the end of next weekend."""
    today = day_of(int(now))
    monday_after = midnight(today + dt.timedelta(14 - today.weekday()))
    found = [(edition, rules) for rules in catalogue() if (edition := next_edition(rules, now))]
    return sorted((each for each in found if each[0].start < monday_after), key=lambda each: each[0])
