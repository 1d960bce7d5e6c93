"""What the logger needs from a radio and a keyer. No method here may block, and any thread may call."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol, runtime_checkable

from rigctl.cw_buffer import CwBuffer
from rigctl.progress import Progress
from wsem_base.i18n import _

ANOTHER_BAND_HZ = 1_000_000  # more than any split in a contest, and less than the gap between two bands
SPLIT, PTT = "split", "ptt"


def bands_differ(hz: int, other_hz: int) -> bool:
    """False where either is unknown."""
    return bool(hz and other_hz) and abs(hz - other_hz) > ANOTHER_BAND_HZ


@dataclass(frozen=True)
class Reading:
    """The last that is known of a radio. Frequencies are on-air ones, transverter included; 0 is unknown."""

    hz: int = 0
    mode: str = ""  # Hamlib's name: CW, CWR, USB, LSB, FM...
    tx_hz: int = 0  # differs from `hz` in split
    split: bool = False
    ptt: bool = False
    fresh: bool = False  # False once the radio has stopped answering; the rest then keeps its last values
    problem: str = ""  # why it is not fresh, in plain words
    tuning: bool = False  # `hz` and `mode` show a request that the radio has yet to confirm
    refusal: str = ""  # why the radio did not take the last request, in plain words
    vouched: bool = False  # not fresh, but the operator answers for the frequency
    morse_refusal: str = ""  # why this model must not be given Morse through its link, in plain words
    blind: tuple[str, ...] = ()  # SPLIT and PTT, where the radio cannot tell them: False then means unknown
    tx_doubted: bool = False  # in split: `tx_hz` is as last read, and the radio would not tell of a change
    caution: str = ""  # why the radio may not be where the operator left it, in plain words


def blindness(reading: Reading) -> str:
    """Which guards cannot work on this radio, in plain words, or ""."""
    texts = {
        SPLIT: _(
            "This radio does not tell its split, so the transmit frequency is not guarded: keep split off."
        ),
        PTT: _(
            "This radio does not tell its PTT, so a second signal from its key or microphone is not seen."
        ),
    }
    return " ".join(texts[each] for each in reading.blind)


@dataclass(frozen=True)
class Message:
    """One transmission: `text` in Morse or, on phone, the voice memory that says the same."""

    text: str
    wpm: int = 28
    voice: bool = False
    memory: int = 0  # the voice memory, from 1; 0 where the message has none
    files: tuple[Path, ...] = ()  # the sound files that are played in the memory's place
    caption: str = ""  # what the screen says of those files, or adds to the memory
    buffer: CwBuffer | None = field(default=None, compare=False)  # the same Morse, where it may yet change
    must_finish: bool = False  # an exchange or a corrected call: another radio's message waits for its end
    progress: Progress = field(default_factory=Progress, compare=False)
    # Asked on any thread while it waits: why its text has become wrong, or "".
    outdated: Callable[[], str] = field(default=str, compare=False)

    def cw_buffer(self) -> CwBuffer:
        return self.buffer or CwBuffer(self.text, self.wpm)

    def cut(self) -> None:
        """Withdraw what the keyer has not yet taken. Only `Keyer.stop` also ends what it has."""
        self.progress.cut()
        if self.buffer:
            self.buffer.cut()


class Radio(Protocol):
    @property
    def reading(self) -> Reading: ...

    def start(self, on_change: Callable[[], None]) -> None:
        """Begin to follow the radio, changing nothing on it. `on_change` may come from any thread."""

    def tune(self, hz: int | None = None, mode: str | None = None) -> None:
        """Ask for a frequency, a Hamlib mode or both. Only the newest is sent. A new band ends split."""

    def assume(self, hz: int | None, mode: str | None) -> None:
        """Take the operator's word for where a silent radio is. Nothing is sent to it, now or later."""

    def close(self) -> None: ...


class Card(Protocol):
    """A sound card. The position's keyer plays on it."""

    caption: str  # of the message that it is playing
    trouble: str  # why nothing can be played now
    needs_link: bool  # whether its PTT goes through the radio's link

    def start(self, tell: Callable[[str], None]) -> None:
        """`tell` hears, from any thread, when the card is lost or is back."""

    def close(self) -> None: ...


class Keyer(Protocol):
    @property
    def busy(self) -> bool:
        """True from `send` until the transmitter is known to be released."""

    @property
    def needs_link(self) -> bool:
        """Whether Morse goes through the radio's own link, and so fails with it."""

    @property
    def can_speak(self) -> bool:
        """Whether it can play voice memories."""

    def start(self, on_idle: Callable[[], None], on_problem: Callable[[str], None]) -> None:
        """Open the device without keying it. The callbacks may come from any thread."""

    def send(self, message: Message) -> None:
        """Send the message after those under way. Call its `progress.begin` as the first of it is keyed."""

    def stop(self) -> None:
        """Stop at once and drop what is queued."""

    def close(self) -> None: ...


@runtime_checkable
class HasKnob(Protocol):
    """A keyer whose speed the operator can also set on the device."""

    def follow_knob(self, on_speed: Callable[[int], None]) -> None:
        """Comes before `start`. `on_speed` gets words a minute, from any thread."""


@runtime_checkable
class Polled(Protocol):
    """A radio whose answers depend on whether it transmits."""

    sending: Callable[[], bool]  # the station sets it: whether our message is under way on this radio

    def confirm(self) -> None:
        """Before a message. Where the reading may be out of date, it is `tuning` until it is renewed."""


@runtime_checkable
class HasRit(Protocol):
    def clear_rit(self) -> None: ...
