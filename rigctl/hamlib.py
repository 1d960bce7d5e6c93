"""A Hamlib server of our own on loopback: rigctld, or binding.py, which takes the same flags."""

import re
import socket
import subprocess
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import serial

from rigctl.dialect import ICOM_MODELS, version_in
from rigctl.families.returning import FT_857, require_ft_857_on
from rigctl.families.transceive import Relay
from rigctl.ports import has_control_lines, open_port
from rigctl.protocol import TIMED_OUT, Address, Connection, LinkError, Rejected
from wsem_base import system
from wsem_base.errors import reason
from wsem_base.i18n import _

START_SECONDS = 20.0  # the server listens only after it has tried the radio


def rigctld() -> list[str]:
    if found := system.hamlib_program("rigctld"):
        return [found]
    raise LinkError(
        _(
            "Hamlib is missing: install libhamlib-utils (Debian, Ubuntu), hamlib (Homebrew, Fedora) "
            "or Hamlib for Windows"
        )
    )


def binding() -> list[str]:
    for python in system.pythons():
        if output_of([python, "-c", "import Hamlib; print(Hamlib.RIG_OK)"]).strip() == "0":
            return [python, str(Path(__file__).with_name("binding.py"))]
    raise LinkError(
        _("Hamlib's Python binding is missing: install python3-hamlib, or write hamlib: for pyhamlib:")
    )


def output_of(command: list[str]) -> str:
    try:
        # Run in our own folder: `python -c` would import a Hamlib.py from the user's.
        done = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, timeout=20, cwd=Path(__file__).parent
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise LinkError(_cannot_run(command, error)) from error
    return done.stdout.decode("utf-8", "replace")


def _cannot_run(command: list[str], error: Exception) -> str:
    return _("Cannot run {program}: {reason}", program=command[0], reason=reason(error))


@dataclass(frozen=True)
class Wiring:
    model: int
    device: str
    baud: int | None = None
    civ_address: int | None = None
    dtr: bool = False
    rts: bool | None = None  # None: off, unless the model uses it for flow control


class OwnServer:
    """Each connection starts a new server, which also takes up a port that was unplugged and is back."""

    def __init__(self, program: Callable[[], list[str]], wiring: Wiring) -> None:
        self.wiring = wiring
        self._program = program
        self._child: system.Child | None = None
        self._port: serial.Serial | None = None
        self._relay: Relay | None = None
        self._stopping = threading.Lock()

    @property
    def shielded(self) -> bool:
        return self._relay is not None

    def connect(self, on_slow: Callable[[], None]) -> Connection:
        program = [*self._program(), "-m", str(self.wiring.model)]
        relayed = system.HAS_PSEUDO_TERMINALS and self.wiring.model in ICOM_MODELS
        relayed = relayed and version_in(output_of([*program, "-V"])) == (4, 5)
        command = [*program, *self._port_flags(output_of([*program, "-u"]), relayed)]
        try:
            with socket.socket() as probe:
                probe.bind(("127.0.0.1", 0))
                address = Address(*probe.getsockname())
            child = self._child = system.Child([*command, "-T", address.host, "-t", str(address.port)])
        except OSError as error:
            raise LinkError(_cannot_run(command, error)) from error
        deadline = time.perf_counter() + START_SECONDS
        while child.running and time.perf_counter() < deadline:
            try:
                return Connection(address, on_slow, lost=str(Rejected(TIMED_OUT)))
            except LinkError:
                time.sleep(0.05)
        raise Rejected(TIMED_OUT)

    def stop(self) -> None:
        with self._stopping:
            child, port, self._child, self._port = self._child, self._port, None, None
            if child:
                child.stop()
            if self._relay:
                self._relay.close()
                self._relay = None
            if port:
                port.close()

    def _port_flags(self, capabilities: str, relayed: bool = False) -> list[str]:
        wiring = self.wiring
        device, baud = wiring.device, wiring.baud
        if "Port type:" not in capabilities:
            raise LinkError(
                _("Hamlib has no model {model}: `wsem rig --search NAME` finds yours", model=wiring.model)
            )
        settings = []
        if "RS-232" in capabilities and not re.fullmatch(r"[\w.-]+:\d+", wiring.device):
            settings = ["timeout=400", "retry=1"]
            if relayed:
                device, baud = self._start_relay(capabilities), None
            else:
                settings += self._claim_port(capabilities)
        if wiring.civ_address is not None:
            settings.append(f"civaddr={wiring.civ_address}")
        flags = {"-r": device, "-s": baud, "-C": ",".join(settings)}
        return [word for flag, value in flags.items() if value for word in (flag, str(value))]

    def _open_port(self, capabilities: str) -> serial.Serial:
        """As Hamlib would."""
        wiring = self.wiring
        usual = re.search(r"Serial speed: \d+\.\.(\d+) bauds?, 8N([12])", capabilities)
        baud, stop_bits = map(int, usual.groups()) if usual else (19200, 1)
        self._port = open_port(
            wiring.device,
            dtr=wiring.dtr,
            rts=bool(wiring.rts),
            baudrate=wiring.baud or baud,
            stopbits=stop_bits,
        )
        return self._port

    def _start_relay(self, capabilities: str) -> str:
        """Returns the device that Hamlib is given in the port's place."""
        self._relay = Relay(self._open_port(capabilities))
        return self._relay.device

    def _claim_port(self, capabilities: str) -> list[str]:
        """Try the port, since Hamlib does not say why one fails. Returns the settings for DTR and RTS."""
        wiring, flow_control = self.wiring, "CTS/RTS" in capabilities
        if wiring.model == FT_857:
            port = self._open_port(capabilities)
            require_ft_857_on(port)
        else:
            port = self._port = open_port(wiring.device, dtr=wiring.dtr, rts=bool(wiring.rts))
        settings = []
        # Hamlib leaves both lines raised, and will not open a port where it cannot set one as asked.
        if has_control_lines(port):
            settings.append("dtr_state=" + ("ON" if wiring.dtr else "OFF"))
            if wiring.rts is not None or not flow_control:
                settings += ["serial_handshake=None", "rts_state=" + ("ON" if wiring.rts else "OFF")]
        # Hamlib takes no lock, so where we can we keep ours, and a second logger is told "busy".
        if not system.PORTS_ARE_SHARED:
            port.close()
        return settings
