"""Where the points are: rates, best distance, multipliers and stations still needed."""

import functools
import itertools
import string
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from msgspec.structs import replace

from contests.conditions import Facts, having_sent, holds, holds_for_entrant, station, station_in
from contests.contest import Contest
from contests.keys.rules import Multiplier
from contests.places import locators
from contests.places.calls import split_call
from contests.places.countries import Country
from contests.qso import MINUTE, Qso
from contests.scoring import BARRED, OK, Item, slot_of
from logger.aids.call_info import CallInfo
from logger.log.logbook import Logbook

_NEARBY = 400


class Checklist(NamedTuple):
    """Of one kind of multiplier or bonus, in the present tour, band and mode."""

    each: str
    worked: list[str]
    elsewhere: list[str]  # missing here, though worked on another band or mode
    missing: list[str]  # the others, nearest first


def qsos_between(book: Logbook, start: int, end: int) -> int:
    """Those that score, from the minute of `start` up to that of `end`, which is left out."""
    order, qso_score = book.sheet.in_time_order, book.sheet.scores
    first, last = (bisect_left(order, (time // MINUTE, 0)) for time in (start, end))
    return sum(qso_score[number].verdict == OK for _minute, number in order[first:last])


def hourly_rate(book: Logbook, now: int, minutes: int) -> int:
    end = now + MINUTE
    return qsos_between(book, end - minutes * MINUTE, end) * 60 // minutes


def best_distance(book: Logbook) -> tuple[Qso, float] | None:
    if book.contest.exchange.locator_at is None:
        return None
    scoring = (
        (qso_score.km, number)
        for number, qso_score in book.sheet.scores.items()
        if qso_score.km and qso_score.verdict == OK
    )
    km, number = max(scoring, default=(0.0, 0))
    return (book.sheet.qsos[number], km) if number else None


def worked_locators(book: Logbook, band: str, length: int) -> set[str]:
    exchange, qso_score = book.contest.exchange, book.sheet.scores
    on_band = (
        qso for qso in book.sheet.qsos.values() if qso.band == band and qso_score[qso.number].verdict == OK
    )
    return {exchange.locator(qso.received)[:length] for qso in on_band}


def needed_again(book: Logbook, call_info: CallInfo, now: int, band: str, mode: str) -> Iterator[str]:
    """Stations in the log that would score here and now, the latest first."""
    rules, worked = book.contest.rules, book.sheet.tally.worked
    if call_info.claim("", now, band, 0, mode).fault not in ("", BARRED):
        return
    slot = slot_of(rules.repeats.once_per, book.contest.tour(now), band, mode)
    wait = rules.repeats.after_minutes
    seen = set()
    for qso in reversed(book.sheet.qsos.values()):
        call = split_call(qso.call).home if rules.repeats.by_home_call else qso.call
        if qso.void or call in seen:
            continue
        seen.add(call)
        last = worked.get((call, slot))  # it spares most of a long log the scorer
        is_dupe = last is not None and (wait is None or now // MINUTE - last < wait)
        if not is_dupe and call_info.prospect(qso.call, now, band, 0, mode).scores:
            yield qso.call


def checklists(book: Logbook, now: int, band: str, mode: str) -> Iterator[Checklist]:
    """Of the rules that apply to this entrant, band and mode."""
    contest, tally = book.contest, book.sheet.tally
    own = having_sent(
        contest, station(contest, book.entrant.call), contest.exchange.sent_by(book.entrant, 1, mode)
    )
    tour = contest.tour(now) or 1
    kinds: list[tuple[tuple[Multiplier, ...], set[Item]]] = [
        (contest.rules.multipliers, tally.multipliers),
        (contest.rules.bonuses, tally.bonuses),
    ]
    for counted, items in kinds:
        for number, rule in enumerate(counted):
            applies = (
                holds_for_entrant(rule, own) and rule.mode in (None, mode) and band in (rule.bands or [band])
            )
            if not applies or (rule.each == "call" and items is tally.bonuses):
                continue
            slot = slot_of(rule.per, tour, band, mode)
            of_rule = [item for item in items if item.rule == number]
            here = {item.value for item in of_rule if item.slot == slot}
            anywhere = {item.value for item in of_rule}
            if rule.each == "country":
                values = _countries(contest, rule, Facts(tour, band, mode, False, own, own), _home(book))
            else:
                values = _listed(book, rule)
            missing = [value for value in values if value not in anywhere]
            yield Checklist(rule.each, sorted(here), sorted(anywhere - here), missing)


def _home(book: Logbook) -> locators.Coordinates:
    own = book.contest.countries.of(book.entrant.call)
    return locators.centre(book.entrant.locator) or (own.coordinates if own else None) or (55.0, 45.0)


@functools.lru_cache(maxsize=32)
def _countries(contest: Contest, rule: Multiplier, facts: Facts, home: locators.Coordinates) -> list[str]:
    """Those in which a station can give this multiplier, the nearest first."""
    rules = contest.rules
    # A station of any country may be in a group that goes by the call or the exchange.
    open_groups = [frozenset[str]()]
    open_groups += [frozenset([name]) for name, group in rules.stations.items() if not group.needs_countries]

    def counts(country: Country) -> bool:
        other = station_in(contest, country)
        cases = (replace(facts, other=replace(other, groups=other.groups | more)) for more in open_groups)
        return (rule.count_own or country.id != facts.own.country) and any(
            holds(rule, case) and not any(holds(bar, case) for bar in rules.barred) for case in cases
        )

    found = filter(counts, contest.countries_on(rule.country_list or rules.country_list).all())
    return [each.id for each in sorted(found, key=lambda c: locators.kilometres(home, c.coordinates or home))]


def _listed(book: Logbook, rule: Multiplier) -> list[str]:
    exchange = book.contest.exchange
    if rule.each not in exchange.names:
        return []
    types = {field.key: field.type for field in exchange.fields}
    if length := {"field": 2, "square": 4}.get(types.get(rule.each, "")):
        return _nearest(book.entrant.locator[:length])[0 if rule.count_own else 1 :]
    own = "" if rule.count_own else exchange.value(rule.each, exchange.sent_by(book.entrant, 1, ""))
    return [value for value in exchange.listed(rule.each) if value != own]


def grid_position(locator: str) -> tuple[int, int]:
    """Columns from the west and rows from the south, in fields or in squares."""
    east, north = ord(locator[0]) - ord("A"), ord(locator[1]) - ord("A")
    return (east, north) if len(locator) == 2 else (east * 10 + int(locator[2]), north * 10 + int(locator[3]))


def grid_locator(east: int, north: int, length: int) -> str:
    """The inverse; "" beyond the poles."""
    letters = string.ascii_uppercase
    if length == 2:
        return letters[east % 18] + letters[north] if 0 <= north < 18 else ""
    east %= 180
    return f"{letters[east // 10]}{letters[north // 10]}{east % 10}{north % 10}" if 0 <= north < 180 else ""


@functools.lru_cache(maxsize=4)
def _nearest(own: str) -> list[str]:
    east, north = grid_position(own)
    around = {
        grid_locator(east + x, north + y, len(own)) for x, y in itertools.product(range(-10, 11), repeat=2)
    }
    return sorted(around - {""}, key=lambda other: (locators.distance(own, other), other))[:_NEARBY]
