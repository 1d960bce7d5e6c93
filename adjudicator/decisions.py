"""The judges' decisions, read from their file and checked. All of its mistakes are named at once."""

import contextlib
import datetime as dt
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from msgspec.structs import replace

from adjudicator.decisions_file import (
    CorrectionDecision,
    Decision,
    DecisionsFile,
    FileDecision,
    LogDecision,
    Operator,
    QsoDecision,
    Reviewed,
    line_of,
)
from adjudicator.line_ranges import ranges_in
from adjudicator.model import Protocol
from contests.bands import BANDS, MODES, band_named, mode_named
from contests.categories import category_named
from contests.exchange import Exchange
from contests.keys.rules import Rules
from contests.places.locators import centre
from contests.places.subjects import is_russian, subject_named, subject_of_region, subjects
from contests.qso import DAY, MINUTE, day_of, midnight, stamp
from contests.rulefile import unknown
from exports.fields import CALLS, CLOCKS, DATES
from exports.people import RANKS, YOUTH_RANKS, rank_named
from wsem_base import files, schema
from wsem_base.errors import WsemError
from wsem_base.i18n import _
from wsem_base.text import fold, plain

D = TypeVar("D", bound=Decision)
T = TypeVar("T")
_MISTAKES_NAMED = 50
# Two decisions on one of these would contradict each other; shifts and penalties add up.
_ONCE_A_LOG = ("category", "band", "region", "locator", "team", "received", "status", "operators")
# For a required key that is missing or faulty, so that the rest of its table is still checked.
_STAND_INS = {"call": "R1AA", "reason": "?", "counts": False}


class Mistake(NamedTuple):
    key: str
    problem: str
    line: int = 0


class DecisionError(WsemError):
    """Keeps the first mistake's parts for the judges' page, which names a form's field in place of a key."""

    def __init__(self, name: str, mistakes: Sequence[Mistake]) -> None:
        said = [
            str(schema.key_error(name, key, problem)) + (f" ({_('Line').lower()} {line})" if line else "")
            for key, problem, line in mistakes
        ]
        super().__init__("\n".join(said))
        self.key, self.problem = mistakes[0].key, mistakes[0].problem


class Decisions:
    """The decisions by call. Each comes with its key in the file, like `logs[2]`, for messages.

    A decision with a mistake is noted and passed over, and `require_no_mistakes` then refuses the file.
    """

    def __init__(self, path: Path | None, rules: Rules, draft: str | None = None) -> None:
        """A `draft` is read in place of the file's text, to try it before it is written."""
        self._name = str(path)
        self.preliminary = preliminary_file(path) if path else None
        self.logs: defaultdict[str, list[tuple[str, LogDecision]]] = defaultdict(list)
        self.qsos: defaultdict[str, list[tuple[str, QsoDecision]]] = defaultdict(list)
        self.corrections: defaultdict[str, list[tuple[str, CorrectionDecision]]] = defaultdict(list)
        self.files: list[tuple[str, FileDecision]] = []
        self._timeless: set[str] = set()  # keys of those whose `received` is a date alone
        self._mistakes: list[Mistake] = []
        self._text = draft if draft is not None else files.read_text(path) if path else ""
        data = files.parse_toml(self._text, self._name)
        self.exist = bool(data)
        for key, on_log in self._decided(data, "logs", LogDecision):
            self._keep(self.logs[on_log.call], key, self._understood(key, on_log, rules))
        for key, on_qso in self._decided(data, "qsos", QsoDecision):
            self._keep(self.qsos[on_qso.call], key, self._understood_qso(key, on_qso))
        for key, on_file in self._decided(data, "files", FileDecision):
            self._keep(self.files, key, self._understood_file(key, on_file, rules))
        for key, given in self._decided(data, "corrections", CorrectionDecision):
            self._keep(self.corrections[given.call], key, self._understood_correction(key, given, rules))
        self.reviewed = [each for _key, each in self._tables(data, "reviewed", Reviewed)]
        protocol = data.pop("protocol") if isinstance(data.get("protocol"), dict) else {}
        self.protocol = self._converted("protocol", protocol, Protocol) or Protocol()
        rest = self._converted("", data, DecisionsFile) or DecisionsFile()
        self.received_from_mail = rest.received_from_mail
        for name in ("date", "protests_until"):
            if (day := getattr(self.protocol, name)) and not 1970 < day.year <= 2200:
                self.note(f"protocol.{name}", _("give a date like 2024-05-03"))

    def error(self, key: str, problem: str) -> WsemError:
        """To raise within `noting`."""
        return DecisionError(self._name, [Mistake(key, plain(problem))])

    def note(self, key: str, problem: str) -> None:
        self._mistakes.append(Mistake(key, plain(problem)))

    @contextlib.contextmanager
    def noting(self) -> Iterator[None]:
        """A mistake ends only the work within this."""
        try:
            yield
        except DecisionError as error:
            self.note(error.key, error.problem)

    def require_no_mistakes(self) -> None:
        if found := list(dict.fromkeys(self._mistakes))[:_MISTAKES_NAMED]:
            placed = (each._replace(line=line_of(each.key, self._text)) for each in found)
            raise DecisionError(self._name, sorted(placed, key=lambda each: each.line))

    def on(self, call: str) -> list[tuple[str, LogDecision]]:
        return self.logs.get(call, [])

    def require_time(self, call: str, deadline: int) -> None:
        """Refuse a `received` with no time on the deadline's day: it does not tell if the log was late."""
        for key, decision in self.on(call):
            if key in self._timeless and 0 <= deadline - decision.received < DAY - MINUTE:
                problem = _(
                    "the deadline is {time} UTC on that day; give the time too", time=stamp(deadline, "%H:%M")
                )
                self.note(f"{key}.received", problem)

    def require_received_from(self, start: int) -> None:
        """Refuse a `received` before the contest: a slip in the year would make any log timely."""
        for key, decision in (pair for keyed in self.logs.values() for pair in keyed):
            if decision.received and decision.received + (DAY if key in self._timeless else 0) <= start:
                self.note(f"{key}.received", _("this is before the contest, {time} UTC", time=stamp(start)))

    def require_logs(self, calls: Iterable[str]) -> None:
        """Refuse a decision on a call that is not among these, so that a typo does not pass unnoticed."""
        known = set(calls)
        for by_call in (self.logs, self.qsos, self.corrections):
            for call in by_call.keys() - known:
                for key, _decision in by_call.pop(call):
                    self.note(f"{key}.call", _("there is no log of {call}", call=call))

    def _converted(self, key: str, table: Any, kind: type[T]) -> T | None:
        """Without its faulty keys, which are noted; None if it cannot do without one."""
        dropped = set()
        while True:
            try:
                return schema.convert(table, kind, "")
            except WsemError as error:
                inner, _colon, problem = str(error).removeprefix(": ").partition(": ")
                name = re.split(r"[.\[]", inner)[0]
                if name not in dropped:
                    self.note(f"{key}.{inner}".strip("."), problem)
                if not isinstance(table, dict) or (name not in table and name not in _STAND_INS):
                    return None
                dropped.add(name)
                if name in table:
                    table = {each: value for each, value in table.items() if each != name}
                else:
                    table = {**table, name: _STAND_INS[name]}

    def _tables(self, data: dict[str, Any], name: str, kind: type[T]) -> Iterator[tuple[str, T]]:
        """Takes them out of `data`."""
        for number, table in enumerate(data.pop(name) if isinstance(data.get(name), list) else (), 1):
            if (converted := self._converted(f"{name}[{number}]", table, kind)) is not None:
                yield f"{name}[{number}]", converted

    def _decided(self, data: dict[str, Any], name: str, kind: type[D]) -> Iterator[tuple[str, D]]:
        for key, decision in self._tables(data, name, kind):
            call = CALLS[decision.call.strip()]
            if not call:
                self.note(f"{key}.call", _("{call} is not a call sign", call=repr(decision.call[:40])))
            if not (reason := " ".join(plain(decision.reason).split())):
                self.note(f"{key}.reason", _("this key is required"))
            yield key, replace(decision, call=call or "", reason=reason)

    def _is_faulty(self, key: str) -> bool:
        # A table's mistakes are the last that were noted, since tables are read one by one.
        return bool(self._mistakes) and self._mistakes[-1].key.startswith(key)

    def _keep(self, keyed: list[tuple[str, D]], key: str, decision: D) -> None:
        if not self._is_faulty(key):
            keyed.append((key, decision))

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
            sent=self._sent(f"{key}.sent", given.sent, rules, serials=False),
            operators=tuple(
                self._operator(f"{key}.operators[{number}]", operator)
                for number, operator in enumerate(given.operators, 1)
            ),
        )
        if decision.received and DATES[str(given.received).strip()] is not None:
            self._timeless.add(key)
        self._refuse(key, self._log_mistakes(given, decision, rules))
        if decision == LogDecision(decision.call, decision.reason) and not self._is_faulty(key):
            self.note(key, _("nothing is decided here"))
        return decision

    def _sent(
        self, key: str, given: dict[str, str | int], rules: Rules, *, serials: bool
    ) -> dict[str, str | int]:
        if not given:
            return {}
        exchange = Exchange(rules.exchange)
        known = [field.key for field in rules.exchange if serials or field.type != "serial" or field.instead]
        self._refuse(key, unknown("", given, known))
        sent: dict[str, str | int] = {}
        for name in (name for name in given if name in known):
            at = exchange.positions[name]
            sent[name] = value = exchange.spellings[at][str(given[name]).strip()] or ""
            if not value or (at == exchange.serial_at and value.isdigit() and not serials):
                problem = _("{words} is not a valid {fields}", words=repr(str(given[name])[:40]), fields=name)
                self.note(f"{key}.{name}", problem)
        return sent

    def _understood_correction(self, key: str, given: CorrectionDecision, rules: Rules) -> CorrectionDecision:
        day = DATES[str(given.date).strip()]
        decision = replace(
            given,
            lines=str(given.lines).strip(),
            date=day_of(day) if day else None,
            band=band_named(given.band) or given.band,
            mode=mode_named(given.mode) or given.mode,
            sent=self._sent(f"{key}.sent", given.sent, rules, serials=True),
        )
        if decision.lines and not ranges_in(str(decision.lines)):
            self.note(f"{key}.lines", _('give line numbers like "10-12, 15"'))
        if given.date is not None and not day:
            self.note(f"{key}.date", _("give a date like 2024-05-03"))
        self._refuse(key, unknown("band", filter(None, [decision.band]), rules.bands))
        self._refuse(key, unknown("mode", filter(None, [decision.mode]), rules.modes))
        if not (decision.changes or self._is_faulty(key)):
            self.note(key, _("nothing is decided here"))
        return decision

    def _operator(self, key: str, given: Operator) -> Operator:
        born = "" if given.born in (None, "") else _birth(given.born)
        if born is None:
            self.note(f"{key}.born", _("give a year like 2008, or a date like 2008-05-12"))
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
            self.note(f"{key}.line", _("name the QSO by `worked` and `time`, or by `line`"))
        elif not decision.worked and (given.time is not None or given.band or given.mode):
            self.note(f"{key}.worked", _("this key is required"))
        if decision.worked and decision.time is None:
            self.note(f"{key}.time", _('give a time like "16:05", or 2024-04-27 16:05:00'))
        self._refuse(key, unknown("band", filter(None, [decision.band]), BANDS))
        self._refuse(key, unknown("mode", filter(None, [decision.mode]), MODES))
        return decision

    def _understood_file(self, key: str, given: FileDecision, rules: Rules) -> FileDecision:
        band, logged = (band_named(name) or name for name in (given.band, given.logged_band))
        self._refuse(key, unknown("band", filter(None, [band]), rules.bands))
        self._refuse(key, unknown("logged_band", filter(None, [logged]), BANDS))
        if logged and not band:
            self.note(f"{key}.band", _("this key is required"))
        return replace(given, band=band, logged_band=logged)

    def _refuse(self, key: str, mistakes: Iterator[tuple[str, str]]) -> None:
        for name, problem in mistakes:
            self.note(f"{key}.{name}".rstrip("."), problem)

    def _log_mistakes(
        self, given: LogDecision, decision: LogDecision, rules: Rules
    ) -> Iterator[tuple[str, str]]:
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
