"""`wsem new`, `wsem set` and `wsem rules`: a log's set-up."""

import datetime as dt
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click
from msgspec.structs import replace

from contests.expectations import location_queries, own_queries
from contests.keys.rules import Rules
from contests.places.countries import bundled_files
from contests.qso import Entrant
from contests.rulefile import parse_rules, rule_text, session_id
from exports.people import people_in
from logger import settings
from logger.forms.editions import date_note, next_text_and_date
from logger.forms.entrants import FieldError, checked_entrant, following_call, own_exchange
from logger.forms.setup import ended_warning
from logger.log.country_table import fetched_table, table_note
from logger.log.journal import set_aside
from logger.log.logbook import Logbook
from logger.log.store import in_use
from logger.log.transfer import same_exchange
from wsem.cli import options
from wsem.cli.options import tell
from wsem_base.console import is_terminal
from wsem_base.errors import WsemError
from wsem_base.i18n import N_, _
from wsem_base.text import fold

F = TypeVar("F", bound=Callable[..., Any])

_STATION = {
    "locator": N_("Your locator."),
    "region": N_(
        "Your Russian subject, such as TA, by default from the call; "
        "or your state or section, by default the one that you send."
    ),
    "category": N_("The category; by default the contest's first."),
    "band": N_("The band of a one-band category, such as 20m."),
    "overlay": N_("An overlay that you enter besides the category, such as CLASSIC."),
    "exchange": N_("What you send besides report, serial and locator."),
    "allocation": N_("Whose band edges apply, russia or widest; by default from the call."),
    "watts": N_("Your power in watts. It gives the power class where the category has none."),
    "address": N_("The street address."),
    "city": N_("The town."),
    "postcode": N_("The postcode."),
    "email": N_("Your e-mail address."),
    "club": N_("Your club."),
}


def station_options(command: F) -> F:
    operator = N_('Once for each person: "Surname Name Patronymic, year of birth, rank, call".')
    command = click.option("--operator", "operators", multiple=True, help=operator)(command)
    for name, words in reversed(_STATION.items()):
        command = click.option(f"--{name}", help=words)(command)
    return command


def _entrant(
    rules: Rules, base: Entrant, operators: tuple[str, ...], given: dict[str, str | None]
) -> Entrant:
    """In a terminal, asks for what the flags left out or got wrong."""
    if operators:
        base = replace(base, people=tuple(person for line in operators for person in people_in(line)))
    while True:
        details: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
        if "exchange" in details:
            details["exchange"] = own_exchange(rules, details["exchange"])
        try:
            return checked_entrant(rules, replace(base, **details))
        except FieldError as error:
            if given.get(error.field) is not None or not is_terminal(sys.stdin):
                raise WsemError(f"--{error.field}: {error}") from error
            given[error.field] = click.prompt(str(error), err=True)


@click.command(help=N_("Set up a new log."))
@options.log_argument
@options.contest_option
@click.option("--call", required=True, help=N_("The call that you use in the contest."))
@options.date_option
@station_options
@options.countries_option
@options.r150s_option
def new(
    path: Path,
    contest: str,
    date: dt.date | None,
    operators: tuple[str, ...],
    countries: Path | None,
    r150s: Path | None,
    **given: str | None,
) -> None:
    text, first_day = (rule_text(contest), date) if date else next_text_and_date(contest)
    rules = parse_rules(text, contest)
    known = settings.remembered().entrant
    base = Entrant("")
    if known and known.call == fold(given["call"] or ""):
        # Not the locator or the region: after a field day they would be wrong, and nobody would notice.
        base = replace(known, category="", band="", locator="", region="", exchange={}, remarks="")
        base = replace(base, bands=(), overlay="")
    entrant = _entrant(rules, base, operators, given)
    tables = options.country_files(countries, r150s) or fetched_table()
    with Logbook.create(path, text, first_day, entrant, tables) as book:
        settings.remember(path, book.title, entrant)
        _describe(book)
        if date is None:
            tell(date_note(book.contest))
        if entrant.exchange and not given["exchange"]:
            guess = " ".join(entrant.exchange.values())
            tell(
                _(
                    "{guess} is a guess from your call or location. `wsem set --exchange` changes it",
                    guess=guess,
                )
            )
        if rules.sessions and not rules.session:
            names = ", ".join(session_id(rules.id, session) for session in rules.sessions)
            tell(_("This log takes any session of that day. For one alone: {names}", names=names))
        if rules.scores_by_country:
            tell(table_note(tables))
        if warning := ended_warning(book.contest):
            tell(warning)
    tell(_("Start logging: wsem log {path}", path=path))


def _describe(book: Logbook) -> None:
    sent = book.contest.exchange.sent_by(book.entrant, 1, book.contest.rules.modes[0])
    tell(
        f"{book.path}: {book.title} {book.entrant.category}",
        _("The first exchange: {sent}", sent=" ".join(sent)),
        *own_queries(book.contest, book.entrant),
        *location_queries(book.contest, book.entrant),
    )


@click.command("set", help=N_("Change a log's date or station details."))
@options.log_argument
@click.option("--call", help=N_("The call that you use in the contest."))
@options.date_option
@station_options
def change(path: Path, date: dt.date | None, operators: tuple[str, ...], **given: str | None) -> None:
    with Logbook(path) as book:
        rules, was = book.contest.rules, book.entrant
        base = following_call(rules, was, replace(was, call=given["call"] or was.call))
        entrant = _entrant(rules, base, operators, given)
        corrected = book.change_setup(entrant=entrant, date=date or book.contest.date)
        settings.remember(path, book.title, entrant)
        _describe(book)
    if corrected:
        tell(_("QSOs whose sent exchange was corrected: {count}", count=corrected))


@click.command(help=N_("Let a log take on newer rules or country tables."))
@options.log_argument
@click.option(
    "--contest", metavar="ID", help=N_("A contest's id or a rule file; by default the log's own contest.")
)
@options.countries_option
@options.r150s_option
def rules(path: Path, contest: str | None, countries: Path | None, r150s: Path | None) -> None:
    with Logbook(path) as book:
        old, before = book.contest.rules, book.sheet.tally.score
        only_tables = bool(countries or r150s) and not contest
        text = book.setup.rules if only_tables else rule_text(contest or old.id)
        newer = parse_rules(text, contest or old.id)
        if book.last and not same_exchange(old, newer):
            raise WsemError(_("These rules have another exchange than the QSOs in the log"))
        is_other = newer.id != old.id or not same_exchange(old, newer)
        if is_other and book.is_shared:
            raise WsemError(
                _("This log is shared, and other computers may have QSOs of {id}. Use `wsem new`", id=old.id)
            )
        tables = options.country_files(countries, r150s, book.setup.countries)
        if tables is None and newer.scores_by_country:
            tables = fetched_table() or bundled_files()
        entrant = checked_entrant(newer, book.entrant)
        begins_anew = is_other and not book.last
        if not begins_anew:
            book.change_setup(rules=text, countries=tables, entrant=entrant)
        elif not book.store.is_alone():
            raise in_use(path)
        after = book.sheet.tally.score
    if begins_anew:  # as another log, or it would bring its contest to a copy that has QSOs by now
        real = path.resolve()
        kept_as = set_aside(real, "old")
        Logbook.create(real, text, book.setup.date, entrant, tables).close()
        tell(_("This is now a new log. The earlier one is kept as {name}", name=kept_as.name))
    tell(_("The score was {before}, and is now {after}", before=before, after=after))
    if newer.scores_by_country:
        tell(table_note(tables))
