"""The values that one field of an exchange may have: their shapes, standard spellings and lists."""

import functools
import re
import tomllib
import warnings
from collections.abc import Iterator
from sys import intern

from contests.keys.rules import Alternative, ExchangeField, Form
from contests.memo import Memo
from contests.places.subjects import DATA, subjects
from wsem_base.text import fold

LOCATOR_LENGTHS = {"field": 2, "square": 4, "locator": 6}
ZONES = ("cq-zone", "itu-zone")
NUMBERS = ("serial", "number", *ZONES)
MAX_VALUE = 40
_SOME_NUMBERS = ("12", "1", "123", "1234", "01", "001")

PATTERNS = {
    "report": "[1-5][1-9][1-9ASM]?",  # A, S and M stand for the tone on aurora, scatter and multipath
    "serial": "[0-9]{1,6}",
    "number": "[0-9]{1,6}",
    "cq-zone": "0{0,3}(?:[1-9]|[1-3][0-9]|40)",
    "itu-zone": "0{0,3}(?:[1-9]|[1-8][0-9]|90)",
    "field": "[A-R]{2}",
    "square": "[A-R]{2}[0-9]{2}",
    "locator": "[A-R]{2}[0-9]{2}[A-X]{2}",
    "latitude": "(?:[0-8]?[0-9]|90)[NS]",
    "longitude": "(?:0?[0-9]?[0-9]|1[0-7][0-9]|180)[OEW]",  # O is east, since E is too short in Morse
}
_FULL_LOCATOR = re.compile(PATTERNS["locator"] + "(?:[0-9]{2})?")
_LETTERS_AND_NUMBER = re.compile("([A-Z]+)(0*)([1-9][0-9]*)")
_CENTURY = re.compile(r"^(19|20)(?=[0-9]{2}$)")
_NEEDLESS_REPORT = re.compile(r"^599?(?=[0-9]{3}$)")


@functools.cache
def shared_lists() -> dict[str, str]:
    lists: dict[str, str] = tomllib.loads((DATA / "lists.toml").read_text("utf-8"))
    return lists | {"ru-subjects": " ".join(subjects())}


def sender_of(form: Form) -> str:
    """The group that sends it; "" where anyone may."""
    return form.sent_by if isinstance(form, Alternative) else ""


def compiled(pattern: str) -> re.Pattern[str]:
    """A rule file's pattern. Python's warning about one like `[[A]` would spoil the screen."""
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        return re.compile(pattern)


class Speller:
    """Of one form that a field may take."""

    def __init__(self, form: Form, has_report: bool) -> None:
        self.form = form
        self._has_report = has_report
        self._pattern = compiled(PATTERNS.get(form.type, form.pattern))
        self._aliases: dict[str, str] = {}
        for entry in fold(" ".join([*(shared_lists()[name] for name in form.lists), form.values])).split():
            value, *aliases = (self._as_number(word) for word in entry.split("="))
            words = [value, *aliases]
            self._aliases |= dict.fromkeys([*words, *map(self._with_plain_number, words)], value)
        self.listed = dict.fromkeys(self._aliases.values())  # in order; empty where there is no list

    def spell(self, word: str) -> str | None:
        """Of a word in capitals. None where it has not this shape, and is on no list either."""
        kind = self.form.type
        if kind == "report" and word[:1].isdigit():
            word = word.replace("N", "9")
        elif kind == "serial" and not self._has_report:
            word = _NEEDLESS_REPORT.sub("", word)
        elif kind in LOCATOR_LENGTHS and _FULL_LOCATOR.fullmatch(word):
            word = word[: LOCATOR_LENGTHS[kind]]
        elif kind == "text" and isinstance(self.form, Alternative) and not self.fits(word):
            word = re.sub("(?<=[A-Z])-(?=[0-9])", "", word)  # TB-02
        elif self.form.key == "year" and self.form.digits == 2:
            word = _CENTURY.sub("", word)
        if not 0 < len(word) <= MAX_VALUE:
            return None
        if not self.fits(word := self._with_plain_number(word)):
            return None
        if kind in ("latitude", "longitude"):
            word = str(int(word[:-1])) + word[-1].replace("E", "O")
        word = self._as_number(word)
        return self._aliases.get(word, word)

    def fits(self, word: str) -> bool:
        return word in self._aliases or bool(self._pattern.fullmatch(word))

    def is_unlisted(self, value: str) -> bool:
        return bool(self.listed) and value not in self.listed

    def scores(self, word: str) -> str | None:
        """Like `spell`, but None also for a value that a closed list lacks."""
        value = self.spell(word)
        return value if value and (self.form.open_list or not self.is_unlisted(value)) else None

    def _with_plain_number(self, word: str) -> str:
        """M012 is M12: letters and a number keep only the zeros that the pattern or `digits` asks for."""
        form = self.form
        if form.type != "text" or not (form.digits or isinstance(form, Alternative)):
            return word
        if not (parts := _LETTERS_AND_NUMBER.fullmatch(word)):
            return word
        letters, zeros, number = parts.groups()
        least = form.digits or 1
        # TB021 is a slip where two digits are due, and must not pass for TB21.
        if len(zeros + number) >= least and not self._pattern.fullmatch(word):
            return word
        spellings = (letters + number.zfill(width) for width in range(least, len(word) + least))
        return next(filter(self._pattern.fullmatch, spellings), word)

    def _as_number(self, word: str) -> str:
        if self.form.type in NUMBERS and re.fullmatch(PATTERNS["number"], word):
            return str(int(word)).zfill(self.form.digits or (2 if self.form.type in ZONES else 3))
        return word


class Values(Memo[str, str | None]):
    """The standard spelling of each word seen in one field, or None where it fits none of its forms."""

    def __init__(self, field: ExchangeField, has_report: bool) -> None:
        super().__init__(self._spell)
        self.spellers = tuple(Speller(form, has_report) for form in field.forms)

    def _spell(self, word: str) -> str | None:
        word = fold(word)
        value = next(filter(None, (speller.spell(word) for speller in self.spellers)), None)
        return value and intern(value)

    def scoring_as(self, name: str) -> Memo[str, str | None]:
        """Each word as a value of the form so named. One that a closed list lacks is None."""

        def value_of(word: str) -> str | None:
            named = (speller for speller in self.spellers if speller.form.key == name)
            return next(filter(None, (speller.scores(fold(word)) for speller in named)), None)

        return Memo(value_of)

    def sent_by(self, groups: frozenset[str]) -> list[Speller]:
        """The forms that these groups of stations send, or else those that anyone may."""
        own = [speller for speller in self.spellers if sender_of(speller.form) in groups]
        return own or [speller for speller in self.spellers if not sender_of(speller.form)]

    def pieces(self, word: str) -> Iterator[tuple[str, str, str]]:
        """Each way to find a lettered value in a word, with what is before and after. The longest is first.

        Every piece is tried whole, since a search would stop at the HQ of `HQ|HQS`.
        """
        lettered = [speller for speller in self.spellers if speller.form.type not in NUMBERS]
        for start in range(min(len(word), MAX_VALUE)):
            if word[:start].strip("0123456789/-"):
                return
            for end in range(min(len(word), MAX_VALUE), start, -1):
                piece = word[start:end]
                if any(speller.fits(piece) for speller in lettered) and (value := self[piece]):
                    yield word[:start], value, word[end:]


def shared_value(one: Form, other: Form) -> str:
    """A word that would score as either form, or "". Only likely words are tried."""
    spellers = Speller(one, has_report=True), Speller(other, has_report=True)
    words = [fold(other.example), fold(one.example), *_SOME_NUMBERS, *spellers[0].listed, *spellers[1].listed]
    return next((word for word in words if all(speller.scores(word) for speller in spellers)), "")


def degrees(value: str) -> int:
    """Of a latitude or longitude in standard spelling; south and west are negative."""
    return -int(value[:-1]) if value[-1] in "SW" else int(value[:-1])
