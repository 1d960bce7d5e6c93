"""An open log: every change goes to disk first, and only then to the score."""

import contextlib
import datetime as dt
import hashlib
import itertools
import secrets
import time
import uuid
from bisect import bisect_left, insort
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, Self

import msgspec
from msgspec.structs import replace

from contests.contest import Contest
from contests.places.countries import CountryFiles, bundled_files
from contests.qso import MINUTE, Entrant, Qso
from contests.rulefile import parse_rules
from logger import settings
from logger.events import Event
from logger.log.history import Change, History, by_id
from logger.log.ledger import Serial, SerialLedger, SerialTaken
from logger.log.own_exchange import missed_by_correction, with_own_exchange
from logger.log.parts import differing, merged_setup, qso_parts, setup_parts, setup_with, with_parts
from logger.log.record_index import RecordIndex, Summary
from logger.log.records import (
    Id,
    Kind,
    Note,
    QsoRecord,
    Record,
    SerialStart,
    Setup,
    SetupRecord,
    SharedRecord,
    StoredSpot,
    UnloggedRecord,
    UnloggedSerial,
)
from logger.log.scoresheet import Scoresheet
from logger.log.store import Store, create_store
from logger.log.vetting import vet


class Logbook:
    """The store keeps the records. The history, the ledger and the sheet are each worked out from them."""

    setup: Setup
    contest: Contest
    ledger: SerialLedger
    sheet: Scoresheet

    def __init__(self, path: Path, *, reading: bool = False) -> None:
        """With `reading`, a file of an older format is not migrated."""
        self.path = path
        self.lock_folder = path.resolve().with_name(f".{path.resolve().name}.locks")
        self.revision = 0  # rises with every change, for caches
        self.notes: list[Note] = []
        self.spots: list[StoredSpot] = []  # like the notes, in the order that all computers agree on
        self.unlogged_serials: list[UnloggedRecord] = []  # likewise
        self.is_shared = False  # whether it has ever been on a network
        self.history = History()
        self.qso_changed = Event[Change]()  # by this logger; a new QSO too
        # Each record once it is on the disk: ours, a merged one, or another process's. No listener may write.
        self.record_stored = Event[Record]()
        self._setups: list[SetupRecord] = []
        self._qso_records: list[QsoRecord] = []
        self.store = Store(path, self._take, reading=reading)
        self._latest = Id(0, "", 0)
        self._sign_as("" if reading else settings.installation())
        self._own_edits: set[Id] = set()
        # Two loggers may share this file. So its edits from before the start are ours only if we are alone.
        self._earlier_edits = {
            edit.id
            for edit in self.history.undoable()
            if self.store.was_made_here(edit.id) and edit.id.computer in (self.computer, "")
        }
        if self._earlier_edits and not self.store.is_alone():
            self._earlier_edits.clear()

    def _sign_as(self, installation: str) -> None:
        # The same after a restart, and another for a copy of the file.
        self.computer = hashlib.sha256(ascii((installation, self.path.stat().st_ino)).encode()).hexdigest()[
            :8
        ]
        self.origin = f"{self.computer}-{secrets.token_hex(8)}"  # of the records that we make
        self._latest = Id(self._latest.clock, self.origin, 0)

    def part_from_twin(self) -> None:
        """Become another `computer`, since one from the same disk image has our mark."""
        self._sign_as(settings.installation(anew=True))

    @classmethod
    def create(
        cls, path: Path, rules: str, date: dt.date, entrant: Entrant, countries: CountryFiles | None = None
    ) -> Self:
        """`rules` is the rule file's text."""
        if countries is None and parse_rules(rules, path.name).scores_by_country:
            countries = bundled_files()
        setup = Setup(uuid.uuid4().hex, rules, date, entrant, countries)
        origin = f"{settings.installation()}-{secrets.token_hex(8)}"
        create_store(path, [SetupRecord(Id(0, origin, 1), setup)])
        return cls(path)

    @classmethod
    def create_from(cls, path: Path, records: Iterable[Record]) -> Self:
        """A new file for another computer's log. The records need a set-up; `merge` can bring the rest."""
        vetted = vet(records, RecordIndex())
        vetted.raise_faults()
        create_store(path, vetted.new)
        return cls(path)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def close(self) -> None:
        self.store.close()

    @property
    def entrant(self) -> Entrant:
        return self.setup.entrant

    @property
    def latest_id(self) -> Id:
        """Of the records made since the log was opened. Its serial is 0 while there are none."""
        return self._latest

    @property
    def title(self) -> str:
        return f"{self.contest.date} {self.contest.rules.id} {self.entrant.call}"

    @property
    def was_set_up_elsewhere(self) -> bool:
        """False where an older wsem has not noted it."""
        return min(self._setups, key=by_id).id.computer not in ("", settings.installation())

    @property
    def qsos(self) -> list[Qso]:
        """In the order of entry, which is the same on every computer."""
        return list(self.sheet.qsos.values())

    @property
    def last(self) -> Qso | None:
        return next(reversed(self.sheet.qsos.values()), None)

    @property
    def last_made_here(self) -> Qso | None:
        """Of those that were in the file when it was opened."""
        qsos, identities = reversed(self.sheet.qsos.values()), self.history.identities
        return next((qso for qso in qsos if self.store.was_made_here(identities[qso.number])), None)

    @property
    def versions(self) -> dict[int, list[Change]]:
        return self.history.versions

    def place_of(self, qso: Qso) -> int:
        """From 1, in the order of entry. Its number is only a handle, and differs between computers."""
        identity = self.history.identities.__getitem__
        return bisect_left(self.sheet.entered, identity(qso.number), key=identity) + 1

    def catch_up(self) -> None:
        """Take in what other processes have written."""
        self.store.catch_up()

    def have(self) -> Summary:
        return self.store.held.summary()

    def lacking(self, summary: Summary) -> list[Record]:
        """What to send to a computer that has this summary."""
        return self.store.held.lacking(summary)

    def merge(self, records: Iterable[Record]) -> list[Record]:
        """Store another computer's records, in any order and however often. Returns those that were new.

        If some are unsound, the others are stored, and then WsemError is raised.
        """
        offered = [record for record in records if self.store.held.by_id.get(record.id) != record]
        if not offered:
            return []
        with self.store.writing(own=False) as new:
            vetted = vet(offered, self.store.held)
            new += vetted.new
        vetted.raise_faults()
        return new

    def add(self, qsos: Sequence[Qso], kind: Kind = "log", *, new_serials: bool = False) -> list[Qso]:
        """The QSOs as stored, with their numbers. With `new_serials`, a used one raises SerialTaken."""
        with self._writing() as records:
            for serial in (self.ledger.serial_in(qso.band, qso.sent) for qso in qsos):
                if new_serials and serial.number and self.ledger.is_used(serial):
                    raise SerialTaken(serial)
            new = [self._new(qso, kind) for qso in qsos]
            records += new
        return self._qsos_of(new)

    def edit(self, number: int, **fields: Any) -> Qso:
        """Change only these fields, so that another logger's edit of the others stands."""
        with self._writing() as records:
            old = self.sheet.qsos[number]
            if (new := replace(old, **fields)) != old:
                records.append(self._change(new, "edit"))
        self._own_edits.update(record.id for record in records)
        return new

    def take_over(self, new: Sequence[Qso], corrections: Sequence[tuple[Qso, Qso]]) -> list[Qso]:
        """An import, whole or not at all. A correction is a QSO before and after. Returns the new QSOs."""
        with self._writing() as records:
            records += (self._correction(old, now, "import") for old, now in corrections)
            marks = self._import_marks(new)
            added = [replace(self._new(qso, "import"), imported_as=next(marks)) for qso in new]
            records += added
        return self._qsos_of(added)

    def _import_marks(self, qsos: Iterable[Qso]) -> Iterator[str]:
        """The same on any computer that imports them. Lines that are alike are counted."""
        taken: set[str] = set()
        for qso in qsos:
            serial = self.contest.exchange.serial(qso.sent)
            facts = ascii((qso.time // MINUTE, qso.band, qso.mode, qso.call, serial, qso.received))
            marks = (hashlib.sha256(f"{facts}{n}".encode()).hexdigest()[:20] for n in itertools.count())
            mark = next(each for each in marks if each not in taken and not self.history.has_import(each))
            taken.add(mark)
            yield mark

    def correct(self, qsos: Iterable[Qso]) -> int:
        """New versions of many QSOs, as one step. Returns how many differ. `undo` takes back only times."""
        if corrections := [(old, now) for now in qsos if (old := self.sheet.qsos[now.number]) != now]:
            with self._writing() as records:
                made = int(time.time())
                records += (replace(self._correction(*each, "station"), made=made) for each in corrections)
            self._own_edits.update(record.id for record in records)
        return len(corrections)

    def correct_own_exchange(self, merged: Sequence[Record]) -> int:
        """After a merge: a corrected locator goes into the QSOs made in ignorance of it. Returns how many."""
        among = {self.history.number_of(each) for each in merged if isinstance(each, QsoRecord)}
        if any(isinstance(each, SetupRecord) for each in merged):
            among = set(self.sheet.qsos)
        entrants = {msgspec.json.encode(each.setup.entrant): each.setup.entrant for each in self._setups}
        return sum(
            self.correct(
                missed_by_correction(
                    self.contest, self.history, self.sheet.qsos.values(), among, was, self.entrant
                )
            )
            for was in entrants.values()
        )

    def undo(self) -> list[Qso]:
        """Take back this logger's latest edit, void or shift that still stands. Returns the QSOs."""
        ours = self._own_edits
        if self._earlier_edits and self.store.is_alone():
            ours = ours | self._earlier_edits
        with self._writing() as records:
            edits = (edit for edit in self.history.undoable() if edit.id in ours)
            latest = next(filter(self._still_stands, edits), None)
            undone = list(filter(self._still_stands, self.history.step_of(latest))) if latest else []
            for edit in undone:  # a time that is put back must not pass for one typed by hand
                change = self._change(self.history.without(edit), "station" if edit.is_shift else "undo")
                records.append(replace(change, undoes=edit.id))
        return self._qsos_of(undone)

    def _still_stands(self, edit: QsoRecord) -> bool:
        return (qso := self.history.without(edit)) != self.sheet.qsos[qso.number]

    def note(self, when: int, text: str) -> None:
        with self._writing() as records:
            records.append(Note(self._next_id(), when, text))

    def store_spot(self, when: int, call: str, hz: int, mode: str = "", locator: str = "") -> None:
        with self._writing() as records:
            records.append(StoredSpot(self._next_id(), when, call, hz, mode, locator))

    def store_unlogged(self, unlogged: UnloggedSerial) -> None:
        with self._writing() as records:
            records.append(UnloggedRecord(self._next_id(), unlogged))

    def mark_shared(self) -> None:
        with self._writing() as records:
            records.append(SharedRecord(self._next_id()))

    def go_on_from(self, serial: Serial) -> None:
        """Make this the next serial of its sequence, for every logger on the log."""
        with self._writing() as records:
            if self.ledger.is_used(serial):
                raise SerialTaken(serial)
            start = SerialStart(serial.number, self._next_clock())
            starts = self.setup.serial_starts | {serial.sequence: start}
            records.append(self._setup_change(replace(self.setup, serial_starts=starts)))

    def change_setup(self, shown: Setup | None = None, **fields: Any) -> int:
        """A corrected locator, or other fixed part of the exchange, goes into the QSOs. Returns how many.

        Only what differs from the set-up that the operator was `shown` is set, so later changes stand.
        """
        shown = shown or self.setup
        wanted = replace(shown, **fields)
        with self._writing() as records:
            setup = setup_with(self.setup, wanted, differing(setup_parts(shown), setup_parts(wanted)))
            corrected = list(with_own_exchange(self.contest, self.qsos, self.entrant, setup.entrant))
            records += [self._setup_change(setup), *(self._change(qso, "station") for qso in corrected)]
        return len(corrected)

    def _next_clock(self) -> int:
        return max(int(time.time() * 1000), self.store.held.clock + 1, self._latest.clock + 1)

    def _next_id(self) -> Id:
        self._latest = Id(self._next_clock(), self.origin, self._latest.serial + 1)
        return self._latest

    def _new(self, qso: Qso, kind: Kind) -> QsoRecord:
        return QsoRecord(self._next_id(), kind, int(time.time()), replace(qso, number=0, line=0))

    def _change(self, qso: Qso, kind: Kind) -> QsoRecord:
        return self.history.as_change(self._new(qso, kind), qso.number, int(time.time() * 1000))

    def _correction(self, old: Qso, now: Qso, kind: Kind) -> QsoRecord:
        changed = differing(qso_parts(old), qso_parts(now))
        return self._change(with_parts(self.sheet.qsos[old.number], now, changed), kind)

    def _setup_change(self, setup: Setup) -> SetupRecord:
        changed = differing(setup_parts(self.setup), setup_parts(setup))
        rank = max([int(time.time() * 1000), *(each.order[1] + 1 for each in self._setups if each.changed)])
        return SetupRecord(self._next_id(), setup, changed, rank)

    def _qsos_of(self, records: Iterable[QsoRecord]) -> list[Qso]:
        return [self.sheet.qsos[self.history.number_of(record)] for record in records]

    @contextlib.contextmanager
    def _writing(self) -> Iterator[list[Record]]:
        """The one path for our own writes. Inside it the log is up to date, and nobody else can write."""
        with self.store.writing() as records:
            yield records
        for record in records:
            if isinstance(record, QsoRecord):
                self.qso_changed.announce(self.versions[self.history.number_of(record)][-1])

    def _take(self, records: Sequence[Record]) -> None:
        if not records:
            return
        changes = [record for record in records if isinstance(record, QsoRecord)]
        reorders = self.history.reorders
        numbers = [self.history.add(change) for change in changes]
        is_reordered = self.history.reorders != reorders
        self._qso_records += changes
        for record in records:
            if isinstance(record, Note):
                insort(self.notes, record, key=by_id)
            elif isinstance(record, StoredSpot):
                insort(self.spots, record, key=by_id)
            elif isinstance(record, UnloggedRecord):
                insort(self.unlogged_serials, record, key=by_id)
            elif isinstance(record, SharedRecord):
                self.is_shared = True
        if (setups := [record for record in records if isinstance(record, SetupRecord)]) or is_reordered:
            self._setups += setups
            self._start_over(merged_setup(self._setups), is_reordered)
            changes = self._qso_records
            numbers = [self.history.number_of(change) for change in changes]
        now = {number: self.versions[number][-1].qso for number in numbers}
        for change, number in zip(changes, numbers, strict=True):
            self.ledger.add(change, now[number])
        self.sheet.put(qso for number, qso in now.items() if self.sheet.qsos.get(number) != qso)
        self.revision += 1
        for record in records:
            self.record_stored.announce(record)

    def _start_over(self, setup: Setup, is_reordered: bool) -> None:
        """Other rules or details may change every serial's sequence and every QSO's score."""
        if self.revision == 0 or is_reordered or _scored_by(setup) != _scored_by(self.setup):
            self.contest = Contest(parse_rules(setup.rules, self.path.name), setup.date, setup.countries)
            self.sheet = Scoresheet(self.contest, setup.entrant, self.history.identities)
        self.setup = setup
        self.ledger = SerialLedger(self.contest, setup.serial_starts, setup.entrant)


def _scored_by(setup: Setup) -> Setup:
    return replace(setup, messages={}, serial_starts={})
