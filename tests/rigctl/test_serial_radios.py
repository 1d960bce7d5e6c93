"""Real rigctld and the real binding, started by us, against radios on a pseudo-terminal."""

import errno
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

from rigctl import hamlib, ports, protocol
from rigctl.devices import Message, Reading
from rigctl.discovery import check_link
from rigctl.keyers import through_radio
from rigctl.specs import open_keyer, open_radio
from support import needs
from support.equipment.transceivers import Icom, Kenwood
from support.keyers import Started
from support.needs import slow
from support.radios import following, need_binding, tuned, wait_for
from wsem_base.errors import WsemError

both_schemes = pytest.mark.parametrize("scheme", ["hamlib", "pyhamlib"])
# For tests that wait out real timeouts or real Morse.
both_schemes_at_length = pytest.mark.parametrize("scheme", ["hamlib", *slow("pyhamlib")])


@pytest.fixture(autouse=True)
def installed():
    needs.program("rigctld")


@pytest.fixture
def port(tmp_path):
    return tmp_path / "pci-0000:00:14.0-usb-0:2:1.0-port0"


def servers(port):
    """Our processes that name the port: the guard, then the server."""
    found = []
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            if str(port) in process.cmdline():
                found.append(process)
    return found


def gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@both_schemes
@pytest.mark.parametrize("make", [Kenwood, Icom])
def test_reads_and_tunes(scheme, make, port):
    with make(port) as device, following(device.spec(scheme)) as radio:
        assert radio.reading == Reading(7_020_000, "CW", 7_020_000, fresh=True)
        assert set(device.changes) <= {"0700"}  # Hamlib selects VFO A when it opens an Icom
        assert tuned(radio, 3_650_000, "LSB") == Reading(3_650_000, "LSB", 3_650_000, fresh=True)
        assert (device.hz, device.mode) == (3_650_000, "LSB")
        refused = tuned(radio, 2_000_000_000)
        assert (refused.hz, refused.refusal) == (3_650_000, "The radio did not tune to 2000000.0 kHz")
        device.split = True
        wait_for(lambda: radio.reading.tx_hz == 7_025_000)
        device.ptt = True
        wait_for(lambda: radio.reading.ptt)
        assert (radio.reading.hz, radio.reading.tx_hz) == (3_650_000, 7_025_000)


@both_schemes
@pytest.mark.parametrize("make", [Kenwood, Icom])
def test_a_band_change_ends_split(scheme, make, port):
    with make(port) as device, following(device.spec(scheme)) as radio:
        device.split = True
        wait_for(lambda: radio.reading.tx_hz == 7_025_000)
        assert (tuned(radio, 7_021_000).tx_hz, device.split) == (7_025_000, True)
        assert tuned(radio, 3_520_000) == Reading(3_520_000, "CW", 3_520_000, fresh=True)
        assert not device.split


@both_schemes_at_length
@pytest.mark.parametrize("make", [Icom, *slow(Kenwood)])
def test_survives_power_off_and_replug(scheme, make, port, monkeypatch):
    monkeypatch.setattr(protocol, "SLOW_SECONDS", 1.5)
    monkeypatch.setattr(protocol, "REPLY_SECONDS", 3)
    with make(port) as device, following(device.spec(scheme)) as radio:
        device.powered = False
        wait_for(lambda: not radio.reading.fresh)
        assert radio.reading.hz == 7_020_000
        device.hz, device.powered = 14_020_000, True
        wait_for(lambda: radio.reading.fresh and radio.reading.hz == 14_020_000)
        device.unplug()
        wait_for(lambda: "There is no port" in radio.reading.problem)
        device.hz = 3_520_000
        device.plug()
        wait_for(lambda: radio.reading.fresh and radio.reading.hz == 3_520_000)


@both_schemes
def test_the_server_is_on_loopback_is_restarted_and_is_not_left_behind(scheme, port):
    with Kenwood(port) as device, following(device.spec(scheme)) as radio:
        server = servers(port)[-1]
        assert {connection.laddr.ip for connection in server.net_connections()} == {"127.0.0.1"}
        server.kill()
        wait_for(lambda: gone(server))
        device.hz = 3_520_000
        wait_for(lambda: radio.reading.hz == 3_520_000)
        started = servers(port)
    assert len(started) == 2
    wait_for(lambda: all(map(gone, started)))


def test_the_server_dies_with_a_killed_logger(port):
    script = "import sys, rigctl.specs as s; s.open_radio(sys.argv[1]).start(lambda: None); input()"
    with Kenwood(port) as device:
        command = [sys.executable, "-c", script, device.spec("hamlib")]
        with subprocess.Popen(command, stdin=subprocess.PIPE) as logger:
            started = wait_for(lambda: len(found := servers(port)) == 2 and found)
            logger.kill()
        wait_for(lambda: all(map(gone, started)))


def test_kenwood_cannot_abort_so_it_gets_one_word_at_a_time(port):
    with Kenwood(port) as device, following(device.spec("hamlib")) as radio:
        with Started(open_keyer("rig", radio)) as keyer:
            keyer.play(Message("tu; r4paa", 60))
            assert device.morse == ["TU".ljust(24), "R4PAA".ljust(24)]
            assert "KS060" in device.changes
            keyer.send(Message("EE EE EE EE", 5), Message("NEVER"))
            wait_for(lambda: "EE" in device.keyed)
            keyer.keyer.stop()
            keyer.wait()
            assert device.keyed in ("TU R4PAA EE", "TU R4PAA EE EE")
            keyer.play(Message("", voice=True, memory=1))
        assert keyer.problems == [
            "The radio did not play voice memory 1. Hamlib cannot do that with this model"
        ]


@both_schemes_at_length
def test_icom_gets_all_of_a_long_message_aborts_and_speaks(scheme, port):
    with (
        Icom(port) as device,
        following(device.spec(scheme)) as radio,
        Started(open_keyer("rig", radio)) as keyer,
    ):
        keyer.play(Message("EEEEEEEEEEEE EEEEEEEEE EEEEEEEEE", 60))
        assert device.morse == ["EEEEEEEEEEEE ", "EEEEEEEEE EEEEEEEEE"]
        aborts = device.aborts
        keyer.send(Message("0" * 40, 5))
        wait_for(lambda: len(device.morse) == 3)
        keyer.keyer.stop()
        keyer.wait()
        assert device.aborts > aborts  # it is repeated until PTT reads off
        assert (len(device.morse), device.ptt) == (3, False)

        wait_for(lambda: radio.owed_stop.settled.is_set() and not radio.reading.ptt)
        keyer.send(Message("CQ", voice=True, memory=2))
        wait_for(lambda: device.ptt and radio.reading.ptt)
        assert keyer.keyer.busy
        device.ptt = False
        keyer.wait()
        keyer.send(Message("TU", voice=True, memory=3))
        wait_for(lambda: device.ptt)
        keyer.keyer.close()
        wait_for(lambda: not device.ptt)
        assert (device.voice, keyer.problems) == ([2, 3, 0], [])


@pytest.mark.parametrize(
    ("make", "message", "receive"),
    [
        (Kenwood, Message("0" * 40, 5), "RX"),
        (Icom, Message("0" * 40, 5), "1c0000"),
        (Icom, Message("CQ", voice=True, memory=1), "1c0000"),
    ],
)
def test_a_stop_also_tells_the_radio_to_receive(make, message, receive, port):
    with (
        make(port) as device,
        following(device.spec("hamlib")) as radio,
        Started(open_keyer("rig", radio)) as keyer,
    ):
        keyer.send(message)
        wait_for(lambda: device.morse or device.ptt)
        assert receive not in device.changes
        keyer.keyer.stop()
        wait_for(lambda: receive in device.changes, seconds=15)


@pytest.mark.parametrize("stoppable", [True, False])
@pytest.mark.parametrize("text", ["", "E", "CQ WSEM DE R4PAA R4PAA WSEM K", "A " + "B" * 23 + " " + "C" * 60])
def test_pieces_keep_the_text_within_the_limit(text, stoppable):
    pieces = through_radio.pieces(text, stoppable)
    assert "".join(pieces) == text
    assert all(len(piece) <= (20 if stoppable else 3) for piece in pieces)


@pytest.mark.parametrize("program", [hamlib.rigctld, hamlib.binding])
@pytest.mark.parametrize(
    ("spec", "settings"),
    [
        ("3073:loop://", "dtr_state=OFF,serial_handshake=None,rts_state=OFF"),
        ("2031:loop://", "dtr_state=OFF"),  # the TS-590 uses RTS for flow control
        ("2031:loop://,rts=off", "dtr_state=OFF,serial_handshake=None,rts_state=OFF"),
        ("3073:loop://,dtr=on,rts=on,civ=A4", "dtr_state=ON,serial_handshake=None,rts_state=ON,civaddr=164"),
    ],
)
def test_hamlib_is_told_to_keep_the_control_lines_low(program, spec, settings):
    if program is hamlib.binding:
        need_binding()
    server = open_radio("hamlib:" + spec).server
    flags = server._port_flags(hamlib.output_of([*program(), "-m", spec[:4], "-u"]))
    server.stop()
    assert flags[-2:] == ["-C", "timeout=400,retry=1," + settings]


@both_schemes_at_length
def test_advice_for_a_link_that_fails(scheme, port, monkeypatch):
    with Kenwood(port) as device:
        with following(device.spec(scheme)), pytest.raises(WsemError, match="is busy"):
            check_link(device.spec(scheme))
        assert check_link(device.spec(scheme)).hz == 7_020_000
        with pytest.raises(WsemError, match="no model 99999"):
            check_link(f"{scheme}:99999:{port}")
        device.powered = False
        monkeypatch.setattr(protocol, "SLOW_SECONDS", 1)
        monkeypatch.setattr(protocol, "REPLY_SECONDS", 1)
        with pytest.raises(WsemError, match="No answer: check the power"):
            check_link(device.spec(scheme))
    with pytest.raises(WsemError, match="There is no port"):
        check_link(device.spec(scheme))


def test_advice_without_permission(monkeypatch):
    needs.posix("group dialout")

    def refuse(*_):  # tests may run as root, who is refused nothing
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr("os.open", refuse)
    with pytest.raises(ports.LinkError, match=r"No permission .* dialout"):
        ports.open_port("/dev/ttyUSB0")
