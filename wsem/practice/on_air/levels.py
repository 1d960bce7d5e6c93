"""How hard the band is."""

from typing import NamedTuple


class Level(NamedTuple):
    wpm: tuple[int, int]  # the slowest and the fastest station
    callers: tuple[int, ...]  # one of these many answer a CQ
    qsos_an_hour: int  # of an average station
    fading: float = 0  # the share of characters lost, before other signals add to it
    mistakes: float = 0  # the share of QSOs in which a station slips
    rivals: float = 0  # the chance that a station calling CQ answers someone else first
    cut_numbers: float = 0  # the share of stations that send T for 0 and N for 9
    noise: float = 0.02
    patient: bool = False  # a station waits for the operator as long as it takes


LEVELS = {
    1: Level(wpm=(18, 22), callers=(1,), qsos_an_hour=35, patient=True),
    2: Level(
        (24, 30), (0, 1, 1, 1, 2, 2), 55, fading=0.015, mistakes=0.06, rivals=0.2, cut_numbers=0.5, noise=0.03
    ),
    3: Level(
        (28, 38), (1, 2, 2, 3, 3, 4), 80, fading=0.04, mistakes=0.12, rivals=0.4, cut_numbers=0.9, noise=0.04
    ),
}
