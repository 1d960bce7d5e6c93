"""Maidenhead locators: distance and bearing between their centres."""

import functools
import math
import re

import maidenhead

KM_A_DEGREE = 111.2  # IARU Region 1

Coordinates = tuple[float, float]  # latitude and longitude in degrees, north and east positive

_LOCATOR = re.compile(r"[A-R]{2}(?:[0-9]{2}(?:[A-X]{2})?)?")


@functools.lru_cache(maxsize=65_536)
def centre(locator: str) -> Coordinates | None:
    """Of a field, a square or a 6-character locator; None for anything else."""
    if not _LOCATOR.fullmatch(locator):  # the library accepts nonsense
        return None
    latitude, longitude = maidenhead.to_location(locator, center=True)
    return latitude, longitude


def kilometres(here: Coordinates, there: Coordinates) -> float:
    north, other_north = math.radians(here[0]), math.radians(there[0])
    east = math.radians(there[1] - here[1])
    half = math.sin((other_north - north) / 2) ** 2
    half += math.cos(north) * math.cos(other_north) * math.sin(east / 2) ** 2
    # To the millimetre, or an exact 139 km would come out as 138.999... and lose a point.
    return round(math.degrees(2 * math.asin(math.sqrt(min(half, 1.0)))) * KM_A_DEGREE, 6)


def bearing(here: Coordinates, there: Coordinates) -> int:
    north, other_north = math.radians(here[0]), math.radians(there[0])
    east = math.radians(there[1] - here[1])
    ahead = math.cos(north) * math.sin(other_north) - math.sin(north) * math.cos(other_north) * math.cos(east)
    return round(math.degrees(math.atan2(math.sin(east) * math.cos(other_north), ahead))) % 360


@functools.lru_cache(maxsize=131_072)
def distance(locator: str, other: str) -> float | None:
    here, there = centre(locator), centre(other)
    return kilometres(here, there) if here and there else None
