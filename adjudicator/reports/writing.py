"""All the reports of a contest. `public/` is fit to publish as it is; `judges/` is not."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path

from adjudicator.folder import write_folder
from adjudicator.helpers import shared
from adjudicator.model import Entry, Progress, Results, lines_in
from adjudicator.numbers import percent
from adjudicator.reports import wording
from adjudicator.reports.changes import since_preliminary
from adjudicator.reports.data import CSV_HEADER, csv_rows, results_json
from adjudicator.reports.diplomas import diplomas
from adjudicator.reports.entrant import Report, Reporter
from adjudicator.reports.pages import TEMPLATES, Frame, templates
from adjudicator.reports.privacy import Public
from adjudicator.reports.protocol import BLANK, Particulars, ScoreParts
from adjudicator.reports.sheets import Sheet, sheet_of
from adjudicator.reports.spreadsheet import workbook
from adjudicator.reports.statistics import Statistics
from adjudicator.review.kinds import GRAVITIES, KINDS
from adjudicator.review.remedies import as_toml
from contests.places.calls import file_stem

PUBLIC_PAGE = "public/index.html"
JUDGES_PAGE = "judges/index.html"


def write_all(results: Results, out: Path, progress: Progress) -> None:
    site, entries = _Site(results), list(results.entries.values())
    general = _general(results, site)
    stems = {entry: f"public/entrants/{file_stem(entry.call)}" for entry in entries}

    def sheet(entry: Entry) -> Sheet:
        return sheet_of(entry, site.about[entry], site.public, results.contest)

    def contents(reports: Iterable[tuple[Entry, Report]]) -> Iterator[tuple[str, Iterable[bytes]]]:
        for done, (name, make) in enumerate(general.items(), 1):
            yield name, make()
            progress(0.5 * done / len(general))
        for done, (entry, report) in enumerate(reports, 1):
            yield f"{stems[entry]}.html", [report.page]
            yield f"{stems[entry]}.txt", [report.text]
            progress(0.5 + 0.5 * done / len(stems))

    names = [*general, *(stem + end for stem in stems.values() for end in (".html", ".txt"))]
    with shared(entries, sheet, Reporter(site.frame).report, (Sheet, Report), lines_in(entries)) as reports:
        write_folder(out, names, contents(reports))


def _general(results: Results, site: "_Site") -> dict[str, Callable[[], Iterable[bytes]]]:
    """The files about the whole contest, and how to make each."""
    general: dict[str, Callable[[], Iterable[bytes]]] = {
        "results.json": lambda: [results_json(results)],
        "qsos.csv": lambda: chain([CSV_HEADER], map(csv_rows, results.entries.values())),
        "public/protocol.xlsx": lambda: [workbook(results, site.about)],
        "public/protocol.html": lambda: site.page("protocol.html"),
        "public/style.css": lambda: [(TEMPLATES / "style.css").read_bytes()],
        PUBLIC_PAGE: lambda: site.page("standings.html"),
        "public/entrants.html": lambda: site.page("entrants.html"),
        "public/statistics.html": lambda: site.page("statistics.html", figures=Statistics(results)),
        JUDGES_PAGE: lambda: site.page(
            "judges.html", root="../public/", kinds=KINDS, gravities=GRAVITIES, as_toml=as_toml
        ),
    }
    if site.changes is not None:
        general["public/changes.html"] = lambda: site.page("changes.html")
    if site.teams:
        general["public/teams.html"] = lambda: site.page("teams.html")
    if results.prizes:
        general["public/awards.html"] = lambda: site.page("awards.html")
    if any(prize.award.printed for prize in results.prizes):
        general["public/diplomas.html"] = lambda: site.page("diplomas.html", diplomas=diplomas(results))
    return general


class _Site:
    def __init__(self, results: Results) -> None:
        contest = results.contest
        self.public, particulars = Public(results), Particulars(results)
        self.changes = since_preliminary(results, self.public)
        self.teams = [table for table in results.tables if table.kind == "team"]
        self.about: dict[Entry, tuple[str, str]] = {
            entry: (wording.names(entry), wording.whereabouts(entry, contest))
            for entry in results.entries.values()
        }
        self.frame = Frame(
            contest,
            wording.heading(results),
            particulars.notice,
            wording.category_term(contest.rules),
            has_changes=self.changes is not None,
            has_teams=bool(self.teams),
            has_awards=bool(results.prizes),
        )
        self._templates = templates(self.frame)
        self._templates.globals.update(
            results=results,
            teams=self.teams,
            changes=self.changes,
            about=self.about,
            wording=wording,
            percent=percent,
            public=self.public,
            particulars=particulars,
            parts=ScoreParts(results),
            blank=BLANK,
            region_title=wording.region_title(results),
        )

    def page(self, template: str, **values: object) -> list[bytes]:
        return [self._templates.get_template(template).render(values).encode()]
