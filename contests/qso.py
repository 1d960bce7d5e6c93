"""A QSO, and the entrant who made it: facts only. Points, dupes and multipliers are derived."""

import datetime as dt
import functools

import msgspec

EPOCH = dt.date(1970, 1, 1)
MINUTE = 60
DAY = 86_400


class Qso(msgspec.Struct, frozen=True, gc=False):
    time: int  # seconds since 1970, UTC
    band: str  # "" outside every amateur band
    hz: int  # the transmit frequency; 0 when only the band is known
    mode: str  # "" when the log does not say
    call: str
    sent: tuple[str, ...]  # a value for each field of the contest's exchange, "" where missing
    received: tuple[str, ...]
    void: bool = False
    line: int = 0  # in the file that it was read from
    operator: str = ""
    number: int = 0  # its identity in a wsem log, in the order of entry; 0 until it is stored there
    transmitter: int | None = None  # from 0, where the log tells two apart


class Person(msgspec.Struct, frozen=True):
    name: str = ""  # surname, name, patronymic
    born: str = ""  # the year
    rank: str = ""
    call: str = ""
    licence: str = ""
    coach: bool = False
    birth_date: str = ""  # ISO, where the whole date is known


class Entrant(msgspec.Struct, frozen=True):
    call: str
    category: str = ""
    band: str = ""  # the band chosen in a one-band category
    locator: str = ""
    region: str = ""  # a Russian subject's code, or whatever a foreign entrant writes
    exchange: dict[str, str] = {}  # sent fields that are neither report, serial nor locator
    allocation: str = ""  # whose band edges apply; "" goes by the call
    people: tuple[Person, ...] = ()
    club: str = ""
    email: str = ""
    phone: str = ""
    address: str = ""
    city: str = ""
    postcode: str = ""
    country: str = ""
    watts: str = ""
    equipment: str = ""
    antenna: str = ""
    remarks: str = ""
    bands: tuple[str, ...] = ()  # those chosen in a category of a few bands
    overlay: str = ""  # entered besides the category


def midnight(day: dt.date) -> int:
    return (day - EPOCH).days * DAY


def day_of(time: int) -> dt.date:
    return EPOCH + dt.timedelta(days=time // DAY)


def stamp(time: int, form: str = "%Y-%m-%d %H:%M") -> str:
    return _stamp(time if "%S" in form else time - time % MINUTE, form)


@functools.lru_cache(maxsize=8192)
def _stamp(time: int, form: str) -> str:
    return (dt.datetime(1970, 1, 1, tzinfo=dt.UTC) + dt.timedelta(seconds=time)).strftime(form)
