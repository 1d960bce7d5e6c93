"""The parts of a call sign."""

import functools
import re
from typing import NamedTuple

MAX_LENGTH = 20

_HOME_CALL = re.compile(r"[0-9]?[A-Z]{1,3}[0-9][A-Z0-9]{0,8}[A-Z]")
_PARTS = re.compile(r"[A-Z0-9]+(?:/[A-Z0-9]+){0,3}")
# After the call these tell how a station operates, not where, though some are also prefixes.
_MANNERS = frozenset(["P", "M", "A", "B", "J", "R", "QRP", "QRPP", "LH", "LGT", "FF", "YL", "YOTA", "JOTA"])
_LICENCE_CLASSES = frozenset(["E", "AE", "AG", "KT"])  # after the call; they make no WPX prefix
# Islands' prefixes that are shaped like a call.
_ISLAND = re.compile(r"VP2[EMV]|VP6D|VK9[CLMNWX]|VK0[HM]|CE0[XYZ]|PY0[FST]|KH7K")
_WPX_PREFIX = re.compile(r"[0-9]?[A-Z]+[0-9]+")
# Only these letters are a country's series alone. After any other, as in S51A, a digit is part of the series.
_AREA = re.compile(r"(?:[BFGIKMNRW]|[A-Z][0-9]|[0-9][A-Z]+|[A-Z]{2,})([0-9])")


class Call(NamedTuple):
    home: str  # OK1AAA in OE/OK1AAA/M
    prefix: str  # OE in the same; W0 in KH6XX/W0
    digit: str  # 3 in RA4PAA/3
    in_no_country: bool  # /MM or /AM
    moving: bool  # those, or /M


@functools.lru_cache(maxsize=16_384)
def is_call(text: str) -> bool:
    if len(text) > MAX_LENGTH or not _PARTS.fullmatch(text):
        return False
    return any(_HOME_CALL.fullmatch(part) or part == "RAEM" for part in text.split("/"))


@functools.lru_cache(maxsize=16_384)
def split_call(call: str) -> Call:
    first, *after = call.split("/")
    digit = next((part for part in after if len(part) == 1 and part.isdigit()), "")
    adrift = "MM" in after or "AM" in after
    parts = [first, *(p for p in after if p and not p.isdigit() and p not in _MANNERS | {"MM", "AM"})]
    # The longest part that is shaped like a call; of equals the later, as in VP2E/K1AA.
    home = max(
        reversed(parts),
        key=lambda part: (bool(_HOME_CALL.fullmatch(part)), not _ISLAND.fullmatch(part), len(part)),
    )
    prefix = next((part for part in parts if part != home), "")
    return Call(home, prefix, digit, adrift, adrift or "M" in after)


@functools.lru_cache(maxsize=16_384)
def wpx_prefix(call: str) -> str:
    """As CQ WPX counts it: N8BJQ is N8, N8BJQ/KH9 is KH9, PA/N8BJQ is PA0, and N8BJQ/4 is N4."""
    first, *after = call.split("/")
    parts = split_call("/".join([first, *(part for part in after if part not in _LICENCE_CLASSES)]))
    where = parts.prefix or parts.home
    if not where:
        return ""
    numbered = _WPX_PREFIX.match(where)
    prefix = numbered[0] if numbered else where[:2] + "0"
    return prefix[:-1] + parts.digit if parts.digit else prefix


def call_area(call: str) -> str:
    """One digit: 3 for SM3AAA, 7S3A and SM5AAA/3; 1 for OZ150A; 0 for LA/G3XYZ, which names none."""
    area = _AREA.match(wpx_prefix(call))
    return split_call(call).digit or (area[1] if area else "0")


def file_stem(call: str) -> str:
    """The call as a file's name: `/` becomes `-`, and nothing in it can name another folder."""
    return re.sub(r"[^A-Z0-9]", "-", call.upper())[:MAX_LENGTH] or "-"
