"""What a valid rule file says that its author is unlikely to mean."""

from collections.abc import Iterator

from contests.calendar import editions
from contests.keys.conditions import Condition, each_of
from contests.keys.rules import Rules
from wsem_base.i18n import _

_GROUPS = ("own", "own_not", "other", "other_not")
_FACTS = ("mode", "same_locator", "same_country", "same_continent", "same_zone", "maritime")


def doubts(rules: Rules) -> Iterator[str]:
    for at, rule in enumerate(rules.points):
        wider = (number for number, each in enumerate(rules.points[:at], 1) if _covers(each, rule, rules))
        if earlier := next(wider, None):
            text = _(
                "points[{later}] never applies: points[{earlier}] takes its QSOs first. Put it before that"
            )
            yield text.format(later=at + 1, earlier=earlier)
    # A calendar of single dates may list only the editions to come.
    if any(not rule.date for rule in rules.calendar):
        years = range(rules.date.year - 1, rules.date.year + 2)
        days = [edition.date for year in years for edition in editions(rules, year)]
        if days and rules.date not in days:
            nearest = min(days, key=lambda day: abs(day - rules.date))
            yield _("date is {date}, and the calendar gives {nearest}", date=rules.date, nearest=nearest)


def _covers(wide: Condition, narrow: Condition, rules: Rules) -> bool:
    """Whether the first holds for every QSO that the second does."""
    return (
        all(set(each_of(getattr(wide, key))) <= set(each_of(getattr(narrow, key))) for key in _GROUPS)
        and all(getattr(wide, key) in (None, getattr(narrow, key)) for key in _FACTS)
        and set(wide.bands or rules.bands) >= set(narrow.bands or rules.bands)
    )
