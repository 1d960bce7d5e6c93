"""Options that several commands share."""

import datetime as dt
from pathlib import Path
from typing import Any

import click

from contests.places.countries import Countries, CountryFiles, bundled_files
from logger.forms.entrants import checked_date
from logger.log.country_table import fetched_table
from wsem_base import console, files
from wsem_base.errors import WsemError
from wsem_base.i18n import N_, _
from wsem_base.text import plain


def _matching(argument: str) -> list[Path]:
    if paths := console.expanded(argument):
        return paths
    raise WsemError(_("No file matches {pattern}", pattern=argument))


class _OnePath(click.Path):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        first, *others = _matching(str(value))
        if others:
            raise WsemError(_("Several files match {pattern}, and only one is wanted", pattern=value))
        return first


def _all_matching(_context: click.Context, _parameter: click.Parameter, words: list[str]) -> tuple[Path, ...]:
    return tuple(path for word in words for path in _matching(word))


PATH = _OnePath()
# For a parameter that takes many, as `**PATHS`.
PATHS: dict[str, Any] = {"type": click.Path(readable=False), "callback": _all_matching}


def _date(_context: click.Context, _parameter: click.Parameter, text: str | None) -> dt.date | None:
    return None if text is None else checked_date(text)


CONTEST_HELP = N_("A contest's id, or the path of a rule file.")
contest_option = click.option("--contest", required=True, metavar="ID", help=CONTEST_HELP)
date_option = click.option(
    "--date", metavar="YYYY-MM-DD", callback=_date, help=N_("The contest's first day.")
)
countries_option = click.option(
    "--countries", type=PATH, metavar="FILE", help=N_("A newer cty.dat, in place of the bundled one.")
)
r150s_option = click.option(
    "--r150s", type=PATH, metavar="FILE", help=N_("Another list of what R-150-S adds to cty.dat.")
)
log_argument = click.argument("path", metavar="LOG", type=PATH)


def country_files(
    countries: Path | None, r150s: Path | None, base: CountryFiles | None = None
) -> CountryFiles | None:
    """`base`, or else the fetched or the bundled tables, with those that the user gave in their place."""
    if not (countries or r150s):
        return base
    base = base or fetched_table() or bundled_files()
    tables = CountryFiles(
        files.read_text(countries) if countries else base.cty,
        files.read_text(r150s) if r150s else base.additions,
    )
    Countries(tables, "r150s")  # a bad table is refused now, not in the middle of the contest
    return tables


def tell(*lines: str) -> None:
    """Messages go to stderr, and text from files stays text."""
    for line in lines:
        click.echo(plain(line), err=True)
