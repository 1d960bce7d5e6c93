"""Scores and times in the operator's words."""

from contests.calendar import coming
from contests.contest import Contest
from contests.describe import kind_name
from contests.keys.rules import Multiplier
from contests.limits import BAND_CHANGE, OVER_TIME
from contests.qso import DAY, MINUTE
from contests.scoring import (
    BAD_EXCHANGE,
    BARRED,
    DUPE,
    FORBIDDEN_FREQUENCY,
    OFF_CATEGORY,
    OK,
    OUT_OF_BAND,
    OUT_OF_PERIOD,
    VOID,
    QsoScore,
)
from wsem_base.i18n import N_, _

# In a sentence, and in the log's narrow column.
_VERDICTS = {
    DUPE: (N_("a dupe"), N_("dupe")),
    VOID: (N_("a void line"), N_("void")),
    OUT_OF_PERIOD: (N_("outside the contest period"), N_("period")),
    OUT_OF_BAND: (N_("outside the contest's bands"), N_("band")),
    FORBIDDEN_FREQUENCY: (N_("a forbidden frequency"), N_("banned")),
    OFF_CATEGORY: (N_("a band or mode outside your category"), N_("categ.")),
    BARRED: (N_("the rules do not count this station for you"), N_("barred")),
    OVER_TIME: (N_("beyond your operating time"), N_("hours")),
    BAND_CHANGE: (N_("against the rule on band changes"), N_("QSY")),
    BAD_EXCHANGE: (N_("the exchange is invalid"), N_("exch.")),
}
_NEW = {
    "call": N_("new station"),
    "country": N_("new country"),
    "field": N_("new field"),
    "square": N_("new square"),
    "locator": N_("new locator"),
}


def _new(rule: Multiplier) -> str:
    return _(_NEW[rule.each]) if rule.each in _NEW else _("new {kind}", kind=kind_name(rule.each))


def qso_score(contest: Contest, value: QsoScore, at_least: bool = False) -> str:
    """`+3, new square +2`; with `at_least`, the locator is not yet known."""
    if value.verdict != OK:
        return _("0 points, {why}", why=_(_VERDICTS[value.verdict][0]))
    rules = contest.rules
    parts = [f"+{value.points}"] if value.points or not at_least else []
    if at_least and any(rule.per_km or rule.per_step for rule in rules.points):
        parts = [" ".join([*parts, _("+distance")])]
    parts += [
        f"{_new(rules.bonuses[item.rule])} +{rules.bonuses[item.rule].points}" for item in value.new_bonuses
    ]
    parts += [f"{_new(rules.multipliers[item.rule])} {item.value}*" for item in value.new_multipliers]
    if parts == ["+0"]:
        return _("0 points, and nothing new")
    return ", ".join(parts)


def brief_qso_score(value: QsoScore) -> str:
    """`3 +2`, a star for a multiplier, or a word for why it is nothing."""
    if value.verdict != OK:
        return _(_VERDICTS[value.verdict][1])
    return f"{value.points}{f' +{value.bonus}' if value.bonus else ''}{'*' * len(value.new_multipliers)}"


def duration(seconds: int) -> str:
    if seconds >= 2 * DAY:
        return _("{days} d", days=seconds // DAY)
    minutes = -(-seconds // MINUTE)
    return f"{minutes // 60}:{minutes % 60:02d}"


def tour_state(contest: Contest, now: int) -> str:
    tour = contest.tour(now)
    if tour:
        left = duration(contest.tours[tour - 1][1] - now)
        return (
            _("Tour {tour}, {time} left", tour=tour, time=left)
            if len(contest.tours) > 1
            else _("{time} left", time=left)
        )
    following = next(
        ((number, start) for number, (start, _end) in enumerate(contest.tours, 1) if start > now), None
    )
    if following is None:
        return _("Contest over")
    wait = duration(following[1] - now)
    return (
        _("Starts in {time}", time=wait)
        if following[0] == 1
        else _("Tour {tour} in {time}", tour=following[0], time=wait)
    )


def wrong_date(contest: Contest, now: int) -> str:
    """Empty unless the log's contest is over or not begun, while the calendar has an edition on now."""
    if contest.tours[0][0] <= now < contest.tours[-1][1]:
        return ""
    for edition in coming(contest.rules, now):
        if edition.start <= now:
            text = _("The log's date {date} is wrong: the contest is on now. SETUP changes it to {right}")
            return text.format(date=contest.date, right=edition.date)
    return ""


def tour_change(contest: Contest, now: int, export_key: str) -> str:
    tour = contest.tour(now)
    if tour > 1 and "tour" in contest.rules.repeats.once_per:
        return _("Tour {tour} has begun: everyone may be worked again", tour=tour)
    if now >= contest.tours[-1][1]:
        return _("The contest is over. {key} writes the file for the organisers", key=export_key)
    return tour_state(contest, now)
