"""Where stations usually are on each band, after the IARU Region 1 band plans. All in kHz."""

from typing import NamedTuple

from contests.bands import BANDS


class _Activity(NamedTuple):
    cw: int
    ssb: int
    fm: int
    ssb_from: int
    narrow_to: int = 0  # on VHF, the end of the part for CW and SSB; FM is outside it


_ACTIVITY = {
    "160m": _Activity(1_825, 1_850, 1_850, 1_840),
    "80m": _Activity(3_530, 3_700, 3_700, 3_600),
    "40m": _Activity(7_020, 7_100, 7_100, 7_050),
    "30m": _Activity(10_116, 10_116, 10_116, 10_150),
    "20m": _Activity(14_030, 14_200, 14_200, 14_100),
    "17m": _Activity(18_080, 18_130, 18_130, 18_111),
    "15m": _Activity(21_030, 21_250, 21_250, 21_150),
    "12m": _Activity(24_900, 24_950, 24_950, 24_931),
    "10m": _Activity(28_030, 28_500, 29_600, 28_300),
    "6m": _Activity(50_090, 50_150, 51_510, 50_100, 50_300),
    "4m": _Activity(70_200, 70_200, 70_450, 70_100, 70_250),
    "2m": _Activity(144_050, 144_300, 145_500, 144_150, 144_400),
    "1.25m": _Activity(222_100, 222_100, 223_500, 222_000, 222_150),
    "70cm": _Activity(432_050, 432_200, 433_500, 432_100, 432_400),
    "23cm": _Activity(1_296_200, 1_296_200, 1_297_500, 1_296_150, 1_296_800),
}
# All modes meet at one place on the other bands.
_CENTRES = {
    "33cm": 902_100,
    "13cm": 2_320_200,
    "9cm": 3_400_100,
    "6cm": 5_760_200,
    "3cm": 10_368_200,
    "1.25cm": 24_048_200,
    "6mm": 47_088_200,
}


def centre_hz(band: str, mode: str) -> int:
    if band in _CENTRES:
        return _CENTRES[band] * 1000
    activity = _ACTIVITY[band]
    if mode in ("RTTY", "DIGI") and BANDS[band].on_hf:
        return (activity.ssb_from - 10) * 1000
    return {"CW": activity.cw, "FM": activity.fm}.get(mode, activity.ssb) * 1000


def is_usual(band: str, hz: int, mode: str) -> bool:
    khz = hz / 1000
    if band in _CENTRES:
        return abs(khz - _CENTRES[band]) <= 2000
    activity = _ACTIVITY[band]
    if not activity.narrow_to:
        return (khz >= activity.ssb_from) == (mode in ("SSB", "FM"))
    narrow = activity.cw // 1000 * 1000 <= khz <= activity.narrow_to
    if mode == "FM":
        return not narrow and abs(khz - activity.fm) <= 2000
    return narrow and (mode == "CW" or khz >= activity.ssb_from)
