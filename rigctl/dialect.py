"""What differs between Hamlib's servers: the version, --vfo and the radio's model."""

import re
from dataclasses import dataclass

from rigctl.devices import PTT, SPLIT
from rigctl.protocol import Connection, Rejected
from wsem_base.i18n import _

YAESU_MODELS = range(1000, 2000)
KENWOOD_MODELS = range(2000, 3000)  # with Elecraft and others that speak its language
ICOM_MODELS = range(3000, 4000)
_UNPADDED_MODELS = (2029, 2043, 2044, 2045)  # K3, K3S, KX2 and KX3
_LATE_25_MODELS = (3056, 3062, 3063, 3070)  # Icoms whose early firmware cannot read the other VFO
_CAPABILITIES = {SPLIT: "Split VFO", PTT: "PTT"}
# The commands that take no VFO, even from a server started with --vfo.
WITHOUT_VFO = ("b", "v", "W", "\\set_cache")
WITHOUT_VFO_FROM_4_6 = ("\\stop_morse", "\\send_voice_mem", "\\stop_voice_mem")


@dataclass(frozen=True)
class Dialect:
    model: int = 0
    version: tuple[int, int] = (4, 5)  # also for a server that does not say
    needs_vfo: bool = False
    plain: bool = False  # an SDR program, which knows only the plain form of a few commands
    reads_either_vfo: bool = True  # without selecting it
    blind: tuple[str, ...] = ()  # what Hamlib answers from its own memory, since it cannot ask this model
    banner: str = ""
    complete: bool = False  # Hamlib's own server: another may give no reply to a rare command

    @property
    def is_yaesu(self) -> bool:
        return self.model in YAESU_MODELS

    @property
    def remembers_vfo(self) -> bool:
        """Hamlib reads and tunes the VFO that it last knew to be in use, until it is made to ask."""
        return self.model in KENWOOD_MODELS

    @property
    def swaps_to_read_tx(self) -> bool:
        """The transmit frequency can be had only by exchanging the VFOs and back."""
        unable = not self.reads_either_vfo or self.model in _LATE_25_MODELS
        return unable and (self.is_yaesu or self.model in ICOM_MODELS)

    @property
    def displays_tx(self) -> bool:
        """In split and under PTT, its frequency is the transmitting VFO's."""
        return self.model in ICOM_MODELS or self.swaps_to_read_tx

    @property
    def opening_may_change_vfo(self) -> bool:
        """Hamlib selects a VFO to read it, and does not go back if the radio came on halfway through."""
        return self.model in ICOM_MODELS or self.swaps_to_read_tx

    @property
    def reopens_badly(self) -> bool:
        """A second after a time-out the server opens the radio anew, wrong about the VFO in use."""
        return self.version >= (4, 6) and self.swaps_to_read_tx

    @property
    def tells_split_at_once(self) -> bool:
        """Hamlib keeps the status of a Kenwood or an Elecraft for half a second."""
        return self.complete and self.model not in KENWOOD_MODELS

    @property
    def confused_by_ptt(self) -> bool:
        return self.displays_tx or self.remembers_vfo

    @property
    def freezes(self) -> bool:
        """At an Icom's first unasked report: see families/transceive.py."""
        return self.complete and self.model in ICOM_MODELS and self.version == (4, 5)

    @property
    def queues_morse(self) -> bool:
        """A thread of Hamlib's sends it a moment later, and tells nobody if that fails."""
        return self.version >= (4, 6)

    @property
    def pads_morse(self) -> bool:
        """Hamlib fills each piece up with spaces, and the radio keys them as a word space."""
        return self.model in KENWOOD_MODELS and self.model not in _UNPADDED_MODELS

    @property
    def has_stop_voice_mem(self) -> bool:
        """It cannot simply be tried: a server gives no reply to a command that it does not know."""
        return self.version >= (4, 6)

    @property
    def morse_refusal(self) -> str:
        if self.plain:
            return _("The keyer 'rig' cannot send Morse through an SDR program. Use winkeyer: or serial:")
        if not self.is_yaesu:
            return ""
        return _(
            "The keyer 'rig' cannot send Morse on a Yaesu: Hamlib would play or overwrite its keyer "
            "memories. Use winkeyer: or serial:"
        )

    def line(self, name: str, *arguments: object) -> str:
        """A surplus VFO would be read as further commands, and a missing one waited for."""
        without = WITHOUT_VFO + WITHOUT_VFO_FROM_4_6 if self.version >= (4, 6) else WITHOUT_VFO
        vfo = ["currVFO"] if self.needs_vfo and not name.startswith(without) else []
        return " ".join([name, *vfo, *map(str, arguments)])


def dialect_of(connection: Connection) -> Dialect:
    # Only after \chk_vfo does \dump_state give the version.
    needs_vfo = connection.ask_plain("\\chk_vfo").split()[-1:] == ["1"]
    try:
        lines = connection.ask_state()
    except Rejected:
        lines = []
    if lines is None:
        return Dialect(plain=True)
    state = "\n".join(lines)
    model = re.match(r"\d+\s+(\d{1,9})\s", state)  # it follows the protocol's number
    banner = re.search(r"^rigctld_version=(.*)", state, re.MULTILINE)
    targetable = re.search(r"^targetable_vfo=0x([0-9a-f]{1,8})", state, re.MULTILINE)
    return Dialect(
        int(model[1]) if model else Dialect.model,
        version_in(banner[1] if banner else ""),
        needs_vfo,
        reads_either_vfo=not targetable or bool(int(targetable[1], 16) & 1),
        blind=_blind(connection) if targetable else (),
        banner=banner[1].strip() if banner else "",
        complete=bool(targetable),
    )


def version_in(banner: str) -> tuple[int, int]:
    found = re.match(r"\D*(\d{1,3})\.(\d{1,3})", banner)
    return (int(found[1]), int(found[2])) if found else Dialect.version


def _blind(connection: Connection) -> tuple[str, ...]:
    try:
        able = "\n".join(connection.ask_lines("\\dump_caps"))
    except Rejected:
        return ()
    return tuple(each for each, name in _CAPABILITIES.items() if re.search(rf"Can get {name}:\s*N", able))
