"""What the operator is told under the entry line, and the bell."""

from typing import Literal, NamedTuple

from logger.common.clock import Clock
from logger.common.keymap import Keymap
from logger.log.logbook import Logbook

Tone = Literal["plain", "good", "warning", "error"]


class Notice(NamedTuple):
    text: str = ""
    tone: Tone = "plain"
    passing: bool = False  # it goes with the next thing typed
    until_sent: bool = False  # it goes with the next message


class Notices:
    def __init__(self, book: Logbook, clock: Clock, keymap: Keymap) -> None:
        self._book, self._clock = book, clock
        self.key = keymap.title  # how a notice names an action's key
        self.latest = Notice()
        self.problem = ""  # why the operator's last key did nothing; background news cannot displace it
        self.bells = 0  # rises for each alarm

    def say(self, text: str, tone: Tone = "plain", *, passing: bool = False) -> None:
        self.latest = Notice(text, tone, passing)

    def stopped(self, text: str, *, passing: bool) -> None:
        self.latest = Notice(text, "error", passing, until_sent=True)

    def sent(self) -> None:
        if self.latest.until_sent:
            self.say("")

    def ring(self, text: str) -> None:
        self.bells += 1
        self.say(text, "warning")

    def alarm(self, text: str) -> None:
        """Ring, and keep the text in the log as a note."""
        self.bells += 1
        self.say(text, "error")
        self._book.note(int(self._clock.now()), text)
