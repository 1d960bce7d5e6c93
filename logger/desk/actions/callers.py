"""Actions for a pile-up: answering before the call is typed out, and stacking the next caller."""

import re

from contests.places.calls import is_call
from logger.desk import messages
from logger.desk.workspace import Workspace
from logger.forms.entrants import checked_call
from logger.forms.overlays import Prompt
from logger.forms.textfield import latin
from wsem_base.i18n import _

# A prefix and its digit, which no command, band or frequency has.
_START_OF_A_CALL = re.compile(r"[0-9]?[A-Z]{1,2}[0-9][A-Z0-9/]*")


def send_exchange(workspace: Workspace, _argument: str) -> None:
    """In CW the cursor stays in the call field, since the rest of the call may follow."""
    desk, draft = workspace.desk, workspace.desk.entry.draft
    desk.sending.send(messages.HIS_CALL, messages.EXCHANGE)
    if draft.call_tape and draft.focus is draft.call:
        draft.typing_ahead = True
    elif draft.call.text:
        draft.focus = draft.exchange


def autosend(workspace: Workspace) -> None:
    """After a typed character, and once in a QSO."""
    desk, draft = workspace.desk, workspace.desk.entry.draft
    if not 0 < desk.settings.autosend <= len(draft.call.text) or draft.focus is not draft.call:
        return
    if draft.autosent or draft.sent or draft.exchange.text or not _START_OF_A_CALL.fullmatch(draft.call.text):
        return
    if is_call(draft.call.text) and desk.prospect(draft.call.text).is_dupe:
        return  # whether to work him again is the operator's choice
    if desk.esm.on and desk.sending.running and desk.dial.tuning.mode == "CW":
        draft.autosent = True
        send_exchange(workspace, "")


def stack(workspace: Workspace, argument: str) -> None:
    """A call alone on the line goes on the stack. In the middle of a QSO the next one is asked for."""
    entry = workspace.desk.entry
    if argument:
        entry.stack_call(checked_call(latin(argument)))
    elif entry.empty and entry.stack:
        entry.take_stacked()
    elif is_call(entry.call) and not (entry.draft.sent or entry.draft.exchange.text):
        entry.stack_call(entry.call)
        entry.clear()
    else:
        workspace.overlay = Prompt(
            _("Next caller"), lambda call: stack(workspace, call) if call else None, on_air=True
        )
