"""How far out each logger's clock was seen to be, and so by which clock each QSO was logged."""

from collections import defaultdict
from dataclasses import dataclass

from logger.log.records import Id
from logger.network.roster import CLOCK_TOLERANCE_SECONDS, ClockReading


@dataclass
class _Spell:
    """Readings that agree."""

    first: ClockReading
    last: ClockReading

    @property
    def is_confirmed(self) -> bool:
        """One reading alone may come of a computer that slept between a message and its handling."""
        return self.last.counter != self.first.counter

    def distance(self, serial: int, time: int) -> tuple[bool, float]:
        """From a record that was made at this time by that clock."""
        is_within = self.first.made < serial <= self.last.made
        return not is_within, max(self.first.time - time, time - self.last.time, 0)


class WrongClocks:
    """A difference belongs to one start of one logger, and to the QSOs that it made while that lasted."""

    def __init__(self) -> None:
        self._spells: dict[str, list[_Spell]] = defaultdict(list)  # by origin, the oldest first

    def note(self, reading: ClockReading) -> None:
        spells = self._spells[reading.origin]
        if spells and not (spells[-1].is_confirmed or _agree(spells[-1].last, reading)):
            spells.pop()
        if spells and _agree(spells[-1].last, reading):
            spells[-1].last = reading
        else:
            spells.append(_Spell(reading, reading))

    def ahead(self, record: Id, time: int) -> float | None:
        """The error of the clock by which a QSO was logged: 0 for a right one, None for one not seen."""
        spells = [each for each in self._spells.get(record.origin, ()) if each.is_confirmed]
        before = [each for each in spells if each.last.made < record.serial][-1:]
        after = [each for each in spells if each.last.made >= record.serial][:1]
        if not spells:
            return None
        ahead = min(before + after, key=lambda each: each.distance(record.serial, time)).last.ahead
        return ahead if abs(ahead) >= CLOCK_TOLERANCE_SECONDS else 0


def _agree(one: ClockReading, other: ClockReading) -> bool:
    return abs(one.ahead - other.ahead) < CLOCK_TOLERANCE_SECONDS / 2
