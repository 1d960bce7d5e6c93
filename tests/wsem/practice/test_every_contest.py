"""Every bundled contest is generated, judged as planted, and practised."""

from pathlib import Path

import pytest

import contests
from adjudicator.judge import judge
from contests.expectations import queries
from contests.places.locators import centre
from exports.writing import write_files
from rigctl import morse
from support.simulations.practice import Operator, contest_named
from wsem.practice.on_air import band
from wsem.practice.simulation.generator import FAULTS, generate

BUNDLED = sorted(path.stem for path in Path(contests.__file__).with_name("rules").glob("*.toml"))


def verdicts_found(simulated, contest, folder):
    write_files(folder, simulated.files)
    entries = judge([folder], contest.rules, contest.date).entries.values()
    return {(line.file.name, line.qso.line): line.verdict for entry in entries for line in entry.lines}


def sent_in(name):
    contest = contest_named(name)
    entrants = generate(contest, stations=80, lines=0).entrants
    return {entrant.call: contest.exchange.sent_by(entrant, 1, "CW")[-1] for entrant in entrants}


@pytest.mark.parametrize("name", BUNDLED)
@pytest.mark.slow
def test_it_is_judged_as_planted(name, tmp_path):
    contest = contest_named(name)
    simulated = generate(contest, seed=2, stations=20, lines=100, faults=dict.fromkeys(FAULTS, 1))
    assert {"bad-call", "bad-exchange", "not-in-log", "time"} <= set(+simulated.planted)
    assert verdicts_found(simulated, contest, tmp_path) == simulated.verdicts
    for entrant in simulated.entrants:
        sent = contest.exchange.sent_by(entrant, 1, "CW")
        assert not contest.exchange.invalid(sent)
        assert morse.sendable(" ".join(sent)) == " ".join(sent)
        assert not queries(contest, entrant.call, sent)


@pytest.mark.parametrize("name", BUNDLED)
@pytest.mark.slow
def test_it_can_be_practised(name, monkeypatch):
    # The whole band takes too long to judge so many times. Two stations call CQ on each band and mode.
    rules = contest_named(name).rules
    monkeypatch.setattr(band, "STATIONS", 25 + 2 * len(rules.bands) * len(rules.modes))
    monkeypatch.setattr(band, "_RUNNERS", 4)
    operator = Operator(name)
    for _qso in range(3):
        operator.run_one()
    operator.answer_a_cq_that_counts()
    entry = operator.entry()
    assert [(line.verdict, line.points > 0) for line in entry.lines] == [("ok", True)] * 4


@pytest.mark.parametrize(("name", "stations"), [("raem", 90), ("eu-hf", 90), ("arrl-10", 230)])
def test_busy_stations_keep_to_their_hours_and_band_changes(name, stations, tmp_path):
    contest = contest_named(name)
    simulated = generate(contest, stations=stations, lines=600, huge_log=0.9)
    assert set(verdicts_found(simulated, contest, tmp_path).values()) == {"ok"}


def test_the_hosts_are_many_and_send_their_own_exchange():
    sent = sent_in("sp-dx")
    poles = {call for call in sent if call.startswith("SP")}
    assert 25 < len(poles) < 55
    assert all(sent[call] in "BCDFGJKLMOPRSUWZ" for call in poles)
    assert {sent[call] for call in set(sent) - poles} == {"001"}


def test_a_state_and_a_zone_fit_the_call():
    assert {state for call, state in sent_in("arrl-dx-cw").items() if call[:2] in ("K6", "W6", "N6")} == {
        "CA"
    }
    assert {zone for call, zone in sent_in("cq-ww-cw").items() if call[0] in "DFG"} == {"14"}


def test_coordinates_are_where_the_station_is():
    contest = contest_named("raem")
    for entrant in generate(contest, stations=40, lines=0).entrants:
        sent = contest.exchange.coordinates(contest.exchange.sent_by(entrant, 1, "CW"))
        assert sent == pytest.approx(centre(entrant.locator), abs=0.51)
