"""Suggestions on the example contest, which has slips of its own: they mend the guilty, and them whole."""

import re
import shutil
from pathlib import Path

import pytest

from adjudicator.judge import judge
from adjudicator.review.suggestions import as_toml
from contests.rulefile import load_rules

LOGS = Path(__file__).parents[3] / "examples/fo-champ-logs"
SIX = {"RA4OHS", "R3TXC", "RN4NG", "RU9GM", "UA4IA", "RA4QLG"}
RULES = load_rules("fo-champ")


def spoilt(tmp_path, calls, at, change, step=1, tag=b"(X-)?QSO:"):
    """The calls that are offered a correction, and the results once all these are made."""
    logs, decisions = shutil.copytree(LOGS, tmp_path / "logs"), tmp_path / "decisions.toml"
    for path in (logs / f"{call}.LOG" for call in calls):
        lines = path.read_bytes().split(b"\n")
        for number in [n for n, line in enumerate(lines) if re.match(tag, line)][::step]:
            words = lines[number].split()
            words[at] = change(words[at])
            lines[number] = b" ".join(words)
        path.write_bytes(b"\n".join(lines))
    offered = {
        item.call: each
        for item in judge([logs], RULES, RULES.date).review
        for each in item.suggestions
        if each.proposals[0].table == "corrections"
    }
    decisions.write_text("\n".join(map(as_toml, offered.values())), "utf-8")
    return set(offered), scores(judge([logs], RULES, RULES.date, decisions))


def scores(results):
    return {call: entry.score for call, entry in results.entries.items()}


def other_mode(mode):
    return b"PH" if mode == b"CW" else b"CW"


@pytest.fixture(scope="module")
def clean():
    return scores(judge([LOGS], RULES))


def test_six_misdated_logs_do_not_drag_their_partners_out_of_the_contest(tmp_path, clean):
    assert spoilt(tmp_path, SIX, 3, lambda _date: b"2024-04-26") == (SIX, clean)


def test_those_who_worked_many_wrong_logs_are_not_blamed(tmp_path):
    assert spoilt(tmp_path, SIX, 2, other_mode)[0] == SIX


def test_a_serial_that_is_stuck_on_every_other_line_is_mended_whole(tmp_path, clean):
    assert spoilt(tmp_path, ["RA3TFJ"], 6, lambda _serial: b"001", step=2) == ({"RA3TFJ"}, clean)


@pytest.mark.parametrize("tag", [b"(X-)?QSO:", b"QSO:"])  # with the second, one line stays right
def test_swapped_modes_are_swapped_back_even_where_a_partner_slipped(tmp_path, clean, tag):
    assert spoilt(tmp_path, ["RK4HSF"], 2, other_mode, tag=tag) == ({"RK4HSF"}, clean)
