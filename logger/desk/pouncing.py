"""The entry line follows the dial: a spot is offered on arrival, and a call is put away on leaving."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from contests.places.calls import is_call
from logger.aids.bandmap import Spot
from logger.desk.clock import Clock
from logger.desk.dial import Dial, Tuning
from logger.desk.draft import Draft
from logger.desk.entry_line import EntryLine
from logger.desk.entry_lines import EntryLines
from logger.desk.sending import Sending
from logger.desk.spotting import Spotting, reach_hz
from rigctl.station import Station

_LIKE_A_CALL = re.compile(r"[A-Z][0-9]|\?")  # and so no frequency or command that is being typed


@dataclass
class _Heard:
    """Where a draft's call was typed."""

    draft: Draft
    call: str = ""
    hz: int = 0
    mode: str = ""
    stays: bool = False  # wherever the radio goes


class _Worked(NamedTuple):
    number: int
    hz: int  # where we listened to him; 0 if that is not known for sure


class Pouncing:
    def __init__(
        self,
        station: Station,
        dial: Dial,
        entries: EntryLines,
        sending: Sending,
        spotting: Spotting,
        clock: Clock,
    ) -> None:
        self._station = station
        self._dial = dial
        self._entries = entries
        self._sending = sending
        self._spotting = spotting
        self._clock = clock
        self._heard = [_Heard(entry.draft) for entry in entries.all]
        self._typed_tunes = dial.typed_tunes
        self.worked = _Worked(entries.last_qso.number if entries.last_qso else 0, 0)

    @property
    def on_cq_frequency(self) -> bool:
        home = self._sending.cq_tuning
        return bool(self._sending.running and home and home.is_near(self._dial.tuning))

    @property
    def offer(self) -> Spot | None:
        """The spot that Space would take."""
        entry = self._entries.active
        if not entry.empty or entry.paper or not self._dial.sure_hz or self.on_cq_frequency:
            return None
        return self._spotting.at(self._dial.sure_hz)

    def take_offer(self) -> bool:
        if spot := self.offer:
            draft = self._entries.active.draft
            draft.call.set(spot.call)
            draft.lead_to_exchange()
            self._sending.running = False
        return spot is not None

    def keep(self) -> None:
        """The active radio's draft stays on its line, however the radio is tuned."""
        draft = self._entries.active.draft
        self._heard[self._station.active] = _Heard(draft, draft.call.text, stays=True)

    def watch(self) -> None:
        """After every key: note where the call was typed, and where the last QSO was made."""
        entry, radio = self._entries.active, self._station.active
        draft, heard = entry.draft, self._heard[radio]
        by_command, self._typed_tunes = self._typed_tunes != self._dial.typed_tunes, self._dial.typed_tunes
        if draft.empty:
            self._heard[radio] = _Heard(draft)
        elif draft is not heard.draft or by_command:  # it was brought back, or is being taken along
            self.keep()
        elif draft.call.text != heard.call:
            heard.call, heard.hz, heard.mode = draft.call.text, self._dial.sure_hz, self._dial.tuning.mode
            heard.stays = heard.stays or self._is_running()
        if (last := self._entries.last_qso) and last.number != self.worked.number:
            self.worked = _Worked(last.number, self._dial.sure_hz if last.hz == self._dial.tuning.hz else 0)

    def _is_running(self) -> bool:
        """With no keyer no CQ tells of a run; the last QSO having been on this frequency does."""
        last = self._entries.last_here
        stayed = last is not None and Tuning(last.band, last.hz, last.mode).is_near(self._dial.tuning)
        return self._sending.running and (self._station.can_send or stayed)

    def tick(self) -> str:
        """Put away the calls that their radios have left. The last of them, or ""."""
        cleared = ""
        for entry, heard in zip(self._entries.all, self._heard, strict=True):
            reading = self._station.reading_of(entry.radio)
            left = heard.hz and abs(reading.hz - heard.hz) > 2 * reach_hz(heard.mode)
            if left and not reading.tuning and not self._dial.by_hand(reading) and self.may_go(entry):
                cleared = heard.call
                self.put_away(entry)
        return cleared

    def may_go(self, entry: EntryLine) -> bool:
        draft, heard = entry.draft, self._heard[entry.radio]
        if draft is not heard.draft or draft.call.text != heard.call or heard.stays or entry.paper:
            return False
        return not under_way(draft) and bool(is_call(heard.call) or _LIKE_A_CALL.search(heard.call))

    def put_away(self, entry: EntryLine) -> None:
        """Clear the line, so that undo brings it back. A call that was searched out goes on the band map."""
        heard = self._heard[entry.radio]
        if self.may_go(entry) and heard.hz and is_call(heard.call):
            self._spotting.add_heard(Spot(heard.call, heard.hz, heard.mode, by_hand=True), self._clock.now())
        entry.wipe()
        self._heard[entry.radio] = _Heard(entry.draft)


def under_way(draft: Draft) -> bool:
    """Whether an exchange has passed either way, so that this is a QSO and no longer only a call."""
    return bool(draft.sent or draft.exchange.text.strip())
