"""A club's members send their number where others send a serial."""

import datetime as dt

import pytest

from contests.contest import Contest
from contests.qso import Entrant
from contests.rulefile import parse_rules
from logger.log.ledger import Serial, SerialLedger
from logger.log.logbook import Logbook
from logger.log.transfer import export_log
from support.desks import Operator
from support.logs import edition
from support.rule_files.clubs import BARE_NUMBER, LETTERED, club_rules
from wsem_base.errors import WsemError

DIGITS = '{ type = "text", name = "member", pattern = "[0-9]+", example = "12", sent_by = "members" }'


@pytest.mark.parametrize("form", [BARE_NUMBER, DIGITS])
def test_a_members_number_is_no_serial_and_a_serial_is_no_member(tmp_path, form):
    entrant = Entrant("R4PAA", category="ALL", exchange={"serial": "007"})
    book = Logbook.create(tmp_path / "c.wsem", club_rules(form), dt.date(2027, 1, 9), entrant)
    op = Operator(book).type("3520\rR4PBB 12\rR4HCC 4\rR4HDD 5\r")
    try:
        assert op.log == ["R4PBB 599 007 599 012", "R4HCC 599 007 599 004", "R4HDD 599 007 599 005"]
        assert op.desk.notices.bells == 0
        assert op.score == (5 + 1 + 1) * 1
        assert export_log(book.contest, entrant, book.qsos, tmp_path).warnings == []
        assert op.desk.call_info.sent_before("R4PBB") == ["", "012"]
        assert op.desk.call_info.sent_before("R4HCC") == ["", ""]
    finally:
        op.close()


def test_a_qso_is_logged_even_if_every_serial_is_refused(op, monkeypatch):
    op.type("UA3AAA 4 KO85\r")
    monkeypatch.setattr(SerialLedger, "serial_in", lambda *_any: Serial("", 1))
    op.type("UA3BBB 5 KO85\r")
    assert [qso.call for qso in op.book.qsos] == ["UA3AAA", "UA3BBB"]


@pytest.mark.parametrize("form", [BARE_NUMBER, DIGITS])
@pytest.mark.parametrize("sent_by", ["", ', sent_by = "members"'])
def test_forms_that_cannot_be_told_apart_are_refused(form, sent_by):
    text = club_rules(form.replace(', sent_by = "members"', sent_by), 'sent = { member = "*" }')
    with pytest.raises(WsemError, match=r"exchange\[2\].instead\[1\]: 12 could be serial or member.*sent_by"):
        parse_rules(text, "club.toml")


def test_letters_and_a_number_compare_as_a_number():
    def spelt(contest, words):
        return [contest.exchange.spellings[1][word] for word in words.split()]

    rules = parse_rules(club_rules(LETTERED), "club.toml")
    assert spelt(Contest(rules, rules.date), "M12 M012 M-012 M120 M0") == ["M12", "M12", "M12", "M120", "M0"]
    assert spelt(edition("rcc-cup"), "RCC23 RCC023") == ["RCC23", "RCC23"]
    assert spelt(edition("rda"), "TB02 TB2 TB20 TB021 TB0") == ["TB02", "TB02", "TB20", None, None]
    assert spelt(edition("rrtc"), "A01 A1") == ["A01", None]


def test_a_text_field_of_its_own_keeps_its_zeros_unless_it_has_digits():
    for more, value in (("", "M012"), (", digits = 1", "M12")):
        text = club_rules().replace('{ type = "report" }', f'{{ type = "text"{more} }}')
        rules = parse_rules(text, "club.toml")
        assert Contest(rules, rules.date).exchange.spellings[0]["M012"] == value
