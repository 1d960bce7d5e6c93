"""The tables of entrants, as the rule file describes them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from adjudicator.model import Entry, Row, Table
from adjudicator.standings.awards import withheld_awards_note
from adjudicator.standings.ranking import category_sizes, has_entered, in_areas, placed
from contests.bands import band_title
from contests.categories import in_area
from contests.conditions import having_sent, holds_for_entrant, station
from contests.contest import Contest
from contests.keys.judging import Standing
from contests.places.countries import CONTINENTS
from contests.qso import Entrant
from wsem_base.i18n import N_, _, localised

_CONTINENTS = {
    "EU": N_("Europe"),
    "AS": N_("Asia"),
    "AF": N_("Africa"),
    "NA": N_("North America"),
    "SA": N_("South America"),
    "OC": N_("Oceania"),
    "AN": N_("Antarctica"),
}


class _Part(NamedTuple):
    """One word of a table's name."""

    order: tuple[int, str]
    id: str
    title: str


class Standings:
    def __init__(self, entries: Mapping[str, Entry], contest: Contest) -> None:
        self._entries, self._contest, self._policy = entries, contest, contest.rules.judging
        self._category_order = {category.name: at for at, category in enumerate(contest.rules.categories)}
        self._sizes = category_sizes(entries.values(), self._policy)
        self._in_locator = Counter(map(self._locator, entries.values()))

    def tables(self) -> list[Table]:
        tables = [table for standing in self._policy.tables for table in self._individual(standing)]
        for table in tables:
            for row in table.rows:
                row.members[0].places.append((table, row))
        return tables

    def _individual(self, standing: Standing) -> Iterator[Table]:
        groups = defaultdict(list)
        for entry in self._entries.values():
            if self._admits(standing, entry):
                for parts, row in self._rows(standing, entry):
                    groups[parts].append(row)
        for parts, entered in sorted(groups.items()):
            rows = [row for row in entered if row.members[0].status != "disqualified"]
            if not rows:
                continue
            enough = len(entered) >= standing.min_entrants
            rows = placed(rows, self._policy)
            if enough:
                note = withheld_awards_note(standing.id, rows, self._sizes, self._contest)
            else:
                note = _("Not ranked: entrants needed: {count}", count=standing.min_entrants)
            yield Table(
                standing.id,
                "/".join([standing.id, *(part.id for part in parts)]),
                ", ".join(filter(None, [localised(standing.title), *(part.title for part in parts)])),
                "individual",
                [row if enough else row._replace(place=0) for row in rows],
                note,
                "" if standing.together else rows[0].members[0].entrant.category,
            )

    def _admits(self, standing: Standing, entry: Entry) -> bool:
        entrant = entry.entrant
        return (
            (entry.status == "guest" if standing.guests else has_entered(entry, self._policy))
            and (not standing.categories or entrant.category in standing.categories)
            and in_areas(entry, standing)
            and self._is_in_groups(entry, standing)
            and entry.counted_qsos >= standing.min_qsos
            and (standing.remote_allowed or not entry.remote)
            and (not standing.alone_in_locator or self._is_alone(entry))
            and (not standing.only_mode or _modes(entry) == {standing.only_mode})
            and (not standing.worked_area or self._has_worked(entry, standing.worked_area))
        )

    def _is_in_groups(self, entry: Entry, standing: Standing) -> bool:
        """By its call, and by what it sent in its first QSO that counts."""
        if not (standing.own or standing.own_not):
            return True
        own = station(self._contest, entry.call)
        if first := next((line for line in entry.lines if line.counted), None):
            own = having_sent(self._contest, own, first.qso.sent)
        return holds_for_entrant(standing, own)

    def _locator(self, entry: Entry) -> str:
        exchange = self._contest.exchange
        return exchange.locator(exchange.sent_by(entry.entrant, 1, ""))

    def _is_alone(self, entry: Entry) -> bool:
        locator = self._locator(entry)
        return bool(locator) and self._in_locator[locator] == 1

    def _has_worked(self, entry: Entry, area: str) -> bool:
        calls = {line.qso.call for line in entry.lines if line.counted}
        rule = self._contest.rules.areas[area]
        return any(
            area in self._entries[call].areas if call in self._entries else in_area(rule, Entrant(call))
            for call in calls
        )

    def _rows(self, standing: Standing, entry: Entry) -> Iterator[tuple[tuple[_Part, ...], Row]]:
        """The tables of this family that the entry is in, each with its row there."""

        def row(score: int, claimed: int, counted: int) -> Row:
            return Row(
                0, entry.call, counted if standing.rank_by == "qsos" else score, claimed, counted, (entry,)
            )

        name, band = entry.entrant.category, entry.entrant.band
        category: tuple[_Part, ...] = ()
        if not standing.together:
            category = (_Part((self._category_order[name], ""), name, name),)
            if band and standing.per != "band":
                category += (self._band(band),)
        whole = row(entry.score, entry.claimed_qsos, entry.counted_qsos)
        if standing.per is None:
            yield category, whole
        elif standing.per == "band":
            lost = Counter(line.qso.band for line in entry.lost)
            for band, totals in entry.bands_alone.items():
                score = max(totals.score(self._contest.rules), 0)
                yield (self._band(band), *category), row(score, totals.qsos + lost[band], totals.qsos)
        elif standing.per == "overlay":
            if name := entry.entrant.overlay:
                score, counted = max(entry.in_overlay.total - entry.penalty, 0), entry.in_overlay.totals.qsos
                yield (
                    (_Part((0, name), name, name), *category),
                    row(score, counted + len(entry.lost), counted),
                )
        elif country := self._contest.countries.of(entry.call):
            if standing.per == "country":
                part = _Part((0, localised(country.name)), country.id, localised(country.name))
            else:
                code = country.continent
                part = _Part((CONTINENTS.index(code), ""), code, _(_CONTINENTS[code]))
            yield (part, *category), whole

    def _band(self, band: str) -> _Part:
        return _Part((self._contest.rules.bands.index(band), ""), band, band_title(band))


def _modes(entry: Entry) -> set[str]:
    return {line.qso.mode for line in entry.lines if not (line.qso.void or line.unreadable)}
