"""A whole simulated contest for any rule file, with the verdict of every line known by construction.

    simulated = generate(contest, seed=1, stations=40, lines=2000, faults=dict.fromkeys(FAULTS, 3))
    write_files(folder, simulated.files)
    simulated.verdicts["RA4PAA.LOG", 25]  # "ok", "bad-call"...

The practice band is made of the same parts: `Population`, `Schedule` and `Logs`.
"""

import functools
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from random import Random

from adjudicator.model import BAD_CALL, PARTNER_BAD_CALL
from contests.contest import Contest
from contests.qso import MINUTE, Entrant
from contests.scoring import DUPE
from wsem.practice.simulation.faults import FAULTS, Planter
from wsem.practice.simulation.logs import Contact, Line, Logs
from wsem.practice.simulation.schedule import Schedule
from wsem.practice.simulation.stations import Population, SimulatedStation

__all__ = ["FAULTS", "Simulated", "generate"]

_SHARE_A_MINUTE_LATE = 0.2
_FAILED_DRAWS = 20_000  # in a row, after which the stations have worked each other out


@dataclass(frozen=True)
class Simulated:
    entrants: list[Entrant]  # those who sent a log
    files: dict[str, bytes]  # by name, as the real export wrote them
    verdicts: dict[Line, str]  # for every QSO line, by the file's name and the line's number from 1
    planted: Counter[str]  # fewer than asked for where the rules or the stations allow no more


def generate(
    contest: Contest,
    *,
    seed: int = 0,
    stations: int = 40,
    lines: int = 1000,
    faults: Mapping[str, int] | None = None,
    huge_log: float = 0,
    pair_repeats: int = 0,
    miscopied_calls: float = 0,
) -> Simulated:
    """The same arguments give the same bytes.

    stations: how many send a log; at least 2.
    lines: QSO lines in all the logs; one more may come, or as many as the faults and dupes need.
        Raises ValueError if the stations are too few to make so many without dupes.
    faults: how many to plant of each kind in FAULTS.
    huge_log: the share of QSOs that the first entrant takes part in, from 0 to 1.
    pair_repeats: the first two entrants work each other so many times on one band, in one mode and tour.
        All but the first are dupes, unless repeats are unlimited.
    miscopied_calls: the chance that a line of an ordinary QSO has a miscopied call.
        Both lines of a QSO may, where the exchange has a serial.
    """
    faults = faults or {}
    if stations < 2 or not set(faults) <= set(FAULTS):
        raise ValueError(f"it takes two stations or more, and faults from: {', '.join(FAULTS)}")
    rng = Random(seed)
    population = Population(contest, rng)
    entrants, twins = _entrants(population, stations, faults.get("other-entrants-call", 0))
    silent = [population.station() for _number in range(min(faults.get("no-log", 0), stations))]
    for station in silent:
        station.sends_log = False

    schedule = Schedule(population, entrants, rng)
    contacts = _dupes(schedule, pair_repeats) if pair_repeats else []
    planter, planted = Planter(schedule, twins, silent), Counter[str]()
    for kind in FAULTS:
        while planted[kind] < faults.get(kind, 0) and (fault := planter.plant(kind)):
            contacts += fault
            planted[kind] += 1
    written = sum(side.logged and side.station.sends_log for c in contacts for side in (c.first, c.second))
    contacts += _ordinary(schedule, (lines - written + 1) // 2, huge_log, miscopied_calls)

    logs = Logs(contest, rng)
    contacts.sort(key=lambda contact: contact.time)
    for contact in contacts:
        logs.enter(contact)
    simulated = Simulated([station.entrant for station in entrants], {}, {}, planted)
    for station in entrants:
        files, verdicts = logs.files(station)
        simulated.files.update(files)
        simulated.verdicts.update(verdicts)
    return simulated


def _entrants(
    population: Population, count: int, twins_wanted: int
) -> tuple[list[SimulatedStation], list[tuple[SimulatedStation, SimulatedStation]]]:
    first = population.station(all_round=True, local=True)
    entrants = [first, population.station(all_round=True, local=True, partner_of=first.call)]
    twins: list[tuple[SimulatedStation, SimulatedStation]] = []
    while len(entrants) < count:
        entrants.append(station := population.station())
        wanted = len(twins) < min(twins_wanted, count // 10 + 1) and len(entrants) < count
        if wanted and (twin := population.twin(station)):
            entrants.append(twin)
            twins.append((station, twin))
    return entrants, twins


def _dupes(schedule: Schedule, count: int) -> list[Contact]:
    one, other = schedule.stations[:2]
    channel = schedule.any_channel(one, other)
    if channel is None:
        raise ValueError("no category lets two stations work each other")
    start, end = schedule.contest.tours[0]
    schedule.book(one.call, other.call, start, channel)
    schedule.note_fault(one, other, start)
    times = (start + (end - start) * number // count // MINUTE * MINUTE for number in range(count))
    contacts = [schedule.draft(one, other, time, channel) for time in times]
    if schedule.minds_dupes:
        for contact in contacts[1:]:
            contact.first.verdict = contact.second.verdict = DUPE
    return contacts


def _ordinary(schedule: Schedule, count: int, huge_log: float, miscopied_calls: float) -> Iterator[Contact]:
    rng, contest = schedule.rng, schedule.contest

    @functools.cache
    def lookalikes(call: str) -> list[str]:
        return [wrong for _try in range(5) if (wrong := schedule.population.calls.lookalike(call, rng))]

    for _number in range(count):
        contact = _draw(schedule, schedule.stations[0] if rng.random() < huge_log else None)
        time, first, second = contact
        # Clocks differ, within what the rules forgive.
        late = contest.rules.judging.minutes_apart and rng.random() < _SHARE_A_MINUTE_LATE
        if (
            late
            and contest.tour(time + MINUTE) == contest.tour(time)
            and not schedule.timekeeping.binds(second.station.call)
        ):
            second.time += MINUTE
        if miscopied_calls and not schedule.has_fault(first.station, second.station):
            for side, partner in (first, second), (second, first):
                if rng.random() < miscopied_calls and lookalikes(side.call):
                    side.call, side.verdict = rng.choice(lookalikes(side.call)), BAD_CALL
                    partner.verdict = BAD_CALL if partner.verdict == BAD_CALL else PARTNER_BAD_CALL
                    if contest.exchange.serial_at is None:
                        break  # with both calls wrong and no serials, nothing would tie the two lines
        yield contact


def _draw(schedule: Schedule, one: SimulatedStation | None) -> Contact:
    for _attempt in range(_FAILED_DRAWS):
        if contact := schedule.ordinary(
            one or schedule.any_station(), schedule.any_station(), schedule.any_time()
        ):
            return contact
    raise ValueError("the stations are too few to make so many QSOs without dupes")
