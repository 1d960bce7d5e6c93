"""The parts of the logger, wired together. Everything here runs on one thread, the UI's."""

import contextlib
from collections.abc import Callable, Iterator, Sequence

from contests.bands import band_of
from logger import wording
from logger.aids.call_check import MIN_LENGTH, CallList, Matches, matches
from logger.aids.call_info import CallInfo
from logger.aids.known_calls import CallSources, KnownCalls, load_known_calls
from logger.aids.outlets import Outlet, RadioState
from logger.bandmap.qsy import Qsy
from logger.bandmap.search_and_pounce import SearchAndPounce
from logger.bandmap.skeds import Skeds
from logger.bandmap.spots import SpotSource
from logger.bandmap.spotting import Spotting
from logger.common.background import Background
from logger.common.clock import Clock
from logger.common.keymap import Keymap
from logger.common.notices import Notices
from logger.common.workspace import Workspace
from logger.desk.companion import Companion
from logger.desk.resuming import Resuming
from logger.entry.entry_line import EntryLine
from logger.entry.entry_lines import EntryLines
from logger.entry.our_exchange import Ours
from logger.log.history import Change
from logger.log.logbook import Logbook
from logger.multiop.multiop import MultiOp
from logger.radio.band_plan import BandPlanGuard
from logger.radio.dial import Dial
from logger.serials.numbering import UnloggedNews
from logger.settings import Settings
from logger.transmit.auto_cq import AutoCq
from logger.transmit.esm import Esm
from logger.transmit.runs import Runs
from logger.transmit.sending import Sending
from rigctl.rotator import Rotator
from rigctl.station import AirTaken, Position, Station, StationEvent
from wsem_base.errors import WsemError
from wsem_base.i18n import _


class Desk:
    def __init__(
        self,
        book: Logbook,
        positions: list[Position],
        clock: Clock,
        settings: Settings,
        *,
        paper: bool = False,
        spots: SpotSource | None = None,
        companion: Companion | None = None,
        rotator: Rotator | None = None,
        outlets: Sequence[Outlet] = (),
        call_sources: CallSources | None = None,
        resume_as: str | None = None,
    ) -> None:
        """With `resume_as`, a name for this logger's radios, a restart comes back as it was."""
        self.book, self.clock, self.settings = book, clock, settings
        self.companion, self.rotator = companion, rotator
        self.keymap = Keymap(settings)
        self.workspace = Workspace()
        self.notices = notices = Notices(book, clock, self.keymap)
        self.background = background = Background(book.path, notices)
        plan = BandPlanGuard(book, positions, settings.off_limits)
        self.station = station = Station(
            positions,
            objection=plan.objection,
            lock_path=book.lock_folder / "transmit",
            one_cq_frequency=band_of if book.contest.rules.frequencies.one_cq_frequency else None,
            on_event=lambda event: background.post(lambda: self._on_station(event)),
        )
        self.dial = dial = Dial(book, station, plan)
        self.call_info = CallInfo(book)
        self.entries = entries = EntryLines(book, station, dial, clock, self.call_info, notices, paper)
        self.runs = runs = Runs(station, dial, entries, notices)
        self.sending = Sending(book, station, dial, entries, runs, settings, notices)
        self.auto_cq = AutoCq(station, dial, runs, self.sending, notices, settings.cq_pause)
        self.esm = Esm(station, dial, entries, runs, self.sending, settings)
        self.spotting = Spotting(book, dial, self.call_info, settings, notices, background)
        self.search = SearchAndPounce(station, dial, entries, runs, self.spotting, clock)
        self.qsy = Qsy(book, station, dial, entries, runs, self.call_info)
        self.skeds = Skeds(book)
        self.multiop = MultiOp(book, station, dial, entries, self.spotting, clock, notices, background)
        self.finished = False
        self._resuming = (
            None
            if resume_as is None
            else Resuming(book, resume_as, station, entries, runs, self.esm, dial.plan)
        )
        self._spots, self._outlets, self._call_sources = spots, outlets, call_sources
        self._known = KnownCalls()
        self._own_lists: dict[str, tuple[int, CallList]] = {}
        self._tour = book.contest.tour(self.entry.now)
        self._unlogged = UnloggedNews(book)

    @property
    def entry(self) -> EntryLine:
        """The active radio's."""
        return self.entries.active

    def start(self) -> None:
        background = self.background
        self.book.qso_changed.listen(self._tell_outlets)
        self.multiop.start()
        with background.guarded():
            if self._resuming and (news := self._resuming.restore()):
                self.notices.say(news, passing=True)
            if self._resuming and (warning := self._resuming.unheard()):
                self.notices.ring(warning)
            self.dial.tick()
            self._hold_serials()  # before a number is shown
        self.station.start()
        self.spotting.connect(self._spots)
        devices: list[Rotator | Outlet] = [*self._outlets, *([self.rotator] if self.rotator else [])]
        for device in devices:
            device.start(lambda text: background.post(lambda: self.notices.say(text, "warning")))
        if self.companion:
            self.companion.start(lambda: background.wake())
        if sources := self._call_sources:
            background.start(lambda: load_known_calls(sources), self._take_known_calls)

    def close(self) -> None:
        self.station.close()
        self.spotting.connect(None)
        self.entries.close()
        self.multiop.close()
        if self.rotator:
            self.rotator.close()

    @contextlib.contextmanager
    def attempt(self) -> Iterator[None]:
        """Around whatever the operator asks for. A WsemError says why it did nothing."""
        with self.background.guarded():
            self._catch_up()
        with self.background.guarded():
            try:
                yield
            except WsemError as error:
                self.notices.problem = str(error)
            self.entries.follow()
            self.search.note_call()
            self._save_state()

    def _catch_up(self) -> None:
        """A key acts on the radio and the keyer as they are now, and not as the last tick found them."""
        self.station.catch_up()
        self.dial.tick()
        for entry in self.entries.all:
            entry.draft.follow_call()

    def _save_state(self) -> None:
        if self._resuming:
            self._resuming.save()

    def operator_typed(self) -> None:
        self.auto_cq.end()  # someone has answered
        self.notices.problem = ""
        if self.notices.latest.passing:
            self.notices.say("")

    def tick(self) -> None:
        """Several times a second, and whenever `background.wake` asks."""
        self.background.run_posted()
        for step in (
            self.book.catch_up,
            self._hold_serials,
            self.dial.tick,
            self.auto_cq.tick,
            self._save_state,
            lambda: self.multiop.tick(self.runs.running),
            self._check_clock,
            self.qsy.tick,
            self._tick_spots_and_outlets,
        ):
            with self.background.guarded():
                step()

    def _hold_serials(self) -> None:
        self.entries.follow()
        if news := self._unlogged.take():
            self.notices.ring(news)

    def _check_clock(self) -> None:
        now, notices = int(self.clock.now()), self.notices
        tour, self._tour = self._tour, self.book.contest.tour(self.entry.now)
        if tour != self._tour and not self.entry.paper:
            notices.say(wording.tour_change(self.book.contest, now, notices.key("export")), "warning")
        if self.skeds.remind(now):
            notices.bells += 1
        if jump := self.clock.jump():
            notices.alarm(_("The computer's clock jumped by {seconds} s. Check it", seconds=f"{jump:+d}"))

    def _tick_spots_and_outlets(self) -> None:
        self.spotting.tick(self.clock.now())
        for outlet in self._outlets:
            outlet.tick(self.book, int(self.clock.now()))
            outlet.show_radios(self.book, [self._radio_state(radio) for radio in range(len(self.runs.all))])

    def _radio_state(self, radio: int) -> RadioState:
        station = self.station
        doing = self.runs.all[radio].running, station.sending_on(radio), radio == station.active
        return RadioState(station.reading_of(radio), *doing, self.entries.operator)

    def _on_station(self, event: StationEvent) -> None:
        if event.kind == "two-signals":
            self.runs.end_auto_cqs()
            self.notices.alarm(event.text)
        elif event.kind == "stopped":
            gave_way = isinstance(event.text, AirTaken)  # then auto-CQ only pauses
            if not gave_way:
                self.runs.end_auto_cqs()
            if any(entry.closing.owed or entry.draft.ours.state is Ours.CUT for entry in self.entries.all):
                self.notices.bells += 1
            self.notices.stopped(_("Sending stopped: {reason}", reason=event.text), passing=gave_way)
        elif event.kind == "speed":
            self.sending.set_speed(event.wpm)
        elif event.kind == "problem":
            self.notices.say(event.text, "warning")
        elif event.kind == "recovered" and self.notices.latest.text == event.text:
            self.notices.say("")

    def _tell_outlets(self, change: Change) -> None:
        with self.background.guarded():  # the QSO is saved, whatever becomes of this
            for outlet in self._outlets:
                outlet.changed(self.book, change)

    def _take_known_calls(self, known: KnownCalls) -> None:
        self._known, self.call_info.history = known, known.locators
        self.call_info.words = known.words
        if known.problems:
            self.notices.say("; ".join(known.problems), "warning")

    @property
    def known_call_lists(self) -> int:
        """How many have been loaded so far."""
        return len(self._known.lists)

    def matches(self) -> Matches:
        """For the call being typed: from this log, then the band map, the history and MASTER.SCP."""
        if len(self.entry.call) < MIN_LENGTH:  # the lists need not follow every spot and QSO
            return Matches([], [])
        spots = self.spotting.map
        lists = [
            self._call_list("log", self.book.revision, lambda: CallList(self.book.sheet.by_call)),
            self._call_list("spots", spots.revision, lambda: CallList(spots.calls())),
        ]
        return matches(self.entry.call, lists + self._known.lists)

    def _call_list(self, name: str, revision: int, build: Callable[[], CallList]) -> CallList:
        if self._own_lists.get(name, (None,))[0] != revision:
            self._own_lists[name] = revision, build()
        return self._own_lists[name][1]
