"""Forms with no UI: keys in, values out. One object owns all the fields, so fast typing cannot go astray."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from logger.entrants import FieldError
from logger.textfield import TextField
from wsem_base.errors import WsemError

Choice = tuple[str, str]  # a value and what it means


@dataclass
class FormField:
    key: str
    label: str
    value: TextField = field(default_factory=TextField)
    hint: str = ""
    on_air: bool = False  # typed in Latin capitals, whatever the layout
    choices: Callable[[], Sequence[Choice]] = tuple
    shown: Callable[[], bool] = lambda: True


class Form:
    """Enter saves a short form. In a long one (`stepwise`) it goes on to the next field, and Ctrl+S saves."""

    def __init__(self, title: str, fields: list[FormField], *, stepwise: bool = False) -> None:
        self.title = title
        self.stepwise = stepwise
        self.footnotes: list[str] = []
        self.problem = ""
        self.status = ""
        self.done = False
        self._fields = {each.key: each for each in fields}
        self.focus = fields[0]
        self.untouched = True  # then typing replaces the field's text, as if it were selected
        self._search = ""

    def save(self) -> None:
        """Raise WsemError, or FieldError, to keep the form open."""
        raise NotImplementedError

    def __getitem__(self, key: str) -> str:
        return self._fields[key].value.text.strip()

    def __setitem__(self, key: str, text: str) -> None:
        self._fields[key].value.set(text)

    @property
    def fields(self) -> list[FormField]:
        return [each for each in self._fields.values() if each.shown()]

    def go_to(self, key: str) -> None:
        self.focus, self.untouched, self._search = self._fields[key], True, ""

    def choices(self) -> list[Choice]:
        """Those of the focused field that contain every word typed."""
        words = self._search.casefold().replace("-", "").split()
        every = list(self.focus.choices())
        found = [c for c in every if all(word in " ".join(c).casefold().replace("-", "") for word in words)]
        return found or every

    def press(self, key: str, character: str = "") -> None:
        if character:
            self._type(character)
        elif key == "escape":
            self.done = True
        elif key in ("tab", "down", "shift+tab", "up"):
            self._move(1 if key in ("tab", "down") else -1)
        elif key == "enter" and self.stepwise and self.focus is not self.fields[-1]:
            self._move(1)
        elif key in ("enter", "ctrl+s"):
            self._try_to_save()
        elif key in ("left", "right") and self.untouched and self.focus.choices():
            self._choose(1 if key == "right" else -1)
        elif key in ("pageup", "pagedown"):
            self._choose(1 if key == "pagedown" else -1)
        elif key == "ctrl+w":
            self.focus.value.set("")
            self._search = ""
        elif self.focus.value.edit(key):
            self.untouched, self._search = False, self.focus.value.text

    def _type(self, character: str) -> None:
        value = self.focus.value
        if self.untouched:
            value.set("")
        (value.insert_on_air if self.focus.on_air else value.insert)(character)
        self.untouched, self._search = False, value.text

    def _move(self, step: int) -> None:
        values = [value for value, _meaning in self.choices()] if self._search else []
        if len(values) == 1 < len(self.focus.choices()):  # the words typed single one out
            self.focus.value.set(values[0])
        fields = self.fields
        at = next((at for at, each in enumerate(fields) if each is self.focus), 0)
        self.go_to(fields[(at + step) % len(fields)].key)

    def _choose(self, step: int) -> None:
        if values := [value for value, _meaning in self.choices()]:
            text = self.focus.value.text
            at = values.index(text) + step if text in values else 0
            self.focus.value.set(values[at % len(values)])
            self.untouched = True

    def _try_to_save(self) -> None:
        try:
            self.save()
            self.done = True
        except WsemError as error:
            self.problem = str(error)
            if isinstance(error, FieldError) and error.field in self._fields:
                self.go_to(error.field)
