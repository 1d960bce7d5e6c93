"""An antenna rotator behind Hamlib's rotctld. No method blocks."""

import threading
from collections.abc import Callable

from rigctl.protocol import SILENT, Connection, LinkError, Rejected, first, parse_address
from wsem_base.i18n import _

POLL_SECONDS = 1.0
ANGLE = r"-?\d{1,3}([.,]\d+)?"


class Rotator:
    def __init__(self, spec: str) -> None:
        self.bearing: float | None = None  # 0 up to 360; None while the rotator does not answer
        self._address = parse_address(spec.strip().removeprefix("rotctld://"), 4533)
        self._wanted: float | None = None
        self._lock = threading.Lock()
        self._wake = threading.Event()
        self._closed = False
        self._connection: Connection | None = None

    def start(self, on_problem: Callable[[str], None]) -> None:
        """`on_problem` comes from another thread: when the link fails, and for each turn that is not made."""
        threading.Thread(target=self._run, args=(on_problem,), name="rotator", daemon=True).start()

    def turn(self, bearing: float) -> None:
        """Only the newest request is sent, and never late: one that meets a dead link is dropped."""
        with self._lock:
            self._wanted = round(bearing, 1) % 360
        self._wake.set()

    def close(self) -> None:
        self._closed = True
        self._wake.set()
        if connection := self._connection:
            connection.close()

    def _take_request(self) -> float | None:
        with self._lock:
            wanted, self._wanted = self._wanted, None
        return wanted

    def _run(self, on_problem: Callable[[str], None]) -> None:
        failing = False
        while not self._closed:
            self._wake.clear()
            try:
                self._connection = self._connection or Connection(self._address)
                self._poll(self._connection)
                failing = False
            except LinkError as error:
                self._disconnect()
                if (self._take_request() is not None or not failing) and not self._closed:
                    on_problem(_("Rotator: {problem}", problem=error))
                failing = True
            self._wake.wait(POLL_SECONDS)
        self._disconnect()

    def _disconnect(self) -> None:
        self.bearing = None
        if self._connection:
            self._connection.close()
            self._connection = None

    def _poll(self, connection: Connection) -> None:
        elevation = 0.0
        try:
            position = connection.ask("p")
            self.bearing, elevation = _angle(position) % 360, _angle(position[1:])
        except Rejected as error:  # some controllers turn, but cannot say where they are
            if error.code in SILENT:
                raise
        if (wanted := self._take_request()) is not None:
            try:
                connection.ask(f"P {wanted:.1f} {elevation:.1f}")
            except Rejected as error:
                if error.code in SILENT or wanted <= 180:
                    raise
                connection.ask(f"P {wanted - 360:.1f} {elevation:.1f}")  # its scale may run from -180 to 180


def _angle(values: list[str]) -> float:
    return float(first(values, ANGLE).replace(",", "."))
