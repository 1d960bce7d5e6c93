"""Type-ahead from the keys of a pty to a WinKeyer's port."""

from support.equipment.responders import WinKeyerDevice
from support.logs import new_log
from support.radios import wait_for
from support.terminal import Terminal


def test_a_call_is_finished_while_the_winkeyer_sends_its_start(tmp_path):
    new_log(tmp_path / "fo.wsem").close()
    with WinKeyerDevice(tmp_path / "port") as device:
        options = ("--rig", "none", "--keyer", f"winkeyer:{device.path}", "--clock", "2024-04-27 16:00")
        with Terminal("log", tmp_path / "fo.wsem", *options) as screen:
            screen.wait_for("RUN ESM")
            screen.type("3520\rrq9j;")
            wait_for(lambda: device.sent)
            screen.type("xy 5 mo06\r")
            screen.wait_for("Logged RQ9JXY")
            wait_for(lambda: device.sent.endswith("R4PAA"))
    assert device.sent == "RQ9JXY TT1 LO45" + "TU R4PAA"
