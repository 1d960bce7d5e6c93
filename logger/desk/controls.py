"""Where each key goes: to the entry line, or to whatever is open over it. Strictly in order."""

from collections import deque
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from logger.common.help import KeyTester
from logger.common.keymap import TAKE_TEXT
from logger.desk.commands import Commands
from logger.desk.desk import Desk
from logger.desk.pasting import Pasting
from logger.forms.form import Form
from logger.forms.overlays import Page, Prompt
from logger.forms.textfield import TextField, latin
from logger.transmit.keyboard_cw import KeyboardCw
from wsem_base.i18n import _

_SPEED = {"faster", "slower"}
# These work while a form or a prompt is open, since the other station does not wait.
_ALWAYS = {"quit", *(f"f{number}" for number in range(1, 13))}
_IN_BROWSER = {"edit", "void", "undo", "find", "help"}


class _Input(NamedTuple):
    take: Callable[[], None]
    may_use_serial: bool = False


def _holds_typing(overlay: object) -> bool:
    """Then an Esc that has stopped the transmitter does nothing more."""
    is_prompt = (
        isinstance(overlay, Prompt) and not isinstance(overlay, KeyboardCw) and bool(overlay.text.text)
    )
    return is_prompt or isinstance(overlay, Form)


class Controls:
    def __init__(self, desk: Desk) -> None:
        self._desk, self._workspace = desk, desk.workspace
        self.commands = Commands(desk)
        self._pasting = Pasting(self.commands)
        self._waiting: deque[_Input] = deque()  # what came while a long paste was being logged
        self._before_esc = 0  # so many of those came before an Esc, and must not transmit

    def press(self, key: str, character: str = "") -> None:
        """`key` is the terminal's name for it; `character` is given for one that prints."""
        action = self._desk.keymap.action(key, character)
        if action == "stop" and self.commands.held:
            self._drop_held()
        if action == "quit" and self.commands.held and self._workspace.last_action == "quit":
            self._desk.finished = True
            return
        if action == "stop" and (self._waiting or self._pasting.flowing):
            self._desk.sending.stop()
            self._before_esc = len(self._waiting)
            if not self._waiting:
                return  # it was meant for the transmitter, and the paste goes on
        self._waiting.append(_Input(partial(self._route, key, character), action not in (None, "stop")))
        self.go_on()

    def paste(self, text: str) -> None:
        self._waiting.append(_Input(partial(self._pasting.take, text)))
        self.go_on()

    def go_on(self) -> None:
        """Also at every tick: a long paste is logged a part at a time."""
        desk = self._desk
        if (held := self.commands.held) and not desk.sending.cut_by_esc:
            self.commands.held, desk.notices.problem = None, ""
            with desk.attempt():
                self.commands.when_free(held)
        while self._waiting and not self._pasting.flowing and not self.commands.held:
            if desk.finished:  # a key after the quit must not transmit
                return
            if self._waiting[0].may_use_serial and desk.multiop.settling:
                return  # faster than fingers; the others' answer, or the lack of it, brings a tick
            desk.sending.silenced, self._before_esc = self._before_esc > 0, max(self._before_esc - 1, 0)
            with desk.attempt():
                self._waiting.popleft().take()
            desk.sending.silenced = False
        if self.commands.held:
            return  # the message's end brings a tick
        self._pasting.go_on()
        if self._waiting or self._pasting.flowing:
            desk.background.wake()

    def _drop_held(self) -> None:
        """The keys behind it were meant for the other frequency."""
        if self._workspace.last_action != "quit":
            text = _("Not tuned, and the keys typed since are dropped") if self._waiting else _("Not tuned")
            self._desk.notices.say(text, "warning")
        self.commands.held = None
        self._waiting.clear()

    def _route(self, key: str, character: str) -> None:
        action = self._desk.keymap.action(key, character)
        if action == "stop" and (self._workspace.overlay or self._workspace.browser):
            overlay, has_stopped = self._workspace.overlay, self._desk.sending.stop()
            if has_stopped and _holds_typing(overlay):
                return
            if isinstance(overlay, Form) and overlay.is_changed:
                self._desk.notices.say(
                    _("The form was closed, and nothing was saved"), "warning", passing=True
                )
        if self._workspace.overlay and self._overlay_takes(key, character, action):
            return
        if self._workspace.browser and self._browser_takes(key, character, action):
            return
        draft = self._desk.entry.draft
        if action == "help" and character and not draft.empty:
            action = None  # within a call it stands for an unknown character
        if character == "," and draft.empty:
            action = "help"  # the question mark's key in the Russian layout
        if action == "command" and draft.focus is draft.time and draft.time.text.isdigit():
            action = None  # 16:05
        if action:
            self.commands.perform(action)
        else:
            self._type(key, character)

    def _overlay_takes(self, key: str, character: str, action: str | None) -> bool:
        overlay = self._workspace.overlay
        if overlay is None:
            return False
        always = _ALWAYS | _SPEED if isinstance(overlay, KeyboardCw) else _ALWAYS
        if action in always and not character and not isinstance(overlay, KeyTester):
            self.commands.perform(action)
            return True
        self._workspace.last_action = ""
        self._workspace.overlay = None  # so that what it runs may open another
        try:
            (overlay.type if isinstance(overlay, KeyboardCw) else overlay.press)(latin(key), character)
        finally:
            self._workspace.overlay = self._workspace.overlay if overlay.done else overlay
        # A call typed over a page closes it, and is not lost.
        return not (isinstance(overlay, Page) and overlay.done and character.isalnum())

    def _browser_takes(self, key: str, character: str, action: str | None) -> bool:
        if self._workspace.browser and self._workspace.browser.press(key, character):
            return True
        if action == "enter" or key == "delete":
            self.commands.perform("edit" if action == "enter" else "void")
            return True
        if action not in _IN_BROWSER:
            self._workspace.browser = None
        return False

    def _type(self, key: str, character: str) -> None:
        entry, workspace = self._desk.entry, self._workspace
        draft, word = entry.draft, entry.draft.focus.text
        if character == " " and word in TAKE_TEXT and not draft.exchange.text:
            # The rest is free text, such as a host's name or a note in Russian.
            entry.clear()
            workspace.overlay = Prompt(_("Command"), self.commands.obey, TextField(f"{word} "))
        elif character:
            self._desk.operator_typed()
            if not (character == " " and self._desk.search.take_offer()):
                entry.type(character)
        elif not entry.edit(key):
            return
        self._desk.notices.problem, workspace.last_action = "", ""
        if character:
            self.commands.transmit.autosend()
