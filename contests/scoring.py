"""The one scorer, behind the screen, the export and the adjudicator.

`Scorer.assess` says what a QSO claims taken alone. A `Tally` adds claims up in time order, and
that decides repeats, bonuses and multipliers. The adjudicator assesses a line once and tallies it
twice: all lines for the claimed score, the confirmed ones for the final.
"""

import functools
import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import msgspec

from contests.calls import split_call
from contests.categories import scoring_limits
from contests.contest import Contest
from contests.locators import centre, distance
from contests.memo import Memo
from contests.qso import Entrant, Qso
from contests.schema import Multiplier, PointsRule, Scope

OK = "ok"
DUPE = "dupe"
VOID = "void"
OUT_OF_PERIOD = "out-of-period"
OUT_OF_BAND = "out-of-band"
FORBIDDEN_FREQUENCY = "forbidden-frequency"
OFF_CATEGORY = "off-category"
BAD_EXCHANGE = "bad-exchange"

Slot = tuple[int, str, str]  # tour, band and mode; 0 or "" for those that a rule ignores


class Item(msgspec.Struct, frozen=True, gc=False, cache_hash=True):
    """Something that counts once: a square on a band, a country, a correspondent."""

    rule: int  # its position among the bonuses, or among the multipliers
    slot: Slot
    value: str


class Claim(msgspec.Struct, frozen=True, gc=False):
    fault: str  # the verdict of a line that cannot score whatever its partner says, or ""
    band: str
    km: float | None
    points: int = 0
    repeat_key: tuple[str, Slot] | None = None
    bonuses: tuple[Item, ...] = ()
    multipliers: tuple[Item, ...] = ()


class Worth(msgspec.Struct, frozen=True, gc=False):
    verdict: str
    km: float | None
    points: int = 0
    bonus: int = 0
    new_bonuses: tuple[Item, ...] = ()
    new_multipliers: tuple[Item, ...] = ()


@dataclass(slots=True)
class Totals:
    qsos: int = 0  # those that score
    points: int = 0
    bonus: int = 0
    multipliers: int = 0


class _Home(NamedTuple):
    country: str  # "" where unknown
    continent: str
    at_sea: bool


class _Kinship(NamedTuple):
    """Of two stations. None where a country is unknown, which matches neither `true` nor `false`."""

    maritime: bool = False
    same_country: bool | None = None
    same_continent: bool | None = None


class _Counted(NamedTuple):
    """A bonus or a multiplier in one situation."""

    rule: Multiplier
    at: int | None  # its field of the exchange; None where it goes by the call
    items: Memo[str, tuple[Item, ...]]  # for the word logged: its item, or nothing


class _Situation(msgspec.Struct, frozen=True):
    """What all QSOs of one tour, band and mode have in common."""

    fault: str
    prices: Memo[tuple[bool, _Kinship | None], PointsRule]  # by same locator or not, and kinship
    repeat_slot: Slot | None
    bonuses: tuple[_Counted, ...]
    multipliers: tuple[_Counted, ...]


class _Tables:
    """What does not depend on the entrant, worked out once for a contest."""

    def __init__(self, contest: Contest) -> None:
        self._contest = contest
        self.tours = Memo(contest.tour)
        self.situations = Memo(self._situation)
        self.homes = Memo(self._home)
        self.kinships = Memo(self._kinships)
        self._counted = functools.cache(self._count)

    def _situation(self, key: Slot) -> _Situation:
        tour, band, mode = key
        rules = self._contest.rules

        def slot(scopes: tuple[Scope, ...]) -> Slot:
            return (
                tour if "tour" in scopes else 0,
                band if "band" in scopes else "",
                mode if "mode" in scopes else "",
            )

        points = [r for r in rules.points if r.mode in (None, mode) and (not r.bands or band in r.bands)]
        return _Situation(
            OUT_OF_PERIOD if not tour else OUT_OF_BAND if band not in rules.bands else "",
            Memo(lambda facts: _first_fitting(points, facts[0], facts[1] or _Kinship())),
            None if rules.repeats.unlimited else slot(rules.repeats.once_per),
            tuple(self._counted(number, rule, slot(rule.per)) for number, rule in enumerate(rules.bonuses)),
            tuple(
                self._counted(number, rule, slot(rule.per)) for number, rule in enumerate(rules.multipliers)
            ),
        )

    def _count(self, number: int, rule: Multiplier, slot: Slot) -> _Counted:
        contest = self._contest
        by_value: Memo[str, tuple[Item, ...]] = Memo(lambda value: (Item(number, slot, value),))
        at = next((at for at, field in enumerate(contest.rules.exchange) if field.key == rule.each), None)

        def items(word: str) -> tuple[Item, ...]:
            if rule.each == "country":
                value = country.id if (country := contest.countries.of(word)) else ""
            else:
                value = word if at is None else contest.exchange.spellings[at][word] or ""
            return by_value[value] if value else ()

        return _Counted(rule, at, Memo(items))

    def _home(self, call: str) -> _Home:
        country = self._contest.countries.of(call) if self._contest.rules.scores_by_country else None
        at_sea = split_call(call).in_no_country
        return _Home(country.id, country.continent, at_sea) if country else _Home("", "", at_sea)

    def _kinships(self, own: _Home) -> Memo[_Home, _Kinship]:
        return Memo(functools.partial(self._kinship, own))

    def _kinship(self, own: _Home, theirs: _Home) -> _Kinship:
        maritime, as_one = own.at_sea or theirs.at_sea, self._contest.rules.continents_as_one
        if not (own.country and theirs.country):
            return _Kinship(maritime)
        same_continent = own.continent == theirs.continent or (
            own.continent in as_one and theirs.continent in as_one
        )
        return _Kinship(maritime, own.country == theirs.country, same_continent)


_tables_of = functools.lru_cache(maxsize=4)(_Tables)


def _first_fitting(rules: list[PointsRule], same_locator: bool, kinship: _Kinship) -> PointsRule:
    for rule in rules:
        if (
            rule.same_locator in (None, same_locator)
            and rule.maritime in (None, kinship.maritime)
            and rule.same_country in (None, kinship.same_country)
            and rule.same_continent in (None, kinship.same_continent)
        ):
            return rule
    return PointsRule()


class Scorer:
    def __init__(self, contest: Contest, entrant: Entrant) -> None:
        self.contest = contest
        self.entrant = entrant
        rules, tables = contest.rules, _tables_of(contest)
        self._tours, self._situations = tables.tours, tables.situations
        self._bands, modes = scoring_limits(rules, entrant)
        self._modes = modes | {""}  # a log that does not say is not held against the entrant
        self._has_bans = bool(rules.frequencies.forbidden)
        self._locator_at = at = contest.exchange.locator_at
        self._locators = contest.exchange.spellings[at or 0]
        self._own_locator = contest.exchange.locator(contest.exchange.sent_by(entrant, 1, ""))
        home = tables.homes[entrant.call]
        self._own_country, self._homes, self._kinships = home.country, tables.homes, tables.kinships[home]
        self._by_kinship = rules.scores_by_country or any(rule.maritime is not None for rule in rules.points)

    def assess(self, qso: Qso) -> Claim:
        band, call = qso.band, qso.call
        situation = self._situations[self._tours[qso.time], band, qso.mode]
        own = theirs = ""
        km = None
        if (at := self._locator_at) is not None:
            own, theirs = qso.sent[at], qso.received[at]
            if own != self._own_locator and (len(own) != len(theirs) or centre(own) is None):
                own = self._own_locator or own
            if self._locators[theirs]:
                km = distance(own, theirs)
        if qso.void or situation.fault:
            return Claim(VOID if qso.void else situation.fault, band, km)
        if self._has_bans and self.contest.band_plan.is_banned(qso.hz, qso.mode):
            return Claim(FORBIDDEN_FREQUENCY, band, km)
        if band not in self._bands or qso.mode not in self._modes:
            return Claim(OFF_CATEGORY, band, km)
        if km is None and at is not None and not self._locators[theirs]:
            return Claim(BAD_EXCHANGE, band, km)
        rule = situation.prices[
            own == theirs, self._kinships[self._homes[call]] if self._by_kinship else None
        ]
        points = rule.points
        if km is not None:
            points += rule.per_km * (int(km) + 1) + rule.per_step * math.ceil(km / rule.step_km)
        return Claim(
            "",
            band,
            km,
            points,
            situation.repeat_slot and (call, situation.repeat_slot),
            self._items(situation.bonuses, qso, own) if situation.bonuses else (),
            self._items(situation.multipliers, qso, own) if situation.multipliers else (),
        )

    def _items(self, counted: tuple[_Counted, ...], qso: Qso, own_locator: str) -> tuple[Item, ...]:
        found: tuple[Item, ...] = ()
        for rule, at, items in counted:
            item = items[qso.call if at is None else qso.received[at]]
            if item and not rule.count_own:
                if at is None:
                    own = self.entrant.call if rule.each == "call" else self._own_country
                else:
                    own = own_locator if at == self._locator_at else qso.sent[at]
                if item[0].value == own:
                    continue
            found += item
        return found


class Tally:
    def __init__(self, contest: Contest) -> None:
        self._bonus_points = [rule.points for rule in contest.rules.bonuses]
        self._multiplies = bool(contest.rules.multipliers)
        self.by_band: defaultdict[str, Totals] = defaultdict(Totals)
        self.worked: set[tuple[str, Slot]] = set()
        self.bonuses: set[Item] = set()
        self.multipliers: set[Item] = set()

    def worth(self, claim: Claim) -> Worth:
        """What the claim would add. Changes nothing."""
        if claim.fault:
            return Worth(claim.fault, claim.km)
        if claim.repeat_key in self.worked:
            return Worth(DUPE, claim.km)
        bonus = 0
        bonuses: tuple[Item, ...] = ()
        multipliers: tuple[Item, ...] = ()
        for item in claim.bonuses:
            if item not in self.bonuses:
                bonuses += (item,)
                bonus += self._bonus_points[item.rule]
        for item in claim.multipliers:
            if item not in self.multipliers:
                multipliers += (item,)
        return Worth(OK, claim.km, claim.points, bonus, bonuses, multipliers)

    def add(self, claim: Claim) -> Worth:
        worth = self.worth(claim)
        self.add_all((claim,))
        return worth

    def add_all(self, claims: Iterable[Claim]) -> list[int]:
        """Add claims that are in time order. Returns the bonus that each one brought."""
        worked, bonuses, multipliers, by_band = self.worked, self.bonuses, self.multipliers, self.by_band
        brought = []
        for claim in claims:
            bonus = 0
            if not claim.fault and (key := claim.repeat_key) not in worked:
                totals = by_band[claim.band]
                totals.qsos += 1
                totals.points += claim.points
                if key:
                    worked.add(key)
                for item in claim.bonuses:
                    if item not in bonuses:
                        bonuses.add(item)
                        bonus += self._bonus_points[item.rule]
                totals.bonus += bonus
                for item in claim.multipliers:
                    if item not in multipliers:
                        multipliers.add(item)
                        totals.multipliers += 1
            brought.append(bonus)
        return brought

    @property
    def totals(self) -> Totals:
        bands = self.by_band.values()
        return Totals(
            sum(band.qsos for band in bands),
            sum(band.points for band in bands),
            sum(band.bonus for band in bands),
            len(self.multipliers),
        )

    @property
    def score(self) -> int:
        totals = self.totals
        return totals.points * (totals.multipliers if self._multiplies else 1) + totals.bonus


def in_time_order(qsos: Iterable[Qso]) -> list[Qso]:
    """By the minute, since files hold no seconds; lines of one minute keep their order."""
    return sorted(qsos, key=lambda qso: qso.time // 60)


def score_log(
    contest: Contest, entrant: Entrant, qsos: Iterable[Qso]
) -> tuple[Tally, list[tuple[Qso, Worth]]]:
    """The claimed score of a whole log, and each QSO, in time order, with its worth."""
    scorer, tally = Scorer(contest, entrant), Tally(contest)
    return tally, [(qso, tally.add(scorer.assess(qso))) for qso in in_time_order(qsos)]
