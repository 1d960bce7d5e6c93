"""Running the logger, or the start menu, in the terminal."""

import errno
import gc
import os
import sys
import threading
from functools import partial

from logger.desk import mouse
from logger.desk.controls import Controls
from logger.desk.desk import Desk
from logger.forms.start_menu import Item, StartMenu
from logger.settings import load_settings
from logger.ui import keyboard
from logger.ui.form_view import menu_lines
from logger.ui.lines import Line
from logger.ui.screen import Screen
from logger.ui.terminal import Terminal
from wsem_base import console
from wsem_base.errors import WsemError
from wsem_base.i18n import _
from wsem_base.text import plain


class _Logger:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._workspace = desk.workspace
        controls = Controls(desk)
        self._commands = controls.commands
        self._press, self.paste, self.lines = controls.press, controls.paste, Screen(desk).lines
        self._go_on = controls.go_on
        self._seen: object = None

    def press(self, key: str, character: str) -> None:
        self._workspace.scrolled = 0
        self._press(key, character)

    def click(self, target: mouse.Target | None) -> None:
        with self._desk.attempt():
            mouse.click(self._commands, target)

    def scroll(self, step: int) -> None:
        with self._desk.attempt():
            mouse.scroll(self._workspace, step)

    def tick(self) -> bool:
        """Whatever this list misses is shown with the next second."""
        desk, before = self._desk, self._seen
        desk.tick()
        self._go_on()
        self._seen = (
            int(desk.clock.now()),
            desk.book.revision,
            desk.notices.latest,
            (desk.multiop.bar, desk.multiop.warnings, len(desk.multiop.new_clashes)),
            (desk.entry.sent, desk.entry.draft.focus is desk.entry.draft.call, desk.notices.problem),
            desk.qsy.hint,
        )
        return self._seen != before

    @property
    def done(self) -> bool:
        return self._desk.finished

    @property
    def theme(self) -> str:
        return self._desk.settings.theme

    @property
    def bells(self) -> int:
        return self._desk.notices.bells


class _Start:
    bells = 0

    def __init__(self, menu: StartMenu, theme: str) -> None:
        self._menu, self.theme, self.press = menu, theme, menu.press

    @property
    def done(self) -> bool:
        return self._menu.done

    def paste(self, text: str) -> None:
        for character in plain(text).strip() if self._menu.form else "":
            self._menu.press(character, character)

    def click(self, target: mouse.Target | None) -> None:
        if self._menu.form:
            mouse.click_in_form(self._menu.form, target)
        elif isinstance(target, mouse.MenuItem):
            self._menu.at = target.at
            self._menu.press("enter", "")

    def scroll(self, step: int) -> None:
        if self._menu.form:
            self._menu.form.step(step)
        else:
            self._menu.press("down" if step > 0 else "up", "")

    def tick(self) -> bool:
        self._menu.tick()
        return self._menu.form is not None  # its threads may have found something

    def lines(self, width: int, height: int) -> list[Line]:
        return menu_lines(self._menu, width, height)


def require_terminal() -> None:
    if not (console.is_terminal(sys.stdin) and console.is_terminal(sys.stdout)):
        raise WsemError(_("The logger needs a terminal. `wsem --help` lists the commands that do not"))


def choose_log(theme: str) -> Item | None:
    require_terminal()
    menu = StartMenu()
    with_mouse = load_settings().mouse
    terminal = Terminal(_Start(menu, theme), with_mouse)

    def end() -> None:
        menu.done = True
        terminal.wake()

    with console.ending_in_order(lambda: None, end):
        terminal.run(mouse=with_mouse)
    return menu.chosen


def _report_fault(desk: Desk, failure: threading.ExceptHookArgs) -> None:
    """Of any thread. A write to a terminal that has been closed is no fault of ours."""
    error = failure.exc_value or Exception()
    if not (isinstance(error, OSError) and error.errno == errno.EIO and not os.isatty(0)):
        desk.background.report(error)


def run_logger(desk: Desk) -> None:
    """Until the operator quits. However it ends, the transmitter is released."""
    require_terminal()
    terminal = Terminal(_Logger(desk), desk.settings.mouse)
    desk.background.wake = terminal.wake
    keyboard.on_esc.append(desk.sending.stop_at_once)

    def end() -> None:
        desk.finished = True
        terminal.wake()

    hook, threading.excepthook = threading.excepthook, partial(_report_fault, desk)
    sys.setswitchinterval(0.001)  # a busy background thread must hand the interpreter back quickly
    gc.freeze()  # what is loaded by now stays, and need not be searched for garbage during a QSO
    with console.ending_in_order(desk.station.close, end):
        try:
            desk.start()
            terminal.run(mouse=desk.settings.mouse)
        finally:
            desk.close()
            threading.excepthook = hook
    if terminal.return_code:
        raise WsemError(_("The screen failed. Every logged QSO is saved: start the logger again"))
