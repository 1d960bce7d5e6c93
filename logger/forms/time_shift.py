"""The form that corrects the times of the QSOs that one computer logged by a wrong clock."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from contests.qso import DAY, MINUTE, Qso, stamp
from exports.fields import CLOCKS, DATES
from logger.forms.entrants import FieldError
from logger.forms.form import Form, FormField
from logger.forms.textfield import latin
from logger.log.logbook import Logbook
from logger.log.records import Id
from logger.network.roster import CLOCK_TOLERANCE_SECONDS
from wsem_base.errors import WsemError
from wsem_base.i18n import _

_UNITS = {"d": DAY, "h": 60 * MINUTE, "m": MINUTE, "s": 1}
_SHIFT = re.compile(r"([+-]?)((?: *[0-9]{1,9} *[dhms])+)|0")
_TIMES = range(2_932_896 * DAY)  # up to the year 9999


class Maker(NamedTuple):
    computer: str  # as the records name it
    name: str


class _Logged(NamedTuple):
    qso: Qso
    time: int  # as it was logged
    ahead: float | None  # by how many seconds the clock was then wrong, if that was seen

    @property
    def is_shifted(self) -> bool:
        return self.qso.time != self.time


class _Offer(NamedTuple):
    seconds: int = 0
    times: Sequence[int] = ()  # of the QSOs that need it


def _span(times: Sequence[int]) -> str:
    first, last = stamp(min(times)), stamp(max(times))
    return first if first == last else f"{first} - {last}"


def shift_text(seconds: int) -> str:
    words, rest = [], abs(seconds)
    for unit, size in _UNITS.items():
        count, rest = divmod(rest, size)
        words += [f"{count}{unit}"] if count else []
    return ("-" if seconds < 0 else "+") + " ".join(words) if words else "0"


class ShiftForm(Form):
    """It counts from the times as they were logged, so to save it twice, or on two computers, is harmless."""

    def __init__(
        self,
        book: Logbook,
        makers: Sequence[Maker],
        ahead: Callable[[Id, int], float | None],
        then: Callable[[int, str], None],
    ) -> None:
        """`ahead` is the error of the clock that timed a QSO. `then` gets a count, and a warning or ""."""
        self._book, self._ahead, self._then = book, ahead, then
        self._makers = {maker.name: maker for maker in makers}
        names = [(name, "") for name in self._makers]
        as_logged = _("By that computer's clock, as the QSOs were logged")
        fields = [
            FormField("computer", _("Computer"), hint=_("The one whose clock was wrong"), choices=names.copy),
            FormField("shift", _("Add"), hint=_("Such as -365d or +3h 20s. 0 puts the times back")),
            FormField("first", _("Since"), hint=as_logged),
            FormField("last", _("Until"), hint=as_logged),
        ]
        super().__init__(_("Shift the times of a computer's QSOs"), fields)
        self._offers = {maker.name: self._offer_for(maker) for maker in makers}
        self["computer"] = max(makers, key=self._suspicion).name
        self._offered_for = ""
        self._offer()

    def press(self, key: str, character: str = "") -> None:
        super().press(key, character)
        self._offer()

    def choose(self, value: str) -> None:
        super().choose(value)
        self._offer()

    def _logged_by(self, maker: Maker) -> list[_Logged]:
        """In the order of entry. A time that was typed by hand stays."""
        history = self._book.history
        firsts = ((history.versions[qso.number][0], qso) for qso in self._book.qsos)
        return [
            _Logged(qso, first.qso.time, self._ahead(first.id, first.qso.time))
            for first, qso in firsts
            if first.kind == "log"
            and first.id.computer == maker.computer
            and "time" not in history.edited_by_hand(qso.number)
        ]

    def _is_in_contest(self, time: int) -> bool:
        return bool(self._book.contest.tour(time))

    def _suspicion(self, maker: Maker) -> tuple[int, int]:
        outside = sum(not self._is_in_contest(each.qso.time) for each in self._logged_by(maker))
        return outside, abs(self._offers[maker.name].seconds)

    def _offer_for(self, maker: Maker) -> _Offer:
        """For its latest wrong clock that still has QSOs to correct."""
        logged, inside = self._logged_by(maker), self._is_in_contest
        for seconds in dict.fromkeys(-round(each.ahead) for each in reversed(logged) if each.ahead):
            times = [
                each.time
                for each in logged
                if not each.is_shifted and _fits(each, seconds)
                # Of a clock that nobody saw, only a QSO outside the contest tells.
                if each.ahead or (not inside(each.time) and inside(each.time + seconds))
            ]
            # If they would all leave the contest, it is the other clock that is wrong.
            if not all(inside(time) and not inside(time + seconds) for time in times):
                return _Offer(seconds, times)
        return _Offer()

    def _offer(self) -> None:
        if (maker := self._makers.get(self["computer"])) and maker.name != self._offered_for:
            self._offered_for, offer = maker.name, self._offers[maker.name]
            every = [each.time for each in self._logged_by(maker)]
            times = offer.times or [time for time in every if not self._is_in_contest(time)] or every
            self["shift"] = shift_text(offer.seconds) if offer.seconds else ""
            self["first"], self["last"] = (stamp(min(times)), stamp(max(times))) if times else ("", "")

    def _moment(self, key: str) -> int:
        date, _space, clock = self[key].partition(" ")
        day, seconds = DATES[date], CLOCKS[clock.strip()]
        if day is None or seconds is None:
            raise FieldError(key, _("Give the date and the time, as 2024-04-27 16:05"))
        return day + seconds

    def _shifted(self) -> list[Qso]:
        if not (maker := self._makers.get(self["computer"])):
            raise FieldError("computer", _("→ chooses a computer"))
        found = _SHIFT.fullmatch(text := latin(self["shift"]).lower())
        seconds = sum(
            int(count) * _UNITS[unit] for count, unit in re.findall(r"([0-9]{1,9}) *([dhms])", text)
        )
        seconds *= -1 if text.startswith("-") else 1
        period = range(self._moment("first"), self._moment("last") + MINUTE)
        is_as_offered = seconds == self._offers[maker.name].seconds
        chosen = [
            replace(each.qso, time=each.time + seconds)
            for each in self._logged_by(maker)
            if each.time in period
            and (each.is_shifted if seconds == 0 else not each.is_shifted)
            and (seconds == 0 or not is_as_offered or _fits(each, seconds))
        ]
        if not found or any(qso.time not in _TIMES for qso in chosen):
            raise FieldError("shift", _("Such as -365d or +3h 20s. 0 puts the times back"))
        return chosen

    def _outside(self, qsos: Sequence[Qso]) -> str:
        count = sum(not self._is_in_contest(qso.time) for qso in qsos)
        return _("OUTSIDE THE CONTEST after this: {count}", count=count) if count else ""

    def warning(self) -> str:
        if not self["shift"]:
            return _("No QSO is known to need a shift")
        try:
            qsos = self._shifted()
        except WsemError:
            return ""
        if not qsos:
            return _("No QSO would change")
        text = _(
            "QSOs that change: {count}, from {old} to {new}",
            count=len(qsos),
            old=_span([self._book.sheet.qsos[qso.number].time for qso in qsos]),
            new=_span([qso.time for qso in qsos]),
        )
        return ". ".join(filter(None, (self._outside(qsos), text)))

    def save(self) -> None:
        if not (qsos := self._shifted()):
            raise WsemError(_("No QSO would change"))
        self._then(self._book.correct(qsos), self._outside(qsos))


def _fits(logged: _Logged, seconds: int) -> bool:
    """False if the QSO is known to have been timed by another clock than the one which this corrects."""
    return logged.ahead is None or abs(logged.ahead + seconds) < CLOCK_TOLERANCE_SECONDS / 2
