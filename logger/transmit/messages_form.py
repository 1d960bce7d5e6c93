"""The form that changes the F-key messages."""

from logger.common.keymap import F_KEYS
from logger.forms.entrants import FieldError
from logger.forms.form import Form, FormField
from logger.forms.textfield import TextField
from logger.log.logbook import Logbook
from logger.transmit import messages, saved_messages
from wsem_base.errors import WsemError
from wsem_base.i18n import _


class MessagesForm(Form):
    def __init__(self, book: Logbook, way: str, templates: dict[str, str]) -> None:
        self._book, self._shown = book, book.setup
        hint = _("Macros: {names}", names=" ".join(f"{{{name}}}" for name in messages.MACROS) + " < > ~")
        keys = {f"{way}.{key}": key for key in F_KEYS}
        fields = [FormField(name, key, TextField(templates[name]), hint) for name, key in keys.items()]
        super().__init__(_("Run messages") if way == "run" else _("Search-and-Pounce messages"), fields)

    def save(self) -> None:
        for field in self.fields:
            try:
                messages.check(self[field.key])
            except WsemError as error:
                raise FieldError(field.key, str(error)) from error
        defaults = messages.default_messages(self._book.contest.rules)
        texts = self._shown.messages | {field.key: self[field.key] for field in self.fields}
        self._book.change_setup(
            self._shown, messages={key: text for key, text in texts.items() if text != defaults.get(key)}
        )
        saved_messages.keep(self._book)
