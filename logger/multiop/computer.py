"""One logger's side of the protocol, with no I/O: messages in, messages out, and clocks that it is given."""

from collections import deque
from collections.abc import Callable, Iterable
from typing import NamedTuple

from msgspec.structs import replace

from logger.log.ledger import Serial
from logger.log.records import Id
from logger.multiop.air import Air
from logger.network.messages import (
    MAX_COMPUTERS,
    MAX_LINES,
    MAX_TEXT,
    ChatLine,
    Copy,
    Have,
    Knock,
    Known,
    Link,
    Message,
    Presence,
    Received,
    Records,
    Refusal,
    State,
    Trouble,
)
from logger.network.plan import EVERY_ADDRESS, is_loopback
from logger.network.roster import BEAT_SECONDS, SILENT_SECONDS, ClockReading, Member, Roster
from logger.serials.claims import Ledger, SerialClaims

_LINE_SECONDS = 120  # for so long a line of chat is repeated, for whoever was cut off


class Said(NamedTuple):
    name: str
    line: ChatLine


class _Neighbour(NamedTuple):
    run: str
    last_heard: float


class Computer:
    def __init__(
        self,
        log: str,
        roster: Roster,
        send: Callable[[list[Link], Message], None],
        clock: Callable[[], float],
        utc: Callable[[], float],
        ledger: Ledger,
        spent: Iterable[Serial] = (),
    ) -> None:
        """`clock` only measures, and never jumps. `utc` is only shown."""
        self.log, self.roster = log, roster
        self._send, self._clock, self._utc = send, clock, utc
        self.air = Air(roster, self._publish, clock)
        self.serial_claims = SerialClaims(roster, self._publish, clock, ledger, spent)
        self.listens = ""
        self.radioless = False
        self.signs_as = Id(0, "", 0)  # its latest record in this run
        self.dialled: list[Link] = []
        self.troubles: dict[Link, Trouble] = {}  # why a dialled link is down
        self.neighbours: dict[Link, _Neighbour] = {}  # the links that are up
        self.inbox: deque[Said] = deque(maxlen=MAX_COMPUTERS * MAX_LINES)
        self._presence = Presence()
        self._lines: deque[tuple[float, ChatLine]] = deque(maxlen=MAX_LINES)
        self._counter = self._asked = 0
        self._published: deque[tuple[int, float]] = deque()  # our recent states' counters and times
        self._next_beat = self._next_knock = clock()
        self._leaving = False

    def dial(self, link: Link) -> None:
        if link in self.dialled:
            return
        self.dialled.append(link)
        if len(self.dialled) > MAX_COMPUTERS:  # addresses change, so the oldest that is dead makes room
            self.dialled.remove(next(each for each in self.dialled if each not in self.neighbours))
        else:
            self._next_knock = self._clock()

    def show(self, presence: Presence) -> None:
        self._presence = presence  # it goes with the next beat: a turning dial must not flood the others

    def say(self, text: str, passed_to: str = "") -> None:
        self._lines.append((self._clock(), ChatLine(self._counter + 1, text[:MAX_TEXT], passed_to)))
        self._publish(False)

    def leave(self) -> None:
        self._leaving = True
        self._publish(False)

    def is_neighbour(self, member: Member) -> bool:
        return any(each.run == member.state.run for each in self.neighbours.values())

    def tick(self) -> None:
        now = self._clock()
        self.neighbours = {
            link: each for link, each in self.neighbours.items() if now - each.last_heard < SILENT_SECONDS
        }
        self.roster.tick(now)
        self.serial_claims.review()
        for member in self.roster.present:
            if member.address and not self.is_neighbour(member):
                host, _colon, port = member.address.partition(":")
                if 0 < int(port) < 2**16:
                    self.dial(Link(host, int(port)))
        if now >= self._next_knock:
            self._next_knock = now + BEAT_SECONDS
            self._send([link for link in self.dialled if link not in self.neighbours], Knock())
        if now >= self._next_beat:
            self._publish(False)

    def receive(self, link: Link, received: Received) -> Have | Copy | Records | None:
        """Returns what is meant for the log itself."""
        message = received.message
        if isinstance(message, Copy) and not received.log:
            return message
        if trouble := self._trouble(received):
            self.neighbours.pop(link, None)
            if link.port:
                self.troubles[link] = trouble
            elif not received.refusal:
                self._send([link], Refusal())
            return None
        is_new = link not in self.neighbours or self.neighbours[link].run != received.run
        if is_new and len(self.neighbours) >= MAX_COMPUTERS:
            return None
        self.neighbours[link] = _Neighbour(received.run, self._clock())
        self.troubles.pop(link, None)
        wants_answer = isinstance(message, State) and self._hear(link, received.run, message)
        if is_new or wants_answer:
            self._publish(False)
        return message if isinstance(message, Have | Records) else None

    def _trouble(self, received: Received) -> Trouble | None:
        if received.message is None:
            return "version"
        if received.run == self.roster.me.run:
            return "itself"
        return None if received.log == self.log else "log"

    def _hear(self, link: Link, sender: str, state: State) -> bool:
        """Whether our own state must follow at once: as an answer, or to tell where this one listens."""
        before = member.state if (member := self.roster.members.get(state.run)) else None
        if not (member := self.roster.hear(state, self._clock())):
            return False
        # After a cut, states may come late. Only one that answers a recent one of ours tells the time.
        if any(n == member.has_seen and self._clock() - at < SILENT_SECONDS for n, at in self._published):
            ahead = state.time - self._utc()
            member.clock = ClockReading(ahead, state.time, state.origin, state.made, state.counter)
        known: Iterable[Known] = state.known
        if sender != state.run or not is_loopback(link.host):  # its loopback may not be ours
            known = (replace(each, address="") if is_loopback(each.address) else each for each in known)
        self.roster.learn_of(known)
        has_new_address = sender == state.run and not member.address and bool(state.listens)
        if sender == state.run:
            member.address = _address(link, state.listens) or member.address
            member.host = link.host
        self.serial_claims.hear(state)
        read = before.counter if before else 0
        self.inbox += (Said(self.roster.name_of(member), line) for line in state.lines if line.id > read)
        reached = {sender, state.run, *state.neighbours}
        self._send([each for each, other in self.neighbours.items() if other.run not in reached], state)
        return state.asked > read or (has_new_address and bool(member.address))

    def _publish(self, wants_answer: bool) -> int:
        """Returns the new state's counter."""
        now, me = self._clock(), self.roster.me
        self._counter += 1
        self._next_beat = now + BEAT_SECONDS
        self._published.append((self._counter, now))
        while now - self._published[0][1] >= SILENT_SECONDS:
            self._published.popleft()
        if wants_answer:
            self._asked = self._counter
        if self.neighbours:
            state = State(
                me.run,
                me.seat,
                me.name,
                self._counter,
                self._asked,
                self._utc(),
                self._presence,
                self.listens,
                # A link that has missed a beat may be cut, and then a relay is the way.
                tuple(e.run for e in self.neighbours.values() if now - e.last_heard < 2 * BEAT_SECONDS),
                self.roster.known,
                self.air.claim,
                self.air.keyed,
                tuple(self.serial_claims.claims.values()),
                tuple(self.serial_claims.spent),
                self.serial_claims.left,
                self.serial_claims.ledger.tops(),
                tuple(line for said, line in self._lines if now - said < _LINE_SECONDS),
                self._leaving,
                self.radioless,
                self.air.our_cqs,
                self.signs_as.computer,
                self.signs_as.origin,
                self.signs_as.serial,
            )
            self._send(list(self.neighbours), state)
        return self._counter


def _address(link: Link, listens: str) -> str:
    """Where the logger at this link's other end can be dialled, or ""."""
    if link.port:
        return str(link)
    host, _colon, port = listens.partition(":")
    if host == EVERY_ADDRESS:
        return f"{link.host}:{port}"
    return "" if is_loopback(host) and not is_loopback(link.host) else listens
