"""Russian federal subjects, their districts and call blocks."""

import csv
import functools
import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from contests.places.calls import split_call
from wsem_base.i18n import Text
from wsem_base.text import fold

DATA = Path(__file__).parents[1] / "data"

_RUSSIAN = re.compile(r"R|U[A-I]|U[0-46-9]")
_REGULAR_CALL = re.compile(r"(R[A-Z]?|U[A-I]?)([0-9][A-Z])[A-Z]{0,2}")
_KALININGRAD = re.compile(r"(RA|U[A-I])2")
_REGION = re.compile(r"([A-Z]{2})(?:[- ]?[0-9]{2})?")
_KINDS_OF_SUBJECT = re.compile(
    r"\b(republic|of|oblast|region|krai|autonomous|okrug|респ(ублика)?|обл(асть)?|край|автономн..|округ|ао|г)\b"
)


class Subject(NamedTuple):
    code: str
    name: Text
    district: str
    blocks: tuple[str, ...]  # a call's digit and the first letter of its suffix

    def has_digit(self, digit: str) -> bool:
        return any(block.startswith(digit) for block in self.blocks)


@functools.cache
def subjects() -> dict[str, Subject]:
    with (DATA / "subjects.csv").open(encoding="utf-8", newline="") as file:
        return {
            row["code"]: Subject(
                row["code"],
                {"en": row["name_en"], "ru": row["name_ru"]},
                row["district"],
                tuple(row["blocks"].split()),
            )
            for row in csv.DictReader(file)
        }


@functools.cache
def _by_block() -> dict[str, Subject]:
    return {block: subject for subject in subjects().values() for block in subject.blocks}


def is_russian(call: str) -> bool:
    """Whether the station operates under a Russian prefix."""
    parts = split_call(call)
    return bool(_RUSSIAN.match(parts.prefix or parts.home))


def subject_of_call(call: str, *, registered: bool = False) -> Subject | None:
    """Where the call says that the station is, or with `registered` where its home is.

    None for foreign and special calls, and for one that signs /digit away from home.
    """
    parts = split_call(call)
    if not registered and (parts.digit or parts.in_no_country):
        return None
    name = parts.home if registered else parts.prefix or parts.home
    match = _REGULAR_CALL.fullmatch(name)
    if not match or not _RUSSIAN.match(name):
        return None
    return subjects()["KA"] if _KALININGRAD.match(name) else _by_block().get(match[2])


def _bare(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold().replace("ё", "е"))


@functools.cache
def _by_name() -> dict[str, Subject]:
    """Full names, and those without "Republic" and the like that only one subject has."""
    full, short = {}, defaultdict(set)
    for subject in subjects().values():
        for name in subject.name.values() if isinstance(subject.name, dict) else [subject.name]:
            full[_bare(name)] = subject
            short[_short(name)].add(subject.code)
    return {name: subjects()[codes.pop()] for name, codes in short.items() if len(codes) == 1} | full


def _short(name: str) -> str:
    return _bare(_KINDS_OF_SUBJECT.sub("", name.casefold()))


@functools.lru_cache(maxsize=1024)
def subject_named(text: str) -> Subject | None:
    """From its code or its name, in either language: `TA`, `Республика Татарстан`, `Tatarstan`."""
    return subjects().get(fold(text.strip())) or _by_name().get(_bare(text)) or _by_name().get(_short(text))


def subject_of_region(region: str) -> Subject | None:
    """From a subject's code (`MA`), its name, or an RDA district (`MA-01`, `CB07`)."""
    match = _REGION.fullmatch(fold(region.strip()))
    return subjects().get(match[1]) if match else subject_named(region)


def subject_of(call: str, region: str, locator: str = "") -> Subject | None:
    """An entrant's subject: the region that it states, or else its call's block."""
    if not is_russian(call):
        return None
    by_call, stated = subject_of_call(call), subject_of_region(region)
    # KO85 is a square and KG03 may be one: then the region holds only where nothing speaks against it.
    if re.fullmatch(r"[A-R]{2}[0-9]{2}", square := fold(region.strip())):
        in_russia = square[0] in "KLMNOPQRA" and square[1] in "NOPQ"
        if locator.startswith(square) or (in_russia and stated is not by_call):
            return by_call
    return stated or by_call
