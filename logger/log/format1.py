"""Logs and journals of format 1, whose records were numbered by the one file that held them.

A migrated record's identity is a hash of what it says. So two copies of a log agree on their common
past wherever they are migrated, and differ from where they parted. Never change how it is made.
"""

import datetime as dt
import hashlib
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import msgspec
from msgspec.structs import astuple

from contests.places.countries import CountryFiles
from contests.qso import Entrant, Qso
from logger.log.parts import differing, qso_parts, setup_parts
from logger.log.records import Id, Kind, Note, QsoRecord, Record, SerialStart, Setup, SetupRecord

if TYPE_CHECKING:
    from sqlite_utils import Database

TABLES = ("setups", "changes", "notes")


class OldSetup(msgspec.Struct, frozen=True, tag="setup"):
    id: int
    uid: str
    rules: str
    date: dt.date
    entrant: Entrant
    countries: CountryFiles | None = None
    messages: dict[str, str] = {}
    serial_starts: dict[str, SerialStart] = {}


class OldChange(msgspec.Struct, frozen=True, tag="change", gc=False):
    id: int
    number: int
    kind: Kind
    made: int
    time: int
    band: str
    hz: int
    mode: str
    call: str
    sent: tuple[str, ...]
    received: tuple[str, ...]
    void: bool
    operator: str
    undoes: int = 0
    transmitter: int | None = None


class OldNote(msgspec.Struct, frozen=True, tag="note"):
    id: int
    time: int
    text: str


class _SentBy(msgspec.Struct):
    """There is no column for the transmitter, so a QSO that names one holds this as `sent`."""

    values: tuple[str, ...]
    transmitter: int


OldRecord = OldSetup | OldChange | OldNote
_R = TypeVar("_R", OldSetup, OldChange, OldNote)


def create_tables(db: "Database") -> None:
    db.table("setups").create({"id": int, "json": str}, pk="id")
    db.table("notes").create({"id": int, "time": int, "text": str}, pk="id")
    changes = {"id": int, "number": int, "kind": str, "made": int, "time": int, "band": str, "hz": int}
    changes |= {"mode": str, "call": str, "sent": str, "received": str, "void": int, "operator": str}
    db.table("changes").create(changes | {"undoes": int}, pk="id")


def read_tables(db: "Database") -> list[OldRecord]:
    setups, changes, notes = [db.execute(f"SELECT * FROM {table} ORDER BY id").fetchall() for table in TABLES]
    exchange = msgspec.json.Decoder(tuple[str, ...]).decode
    sending = msgspec.json.Decoder(tuple[str, ...] | _SentBy).decode
    records: list[OldRecord] = [msgspec.json.decode(row[1], type=OldSetup) for row in setups]
    for *facts, sent, received, void, operator, undoes in changes:
        by = sending(sent)
        values, transmitter = (by.values, by.transmitter) if isinstance(by, _SentBy) else (by, None)
        facts += [values, exchange(received), bool(void), operator, undoes, transmitter]
        records.append(OldChange(*facts))
    return records + [OldNote(*row) for row in notes]


def migrated(old: Sequence[OldRecord]) -> list[Record]:
    notes = [Note(_id(note.id, astuple(note)), note.time, note.text) for note in _only(OldNote, old)]
    return [*_setups(_only(OldSetup, old)), *_changes(_only(OldChange, old)), *notes]


def migrated_journal(written: Sequence[OldRecord], in_file: Sequence[OldRecord]) -> list[Record]:
    """The file beside it, which may be a diverged copy, fills its gaps up to where the two part."""
    if not written or len({setup.uid for setup in _only(OldSetup, [*written, *in_file])}) > 1:
        return migrated(written)
    setups, notes = _own_line(OldSetup, written, in_file), _own_line(OldNote, written, in_file)
    return migrated([*setups, *_own_line(OldChange, written, in_file), *notes])


def _own_line(kind: type[_R], written: Sequence[OldRecord], in_file: Sequence[OldRecord]) -> list[_R]:
    ours: dict[int, _R] = {record.id: record for record in _only(kind, written)}
    theirs: list[_R] = _only(kind, in_file)
    fork: int = next((at for at, each in enumerate(theirs) if ours.get(each.id, each) != each), len(theirs))
    # The first release let a diverged copy go on writing to the original's journal.
    for each in reversed(theirs[fork:]):
        if max(ours) != each.id or ours[each.id] != each:
            break
        del ours[each.id]
    return theirs[:fork] + list(ours.values())


def _only(kind: type[_R], records: Iterable[OldRecord]) -> list[_R]:
    """In the order of their ids. Of two with one id, the later."""
    found = {record.id: record for record in records if isinstance(record, kind)}
    return [found[id] for id in sorted(found)]


def _id(clock: int, content: object) -> Id:
    return Id(clock, hashlib.sha256(msgspec.json.encode(content, order="sorted")).hexdigest()[:20], 0)


def _stated(value: Any) -> Any:
    """Without what is empty, so that a field which a later release adds leaves the hash as it was."""
    if isinstance(value, dict):
        return {key: _stated(each) for key, each in value.items() if each}
    return [_stated(each) for each in value] if isinstance(value, list | tuple) else value


def _setups(old: Sequence[OldSetup]) -> list[SetupRecord]:
    records: list[SetupRecord] = []
    for each in old:
        setup = Setup(*astuple(each)[1:])
        changed = differing(setup_parts(records[-1].setup), setup_parts(setup)) if records else ()
        records.append(
            SetupRecord(_id(each.id, (_stated(msgspec.to_builtins(each)), changed)), setup, changed)
        )
    return records


def _changes(old: Sequence[OldChange]) -> list[QsoRecord]:
    """A QSO's clock is its old number, which keeps their order and what `SerialStart.from_qso` says."""
    records: dict[int, QsoRecord] = {}  # by the old id
    latest: dict[int, QsoRecord] = {}  # by the old number
    for each in old:
        facts = (each.time, each.band, each.hz, each.mode, each.call, each.sent, each.received, each.void)
        qso = Qso(*facts, operator=each.operator, transmitter=each.transmitter)
        if before := latest.get(each.number):
            id = _id(max(before.id.clock + 1, each.made * 1000), (astuple(each), before.id))
            changed = differing(qso_parts(before.qso), qso_parts(qso))
            undoes = records[each.undoes].id if each.undoes in records else None
            record = QsoRecord(id, each.kind, each.made, qso, before.identity, changed, before.id, undoes)
        else:
            record = QsoRecord(_id(each.number, astuple(each)), each.kind, each.made, qso)
        records[each.id] = latest[each.number] = record
    return list(records.values())
