"""Serials across computers.

A logger claims a number at a QSO's first key, and goes on at once. If two claim the same one before they
hear of each other, one gives way a moment later, long before anybody could send it.
"""

from collections import deque
from collections.abc import Callable, Collection, Iterable
from contextlib import AbstractContextManager
from typing import Protocol

from msgspec.structs import replace

from logger.log.ledger import Serial
from logger.log.records import UnloggedSerial
from logger.network.messages import MAX_SERIALS, SerialClaim, State
from logger.network.roster import Roster
from logger.serials.allocator import OtherComputers

# Nobody types a QSO as fast as this. Keys that come sooner after a claim are a program's.
SETTLING_SECONDS = 0.15
SPENT_KEPT = 12


class Ledger(Protocol):
    """Our own log's serials. It is only read, from any thread."""

    def is_used(self, serial: Serial) -> bool: ...

    def tops(self) -> tuple[Serial, ...]:
        """The highest of each sequence."""


class SerialClaims:
    def __init__(
        self,
        roster: Roster,
        publish: Callable[[bool], int],
        clock: Callable[[], float],
        ledger: Ledger,
        spent: Iterable[Serial],
    ) -> None:
        self._roster = roster
        self._publish = publish
        self._clock = clock
        self.ledger = ledger
        self.claims: dict[Serial, SerialClaim] = {}
        self.spent = deque(spent, maxlen=SPENT_KEPT)
        self._asked: dict[Serial, tuple[int, float]] = {}
        self._marked: set[Serial] = set()  # claimed by anybody, and not in our log

    @property
    def left(self) -> tuple[Serial, ...]:
        """Those that somebody claimed and gave up. The next QSOs take them, so that none is skipped."""
        self._marked = {serial for serial in self._marked if not self.ledger.is_used(serial)}
        free = (each for each in sorted(self._marked) if each not in self.claims and not self.is_taken(each))
        return tuple(free)[:MAX_SERIALS]

    @property
    def settling(self) -> bool:
        """Whether a number was claimed just now, and may yet prove to be another's."""
        now = self._clock()
        return any(
            not (claim.agreed or claim.sent) and now - self._asked[serial][1] < SETTLING_SECONDS
            for serial, claim in self.claims.items()
        )

    def highest_elsewhere(self, sequence: str) -> int:
        tops = (top for member in self._roster.heard for top in member.state.tops)
        return max((top.number for top in tops if top.sequence == sequence), default=0)

    def is_taken(self, serial: Serial) -> bool:
        """Whether another has it before us. One that is cut off keeps its numbers: it may have sent them."""
        ours = self.claims.get(serial)
        for member in self._roster.members.values():
            if serial in member.state.spent:
                return True
            for theirs in member.state.claims:
                if member.gone and not theirs.unlogged:
                    continue
                if theirs.serial == serial and (
                    ours is None or _rank(theirs, member.state.run) < _rank(ours, self._roster.me.run)
                ):
                    return True
        return False

    def claim(self, serial: Serial, sent: bool = False) -> bool:
        """To be repeated while the number is needed. False if it is another's, or has become so."""
        ours = self.claims.get(serial)
        if ours and sent and not ours.sent:
            self.claims[serial] = replace(ours, sent=True)
            self._publish(False)
        if self.is_taken(serial):
            return False
        if ours is None:
            self.claims[serial] = SerialClaim(serial, sent)
            self._marked.add(serial)
            self._asked[serial] = self._publish(True), self._clock()
            self.review()
        return True

    def tell(self, serial: Serial, unlogged: UnloggedSerial) -> None:
        """It goes with the next beat; at once, if the number has gone through the keyer."""
        if ours := self.claims.get(serial):
            self.claims[serial] = replace(ours, unlogged=unlogged)
            if unlogged.kept:
                self._publish(False)

    def take_orphans(self) -> list[UnloggedSerial]:
        """What may have been heard from loggers that are gone. From now on the log must guard it."""
        orphans = []
        for member in self._roster.members.values():
            if member.gone and member.state.claims:
                orphans += [claim.unlogged for claim in member.state.claims if claim.unlogged]
                member.state = replace(member.state, claims=())
        return orphans

    def release(self, serial: Serial) -> None:
        if self.claims.pop(serial, None):
            del self._asked[serial]
            if self.ledger.is_used(serial):
                self.spent.append(serial)
            self._publish(False)

    def hear(self, state: State) -> None:
        if len(self._marked) < 4 * MAX_SERIALS:
            self._marked.update(state.left, (claim.serial for claim in state.claims))
        self.review()

    def review(self) -> None:
        for serial, claim in self.claims.items():
            if claim.agreed or self.is_taken(serial):
                continue
            if all(member.has_seen >= self._asked[serial][0] for member in self._roster.heard):
                self.claims[serial] = replace(claim, agreed=True)


def _rank(claim: SerialClaim, run: str) -> tuple[bool, bool, str]:
    """The lowest keeps the number."""
    return not claim.sent, not claim.agreed, run


class SharedSerials(OtherComputers):
    """The claims as the allocator uses them. The network's thread changes them too, under this lock."""

    def __init__(self, claims: SerialClaims, lock: AbstractContextManager[object]) -> None:
        self._claims, self._lock = claims, lock

    def has(self, serial: Serial) -> bool:
        with self._lock:
            return self._claims.is_taken(serial)

    def highest(self, sequence: str) -> int:
        with self._lock:
            return self._claims.highest_elsewhere(sequence)

    def left(self) -> Collection[Serial]:
        with self._lock:
            return self._claims.left

    def claim(self, serial: Serial, sent: bool) -> bool:
        with self._lock:
            return self._claims.claim(serial, sent)

    def release(self, serial: Serial) -> None:
        with self._lock:
            self._claims.release(serial)

    def tell(self, serial: Serial, unlogged: UnloggedSerial) -> None:
        with self._lock:
            self._claims.tell(serial, unlogged)

    def take_orphans(self) -> Collection[UnloggedSerial]:
        with self._lock:
            return self._claims.take_orphans()
