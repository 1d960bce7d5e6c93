"""The keys of the judges' decisions file. They are promised to users, like those of a rule file."""

import re
from typing import Annotated, Any

from msgspec import Meta

from adjudicator.model import Protocol, Status
from wsem_base.schema import Table

Words = Annotated[str, Meta(max_length=2000)]
LineNumber = Annotated[int, Meta(ge=1)]
_CENTURY_MINUTES = 100 * 366 * 24 * 60
Minutes = Annotated[int, Meta(ge=-_CENTURY_MINUTES, le=_CENTURY_MINUTES)]


class Decision(Table, frozen=True):
    call: str
    reason: Words


class Operator(Table, frozen=True):
    """Corrections to an operator's details. What is left out stays as the log has it."""

    name: Annotated[str, Meta(max_length=200)] = ""
    born: Any = None  # as written: a year or a date; once read: either in ISO text
    rank: str = ""


class LogDecision(Decision, frozen=True):
    shift_minutes: Minutes = 0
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
    copy_of: str | None = None  # it is the judges' copy of this file; "" for a log on paper


class CorrectionDecision(Decision, frozen=True):
    """What a log, one of its files or some of its lines should have said."""

    file: str = ""
    lines: str | int = ""  # like "10-12, 15"
    date: Any = None  # of the earliest of these lines; once read, a date
    shift_minutes: Minutes = 0
    band: str = ""
    mode: str = ""
    sent: dict[str, str | int] = {}  # a serial is that of the first line, and counts on

    @property
    def changes(self) -> dict[str, object]:
        names = ("date", "shift_minutes", "band", "mode", "sent")
        return {name: value for name in names if (value := getattr(self, name))}


class Reviewed(Table, frozen=True):
    """An item of the review list that needs no action."""

    kind: str
    mark: str
    call: str = ""


class DecisionsFile(Table, frozen=True):
    logs: tuple[LogDecision, ...] = ()
    qsos: tuple[QsoDecision, ...] = ()
    files: tuple[FileDecision, ...] = ()
    corrections: tuple[CorrectionDecision, ...] = ()
    reviewed: tuple[Reviewed, ...] = ()
    protocol: Protocol = Protocol()
    received_from_mail: bool = False


def line_of(key: str, text: str) -> int:
    """The line on which a key like `logs[2].band` stands, or else that of its table; 0 if none is found."""
    table, number, name = re.match(r"([^.\[]*)(?:\[([0-9]+)\])?\.?([\w-]*)", key).groups()  # type: ignore[union-attr]
    lines = text.split("\n")

    def starting(pattern: str) -> list[int]:
        return [at for at, line in enumerate(lines, 1) if re.match(rf"\s*{pattern}", line)]

    headers = starting(rf"\[\[?\s*{re.escape(table)}\s*\]")[int(number or 1) - 1 :]
    if not headers:
        return next(iter(starting(rf"{re.escape(table)}\s*[=.]")), 0)
    end = next((at for at in starting(r"\[\[?\s*\w+\s*\]") if at > headers[0]), len(lines) + 1)
    return next((at for at in starting(rf"{re.escape(name)}\s*[=.]") if headers[0] < at < end), headers[0])
