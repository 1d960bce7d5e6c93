"""Whether a locator can lie in a Russian subject.

The boxes in extents.csv are model-written and rough: they tell a far place from a near one, and no border.
"""

import csv
import functools
from typing import NamedTuple

from contests.places.locators import centre, kilometres
from contests.places.subjects import DATA, Subject, subjects

_MARGIN = 0.5  # degrees
# From a locator's centre to its edges, in degrees north and east, by its length.
_HALF_SIZES = {2: (5.0, 10.0), 4: (0.5, 1.0), 6: (0.03, 0.05)}


class _Box(NamedTuple):
    south: float
    north: float
    west: float
    east: float  # past 180 in Chukotka


@functools.cache
def _boxes() -> dict[str, _Box]:
    with (DATA / "extents.csv").open(encoding="utf-8", newline="") as file:
        return {
            row["code"]: _Box(*(float(row[edge]) for edge in _Box._fields)) for row in csv.DictReader(file)
        }


@functools.lru_cache(maxsize=4096)
def subjects_at(locator: str) -> tuple[Subject, ...]:
    """Those that the locator may touch, the likeliest first. All of them, if it is no locator."""
    locator = locator[:6]
    point = centre(locator)
    if point is None:
        return tuple(subjects().values())
    latitude, longitude = point[0], point[1] % 360
    tall, wide = (half + _MARGIN for half in _HALF_SIZES[len(locator)])
    touched = [
        (kilometres(point, ((box.south + box.north) / 2, (box.west + box.east) / 2)), code)
        for code, box in _boxes().items()
        if box.south - tall <= latitude <= box.north + tall
        and box.west - wide <= longitude <= box.east + wide
    ]
    return tuple(subjects()[code] for _distance, code in sorted(touched))


def subjects_signed(digit: str, locator: str) -> list[Subject]:
    """Where a station that signs /digit may be. A locator that contradicts the digit is set aside."""
    everywhere = [subject for subject in subjects().values() if subject.has_digit(digit)]
    return [subject for subject in subjects_at(locator) if subject in everywhere] or everywhere
