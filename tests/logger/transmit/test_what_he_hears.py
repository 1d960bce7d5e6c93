"""What he must hear goes out, or the operator is told; and nothing goes out that was not meant."""

import pytest

from logger.bandmap.spots import Spot
from logger.settings import Settings
from rigctl.station import Position
from support.keyers import FakeKeyer, FakeRadio
from support.radios import wait_for


@pytest.fixture
def keyer():
    return FakeKeyer(paced=True)


@pytest.fixture
def op(enter, radio, keyer):
    """CQ WW, from zone 16."""
    return enter("cq-ww-cw", positions=[Position(radio, keyer)], settings=Settings(cq_pause=0.2))


@pytest.fixture
def searching(op, keyer):
    """Our closing exchange has just begun."""
    op.desk.spotting.map.add(Spot("JA1AA", 7_025_000, "CW"), op.clock.time)
    op.type("{ctrl+u}k1xaa 5\r")
    keyer.key(2)
    return op


def heard(keyer):
    keyer.finish()
    return keyer.sent


def test_after_esc_enter_sends_again_and_waits(op, keyer):
    op.type("k1xaa\r")
    keyer.key(8)
    assert "Your exchange to K1XAA did not go out whole" in op.type("{escape}").screen()
    assert (op.type("\r").log, heard(keyer)) == ([], ["K1XAA 5N", "K1XAA 5NN 16"])
    assert op.type("\r").log == ["K1XAA 599 16 599 05"]


def test_a_second_enter_in_mid_message_accepts_nothing(op, keyer):
    assert "he has not answered yet" in op.type("k1xaa\r\r").screen()
    assert (op.log, heard(keyer)) == ([], ["K1XAA 5NN 16"])


@pytest.mark.parametrize("keys", ["ve7xaa\r", "{tab}{home}{delete}{delete}ve7\r"])
def test_a_correction_does_the_same_in_either_field(op, keyer, keys):
    op.type("k1xaa\r")
    keyer.finish()
    assert (op.type(keys).log, heard(keyer)) == ([], ["K1XAA 5NN 16", "VE7XAA 5NN 16"])
    assert op.type("\r").log == ["VE7XAA 599 16 599 03"]


def test_a_searcher_who_has_not_called_logs_no_prefill(op, keyer):
    assert (op.type("{ctrl+u}k1xaa \r").log, heard(keyer)) == ([], ["UA3AAA"])
    assert (op.type("\r").log, heard(keyer)) == ([], ["UA3AAA", "UA3AAA"])
    assert len(op.type(" \r").log) == 1


def test_a_call_with_the_paddle_counts(op, radio):
    op.type("{ctrl+u}k1xaa")
    for ptt in (True, False):
        radio.set(ptt=ptt)
        op.desk.tick()
    assert len(op.type(" \r").log) == 1


def test_an_exchange_that_was_never_keyed_pins_nothing(op, keyer):
    assert op.type("k1xaa\r{escape}").entry.draft.sent is None
    op.type("\r")
    keyer.key(1)
    assert op.type("{escape}").entry.draft.sent.values == ("599", "16")


def test_an_exchange_that_is_spelt_out_in_f2_counts(op, keyer):
    op.book.change_setup(messages={"run.F2": "5NN A6"})
    op.type("k1xaa\r")
    keyer.finish()
    assert (len(op.type("\r").log), heard(keyer)) == (1, ["K1XAA 5NN A6", "TU UA3AAA"])


@pytest.mark.parametrize("keys", ["{ctrl+n}", "7025\r", ":025\r", "{shift+up}" * 25])
def test_a_key_that_tunes_waits_for_the_exchange(searching, radio, keyer, keys):
    assert "tuned when this message has ended" in searching.type(keys).screen()
    assert (radio.reading.hz, heard(keyer)) == (7_020_000, ["TU 5NN 16"])
    wait_for(lambda: searching.screen() and radio.reading.hz == 7_025_000)


def test_so_does_a_click_on_a_spot(searching, radio, keyer):
    searching.type("{ctrl+b}").click("JA1AA")
    assert (radio.reading.hz, heard(keyer)) == (7_020_000, ["TU 5NN 16"])
    wait_for(lambda: searching.screen() and searching.entry.call == "JA1AA")


def test_esc_stops_the_exchange_and_the_tuning_and_enter_sends_it_again(searching, radio, keyer):
    searching.type("{ctrl+n}\r")
    searching.desk.sending.stop_at_once()  # the keyboard's thread, with a tick before the key's own turn
    searching.screen()
    screen = searching.type("{escape}").screen()
    assert "K1XAA is logged, but your exchange did not go out whole. Enter sends it again" in screen
    searching.type("\r")
    assert (radio.reading.hz, heard(keyer)) == (7_020_000, ["TU", "TU 5NN 16"])
    assert "did not go out" not in searching.type("\r").screen()
    assert heard(keyer)[-1] == "UA3AAA"


@pytest.mark.parametrize("change", [{"hz": 7_025_000, "tx_hz": 7_025_000}, {"mode": "RTTY"}])
def test_the_radios_own_knobs_cut_the_exchange_with_a_bell(searching, radio, keyer, change):
    radio.set(**change)
    searching.wait_for("Sending stopped")
    assert ("K1XAA is logged, but" in searching.screen(), searching.desk.notices.bells) == (True, 1)


def test_quitting_waits_for_the_exchange(searching, keyer):
    assert "quits when your exchange has gone out" in searching.type("{ctrl+x}").screen()
    assert (searching.desk.finished, heard(keyer)) == (False, ["TU 5NN 16"])
    wait_for(lambda: searching.screen() and searching.desk.finished)


def test_unless_its_key_is_pressed_again(searching):
    assert searching.type("{ctrl+x}{ctrl+x}").desk.finished


def test_a_message_on_the_other_radio_waits_for_the_exchange(enter, radio, keyer):
    second = FakeKeyer()
    op = enter("cq-ww-cw", positions=[Position(radio, keyer), Position(FakeRadio(3_520_000), second)])
    assert "Waiting to send: CQ" in op.type("{ctrl+u}k1xaa 5\r\\\r").screen()
    assert (second.sent, heard(keyer)) == ([], ["TU 5NN 16"])
    wait_for(lambda: second.sent)


def test_on_phone_a_cut_exchange_is_not_sent(enter, radio):
    keyer = FakeKeyer()
    radio.set(hz=7_150_000, tx_hz=7_150_000, mode="LSB")
    op = enter("cq-ww-ssb", positions=[Position(radio, keyer)])
    assert "cut short" in op.type("k1xaa\r{escape}").screen()
    assert (op.type("\r").log, keyer.sent) == ([], ["K1XAA 59 16"] * 2)


def test_a_closing_exchange_waits_for_the_air(enter, radio, keyer):
    other = FakeRadio(3_520_000)
    op = enter("cq-ww-cw", positions=[Position(radio, keyer), Position(other)])
    other.set(ptt=True)
    assert "Waiting to send: TU 5NN 16. Radio 2 is transmitting" in op.type("{ctrl+u}k1xaa 5\r").screen()
    other.set(ptt=False)
    wait_for(lambda: keyer.busy)
    assert (len(op.log), heard(keyer)) == (1, ["TU 5NN 16"])


def test_one_that_cannot_be_sent_at_all_is_logged_and_owed(op, radio, keyer):
    radio.set(fresh=False)
    assert "K1XAA is logged, but" in op.type("{ctrl+u}k1xaa 5\r").screen()
    radio.set(fresh=True)
    op.type("\r")
    assert (len(op.log), heard(keyer)) == (1, ["TU 5NN 16"])


@pytest.mark.parametrize("keys", ["k1xaa\r\r", "{ctrl+u}k1xaa\r \r"])
def test_with_a_silent_radio_a_prefill_is_still_logged_by_two_enters(op, radio, keys):
    radio.set(fresh=False)
    assert op.type(keys).log == ["K1XAA 599 16 599 05"]


def test_auto_cq_ends_when_the_mode_is_changed_on_the_radio(sit_down, radio, keyer):
    radio.dial(14_150_000)
    op = sit_down("cq-m", positions=[Position(radio, keyer)]).type("{ctrl+r}")
    keyer.finish()
    radio.set(mode="USB")
    assert ("S&P" in op.screen(), "auto CQ" in op.screen()) == (True, False)


def test_typing_cuts_an_auto_cq_and_not_the_exchange_before_it(searching, keyer):
    searching.type("{ctrl+r}d")
    assert heard(keyer) == ["TU 5NN 16"]


def test_the_stack_ends_with_the_run(op, radio, keyer):
    op.type("dl1aa+k1xaa\r5")
    keyer.finish()
    radio.dial(3_520_000)
    assert "No longer stacked: DL1AA" in op.screen()
    op.type("\r")
    assert (op.entry.call, heard(keyer)) == ("", ["K1XAA 5NN 16"])


def test_turning_the_dial_leaves_run_before_the_first_cq_and_a_typed_frequency_does_not(op, radio):
    op.type("7030\r")
    radio.settle()
    assert "RUN" in op.screen()
    radio.dial(7_031_000)
    assert "S&P" in op.screen()


def test_the_cursor_moves_on_once_the_call_has_gone(sit_down, radio, keyer):
    op = sit_down("cq-m", positions=[Position(radio, keyer)]).type("ok1xaa;")
    keyer.key(7)
    op.type("12\r")
    assert (op.log, heard(keyer)) == (["OK1XAA 599 001 599 012"], ["OK1XAA 5NN TT1", "TU UA3AAA"])


def test_serials_can_go_without_leading_zeros(sit_down, radio, keyer):
    op = sit_down("cq-m", positions=[Position(radio, keyer)], settings=Settings(leading_zeros=False))
    op.type("nr 10\rdl1aa\r5\r")
    assert (heard(keyer)[0], op.log) == ("DL1AA 5NN 10", ["DL1AA 599 010 599 005"])


def test_esc_for_a_cq_keeps_an_open_edit_and_quitting_asks(op, keyer):
    op.type("k1xaa 5{ctrl+l}{ctrl+r}{ctrl+q}k1xab")
    keyer.finish()  # in the pause between two calls
    op.type("{escape}{ctrl+x}")
    assert (op.desk.runs.active.auto_cq, "The form is not saved" in op.screen()) == (False, True)
    assert op.type("\r").book.last.call == "K1XAB"


def test_a_corrected_call_is_guarded_like_an_exchange(enter, radio, keyer):
    second = FakeKeyer()
    op = enter("cq-ww-cw", positions=[Position(radio, keyer), Position(FakeRadio(3_520_000), second)])
    op.type("dl7aaa\r")
    keyer.finish()
    op.type("14 dl7aab\r")
    keyer.key(1)
    assert (op.type("\\{f4}").desk.notices.problem, second.sent) == ("", [])
    assert "DL7AAB is logged, but his corrected call did not go out" in op.type("{escape}").screen()
    assert "did not go out" not in op.type("\\\r").screen()
    assert heard(keyer) == ["DL7AAA 5NN 16", "D", "DL7AAB TU UA3AAA"]


def test_a_typed_ahead_call_that_is_erased_to_its_prefix_gets_no_exchange(op, keyer):
    op.type("ua3n;")
    keyer.key(1)
    op.type("{backspace}{backspace}")
    assert (heard(keyer), op.type("9bb").entry.call) == (["U"], "UA9BB")


def test_enter_after_f2_only_logs_the_searchers_qso(op, keyer):
    assert (len(op.type("{ctrl+u}k1xaa 5{f2}\r").log), heard(keyer)) == (1, ["TU 5NN 16"])


def test_without_esm_a_corrected_call_that_was_never_sent_is_told_of(op, keyer):
    op.type("{ctrl+s}dl1aaa;")
    keyer.finish()
    assert "his corrected call did not go out. F5 sends it" in op.type("14 dl1aab\r{f3}").screen()
    op.type("{f5}")
    keyer.finish()
    assert "did not go out" not in op.type("{ctrl+b}").screen()


def test_a_tu_with_no_exchange_before_it_is_told_of(op):
    assert "DL2AAA is logged, but your exchange" in op.type("dl2aaa 14'").screen()


@pytest.mark.parametrize("key", ["(", "`"])
def test_no_key_goes_back_out_of_a_qso_under_way(op, radio, keyer, key):
    op.desk.spotting.map.add(Spot("JA1AA", 7_025_000, "CW"), op.clock.time)
    op.type("{f1}{ctrl+n} 25")
    radio.settle()
    assert ("A QSO is under way" in op.type(key).screen(), radio.reading.hz) == (True, 7_025_000)
