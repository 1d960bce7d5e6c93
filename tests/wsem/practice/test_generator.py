import os
import subprocess
import sys
from collections import Counter

import pytest

from adjudicator.judge import judge
from contests.bandplan import Level, allocation_of
from contests.categories import category_named, in_area, open_to
from contests.contest import Contest
from contests.places.locators import centre, kilometres
from contests.places.subjects import is_russian, subject_of_call, subjects
from contests.rulefile import parse_rules
from contests.scoring import score_log
from exports.logfile import merged_qsos
from exports.reading import read_log
from exports.regulation import lacking_details
from exports.writing import write_files
from support.needs import ROOT
from support.simulations.practice import EVERY_CONTEST, ODD_RULES, contest_named
from wsem.practice.simulation.generator import FAULTS, generate
from wsem.practice.simulation.places import CITIES
from wsem_base.errors import WsemError


def logs_of(simulated, contest):
    by_call = {}
    for name, data in simulated.files.items():
        log = read_log(data, name, contest.rules)
        by_call.setdefault(log.entrant.call, []).append(log)
    return by_call


def found_by_judges(simulated, contest, folder):
    write_files(folder, simulated.files)
    entries = judge([folder], contest.rules, contest.date).entries.values()
    return {(line.file.name, line.qso.line): line.verdict for entry in entries for line in entry.lines}


@pytest.mark.parametrize("name", EVERY_CONTEST)
def test_a_clean_contest_has_complete_and_lawful_logs(name):
    contest = contest_named(name)
    rules, exchange = contest.rules, contest.exchange
    simulated = generate(contest, seed=3, stations=30, lines=400)
    assert Counter(simulated.verdicts.values()) == {"ok": 400}
    logs = logs_of(simulated, contest)
    assert len(logs) == 30
    halves = Counter()
    for entrant in simulated.entrants:
        files = logs[entrant.call]
        qsos = merged_qsos(files, rules)
        assert files[0].entrant.category == entrant.category
        assert open_to(rules, category_named(rules, entrant.category), entrant)
        assert not lacking_details(rules, files[0].entrant, qsos)
        assert {qso_score.verdict for _qso, qso_score in score_log(contest, entrant, qsos)[1]} <= {"ok"}
        serials = {}
        for qso in qsos:
            assert (
                contest.band_plan.clearance(qso.band, qso.hz, qso.mode, allocation_of(entrant)).level
                == Level.FINE
            )
            assert not exchange.invalid(qso.sent)
            serials.setdefault(qso.band * rules.serials_per_band, []).append(exchange.serial(qso.sent))
            halves[entrant.call, qso.call, qso.band, qso.mode, qso.sent, qso.received] += 1
        if exchange.serial_at is not None:
            assert all(sorted(sent) == list(range(1, len(sent) + 1)) for sent in serials.values())
    assert all(
        halves[b, a, band, mode, got, sent] == n for (a, b, band, mode, sent, got), n in halves.items()
    )


def test_stations_live_where_their_calls_say_and_mostly_in_the_area():
    contest = contest_named("fo-champ")
    entrants = generate(contest, stations=100, lines=0).entrants
    assert all(subject_of_call(entrant.call).code == entrant.region for entrant in entrants)
    assert all(kilometres(centre(entrant.locator), CITIES[entrant.region]) < 130 for entrant in entrants)
    assert 60 < sum(in_area(contest.rules.areas["district"], entrant) for entrant in entrants) < 100
    assert set(CITIES) == set(subjects())


def test_a_contest_that_scores_by_country_has_foreigners():
    contest = contest_named("cq-m")
    calls = [entrant.call for entrant in generate(contest, stations=100, lines=0).entrants]
    assert 20 < sum(map(is_russian, calls)) < 70
    assert len({contest.countries.of(call).continent for call in calls}) >= 4


@pytest.mark.parametrize("name", EVERY_CONTEST)
def test_the_judges_find_every_planted_fault_and_no_other(name, tmp_path):
    contest = contest_named(name)
    simulated = generate(contest, seed=5, stations=40, lines=700, faults=dict.fromkeys(FAULTS, 3))
    assert found_by_judges(simulated, contest, tmp_path) == simulated.verdicts


def test_every_verdict_can_be_planted():
    simulated = generate(contest_named("fo-champ"), lines=500, faults=dict.fromkeys(FAULTS, 2))
    assert simulated.planted == dict.fromkeys(FAULTS, 2)
    every = "ok void unreadable out-of-period out-of-band forbidden-frequency off-category dupe bad-call"
    every += " bad-exchange partner-bad-call partner-bad-exchange time band-mode not-in-log no-log"
    assert set(simulated.verdicts.values()) == set(every.split())


def test_a_fault_that_the_rules_have_no_room_for_is_not_planted():
    simulated = generate(contest_named("popov-vhf"), lines=50, faults={"band": 2, "forbidden-frequency": 2})
    assert not +simulated.planted
    assert set(simulated.verdicts.values()) == {"ok"}


def test_one_log_is_huge():
    contest = contest_named("cq-m")
    simulated = generate(contest, stations=150, lines=600, huge_log=1)
    (log,) = logs_of(simulated, contest)[simulated.entrants[0].call]
    assert len(log.qsos) == 300


@pytest.mark.parametrize(("name", "due"), [("ural-cup", {"ok": 2, "dupe": 598}), ("unlimited", {"ok": 600})])
def test_one_pair_works_hundreds_of_times(name, due, tmp_path):
    contest = contest_named(name)
    simulated = generate(contest, stations=2, lines=0, pair_repeats=300)
    assert Counter(simulated.verdicts.values()) == due
    assert found_by_judges(simulated, contest, tmp_path) == simulated.verdicts


@pytest.mark.parametrize(("name", "least"), [("fo-champ", 300), ("districts", 240)])
def test_most_calls_are_miscopied(name, least, tmp_path):
    contest = contest_named(name)
    simulated = generate(contest, stations=30, lines=600, miscopied_calls=0.7)
    logs = logs_of(simulated, contest)
    wrong = {(log.name, qso.line) for (log,) in logs.values() for qso in log.qsos if qso.call not in logs}
    assert len(wrong) > least
    assert found_by_judges(simulated, contest, tmp_path) == simulated.verdicts
    assert wrong == {line for line, verdict in simulated.verdicts.items() if verdict == "bad-call"}


def test_the_same_seed_gives_the_same_bytes_under_any_hash_seed():
    code = (
        "import zlib; from wsem.practice.simulation.generator import *;"
        "from support.simulations.practice import *;"
        "print([zlib.crc32(repr(generate(contest_named('cq-m'), seed=seed, lines=200,"
        " faults=dict.fromkeys(FAULTS, 1))).encode()) for seed in (1, 2)])"
    )
    printed = {
        subprocess.check_output(
            [sys.executable, "-c", code],
            cwd=ROOT / "tests",
            env=os.environ | {"PYTHONHASHSEED": seed},
            text=True,
        )
        for seed in "12"
    }
    assert len(printed) == 1
    assert len(set(printed.pop().strip("[]\n").split(", "))) == 2


def test_too_few_stations_for_the_lines_is_an_error():
    with pytest.raises(ValueError, match="too few"):
        generate(contest_named("popov-vhf"), stations=3, lines=100)


def test_a_text_field_that_cannot_be_guessed_asks_for_an_example():
    rules = parse_rules(ODD_RULES["unlimited"].replace("QRP|LP|HP", "[0-9]{3}-X[0-9]"), "odd")
    with pytest.raises(WsemError, match="power an example"):
        generate(Contest(rules, rules.date))
