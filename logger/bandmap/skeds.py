"""Skeds: QSOs agreed for later. They are kept as the log's notes, so they outlast a restart."""

import re
from typing import NamedTuple

from contests.bands import BANDS, MODES, kilohertz, mode_named
from contests.places.calls import is_call
from contests.qso import MINUTE, stamp
from exports.fields import CLOCKS, DATES, FREQUENCIES
from logger.log.logbook import Logbook
from wsem_base.errors import WsemError
from wsem_base.i18n import _

_DAY = 24 * 60 * MINUTE
_REMINDED_BEFORE, _WAITED_FOR = MINUTE, 10 * MINUTE
# These two are stored in logs, and so never translated or changed.
_AGREED = re.compile(rf"SKED (\S+) (\S+) (\S+) (\S+) ({'|'.join(MODES)})")
_CANCELLED = re.compile(r"SKED OFF (\S+)")


class Sked(NamedTuple):
    time: int
    call: str
    band: str
    hz: int  # 0 where only the band was agreed
    mode: str

    @property
    def place(self) -> str:
        return f"{kilohertz(self.hz) if self.hz else BANDS[self.band].short} {self.mode}"

    def __str__(self) -> str:
        return f"{stamp(self.time, '%H:%M')} {self.call} {self.place}"


def read_sked(words: list[str], usual: Sked) -> Sked:
    """From words in any order, but the time before the frequency. `usual` has now, and what is left out."""
    sked, time = usual, None
    for word in words:
        if time is None and (time := _time_of(word, usual.time)) is not None:
            sked = sked._replace(time=time)
        elif mode := mode_named(word):
            sked = sked._replace(mode=mode)
        elif (place := FREQUENCIES[word]) and place[0]:
            sked = sked._replace(band=place[0], hz=place[1])
        elif is_call(word):
            sked = sked._replace(call=word)
        else:
            raise WsemError(_("{word} is no call, time, frequency, band or mode", word=word))
    if time is None or not (is_call(sked.call) and sked.band and sked.mode):
        raise WsemError(_("Give the sked as in SKED RA9YAA 1630 432200, or with +10 for the time"))
    return sked


def _time_of(word: str, now: int) -> int | None:
    if re.fullmatch(r"\+[0-9]{1,3}", word):
        return now - now % MINUTE + int(word) * MINUTE
    if not (clock := re.fullmatch(r"([01][0-9]|2[0-3]):?([0-5][0-9])", word)):
        return None
    today = now - now % _DAY + (int(clock[1]) * 60 + int(clock[2])) * MINUTE
    earliest = now - _WAITED_FOR
    return earliest + (today - earliest) % _DAY


class Skeds:
    """One for each call on each band. It ends when the station is logged there, or is cancelled."""

    def __init__(self, book: Logbook) -> None:
        self._book = book
        self._agreed: dict[tuple[str, str], tuple[Sked, int]] = {}  # each with when it was agreed
        self._notes_read = 0
        self._rung: set[Sked] = set()
        self.waiting: list[Sked] = []  # those to come, as of the last `remind`
        self.due: list[Sked] = []

    def add(self, sked: Sked, now: int) -> None:
        self._book.note(now, f"SKED {stamp(sked.time, '%Y-%m-%d %H:%M')} {sked.call} {sked.place}")

    def cancel(self, call: str, now: int) -> None:
        if not any(sked.call == call for sked in self.open()):
            raise WsemError(_("There is no sked with {call}", call=call))
        self._book.note(now, f"SKED OFF {call}")

    def open(self) -> list[Sked]:
        """By time, the missed ones included."""
        self._read_notes()
        return sorted(sked for sked, agreed in self._agreed.values() if not self._is_kept(sked, agreed))

    def coming(self, now: int) -> list[Sked]:
        return [sked for sked in self.open() if now <= sked.time + _WAITED_FOR]

    def remind(self, now: int) -> bool:
        """Bring `due` up to date. True if a sked has newly fallen due."""
        self.waiting = self.coming(now)
        self.due = [sked for sked in self.waiting if now >= sked.time - _REMINDED_BEFORE]
        news = set(self.due) - self._rung
        self._rung |= news
        return bool(news)

    def _is_kept(self, sked: Sked, agreed: int) -> bool:
        """Not by the QSO in which it was agreed: on its own band that one comes well before the time."""
        worked = [qso for qso in self._book.sheet.worked(sked.call) if qso.band == sked.band]
        if self._book.contest.rules.repeats.once_per == ("band",):
            return any(qso.time >= agreed for qso in worked)
        since = max(agreed, sked.time - _WAITED_FOR)
        return any(qso.time > since and qso.mode == sked.mode for qso in worked)

    def _read_notes(self) -> None:
        if len(self._book.notes) == self._notes_read:
            return
        self._agreed = {}  # from the start: another computer's note may have come in among the old ones
        for note in self._book.notes:
            if cancelled := _CANCELLED.fullmatch(note.text):
                self._agreed = {key: each for key, each in self._agreed.items() if key[0] != cancelled[1]}
            elif agreed := _AGREED.fullmatch(note.text):
                date, clock, call, where, mode = agreed.groups()
                day, seconds, place = DATES[date], CLOCKS[clock], FREQUENCIES[where]
                if day is not None and seconds is not None and place and place[0] and is_call(call):
                    self._agreed[call, place[0]] = Sked(day + seconds, call, *place, mode), note.time
        self._notes_read = len(self._book.notes)
