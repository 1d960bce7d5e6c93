"""The serial of one entry line's QSO, from the first key until it is logged."""

from typing import NamedTuple

from msgspec.structs import replace

from contests.bands import band_title
from contests.places.calls import is_call
from logger.log.ledger import Serial
from logger.log.logbook import Logbook
from logger.log.records import UnloggedSerial
from logger.serials.allocator import OtherComputers, SerialAllocator
from logger.serials.unlogged import unlogged_in
from wsem_base.i18n import _


def unlogged_text(unlogged: UnloggedSerial) -> str:
    serial, call = f"{unlogged.number:03d}", unlogged.call or "?"
    if unlogged.kept:
        text = _("Serial {serial} went to {call} on {band} and is kept for him: he is not logged")
        return text.format(serial=serial, call=call, band=band_title(unlogged.band))
    return _("Serial {serial} may have gone to {call}, who is not logged", serial=serial, call=call)


class UnloggedNews:
    """Tells once of each serial that went out in a QSO which a kill or a quit broke off, on any computer."""

    def __init__(self, book: Logbook) -> None:
        self._book = book
        highest = book.ledger.highest
        self._told = {
            unlogged
            for serial, unlogged in unlogged_in(book).items()
            if serial.number < highest(serial.sequence)
        }

    def take(self) -> str:
        news = [
            unlogged
            for unlogged in unlogged_in(self._book).values()
            if unlogged.kept and unlogged not in self._told
        ]
        self._told.update(news)
        return ". ".join(map(unlogged_text, news))


class QsoUnderWay(NamedTuple):
    call: str
    sent: Serial | None  # the number that has gone through the keyer
    has_exchange: bool  # some of his has been typed


class Numbering:
    def __init__(self, book: Logbook) -> None:
        self._book = book
        self._allocator = SerialAllocator(book)
        self._given_up: set[UnloggedSerial] = set()  # here, so that the operator needs no warning of them

    def share(self, others: OtherComputers) -> None:
        self._allocator.others = others

    def upcoming(self, qso: QsoUnderWay, band: str) -> int:
        """What a message on this band would carry now."""
        return self._gone_out(qso, band) or self._allocator.upcoming(band)

    def reserve(self, qso: QsoUnderWay, band: str) -> int:
        """The same, and now no other logger or radio will send it."""
        gone_out = self._gone_out(qso, band)
        reserved = self._allocator.reserve(band, gone_out, qso.call)
        return gone_out or reserved

    def hold(self, qso: QsoUnderWay | None, band: str) -> int:
        """After every key and tick: hold the numbers that are needed, and no others. Returns the QSO's."""
        needed, number = [], 0
        self._allocator.adopt_orphans()
        if qso:
            needed.append(band)
            number = self.reserve(qso, band)
            # With no keyer, an exchange received is the only sign that ours has gone too.
            if qso.sent or (qso.has_exchange and is_call(qso.call)):
                self._allocator.mark_sent(UnloggedSerial(band, number, qso.call, bool(qso.sent)))
        self._allocator.release(but=needed)
        return number

    def doubt(self, number: int, call: str, band: str) -> str:
        """A warning if a station other than this one may have heard the number, or else ""."""
        unlogged = unlogged_in(self._book).get(Serial(self._book.ledger.sequence_of(band), number))
        is_news = unlogged not in self._given_up
        return unlogged_text(unlogged) if unlogged and is_news and unlogged.call != call else ""

    def is_lost(self, serial: Serial) -> bool:
        """From any thread: whether another computer has that number before us."""
        return self._allocator.others.has(serial)

    def may_have_gone(self, band: str, number: int, call: str) -> None:
        self._allocator.mark_sent(UnloggedSerial(band, number, call, kept=False))

    def give_up(self) -> None:
        """The operator has dropped the QSO, so its number goes to the next, on any computer."""
        self._given_up.update(replace(each, kept=False) for each in self._allocator.unlogged)
        self._allocator.release()

    def close(self) -> None:
        self._allocator.close()

    def release(self) -> None:
        self._allocator.release()

    def _gone_out(self, qso: QsoUnderWay, band: str) -> int:
        return qso.sent.number if qso.sent and qso.sent.sequence == self._book.ledger.sequence_of(band) else 0
