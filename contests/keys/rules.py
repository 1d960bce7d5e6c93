"""The keys of a rule file. They are promised to users: add keys with defaults, and never remove one."""

import datetime as dt
from typing import Annotated, Literal

from msgspec import Meta

from contests.bands import Mode
from contests.keys.calendar import About, Recurrence
from contests.keys.conditions import Condition, EntrantCondition, Stations
from contests.keys.judging import Judging
from contests.limits import Limits
from contests.places.countries import CountryList
from contests.qso import DAY, MINUTE
from wsem_base.i18n import N_, Text, _
from wsem_base.schema import Table

FORMAT = 1

Clock = Annotated[str, Meta(pattern=r"^([01][0-9]|2[0-3]):[0-5][0-9]$")]
DaysAfter = Annotated[int, Meta(ge=0, le=366)]
Points = Annotated[int, Meta(ge=0, le=1_000_000)]
Operators = Annotated[int, Meta(ge=1, le=1000)]
Kilohertz = Annotated[float, Meta(ge=0, le=1e9)]
Name = Annotated[str, Meta(pattern=r"^[A-Za-z0-9][A-Za-z0-9_.+-]*\Z", max_length=40)]
Scope = Literal["tour", "band", "mode"]
FieldType = Literal[
    "report", "serial", "number", "cq-zone", "itu-zone",
    "field", "square", "locator", "latitude", "longitude", "text",
]  # fmt: skip
LogFormat = Literal["ermak", "cabrillo", "edi"]
Detail = Literal["name", "born", "rank", "address", "region", "frequencies"]
Power = Literal["HIGH", "LOW", "QRP"]
MessageKey = Literal["F1", "F2", "F3", "F4", "F5", "F6", "F7", "F8", "F9", "F10", "F11", "F12"]

BY_CALL = ("call", "country", "prefix", "call-area")  # what can be counted without the exchange
# Of the types, and of the names that fields often have.
TITLES = {
    "report": N_("report"),
    "serial": N_("serial"),
    "number": N_("number"),
    "cq-zone": N_("CQ zone"),
    "itu-zone": N_("ITU zone"),
    "field": N_("field"),
    "square": N_("square"),
    "locator": N_("locator"),
    "latitude": N_("latitude"),
    "longitude": N_("longitude"),
    "text": N_("text"),
    "age": N_("age"),
    "code": N_("code"),
    "county": N_("county"),
    "district": N_("district"),
    "member": N_("member"),
    "name": N_("name"),
    "oblast": N_("oblast"),
    "place": N_("place"),
    "power": N_("power"),
    "province": N_("province"),
    "region": N_("region"),
    "society": N_("society"),
    "state": N_("state"),
    "team": N_("team"),
    "year": N_("year"),
}


def seconds_into(day: int, clock: str) -> int:
    return day * DAY + (int(clock[:2]) * 60 + int(clock[3:5])) * MINUTE


class Moment(Table, frozen=True):
    day: DaysAfter  # after the contest's first day
    time: Clock = "23:59"


class Period(Table, frozen=True):
    start: Clock
    end: Clock  # the last minute, included
    day: DaysAfter = 0
    end_day: DaysAfter | None = None

    @property
    def span(self) -> tuple[int, int]:
        """Seconds from the first day's midnight to its start, and to just after its end."""
        last_day = self.day if self.end_day is None else self.end_day
        return seconds_into(self.day, self.start), seconds_into(last_day, self.end) + MINUTE


class Segment(Table, frozen=True):
    khz: tuple[Kilohertz, Kilohertz]
    mode: Mode | None = None
    reason: Text = ""


class Frequencies(Table, frozen=True):
    forbidden: tuple[Segment, ...] = ()
    off_limits: tuple[Segment, ...] = ()
    recommended: tuple[Segment, ...] = ()
    elsewhere: Literal["not-recommended", "off-limits", "forbidden"] = "not-recommended"
    one_cq_frequency: bool = False


class Form(Table, frozen=True):
    """One kind of value in an exchange."""

    type: FieldType
    name: Name | None = None
    pattern: Annotated[str, Meta(max_length=2000)] = "[A-Z0-9]+"  # for `text`
    example: str = ""  # for `text` and `number`: shown in hints, and sent in practice
    digits: Annotated[int, Meta(ge=1, le=6)] | None = None  # a shorter number is led by zeros, also in TB02
    values: str = ""  # the valid ones, with their aliases: "ON QC=PQ"
    lists: tuple[str, ...] = ()  # more of them, from the shared lists
    open_list: bool = False  # a value that is not listed is queried, and still scores

    @property
    def key(self) -> str:
        return self.name or self.type

    @property
    def title(self) -> str:
        return _(TITLES[self.key]) if self.key in TITLES else self.key


class Alternative(Form, frozen=True):
    sent_by: str = ""  # a group of stations; by default anyone may send it


class ExchangeField(Form, frozen=True):
    """A column of the log. It holds a value of its own form, or of one that is sent instead."""

    instead: Annotated[tuple[Alternative, ...], Meta(max_length=40)] = ()

    @property
    def forms(self) -> tuple[Form, ...]:
        return (self, *self.instead)


class Repeats(Table, frozen=True):
    once_per: tuple[Scope, ...] = ("band", "mode")
    unlimited: bool = False
    after_minutes: Annotated[int, Meta(ge=1, le=100_000)] | None = None
    by_home_call: bool = False  # S50AAA/P and DL/S50AAA repeat S50AAA


class PointsRule(Condition, frozen=True):
    points: Points = 0
    per_km: Points = 0
    per_step: Points = 0  # for each started `step_km`
    step_km: Annotated[int, Meta(ge=1, le=40_000)] = 1000
    per_degree: Points = 0  # of the differences in latitude and in longitude


class Factor(Condition, frozen=True, kw_only=True):
    times: Annotated[int, Meta(ge=0, le=1000)]  # a QSO's points


class ScoreFactor(EntrantCondition, frozen=True, kw_only=True):
    percent: Annotated[int, Meta(ge=100, le=100_000)]


class Multiplier(Condition, frozen=True):
    each: str  # one of BY_CALL, or a field of the exchange
    per: tuple[Scope, ...] = ()
    count_own: bool = True
    country_list: CountryList | None = None  # where it is not the contest's


class Bonus(Multiplier, frozen=True, kw_only=True):
    points: Points


class Area(Table, frozen=True):
    title: Text
    subjects: tuple[str, ...] = ()
    districts: tuple[str, ...] = ()
    location: str = ""  # what its entrants write as LOCATION, in place of the subject
    residents: bool = False  # it holds those who live there, wherever they operate from
    visitors: bool = False  # it holds those who operate there, wherever they live


class Category(EntrantCondition, frozen=True):
    name: Name
    title: Text = ""  # for the reports; by default it is made of what the other keys say
    operator: Literal["SINGLE-OP", "MULTI-OP"] = "SINGLE-OP"
    mode: Literal["CW", "SSB", "FM", "RTTY", "DIGI", "MIXED"] | None = None  # None takes any, and scores all
    bands: tuple[str, ...] = ()
    one_band: bool = False  # the entrant chooses which
    power: tuple[Power, ...] = ()
    overlay: str = ""
    inside: str = ""  # only for entrants in this area
    outside: str = ""
    other_names: tuple[str, ...] = ()
    operators: tuple[Operators, Operators] | None = None  # the least and the most
    split: tuple[Literal["mode", "power", "assisted"], ...] = ()  # it stands for a category for each value
    assisted: bool | None = None  # None takes either
    transmitter: Literal["ONE", "TWO", "LIMITED", "UNLIMITED"] | None = None  # None takes any
    choose_bands: Annotated[int, Meta(ge=2, le=5)] | None = None  # the entrant chooses so many
    tags: dict[Literal["BAND", "STATION", "TIME"], Name] = {}  # further CATEGORY- lines of the header
    serials_per_band: bool = False
    limits: Limits | None = None  # in place of the contest's


class Overlay(Table, frozen=True):
    """A ranking that a single operator may enter besides the category."""

    name: Name
    limits: Limits = Limits()  # QSOs beyond them still score in the category


class Submission(Table, frozen=True):
    format: LogFormat = "cabrillo"
    foreign_format: LogFormat | None = None
    contest_names: tuple[str, ...] = ()  # the first is written; all are recognised
    extensions: tuple[Name, ...] = ("LOG",)  # of Cabrillo and ERMAK files; likewise
    needs: tuple[Detail, ...] = ()
    send_to: Text = ""
    deadline: Moment | None = None
    refused_after: Moment | None = None


class Messages(Table, frozen=True):
    run: dict[MessageKey, str] = {}
    pounce: dict[MessageKey, str] = {}


class ExampleQso(Table, frozen=True):
    time: Clock
    khz: Kilohertz
    mode: Mode
    call: str
    exchange: str
    points: int
    day: DaysAfter = 0
    bonus: int = 0
    verdict: str = "ok"


class Example(Table, frozen=True):
    call: str
    score: int
    qsos: tuple[ExampleQso, ...]
    sent: str = ""
    category: str = ""
    multipliers: int | None = None


class Rules(Table, frozen=True):
    id: Name
    name: Text
    date: dt.date  # the first day of the edition that the file was written from
    periods: Annotated[tuple[Period, ...], Meta(min_length=1)]
    bands: Annotated[tuple[str, ...], Meta(min_length=1)]
    modes: Annotated[tuple[Mode, ...], Meta(min_length=1)]
    exchange: Annotated[tuple[ExchangeField, ...], Meta(min_length=1, max_length=8)]
    points: Annotated[tuple[PointsRule, ...], Meta(min_length=1)]
    format: int = FORMAT
    about: About = About()
    calendar: Annotated[tuple[Recurrence, ...], Meta(max_length=400)] = ()
    session: Clock | None = None  # narrows the file to that one of the calendar's sessions
    notes: tuple[Text, ...] = ()
    assumptions: tuple[Text, ...] = ()
    serials_per_band: bool = False
    country_list: CountryList = "dxcc"
    continents_as_one: tuple[str, ...] = ()
    frequencies: Frequencies = Frequencies()
    stations: dict[str, Stations] = {}
    repeats: Repeats = Repeats()
    barred: tuple[Condition, ...] = ()
    factors: tuple[Factor, ...] = ()
    score_factors: tuple[ScoreFactor, ...] = ()
    bonuses: tuple[Bonus, ...] = ()
    multipliers: tuple[Multiplier, ...] = ()
    areas: dict[str, Area] = {}
    categories: Annotated[tuple[Category, ...], Meta(min_length=1)] = (Category("ALL"),)
    overlays: tuple[Overlay, ...] = ()
    limits: Limits = Limits()
    submission: Submission = Submission()
    messages: Messages = Messages()
    judging: Judging = Judging()
    examples: tuple[Example, ...] = ()
    spotting: bool = True  # whether an entrant may send spots to a cluster

    @property
    def conditions(self) -> dict[str, tuple[Condition, ...]]:
        """Every table that asks about a QSO, by its key."""
        return {
            "barred": self.barred,
            "points": self.points,
            "factors": self.factors,
            "bonuses": self.bonuses,
            "multipliers": self.multipliers,
        }

    @property
    def scores_by_country(self) -> bool:
        return (
            any(item.each in ("country", "call-area") for item in (*self.bonuses, *self.multipliers))
            or any(rule.compares_countries for rules in self.conditions.values() for rule in rules)
            or any(form.type in ("cq-zone", "itu-zone") for field in self.exchange for form in field.forms)
            or any(group.needs_countries for group in self.stations.values())
        )

    @property
    def sessions(self) -> list[str]:
        return list(dict.fromkeys(rule.session for rule in self.calendar if rule.session))

    @property
    def asks_what_is_sent(self) -> bool:
        """Whether a condition depends on an exchange, beyond its locator."""
        if any(group.sent or group.beyond_latitude is not None for group in self.stations.values()):
            return True
        return any(rule.same_zone is not None for rules in self.conditions.values() for rule in rules)

    @property
    def contest_name(self) -> str:
        """As written in a log's header."""
        return next(iter(self.submission.contest_names), self.id.upper())
