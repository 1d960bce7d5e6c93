"""Commands that send, stop, or change what is sent."""

import re
import string
from dataclasses import dataclass
from functools import partial

from contests.places.calls import is_call
from logger.common.background import Background
from logger.common.keymap import F_KEYS
from logger.common.notices import Notices
from logger.common.workspace import Command, Workspace
from logger.entry.entry_lines import EntryLines
from logger.forms.entrants import checked_call
from logger.forms.overlays import Prompt
from logger.forms.textfield import latin
from logger.log.logbook import Logbook
from logger.radio.dial import Dial
from logger.settings import Settings
from logger.transmit import messages
from logger.transmit.auto_cq import AutoCq
from logger.transmit.esm import Esm
from logger.transmit.keyboard_cw import KeyboardCw
from logger.transmit.messages_form import MessagesForm
from logger.transmit.recording_page import RecordingPage
from logger.transmit.runs import Runs
from logger.transmit.sending import Sending
from wsem_base.errors import WsemError
from wsem_base.i18n import _

_WPM_STEP = 2
_SETS = {"DIGITS": string.digits, "LETTERS": string.ascii_uppercase + "/"}
# A prefix and its digit, which no command, band or frequency has.
_START_OF_A_CALL = re.compile(r"[0-9]?[A-Z]{1,2}[0-9][A-Z0-9/]*")


@dataclass
class TransmitCommands:
    book: Logbook
    dial: Dial
    entries: EntryLines
    runs: Runs
    sending: Sending
    auto_cq: AutoCq
    esm: Esm
    settings: Settings
    workspace: Workspace
    notices: Notices
    background: Background

    def table(self) -> dict[str, Command]:
        return {
            "stop": self.stop,
            "run": lambda _text: self.runs.set_running(not self.runs.running),
            "repeat": lambda _text: self.auto_cq.toggle(),
            "esm": lambda _text: self.esm.toggle(),
            "send": self.send_text,
            "again": lambda _text: self.sending.send_again(),
            "exchange": self.send_exchange,
            "stack": self.stack,
            "tu": lambda _text: self.esm.close(),
            "faster": lambda _text: self.sending.change_speed(_WPM_STEP),
            "slower": lambda _text: self.sending.change_speed(-_WPM_STEP),
            "messages": self.edit_messages,
            "record": self.record,
            **{key.lower(): partial(self.send_key, key) for key in F_KEYS},
        }

    def stop(self, _text: str) -> None:
        if not self.sending.stop():
            self.workspace.panel = ""
            if count := len(self.workspace.pasted):
                self.notices.say(_("Pasted lines dropped: {count}", count=count), "warning")
            self.workspace.pasted.clear()

    def send_text(self, text: str) -> None:
        if text:
            self.sending.send_typed(latin(text).upper())
        else:
            self.workspace.overlay = KeyboardCw(self.sending)

    def send_key(self, key: str, _text: str) -> None:
        self.sending.send(key)

    def send_exchange(self, _text: str) -> None:
        """In CW the cursor stays in the call field, until the call has gone, since more of it may follow."""
        draft = self.entries.active.draft
        in_call = draft.focus is draft.call or draft.typing_ahead
        self.sending.send(messages.HIS_CALL, messages.EXCHANGE)
        if draft.call_message and draft.call_message.buffer and in_call:
            draft.typing_ahead = True
        elif draft.call.text:
            draft.focus = draft.exchange

    def autosend(self) -> None:
        """After a typed character, and once in a QSO."""
        draft = self.entries.active.draft
        if not 0 < self.settings.autosend <= len(draft.call.text) or draft.focus is not draft.call:
            return
        if (
            draft.autosent
            or draft.sent
            or draft.exchange.text
            or not _START_OF_A_CALL.fullmatch(draft.call.text)
        ):
            return
        if self.entries.active.is_dupe:
            return  # whether to work him again is the operator's choice
        if self.esm.on and self.runs.running and self.dial.tuning.mode == "CW":
            draft.autosent = True
            self.send_exchange("")

    def stack(self, text: str) -> None:
        """A call alone on the line goes on the stack. In the middle of a QSO the next one is asked for."""
        entry = self.entries.active
        if text:
            self.runs.stack(checked_call(latin(text)))
        elif entry.empty and self.runs.active.stack:
            self.runs.take_stacked()
        elif is_call(entry.call) and not (entry.draft.sent or entry.draft.exchange.text):
            self.runs.stack(entry.call)
            entry.clear()
        else:
            self.workspace.overlay = Prompt(
                _("Next caller"), lambda call: self.stack(call) if call else None, on_air=True
            )

    def edit_messages(self, _text: str) -> None:
        sending = self.sending
        self.workspace.overlay = MessagesForm(
            self.book, "run" if self.runs.running else "pounce", sending.templates()
        )

    def record(self, text: str) -> None:
        names = [name for word in latin(text).upper().split() for name in _SETS.get(word, [word])]
        if not names or not all(re.fullmatch(r"[A-Z0-9/?]{1,20}", name) for name in names):
            raise WsemError(_("Say what to record: RECORD F1, RECORD DIGITS, RECORD LETTERS, or any word"))
        self.sending.stop()
        operator = self.entries.operator or self.book.entrant.call
        self.workspace.overlay = RecordingPage(
            names,
            operator,
            self.settings.microphone,
            self.sending,
            self.workspace,
            self.notices,
            self.background,
        )
