"""The other computers' transmitters, as the interlock asks about them."""

from collections.abc import Callable, Sequence

from contests.bands import band_of
from contests.categories import category_named, signals_at_once
from logger.log.logbook import Logbook
from logger.multiop.session import Session
from logger.network.messages import AirClaim
from rigctl.others import AirTaken, AirUnknown, Others, Purpose, Signal
from wsem_base.i18n import _
from wsem_base.text import plain


def signals_allowed(book: Logbook) -> int:
    """Several operators have a signal on each band, unless the contest or their category says otherwise."""
    rules = book.contest.rules
    category = category_named(rules, book.entrant.category)
    if (
        category
        and category.operator == "MULTI-OP"
        and not (category.transmitter or rules.judging.one_signal)
    ):
        return len(rules.bands)
    return signals_at_once(rules, book.entrant)


class SharedAir(Others):
    def __init__(
        self, book: Logbook, session: Session, transmitter_of: Callable[[int], int | None], override_key: str
    ) -> None:
        self._book, self._session = book, session
        self._transmitter_of, self._override_key = transmitter_of, override_key

    def _claim(self, signal: Signal, granted: bool = False) -> AirClaim:
        return AirClaim(band_of(signal.hz), granted, signal.purpose, self._transmitter_of(signal.radio))

    def refusal(self, signal: Signal) -> AirTaken | None:
        claim = self._claim(signal)
        with self._session.computer() as computer:
            verdict = computer.air.forecast(claim)
            signals = [each.state.air for each in computer.roster.heard if each.state.air]
        names = plain(", ".join(verdict.names)) or _("another computer")
        if verdict.kind == "unknown":
            key = self._override_key
            return AirUnknown(_("{names} may be transmitting. {key} overrides this", names=names, key=key))
        if verdict.kind == "slow":
            return AirTaken(_("No word from {names}", names=names))
        if verdict.kind == "give way":
            return AirTaken(_("{names} has an exchange to send", names=names))
        if verdict.kind != "busy":
            return None
        if len(verdict.names) > 1:
            return AirTaken(_("{names} are transmitting", names=names))
        if (number := claim.transmitter) is not None and any(each.transmitter == number for each in signals):
            return AirTaken(
                _("{names} is transmitting, and is TXID {number} too", names=names, number=number)
            )
        return AirTaken(_("{names} is transmitting", names=names))

    def grant(self, signal: Signal) -> bool:
        with self._session.computer() as computer:
            return computer.air.ask(self._claim(signal)).kind == "go"

    def report(self, sending: Purpose | None, waiting: bool, keyed: Sequence[Signal]) -> bool:
        with self._session.computer() as computer:
            computer.air.report(sending, waiting, tuple(self._claim(each, granted=True) for each in keyed))
            return computer.air.clash

    def called_cq(self, hz: int) -> None:
        with self._session.computer() as computer:
            computer.air.called_cq(hz)

    def cqs(self) -> list[tuple[float, int]]:
        with self._session.computer() as computer:
            return [(cq.age, cq.hz) for cq in computer.air.their_cqs]
