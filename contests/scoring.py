"""The one scorer, behind the screen, the export and the adjudicator.

`Scorer.assess` says what a QSO claims taken alone. A `Tally` adds claims up in time order, and
that decides dupes, bonuses and multipliers. The adjudicator assesses a line once and tallies it
twice: all lines for the claimed score, the confirmed ones for the final.
"""

import functools
import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import msgspec

from contests.categories import category_limits, scoring_limits
from contests.conditions import Facts, StationFacts, having_sent, holds, holds_for_entrant, nameless, station
from contests.contest import Contest
from contests.keys.rules import Multiplier, PointsRule, Rules, Scope
from contests.limits import Breach, OperatingLimits
from contests.memo import Memo
from contests.places.calls import call_area, split_call, wpx_prefix
from contests.places.locators import centre, distance
from contests.qso import MINUTE, Entrant, Qso

OK = "ok"
DUPE = "dupe"
VOID = "void"
OUT_OF_PERIOD = "out-of-period"
OUT_OF_BAND = "out-of-band"
FORBIDDEN_FREQUENCY = "forbidden-frequency"
OFF_CATEGORY = "off-category"
BAD_EXCHANGE = "bad-exchange"
BARRED = "barred"

Slot = tuple[int, str, str]  # tour, band and mode; 0 or "" for those that a rule ignores
_BAND = 1  # in a slot


class Item(msgspec.Struct, frozen=True, gc=False, cache_hash=True):
    """Something that counts once: a square on a band, a country, a correspondent."""

    rule: int  # its position among the bonuses, or among the multipliers
    slot: Slot
    value: str


class Claim(msgspec.Struct, frozen=True, gc=False):
    """What a QSO would bring if it were the only one in the log."""

    fault: str  # the verdict of a line that cannot score whatever its partner says, or ""
    band: str
    km: float | None
    points: int = 0
    dupe_key: tuple[str, Slot] | None = None  # shared by dupes; None where they are unlimited
    bonuses: tuple[Item, ...] = ()
    multipliers: tuple[Item, ...] = ()
    minute: int = 0
    score_percent: int = 100


class QsoScore(msgspec.Struct, frozen=True, gc=False):
    """What a QSO brings after those before it."""

    verdict: str
    km: float | None
    points: int = 0
    bonus: int = 0
    new_bonuses: tuple[Item, ...] = ()
    new_multipliers: tuple[Item, ...] = ()
    score_percent: int = 100


@dataclass(slots=True)
class Totals:
    qsos: int = 0  # those that score
    points: int = 0
    bonus: int = 0
    multipliers: int = 0
    score_percent: int = 100

    def add(self, qso_score: QsoScore) -> None:
        """Of a QSO that scores."""
        self.qsos += 1
        self.points += qso_score.points
        self.bonus += qso_score.bonus
        self.multipliers += len(qso_score.new_multipliers)
        if qso_score.score_percent > self.score_percent:
            self.score_percent = qso_score.score_percent

    def score(self, rules: Rules) -> int:
        """The score formula, for a whole log or for one band of it."""
        plain = (self.points * self.multipliers if rules.multipliers else self.points) + self.bonus
        return (plain * self.score_percent + 50) // 100  # to the nearest


Counted = tuple[tuple[int, Multiplier, Slot], ...]  # bonuses or multipliers, each with its position


class Terms(msgspec.Struct, frozen=True):
    """The rules whose conditions hold for a QSO."""

    barred: bool
    points: PointsRule
    times: int
    dupe_slot: Slot | None  # None where there are no dupes
    bonuses: Counted
    multipliers: Counted
    score_percent: int


class Scorer:
    """Assesses one entrant's QSOs."""

    def __init__(self, contest: Contest, entrant: Entrant) -> None:
        self.contest = contest
        self.entrant = entrant
        self._rules, self._exchange = contest.rules, contest.exchange
        self._stations, self._senders, self._terms = _remembered(contest)
        self._asks_what_is_sent = contest.rules.asks_what_is_sent
        self._bands, self._modes = scoring_limits(contest.rules, entrant)
        self._own = self._stations[entrant.call]
        self._own_locator = contest.exchange.locator(contest.exchange.sent_by(entrant, 1, ""))

    def assess(self, qso: Qso) -> Claim:
        tour = self.contest.tour(qso.time)
        own_locator, their_locator = self._locators(qso)
        km = distance(own_locator, their_locator) if their_locator else None
        if fault := self._fault(qso, tour, their_locator):
            return Claim(fault, qso.band, km)
        own, other = self._own, self._stations[qso.call]
        if self._asks_what_is_sent:
            own, other = self._senders[own, qso.sent], self._senders[other, qso.received]
        terms = self._terms[Facts(tour, qso.band, qso.mode, own_locator == their_locator, own, other)]
        if terms.barred:
            return Claim(BARRED, qso.band, km)
        points = self._points(terms.points, qso, km) * terms.times
        call = split_call(qso.call).home if self._rules.repeats.by_home_call else qso.call
        dupe_key = (call, terms.dupe_slot) if terms.dupe_slot else None
        bonuses = self._items(terms.bonuses, qso, own_locator) if terms.bonuses else ()
        multipliers = self._items(terms.multipliers, qso, own_locator) if terms.multipliers else ()
        minute = qso.time // MINUTE
        return Claim("", qso.band, km, points, dupe_key, bonuses, multipliers, minute, terms.score_percent)

    def _locators(self, qso: Qso) -> tuple[str, str]:
        """The entrant's, and the correspondent's if it is valid. Both are "" in a contest with none."""
        at = self._exchange.locator_at
        if at is None:
            return "", ""
        own, theirs = qso.sent[at], qso.received[at]
        if len(own) != len(theirs) or centre(own) is None:
            own = self._own_locator or own  # the header stands in for a flawed line
        return own, theirs if self._exchange.spellings[at][theirs] else ""

    def _fault(self, qso: Qso, tour: int, their_locator: str) -> str:
        """The first reason why the QSO cannot score, or ""."""
        if qso.void:
            return VOID
        if not tour:
            return OUT_OF_PERIOD
        if qso.band not in self._rules.bands:
            return OUT_OF_BAND
        if self.contest.band_plan.is_banned(qso.hz, qso.mode):
            return FORBIDDEN_FREQUENCY
        # A log that does not give the mode is not held against the entrant.
        if qso.band not in self._bands or (qso.mode and qso.mode not in self._modes):
            return OFF_CATEGORY
        if self._exchange.locator_at is not None and not their_locator:
            return BAD_EXCHANGE
        return ""

    def _points(self, rule: PointsRule, qso: Qso, km: float | None) -> int:
        points = rule.points
        if km is not None and rule.per_km:
            points += rule.per_km * (int(km) + 1)  # truncated, plus one, as IARU Region 1 counts them
        if km is not None and rule.per_step:
            points += rule.per_step * math.ceil(km / rule.step_km)
        if rule.per_degree:
            here, there = self._exchange.coordinates(qso.sent), self._exchange.coordinates(qso.received)
            points += rule.per_degree * _degrees_apart(here, there) if here and there else 0
        return points

    def _items(self, rules: Counted, qso: Qso, own_locator: str) -> tuple[Item, ...]:
        """What the QSO shows for each of the bonuses, or for each of the multipliers."""
        items: tuple[Item, ...] = ()
        for number, rule, slot in rules:
            theirs = self._value(rule, qso.call, qso.received)
            if theirs and (rule.count_own or theirs != self._own_value(rule, qso, own_locator)):
                items += (Item(number, slot, theirs),)
        return items

    def _own_value(self, rule: Multiplier, qso: Qso, own_locator: str) -> str:
        if own_locator and self._exchange.positions.get(rule.each) == self._exchange.locator_at:
            return own_locator
        return self._value(rule, self.entrant.call, qso.sent)

    def _value(self, rule: Multiplier, call: str, sent: tuple[str, ...]) -> str:
        """What the rule counts, of the station with this call and exchange; "" if it has none."""
        if rule.each in self._exchange.names:
            return self._exchange.value(rule.each, sent, self._stations[call].groups)
        if rule.each == "call":
            return call
        if rule.each == "prefix":
            return wpx_prefix(call)
        country = self._stations[call].country
        if rule.country_list:
            found = self.contest.countries_on(rule.country_list).of(call)
            country = found.id if found else ""
        return f"{country}/{call_area(call)}" if country and rule.each == "call-area" else country


def _terms(rules: Rules, facts: Facts) -> Terms:
    """The first points rule that holds gives the points, and with none there are none. Factors all apply."""
    percents = (rule.percent for rule in rules.score_factors if holds_for_entrant(rule, facts.own))
    return Terms(
        barred=any(holds(rule, facts) for rule in rules.barred),
        points=next((rule for rule in rules.points if holds(rule, facts)), PointsRule()),
        times=math.prod(rule.times for rule in rules.factors if holds(rule, facts)),
        dupe_slot=None if rules.repeats.unlimited else _slot(rules.repeats.once_per, facts),
        bonuses=_counted(rules.bonuses, facts),
        multipliers=_counted(rules.multipliers, facts),
        score_percent=max(percents, default=100),
    )


def _counted(rules: tuple[Multiplier, ...], facts: Facts) -> Counted:
    return tuple((at, rule, _slot(rule.per, facts)) for at, rule in enumerate(rules) if holds(rule, facts))


def _degrees_apart(here: tuple[int, int], there: tuple[int, int]) -> int:
    """In latitude, plus in longitude the shorter way round."""
    around = abs(here[1] - there[1])
    return abs(here[0] - there[0]) + min(around, 360 - around)


def _slot(scopes: tuple[Scope, ...], facts: Facts) -> Slot:
    return slot_of(scopes, facts.tour, facts.band, facts.mode)


def slot_of(scopes: tuple[Scope, ...], tour: int, band: str, mode: str) -> Slot:
    """Where something counts once: "once on each band" ignores the tour and the mode."""
    return (
        tour if "tour" in scopes else 0,
        band if "band" in scopes else "",
        mode if "mode" in scopes else "",
    )


@functools.lru_cache(maxsize=4)
def _remembered(
    contest: Contest,
) -> tuple[
    Memo[str, StationFacts], Memo[tuple[StationFacts, tuple[str, ...]], StationFacts], Memo[Facts, Terms]
]:
    """The scorer's caches, which all the entrants of a contest share."""
    terms = Memo(functools.partial(_terms, contest.rules))
    first_alike: Memo[StationFacts, StationFacts] = Memo(
        lambda each: each
    )  # most calls tell the same as some other
    return (
        Memo(lambda call: first_alike[station(contest, call)]),
        Memo(lambda sender: first_alike[having_sent(contest, *sender)]),
        Memo(lambda facts: terms[nameless(facts)]),  # there are too many pairs of countries to try each
    )


class Tally:
    """A log's running score. Claims are added in time order."""

    def __init__(self, contest: Contest) -> None:
        self._rules = contest.rules
        self.by_band: defaultdict[str, Totals] = defaultdict(Totals)
        self.worked: dict[tuple[str, Slot], int] = {}  # the minute of the last QSO that scored
        self.bonuses: set[Item] = set()
        self.multipliers: set[Item] = set()

    def is_dupe(self, claim: Claim) -> bool:
        if claim.dupe_key is None or claim.dupe_key not in self.worked:
            return False
        wait = self._rules.repeats.after_minutes
        return wait is None or claim.minute - self.worked[claim.dupe_key] < wait

    def qso_score(self, claim: Claim) -> QsoScore:
        """What the claim would add. Changes nothing."""
        if claim.fault:
            return QsoScore(claim.fault, claim.km)
        if self.is_dupe(claim):
            return QsoScore(DUPE, claim.km)
        bonus = 0
        new_bonuses: tuple[Item, ...] = ()
        for item in claim.bonuses:
            if item not in self.bonuses:
                new_bonuses += (item,)
                bonus += self._rules.bonuses[item.rule].points
        new_multipliers: tuple[Item, ...] = ()
        for item in claim.multipliers:
            if item not in self.multipliers:
                new_multipliers += (item,)
        return QsoScore(OK, claim.km, claim.points, bonus, new_bonuses, new_multipliers, claim.score_percent)

    def add(self, claim: Claim) -> QsoScore:
        qso_score = self.qso_score(claim)
        if qso_score.verdict == OK:
            self.by_band[claim.band].add(qso_score)
            if qso_score.new_bonuses or qso_score.new_multipliers:
                self.bonuses.update(qso_score.new_bonuses)
                self.multipliers.update(qso_score.new_multipliers)
            if claim.dupe_key:
                self.worked[claim.dupe_key] = claim.minute
        return qso_score

    def forget(self, bands: set[str], claims: Iterable[Claim]) -> None:
        """As if these bands, with these claims, had no QSOs. Only for rules that pass `counts_by_band`."""
        for band in bands:
            self.by_band.pop(band, None)
        for claim in claims:
            if claim.dupe_key:
                self.worked.pop(claim.dupe_key, None)
        self.bonuses = {item for item in self.bonuses if item.slot[_BAND] not in bands}
        self.multipliers = {item for item in self.multipliers if item.slot[_BAND] not in bands}

    @property
    def totals(self) -> Totals:
        bands = self.by_band.values()
        return Totals(
            sum(band.qsos for band in bands),
            sum(band.points for band in bands),
            sum(band.bonus for band in bands),
            sum(band.multipliers for band in bands),
            max((band.score_percent for band in bands), default=100),
        )

    @property
    def score(self) -> int:
        return self.totals.score(self._rules)


def counts_by_band(rules: Rules) -> bool:
    """Whether a QSO's dupes, bonuses and multipliers all depend on its own band alone."""
    dupes_apart = rules.repeats.unlimited or "band" in rules.repeats.once_per
    return dupes_apart and all("band" in rule.per for rule in (*rules.bonuses, *rules.multipliers))


def within_limits(
    claim: Claim, qso: Qso, operating: OperatingLimits, tally: Tally
) -> tuple[Claim, Breach | None]:
    """Check a QSO against the limits before `tally` adds it. Returns its claim, and any breach."""
    if operating.idle or qso.void or claim.fault in (OUT_OF_PERIOD, OUT_OF_BAND):
        return claim, None
    breach = operating.add(
        qso, operating.limits.multiplier_signal and bool(tally.qso_score(claim).new_multipliers)
    )
    if breach is None or claim.fault:
        return claim, None
    return Claim(breach.verdict, claim.band, claim.km) if operating.limits.in_claim else claim, breach


def in_time_order(qsos: Iterable[Qso]) -> list[Qso]:
    """By the minute, since files hold no seconds; lines of one minute keep their order."""
    return sorted(qsos, key=lambda qso: qso.time // MINUTE)


def score_log(
    contest: Contest, entrant: Entrant, qsos: Iterable[Qso]
) -> tuple[Tally, list[tuple[Qso, QsoScore]]]:
    """The claimed score of a whole log, and each QSO, in time order, with its score and transmitter."""
    scorer, tally, operating = (
        Scorer(contest, entrant),
        Tally(contest),
        category_limits(contest.rules, entrant),
    )
    scored = []
    for qso in in_time_order(qsos):
        claim, _breach = within_limits(scorer.assess(qso), qso, operating, tally)
        if len(operating.transmitters) > 1 and qso.transmitter is None:
            qso = msgspec.structs.replace(qso, transmitter=operating.latest)
        scored.append((qso, tally.add(claim)))
    return tally, scored
