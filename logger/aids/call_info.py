"""What is known of a call before he has sent anything: his likely exchange, score and place."""

import functools
from typing import NamedTuple

from msgspec.structs import replace

from contests.categories import scoring_limits
from contests.contest import Contest
from contests.exchange import LOCATOR_LENGTHS, Forms
from contests.expectations import expected_exchange, expected_forms, likely_exchange, sends_fixed_number
from contests.places import locators
from contests.places.calls import is_call
from contests.places.subjects import subject_of_call
from contests.qso import Qso
from contests.scoring import DUPE, OK, Claim, QsoScore
from logger.aids.call_history import ANY_FIELD, Words
from logger.log.logbook import Logbook
from wsem_base.i18n import localised


class Prospect(NamedTuple):
    qso_score: QsoScore
    at_least: bool  # the locator is unknown, and may add to it

    @property
    def is_dupe(self) -> bool:
        return self.qso_score.verdict == DUPE

    @property
    def is_multiplier(self) -> bool:
        return bool(self.qso_score.new_multipliers)

    @property
    def scores(self) -> bool:
        qso_score = self.qso_score
        brings = qso_score.points or qso_score.bonus or qso_score.new_multipliers or self.at_least
        return qso_score.verdict == OK and bool(brings)


class Whereabouts(NamedTuple):
    name: str
    km: float | None = None
    bearing: int | None = None
    exact: bool = False  # by a square or a locator, and not by the middle of a field or a country


@functools.lru_cache(maxsize=4096)
def _by_call(contest: Contest, call: str) -> tuple[Forms, tuple[str, ...]]:
    """Asked at every key, and for every spot."""
    return expected_exchange(contest, call), likely_exchange(contest, call)


class CallInfo:
    def __init__(self, book: Logbook) -> None:
        self._book = book
        self.history: dict[str, str] = {}  # each call's locator, from other logs and files
        self.words: Words = {}  # and the rest of what it sent there

    def expected(self, call: str) -> Forms:
        """What the station should send; anything, until it has a call."""
        contest = self._book.contest
        return (
            _by_call(contest, call)[0] if is_call(call) else [each.forms for each in contest.rules.exchange]
        )

    def sent_before(self, call: str) -> list[str]:
        """In this log, of the fields that stay the same from QSO to QSO. The locator is known apart."""
        exchange = self._book.contest.exchange
        values = [""] * len(exchange.fields)
        for qso in self._book.sheet.worked(call):
            for at, value in enumerate(qso.received):
                is_serial = (
                    at == exchange.serial_at
                    and value.isdigit()
                    and not sends_fixed_number(self._book.contest, call)
                )
                if at not in (exchange.report_at, exchange.locator_at) and not is_serial:
                    values[at] = exchange.spellings[at][value] or values[at]
        return values

    def known_exchange(self, call: str) -> tuple[str, ...]:
        """From this log, or else from the history, or else a guess from the call."""
        contest = self._book.contest
        values = self.sent_before(call)
        if is_call(call):
            likely = _by_call(contest, call)[1]
            values = [value or self._in_history(call, at) or likely[at] for at, value in enumerate(values)]
        if contest.exchange.locator_at is not None:
            values[contest.exchange.locator_at] = self.known_locator(call)
        return tuple(values)

    def _in_history(self, call: str, at: int) -> str:
        contest, words = self._book.contest, self.words.get(call)
        if not words:
            return ""
        unnamed = words.get(ANY_FIELD, "")
        parts = contest.exchange.understand(unnamed)
        if not parts.rest and sum(map(bool, parts.values)) > 1:  # 57N61O
            unnamed = parts.values[at]
        elif at < len(contest.exchange.fields) - 1:
            unnamed = ""
        for speller in expected_forms(contest, call, at):
            word = words.get(speller.form.key) or unnamed
            value = None if speller.form.type in ("report", "serial") else speller.spell(word)
            if value and not speller.is_unlisted(value):
                return value
        return ""

    def known_locator(self, call: str) -> str:
        """As the exchange has it: from this log if the call is in it, or else from the history."""
        exchange = self._book.contest.exchange
        if exchange.locator_at is None:
            return ""
        length = LOCATOR_LENGTHS[exchange.fields[exchange.locator_at].type]
        logged = (exchange.locator(qso.received) for qso in reversed(self._book.sheet.worked(call)))
        known = (locator[:length] for locator in (*logged, self.history.get(call, "")))
        return next((locator for locator in known if len(locator) == length and locators.centre(locator)), "")

    def claim(
        self, call: str, time: int, band: str, hz: int, mode: str, received: tuple[str, ...] = ()
    ) -> Claim:
        """With no locator known our own stands in: that tells a dupe, and the points without distance."""
        book, exchange = self._book, self._book.contest.exchange
        sent = exchange.sent_by(book.entrant, 1, mode)
        values = list(received or self.known_exchange(call))
        if exchange.locator_at is not None:
            values[exchange.locator_at] = self._locator(call, received) or exchange.locator(sent)
        return book.sheet.scorer.assess(Qso(time, band, hz, mode, call, sent, tuple(values)))

    def _locator(self, call: str, received: tuple[str, ...]) -> str:
        return (self._book.contest.exchange.locator(received) if received else "") or self.known_locator(call)

    def prospect(
        self, call: str, time: int, band: str, hz: int, mode: str, received: tuple[str, ...] = ()
    ) -> Prospect:
        rules, at = self._book.contest.rules, self._book.contest.exchange.locator_at
        claim = self.claim(call, time, band, hz, mode, received)
        guessed = at is not None and not self._locator(call, received)
        if at is not None and guessed:
            key = rules.exchange[at].key
            claim = replace(
                claim,
                km=None,
                points=0 if any(rule.per_km for rule in rules.points) else claim.points,
                bonuses=tuple(item for item in claim.bonuses if rules.bonuses[item.rule].each != key),
                multipliers=tuple(
                    item for item in claim.multipliers if rules.multipliers[item.rule].each != key
                ),
            )
        return Prospect(self._book.sheet.tally.qso_score(claim), guessed)

    def still_needed(self, call: str, time: int) -> dict[str, list[str]]:
        """The bands on which the call would score now, each with the modes if those count apart."""
        rules = self._book.contest.rules
        bands, modes = scoring_limits(rules, self._book.entrant)
        needed: dict[str, list[str]] = {}
        for band in (band for band in rules.bands if band in bands):
            found = [m for m in rules.modes if m in modes and self.prospect(call, time, band, 0, m).scores]
            if found:
                needed[band] = [] if len(found) == len(modes) else list(found)
        return needed

    def whereabouts(self, call: str, locator: str = "") -> Whereabouts:
        book = self._book
        subject, country = subject_of_call(call), book.contest.countries.of(call)
        if country and (not subject or book.contest.rules.scores_by_country):
            name = f"{localised(country.name)} {country.continent}"
        else:
            name = localised(subject.name) if subject else ""
        # From the locator as it is exchanged, so that the distance is the one that scores.
        own = book.entrant.locator[: len(locator) or 6]
        here = locators.centre(own)
        there = locators.centre(locator) or (country.coordinates if country and not subject else None)
        if not (here and there):
            return Whereabouts(name)
        exact = is_exact(own) and is_exact(locator)
        return Whereabouts(name, locators.kilometres(here, there), locators.bearing(here, there), exact)


def is_exact(locator: str) -> bool:
    """A field is over a thousand kilometres across, so a distance to its centre is only an estimate."""
    return len(locator) > LOCATOR_LENGTHS["field"] and locators.centre(locator) is not None
