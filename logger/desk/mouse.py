"""What the mouse does. It looks, picks and tunes; it never transmits, logs or types."""

from typing import NamedTuple

from logger.bandmap.skeds import Sked
from logger.bandmap.spots import Spot
from logger.common.workspace import Workspace
from logger.desk.commands import Commands
from logger.forms.editing import Browser
from logger.forms.form import Form, FormField
from logger.forms.overlays import Page

_WHEEL_ROWS = 3


class LogRow(NamedTuple):
    number: int  # the QSO's
    row: int


class EntryField(NamedTuple):
    radio: int
    name: str  # of the draft's field


class FormChoice(NamedTuple):
    value: str


class MenuItem(NamedTuple):
    at: int


Target = MenuItem | LogRow | EntryField | Spot | Sked | FormField | FormChoice


def click(commands: Commands, target: Target | None) -> None:
    desk, workspace = commands.desk, commands.desk.workspace
    if isinstance(workspace.overlay, Form):
        click_in_form(workspace.overlay, target)
    elif workspace.overlay or workspace.pasted or commands.held or target is None:
        return
    elif isinstance(target, LogRow):
        _pick(commands, target)
    else:
        workspace.browser, workspace.scrolled, desk.notices.problem = None, 0, ""
        if isinstance(target, Spot):
            commands.when_free(lambda: commands.spots.go_to_spot(target))
        elif isinstance(target, Sked):
            commands.when_free(lambda: commands.qsy.keep_sked(target))
        elif isinstance(target, EntryField):
            if target.radio != desk.station.active:
                desk.station.select(target.radio)
            desk.entry.take_corrected_call()
            desk.entry.draft.focus = getattr(desk.entry.draft, target.name)
            desk.entry.draft.typing_ahead = False
            if target.name == "exchange":
                desk.entry.check_prefill()


def click_in_form(form: Form, target: Target | None) -> None:
    if isinstance(target, FormField):
        form.point_at(target.key)
    elif isinstance(target, FormChoice):
        form.choose(target.value)


def _pick(commands: Commands, row: LogRow) -> None:
    workspace = commands.desk.workspace
    browser = workspace.browser
    if browser and browser.selected and browser.selected.number == row.number:
        commands.perform("edit")
        return
    workspace.browser = browser or Browser(commands.desk.book)
    workspace.browser.pick(row.number, row.row)


def scroll(workspace: Workspace, step: int) -> None:
    """Down for a positive step. Over the log it selects nothing, so that Enter still means the entry."""
    overlay, browser = workspace.overlay, workspace.browser
    if isinstance(overlay, Page):
        overlay.top = max(overlay.top + step * _WHEEL_ROWS, 0)
    elif isinstance(overlay, Form):
        overlay.step(step)
    elif browser:
        browser.move(step * _WHEEL_ROWS)
    elif not workspace.panel:
        workspace.scrolled = max(workspace.scrolled - step * _WHEEL_ROWS, 0)
