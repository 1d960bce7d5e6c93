"""Pasted text. It logs QSOs, a few at a time so that Esc is heard, and never transmits or moves a radio."""

from contests.places.calls import is_call
from logger.desk.commands import Commands
from logger.forms.form import Form
from logger.forms.overlays import Prompt
from rigctl.manual import ManualRadio
from wsem_base import text as texts
from wsem_base.errors import WsemError

_LINES_AT_ONCE = 3
_COMMANDS = ("NR", "OPON", "RST")  # those that belong in a typed-up log; any other word is only text


class Pasting:
    def __init__(self, commands: Commands) -> None:
        self._commands, self._desk, self._workspace = commands, commands.desk, commands.desk.workspace

    @property
    def flowing(self) -> bool:
        """Waiting lines are QSOs, so they go on only when the entry line is free and has the keys."""
        workspace = self._workspace
        return (
            bool(workspace.pasted) and self._desk.entry.empty and not (workspace.overlay or workspace.browser)
        )

    def take(self, text: str) -> None:
        workspace = self._workspace
        overlay, search = workspace.overlay, workspace.browser and workspace.browser.search
        lines = texts.lines(text.replace("\t", " "))
        if isinstance(overlay, Form):
            self._fill(overlay, lines)
            return
        # Russian letters among Latin ones are look-alikes; alone, they were typed in the wrong layout.
        if any("A" <= letter <= "Z" for letter in text.upper()):
            lines = [texts.fold(line) for line in lines]
        if isinstance(overlay, Prompt):  # only the operator's own Enter runs or sends it
            for character in texts.plain(" ".join(lines).strip()):
                overlay.press(character, character)
        elif search:
            for character in texts.plain(" ".join(lines).strip()):
                search.insert_on_air(character)
        else:
            workspace.overlay = workspace.browser = None
            self._queue(lines)

    def _fill(self, form: Form, lines: list[str]) -> None:
        for at, line in enumerate(lines):
            if at and (at == 1 or lines[at - 1].strip()):
                form.press("enter")
            if form.done:
                self._workspace.overlay = None
                return
            for character in texts.plain(line):
                form.press(character, character)

    def _queue(self, lines: list[str]) -> None:
        *whole, rest = lines
        waiting = [f"{line}\n" for at, line in enumerate(whole) if line.strip() or not at]
        if rest:
            waiting.append(rest)
        is_next_qso = is_call(self._desk.entry.call) and whole and any(map(is_call, whole[0].split()[:-1]))
        if waiting and not (self._workspace.pasted or is_next_qso):
            self._type(waiting.pop(0))  # it may complete what is typed
        self._workspace.pasted += waiting

    def go_on(self) -> None:
        for _each in range(_LINES_AT_ONCE):
            if self.flowing:
                self._type(self._workspace.pasted.popleft())

    def _type(self, line: str) -> None:
        desk, entry = self._desk, self._desk.entry
        desk.operator_typed()
        with desk.attempt():
            if line.endswith("\n") and entry.draft.blank and line.strip().partition(" ")[0] in _COMMANDS:
                self._obey(line)
                return
            for character in texts.plain(line.removesuffix("\n")):
                entry.type(character)
            if line.endswith("\n"):
                self._enter()

    def _obey(self, line: str) -> None:
        try:
            self._commands.obey(line)
        except WsemError:
            self._desk.entry.draft.call.set(line.strip())  # the lines after it must wait
            raise

    def _enter(self) -> None:
        desk, entry = self._desk, self._desk.entry
        if entry.take_date():
            return
        entry.leave_time_field()
        by_hand = isinstance(desk.station.positions[desk.station.active].radio, ManualRadio)
        if not (by_hand and self._commands.entry.tune()):
            self._commands.entry.enter()
