"""A computer's place in a team: who it is, whom it has met, and how it reaches them.

Each copy of a shared log has one seat. It is kept in the user's private settings, and never in or beside
the log, since it has the passphrase and must not travel with a copy.
"""

import contextlib
import hashlib
import secrets
from pathlib import Path

import msgspec
from msgspec.structs import replace

from logger import settings
from logger.log.logbook import Logbook
from logger.network.messages import MALFORMED, Known, Word
from logger.network.plan import Plan
from wsem_base import files, places
from wsem_base.errors import WsemError


class Seat(msgspec.Struct, frozen=True):
    id: Word  # drawn by chance, and drawn again if a computer from the same disk image proves to have it
    file: str  # the name under which it is kept
    path: str = ""  # of the log
    way: str = ""  # to the log from the settings folder, in case both move
    computer: str = ""  # as the log's file names it, which a backup put in its place does not
    others: tuple[Known, ...] = ()  # those at work when the log was last open, and those retired
    knows_who: bool = False  # whether there can be no others than those
    plan: Plan | None = None
    names: dict[str, str] = {}  # of the other computers, by their marks in the records


def _folder() -> Path:
    return settings.home() / "seats"


def _prefix(uid: str) -> str:
    return hashlib.sha256(ascii(uid).encode()).hexdigest()[:16]


def seats_of(uid: str | None) -> list[Seat]:
    """Of this computer's copies of that log, or of any, the last used first. An unreadable one is none."""
    found = []
    for file in _folder().glob("*.json" if uid is None else f"{_prefix(uid)}-*.json"):
        with contextlib.suppress(OSError, *MALFORMED):
            seat = msgspec.json.decode(file.read_bytes(), type=Seat)
            path = places.found_again(seat.path, seat.way, settings.home())
            found.append((file.stat().st_mtime, replace(seat, file=file.name, path=path)))
    return [seat for _time, seat in sorted(found, key=lambda each: each[0], reverse=True)]


def seat_of(book: Logbook) -> Seat:
    """A new one, if this file has none. It follows a file that is moved, recovered or restored."""
    seats, uid = seats_of(book.setup.uid), book.setup.uid
    here = (seat for seat in seats if seat.path == str(book.path.resolve()))
    moved = (seat for seat in seats if seat.computer == book.computer and not Path(seat.path).exists())
    drawn = secrets.token_hex(8)
    seat = next(here, None) or next(moved, None) or Seat(drawn, f"{_prefix(uid)}-{drawn}.json")
    return seat if seat.computer == book.computer else replace(seat, knows_who=False)


def may_have_company(book: Logbook, seat: Seat) -> bool:
    """A shared log has, unless this file saw the others leave. So a copy or a backup of it always has."""
    return any(not each.gone for each in seat.others) or (book.is_shared and not seat.knows_who)


def save_seat(seat: Seat, book: Logbook) -> None:
    """As that file's. A seat that cannot be saved only makes the next start more careful."""
    way, file = places.way_to(book.path, settings.home()), _folder() / seat.file
    seat = replace(seat, path=str(book.path.resolve()), way=way, computer=book.computer)
    with contextlib.suppress(OSError, WsemError):
        file.parent.mkdir(0o700, parents=True, exist_ok=True)
        file.touch(0o600)
        files.write_atomically(file, msgspec.json.encode(seat))
