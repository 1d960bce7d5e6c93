"""The transmitter stops, and starts only where it should, with each version of Hamlib."""

from contextlib import contextmanager

import pytest

from rigctl import protocol, rigctld
from rigctl.devices import Message
from rigctl.keyers import through_radio
from rigctl.progress import State
from rigctl.specs import open_keyer, open_radio
from rigctl.station import Position, Station
from support.equipment.hamlib_versions import ImitatedRigctld
from support.keyers import Started, anew
from support.radios import DummyRig, following, wait_for

MORSE, VOICE = Message("0" * 20, 5), Message("CQ", voice=True, memory=1)
both_kinds = pytest.mark.parametrize("message", [MORSE, VOICE], ids=["morse", "voice"])


@pytest.fixture
def station_on(tmp_path):
    @contextmanager
    def station_on(spec, keyer="rig", answers=True):
        radio, events = open_radio(spec), []
        station = Station(
            [Position(radio, open_keyer(keyer, radio))],
            objection=lambda _reading: None,
            lock_path=tmp_path / "log.tx",
            on_event=events.append,
        )
        station.problems = lambda: " ".join(event.text for event in events if event.kind == "problem")
        station.start()
        try:
            wait_for(lambda: station.reading.fresh or not answers)
            yield station
        finally:
            station.close()

    return station_on


def key(station, message):
    assert station.transmit(anew(message)) is None
    wait_for(lambda: station.reading.ptt)


def polled(server, times=10):
    """The commands other than readings that the radio gets during some polls."""
    server.heard.clear()
    wait_for(lambda: server.heard.count("t") > times)
    return [command for command in server.heard if command not in {*"fmsti", "l KEYSPD", "\\set_cache 0"}]


@pytest.mark.parametrize("vfo", [False, True])
@pytest.mark.parametrize(
    ("version", "stop_voice"),
    [("4.5", "\\send_voice_mem 0"), ("4.6", "\\stop_voice_mem"), ("4.7", "\\stop_voice_mem")],
)
def test_each_version_is_stopped_in_its_own_words(station_on, version, stop_voice, vfo):
    with ImitatedRigctld(version, vfo) as server, station_on(server.spec) as station:
        for message in MORSE, VOICE:
            key(station, message)
            station.stop()
            wait_for(lambda: not station.sending and not station.reading.ptt)
        assert (stop_voice in server.heard, server.misread, station.problems()) == (True, [], "")


def test_memory_0_stops_a_radio_that_has_no_other_way(station_on):
    with ImitatedRigctld("4.7", model=1035) as server, station_on(server.spec) as station:
        server.errors["\\stop_voice_mem"] = 11
        key(station, VOICE)
        station.stop()
        wait_for(lambda: not server.ptt)
        assert "\\send_voice_mem 0" in server.heard


@both_kinds
@pytest.mark.parametrize("quitting", [False, True])
def test_a_stop_outlives_a_failed_link(station_on, monkeypatch, message, quitting):
    monkeypatch.setattr(rigctld, "LAST_STOP_SECONDS", 20)
    with ImitatedRigctld("4.6") as server, station_on(server.spec) as station:
        key(station, message)
        server.linked = False
        wait_for(lambda: "may still be keyed" in station.problems() and not station.sending)
        assert server.ptt
        server.linked = True
        if quitting:
            station.close()
        else:
            wait_for(lambda: station.reading.fresh)
        assert not server.ptt


@both_kinds
@pytest.mark.parametrize("code", [5, 6, 9])
def test_ptt_is_dropped_however_the_abort_fails(station_on, monkeypatch, message, code):
    with ImitatedRigctld("4.7") as server, station_on(server.spec) as station:
        key(station, message)
        monkeypatch.setattr(protocol, "SLOW_SECONDS", 0.2)
        monkeypatch.setattr(protocol, "REPLY_SECONDS", 0.2)
        server.errors = dict.fromkeys(["\\stop_morse", "\\stop_voice_mem", "\\send_voice_mem"], code)
        station.stop()
        wait_for(lambda: "T 0" in server.heard)
        server.errors = {}
        wait_for(lambda: not server.ptt)


def test_a_stop_is_repeated_until_ptt_reads_off_and_no_longer(station_on):
    with ImitatedRigctld("4.5") as server, station_on(server.spec) as station:
        key(station, MORSE)
        server.errors["T"] = 9
        station.stop()
        wait_for(lambda: server.heard.count("T 0") > 2)
        server.errors = {}
        wait_for(lambda: not station.reading.ptt)
        server.ptt = True  # the operator's microphone
        assert (polled(server), server.ptt) == ([], True)


def test_an_owed_stop_does_not_hit_the_next_message(station_on):
    with ImitatedRigctld("4.5") as server, station_on(server.spec) as station:
        key(station, MORSE)
        server.errors["T"] = 9
        station.stop()
        wait_for(lambda: not station.sending)
        key(station, MORSE)
        wait_for(lambda: server.playing)
        server.errors = {}
        assert (polled(server), server.playing) == ([], True)


@pytest.mark.parametrize("version", ["4.5", "4.6", "4.7"])
def test_a_yaesu_behind_a_server_gets_no_morse(station_on, version):
    with ImitatedRigctld(version, model=1035) as server:
        with station_on(server.spec) as station:
            assert "on a Yaesu" in station.transmit(anew(MORSE))
            wait_for(lambda: "on a Yaesu" in station.problems())
        with station_on(server.spec, "serial:loop://") as station:
            assert (station.transmit(anew(MORSE)), station.problems()) == (None, "")
        assert not any(command.startswith("b") for command in server.heard)


@pytest.mark.parametrize("scheme", ["hamlib", "pyhamlib"])
def test_a_yaesu_on_a_port_is_refused_before_it_answers(station_on, scheme, tmp_path):
    with station_on(f"{scheme}:1035:{tmp_path / 'port'}", answers=False) as station:
        assert "on a Yaesu" in station.transmit(anew(MORSE))


def test_a_keyer_that_starts_after_a_yaesu_has_answered_keeps_its_voice_message():
    with ImitatedRigctld("4.7", model=1035) as server, following(server.spec) as radio:
        keyer = Started(open_keyer("rig", radio))
        keyer.send(anew(VOICE))
        with keyer:
            wait_for(lambda: server.playing or keyer.problems)
            assert keyer.problems == []


def test_split_is_not_asked_for_while_hamlib_has_morse_in_its_queue(station_on, monkeypatch):
    monkeypatch.setattr(rigctld, "MORSE_QUEUED_SECONDS", 60)
    with ImitatedRigctld("4.7") as server, station_on(server.spec) as station:
        server.split_hz = 7_025_000
        wait_for(lambda: station.reading.split)
        key(station, MORSE)
        polled(server)
        assert not {"s", "i"} & set(server.heard)
        assert (station.sending, station.reading.tx_hz, station.reading.blind) == (True, 7_025_000, ())


def test_morse_that_hamlib_lost_ends_as_cut(station_on, monkeypatch):
    monkeypatch.setattr(through_radio, "SEEN_SECONDS", 0)
    with ImitatedRigctld("4.7") as server, station_on(server.spec) as station:
        heard, lost = Message("00", 40), Message("T", 40)
        assert station.transmit(heard) is None
        wait_for(lambda: station.reading.ptt)
        server.playing = server.ptt = False
        server.loses_morse = True
        wait_for(lambda: not station.sending)
        assert station.transmit(lost) is None
        wait_for(lambda: "may have been lost" in station.problems() and not station.sending)
        assert (heard.progress.state, lost.progress.state) == (State.FINISHED, State.CUT)


def test_real_servers_tell_their_model():
    with DummyRig() as rig, following(rig.spec) as remote, following("pyhamlib:6") as own:
        assert (remote.dialect.model, own.dialect.model) == (1, 6)


def test_nothing_is_sent_on_the_old_band_if_split_will_not_end(station_on):
    with ImitatedRigctld("4.7", vfo=True) as server, station_on(server.spec) as station:
        server.split_hz, server.errors["S"] = 7_025_000, 9
        wait_for(lambda: station.reading.split)
        station.tune(3_520_000)
        station.transmit(anew(MORSE))
        wait_for(lambda: "still in split" in station.problems() and not station.sending)
        assert station.transmit(anew(MORSE)) == "Split would transmit on 7025.0 kHz: turn it off"
        assert not any(command.startswith("b") for command in server.heard)
        server.errors = {}
        station.tune(3_521_000)
        key(station, MORSE)
        assert (server.hz, server.split_hz, server.misread) == (3_521_000, 0, [])
