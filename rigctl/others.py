"""The transmitters on other computers, as the interlock sees them."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

# An exchange goes first, and cuts a CQ short.
Purpose = Literal["exchange", "other", "cq"]


class AirTaken(str):
    """A refusal that will pass by itself: another of the station's transmitters has the air."""


class AirUnknown(AirTaken):
    """The same, but not worth waiting for: a computer is lost, and may have the air."""


class Signal(NamedTuple):
    radio: int
    hz: int
    purpose: Purpose = "other"


class Others:
    """As it stands, there are none. The interlock calls these under its lock, so none may wait."""

    def refusal(self, signal: Signal) -> AirTaken | None:
        """Why we may not transmit there, or may no longer."""
        return None

    def grant(self, signal: Signal) -> bool:
        """Ask for their leave. The message waits, and this is asked again, until it is true."""
        return True

    def report(self, sending: Purpose | None, waiting: bool, keyed: Sequence[Signal]) -> bool:
        """What we send, whether more waits, and where our radios show PTT. True if that is one too many."""
        return False

    def called_cq(self, hz: int) -> None:
        return

    def cqs(self) -> list[tuple[float, int]]:
        """Their latest CQ on each frequency: how many seconds ago, and where."""
        return []
