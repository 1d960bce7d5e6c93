"""Checking a station's details as typed, before a log starts or changes."""

import datetime as dt
import itertools
import re

from msgspec.structs import replace

from contests.bandplan import ALLOCATIONS
from contests.bands import band_named
from contests.categories import CHECK_LOG, category_named, declared_in, find_category, open_to, overlay_named
from contests.contest import Contest
from contests.exchange import LOCATOR_LENGTHS, Exchange, example_of, title_of
from contests.expectations import expected_exchange, expected_forms, likely_exchange
from contests.keys.rules import Rules
from contests.places.calls import is_call
from contests.places.locators import centre
from contests.places.subjects import is_russian, subject_of_call, subject_of_region
from contests.qso import Entrant, Person, day_of
from exports.fields import DATES
from exports.people import RANKS, rank_named
from wsem_base.errors import WsemError
from wsem_base.i18n import _
from wsem_base.text import fold


class FieldError(WsemError):
    """`field` names the detail at fault, so that a form can put the cursor there."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


def checked_date(text: str) -> dt.date:
    day = DATES[text.strip()]
    if day is None:
        raise FieldError("date", _("{word} is not a date like 2024-04-27", word=f'"{text}"'))
    return day_of(day)


def checked_call(text: str, field: str = "call") -> str:
    call = fold(text.strip())
    if not is_call(call):
        raise FieldError(
            field, _("{text} is not a call sign", text=call) if call else _("The call is missing")
        )
    return call


def checked_person(person: Person, prefix: str = "") -> Person:
    if person.born and not re.fullmatch(r"(19|20)[0-9]{2}", person.born):
        raise FieldError(f"{prefix}born", _("Give the year of birth, such as 1975"))
    if person.rank and not rank_named(person.rank):
        raise FieldError(f"{prefix}rank", _("The rank is one of: {ranks}", ranks=", ".join(RANKS)))
    call = checked_call(person.call, f"{prefix}call") if person.call else ""
    return replace(person, rank=rank_named(person.rank), call=call)


def checked_entrant(rules: Rules, entrant: Entrant) -> Entrant:
    """In standard spelling, with its defaults. Raises FieldError, above all for an incomplete exchange."""
    entrant = replace(entrant, call=checked_call(entrant.call), locator=fold(entrant.locator.strip()))
    entrant = replace(entrant, region=_region(entrant))
    entrant = replace(entrant, exchange=_fixed_fields(rules, entrant))
    if entrant.locator and not centre(entrant.locator):
        raise FieldError("locator", _("{text} is not a locator like LO45 or LO45NS", text=entrant.locator))
    length = max(LOCATOR_LENGTHS.get(field.type, 0) for field in rules.exchange)
    if len(entrant.locator) < length:
        problem = _("The exchange needs your locator, with at least {count} characters", count=length)
        raise FieldError("locator", problem)
    if entrant.allocation and entrant.allocation not in ALLOCATIONS:
        raise FieldError("allocation", _("The allocation is one of: {names}", names=", ".join(ALLOCATIONS)))
    return _with_category(rules, entrant)


def following_call(rules: Rules, was: Entrant, now: Entrant) -> Entrant:
    """With a corrected call, what was only guessed from the old one and left alone is guessed anew."""
    if fold(now.call.strip()) == was.call:
        return now
    bare, contest = replace(was, region="", exchange={}), Contest(rules, rules.date)
    guessed = {rules.exchange[at].key: _likely_own(contest, bare, at) for at in own_fields(rules)}
    exchange = {
        key: value
        for key, value in now.exchange.items()
        if not (value == was.exchange.get(key) == guessed.get(key))
    }
    return replace(
        now, region="" if now.region == was.region == _region(bare) else now.region, exchange=exchange
    )


def _region(entrant: Entrant) -> str:
    if not is_russian(entrant.call):
        return entrant.region.strip().upper()
    if fold(entrant.region.strip()) in ("", "URAL"):
        subject = subject_of_call(entrant.call)
        return subject.code if subject else fold(entrant.region.strip())
    if subject := subject_of_region(entrant.region):
        return subject.code
    raise FieldError(
        "region", _("{text} is not the code of a Russian subject, such as TA", text=entrant.region)
    )


def own_fields(rules: Rules) -> list[int]:
    """The positions of the exchange's fields that an entrant may have to supply, beyond the locator."""
    automatic = ("report", "serial", *LOCATOR_LENGTHS)
    return [at for at, field in enumerate(rules.exchange) if field.instead or field.type not in automatic]


def own_exchange(rules: Rules, text: str) -> dict[str, str]:
    """The words typed for those fields, in order, by each field's key."""
    fields = [rules.exchange[at] for at in own_fields(rules)]
    words = Exchange(fields).words(text) if fields else []
    if len(words) == 1 < len(fields):  # perhaps glued: 57N85O
        values, rest = Exchange(fields).understand(text)
        words = words if rest or not all(values) else list(values)
    return dict(zip((field.key for field in fields), words, strict=False))


def own_hint(rules: Rules, call: str) -> str:
    """What a station with this call gives as its own exchange."""
    expected = expected_exchange(Contest(rules, rules.date), call)
    fields = [[form for form in expected[at] if form.type != "serial"] for at in own_fields(rules)]
    if not (fields := [forms for forms in fields if forms]):
        return _("Leave it empty: you send a serial")
    hint = _(
        "You send: {fields}. Example: {example}",
        fields=", ".join(map(title_of, fields)),
        example=example_of(fields),
    )
    if any(expected[at][0].type == "serial" for at in own_fields(rules)):
        return _("{hint}. Empty sends a serial", hint=hint)
    return hint


def likely_own_exchange(rules: Rules, entrant: Entrant) -> str:
    """What the entrant sent before under the same names, or else what its call and location tell."""
    contest, words = Contest(rules, rules.date), []
    for at in own_fields(rules):
        before = entrant.exchange.get(rules.exchange[at].key, "")
        fitting = (each for each in expected_forms(contest, entrant.call, at) if each.form.type != "serial")
        # A serial's column holds another kind of word in each contest, and a place may have changed.
        kept = rules.exchange[at].type in ("text", "number") and any(each.spell(before) for each in fitting)
        words.append(before if kept else _likely_own(contest, entrant, at))
    return " ".join(itertools.takewhile(bool, words))


def _likely_own(contest: Contest, entrant: Entrant, at: int) -> str:
    kind, place = contest.exchange.fields[at].type, None
    if len(entrant.locator) >= LOCATOR_LENGTHS["square"]:  # a field is 20 degrees wide
        place = centre(entrant.locator)
    if kind == "latitude" and place:
        return f"{int(abs(place[0]) + 0.5)}{'N' if place[0] >= 0 else 'S'}"
    if kind == "longitude" and place:
        return f"{int(abs(place[1]) + 0.5)}{'O' if place[1] >= 0 else 'W'}"
    return likely_exchange(contest, entrant.call, fold(entrant.region))[at]


def _fixed_fields(rules: Rules, entrant: Entrant) -> dict[str, str]:
    """What is left out is taken from the call or the region, where they tell it."""
    contest = Contest(rules, rules.date)
    values = {}
    for at in own_fields(rules):
        key, expected = rules.exchange[at].key, expected_forms(contest, entrant.call, at)
        word = fold(entrant.exchange.get(key, "").strip())
        if expected[0].form.type == "serial" and (not word or word.isdigit()):
            continue
        word = word or _likely_own(contest, entrant, at)
        # Any form is taken, since a call can mislead; but a fixed number is no serial.
        spellers = [*expected, *contest.exchange.spellings[at].spellers]
        value = next(
            filter(None, (each.spell(word) for each in spellers if each.form.type != "serial")), None
        )
        if value is None:
            problem = _(
                "The exchange needs a valid {field} of your own",
                field=title_of([each.form for each in expected]),
            )
            raise FieldError("exchange", f"{problem}. {own_hint(rules, entrant.call)}")
        values[key] = value
    return values


def category_choices(rules: Rules, entrant: Entrant) -> list[str]:
    return [category.name for category in rules.categories if open_to(rules, category, entrant)]


def _with_category(rules: Rules, entrant: Entrant) -> Entrant:
    choices = category_choices(rules, entrant)
    name = entrant.category.strip() or next(iter(choices), CHECK_LOG)
    if name.upper() == CHECK_LOG:
        return replace(entrant, category=CHECK_LOG, band="", bands=(), overlay="")
    category = category_named(rules, name)
    if category and category.name not in choices:  # SO-CW for a station of the area that has SO-CW-HP
        category = find_category(rules, entrant, name, declared_in(name))
    if category is None:
        choice = ", ".join([*choices, CHECK_LOG])
        raise FieldError("category", _("For this station the category is one of: {names}", names=choice))
    band = band_named(entrant.band) if category.one_band else ""
    if category.one_band and band not in rules.bands:
        problem = _(
            "{category} needs a band, one of: {names}", category=category.name, names=", ".join(rules.bands)
        )
        raise FieldError("band", problem)
    bands = _chosen_bands(rules, entrant, category.choose_bands) if category.choose_bands else ()
    overlay = _overlay(rules, entrant.overlay.strip(), category.operator)
    return replace(entrant, category=category.name, band=band, bands=bands, overlay=overlay)


def _chosen_bands(rules: Rules, entrant: Entrant, most: int) -> tuple[str, ...]:
    """They are typed where one band is. With none, all score until the judges take the best."""
    chosen = {band_named(word) for word in entrant.band.replace(",", " ").split() or entrant.bands}
    if len(chosen) > most or len(chosen) == 1 or not chosen <= set(rules.bands):
        names = ", ".join(rules.bands)
        raise FieldError("band", _("Name from 2 to {count} bands of: {names}", count=most, names=names))
    return tuple(band for band in rules.bands if band in chosen)


def _overlay(rules: Rules, name: str, operator: str) -> str:
    if not name:
        return ""
    overlay = overlay_named(rules, name)
    if overlay is None or operator != "SINGLE-OP":
        names = ", ".join(each.name for each in rules.overlays) or "-"
        raise FieldError("overlay", _("A single operator may enter one of: {names}", names=names))
    return overlay.name
