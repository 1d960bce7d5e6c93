"""Whether a locator can lie in a Russian subject.

The boxes in extents.csv are model-written and rough: they tell a far place from a near one, and no border.
"""

import csv
import functools
from typing import NamedTuple

from contests.places.calls import split_call
from contests.places.locators import centre, kilometres
from contests.places.subjects import DATA, Subject, is_russian, subjects

_MARGIN = 0.5  # degrees
# From a locator's centre to its edges, in degrees north and east, by its length.
_HALF_SIZES = {2: (5.0, 10.0), 4: (0.5, 1.0), 6: (0.03, 0.05)}


class _Box(NamedTuple):
    south: float
    north: float
    west: float
    east: float  # past 180 in Chukotka


@functools.cache
def _boxes() -> list[tuple[str, _Box]]:
    """A subject has two where one would take in its neighbour's capital."""
    with (DATA / "extents.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    return [(row["code"], _Box(*(float(row[edge]) for edge in _Box._fields))) for row in rows]


@functools.lru_cache(maxsize=4096)
def subjects_at(locator: str, margin: float = _MARGIN) -> tuple[Subject, ...]:
    """Those that the locator may touch, the likeliest first. All of them, if it is no locator."""
    locator = locator[:6]
    point = centre(locator)
    if point is None:
        return tuple(subjects().values())
    latitude, longitude = point[0], point[1] % 360
    tall, wide = (half + margin for half in _HALF_SIZES[len(locator)])
    touched = [
        (kilometres(point, ((box.south + box.north) / 2, (box.west + box.east) / 2)), code)
        for code, box in _boxes()
        if box.south - tall < latitude < box.north + tall and box.west - wide < longitude < box.east + wide
    ]
    return tuple(subjects()[code] for code in dict.fromkeys(code for _distance, code in sorted(touched)))


def is_near_subject(subject: Subject, point: tuple[float, float], degrees: float) -> bool:
    """Whether a latitude and a longitude lie within so many degrees of it."""
    boxes = (box for code, box in _boxes() if code == subject.code)
    return any(
        box.south - degrees < point[0] < box.north + degrees
        and box.west - degrees < point[1] % 360 < box.east + degrees
        for box in boxes
    )


def subjects_signed(call: str, locator: str) -> list[Subject]:
    """Where a Russian station that signs /P or /digit may be; none for any other, or where nothing tells.

    A locator that contradicts the digit is set aside.
    """
    digit = split_call(call).digit
    if not is_russian(call) or not (digit or ("P" in call.split("/") and centre(locator[:6]))):
        return []
    possible = [subject for subject in subjects().values() if not digit or subject.has_digit(digit)]
    for margin in (0, _MARGIN):
        if found := [subject for subject in subjects_at(locator, margin) if subject in possible]:
            return found
    return possible if digit else []
