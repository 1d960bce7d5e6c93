"""What a made-up station sends unchanged all contest: its zone, its district, its age."""

import re
import string
from random import Random

from contests.conditions import station
from contests.contest import Contest
from contests.expectations import expected_forms
from contests.places.calls import call_area
from contests.places.locators import centre
from contests.places.subjects import subjects
from contests.qso import Entrant
from contests.values import LOCATOR_LENGTHS, ZONES, Speller
from wsem.practice.simulation.miscopy import one_character_off
from wsem.practice.simulation.places import STATES
from wsem_base.errors import WsemError
from wsem_base.i18n import _

_SHARE_SPECIAL = 0.15  # of stations, that send what anyone may send instead: a club's number, a society
_WATTS = ("5", "100", "100", "100", "200", "500", "1000")
_NAMES = ("ALEX", "ANNA", "BOB", "DAN", "IGOR", "IVAN", "JAN", "JIM", "MAX", "OLEG", "PETE", "SERGE", "TOM")


def own_exchange(contest: Contest, entrant: Entrant, rng: Random) -> dict[str, str]:
    values = {}
    for at, field in enumerate(contest.exchange.fields):
        speller, *special = expected_forms(contest, entrant.call, at)
        if special and rng.random() < _SHARE_SPECIAL:
            speller = rng.choice(special)
        if speller.form.type in ("report", "serial", *LOCATOR_LENGTHS):
            continue
        words = [*_candidates(contest, speller, entrant, rng), speller.form.example]
        spelt = filter(None, (speller.spell(word.upper()) for word in words))
        value = next((value for value in spelt if not speller.is_unlisted(value)), None)
        if not value:
            raise WsemError(_("Give the exchange field {name} an example in the rule file", name=field.key))
        values[field.key] = value
    return values


def _candidates(contest: Contest, speller: Speller, entrant: Entrant, rng: Random) -> list[str]:
    """Likeliest first. The caller takes the first that fits."""
    form = speller.form
    north, east = centre(entrant.locator) or (0, 0)
    if form.type == "latitude":
        return [f"{abs(round(north))}{'S' if north < 0 else 'N'}"]
    if form.type == "longitude":
        return [f"{abs(round(east))}{'W' if east < 0 else 'O'}"]
    if form.type in ZONES:
        return [station(contest, entrant.call).zone, *speller.listed, "1"]
    if speller.listed:
        homes = _homes(contest, entrant, rng) if form.lists else []
        return homes + rng.sample(list(speller.listed), len(speller.listed))
    if form.type == "number" and form.key == "power":
        return [rng.choice(_WATTS)]
    if form.type == "number":
        usual = int(speller.spell(form.example) or 20)
        return [str(rng.randint(usual // 2, min(2 * usual, 10 ** len(str(usual)) - 1)))]
    words = _texts(form.pattern, speller.spell(form.example.upper()), entrant.region, rng)
    if form.key == "name":
        return [rng.choice(_NAMES), *words]
    if form.key == "place" and (country := contest.countries.of(entrant.call)):
        return [*_homes(contest, entrant, rng)[1:], country.id, *words]
    return words


def _homes(contest: Contest, entrant: Entrant, rng: Random) -> list[str]:
    """Its Russian subject, and then the states or provinces that its call allows."""
    country = contest.countries.of(entrant.call)
    areas = STATES.get(country.id, {}) if country else {}
    states = areas.get(call_area(entrant.call), areas.get("", "")).split()
    return [entrant.region, *rng.sample(states, len(states))]


def _texts(pattern: str, example: str | None, region: str, rng: Random) -> list[str]:
    listed = re.findall(r"(?:^|[|(:])([A-Z0-9]+)(?=$|[|)])", pattern)
    words = rng.sample(listed, len(listed))
    if example:
        if example[:2] in subjects() and not example[2:3].isalpha():
            words.insert(0, region + re.sub("[0-9]$", str(rng.randint(1, 9)), example[2:]))
        return words + [one_character_off(example, rng) for _attempt in range(20)]
    shapes = [(letters, digits) for letters in (3, 2, 1, 0, 4) for digits in range(5)]
    return words + [
        "".join(rng.choices(string.ascii_uppercase, k=letters) + rng.choices(string.digits, k=digits))
        for letters, digits in shapes
    ]
