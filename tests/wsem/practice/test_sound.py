import sys
import types

import numpy as np
import pytest

from rigctl.devices import Message
from support.equipment.morse_decoder import decode, loudest_pitch
from support.simulations.practice import Operator
from wsem.practice.on_air.ether import Ether, Signal, Vfo
from wsem.practice.on_air.levels import LEVELS
from wsem.practice.sound import RATE, Loudspeaker, mix

DIAL = Vfo(3_520_000, "CW")
EPOCH = 1_714_233_600


def sound_of(*signals, dial=DIAL, noise=LEVELS[3].noise):
    ether = Ether(EPOCH + 0.5, dial, 1)
    end = max(ether.transmit(signal).end for signal in signals)
    return mix(signals, dial, EPOCH, 0, int((end + 0.5 - EPOCH) * RATE), noise)


@pytest.mark.parametrize(("wpm", "offset"), [(18, -150), (28, 0), (38, 200)])
@pytest.mark.slow
def test_a_station_is_heard_at_its_speed_and_pitch_over_noise(wpm, offset):
    text = "JACKDAWS LOVE MY BIG SPHINX OF QUARTZ 01234/56789?"
    samples = sound_of(Signal(Vfo(DIAL.hz + offset, "CW"), text, wpm))
    pitch = loudest_pitch(samples, RATE)
    assert pitch == pytest.approx(600 + offset, abs=2)
    assert decode(samples, RATE, pitch) == (text, pytest.approx(wpm, rel=0.04))
    assert samples[: RATE // 4].std() > 0.03
    assert np.abs(samples).max() < 1


def test_two_callers_can_be_told_apart_by_pitch():
    low, high = (
        Signal(Vfo(DIAL.hz - 100, "CW"), "RA4YAA", 24),
        Signal(Vfo(DIAL.hz + 150, "CW"), "UA9CB", 31),
    )
    samples = sound_of(low, high, noise=LEVELS[2].noise)
    assert [decode(samples, RATE, pitch)[0] for pitch in (500, 750)] == ["RA4YAA", "UA9CB"]


def test_a_character_lost_in_the_text_is_lost_in_the_sound():
    assert decode(sound_of(Signal(DIAL, "RA4YAA", 25, faded=frozenset([2]))), RATE, 600)[0] == "RA YAA"


def test_nothing_is_heard_off_frequency_or_on_phone():
    assert not sound_of(Signal(Vfo(DIAL.hz + 1000, "CW"), "TEST", 25), noise=0).any()
    phone = DIAL._replace(mode="SSB")
    assert not sound_of(Signal(phone, "TEST", 25), dial=phone).any()


def test_keying_does_not_click():
    samples = sound_of(Signal(DIAL, "5H5H", 38), noise=0)
    power = np.abs(np.fft.rfft(samples)) ** 2
    far = np.abs(np.fft.rfftfreq(len(samples), 1 / RATE) - 600) > 300
    assert power[far].sum() < power.sum() / 10_000


class FakeStream:
    """Stands in for PortAudio: the test pulls the blocks."""

    def __init__(self, rate, blocksize, *, channels, callback):
        self.rate, self.size, self.channels, self.callback = rate, blocksize, channels, callback
        FakeStream.last = self

    def start(self):
        self.active = True

    def pull(self):
        block = np.zeros((self.size, self.channels), np.float32)
        self.callback(block, self.size, None, None)
        return block[:, 0]


def test_the_loudspeaker_plays_the_live_band_without_a_seam(monkeypatch):
    monkeypatch.setitem(sys.modules, "sounddevice", types.SimpleNamespace(OutputStream=FakeStream))
    operator = Operator()
    ether = operator.ether
    Loudspeaker(lambda: (ether.now, ether.dial, ether.signals), LEVELS[1].noise)
    stream, blocks = FakeStream.last, []

    def play(seconds):
        for number in range(round(seconds * stream.rate / stream.size)):
            operator.wait(stream.size / stream.rate + (0.01 if number % 2 else -0.01))  # callbacks jitter
            blocks.append(stream.pull())
        played = np.concatenate(blocks)
        blocks.clear()
        return decode(played, stream.rate, loudest_pitch(played, stream.rate))[0]

    operator.band.send(Message("CQ TEST", 28))
    assert play(2.96) == "CQ TEST"
    assert play(7) == operator.band.pileup.callers[0].station.call
