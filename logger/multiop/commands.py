"""Commands for several computers on one log."""

from dataclasses import dataclass

from contests.places.calls import is_call
from exports.fields import FREQUENCIES
from logger.common.background import Background
from logger.common.notices import Notices
from logger.common.workspace import Command, Workspace
from logger.entry.entry_lines import EntryLines
from logger.forms.sharing import ShareForm
from logger.forms.textfield import latin
from logger.log.logbook import Logbook
from logger.multiop.multiop import MultiOp, where
from logger.multiop.session import may_have_company
from logger.network.plan import Plan
from wsem_base.errors import WsemError
from wsem_base.i18n import N_, _
from wsem_base.text import plain


@dataclass
class MultiOpCommands:
    book: Logbook
    entries: EntryLines
    multiop: MultiOp
    workspace: Workspace
    notices: Notices
    background: Background

    def table(self) -> dict[str, Command]:
        return {
            "share": self.share,
            "net": self.toggle_network,
            "chat": self.workspace.asking(N_("Chat"), self.chat),
            "pass": self.pass_station,
            "alone": self.alone,
        }

    def toggle_network(self, _text: str) -> None:
        self.workspace.toggle_panel("network")
        self.multiop.new_clashes = []

    def share(self, _text: str) -> None:
        if self.entries.active.paper:
            raise WsemError(_("A paper log is not shared. Import it afterwards"))

        def then(plan: Plan) -> None:
            self.workspace.panel = "network"
            self._connect(plan)

        self.workspace.overlay = ShareForm(
            self.multiop.last_plan, then, has_company=may_have_company(self.book)
        )

    def _connect(self, plan: Plan) -> None:
        if plan == self.multiop.plan:
            return
        old = self.multiop.disconnect()

        def prepare() -> None:
            from logger.network.carrier import Carrier

            if old:
                old.close()  # it may hold the port
            carrier = Carrier(plan)
            self.background.post(lambda: self.multiop.connect(carrier))

        self.background.start(prepare, lambda _nothing: None)

    def chat(self, text: str) -> None:
        if self.multiop.say(text):
            self.notices.say(f"> {text}", passing=True)
        else:
            self.notices.say(_("Nobody hears this now. It is repeated for two minutes"), "warning")

    def pass_station(self, text: str) -> None:
        last = self.entries.last_here
        call, band = self.entries.active.call or (last.call if last else ""), ""
        for word in latin(text).upper().split():
            if (place := FREQUENCIES[word]) and place[0]:
                band = place[0]
            elif is_call(word):
                call = word
            else:
                raise WsemError(_("{word} is no call or band", word=word))
        if not is_call(call):
            raise WsemError(_("Work a station first"))
        taker = self.multiop.pass_on(call, band)
        text = _(
            "Send {call} to {where}. {name} is told",
            call=call,
            where=where(taker.member.state.presence),
            name=taker.name,
        )
        self.notices.say(plain(text), "good")

    def alone(self, _text: str) -> None:
        self.multiop.override()
        self.notices.say("")
