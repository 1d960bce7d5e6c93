"""Finding shared logs on the local network, by multicast DNS. Nothing here runs unless it is asked for."""

import contextlib
import hashlib
import threading
from collections.abc import Iterator
from typing import NamedTuple

from zeroconf import Error, IPVersion, ServiceBrowser, ServiceInfo, ServiceStateChange, Zeroconf

from logger.network.messages import MAX_COMPUTERS, Link
from logger.network.plan import hosts_of, is_loopback
from wsem_base.text import plain

_SERVICE = "_wsem._tcp.local."
_TITLE_LENGTH = 80


class Found(NamedTuple):
    address: str
    title: str
    log: str = ""  # its `mark_of`


def mark_of(uid: str) -> str:
    return hashlib.sha256(f"announced {uid!a}".encode()).hexdigest()[:16]


@contextlib.contextmanager
def announced(listening: Link, run: str, title: str, uid: str) -> Iterator[None]:
    """On loopback it does nothing."""
    hosts = [host for host in hosts_of(listening) if not is_loopback(host)]
    info = ServiceInfo(
        _SERVICE,
        f"{run}.{_SERVICE}",
        port=listening.port,
        properties={"title": title[:_TITLE_LENGTH], "log": mark_of(uid)},
        server=f"wsem-{run}.local.",
        parsed_addresses=hosts,
    )
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError, Error):  # where multicast fails, the address still works
            if hosts:
                zeroconf = stack.enter_context(Zeroconf(hosts, ip_version=IPVersion.V4Only))
                zeroconf.register_service(info, cooperating_responders=True)
        yield


class Search:
    """`found` fills in the background, until `close`."""

    def __init__(self) -> None:
        self._found: dict[str, list[Found]] = {}
        self._closed = threading.Event()
        threading.Thread(target=self._run, name="search", daemon=True).start()

    @property
    def found(self) -> list[Found]:
        return sorted({each for several in list(self._found.values()) for each in several})

    def close(self) -> None:
        self._closed.set()

    def _run(self) -> None:
        with (
            contextlib.suppress(OSError, RuntimeError, Error),
            Zeroconf(ip_version=IPVersion.V4Only) as zeroconf,
        ):
            ServiceBrowser(zeroconf, _SERVICE, handlers=[self._changed])
            self._closed.wait()

    def _changed(
        self, zeroconf: Zeroconf, service_type: str, name: str, state_change: ServiceStateChange
    ) -> None:
        if state_change is ServiceStateChange.Removed:
            self._found.pop(name, None)
        elif len(self._found) < MAX_COMPUTERS and (info := zeroconf.get_service_info(service_type, name)):
            title = plain((info.properties.get(b"title") or b"").decode(errors="replace"))[:_TITLE_LENGTH]
            hosts = info.parsed_addresses(IPVersion.V4Only)
            log = (info.properties.get(b"log") or b"").decode(errors="replace")
            self._found[name] = [Found(f"{host}:{info.port}", title, log) for host in hosts]
