"""The station with its threads, its lock between processes, and its ways out."""

import signal
import subprocess
import sys
import threading
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from rigctl import cq_ban, interlock
from rigctl.devices import Message
from rigctl.specs import open_keyer, open_radio
from rigctl.station import Position, Station
from support.equipment.keyed import SENDING
from support.keyers import FakeKeyer, FakeRadio, anew
from support.radios import DummyRig, refusing_port, wait_for

CQ = Message("CQ TEST")


def forbidden(reading):
    return "Forbidden" if 7_040_000 < reading.tx_hz < 7_060_000 else None


@pytest.fixture
def build(tmp_path):
    with ExitStack() as stack:

        def build(*positions, objection=forbidden, on_event=None, lock_path=tmp_path / "log.tx", **more):
            positions = list(positions) or [Position(FakeRadio(), FakeKeyer()) for _ in range(2)]
            events = []
            station = Station(
                positions,
                objection=objection,
                lock_path=lock_path,
                on_event=on_event or events.append,
                **more,
            )
            station.start()
            stack.callback(station.close)
            station.said = lambda kind: [event.text for event in events if event.kind == kind]
            station.radios = [position.radio for position in positions]
            station.keyers = [position.keyer for position in positions]
            return station

        yield build


def test_messages_queue_on_one_radio_and_are_refused_on_the_other(build):
    station = build()
    assert station.transmit(anew(CQ)) is station.transmit(Message("K")) is None
    station.select(1)
    assert station.transmit(anew(CQ)) == "Radio 1 is transmitting"
    station.keyers[0].finish()
    wait_for(lambda: station.said("idle"))
    assert station.transmit(anew(CQ)) is None
    assert [keyer.sent for keyer in station.keyers] == [["CQ TEST", "K"], ["CQ TEST"]]


@pytest.mark.parametrize(
    ("change", "why"),
    [
        ({"hz": 7_050_000, "tx_hz": 7_050_000}, "Forbidden"),
        ({"split": True, "tx_hz": 7_050_000}, "Forbidden"),
        ({"split": True, "tx_hz": 0}, "The transmit frequency is not known"),
        ({"fresh": False}, "The radio does not answer, so its frequency cannot be checked"),
    ],
)
def test_what_refuses_a_message_also_stops_one(build, change, why):
    station = build()
    station.transmit(anew(CQ))
    station.radios[0].set(**change)
    assert wait_for(lambda: station.said("stopped")) == [why]
    assert station.transmit(anew(CQ)) == why
    assert (station.keyers[0].busy, station.keyers[0].sent, station.said("idle")) == (False, ["CQ TEST"], [])


def test_messages_that_cannot_be_sent(build):
    station = build(Position(FakeRadio(), FakeKeyer()), Position(FakeRadio()))
    assert "no voice memory" in station.transmit(Message("TU", voice=True))
    assert "nothing to send" in station.transmit(Message(" ;"))
    station.select(1)
    assert not station.can_send and "no keyer" in station.transmit(anew(CQ))
    station.close()
    assert "shut down" in station.transmit(anew(CQ))


@pytest.mark.parametrize("accepted", [True, False])
def test_a_message_waits_for_the_radio_to_confirm_a_tune(build, accepted):
    station = build()
    station.tune(3_520_000)
    assert (station.reading.hz, station.transmit(anew(CQ)), station.keyers[0].sent) == (3_520_000, None, [])
    station.radios[0].settle(accepted)
    wait_for(
        lambda: station.keyers[0].sent if accepted else station.said("stopped") and station.said("problem")
    )
    assert station.keyers[0].sent == (["CQ TEST"] if accepted else [])


def test_tuning_stops_the_message_first(build):
    station = build()
    station.transmit(anew(CQ))
    station.tune(3_520_000)
    assert not station.keyers[0].busy
    assert wait_for(lambda: station.said("stopped")) == ["The radio is being tuned"]


def test_vouching_keeps_the_band_plan_and_the_one_signal_rule(build):
    station = build()
    assert not station.can_vouch and "no need" in station.vouch()
    station.radios[0].set(fresh=False)
    assert station.can_vouch and station.vouch() is None
    assert (station.reading.vouched, station.reading_of(1).vouched, station.can_speak) == (True, False, False)
    assert "Voice memories" in station.transmit(Message("CQ", voice=True, memory=1))
    station.tune(7_050_000)
    assert station.transmit(anew(CQ)) == "Forbidden"
    station.tune(3_520_000)
    station.radios[1].set(ptt=True)
    assert station.transmit(anew(CQ)) == "Radio 2 is transmitting"
    station.radios[1].set(ptt=False)
    assert (station.transmit(anew(CQ)), station.keyers[0].sent) == (None, ["CQ TEST"])
    assert station.vouch() is None
    assert "does not answer" in wait_for(lambda: station.said("stopped"))[0]
    assert (station.reading.hz, station.reading.vouched) == (3_520_000, False)


def test_vouching_for_a_radio_that_never_answered_ends_when_it_does(build):
    with DummyRig() as rig:
        rig.stop()
        station = build(Position(open_radio(rig.spec), FakeKeyer()))
        assert (station.vouch(), station.transmit(anew(CQ))) == (None, "The transmit frequency is not known")
        station.tune(7_020_000, "CW")
        assert (station.transmit(anew(CQ)), station.keyers[0].sent) == (None, ["CQ TEST"])
        rig.start()
        wait_for(lambda: "The radio answers again, so its own frequency counts" in station.said("problem"))
        assert (station.reading.hz, station.reading.vouched, rig.hz) == (145_000_000, False, 145_000_000)
        rig.stop()
        wait_for(lambda: station.can_vouch)
        assert "does not answer" in station.transmit(anew(CQ))


def test_what_a_keyer_can_do_depends_on_the_link(build):
    with refusing_port() as port:
        linked, manual = open_radio(f"rigctld://127.0.0.1:{port}"), open_radio("none")
        station = build(
            Position(linked, open_keyer("rig", linked)),
            Position(manual, open_keyer("serial:loop://", manual)),
        )
        assert station.can_speak and not station.can_vouch and "through the radio's link" in station.vouch()
        station.select(1)
        assert not station.can_speak


def test_a_microphone_on_the_other_radio_stops_us_and_sounds_the_alarm_once(build):
    station = build()
    for occurrence in 1, 2:
        assert station.transmit(anew(CQ)) is None
        station.radios[1].set(ptt=True)
        wait_for(lambda: not station.sending)
        assert station.transmit(anew(CQ)) == "Radio 2 is transmitting"
        station.radios[1].set(ptt=False)
        wait_for(lambda count=occurrence: len(station.said("two-signals")) == count)
    wait_for(lambda: len(station.said("stopped")) >= 2)
    assert station.said("stopped") == ["Radio 2 is transmitting"] * 2


def test_a_radio_that_went_silent_while_transmitting_blocks_nothing(build):
    station = build()
    station.radios[1].set(ptt=True, fresh=False)
    assert station.transmit(anew(CQ)) is None


def test_a_microphone_on_another_logger_stops_us_and_alarms_both(build):
    ours, theirs = build(), build()
    ours.transmit(anew(CQ))
    assert theirs.transmit(anew(CQ)) == "Another logger on this log is transmitting"
    theirs.radios[0].set(ptt=True)
    wait_for(lambda: ours.said("stopped") and ours.said("two-signals") and theirs.said("two-signals"))
    assert ours.transmit(anew(CQ)) == "Another logger on this log is transmitting"
    theirs.radios[0].set(ptt=False)
    wait_for(lambda: ours.transmit(anew(CQ)) is None)


def test_an_unusable_lock_file_refuses(build, tmp_path):
    assert "Cannot take the transmit lock" in build(lock_path=tmp_path / "no" / "such" / "log.tx").transmit(
        CQ
    )


def test_a_stuck_transmission_is_cut(build, monkeypatch):
    monkeypatch.setattr(interlock, "GRACE_SECONDS", 0.05)
    station = build(Position(FakeRadio(), FakeKeyer(slow_to_stop=True)))
    station.transmit(Message("E", 60))
    assert "may still be keyed" in wait_for(lambda: station.said("problem"))[0]
    assert station.said("stopped") == ["The transmission took too long"]
    wait_for(lambda: station.keyers[0].stops > 1)


def test_a_keyer_problem_is_not_taken_for_the_end_of_the_message(build):
    station = build()
    station.transmit(anew(CQ))
    station.keyers[0].on_problem("Unplugged")
    wait_for(lambda: station.said("stopped") and not station.sending)
    assert (station.said("problem"), station.said("idle")) == (["Unplugged"], [])


def test_a_frozen_listener_leaves_the_guard_awake(build):
    frozen, thaw = threading.Event(), threading.Event()
    station = build(on_event=lambda _event: (frozen.set(), thaw.wait()))
    frozen.wait()
    station.transmit(anew(CQ))
    station.radios[0].dial(7_050_000)
    wait_for(lambda: not station.keyers[0].busy)
    thaw.set()


def test_a_check_that_fails_stops_the_transmission(build):
    station = build(objection=lambda reading: {7_020_000: None}[reading.hz])
    station.transmit(anew(CQ))
    station.radios[0].dial(7_021_000)
    wait_for(lambda: station.said("stopped") and not station.sending)


def test_no_return_to_an_earlier_cq_frequency(build, monkeypatch):
    clock = SimpleNamespace(now=1000.0, time=lambda: clock.now)
    monkeypatch.setattr(cq_ban, "time", clock)
    one, two = (build(one_cq_frequency=lambda hz: str(hz // 1_000_000)) for _ in range(2))

    def call(station, index, khz, cq=True):
        clock.now += 1
        station.select(index)
        station.radios[index].dial(round(khz * 1000))
        refusal = station.transmit(anew(CQ), cq=cq)
        station.keyers[index].finish()
        wait_for(lambda: not station.sending)
        station.stop()  # waits for the watcher, which frees the lock
        return refusal

    for khz in 7020, 7020.3, 3520, 7020, 7030, 7030:  # a nudge, another band and back, a plain move
        assert call(one, 0, khz) is None
    for station, index in (one, 0), (one, 1), (two, 0):
        assert "stay on 7030.0 kHz" in call(station, index, 7020.2)
    assert call(one, 0, 7020, cq=False) is None
    clock.now += 120
    assert call(one, 0, 7020) is None


def test_real_rigctld_and_a_dial_that_moves_into_the_ban(build):
    with DummyRig() as rig:
        radio = open_radio(rig.spec)
        station = build(Position(radio, open_keyer("rig", radio)))
        wait_for(lambda: station.reading.fresh)
        station.tune(7_020_000, "CW")
        assert station.transmit(Message("TU", 60)) is None
        wait_for(lambda: station.said("idle"))
        assert station.transmit(Message("E" * 400)) is None
        rig.tune(7_050_000)
        assert wait_for(lambda: station.said("stopped")) == ["Forbidden"]
        wait_for(lambda: not station.sending)


LOGGER = f"""{SENDING}
import select

# Poll, as the UI does: a signal that came just before a blocking read would wait for the read to end.
while not select.select([sys.stdin], [], [], 0.02)[0]:
    pass
if input() == "crash":
    raise RuntimeError
"""


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX signals")
@pytest.mark.parametrize("end", ["quit", "crash", "SIGTERM", "SIGHUP", "SIGKILL"])
def test_every_way_out_frees_the_transmitter_and_the_lock(build, tmp_path, end):
    station = build()
    command = [sys.executable, "-c", LOGGER, str(tmp_path / "log.tx")]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, text=True, **pipes) as other:
        assert "1\n" in other.stdout
        assert station.transmit(anew(CQ)) == "Another logger on this log is transmitting"
        if end.startswith("SIG"):
            other.send_signal(getattr(signal, end))
        else:
            print(end, file=other.stdin, flush=True)
        other.wait(60)
        # After SIGKILL it is the system that drops a real port's lines, as it closes the port.
        assert other.stdout.read().split()[-1:] == ([] if end == "SIGKILL" else ["0"])
    assert station.transmit(anew(CQ)) is None
