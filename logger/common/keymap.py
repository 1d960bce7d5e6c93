"""Every action, with its typed command and its default keys. The user's settings can rebind them.

The keys follow N1MM, with Ctrl in place of Alt: a terminal cannot tell Alt+X from Esc and then X,
and Esc must stop the transmitter.
"""

import re
from typing import NamedTuple

from logger.forms.textfield import latin
from logger.settings import Settings, settings_path
from wsem_base.i18n import N_, _
from wsem_base.schema import key_error

F_KEYS = tuple(f"F{number}" for number in range(1, 13))


class Action(NamedTuple):
    name: str  # in capitals it is the typed command
    keys: tuple[str, ...]
    help: str


ACTIONS = (
    Action("enter", ("enter",), N_("Log the QSO; with a keyer, send the next message")),
    Action("log", ("ctrl+l",), N_("Log without sending")),
    Action("force", ("ctrl+y",), N_("Log on a forbidden or off-limits frequency")),
    Action("wipe", ("ctrl+w",), N_("Wipe the entry")),
    Action("undo", ("ctrl+z",), N_("Undo the last wipe, edit or void")),
    Action("stop", ("escape",), N_("Stop sending; close a panel")),
    Action("command", (":",), N_("Type a command, keeping the entry")),
    Action("browse", ("up",), N_("Scroll the log; Enter edits")),
    Action("find", ("ctrl+f",), N_("Search the log")),
    Action("edit", ("ctrl+q",), N_("Edit the last or the selected QSO")),
    Action("void", ("ctrl+d",), N_("Void the last or the selected QSO, or restore it")),
    Action("keep", (), N_("Move a QSO entered just too late into the last second")),
    Action("export", ("ctrl+e",), N_("Write the file for the organisers")),
    Action("match", ("ctrl+a",), N_("Take the first suggested call")),
    Action("rst", ("[",), N_("Set the report that you send in this QSO")),
    Action("opon", ("ctrl+o",), N_("Change operator: OPON R4PAA")),
    Action("run", ("ctrl+u",), N_("Change between Run and Search-and-Pounce")),
    Action("repeat", ("ctrl+r",), N_("Auto-CQ: call again and again until you type")),
    Action("esm", ("ctrl+s",), N_("Enter Sends Message on or off")),
    Action("send", ("ctrl+k",), N_("Send typed CW")),
    Action("again", ("=",), N_("Send the last message again")),
    Action("exchange", ("insert", ";"), N_("Send the call and the exchange")),
    Action("stack", ("+",), N_("Stack a caller, to work after the TU")),
    Action("tu", ("'",), N_("Log and send the closing message")),
    Action("faster", ("pageup",), N_("CW faster")),
    Action("slower", ("pagedown",), N_("CW slower")),
    Action("radio", ("\\",), N_("Change to the next radio")),
    Action("vouch", ("]",), N_("Vouch for the frequency while the radio does not answer")),
    Action("data", (), N_("Count USB-D as phone, or as digital again")),
    Action("up", ("shift+up",), N_("Tune up a step")),
    Action("down", ("shift+down",), N_("Tune down a step")),
    Action("next", ("ctrl+n", "ctrl+down"), N_("Tune up to the next useful spot")),
    Action("previous", ("ctrl+up",), N_("Tune down to the next useful spot")),
    Action("store", ("ctrl+p",), N_("Put the typed call on the band map")),
    Action("spot", (), N_("Send the typed or the last call to the cluster")),
    Action("filter", (), N_("Filter spots: FILTER CW EU, or FILTER ALL")),
    Action("cqfreq", ("`",), N_("Return to your CQ frequency")),
    Action("move", (")",), N_("Take the last station to where it is needed next")),
    Action("back", ("(",), N_("Come back from a move, spot or short frequency")),
    Action("sked", (), N_("List skeds; SKED 1630 432200, SKED GO, SKED OFF")),
    Action("bandmap", ("ctrl+b",), N_("Show or hide the band map")),
    Action("panel", ("ctrl+t",), N_("Next panel: rate, needed, multipliers, map, notes")),
    Action("turn", ("ctrl+g",), N_("Turn the antenna to the call, or TURN 85")),
    Action("txid", (), N_("Say which of two transmitters this radio is: TXID 1")),
    Action("nr", (), N_("Set the next serial: NR 45")),
    Action("note", (), N_("Write a note in the log")),
    Action("cluster", (), N_("Connect: CLUSTER HOST:PORT, or CLUSTER OFF")),
    Action("dx", (), N_("Send a command to the cluster")),
    Action("share", (), N_("Share this log with other computers")),
    Action("net", (), N_("Show or hide the other computers and the chat")),
    Action("chat", (), N_("Write to the other operators")),
    Action("pass", (), N_("Pass the station to another computer: PASS 40")),
    Action("alone", (), N_("Send although another computer does not answer")),
    Action("rejoin", ("*",), N_("Join the other computers again, as before the restart")),
    Action("retire", (), N_("Tell all computers that a lost one is gone for good")),
    Action("shift", (), N_("Correct the times of one computer's QSOs")),
    Action("setup", (), N_("Change the station's details")),
    Action("messages", (), N_("Edit the F-key messages")),
    Action("record", (), N_("Record a phone message: RECORD F1")),
    Action("theme", (), N_("Change between dark and light")),
    Action("lang", (), N_("Change between English and Russian")),
    Action("keys", (), N_("Test what the terminal delivers")),
    Action("help", ("?",), N_("This help")),
    Action("quit", ("ctrl+x", "ctrl+c"), N_("Quit; every logged QSO is already saved")),
    *(Action(key.lower(), (key.lower(),), "") for key in F_KEYS),
)

COMMANDS = {action.name.upper(): action.name for action in ACTIONS} | {"EXIT": "quit"}
# In the call field F5 is the start of a French call, so the F-keys' commands need the command line.
# So do those that would transmit or tune when the operator meant a part of a call.
ENTRY_COMMANDS = COMMANDS.keys() - {*F_KEYS, "UP", "TU"}
TAKE_TEXT = {
    "STACK",
    "RECORD",
    "OPON",
    "RST",
    "FIND",
    "EXPORT",
    "SEND",
    "STORE",
    "TURN",
    "NR",
    "NOTE",
    "CLUSTER",
    "DX",
}
TAKE_TEXT |= {"SPOT", "FILTER", "MOVE", "SKED", "TXID"}
TAKE_TEXT |= {"CHAT", "PASS", "RETIRE"}

_NAMED = "enter|escape|insert|pageup|pagedown|up|down|f[0-9]{1,2}"
_KEY = re.compile(rf"[^\w\s/.]|{_NAMED}|((alt|ctrl|meta|shift|super)\+)+\w+")
_TITLES = {"escape": "Esc", "pageup": "PgUp", "pagedown": "PgDn", "insert": "Ins", "`": "Backquote"}


class Keymap:
    def __init__(self, settings: Settings) -> None:
        keys = {action.name: action.keys for action in ACTIONS}
        chosen: dict[str, tuple[str, ...]] = {}
        for name, value in settings.keys.items():
            where = (str(settings_path()), f"keys.{name}")
            if name not in keys:
                raise key_error(
                    *where, _("{value} is not one of: {choices}", value=name, choices=", ".join(keys))
                )
            chosen[name] = tuple(key.lower() for key in ((value,) if isinstance(value, str) else value))
            for key in chosen[name]:
                if not _KEY.fullmatch(key):
                    raise key_error(
                        *where, _("{key} cannot be bound; the KEYS command shows key names", key=key)
                    )
        self._actions = {key: name for name, own in keys.items() if name not in chosen for key in own}
        self._actions |= {key: name for name, own in chosen.items() for key in own}
        self._actions["escape"] = "stop"  # whatever else is rebound

    def action(self, key: str, character: str = "") -> str | None:
        return self._actions.get(latin(character or key))

    def keys_of(self, action: str) -> list[str]:
        """As they are written on the screen."""
        return [_TITLES.get(key, key.title()) for key, name in self._actions.items() if name == action]

    def title(self, action: str) -> str:
        """The action's first key, or else its command."""
        return next(iter(self.keys_of(action)), f":{action.upper()}")
