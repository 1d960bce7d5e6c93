"""The prompt whose text goes out in Morse as it is typed."""

import re

from logger.forms.overlays import Prompt
from logger.transmit import messages
from logger.transmit.sending import Sending
from rigctl import morse
from rigctl.cw_buffer import LIVE, CwBuffer
from wsem_base.i18n import _

_MACRO_OR_CHARACTER = re.compile(r"\{[^{}]*\}|[^{]")


class KeyboardCw(Prompt):
    """Only `type` sends. A paste comes through `press`, and then all waits for Enter, as after a refusal."""

    def __init__(self, sending: Sending) -> None:
        super().__init__(_("Send CW"), self._finish, on_air=True)
        self._sending = sending
        self._given = ""  # the start of the line, which the keyer has
        self._buffer: CwBuffer | None = None
        self._held = False

    def press(self, key: str, character: str) -> None:
        self._held = True
        super().press(key, character)

    def type(self, key: str, character: str) -> None:
        if key == "backspace":
            self._erase()
        elif character or key in ("enter", "escape"):
            super().press(key, character)
        if character and not self._held and not self._may_become_cq():
            self._give()

    def _may_become_cq(self) -> bool:
        """The interlock must know a CQ before its first letter goes."""
        line = self.text.text.lstrip()
        return any(word.startswith(line) for word in self._sending.cq_words())

    def _erase(self) -> None:
        if self.text.text == self._given:
            if not (
                self._buffer and self._buffer.live.endswith(self._given[-1:]) and self._buffer.take_back()
            ):
                return  # it has gone, so it stays on the line
            self._given = self._given[:-1]
        self.text.edit("backspace")

    def _finish(self, line: str) -> None:
        messages.check(line)
        self._give()
        if line:
            self._sending.keep_for_again(line)

    def _give(self) -> None:
        self._held = True
        while found := _MACRO_OR_CHARACTER.match(self.text.text, len(self._given)):
            if messages.macros_in(found[0]):
                self._sending.send_typed(found[0])
                self._buffer = None
            else:
                self._key(found[0])
            self._given += found[0]
        self._held = False

    def _key(self, character: str) -> None:
        if (self._buffer and self._buffer.append(character)) or not morse.sendable(character):
            return
        buffer = CwBuffer(LIVE, self._sending.wpm, character, continues_word=self._given[-1:].isalnum())
        self._sending.send_live(buffer, cq=self._sending.is_cq(self.text.text))
        self._buffer = buffer
