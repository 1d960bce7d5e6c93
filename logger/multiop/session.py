"""A logbook among other computers.

Threading: the `Computer` is shared by the UI, the interlock and the carrier, under a lock that is never held
across I/O. The replica and the logbook belong to the UI's thread, which the carrier reaches through `post`.
"""

import contextlib
import platform
import secrets
import threading
import time
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from msgspec.structs import replace

from logger.log.logbook import Logbook
from logger.log.records import Record
from logger.multiop.computer import Computer
from logger.network.messages import MAX_WORD, Have, Known, Link, Message, pack, unpack
from logger.network.replica import Replica
from logger.network.roster import Roster
from logger.network.seat import Seat, may_have_company, save_seat
from logger.network.wire_log import WireLog, encoded
from logger.serials.claims import SPENT_KEPT, SharedSerials
from wsem_base.errors import WsemError

if TYPE_CHECKING:  # a logger that is not on a network does not load ZeroMQ
    from logger.network.carrier import Carrier

_MOST_POSTED = 64  # messages that wait for the UI's thread; what is dropped is asked for again


class Session:
    def __init__(
        self,
        book: Logbook,
        seat: Seat,
        utc: Callable[[], float],
        post: Callable[[Callable[[], None]], None],
        on_air_news: Callable[[], None],
    ) -> None:
        """`on_air_news` is called on the carrier's thread, when the interlock should look again."""
        self._book, self._post, self._on_air_news = book, post, on_air_news
        self.seat = seat
        self.names = dict(seat.names)  # of all the computers that were ever heard here
        self._saved: tuple[Seat, str] | None = None
        self._run = secrets.token_hex(8)
        me = Known(self._run, seat.id, platform.node().partition(".")[0][:MAX_WORD])
        knows_nobody = may_have_company(book, seat) and all(each.gone for each in seat.others)
        self._lock = threading.RLock()
        self._log = log = WireLog(book)
        self._level = b""  # our summary, as of the last tick
        self._computer = Computer(
            book.setup.uid,
            Roster(me, seat.others, knows_nobody),
            self._send,
            time.perf_counter,
            utc,
            log,
            (book.ledger.serial_in(qso.band, qso.sent) for qso in book.qsos[-SPENT_KEPT:]),
        )
        self.serials = SharedSerials(self._computer.serial_claims, self._lock)
        self._replica = Replica(log, self._send, time.perf_counter)
        self._room = threading.Semaphore(_MOST_POSTED)
        self._twins: set[str] = set()  # the runs that have signed their records as we do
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
            computer.dialled, computer.troubles, computer.neighbours = [], {}, {}
            if carrier.plan.peers and not computer.roster.members:
                computer.roster.knows_who = False
        self.keep_level()  # the seat is saved before anybody hears of it
        carrier.start(self, self._run, self._book.title, self._book.setup.uid, report)

    def stored(self, record: Record) -> None:
        if self._replica.stored(encoded(record)):
            self._post(self._replica.flush)

    def is_settling(self) -> bool:
        """If so, the desk is woken when that ends."""
        with self.computer() as computer:
            self._key_waits = computer.serial_claims.settling
            return self._key_waits

    def keep_level(self) -> None:
        book = self._book
        with self.computer() as computer:
            links, roster = list(computer.neighbours), computer.roster
            computer.signs_as = book.latest_id
            computer.listens = str(self.carrier.plan.listen or "") if self.carrier else ""
            seat = replace(self.seat, id=roster.me.seat, others=roster.remembered, knows_who=roster.knows_who)
            self.names |= {each.state.computer: roster.name_of(each) for each in roster.heard if each.clock}
            seat = replace(seat, names=dict(self.names))
            # A mistyped passphrase must not replace one that has worked.
            is_first = roster.knows_who and not roster.present
            if self.carrier and (roster.heard or is_first or not seat.plan):
                seat = replace(seat, plan=self.carrier.plan)
            twins = {m.state.run for m in roster.heard if m.has_seen and m.state.computer == book.computer}
        if (
            twins - self._twins and min(twins) < self._run and book.store.is_alone()
        ):  # or it is this very file
            book.part_from_twin()
        self._twins |= twins
        if self.carrier and seat.knows_who and not book.is_shared:
            with contextlib.suppress(WsemError):  # tried again at the next tick
                book.mark_shared()
        self._replica.tick(links)
        self._level = self._log.have()
        if (seat, book.computer) != self._saved:
            self.seat, self._saved = seat, (seat, book.computer)
            save_seat(seat, book)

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

    def misses_somebody(self) -> bool:
        with self.computer() as computer:
            roster = computer.roster
            return not roster.heard or len(roster.heard) < len(roster.present)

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
            self.carrier.send(links, pack(self._computer.log, self._run, message))
