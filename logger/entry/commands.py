"""Commands on the entry line."""

import re
from dataclasses import dataclass

from contests.places.calls import is_call
from logger.common.notices import Notices
from logger.common.workspace import Command, Workspace
from logger.entry.entry_lines import EntryLines
from logger.forms.entrants import checked_call
from logger.forms.textfield import latin
from logger.radio.dial import Dial
from wsem_base.errors import WsemError
from wsem_base.i18n import N_, _


@dataclass
class EntryCommands:
    entries: EntryLines
    dial: Dial
    workspace: Workspace
    notices: Notices

    def table(self) -> dict[str, Command]:
        asking = self.workspace.asking
        return {
            "log": lambda _text: self.entries.log(),
            "force": lambda _text: self.entries.log(force=True),
            "wipe": self.wipe,
            "opon": asking(N_("Operator"), self.change_operator, on_air=True),
            "rst": asking(N_("Report to send"), lambda text: self.entries.active.choose_report(text)),
            "txid": asking(N_("Transmitter"), self.set_transmitter),
            "nr": asking(N_("Next serial"), self.set_serial),
        }

    def tune(self) -> bool:
        """Obey the entry line if it holds a frequency, a band or a mode. False if it does not."""
        draft = self.entries.active.draft
        words = [draft.call.text, *draft.exchange.text.split()]
        if not draft.call.text or is_call(draft.call.text) or not self.dial.tune_typed(words):
            return False
        self.entries.active.clear()
        return True

    def enter(self) -> None:
        """What Enter does without ESM."""
        draft = self.entries.active.draft
        if not draft.empty:
            self.entries.log()
        elif draft.time.text:
            draft.focus = draft.call

    def wipe(self, _text: str) -> None:
        if not self.entries.active.draft.blank:
            self.notices.say(_("Wiped. {key} brings it back", key=self.notices.key("undo")), passing=True)
        else:
            self.entries.active.closing.give_up()
        self.entries.active.wipe()

    def change_operator(self, call: str) -> None:
        self.entries.operator = checked_call(latin(call))
        self.notices.say(_("The operator is now {call}", call=self.entries.operator))

    def set_transmitter(self, text: str) -> None:
        if text not in ("0", "1"):
            raise WsemError(_("Give the transmitter as TXID 0 or TXID 1"))
        self.entries.set_transmitter(int(text))
        self.notices.say(_("From now on this radio's QSOs are those of transmitter {number}", number=text))

    def set_serial(self, text: str) -> None:
        if not re.fullmatch("[0-9]{1,6}", text):
            raise WsemError(_("Give the serial as in NR 45"))
        entry, serial, say = self.entries.active, f"{int(text):03d}", self.notices.say
        self.entries.set_serial(int(text))
        if entry.paper and entry.paper.is_taken(entry.tuning.band):
            say(_("The next serial is {serial}, though another QSO has it", serial=serial), "warning")
        else:
            say(_("The next serial is {serial}", serial=serial), passing=True)
