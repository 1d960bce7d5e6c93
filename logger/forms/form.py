"""Forms with no UI: keys in, values out. One object owns all the fields, so fast typing cannot go astray."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from logger.forms.entrants import FieldError
from logger.forms.textfield import TextField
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
        self._before_keys: list[str] | None = None  # a form may fill in its fields after it is made

    @property
    def is_changed(self) -> bool:
        return self._before_keys not in (None, self._texts())

    def _texts(self) -> list[str]:
        return [each.value.text for each in self._fields.values()]

    def save(self) -> None:
        """Raise WsemError, or FieldError, to keep the form open."""
        raise NotImplementedError

    def warning(self) -> str:
        """What looks wrong in the values as they stand, though they may be saved."""
        return ""

    def __getitem__(self, key: str) -> str:
        return self._fields[key].value.text.strip()

    def __setitem__(self, key: str, text: str) -> None:
        self._fields[key].value.set(text)

    @property
    def fields(self) -> list[FormField]:
        return [each for each in self._fields.values() if each.shown()]

    def go_to(self, key: str) -> None:
        self.focus, self.untouched, self._search = self._fields[key], True, ""

    def point_at(self, key: str) -> None:
        """As Tab would get there: search words first become the choice that they mean."""
        if key != self.focus.key and self._complete():
            self.go_to(key)

    def step(self, step: int) -> None:
        """To the next field or the one before, but not round the end."""
        keys = [each.key for each in self.fields]
        at = keys.index(self.focus.key) if self.focus.key in keys else 0
        self.point_at(keys[min(max(at + step, 0), len(keys) - 1)])

    def choose(self, value: str) -> None:
        self._before_keys = self._before_keys or self._texts()
        self.focus.value.set(value)
        self.untouched, self._search = True, ""

    def choices(self) -> list[Choice]:
        return self._found() or list(self.focus.choices())

    def _found(self) -> list[Choice]:
        """The focused field's choices that contain every word typed."""
        words = self._search.casefold().replace("-", "").split()
        every = self.focus.choices() if words else ()
        return [c for c in every if all(word in " ".join(c).casefold().replace("-", "") for word in words)]

    def press(self, key: str, character: str = "") -> None:
        self._before_keys = self._before_keys or self._texts()
        value = self.focus.value
        sideways = self.untouched or (key == "right" and value.cursor == len(value.text))
        if character:
            self._type(character)
        elif key == "escape":
            self.done = True
        elif key in ("left", "right") and sideways and self.focus.choices():
            self._choose(1 if key == "right" else -1)
        elif key in ("down", "up") and len(self._found()) > 1:
            self._choose(1 if key == "down" else -1)
        elif key in ("tab", "down", "shift+tab", "up", "enter", "ctrl+s"):
            if self._complete():
                self._leave_field(key)
        elif key == "ctrl+w":
            value.set("")
            self._search = ""
        elif value.edit(key):
            self.untouched, self._search = False, value.text

    def _complete(self) -> bool:
        """Turn search words into the choice that they mean. False while they fit several."""
        values = [value for value, _meaning in self._found()]
        same = [value for value in values if value.casefold() == self.focus.value.text.strip().casefold()]
        if values:
            self.focus.value.set((same or values)[0])
            self.untouched = True
        return bool(same) or len(values) < 2

    def _leave_field(self, key: str) -> None:
        fields = self.fields
        if key == "ctrl+s" or (key == "enter" and (not self.stepwise or self.focus is fields[-1])):
            self._try_to_save()
        else:
            at = next((at for at, each in enumerate(fields) if each is self.focus), 0)
            self.go_to(fields[(at + (-1 if key in ("up", "shift+tab") else 1)) % len(fields)].key)

    def _type(self, character: str) -> None:
        value = self.focus.value
        if self.untouched:
            value.set("")
        (value.insert_on_air if self.focus.on_air else value.insert)(character)
        self.untouched, self._search = False, value.text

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
