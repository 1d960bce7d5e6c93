"""The check, with an owner who works an imitated radio and answers by what it really shows."""

import os
import re
import select
import sys

import click
import pytest
from click.testing import CliRunner

from logger.forms.start_menu import StartMenu
from logger.settings import logs_folder
from rigctl.check import steps
from support import needs
from support.desks import type_into
from support.equipment.transceivers import Icom, Kenwood, OldIcom, OldYaesu
from support.needs import slow
from support.radios import wait_for
from wsem.cli.rig import _AtTheTerminal, rig


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    needs.program("rigctld")
    for name, value in {"SETTLE_SECONDS": 0, "ANSWER_SECONDS": 20, "WPM": 48}.items():
        monkeypatch.setattr(steps, name, value)


class Owner:
    def __init__(self, device, dummy_load):
        self._device, self._dummy_load = device, dummy_load

    def do(self, request):
        device = self._device
        if "dial" in request:
            device.turn_dial(7_030_000)
        elif "A/B" in request:
            device.press_ab()
        elif "split" in request:
            device.split = request.endswith("on")
        elif "mode" in request or "CW" in request:
            device.press_mode("CW" if "CW" in request else "LSB")
        elif "by hand" in request:
            device.ptt = True
            wait_for(lambda: self.station.reading.ptt)
            device.ptt = False

    def confirm(self, question):
        device = self._device
        if "dummy load" in question:
            return self._dummy_load
        if "send" in question:
            return device.keyed == "TEST 5NN"
        if "stop" in question:
            return not device.ptt and device.keyed.count("TEST") < 9
        transmits = not device.split or f"TX {device.other_hz / 1000:.2f}" in question
        return f"{device.hz / 1000:.2f} kHz" in question and transmits


@pytest.mark.parametrize("family", slow(Icom, Kenwood))
def test_a_good_radio_passes_every_step(family, tmp_path, monkeypatch):
    with family(tmp_path / "port") as device:
        owner, start = Owner(device, dummy_load=True), steps.Station.start
        monkeypatch.setattr(steps.Station, "start", lambda it: setattr(owner, "station", it) or start(it))
        report = steps.check(device.spec("hamlib"), "rig", owner)
    assert report.summary() == [
        "Works: the dial, A/B, typed frequencies, the split guard, the mode, the two-signal alarm, "
        "sending, stopping."
    ]


def test_blind_guards_are_named_and_nothing_is_keyed_without_leave(tmp_path):
    with OldIcom(tmp_path / "port") as device:
        report = steps.check(device.spec("hamlib"), "rig", Owner(device, dummy_load=False))
        assert not any(change.startswith(("17", "1c")) for change in device.changes)
    assert report.summary() == [
        "The radio cannot tell: the split guard, the two-signal alarm.",
        "Not tried: sending, stopping.",
        "Works: the dial, A/B, typed frequencies, the mode.",
    ]
    text = report.save(tmp_path).read_text("utf-8")
    assert all(part in text for part in ("wsem ", "Hamlib 4.", "model=3057", "f -> 7030000"))


def test_the_command_fails_a_dial_that_is_not_followed_and_can_be_left_early(monkeypatch):
    monkeypatch.setattr(steps, "ANSWER_SECONDS", 0.01)
    result = CliRunner().invoke(rig, ["hamlib:1", "--check"], input="\n", catch_exceptions=False)
    [saved] = logs_folder().glob("radio-check-*.txt")
    assert "Does not work: the dial.\nNot tried: A/B," in result.output
    assert "- the dial: wsem saw no such change on the radio." in result.output
    assert (result.exit_code, str(saved) in result.output) == (1, True)


def test_the_form_leads_through_the_same_steps(tmp_path):
    menu = StartMenu()
    with Icom(tmp_path / "port") as device:
        type_into(menu, "2")
        form = menu.form
        form["rig"] = device.spec("hamlib")
        for keys, then in ("{ctrl+t}", "Ctrl+T again"), ("{ctrl+t}", "turn the dial"):
            type_into(menu, keys)
            wait_for(lambda then=then: then in form.status)
        device.turn_dial(7_030_000)
        for keys, then in ("\r", "reads 7030.00 kHz CW"), ("y", "A/B"), ("{escape}", "Works: the dial."):
            type_into(menu, keys)
            wait_for(lambda then=then: then in form.status)
    assert (menu.form, form.is_changed) == (form, False)


@pytest.mark.parametrize(("family", "verdict"), [(OldIcom, "Does not work"), (OldYaesu, "Not tried")])
@pytest.mark.slow
def test_a_radio_that_takes_no_morse_gets_a_reason_and_a_way_out(family, verdict, tmp_path, monkeypatch):
    with family(tmp_path / "port") as device:
        owner, start = Owner(device, dummy_load=True), steps.Station.start
        monkeypatch.setattr(steps.Station, "start", lambda it: setattr(owner, "station", it) or start(it))
        lines = steps.check(device.spec("hamlib"), "rig", owner).summary()
    assert lines[0].startswith(f"{verdict}: sending")
    # From 4.6 Hamlib hides the radio's refusal, and only the owner can tell.
    assert re.fullmatch(r"- sending.*: .*(Hamlib|You answered no).*--keyer.*", lines[-1])


def test_answers_from_a_pipe_are_no_leave_to_transmit(monkeypatch):
    monkeypatch.setattr(steps, "ANSWER_SECONDS", 0.01)
    result = CliRunner().invoke(rig, ["hamlib:1", "--check"], input="y\n" * 30, catch_exceptions=False)
    assert ("dummy load" in result.output, "must be typed at a terminal" in result.output) == (False, True)


def test_what_was_typed_ahead_answers_nothing(monkeypatch):
    needs.posix("pseudo-terminals")
    keyboard, terminal = os.openpty()

    def answer_no(*_question, **_options):
        os.write(keyboard, b"n\n")
        return sys.stdin.readline()

    with os.fdopen(terminal, encoding="ascii") as stdin:
        monkeypatch.setattr(sys, "stdin", stdin)
        monkeypatch.setattr(click, "prompt", answer_no)
        os.write(keyboard, b"y\n")
        select.select([stdin], [], [])
        assert _AtTheTerminal().confirm("May it transmit?") is False
    os.close(keyboard)
