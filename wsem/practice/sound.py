"""The band's CW as sound. Needs the `audio` extra, so nothing imports this until sound is wanted."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rigctl import morse
from wsem.practice.on_air.ether import Signal, Vfo

RATE = 48_000  # the one that every sound card takes
PITCH_HZ = 600

_RAMP = 0.005  # seconds; a harder edge clicks
_LOUDNESS = 0.25
_FADED = 0.04
_LAG = 0.2  # seconds behind the band, so that a signal is known before it is due
_NOISE_SECONDS = 5

Samples = NDArray[np.float64]
OnAir = Callable[[], tuple[float, Vfo, Sequence[Signal]]]  # the band's time, the dial and the signals


def mix(signals: Sequence[Signal], dial: Vfo, start: float, first: int, count: int, noise: float) -> Samples:
    """What the receiver gives: `count` samples from number `first`, where number 0 is at `start`."""
    numbers = np.arange(first, first + count)
    seconds = numbers / RATE
    if dial.mode != "CW":
        return np.zeros(count)
    wanted, own = noise * _noise()[numbers % (_NOISE_SECONDS * RATE)], np.zeros(count)
    for signal in signals:
        begins, ends = signal.start - start, signal.end - start
        if not dial.hears(signal.dial) or ends + _RAMP < seconds[0] or begins > seconds[-1]:
            continue
        keying = np.interp(seconds - begins, *_keying(signal, signal.text), left=0, right=0)
        keying *= np.clip((ends - seconds) / _RAMP, 0, 1)
        pitch = PITCH_HZ + signal.dial.hz - dial.hz
        tone = (
            _LOUDNESS
            * signal.strength
            * np.sin(np.pi / 2 * keying) ** 2
            * np.sin(2 * np.pi * pitch * seconds)
        )
        if signal.own:
            own += 0.6 * tone
            wanted *= (seconds < begins) | (seconds > ends)  # the receiver is muted
        else:
            wanted += tone
    return np.tanh(wanted + own)


@functools.lru_cache(maxsize=32)
def _keying(signal: Signal, text: str) -> tuple[Samples, Samples]:
    """The corners of the envelope: seconds from the signal's start, and the level. Our own text grows."""
    corners, time = [(0.0, 0.0)], 0.0
    for at, character in enumerate(text):
        dots = sum(length for _down, length in morse.elements(character))
        dot = (signal.times[at] - signal.start - time) / dots
        ramp = min(_RAMP, dot / 3)
        level = _FADED**0.5 if at in signal.faded else 1.0
        for down, length in morse.elements(character):
            if down:
                end = time + length * dot
                corners += [(time, 0), (time + ramp, level), (end, level), (end + ramp, 0)]
            time += length * dot
    times, levels = np.array(corners).T
    return times, levels


@functools.cache
def _noise() -> Samples:
    """Hiss through a CW filter, with a level of 1. It loops without a seam."""
    size = _NOISE_SECONDS * RATE
    spectrum = np.fft.rfft(np.random.default_rng(0).standard_normal(size))
    spectrum *= np.exp(-(((np.fft.rfftfreq(size, 1 / RATE) - PITCH_HZ) / 350) ** 4))
    hiss = np.fft.irfft(spectrum, size)
    return np.asarray(hiss / hiss.std())


class Loudspeaker:
    """Plays on the default device. Raises OSError where there is none."""

    def __init__(self, on_air: OnAir, noise: float) -> None:
        import sounddevice  # raises OSError itself without PortAudio

        self._on_air = on_air
        self._noise = noise
        self._start = 0.0
        self._played = 0
        _noise()
        try:
            self._stream = sounddevice.OutputStream(RATE, RATE // 25, channels=1, callback=self._fill)
            self._stream.start()
        except sounddevice.PortAudioError as error:
            raise OSError(str(error)) from error

    @property
    def playing(self) -> bool:
        """False once the device is gone."""
        return bool(self._stream.active)

    def close(self) -> None:
        self._stream.close()

    def _fill(self, out: NDArray[np.float32], count: int, *_timing: Any) -> None:
        now, dial, signals = self._on_air()
        # The sound card has a clock of its own: follow it until it strays too far from the band's.
        if not 0 < now - (self._start + (self._played + count) / RATE) < 3 * _LAG:
            self._start, self._played = now - _LAG - count / RATE, 0
        out[:, 0] = mix(signals, dial, self._start, self._played, count, self._noise)
        self._played += count
