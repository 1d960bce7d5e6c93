"""The logger's UTC clock."""

import time

_JUMP_SECONDS = 30


class Clock:
    """The computer's, or one that was set to `start` and runs on from there."""

    def __init__(self, start: float | None = None) -> None:
        self._offset = None if start is None else start - time.monotonic()
        self._drift = time.time() - time.monotonic()

    def now(self) -> float:
        """Seconds since 1970."""
        return time.time() if self._offset is None else time.monotonic() + self._offset

    def jump(self) -> int:
        """By how many seconds the computer's clock has leapt since the last call, if it is the one in use."""
        before, self._drift = self._drift, time.time() - time.monotonic()
        leap = round(self._drift - before)
        return leap if self._offset is None and abs(leap) >= _JUMP_SECONDS else 0
