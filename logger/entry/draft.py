"""A QSO under way: what has been typed, and what has gone on the air."""

from typing import NamedTuple

from logger.entry.our_exchange import OurExchange, Sent
from logger.forms.textfield import TextField
from logger.radio.tuning import Tuning
from rigctl.devices import Message
from rigctl.progress import State


class Prefill(NamedTuple):
    call: str
    values: tuple[str, ...]


class Draft:
    def __init__(self, with_time: bool) -> None:
        self.time, self.call, self.exchange = TextField(), TextField(), TextField()
        self.fields = [self.time, self.call, self.exchange] if with_time else [self.call, self.exchange]
        self.focus = self.fields[0]
        self.report = ""  # the RS(T) that we send, where it is not the usual one
        self.start_over()

    def start_over(self) -> None:
        """Forget all but the fields: the call was erased key by key, so the next is another QSO."""
        self.ours = OurExchange()
        self.serial = 0  # the number that the operator has been shown for it
        self.earlier_serial = 0  # the one shown or sent before that, if it had to change
        self.call_message: Message | None = None  # the last with his call in it
        self.typing_ahead = False  # that one was started with the cursor left in the call field
        self.late_letters = 0  # of the call, typed after the cursor had moved on
        self.replaced_call = ""  # by one that was typed in the exchange
        self.autosent = False
        self.checked: Prefill | None = None  # what the operator had before him in the exchange field
        self.cleared_for = ""  # the call whose prefill Backspace has cleared
        self.after_enter = False  # the last key was an Enter that left the exchange on the line
        self.began = 0  # when an exchange first passed either way
        self.copied_on: Tuning | None = None  # where the radio was when his was first typed

    @property
    def sent(self) -> Sent | None:
        return pinned.sent if (pinned := self.ours.pinned) else None

    @property
    def empty(self) -> bool:
        return not (self.call.text or self.exchange.text)

    @property
    def blank(self) -> bool:
        return self.empty and not self.time.text

    @property
    def under_way(self) -> bool:
        """Whether an exchange has passed either way, so that this is a QSO and no longer only a call."""
        return bool(self.sent or self.exchange.text.strip())

    def move(self, step: int) -> None:
        at = next(at for at, field in enumerate(self.fields) if field is self.focus)
        self.focus, self.typing_ahead = self.fields[(at + step) % len(self.fields)], False

    def number(self, serial: int) -> None:
        if self.serial not in (0, serial):
            self.earlier_serial = 0 if serial == self.earlier_serial else self.serial
        self.serial = serial

    def follow_call(self) -> None:
        """What is typed ahead of the keyer goes out, and once the call has gone the cursor moves on."""
        message = self.call_message
        if not (message and (buffer := message.buffer)):
            return
        if self.empty and buffer.open:
            message.cut()  # no exchange must go to nobody
        buffer.revise(self.call.text)
        if (pinned := self.ours.pinned) and (message.progress.began or message.progress.going):
            pinned.sent = pinned.sent._replace(to=buffer.live)
        if self.typing_ahead and not buffer.open:
            if buffer.passed_live or message.progress.state is not State.CUT:
                self.focus = self.exchange
            self.typing_ahead = message.progress.going

    def cut_if_call_is_gone(self) -> None:
        """A typed-ahead call that is erased back past its digit is being given up, not mended."""
        message = self.call_message
        if message and message.buffer and message.buffer.open and self.call.text.isalpha():
            message.cut()

    def continues_call(self, character: str) -> bool:
        """Whether this is the end of a typed-ahead call, come too late for the keyer.

        He cannot be sending his exchange while ours still goes out, so a letter is not the start of that.
        """
        is_of_call = character.isalpha() or character in "/." or self.call.text.endswith("/")
        return self.typing_ahead and not self.exchange.text and is_of_call
