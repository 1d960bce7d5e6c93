"""The entry line follows the dial: a spot is offered on arrival, and a call is put away on leaving."""

import re
from dataclasses import dataclass

from contests.places.calls import is_call
from contests.qso import Qso
from logger.bandmap.spots import Spot
from logger.bandmap.spotting import Spotting, reach_hz
from logger.common.clock import Clock
from logger.entry.draft import Draft
from logger.entry.entry_line import EntryLine
from logger.entry.entry_lines import EntryLines
from logger.radio.dial import Dial, Tuned
from logger.radio.tuning import Tuning
from logger.transmit.runs import Runs
from rigctl.station import Station

_LIKE_A_CALL = re.compile(r"[A-Z][0-9]|\?")  # and so no frequency or command that is being typed


@dataclass
class _TypedCall:
    """Where a draft's call was typed."""

    draft: Draft
    call: str = ""
    hz: int = 0
    mode: str = ""
    stays: bool = False  # wherever the radio goes


class SearchAndPounce:
    def __init__(
        self,
        station: Station,
        dial: Dial,
        entries: EntryLines,
        runs: Runs,
        spotting: Spotting,
        clock: Clock,
    ) -> None:
        self._station = station
        self._dial = dial
        self._entries = entries
        self._runs = runs
        self._spotting = spotting
        self._clock = clock
        self._typed = [_TypedCall(entry.draft) for entry in entries.all]
        self.worked_hz = 0  # where we listened in the last QSO; 0 if that is not known for sure
        entries.qso_logged.listen(self._on_logged)
        dial.tuned.listen(self._on_tuned)

    @property
    def on_cq_frequency(self) -> bool:
        home = self._runs.active.cq_tuning
        return bool(self._runs.running and home and home.is_near(self._dial.tuning))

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
            draft.focus = draft.exchange
            self._runs.set_running(False)
        return spot is not None

    def keep(self) -> None:
        """The active radio's draft stays on its line, however the radio is tuned."""
        draft = self._entries.active.draft
        self._typed[self._station.active] = _TypedCall(draft, draft.call.text, stays=True)

    def note_call(self) -> None:
        """After every key: note where the call was typed."""
        entry, radio = self._entries.active, self._station.active
        draft, typed = entry.draft, self._typed[radio]
        if draft.empty:
            self._typed[radio] = _TypedCall(draft)
        elif draft is not typed.draft:  # it was brought back
            self.keep()
        elif draft.call.text != typed.call:
            typed.call, typed.hz, typed.mode = draft.call.text, self._dial.sure_hz, self._dial.tuning.mode
            typed.stays = typed.stays or self._is_running()

    def _on_logged(self, qso: Qso) -> None:
        self.worked_hz = self._dial.sure_hz if qso.hz == self._dial.tuning.hz else 0

    def _is_running(self) -> bool:
        """With no keyer no CQ tells of a run; the last QSO having been on this frequency does."""
        last = self._entries.last_here
        stayed = last is not None and Tuning(last.band, last.hz, last.mode).is_near(self._dial.tuning)
        return self._runs.running if self._station.can_send else stayed

    def _on_tuned(self, tuned: Tuned) -> None:
        """Put away a call that its radio has left. With a typed frequency, it is being taken along."""
        if tuned.typed:
            self.keep()
            return
        entry, typed = self._entries.all[tuned.radio], self._typed[tuned.radio]
        reading = self._station.reading_of(tuned.radio)
        left = typed.hz and abs(reading.hz - typed.hz) > 2 * reach_hz(typed.mode)
        if left and not reading.tuning and not self._dial.by_hand(reading) and self.may_go(entry):
            self.put_away(entry)
            self._entries.say_left(typed.call)

    def may_go(self, entry: EntryLine) -> bool:
        """Whether the line holds only a call that was searched out, which tuning away may clear."""
        draft, typed = entry.draft, self._typed[entry.radio]
        if draft is not typed.draft or draft.call.text != typed.call or typed.stays or entry.paper:
            return False
        return not draft.under_way and bool(is_call(typed.call) or _LIKE_A_CALL.search(typed.call))

    def put_away(self, entry: EntryLine) -> None:
        """Clear the line, so that undo brings it back. A call that was searched out goes on the band map."""
        typed = self._typed[entry.radio]
        if self.may_go(entry) and typed.hz and is_call(typed.call):
            self._spotting.add_found(Spot(typed.call, typed.hz, typed.mode, by_hand=True), self._clock.now())
        entry.wipe()
        self._typed[entry.radio] = _TypedCall(entry.draft)
