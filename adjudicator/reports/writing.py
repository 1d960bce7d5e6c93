"""All the reports of a contest. `public/` is fit to publish as it is; `judges/` is not."""

import functools
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path

import jinja2

from adjudicator.emblem import emblem_name
from adjudicator.folder import write_folder
from adjudicator.model import Progress, Results
from adjudicator.numbers import percent
from adjudicator.reports import TEMPLATES, wording
from adjudicator.reports.changes import changed_rules, since_preliminary
from adjudicator.reports.data import CSV_HEADER, csv_rows, results_json
from adjudicator.reports.diplomas import diplomas
from adjudicator.reports.privacy import PublicView
from adjudicator.reports.protocol import BLANK, ProtocolDetails, ScoreParts
from adjudicator.reports.spreadsheet import workbook
from adjudicator.reports.statistics import Statistics
from adjudicator.reports.ubn import UbnReport
from adjudicator.review.kinds import GRAVITIES, KINDS
from adjudicator.review.suggestions import as_toml
from contests.bands import band_title
from contests.places.calls import file_stem
from wsem_base.i18n import LANGUAGES, N_, _, catalogue, language, localised
from wsem_base.text import plain

PUBLIC_PAGE = "public/index.html"
JUDGES_PAGE = "judges/index.html"
_DECIDED = ".wsem-decided"  # marks results into which decisions went

_JINJA = jinja2.Environment(
    loader=jinja2.FileSystemLoader(TEMPLATES),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
    undefined=jinja2.StrictUndefined,
)
_JINJA.filters.update(stem=functools.lru_cache(16_384)(file_stem), band=band_title, plain=plain)


def holds_decided_results(out: Path) -> bool:
    """Earlier releases left no mark. Their final results are told by the notice on the first page."""
    return (out / _DECIDED).exists() or holds_final_results(out)


def holds_final_results(out: Path) -> bool:
    try:
        page = (out / PUBLIC_PAGE).read_text("utf-8", "replace")
    except OSError:
        return False
    final = N_("Final results")
    notices = (f'<p class="note">{catalogue(code).get(final, final)}' for code in LANGUAGES)
    return any(notice in page for notice in notices)


def write_all(results: Results, out: Path, progress: Progress) -> None:
    pages = _Pages(results)
    general = _general(results, pages)
    stems = {entry: f"public/entrants/{file_stem(call)}" for call, entry in results.entries.items()}

    def contents() -> Iterator[tuple[str, Iterable[bytes]]]:
        for done, (name, make) in enumerate(general.items(), 1):
            yield name, make()
            progress(0.5 * done / len(general))
        for done, (entry, stem) in enumerate(stems.items(), 1):
            report = UbnReport(entry, results, pages.public)
            yield f"{stem}.html", pages.page("entrant.html", root="../", report=report)
            yield f"{stem}.txt", [report.as_text(pages.notice, pages.about[entry][0])]
            progress(0.5 + 0.5 * done / len(stems))

    names = [*general, *(stem + end for stem in stems.values() for end in (".html", ".txt"))]
    write_folder(out, names, contents())


def _general(results: Results, pages: "_Pages") -> dict[str, Callable[[], Iterable[bytes]]]:
    """The files about the whole contest, and how to make each."""
    general: dict[str, Callable[[], Iterable[bytes]]] = {
        "results.json": lambda: [results_json(results)],
        "qsos.csv": lambda: chain([CSV_HEADER], map(csv_rows, results.entries.values())),
        "public/protocol.xlsx": lambda: [workbook(results, pages.about)],
        "public/protocol.html": lambda: pages.page("protocol.html"),
        "public/style.css": lambda: [(TEMPLATES / "style.css").read_bytes()],
        PUBLIC_PAGE: lambda: pages.page("standings.html"),
        "public/entrants.html": lambda: pages.page("entrants.html"),
        "public/statistics.html": lambda: pages.page("statistics.html", figures=Statistics(results)),
        JUDGES_PAGE: lambda: pages.page(
            "judges.html", root="../public/", kinds=KINDS, gravities=GRAVITIES, as_toml=as_toml
        ),
    }
    if results.decided:
        general[_DECIDED] = lambda: [b"These results were made with a decisions file.\n"]
    if results.emblem:
        general[f"public/{emblem_name(results.emblem)}"] = lambda: [results.emblem]
    if pages.changes is not None:
        general["public/changes.html"] = lambda: pages.page("changes.html")
    if pages.teams:
        general["public/teams.html"] = lambda: pages.page("teams.html")
    if results.prizes:
        general["public/awards.html"] = lambda: pages.page("awards.html")
    if any(prize.award.printed for prize in results.prizes):
        general["public/diplomas.html"] = lambda: pages.page("diplomas.html", diplomas=diplomas(results))
    return general


class _Pages:
    def __init__(self, results: Results) -> None:
        contest = results.contest
        self.public, details = PublicView(results), ProtocolDetails(results)
        self.changes = since_preliminary(results, self.public)
        self.teams = [table for table in results.tables if table.kind == "team"]
        self.notice = details.notice
        self.about = {
            entry: (wording.names(entry), wording.whereabouts(entry, contest))
            for entry in results.entries.values()
        }
        self._values = {
            "_": _,
            "language": language(),
            "root": "",
            "contest": contest,
            "contest_name": localised(contest.rules.name),
            "notice": self.notice,
            "category_term": wording.category_term(contest.rules),
            "results": results,
            "teams": self.teams,
            "changes": self.changes,
            "changed_rules": changed_rules(results),
            "about": self.about,
            "wording": wording,
            "percent": percent,
            "public": self.public,
            "details": details,
            "parts": ScoreParts(results),
            "blank": BLANK,
            "emblem": emblem_name(results.emblem) if results.emblem else "",
            "region_title": wording.region_title(results),
        }

    def page(self, template: str, **values: object) -> list[bytes]:
        return [_JINJA.get_template(template).render(self._values | values).encode()]
