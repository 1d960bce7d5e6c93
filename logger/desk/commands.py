"""Every command by its name: those of each part, and the few that join several."""

from collections.abc import Callable

from msgspec.structs import replace

from contests.places.locators import centre
from contests.qso import Qso
from logger.bandmap.qsy_commands import QsyCommands
from logger.bandmap.spot_commands import SpotCommands
from logger.common.help import KeyTester, help_page
from logger.common.keymap import COMMANDS, ENTRY_COMMANDS
from logger.common.workspace import Command
from logger.desk.desk import Desk
from logger.entry.commands import EntryCommands
from logger.entry.log_commands import LogCommands
from logger.forms.form import Form
from logger.forms.textfield import latin
from logger.multiop.commands import MultiOpCommands
from logger.radio.commands import RadioCommands
from logger.radio.dial import MustWait
from logger.settings import save_setting
from logger.transmit.commands import TransmitCommands
from wsem_base import i18n
from wsem_base.errors import WsemError
from wsem_base.i18n import N_, _

PANELS = ("", "network", "rate", "needed", "multipliers", "map", "skeds", "notes", "cluster")


class Commands:
    def __init__(self, desk: Desk) -> None:
        self.desk = desk
        book, station, dial, entries, sending = desk.book, desk.station, desk.dial, desk.entries, desk.sending
        workspace, notices, background = desk.workspace, desk.notices, desk.background
        radios = book, station, dial, entries, desk.runs
        self.entry = EntryCommands(entries, dial, workspace, notices)
        self.transmit = TransmitCommands(
            book,
            dial,
            entries,
            desk.runs,
            sending,
            desk.auto_cq,
            desk.esm,
            desk.settings,
            workspace,
            notices,
            background,
        )
        self.spots = SpotCommands(
            *radios, desk.spotting, desk.search, desk.qsy, desk.clock, workspace, notices
        )
        self.qsy = QsyCommands(*radios, desk.search, desk.qsy, desk.skeds, workspace, notices)
        self._table: dict[str, Command] = {
            **self.entry.table(),
            **self.transmit.table(),
            **self.spots.table(),
            **self.qsy.table(),
            **RadioCommands(station, dial, notices).table(),
            **LogCommands(book, entries, workspace, notices, background).table(),
            **MultiOpCommands(book, entries, desk.multiop, workspace, notices, background).table(),
            "enter": self._enter,
            "command": workspace.asking(N_("Command"), self.obey),
            "match": self._take_match,
            "turn": self._turn,
            "panel": self._next_panel,
            "theme": self._toggle_theme,
            "lang": self._toggle_language,
            "keys": self._test_keys,
            "help": self._help,
            "quit": self._quit,
        }
        self.held: Callable[[], object] | None = None  # the command that waits, with all keys behind it
        self._has_logged = False
        entries.qso_logged.listen(self._on_logged)

    def perform(self, action: str, text: str = "") -> None:
        entry = self.desk.entry
        self.desk.notices.problem, self._has_logged = "", False
        entry.take_corrected_call()
        try:
            self.when_free(lambda: self._table[action](text))
        finally:
            if self._has_logged and entry.empty and self.desk.runs.active.stack:
                self.desk.runs.take_stacked()  # only now: the closing message was for the station just logged
            self.desk.workspace.last_action = action

    def when_free(self, command: Callable[[], object]) -> None:
        """Obey it now, unless it would tune away from a message that he must hear."""
        try:
            command()
        except MustWait:
            self.held = self.held or command  # the innermost, since the outer ones have done their part
            raise

    def _on_logged(self, _qso: Qso) -> None:
        self._has_logged = True

    def obey(self, line: str) -> None:
        """A typed command, frequency, band or mode."""
        word, _space, text = line.strip().partition(" ")
        if action := COMMANDS.get(latin(word).upper()):
            self.perform(action, text.strip())
        elif word:
            self.when_free(lambda: self._tune(line.strip()))

    def _tune(self, line: str) -> None:
        desk, words = self.desk, latin(line).upper().split()
        if not (self.qsy.tune_short(line) or desk.dial.tune_typed(words, not desk.entry.empty)):
            key = desk.keymap.title("help")
            raise WsemError(_("{word} is not a command. {key} lists them", word=line.split()[0], key=key))

    def _enter(self, _text: str) -> None:
        entry = self.desk.entry
        if entry.take_date():
            return
        entry.leave_time_field()
        if (call := entry.call) in ENTRY_COMMANDS and not entry.draft.exchange.text:
            entry.clear()
            self.obey(call)
        elif self.qsy.tune_short_from_entry() or self.entry.tune():
            return
        elif self.desk.esm.on:
            self.desk.esm.enter()
        else:
            self.entry.enter()

    def _take_match(self, _text: str) -> None:
        call, found = self.desk.entry.draft.call, self.desk.matches()
        call.set(next((other for other in (*found.partial, *found.near) if other != call.text), call.text))

    def _turn(self, text: str) -> None:
        desk, entry = self.desk, self.desk.entry
        if desk.rotator is None:
            raise WsemError(_("There is no rotator. Start with --rotator HOST:PORT"))
        word = latin(text).upper()
        locator = word if centre(word) else desk.book.contest.exchange.locator(entry.his.received.values)
        about = desk.call_info.whereabouts(entry.call, locator)
        if (bearing := int(word) % 360 if word.isdecimal() else about.bearing) is None:
            raise WsemError(_("The bearing is not known: type the locator"))
        desk.rotator.turn(bearing)
        desk.notices.say(_("Turning the antenna to {bearing}°", bearing=bearing))

    def _next_panel(self, _text: str) -> None:
        workspace = self.desk.workspace
        at = PANELS.index(workspace.panel) if workspace.panel in PANELS else 0
        in_use = {"skeds": bool(self.desk.skeds.open()), "network": self.desk.multiop.active}
        workspace.panel = next((name for name in PANELS[at + 1 :] if in_use.get(name, True)), "")

    def _toggle_theme(self, _text: str) -> None:
        desk = self.desk
        desk.settings = replace(desk.settings, theme="light" if desk.settings.theme == "dark" else "dark")
        save_setting("theme", desk.settings.theme)

    def _toggle_language(self, _text: str) -> None:
        i18n.set_language("ru" if i18n.language() == "en" else "en")
        save_setting("language", i18n.language())

    def _test_keys(self, _text: str) -> None:
        self.desk.workspace.overlay = KeyTester(self.desk.keymap)

    def _help(self, _text: str) -> None:
        self.desk.workspace.overlay = help_page(self.desk.keymap)

    def _quit(self, _text: str) -> None:
        desk, workspace = self.desk, self.desk.workspace
        if workspace.last_action != "quit" and (unfinished := self._unfinished()):
            raise WsemError(
                _("{unfinished}. {key} again quits", unfinished=unfinished, key=desk.keymap.title("quit"))
            )
        if any(desk.station.must_finish_on(entry.radio) for entry in desk.entries.all):
            text = _("wsem quits when your exchange has gone out. Esc stops both, and {key} quits now")
            raise MustWait(text.format(key=desk.keymap.title("quit")))
        desk.finished = True

    def _unfinished(self) -> str:
        desk, overlay = self.desk, self.desk.workspace.overlay
        if isinstance(overlay, Form) and overlay.is_changed:
            return _("The form is not saved")
        if desk.workspace.pasted or not all(entry.empty for entry in desk.entries.all):
            return _("The entry is not logged")
        return ""
