"""Serials that may have been heard in a QSO that was never logged. None comes back unannounced.

While the QSO is under way a small file says so, which costs no flush and outlasts a kill. Only if the QSO
is broken off does it become a record of the log, and so reach every computer.
"""

import contextlib
from pathlib import Path

import msgspec
from msgspec.structs import replace

from logger.log.ledger import Serial
from logger.log.logbook import Logbook
from logger.log.records import UnloggedSerial
from logger.log.vetting import is_sound


def serial_of(book: Logbook, unlogged: UnloggedSerial) -> Serial:
    return Serial(book.ledger.sequence_of(unlogged.band), unlogged.number)


def unlogged_in(book: Logbook) -> dict[Serial, UnloggedSerial]:
    """Those that no QSO has yet. Setting the next serial frees the ones that were kept until then."""
    found = {}
    for record in book.unlogged_serials:
        if not book.ledger.is_used(serial := serial_of(book, record.unlogged)):
            is_freed = record.id.clock < book.ledger.start(serial.sequence).from_qso
            found[serial] = replace(record.unlogged, kept=False) if is_freed else record.unlogged
    return found


def store_own(book: Logbook, unlogged: UnloggedSerial) -> None:
    serial = serial_of(book, unlogged)
    if is_sound(unlogged) and not book.ledger.is_used(serial) and unlogged_in(book).get(serial) != unlogged:
        book.store_unlogged(unlogged)


def store_from_peer(book: Logbook, unlogged: UnloggedSerial) -> None:
    """Store what a stopped peer had told us, unless it has put that in the log itself."""
    known = unlogged_in(book).get(serial_of(book, unlogged))
    if not (known and known.call == unlogged.call):
        store_own(book, unlogged)


class SerialFiles:
    """The files of the QSOs under way, of every logger on this file."""

    def __init__(self, book: Logbook) -> None:
        self._book = book
        self._prefix = f"heard-{book.setup.uid[:8]}-"

    def write(self, unlogged: UnloggedSerial) -> None:
        with contextlib.suppress(OSError):  # a full disk must not stop the QSO
            self._path(unlogged).write_bytes(msgspec.json.encode(unlogged))

    def remove(self, unlogged: UnloggedSerial) -> None:
        with contextlib.suppress(OSError):
            self._path(unlogged).unlink()

    def read(self) -> list[UnloggedSerial]:
        try:
            names = [path.name for path in self._book.lock_folder.iterdir()]
        except OSError:
            return []
        return [
            unlogged for name in names if name.startswith(self._prefix) and (unlogged := self._read(name))
        ]

    def _read(self, name: str) -> UnloggedSerial | None:
        try:
            return msgspec.json.decode((self._book.lock_folder / name).read_bytes(), type=UnloggedSerial)
        except OSError:
            return None
        except (msgspec.MsgspecError, UnicodeError):  # a power cut may leave the name alone
            band, _dash, number = name.removeprefix(self._prefix).rpartition("-")
            return UnloggedSerial(band, int(number), "", kept=True) if number.isdecimal() else None

    def _path(self, unlogged: UnloggedSerial) -> Path:
        return self._book.lock_folder / f"{self._prefix}{unlogged.band}-{unlogged.number}"
