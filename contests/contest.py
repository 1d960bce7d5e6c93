"""One edition of a contest: its rules, put on a date."""

import datetime as dt
import functools
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable

from contests.bandplan import BandPlan
from contests.exchange import Exchange
from contests.keys.rules import Moment, Rules, seconds_into
from contests.places.countries import Countries, CountryFiles, CountryList, bundled_files, countries
from contests.qso import DAY, MINUTE, day_of, midnight


class Contest:
    def __init__(self, rules: Rules, date: dt.date, country_files: CountryFiles | None = None) -> None:
        self.rules = rules
        self.date = date
        self.exchange = Exchange(rules.exchange)
        self.band_plan = BandPlan(rules)
        first = midnight(date)
        # Each tour's first second, and the one just after its last.
        self.tours = [(first + start, first + end) for start, end in (p.span for p in rules.periods)]
        self._edges = [edge for tour in self.tours for edge in tour]
        self._country_files = country_files
        self.tour = functools.lru_cache(maxsize=16_384)(self._tour)

    @functools.cached_property
    def countries(self) -> Countries:
        return self.countries_on(self.rules.country_list)

    def countries_on(self, listing: CountryList) -> Countries:
        """Points may go by one list and multipliers by another."""
        return countries(self._country_files or bundled_files(), listing)

    def _tour(self, time: int) -> int:
        """From 1; 0 outside the contest."""
        passed = bisect_right(self._edges, time)
        return (passed + 1) // 2 if passed % 2 else 0

    def moment(self, moment: Moment) -> int:
        """The start of that minute, which is itself still in time."""
        return midnight(self.date) + seconds_into(moment.day, moment.time)


def likely_date(rules: Rules, times: Iterable[int]) -> dt.date:
    """The first day that puts the most QSOs inside the contest; the rule file's own if there are none."""
    minutes = Counter(time // MINUTE * MINUTE for time in times)
    inside: Counter[int] = Counter()
    on_day: Counter[int] = Counter()
    for time, count in minutes.items():
        on_day[time // DAY] += count
        for start, end in (period.span for period in rules.periods):
            for day in range((time - end) // DAY + 1, (time - start) // DAY + 1):
                inside[day] += count
    if not on_day:
        return rules.date
    return day_of(max(inside or on_day, key=lambda day: (inside[day], on_day[day], day)) * DAY)
