"""Simulated contests, whose verdicts are known by construction, and real ones, with their judges' rulings."""

import csv
import os

import pytest
from msgspec.structs import replace

from adjudicator.check import check_logs
from adjudicator.judge import judge, write_reports
from contests.contest import Contest
from contests.keys.judging import Judging
from contests.rulefile import load_rules, parse_rules
from exports.reading import read_log
from support.judging import NAPOCA
from support.logs import FIRST_FIVE
from support.needs import ROOT, real_logs, slow
from support.reckoning import reckon
from support.terminal import wsem
from wsem.practice.simulation.generator import FAULTS, generate

EXAMPLE = ROOT / "examples" / "fo-champ-logs"


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return {(row["file"], int(row["line"])): row for row in csv.DictReader(file)}


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("shape", [{}, *slow({"miscopied_calls": 0.6}, {"pair_repeats": 300})])
@pytest.mark.parametrize("contest_id", FIRST_FIVE)
def test_every_planted_fault_gets_its_verdict(tmp_path, contest_id, shape):
    rules = load_rules(contest_id)
    contest = Contest(rules, rules.date)
    simulated = generate(contest, seed=3, stations=50, lines=1600, faults=dict.fromkeys(FAULTS, 5), **shape)
    for name, data in simulated.files.items():
        (tmp_path / name).write_bytes(data)
    results = judge([tmp_path], rules)
    verdicts = {
        (line.file.name, line.qso.line): line.verdict for e in results.entries.values() for line in e.lines
    }
    assert verdicts == simulated.verdicts
    for entry in results.entries.values():
        lines = sorted(entry.lines, key=lambda line: line.minute)
        claimed = [line.qso for line in lines if not (line.qso.void or line.unreadable)]
        assert entry.claimed_score == reckon(contest, entry.entrant, claimed)
        assert entry.score == reckon(contest, entry.entrant, [line.qso for line in lines if line.counted])
    assert any(0 < entry.score < entry.claimed_score for entry in results.entries.values())
    if not shape:
        write_reports(results, tmp_path / "out")
        assert {key: row["verdict"] for key, row in rows_of(tmp_path / "out/qsos.csv").items()} == verdicts


@pytest.mark.parametrize("contest_id", FIRST_FIVE)
def test_a_clean_export_passes_the_check(contest_id):
    # With no tolerance the generator logs no QSO a minute late, which would put its serial out of order.
    rules = replace(load_rules(contest_id), judging=Judging(minutes_apart=0))
    contest = Contest(rules, rules.date)
    logs = [
        read_log(data, name, rules) for name, data in generate(contest, stations=30, lines=600).files.items()
    ]
    calls = {log.entrant.call for log in logs if log.qsos}
    assert len(calls) > 20
    for call in calls:
        assert check_logs([log for log in logs if log.entrant.call == call], contest) == []


@pytest.mark.parametrize(
    ("name", "rule_file", "lines", "agreeing"),
    [("plovdiv-2017", "plovdiv", 11_796, 11_791), ("nrau-baltic-2022-cw", "nrau-baltic-cw", 18_509, 18_499)],
)
def test_agreement_with_real_judges(tmp_path, name, rule_file, lines, agreeing):
    folder = real_logs(name)
    write_reports(
        judge([folder / "logs"], load_rules(str(ROOT / "examples" / f"{rule_file}.toml"))), tmp_path
    )
    ours, official = rows_of(tmp_path / "qsos.csv"), rows_of(folder / "official.csv")
    assert len(ours) == len(official) == lines
    assert sum(ours[key]["counted"] == row["full_credit"] for key, row in official.items()) >= agreeing


def test_every_napoca_file_loads(tmp_path):
    results = judge([real_logs("napoca-2016") / "logs"], parse_rules(NAPOCA, "napoca"))
    assert len(results.files) == 130
    assert [str(file) for file in results.files if not file.used] == []
    write_reports(results, tmp_path)


def test_the_same_logs_give_the_same_bytes_in_any_order_and_under_any_hash_seed(tmp_path):
    runs = {"1": [EXAMPLE], "2": sorted(EXAMPLE.iterdir(), reverse=True)}
    for seed, paths in runs.items():
        environment = os.environ | {"PYTHONHASHSEED": seed}
        done = wsem("judge", *paths, "--contest", "fo-champ", "--out", tmp_path / seed, env=environment)
        assert done.returncode == 0, done.stderr
        assert "2024-04-27" in done.stderr
        assert "Files used: 24 of 24" in done.stdout
    assert contents(tmp_path / "1") == contents(tmp_path / "2")
