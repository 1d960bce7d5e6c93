"""Whichever process works out a claim or writes a report, the results are the same bytes."""

import tempfile
from collections import Counter

import pytest
from msgspec.structs import replace

from adjudicator import helpers
from adjudicator.crosscheck import sums
from adjudicator.judge import judge, write_reports
from adjudicator.reports import entrant
from contests.contest import Contest
from contests.places.countries import bundled_files
from contests.rulefile import load_rules
from support.helpers import on_three_cores
from support.needs import ROOT
from wsem.practice.simulation.generator import FAULTS, generate
from wsem_base.i18n import set_language

EXAMPLE = ROOT / "examples" / "fo-champ-logs"


def written(logs, rules, out, progress=lambda _share: None, **options):
    write_reports(judge([logs], rules, progress=progress, **options), out, progress)
    return {path.relative_to(out): path.read_bytes() for path in out.rglob("*") if path.is_file()}


def done_here(monkeypatch):
    """Counts the logs that this process assesses, and the reports that it writes."""
    done, scorer, qsos = Counter(), sums.Scorer, entrant._qsos
    monkeypatch.setattr(sums, "Scorer", lambda *given: done.update(["claims"]) or scorer(*given))
    monkeypatch.setattr(entrant, "_qsos", lambda *given: done.update(["reports"]) or qsos(*given))
    return done


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    (tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "scratch"))
    return tmp_path / "scratch"


@pytest.mark.parametrize("contest_id", ["siberia-fd", "cq-wpx-cw"])
def test_helpers_give_the_same_bytes_and_leave_nothing(tmp_path, monkeypatch, scratch, contest_id):
    set_language("ru")
    rules, logs = load_rules(contest_id), tmp_path / "логи"
    made = generate(Contest(rules, rules.date), stations=12, lines=300, faults=dict.fromkeys(FAULTS, 2))
    logs.mkdir()
    for name, data in made.files.items():
        (logs / name).write_bytes(data)
    # With the judges' own table, in which Europe has moved.
    table = replace(bundled_files(), cty=bundled_files().cty.replace(" EU: ", " NA: "))
    alone = written(logs, rules, tmp_path / "alone", country_files=table)
    started, done = on_three_cores(monkeypatch), done_here(monkeypatch)

    def wait(_share):
        assert not any(helper.wait() for helper in started)

    assert written(logs, rules, tmp_path / "helped", wait, country_files=table) == alone
    assert (len(started), done["reports"]) == (4, 0)
    assert done["claims"] <= 1  # the first is taken before there is any progress to tell
    assert list(scratch.iterdir()) == []


@pytest.mark.parametrize("helper", ["raise SystemExit(1)", "import time; time.sleep(600)"])
def test_a_helper_that_fails_or_hangs_costs_nothing(tmp_path, monkeypatch, scratch, helper):
    rules = load_rules("fo-champ")
    alone = written(EXAMPLE, rules, tmp_path / "alone")
    started = on_three_cores(monkeypatch)
    monkeypatch.setattr(helpers, "_HELPER", helper)
    assert written(EXAMPLE, rules, tmp_path / "helped") == alone
    assert [bool(each.returncode) for each in started] == [True] * 4
    assert list(scratch.iterdir()) == []


def test_with_no_room_for_the_helpers_work_all_is_done_here(monkeypatch, scratch):
    started = on_three_cores(monkeypatch)
    scratch.rmdir()
    with helpers.shared(["a", "b", "c"], str, str.upper, (str, str), lines=100) as outcomes:
        assert (list(outcomes), started) == ([("a", "A"), ("b", "B"), ("c", "C")], [])


def test_what_cannot_go_to_a_helper_or_comes_back_damaged_is_done_here(monkeypatch, scratch):
    started = on_three_cores(monkeypatch)
    with helpers.shared(["a", "b", "c\ud800", "d"], str, str.upper, (str, str), lines=100) as outcomes:
        assert [helper.wait() for helper in started] == [0, 0]
        ready = sorted(scratch.glob("*/*"))
        assert [path.name for path in ready] == ["0", "1", "3"]
        ready[1].write_bytes(b"")
        assert dict(outcomes) == {"a": "A", "b": "B", "c\ud800": "C\ud800", "d": "D"}
