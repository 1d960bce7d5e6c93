"""A real PulseAudio server with one null device, on a socket in the test's own folder."""

import os
import socket
import subprocess
import threading
import time
import wave

import numpy as np

from support import needs
from support.radios import wait_for

RATE = 48_000
CARD = "pulse"  # ALSA's name for the server, and so PortAudio's
_WINDOW = RATE // 50


def write_tone(path, hz, seconds=0.2, rate=8000, width=2, channels=1):
    wave_form = 0.5 * np.sin(2 * np.pi * hz * np.arange(int(seconds * rate)) / rate)
    whole = (np.repeat(wave_form, channels) * 2**31).astype("<i4")
    data = whole.view(np.uint8).reshape(-1, 4)[:, 4 - width :]
    path.parent.mkdir(parents=True, exist_ok=True)
    with wave.open(str(path), "wb") as file:
        file.setparams((channels, width, rate, 0, "NONE", ""))
        file.writeframes((data ^ 0x80 if width == 1 else data).tobytes())  # 8 bits are unsigned
    return path


def tones_in(samples):
    """The pitches in order, to 100 Hz. One must last 60 ms to count, which the joins do not."""
    windows = samples[: len(samples) // _WINDOW * _WINDOW].reshape(-1, _WINDOW)
    loud = [window for window in windows if np.abs(window).max() > 0.1]
    pitches = [round(np.abs(np.fft.rfft(window)).argmax() * 50, -2) for window in loud]
    steady = [a for a, b, c in zip(pitches, pitches[1:], pitches[2:], strict=False) if a == b == c]
    return [int(pitch) for at, pitch in enumerate(steady) if steady[at - 1 : at] != [pitch]]


def _answers(path):
    with socket.socket(socket.AF_UNIX) as probe:
        return probe.connect_ex(str(path)) == 0


class SoundServer:
    """Programs that are given `env` find it, and no other. What is played is also the microphone's input."""

    def __init__(self, folder):
        try:
            import sounddevice  # noqa: F401
        except OSError:
            needs.missing("libportaudio2")
        self._folder = folder
        alsa = folder / "alsa.conf"
        alsa.write_text(f"pcm.{CARD} {{ type pulse }}\npcm.default {{ type pulse }}\n")
        self.env = {"PULSE_SERVER": f"unix:{folder}/socket", "ALSA_CONFIG_PATH": str(alsa)}
        self._own_env = {"PATH": os.environ["PATH"], "HOME": str(folder), "XDG_RUNTIME_DIR": str(folder)}
        self._own_env |= self.env | {"DBUS_SESSION_BUS_ADDRESS": "disabled:"}
        self._chunks = []
        self.last_sound = 0.0  # when sound last came out, by time.monotonic

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        path = self._folder / "socket"
        path.unlink(missing_ok=True)
        self.process = self._run(
            "pulseaudio",
            *("-n", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm"),
            *("--realtime=no", "--high-priority=no"),
            *("-L", f"module-null-sink sink_name=air rate={RATE} norewinds=1"),
            *("-L", f"module-native-protocol-unix socket={path} auth-anonymous=1"),
        )
        wait_for(lambda: _answers(path))  # the file is there before the server listens
        form = ("--format=float32le", f"--rate={RATE}", "--channels=1", "--latency-msec=10")
        self._ear = self._run("parec", "--device=air.monitor", *form)
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._chunks = []
        self._listener.start()
        wait_for(lambda: self._chunks)

    def stop(self):
        self.process.kill()
        self._ear.kill()
        self._listener.join()
        self.process.communicate()
        self._ear.communicate()

    def say(self, path):
        """Into the microphone."""
        self._run("paplay", "--latency-msec=100", str(path)).communicate()

    def tones(self):
        """Those that came out since the last call, once the device has been silent for 0.2 s."""
        start = len(self._chunks)
        wait_for(lambda: len(self._chunks) > start + 40 and not np.any(self._chunks[-40:]))
        chunks, self._chunks = self._chunks, []
        return tones_in(np.concatenate(chunks))

    def wait_for_sound(self):
        """Until enough has come out for the next `tones` to find, however soon it is cut."""
        wait_for(lambda: self._chunks and tones_in(np.concatenate(self._chunks[:])))

    def _run(self, name, *arguments):
        command = [needs.program(name), *arguments]
        return subprocess.Popen(command, env=self._own_env, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)

    def _listen(self):
        size = 4 * RATE // 200
        while len(data := self._ear.stdout.read(size)) == size:
            chunk = np.frombuffer(data, "<f4")
            self._chunks.append(chunk)
            if np.abs(chunk).max() > 0.01:
                self.last_sound = time.monotonic()
