"""The calendar's contests at the entry line, as each kind of entrant."""

import pytest

from contests.expectations import expected_exchange
from logger.aids import progress
from logger.aids.known_calls import CallSources, load_known_calls
from logger.entry.typed_exchange import TypedReader
from logger.forms.setup import NewLogForm
from logger.transmit.messages import on_air
from rigctl.station import Position
from support.desks import type_into
from support.logs import at, edition


@pytest.mark.parametrize(
    ("name", "call", "mode", "text", "values"),
    [
        ("cq-ww-cw", "DL1AA", "CW", "15 05", " 05"),
        ("cq-ww-cw", "DL1AA", "CW", "5nn a4", "599 14"),
        ("cq-ww-cw", "DL1AA", "CW", "5995", "599 05"),
        ("cq-ww-cw", "DL1AA", "CW", "ae", " 15"),
        ("cq-ww-cw", "DL1AA", "CW", "599", "599 "),
        ("cq-ww-cw", "DL1AA", "CW", "14 599", "599 14"),
        ("cq-ww-ssb", "DL1AA", "SSB", "59", "59 "),
        ("cq-ww-ssb", "DL1AA", "SSB", "5914", "59 14"),
        ("cq-ww-ssb", "DL1AA", "SSB", "33 05", " 05"),
        ("iaru-hf", "VK2AA", "CW", "59", " 59"),
        ("iaru-hf", "DA0HQ", "CW", "28 darc", " DARC"),
        ("rdxc", "UA3BBB", "CW", "001 ma", " MA"),
        ("rdxc", "UA3BBB", "CW", "ma 599", "599 MA"),
        ("rdxc", "UA3BBB", "CW", "5nnma", "599 MA"),
        ("rdxc", "UA3BBB", "CW", "579 tn", "579 TN"),
        ("rdxc", "UA3BBB", "CW", "599", "599 "),
        ("rdxc", "DL1AA", "CW", "599 ma 12", "599 012"),
        ("rda", "UA3BBB", "CW", "tb 02", " TB02"),
        ("rda", "UA3BBB", "CW", "tn01 tb02", " TB02"),
        ("rda", "DL1AA", "CW", "tt12", " 012"),
        ("ok-om-cw", "DL1AA", "CW", "ttn", " 009"),
        ("ok-om-cw", "OK1AA", "CW", "ben", " BEN"),
        ("sp-dx", "SP1AA", "SSB", "59m", "59 M"),
        ("arrl-dx-cw", "DL1AA", "CW", "5nn 1tt", "599 100"),
        ("arrl-dx-cw", "DL1AA", "CW", "att", " 100"),
        ("arrl-dx-cw", "DL1AA", "CW", "100 kw", " KW"),
        ("arrl-dx-cw", "DL1AA", "CW", "kw 500", " 500"),
        ("arrl-dx-cw", "DL1AA", "CW", "599 599", "599 599"),
        ("arrl-dx-cw", "K1AA", "CW", "tn on ne", " NE"),
        ("all-asian-cw", "JA1AA", "CW", "59", " 59"),
        ("all-asian-cw", "JA1AA", "CW", "59 60", " 60"),
        ("all-asian-ssb", "JA1AA", "SSB", "59 59", "59 59"),
        ("eu-hf", "DL1AA", "CW", "59 05", " 05"),
        ("cwt", "K1AA", "CW", "ann 35123", "ANN 35123"),
        ("cwt", "K1AA", "CW", "ted 1tt", "TED 100"),
        ("cwt", "K1AA", "CW", "joe 123 ted", "TED 123"),
        ("cwt", "K1AA", "CW", "ted 123 tn", "TED TN"),
        ("cwt", "K1AA", "CW", "599 ted on 12", "TED 12"),
        ("raem", "UA9AA", "CW", "t12 57n85o 58n", "012 58N 85O"),
        ("raem", "UA9AA", "CW", "1tn 5n 85e", "109 5N 85O"),
        ("rrtc", "R31A", "CW", "a1b a1c", " A1C"),
        ("rrtc", "R31A", "CW", "12a", " 12A"),
    ],
)
def test_what_is_understood(name, call, mode, text, values):
    contest = edition(name)
    typed = TypedReader(contest.exchange, "20m", mode, expected_exchange(contest, call)).read(text)
    assert typed[:5] == (tuple(values.split(" ")), (), "", "", False)


def test_a_guess_is_logged_by_the_second_enter_and_what_was_logged_comes_first(enter):
    op = enter("cq-ww-cw").type("dl1aa\r")
    assert (op.log, "14 is a guess" in op.screen()) == ([], True)
    op.type("\rk1aa 3\r7020\rk1aa \r")
    assert op.log == ["DL1AA 599 16 599 14", "K1AA 599 16 599 03", "K1AA 599 16 599 03"]
    assert "K1AA was 03 before" in op.type("k1aa 4").screen()


def test_with_esm_the_second_enter_logs_in_run_and_only_calls_again_in_pounce(enter, radio, keyer):
    op = enter("cq-ww-cw", "K1AA", positions=[Position(radio, keyer)])
    assert op.type("dl1aa\r").log == []
    keyer.finish()
    assert op.type("\r").log == ["DL1AA 599 05 599 14"]
    keyer.finish()
    op.type("{ctrl+u}ja1aa")
    for keys in ("\r", "\r", " \r"):
        assert len(op.log) == 1
        op.type(keys)
        keyer.finish()
    assert op.log[1:] == ["JA1AA 599 05 599 25"]
    assert keyer.sent == ["DL1AA 5NN 5", "TU K1AA", "K1AA", "K1AA", "TU 5NN 5"]


def test_a_call_that_the_logger_put_in_is_not_logged_by_one_enter(enter):
    op = enter("cq-ww-cw").type("dl1aa{ctrl+p}{ctrl+w} ")
    assert op.entry.call == "DL1AA"
    assert op.type("\r").log == []


def test_an_oblast_is_guessed_and_queried_and_takes_no_serial(enter):
    op = enter("rdxc", region="MA").type("ua9aaa")
    assert (op.entry.his.prefill, op.entry.draft.serial) == ("CB", 0)
    assert "should send oblast" in op.type(" 12").screen()
    assert "lacks: serial. Example: 012" in op.type("\rdl1aa\r").screen()
    assert op.log == ["UA9AAA 599 MA 599 012"]


def test_a_corrected_call_is_no_team_and_a_slip_is_no_serial(enter):
    assert enter("rrtc").type("9a1b 28 9a1a\r").log == ["9A1A 599 29 599 28"]
    op = enter("raem", locator="KO85TS").type("ua9aaa 12 95n")
    assert (op.entry.sent, op.entry.his.received) == (("001", "56N", "38O"), (("012", "", ""), ("95N",)))


def test_the_history_comes_before_the_guess(enter, tmp_path):
    (tmp_path / "calls.txt").write_text("!!Order!!,Call,Name,Exch1,CqZone\nK1AA,Ted,123,3\n")
    words = load_known_calls(CallSources(None, [tmp_path / "calls.txt"])).words
    for op, prefill in ((enter("cwt", own="IVAN UA"), "TED 123"), (enter("cq-ww-cw"), "03")):
        op.desk.call_info.words = words
        assert op.type("k1aa").entry.his.prefill == prefill


@pytest.mark.parametrize(
    ("name", "sent", "text"),
    [
        ("cq-ww-cw", "599 05", "5NN 5"),
        ("eu-hf", "599 09", "5NN 09"),
        ("arrl-dx-cw", "599 100", "5NN 100"),
        ("rda", "599 TB09", "5NN TB09"),
        ("rda", "599 009", "5NN TTN"),
    ],
)
def test_only_reports_and_serials_are_cut(name, sent, text):
    assert on_air(edition(name).exchange, sent.split(), "all") == text.split()


def checklists(op):
    return {each.each: each for each in progress.checklists(op.book, op.entry.now, "20m", "CW")}


def test_each_side_sees_its_own_multipliers_and_is_told_who_does_not_count(enter):
    dx, american = enter("arrl-dx-cw", own="100"), enter("arrl-dx-cw", "K1AA", "MA")
    assert (list(checklists(dx)), list(checklists(american))) == (["state"], ["country"])
    assert {"K", "VE", "KH6", "IT9"} & set(checklists(american)["country"].missing) == {"KH6"}
    assert "IT9" in checklists(enter("rdxc"))["country"].missing
    assert "do not count this station" in dx.type("k1aa ma\rdl1aa").screen()
    assert list(progress.needed_again(dx.book, dx.desk.call_info, dx.entry.now, "40m", "CW")) == ["K1AA"]
    assert "0 points, and nothing new" in enter("rda", "DL1AA").type("f5aa").screen()


def test_a_station_is_needed_again_after_the_wait_and_once_for_its_home_call(enter):
    op = enter("cq-wpx-cw", rules_with="after_minutes = 30\nby_home_call = true")
    op.type("dl1aa 1\rdl1aa/p 2\r")
    needed = [
        list(progress.needed_again(op.book, op.desk.call_info, op.entry.now + 60 * minutes, "20m", "CW"))
        for minutes in (29, 30)
    ]
    assert needed == [[], ["DL1AA/P"]]


def test_the_form_offers_the_own_exchange_until_another_is_typed():
    form = NewLogForm("cq-ww-cw")
    type_into(form, "ua3aaa")
    assert form["exchange"] == "16"
    for contest, offer in (("iaru-hf", "29"), ("cwt", ""), ("rdxc", "MA")):
        form["contest"] = contest
        form.press("end")
        assert form["exchange"] == offer
    form.go_to("exchange")
    type_into(form, "mo")
    form.go_to("call")
    type_into(form, "ua9aaa")
    assert form["exchange"] == "MO"


def test_the_transmitter_of_a_logged_qso_is_edited(enter):
    op = enter("cq-ww-cw", category="M2").type("dl1aa 14\r{ctrl+q}{up}1\r")
    assert op.book.last.transmitter == 1


@pytest.mark.parametrize(
    ("text", "values"), [("JOE 123 CWA", ("JOE", "CWA")), ("JOE 123 BOB", ("BOB", "123"))]
)
def test_a_listed_word_replaces_the_number_and_not_the_name(text, values):
    assert TypedReader(edition("cwt").exchange, "20m", "CW").read(text).values == values


def test_a_log_with_another_date_is_told_of_while_the_contest_is_on(enter):
    op = enter("cq-ww-cw")
    op.clock.time = at("2030-11-22 12:00")
    assert op.entry.queries == []
    op.clock.time = at("2030-11-23 12:00")
    advice = "is wrong: the contest is on now. SETUP changes it to 2030-11-23"
    assert advice in op.screen(width=120)
    assert op.type("DL1AAA 14\r").screen(width=120).count(advice) == 1


def test_the_form_queries_ones_own_exchange():
    form = NewLogForm("arrl-dx-cw")
    type_into(form, "k1aaa")
    form["exchange"] = "100"
    assert form.warning() == "100: K1AAA should send state"
    form["exchange"] = "MA"
    assert form.warning() == ""
