"""Morse on its way out. The keyer takes it as late as it can, and until then it may be changed."""

import threading
import time
from collections import deque
from typing import NamedTuple

from rigctl import morse

FASTER, SLOWER, HALF_SPACE = "<", ">", "~"  # as in N1MM
LIVE = "\0"  # stands for the text that is still being typed
_WPM_STEP = 2


class Piece(NamedTuple):
    text: str  # a HALF_SPACE comes alone
    boost: int  # how much faster than the buffer's own speed


def plain(text: str, live: str = "") -> str:
    """Without the marks."""
    marks = str.maketrans({FASTER: "", SLOWER: "", HALF_SPACE: " ", LIVE: live})
    return " ".join(text.translate(marks).split())


def _coded(text: str, also: str = "") -> str:
    return "".join(c for c in text.upper() if c in morse.CODE or c in f" {also}")


class CwBuffer:
    """Any thread may call. Whoever sets `wpm` changes the speed of what is left."""

    def __init__(self, text: str, wpm: int, live: str = "", *, continues_word: bool = False) -> None:
        self.wpm = wpm
        self.continues_word = continues_word  # so no word gap comes before it
        self.taken = ""
        self.taken_at = 0.0
        self.passed_live = False  # the keyer has gone on beyond the live text
        self._rest = deque(_coded(" ".join(text.split()), FASTER + SLOWER + HALF_SPACE + LIVE))
        self._live = _coded(live)
        self._live_taken = ""  # of the live part that the keyer is in
        self._live_sent = ""  # the last one that it has passed
        self._boost = 0
        self._lock = threading.RLock()

    # For whoever types

    @property
    def open(self) -> bool:
        """Whether the live text can still be changed."""
        with self._lock:
            return LIVE in self._rest

    @property
    def live(self) -> str:
        """As it goes on the air: what has gone stays, whatever was typed afterwards."""
        with self._lock:
            return self._live_taken + self._live[len(self._live_taken) :] if self.open else self._live_sent

    @property
    def text(self) -> str:
        """All of it, gone or not."""
        with self._lock:
            rest = "".join(self._rest).replace(LIVE, self._live[len(self._live_taken) :], 1)
            return plain(self.taken + rest, self._live)

    def revise(self, live: str) -> None:
        with self._lock:
            self._live = _coded(live)

    def append(self, text: str) -> bool:
        """False if it is too late."""
        with self._lock:
            self._live += _coded(text)
            return self.open

    def take_back(self) -> bool:
        """The last live character. False if it is too late."""
        with self._lock:
            in_time = self.open and len(self._live) > len(self._live_taken)
            if in_time:
                self._live = self._live[:-1]
            return in_time

    def cut(self) -> None:
        with self._lock:
            if self.open and self._live_taken:
                self._live_sent = self._live_taken[:-1]  # the last was broken off
            self._rest.clear()

    # For the keyer

    def speed(self, boost: int = 0) -> int:
        return min(max(self.wpm + boost, morse.SLOWEST), morse.FASTEST)

    def seconds(self, piece: Piece) -> float:
        wpm = self.speed(piece.boost)
        return morse.seconds(" ", wpm) / 2 if piece.text == HALF_SPACE else morse.seconds(piece.text, wpm)

    def take(self) -> Piece | None:
        """The next character, which can then no longer be changed. None if there is none just now."""
        with self._lock:
            character = self._next()
            while character == " " and self.taken[-1:] in ("", " "):  # a mark or a macro stood between
                character = self._next()
            if not character:
                return None
            self.taken, self.taken_at = self.taken + character, time.perf_counter()
            return Piece(character, self._boost)

    def take_run(self) -> Piece | None:
        """As much as has one speed and cannot change. A gap that begins it comes alone."""
        with self._lock:
            first = self.take()
            if first is None or self.open or first.text in (" ", HALF_SPACE):
                return first
            ahead = "".join(self._rest)
            for mark in (FASTER, SLOWER, HALF_SPACE):
                ahead = ahead.partition(mark)[0]
            ahead = ahead.rstrip()
            for _character in ahead:
                self._rest.popleft()
            self.taken += ahead
            return first._replace(text=first.text + ahead)

    def finish(self) -> bool:
        """Close the buffer, unless something has been typed meanwhile."""
        with self._lock:
            if list(self._rest) == [LIVE] and len(self._live) <= len(self._live_taken):
                self._live_sent = self._live_taken
                self._rest.clear()
            return not self._rest

    def take_or_finish(self) -> Piece | None:
        with self._lock:
            piece = self.take()
            if piece is None:
                self.finish()
            return piece

    def _next(self) -> str:
        while self._rest:
            if self._rest[0] == LIVE:
                if character := self._live[len(self._live_taken) :][:1]:
                    self._live_taken += character
                    return character
                if len(self._rest) == 1:
                    break  # more may be typed
                self._live_sent, self._live_taken, self.passed_live = self._live_taken, "", True
            character = self._rest.popleft()
            if character in (FASTER, SLOWER):
                self._boost += _WPM_STEP if character == FASTER else -_WPM_STEP
            elif character != LIVE:
                return character
        return ""
