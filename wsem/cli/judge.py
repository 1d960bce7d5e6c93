"""`wsem judge`."""

import datetime as dt
import gc
import sys
import threading
import time
import webbrowser
from pathlib import Path
from typing import TYPE_CHECKING

import click

from logger import settings
from logger.log.country_table import fetched_table, table_note
from wsem.cli.options import (
    PATH,
    PATHS,
    contest_option,
    countries_option,
    country_files,
    date_option,
    r150s_option,
    tell,
)
from wsem_base import files
from wsem_base.console import is_terminal, on_termination
from wsem_base.errors import WsemError
from wsem_base.i18n import N_, _
from wsem_base.system import has_desktop

if TYPE_CHECKING:
    from adjudicator.page.opening import Opener
    from adjudicator.page.work import Setup

_JUDGING_SHARE = 0.75  # of the time; the rest goes on the reports


class _ProgressBar:
    """Shown only on a terminal, and only once the run has taken a second."""

    def __init__(self) -> None:
        self._show_from = time.monotonic() + 1
        self._bar = click.progressbar(length=100, label=_("Judging"), file=sys.stderr, show_eta=False)
        self._shown = False

    def move_to(self, share: float) -> None:
        steps = int(100 * share) - self._bar.pos
        if steps > 0 and time.monotonic() >= self._show_from and is_terminal(sys.stderr):
            self._bar.update(steps)
            self._shown = True

    def close(self) -> None:
        if self._shown:
            self._bar.render_finish()


@click.command(
    help=N_("Cross-check a contest's logs (files, folders, archives, mail) and write the results.")
)
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, **PATHS)
@contest_option
@date_option
@click.option("--decisions", type=PATH, metavar="FILE", help=N_("The judges' decisions, in TOML."))
@click.option(
    "--no-decisions", is_flag=True, help=N_("Replace results that had the judges' decisions by ones without.")
)
@click.option("--out", type=PATH, metavar="DIR", required=True, help=N_("The folder for the results."))
@countries_option
@r150s_option
@click.option(
    "--serve",
    type=click.IntRange(0, 65535),
    is_flag=False,
    flag_value=0,
    metavar="[PORT]",
    help=N_("Judge on a page in your own browser. It needs --decisions."),
)
def judge(
    paths: tuple[Path, ...],
    contest: str,
    date: dt.date | None,
    decisions: Path | None,
    no_decisions: bool,
    out: Path,
    countries: Path | None,
    r150s: Path | None,
    serve: int | None,
) -> None:
    from adjudicator import judge as adjudicator
    from adjudicator.intake.files import reading_notes
    from adjudicator.reports.text import summary, troubles
    from adjudicator.reports.writing import JUDGES_PAGE, PUBLIC_PAGE
    from contests.rulefile import load_rules

    if decisions and no_decisions:
        raise WsemError(_("Give --decisions or --no-decisions, not both"))
    rules, bar = load_rules(contest), _ProgressBar()
    tables = country_files(countries, r150s) or fetched_table()
    if rules.scores_by_country or any(each.per in ("country", "continent") for each in rules.judging.tables):
        tell(table_note(tables))
    if serve is not None:
        from adjudicator.page.work import Setup

        if decisions is None:
            raise WsemError(_("--serve needs --decisions: the file to keep them in, which may be new"))
        for path in paths:
            if not path.exists():
                raise WsemError(_("There is no folder {path}", path=path))
        _serve(Setup(paths, rules, date, decisions, out, tables, contest), serve)
        return
    if not no_decisions:
        _require_the_decisions(decisions, out)
    on_termination(lambda: None)  # the exit then removes the reports that are half written
    try:
        with adjudicator.no_collecting():
            results = adjudicator.judge(
                paths,
                rules,
                date,
                decisions,
                country_files=tables,
                progress=lambda share: bar.move_to(_JUDGING_SHARE * share),
            )
            adjudicator.write_reports(
                results, out, lambda share: bar.move_to(_JUDGING_SHARE + (1 - _JUDGING_SHARE) * share)
            )
            gc.freeze()  # or Python would spend seconds at exit taking the results apart
    finally:
        bar.close()
    if date is None:
        tell(_("The contest's first day, by the logs: {date}", date=results.contest.date))
    tell(*troubles(results), *reading_notes(results))
    click.echo("\n".join(summary(results)))
    click.echo()
    click.echo(_("To publish: {path}", path=out / PUBLIC_PAGE))
    click.echo(_("For the judges only: {path}", path=out / JUDGES_PAGE))


def _require_the_decisions(decisions: Path | None, out: Path) -> None:
    """Refuse to undo the judges' work because their file was forgotten, or another was named."""
    from adjudicator.reports.writing import holds_decided_results, holds_final_results

    decided = files.parse_toml(files.read_text(decisions), str(decisions)) if decisions else {}
    if not decided and holds_decided_results(out):
        problem = _(
            "The results in {path} were made with the judges' decisions. "
            "Give them again with --decisions FILE, or drop them with --no-decisions",
            path=out,
        )
        raise WsemError(
            f"{_('{path} holds no decisions', path=decisions)}. {problem}" if decisions else problem
        )
    protocol = decided.get("protocol", {})
    if isinstance(protocol, dict) and "final" not in protocol and holds_final_results(out):
        problem = _(
            "The results in {path} are final, and {file} does not say so. "
            "Give the right file, or write final = false under [protocol] to make them preliminary again",
            path=out,
            file=decisions,
        )
        raise WsemError(problem)


def judge_on_the_page() -> None:
    """From the start menu: the contest, its folder and its date are chosen on the page."""
    from adjudicator.page.opening import Opener

    _serve(Opener(settings.home() / "judged.json", settings.logs_folder() / "judging", fetched_table()), 0)


def _serve(start: "Setup | Opener", port: int) -> None:
    from adjudicator.page.server import Server

    server = Server(start, port)
    click.echo(server.address)
    tell(_("Open this address in your browser. Keep this window open while you judge; Ctrl+C ends it."))
    if is_terminal(sys.stdout) and has_desktop():
        threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
    server.run()
    if server.jobs.running():
        tell(_("The last thing that you asked for was not finished. Check it when you open the page again."))
    server.jobs.stop()
