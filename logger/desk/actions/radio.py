"""Actions on the radios, the keyer and the antenna."""

from contests.places.locators import centre
from logger.desk.keyboard_cw import KeyboardCw
from logger.desk.workspace import Workspace
from logger.forms.textfield import latin
from wsem_base.errors import WsemError
from wsem_base.i18n import _


def stop(workspace: Workspace, _argument: str) -> None:
    if not workspace.desk.sending.stop():
        workspace.panel = ""
        if count := len(workspace.pasted):
            workspace.desk.say(_("Pasted lines dropped: {count}", count=count), "warning")
        workspace.pasted.clear()


def toggle_run(workspace: Workspace, _argument: str) -> None:
    workspace.desk.sending.running = not workspace.desk.sending.running


def toggle_repeat(workspace: Workspace, _argument: str) -> None:
    sending = workspace.desk.sending
    (sending.stop_here if sending.repeating else sending.repeat_cq)()


def send_text(workspace: Workspace, text: str) -> None:
    if text:
        workspace.desk.sending.send_typed(latin(text).upper())
    else:
        workspace.overlay = KeyboardCw(workspace.desk.sending)


def send_key(key: str, workspace: Workspace, _argument: str) -> None:
    workspace.desk.sending.send(key)


def next_radio(workspace: Workspace, _argument: str) -> None:
    desk = workspace.desk
    if len(desk.station.positions) == 1:
        raise WsemError(_("There is only one radio"))
    desk.station.select((desk.station.active + 1) % len(desk.station.positions))


def vouch(workspace: Workspace, _argument: str) -> None:
    if refusal := workspace.desk.station.vouch():
        raise WsemError(refusal)
    workspace.desk.say("")


def nudge(direction: int, workspace: Workspace, _argument: str) -> None:
    desk = workspace.desk
    if not desk.dial.tuning.hz:
        raise WsemError(_("Type a frequency first"))
    step = {"CW": 200, "FM": 12_500}.get(desk.dial.tuning.mode, 1000)
    desk.dial.tune(desk.station.reading.hz + direction * step)


def turn(workspace: Workspace, argument: str) -> None:
    desk, entry = workspace.desk, workspace.desk.entry
    if desk.rotator is None:
        raise WsemError(_("There is no rotator. Start with --rotator HOST:PORT"))
    word = latin(argument).upper()
    locator = word if centre(word) else desk.book.contest.exchange.locator(entry.received.values)
    bearing = int(word) % 360 if word.isdecimal() else desk.outlook.whereabouts(entry.call, locator).bearing
    if bearing is None:
        raise WsemError(_("The bearing is not known: type the locator"))
    desk.rotator.turn(bearing)
    desk.say(_("Turning the antenna to {bearing}°", bearing=bearing))
