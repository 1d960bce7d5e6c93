"""Who is in which team, and the tables of teams."""

from collections import defaultdict
from collections.abc import Mapping

from adjudicator.model import Entry, Row, Table
from adjudicator.standings.ranking import in_areas, placed, row_of
from contests.contest import Contest
from contests.keys.judging import Judging, Teams
from contests.places.subjects import Subject, subject_of, subject_of_call
from wsem_base.i18n import localised


def subject_of_entry(entry: Entry) -> Subject | None:
    return subject_of(entry.call, entry.entrant.region, entry.entrant.locator)


def team_of(entry: Entry, teams: Teams) -> str:
    """A subject's code or the judges' name for the team; "" where nothing settles it."""
    by_call = subject_of_call(entry.call, registered=True) if teams.by == "call" else None
    subject = by_call or subject_of_entry(entry)
    return entry.team or (subject.code if subject else "")


def in_team_table(entry: Entry, teams: Teams) -> bool:
    wanted = any(entry.entrant.category in members.categories for members in teams.members)
    return entry.status == "ranked" and wanted and in_areas(entry, teams)


def team_tables(entries: Mapping[str, Entry], contest: Contest) -> list[Table]:
    """Those that have a team in them."""
    policy = contest.rules.judging
    tables = []
    for teams in policy.teams:
        squads = defaultdict(list)
        for entry in entries.values():
            if in_team_table(entry, teams) and (name := team_of(entry, teams)):
                squads[name].append(entry)
        if rows := [_team_row(name, squad, teams, policy) for name, squad in squads.items()]:
            tables.append(Table(teams.id, teams.id, localised(teams.title), "team", placed(rows, policy)))
    return tables


def _team_row(name: str, squad: list[Entry], teams: Teams, policy: Judging) -> Row:
    """The sum of the best results in each group of categories."""
    best_first = [row.members[0] for row in placed((row_of(entry.call, [entry]) for entry in squad), policy)]
    scoring = []
    for members in teams.members:
        eligible = [entry for entry in best_first if entry.entrant.category in members.categories]
        scoring += eligible[: members.best]
    return row_of(name, scoring)
