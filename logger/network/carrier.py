"""The thread that moves messages between the sockets and the protocol."""

import contextlib
import queue
import socket
import threading
import time
from collections.abc import Callable
from typing import Protocol

from logger.network.keys import keys_from
from logger.network.messages import Link
from logger.network.plan import Plan, address_of, following_adapter, is_loopback, own_hosts, resolved
from logger.network.sockets import Sockets
from wsem_base.errors import WsemError

_TICK_SECONDS = 0.125
_FAREWELL_SECONDS = 0.3  # for our last words to leave
_LOOKUP_SECONDS = 5
_LOOK_AROUND_SECONDS = 1.0
_SEARCH_SECONDS = 15  # then it begins anew, since a search asks ever more seldom


class Party(Protocol):
    """Called on the carrier's threads."""

    def arrived(self, link: Link, data: bytes) -> None: ...

    def tick(self, refused: set[Link]) -> None: ...

    def dial(self, link: Link) -> None: ...

    def misses_somebody(self) -> bool: ...


class Carrier:
    def __init__(self, plan: Plan) -> None:
        """Slow, because of the keys. Raises WsemError if it cannot listen."""
        self.plan = following_adapter(plan._replace(listen=plan.listen and resolved(plan.listen)))
        self._sockets = Sockets(keys_from(plan.passphrase))
        try:
            if self.plan.listen:
                self._sockets.listen(self.plan.listen)
        except WsemError:
            self._sockets.close()
            raise
        self._outbox: queue.SimpleQueue[tuple[list[Link], bytes]] = queue.SimpleQueue()
        self._alarm, self._button = socket.socketpair()
        self._alarm.setblocking(False)
        self._button.setblocking(False)
        self._closed = threading.Event()
        self._threads: list[threading.Thread] = []

    def start(
        self, party: Party, run: str, title: str, uid: str, report: Callable[[Exception], None]
    ) -> None:
        self._spawn(lambda: self._run(party, report))
        for peer in self.plan.peers:
            threading.Thread(target=self._find, args=(party, peer), name="lookup", daemon=True).start()
        if (listen := self.plan.listen) and not is_loopback(listen.host):
            self._spawn(lambda: self._announce(run, title, uid))
        if any(
            not is_loopback(each.host) and each.host != "localhost"
            for each in (*self.plan.peers, listen)
            if each
        ):
            threading.Thread(target=self._search, args=(party, uid), name="search", daemon=True).start()

    def send(self, links: list[Link], data: bytes) -> None:
        """From any thread. It never waits."""
        self._outbox.put((links, data))
        self._wake()

    def close(self) -> None:
        self._closed.set()
        self._wake()
        for thread in self._threads:
            thread.join(1 + _FAREWELL_SECONDS)
        if not self._threads:
            self._shut()

    def _spawn(self, work: Callable[[], None]) -> None:
        self._threads.append(threading.Thread(target=work, name="network", daemon=True))
        self._threads[-1].start()

    def _wake(self) -> None:
        with contextlib.suppress(OSError):  # full, and so it wakes anyway; or closed
            self._button.send(b"!")

    def _announce(self, run: str, title: str, uid: str) -> None:
        """Anew whenever this computer's addresses change."""
        from logger.network.discovery import announced

        while not self._closed.is_set():
            hosts, self.plan = own_hosts(), following_adapter(self.plan)
            with announced(self.plan.listen or Link(""), run, title, uid):
                while not self._closed.wait(_LOOK_AROUND_SECONDS) and own_hosts() == hosts:
                    continue

    def _search(self, party: Party, uid: str) -> None:
        """While a computer is missed, dial whichever announces this log: it may have a new address."""
        from logger.network.discovery import Search, mark_of

        while not self._closed.wait(_LOOK_AROUND_SECONDS):
            if not party.misses_somebody():
                continue
            hosts, until = own_hosts(), time.perf_counter() + _SEARCH_SECONDS
            ours = {f"{host}:{self.plan.listen.port}" for host in hosts if self.plan.listen}
            with contextlib.closing(Search()) as search:
                while party.misses_somebody() and time.perf_counter() < until and own_hosts() == hosts:
                    if self._closed.wait(_LOOK_AROUND_SECONDS):
                        return
                    for found in search.found:
                        if found.log == mark_of(uid) and found.address not in ours:
                            with contextlib.suppress(WsemError):
                                party.dial(address_of(found.address))

    def _find(self, party: Party, peer: Link) -> None:
        """A name server that does not answer must not hold up the other links."""
        while not self._closed.is_set():
            try:
                party.dial(resolved(peer))
                return
            except WsemError:
                self._closed.wait(_LOOKUP_SECONDS)

    def _run(self, party: Party, report: Callable[[Exception], None]) -> None:
        next_tick = 0.0
        while not self._closed.is_set():
            try:
                for link, data in self._sockets.wait(max(next_tick - time.perf_counter(), 0), self._alarm):
                    party.arrived(link, data)
                if time.perf_counter() >= next_tick:
                    next_tick = time.perf_counter() + _TICK_SECONDS
                    party.tick(self._sockets.refused)
                    if self.plan.listen:
                        self._sockets.move(self.plan.listen)
                self._flush()
            except Exception as error:  # a fault of ours must not cut the computer off for good
                report(error)
                self._closed.wait(_TICK_SECONDS)
        self._flush()
        self._shut()

    def _flush(self) -> None:
        with contextlib.suppress(OSError):
            self._alarm.recv(4096)
        for _each in range(self._outbox.qsize()):
            links, data = self._outbox.get()
            for link in links:
                self._sockets.send(link, data)

    def _shut(self) -> None:
        self._sockets.close(_FAREWELL_SECONDS)
        self._alarm.close()
        self._button.close()
