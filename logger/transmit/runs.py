"""Each radio's `RunState`, as the dial and the operator change it."""

from contests.qso import Qso
from logger.common.notices import Notices
from logger.entry.entry_lines import EntryLines
from logger.events import Event
from logger.radio.dial import Dial, Tuned
from logger.transmit.run import Place, RunState
from rigctl.station import Station
from wsem_base.i18n import _


class Runs:
    def __init__(self, station: Station, dial: Dial, entries: EntryLines, notices: Notices) -> None:
        self._station, self._dial, self._entries, self._notices = station, dial, entries, notices
        self.all = [RunState() for _position in station.positions]
        self.auto_cq_ended = Event[int]()  # with the run, on that radio
        dial.tuned.listen(self._on_tuned)
        entries.qso_logged.listen(self._on_logged)

    @property
    def active(self) -> RunState:
        return self.all[self._station.active]

    @property
    def running(self) -> bool:
        """Whether the active radio runs, or else searches and pounces."""
        return self.active.running

    def set_running(self, running: bool) -> None:
        radio, run = self._station.active, self.active
        if running:
            self.follow(radio)
            run.begin(self.place_of(radio))
        elif run.running:
            self._ended(radio, run.auto_cq, run.end())

    def place_of(self, radio: int) -> Place | None:
        """None while the radio has not said."""
        hz = self._station.reading_of(radio).hz
        return Place(hz, self._dial.tuning_at(radio).mode) if hz else None

    def stack(self, call: str) -> None:
        run = self.active
        if not (run.running or run.stack):
            run.place = self.place_of(self._station.active)
        if call not in run.stack:
            run.stack.append(call)

    def take_stacked(self) -> None:
        draft = self._entries.active.draft
        draft.call.set(self.active.stack.pop(0))
        draft.focus = draft.call

    def end_auto_cqs(self) -> None:
        for run in self.all:
            run.end_auto_cq()

    def follow(self, radio: int, typed: bool = False) -> None:
        run = self.all[radio]
        if place := self.place_of(radio):
            self._ended(radio, run.auto_cq, run.follow(place, typed))

    def _on_tuned(self, tuned: Tuned) -> None:
        self.follow(tuned.radio, tuned.typed)

    def _ended(self, radio: int, had_auto_cq: bool, dropped: list[str]) -> None:
        if dropped:
            self._notices.say(
                _("The run has ended. No longer stacked: {calls}", calls=" ".join(dropped)), "warning"
            )
        if had_auto_cq and not self.all[radio].auto_cq:
            self.auto_cq_ended.announce(radio)

    def _on_logged(self, qso: Qso) -> None:
        self.active.stack = [call for call in self.active.stack if call != qso.call]
