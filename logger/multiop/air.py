"""The one-signal rule across computers.

A logger states its claim, and keys once every other has answered with a state that shows no claim ahead
of it. An answer and the answerer's own claim travel together, so two cannot both be granted.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

from logger.network.messages import AirClaim
from logger.network.roster import Member, Roster

ANSWER_SECONDS = 0.8  # enough for a lost packet to be sent again; a later message would be of no use


class Verdict(NamedTuple):
    kind: Literal["go", "wait", "busy", "unknown"]
    names: tuple[str, ...] = ()  # who transmits, or does not answer


class Air:
    def __init__(self, roster: Roster, publish: Callable[[bool], int], clock: Callable[[], float]) -> None:
        self._roster = roster
        self._publish = publish
        self._clock = clock
        self.signals = 1  # how many may be on the air at once, each on its own band
        self.claim: AirClaim | None = None
        self.keyed: tuple[str, ...] = ()
        self._asked, self._asked_at = 0, 0.0

    def forecast(self, band: str) -> Verdict:
        """What `ask` would answer now, without making a claim."""
        claim = self.claim if self.claim and self.claim.band == band else None
        if ahead := self._in_the_way(band, claim):
            return Verdict("busy", ahead)
        if claim and claim.granted:
            return Verdict("go")  # a peer that falls silent now cannot be granted the air either
        counted = self._roster.counted
        silent = [member for member in counted if not member.heard]
        owing = [member for member in counted if member.has_seen < self._asked]
        if claim and not silent and self._clock() - self._asked_at > ANSWER_SECONDS:
            silent = owing
        if silent or self._roster.expects_company:
            return Verdict("unknown", tuple(map(self._roster.name_of, silent)))
        return Verdict("go" if claim and not owing else "wait")

    def ask(self, band: str) -> Verdict:
        """To be repeated while it says "wait"."""
        if not (self.claim and self.claim.band == band) and self.forecast(band).kind == "wait":
            self.claim = AirClaim(band)
            self._asked, self._asked_at = self._publish(True), self._clock()
        verdict = self.forecast(band)
        if verdict.kind == "go" and self.claim and not self.claim.granted:
            self.claim = AirClaim(band, granted=True)
            self._publish(False)
        return verdict

    def report(self, sending: bool, keyed: tuple[str, ...]) -> None:
        """Give up our claim unless we are `sending`, and tell the others where our radios show PTT."""
        claim = self.claim if sending else None
        if (claim, keyed) != (self.claim, self.keyed):
            self.claim, self.keyed = claim, keyed
            self._publish(False)

    @property
    def clash(self) -> bool:
        """Whether the rule is being broken, by hand or after an override."""
        ours = {*self.keyed, *([self.claim.band] if self.claim and self.claim.granted else [])}
        return any(self._in_the_way(band, AirClaim(band, granted=True)) for band in ours)

    def _in_the_way(self, band: str, ours: AirClaim | None) -> tuple[str, ...]:
        signals = [(each, member) for member in self._roster.heard for each in self._ahead(member, ours)]
        if len(signals) < self.signals:
            signals = [(each, member) for each, member in signals if each == band]
        return tuple(dict.fromkeys(self._roster.name_of(member) for _band, member in signals))

    def _ahead(self, member: Member, ours: AirClaim | None) -> set[str]:
        """The bands on which it goes before us. Of two that ask at once, the lower run does."""
        theirs, bands = member.state.air, set(member.state.keyed)
        wins_a_tie = member.state.run < self._roster.me.run
        if theirs and (theirs.granted or ours is None or (wins_a_tie and not ours.granted)):
            bands.add(theirs.band)
        return bands
