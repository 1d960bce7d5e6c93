"""The parts of a call sign."""

import functools
import re
from typing import NamedTuple

MAX_LENGTH = 20

_HOME_CALL = re.compile(r"[0-9]?[A-Z]{1,3}[0-9][A-Z0-9]{0,8}[A-Z]")
_PARTS = re.compile(r"[A-Z0-9]+(?:/[A-Z0-9]+){0,3}")
# After the call these tell how a station operates, not where, though some are also prefixes.
_MANNERS = frozenset(["P", "M", "A", "B", "J", "R", "QRP", "QRPP", "LH", "LGT", "FF", "YL", "YOTA", "JOTA"])


class Call(NamedTuple):
    home: str  # OK1AAA in OE/OK1AAA/M
    prefix: str  # OE in the same; W0 in KH6XX/W0
    digit: str  # 3 in RA4PAA/3
    in_no_country: bool  # /MM or /AM
    moving: bool  # those, or /M


@functools.lru_cache(maxsize=65_536)
def is_call(text: str) -> bool:
    if len(text) > MAX_LENGTH or not _PARTS.fullmatch(text):
        return False
    return any(_HOME_CALL.fullmatch(part) or part == "RAEM" for part in text.split("/"))


@functools.lru_cache(maxsize=65_536)
def split_call(call: str) -> Call:
    first, *after = call.split("/")
    digit = next((part for part in after if len(part) == 1 and part.isdigit()), "")
    adrift = "MM" in after or "AM" in after
    parts = [first, *(p for p in after if p and not p.isdigit() and p not in _MANNERS | {"MM", "AM"})]
    # The longest part that is shaped like a call; of equals the later, as in VP2E/K1AA.
    home = max(reversed(parts), key=lambda part: (bool(_HOME_CALL.fullmatch(part)), len(part)))
    prefix = next((part for part in parts if part != home), "")
    return Call(home, prefix, digit, adrift, adrift or "M" in after)


def file_stem(call: str) -> str:
    """The call as a file's name: `/` becomes `-`, and nothing in it can name another folder."""
    return re.sub(r"[^A-Z0-9]", "-", call.upper())[:MAX_LENGTH] or "-"
