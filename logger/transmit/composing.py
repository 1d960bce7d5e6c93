"""From a message's template to what a keyer gets: Morse in a CW buffer, sound files or a voice memory."""

from dataclasses import replace
from typing import NamedTuple

from contests.bands import PHONE
from contests.qso import Qso
from logger.common.keymap import F_KEYS
from logger.entry.entry_lines import EntryLines
from logger.log.logbook import Logbook
from logger.settings import Settings
from logger.transmit import messages
from logger.transmit.recordings import Part, Recordings, Unrecorded
from rigctl.cw_buffer import LIVE, CwBuffer, plain
from rigctl.devices import Message
from rigctl.interlock import Position
from wsem_base.i18n import _


class Order(NamedTuple):
    """A message before its macros are filled in."""

    template: str
    memory: int = 0  # the voice memory that stands for it on phone
    cq: bool = False
    keys: tuple[tuple[str, str], ...] = ()  # each key with its own template, for its recording

    @property
    def has_whole_exchange(self) -> bool:
        """F2 is the exchange, even if the operator has spelt it out."""
        return "EXCH" in messages.macros_in(self.template) or messages.EXCHANGE in dict(self.keys)

    @property
    def has_exchange(self) -> bool:
        return self.has_whole_exchange or "SERIAL" in messages.macros_in(self.template)


class Facts(NamedTuple):
    """What the macros mean."""

    call: str
    sent: tuple[str, ...]
    last: Qso | None
    mode: str


class Composer:
    def __init__(self, book: Logbook, entries: EntryLines, settings: Settings) -> None:
        self._book = book
        self._entries = entries
        self._settings = settings

    def message(self, order: Order, facts: Facts, wpm: int) -> Message:
        """In the CW buffer, his call can still be changed."""
        text = plain(self._expand(order.template, facts))
        if facts.mode in PHONE:
            # A recording of his call replaces this caption. The radio's memory cannot hold one.
            has_call = facts.call and "CALL" in messages.macros_in(order.template)
            caption = _("Say {call} yourself", call=facts.call) if has_call else ""
            return Message(text, wpm, voice=True, memory=order.memory, caption=caption)
        buffer = CwBuffer(self._expand(order.template, facts._replace(call=LIVE)), wpm, facts.call)
        return Message(text, wpm, memory=order.memory, buffer=buffer)

    def with_files(
        self, message: Message, order: Order, facts: Facts, position: Position, files_only: bool
    ) -> Message:
        """With no sound card at work, the radio's voice memory stands."""
        if not (message.voice and order.memory and position.card):
            return message
        if position.card.trouble:
            if files_only or not (position.keyer and position.keyer.can_speak):
                raise Unrecorded(position.card.trouble)
            return message
        keys = order.keys or ((F_KEYS[order.memory - 1], order.template),)
        parts = [Part(key, plain(text), plain(self._expand(text, facts))) for key, text in keys]
        recordings = Recordings(self._entries.operator or self._book.entrant.call)
        files, caption = recordings.speech(parts, self._book.contest.exchange.serial_at is not None)
        return replace(message, files=files, caption=caption)

    def _expand(self, template: str, facts: Facts) -> str:
        exchange, last = self._book.contest.exchange, facts.last
        cut = "none" if facts.mode in PHONE else self._settings.cut_numbers
        zeros = self._settings.leading_zeros
        words = messages.on_air(exchange, facts.sent, cut, zeros)
        parts = {"SERIAL": exchange.serial_at, "RST": exchange.report_at, "LOC": exchange.locator_at}
        values = {name: "" if at is None else words[at] for name, at in parts.items()}
        values |= {"MYCALL": self._book.entrant.call, "CALL": facts.call, "EXCH": " ".join(words)}
        values["LASTCALL"] = last.call if last else ""
        values["LASTEXCH"] = " ".join(messages.on_air(exchange, last.sent, cut, zeros)) if last else ""
        return messages.expand(template, values)
