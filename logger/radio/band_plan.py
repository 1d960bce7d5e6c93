"""Where this entrant may transmit and log, by the band plan and the `off_limits` setting."""

from collections.abc import Sequence

from contests.bandplan import Clearance, Level, allocation_of
from contests.bands import PHONE
from logger.log.logbook import Logbook
from logger.radio.tuning import Tuning, tuning_of
from rigctl.devices import Reading
from rigctl.station import Position


class BandPlanGuard:
    def __init__(self, book: Logbook, positions: Sequence[Position], off_limits: str) -> None:
        self._book, self._positions = book, positions
        self._refused_from = Level.OFF_LIMITS if off_limits == "refuse" else Level.FORBIDDEN
        self.prefers_phone = False  # the operator's word on data modes, where the contest leaves a choice

    @property
    def data_may_be_either(self) -> bool:
        return bool(self._digital_mode) and any(mode in PHONE for mode in self._book.contest.rules.modes)

    @property
    def data_is_phone(self) -> bool:
        """Many operators use USB-D on phone, to take the audio from the computer."""
        return self.prefers_phone if self.data_may_be_either else not self._digital_mode

    @property
    def _digital_mode(self) -> str:
        return next((mode for mode in ("DIGI", "RTTY") if mode in self._book.contest.rules.modes), "")

    def tuning_of(self, reading: Reading) -> Tuning:
        return tuning_of(reading, self._positions, "" if self.data_is_phone else self._digital_mode)

    def clearance(self, tuning: Tuning) -> Clearance:
        if not (tuning.band or tuning.hz):
            return Clearance(Level.FINE)
        return self._book.contest.band_plan.clearance(*tuning, allocation_of(self._book.entrant))

    def refusal(self, tuning: Tuning) -> str | None:
        """Why one may neither transmit nor log there."""
        clearance = self.clearance(tuning)
        return clearance.reason if clearance.level >= self._refused_from else None

    def objection(self, reading: Reading) -> str | None:
        """For the interlock, which calls from its own thread."""
        return self.refusal(self.tuning_of(reading))
