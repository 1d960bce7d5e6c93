"""The check, with an owner who works an imitated radio and answers by what it really shows."""

import pytest
from click.testing import CliRunner

from logger.forms.start_menu import StartMenu
from logger.settings import logs_folder
from rigctl.check import steps
from support import needs
from support.desks import type_into
from support.equipment.transceivers import Icom, Kenwood, OldIcom
from support.needs import slow
from support.radios import wait_for
from wsem.cli.rig import rig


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
