import pytest
from textual import events
from textual._xterm_parser import XTermParser

from logger.bandmap.spots import Spot
from logger.settings import settings_path
from logger.ui import keyboard
from rigctl.station import Position
from support.keyers import FakeKeyer, FakeRadio
from support.logs import new_log, qso
from support.terminal import Terminal, ctrl


def test_a_click_on_a_spot_tunes_and_sends_nothing(sit_down):
    keyer = FakeKeyer()
    op = sit_down(positions=[Position(FakeRadio(), keyer)]).type("{ctrl+b}")
    op.desk.spotting.map.add(Spot("UA3AAA", 7_025_000), op.clock.time)
    op.click("UA3AAA").click("UA3AAA")
    assert (op.entry.call, op.desk.dial.tuning.hz, keyer.sent) == ("UA3AAA", 7_025_000, [])
    assert op.type("(").desk.dial.tuning.hz == 7_020_000


def test_both_radios_are_in_view_and_a_click_chooses_one(sit_down):
    op = sit_down(positions=[Position(FakeRadio(hz), FakeKeyer()) for hz in (7_020_000, 3_520_000)])
    screen = op.type("ua3aaa\\ua3bbb").screen()
    assert all(text in screen for text in (" R1 7020.0", "[UA3AAA ", ">R2 3520.0", "[UA3BBB "))
    assert [" TX " in row for row in op.type("{f4}\\\\").lines() if "R1 7" in row or "R2 3" in row] == [
        False,
        True,
    ]
    assert op.click("[UA3AAA").type("/p").entry.call == "UA3AAA/P"


@pytest.mark.parametrize("cut", range(1, 12))
def test_a_report_cut_by_a_slow_link_types_nothing(cut, monkeypatch):
    keyboard.read_esc_at_once()
    monkeypatch.setattr(keyboard, "_SPLIT_SEQUENCE_SECONDS", 0)
    monkeypatch.setattr("textual.constants.ESCAPE_DELAY", 0)
    parser, text = XTermParser(), "\x1b[<0;12;14Ma\x1b[M #"
    found = [*parser.feed(text[:cut]), *parser.tick(), *parser.feed(text[cut:]), *parser.feed("b")]
    assert [each.key for each in found if isinstance(each, events.Key) and each.key != "escape"] == ["a", "b"]


def point(screen, text, button=0):
    screen.wait_for(text)  # a frame may arrive in parts
    y, row = next((y, row) for y, row in enumerate(screen.lines) if text in row)
    at = f"\x1b[<{button};{row.index(text) + 1};{y + 1}"
    screen.type(f"{at}M{at}m" if button == 0 else f"{at}M")


@pytest.fixture
def log(tmp_path):
    with new_log(tmp_path / "a.wsem") as book:
        book.add([qso(call=f"UA{number}AAA", sent=f"{number:03d} LO45") for number in range(1, 16)])
    return "log", book.path, "--rig", "none", "--clock", "2024-04-27 16:05"


def test_the_mouse_in_a_terminal(log):
    with Terminal(*log) as screen:
        screen.wait_for("UA15AAA")
        assert screen.output.rfind(b"?1003l") > screen.output.rfind(b"?1003h") > 0
        point(screen, "UA15AAA", button=64)
        screen.wait_for("UA1AAA")
        point(screen, "UA2AAA")
        screen.wait_for(">002")
        point(screen, "UA2AAA")
        screen.wait_for("Edit the QSO with UA2AAA")
        point(screen, "Received")
        screen.type("77\r")
        screen.wait_for("077 KO85", "Call [              ]")
        screen.type(ctrl("x"))
        assert screen.wait_for_exit() == 0
        assert screen.output.rfind(b"?1000l") > screen.output.rfind(b"?1000h")


def test_the_setting_leaves_the_mouse_to_the_terminal(log):
    settings_path().parent.mkdir(parents=True, exist_ok=True)
    settings_path().write_text("mouse = false")
    with Terminal(*log) as screen:
        screen.wait_for("UA15AAA")
        assert b"?1000h" not in screen.output
