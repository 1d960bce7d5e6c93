"""The bands and modes of a contest, and the frequencies on which its stations may be found."""

from typing import NamedTuple

from contests.bandplan import Level
from contests.bands import BANDS, PHONE
from contests.categories import scoring_limits
from contests.contest import Contest
from contests.qso import Entrant

# Where contesters gather when the rules recommend nothing, in kHz.
_HF_PHONE_FROM = {"160m": 1845, "80m": 3620, "40m": 7070, "20m": 14150, "15m": 21200, "10m": 28400}
_NARROW_BAND_FROM = {
    "4m": 70_000,
    "70cm": 432_000,
    "23cm": 1_296_000,
    "13cm": 2_320_000,
    "9cm": 3_400_000,
    "6cm": 5_760_000,
    "3cm": 10_368_000,
    "1.25cm": 24_048_000,
    "6mm": 47_088_000,
}


class Channel(NamedTuple):
    band: str
    mode: str


def legal_frequencies(contest: Contest, band: str, mode: str) -> list[int]:
    """In Hz, rising, all of them whole kHz. Empty where the rules leave no room for the mode on the band."""
    plan = contest.band_plan
    edges = BANDS[band]
    step = 25 if mode == "FM" else 1
    usual = plan.recommended(band, mode) or [_usual_segment(band, mode)]
    for segments in (usual, [(edges.low_khz + step, min(edges.high_khz, edges.low_khz + 4000))]):
        found = {
            khz * 1000
            for low, high in segments
            for khz in range(int(low), int(min(high, low + 4000)) + 1, step)
            if edges.low_khz < khz < edges.high_khz
        }
        for allocation in ("russia", "widest"):
            if fine := [hz for hz in found if plan.clearance(band, hz, mode, allocation).level == Level.FINE]:
                return sorted(fine)
    return []


def _usual_segment(band: str, mode: str) -> tuple[float, float]:
    edges = BANDS[band]
    if edges.on_hf:
        low = _HF_PHONE_FROM.get(band, edges.low_khz + 50) if mode in PHONE else edges.low_khz + 12
        return low, low + (100 if mode in PHONE else 40)
    base = _NARROW_BAND_FROM.get(band, edges.low_khz)
    low, high = {"FM": (1300, 1575), "SSB": (180, 350)}.get(mode, (40, 100))
    return base + low, base + high


class Airwaves:
    def __init__(self, contest: Contest) -> None:
        self._rules = rules = contest.rules
        every = (Channel(band, mode) for band in rules.bands for mode in rules.modes)
        self.frequencies = {
            channel: found for channel in every if (found := legal_frequencies(contest, *channel))
        }

    def channels_of(self, entrant: Entrant) -> tuple[Channel, ...]:
        """Those that the entrant's category allows."""
        bands, modes = scoring_limits(self._rules, entrant)
        return tuple(c for c in self.frequencies if c.band in bands and c.mode in modes)
