"""Textual as the terminal's driver: one widget that shows ready-made lines, and keys handed on in order.

Textual's own input widgets lose and misplace characters under fast typing, because focus moves by message.
"""

import asyncio
import contextlib
import contextvars
import functools
from typing import IO, Protocol, cast

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.app import App, ComposeResult
from textual.drivers._writer_thread import WriterThread
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from logger.desk.mouse import Target
from logger.ui import keyboard
from logger.ui.lines import Line, block, target_at
from logger.ui.themes import THEMES
from wsem_base.text import plain

TICK_SECONDS = 0.25
# Textual asks for a report of every movement, which would only compete with the keys.
_CLICKS_AND_WHEEL_ONLY = "\x1b[?1003l\x1b[?1000h"
_LEFT_BUTTON = 1
_WRITE_LENGTH = 8192  # Windows' console garbles a longer write


@functools.cache
def _styles(theme: str, no_color: bool) -> dict[str, Style]:
    styles = {role: Style.parse(look) for role, look in THEMES[theme].items()}
    return {role: style.without_color for role, style in styles.items()} if no_color else styles


class _Output:
    """Drops what a closed terminal refuses. Textual's writer would die of it, and the exit would hang."""

    def __init__(self, file: IO[str]) -> None:
        self._file, self.fileno = file, file.fileno

    def write(self, text: str) -> None:
        with contextlib.suppress(OSError):
            self._file.write(text)

    def flush(self) -> None:
        with contextlib.suppress(OSError):
            self._file.flush()


@functools.cache
def _survive_closed_terminal() -> None:
    begin = WriterThread.__init__

    def begin_with_output(writer: WriterThread, file: IO[str]) -> None:
        begin(writer, cast("IO[str]", _Output(file)))

    WriterThread.__init__ = begin_with_output  # type: ignore[method-assign, assignment]


class Program(Protocol):
    """What runs in the terminal."""

    @property
    def done(self) -> bool: ...

    @property
    def theme(self) -> str: ...

    @property
    def bells(self) -> int: ...

    def press(self, key: str, character: str) -> None: ...

    def paste(self, text: str) -> None: ...

    def click(self, target: Target | None) -> None: ...

    def scroll(self, step: int) -> None: ...

    def tick(self) -> bool:
        """True if there may be something new to show."""

    def lines(self, width: int, height: int) -> list[Line]: ...


class Canvas(Widget):
    """Textual paints it whole, at the start and on a new size. Between these we write the changed rows.

    Going through Textual's compositor and its timer would double the time from a key to the screen.
    """

    DEFAULT_CSS = "Canvas { width: 100%; height: 100%; }"

    def __init__(self) -> None:
        super().__init__()
        self._shown: list[tuple[Line, str]] = []
        self._trusted = True

    def show(self, lines: list[Line], theme: str) -> str:
        """Returns what to send to the terminal."""
        width, height = self.size
        before = self._shown if self._trusted else []
        self._shown, self._trusted = [(each, theme) for each in block(lines, width, height)], True
        changed = (y for y, row in enumerate(self._shown) if y >= len(before) or before[y] != row)
        return "".join(f"\x1b[{y + 1};1H{self.render_line(y).render(self.app.console)}" for y in changed)

    def distrust_screen(self) -> None:
        """The next `show` writes every row."""
        self._trusted = False

    def target_at(self, x: int, y: int) -> Target | None:
        return target_at([spans for spans, _theme in self._shown], x, y)

    def render_lines(self, crop: Region) -> list[Strip]:
        """Past Textual's cache of rows, which does not know of ours."""
        return [self.render_line(y).crop(crop.x, crop.right) for y in crop.line_range]

    def render_line(self, y: int) -> Strip:
        if y >= len(self._shown):
            return Strip.blank(self.size.width)
        spans, theme = self._shown[y]
        styles = _styles(theme, self.app.no_color)
        strip = Strip([Segment(plain(text), styles[role]) for text, role in spans if text])
        return strip.adjust_cell_length(self.size.width, styles["plain"])


class Terminal(App[None], inherit_bindings=False):
    ENABLE_COMMAND_PALETTE = False
    CSS = "Screen { overflow: hidden; }"

    def __init__(self, program: Program, mouse: bool) -> None:
        super().__init__(ansi_color=True)
        keyboard.read_esc_at_once()
        keyboard.survive_foreign_bytes()
        _survive_closed_terminal()
        self._program = program
        self._with_mouse = mouse
        self._canvas = Canvas()
        self._bells = 0
        self._redraw_due = False
        self._event_loop: asyncio.AbstractEventLoop | None = None

    def compose(self) -> ComposeResult:
        yield self._canvas

    def on_mount(self) -> None:
        self._context_of_app = contextvars.copy_context()
        self._event_loop = asyncio.get_running_loop()
        if self._with_mouse and self._driver:
            self._driver.write(_CLICKS_AND_WHEEL_ONLY)
        self.set_interval(TICK_SECONDS, self._tick)
        self.screen.screen_layout_refresh_signal.subscribe(
            self, lambda _screen: self._redraw(), immediate=True
        )

    def wake(self) -> None:
        """From any thread."""
        if self._event_loop:
            with contextlib.suppress(RuntimeError):  # the loop has closed
                self._event_loop.call_soon_threadsafe(self._tick, True, context=self._context_of_app)

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key):
            prints = event.character and event.character.isprintable() and "ctrl+" not in event.key
            self._program.press(event.key, event.character or "" if prints else "")
        elif isinstance(event, events.Paste):
            self._program.paste(event.text)
        elif isinstance(event, events.MouseEvent):
            if not self._point(event):
                return
        elif isinstance(event, events.Resize):
            # A window that was shrunk and at once restored has lost its text, and Textual sees no change.
            await super().on_event(event)
            self._canvas.distrust_screen()
        else:
            await super().on_event(event)
            return
        if not self._redraw_due:  # once for a whole burst of keys
            self._redraw_due = True
            asyncio.get_running_loop().call_soon(self._redraw)

    def _point(self, event: events.MouseEvent) -> bool:
        """False for what means nothing to us."""
        if not self._with_mouse:
            return False
        if isinstance(event, events.MouseDown) and event.button == _LEFT_BUTTON:
            self._program.click(self._canvas.target_at(event.x, event.y))
        elif isinstance(event, events.MouseScrollUp | events.MouseScrollDown):
            self._program.scroll(1 if isinstance(event, events.MouseScrollDown) else -1)
        else:
            return False
        return True

    def _tick(self, woken: bool = False) -> None:
        if self._program.done or self._program.tick() or woken:
            self._redraw()

    def _redraw(self) -> None:
        self._redraw_due = False
        program, (width, height) = self._program, self._canvas.size
        if program.done:
            self.exit()
        elif width and height and self._driver:
            output = self._canvas.show(program.lines(width, height), program.theme)
            for start in range(0, len(output), _WRITE_LENGTH):
                self._driver.write(output[start : start + _WRITE_LENGTH])
        if program.bells != self._bells:
            self._bells = program.bells
            self.bell()
