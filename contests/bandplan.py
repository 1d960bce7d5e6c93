"""Where one may transmit: forbidden, off limits, not recommended, or fine."""

import enum
import functools
from collections.abc import Sequence
from typing import NamedTuple

from contests.bands import BANDS, PHONE, band_of, band_title, kilohertz
from contests.keys.rules import Rules, Segment
from contests.places.subjects import is_russian
from contests.qso import Entrant
from wsem_base.i18n import _, localised

# In kHz. A band that an allocation does not list is open between its widest edges.
ALLOCATIONS: dict[str, dict[str, list[tuple[int, int]]]] = {
    "russia": {
        "160m": [(1_810, 2_000)],
        "80m": [(3_500, 3_800)],
        "40m": [(7_000, 7_200)],
        "2m": [(144_000, 146_000)],
        "70cm": [(430_000, 440_000)],
        "23cm": [(1_260_000, 1_300_000)],
        "6cm": [(5_650_000, 5_670_000), (5_725_000, 5_850_000)],
    },
    "widest": {},
}
PHONE_FROM_KHZ = {"160m": 1_840, "80m": 3_570, "40m": 7_040, "20m": 14_070, "15m": 21_070, "10m": 28_070}


class Level(enum.IntEnum):
    FINE = 0
    NOT_RECOMMENDED = 1
    OFF_LIMITS = 2
    FORBIDDEN = 3


class Clearance(NamedTuple):
    level: Level
    reason: str = ""


def allocation_of(entrant: Entrant) -> str:
    return entrant.allocation or ("russia" if is_russian(entrant.call) else "widest")


class BandPlan:
    def __init__(self, rules: Rules) -> None:
        self._bands = rules.bands
        self._plan = rules.frequencies
        self.is_banned = functools.lru_cache(maxsize=16_384)(self._is_banned)

    def _is_banned(self, hz: int, mode: str) -> bool:
        if hz and self._plan.elsewhere == "forbidden" and self._is_elsewhere(band_of(hz), hz, mode):
            return True
        return _containing(self._plan.forbidden, hz, mode) is not None

    def _is_elsewhere(self, band: str, hz: int, mode: str) -> bool:
        """Outside the segments that this band has for the mode, if it has any."""
        segments = self.recommended(band, mode) if band else []
        return bool(segments) and not any(low * 1000 <= hz <= high * 1000 for low, high in segments)

    def clearance(self, band: str, hz: int, mode: str, allocation: str = "widest") -> Clearance:
        """On a transmit frequency. A band with no frequency (`hz` 0) is no breach."""
        if band not in self._bands:
            where = _("{number} kHz", number=kilohertz(hz)) if hz else band_title(band)
            return Clearance(Level.FORBIDDEN, _("{where} is outside the contest's bands", where=where))
        if not hz:
            return Clearance(Level.FINE)
        if segment := _containing(self._plan.forbidden, hz, mode):
            reason = _("{range} kHz is forbidden in this contest", range=_range(segment.khz))
            return Clearance(Level.FORBIDDEN, localised(segment.reason) or reason)
        elsewhere = self._plan.elsewhere if self._is_elsewhere(band, hz, mode) else None
        if elsewhere != "forbidden" and (reason := self._off_limits(band, hz, mode, allocation)):
            return Clearance(Level.OFF_LIMITS, reason)
        if elsewhere is None:
            return Clearance(Level.FINE)
        ranges = ", ".join(map(_range, self.recommended(band, mode)))
        if elsewhere == "not-recommended":
            reason = _("{mode} is recommended in {range} kHz", mode=mode, range=ranges)
            return Clearance(Level.NOT_RECOMMENDED, reason)
        level = Level.FORBIDDEN if elsewhere == "forbidden" else Level.OFF_LIMITS
        return Clearance(level, _("{mode} is allowed only in {range} kHz", mode=mode, range=ranges))

    def _off_limits(self, band: str, hz: int, mode: str, allocation: str) -> str:
        own = ALLOCATIONS[allocation].get(band)
        if own and not any(low * 1000 <= hz <= high * 1000 for low, high in own):
            return _("Your allocation is {range} kHz", range=", ".join(map(_range, own)))
        if segment := _containing(self._plan.off_limits, hz, mode):
            reason = _("{mode} is off limits in {range} kHz", mode=mode, range=_range(segment.khz))
            return localised(segment.reason) or reason
        if mode in PHONE and hz < PHONE_FROM_KHZ.get(band, 0) * 1000:
            return _("Below {edge} kHz is for CW only", edge=PHONE_FROM_KHZ[band])
        return ""

    def recommended(self, band: str, mode: str) -> list[tuple[float, float]]:
        edges = BANDS[band]
        return [
            segment.khz
            for segment in self._plan.recommended
            if (not mode or segment.mode in (None, mode))
            and segment.khz[0] <= edges.high_khz
            and edges.low_khz <= segment.khz[1]
        ]

    def whole_kilohertz(self, hz: int, mode: str) -> int:
        """For files that hold whole kHz: the nearest on the same side of every edge.

        Plain rounding would turn a forbidden 7040.4 into an allowed 7040.
        """

        def level(hz: int) -> tuple[str, Level]:
            return band_of(hz), self.clearance(band_of(hz), hz, mode).level

        nearest = (hz + 500) // 1000
        neighbours = (nearest, hz // 1000, hz // 1000 + 1)
        return next((khz for khz in neighbours if level(khz * 1000) == level(hz)), nearest)


def _containing(segments: Sequence[Segment], hz: int, mode: str) -> Segment | None:
    """A banned range's own edges are allowed."""
    for segment in segments:
        if segment.mode in (None, mode) and round(segment.khz[0] * 1000) < hz < round(segment.khz[1] * 1000):
            return segment
    return None


def _range(khz: tuple[float, float]) -> str:
    return "-".join(kilohertz(round(edge * 1000)) for edge in khz)
