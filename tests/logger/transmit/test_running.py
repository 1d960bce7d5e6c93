"""Type-ahead, macros, keyboard CW, the stack and two radios, by what the keyer takes."""

import pytest

from logger.settings import Settings
from rigctl.specs import open_keyer
from rigctl.station import Position
from support.desks import Operator
from support.equipment.responders import WinKeyerDevice
from support.keyers import FakeKeyer, FakeRadio
from support.logs import new_log
from support.radios import wait_for


@pytest.fixture
def keyer():
    return FakeKeyer(paced=True)


@pytest.fixture
def op(sit_down, radio, keyer):
    return sit_down(positions=[Position(radio, keyer)])


def heard(keyer):
    keyer.finish()
    return keyer.sent


def edit(op, **texts):
    op.book.change_setup(messages={f"run.{key}": text for key, text in texts.items()})


@pytest.mark.parametrize("later", ["xy", "k{backspace}xy", "{backspace}jxy"])
@pytest.mark.parametrize("onward", ["\r", " "])
def test_what_is_typed_ahead_of_the_keyer_goes_out(op, keyer, later, onward):
    op.type("rq9j;")
    keyer.key(2)
    op.type(later + onward)
    keyer.finish()
    op.type("5 mo06\r")
    assert (heard(keyer), op.log) == (["RQ9JXY TT1 LO45", "TU R4PAA"], ["RQ9JXY 001 LO45 005 MO06"])


@pytest.mark.parametrize(("gone", "later", "went"), [(4, "{backspace}kxy", "RQ9JXY"), (5, "xy", "RQ9J")])
def test_a_correction_that_comes_too_late_is_given_with_the_thanks(op, keyer, gone, later, went):
    op.type("rq9j;")
    keyer.key(gone)
    op.type(later)
    assert heard(keyer) == [f"{went} TT1 LO45"]
    assert op.type(" 5 mo06").entry.draft.sent.to == went
    op.type("\r")
    assert heard(keyer)[1] == f"{op.book.last.call} TU R4PAA"


def test_enter_sends_again_a_call_that_esc_broke_off(op, keyer):
    op.type("rq9jxy;")
    keyer.key(3)
    assert op.type("{escape}").entry.draft.sent.to == "RQ"
    op.type("\r")
    assert heard(keyer) == ["RQ9", "RQ9JXY TT1 LO45"]


def test_no_exchange_goes_to_a_call_that_is_erased(op, keyer):
    op.type("r9;")
    keyer.key(1)
    op.type("{backspace}{backspace}ua3aaa")
    assert (heard(keyer), op.entry.draft.sent) == (["R"], None)


def test_autosend_starts_only_for_a_typed_call_while_running(sit_down, radio, keyer):
    op = sit_down(positions=[Position(radio, keyer)], settings=Settings(autosend=3))
    op.type("7020{ctrl+w}80m{ctrl+w}setup{ctrl+w}{ctrl+u}ua3aaa{ctrl+w}{ctrl+u}")
    op.controls.paste("ua3aaa")
    op.type("{ctrl+w}rq")
    assert not keyer.busy
    assert "Sending: RQ9JXY TT1 LO45" in op.type("9jxy").screen()
    assert heard(keyer) == ["RQ9JXY TT1 LO45"]


def test_answering_cuts_the_cq_short(op, keyer):
    op.type("\r")
    keyer.key(3)
    op.type("ua3aaa\r")
    assert heard(keyer) == ["WSE", "UA3AAA TT1 LO45"]


def test_a_cq_that_waits_behind_the_thanks_is_dropped_and_the_thanks_are_not(op, keyer):
    op.type("{f3}{f1}")
    keyer.key(1)
    op.type("ua3aaa\r")
    assert heard(keyer) == ["TU R4PAA", "UA3AAA TT1 LO45"]


def test_macros_act(op, radio, keyer):
    cleared = []
    radio.clear_rit = lambda: cleared.append(True)
    edit(op, F3="TU {LOG}{CLEARRIT}", F6="{WIPE} {S&P}")
    op.type("ua3aaa{f3}")
    assert (keyer.busy, op.log) == (False, [])
    op.type(" 5 ko85{f3}ua3bbb{f6}")
    assert (heard(keyer), len(op.log), cleared) == (["TU"], 1, [True])
    assert (op.entry.empty, op.desk.runs.running) == (True, False)


def test_a_refused_message_still_logs(op, radio):
    edit(op, F3="TU {LOG}")
    radio.set(fresh=False)
    assert (len(op.type("ua3aaa 5 ko85{f3}").log), "Not sent" in op.desk.notices.problem) == (1, True)


def test_edited_messages_are_checked_and_carry_over_to_that_contest(op, keyer, tmp_path):
    op.type("messages\r")
    op.controls.paste("cq {mycall\n")
    assert "A brace has no pair" in op.screen()
    op.controls.paste("test r4paa\n")
    for name, expected in (("fo-champ", {"run.F1": "test {MYCALL}"}), ("cq-m", {})):
        following = Operator(new_log(tmp_path / f"next-{name}.wsem", name))
        assert following.book.setup.messages == expected
        following.close()


def test_keyboard_cw_goes_out_as_it_is_typed(op, keyer):
    op.type("{ctrl+k}psr")
    keyer.key(2)
    op.type("{backspace}{backspace}e qsy *")
    assert (heard(keyer), op.workspace.overlay.text.text) == (["PSE QSY ", "R4PAA"], "PSE QSY *")


def test_a_paste_into_keyboard_cw_waits_for_enter(op, keyer):
    op.type("{ctrl+k}").controls.paste("qr")
    op.type("l")
    assert not keyer.busy
    op.type("\r")
    assert heard(keyer) == ["QRL"]


@pytest.mark.parametrize("keys", ["ua3bbb+ua3aaa\r", "ua3aaa\r+ua3bbb\r"])
def test_a_stacked_caller_is_worked_straight_after_the_tu(op, keyer, keys):
    assert "Next: UA3BBB" in op.type(keys).screen()
    op.type("5 ko85\r6 ko86\r")
    assert heard(keyer) == ["UA3AAA TT1 LO45", "TU", "UA3BBB TT2 LO45", "TU R4PAA"]
    assert op.log == ["UA3AAA 001 LO45 005 KO85", "UA3BBB 002 LO45 006 KO86"]


def test_with_no_keyer_the_stacked_caller_comes_on_the_line(sit_down):
    assert sit_down().type("ua3bbb+ua3aaa 5 ko85\r").entry.call == "UA3BBB"


def test_cq_goes_on_while_the_other_radio_searches_and_gives_way_to_it(sit_down):
    first, second = FakeKeyer(slow_to_stop=True), FakeKeyer()
    positions = [Position(FakeRadio(), first), Position(FakeRadio(3_520_000), second)]
    op = sit_down(positions=positions, settings=Settings(cq_pause=0.2))
    op.type("{ctrl+r}\\{ctrl+u}ua3aaa")
    first.finish()
    wait_for(lambda: op.desk.tick() or len(first.sent) == 2)
    assert (first.stops, op.desk.runs.all[0].running, op.desk.runs.running) == (0, True, False)
    op.type("\r")
    assert (first.stops, second.sent) == (1, [])
    first.finish()
    assert wait_for(lambda: second.sent) == ["R4PAA"]
    second.finish()
    wait_for(lambda: op.desk.tick() or len(first.sent) == 3)
    op.type("{escape}")
    assert (op.desk.runs.all[0].auto_cq, first.stops, op.desk.notices.bells) == (False, 2, 0)


def test_a_message_waits_out_the_ptt_that_trails_the_other_radios_cq(sit_down, radio, keyer, monkeypatch):
    monkeypatch.setattr("rigctl.interlock.PTT_LAG_SECONDS", 30)
    second = FakeKeyer()
    op = sit_down(positions=[Position(radio, keyer), Position(FakeRadio(3_520_000), second)]).type("{f1}")
    radio.set(ptt=True)
    keyer.finish()
    op.type("\\{f4}")
    assert (op.desk.notices.problem, second.sent) == ("", [])
    radio.set(ptt=False)
    assert wait_for(lambda: second.sent) == ["R4PAA"]


def test_esc_drops_a_message_that_waits_for_the_other_radio(sit_down):
    first, second = FakeKeyer(slow_to_stop=True), FakeKeyer()
    op = sit_down(positions=[Position(FakeRadio(), first), Position(FakeRadio(3_520_000), second)])
    op.type("{f1}\\{f4}{escape}")
    first.finish()
    wait_for(lambda: not op.desk.station.sending)
    assert second.sent == []


def test_speed_changes_at_once_by_key_and_by_the_winkeyers_knob(sit_down, radio, tmp_path):
    with WinKeyerDevice(tmp_path / "port") as device:
        device.paused = True
        op = sit_down(positions=[Position(radio, open_keyer(f"winkeyer:{device.path}", radio))]).type("{f1}")
        wait_for(lambda: device.wpm == 28)
        op.type("{pageup}")
        wait_for(lambda: device.wpm == 30)
        device.turn_knob(37)
        op.wait_for("37 wpm")
        wait_for(lambda: device.wpm == 37)
        op.type("{escape}")
        wait_for(lambda: not op.desk.station.sending)
        device.turn_knob(22)
        op.wait_for("22 wpm")
