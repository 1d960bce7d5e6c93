"""The serial of one entry line's QSO, from the first key until it is logged."""

from contests.bands import band_title
from contests.places.calls import is_call
from logger.desk.clock import Clock
from logger.desk.draft import Draft
from logger.log.heard import unlogged
from logger.log.ledger import Serial
from logger.log.logbook import Logbook
from logger.log.records import Heard
from logger.log.serials import Elsewhere, Serials
from wsem_base.i18n import _

# A wiped QSO may come back, so its number is not offered to others at once; nor is it skipped for good.
_KEPT_SECONDS = 120


def heard_text(heard: Heard) -> str:
    serial, call = f"{heard.number:03d}", heard.call or "?"
    if heard.kept:
        text = _("Serial {serial} went to {call} on {band} and is kept for him: he is not logged")
        return text.format(serial=serial, call=call, band=band_title(heard.band))
    return _("Serial {serial} may have gone to {call}, who is not logged", serial=serial, call=call)


class HeardNews:
    """Of the serials that went out in QSOs which were broken off by a kill or a quit, on any computer."""

    def __init__(self, book: Logbook) -> None:
        self._book = book
        highest = book.ledger.highest
        self._told = {
            heard for serial, heard in unlogged(book).items() if serial.number < highest(serial.sequence)
        }

    def take(self) -> str:
        news = [heard for heard in unlogged(self._book).values() if heard.kept and heard not in self._told]
        self._told.update(news)
        return ". ".join(map(heard_text, news))


class Numbering:
    def __init__(self, book: Logbook, clock: Clock) -> None:
        self._book = book
        self._clock = clock
        self._serials = Serials(book)
        self._kept_until: dict[str, float] = {}  # by band

    def share(self, elsewhere: Elsewhere) -> None:
        self._serials.elsewhere = elsewhere

    def upcoming(self, draft: Draft, band: str) -> int:
        """What a message on this band would carry now."""
        return self._gone_out(draft, band) or self._serials.upcoming(band)

    def reserve(self, draft: Draft, band: str) -> int:
        """The same, and now no other logger or radio will send it."""
        gone_out = self._gone_out(draft, band)
        reserved = self._serials.reserve(band, gone_out, draft.call.text)
        return gone_out or reserved

    def hold(self, draft: Draft, band: str) -> None:
        """After every key and tick: hold the numbers that are needed, and no others."""
        now = self._clock.now()
        self._kept_until = {band: until for band, until in self._kept_until.items() if until > now}
        needed = [*self._kept_until]
        self._serials.adopt_orphans()
        if not draft.empty:
            needed.append(draft.sent.tuning.band if draft.sent else band)
            draft.number(self.reserve(draft, needed[-1]))
            # With no keyer, an exchange received is the only sign that ours has gone too.
            if draft.sent or (draft.exchange.text and is_call(draft.call.text)):
                self._serials.mark_heard(Heard(needed[-1], draft.serial, draft.call.text, bool(draft.sent)))
        self._serials.release(but=needed)

    def doubt(self, draft: Draft, band: str) -> str:
        """That another station may have heard this QSO's number, or ""."""
        heard = unlogged(self._book).get(Serial(self._book.ledger.sequence_of(band), draft.serial))
        return heard_text(heard) if heard and heard.call != draft.call.text else ""

    def keep(self, band: str) -> None:
        """The number may have been heard, though no QSO is under way with it."""
        self._kept_until[band] = self._clock.now() + _KEPT_SECONDS
        self._serials.give_up(band)

    def sent_to_nobody(self, band: str) -> None:
        self._serials.mark_heard(Heard(band, self._serials.upcoming(band), "", kept=False))
        self.keep(band)

    def close(self) -> None:
        self._serials.close()

    def release(self) -> None:
        self._kept_until.clear()
        self._serials.release()

    def _gone_out(self, draft: Draft, band: str) -> int:
        if draft.sent is None:
            return 0
        serial = self._book.ledger.serial_in(draft.sent.tuning.band, draft.sent.values)
        return serial.number if serial.sequence == self._book.ledger.sequence_of(band) else 0
