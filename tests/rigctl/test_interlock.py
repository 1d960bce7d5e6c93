"""The interlock alone, with no threads and a clock that the test moves."""

import re
from types import SimpleNamespace

import pytest

from rigctl import interlock
from rigctl.devices import Message
from rigctl.interlock import Interlock, Position, StationEvent
from support.keyers import FakeKeyer, FakeRadio, anew
from wsem_base.system import FileLock

CQ = Message("CQ TEST")
# PARIS is the word that defines the speed: these take 60 s, less the 4 dots that would end the last gap.
A_MINUTE = Message("PARIS " * 20, 20)
VOICE = Message("CQ", voice=True, memory=1)

TOO_LONG = StationEvent("stopped", "The transmission took too long")
STILL_KEYED = StationEvent("problem", "The transmitter may still be keyed: check it")
NOT_TUNED = StationEvent("stopped", "The radio did not go to the frequency")
TWO_SIGNALS = StationEvent("two-signals", "Two signals on the air at once")


class Bench:
    """Two radios. The first has a keyer, which stays on the air until `finish()`."""

    def __init__(self, lock_path, clock):
        self.radio, self.other_radio, self.keyer = FakeRadio(), FakeRadio(), FakeKeyer(slow_to_stop=True)
        self.events, self._clock = [], clock
        positions = [Position(self.radio, self.keyer), Position(self.other_radio)]
        self.interlock = Interlock(positions, lambda _reading: None, lock_path, None, self.events.append)

    def send(self, message):
        assert self.interlock.transmit(0, anew(message), cq=False) is None

    def events_at(self, seconds):
        self._clock.now = seconds
        self.interlock.watch()
        return self.events


@pytest.fixture
def bench(tmp_path, monkeypatch):
    clock = SimpleNamespace(now=0.0, perf_counter=lambda: clock.now)
    monkeypatch.setattr(interlock, "time", clock)
    bench = Bench(tmp_path / "log.tx", clock)
    yield bench
    bench.interlock.release()


@pytest.mark.parametrize(
    ("messages", "allowed"), [([A_MINUTE], 100), ([A_MINUTE, A_MINUTE], 190), ([VOICE], 55)]
)
def test_messages_get_half_as_long_again_as_they_need_and_ten_seconds(bench, messages, allowed):
    for message in messages:
        bench.send(message)
    assert (bench.events_at(allowed - 1), bench.keyer.stops) == ([], 0)
    assert (bench.events_at(allowed + 1), bench.keyer.stops) == ([TOO_LONG], 1)


def test_the_operators_stop_is_silent_unless_the_keyer_holds_on_for_ten_seconds(bench):
    bench.send(A_MINUTE)
    bench.interlock.stop()
    assert (bench.events_at(9), bench.keyer.stops) == ([], 1)
    assert (bench.events_at(11), bench.keyer.stops) == ([STILL_KEYED], 2)
    bench.keyer.finish()
    assert (bench.events_at(30), bench.interlock.sending) == ([STILL_KEYED], False)


def test_nothing_is_sent_if_the_radio_refuses_the_mode_alone(bench):
    bench.radio.tune(mode="LSB")
    bench.send(CQ)
    bench.radio.settle(accept=False)
    assert (bench.events_at(1), bench.keyer.sent) == ([NOT_TUNED], [])


@pytest.mark.parametrize(
    ("lands_on", "events", "sent"),
    [(3_520_500, [], ["CQ TEST"]), (3_520_501, [NOT_TUNED], []), (3_519_499, [NOT_TUNED], [])],
)
def test_a_waiting_message_goes_out_only_near_the_frequency_asked_for(bench, lands_on, events, sent):
    bench.radio.tune(3_520_000)
    bench.send(CQ)
    bench.radio.settle()
    bench.radio.dial(lands_on)
    assert (bench.events_at(1), bench.keyer.sent) == (events, sent)


def test_the_alarm_sounds_once_for_each_time_that_two_are_on_the_air(bench):
    bench.radio.set(ptt=True)
    bench.other_radio.set(ptt=True)
    assert bench.events_at(1) == [TWO_SIGNALS]
    assert bench.events_at(2) == [TWO_SIGNALS]
    bench.other_radio.set(ptt=False)
    assert bench.events_at(3) == [TWO_SIGNALS]
    bench.other_radio.set(ptt=True)
    assert bench.events_at(4) == [TWO_SIGNALS, TWO_SIGNALS]


@pytest.mark.parametrize("name", ["log.tx", "log.tx-clash"])
def test_the_lock_files_keep_the_names_that_earlier_releases_use(bench, tmp_path, name):
    theirs = FileLock(tmp_path / name)
    assert theirs.acquire()
    refusal = bench.interlock.transmit(0, anew(CQ), cq=False)
    theirs.release()
    assert refusal == "Another logger on this log is transmitting"


def test_an_unusable_lock_file_gives_its_cause_and_no_false_alarm(bench, tmp_path):
    tmp_path.rmdir()
    tmp_path.touch()  # a file, where the folder of locks should be
    bench.radio.set(ptt=True)
    refusal = bench.interlock.transmit(0, anew(CQ), cq=False)
    assert re.match("Cannot take the transmit lock: .*exists", refusal)
    assert (bench.events, bench.keyer.sent) == ([], [])
