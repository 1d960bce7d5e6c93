"""Who else is on the log, and who of them can be heard."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from msgspec.structs import replace

from logger.network.messages import MAX_COMPUTERS, Known, Presence, State

BEAT_SECONDS = 0.5  # between a logger's states, when nothing changes
SILENT_SECONDS = 2.5
_LATE_SECONDS = 1.5 * BEAT_SECONDS
CLOCK_TOLERANCE_SECONDS = 30


class ClockReading(NamedTuple):
    """A logger's clock, compared with another in one round trip."""

    ahead: float
    time: float  # by that clock
    origin: str  # of that logger's records
    made: int  # how many it had made
    counter: int  # of the state that told it


@dataclass
class Member:
    state: State  # its latest; a bare one, if we only know of it from others
    address: str = ""  # where it listens
    host: str = ""  # from where it has spoken to us directly
    first_heard: float = -math.inf
    last_heard: float = -math.inf
    heard_since: float = -math.inf  # without a break
    clones: set[str] = field(default_factory=set)  # runs with its seat that were long heard beside it
    clock: ClockReading | None = None  # only if its latest state answers a recent one of ours
    has_seen: int = 0  # the counter of our latest state that it has answered
    heard: bool = False
    gone: bool = False  # it quit in good order, or has been started again
    overridden: bool = False  # the operator answers for it, until it is heard again or we restart
    retired: bool = False  # an operator has said that it is gone, and that holds on every computer

    @property
    def name(self) -> str:
        operator = self.state.presence.operator
        return f"{operator}@{self.state.name}" if operator else self.state.name

    @property
    def is_harmless(self) -> bool:
        """It has no radio, and it knows of us: whoever starts there or joins through it waits for us."""
        return self.state.radioless and self.has_seen > 0

    @property
    def known(self) -> Known:
        said = self.state
        return Known(
            said.run,
            said.seat,
            said.name,
            said.counter,
            self.gone,
            self.address,
            said.presence.bands,
            self.retired,
            said.presence.transmitters,
        )

    @property
    def marks(self) -> tuple[str, ...]:
        """What may tell it from one of the same name, the most telling first."""
        host = self.host or self.address.partition(":")[0]
        return self.state.presence.band, host, self.address, self.state.seat[:4]


def _bare(known: Known) -> State:
    presence = Presence(bands=known.bands, transmitters=known.transmitters)
    return State(known.run, known.seat, known.name, presence=presence)


class Roster:
    def __init__(self, me: Known, remembered: Sequence[Known], expects_company: bool) -> None:
        self.me = me
        self.members: dict[str, Member] = {}
        self.knows_who = not expects_company  # False while there may be others, and none has been heard
        self._goes_alone = False  # the operator answers for those
        for known in remembered:
            if member := self._add(_bare(known)):
                member.clones.add(me.run)  # it was there beside us, whatever its seat
        self.learn_of(remembered)

    @property
    def expects_company(self) -> bool:
        return not (self.knows_who or self._goes_alone)

    @property
    def remembered(self) -> tuple[Known, ...]:
        """For our next start. Without the counters, which change with every beat."""
        kept = (each for each in self.members.values() if each.retired or not each.gone)
        return tuple(replace(each.known, counter=0) for each in kept)

    @property
    def heard(self) -> list[Member]:
        return [member for member in self.members.values() if member.heard]

    @property
    def present(self) -> list[Member]:
        """Heard or not: all that may be at work."""
        return [member for member in self.members.values() if not member.gone]

    @property
    def shown(self) -> list[Member]:
        """Those present, but for what seems the late echo of a logger that has been started again."""
        return [member for member in self.present if not self._is_echo(member)]

    @property
    def counted(self) -> list[Member]:
        """Those whose word is needed before we transmit."""
        return [member for member in self.present if not (member.overridden or member.is_harmless)]

    def name_of(self, member: Member) -> str:
        """With its band or address, where the name alone could mean another computer."""
        namesakes = [m for m in self.present if m.name == member.name and m.state.run != member.state.run]
        if namesakes or member.name == self.me.name:
            for at, mark in enumerate(member.marks):
                if mark and all(other.marks[at] != mark for other in namesakes):
                    return f"{member.name} ({mark})"
        return member.name

    @property
    def known(self) -> tuple[Known, ...]:
        """For the others. One that we have overridden is left to their own operators."""
        return tuple(each.known for each in self.members.values() if each.gone or not each.overridden)

    def hear(self, state: State, now: float) -> Member | None:
        """None if it is no news."""
        member = self.members.get(state.run) or self._add(State(state.run, state.seat, state.name))
        if member is None or state.counter <= member.state.counter:
            return None
        if now - member.last_heard >= SILENT_SECONDS:
            member.heard_since = now
        member.state, member.last_heard, member.clock = state, now, None
        if member.first_heard == -math.inf:
            member.first_heard = now
        member.heard, member.gone, member.overridden = not state.leaving, state.leaving, False
        member.retired = False
        member.has_seen = next((each.counter for each in state.known if each.run == self.me.run), 0)
        if state.seat == self.me.seat and member.has_seen:  # no earlier start of ours can know of this one
            member.clones.add(self.me.run)
            if self.me.run > state.run:
                self.me = replace(self.me, seat=self.me.run)
        self.knows_who = self.knows_who or state.seat != self.me.seat or bool(member.has_seen)
        return member

    def learn_of(self, others: Iterable[Known]) -> None:
        for known in others:
            member = self.members.get(known.run)
            is_wanted = not known.gone or (known.retired and len(self.members) < MAX_COMPUTERS)
            if member is None and is_wanted and known.seat != self.me.seat:
                member = self._add(_bare(known))
            if member is None:
                continue
            member.address = member.address or known.address
            if known.gone and not member.heard and (known.retired or known.counter >= member.state.counter):
                member.gone, member.retired = True, member.retired or known.retired

    def tick(self, now: float) -> None:
        for member in self.present:
            member.heard = now - member.last_heard < SILENT_SECONDS
            self._note_clones(member)
            if now - member.last_heard > _LATE_SECONDS and self._has_successor(member):
                member.heard, member.gone = False, True

    def override(self, now: float) -> list[Member]:
        """Cease to wait for those that do not answer. Returns them."""
        silent = [m for m in self.present if not m.overridden and now - m.last_heard > _LATE_SECONDS]
        for member in silent:
            member.overridden = True
        self._goes_alone = True
        return silent

    def retire(self, members: Iterable[Member]) -> None:
        """They are waited for no more, on any computer, unless they are heard again."""
        for member in members:
            member.heard, member.gone, member.retired = False, True, True
        self.knows_who = True

    def _note_clones(self, member: Member) -> None:
        """Two that are long heard side by side are two computers, even with one seat."""
        if member.state.seat == self.me.seat and member.last_heard - member.heard_since >= SILENT_SECONDS:
            member.clones.add(self.me.run)
        for other in self._on_seat_of(member):
            together = min(member.last_heard, other.last_heard) - max(member.heard_since, other.heard_since)
            if together >= SILENT_SECONDS:
                member.clones.add(other.state.run)

    def _has_successor(self, member: Member) -> bool:
        """A start's last words may come very late, but they do not go on."""
        if member.state.seat == self.me.seat:
            return self.me.run not in member.clones
        return any(
            other.first_heard > member.last_heard
            or (other.last_heard - member.last_heard > _LATE_SECONDS and other.state.run not in member.clones)
            for other in self._on_seat_of(member)
        )

    def _is_echo(self, member: Member) -> bool:
        if member.clock or not member.heard:
            return False
        if member.state.seat == self.me.seat:
            return self.me.run not in member.clones
        others = (each for each in self._on_seat_of(member) if each.state.run not in member.clones)
        return any(each.heard and (each.clock or each.first_heard > member.first_heard) for each in others)

    def _on_seat_of(self, member: Member) -> list[Member]:
        return [m for m in self.members.values() if m is not member and m.state.seat == member.state.seat]

    def _add(self, state: State) -> Member | None:
        if state.run == self.me.run:
            return None
        if len(self.members) >= MAX_COMPUTERS:
            if not (gone := [run for run, member in self.members.items() if member.gone]):
                return None
            del self.members[gone[0]]
        self.members[state.run] = Member(state)
        return self.members[state.run]
