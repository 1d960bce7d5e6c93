"""What the adjudicator works on, and what it finds."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from pathlib import Path
from typing import Any, Literal, NamedTuple

import msgspec

from contests.contest import Contest
from contests.keys.judging import Award
from contests.qso import Entrant, Qso
from contests.scoring import Item, Totals
from exports.logfile import LogFile
from wsem_base import schema

# With those of contests.scoring, these are the verdicts.
UNREADABLE = "unreadable"
BAD_CALL = "bad-call"  # a busted call
PARTNER_BAD_CALL = "partner-bad-call"
PARTNER_BAD_EXCHANGE = "partner-bad-exchange"
TIME = "time"
BAND_MODE = "band-mode"
NOT_IN_LOG = "not-in-log"  # NIL
NO_LOG = "no-log"

Status = Literal["ranked", "guest", "checklog", "disqualified"]
Cause = Literal["", "late", "foreign", "superseded", "copy", "replaced"]  # why a station's log is not used
Progress = Callable[[float], None]  # told the share of the work that is done, from 0 to 1


def unwatched(_share: float) -> None:
    """A `Progress` that reports to nobody."""


class LineDecision(NamedTuple):
    """The judges' decision on one line."""

    counts: bool
    reason: str
    key: str  # where the decisions file says so


class Line(msgspec.Struct, eq=False):
    """One QSO line of a log. In an unreadable one, what could not be made out is 0 or ""."""

    qso: Qso
    station: str
    file: LogFile
    minute: int
    unreadable: str = ""  # the cause
    partner: "Line | None" = None  # the same QSO in the other station's log
    verdict: str = ""
    counted: bool = False
    points: int = 0  # below zero where it costs a penalty
    bonus: int = 0
    dupe_of: "Line | None" = None
    decision: LineDecision | None = None
    claims_nothing: bool = False  # a dupe in its own log, which costs no penalty
    breach: str = ""  # the limit that it broke, in words
    multiplier_withheld: bool = False  # it counts, without a multiplier that it claimed
    log_refused: bool = False  # the other station did send a log, too late to be accepted

    @property
    def text(self) -> str:
        return self.file.lines[self.qso.line - 1]

    def __repr__(self) -> str:
        return f"<{self.file.name}:{self.qso.line} {self.verdict}>"


class Remark(NamedTuple):
    """Something done to an entry, by a rule or by the judges, and why."""

    text: str
    reason: str = ""
    key: str = ""  # the same in every language, to tell whether it is new


@dataclass(eq=False)
class Score:
    total: int = 0
    totals: Totals = field(default_factory=Totals)
    by_band: dict[str, Totals] = field(default_factory=dict)
    multipliers: set[Item] = field(default_factory=set, repr=False)


@dataclass(eq=False)
class Entry:
    entrant: Entrant  # with the judges' corrections
    files: list[LogFile] = field(repr=False)
    lines: list[Line] = field(repr=False)  # by file and line
    status: Status = "ranked"
    remarks: list[Remark] = field(default_factory=list)
    paths: list[str] = field(default_factory=list, repr=False)  # of the files, as decisions name them
    decided: frozenset[str] = frozenset()  # the keys of [[logs]] that the judges set
    areas: frozenset[str] = frozenset()  # those of the rule file that it is in
    team: str = ""  # as the judges named it
    remote: bool = False
    claimed_qsos: int = 0  # every line that is not void
    claimed: Score = field(default_factory=Score)  # by our scorer, whatever the header says
    final: Score = field(default_factory=Score)
    # Each band scored as if it were the whole log; only where a table goes by band.
    bands_alone: dict[str, Totals] = field(default_factory=dict)
    in_overlay: Score = field(default_factory=Score)  # within the limits of the overlay that it entered
    deducted: int = 0  # for lost QSOs, and already taken from the final points
    penalty: int = 0  # by the judges, from the score
    reduced: list[Line] = field(default_factory=list, repr=False)  # counted in part, in time order
    lost: list[Line] = field(default_factory=list, repr=False)  # claimed and not counted, in time order
    unconfirmed: list[Line] = field(default_factory=list, repr=False)  # whose verdict is not "ok", likewise
    uniques: list[Line] = field(default_factory=list, repr=False)  # with calls that are in no other log
    cover: str = field(default="", repr=False)  # the words of the mails that brought it
    places: list[tuple["Table", "Row"]] = field(default_factory=list, repr=False)

    @property
    def call(self) -> str:
        return self.entrant.call

    @cached_property
    def in_time_order(self) -> list[Line]:
        return sorted(self.lines, key=attrgetter("minute"))

    @property
    def counted_qsos(self) -> int:
        return self.final.totals.qsos

    @property
    def claimed_score(self) -> int:
        return self.claimed.total

    @property
    def score(self) -> int:
        return max(self.final.total - self.penalty, 0)


class Row(NamedTuple):
    place: int  # equals share one; 0 in a table with too few entrants
    name: str  # a call; for a team, a subject's code or the name that the judges gave
    score: int
    claimed_qsos: int
    counted_qsos: int
    members: tuple[Entry, ...]


class Table(NamedTuple):
    family: str  # the id in the rule file
    id: str
    title: str
    kind: Literal["individual", "team"]
    rows: list[Row]
    note: str = ""
    category: str = ""  # its name, where the table is of one

    @property
    def placed(self) -> bool:
        return self.rows[0].place > 0


class Prize(NamedTuple):
    title: str
    row: Row
    table: Table | None  # None for taking part
    award: Award


class Proposal(NamedTuple):
    """One table of the decisions file, all but its reason."""

    table: Literal["logs", "qsos", "files", "corrections", "reviewed"]
    keys: dict[str, Any]


class Suggestion(NamedTuple):
    """Decisions that would settle a review item."""

    title: str  # what it does, in words that may be published as its reason
    proposals: tuple[Proposal, ...]
    asks: tuple[str, ...] = ()  # keys whose values the judges must find out and fill in


class ReviewItem(NamedTuple):
    kind: str  # the cause: a key of review.kinds.KINDS, which gives its gravity
    call: str  # of the station at fault
    text: str
    lines: tuple[Line, ...] = ()  # the evidence; each has its partner's line
    suggestions: tuple[Suggestion, ...] = ()  # to choose from, the likeliest first
    files: tuple[str, ...] = ()  # the paths, where it is about whole files


class Received(NamedTuple):
    """What became of a file."""

    path: str
    used: bool
    call: str = ""
    note: str = ""
    cause: Cause = ""
    instead: str = ""  # the path of the file that is used in its place
    choice: str = ""  # the key of the judges' `use` that bears on it, like `logs[2]`
    mailed: int = 0  # when the mail that brought it came

    def __str__(self) -> str:
        return self.note if self.note.startswith(self.path) else f"{self.path}: {self.note}"


class Protocol(schema.Table, frozen=True):
    """`[protocol]` of the decisions file: what only the judges know of the publication."""

    final: bool = False
    date: dt.date | None = None
    protests_until: dt.date | None = None
    organiser: str = ""
    place: str = ""
    chief_judge: str = ""
    chief_secretary: str = ""
    emblem: str = ""  # a picture's path, from the folder of the decisions file


@dataclass(eq=False)
class Results:
    contest: Contest
    entries: dict[str, Entry]  # by call, in alphabetical order
    files: list[Received]
    tables: list[Table]
    prizes: list[Prize]
    review: list[ReviewItem]
    protocol: Protocol = field(default_factory=Protocol)
    preliminary: Path | None = None  # where the published preliminary standings are, if there are any
    reviewed: list[ReviewItem] = field(default_factory=list)  # taken off `review` with no action
    decided: bool = False  # whether a decisions file went into them
    emblem: bytes = field(default=b"", repr=False)  # PNG or JPEG

    @property
    def refused_as_late(self) -> list[str]:
        """The stations that have no entry for that reason."""
        return sorted({file.call for file in self.files if file.cause == "late"} - self.entries.keys())
