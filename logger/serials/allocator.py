"""Handing out serial numbers, so that none is reused or skipped, even by two loggers on one log.

A logger reserves a number by locking a file named after it. A crash frees the lock and leaves the
file, and so does a wiped entry: that is how a reserved, unused number finds the next QSO. The exception
is one that had gone through the keyer when its logger stopped: it is kept for that station (`unlogged.py`).
On a network it also claims the number from the other computers.
"""

import contextlib
import itertools
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from logger.log.ledger import Serial
from logger.log.logbook import Logbook
from logger.log.records import UnloggedSerial
from logger.serials.unlogged import SerialFiles, serial_of, store_from_peer, store_own, unlogged_in
from wsem_base.errors import WsemError
from wsem_base.system import FileLock


@dataclass
class _Reservation:
    serial: Serial
    lock: FileLock
    unlogged: UnloggedSerial | None = None


class OtherComputers:
    """The serials of other computers. As it stands, there are none."""

    def has(self, serial: Serial) -> bool:
        return False

    def highest(self, sequence: str) -> int:
        return 0

    def left(self) -> Collection[Serial]:
        """Those that were reserved on any computer, and given up."""
        return ()

    def claim(self, serial: Serial, sent: bool) -> bool:
        """False if another has it, also where that shows only after an earlier claim."""
        return True

    def release(self, serial: Serial) -> None:
        return

    def tell(self, serial: Serial, unlogged: UnloggedSerial) -> None:
        """That a number which we have claimed may have been heard."""

    def take_orphans(self) -> Collection[UnloggedSerial]:
        """What loggers that have stopped had told. Each is given once."""
        return ()


class SerialAllocator:
    """One entry line's reservations: at most one in each sequence."""

    def __init__(self, book: Logbook) -> None:
        self._book = book
        self._held: dict[str, _Reservation] = {}
        self._files = SerialFiles(book)
        self.others = OtherComputers()

    def upcoming(self, band: str) -> int:
        """The number reserved for this band's sequence, or else the one that would be."""
        sequence = self._book.ledger.sequence_of(band)
        if held := self._held.get(sequence):
            return held.serial.number
        return next(serial for serial in self._unused(sequence) if not self.held_elsewhere(serial)).number

    def reserve(self, band: str, wanted: int = 0, call: str = "") -> int:
        """Keep the number held, or take the next. Before both come `wanted`, and one kept for this call."""
        sequence = self._book.ledger.sequence_of(band)
        held = self._held.get(sequence)
        preferred = [Serial(sequence, wanted)] if wanted else []
        kept = self._kept()
        preferred += (serial for serial, to in kept.items() if call and (to.band, to.call) == (band, call))
        if held and held.serial not in kept:
            preferred.append(held.serial)
        candidates = itertools.chain(preferred, self._unused(sequence))
        return next(serial for serial in candidates if self._take(serial, serial.number == wanted)).number

    def mark_sent(self, unlogged: UnloggedSerial) -> None:
        """Note that a number which we hold may have been heard, so that a kill does not lose that."""
        serial = serial_of(self._book, unlogged)
        held = self._held.get(serial.sequence)
        if held and held.serial == serial and held.unlogged != unlogged:
            self._files.write(unlogged)
            if held.unlogged and held.unlogged.band != unlogged.band:
                self._files.remove(held.unlogged)
            held.unlogged = unlogged
            self.others.tell(serial, unlogged)

    @property
    def unlogged(self) -> list[UnloggedSerial]:
        """Those of the numbers held that may have been heard."""
        return [held.unlogged for held in self._held.values() if held.unlogged]

    def adopt_orphans(self) -> None:
        """Put in the log what may have been heard from loggers that have stopped, here or elsewhere."""
        ours = self.unlogged
        for unlogged in self._files.read():
            if unlogged not in ours and not self._is_locked(serial_of(self._book, unlogged)):
                self._settle(unlogged)
        for unlogged in self.others.take_orphans():
            store_from_peer(self._book, unlogged)

    def close(self) -> None:
        """A QSO that is under way keeps its number, as after a kill."""
        for held in self._held.values():
            if held.unlogged:
                self._settle(held.unlogged)
                held.unlogged = None
        self.release()

    def release(self, but: Collection[str] = ()) -> None:
        """All the numbers held, but for those of these bands."""
        kept = {self._book.ledger.sequence_of(band) for band in but}
        for sequence in self._held.keys() - kept:
            self._let_go(self._held.pop(sequence))

    def held_elsewhere(self, serial: Serial) -> bool:
        return self.others.has(serial) or self._is_locked(serial)

    def _kept(self) -> dict[Serial, UnloggedSerial]:
        return {serial: unlogged for serial, unlogged in unlogged_in(self._book).items() if unlogged.kept}

    def _settle(self, unlogged: UnloggedSerial) -> None:
        with contextlib.suppress(WsemError):  # then the file stays, and is tried again
            store_own(self._book, unlogged)
            self._files.remove(unlogged)

    def _is_locked(self, serial: Serial) -> bool:
        path = self._path(serial)
        lock = FileLock(path)
        try:
            return path.exists() and not lock.acquire()
        except OSError:
            return False
        finally:
            lock.release()

    def _take(self, serial: Serial, sent: bool) -> bool:
        held = self._held.get(serial.sequence)
        taken = held if held and held.serial == serial else _Reservation(serial, FileLock(self._path(serial)))
        if self._book.ledger.is_used(serial):
            return False
        with contextlib.suppress(OSError):  # where no lock can be made, the check at logging must do
            if not taken.lock.acquire():
                return False
        self._book.catch_up()  # its last holder may have logged it a moment ago
        if self._book.ledger.is_used(serial) or not self.others.claim(serial, sent):
            self._let_go(taken)
            return False
        if held and held is not taken:
            self._let_go(held)
        self._held[serial.sequence] = taken
        return True

    def _let_go(self, reservation: _Reservation) -> None:
        if reservation.unlogged and self.others.has(reservation.serial):
            self._files.remove(reservation.unlogged)  # it gave way to another computer's claim
        elif reservation.unlogged:
            self._settle(replace(reservation.unlogged, kept=False))
        reservation.lock.release()
        self.others.release(reservation.serial)
        if self._book.ledger.is_used(reservation.serial):
            self._unmark(reservation.serial)

    def _unused(self, sequence: str) -> Iterator[Serial]:
        """Those that were reserved and left, and then those after the highest."""
        ledger = self._book.ledger
        first = ledger.start(sequence).serial
        after = max(ledger.highest(sequence), self.others.highest(sequence)) + 1
        marked = self._marked(sequence) | {s.number for s in self.others.left() if s.sequence == sequence}
        left = sorted(number for number in marked if first <= number < after)
        kept = self._kept()
        for number in itertools.chain(left, itertools.count(after)):
            if (serial := Serial(sequence, number)) in kept:
                continue
            if not ledger.is_used(serial):
                yield serial
            elif number < after:  # another computer has logged it
                self._unmark(serial)

    def _unmark(self, serial: Serial) -> None:
        with contextlib.suppress(OSError):
            self._path(serial).unlink()

    def _path(self, serial: Serial) -> Path:
        return self._book.lock_folder / f"{self._prefix(serial.sequence)}{serial.number}"

    def _prefix(self, sequence: str) -> str:
        return f"serial-{self._book.setup.uid[:8]}-{sequence}-"

    def _marked(self, sequence: str) -> set[int]:
        try:
            names = [path.name for path in self._book.lock_folder.iterdir()]
        except OSError:
            return set()
        endings = (name.removeprefix(self._prefix(sequence)) for name in names)
        return {int(ending) for ending in endings if ending.isdecimal()}
