"""The life of a message, in any mode: queued, on the air, and then finished or cut."""

import threading
from enum import Enum, auto


class State(Enum):
    QUEUED = auto()
    ON_AIR = auto()
    FINISHED = auto()
    CUT = auto()  # stopped, refused or withdrawn; `began` tells whether any of it was keyed


class Progress:
    """Any thread may call. The keyer begins a message, and the interlock ends it."""

    def __init__(self) -> None:
        self.state = State.QUEUED
        self.began = False
        self._lock = threading.Lock()

    @property
    def going(self) -> bool:
        return self.state in (State.QUEUED, State.ON_AIR)

    def begin(self) -> bool:
        """False if it was cut while it waited, and must not be keyed."""
        with self._lock:
            if self.state is State.CUT:
                return False
            self.state, self.began = State.ON_AIR, True
            return True

    def finish(self) -> None:
        """One that the keyer let go of and never began was not heard."""
        self._end(State.FINISHED if self.began else State.CUT)

    def cut(self) -> None:
        self._end(State.CUT)

    def _end(self, state: State) -> None:
        with self._lock:
            if self.going:
                self.state = state
