"""A band, a frequency and a mode, as the log sees them."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from contests.bands import BANDS, band_of, band_title, mode_named
from rigctl.devices import Reading
from rigctl.manual import ManualRadio
from rigctl.station import Position

_WITHIN_EARSHOT_HZ = 1000
_DATA_MODE = re.compile(r"PKT(USB|LSB|FM|AM)N?|(USB|LSB|FM|AM)-?D[0-9]?")


def khz_text(hz: int) -> str:
    return f"{hz / 1000:.1f}" if hz % 100 == 0 else f"{hz / 1000:.2f}"


class Tuning(NamedTuple):
    band: str
    hz: int  # where we transmit; 0 for a band chosen by hand
    mode: str

    @property
    def known(self) -> bool:
        return bool((self.band or self.hz) and self.mode)

    @property
    def title(self) -> str:
        return f"{khz_text(self.hz) if self.hz else band_title(self.band)} {self.mode}"

    def is_near(self, other: "Tuning") -> bool:
        """Whether a station worked on the one would hear us on the other."""
        apart = abs(self.hz - other.hz) if self.hz and other.hz else 0
        return (self.band, self.mode) == (other.band, other.mode) and apart <= _WITHIN_EARSHOT_HZ


def is_manual(reading: Reading, positions: Sequence[Position]) -> bool:
    """Whether it is that of a radio with no link."""
    return reading in (p.radio.reading for p in positions if isinstance(p.radio, ManualRadio))


def by_hand(reading: Reading, positions: Sequence[Position]) -> bool:
    """Whether the reading is the operator's word, and not a radio's."""
    return not reading.fresh or reading.vouched or is_manual(reading, positions)


def phone_of(mode: str) -> str:
    """USB for Hamlib's PKTUSB, and so on. "" if it is no data mode."""
    found = _DATA_MODE.fullmatch(mode)
    return found[1] or found[2] if found else ""


def tuning_of(reading: Reading, positions: Sequence[Position], data_mode: str) -> Tuning:
    """Where the transmit frequency is unknown, it has the band on which we listen, and no frequency.

    `data_mode` is what a linked radio's data modes count as. "" is phone.
    """
    band = band_of(reading.tx_hz or reading.hz)
    unknown = band and reading.tx_hz == BANDS[band].low_khz * 1000 and by_hand(reading, positions)
    name = reading.mode
    if phone_of(name) and not is_manual(reading, positions):
        name = data_mode or phone_of(name)
    mode = mode_named(name) or ("DIGI" if name else "")
    return Tuning(band, 0 if unknown else reading.tx_hz, mode)
