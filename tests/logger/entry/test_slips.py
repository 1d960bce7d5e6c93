"""A slip in typing never becomes a wrong value."""

import datetime as dt

import pytest
from msgspec.structs import replace

from contests.expectations import expected_exchange
from logger.aids.known_calls import CallSources, load_known_calls
from logger.entry.likeness import resembles
from logger.entry.typed_exchange import TypedReader
from logger.forms.entrants import checked_entrant
from rigctl.station import Position
from support.logs import at, edition


@pytest.mark.parametrize(
    ("name", "call", "text", "values"),
    [
        ("rda", "UA3BBB", "mo1t", " MO10"),
        ("rda", "UA3BBB", "tbt2", " TB02"),
        ("rda", "UA3BBB", "mo11 mo1t", " MO10"),
        ("rda", "UA3BBB", "m010 mo10", " MO10"),
        ("ural-cup", "UA9BBB", "mo1t", "MO 010"),
        ("ural-cup", "UA9BBB", "mott2", "MO 002"),
        ("ural-cup", "UA9BBB", "12 n0 no", "NO 012"),
        ("rdxc", "DL1AA", "at", " 010"),
        ("rdxc", "UA3BBB", "t0 to", " TO"),
        ("cq-m", "DL1AA", "an", " 019"),
        ("raem", "UA9AA", "12 56n 380 38o", "012 56N 38O"),
        ("raem", "UA9AA", "12 56 38o 56n", "012 56N 38O"),
        ("raem", "UA9AA", "12 56n 38o 130 130", "130 56N 38O"),
        ("raem", "UA9AA", "11 010 57n 61o", "010 57N 61O"),
        ("fo-champ", "UA9AA", "12 ko 85 ko85", "012 KO85"),
        ("cwt", "K1AA", "b0b ma bob", "BOB MA"),
        ("raem", "UA9AA", "21 5tn 3to", "021 50N 30O"),
        ("rdxc", "DL1AA", "12 ma ma", " MA"),
        ("cwt", "K1AA", "tom 1o5", "TOM 105"),
        ("cwt", "K1AA", "tom 1n", "TOM 19"),
        ("cwt", "K1AA", "bill 12r 124", "BILL 124"),
        ("cwt", "K1AA", "tom 0h oh", "TOM OH"),
        ("eu-hf", "DL1AA", "2002", " 02"),
    ],
)
def test_a_word_is_read_as_this_station_would_send_it(name, call, text, values):
    contest = edition(name)
    typed = TypedReader(contest.exchange, "20m", "CW", expected_exchange(contest, call), call).read(text)
    assert (typed.values, typed.rest, typed.call) == (tuple(values.split(" ")), (), "")


@pytest.mark.parametrize("other", ["K1XAB", "K1XA", "VE7XAA", "K1XAA/P", "K1AXA", "N1XAB"])
def test_what_resembles_a_call(other):
    assert resembles("K1XAA", other)


@pytest.mark.parametrize(("call", "other"), [("K1XAA", "K1YBB"), ("UA3AAA", "MO1T"), ("W1AW", "K1AR")])
def test_what_does_not(call, other):
    assert not resembles(call, other)


def test_a_zero_for_o_is_asked_about_and_typed_again(enter):
    op = enter("raem", locator="KO85TS").type("ua9aaa 12 56n 380\r")
    assert (op.log, "380 looks like 38O" in op.screen()) == ([], True)
    assert op.type("38o\r").log == ["UA9AAA 001 56N 38O 012 56N 38O"]


@pytest.mark.parametrize("keys", ["12 ko8\r5\r", "12 ko8\rko85\r", "1\r12 ko85\r", "12 ko8s\r{backspace}5\r"])
def test_after_a_refusal_a_word_is_finished_or_typed_anew(op, keys):
    assert op.type(f"ua3aaa {keys}").log == ["UA3AAA 001 LO45 012 KO85"]


def test_a_call_that_is_no_correction_is_asked_about_until_it_is_typed_again(op):
    op.type("ua3aaa 12 ko85 oh2zq\r\r")
    assert (op.log, "OH2ZQ does not resemble UA3AAA" in op.screen()) == ([], True)
    assert op.type("oh2zq\r").log == ["OH2ZQ 001 LO45 012 KO85"]


def test_the_screen_shows_how_words_were_read_and_what_they_replaced(op):
    screen = op.type("ua3aaa 12 ko85 t13 ua3aab").screen()
    assert "T13 is read as 013. 013 replaces 012. UA3AAB replaces UA3AAA" in screen
    assert "013 replaces 012. UA3AAB replaces UA3AAA" in op.type("\r").screen(120)


def test_backspace_clears_a_prefill_and_never_changes_the_call(enter, radio, keyer):
    op = enter("cq-ww-cw", positions=[Position(radio, keyer)]).type("k1xad\r{backspace}{backspace}")
    keyer.finish()
    assert (op.entry.his.prefill, op.type("\r").log) == ("", [])
    assert op.type(" 4\r").log == ["K1XAD 599 16 599 04"]
    assert keyer.sent == ["K1XAD 5NN 16", "AGN?", "TU UA3AAA"]


def test_a_corrected_call_does_not_bring_its_own_prefill_in_unseen(op):
    op.type("ua3aaa 1 ko85\rua3aab 2 lo66\r7020\rua3aaa 12 ua3aab\r")
    assert (len(op.log), "LO66 is a guess" in op.screen()) == (2, True)
    assert op.type("\r").log[2] == "UA3AAB 003 LO45 012 LO66"


def test_an_exchange_typed_before_the_dial_was_turned_is_queried(sit_down, radio):
    op = sit_down(positions=[Position(radio)]).type("ua3aaa 12 ko85")
    radio.dial(3_520_000)
    assert "typed on 7020.0 CW, and the QSO is logged on 3520.0 CW" in op.type("\r").screen(120)


def test_paper_minutes_may_go_back_a_little(sit_down):
    op = sit_down(paper=True).type("1605 ua3aaa 1 ko85\r04 ")
    assert "04 is read as 16:04, after a line of 16:05" in op.screen()
    op.type("ua3bbb 1 ko85\r06 ua3ccc 1 ko85\r58 ua3ddd 1 ko85\r02 ua3eee 1 ko85\r")
    times = ["16:05", "16:04", "16:06", "16:58", "17:02"]
    assert [qso.time for qso in op.book.qsos] == [at(f"2024-04-27 {time}") for time in times]


@pytest.mark.parametrize("date", ["2022-05-15 ", "15.05.2022\r"])
def test_paper_takes_a_date(sit_down, date):
    """At 1159 the contest is on only on its second day, and at 1205 only on its first."""
    op = sit_down("cq-m", paper=True).type(f"1205 dl1aa 1\r{date}1205 dl2aa 2\r07 dl3aa 3\r")
    assert op.book.contest.date == dt.date(2022, 5, 14)
    times = ["14 12:05", "15 12:05", "15 12:07"]
    assert [qso.time for qso in op.book.qsos] == [at(f"2022-05-{time}") for time in times]


def test_a_corrected_own_call_changes_every_sent_exchange(enter):
    op = enter("rdxc", "DL1ZZZ").type("f5aa 1\rf5bb 2\rf5cc 3\r")
    book, foreign = op.book, op.book.entrant
    russian = checked_entrant(book.contest.rules, replace(foreign, call="UA3ZZZ", region="MA"))
    assert book.change_setup(entrant=russian) == 3
    assert [qso.sent[1] for qso in book.qsos] == ["MA"] * 3
    book.change_setup(entrant=foreign)
    assert [qso.sent[1] for qso in op.type("f5dd 4\r").book.qsos] == ["001", "002", "003", "004"]


def test_a_history_may_hold_several_values_in_one_word(enter, tmp_path):
    (tmp_path / "calls.txt").write_text("!!Order!!,Call,Exch1\nUA9AAA,57N61O\n")
    op = enter("raem", locator="KO85TS")
    op.desk.call_info.words = load_known_calls(CallSources(None, [tmp_path / "calls.txt"])).words
    assert op.type("ua9aaa 12\r").log == ["UA9AAA 001 56N 38O 012 57N 61O"]


def test_a_year_has_two_digits_and_a_longer_number_is_queried(enter):
    op = enter("eu-hf", own="2002").type("dl1aa 1979\rdl2aa 123")
    assert (op.log, "123 is too long for: year" in op.screen()) == (["DL1AA 599 02 599 79"], True)


def test_a_qso_entered_just_after_the_end_can_be_kept(op):
    end = at("2024-04-27 20:00")
    op.clock.time = end - 1
    op.type("ua3aaa 12 ko85").clock.time = end
    assert ("KEEP moves it there" in op.type("\r").screen(120), op.score) == (True, 0)
    assert (op.type("keep\r").book.last.time, op.score > 0) == (end - 1, True)


def test_between_two_tours_only_a_qso_begun_in_the_first_is_offered(op):
    op.clock.time = at("2024-04-27 17:59:59")
    op.type("ua3aaa 12").clock.time += 2
    assert "KEEP" in op.type(" ko85\r").screen(120)
    assert "KEEP" not in op.type("ua3bbb 12 ko85\r").screen(120)


@pytest.mark.parametrize(
    ("name", "keys", "word"),
    [
        ("rdxc", "dl9abc 12 tu", "TU"),
        ("rdxc", "ua3bbb ma 12", "12"),
        ("raem", "ua9aaa 12 57n 61o 5tn", "5TN"),
    ],
)
def test_a_word_in_another_form_replaces_nothing(enter, name, keys, word):
    op = enter(name, locator="KO85TS").type(f"{keys}\r")
    assert (op.log, f"{word} has no place" in op.screen()) == ([], True)


def test_no_call_begins_with_a_zero(enter):
    assert enter("cq-ww-cw").type("0h2bh 15\r").log == []


@pytest.mark.parametrize(
    ("keys", "warning"),
    [
        ("dl1abcdl1abd 14", "two calls run together"),
        ("q1abc 14", "no country has that prefix"),
        ("dl6aaa 1", "Check 01"),
        ("k1aaa 3", ""),
        ("dl1aa/mm 33", ""),
    ],
)
def test_what_can_hardly_be_is_queried(enter, keys, warning):
    queries = enter("cq-ww-cw").type(keys).entry.queries
    assert [warning in query for query in queries] == ([True] if warning else [])


def test_so_is_a_locator_out_of_all_range(sit_down):
    assert "Check OL46AB" in sit_down("popov-vhf").type("ua4hhh 59 17 ol46ab\r").screen()


@pytest.mark.parametrize(("time", "read"), [("3", "17:03"), ("1603", "16:03")])
def test_a_paper_time_that_leaps_or_goes_back_is_queried(sit_down, time, read):
    op = sit_down(paper=True).type(f"1634 ua3aaa 1 ko85\r{time} ua3bbb 1 ko85\r")
    assert f"{time} is read as {read}" in op.screen(120)


@pytest.mark.parametrize(("own", "sent"), [("", "TA"), ("MA", "MA")])
def test_what_was_guessed_from_the_own_call_follows_its_correction(enter, own, sent):
    op = enter("rdxc", "R3PAA", own).type("dl1aa 1\rsetup\r")
    op.workspace.overlay.go_to("call")
    assert f"Saved. You send: 599 {sent}" in op.type("r4paa{ctrl+s}").screen()
    assert (op.book.last.sent[1], op.book.entrant.region) == (sent, "TA")


@pytest.mark.parametrize(
    ("name", "keys", "is_queried"),
    [
        ("raem", "ua3aaa 16 56n 38o", False),
        ("raem", "ua3aaa 16 56n 38w", True),
        ("raem", "ua3aaa 16 38n 56o", True),
        ("raem", "ua3aaa/p 16 69n 33o", False),
        ("raem", "k6aaa 16 34n 118w", False),
        ("raem", "k6aaa 16 34n 118o", True),
        ("rdxc", "ua3aaa mo", False),
        ("rdxc", "ua9aaa ma", True),
    ],
)
def test_a_place_far_from_the_calls_own_is_queried(enter, name, keys, is_queried):
    assert bool(enter(name, locator="KO85TS").type(keys).entry.queries) == is_queried
