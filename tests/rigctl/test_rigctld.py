"""The radio link against real rigctld with its dummy rig, and against a server that talks nonsense."""

import os
import socketserver
import threading
from contextlib import contextmanager, suppress

import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rigctl import protocol
from rigctl.devices import Reading
from rigctl.specs import open_radio
from support import needs
from support.radios import DummyRig, following, free_port, tuned, wait_for


@pytest.fixture
def rig():
    with DummyRig() as rig:
        rig.tune(7_020_000, "CW")
        yield rig


def test_follows_frequency_mode_split_and_ptt(rig):
    with following(rig.spec) as radio:
        assert radio.reading == Reading(7_020_000, "CW", 7_020_000, fresh=True)
        rig.tune(3_650_000, "LSB")
        rig.split(3_660_000)
        rig.ptt(True)
        wait_for(lambda: radio.reading == Reading(3_650_000, "LSB", 3_660_000, True, True, fresh=True))


def test_connecting_and_changing_mode_keep_the_filter(rig):
    rig.ask("M CW 250")
    with following(rig.spec) as radio:
        assert (rig.hz, rig.ask("m")) == (7_020_000, ["CW", "250"])
        tuned(radio, 7_030_000, "CW")
        assert (rig.hz, rig.ask("m")) == (7_030_000, ["CW", "250"])
        tuned(radio, mode="LSB")
        assert rig.ask("m") == ["LSB", "250"]


def test_a_server_started_with_vfo():
    with DummyRig("--vfo") as rig, following(rig.spec) as radio:
        assert tuned(radio, 3_520_000, "CW") == Reading(3_520_000, "CW", 3_520_000, fresh=True)
        assert radio.attempt("\\stop_morse") is None
        assert radio.command("bTEST") == []


def test_a_silent_server_makes_the_reading_stale_and_gets_no_late_tune(rig, monkeypatch):
    monkeypatch.setattr(protocol, "SLOW_SECONDS", 1.5)
    server, silent = psutil.Process(rig.process.pid), threading.Event()
    with following(rig.spec) as radio:
        command = radio.command

        def silence_before_a_poll(name, *arguments):
            """A server that fell silent just after it had proved the link would rightly be sent the tune."""
            if name == "t" and not silent.is_set():
                server.suspend()
                if os.name == "posix":
                    os.waitpid(server.pid, os.WUNTRACED)  # until all its threads have stopped
                silent.set()
            return command(name, *arguments)

        monkeypatch.setattr(radio, "command", silence_before_a_poll)
        wait_for(silent.is_set)
        radio.tune(3_520_000)
        assert radio.reading.hz == 3_520_000
        wait_for(lambda: not radio.reading.fresh)
        assert (radio.reading.hz, radio.reading.tuning) == (3_520_000, False)
        server.resume()
        wait_for(lambda: radio.reading.fresh)
        assert tuned(radio, mode="USB").hz == rig.hz == 7_020_000


def test_a_vanished_server_comes_back_and_gets_no_late_tune(rig):
    with following(rig.spec) as radio:
        rig.stop()
        wait_for(lambda: radio.reading.problem)
        assert (radio.reading.hz, radio.reading.fresh) == (7_020_000, False)
        radio.tune(3_650_000, "LSB")
        assert (radio.reading.hz, radio.reading.mode, radio.reading.fresh) == (3_650_000, "LSB", False)
        rig.start()
        wait_for(lambda: radio.reading.fresh)
        assert tuned(radio, mode="USB").hz == rig.hz == 145_000_000


def test_a_radio_that_never_answered_takes_a_typed_frequency():
    radio = open_radio(f"rigctld://127.0.0.1:{free_port()}")
    radio.tune(7_020_000, "CW")
    assert radio.reading == Reading(7_020_000, "CW", 7_020_000)


def test_a_typed_frequency_picks_the_transverter(rig):
    rig.tune(144_200_000)
    with following(rig.spec + ",offset=1152000,offset=10224000,offset=5616000") as radio:
        assert (radio.reading.hz, radio.reading.tx_hz) == (1_296_200_000, 1_296_200_000)
        for on_air, dial in (
            (5_760_200, 144_200),
            (10_368_200, 144_200),
            (432_200, 432_200),
            (1_296_300, 144_300),
        ):
            assert (tuned(radio, on_air * 1000).tx_hz, rig.hz) == (on_air * 1000, dial * 1000)
        rig.split(144_310_000)
        wait_for(lambda: radio.reading.split)
        assert tuned(radio, 5_760_200_000) == Reading(5_760_200_000, "CW", 5_760_200_000, fresh=True)


GOOD = {
    "f": b"get_freq:\nFrequency: 7020000\nRPRT 0\n",
    "m": b"get_mode:\nMode: CW\nPassband: 500\nRPRT 0\n",
    "s": b"get_split_vfo:\nSplit: 0\nTX VFO: VFOA\nRPRT 0\n",
    "t": b"get_ptt:\nPTT: 0\nRPRT 0\n",
    "\\chk_vfo": b"0\n",
}


@contextmanager
def scripted(reply_to):
    """A server whose `reply_to(command)` gives bytes, or None for the ordinary reply."""

    class Handler(socketserver.StreamRequestHandler):
        def handle(self):
            with suppress(OSError):
                for line in self.rfile:
                    command = line.decode().strip("+\n")
                    reply = reply_to(command)
                    self.wfile.write(GOOD.get(command, b"done:\nRPRT 0\n") if reply is None else reply)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.002,)).start()
        try:
            yield f"rigctld://127.0.0.1:{server.server_address[1]}"
        finally:
            server.shutdown()


def test_only_the_newest_request_is_sent_and_a_refused_one_falls_back():
    commands, answering, held = [], threading.Event(), threading.Event()
    answering.set()

    def reply_to(command):
        commands.append(command)
        if command == "s" and not answering.is_set():
            held.set()
            answering.wait()
        return b"set_freq:\nRPRT -9\n" if command.startswith("F") else None

    with scripted(reply_to) as spec, following(spec) as radio:
        answering.clear()
        held.wait()
        for khz in range(3_500, 3_551):
            radio.tune(khz * 1000)
        assert (radio.reading.hz, radio.reading.tuning) == (3_550_000, True)
        answering.set()
        wait_for(lambda: not radio.reading.tuning)
        assert (radio.reading.hz, radio.reading.refusal) == (
            7_020_000,
            "The radio did not tune to 3550.0 kHz",
        )
        assert [command for command in commands if command.startswith("F")] == ["F 3550000"]


def test_a_plain_radio_is_fresh_and_an_unchanged_one_is_not_reported():
    commands, changes = [], []

    def reply_to(command):
        commands.append(command)
        return b"RPRT -11\n" if command in "st" else None

    with scripted(reply_to) as spec:
        radio = open_radio(spec)
        radio.start(lambda: changes.append(radio.reading))
        wait_for(lambda: commands.count("f") > 5)
        radio.close()
    assert [reading for reading in changes if reading.fresh] == [
        Reading(7_020_000, "CW", 7_020_000, fresh=True, blind=("split", "ptt"))
    ]


BAD_VALUES = ["", "0", "-5", "nan", "inf", "1e9", "9" * 400, "٣٥", "RPRT -5", "7 020", "\x1b[2J", "1_000"]
BAD_REPLIES = st.one_of(
    st.integers(1, 25).map(lambda code: f"get:\nRPRT -{code}\n".encode()),
    st.integers(1, 25).map(lambda code: f"get:\nFrequency: 123456\nRPRT -{code}\n".encode()),
    st.sampled_from(BAD_VALUES).map(lambda value: f"get:\nValue: {value}\nRPRT 0\n".encode()),
    st.sampled_from([b"", b"RPRT 0\n", b"get:\nFrequency: 70", b"x" * 20_000, b"RPRT 0\nRPRT 0\n"]),
    st.binary(max_size=40),
)


@given(st.lists(st.none() | BAD_REPLIES, min_size=1, max_size=8))
def test_no_bad_reply_becomes_a_frequency_or_ends_the_link(replies):
    needs.more_than_wine("server that outlives this test")  # Wine 8's ends, and all under it hangs
    seen = []
    with (
        pytest.MonkeyPatch.context() as patch,
        scripted(lambda _: replies.pop() if replies else None) as spec,
    ):
        for name in "protocol.SLOW_SECONDS", "protocol.REPLY_SECONDS":
            patch.setattr("rigctl." + name, 0.03)
        for name in "rigctld.RETRY_SECONDS", "rigctld.POLL_SECONDS":
            patch.setattr("rigctl." + name, 0.001)
        radio = open_radio(spec)
        radio.start(lambda: seen.append(radio.reading))
        try:
            wait_for(lambda: not replies and radio.reading == Reading(7_020_000, "CW", 7_020_000, fresh=True))
        finally:
            radio.close()
    for reading in seen:
        assert reading.hz == 7_020_000 or (reading.hz == 0 and not reading.fresh)
        assert reading.mode.isprintable()
