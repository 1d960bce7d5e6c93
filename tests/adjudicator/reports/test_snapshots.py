"""The final results say why a score changed, by what happened after the preliminary ones."""

import json

import pytest

from adjudicator.judge import write_reports
from adjudicator.reports.changes import store_standings
from support.judging import Field, edited_rules
from support.page import words
from wsem_base import i18n

FINAL = "[protocol]\nfinal = true\n"
MINE = "1600 3520 CW 001 LO45 R4HAA 001 LO43", "1605 3520 CW 002 LO45 UA3AAA 001 KO85"


def on_log(keys, reason):
    return f'[[logs]]\ncall = "R4PAA"\n{keys}\nreason = "{reason}"\n'


@pytest.fixture
def field(tmp_path):
    field = Field(tmp_path, "fo-champ")
    field.log("R4PAA", *MINE, region="TA")
    field.log("R4HAA", "1600 3520 CW 001 LO43 R4PAA 001 LO45", region="SA")
    return field


def changes_page(field, decisions):
    write_reports(field.judge(decisions + FINAL), out := field.folder.with_name("out"))
    return words((out / "public/changes.html").read_text("utf-8"))


def test_a_log_added_later_is_the_cause_and_an_old_decision_is_not(field):
    old = on_log("penalty_points = 1", "Splatter")
    store_standings(field.judge(old))
    field.log("UA3AAA", "1605 3520 CW 001 KO85 R4PAA 002 LO45", region="MA")
    page = changes_page(field, old)
    assert "Now counted: 16:05 UA3AAA" in page
    assert "The log was added" in page
    assert "Splatter" not in page


def test_new_and_withdrawn_decisions_and_newly_lost_qsos(field):
    store_standings(field.judge(on_log("penalty_points = 1", "Splatter")))
    page = changes_page(field, on_log("shift_minutes = 30", "A slow clock"))
    assert "Clock shifted by +30 min. A slow clock" in page
    assert "No longer holds: Penalty, points: 1. Splatter" in page
    assert "Newly lost: 16:00 R4HAA" in page
    assert "UA3AAA" not in page  # it was lost before, too


def test_another_language_shows_the_same_changes(field):
    field.log("R4PAA", *MINE, region="TA", category="CHECKLOG")
    kept = on_log("penalty_points = 1", "Splatter")
    store_standings(field.judge(kept + on_log("penalty_points = 2", "Clicks")))
    i18n.set_language("ru")
    page = changes_page(field, kept + on_log("penalty_percent = 100", "Power"))
    assert [word in page for word in ("Splatter", "Clicks", "Power", "контрол")] == [False, True, True, False]


def test_a_replaced_log_is_said_to_be_so(field):
    store_standings(field.judge("# nothing yet"))
    field.log("R4PAA", MINE[0].replace("001 LO43", "009 LO43"), MINE[1], region="TA")
    assert "Another version of the log is used" in changes_page(field, "")


def test_a_log_admitted_refused_or_removed_has_its_cause(field):
    late, timely = (
        on_log("received = 2024-05-20", "By post, a@example.org"),
        on_log("received = 2024-05-01", "Found"),
    )
    store_standings(field.judge(late))
    assert "The log was added Received 2024-05-01. Found" in changes_page(field, timely)
    store_standings(field.judge(timely))
    page = changes_page(field, late)
    assert ("and refused: By post" in page, "example.org" in page) == (True, False)
    (field.folder / "R4PAA.LOG").unlink()
    assert "The log is no longer among those judged" in changes_page(field, "")


def test_changed_rules_are_stated(field):
    store_standings(results := field.judge("# nothing yet"))
    assert "rules by which" not in changes_page(field, "")
    field.rules = edited_rules("fo-champ", "minutes_apart = 2", "minutes_apart = 0")
    assert "have changed: judging.minutes_apart: 2 → 0 No score" in changes_page(field, "")
    # As an earlier release stored them.
    results.preliminary.write_text(json.dumps({"R4PAA": {"name": "R4PAA", "score": 77}}))
    assert "R4PAA 77 →" in changes_page(field, "")
