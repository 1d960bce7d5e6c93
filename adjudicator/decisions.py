"""The judges' decisions file. Its keys are promised to users, like those of a rule file."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated, Any, TypeVar

from msgspec import Meta
from msgspec.structs import replace

from adjudicator.model import Protocol, Status
from contests.bands import BANDS, MODES, band_named, mode_named
from contests.categories import category_named
from contests.exchange import Exchange
from contests.keys.rules import Rules
from contests.places.locators import centre
from contests.places.subjects import is_russian, subject_named, subject_of_region, subjects
from contests.qso import DAY, MINUTE, midnight, stamp
from contests.rulefile import unknown
from exports.fields import CALLS, CLOCKS, DATES
from exports.people import RANKS, YOUTH_RANKS, rank_named
from wsem_base import files, schema
from wsem_base.errors import WsemError
from wsem_base.i18n import _
from wsem_base.schema import Table
from wsem_base.text import fold, plain

Words = Annotated[str, Meta(max_length=2000)]
LineNumber = Annotated[int, Meta(ge=1)]
_CENTURY_MINUTES = 100 * 366 * 24 * 60


class Decision(Table, frozen=True):
    call: str
    reason: Words


class Operator(Table, frozen=True):
    """Corrections to an operator's details. What is left out stays as the log has it."""

    name: Annotated[str, Meta(max_length=200)] = ""
    born: Any = None  # as written: a year or a date; once read: either in ISO text
    rank: str = ""


class LogDecision(Decision, frozen=True):
    shift_minutes: Annotated[int, Meta(ge=-_CENTURY_MINUTES, le=_CENTURY_MINUTES)] = 0
    file: str = ""  # confines the shift and the sent exchange to one of the station's files
    category: str = ""
    band: str = ""
    region: str = ""
    locator: str = ""
    team: Annotated[str, Meta(max_length=100)] = ""
    use: tuple[str, ...] | str = ()
    instead_of: tuple[str, ...] | None = None  # the other files that the judges had when they chose
    received: Any = None  # as written: a date, with or without a time; once read: seconds since 1970
    penalty_points: Annotated[int, Meta(ge=0, le=10**12)] = 0
    penalty_percent: Annotated[float, Meta(ge=0, le=100)] = 0
    status: Status | None = None
    remote: bool = False
    sent: dict[str, str | int] = {}  # by field of the exchange
    operators: Annotated[tuple[Operator, ...], Meta(max_length=100)] = ()


class QsoDecision(Decision, frozen=True):
    counts: bool
    line: Annotated[tuple[LineNumber, ...], Meta(min_length=1)] | LineNumber | None = None
    file: str = ""
    worked: str = ""
    time: Any = None  # as the file has it; once read: seconds since 1970, or since midnight with no date
    band: str = ""
    mode: str = ""

    @property
    def numbers(self) -> tuple[int, ...]:
        return (self.line,) if isinstance(self.line, int) else self.line or ()


class FileDecision(Decision, frozen=True):
    """Whose log a file is, whatever its header says, and on which band."""

    file: str
    band: str = ""
    logged_band: str = ""  # confines `band` to the lines that show this one


class Reviewed(Table, frozen=True):
    """An item of the review list that needs no action."""

    kind: str
    mark: str
    call: str = ""


class _File(Table, frozen=True):
    logs: tuple[LogDecision, ...] = ()
    qsos: tuple[QsoDecision, ...] = ()
    files: tuple[FileDecision, ...] = ()
    reviewed: tuple[Reviewed, ...] = ()
    protocol: Protocol = Protocol()
    received_from_mail: bool = False


D = TypeVar("D", bound=Decision)
# Two decisions on one of these would contradict each other; shifts and penalties add up.
_ONCE_A_LOG = ("category", "band", "region", "locator", "team", "received", "status", "operators")


class DecisionError(WsemError):
    """Keeps its parts apart for the judges' page, which names a form's field in place of the key."""

    def __init__(self, name: str, key: str, problem: str) -> None:
        super().__init__(str(schema.key_error(name, key, problem)))
        self.key, self.problem = key, problem


class Decisions:
    """The decisions by call. Each comes with its key in the file, like `logs[2]`, for messages."""

    def __init__(self, path: Path | None, rules: Rules, draft: str | None = None) -> None:
        """A `draft` is read in place of the file's text, to try it before it is written."""
        self._name = str(path)
        self.preliminary = preliminary_file(path) if path else None
        self.logs: defaultdict[str, list[tuple[str, LogDecision]]] = defaultdict(list)
        self.qsos: defaultdict[str, list[tuple[str, QsoDecision]]] = defaultdict(list)
        self.protocol = Protocol()
        self.received_from_mail = False
        self.reviewed: tuple[Reviewed, ...] = ()
        self.files: list[tuple[str, FileDecision]] = []
        self._timeless: set[str] = set()  # keys of those whose `received` is a date alone
        if path is None:
            return
        data = files.parse_toml(files.read_text(path) if draft is None else draft, self._name)
        try:
            file = schema.convert(data, _File, self._name)
        except WsemError as error:
            key, _colon, problem = str(error).removeprefix(f"{self._name}: ").partition(": ")
            raise DecisionError(self._name, key, problem) from error
        self.protocol, self.reviewed = file.protocol, file.reviewed
        self.received_from_mail = file.received_from_mail
        for name in ("date", "protests_until"):
            if (day := getattr(file.protocol, name)) and not 1970 < day.year <= 2200:
                raise self.error(f"protocol.{name}", _("give a date like 2024-05-03"))
        for key, decision in self._keyed("logs", file.logs):
            self.logs[decision.call].append((key, self._understood(key, decision, rules)))
        for key, on_qso in self._keyed("qsos", file.qsos):
            self.qsos[on_qso.call].append((key, self._understood_qso(key, on_qso)))
        for key, on_file in self._keyed("files", file.files):
            self.files.append((key, self._understood_file(key, on_file, rules)))

    def error(self, key: str, problem: str) -> WsemError:
        return DecisionError(self._name, key, plain(problem))

    def on(self, call: str) -> list[tuple[str, LogDecision]]:
        return self.logs.get(call, [])

    def require_time(self, call: str, deadline: int) -> None:
        """Refuse a `received` with no time on the deadline's day: it does not tell if the log was late."""
        for key, decision in self.on(call):
            if key in self._timeless and 0 <= deadline - decision.received < DAY - MINUTE:
                problem = _(
                    "the deadline is {time} UTC on that day; give the time too", time=stamp(deadline, "%H:%M")
                )
                raise self.error(f"{key}.received", problem)

    def require_logs(self, calls: Iterable[str]) -> None:
        """Refuse a decision on a call that is not among these, so that a typo does not pass unnoticed."""
        known = set(calls)
        for by_call in (self.logs, self.qsos):
            for call in (call for call in by_call if call not in known):
                raise self.error(f"{by_call[call][0][0]}.call", _("there is no log of {call}", call=call))

    def _keyed(self, name: str, decisions: tuple[D, ...]) -> Iterator[tuple[str, D]]:
        for number, decision in enumerate(decisions, 1):
            key = f"{name}[{number}]"
            call = CALLS[decision.call.strip()]
            if not call:
                raise self.error(f"{key}.call", _("{call} is not a call sign", call=repr(decision.call[:40])))
            if not (reason := " ".join(plain(decision.reason).split())):
                raise self.error(f"{key}.reason", _("this key is required"))
            yield key, replace(decision, call=call, reason=reason)

    def _understood(self, key: str, given: LogDecision, rules: Rules) -> LogDecision:
        """The decision, checked, with every value in its standard spelling."""
        category, subject = category_named(rules, given.category), subject_of_region(given.region)
        team = " ".join(plain(given.team).split())
        decision = replace(
            given,
            category=category.name if category else given.category,
            band=band_named(given.band) or given.band,
            region=subject.code if subject else given.region,
            locator=fold(given.locator.strip()),
            team=named.code if (named := subject_named(team)) else team,
            use=(given.use,) if isinstance(given.use, str) else given.use,
            received=_moment(given.received),
            sent=self._sent(f"{key}.sent", given, rules),
            operators=tuple(
                self._operator(f"{key}.operators[{number}]", operator)
                for number, operator in enumerate(given.operators, 1)
            ),
        )
        if decision.received and DATES[str(given.received).strip()] is not None:
            self._timeless.add(key)
        self._refuse(key, self._mistakes(given, decision, rules))
        return decision

    def _sent(self, key: str, given: LogDecision, rules: Rules) -> dict[str, str | int]:
        if not given.sent:
            return {}
        exchange = Exchange(rules.exchange)
        steady = [field.key for field in rules.exchange if field.type != "serial" or field.instead]
        self._refuse(key, unknown("", given.sent, steady))
        sent: dict[str, str | int] = {}
        for name, word in given.sent.items():
            at = exchange.positions[name]
            value = exchange.spellings[at][str(word).strip()]
            if not value or (at == exchange.serial_at and value.isdigit()):  # no serial is always the same
                problem = _("{words} is not a valid {fields}", words=repr(str(word)[:40]), fields=name)
                raise self.error(f"{key}.{name}", problem)
            sent[name] = value
        return sent

    def _operator(self, key: str, given: Operator) -> Operator:
        born = "" if given.born in (None, "") else _birth(given.born)
        if born is None:
            raise self.error(f"{key}.born", _("give a year like 2008, or a date like 2008-05-12"))
        rank = rank_named(given.rank) or given.rank
        self._refuse(key, unknown("rank", filter(None, [rank]), RANKS + YOUTH_RANKS))
        return Operator(" ".join(plain(given.name).split()), born, rank)

    def _understood_qso(self, key: str, given: QsoDecision) -> QsoDecision:
        decision = replace(
            given,
            worked=fold(given.worked.strip()),
            time=_clock_or_moment(given.time),
            band=band_named(given.band) or given.band,
            mode=mode_named(given.mode) or given.mode,
        )
        if not (decision.worked or decision.numbers):
            raise self.error(f"{key}.line", _("name the QSO by `worked` and `time`, or by `line`"))
        if not decision.worked and (given.time is not None or given.band or given.mode):
            raise self.error(f"{key}.worked", _("this key is required"))
        if decision.worked and decision.time is None:
            raise self.error(f"{key}.time", _('give a time like "16:05", or 2024-04-27 16:05:00'))
        self._refuse(key, unknown("band", filter(None, [decision.band]), BANDS))
        self._refuse(key, unknown("mode", filter(None, [decision.mode]), MODES))
        return decision

    def _understood_file(self, key: str, given: FileDecision, rules: Rules) -> FileDecision:
        band, logged = (band_named(name) or name for name in (given.band, given.logged_band))
        self._refuse(key, unknown("band", filter(None, [band]), rules.bands))
        self._refuse(key, unknown("logged_band", filter(None, [logged]), BANDS))
        if logged and not band:
            raise self.error(f"{key}.band", _("this key is required"))
        return replace(given, band=band, logged_band=logged)

    def _refuse(self, key: str, mistakes: Iterator[tuple[str, str]]) -> None:
        for name, problem in mistakes:
            raise self.error(f"{key}.{name}".rstrip("."), problem)

    def _mistakes(self, given: LogDecision, decision: LogDecision, rules: Rules) -> Iterator[tuple[str, str]]:
        yield from unknown("category", filter(None, [decision.category]), (c.name for c in rules.categories))
        yield from unknown("band", filter(None, [decision.band]), rules.bands)
        if decision.region and not is_russian(decision.call):
            yield "region", _("only a Russian station has one; name a foreign unit with `team`")
        yield from unknown("region", filter(None, [decision.region]), subjects())
        if decision.locator and not centre(decision.locator):
            yield "locator", _("{word} is not a locator", word=repr(given.locator[:40]))
        if given.received is not None and decision.received is None:
            yield "received", _("give a date like 2024-05-03, or 2024-05-03 14:30:00 in UTC")
        if decision.file and not (decision.shift_minutes or decision.sent):
            yield "file", _("this key goes only with shift_minutes or sent")
        if decision.instead_of and not decision.use:
            yield "use", _("this key is required")
        for earlier_key, earlier in self.on(decision.call):
            for name in (name for name in _ONCE_A_LOG if getattr(earlier, name) and getattr(decision, name)):
                yield name, _("{key} has already decided this", key=earlier_key)
            if earlier.file == decision.file and earlier.sent.keys() & decision.sent.keys():
                yield "sent", _("{key} has already decided this", key=earlier_key)
        if decision == LogDecision(decision.call, decision.reason):
            yield "", _("nothing is decided here")


def _moment(value: object) -> int | None:
    """Seconds since 1970, to the minute. A date alone is the day's start, in the entrant's favour."""
    if isinstance(value, dt.date) and not 1970 < value.year <= 2200:
        return None
    if isinstance(value, dt.datetime):
        return int(value.replace(tzinfo=value.tzinfo or dt.UTC).timestamp()) // MINUTE * MINUTE
    if isinstance(value, dt.date):
        return midnight(value)
    if isinstance(value, str):
        date, _space, clock = value.strip().replace("T", " ").partition(" ")
        day, seconds = DATES[date], CLOCKS[clock.strip()] if clock else 0
        return None if day is None or seconds is None else day + seconds // MINUTE * MINUTE
    return None


def _clock_or_moment(value: object) -> int | None:
    if isinstance(value, dt.time):
        return (value.hour * 60 + value.minute) * MINUTE
    if isinstance(value, str | int) and (seconds := CLOCKS[str(value).strip()]) is not None:
        return seconds // MINUTE * MINUTE
    return _moment(value) if DATES[str(value).strip()] is None else None


def _birth(value: object) -> str | None:
    """The year, or the date in ISO text."""
    text = str(value).strip()
    if dotted := re.fullmatch(r"([0-9]{2})\.([0-9]{2})\.([0-9]{4})", text):
        text = "-".join(reversed(dotted.groups()))
    if not re.fullmatch(r"(19|20)[0-9]{2}(-[0-9]{2}-[0-9]{2})?", text):
        return None
    try:
        return text if len(text) == 4 else dt.date.fromisoformat(text).isoformat()
    except ValueError:
        return None


def preliminary_file(decisions: Path) -> Path:
    """The standings as they were published before protests. They belong with the decisions."""
    return decisions.parent / f"{decisions.stem}.preliminary.json"


def is_named(path: str, name: str) -> bool:
    """Whether a decision's `name` means this file: its own name, or the end of its path."""
    return f"/{path}".casefold().endswith("/" + name.strip().replace("\\", "/").casefold())
