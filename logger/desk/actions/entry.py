"""Actions on the entry line."""

import re

from contests.places.calls import is_call
from logger.desk.desk import Desk
from logger.desk.workspace import Workspace
from logger.forms.editing import summary
from logger.forms.entrants import checked_call
from logger.forms.textfield import latin
from wsem_base.errors import WsemError
from wsem_base.i18n import _


def tune_from_entry(desk: Desk) -> bool:
    """False unless the entry line holds a frequency, a band or a mode."""
    draft = desk.entry.draft
    words = [draft.call.text, *draft.exchange.text.split()]
    if not draft.call.text or is_call(draft.call.text) or not desk.dial.tune_typed(words):
        return False
    desk.entry.clear()
    return True


def log_entry(desk: Desk) -> None:
    draft = desk.entry.draft
    if not draft.empty:
        desk.log()
    elif draft.time.text:
        draft.focus = draft.call


def wipe(workspace: Workspace, _argument: str) -> None:
    desk = workspace.desk
    if not desk.entry.draft.blank:
        desk.say(_("Wiped. {key} brings it back", key=desk.keymap.title("undo")), passing=True)
    desk.entry.wipe()


def undo(workspace: Workspace, _argument: str) -> None:
    desk = workspace.desk
    if desk.entry.wiped:
        left = desk.entry.call
        desk.entry.unwipe()
        desk.say("")
        desk.say_cleared(left)
    elif qso := desk.book.undo():
        desk.say(_("Undone. The QSO is again: {qso}", qso=summary(qso)), "warning")
    else:
        raise WsemError(_("There is nothing to undo"))


def take_match(workspace: Workspace, _argument: str) -> None:
    call, found = workspace.desk.entry.draft.call, workspace.desk.matches()
    call.set(next((other for other in (*found.partial, *found.near) if other != call.text), call.text))


def change_operator(workspace: Workspace, call: str) -> None:
    workspace.desk.entries.operator = checked_call(latin(call))
    workspace.desk.say(_("The operator is now {call}", call=workspace.desk.entries.operator))


def set_transmitter(workspace: Workspace, argument: str) -> None:
    if argument not in ("0", "1"):
        raise WsemError(_("Give the transmitter as TXID 0 or TXID 1"))
    workspace.desk.entries.set_transmitter(int(argument))
    workspace.desk.say(_("This radio's QSOs are now those of transmitter {number}", number=argument))


def set_serial(workspace: Workspace, argument: str) -> None:
    if not re.fullmatch("[0-9]{1,6}", argument):
        raise WsemError(_("Give the serial as in NR 45"))
    desk, serial = workspace.desk, f"{int(argument):03d}"
    desk.entries.set_serial(int(argument))
    if desk.entry.paper and desk.entry.paper.is_taken(desk.entry.tuning.band):
        desk.say(_("The next serial is {serial}, though another QSO has it", serial=serial), "warning")
    else:
        desk.say(_("The next serial is {serial}", serial=serial), passing=True)
