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
from wsem_base.errors import WsemError
from wsem_base.i18n import _

_UNITS = {"d": DAY, "h": 60 * MINUTE, "m": MINUTE, "s": 1}
_SHIFT = re.compile(r"([+-]?)((?: *[0-9]{1,9} *[dhms])+)|0")
_TIMES = range(2_932_896 * DAY)  # up to the year 9999


class Maker(NamedTuple):
    computer: str  # as the records name it
    name: str
    ahead: float = 0  # by how many seconds its clock was last seen to be wrong


def shift_text(seconds: int) -> str:
    words, rest = [], abs(seconds)
    for unit, size in _UNITS.items():
        count, rest = divmod(rest, size)
        words += [f"{count}{unit}"] if count else []
    return ("-" if seconds < 0 else "+") + " ".join(words) if words else "0"


class ShiftForm(Form):
    """It counts from the times as they were logged, so to save it twice, or on two computers, is harmless."""

    def __init__(self, book: Logbook, makers: Sequence[Maker], then: Callable[[int], None]) -> None:
        self._book, self._then = book, then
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
        self["computer"] = max(makers, key=lambda m: (len(self._outside(m)), abs(m.ahead))).name
        self._offered_for = ""
        self._offer()

    def press(self, key: str, character: str = "") -> None:
        super().press(key, character)
        self._offer()

    def choose(self, value: str) -> None:
        super().choose(value)
        self._offer()

    def _logged_by(self, maker: Maker) -> list[tuple[int, Qso]]:
        """Each with its time as logged. A time that was typed by hand stays."""
        history = self._book.history
        firsts = ((history.versions[qso.number][0], qso) for qso in self._book.qsos)
        return [
            (first.qso.time, qso)
            for first, qso in firsts
            if first.kind == "log"
            and first.id.computer == maker.computer
            and "time" not in history.edited_by_hand(qso.number)
        ]

    def _outside(self, maker: Maker) -> list[int]:
        return [time for time, qso in self._logged_by(maker) if not self._book.contest.tour(qso.time)]

    def _offer(self) -> None:
        if (maker := self._makers.get(self["computer"])) and maker.name != self._offered_for:
            self._offered_for = maker.name
            every = [time for time, _qso in self._logged_by(maker)]
            # A clock that is days out was wrong for just the QSOs that fell outside the contest.
            times = (abs(maker.ahead) > DAY and self._outside(maker)) or every
            self["shift"] = shift_text(-round(maker.ahead))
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
        chosen = [(time + seconds, qso) for time, qso in self._logged_by(maker) if time in period]
        if not found or any(time not in _TIMES for time, _qso in chosen):
            raise FieldError("shift", _("Such as -365d or +3h 20s. 0 puts the times back"))
        return [replace(qso, time=time) for time, qso in chosen if time != qso.time]

    def warning(self) -> str:
        try:
            qsos = self._shifted()
        except WsemError:
            return ""
        if not qsos:
            return _("No QSO would change")
        text = _("QSOs that change: {count}. The first is {call}, at {time}")
        return text.format(count=len(qsos), call=qsos[0].call, time=stamp(qsos[0].time))

    def save(self) -> None:
        self._then(self._book.correct(self._shifted()))
