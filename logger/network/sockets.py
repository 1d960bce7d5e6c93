"""The link: ZeroMQ with CURVE. It belongs to one thread at a time, and only `wait` blocks.

The dialler knows the listener's key and the listener admits only the dialler's, so each side proves that it
has the passphrase.
"""

import contextlib
import errno
import hmac
import socket
import time
from dataclasses import dataclass

import zmq
from zmq.utils import z85
from zmq.utils.monitor import recv_monitor_message

from logger.network.keys import Keys
from logger.network.messages import MAX_BYTES, MAX_COMPUTERS, Link
from wsem_base.errors import WsemError
from wsem_base.i18n import _

_QUEUED = 100  # messages each way on a link; what does not fit is dropped, and asked for again
_REDIAL_SECONDS = 5.0  # TCP itself would take minutes to notice a cut, and to notice its end
_HANDSHAKE_SECONDS = 3
_MOST_EVENTS = 500  # at a time, so that the other computers are heard meanwhile
_MOST_STRANGERS = 2 * MAX_COMPUTERS  # connections that have not shown the passphrase. Each takes a file
_HANDSHAKE_FAILED = (
    zmq.EVENT_HANDSHAKE_FAILED_NO_DETAIL
    | zmq.EVENT_HANDSHAKE_FAILED_PROTOCOL
    | zmq.EVENT_HANDSHAKE_FAILED_AUTH
)

Socket = zmq.Socket[bytes]


@dataclass
class _Dial:
    socket: Socket
    monitor: Socket
    last_heard: float


class Sockets:
    def __init__(self, keys: Keys) -> None:
        self._keys = keys
        self._context = zmq.Context()
        self._listener: Socket | None = None
        self._doorkeeper: Socket | None = None
        self._arrivals: Socket | None = None  # tells of the listener's connections
        self._strangers: dict[int, None] = {}  # their descriptors, the oldest first
        self._address = Link("")
        self._dials: dict[Link, _Dial] = {}
        self.refused: set[Link] = set()  # dialled links that failed in the handshake

    def listen(self, address: Link) -> None:
        self._doorkeeper = self._context.socket(zmq.REP)
        self._doorkeeper.bind("inproc://zeromq.zap.01")
        self._listener = listener = self._socket(zmq.ROUTER)
        listener.curve_server, listener.curve_secretkey = True, self._keys.listener_secret
        listener.zap_domain = b"wsem"
        listener.handshake_ivl = _HANDSHAKE_SECONDS * 1000
        self._arrivals = listener.get_monitor_socket(zmq.EVENT_ACCEPTED | zmq.EVENT_DISCONNECTED)
        self._address = address
        try:
            listener.bind(f"tcp://{address}")
        except zmq.ZMQError as error:
            raise WsemError(
                _(
                    "Cannot listen on {address}: {reason}",
                    address=address,
                    reason=zmq.strerror(error.errno or 0),
                )
            ) from error

    def move(self, address: Link) -> None:
        """Listen there instead. If that cannot be done yet, nothing changes."""
        if self._listener and address != self._address:
            with contextlib.suppress(zmq.ZMQError):
                self._listener.bind(f"tcp://{address}")
                before, self._address = self._address, address
                self._listener.unbind(f"tcp://{before}")

    def send(self, link: Link, data: bytes) -> None:
        """A link with a port is dialled if need be."""
        try:
            if link.port:
                self._dial(link).socket.send(data, zmq.DONTWAIT)
            elif self._listener:
                self._listener.send_multipart([link.identity, data], zmq.DONTWAIT)
        except zmq.ZMQError:
            return  # as if the network had lost it

    def wait(self, seconds: float, alarm: socket.socket | None = None) -> list[tuple[Link, bytes]]:
        """Until something arrives, or the alarm can be read."""
        poller = zmq.Poller()
        dials = [each for dial in self._dials.values() for each in (dial.socket, dial.monitor)]
        for each in filter(None, (alarm, self._listener, self._doorkeeper, self._arrivals, *dials)):
            poller.register(each, zmq.POLLIN)
        ready = dict(poller.poll(round(seconds * 1000)))
        arrived = []
        if self._doorkeeper and self._doorkeeper in ready:
            self._admit(self._doorkeeper)
        if self._arrivals and self._arrivals in ready:
            self._count_strangers(self._arrivals)
        if self._listener and self._listener in ready:
            identity, *_others, body = self._listener.recv_multipart(copy=False)
            self._strangers.pop(int(body.get(zmq.SRCFD)), None)
            arrived.append((Link(str(body.get("Peer-Address")), 0, identity.bytes), body.bytes))
        for link, dial in self._dials.items():
            if dial.monitor in ready and recv_monitor_message(dial.monitor)["value"] != errno.EAGAIN:
                self.refused.add(link)
            if dial.socket in ready:
                dial.last_heard = time.perf_counter()
                self.refused.discard(link)
                arrived.append((link, dial.socket.recv_multipart()[-1]))
        return arrived

    def close(self, linger: float = 0) -> None:
        for dial in self._dials.values():
            dial.socket.disable_monitor()
        if self._listener:
            self._listener.disable_monitor()
        self._context.destroy(round(linger * 1000))

    def _socket(self, kind: int) -> Socket:
        made: Socket = self._context.socket(kind)
        made.maxmsgsize = MAX_BYTES + 100  # with CURVE's own bytes
        made.sndhwm = made.rcvhwm = _QUEUED
        made.linger = 0
        made.tcp_keepalive = 1
        return made

    def _dial(self, link: Link) -> _Dial:
        if dial := self._dials.get(link):
            if time.perf_counter() - dial.last_heard < _REDIAL_SECONDS:
                return dial
            dial.socket.disable_monitor()
            dial.monitor.close(0)
            dial.socket.close(0)
            self.refused.discard(link)
        dialler = self._socket(zmq.DEALER)
        dialler.curve_serverkey = self._keys.listener_public
        dialler.curve_publickey, dialler.curve_secretkey = (
            self._keys.dialler_public,
            self._keys.dialler_secret,
        )
        dialler.reconnect_ivl, dialler.connect_timeout = 250, 1500
        monitor = dialler.get_monitor_socket(_HANDSHAKE_FAILED, f"inproc://{link}-{time.perf_counter_ns()}")
        self._dials[link] = _Dial(dialler, monitor, time.perf_counter())
        dialler.connect(f"tcp://{link}")
        return self._dials[link]

    def _count_strangers(self, arrivals: Socket) -> None:
        """ZeroMQ accepts without limit, and the log needs files too. The oldest give way to a newcomer."""
        for _each in range(_MOST_EVENTS):
            try:
                event = recv_monitor_message(arrivals, zmq.DONTWAIT)
            except zmq.Again:
                return
            self._strangers.pop(event["value"], None)
            if event["event"] == zmq.EVENT_ACCEPTED:
                self._strangers[event["value"]] = None
            if len(self._strangers) > _MOST_STRANGERS:
                del self._strangers[oldest := next(iter(self._strangers))]
                self._hang_up(oldest)

    def _hang_up(self, descriptor: int) -> None:
        """It stays ZeroMQ's to close, and may by now be that of something else."""
        with contextlib.suppress(OSError):
            connection = socket.socket(fileno=descriptor)
            try:
                if connection.family == socket.AF_INET and connection.getsockname()[1] == self._address.port:
                    connection.shutdown(socket.SHUT_RDWR)
            finally:
                connection.detach()

    def _admit(self, doorkeeper: Socket) -> None:
        """ZeroMQ's authentication protocol (RFC 27): the request ends in the dialler's public key."""
        version, request, *_details, key = doorkeeper.recv_multipart()
        is_ours = hmac.compare_digest(key, z85.decode(self._keys.dialler_public))
        doorkeeper.send_multipart([version, request, b"200" if is_ours else b"400", b"", b"", b""])
