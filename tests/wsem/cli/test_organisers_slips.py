"""What an organiser and an entrant are told of their slips."""

import datetime as dt
import time
from pathlib import Path

import pytest
from click.testing import CliRunner

from contests.calendar import catalogue
from contests.doubts import doubts
from contests.rulefile import parse_rules
from logger.log.logbook import Logbook
from support.logs import qso
from support.rule_files.clubs import LETTERED, club_rules
from wsem.cli import cli
from wsem_base.errors import WsemError


@pytest.fixture(autouse=True)
def in_december(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(time, "time", dt.datetime(2026, 12, 1, tzinfo=dt.UTC).timestamp)


def told(command):
    result = CliRunner().invoke(cli, command.split())
    return " ".join(f"{result.output} {result.exception or ''}".split())


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("bad-call = 2", "time = 1, dupe = 2", "judging.penalties.dupe: unknown key (one of: "),
        (
            "bad-call = 2",
            "time = 1, bad-call = -2, not-in-log = 1",
            "judging.penalties.bad-call: wrong value",
        ),
        ("calls =", "call =", "stations.members.call: unknown key; did you mean calls?"),
        ("penalties =", "penalty =", "judging.penalty: unknown key; did you mean penalties?"),
        ("[[multipliers]]", "[multipliers]", "write [[multipliers]], in double brackets"),
        ("[[multipliers]]", "[multipliers]\n[multipliers]", "write each as [[multipliers]]"),
        ("[judging]", "[[judging]]", "write [judging], in single brackets"),
        ("2027-01-09", "09.01.2027", "line 3: write a date as year-month-day"),
        ("2027-01-09", "9/1/2027", "line 3: write a date as year-month-day"),
        ("M[0-9]+", r"M\d+", "line 8 has a backslash; put that text in single quotes"),
    ],
)
def test_a_mistake_in_a_rule_file_is_told_in_plain_words(right, wrong, message):
    with pytest.raises(WsemError) as raised:
        parse_rules(club_rules(LETTERED).replace(right, wrong), "club.toml")
    assert message in str(raised.value)


def test_doubtful_rules_are_warned_of():
    text = club_rules().replace("points = [", "points = [{ points = 2 }, ").replace("01-09", "02-13")
    Path("club.toml").write_text(text)
    shown = told("contests club.toml")
    assert "warning: points[2] never applies: points[1]" in shown
    assert "warning: date is 2027-02-13, and the calendar gives 2027-01-09" in shown
    assert [(rules.id, doubt) for rules in catalogue() for doubt in doubts(rules)] == []


def test_the_rules_in_words_have_the_judging_and_only_what_applies():
    Path("club.toml").write_text(club_rules())
    shown = told("contests club.toml")
    assert "Times may differ by 3 min. A miscopied call costs both stations" in shown
    assert "sent no log does not count. Penalties, in times the QSO's points: bad-call × 2." in shown
    assert "Distances" not in shown
    assert "Distances" in told("contests fo-champ")


def test_the_deadline_is_the_next_editions():
    assert "Deadline: 2027-04-0" in told("contests rdxc")  # 14 days after 21 March
    assert "Deadline: 2025-03-" in told("contests rdxc --date 2025-03-15")


def test_ones_own_exchange_is_queried():
    query = "100: K1AAA should send state"
    assert query in told("new a.wsem --contest arrl-dx-cw --call K1AAA --exchange 100 --date 2027-02-20")
    with Logbook(Path("a.wsem")) as book:
        book.add([qso("2027-02-20 12:00", 14020, sent="599 100", got="599 100")])
    assert query in told("export a.wsem")
    assert "should send" not in told("set a.wsem --exchange MA")
    shown = told("new b.wsem --contest arrl-dx-cw --call DL1AAA --exchange MA")
    assert "DL1AAA should send power" in shown
    assert "power / power" not in shown


def test_an_american_entrant_is_not_dx_unawares():
    assert "LOCATION" not in told("new a.wsem --contest arrl-dx-cw --call K1AAA --exchange MA")
    told("export a.wsem")
    assert "LOCATION: MA" in Path("K1AAA.LOG").read_text()
    assert "LOCATION will be DX" in told("new b.wsem --contest cq-ww-cw --call VE3AAA")
    assert "LOCATION will be DX" in told("export b.wsem")
    assert "LOCATION" not in told("set b.wsem --region ON")
    assert "LOCATION" not in told("new c.wsem --contest cq-ww-cw --call CT1AAA")


def test_export_points_to_set_only_for_the_header_and_check_finds_the_contest():
    told("new a.wsem --contest cq-ww-cw --call DL1AAA --date 2026-11-28")
    with Logbook(Path("a.wsem")) as book:
        book.add([qso("2026-11-28 12:00", 14020, sent="599 14", got="599 99")])
    shown = told("export a.wsem")
    assert "invalid in the received exchange" in shown
    assert "wsem set" not in shown
    assert "The contest, by the header: cq-ww-cw" in told("check DL1AAA.LOG")
    Path("DL1AAA.LOG").write_text(Path("DL1AAA.LOG").read_text().replace("CQ-WW-CW", "CQ-WW"))
    assert "Give --contest" in told("check DL1AAA.LOG")
    told("new b.wsem --contest fo-champ --call R4PAA --locator LO45")
    assert "`wsem set` changes" in told("export b.wsem")
