"""The logger with no UI: keys in, state out.

Threading: everything here runs on one thread, the UI's. Radios, the cluster and other background
work never touch the desk; they `post` a function, which that thread runs at the next `tick`.
"""

import contextlib
import queue
import threading
import time
import traceback
from collections.abc import Callable, Iterator, Sequence
from typing import Literal, NamedTuple, TypeVar

from contests.bandplan import Level
from contests.bands import band_of
from contests.qso import Qso, stamp
from logger import wording
from logger.aids.bandmap import SpotSource
from logger.aids.call_check import MIN_LENGTH, CallList, Matches, matches
from logger.aids.known_calls import CallSources, KnownCalls, load_known_calls
from logger.aids.outlets import Outlet
from logger.aids.outlook import Outlook, Prospect
from logger.aids.skeds import Skeds
from logger.desk.clock import Clock
from logger.desk.companion import Companion
from logger.desk.dial import Dial, Tuning
from logger.desk.entry_line import EntryLine, OffLimits
from logger.desk.entry_lines import EntryLines
from logger.desk.esm import Esm
from logger.desk.keymap import Keymap
from logger.desk.moving import Moving
from logger.desk.numbering import HeardNews
from logger.desk.pouncing import Pouncing
from logger.desk.sending import Sending
from logger.desk.spotting import Spotting
from logger.desk.team import Team
from logger.log.history import Change
from logger.log.logbook import Logbook
from logger.settings import Settings
from rigctl.rotator import Rotator
from rigctl.station import Event, Position, Station
from wsem_base.errors import WsemError, reason
from wsem_base.i18n import _

T = TypeVar("T")
Tone = Literal["plain", "good", "warning", "error"]


class Notice(NamedTuple):
    text: str = ""
    tone: Tone = "plain"
    passing: bool = False  # it goes with the next thing typed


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
    ) -> None:
        self.book, self.clock, self.settings = book, clock, settings
        self.companion, self.rotator = companion, rotator
        self.keymap = Keymap(settings)
        self.station = Station(
            positions,
            objection=lambda reading: self.dial.objection(reading),
            lock_path=book.lock_folder / "transmit",
            one_cq_frequency=band_of if book.contest.rules.frequencies.one_cq_frequency else None,
            on_event=lambda event: self.post(lambda: self._on_station(event)),
        )
        self.dial: Dial = Dial(book, self.station, settings.off_limits)
        self.outlook = Outlook(book)
        self.entries = EntryLines(book, self.station, self.dial, clock, self.outlook, paper)
        self.sending = Sending(book, self.station, self.dial, self.entries, settings, self.log)
        self.esm = Esm(self.station, self.dial, self.entries, self.sending, settings, self.log)
        self.spotting = Spotting(book, self.dial, self.outlook, settings)
        self.pouncing = Pouncing(self.station, self.dial, self.entries, self.sending, self.spotting, clock)
        self.moving = Moving(book, self.station, self.dial, self.entries, self.sending, self.outlook)
        self.skeds = Skeds(book)
        self.team = Team(book, self.station, self.dial, self.entries, self.spotting, clock, self)
        self.problem = ""  # why the operator's last key did nothing; background news cannot displace it
        self.notice = Notice()
        self.bells = 0  # rises for each alarm
        self.finished = False
        self.wake: Callable[[], None] = lambda: None  # asks the UI for a tick, from any thread
        self._spots, self._outlets, self._call_sources = spots, outlets, call_sources
        self._posted: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        self._known = KnownCalls()
        self._own_lists: dict[str, tuple[int, CallList]] = {}
        self._tour = book.contest.tour(self.entry.now)
        self._reported: set[str] = set()
        self._heard = HeardNews(book)

    @property
    def entry(self) -> EntryLine:
        """The active radio's."""
        return self.entries.active

    def start(self) -> None:
        self.book.on_change = self._on_change
        self.team.start()
        with self.guarded():
            self._watch_serials()  # before a number is shown
        self.station.start()
        self.connect_spots(self._spots)
        devices: list[Rotator | Outlet] = [*self._outlets, *([self.rotator] if self.rotator else [])]
        for device in devices:
            device.start(lambda text: self.post(lambda: self.say(text, "warning")))
        if self.companion:
            self.companion.start(lambda: self.wake())
        if sources := self._call_sources:
            self.in_background(lambda: load_known_calls(sources), self._take_known_calls)

    def close(self) -> None:
        self.station.close()
        self.connect_spots(None)
        self.entries.close()
        self.team.close()
        if self.rotator:
            self.rotator.close()

    def connect_spots(self, source: SpotSource | None) -> None:
        self.spotting.connect(source, lambda text: self.post(lambda: self.say(text)))

    def post(self, work: Callable[[], None]) -> None:
        """From any thread."""
        self._posted.put(work)
        self.wake()

    def in_background(self, work: Callable[[], T], then: Callable[[T], None]) -> None:
        """`work` must not touch the desk; `then` may."""

        def run() -> None:
            try:
                result = work()
                self.post(lambda: then(result))
            except Exception as error:
                self.report(error)

        threading.Thread(target=run, name="background", daemon=True).start()

    def say(self, text: str, tone: Tone = "plain", *, passing: bool = False) -> None:
        self.notice = Notice(text, tone, passing)

    def report(self, error: BaseException) -> None:
        """From any thread. A fault of ours goes to a file and on the screen, and logging goes on."""
        if isinstance(error, WsemError):
            self.post(lambda: self.say(str(error), "error"))
            return
        trace = "".join(traceback.format_exception(error))
        if trace in self._reported:  # a broken panel fails at every redraw
            return
        self._reported.add(trace)
        path = self.book.path.with_name(f"{self.book.path.name}.errors.txt")
        with contextlib.suppress(OSError), path.open("a", encoding="utf-8") as file:
            file.write(f"{stamp(int(time.time()))} UTC\n{trace}\n")
        text = _(
            "Internal error: {reason}. See {path}. Logging goes on", reason=reason(error), path=path.name
        )
        self.post(lambda: self.say(text, "error"))

    @contextlib.contextmanager
    def guarded(self) -> Iterator[None]:
        try:
            yield
        except WsemError as error:
            self.say(str(error), "error")
        except Exception as error:
            self.report(error)

    @contextlib.contextmanager
    def attempt(self) -> Iterator[None]:
        """Around whatever the operator asks for. A WsemError says why it did nothing."""
        with self.guarded():
            try:
                yield
            except WsemError as error:
                self.problem = str(error)
            self.entries.hold_serials()
            self.pouncing.watch()
            self.moving.watch()

    def operator_typed(self) -> None:
        self.sending.operator_typed()
        self.problem = ""
        if self.notice.passing:
            self.say("")

    def tick(self) -> None:
        """Several times a second, and whenever `wake` asks."""
        for _each in range(self._posted.qsize()):
            with self.guarded():
                self._posted.get()()
        for step in (
            self.book.catch_up,
            self._watch_serials,
            self.dial.remember,
            self.sending.tick,
            lambda: self.team.tick(self.sending.running),
            self._watch_clock,
            self._watch_dial_and_skeds,
        ):
            with self.guarded():
                step()
        with self.guarded():
            self.spotting.tick(self.clock.now())
            for outlet in self._outlets:
                outlet.tick(self.book, int(self.clock.now()))

    def _watch_serials(self) -> None:
        self.entries.hold_serials()
        if news := self._heard.take():
            self.ring(news)

    def _watch_dial_and_skeds(self) -> None:
        if call := self.pouncing.tick():
            self.say_cleared(call)
        self.moving.tick()
        if self.skeds.remind(int(self.clock.now())):
            self.bells += 1

    def say_cleared(self, call: str) -> None:
        if not call:
            return
        self.say(
            _("Left {call}. {key} brings it back", call=call, key=self.keymap.title("undo")), passing=True
        )

    def _watch_clock(self) -> None:
        now = int(self.clock.now())
        tour, self._tour = self._tour, self.book.contest.tour(self.entry.now)
        if tour != self._tour and not self.entry.paper:
            self.say(wording.tour_change(self.book.contest, now, self.keymap.title("export")), "warning")
        if jump := self.clock.jump():
            self.alarm(_("The computer's clock jumped by {seconds} s. Check it", seconds=f"{jump:+d}"))

    def ring(self, text: str) -> None:
        self.bells += 1
        self.say(text, "warning")

    def alarm(self, text: str) -> None:
        self.bells += 1
        self.say(text, "error")
        self.book.note(int(self.clock.now()), text)

    def _on_station(self, event: Event) -> None:
        if event.kind == "idle":
            self.sending.on_idle()
        elif event.kind == "two-signals":
            self.sending.end_repeats()
            self.alarm(event.text)
        elif event.kind == "stopped":
            self.sending.end_repeats()
            self.say(_("Sending stopped: {reason}", reason=event.text), "error")
        elif event.kind == "speed":
            self.sending.set_speed(event.wpm)
        elif event.kind == "problem":
            self.say(event.text, "warning")

    def _on_change(self, change: Change) -> None:
        with self.guarded():  # the QSO is saved, whatever becomes of this
            for outlet in self._outlets:
                outlet.changed(self.book, change)

    def _take_known_calls(self, known: KnownCalls) -> None:
        self._known, self.outlook.history = known, known.locators
        self.outlook.words = known.words
        if known.problems:
            self.say("; ".join(known.problems), "warning")

    def log(self, force: bool = False) -> Qso:
        try:
            qso, queries, serial_clashes = self.entries.log(force)
        except OffLimits as error:
            self.bells += 1
            key = self.keymap.title("force")
            raise WsemError(_("Not logged: {reason}. {key} logs it anyway", reason=error, key=key)) from error
        clearance = self.dial.clearance(Tuning(qso.band, qso.hz, qso.mode))
        qso_score = self.book.sheet.scores[qso.number]
        off_limits = clearance.reason if clearance.level == Level.OFF_LIMITS else ""
        warnings = [*queries, off_limits, self.book.store.journal_trouble]
        logged = _(
            "Logged {call}: {qso_score}",
            call=qso.call,
            qso_score=wording.qso_score(self.book.contest, qso_score),
        )
        self.say(
            ". ".join(filter(None, [logged, *warnings])),
            "good" if qso_score.points and not any(warnings) else "warning",
        )
        if serial_clashes:
            serial = f"{self.book.contest.exchange.serial(qso.sent):03d}"
            self.alarm(
                _(
                    "Logged {call} with {serial}, as sent. Another QSO has that serial too",
                    call=qso.call,
                    serial=serial,
                )
            )
        return qso

    def prospect(self, call: str, received: tuple[str, ...] = ()) -> Prospect:
        return self.outlook.prospect(call, self.entry.now, *self.entry.tuning, received)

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
