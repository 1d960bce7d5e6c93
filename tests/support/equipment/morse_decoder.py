"""Reads Morse from sound. It shares nothing with the program, not even the table, and is told no speed."""

from itertools import groupby

import numpy as np

# The dichotomic tree, level by level: a dot goes left, a dash right.
TREE = "**ETIANMSURWDKGOHVF*L*PJBXCYZQ**54*3***2**+****16=/*****7***8*90" + "*" * 12 + "?"


def loudest_pitch(samples, rate):
    spectrum = np.abs(np.fft.rfft(samples))
    return np.fft.rfftfreq(len(samples), 1 / rate)[spectrum.argmax()]


def decode(samples, rate, pitch):
    """The text at that pitch, and its speed in words a minute."""
    samples, rate = samples[:: rate // 8000], 8000
    window = np.hanning(rate // 40)
    phase = 2 * np.pi * pitch * np.arange(len(samples)) / rate
    shifted = samples * (np.cos(phase) - 1j * np.sin(phase))  # Wine 8 has no complex exp
    level = np.abs(np.convolve(shifted, window, "same"))[:: rate // 1000]
    runs = [(down, len(list(run))) for down, run in groupby(level > level.max() / 2)]
    shortest = min(length for down, length in runs if down)
    # A dot with the gap after it is two dots long, wherever the threshold cuts the edges.
    short = [(down, length) for down, length in runs[1:-1] if length < 2 * shortest]
    dot = sum(np.mean([length for down, length in short if down == state]) for state in (True, False)) / 2
    text, node = "", 1
    for down, length in runs:
        if down:
            node = 2 * node + (length > 2 * dot)
        elif length > 2 * dot and node > 1:
            text += (TREE[node] if node < len(TREE) else "*") + " " * int(length > 5 * dot)
            node = 1
    return text.strip(), 1200 / dot
