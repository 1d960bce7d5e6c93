"""Every version of every QSO, worked out from its records in whatever order they came."""

from bisect import insort
from collections.abc import Iterator
from operator import attrgetter

import msgspec
from msgspec.structs import replace

from contests.qso import Qso
from logger.log.parts import differing, qso_parts, with_parts
from logger.log.records import Id, Kind, QsoRecord

by_id = attrgetter("id")
_in_order = attrgetter("order")
_HAD_KEPT = 20  # each of those had seen the ones before


class Change(msgspec.Struct, frozen=True, gc=False):
    """A QSO as it stood after one of its records."""

    id: Id
    kind: Kind
    qso: Qso


class History:
    """A QSO's number is only a handle: it counts the QSOs as they reached this file."""

    def __init__(self) -> None:
        self.identities: dict[int, Id] = {}
        self.versions: dict[int, list[Change]] = {}  # oldest first
        self.reorders = 0  # rises when a QSO gets an earlier identity, from its import on another computer
        self._numbers: dict[Id | str, int] = {}
        self._records: dict[int, list[QsoRecord]] = {}
        self._edits: list[QsoRecord] = []
        self._undone: set[Id] = set()

    @property
    def next_number(self) -> int:
        return len(self.versions) + 1

    def number_of(self, record: QsoRecord) -> int:
        return self._numbers[record.key]

    def has_import(self, imported_as: str) -> bool:
        return imported_as in self._numbers

    def as_change(self, record: QsoRecord, number: int, now: int) -> QsoRecord:
        """A record of that QSO's new values, made a change that follows all so far. `now` is in ms."""
        records, latest = self._records[number], self.versions[number][-1]
        changed = differing(qso_parts(latest.qso), qso_parts(record.qso))
        return replace(
            record,
            of=self.identities[number],
            changed=changed,
            seen=latest.id,
            had=tuple(each.id for each in records if set(each.changed) & set(changed))[-_HAD_KEPT:],
            rank=max([now, *(each.order[1] + 1 for each in records if each.of)]),
            imported_as=records[0].imported_as,
        )

    def edited_by_hand(self, number: int) -> set[str]:
        """The parts that anything but a correction of many QSOs has set."""
        return {name for each in self._records[number] if each.kind != "station" for name in each.changed}

    def add(self, record: QsoRecord) -> int:
        """Returns the QSO's number. A change that outruns its QSO stands in for it meanwhile."""
        identity = record.identity
        if number := self._numbers.get(record.key):
            if identity < self.identities[number]:
                self.identities[number] = identity
                self.reorders += 1
            self._add_version(number, record)
        else:
            number = self._numbers[record.key] = self.next_number
            self.identities[number] = identity
            self._records[number] = [record]
            self.versions[number] = [Change(record.id, record.kind, replace(record.qso, number=number))]
        if record.kind == "edit" or record.is_shift:
            insort(self._edits, record, key=by_id)
        if record.undoes:
            self._undone.add(record.undoes)
        return number

    def _add_version(self, number: int, record: QsoRecord) -> None:
        records = self._records[number]
        insort(records, record, key=_in_order)
        versions = self.versions[number] = self.versions[number][: records.index(record)]
        for each in records[len(versions) :]:
            qso = with_parts(versions[-1].qso, each.qso, each.changed) if versions else each.qso
            versions.append(Change(each.id, each.kind, replace(qso, number=number)))

    def undoable(self) -> Iterator[QsoRecord]:
        """Edits, voids and shifts that are not yet taken back, the latest first."""
        return (edit for edit in reversed(self._edits) if edit.id not in self._undone)

    def step_of(self, edit: QsoRecord) -> list[QsoRecord]:
        """All that is undone with it."""
        if not edit.is_shift:
            return [edit]
        mark = edit.id.origin, edit.made
        return [each for each in self.undoable() if each.is_shift and (each.id.origin, each.made) == mark]

    def without(self, edit: QsoRecord) -> Qso:
        """The QSO as it is now, but for what this edit changed and no later one has changed again."""
        number = self.number_of(edit)
        versions = self.versions[number]
        before = versions[max(self._records[number].index(edit) - 1, 0)].qso
        now, edited = qso_parts(versions[-1].qso), qso_parts(edit.qso)
        standing = (name for name in edit.changed if now.get(name) == edited.get(name))
        return with_parts(versions[-1].qso, before, standing)

    def overruled(self, number: int) -> Qso:
        """The QSO with the values that lost to an edit made in ignorance of them; as it is, if none did."""
        qso = self.versions[number][-1].qso
        records = self._records[number]
        for name in {name for record in records for name in record.changed}:
            setters = [record for record in records if name in record.changed]
            holds = qso_parts(qso).get(name)
            for at, record in enumerate(setters[:-1]):
                is_seen = any(later.had_seen(record) for later in setters[at + 1 :])
                if not is_seen and qso_parts(record.qso).get(name) != holds:
                    qso = with_parts(qso, record.qso, [name])
        return qso

    def voided_unawares(self, number: int) -> bool:
        """Whether it is void, and the void and a correction were each made in ignorance of the other."""
        records, versions = self._records[number], self.versions[number]
        voids = [at for at, record in enumerate(records) if "void" in record.changed]
        if not (voids and versions[-1].qso.void):
            return False
        at = voids[-1]
        unseen = set(differing(qso_parts(records[at].qso), qso_parts(versions[at].qso)))
        return any(
            unseen.intersection(record.changed) if place < at else not record.qso.void
            for place, record in enumerate(records)
            if record.kind != "station" and set(record.changed) - {"void"}
        )
