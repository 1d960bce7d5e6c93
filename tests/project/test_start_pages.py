"""A newcomer who follows a start page, in either language, gets what it promises."""

import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

from contests.examples import example_failures
from contests.rulefile import parse_rules
from support.needs import ROOT
from support.program.in_process import wsem
from support.terminal import Terminal, ctrl
from wsem_base import i18n

FOLDERS = {"en": ROOT / "docs" / "start", "ru": ROOT / "docs" / "start" / "ru"}


@pytest.fixture(params=FOLDERS)
def language(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return request.param


def page(language, name):
    return (FOLDERS[language] / f"{name}.md").read_text("utf-8")


def blocks(text, kind):
    return re.findall(rf"```{kind}\n(.*?)```", text, re.S)


def commands(text, language):
    """The arguments of each command, for a reader whose system speaks the page's language."""
    lines = "".join(blocks(text, "sh")).splitlines()
    return [[*shlex.split(line)[1:], "--lang", language] for line in lines]


def test_the_operator_logs_exports_and_practises(language):
    text = page(language, "operator")
    new, log, set_operator, export, practice = commands(text, language)
    [typed] = blocks(text, "text")
    wsem(*new)
    with Terminal(*log) as screen:
        screen.wait_for("001 LO45")
        screen.type(typed.replace("\n", "\r"))
        screen.wait_for("002 LO45")
        screen.type(ctrl("x"))
        assert screen.wait_for_exit() == 0
    wsem(*set_operator)
    assert "R4PAA.LOG:" not in wsem(*export).stderr  # the check objects to nothing
    assert "CLAIMED-SCORE: 5" in Path("R4PAA.LOG").read_text("cp1251").splitlines()
    with Terminal(*practice) as screen:
        screen.wait_for("FO-CHAMP")


def test_the_organisers_file_holds_at_every_step_and_judges_a_contest(language):
    text = page(language, "organiser")
    show, new, judge = commands(text, language)
    first, *additions = blocks(text, "toml")
    assert parse_rules(first, "the first step").points
    rules = first.rpartition("[[exchange]]")[0]
    for addition in additions:
        rules += addition
        step = parse_rules(rules, addition)
    assert step.examples
    assert list(example_failures(step)) == []
    Path("sprint.toml").write_text(rules, "utf-8")
    assert "club-sprint" in wsem(*show).stdout
    assert "599 KZN" in wsem(*new).stderr

    Path("logs").mkdir()
    write_log("R4PAA", "3520 CW 2027-01-09 0900 R4PAA 599 001 R4PBB 599 KAZ")
    write_log("R4PBB", "3520 CW 2027-01-09 0900 R4PBB 599 KZN R4PAA 599 001")
    wsem(*judge)
    assert score_of("R4PAA") == 5


def test_the_judges_decision_changes_the_score(language):
    text = page(language, "judge")
    judge, judge_again = commands(text, language)
    shutil.copytree(ROOT / "examples", "examples")
    wsem(*judge)
    before = score_of("RA3TFJ")
    Path("decisions.toml").write_text("\n".join(blocks(text, "toml")), "utf-8")
    wsem(*judge_again)
    assert [str(before), str(score_of("RA3TFJ"))] == re.findall(r" (\d{3})[.,]", text)
    assert [name for name in re.findall(r"`(results/.*?)`", text) if not Path(name).exists()] == []


@pytest.mark.parametrize("name", ["operator", "judge"])
def test_words_in_bold_are_the_programs_own_labels(language, name):
    catalogues = Path(i18n.__file__).parent.glob("locale/ru/*.po")
    known = "".join(path.read_text("utf-8") for path in catalogues)
    keyword = "msgstr" if language == "ru" else "msgid"
    labels = re.findall(r"\*\*(.+?)\*\*", page(language, name))
    assert labels
    assert [label for label in labels if f'{keyword} "{label}"' not in known] == []


def write_log(call, line):
    log = f"START-OF-LOG: 3.0\nCALLSIGN: {call}\nCATEGORY-OPERATOR: SINGLE-OP\nQSO: {line}\nEND-OF-LOG:\n"
    Path("logs", f"{call}.LOG").write_text(log, "ascii")


def score_of(call):
    entries = json.loads(Path("results/results.json").read_bytes())["entries"]
    return next(entry["score"] for entry in entries if entry["call"] == call)
