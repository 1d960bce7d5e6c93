"""What the other station has heard of our exchange. Only what went out counts."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from logger.radio.tuning import Tuning
from rigctl.devices import Message
from rigctl.progress import State


class Sent(NamedTuple):
    """Our exchange as a message has it. The QSO is logged with this, wherever the radio is by then."""

    tuning: Tuning
    values: tuple[str, ...]
    to: str


class Ours(Enum):
    UNSENT = auto()  # no message with it has been asked for
    GOING = auto()
    CUT = auto()  # every message with it was cut or refused
    SENT = auto()


@dataclass
class Attempt:
    sent: Sent
    message: Message
    whole: bool  # or else it is a fill of the serial alone
    received: str  # what stood in the exchange field at the time


class OurExchange:
    def __init__(self) -> None:
        self.attempts: list[Attempt] = []
        self.named_him = False  # a message has had his call in it
        self.corrections: list[Message] = []  # once he is logged: those with a call that he has not yet heard

    def miscalled(self, call: str) -> bool:
        """Whether the exchange went to another call, and he has not heard this one since."""
        has_heard = any(message.progress.state is State.FINISHED for message in self.corrections)
        went_to = self.pinned.sent.to if self.pinned and self.named_him else call
        return went_to != call and not has_heard

    @property
    def is_going(self) -> bool:
        return self.state is Ours.GOING or any(message.progress.going for message in self.corrections)

    @property
    def pinned(self) -> Attempt | None:
        """The latest that he may have heard, or is about to. One that was never keyed pins nothing."""
        for attempt in reversed(self.attempts):
            if attempt.message.progress.began or attempt.message.progress.going:
                return attempt
        return None

    @property
    def keyed(self) -> Attempt | None:
        """The latest of which some has gone out. Only that fixes the serial."""
        return next((each for each in reversed(self.attempts) if each.message.progress.began), None)

    def withdraw(self) -> None:
        """Cut the messages that still wait."""
        for attempt in self.attempts:
            if attempt.message.progress.state is State.QUEUED:
                attempt.message.cut()

    @property
    def state(self) -> Ours:
        if not self.attempts:
            return Ours.UNSENT
        # A whole exchange stands, even if a later fill with the same values is cut.
        latest = (self.pinned or self.attempts[-1]).sent
        same = [
            a
            for a in self.attempts
            if a.sent.values == latest.values and a.sent.tuning.is_near(latest.tuning)
        ]
        if any(attempt.message.progress.going for attempt in same):
            return Ours.GOING
        counted = [attempt for attempt in same if attempt.whole] or same
        return Ours.SENT if any(a.message.progress.state is State.FINISHED for a in counted) else Ours.CUT
