"""A logbook among other computers.

Threading: the `Computer` is shared by the UI, the interlock and the carrier, under a lock that is never held
across I/O. The replica and the logbook belong to the UI's thread, which the carrier reaches through `post`.
"""

import contextlib
import hashlib
import platform
import secrets
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import msgspec

from logger import settings
from logger.log.logbook import Logbook
from logger.log.records import Record
from logger.multiop.computer import Computer
from logger.network.messages import MALFORMED, MAX_WORD, Have, Known, Link, Message, pack, unpack
from logger.network.replica import Replica
from logger.network.roster import Roster
from logger.network.wire_log import WireLog, encoded
from logger.serials.claims import SPENT_KEPT, SharedSerials
from wsem_base import files
from wsem_base.errors import WsemError

if TYPE_CHECKING:  # a logger that is not on a network does not load ZeroMQ
    from logger.network.carrier import Carrier

_MOST_POSTED = 64  # messages that wait for the UI's thread; what is dropped is asked for again


def _roster_path(book: Logbook) -> Path:
    return book.lock_folder / f"computers-{book.setup.uid[:8]}.json"


class _Remembered(msgspec.Struct, frozen=True):
    at_work: list[Known] = []  # when this log was last open. For all we know, they still are
    nobody_for: str = ""  # the very file for which it is known that there are no others


def _remembered(book: Logbook) -> _Remembered:
    try:
        return msgspec.json.decode(_roster_path(book).read_bytes(), type=_Remembered)
    except (OSError, *MALFORMED):
        return _Remembered()


def may_have_company(book: Logbook) -> bool:
    """A shared log has, unless this file saw the others leave. So a copy or a backup of it always has."""
    remembered = _remembered(book)
    return bool(remembered.at_work) or (book.is_shared and remembered.nobody_for != book.computer)


class Session:
    def __init__(
        self,
        book: Logbook,
        utc: Callable[[], float],
        post: Callable[[Callable[[], None]], None],
        on_air_news: Callable[[], None],
    ) -> None:
        """`on_air_news` is called on the carrier's thread, when the interlock should look again."""
        self._book, self._post, self._on_air_news = book, post, on_air_news
        place = (platform.node(), str(settings.home()), str(book.path.resolve()))
        seat = hashlib.sha256(ascii(place).encode()).hexdigest()[:16]
        self._me = Known(secrets.token_hex(8), seat, platform.node().partition(".")[0][:MAX_WORD])
        self._saved = _remembered(book)
        self._lock = threading.RLock()
        self._log = log = WireLog(book)
        self._level = b""  # our summary, as of the last tick
        self._computer = Computer(
            book.setup.uid,
            Roster(self._me, self._saved.at_work, may_have_company(book) and not self._saved.at_work),
            self._send,
            time.perf_counter,
            utc,
            log,
            (book.ledger.serial_in(qso.band, qso.sent) for qso in book.qsos[-SPENT_KEPT:]),
        )
        self.serials = SharedSerials(self._computer.serial_claims, self._lock)
        self._replica = Replica(log, self._send, time.perf_counter)
        self._room = threading.Semaphore(_MOST_POSTED)
        self._key_waits = False
        self._air_news: object = None
        self._desk_news: object = None
        self.carrier: Carrier | None = None

    @contextlib.contextmanager
    def computer(self) -> Iterator[Computer]:
        with self._lock:
            yield self._computer

    # On the UI's thread

    def connect(self, carrier: "Carrier", report: Callable[[Exception], None]) -> None:
        with self.computer() as computer:
            self.carrier = carrier
            computer.listens = str(carrier.plan.listen or "")
            computer.dialled, computer.troubles, computer.neighbours = [], {}, {}
            computer.roster.expects_company = not computer.roster.members and (
                bool(carrier.plan.peers) or may_have_company(self._book)
            )
        carrier.start(self, self._me.run, self._book.title, report)

    def stored(self, record: Record) -> None:
        if self._replica.stored(encoded(record)):
            self._post(self._replica.flush)

    def is_settling(self) -> bool:
        """If so, the desk is woken when that ends."""
        with self.computer() as computer:
            self._key_waits = computer.serial_claims.settling
            return self._key_waits

    def keep_level(self) -> None:
        with self.computer() as computer:
            links = list(computer.neighbours)
            at_work = [
                Known(each.run, each.seat, each.name, address=each.address, bands=each.bands)
                for each in computer.roster.known
                if not each.gone
            ]
            knows_who = not computer.roster.expects_company
        if self.carrier and knows_who and not self._book.is_shared:
            with contextlib.suppress(WsemError):  # tried again at the next tick
                self._book.mark_shared()
        self._replica.tick(links)
        self._level = self._log.have()
        remembered = _Remembered(at_work, self._book.computer if knows_who and not at_work else "")
        if remembered != self._saved:
            self._saved = remembered
            with contextlib.suppress(WsemError):  # it only makes the next start more careful
                files.write_atomically(_roster_path(self._book), msgspec.json.encode(remembered))

    def close(self) -> None:
        self.keep_level()
        with self.computer() as computer:
            computer.leave()
        if self.carrier:
            self.carrier.close()

    # On the carrier's threads

    def arrived(self, link: Link, data: bytes) -> None:
        if not (received := unpack(data)):
            return
        with self.computer() as computer:
            message = computer.receive(link, received)
        self._tell_news()
        if isinstance(message, Have) and message.summary == self._level:
            return  # as it nearly always is, and the UI's thread is left in peace
        if message and self._room.acquire(blocking=False):

            def take() -> None:
                self._room.release()
                self._replica.receive(link, message)

            self._post(take)

    def tick(self, refused: set[Link]) -> None:
        with self.computer() as computer:
            computer.troubles |= dict.fromkeys(refused - computer.neighbours.keys(), "passphrase")
            computer.tick()
        self._tell_news()

    def dial(self, link: Link) -> None:
        with self.computer() as computer:
            computer.dial(link)

    def _tell_news(self) -> None:
        with self.computer() as computer:
            air, present = computer.air, computer.roster.present
            air_news = air.claim and (air.claim, air.forecast(air.claim)), air.clash
            desk_news = (  # the rest can wait for the desk's own next tick
                [(each.heard, each.state.lines) for each in present],
                list(filter(computer.serial_claims.is_taken, computer.serial_claims.claims)),
                list(computer.neighbours),
            )
            has_settled = self._key_waits and not computer.serial_claims.settling
            if has_settled:
                self._key_waits = False
        if air_news != self._air_news:
            self._air_news = air_news
            self._on_air_news()
        if has_settled or desk_news != self._desk_news:
            self._desk_news = desk_news
            self._post(lambda: None)

    def _send(self, links: list[Link], message: Message) -> None:
        if links and self.carrier:
            self.carrier.send(links, pack(self._computer.log, self._me.run, message))
