"""A log file as it was read."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from contests.categories import Declared, serials_per_band
from contests.exchange import Exchange
from contests.keys.rules import Rules
from contests.qso import Entrant, Qso
from contests.scoring import in_time_order

MAX_FILE_BYTES = 64 << 20
MAX_LINES = 1_000_000
MAX_LINE_LENGTH = 2_000
MAX_NOTES = 100  # on one file


class Unreadable(NamedTuple):
    """A QSO line that cannot be read."""

    line: int
    cause: str
    # What could be made out, which may still confirm the partner: time 0 and band "" where unknown.
    remains: Qso | None = None


class Note(NamedTuple):
    """Something wrong with a file that costs no QSO. Line 0 is the file as a whole."""

    line: int
    text: str


@dataclass
class LogFile:
    name: str
    format: str  # ermak, cabrillo, edi or adif
    lines: list[str]  # the text as written; line 1 is lines[0]
    entrant: Entrant = field(default_factory=lambda: Entrant(""))  # category: the contest's, CHECKLOG or ""
    stated_call: str = ""  # as the header gives it, valid or not
    category_text: str = ""  # as the file names it
    declared: Declared = field(default_factory=Declared)
    contest_name: str = ""
    claimed_score: int | None = None
    band: str = ""  # of a one-band (EDI) file
    date: dt.date | None = None  # the contest's first day, in files that wsem wrote
    tag_lines: dict[str, int] = field(default_factory=dict)  # each header tag, in capitals, and its line
    qsos: list[Qso] = field(default_factory=list)  # in the file's order
    unreadable: list[Unreadable] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    shifts: dict[int, int] = field(default_factory=dict)  # by line: minutes that the judges added to its time
    remarks: list[tuple[str, str]] = field(default_factory=list)  # what else they corrected in it, and why


def merged_qsos(files: Sequence[LogFile], rules: Rules) -> list[Qso]:
    """The QSOs of one station's files, in the order in which they were made."""
    qsos = [qso for file in files for qso in file.qsos]
    if len(files) > 1 and not serials_per_band(rules, files[0].entrant):
        exchange = Exchange(rules.exchange)
        qsos.sort(key=lambda qso: exchange.serial(qso.sent) or 0)
    return in_time_order(qsos)
