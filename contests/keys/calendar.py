"""The keys of a rule file that say when the contest recurs, and where its rules came from."""

import datetime as dt
from collections.abc import Iterator
from typing import Annotated, Literal

from msgspec import Meta

from wsem_base.i18n import Text, _
from wsem_base.schema import Table

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
Nth = Literal[1, 2, 3, 4, 5, -1, -2, -3, -4]  # negative counts from the month's end
Group = Literal["russian", "worldwide", "regional", "other"]


class Recurrence(Table, frozen=True):
    """First days of a contest: one `date`, a `weekend`, the `nth` of a `weekday`, or every such `weekday`."""

    date: dt.date | None = None
    month: Annotated[int, Meta(ge=1, le=12)] | None = None  # None is every month
    weekend: Nth | None = None  # its Saturday; only a weekend that lies wholly in the month counts
    weekday: Weekday | None = None
    nth: Nth | None = None
    day: Annotated[int, Meta(ge=-6, le=6)] = 0  # days after the one so found
    session: str = ""  # the start of the only period that is held then, as a contest of its own
    bands: tuple[str, ...] = ()  # those that are in use then, if not all. It guides hints, and bars nothing

    def mistakes(self) -> Iterator[str]:
        if [self.date, self.weekend, self.weekday].count(None) != 2:
            yield _("give exactly one of date, weekend and weekday")
        if self.nth and not self.weekday:
            yield _("nth needs a weekday")
        if self.date and (self.month or self.day):
            yield _("a date takes neither month nor day")
        if self.date and not 1970 <= self.date.year <= 2200:
            yield _("the year must be from 1970 to 2200")


class About(Table, frozen=True):
    group: Group = "other"
    source: Text = ""
    year: int | None = None  # of the source; by default that of the file's `date`
    confirmed: bool = False  # the file reproduces real scores
