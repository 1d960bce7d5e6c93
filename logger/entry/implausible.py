"""Calls and exchanges that are well formed, and yet more likely slips. They are queried, and never barred."""

import re
from collections.abc import Iterator, Sequence

from contests.bands import BANDS
from contests.contest import Contest
from contests.places import locators
from contests.places.calls import split_call
from wsem_base.i18n import _, localised

_TWO_CALLS = re.compile(r"(?=.{9})([A-Z0-9]{1,2}[0-9][A-Z]{1,3}){2}")
_SHORT_RANGE_FROM_KHZ = 144_000
_FARTHEST_KM = 2500  # beyond sporadic E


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
