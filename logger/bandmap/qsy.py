"""QSY: where the station just worked is needed next, and the ways back for each radio."""

from collections import deque
from typing import NamedTuple

from contests.bands import BANDS
from contests.calendar import bands_of_edition
from contests.categories import scoring_limits
from contests.qso import MINUTE, Qso
from logger.aids.call_info import CallInfo
from logger.entry.entry_lines import EntryLines
from logger.log.logbook import Logbook
from logger.radio.dial import Dial
from logger.radio.tuning import Tuning
from logger.transmit.runs import Runs
from rigctl.station import Station

_WAYS_BACK = 10
_STILL_LISTENING = 5 * MINUTE


class DialPosition(NamedTuple):
    hz: int  # as the dial shows it, which in split is not where we transmit
    mode: str
    running: bool


class Qsy:
    def __init__(
        self,
        book: Logbook,
        station: Station,
        dial: Dial,
        entries: EntryLines,
        runs: Runs,
        call_info: CallInfo,
    ) -> None:
        self._book = book
        self._station = station
        self._dial = dial
        self._entries = entries
        self._runs = runs
        self._call_info = call_info
        self._left: list[deque[DialPosition]] = [deque(maxlen=_WAYS_BACK) for _entry in entries.all]
        self._last_run: dict[int, DialPosition] = {}  # by radio
        self._along = ("", 0, 0)  # whom we are taking along, on which radio, and until when
        self._passed: set[tuple[str, str]] = set()  # bands and modes offered to him since his last QSO
        self._hint: tuple[object, Tuning | None] = (None, None)
        entries.qso_logged.listen(self._on_logged)

    @property
    def here(self) -> DialPosition:
        return DialPosition(self._station.reading.hz, self._dial.tuning.mode, self._runs.running)

    @property
    def home(self) -> DialPosition | None:
        """Where this radio called CQ; if it has not, where it last logged a QSO in Run."""
        if cq := self._runs.active.cq_place:
            return DialPosition(*cq, running=True)
        return self._last_run.get(self._station.active)

    def _on_logged(self, qso: Qso) -> None:
        self._passed.clear()
        if self._runs.running and not self.is_along(qso.call):
            self._last_run[self._station.active] = self.here

    def is_along(self, call: str) -> bool:
        along, radio, until = self._along
        return (along, radio) == (call, self._station.active) and self._entries.active.now <= until

    def leave(self, place: DialPosition, call: str = "") -> None:
        """Remember the way back. However far one station is taken, a single step leads to where it began."""
        if not (call and self.is_along(call)) and place.hz:
            self._left[self._station.active].append(place)
        self._along = (call, self._station.active, self._entries.active.now + _STILL_LISTENING)

    def way_back(self) -> DialPosition | None:
        left = self._left[self._station.active]
        return left.pop() if left else None

    def part(self) -> None:
        """Stop taking the station along."""
        self._along = ("", 0, 0)
        self._passed.clear()

    def next_for(self, call: str) -> Tuning | None:
        """This band's other modes, then the next bands; the mode changes only where it must."""
        rules, now = self._book.contest.rules, self._dial.tuning
        own_bands, own_modes = scoring_limits(rules, self._book.entrant)
        held = bands_of_edition(rules, self._book.contest.date)
        at = rules.bands.index(now.band) if now.band in rules.bands else 0
        bands = [
            band for band in (*rules.bands[at:], *rules.bands[:at]) if band in own_bands and band in held
        ]
        modes = sorted((mode for mode in rules.modes if mode in own_modes), key=lambda mode: mode != now.mode)
        if "mode" not in rules.repeats.once_per:
            modes = modes[:1]
        places = [(band, mode) for band in bands for mode in modes if (band, mode) != (now.band, now.mode)]
        for band, mode in sorted(places, key=self._passed.__contains__):
            if (
                self._limits_allow(band, mode)
                and self._call_info.prospect(call, self._entries.active.now, band, 0, mode).scores
            ):
                hz = self._dial.frequency_on(band, mode)
                return Tuning(band, 0 if hz == BANDS[band].low_khz * 1000 else hz, mode)
        return None

    def _limits_allow(self, band: str, mode: str) -> bool:
        """Whether the category's limits on band changes let a QSO there count."""
        operating, minute = self._book.sheet.operating, self._entries.active.now // MINUTE
        channel = operating.channel(band, mode)
        transmitter = operating.transmitter_for(
            self._entries.transmitter, channel, minute, new_multiplier=False
        )
        return transmitter.channel in (None, channel) or transmitter.may_change(minute)

    def pass_over(self, there: Tuning) -> None:
        """Note that he did not come to this band and mode, so that the next QSY tries others first."""
        if (there.band, there.mode) in self._passed:  # all have been tried: round again
            self._passed.clear()
        self._passed.add((self._dial.tuning.band, self._dial.tuning.mode))

    def _just_worked(self) -> Qso | None:
        entry, last = self._entries.active, self._entries.last_here
        if last and entry.empty and not (entry.paper or last.void) and entry.now - last.time <= MINUTE:
            return last if Tuning(last.band, last.hz, last.mode).is_near(self._dial.tuning) else None
        return None

    def tick(self) -> None:
        """The hint is worked out here, so that the key that logs does not wait for it."""
        if (last := self._just_worked()) and self._hint[0] != last:
            self._hint = last, self.next_for(last.call)

    @property
    def hint(self) -> tuple[str, Tuning] | None:
        """The station just worked, and where a QSY would take him. He must be told before we leave."""
        last, (qso, tuning) = self._just_worked(), self._hint
        return (last.call, tuning) if last and last == qso and tuning else None
