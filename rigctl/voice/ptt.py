"""The ways to hold the transmitter on while a file plays. Only the keyer's thread calls these."""

import time
from contextlib import suppress

from rigctl.keyers.lines import LineKeying
from rigctl.protocol import LinkError, Rejected
from rigctl.rigctld import RigctldRadio
from wsem_base.i18n import _

_ON, _ON_WITH_REAR_AUDIO = 1, 3  # Hamlib's values
_RELEASE_SECONDS = 0.3  # for PTT to read off


class Vox:
    """The radio keys itself on the sound."""

    def press(self) -> None:
        """Nothing to do."""

    def release(self) -> None:
        """Nothing to do."""


class CatPtt:
    def __init__(self, radio: RigctldRadio, rear_audio: bool) -> None:
        self._radio = radio
        self._on = _ON_WITH_REAR_AUDIO if rear_audio else _ON

    def press(self) -> None:
        self._radio.owed_stop.waive()
        try:
            self._radio.command("T", self._on)
        except Rejected as error:
            raise LinkError(_("The radio did not take PTT. {reason}", reason=error)) from error

    def release(self) -> None:
        """Where the link has failed, the radio gets the stop as soon as it answers again."""
        try:
            self._radio.owed_stop.demand(lambda: True)
        except LinkError as error:
            raise LinkError(_("The transmitter may still be keyed: check it")) from error
        # The radio's poll could miss the gap before the operator's own PTT, which a repeated stop drops.
        deadline = time.perf_counter() + _RELEASE_SECONDS
        with suppress(LinkError):
            while self._radio.command("t")[:1] != ["0"]:
                if time.perf_counter() > deadline:
                    return
                time.sleep(_RELEASE_SECONDS / 30)
            self._radio.owed_stop.waive()


class LinePtt:
    """`port` may be the one that keys Morse: a port can be opened only once."""

    def __init__(self, port: LineKeying, line: str) -> None:
        self._port, self._line = port, line
        self._open = False

    def press(self) -> None:
        self._open = False
        self._port.open()
        self._open = True
        self._port.set_line(self._line, True)

    def release(self) -> None:
        if self._open:
            self._port.set_line(self._line, False)


Ptt = Vox | CatPtt | LinePtt
