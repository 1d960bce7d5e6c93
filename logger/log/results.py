"""The claimed score of wsem logs and log files, for `wsem score` and the Python API alike."""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import msgspec

from contests.contest import Contest
from contests.places.countries import CountryFiles
from contests.rulefile import load_rules
from contests.scoring import Tally, score_log
from exports.logfile import LogFile, merged_qsos
from exports.reading import edition_date, read_every_log
from logger.log.country_table import fetched_table, table_note
from logger.log.database import is_log
from logger.log.logbook import Logbook
from logger.log.transfer import file_warnings, same_exchange
from wsem_base.errors import WsemError
from wsem_base.i18n import _


class Score(msgspec.Struct, frozen=True):
    """Its fields are promised to programs."""

    call: str
    qsos: int  # those that score
    points: int
    bonus: int
    multipliers: int | None  # None where the contest has none
    score: int


class Scored(NamedTuple):
    contest: Contest
    call: str
    tally: Tally

    @property
    def summary(self) -> Score:
        totals = self.tally.totals
        multipliers = totals.multipliers if self.contest.rules.multipliers else None
        return Score(self.call, totals.qsos, totals.points, totals.bonus, multipliers, self.tally.score)


def score_paths(
    paths: Sequence[Path],
    contest: str | None,
    date: dt.date | None,
    tables: CountryFiles | None,
    tell: Callable[[str], None],
) -> Iterator[Scored]:
    """One for each wsem log, and one for each station among the other files."""
    own = [path for path in paths if is_log(path)]
    yield from (_own_log(path, contest, date, tables, tell) for path in own)
    others = [path for path in paths if path not in own]
    if not others:
        return
    if contest is None:
        raise WsemError(_("{path} is not a wsem log. For other files give --contest", path=others[0]))
    rules = load_rules(contest)
    files = [file for path in others for file in read_every_log(path, rules)]
    tables = tables or fetched_table()
    if rules.scores_by_country:
        tell(table_note(tables))
    edition = Contest(rules, date or edition_date(rules, files), tables)
    if date is None:
        tell(_("The contest's first day, by the logs: {date}", date=edition.date))
    stations: dict[str, list[LogFile]] = {}
    for file in files:
        for warning in file_warnings(file):
            tell(warning)
        stations.setdefault(file.entrant.call, []).append(file)
    for call, its in stations.items():
        yield Scored(edition, call, score_log(edition, its[0].entrant, merged_qsos(its, rules))[0])


def _own_log(
    path: Path,
    contest: str | None,
    date: dt.date | None,
    tables: CountryFiles | None,
    tell: Callable[[str], None],
) -> Scored:
    with Logbook(path, reading=True) as book:
        rules = load_rules(contest) if contest else book.contest.rules
        if not same_exchange(rules, book.contest.rules):
            raise WsemError(_("{name} is a log of another contest", name=path.name))
        tables = tables or book.setup.countries
        if rules.scores_by_country:
            tell(table_note(tables))
        edition = Contest(rules, date or book.contest.date, tables)
        return Scored(edition, book.entrant.call, score_log(edition, book.entrant, book.qsos)[0])
