"""The forms that set up a contest, and that change the station's details afterwards."""

import datetime as dt
import functools
import threading
import time
from collections.abc import Callable
from pathlib import Path

from msgspec.structs import replace

from contests.bandplan import ALLOCATIONS
from contests.bands import band_title
from contests.categories import CHECK_LOG, category_named
from contests.contest import Contest
from contests.expectations import own_queries
from contests.keys.rules import Rules
from contests.places.calls import file_stem, is_call
from contests.places.subjects import is_russian, subject_of_call, subject_of_region, subjects
from contests.qso import Entrant, Person, stamp
from contests.rulefile import load_rules, rule_text
from exports.people import RANKS
from logger import settings
from logger.forms.editions import contest_choices, default_date, edition_note
from logger.forms.entrants import (
    FieldError,
    category_choices,
    checked_date,
    checked_entrant,
    checked_person,
    following_call,
    likely_own_exchange,
    own_exchange,
    own_fields,
    own_hint,
)
from logger.forms.form import Choice, Form, FormField
from logger.forms.rig_fields import RigFields
from logger.forms.textfield import TextField
from logger.log.country_table import fetched_table, table_note
from logger.log.logbook import Logbook
from wsem_base.errors import WsemError
from wsem_base.i18n import N_, _, localised
from wsem_base.text import fold

_PEOPLE = 4  # three operators and a coach
_PERSON = {
    "name": N_("Full name"),
    "born": N_("Year of birth"),
    "rank": N_("Sports rank"),
    "call": N_("Own call"),
    "licence": N_("Licence class"),
}
_DETAILS = {
    "address": N_("Street address"),
    "city": N_("Town"),
    "postcode": N_("Postcode"),
    "country": N_("Country"),
    "email": N_("E-mail"),
    "phone": N_("Telephone"),
    "club": N_("Club"),
    "watts": N_("Power, W"),
    "equipment": N_("Transceiver"),
    "antenna": N_("Antenna"),
    "remarks": N_("Remarks"),
}


def ended_warning(contest: Contest) -> str:
    """Empty unless it is over. That is no error: a paper log is typed in afterwards."""
    end = contest.tours[-1][1]
    if time.time() < end:
        return ""
    return _("This contest ended at {time} UTC, so new QSOs will not score. Check the date", time=stamp(end))


class _EntrantForm(Form):
    def rules(self) -> Rules | None:
        raise NotImplementedError

    def _station_fields(self, entrant: Entrant, date: dt.date) -> list[FormField]:
        own = " ".join(entrant.exchange.values())
        return [
            FormField("date", _("First day"), TextField(str(date)), _("The contest's first day, in UTC")),
            FormField("call", _("Call"), TextField(entrant.call), on_air=True),
            FormField("locator", _("Locator"), TextField(entrant.locator), _("Such as LO45NS"), on_air=True),
            FormField(
                "region",
                _("Region"),
                TextField(entrant.region),
                _("Empty takes it from the call"),
                choices=self._regions,
            ),
            FormField(
                "category", _("Category"), TextField(entrant.category), on_air=True, choices=self._categories
            ),
            FormField(
                "band",
                _("Band"),
                TextField(entrant.band or " ".join(entrant.bands)),
                choices=self._bands,
                shown=self._chooses_bands,
            ),
            FormField(
                "overlay",
                _("Overlay"),
                TextField(entrant.overlay),
                _("May be left empty"),
                choices=self._overlays,
                shown=lambda: bool(self._overlays()),
            ),
            FormField(
                "exchange",
                _("Own exchange"),
                TextField(own),
                _("What you send besides report, serial and locator"),
                True,
                shown=self._has_own_fields,
            ),
        ]

    def _detail_fields(self, entrant: Entrant) -> list[FormField]:
        fields = []
        people = [*entrant.people, *[Person()] * _PEOPLE][: max(_PEOPLE, len(entrant.people))]
        self._people = len(people)
        for number, person in enumerate(people, 1):
            for key, label in _PERSON.items():
                field = FormField(f"{number}.{key}", f"{number}. {_(label)}", TextField(getattr(person, key)))
                field.on_air = key == "call"
                field.shown = functools.partial(self._shows_person, number, key)
                fields.append(field)
            fields[-5].hint = _("Surname, name and patronymic, in Russian for Russian contests")
            fields[-3].choices = lambda: [(rank, "") for rank in RANKS]
            role = TextField(_("coach") if person.coach else _("operator"))
            shown = functools.partial(self._shows_person, number, "role")
            roles = [(_("operator"), ""), (_("coach"), "")]
            fields.append(
                FormField(f"{number}.role", f"{number}. {_('Role')}", role, choices=roles.copy, shown=shown)
            )
        fields += [
            FormField(key, _(label), TextField(getattr(entrant, key))) for key, label in _DETAILS.items()
        ]
        watts = next(field for field in fields if field.key == "watts")
        watts.hint = _("A number. It gives the power class where the category has none")
        names = [(name, "") for name in ALLOCATIONS]
        hint = _("Whose band edges apply. Empty goes by the call")
        return [
            *fields,
            FormField("allocation", _("Allocation"), TextField(entrant.allocation), hint, choices=names.copy),
        ]

    def _shows_person(self, number: int, key: str) -> bool:
        """The next person's name appears once the last has one, and the rest once it is begun."""
        if number == 1:
            return key != "role"
        return bool(
            self[f"{number}.name"] or self[f"{number}.call"] or (key == "name" and self[f"{number - 1}.name"])
        )

    def _regions(self) -> list[Choice]:
        own = subject_of_call(self["call"])
        ordered = sorted(subjects().values(), key=lambda subject: subject is not own)
        return [(subject.code, localised(subject.name)) for subject in ordered if is_russian(self["call"])]

    def _categories(self) -> list[Choice]:
        rules = self.rules()
        names = category_choices(rules, Entrant(self["call"], region=self["region"])) if rules else []
        return [(name, "") for name in (*names, CHECK_LOG)]

    def _bands(self) -> list[Choice]:
        return [(band, band_title(band)) for band in rules.bands] if (rules := self.rules()) else []

    def _overlays(self) -> list[Choice]:
        rules = self.rules()
        category = category_named(rules, self["category"]) if rules else None
        if not (rules and rules.overlays and category and category.operator == "SINGLE-OP"):
            return []
        return [("", ""), *((overlay.name, "") for overlay in rules.overlays)]

    def _chooses_bands(self) -> bool:
        category = category_named(rules, self["category"]) if (rules := self.rules()) else None
        return bool(category and (category.one_band or category.choose_bands))

    def _has_own_fields(self) -> bool:
        return bool((rules := self.rules()) and own_fields(rules))

    def _entrant(self, rules: Rules) -> Entrant:
        people = []
        for number in range(1, self._people + 1):
            name, born, rank, call, licence = (self[f"{number}.{key}"] for key in _PERSON)
            person = Person(name, born, rank, call, licence, self[f"{number}.role"] == _("coach"))
            people += [checked_person(person, f"{number}.")] if name or call else []
        entrant = Entrant("", exchange=own_exchange(rules, self["exchange"]), people=tuple(people))
        if self._overlays():
            entrant = replace(entrant, overlay=self["overlay"])
        plain = ("call", "locator", "region", "category", "band", "allocation", *_DETAILS)
        return self._checked(rules, replace(entrant, **{key: self[key] for key in plain}))

    def _checked(self, rules: Rules, entrant: Entrant) -> Entrant:
        return checked_entrant(rules, entrant)


class StationForm(_EntrantForm):
    def __init__(self, book: Logbook, on_saved: Callable[[int], None]) -> None:
        """`on_saved` is told in how many QSOs the sent exchange has changed."""
        self._book, self._on_saved = book, on_saved
        self._shown = book.setup
        fields = self._station_fields(book.entrant, book.contest.date) + self._detail_fields(book.entrant)
        super().__init__(_("The station"), fields, stepwise=True)
        self.footnotes = [_("A corrected locator goes into the QSOs already logged too.")]
        self._fields["exchange"].hint = own_hint(self.rules(), book.entrant.call)

    def rules(self) -> Rules:
        return self._book.contest.rules

    def _checked(self, rules: Rules, entrant: Entrant) -> Entrant:
        return checked_entrant(rules, following_call(rules, self._shown.entrant, entrant))

    def save(self) -> None:
        book = self._book
        self._on_saved(
            book.change_setup(
                self._shown, date=checked_date(self["date"]), entrant=self._entrant(self.rules())
            )
        )
        if any(recent.path == str(book.path.resolve()) for recent in settings.remembered().recent):
            settings.remember(book.path, book.title, book.entrant)


class NewLogForm(_EntrantForm):
    """Once it is done, `path` is the new log, or None if the operator gave up."""

    def __init__(self, contest: str = "") -> None:
        known = settings.remembered()
        entrant = replace(
            known.entrant or Entrant(""), category="", band="", bands=(), overlay="", remarks=""
        )
        self.path: Path | None = None
        self._shown_warning = ""
        self._loaded: dict[str, Rules | None] = {}
        contests = contest_choices()
        hint = _("One of these, or the path of a rule file")
        self._rig = RigFields(self, next((recent.equipment for recent in known.recent), settings.Equipment()))
        fields = [
            FormField(
                "contest", _("Contest"), TextField(contest or contests[0][0]), hint, choices=contests.copy
            ),
            *self._station_fields(entrant, default_date(None)),
            *self._rig.fields,
            *self._detail_fields(entrant),
        ]
        super().__init__(_("New contest"), fields, stepwise=True)
        self._table = fetched_table()
        self._table_note = table_note(self._table)
        self._date_is_typed = False
        self._before = entrant
        self._offered: tuple[object, str] = (None, self["exchange"])  # for which station, and what
        self._follow_contest()
        if contest:
            self.go_to("call")
        threading.Thread(target=self._rig.look_around, name="ports", daemon=True).start()

    def rules(self) -> Rules | None:
        name = self["contest"]
        if name not in self._loaded:
            try:
                self._loaded[name] = load_rules(name)
            except WsemError:
                self._loaded[name] = None
        return self._loaded[name]

    def _follow_contest(self) -> None:
        """The date follows the contest until the operator types one."""
        rules, date_field = self.rules(), self._fields["date"]
        date_field.hint = _("The contest's first day, in UTC")
        if not self._date_is_typed:
            self["date"] = str(default_date(rules))
            if rules:
                date_field.hint = edition_note(Contest(rules, default_date(rules)))
        self.footnotes = [_("Names and address are needed only for sending the log, and can wait.")]
        if rules and rules.scores_by_country:
            self.footnotes.append(self._table_note)
        if rules and own_fields(rules):
            self._offer_exchange(rules)

    def _offer_exchange(self, rules: Rules) -> None:
        """It follows the contest, the call and the location until the operator types another."""
        call = self["call"]
        station = (rules.id, call, self["locator"], self["region"])
        if station == self._offered[0]:
            return
        field, offer = self._fields["exchange"], self._offered[1]
        field.hint = own_hint(rules, call)
        if self["exchange"] == offer:
            before = self._before.exchange if call == self._before.call else {}
            subject = subject_of_region(self["region"]) if is_russian(call) else None
            region = subject.code if subject else self["region"]
            entrant = Entrant(call, locator=self["locator"], region=region, exchange=before)
            self["exchange"] = offer = likely_own_exchange(rules, entrant)
            if offer:
                field.hint = _("A guess: check it. {hint}", hint=field.hint)
        self._offered = station, offer

    def warning(self) -> str:
        try:
            rules, date = self.rules(), checked_date(self["date"])
        except WsemError:
            return ""
        if rules is None:
            return ""
        contest, call = Contest(rules, date), fold(self["call"].strip())
        odd = []
        if own_fields(rules) and is_call(call):
            odd = own_queries(contest, Entrant(call, exchange=own_exchange(rules, self["exchange"])))
        return ". ".join(filter(None, [*odd, ended_warning(contest)]))

    def press(self, key: str, character: str = "") -> None:
        self._shown_warning = self.warning()
        if not self._rig.press(key, character):
            super().press(key, character)
            if self.focus.key == "date" and not self.untouched:
                self._date_is_typed = True
            self._follow_contest()

    def save(self) -> None:
        try:
            rules = load_rules(self["contest"])
        except WsemError as error:
            raise FieldError("contest", str(error)) from error
        self._follow_contest()  # this very key may have chosen it
        date, entrant, equipment = checked_date(self["date"]), self._entrant(rules), self._rig.equipment()
        if self.warning() not in ("", self._shown_warning):  # this very key chose the contest
            raise FieldError("date", _("Ctrl+S again saves it as it is"))
        # A folder each, since every contest's export has the same name.
        name = f"{date}-{rules.id}-{file_stem(entrant.call)}"
        path = settings.logs_folder() / name / f"{name}.wsem"
        with Logbook.create(path, rule_text(self["contest"]), date, entrant, self._table) as book:
            settings.remember(path, book.title, entrant, equipment)
        self.path = path
