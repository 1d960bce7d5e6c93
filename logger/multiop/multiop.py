"""The other computers on this log, at the desk. A logger that has none pays nothing for it."""

import time
from collections import Counter, deque
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from contests.bands import band_title
from contests.places.calls import is_call
from logger.bandmap.spots import Spot
from logger.bandmap.spotting import Spotting
from logger.common.background import Background
from logger.common.clock import Clock
from logger.common.notices import Notices
from logger.entry.entry_lines import EntryLines
from logger.forms.time_shift import Maker
from logger.log.logbook import Logbook
from logger.multiop.clash_watch import ClashWatch
from logger.multiop.session import Session
from logger.multiop.shared_air import SharedAir, signals_allowed
from logger.multiop.wrong_clocks import WrongClocks
from logger.network.messages import MAX_TEXT, MAX_WORD, AirClaim, ChatLine, Presence
from logger.network.plan import Plan, is_loopback, trouble_text
from logger.network.roster import CLOCK_TOLERANCE_SECONDS, Member
from logger.network.seat import may_have_company, seat_of
from logger.radio.dial import Dial
from logger.radio.tuning import khz_text
from rigctl.manual import ManualRadio
from rigctl.station import Station
from wsem_base.errors import WsemError
from wsem_base.i18n import _
from wsem_base.text import plain

if TYPE_CHECKING:
    from logger.network.carrier import Carrier

_CHAT_KEPT = 200
_OVERRIDE = ":ALONE"


def where(presence: Presence) -> str:
    return plain(f"{khz_text(presence.hz) if presence.hz else presence.band} {presence.mode}")


class Peer(NamedTuple):
    member: Member  # a copy
    name: str
    direct: bool


class Chat(NamedTuple):
    time: int
    text: str


class MultiOp:
    def __init__(
        self,
        book: Logbook,
        station: Station,
        dial: Dial,
        entries: EntryLines,
        spotting: Spotting,
        clock: Clock,
        notices: Notices,
        background: Background,
    ) -> None:
        self._book, self._station, self._dial, self._entries = book, station, dial, entries
        self._spotting, self._clock, self._notices, self._background = spotting, clock, notices, background
        self._session: Session | None = None
        self._clashes = ClashWatch(book)
        self.last_plan: Plan | None = None  # it outlasts a restart, and a link that could not be made anew
        self._unshared_at = -1  # the log's revision at a start with no link
        self.wrong_clocks = WrongClocks()
        # These are as of the last tick.
        self.peers: list[Peer] = []
        self.troubles: list[str] = []
        self.warnings: list[str] = []  # they stand for as long as their causes do
        self.new_clashes: list[str] = []  # until the operator has looked at the panel
        self._waits = False
        self.chat: deque[Chat] = deque(maxlen=_CHAT_KEPT)

    @property
    def active(self) -> bool:
        return self._session is not None

    @property
    def plan(self) -> Plan | None:
        return self._session.carrier.plan if self._session and self._session.carrier else None

    @property
    def clashes(self) -> list[str]:
        return self._clashes.warnings

    @property
    def bar(self) -> str:
        """A notice that sending is barred and how to go on, or else ""."""
        if not (self._waits and self._station.can_send):
            return ""
        if self._station.sending:  # the others had agreed to this one
            return _("After this message, type {key} to send again", key=_OVERRIDE)
        return _("Nothing is sent until you type {key}", key=_OVERRIDE)

    @property
    def has_one_listener(self) -> bool:
        """Whether only one computer accepts connections, so that the others would lose each other with it."""
        heard, plan = [each.member for each in self.peers if each.member.heard], self.plan
        if not (heard and plan):
            return False
        all_here = all(is_loopback(member.host) for member in heard if member.host)
        we_listen = plan.listen is not None and (all_here or not is_loopback(plan.listen.host))
        return we_listen + sum(bool(member.address) for member in heard) < 2

    @property
    def settling(self) -> bool:
        """Whether a serial was claimed so short a time ago that it may yet prove to be another's."""
        return self._session is not None and self._session.is_settling()

    def start(self) -> None:
        """Opened with no link, a log that was shared still cannot know who else transmits."""
        if self._entries.active.paper:
            return
        seat = seat_of(self._book)
        self.last_plan, self._unshared_at = self.last_plan or seat.plan, self._book.revision
        if may_have_company(self._book, seat):
            self._open()

    def connect(self, carrier: "Carrier") -> None:
        self.last_plan = carrier.plan
        self._open().connect(carrier, self._background.report)

    def disconnect(self) -> "Carrier | None":
        """The link that was in use. Closing it takes a moment."""
        carrier = self._session.carrier if self._session else None
        if self._session:
            self._session.carrier = None
        return carrier

    def close(self) -> None:
        """Only once the transmitter is released: the others then cease to wait for us."""
        if session := self._session:
            self._session = None
            session.close()

    def _open(self) -> Session:
        if not self._session:
            self._session = session = Session(
                self._book,
                seat_of(self._book),
                self._clock.now,
                self._background.post,
                self._station.look_again,
            )
            with session.computer() as computer:
                computer.radioless = all(
                    isinstance(each.radio, ManualRadio) and not each.keyer for each in self._station.positions
                )
            self._book.record_stored.listen(session.stored)
            self._book.record_stored.listen(self._clashes.stored)
            self._clashes.review()
            self._entries.in_team = True
            self._entries.resume_own()
            self._station.share_air(SharedAir(self._book, session, self._entries.transmitter_of, _OVERRIDE))
            for entry in self._entries.all:
                entry.numbering.share(session.serials)
        return self._session

    def tick(self, running: bool) -> None:
        if not (session := self._session):  # the others had left, so the offer stands only until we go on
            self.warnings = self._offer_to_rejoin() if self._book.revision == self._unshared_at else []
            return
        session.keep_level()
        (band, hz, mode), signals = self._dial.tuning, signals_allowed(self._book)
        bands = tuple(filter(None, (self._dial.tuning_at(each.radio).band for each in self._entries.all)))
        numbers = (self._entries.transmitter_of(each.radio) for each in self._entries.all)
        transmitters = tuple(number for number in numbers if number is not None)
        with session.computer() as computer:
            computer.air.signals = signals
            computer.air.band_by_band = signals >= len(self._book.contest.rules.bands)
            operator = self._entries.operator[:MAX_WORD]
            computer.show(Presence(operator, band, hz, mode, running, bands, transmitters))
            roster = computer.roster
            self.peers = [
                Peer(replace(m), plain(roster.name_of(m)), computer.is_neighbour(m)) for m in roster.shown
            ]
            down = [link for link in computer.dialled if link not in computer.neighbours]
            troubles = [(link, computer.troubles.get(link, "silent")) for link in down]
            expects_company = roster.expects_company
            ours = AirClaim(band, transmitter=self._entries.transmitter)
            self._waits = expects_company or bool(computer.air.lost(ours))
            said = [computer.inbox.popleft() for _each in range(len(computer.inbox))]
        alone = not any(each.member.heard for each in self.peers)
        self.troubles = [trouble_text(link, why) for link, why in troubles if alone or why != "silent"]
        refusals = [trouble_text(link, why) for link, why in troubles if alone and why != "silent"]
        self.warnings = [
            *self._offer_to_rejoin(),
            *refusals[:1],
            *self._absence(alone, expects_company),
            *self._clocks()[:1],
        ]
        for name, line in said:
            self._hear(plain(name), line, line.passed_to == roster.me.run)
        if count := self._clashes.correct_own_exchange():
            self._notices.say(_("QSOs whose sent exchange was corrected: {count}", count=count), "warning")
        if news := self._clashes.news():
            self.new_clashes += news
            self._notices.bells += 1
        if self.new_clashes and not self.clashes:  # they have been put right
            self.new_clashes = []

    def _offer_to_rejoin(self) -> list[str]:
        if self.plan or not self.last_plan:
            return []
        return [
            _("This log was shared. The key {key} joins the others again", key=self._notices.key("rejoin"))
        ]

    def _absence(self, alone: bool, expects_company: bool) -> list[str]:
        silent = [each for each in self.peers if not each.member.heard]
        names, parts = ", ".join(each.name for each in silent), []
        if silent and alone:
            parts.append(_("This computer is alone: no word from {names}", names=names))
        elif silent:
            parts.append(_("No word from {names}", names=names))
        elif expects_company:
            parts.append(_("This computer is alone: the others may have used its next serials"))
        if not self._waits and any(each.member.overridden and not each.member.is_harmless for each in silent):
            parts.append(_("You answer for the transmitter"))
        if silent and self.plan and not any(each.member.overridden for each in silent):
            parts.append(_("If it is gone for good, type RETIRE"))
        return [". ".join(parts)] if parts else []

    def _clocks(self) -> list[str]:
        readings = [
            (name, member.clock) for member, name, _direct in self.peers if member.heard and member.clock
        ]
        for _name, reading in readings:
            self.wrong_clocks.note(reading)
        if readings:  # ours is right if any other agrees. Of only two, the operator must tell which is wrong
            nearest, ours = (
                min((each for _name, each in readings), key=lambda e: abs(e.ahead)),
                self._book.latest_id,
            )
            self.wrong_clocks.note(
                nearest._replace(
                    ahead=-nearest.ahead,
                    time=nearest.time - nearest.ahead,
                    origin=ours.origin,
                    made=ours.serial,
                )
            )
        text = _("The clock of {name} differs by {seconds} s. SHIFT corrects the QSOs' times")
        return [
            text.format(name=name, seconds=f"{reading.ahead:+.0f}")
            for name, reading in readings
            if abs(reading.ahead) >= CLOCK_TOLERANCE_SECONDS
        ]

    def makers(self) -> list[Maker]:
        """The computers that have logged QSOs, ours last."""
        known = self._session.names if self._session else seat_of(self._book).names
        names = known | {self._book.computer: _("this computer")}
        made = Counter(identity.computer for identity in self._book.history.identities.values())
        makers: dict[str, Maker] = {}
        for computer in sorted(filter(None, made), key=lambda each: each == self._book.computer):
            name = f"{plain(names.get(computer) or _('another computer'))} ({made[computer]} QSO)"
            name += f" {len(makers) + 1}" if name in makers else ""
            makers[name] = Maker(computer, name)
        return list(makers.values())

    def _hear(self, name: str, line: ChatLine, is_for_us: bool) -> None:
        now, text = self._clock.now(), f"{name}: {plain(line.text)}"
        if line.passed_to:
            if not (is_for_us and is_call(line.text)):
                return
            text = _("{name} passes {call} to you", name=name, call=line.text)
            if (tuning := self._dial.tuning).hz:  # then Space takes the call
                self._spotting.map.add(
                    Spot(line.text, self._station.reading.hz, tuning.mode, by_hand=True), now
                )
        self.chat.append(Chat(int(now), text))
        self._notices.ring(text)

    def _require_session(self) -> Session:
        if not self._session:
            raise WsemError(_("This log is not shared. SHARE shares it"))
        return self._session

    def say(self, text: str) -> bool:
        """False if nobody can be heard just now."""
        if len(text) > MAX_TEXT:
            raise WsemError(_("A line of chat has at most {count} characters", count=MAX_TEXT))
        with self._require_session().computer() as computer:
            computer.say(text)
            anybody = bool(computer.roster.heard)
        self.chat.append(Chat(int(self._clock.now()), f"> {text}"))
        return anybody

    def pass_on(self, call: str, band: str) -> Peer:
        """To the computer on that band; with no band, to the only one on another. Returns it."""
        with self._require_session().computer() as computer:
            if band:
                there = [each for each in computer.roster.heard if each.state.presence.band == band]
            else:
                here = self._dial.tuning.band
                there = [each for each in computer.roster.heard if each.state.presence.band not in (here, "")]
            if band and not there:
                raise WsemError(_("No computer is on {band}", band=band_title(band)))
            if not there:
                raise WsemError(_("No computer is on another band"))
            if len({member.state.presence.band for member in there}) > 1:
                raise WsemError(_("Say to which band, as in PASS 40"))
            # A spare may stand on the same band, but has no frequency of its own.
            taker = max(there, key=lambda m: (bool(m.state.presence.hz), m.state.presence.running))
            computer.say(call, passed_to=taker.state.run)
            return Peer(replace(taker), computer.roster.name_of(taker), computer.is_neighbour(taker))

    def override(self) -> None:
        with self._require_session().computer() as computer:
            waited = computer.roster.expects_company
            if not (computer.roster.override(time.perf_counter()) or waited):
                raise WsemError(_("No computer is being waited for"))

    def retire(self, words: str) -> str:
        """The lost computer that has these words in its name; with none, the only one. Returns its name."""
        with self._require_session().computer() as computer:
            roster = computer.roster
            lost = [(plain(roster.name_of(each)), each) for each in roster.present if not each.heard]
            if not lost and roster.knows_who:
                raise WsemError(_("No computer is being waited for"))
            wanted = words.casefold()
            meant = [each for each in lost if wanted == each[0].casefold()]
            meant = meant or [each for each in lost if wanted in each[0].casefold()]
            if lost and len({name for name, _member in meant}) != 1:
                names = ", ".join(name for name, _member in lost)
                raise WsemError(_("Type RETIRE with a part of one name: {names}", names=names))
            roster.retire(member for _name, member in meant)
        return meant[0][0] if meant else _("another computer")
