"""Faults planted in a simulated contest, each with the verdicts that it must get.

A pair of stations gets one fault at most, and its other QSOs keep their distance, so that each line
has a single explanation. In every fault the first side is the one to blame.
"""

from collections.abc import Callable

from adjudicator.model import (
    BAD_CALL,
    BAND_MODE,
    NO_LOG,
    NOT_IN_LOG,
    PARTNER_BAD_CALL,
    PARTNER_BAD_EXCHANGE,
    TIME,
    UNREADABLE,
)
from contests.bands import BANDS
from contests.qso import MINUTE
from contests.scoring import (
    BAD_EXCHANGE,
    DUPE,
    FORBIDDEN_FREQUENCY,
    OFF_CATEGORY,
    OK,
    OUT_OF_BAND,
    OUT_OF_PERIOD,
    VOID,
)
from exports.writing import own_format
from wsem.practice.simulation.airwaves import Channel
from wsem.practice.simulation.logs import Contact, Side
from wsem.practice.simulation.miscopy import miscopied_exchange
from wsem.practice.simulation.schedule import Schedule
from wsem.practice.simulation.stations import SimulatedStation

_ATTEMPTS = 300

Planted = list[Contact] | None  # None where this QSO does not lend itself to the fault


class Planter:
    def __init__(
        self,
        schedule: Schedule,
        twins: list[tuple[SimulatedStation, SimulatedStation]],
        silent: list[SimulatedStation],
    ) -> None:
        """`twins` are entrants whose calls are one letter apart; the `silent` send no log."""
        self._schedule = schedule
        self._contest = schedule.contest
        self._frequencies = schedule.population.airwaves.frequencies
        self._rng = schedule.rng
        self._twins = twins
        self._silent = silent

    def plant(self, kind: str) -> list[Contact]:
        """Empty if the rules allow no such fault, or the pairs of stations have run out."""
        schedule = self._schedule
        for _attempt in range(_ATTEMPTS):
            one, other, time = schedule.any_station(), self._partner(kind), schedule.any_time()
            channel = schedule.any_channel(one, other)
            if one is other or channel is None or schedule.has_fault(one, other):
                continue
            contacts = FAULTS[kind](self, schedule.draft(one, other, time, channel))
            if contacts and all(map(self._keeps_limits, contacts)):
                schedule.note_fault(one, other, time)
                for side in (side for contact in contacts for side in (contact.first, contact.second)):
                    for call in (side.call, other.call if side.station is one else one.call):
                        schedule.book(side.station.call, call, side.time, Channel(side.band, side.mode))
                return contacts
        return []

    def _keeps_limits(self, contact: Contact) -> bool:
        return all(
            self._schedule.timekeeping.allows(side.station.call, side.time, Channel(side.band, side.mode))
            for side in (contact.first, contact.second)
        )

    def _partner(self, kind: str) -> SimulatedStation:
        if kind == "no-log" and self._silent:
            return self._rng.choice(self._silent)
        if kind == "other-entrants-call" and self._twins:
            return self._rng.choice(self._twins)[0]
        return self._schedule.any_station()

    def _bad_call(self, contact: Contact) -> Planted:
        wrong = self._schedule.population.calls.lookalike(contact.first.call, self._rng)
        if wrong is None:
            return None
        contact.first.call = wrong
        return _due(contact, BAD_CALL, PARTNER_BAD_CALL)

    def _other_entrants_call(self, contact: Contact) -> Planted:
        one = contact.first.station
        twin = next((twin for station, twin in self._twins if station is contact.second.station), None)
        if twin is None or twin is one or self._schedule.has_fault(one, twin):
            return None
        self._schedule.note_fault(one, twin, contact.time)
        contact.first.call = twin.call
        return _due(contact, BAD_CALL, PARTNER_BAD_CALL)

    def _bad_exchange(self, contact: Contact) -> Planted:
        if not self._can_be_miscopied(contact.second):
            return None
        contact.first.miscopies_exchange = True
        return _due(contact, BAD_EXCHANGE, PARTNER_BAD_EXCHANGE)

    def _can_be_miscopied(self, sender: Side) -> bool:
        sent = self._contest.exchange.sent_by(sender.station.entrant, 1, sender.mode)
        return miscopied_exchange(self._contest, sent, self._rng) is not None

    def _time(self, contact: Contact) -> Planted:
        minutes = self._contest.rules.judging.minutes_apart + self._rng.randint(1, 5)
        contact.first.time += self._rng.choice((-1, 1)) * minutes * MINUTE
        return _due(contact, TIME, TIME) if self._same_tour(contact.first.time, contact.time) else None

    def _band(self, contact: Contact) -> Planted:
        side = contact.first
        return self._misplace(
            contact, [c for c in side.station.channels if c.band != side.band and c.mode == side.mode]
        )

    def _mode(self, contact: Contact) -> Planted:
        if not self._contest.rules.judging.same_mode:
            return None
        side = contact.first
        return self._misplace(
            contact, [c for c in side.station.channels if c.band == side.band and c.mode != side.mode]
        )

    def _misplace(self, contact: Contact, channels: list[Channel]) -> Planted:
        if not channels:
            return None
        channel = self._rng.choice(channels)
        contact.first.band, contact.first.mode = channel
        contact.first.hz = self._rng.choice(self._frequencies[channel])
        return _due(contact, BAND_MODE, BAND_MODE)

    def _not_in_log(self, contact: Contact) -> Planted:
        contact.second.logged = False
        return _due(contact, NOT_IN_LOG, OK)

    def _no_log(self, contact: Contact) -> Planted:
        return None if contact.second.station.sends_log else _due(contact, NO_LOG, OK)

    def _dupe(self, contact: Contact) -> Planted:
        again = self._again(contact)
        return [contact, *_due(again, DUPE, DUPE)] if again else None

    def _rescue(self, contact: Contact) -> Planted:
        again = self._again(contact)
        if again is None:
            return None
        # The first attempt is lost to both, whatever the rules say of a partner's mistake.
        if self._rng.random() < 0.5 and all(map(self._can_be_miscopied, (contact.first, contact.second))):
            contact.first.miscopies_exchange = contact.second.miscopies_exchange = True
            return [*_due(contact, BAD_EXCHANGE, BAD_EXCHANGE), again]
        contact.second.logged = False
        return [*_due(contact, NOT_IN_LOG, OK), again]

    def _again(self, contact: Contact) -> Contact | None:
        rules, side = self._contest.rules, contact.first
        later = contact.time + (rules.judging.minutes_apart + self._rng.randint(5, 10)) * MINUTE
        lawful = rules.repeats.after_minutes and later - contact.time >= rules.repeats.after_minutes * MINUTE
        if lawful or not self._schedule.minds_dupes or not self._same_tour(later, contact.time):
            return None
        return self._schedule.draft(
            side.station, contact.second.station, later, Channel(side.band, side.mode)
        )

    def _void(self, contact: Contact) -> Planted:
        # EDI keeps no call in a void record, so there it could not be sure to confirm a partner.
        contact.second.logged = own_format(self._contest, contact.first.station.entrant) != "edi"
        return _due(contact, VOID, OK)

    def _unreadable(self, contact: Contact) -> Planted:
        return _due(contact, UNREADABLE, OK)

    def _out_of_period(self, contact: Contact) -> Planted:
        tours, off = self._contest.tours, self._rng.randrange(10) * MINUTE
        time = self._rng.choice((tours[0][0] - MINUTE - off, tours[-1][1] + off))
        contact.first.time = contact.second.time = time
        return _due(contact._replace(time=time), OUT_OF_PERIOD, OUT_OF_PERIOD)

    def _out_of_band(self, contact: Contact) -> Planted:
        strays = [band for band in BANDS.values() if band.name not in self._contest.rules.bands]
        if not strays:
            return None
        band = min(strays, key=lambda band: abs(band.low_khz * 1000 - contact.first.hz))
        return _due(_moved(contact, band.name, (band.low_khz + 20) * 1000), OUT_OF_BAND, OUT_OF_BAND)

    def _forbidden_frequency(self, contact: Contact) -> Planted:
        side, edges = contact.first, BANDS[contact.first.band]
        for segment in self._contest.rules.frequencies.forbidden:
            khz = round(self._rng.uniform(*segment.khz))
            if edges.low_khz < khz < edges.high_khz and self._contest.band_plan.is_banned(
                khz * 1000, side.mode
            ):
                return _due(_moved(contact, side.band, khz * 1000), FORBIDDEN_FREQUENCY, FORBIDDEN_FREQUENCY)
        return None

    def _off_category(self, contact: Contact) -> Planted:
        one, other = contact.first.station, contact.second.station
        channels = [channel for channel in other.channels if channel not in one.channels]
        if not channels:
            return None
        return _due(
            self._schedule.draft(one, other, contact.time, self._rng.choice(channels)), OFF_CATEGORY, OK
        )

    def _same_tour(self, time: int, other: int) -> bool:
        return self._contest.tour(time) == self._contest.tour(other)


def _due(contact: Contact, first: str, second: str) -> list[Contact]:
    contact.first.verdict, contact.second.verdict = first, second
    return [contact]


def _moved(contact: Contact, band: str, hz: int) -> Contact:
    for side in contact.first, contact.second:
        side.band, side.hz = band, hz
    return contact


FAULTS: dict[str, Callable[[Planter, Contact], Planted]] = {
    "other-entrants-call": Planter._other_entrants_call,
    "off-category": Planter._off_category,
    "bad-call": Planter._bad_call,
    "bad-exchange": Planter._bad_exchange,
    "time": Planter._time,
    "band": Planter._band,
    "mode": Planter._mode,
    "not-in-log": Planter._not_in_log,
    "no-log": Planter._no_log,
    "dupe": Planter._dupe,
    "rescue": Planter._rescue,
    "void": Planter._void,
    "unreadable": Planter._unreadable,
    "out-of-period": Planter._out_of_period,
    "out-of-band": Planter._out_of_band,
    "forbidden-frequency": Planter._forbidden_frequency,
}
