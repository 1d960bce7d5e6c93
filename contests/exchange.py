"""A contest's exchange: understood from what was typed or written in a file, in any order or glued."""

import functools
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from contests.bands import PHONE
from contests.keys.rules import ExchangeField, FieldType, Form
from contests.memo import Memo
from contests.places.countries import Country
from contests.qso import Entrant
from contests.values import LOCATOR_LENGTHS, NUMBERS, PATTERNS, ZONES, Values, degrees, shared_value
from wsem_base.i18n import _
from wsem_base.text import fold

__all__ = ["LOCATOR_LENGTHS", "Exchange", "Forms", "Understood", "example_of", "title_of"]

_EXAMPLES = {
    "report": "59",
    "serial": "012",
    "number": "012",
    "cq-zone": "16",
    "itu-zone": "29",
    "field": "MO",
    "square": "MO05",
    "locator": "MO05AB",
    "latitude": "57N",
    "longitude": "85O",
    "text": "ABC",
}
_REPORT = re.compile(PATTERNS["report"])
_GLUED_REPORT = re.compile(r"([3-5][1-9]9(?=[0-9]{3})|[3-5][1-9])([0-9]{3,4})")
_CUT_NUMBER = re.compile(r"[0-9]+|(?=.*[0-9]|T)[0-9TN]{3,4}")


def _serial(text: str) -> int | None:
    return int(text) if text.isascii() and text.isdigit() and len(text) < 10 else None


_SERIALS = Memo(_serial)


class Understood(NamedTuple):
    values: tuple[str, ...]  # "" for a field that was not given
    rest: tuple[str, ...]  # words that fit no field


Forms = Sequence[Sequence[Form]]  # for each field, some of the forms that it may take


def title_of(forms: Sequence[Form]) -> str:
    return " / ".join(dict.fromkeys(form.title for form in forms))


def example_of(fields: Forms) -> str:
    """Without the report."""
    return " ".join(
        "/".join(dict.fromkeys(form.example or _EXAMPLES[form.type] for form in forms[:3]))
        for forms in fields
        if forms[0].type != "report"
    )


class Exchange:
    def __init__(self, fields: Sequence[ExchangeField]) -> None:
        self.fields = tuple(fields)
        self.positions = {field.key: at for at, field in enumerate(fields)}
        self.report_at = self._position("report")
        self.spellings = tuple(Values(field, self.report_at is not None) for field in fields)
        self.serial_at = self._position("serial")
        self.locator_at = self._position(*LOCATOR_LENGTHS)
        self.zone_at = self._position(*ZONES)
        # A field that holds a number or a word is in both of these.
        self.counting = self._with_a_form(lambda kind: kind in NUMBERS)
        self.lettered = self._with_a_form(lambda kind: kind not in (*NUMBERS, "report"))
        self._scoring = {
            form.key: (at, self.spellings[at].scoring_as(form.key))
            for at, field in enumerate(fields)
            for form in field.forms
        }
        self._told_by_call = {
            form.key
            for field in fields
            if any(each.sent_by and shared_value(field, each).isdigit() for each in field.instead)
            or sum(form.type in NUMBERS for form in field.forms) > 1
            for form in field.forms
        }
        self.names = frozenset(self._scoring)  # of the fields, and of what is sent instead
        self.listed = functools.cache(self._listed)
        self._named = {form.type: form.key for field in fields for form in field.forms}

    def _with_a_form(self, wanted: Callable[[str], bool]) -> list[int]:
        return [at for at, field in enumerate(self.fields) if any(wanted(form.type) for form in field.forms)]

    def _position(self, *types: str) -> int | None:
        return next(iter(self._with_a_form(types.__contains__)), None)

    def title(self, at: int) -> str:
        return title_of(self.fields[at].forms)

    def value(self, name: str, values: Sequence[str], groups: frozenset[str] | None = None) -> str:
        """What the exchange holds of the form so named, or "".

        Where two forms are numbers, the `groups` that the sender's call is in tell which it sent.
        """
        at, spellings = self._scoring[name]
        if name in self._told_by_call and groups is not None and values[at].isdigit():
            due = [each.form.key for each in self.spellings[at].sent_by(groups) if each.spell(values[at])]
            if due and name not in due:
                return ""
        return spellings[values[at]] or ""

    def _listed(self, name: str) -> list[str]:
        """Every value that the form so named is known to have; none where it has no list."""
        spellers = [each for each in self.spellings[self._scoring[name][0]].spellers if each.form.key == name]
        if spellers[0].form.type in ZONES and not spellers[0].listed:
            return list(filter(None, (spellers[0].spell(str(zone)) for zone in range(1, 91))))
        return list(dict.fromkeys(value for speller in spellers for value in speller.listed))

    def _of_type(self, kind: FieldType, values: Sequence[str], groups: frozenset[str] | None = None) -> str:
        return self.value(self._named[kind], values, groups) if kind in self._named else ""

    def zone(self, values: Sequence[str], groups: frozenset[str] | None = None) -> str:
        return self._of_type("cq-zone", values, groups) or self._of_type("itu-zone", values, groups)

    def zone_of(self, country: Country) -> str:
        """As this exchange would have it; "" if it has no zone."""
        zone = country.cq_zone if "cq-zone" in self._named else country.itu_zone
        return "" if self.zone_at is None else self.zone([str(zone)] * len(self.fields))

    def coordinates(self, values: Sequence[str]) -> tuple[int, int] | None:
        """Whole degrees north and east."""
        north, east = self._of_type("latitude", values), self._of_type("longitude", values)
        return (degrees(north), degrees(east)) if north and east else None

    def serial(self, values: Sequence[str]) -> int | None:
        return None if self.serial_at is None else _SERIALS[values[self.serial_at]]

    def locator(self, values: Sequence[str]) -> str:
        return "" if self.locator_at is None else values[self.locator_at]

    def invalid(self, values: Sequence[str]) -> list[int]:
        """The positions of the fields that are missing or misshapen."""
        return [at for at, value in enumerate(values) if self.spellings[at][value] is None]

    def with_report(self, values: Sequence[str], mode: str) -> tuple[str, ...]:
        """The usual 59 or 599 where no report was given."""
        report = "59" if mode in PHONE else "599"
        return tuple(value or (report if at == self.report_at else "") for at, value in enumerate(values))

    def sends_serial(self, entrant: Entrant) -> bool:
        """Not where the entrant has something to send instead."""
        if self.serial_at is None:
            return False
        field = self.fields[self.serial_at]
        return not (field.instead and entrant.exchange.get(field.key))

    def sent_by(self, entrant: Entrant, serial: int, mode: str) -> tuple[str, ...]:
        values = []
        for at, field in enumerate(self.fields):
            if at == self.serial_at and self.sends_serial(entrant):
                word = str(serial)
            elif at == self.locator_at:
                word = entrant.locator[: LOCATOR_LENGTHS[field.type]]
            else:
                word = entrant.exchange.get(field.key, "")
            values.append(self.spellings[at][word] or "")
        return self.with_report(values, mode)

    def words(self, text: str) -> list[str]:
        """In capitals. Letters and a number that only together make a value are joined: RCC 23, TB 02."""
        words: list[str] = []
        for word in fold(text).replace(",", " ").split():
            if words and words[-1].isalpha() and word.isdigit() and self._is_one_value(words[-1], word):
                words[-1] += word
            else:
                words.append(word)
        return words

    def _is_one_value(self, letters: str, number: str) -> bool:
        joined = (self.spellings[at][letters + number] for at in self.lettered if self.fields[at].instead)
        return any(joined) and not any(values[letters] for values in self.spellings)

    def understand(self, text: str) -> Understood:
        """Numbers go to the numeric fields in order; every other word goes where its shape fits."""
        values = [""] * len(self.fields)
        numbers: list[str] = []
        rest: list[str] = []
        takes_numbers = bool(self.counting) or self.report_at is not None
        for word in self.words(text):
            if word == "5NN" or (word.isascii() and word.isdigit() and takes_numbers):
                numbers.append(word.replace("N", "9"))
            elif not self._place_word(word, values, numbers):
                rest.append(word)
        rest += self._place_numbers(numbers, values)
        return Understood(tuple(values), tuple(rest))

    def _place_word(self, word: str, values: list[str], numbers: list[str]) -> bool:
        free = [at for at in self.lettered if not values[at]]
        for at in free:
            if value := self.spellings[at][word]:
                values[at] = value
                return True
        if self.report_at is not None and not numbers and _REPORT.fullmatch(word):
            numbers.append(word)
            return True
        if glued := self._unglued(word, free):
            for at, value in glued[0].items():
                values[at] = value
            numbers += glued[1]
            return True
        if _CUT_NUMBER.fullmatch(word := word.strip("/")):  # also EDI's 001/
            numbers.append(word.replace("T", "0").replace("N", "9"))
            return True
        return False

    def _unglued(self, word: str, free: list[int]) -> tuple[dict[int, str], list[str]] | None:
        """Lettered values by their fields, and the numbers around them: 012MO05, MO001, 57N85O."""
        for at in free:
            for before, value, after in self.spellings[at].pieces(word):
                numbers = [before.strip("/-")] if before else []
                after = after.strip("/-") if after.strip("/-") else after
                if not all(map(str.isdigit, numbers)):
                    continue
                if not after or (after.isascii() and after.isdigit()):
                    return {at: value}, [*numbers, after] if after else numbers
                # Two texts that run together could be parted anywhere.
                shaped = [other for other in free if other != at and self.fields[other].type != "text"]
                if more := self._unglued(after, shaped):
                    return {at: value} | more[0], numbers + more[1]
        return None

    def _place_numbers(self, numbers: list[str], values: list[str]) -> list[str]:
        wanted = [at for at in self.counting if not values[at]]
        if len(numbers) == len(wanted) > 0 and (glued := _GLUED_REPORT.fullmatch(numbers[0])):
            numbers = [glued[1], glued[2], *numbers[1:]]
        # A report is taken only where a number is left over for it, so a lone 59 is serial 59.
        if len(numbers) > len(wanted) and _REPORT.fullmatch(numbers[0]):
            if self.report_at is not None:
                values[self.report_at] = numbers.pop(0)
            elif numbers[0] >= "3":
                del numbers[0]
        rest = []
        free = wanted + [at for at in self.lettered if not values[at] and at not in wanted]
        for word in numbers:
            at = next((at for at in free if self.spellings[at][word]), None)
            if at is None:
                rest.append(word)
            else:
                values[at] = self.spellings[at][word] or ""
                free.remove(at)
        return rest

    def complaint(self, understood: Understood, expected: Forms = ()) -> str:
        """Why this is no whole exchange, or "". It speaks of the `expected` forms, or else of all."""
        forms = expected or [field.forms for field in self.fields]
        missing = [title_of(forms[at]) for at in self.invalid(understood.values) if at != self.report_at]
        words, fields = " ".join(understood.rest), ", ".join(missing)
        if words and missing:
            problem = _("{words} is not a valid {fields}", words=words, fields=fields)
        elif words:
            problem = _("{words} has no place in the exchange", words=words)
        elif missing:
            problem = _("The exchange lacks: {fields}", fields=fields)
        else:
            return ""
        return _("{problem}. Example: {example}", problem=problem, example=example_of(forms))
