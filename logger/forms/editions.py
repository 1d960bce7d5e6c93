"""Which edition of a contest a new log is for, and how that is told."""

import datetime as dt
import time

from contests.calendar import Edition, catalogue, coming, next_edition
from contests.contest import Contest
from contests.keys.rules import Rules
from contests.qso import DAY, stamp
from contests.rulefile import parse_rules, rule_text, with_session
from logger.forms.form import Choice
from wsem_base.i18n import N_, _, localised

_NEAR_DAYS = 14
_WEEKDAYS = (N_("Mon"), N_("Tue"), N_("Wed"), N_("Thu"), N_("Fri"), N_("Sat"), N_("Sun"))


def starts(edition: Edition) -> str:
    return (
        f"{_(_WEEKDAYS[dt.datetime.fromtimestamp(edition.start, dt.UTC).weekday()])} {stamp(edition.start)}"
    )


def contest_choices() -> list[Choice]:
    """Each session is a contest of its own."""
    choices = []
    for rules in catalogue():
        name = localised(rules.name)
        if rules.sessions:
            choices += [(each.id, f"{name}, {starts(each)}") for each in coming(rules, time.time())]
        else:
            choices.append((rules.id, name))
    return choices


def default_date(rules: Rules | None) -> dt.date:
    """Today, for a contest with no calendar."""
    edition = next_edition(rules, time.time()) if rules else None
    return edition.date if edition else dt.datetime.fromtimestamp(time.time(), dt.UTC).date()


def next_text_and_date(contest: str) -> tuple[str, dt.date]:
    """The rule file's text and the first day, for the edition or session that is under way or near.

    With none so near it is today, which scripts rely on.
    """
    text = rule_text(contest)
    rules = parse_rules(text, contest)
    edition = next_edition(rules, time.time())
    if edition is None or edition.start > time.time() + _NEAR_DAYS * DAY:
        return text, default_date(None)
    if edition.session and not rules.session:
        text = with_session(text, edition.session)
    return text, edition.date


def date_note(contest: Contest) -> str:
    """Of the date that `next_text_and_date` gave."""
    edition = next_edition(contest.rules, time.time())
    if edition and edition.date != contest.date:
        text = _("Today is taken as the first day. For the next edition, from {time} UTC, give --date {date}")
        return text.format(time=starts(edition), date=edition.date)
    return _("{note}. `wsem set --date` changes it", note=edition_note(contest))


def edition_note(contest: Contest) -> str:
    """Where the date came from, if it is the one that is offered."""
    edition = next_edition(contest.rules, time.time())
    if contest.date != default_date(contest.rules):
        return ""
    if edition is None:
        return _("The rules give no next date, so today is taken")
    if edition.start <= time.time():
        return _("This is the edition under way, since {time} UTC", time=starts(edition))
    return _("This is the next edition, from {time} UTC", time=starts(edition))
