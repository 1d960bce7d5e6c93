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
from logger.forms.time_shift import ShiftForm
from logger.log.logbook import Logbook
from logger.multiop.multiop import MultiOp, where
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
    _is_connecting: bool = False

    def table(self) -> dict[str, Command]:
        return {
            "share": self.share,
            "net": self.toggle_network,
            "chat": self.workspace.asking(N_("Chat"), self.chat),
            "pass": self.pass_station,
            "alone": self.alone,
            "rejoin": self.rejoin,
            "retire": self.retire,
            "shift": self.shift,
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

        self.workspace.overlay = ShareForm(self.multiop.last_plan, then, was_shared=self.book.is_shared)

    def rejoin(self, _text: str) -> None:
        if not (plan := self.multiop.last_plan):
            raise WsemError(_("This log is not shared. SHARE shares it"))
        self._connect(plan)

    def _connect(self, plan: Plan) -> None:
        if plan == self.multiop.plan or self._is_connecting:  # a key may be pressed twice
            return
        old, self._is_connecting = self.multiop.disconnect(), True

        def prepare() -> None:
            from logger.network.carrier import Carrier

            try:
                if old:
                    old.close()  # it may hold the port
                carrier = Carrier(plan)
                self.background.post(lambda: self.multiop.connect(carrier))
            finally:
                self.background.post(lambda: setattr(self, "_is_connecting", False))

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

    def retire(self, text: str) -> None:
        name = self.multiop.retire(text)
        self.notices.say(_("Nobody waits for {name} any more, unless it comes back", name=name), "good")

    def shift(self, _text: str) -> None:
        if not (makers := self.multiop.makers()):
            raise WsemError(_("There is no QSO to change"))

        def shifted(count: int, outside: str) -> None:
            self.entries.active.wiped = None  # so that undo takes this back
            text = _("QSOs whose time was shifted: {count}. {key} undoes it")
            text = text.format(count=count, key=self.notices.key("undo"))
            self.notices.say(". ".join(filter(None, (text, outside))), "warning" if outside else "good")

        self.workspace.overlay = ShiftForm(self.book, makers, self.multiop.wrong_clocks.ahead, shifted)
