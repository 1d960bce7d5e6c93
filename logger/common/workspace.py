"""Whatever the operator has opened over the log. Commands change this, and the screen shows it."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field

from logger.common.help import KeyTester
from logger.forms.editing import Browser
from logger.forms.form import Form
from logger.forms.overlays import Page, Prompt
from wsem_base.i18n import _

# It takes the text typed after the command, and raises WsemError to say why it did nothing.
Command = Callable[[str], object]


@dataclass
class Workspace:
    overlay: Form | Page | Prompt | KeyTester | None = None
    browser: Browser | None = None
    panel: str = ""  # shown in the log's place
    scrolled: int = 0  # by how many rows the wheel has turned the log back
    last_action: str = ""
    pasted: deque[str] = field(default_factory=deque)  # lines that wait behind one that was refused

    def toggle_panel(self, name: str) -> None:
        self.panel = "" if self.panel == name else name

    def asking(self, label: str, then: Callable[[str], None], on_air: bool = False) -> Command:
        """A command that asks for its text, unless that was typed after it."""

        def command(text: str) -> None:
            if text:
                then(text)
            else:
                self.overlay = Prompt(_(label), lambda text: then(text) if text else None, on_air=on_air)

        return command
