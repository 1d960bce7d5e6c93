"""The ban on calling CQ in turn on two frequencies of one band."""

import contextlib
import json
import time
from collections.abc import Callable, Iterable
from pathlib import Path

from wsem_base.i18n import _

SAME_HZ = 500
REMEMBERED_SECONDS = 120


class CqBan:
    """Processes on one log share the history through a file, which only the transmit lock's holder uses."""

    def __init__(self, band_of: Callable[[int], str | None], path: Path) -> None:
        self._band_of = band_of
        self._path = path
        self._calls: list[tuple[float, int]] = []  # when the last CQ on each frequency began; newest last

    def refusal(self, hz: int, elsewhere: Iterable[tuple[float, int]] = ()) -> str | None:
        """`elsewhere` has the CQs of other computers, each as its age in seconds and its frequency."""
        band = self._band_of(hz)
        theirs = [(time.time() - age, there) for age, there in elsewhere if age < REMEMBERED_SECONDS]
        every = sorted(self._recent() + theirs, key=lambda call: call[0])
        calls = [call for call in every if self._band_of(call[1]) == band]
        if band is None or not calls or abs(calls[-1][1] - hz) <= SAME_HZ:
            return None
        for when, earlier in reversed(calls):
            if abs(earlier - hz) <= SAME_HZ:
                return _(
                    "No CQ in turn on two frequencies of a band: stay on {khz:.1f} kHz, "
                    "pick a new one, or wait {seconds} s",
                    khz=calls[-1][1] / 1000,
                    seconds=int(when + REMEMBERED_SECONDS - time.time()) + 1,
                )
        return None

    def note(self, hz: int) -> None:
        self._calls = [call for call in self._recent() if abs(call[1] - hz) > SAME_HZ] + [(time.time(), hz)]
        with contextlib.suppress(OSError):  # on a full disk the ban still holds within this process
            self._path.write_text(json.dumps(self._calls), "ascii")

    def _recent(self) -> list[tuple[float, int]]:
        calls = self._calls
        with contextlib.suppress(OSError, ValueError, TypeError, OverflowError):
            shared = [(float(when), int(hz)) for when, hz in json.loads(self._path.read_bytes())]
            if shared[-1:] > calls[-1:]:
                calls = shared
        return [call for call in calls if 0 <= time.time() - call[0] < REMEMBERED_SECONDS]
