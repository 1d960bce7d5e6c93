"""What a log stores. The database, the journal and the network carry the same records, and only add them."""

import datetime as dt
from typing import Literal

import msgspec

from contests.places.countries import CountryFiles
from contests.qso import Entrant, Qso

Kind = Literal["log", "paper", "import", "edit", "undo", "station"]


class Id(msgspec.Struct, frozen=True, order=True, array_like=True, cache_hash=True, gc=False):
    """A record's identity, and its place in the one order that all computers agree on."""

    clock: int  # milliseconds since 1970, raised above that of every record which its maker had
    origin: str  # "computer-chance", drawn anew whenever a log is opened, so that no copy can repeat it
    serial: int  # from 1 in each origin; 0 in a record migrated from format 1, whose origin is a hash

    @property
    def computer(self) -> str:
        """Empty for a migrated record."""
        return self.origin.rpartition("-")[0]


class SerialStart(msgspec.Struct, frozen=True):
    """The operator has set the next serial, and the sequence goes on from there."""

    serial: int
    from_qso: int  # it holds for the QSOs whose identity has this clock or a later one


class Setup(msgspec.Struct, frozen=True):
    """Everything but the QSOs. All computers share it, so a computer's radios and ports are not in it."""

    uid: str  # the log's identity, which its copies share
    rules: str  # the rule file's text, so that the log scores the same years later
    date: dt.date
    entrant: Entrant
    countries: CountryFiles | None = None  # likewise, where the score depends on countries
    messages: dict[str, str] = {}  # F-key texts that the operator changed: "run.F1"
    serial_starts: dict[str, SerialStart] = {}  # by sequence


class SetupRecord(msgspec.Struct, frozen=True, tag="settings"):
    id: Id
    setup: Setup  # whole, as its maker saw it
    changed: tuple[str, ...] = ()  # the parts that it sets: "date", "entrant/club"
    rank: int = 0  # as in a QsoRecord, among the set-up's changes

    @property
    def order(self) -> tuple[bool, int, Id]:
        return bool(self.changed), self.rank or self.id.clock, self.id


class QsoRecord(msgspec.Struct, frozen=True, tag="qso", omit_defaults=True, gc=False):
    """A new QSO, or a change to one."""

    id: Id
    kind: Kind
    made: int  # by the computer's clock
    qso: Qso  # whole, as its maker saw it, and with no number
    of: Id | None = None  # in a change: the record that began the QSO
    changed: tuple[str, ...] = ()  # the parts that it sets: "call", "received/1"
    seen: Id | None = None  # the QSO's latest record that its maker had
    undoes: Id | None = None
    had: tuple[Id, ...] | None = None  # the latest changes to the same parts that its maker had
    # Milliseconds by its maker's clock, raised above the QSO's other changes. One wrong clock raises
    # the ids of all that follows, and then those no longer tell which of two changes came later.
    rank: int = 0
    imported_as: str = ""  # made from the QSO's content, so that two imports of it are one QSO

    @property
    def order(self) -> tuple[bool, int, Id]:
        """Among the QSO's records."""
        return self.of is not None, self.rank or self.id.clock, self.id

    @property
    def key(self) -> Id | str:
        """The same in all records of one QSO."""
        return self.imported_as or self.identity

    @property
    def is_shift(self) -> bool:
        """Whether it is part of a shift of times. The parts of one have the same origin and `made`."""
        return self.kind == "station" and self.changed == ("time",) and not self.undoes

    def had_seen(self, other: "QsoRecord") -> bool:
        if self.had is None:  # an older wsem noted only the latest
            return self.seen is None or self.seen >= other.id
        return other.id in self.had

    @property
    def identity(self) -> Id:
        """The QSO's."""
        return self.of or self.id


class Note(msgspec.Struct, frozen=True, tag="remark"):
    id: Id
    time: int
    text: str


class StoredSpot(msgspec.Struct, frozen=True, tag="spot"):
    id: Id
    time: int
    call: str
    hz: int
    mode: str = ""
    locator: str = ""


class UnloggedSerial(msgspec.Struct, frozen=True):
    """A serial that a station may have heard, in a QSO that is not logged."""

    band: str
    number: int
    call: str
    kept: bool  # it went through the keyer and nobody wiped it, so no other station gets it


class UnloggedRecord(msgspec.Struct, frozen=True, tag="heard"):
    """Made only once the QSO is broken off. The latest for a serial holds."""

    id: Id
    unlogged: UnloggedSerial = msgspec.field(name="heard")


class SharedRecord(msgspec.Struct, frozen=True, tag="shared"):
    """The log has been on a network, so any copy of it must reckon with other computers."""

    id: Id


Record = SetupRecord | QsoRecord | Note | StoredSpot | UnloggedRecord | SharedRecord
