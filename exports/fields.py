"""Dates, times, frequencies and calls as log files spell them. A contest has few, so they are kept."""

import datetime as dt
import re
from sys import intern
from typing import TypeVar

from contests.bands import BANDS, band_named, band_of, mode_named
from contests.memo import Memo
from contests.places.calls import is_call
from contests.qso import MINUTE, midnight
from wsem_base.text import fold

T = TypeVar("T")
DASHES = "\u00ad\u2010-\u2015\u2043\u2212\ufe58\ufe63\uff0d"  # what word processors make of a hyphen
_ZERO_FOR_O = re.compile(r"(?!00)([A-R0]{2})(?:([0-9]{2})([A-X0]{2})?)?")


class Spellings(Memo[str, T | None]):
    """`spellings[word]` is the word's value, or None where it has none."""

    def __missing__(self, word: str) -> T | None:
        return None if len(word) > 40 else super().__missing__(word)


def _date(word: str) -> int | None:
    word = re.sub(f"[{DASHES}]", "-", word)
    if (match := re.fullmatch(r"([0-9]{4})[-./]([0-9]{1,2})[-./]([0-9]{1,2})", word)) or (
        match := re.fullmatch(r"([0-9]{4}|[0-9]{2})([0-9]{2})([0-9]{2})", word)
    ):
        year, month, day = map(int, match.groups())
    elif match := re.fullmatch(r"([0-9]{1,2})([-./])([0-9]{1,2})\2([0-9]{4}|(?<=\.)[0-9]{2})", word):
        day, month, year = int(match[1]), int(match[3]), int(match[4])
        if match[2] == "/" and month > 12:
            day, month = month, day
        elif match[2] == "/" and day <= 12 and day != month:
            return None  # 04/05/2024 is April in America and May in Europe
    else:
        return None
    if year < 100:
        year += 2000 if year < 70 else 1900
    try:
        return midnight(dt.date(year, month, day)) if 1970 < year <= 2200 else None
    except ValueError:
        return None


def _clock(word: str) -> int | None:
    match = re.fullmatch(r"([01]?[0-9]|2[0-3])[:.]?([0-5][0-9])(?::?([0-5][0-9]))?Z?", word.upper())
    return (int(match[1]) * 60 + int(match[2])) * MINUTE + int(match[3] or 0) if match else None


def _frequency(word: str) -> tuple[str, int] | None:
    """The band and the frequency in Hz, which is 0 where the word only names a band."""
    word = fold(word).replace(",", ".")
    if not re.fullmatch(r"[0-9]{1,12}(\.[0-9]{1,9})?", word):
        band = band_named(word)
        return (band, 0) if band else None
    in_khz = round(float(word) * 1e3)
    if not band_of(in_khz) and ("." not in word or len(word) < 4) and float(word) < 1300 and band_named(word):
        return band_named(word), 0
    readings = [in_khz, round(float(word) * 1e6)] if "." in word and float(word) < 1300 else [in_khz]
    hz = next((hz for hz in (*readings, round(float(word))) if band_of(hz)), in_khz)
    band = band_of(hz)
    return band, 0 if band and BANDS[band].on_hf and hz == BANDS[band].low_khz * 1000 else hz


def _call(word: str) -> str | None:
    call = fold(word).replace("\\", "/")
    return intern(call) if is_call(call) else None


DATES = Spellings(_date)
CLOCKS = Spellings(_clock)
FREQUENCIES = Spellings(_frequency)
CALLS = Spellings(_call)
MODES = Spellings(lambda word: mode_named(word) or mode_named(fold(word)) or None)


def as_locator(word: str) -> str:
    """With O for a zero where a locator has a letter: L045 is LO45. Any other word stays as it is.

    An O is never taken for a zero, since RA9OAA is a call.
    """
    found = _ZERO_FOR_O.fullmatch(fold(word))
    if not found:
        return word
    field, square, rest = found.groups("")
    return field.replace("0", "O") + square + rest.replace("0", "O")


def whole_number(text: str) -> int | None:
    digits = re.sub(r"[\s,.']", "", text)
    return int(digits) if re.fullmatch(r"[0-9]{1,15}", digits) else None
