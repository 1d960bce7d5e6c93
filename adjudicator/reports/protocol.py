"""What makes results an official document, and the figures by which a score can be checked."""

import datetime as dt

from babel.dates import format_date

from adjudicator.model import Results, Row, Table
from contests.qso import day_of
from wsem_base.i18n import _, language, localised
from wsem_base.text import plain

BLANK = "_" * 24  # to be filled in by hand


class ProtocolDetails:
    """Who, where and when. What neither the rule file nor the judges give is ""."""

    def __init__(self, results: Results) -> None:
        given, contest = results.protocol, results.contest
        policy = contest.rules.judging
        self.final = given.final
        self.stage = _("Final results") if given.final else _("Preliminary results")
        self.organiser = plain(given.organiser or localised(policy.organiser))
        self.place = plain(given.place)
        self.date = _in_words(given.date)
        last_day = day_of(max(end for _start, end in contest.tours) - 1)
        self.held = " — ".join(map(_in_words, sorted({contest.date, last_day})))
        self.officials = [
            (_("Chief judge"), plain(given.chief_judge)),
            (_("Chief secretary"), plain(given.chief_secretary)),
        ]
        self.protests = (
            "" if given.final else _protests(given.date, given.protests_until, policy.protest_days)
        )

    @property
    def notice(self) -> str:
        """For the top of a page."""
        stage = f"{self.stage} ({self.date})" if self.date else self.stage
        return f"{stage}. {self.protests}" if self.protests else stage

    @property
    def facts(self) -> list[tuple[str, str]]:
        return [
            (_("Organiser"), self.organiser or BLANK),
            (_("Contest dates"), self.held),
            (_("Venue"), self.place or BLANK),
            (_("Date of publication"), self.date or BLANK),
        ]


def _in_words(day: dt.date | None) -> str:
    return format_date(day, "long", locale=language()) if day else ""


def _protests(published: dt.date | None, last_day: dt.date | None, days: int | None) -> str:
    if published and days and not last_day:
        last_day = published + dt.timedelta(days)
    text = _("Last day for protests: {date}", date=_in_words(last_day) or BLANK)
    if days and not last_day:
        return _("{protests} (days from publication: {days})", protests=text, days=days)
    return text


class ScoreParts:
    """The columns that add up to a score, as far as this contest has them."""

    def __init__(self, results: Results) -> None:
        rules = results.contest.rules
        self._standings = {standing.id: standing for standing in rules.judging.tables}
        parts = [
            ("", _("Points"), True),
            ("×", _("Multipliers"), bool(rules.multipliers)),
            ("+", _("Bonus"), bool(rules.bonuses)),
            ("−", _("Penalty"), any(entry.penalty for entry in results.entries.values())),
        ]
        self._shown = [shown for _sign, _title, shown in parts]
        self.titles = [title for _sign, title, shown in parts if shown]
        terms = " ".join(f"{sign} {title.lower()}" for sign, title, shown in parts if shown)
        self.formula = f"{_('Score')} ={terms}" if len(self.titles) > 1 else ""

    def of(self, table: Table, row: Row) -> list[int | str]:
        standing, entry = self._standings[table.family], row.members[0]
        if standing.rank_by == "qsos":
            return ["-"] * len(self.titles)
        totals, penalty = entry.final.totals, entry.penalty
        if standing.per == "band":
            totals, penalty = entry.bands_alone[table.id.split("/")[1]], 0
        elif standing.per == "overlay":
            totals = entry.in_overlay.totals
        figures = (totals.points, totals.multipliers, totals.bonus, penalty)
        return [figure for figure, shown in zip(figures, self._shown, strict=True) if shown]
