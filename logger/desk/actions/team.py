"""Actions with the other computers on the log."""

from contests.places.calls import is_call
from exports.fields import FREQUENCIES
from logger.desk.desk import Desk
from logger.desk.dial import khz_text
from logger.desk.workspace import Workspace
from logger.forms.sharing import ShareForm
from logger.forms.textfield import latin
from logger.network.messages import Presence
from logger.network.plan import Plan
from logger.network.session import may_have_company
from wsem_base.errors import WsemError
from wsem_base.i18n import _
from wsem_base.text import plain


def where(presence: Presence) -> str:
    return plain(f"{khz_text(presence.hz) if presence.hz else presence.band} {presence.mode}")


def toggle_network(workspace: Workspace, _argument: str) -> None:
    workspace.panel = "" if workspace.panel == "network" else "network"
    workspace.desk.team.new_clashes = []


def share(workspace: Workspace, _argument: str) -> None:
    if workspace.desk.entry.paper:
        raise WsemError(_("A paper log is not shared. Import it afterwards"))

    def then(plan: Plan) -> None:
        workspace.panel = "network"
        _connect(workspace.desk, plan)

    desk = workspace.desk
    workspace.overlay = ShareForm(desk.team.last_plan, then, has_company=may_have_company(desk.book))


def _connect(desk: Desk, plan: Plan) -> None:
    if plan == desk.team.plan:
        return
    old = desk.team.disconnect()

    def prepare() -> None:
        from logger.network.carrier import Carrier

        if old:
            old.close()  # it may hold the port
        carrier = Carrier(plan)
        desk.post(lambda: desk.team.connect(carrier))

    desk.in_background(prepare, lambda _nothing: None)


def chat(workspace: Workspace, text: str) -> None:
    desk = workspace.desk
    if desk.team.say(text):
        desk.say(f"> {text}", passing=True)
    else:
        desk.say(_("Nobody hears this now. It is repeated for two minutes"), "warning")


def pass_station(workspace: Workspace, argument: str) -> None:
    desk, last = workspace.desk, workspace.desk.entries.last_here
    call, band = desk.entry.call or (last.call if last else ""), ""
    for word in latin(argument).upper().split():
        if (place := FREQUENCIES[word]) and place[0]:
            band = place[0]
        elif is_call(word):
            call = word
        else:
            raise WsemError(_("{word} is no call or band", word=word))
    if not is_call(call):
        raise WsemError(_("Work a station first"))
    taker = desk.team.pass_on(call, band)
    text = _(
        "Send {call} to {where}. {name} is told",
        call=call,
        where=where(taker.member.state.presence),
        name=taker.name,
    )
    desk.say(plain(text), "good")


def alone(workspace: Workspace, _argument: str) -> None:
    workspace.desk.team.override()
    workspace.desk.say("")
