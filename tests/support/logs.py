"""Contests, entrants and logs for tests, benchmarks and pictures. The names in them are examples."""

import datetime as dt

from contests.bands import band_of
from contests.contest import Contest
from contests.qso import Entrant, Person, Qso
from contests.rulefile import load_rules, rule_text
from exports.logfile import merged_qsos
from exports.reading import read_log
from logger.forms.entrants import checked_entrant
from logger.log.logbook import Logbook
from wsem.practice.simulation.generator import generate

PERSON = Person("Примеров Пример Примерович", "1975", "КМС", "R4PAA", "1")
STATIONS = {
    "fo-champ": ("R4PAA", "LO45"),
    "ural-cup": ("UA9AZA", "MO05"),
    "cq-m": ("UA3AAA", "KO85"),
    "siberia-fd": ("RA9OAA", "NO15LA"),
    "popov-vhf": ("R9FAA", "LO88DA"),
}
FIRST_FIVE = sorted(STATIONS)  # the contests that the simulation and `reckon` are tested on


def at(text):
    """Seconds since 1970 of a UTC time."""
    return int(dt.datetime.fromisoformat(text).replace(tzinfo=dt.UTC).timestamp())


def edition(name):
    rules = load_rules(name)
    return Contest(rules, rules.date)


def entrant_of(name, **details):
    call, locator = STATIONS[name]
    details = {"call": call, "locator": locator, "people": (PERSON,), "address": "ул. Примерная, 1"} | details
    return checked_entrant(load_rules(name), Entrant(**details))


def new_log(path, name="fo-champ", **details):
    return Logbook.create(path, rule_text(name), load_rules(name).date, entrant_of(name, **details))


def qso(time="2024-04-27 16:00", khz=3520, mode="CW", call="UA3AAA", sent="001 LO45", got="004 KO85", **more):
    hz = round(khz * 1000)
    return Qso(at(time), band_of(hz), hz, mode, call, tuple(sent.split()), tuple(got.split()), **more)


def simulated_log(path, name, minutes=10**6, stations=40, lines=2400, share=0.15, most=None):
    """The log of one station of a simulated contest, after so many minutes; and its QSOs."""
    contest = edition(name)
    simulated = generate(contest, seed=4, stations=stations, lines=lines, huge_log=share)
    entrant = simulated.entrants[0]
    own = {name: data for name, data in simulated.files.items() if name.startswith(entrant.call)}
    files = [read_log(data, name, contest.rules) for name, data in own.items()]
    qsos = merged_qsos([file for file in files if file.entrant.call == entrant.call], contest.rules)
    qsos = [each for each in qsos if each.time < contest.tours[0][0] + minutes * 60][:most]
    with Logbook.create(path, rule_text(name), contest.date, entrant) as book:
        book.add(qsos, "import")
    return path, qsos
