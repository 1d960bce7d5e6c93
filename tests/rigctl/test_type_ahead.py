"""Morse that changes on its way out, on each keyer."""

from types import SimpleNamespace

import pytest
from serial.urlhandler import protocol_loop

from rigctl.cw_buffer import LIVE, CwBuffer
from rigctl.devices import Message
from rigctl.keyers import lines, through_radio
from rigctl.manual import ManualRadio
from rigctl.specs import open_keyer
from support.equipment.morse_decoder import decode
from support.equipment.responders import WinKeyerDevice
from support.equipment.transceivers import Elecraft, Icom, Kenwood
from support.keyers import Started
from support.radios import DummyRig, following, wait_for

np = pytest.importorskip("numpy")


def message(buffer):
    return Message(buffer.text, buffer.wpm, buffer=buffer)


def keyed_on_lines(monkeypatch, buffer, at_second=lambda: None):
    """The times of the key's edges and of PTT's, on a clock of the test's own."""
    edges, levels = {"dtr": [], "rts": []}, {"dtr": False, "rts": False}
    clock = SimpleNamespace(now=0.0, perf_counter=lambda: clock.now)

    def sleep(seconds):
        before, clock.now = clock.now, clock.now + seconds + 1e-9
        if before < 1 <= clock.now:
            at_second()

    clock.sleep = sleep
    monkeypatch.setattr(lines, "time", clock)
    for line in levels:

        def update(port, line=line):
            if levels[line] != getattr(port, line):
                levels[line] = getattr(port, line)
                edges[line].append(clock.now)

        monkeypatch.setattr(protocol_loop.Serial, f"_update_{line}_state", update)
    with Started(open_keyer("serial:loop://", ManualRadio())) as keyer:
        keyer.play(message(buffer))
    return edges["dtr"], edges["rts"]


def test_lines_key_the_corrected_call_under_one_ptt(monkeypatch):
    buffer = CwBuffer(f"{LIVE} 5NN", 25, "RQ9K")
    key, ptt = keyed_on_lines(monkeypatch, buffer, lambda: buffer.revise("RQ9JXY"))
    seconds = np.arange(0, ptt[-1] + 0.5, 1 / 8000)
    down = np.searchsorted(key, seconds) % 2
    text, wpm = decode(down * np.sin(2 * np.pi * 600 * seconds), 8000, 600)
    assert (text, round(wpm), len(ptt)) == ("RQ9JXY 5NN", 25, 2)


def test_lines_obey_half_spaces_and_speed_marks(monkeypatch):
    key, _ptt = keyed_on_lines(monkeypatch, CwBuffer("E~E<<E>>E", 20))
    # A dot is 60 ms at 20 wpm and 50 ms at 24. A half space makes the gap of 3 dots one of 5.
    assert list(np.diff(key).round(3)) == [0.06, 0.3, 0.06, 0.18, 0.05, 0.15, 0.06]


def test_a_winkeyer_gets_the_call_only_just_in_time(tmp_path):
    buffer = CwBuffer(f"{LIVE} <<5NN>>~1", 40, "00K")
    with (
        WinKeyerDevice(tmp_path / "port") as device,
        Started(open_keyer(f"winkeyer:{device.path}", ManualRadio())) as keyer,
    ):
        keyer.send(message(buffer))
        wait_for(lambda: device.sent)
        buffer.revise("00EE")
        keyer.wait()
    assert (device.sent, device.speeds) == ("00EE 5NN 1", [40] * 5 + [44] * 3 + [40] * 2)


@pytest.mark.parametrize(("model", "scheme"), [(Icom, "pyhamlib"), (Elecraft, "hamlib")])
def test_a_radio_gets_the_call_by_characters_and_its_knob_is_followed(tmp_path, model, scheme):
    buffer, speeds = CwBuffer(f"{LIVE} EE", 40, "00K"), []
    with model(tmp_path / "port") as device, following(device.spec(scheme)) as radio:
        own = open_keyer("rig", radio)
        own.follow_knob(speeds.append)
        with Started(own) as keyer:
            keyer.send(message(buffer))
            wait_for(lambda: device.morse)
            buffer.revise("00T")
            keyer.wait()
            assert (device.morse, device.wpm, speeds) == (["0", "0", "T", "EE"], 40, [])
            device.wpm = 27
            assert wait_for(lambda: speeds) == [27]


def test_a_kenwood_gets_a_word_only_when_it_is_whole(tmp_path, monkeypatch):
    monkeypatch.setattr(through_radio, "TYPING_SECONDS", 20)
    buffer = CwBuffer(LIVE, 60, "T")
    with Kenwood(tmp_path / "port") as device, following(device.spec("hamlib")) as radio:
        with Started(open_keyer("rig", radio)) as keyer:
            keyer.send(message(buffer))
            wait_for(lambda: buffer.taken)
            buffer.append("NX ")
            keyer.wait()
        assert device.keyed == "TNX"


def test_rit_is_cleared():
    with DummyRig() as rig, following(rig.spec) as radio:
        rig.ask("J 250")
        assert rig.ask("j") == ["250"]
        radio.clear_rit()
        wait_for(lambda: rig.ask("j") == ["0"])
