"""What each action of the keymap does. An action raises WsemError to say why it did nothing."""

from collections.abc import Callable
from functools import partial

from contests.places.calls import is_call
from logger.desk import messages
from logger.desk.actions import moves, spots, team
from logger.desk.actions.callers import send_exchange, stack
from logger.desk.actions.entry import (
    change_operator,
    log_entry,
    set_serial,
    set_transmitter,
    take_match,
    tune_from_entry,
    undo,
    wipe,
)
from logger.desk.actions.log import browse, edit, export, void, write_note
from logger.desk.actions.radio import (
    next_radio,
    nudge,
    send_key,
    send_text,
    stop,
    toggle_repeat,
    toggle_run,
    turn,
    vouch,
)
from logger.desk.actions.spots import connect_cluster, next_spot, store_spot, tell_cluster
from logger.desk.actions.view import (
    edit_messages,
    leave,
    next_panel,
    toggle_bandmap,
    toggle_language,
    toggle_theme,
)
from logger.desk.actions.voice import record
from logger.desk.help import KeyTester, help_page
from logger.desk.keymap import COMMANDS, ENTRY_COMMANDS
from logger.desk.workspace import Overlay, Workspace
from logger.forms.overlays import Prompt
from logger.forms.setup import StationForm
from logger.forms.textfield import latin
from wsem_base.errors import WsemError
from wsem_base.i18n import N_, _

Handler = Callable[[Workspace, str], object]

_WPM_STEP = 2


def perform(workspace: Workspace, action: str, argument: str = "") -> None:
    workspace.desk.problem = ""
    workspace.desk.entry.take_corrected_call()
    entry = workspace.desk.entry
    logged_before = entry.logged
    try:
        HANDLERS[action](workspace, argument)
    finally:
        if entry.logged != logged_before and entry.empty and entry.stack:
            entry.take_stacked()  # however the QSO was logged
        workspace.last_action = action


def obey(workspace: Workspace, line: str) -> None:
    """A typed command, frequency, band or mode."""
    word, _space, argument = line.strip().partition(" ")
    if action := COMMANDS.get(latin(word).upper()):
        perform(workspace, action, argument.strip())
    elif moves.tune_short(workspace.desk, line.strip()):
        return
    elif word and not workspace.desk.dial.tune_typed(
        latin(line).upper().split(), not workspace.desk.entry.empty
    ):
        raise WsemError(
            _("{word} is not a command. {key} lists them", word=word, key=workspace.desk.keymap.title("help"))
        )


def enter(workspace: Workspace, _argument: str) -> None:
    desk, entry = workspace.desk, workspace.desk.entry
    entry.leave_time_field()
    call = entry.call
    if call in ENTRY_COMMANDS and not entry.draft.exchange.text:
        entry.clear()
        obey(workspace, call)
    elif moves.tune_short_from_entry(desk) or tune_from_entry(desk):
        return
    elif desk.esm.on:
        desk.esm.enter(is_dupe=is_call(call) and desk.prospect(call).is_dupe)
    else:
        log_entry(desk)


def _asking(label: str, then: Callable[[Workspace, str], None], on_air: bool = False) -> Handler:
    """An action that takes its text after the command, or else asks for it."""

    def handler(workspace: Workspace, argument: str) -> None:
        if argument:
            then(workspace, argument)
        else:
            workspace.overlay = Prompt(
                _(label), lambda text: then(workspace, text) if text else None, on_air=on_air
            )

    return handler


def _opening(make: Callable[[Workspace], Overlay]) -> Handler:
    def handler(workspace: Workspace, _argument: str) -> None:
        workspace.overlay = make(workspace)

    return handler


HANDLERS: dict[str, Handler] = {
    "enter": enter,
    "log": lambda workspace, _argument: workspace.desk.log(),
    "force": lambda workspace, _argument: workspace.desk.log(force=True),
    "wipe": wipe,
    "undo": undo,
    "stop": stop,
    "command": _asking(N_("Command"), obey),
    "browse": lambda workspace, _argument: browse(workspace, None),
    "find": lambda workspace, words: browse(workspace, latin(words).upper() or workspace.desk.entry.call),
    "edit": edit,
    "void": void,
    "export": export,
    "match": take_match,
    "opon": _asking(N_("Operator"), change_operator, on_air=True),
    "rst": _asking(N_("Report to send"), lambda workspace, text: workspace.desk.entry.choose_report(text)),
    "run": toggle_run,
    "repeat": toggle_repeat,
    "esm": lambda workspace, _argument: workspace.desk.esm.toggle(),
    "send": send_text,
    "again": lambda workspace, _argument: workspace.desk.sending.send_again(),
    "exchange": send_exchange,
    "stack": stack,
    "tu": lambda workspace, _argument: workspace.desk.esm.log_and_confirm(),
    "faster": lambda workspace, _argument: workspace.desk.sending.change_speed(_WPM_STEP),
    "slower": lambda workspace, _argument: workspace.desk.sending.change_speed(-_WPM_STEP),
    "radio": next_radio,
    "vouch": vouch,
    "up": partial(nudge, 1),
    "down": partial(nudge, -1),
    "next": partial(next_spot, 1),
    "previous": partial(next_spot, -1),
    "store": store_spot,
    "spot": spots.send_spot,
    "filter": _asking(N_("Modes and continents"), spots.filter_spots),
    "cqfreq": moves.to_cq_frequency,
    "move": moves.move,
    "back": moves.come_back,
    "sked": moves.sked,
    "bandmap": toggle_bandmap,
    "panel": next_panel,
    "turn": turn,
    "txid": _asking(N_("Transmitter"), set_transmitter),
    "nr": _asking(N_("Next serial"), set_serial),
    "note": _asking(N_("Note"), write_note),
    "cluster": _asking(N_("Cluster"), connect_cluster),
    "dx": _asking(N_("To the cluster"), tell_cluster),
    "share": team.share,
    "net": team.toggle_network,
    "chat": _asking(N_("Chat"), team.chat),
    "pass": team.pass_station,
    "alone": team.alone,
    "setup": _opening(lambda workspace: StationForm(workspace.desk.book)),
    "messages": edit_messages,
    "record": record,
    "theme": toggle_theme,
    "lang": toggle_language,
    "keys": _opening(lambda workspace: KeyTester(workspace.desk.keymap)),
    "help": _opening(lambda workspace: help_page(workspace.desk.keymap)),
    "quit": leave,
    **{key.lower(): partial(send_key, key) for key in messages.KEYS},
}
