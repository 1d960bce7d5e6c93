"""Another computer's QSOs may come late, so the order of entry is not that of arrival."""

import re

import pytest

from contests.qso import Entrant
from contests.rulefile import load_rules, rule_text
from logger.log.logbook import Logbook
from logger.log.record_index import Summary
from support.logs import qso

CALLS = ["UA1AA", "UA2AA", "UA3BB", "UA4BB", "UA5AA", "UA6AA"]


@pytest.fixture
def op(sit_down, tmp_path, monkeypatch):
    """Every second QSO came late. The exchange has no serial."""
    entrant = Entrant(call="UA3AAA", exchange={"zone": "16"})
    Logbook.create(
        tmp_path / "cq-ww-cw.wsem", rule_text("cq-ww-cw"), load_rules("cq-ww-cw").date, entrant
    ).close()
    op = sit_down("cq-ww-cw")
    with Logbook.create_from(tmp_path / "other.wsem", op.book.lacking(Summary())) as other:
        for at, call in enumerate(CALLS):
            for book in (op.book, other):
                monkeypatch.setattr(book, "_next_clock", lambda at=at: 4 * 10**12 + at)
            (op.book if at % 2 else other).add([qso(call=call, sent="599 16", got="599 16")])
        op.book.merge(other.lacking(Summary()))
    return op


def walk(op, *keys):
    return [op.type(key).workspace.browser.selected.call for key in keys]


def test_the_cursor_goes_row_by_row(op):
    assert walk(op, *["{up}"] * 6) == CALLS[::-1]
    assert walk(op, *["{down}"] * 5) == CALLS[1:]
    assert walk(op, "{home}", "{end}") == ["UA1AA", "UA6AA"]
    op.type("{up}{ctrl+d}")
    assert [each.call for each in op.book.qsos if each.void] == ["UA5AA"]


def test_so_it_does_in_a_search_and_under_the_mouse(op):
    assert walk(op, "{ctrl+f}aa", "{up}", "{up}", "{up}") == ["UA6AA", "UA5AA", "UA2AA", "UA1AA"]
    assert op.click("UA5AA").workspace.browser.selected.call == "UA5AA"


def test_rows_with_no_serial_are_counted_in_their_order(op):
    rows = re.findall(r"^ (00\d) .* (UA\w+)", op.screen(), re.MULTILINE)
    assert rows == [(f"00{at}", call) for at, call in enumerate(CALLS, 1)]
