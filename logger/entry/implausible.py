"""Calls and exchanges that are well formed, and yet more likely slips. They are queried, and never barred."""

import re
from collections.abc import Iterator, Sequence

from contests.bands import BANDS
from contests.contest import Contest
from contests.places import locators
from contests.places.calls import split_call
from contests.places.extents import is_near_subject
from contests.places.subjects import is_russian, subject_of_call, subjects
from wsem_base.i18n import _, localised

_TWO_CALLS = re.compile(r"(?=.{9})([A-Z0-9]{1,2}[0-9][A-Z]{1,3}){2}")
_SHORT_RANGE_FROM_KHZ = 144_000
_FARTHEST_KM = 2500  # beyond sporadic E
_DEGREES_FROM_SUBJECT = 4
_KM_FROM_COUNTRY = 3500  # from its middle


def implausible(
    contest: Contest, call: str, values: Sequence[str], band: str, own_locator: str
) -> Iterator[str]:
    exchange, country = contest.exchange, contest.countries.of(call)
    if _TWO_CALLS.fullmatch(call):
        yield _("{call} looks like two calls run together", call=call)
    elif country is None and not split_call(call).in_no_country:
        yield _("Check {call}: no country has that prefix", call=call)
    if country and exchange.zone_at is not None and (zone := exchange.zone(values)):
        cq, itu = contest.countries.zones_of(country)
        is_cq = any(form.type == "cq-zone" for form in exchange.fields[exchange.zone_at].forms)
        if int(zone) not in (cq if is_cq else itu):
            yield _("Check {zone}: {country} is not in that zone", zone=zone, country=localised(country.name))
    if (
        band in BANDS
        and BANDS[band].low_khz >= _SHORT_RANGE_FROM_KHZ
        and (locator := exchange.locator(values))
    ):
        km = locators.distance(own_locator[: len(locator)], locator)
        if km and km > _FARTHEST_KM:
            yield _("Check {locator}: it is {km} km away", locator=locator, km=f"{km:.0f}")
    yield from _out_of_place(contest, call, values)


def _out_of_place(contest: Contest, call: str, values: Sequence[str]) -> Iterator[str]:
    """Coordinates or an oblast far from where the call belongs. One that signs /P may be anywhere."""
    exchange, subject, country = contest.exchange, subject_of_call(call), contest.countries.of(call)
    if "/" in call:
        return
    if point := exchange.coordinates(values):
        if subject:
            is_near = is_near_subject(subject, point, _DEGREES_FROM_SUBJECT)
        else:
            middle = country.coordinates if country and not is_russian(call) else None
            is_near = middle is None or locators.kilometres(middle, point) < _KM_FROM_COUNTRY
        if not is_near:
            yield _("Check the coordinates: {call} is not from there", call=call)
    for value, field in zip(values, exchange.fields, strict=True):
        sent = subjects().get(value) if any("ru-subjects" in form.lists for form in field.forms) else None
        if sent and subject and sent.district != subject.district:
            yield _(
                "Check {value}: {call} is from {place}", value=value, call=call, place=localised(subject.name)
            )
