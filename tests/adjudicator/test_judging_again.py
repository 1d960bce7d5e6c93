"""Judging again, as logs arrive and the judges decide, gives what a fresh run gives."""

import gc
import json
import random

import pytest

from adjudicator.intake import files
from adjudicator.judge import Adjudication, judge, write_reports
from adjudicator.model import Line
from adjudicator.review.suggestions import as_toml
from benchmarks.deciding import seconds_after_decisions
from contests.contest import Contest
from contests.rulefile import load_rules
from support.needs import ROOT
from wsem.practice.simulation.generator import FAULTS, generate
from wsem_base.i18n import set_language

EXAMPLE = ROOT / "examples" / "fo-champ-logs"


def published(results, folder):
    write_reports(results, folder)
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def table(name, **keys):
    return f"[[{name}]]\nreason = 'Why not'\n" + "".join(f"{k} = {json.dumps(v)}\n" for k, v in keys.items())


def decisions_on(entry, rules, chance):
    """One of each kind that changes what was read."""
    call, line = entry.call, chance.choice(entry.lines)
    path = line.file.name
    return [
        table("logs", call=call, shift_minutes=chance.choice([-60, 5])),
        table("logs", call=call, locator="KO85AA"),
        table("files", call=call, file=path, band=chance.choice(rules.bands)),
        table("files", call=call + "/P", file=path),
        table("qsos", call=call, file=path, line=line.qso.line, counts=False),
    ]


@pytest.mark.parametrize("contest_id", ["fo-champ", "siberia-fd"])
def test_any_sequence_of_decisions_and_files_gives_the_bytes_of_a_fresh_run(tmp_path, contest_id):
    chance, rules = random.Random(1), load_rules(contest_id)
    simulated = generate(Contest(rules, rules.date), stations=12, lines=150, faults=dict.fromkeys(FAULTS, 1))
    logs, decisions = tmp_path / "logs", tmp_path / "decisions.toml"
    logs.mkdir()
    names = list(simulated.files)
    for name in names[:-3]:
        (logs / name).write_bytes(simulated.files[name])
    adjudication = Adjudication([logs], rules)
    first = adjudication.results()
    at_first = published(first, tmp_path / "first")
    entries = [entry for entry in first.entries.values() if entry.lines]
    for step, arriving in enumerate(names[-3:]):
        (logs / arriving).write_bytes(simulated.files[arriving])
        resent = logs / chance.choice(names[:-3])
        resent.write_bytes(resent.read_bytes().replace(b"59", b"57", 2))
        chosen = enumerate(chance.sample(entries, 5))
        decisions.write_text("".join(decisions_on(entry, rules, chance)[kind] for kind, entry in chosen))
        again = published(adjudication.results(decisions), tmp_path / f"again{step}")
        assert again == published(judge([logs], rules, None, decisions), tmp_path / f"fresh{step}")
        assert again != at_first
    assert published(first, tmp_path / "last") == at_first


def test_following_the_review_list_in_two_languages_gives_the_bytes_of_a_fresh_run(tmp_path):
    rules, decisions = load_rules("fo-champ"), tmp_path / "decisions.toml"
    adjudication = Adjudication([EXAMPLE], rules)
    review = adjudication.results().review
    item = next(item for item in review if item.kind in ("frequency", "two-cq", "two-signals"))
    decisions.write_text(as_toml(item.suggestions[0]))
    for code in ("en", "ru"):
        set_language(code)
        again = adjudication.results(decisions)
        fresh = judge([EXAMPLE], rules, None, decisions)
        assert len(again.review) < len(review)
        assert published(again, tmp_path / code) == published(fresh, tmp_path / "fresh")


def test_only_a_changed_file_is_parsed_again(tmp_path, monkeypatch):
    for path in EXAMPLE.iterdir():
        (tmp_path / path.name).write_bytes(path.read_bytes())
    adjudication = Adjudication([tmp_path], load_rules("fo-champ"))
    adjudication.results()
    parsed, read_all = [], files.read_all
    monkeypatch.setattr(files, "read_all", lambda *given: parsed.append(given[1]) or read_all(*given))
    (tmp_path / "R3TXC.LOG").write_bytes(b"\n" + (EXAMPLE / "R3TXC.LOG").read_bytes())
    (tmp_path / "R4YWU.LOG").unlink()
    assert "R4YWU" not in adjudication.results().entries
    assert parsed == ["R3TXC.LOG"]


def test_dropped_results_are_freed():
    adjudication, held = Adjudication([EXAMPLE], load_rules("fo-champ")), []
    for _run in range(4):
        adjudication.results()
        held.append(sum(type(each) is Line for each in gc.get_objects()))
    assert held[3] <= held[1]


def test_the_page_takes_each_decision_of_the_benchmark():
    kinds = ["clock", "penalty", "check log", "QSO", "own call", "taken back"]
    assert list(seconds_after_decisions(EXAMPLE, "fo-champ")) == kinds
