"""The one scorer, behind the screen, the export and the adjudicator.

`Scorer.assess` says what a QSO claims taken alone. A `Tally` adds claims up in time order, and
that decides repeats, bonuses and multipliers. The adjudicator assesses a line once and tallies it
twice: all lines for the claimed score, the confirmed ones for the final.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import msgspec

from contests.calls import split_call
from contests.categories import scoring_limits
from contests.contest import Contest
from contests.locators import centre, distance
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


class Item(msgspec.Struct, frozen=True, gc=False):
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


class _Situation(msgspec.Struct, frozen=True, gc=False):
    """What all QSOs of one tour, band and mode have in common."""

    fault: str
    points: tuple[PointsRule, ...]
    repeat_slot: Slot | None
    bonus_slots: tuple[tuple[int, Multiplier, Slot], ...]
    multiplier_slots: tuple[tuple[int, Multiplier, Slot], ...]


class Scorer:
    def __init__(self, contest: Contest, entrant: Entrant) -> None:
        self.contest = contest
        self.entrant = entrant
        self._rules = rules = contest.rules
        self._bands, self._modes = scoring_limits(rules, entrant)
        self._positions = {field.key: at for at, field in enumerate(rules.exchange)}
        self._own_locator = contest.exchange.locator(contest.exchange.sent_by(entrant, 1, ""))
        self._own_country = contest.countries.of(entrant.call) if rules.scores_by_country else None
        self._situations: dict[Slot, _Situation] = {}

    def assess(self, qso: Qso) -> Claim:
        slot = (self.contest.tour(qso.time), qso.band, qso.mode)
        situation = self._situations.get(slot) or self._situations.setdefault(slot, self._situation(*slot))
        at = self.contest.exchange.locator_at
        own = theirs = ""
        km = None
        if at is not None:
            own, theirs = qso.sent[at], qso.received[at]
            if len(own) != len(theirs) or centre(own) is None:
                own = self._own_locator or own
            if self.contest.exchange.spellings[at][theirs]:
                km = distance(own, theirs)
        fault = VOID if qso.void else situation.fault
        if fault in ("", OFF_CATEGORY) and self.contest.band_plan.is_banned(qso.hz, qso.mode):
            fault = FORBIDDEN_FREQUENCY
        if not fault and at is not None and not self.contest.exchange.spellings[at][theirs]:
            fault = BAD_EXCHANGE
        if fault:
            return Claim(fault, qso.band, km)
        return Claim(
            "",
            qso.band,
            km,
            self._points(situation.points, qso.call, own == theirs, km),
            None if situation.repeat_slot is None else (qso.call, situation.repeat_slot),
            self._items(situation.bonus_slots, qso, own) if situation.bonus_slots else (),
            self._items(situation.multiplier_slots, qso, own) if situation.multiplier_slots else (),
        )

    def _situation(self, tour: int, band: str, mode: str) -> _Situation:
        rules = self._rules

        def slot(scopes: tuple[Scope, ...]) -> Slot:
            return (
                tour if "tour" in scopes else 0,
                band if "band" in scopes else "",
                mode if "mode" in scopes else "",
            )

        fault = ""
        if not tour:
            fault = OUT_OF_PERIOD
        elif band not in rules.bands:
            fault = OUT_OF_BAND
        elif band not in self._bands or (mode and mode not in self._modes):
            fault = OFF_CATEGORY
        return _Situation(
            fault,
            tuple(r for r in rules.points if r.mode in (None, mode) and (not r.bands or band in r.bands)),
            None if rules.repeats.unlimited else slot(rules.repeats.once_per),
            tuple((number, rule, slot(rule.per)) for number, rule in enumerate(rules.bonuses)),
            tuple((number, rule, slot(rule.per)) for number, rule in enumerate(rules.multipliers)),
        )

    def _points(self, rules: tuple[PointsRule, ...], call: str, same_locator: bool, km: float | None) -> int:
        for rule in rules:
            if rule.same_locator not in (None, same_locator):
                continue
            if rule.maritime is not None and rule.maritime != self._is_maritime(call):
                continue
            if rule.same_country is not None and rule.same_country != self._same_country(call):
                continue
            if rule.same_continent is not None and rule.same_continent != self._same_continent(call):
                continue
            if km is None:
                return rule.points
            return rule.points + rule.per_km * (int(km) + 1) + rule.per_step * math.ceil(km / rule.step_km)
        return 0

    def _is_maritime(self, call: str) -> bool:
        return split_call(call).in_no_country or split_call(self.entrant.call).in_no_country

    def _same_country(self, call: str) -> bool | None:
        """None where a country is unknown, which matches neither `true` nor `false`."""
        own, theirs = self._own_country, self.contest.countries.of(call)
        return own.id == theirs.id if own and theirs else None

    def _same_continent(self, call: str) -> bool | None:
        own, theirs = self._own_country, self.contest.countries.of(call)
        if not (own and theirs):
            return None
        as_one = self._rules.continents_as_one
        return own.continent == theirs.continent or (own.continent in as_one and theirs.continent in as_one)

    def _items(
        self, slots: tuple[tuple[int, Multiplier, Slot], ...], qso: Qso, own_locator: str
    ) -> tuple[Item, ...]:
        items = []
        for number, rule, slot in slots:
            if rule.each == "call":
                value, own = qso.call, self.entrant.call
            elif rule.each == "country":
                country = self.contest.countries.of(qso.call)
                value, own = country.id if country else "", self._own_country.id if self._own_country else ""
            else:
                at = self._positions[rule.each]
                value = self.contest.exchange.spellings[at][qso.received[at]] or ""
                own = own_locator if at == self.contest.exchange.locator_at else qso.sent[at]
            if value and (rule.count_own or value != own):
                items.append(Item(number, slot, value))
        return tuple(items)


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
        if worth.verdict == OK:
            totals = self.by_band[claim.band]
            totals.qsos += 1
            totals.points += worth.points
            if claim.repeat_key:
                self.worked.add(claim.repeat_key)
            if worth.new_bonuses:
                self.bonuses.update(worth.new_bonuses)
                totals.bonus += worth.bonus
            if worth.new_multipliers:
                self.multipliers.update(worth.new_multipliers)
                totals.multipliers += len(worth.new_multipliers)
        return worth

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
