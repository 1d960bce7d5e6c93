"""`wsem contests`: the bundled contests, and one contest's rules in words."""

import datetime as dt
import itertools
import shutil
import sys
import textwrap
import time
from collections.abc import Iterator

import click

from contests.calendar import catalogue, coming, next_edition
from contests.contest import Contest
from contests.describe import describe
from contests.doubts import doubts
from contests.examples import example_failures
from contests.keys.rules import Rules
from contests.rulefile import load_rules, rule_text
from exports.regulation import delivery
from logger.forms.editions import starts
from logger.log.country_table import fetched_table, table_note
from wsem.cli import options
from wsem_base.console import is_terminal
from wsem_base.errors import WsemError
from wsem_base.i18n import N_, _, localised
from wsem_base.text import plain

_GROUPS = {
    "russian": N_("Russian contests"),
    "worldwide": N_("Worldwide contests"),
    "regional": N_("National and regional contests"),
    "other": N_("Other contests"),
}


@click.command(help=N_("List the contests, or show one's rules and assumptions."))
@click.argument("contest", metavar="[ID]", required=False)
@options.date_option
@click.option("--source", is_flag=True, help=N_("Print the rule file itself, to copy and adjust."))
def contests(contest: str | None, date: dt.date | None, source: bool) -> None:
    if contest is None:
        _list_all()
    elif source:
        click.echo(rule_text(contest).encode(), nl=False)
    else:
        rules = load_rules(contest)
        edition = Contest(rules, date or rules.date)
        click.echo(plain(f"{rules.id}: {localised(rules.name)}"))
        log = (_("Log"), [rules.submission.format.upper(), *_delivery(edition, date)])
        click.echo("\n".join(_laid_out([*_about(rules), *describe(edition), log])))
        if rules.scores_by_country:
            options.tell(table_note(fetched_table()))
        options.tell(*(f"{contest}: {_('warning')}: {doubt}" for doubt in doubts(rules)))
        if failures := list(example_failures(rules)):
            raise WsemError("\n".join(f"{contest}: {failure}" for failure in failures))
        click.echo(_("Worked examples that agree with the rules: {count}", count=len(rules.examples)))


def _delivery(shown: Contest, date: dt.date | None) -> list[str]:
    """Unless a date was asked for, the deadline that matters is the next edition's."""
    following = None if date else next_edition(shown.rules, time.time())
    if following is None or following.date == shown.date or not shown.rules.submission.deadline:
        return delivery(shown)
    return [
        _("For the edition of {date}:", date=following.date),
        *delivery(Contest(shown.rules, following.date)),
    ]


def _year(rules: Rules) -> int:
    return rules.about.year or rules.date.year


def _list_all() -> None:
    """Standard output has a line for each contest and nothing else, so that programs can read it."""
    id_width = max(len(rules.id) for rules in catalogue()) + 1
    name_width = max(len(localised(rules.name)) for rules in catalogue())
    if is_terminal(sys.stdout):
        name_width = max(min(name_width, shutil.get_terminal_size().columns - id_width - 20), 10)
    for group, members in itertools.groupby(catalogue(), lambda rules: rules.about.group):
        heading = f"{_(_GROUPS[group]):<{id_width + name_width}} {_('Next'):<11}{_('Rules')}"
        click.secho(heading, bold=True, err=True)
        for rules in members:
            name, edition = localised(rules.name), next_edition(rules, time.time())
            if len(name) > name_width:
                name = name[: name_width - 1] + "…"
            date, mark = str(edition.date) if edition else "-", " *" if rules.about.confirmed else ""
            click.echo(f"{rules.id:<{id_width}}{name:<{name_width}} {date:<11}{_year(rules)}{mark}")
        options.tell("")
    options.tell(_("* Real scores confirm it. `wsem contests ID` gives the rules and their source."))
    options.tell(table_note(fetched_table()))


def _about(rules: Rules) -> list[tuple[str, list[str]]]:
    sections = []
    if rules.about.source:
        checked = _("Real scores confirm it.") if rules.about.confirmed else _("No real scores confirm it.")
        sections.append(
            (
                _("Source"),
                [localised(rules.about.source), _("Rules of {year}.", year=_year(rules)) + " " + checked],
            )
        )
    if editions := coming(rules, time.time()):
        rows = [f"{starts(each)} UTC" + (f": {each.id}" if each.session else "") for each in editions]
        sections.append((_("Next"), rows))
    return sections


def _laid_out(sections: list[tuple[str, list[str]]]) -> Iterator[str]:
    indent = max(len(title) for title, _texts in sections) + 2
    width = max(min(shutil.get_terminal_size().columns, 110) - indent - 1, 30)
    for title, texts in sections:
        rows = [row for text in texts for row in textwrap.wrap(plain(text), width, subsequent_indent="  ")]
        yield from (f"{'' if at else title:<{indent}}{row}" for at, row in enumerate(rows))
