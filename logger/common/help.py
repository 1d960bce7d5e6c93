"""The page of keys and commands, and the tester that shows what the terminal delivers."""

from dataclasses import dataclass, field

from logger.common.keymap import ACTIONS, Keymap
from logger.forms.overlays import Page
from wsem_base.i18n import N_, _


@dataclass
class KeyTester:
    keymap: Keymap
    lines: list[str] = field(default_factory=list)
    done: bool = False
    _previous: str = ""

    def press(self, key: str, character: str) -> None:
        self.done = key == self._previous == "escape"
        self._previous = key
        action = self.keymap.action(key, character) or ""
        self.lines = [*self.lines[-50:], f"{character.strip() or key:<24}{action}"]


_FIRST = ("enter", "wipe", "edit", "undo", "stop", "export", "quit")
_SENDING = N_("Sending")  # it also takes every action that no group names
_GROUPS = {
    N_("The entry and the log"): "log force match rst browse find void keep nr opon note",
    _SENDING: "",
    N_("Search and pounce"): "run cqfreq next previous store bandmap spot filter cluster dx",
    N_("Moving a station"): "move back sked",
    N_("Radios and the antenna"): "radio up down vouch turn",
    N_("Several computers"): "share net chat pass alone",
    N_("The screen and settings"): "command panel setup theme lang keys help",
}


def help_page(keymap: Keymap) -> Page:
    """The few keys for a first QSO, and then the rest by what they are for."""
    helps = {action.name: action.help for action in ACTIONS if action.help}

    def row(name: str) -> str:
        return f" {' '.join(keymap.keys_of(name)):<17}{name.upper():<10}{_(helps[name])}"

    lines = [
        _("Type the call, Space, the exchange in any order, Enter."),
        _("A frequency (3520), band (80), mode (CW) or command goes in the call field."),
        "",
        *map(row, _FIRST),
        "",
        _("Marks: * a new multiplier, + a bonus, (CALL) a dupe, ~ an estimate."),
        _("That is all you need to begin."),
    ]
    named = {*_FIRST, *" ".join(_GROUPS.values()).split()}
    for title, names in _GROUPS.items():
        lines += ["", _(title), *map(row, names.split())]
        if title == _SENDING:
            lines.append(f" {'F1-F12':<17}{'F1-F12':<10}{_('Send a message')}")
            lines += [row(name) for name in helps if name not in named]
    return Page(_("Keys and commands"), lines, headings={_(title) for title in _GROUPS})
