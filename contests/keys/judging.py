"""The `[judging]` part of a rule file: who loses a QSO, who is ranked where, and who gets what."""

from typing import Annotated, Literal

from msgspec import Meta

from contests.bands import Mode
from contests.keys.conditions import EntrantCondition
from wsem_base.i18n import Text
from wsem_base.schema import Table

Count = Annotated[int, Meta(ge=0, le=1_000_000)]
Positive = Annotated[int, Meta(ge=1, le=1_000_000)]
Id = Annotated[str, Meta(pattern=r"^[a-z0-9][a-z0-9-]*\Z", max_length=40)]
Loser = Literal["both", "copier"]
Fault = Literal["bad-call", "bad-exchange", "not-in-log", "time", "band-mode"]
Partial = Literal[Fault, "no-log"]
Percent = Annotated[int, Meta(ge=1, le=100)]
Rank = Literal["3", "2", "1", "КМС", "МС", "МСМК", "ЗМС"]


class Standing(EntrantCondition, frozen=True):
    """A family of tables of entrants: one for each category, and for each value of `per`."""

    id: Id
    title: Text = ""
    categories: tuple[str, ...] = ()
    together: bool = False  # the categories share one table
    per: Literal["continent", "country", "band", "overlay"] | None = None
    inside: str = ""
    outside: str = ""
    guests: bool = False  # guests in place of the ranked entrants
    worked_area: str = ""
    only_mode: Mode | None = None
    min_entrants: Positive = 1
    rank_by: Literal["score", "qsos"] = "score"
    min_qsos: Count = 0
    alone_in_locator: bool = False
    remote_allowed: bool = True


class Members(Table, frozen=True):
    categories: Annotated[tuple[str, ...], Meta(min_length=1)]
    best: Positive = 1


class Teams(Table, frozen=True):
    id: Id
    title: Text
    members: Annotated[tuple[Members, ...], Meta(min_length=1)]
    by: Literal["region", "call"] = "region"
    inside: str = ""
    outside: str = ""


class Award(Table, frozen=True):
    title: Text
    tables: tuple[str, ...] = ()  # none: an award for taking part
    places: Positive = 3
    categories: tuple[str, ...] = ()
    min_entrants: Positive = 1  # ranked in the entrant's category
    min_qsos: Count = 0
    min_qsos_on: dict[str, Count] = {}  # in place of min_qsos, for one-band entrants
    foreign_only: bool = False
    younger_than: Positive | None = None
    guests_too: bool = False
    only_if_no_other: bool = False
    printed: bool = True  # a title or a medal is only listed
    degrees: bool = False  # the place is its degree
    each_operator: bool = False


class Judging(Table, frozen=True):
    minutes_apart: Annotated[int, Meta(ge=0, le=1440)] = 3
    same_mode: bool = True
    check_repeats: bool = True
    not_compared: tuple[str, ...] = ()
    compare_tone: bool = True
    bad_call_costs: Loser = "both"
    bad_exchange_costs: Loser = "both"
    no_log_counts_from: Positive | None = None  # so many logs must hold the call
    no_log_multiplier_from: Positive = 1  # and so many for it to give a multiplier
    no_log_counted_in: Literal["logs", "lines"] = "logs"
    no_log_needs_valid_exchange: bool = False  # what its call should send, and on the lists
    penalties: dict[Fault, Annotated[int, Meta(ge=1, le=100)]] = {}  # times the lost QSO's points
    credit_percent: dict[Partial, Percent] = {}  # of its points, that a QSO with this verdict keeps
    max_loss_percent: Percent | None = None  # of the claimed score; a greater loss makes a check log
    max_serial_errors_percent: Annotated[float, Meta(ge=0, le=100)] | None = None
    one_signal: bool = False
    fixed_sites: bool = False
    own_continent: bool = False  # partners are in Russia, or on the entrant's continent
    ranked_area: str = ""
    min_age: Positive | None = None
    min_rank: Rank | None = None
    min_entrants_for_awards: Positive = 1  # a smaller category wins nothing in any table of entrants
    count_disqualified: bool = False  # towards each least number of entrants
    tie_break: Literal["confirmed-share", "none"] = "confirmed-share"
    tables: tuple[Standing, ...] = (Standing("category"),)
    teams: tuple[Teams, ...] = ()
    awards: tuple[Award, ...] = ()
    organiser: Text = ""
    category_term: Text = ""
    protest_days: Annotated[int, Meta(ge=1, le=366)] | None = None  # after the preliminary results
