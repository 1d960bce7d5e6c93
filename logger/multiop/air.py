"""The one-signal rule across computers.

A logger states its claim, and keys once every other has answered with a state that shows no claim ahead
of it. An answer and the answerer's own claim travel together, so two cannot both be granted. A claim
that finds the air taken stands in line, and one for an exchange makes a CQ give way.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

from msgspec.structs import replace

from logger.network.messages import MAX_CQS, AirClaim, Cq
from logger.network.roster import Member, Roster
from rigctl.cq_ban import REMEMBERED_SECONDS, SAME_HZ
from rigctl.others import Purpose

ANSWER_SECONDS = 0.8  # enough for a lost packet to be sent again
_TURNS = ("exchange", "other", "cq")


class Verdict(NamedTuple):
    kind: Literal["go", "wait", "busy", "give way", "slow", "unknown"]
    names: tuple[str, ...] = ()  # who transmits, or does not answer


class Air:
    def __init__(self, roster: Roster, publish: Callable[[bool], int], clock: Callable[[], float]) -> None:
        self._roster = roster
        self._publish = publish
        self._clock = clock
        self.signals = 1  # how many may be on the air at once, each on its own band
        self.band_by_band = False  # whether that is one on every band
        self.claim: AirClaim | None = None
        self.keyed: tuple[AirClaim, ...] = ()
        self._asked, self._asked_at = 0, 0.0
        self._cqs: list[tuple[float, int]] = []

    def lost(self, wanted: AirClaim) -> list[Member]:
        """Those that cannot be heard, and so bar this signal."""
        return [each for each in self._roster.counted if not (each.heard or self._is_apart(each, wanted))]

    def _is_apart(self, member: Member, ours: AirClaim) -> bool:
        """Whether it may transmit beside us, as it was last heard. If it moves to our place, we bar it."""
        theirs = member.state.presence
        if ours.band in (theirs.bands or [ours.band]):
            return False
        # Only if all have numbers can there be no third signal.
        is_numbered = self.signals > 1 and all(m.state.presence.transmitters for m in self._roster.counted)
        return self.band_by_band or (is_numbered and ours.transmitter not in (None, *theirs.transmitters))

    def forecast(self, wanted: AirClaim) -> Verdict:
        """What `ask` would answer now, without making a claim."""
        claim = self.claim if self.claim and self.claim.band == wanted.band else None
        if claim and claim.granted:  # a peer that falls silent now cannot be granted the air either
            if ahead := self._in_the_way(claim):
                return Verdict("busy", ahead)
            urgent = self._urgent(claim)
            return Verdict("give way", urgent) if urgent else Verdict("go")
        if (lost := self.lost(wanted)) or self._roster.expects_company:
            return Verdict("unknown", self._names(lost))
        if ahead := self._in_the_way(claim or wanted, is_stated=claim is not None):
            return Verdict("busy", ahead)
        owing = [member for member in self._roster.counted if member.heard and member.has_seen < self._asked]
        if claim and owing and self._clock() - self._asked_at > ANSWER_SECONDS:
            return Verdict("slow", self._names(owing))
        return Verdict("go" if claim and not owing else "wait")

    def ask(self, wanted: AirClaim) -> Verdict:
        """To be repeated until it says "go"."""
        ours = self.claim
        if ours and ours.granted and (ours.band, ours.transmitter) == (wanted.band, wanted.transmitter):
            self.report(wanted.purpose, False, self.keyed)
        elif ours != wanted:  # also for another purpose, since all must agree on who goes first
            self.claim = wanted
            self._asked, self._asked_at = self._publish(True), self._clock()
        verdict = self.forecast(wanted)
        if verdict.kind == "go" and self.claim and not self.claim.granted:
            self.claim = replace(wanted, granted=True)
            self._publish(False)
        return verdict

    def report(self, sending: Purpose | None, waiting: bool, keyed: tuple[AirClaim, ...]) -> None:
        """Give up a claim that no message needs, and tell the others where our radios show PTT."""
        if self.claim and self.claim.granted:
            claim = replace(self.claim, purpose=sending) if sending else None
        else:
            claim = self.claim if sending or waiting else None
        if (claim, keyed) != (self.claim, self.keyed):
            self.claim, self.keyed = claim, keyed
            self._publish(False)

    @property
    def clash(self) -> bool:
        """Whether the rule is being broken, by hand or after an override."""
        return any(
            map(self._in_the_way, [*self.keyed, *([self.claim] if self.claim and self.claim.granted else [])])
        )

    def called_cq(self, hz: int) -> None:
        others = [call for call in self._cqs if abs(call[1] - hz) > SAME_HZ]
        self._cqs = [*others, (self._clock(), hz)][-MAX_CQS:]

    @property
    def our_cqs(self) -> tuple[Cq, ...]:
        now = self._clock()
        return tuple(Cq(now - when, hz) for when, hz in self._cqs if now - when < REMEMBERED_SECONDS)

    @property
    def their_cqs(self) -> list[Cq]:
        """By their ages, so that no wrong clock matters."""
        now, members = self._clock(), self._roster.members.values()
        return [Cq(cq.age + now - each.last_heard, cq.hz) for each in members for cq in each.state.cqs]

    def _names(self, members: list[Member]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(map(self._roster.name_of, members)))

    def _in_the_way(self, ours: AirClaim, is_stated: bool = True) -> tuple[str, ...]:
        signals = [
            (each, m) for m in self._roster.heard for each in self._ahead(m, ours if is_stated else None)
        ]
        if len({each.band for each, _member in signals}) < self.signals:
            signals = [(each, member) for each, member in signals if _collide(each, ours)]
        return self._names([member for _signal, member in signals])

    def _ahead(self, member: Member, ours: AirClaim | None) -> list[AirClaim]:
        """Its signals that go before ours. Of two like claims, that of the lower run does."""
        theirs, signals = member.state.air, list(member.state.keyed)
        if theirs and (
            theirs.granted
            or ours is None
            or (not ours.granted and _turn(theirs, member.state.run) < _turn(ours, self._roster.me.run))
        ):
            signals.append(theirs)
        return signals

    def _urgent(self, ours: AirClaim) -> tuple[str, ...]:
        """Those whose exchange waits for the end of our CQ."""
        if ours.purpose != "cq":
            return ()
        claims = [(member.state.air, member) for member in self._roster.heard if member.state.air]
        is_full = len({ours.band, *(each.band for each, _member in claims if each.granted)}) >= self.signals
        on_air = [each for each, _member in claims if each.granted]
        return self._names(
            [
                member
                for each, member in claims
                if each.purpose == "exchange"
                and not each.granted
                and (_collide(each, ours) or (is_full and not any(_collide(each, o) for o in on_air)))
            ]
        )


def _turn(claim: AirClaim, run: str) -> tuple[int, str]:
    return _TURNS.index(claim.purpose), run


def _collide(one: AirClaim, other: AirClaim) -> bool:
    """However many signals are allowed."""
    return one.band == other.band or (one.transmitter is not None and one.transmitter == other.transmitter)
