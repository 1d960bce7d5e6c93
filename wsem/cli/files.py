"""`wsem import`, `export`, `score` and `recover`."""

import datetime as dt
import json
from collections.abc import Iterator
from pathlib import Path

import click
from msgspec.structs import asdict

from contests.bands import band_title
from contests.contest import Contest
from contests.scoring import Tally
from exports.writing import ENCODINGS, FORMATS
from logger.log import recovery, transfer
from logger.log.logbook import Logbook
from logger.log.results import score_paths
from wsem.cli import options
from wsem.cli.options import PATH, PATHS, tell
from wsem_base.i18n import N_, _
from wsem_base.text import plain

_files_argument = click.argument("paths", metavar="FILE...", nargs=-1, required=True, **PATHS)


@click.command("import", help=N_("Add the QSOs of Cabrillo, ERMAK, EDI, ADIF or wsem files to a log."))
@options.log_argument
@_files_argument
def import_(path: Path, paths: tuple[Path, ...]) -> None:
    with Logbook(path) as book:
        result = transfer.import_files(book, paths)
    tell(*result.warnings)
    if result.corrected:
        tell(_("QSOs corrected: {count}", count=len(result.corrected)), *result.corrected)
    tell(
        _("QSOs added: {added}; already in the log: {known}", added=result.added, known=result.already_there)
    )


@click.command(help=N_("Write the file for the organisers, and check it."))
@options.log_argument
@click.option(
    "--format",
    "form",
    type=click.Choice(FORMATS, case_sensitive=False),
    help=N_("By default the contest's own."),
)
@click.option("--out", type=PATH, metavar="DIR", help=N_("The folder to write in; by default the log's."))
@click.option(
    "--encoding",
    type=click.Choice(ENCODINGS, case_sensitive=False),
    default=ENCODINGS[0],
    help=N_("Of ERMAK and EDI files; by default windows-1251."),
)
def export(path: Path, form: str | None, out: Path | None, encoding: str) -> None:
    with Logbook(path, reading=True) as book:
        result = transfer.export_log(
            book.contest, book.entrant, book.qsos, out or path.parent, form or "", encoding
        )
    for written in result.paths:
        click.echo(written)
    tell(_("Claimed score: {score}", score=result.score), *result.warnings)
    if result.faults_in_header:
        tell(_("`wsem set` changes the station's details."))
    tell(*result.delivery)


@click.command(help=N_("Show the claimed score of a wsem log, or of log files."))
@_files_argument
@click.option("--contest", metavar="ID", help=options.CONTEST_HELP)
@options.date_option
@click.option("--json", "as_json", is_flag=True, help=N_("Print JSON, a line for each station."))
@options.countries_option
@options.r150s_option
def score(
    paths: tuple[Path, ...],
    contest: str | None,
    date: dt.date | None,
    as_json: bool,
    countries: Path | None,
    r150s: Path | None,
) -> None:
    for scored in score_paths(paths, contest, date, options.country_files(countries, r150s), tell):
        click.echo(json.dumps(asdict(scored.summary)) if as_json else "\n".join(_table(*scored)))


def _table(contest: Contest, call: str, tally: Tally) -> Iterator[str]:
    rules = contest.rules
    columns = {"qsos": _("QSOs"), "points": _("Points")}
    columns |= {"bonus": _("Bonus")} if rules.bonuses else {}
    columns |= {"multipliers": _("Multipliers")} if rules.multipliers else {}
    rows = [(band_title(band), tally.by_band[band]) for band in rules.bands if band in tally.by_band]
    yield plain(f"{call}  {rules.id}  {contest.date}")
    yield f"{_('Band'):<10}" + "".join(f"{title:>12}" for title in columns.values())
    for name, totals in [*rows, (_("All"), tally.totals)]:
        yield f"{name:<10}" + "".join(f"{getattr(totals, key):>12}" for key in columns)
    yield _("Score {score}", score=tally.score)


@click.command(help=N_("Rebuild a damaged log from its journal."))
@options.log_argument
def recover(path: Path) -> None:
    result = recovery.recover(path)
    if result.bad_lines:
        tell(
            _("Journal lines that cannot be read: {lines}", lines=", ".join(map(str, result.bad_lines[:20])))
        )
    if result.kept_as:
        tell(_("The old file is kept as {path}", path=result.kept_as))
    tell(*result.remarks)
    tell(_("QSOs recovered: {count}", count=result.qsos))
