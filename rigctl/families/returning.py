"""A radio that is switched on while Hamlib opens it may be left on its other VFO."""

import serial

from rigctl.protocol import TIMED_OUT, Rejected
from wsem_base.i18n import _

FT_857 = 1022
_READ_FREQUENCY = bytes([0, 0, 0, 0, 3])
_ANSWER_BYTES = 5
_ANSWER_SECONDS = 0.8


def require_ft_857_on(port: serial.Serial) -> None:
    """Asked before Hamlib starts. From 4.6, one that has met silence toggles the VFO at each opening."""
    port.timeout = port.write_timeout = _ANSWER_SECONDS
    port.reset_input_buffer()
    port.write(_READ_FREQUENCY)
    if not port.read(_ANSWER_BYTES):
        raise Rejected(TIMED_OUT)


class ReturnWatch:
    """Where that cannot be prevented, it notices a radio that is not where it fell silent."""

    def __init__(self) -> None:
        self.silenced = False  # since the last reading
        self._hz = 0
        self._moved = False

    def caution(self, hz: int) -> str:
        """For each reading. It lasts until the frequency changes again."""
        silenced, self.silenced = self.silenced, False
        if hz != self._hz:
            self._hz, self._moved = hz, silenced
        if not self._moved:
            return ""
        return _("Hamlib may have changed the VFO as the radio came on: check A/B, or tune")
