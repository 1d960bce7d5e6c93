"""A QSO under way: what has been typed, and what has gone on the air."""

from typing import NamedTuple

from logger.forms.textfield import TextField
from logger.radio.tuning import Tuning
from rigctl.cw_buffer import CwBuffer


class Sent(NamedTuple):
    """Our exchange as it last went out. The QSO is logged with this, wherever the radio is by then."""

    tuning: Tuning
    values: tuple[str, ...]
    to: str


class Draft:
    def __init__(self, with_time: bool) -> None:
        self.time, self.call, self.exchange = TextField(), TextField(), TextField()
        self.fields = [self.time, self.call, self.exchange] if with_time else [self.call, self.exchange]
        self.focus = self.fields[0]
        self.report = ""  # the RS(T) that we send, where it is not the usual one
        self.sent: Sent | None = None
        self.serial = 0  # the number that the operator has been shown for it
        self.earlier_serial = 0  # the one shown or sent before that, if it had to change
        self.call_buffer: CwBuffer | None = None  # the last Morse with his call in it
        self.exchange_buffers: list[CwBuffer] = []  # each time that the exchange in `sent` went out in Morse
        self.typing_ahead = False  # the exchange was started with the cursor left in the call field
        self.autosent = False
        self.led_to_exchange = False  # the logger put the call in, and the cursor after it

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

    @property
    def cut_short(self) -> bool:
        """The exchange was begun and never finished. Its number stays pinned, since he may have heard it."""
        return bool(self.sent and self.exchange_buffers) and all(
            buffer.broken_off for buffer in self.exchange_buffers
        )

    def lead_to_exchange(self) -> None:
        self.focus, self.led_to_exchange = self.exchange, True

    @property
    def stepped_into_exchange(self) -> bool:
        """By the operator's own key. Where he was led there, a Space will do."""
        return self.focus is self.exchange and (not self.led_to_exchange or bool(self.exchange.text))

    def move(self, step: int) -> None:
        self.led_to_exchange = False
        at = next(at for at, field in enumerate(self.fields) if field is self.focus)
        self.focus = self.fields[(at + step) % len(self.fields)]

    def number(self, serial: int) -> None:
        if self.serial not in (0, serial):
            self.earlier_serial = 0 if serial == self.earlier_serial else self.serial
        self.serial = serial

    def call_goes_out(self, buffer: CwBuffer | None) -> None:
        """`buffer` is None on phone."""
        self.call_buffer, self.typing_ahead = buffer, False

    def follow_call(self) -> None:
        """What is typed ahead of the keyer goes out, and what has gone out is remembered."""
        if buffer := self.call_buffer:
            buffer.revise(self.call.text)
            if self.sent:
                self.sent = self.sent._replace(to=buffer.live)
            self.typing_ahead = self.typing_ahead and not buffer.was_cut

    def start_over(self) -> None:
        """The call was erased key by key, so the next is another QSO. No exchange must go to nobody."""
        if self.call_buffer and self.call_buffer.open:
            self.call_buffer.cut()
        self.sent, self.serial, self.earlier_serial = None, 0, 0
        self.call_buffer, self.typing_ahead, self.autosent = None, False, False
        self.led_to_exchange = False
