"""The radio's part of the set-up form: a searchable model, a port, a keyer, and a test of them."""

import queue
import threading
from collections.abc import Collection

from contests.bands import kilohertz
from logger.forms.entrants import FieldError
from logger.forms.form import Choice, Form, FormField
from logger.forms.textfield import TextField
from logger.settings import Equipment, logs_folder
from rigctl import discovery, specs
from rigctl.check import steps
from wsem_base.errors import WsemError
from wsem_base.i18n import _


class _AtTheForm:
    """The radio's owner, as the check's thread meets him: questions on the status line, answers by key."""

    def __init__(self, form: Form) -> None:
        self._form = form
        self._keys: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._awaited: Collection[str] = ()

    def press(self, key: str) -> None:
        """A key that comes before its question answers nothing."""
        if key == "escape" or key in self._awaited:
            self._awaited = ()
            self._keys.put(key)

    def do(self, request: str) -> None:
        self._ask(_("{request}. Then press Enter", request=request), ("enter",))

    def confirm(self, question: str) -> bool:
        return steps.ANSWERS[self._ask(f"{question} {_('[y/n]')}", steps.ANSWERS)]

    def _ask(self, text: str, keys: Collection[str]) -> str:
        self._awaited = keys
        self._form.status = f"{text}   {_('Esc: end the check')}"
        key = self._keys.get()
        self._form.status = _("Asking the radio…")
        if key == "escape":
            raise steps.Cancelled
        return key


class RigFields:
    def __init__(self, form: Form, last: Equipment) -> None:
        self._form = form
        self._answered = ""  # the radio that has just passed the test of its link
        self._owner: _AtTheForm | None = None  # during a check
        self._models: list[Choice] = []
        self._ports: list[Choice] = []
        rates = [(rate, "") for rate in reversed(specs.BAUD_RATES)]
        hint = _("Type the maker and model to search. Ctrl+T tests the link")
        self.fields = [
            FormField(
                "rig", _("Radio"), TextField(next(iter(last.rigs), "none")), hint, choices=self._radios
            ),
            FormField(
                "port",
                _("Port"),
                hint=_("Ctrl+T tests the link"),
                choices=lambda: self._ports,
                shown=self._is_model,
            ),
            FormField(
                "baud",
                _("Baud rate"),
                hint=_("As in the radio's menu. Ctrl+T tests the link"),
                choices=rates.copy,
                shown=self._is_model,
            ),
            FormField("keyer", _("Keyer"), TextField(next(iter(last.keyers), "none")), choices=self._keyers),
        ]

    def look_around(self) -> None:
        """It runs Hamlib, so call it from a thread."""
        self._ports = [(port.device, port.description) for port in discovery.serial_ports()]
        try:
            self._models = [(str(m.number), f"{m.maker} {m.name}") for m in discovery.hamlib_models()]
        except WsemError as error:
            self.fields[0].hint = str(error)

    def _radios(self) -> list[Choice]:
        own = [
            ("none", _("band and mode by hand")),
            ("rigctld://127.0.0.1:4532", _("a rigctld that already runs")),
        ]
        return own + self._models

    def _keyers(self) -> list[Choice]:
        on_ports = [
            (f"{kind}:{device}", name) for kind in ("winkeyer", "serial") for device, name in self._ports
        ]
        own = [("none", _("no keyer")), ("rig", _("the radio's own")), ("cwdaemon://127.0.0.1:6789", "")]
        return own + on_ports

    def _is_model(self) -> bool:
        return self._form["rig"].isdecimal()

    def _spec(self) -> str:
        form = self._form
        if self._is_model():
            return ":".join(filter(None, ("hamlib", form["rig"], form["port"], form["baud"])))
        return form["rig"] or "none"

    def equipment(self) -> Equipment:
        keyers = () if self._form["keyer"] in ("", "none") else (self._form["keyer"],)
        field = "port" if self._is_model() else "rig"
        try:
            radio = specs.open_radio(self._spec())
            field = "keyer"
            for keyer in keyers:
                specs.open_keyer(keyer, radio)
        except WsemError as error:
            raise FieldError(field, str(error)) from error
        return Equipment((self._spec(),), keyers)

    def press(self, key: str, character: str) -> bool:
        """Whether the key was for the test. The first Ctrl+T tests the link; the next begins the check."""
        if owner := self._owner:
            owner.press(character.lower() or key)
        elif key == "ctrl+t":
            self._form.problem, self._form.status = "", _("Asking the radio…")
            spec, answered, self._answered = self._spec(), self._answered, ""
            (self._check if spec == answered else self._test)(spec)
        return owner is not None or key == "ctrl+t"

    def _check(self, spec: str) -> None:
        form, keyer = self._form, self._form["keyer"] or "none"
        owner = self._owner = _AtTheForm(form)

        def lead() -> None:
            try:
                report = steps.check(spec, keyer, owner)
                where = _("Report: {path}", path=report.save(logs_folder()))
                form.status = " ".join([*report.summary(), where])
            except WsemError as error:
                form.problem, form.status = str(error), ""
            finally:
                self._owner = None

        threading.Thread(target=lead, name="radio check", daemon=True).start()

    def _test(self, spec: str) -> None:
        form = self._form

        def ask() -> None:
            try:
                reading = discovery.check_link(spec)
                answer = _(
                    "The radio answers: {khz} kHz {mode}", khz=kilohertz(reading.hz), mode=reading.mode
                )
                by_hand = _("No link is needed: type the frequency and the mode in the logger")
                self._answered = spec if reading.hz else ""
                offer = _("Ctrl+T again checks it step by step, in two minutes")
                form.status = f"{answer}. {offer}" if reading.hz else by_hand
            except WsemError as error:
                form.problem, form.status = str(error), ""

        threading.Thread(target=ask, name="link test", daemon=True).start()
