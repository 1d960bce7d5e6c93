"""Amateur bands and modes, and their names in each file format."""

import functools
import re
from typing import Literal, NamedTuple, get_args

from wsem_base.i18n import _

Mode = Literal["CW", "SSB", "FM", "RTTY", "DIGI"]
MODES: tuple[str, ...] = get_args(Mode)
PHONE = ("SSB", "FM")


class Band(NamedTuple):
    name: str  # ADIF's, used in rule files and the log
    low_khz: int  # the widest edges in any country
    high_khz: int
    short: str  # for narrow columns, and what an operator types
    cabrillo: str  # stands in a QSO line when the frequency is unknown
    edi: str

    @property
    def on_hf(self) -> bool:
        return self.high_khz < 30_000

    @property
    def cabrillo_category(self) -> str:
        return self.name.upper() if self.high_khz < 200_000 else self.cabrillo


BANDS = {
    band.name: band
    for band in (
        Band("160m", 1_800, 2_000, "160", "1800", "1,8 MHz"),
        Band("80m", 3_500, 4_000, "80", "3500", "3,5 MHz"),
        Band("40m", 7_000, 7_300, "40", "7000", "7 MHz"),
        Band("30m", 10_100, 10_150, "30", "10100", "10,1 MHz"),
        Band("20m", 14_000, 14_350, "20", "14000", "14 MHz"),
        Band("17m", 18_068, 18_168, "17", "18068", "18,1 MHz"),
        Band("15m", 21_000, 21_450, "15", "21000", "21 MHz"),
        Band("12m", 24_890, 24_990, "12", "24890", "24,9 MHz"),
        Band("10m", 28_000, 29_700, "10", "28000", "28 MHz"),
        Band("6m", 50_000, 54_000, "50", "50", "50 MHz"),
        Band("4m", 69_900, 71_000, "70", "70", "70 MHz"),
        Band("2m", 144_000, 148_000, "144", "144", "144 MHz"),
        Band("1.25m", 222_000, 225_000, "222", "222", "222 MHz"),
        Band("70cm", 420_000, 450_000, "432", "432", "432 MHz"),
        Band("33cm", 902_000, 928_000, "902", "902", "902 MHz"),
        Band("23cm", 1_240_000, 1_300_000, "1296", "1.2G", "1,3 GHz"),
        Band("13cm", 2_300_000, 2_450_000, "2.3G", "2.3G", "2,3 GHz"),
        Band("9cm", 3_300_000, 3_500_000, "3.4G", "3.4G", "3,4 GHz"),
        Band("6cm", 5_650_000, 5_925_000, "5.7G", "5.7G", "5,7 GHz"),
        Band("3cm", 10_000_000, 10_500_000, "10G", "10G", "10 GHz"),
        Band("1.25cm", 24_000_000, 24_250_000, "24G", "24G", "24 GHz"),
        Band("6mm", 47_000_000, 47_200_000, "47G", "47G", "47 GHz"),
    )
}

_SPELLINGS = {
    spelling.upper(): band.name
    for band in BANDS.values()
    for spelling in (band.name, band.short, band.cabrillo)
} | {"2": "2m", "6": "6m", "1200": "23cm", "1.2GHZ": "23cm", "5.6GHZ": "6cm"}
_WITH_UNIT = re.compile(r"(\d{1,8}(?:\.\d{1,9})?)(MHZ|МГЦ|GHZ|ГГЦ|G|)", re.ASCII)

_MODE_NAMES = {mode: mode for mode in MODES} | {
    **dict.fromkeys(("CWR", "CW-R", "CWN", "ТЛГ"), "CW"),
    # Cabrillo has one word for SSB and AM, so AM is kept as phone.
    **dict.fromkeys(("PH", "PHONE", "USB", "LSB", "AM", "AMN", "DSB", "ТЛФ"), "SSB"),
    **dict.fromkeys(("FMN", "NFM", "WFM", "ЧМ"), "FM"),
    **dict.fromkeys(("RY", "RTTYR"), "RTTY"),
    **dict.fromkeys(("DG", "PKTUSB", "PKTLSB", "PKTFM", "PKT", "PSK", "FT8", "FT4", "MFSK", "DATA"), "DIGI"),
}


@functools.lru_cache(maxsize=8192)
def band_of(hz: int) -> str:
    """The band's name, or "" outside every amateur band."""
    return next((b.name for b in BANDS.values() if b.low_khz * 1000 <= hz <= b.high_khz * 1000), "")


def band_named(text: str) -> str:
    """The band that people mean by `80m`, `144`, `1,3 GHz` or `1296 Mhz`; "" if none."""
    word = "".join(text.upper().replace(",", ".").split())
    if word in _SPELLINGS:
        return _SPELLINGS[word]
    if not (match := _WITH_UNIT.fullmatch(word)):
        return ""
    number = float(match[1])
    as_gigahertz = band_of(round(number * 1e9))
    if match[2] in ("GHZ", "ГГЦ", "G"):
        return as_gigahertz
    return band_of(round(number * 1e6)) or ("" if match[2] else as_gigahertz)


def band_title(name: str) -> str:
    """`80 m` on HF, `144 MHz` or `5.7 GHz` above, as contesters say it."""
    band = BANDS.get(name)
    if band is None:
        return "?"
    if band.on_hf:
        return _("{number} m", number=band.short)
    if band.short.endswith("G"):
        return _("{number} GHz", number=band.short[:-1])
    return _("{number} MHz", number=band.short)


def mode_named(text: str) -> str:
    """Our mode for a name from Hamlib, a log file or the keyboard; "" if none."""
    return _MODE_NAMES.get(text.upper(), "")


def hamlib_mode(mode: str, hz: int) -> str:
    if mode == "SSB":
        return "LSB" if 0 < hz < 10_000_000 else "USB"
    return "PKTUSB" if mode == "DIGI" else mode


def kilohertz(hz: int) -> str:
    """`7040` or `7040.4`: exact, and as short as it can be."""
    return f"{hz // 1000}.{hz % 1000:03d}".rstrip("0").rstrip(".")
