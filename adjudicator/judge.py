"""Adjudicating a contest.

    results = judge([Path("logs")], load_rules("fo-champ"))
    entry = results.entries["R4PAA"]      # claimed_score, score, places
    lost_qsos(entry, results.contest)     # each with its reason and the partner's line
    write_reports(results, Path("results"))

Both write in the language that is set when they are called.
"""

import datetime as dt
import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from adjudicator.crosscheck.matching import pair_lines
from adjudicator.crosscheck.reasons import lost_qsos
from adjudicator.crosscheck.verdicts import Referee, logs_holding
from adjudicator.decisions import Decisions
from adjudicator.emblem import is_emblem, read_emblem
from adjudicator.intake.corrections import correct_files, correct_lines
from adjudicator.intake.entries import make_entry
from adjudicator.intake.files import ParsedFiles, read_logs, set_aside_nameless
from adjudicator.intake.judges_copies import put_copies_in_place
from adjudicator.intake.submissions import choose_files, date_by_mail
from adjudicator.model import NO_LOG, Entry, Progress, Received, Results, unwatched
from adjudicator.review.listing import Review
from adjudicator.review.marks import open_and_reviewed
from adjudicator.standings.awards import prizes
from adjudicator.standings.tables import Standings
from adjudicator.standings.teams import team_tables
from contests.contest import Contest
from contests.keys.rules import Rules
from contests.places.countries import CountryFiles
from exports.reading import edition_date
from wsem_base.errors import WsemError
from wsem_base.i18n import _

__all__ = ["Adjudication", "Results", "judge", "lost_qsos", "no_collecting", "write_reports"]


@contextmanager
def no_collecting() -> Iterator[None]:
    """Millions of objects are made and none becomes garbage, so the collector would only walk over them."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def judge(
    paths: Sequence[Path],
    rules: Rules,
    date: dt.date | None = None,
    decisions: Path | None = None,
    *,
    country_files: CountryFiles | None = None,
    progress: Progress = unwatched,
) -> Results:
    """Raises WsemError for a path that is not there, a faulty decisions file, or no log at all."""
    return Adjudication(paths, rules, date, country_files=country_files).results(decisions, progress)


class Adjudication:
    """A contest that is judged again and again, as logs arrive and the judges decide. For one thread.

    A file that has not changed is not parsed again. Everything else is worked out anew.
    """

    def __init__(
        self,
        paths: Sequence[Path],
        rules: Rules,
        date: dt.date | None = None,
        *,
        country_files: CountryFiles | None = None,
    ) -> None:
        self.paths, self.rules = paths, rules
        self._date, self._country_files = date, country_files
        self._parsed: ParsedFiles = {}

    @no_collecting()
    def results(
        self, decisions: Path | None = None, progress: Progress = unwatched, *, draft: str | None = None
    ) -> Results:
        """What `judge` gives for the files as they are now. Earlier results stay as they were."""
        if self._parsed:
            gc.collect()  # paired lines hold each other, so only this frees the results that were dropped
        decided = Decisions(decisions, self.rules, draft)
        arrived, refused = read_logs(
            self.paths, self.rules, lambda share: progress(0.3 * share), decisions, self._parsed
        )
        correct_files(arrived, self.rules, decided)
        decided.require_logs(each.log.entrant.call for each in arrived)
        correct_lines(arrived, self.rules, decided)
        arrived, refused = put_copies_in_place(arrived, refused, decided)
        submitted, nameless = set_aside_nameless(arrived)
        refused = [file for file in refused + nameless if not is_emblem(file.path, decided)]
        if not submitted:
            raise _no_logs(refused, decided)
        decided.require_logs(each.log.entrant.call for each in submitted)
        date = self._date or edition_date(self.rules, [each.log for each in submitted])
        contest = Contest(self.rules, date, self._country_files)
        decided.require_received_from(contest.tours[0][0])
        chosen, received, overlaps = choose_files(submitted, contest, decided)
        if not chosen:
            raise _no_logs(received + refused, decided)
        date_by_mail(chosen, decided)
        entries = {call: make_entry(files, contest, decided) for call, files in chosen.items()}
        pair_lines(entries, contest)
        holding = logs_holding(entries)
        referee = Referee(entries, holding, contest, decided)
        for done, entry in enumerate(entries.values()):
            progress(0.5 + 0.4 * done / len(entries))
            referee.score(entry)
        emblem = read_emblem(decisions, decided)
        decided.require_no_mistakes()
        files = sorted(received + refused)
        _mark_refused_logs(entries, files)
        items = Review(entries, holding, contest).items(arrived, files, overlaps, decided)
        review, reviewed = open_and_reviewed(items, decided.reviewed)
        tables = Standings(entries, contest).tables() + team_tables(entries, contest)
        progress(1)
        awarded = prizes(entries, tables, contest)
        return Results(
            contest,
            entries,
            files,
            tables,
            awarded,
            review,
            decided.protocol,
            decided.preliminary,
            reviewed,
            decided.exist,
            emblem,
        )

    def date_by_logs(self, decisions: Path) -> dt.date | None:
        """The first day that the files point to as they were sent. None if they hold no QSO."""
        read_logs(self.paths, self.rules, ignored=decisions, parsed=self._parsed)
        logs = [each.log for found, _unread in self._parsed.values() for each in found if each.log.qsos]
        return edition_date(self.rules, logs) if logs else None


def _mark_refused_logs(entries: dict[str, Entry], files: Sequence[Received]) -> None:
    """Mark the QSOs with stations whose logs came too late, so that nobody is told that they sent none."""
    late = {file.call for file in files if file.cause == "late"}
    for entry in entries.values() if late else ():
        for line in entry.lines:
            line.log_refused = line.verdict == NO_LOG and line.qso.call in late


def _no_logs(files: list[Received], decisions: Decisions) -> WsemError:
    decisions.require_no_mistakes()  # one of them may be the cause
    causes = [f"  {file}" for file in files[:20]]
    return WsemError("\n".join([_("No log of this contest was found"), *causes]))


@no_collecting()
def write_reports(results: Results, out: Path, progress: Progress = unwatched) -> None:
    from adjudicator.reports.writing import write_all  # the template and spreadsheet libraries load slowly

    write_all(results, out, progress)
