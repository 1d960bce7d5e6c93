"""Made-up stations that fit a contest: calls, places, categories and complete headers."""

import functools
import math
import string
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

import maidenhead
from msgspec.structs import replace

from contests.bands import BANDS
from contests.categories import open_to
from contests.contest import Contest
from contests.keys.rules import Category, Rules
from contests.places.locators import Coordinates, centre, kilometres
from contests.places.subjects import Subject, subject_of, subject_of_call, subjects
from contests.qso import Entrant, Person
from exports.people import RANKS
from wsem.practice.simulation.airwaves import Airwaves, Channel
from wsem.practice.simulation.exchanges import own_exchange
from wsem.practice.simulation.miscopy import CallBook
from wsem.practice.simulation.partners import Partners
from wsem.practice.simulation.places import CITIES, FOREIGN_PREFIXES
from wsem_base.errors import WsemError
from wsem_base.i18n import _

_PREFIXES = ("R", "R", "RA", "RA", "UA", "UA", "UB", "RK", "RN", "RU", "RV", "RW", "RX", "RZ")
_SHARE_IN_AREAS = 0.75
_SHARE_ABROAD = 0.6
_SHARE_OF_HOSTS = 0.45
_VHF_REACH_KM = 250


@dataclass(eq=False, slots=True)
class SimulatedStation:
    entrant: Entrant
    channels: tuple[Channel, ...]  # those that its category allows
    activity: float  # its share of QSOs, against the others'
    sends_log: bool = True

    @property
    def call(self) -> str:
        return self.entrant.call


class Population:
    """Makes stations one by one. No two calls are one slip apart, except those from `twin`."""

    def __init__(self, contest: Contest, rng: Random, home: Coordinates | None = None) -> None:
        """On VHF the stations gather round `home`, by default the middle of the contest's area."""
        self.contest = contest
        self.airwaves = Airwaves(contest)
        if not self.airwaves.frequencies:
            raise WsemError(_("The rules leave no frequency on which to work"))
        self.calls = CallBook()
        self.partners = Partners(contest, list(self.airwaves.frequencies))
        self._rng = rng
        inside = _subjects_in_areas(contest.rules)
        self._everywhere = [s for s in subjects().values() if s.district and s.code in CITIES]
        self._inside = inside or self._everywhere
        self._on_hf = any(BANDS[band].on_hf for band in contest.rules.bands)
        sent = {
            name for field in contest.rules.exchange for form in field.forms for name in (form.type, form.key)
        }
        self._worldwide = contest.rules.scores_by_country or bool(sent & {"latitude", "place"})
        self._home = home or _middle(tuple(CITIES[subject.code] for subject in self._inside))
        self._weights = {code: self._weight(code) for code in CITIES}

    def station(
        self, *, all_round: bool = False, local: bool = False, partner_of: str = ""
    ) -> SimulatedStation:
        """`all_round` takes the category with the most bands and modes; `local` lives in an area.

        `partner_of` is a call that it must be allowed to work.
        """
        rng, partners = self._rng, self.partners
        for attempt in range(10_000):
            # A small area runs out of calls, and then the newcomers live further away.
            crowded = attempt > 20
            travels = self._worldwide and (crowded or not local)
            if travels and partners.host_prefixes and rng.random() < _SHARE_OF_HOSTS:
                entrant = self._foreigner(partners.host_prefixes)
            elif travels and rng.random() < (_SHARE_OF_HOSTS if partners.russia_hosts else _SHARE_ABROAD):
                entrant = self._foreigner(FOREIGN_PREFIXES)
            else:
                inside = not crowded and (local or rng.random() < _SHARE_IN_AREAS)
                pool = self._inside if inside else self._everywhere
                weights = None if crowded else [self._weights[subject.code] for subject in pool]
                entrant = self._russian(rng.choices(pool, weights)[0])
            if entrant is None or self.calls.resembling(entrant.call):
                continue
            if (
                partners.may_meet(entrant.call, partner_of)
                if partner_of
                else partners.takes_part(entrant.call)
            ):
                return self._settle(entrant, all_round)
        raise ValueError("there are no calls left for so many stations")

    def twin(self, of: SimulatedStation) -> SimulatedStation | None:
        """A neighbour whose call is one letter off."""
        call = self.calls.lookalike(of.call, self._rng)
        if call is None or subject_of_call(call) != subject_of_call(of.call):
            return None
        return self._settle(Entrant(call, locator=of.entrant.locator, region=of.entrant.region), True)

    def newcomer(self, call: str, locator: str, region: str) -> SimulatedStation:
        """A given station, in the widest category open to it. What it does not state is made up."""
        subject, country = subject_of(call, region, locator), self.contest.countries.of(call)
        coordinates = CITIES.get(subject.code) if subject else country and country.coordinates
        if len(locator) < 6 or not centre(locator[:6]):
            locator = (
                (locator + "55LL"[len(locator) - 2 :])
                if centre(locator)
                else self._locator_near(coordinates or self._home)
            )
        return self._settle(Entrant(call, locator=locator[:6], region=subject.code if subject else ""), True)

    def _weight(self, code: str) -> float:
        if self._on_hf:
            return len(subjects()[code].blocks)  # a populous subject has more call blocks
        return math.exp(-kilometres(self._home, CITIES[code]) / _VHF_REACH_KM)

    def _russian(self, subject: Subject) -> Entrant | None:
        rng = self._rng
        # The digits 2, 5, 7 and 8 were issued late, and are rarer on the air.
        block = rng.choices(subject.blocks, [1 if block[0] in "2578" else 6 for block in subject.blocks])[0]
        call = rng.choice(_PREFIXES) + block + self._letters(rng.choice((1, 2, 2)))
        if subject_of_call(call) != subject:
            return None
        return Entrant(call, locator=self._locator_near(CITIES[subject.code]), region=subject.code)

    def _foreigner(self, prefixes: Sequence[str]) -> Entrant | None:
        call = self._rng.choice(prefixes) + self._letters(self._rng.choice((2, 3, 3)))
        country = self.contest.countries.of(call)
        return (
            Entrant(call, locator=self._locator_near(country.coordinates))
            if country and country.coordinates
            else None
        )

    def _letters(self, count: int) -> str:
        return "".join(self._rng.choices(string.ascii_uppercase, k=count))

    def _locator_near(self, coordinates: Coordinates) -> str:
        north, east = (
            coordinates[0] + self._rng.uniform(-0.6, 0.6),
            coordinates[1] + self._rng.uniform(-1.1, 1.1),
        )
        return str(maidenhead.to_maiden(north, east, 3)).upper()

    def _settle(self, entrant: Entrant, all_round: bool) -> SimulatedStation:
        rng, rules = self._rng, self.contest.rules
        self.calls.add(entrant.call)
        categories = [c for c in rules.categories if open_to(rules, c, entrant)] or list(rules.categories)
        # A simulated station keeps to no timer, and to no choice of bands.
        categories = [c for c in categories if not (c.limits or c.choose_bands)] or categories
        choices = []
        for category in categories:
            band = rng.choice(category.bands or rules.bands)
            chosen = replace(entrant, category=category.name, band=band if category.one_band else "")
            choices.append((category, chosen))
        breadths = [len(self.airwaves.channels_of(choice)) for _category, choice in choices]
        weights = [
            (breadth + 0.01) * (1 if category.overlay or category.operator == "MULTI-OP" else 3)
            for breadth, (category, _choice) in zip(breadths, choices, strict=True)
        ]
        category, entrant = (
            choices[breadths.index(max(breadths))] if all_round else rng.choices(choices, weights)[0]
        )
        entrant = replace(
            entrant,
            exchange=own_exchange(self.contest, entrant, rng),
            people=self._people(entrant, category),
            address="ул. Примерная, 1" if entrant.region else "1 Example Street",
            email="station@example.org",
            remarks="A simulated station",
        )
        return SimulatedStation(entrant, self.airwaves.channels_of(entrant), rng.uniform(0.3, 1.0) ** 2)

    def _people(self, entrant: Entrant, category: Category) -> tuple[Person, ...]:
        rng = self._rng
        name = "Примерова Анна Ивановна" if category.overlay == "YL" else "Примеров Иван Иванович"
        names = [name, "Образцов Пётр Петрович"][: 2 if category.operator == "MULTI-OP" else 1]
        if not entrant.region:
            return (Person("Example Operator", call=entrant.call),)
        return tuple(
            Person(name, str(rng.randint(1950, 2000)), rng.choice(RANKS[1:6]), entrant.call, "1")
            for name in names
        )


def _subjects_in_areas(rules: Rules) -> list[Subject]:
    return [
        subject
        for subject in subjects().values()
        if subject.code in CITIES
        and any(subject.code in a.subjects or subject.district in a.districts for a in rules.areas.values())
    ]


@functools.cache
def _middle(places: tuple[Coordinates, ...]) -> Coordinates:
    """The place with the most others within VHF reach."""
    return max(places, key=lambda here: sum(math.exp(-kilometres(here, p) / _VHF_REACH_KM) for p in places))
