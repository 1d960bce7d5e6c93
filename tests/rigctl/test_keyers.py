"""WinKeyer against a responder, DTR and RTS against loop://, and real cwdaemon in a network of its own."""

import errno
import re
import socket
import subprocess
import sys
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest
from serial.urlhandler import protocol_loop

from rigctl import morse
from rigctl.cw_buffer import LIVE, CwBuffer
from rigctl.devices import Message
from rigctl.keyers import cwdaemon, lines
from rigctl.keyers.queued import QueuedKeyer
from rigctl.manual import ManualRadio
from rigctl.protocol import LinkError
from rigctl.specs import open_keyer
from support import needs
from support.equipment.responders import WinKeyerDevice
from support.keyers import Started
from support.radios import refusing_port, wait_for


def started(spec):
    return Started(open_keyer(spec, ManualRadio()))


def test_paris_is_the_standard_word():
    assert morse.seconds("PARIS " * 20, 20) == pytest.approx(60)


def test_only_morse_characters_reach_a_device():
    assert morse.sendable(" tu;\nT 1 \x1b4 5nn/p? я") == "TU T 1 4 5NN/P?"


class FaultySender:
    """It keys the transmitter and then fails, in the method named. Only `abort` lets go."""

    def __init__(self, failing, error):
        self._failing, self._error = failing, error
        self.transmitting, self.played = False, []
        self.may_go_on = threading.Event()

    def open(self):
        self.may_go_on.wait()

    def play(self, message, stop):
        self.transmitting = True
        self.played.append(message.text)
        if self._failing == "play":
            raise self._error

    def keyed(self):
        raise self._error

    def abort(self):
        self.transmitting = False

    def close(self):
        pass


@pytest.mark.parametrize("failing", ["play", "keyed"])
@pytest.mark.parametrize(
    ("error", "problem"), [(LinkError("Gone"), "Gone"), (ValueError("Odd"), "The keyer failed: Odd")]
)
def test_an_error_releases_the_transmitter_and_drops_the_queue(failing, error, problem):
    sender = FaultySender(failing, error)
    with Started(QueuedKeyer(sender, sender)) as keyer:
        keyer.send(Message("CQ"), Message("NEVER"))
        sender.may_go_on.set()
        keyer.wait()
        assert (sender.transmitting, sender.played, keyer.problems) == (False, ["CQ"], [problem])


@pytest.fixture
def winkeyer(tmp_path):
    with WinKeyerDevice(tmp_path / "port") as device, started(f"winkeyer:{device.path}") as keyer:
        wait_for(lambda: device.host_mode)
        assert device.sent == ""
        yield device, keyer
        keyer.keyer.close()
        wait_for(lambda: not device.host_mode)


def test_winkeyer_gets_a_long_message_without_overflow(winkeyer):
    device, keyer = winkeyer
    text = "CQ WSEM DE R4PAA R4PAA CQ WSEM DE R4PAA R4PAA WSEM"
    device.paused = True
    keyer.send(Message(text, 32), Message("K", 99))
    wait_for(lambda: device.requests_while_full > 2)
    assert (device.wpm, keyer.keyer.busy) == (32, True)
    device.paused = False
    keyer.wait()
    assert (device.sent, device.overflowed, keyer.problems) == (text + "K", False, [])
    assert device.speeds == [32] * len(text) + [60]
    wait_for(lambda: device.wpm == 0)  # the knob's


def test_winkeyer_is_opened_in_k1els_order(winkeyer):
    device, _keyer = winkeyer
    wait_for(lambda: device.wpm == 0)
    knob = [b"\5\x0e\x1f\xff", b"\7"]
    assert device.commands == [*[b"\x13"] * 4, b"\0\4U", b"\0\2", b"\x0a", *knob, b"\2\0"]


@pytest.mark.parametrize(("option", "dtr"), [("", True), (",dtr=on", True), (",dtr=off", False)])
def test_winkeyer_is_powered_by_dtr(wires, monkeypatch, option, dtr):
    levels = []
    monkeypatch.setattr("time.sleep", lambda _seconds: levels.append(dict(wires.levels)))
    with started("winkeyer:loop://" + option):
        pass
    assert levels[0] == {"dtr": dtr, "rts": False}


@pytest.mark.parametrize("by_paddle", [False, True])
def test_winkeyer_stops_and_drops_the_queue(winkeyer, by_paddle):
    device, keyer = winkeyer
    device.paused = True
    keyer.send(Message("CQ TEST"), Message("NEVER"))
    wait_for(lambda: device.buffer == "CQ TEST")
    device.touch_paddle() if by_paddle else keyer.keyer.stop()
    keyer.wait()
    assert device.wpm == 0
    device.paused = False
    keyer.play(Message("TU"))
    assert wait_for(lambda: device.sent) == "TU"
    assert keyer.problems == (["The paddle was touched"] if by_paddle else [])


def test_winkeyer_is_found_again_after_a_replug(winkeyer):
    device, keyer = winkeyer
    keyer.play(Message("A"))
    device.unplug()
    keyer.play(Message("LOST"))
    assert "There is no port" in keyer.problems[0]
    device.host_mode = False
    device.plug()
    keyer.play(Message("B"))
    assert device.sent == "AB"


def test_a_silent_winkeyer_is_reported(tmp_path, monkeypatch):
    monkeypatch.setattr("rigctl.keyers.winkeyer.ANSWER_SECONDS", 0.02)
    with WinKeyerDevice(tmp_path / "port") as device:
        device.powered = False
        with started(f"winkeyer:{device.path}") as keyer:
            assert "No WinKeyer answers" in wait_for(lambda: keyer.problems)[0]


@pytest.fixture
def wires(monkeypatch):
    """Every change that a loop:// port makes to its lines, as (line, level, time)."""
    changes, levels = [], {"dtr": False, "rts": False}
    for line in levels:

        def update(port, line=line):
            if levels[line] != getattr(port, line):
                levels[line] = getattr(port, line)
                changes.append((line, levels[line], lines.time.perf_counter()))

        monkeypatch.setattr(protocol_loop.Serial, f"_update_{line}_state", update)
    return SimpleNamespace(changes=changes, levels=levels)


@pytest.mark.parametrize(
    ("options", "key", "ptt"), [("", "dtr", "rts"), (",key=rts", "rts", "dtr"), (",ptt=none", "dtr", None)]
)
def test_lines_are_keyed_in_time_and_not_by_opening(wires, monkeypatch, options, key, ptt):
    clock = SimpleNamespace(now=0.0)
    clock.perf_counter = lambda: clock.now
    clock.monotonic = lambda: clock.now - clock.now % (1 / 64)  # as on Windows
    clock.sleep = lambda seconds: setattr(clock, "now", clock.now + seconds + 1e-9)
    monkeypatch.setattr(lines, "time", clock)
    with started("serial:loop://" + options) as keyer:
        keyer.play(Message("AN E", 20))
    edges = [when for line, _level, when in wires.changes if line == key]
    assert [round((when - edges[0]) / 0.06, 2) for when in edges] == [0, 1, 2, 5, 8, 11, 12, 13, 20, 21]
    inner = [(key, True), (key, False)] * 5
    assert [change[:2] for change in wires.changes] == ([(ptt, True), *inner, (ptt, False)] if ptt else inner)


@pytest.mark.parametrize("how", ["stop", "close"])
def test_lines_are_released(wires, how):
    with started("serial:loop://") as keyer:
        keyer.send(Message("0" * 50, 5))
        wait_for(lambda: wires.levels["dtr"])
        getattr(keyer.keyer, how)()
        keyer.wait()
        assert wires.levels == {"dtr": False, "rts": False}


def test_a_keyer_unplugged_in_a_message_is_reported(wires, monkeypatch):
    def unplugged(_port):
        raise OSError(errno.EIO, "Input/output error")

    with started("serial:loop://") as keyer:
        keyer.send(Message("0" * 50, 20))
        wait_for(lambda: wires.levels["dtr"])
        if needs.WINDOWS:  # pyserial says nothing there; the port's handle just stops working
            monkeypatch.setattr(protocol_loop.Serial, "_port_handle", 0x7FFC, raising=False)
        else:
            monkeypatch.setattr(protocol_loop.Serial, "_update_dtr_state", unplugged)
        assert "The keyer failed" in wait_for(lambda: keyer.problems)[0]
        keyer.wait()


def test_a_port_without_lines_is_reported(tmp_path):
    with WinKeyerDevice(tmp_path / "port") as device, started(f"serial:{device.path}") as keyer:
        assert "has no DTR and RTS" in wait_for(lambda: keyer.problems)[0]


def test_voice_without_a_linked_radio_is_reported(wires):
    with started("serial:loop://") as keyer:
        keyer.play(Message("CQ", voice=True, memory=1))
    assert (keyer.problems, wires.changes) == (
        ["Voice memories need a radio that is linked through Hamlib"],
        [],
    )


def test_a_missing_cwdaemon_is_reported():
    with refusing_port(socket.SOCK_DGRAM) as port, started(f"cwdaemon://127.0.0.1:{port}") as keyer:
        keyer.play(Message("E", 60))
    assert "No answer from cwdaemon" in keyer.problems[0]


@pytest.mark.slow
def test_real_cwdaemon():
    """cwdaemon listens on every interface, so this file is run as a script in a network of its own."""
    daemon, ip = needs.program("cwdaemon"), needs.program("ip")
    unshare = [needs.program("unshare"), "--map-root-user", "--net"]
    if subprocess.run([*unshare, ip, "link", "set", "lo", "up"], capture_output=True).returncode:
        pytest.skip("this system does not allow a network namespace")
    command = [*unshare, sys.executable, __file__, daemon, ip]
    environment = {"PYTHONPATH": f"{Path(__file__).parents[1]}:{needs.ROOT}", "PATH": "/usr/bin:/bin"}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr


def drive_cwdaemon(program, ip):
    cwdaemon.LATE_SECONDS = 20
    subprocess.run([ip, "link", "set", "lo", "up"], check=True)
    command = ["stdbuf", "-oL", program, "-n", "-d", "null", "-x", "n", "-p", "6789", "-y", "d"]
    command += ["-t", "10"]  # it works PTT only if that has a delay
    daemon = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
    said = []
    threading.Thread(target=lambda: said.extend(daemon.stdout), daemon=True).start()
    try:
        wait_for(lambda: f":{6789:04X} " in Path("/proc/net/udp").read_text())
        with started("cwdaemon://localhost") as keyer:
            buffer = CwBuffer(f"{LIVE} M", 15, "9K")
            keyer.send(Message(buffer.text, buffer=buffer))
            wait_for(lambda: buffer.taken)
            buffer.revise("9J")
            keyer.wait()
            wait_for(lambda: "PTT (auto) off" in "".join(said))
            assert re.findall(r'II: request: "(.*)"', "".join(said)) == [*"9J M"], said
            assert "".join(said).count("PTT (auto) on") == 1, said
            keyer.play(Message("TU", 60), Message("+", 50))
            keyer.send(Message("0" * 60, 5))  # five minutes, unless the abort works
            wait_for(lambda: any('"0"' in line and "request" in line for line in said))
            keyer.keyer.stop()
            keyer.wait()
            keyer.play(Message("EE", 60))
        assert keyer.problems == [], said
        wait_for(lambda: all(f'"{text}"' in "".join(said) for text in "TU*E"))
    finally:
        daemon.kill()


if __name__ == "__main__":
    drive_cwdaemon(*sys.argv[1:])
