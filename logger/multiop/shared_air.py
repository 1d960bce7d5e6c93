"""The other computers' transmitters, as the interlock asks about them."""

from collections.abc import Sequence

from contests.bands import band_of
from contests.categories import category_named, signals_at_once
from logger.log.logbook import Logbook
from logger.multiop.session import Session
from rigctl.others import Others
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
    def __init__(self, session: Session, override_key: str) -> None:
        self._session = session
        self._override_key = override_key

    def refusal(self, hz: int) -> str | None:
        with self._session.computer() as computer:
            verdict = computer.air.forecast(band_of(hz))
        names = plain(", ".join(verdict.names)) or _("another computer")
        if verdict.kind == "busy" and len(verdict.names) > 1:
            return _("{names} are transmitting", names=names)
        if verdict.kind == "busy":
            return _("{names} is transmitting", names=names)
        if verdict.kind == "unknown":
            return _("{names} may be transmitting. {key} overrides this", names=names, key=self._override_key)
        return None

    def grant(self, hz: int) -> bool:
        with self._session.computer() as computer:
            return computer.air.ask(band_of(hz)).kind == "go"

    def report(self, sending: bool, keyed_hz: Sequence[int]) -> bool:
        with self._session.computer() as computer:
            computer.air.report(sending, tuple(sorted(set(map(band_of, keyed_hz)))))
            return computer.air.clash
