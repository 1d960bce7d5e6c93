"""Checks on records from another computer. What passes can be stored, scored, shown and exported."""

import functools
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import msgspec

from contests.bands import BANDS
from contests.contest import Contest
from contests.qso import DAY
from contests.rulefile import parse_rules
from contests.scoring import Scorer
from logger.log.parts import merged_setup
from logger.log.record_index import RecordIndex
from logger.log.records import (
    Id,
    Note,
    QsoRecord,
    Record,
    Setup,
    SetupRecord,
    SharedRecord,
    UnloggedRecord,
    UnloggedSerial,
)
from wsem_base.errors import WsemError
from wsem_base.files import MEGABYTE
from wsem_base.i18n import _
from wsem_base.text import plain

MOST_BYTES = 64 * 1024  # of a record as JSON
MOST_SETUP_BYTES = 4 * MEGABYTE  # it has the rules and the country table
MOST_CHARACTERS = 1000  # of a QSO's or a spot's texts together
_TIMES = range(-719_162 * DAY, 2_932_896 * DAY)  # the years 1 to 9999
_NUMBERS = range(2**53)
_CLOCKS = range(2**63)  # an older wsem counted on from any clock that it had been sent
_ORIGIN = re.compile("[0-9a-z-]{1,64}")
_decode = msgspec.json.Decoder(Record).decode


class Vetted(NamedTuple):
    new: list[Record]
    faults: list[str]

    def raise_faults(self) -> None:
        if self.faults:
            raise WsemError(
                _(
                    "Records refused: {count}. The first: {fault}",
                    count=len(self.faults),
                    fault=self.faults[0],
                )
            )


def vet(offered: Iterable[Record], held: RecordIndex) -> Vetted:
    """The sound records that are not yet held, and what is wrong with the others."""
    faults: list[str] = []
    fresh = RecordIndex()
    for each in offered:
        try:
            record = _well_formed(each)
            rival = held.rival(record.id) or fresh.rival(record.id)
            if rival is None:
                fresh.add([record])
            elif rival != record:
                raise WsemError(_("another record has its identity"))
        except WsemError as error:
            faults.append(str(error))
    new = list(fresh.by_id.values())
    setups = list(held.setups)
    if changes := [record for record in new if isinstance(record, SetupRecord)]:
        try:
            _check_setups([*setups, *changes], held)
            setups += changes
        except WsemError as error:
            faults.append(str(error))
            if any(change.setup.uid != [*setups, *changes][0].setup.uid for change in changes):
                return Vetted([], faults)  # the QSOs that came with it are that log's too
            new = [record for record in new if not isinstance(record, SetupRecord)]
    if not setups:
        return Vetted([], faults or [_("the log's rules and station are missing")])
    width = len(_exchange(merged_setup(setups).rules))
    sound = [record for record in new if _fits(record, width)]
    faults += [_("its exchange does not fit the rules")] * (len(new) - len(sound))
    return Vetted(sound, faults)


def _well_formed(offered: Record) -> Record:
    """As it will be read back from the disk."""
    try:
        data = msgspec.json.encode(offered)
        record: Record = _decode(data)
    except (msgspec.MsgspecError, TypeError, ValueError) as error:
        raise WsemError(_("it is malformed")) from error
    if len(data) > (MOST_SETUP_BYTES if isinstance(record, SetupRecord) else MOST_BYTES):
        raise WsemError(_("it is too long"))
    if not (_is_id(record.id) and _has_sound_values(record)):
        raise WsemError(_("it is malformed"))
    return record


def _is_id(id: Id) -> bool:
    return id.clock in _CLOCKS and id.serial in _NUMBERS and bool(_ORIGIN.fullmatch(id.origin))


def _has_sound_values(record: Record) -> bool:
    if isinstance(record, SetupRecord):
        setup = record.setup
        return (
            bool(_ORIGIN.fullmatch(setup.uid))
            and record.rank in _CLOCKS
            and all(start.serial in _NUMBERS for start in setup.serial_starts.values())
            and all(band in BANDS for band in (setup.entrant.band, *setup.entrant.bands) if band)
        )
    if isinstance(record, SharedRecord):
        return True
    if isinstance(record, UnloggedRecord):
        return is_sound(record.unlogged)
    if isinstance(record, Note):
        return record.time in _TIMES
    if isinstance(record, QsoRecord):
        qso = record.qso
        return (
            qso.time in _TIMES
            and qso.hz in _NUMBERS
            and (not qso.band or qso.band in BANDS)
            and qso.transmitter in (None, *range(10))
            and qso.number == qso.line == 0
            and _is_plain(qso.mode, qso.call, qso.operator, *qso.sent, *qso.received)
            and (record.of is None or (_is_id(record.of) and record.of != record.id))
            and record.rank in _CLOCKS
            and _is_plain(record.imported_as)
        )
    return (
        record.time in _TIMES
        and record.hz in _NUMBERS
        and _is_plain(record.call, record.mode, record.locator)
    )


def is_sound(unlogged: UnloggedSerial) -> bool:
    return (
        (not unlogged.band or unlogged.band in BANDS)
        and unlogged.number in _NUMBERS
        and _is_plain(unlogged.call)
    )


def _is_plain(*texts: str) -> bool:
    together = "".join(texts).replace("\t", " ")
    return len(together) <= MOST_CHARACTERS and plain(together) == together


def _check_setups(setups: Sequence[SetupRecord], held: RecordIndex) -> None:
    if len({record.setup.uid for record in setups}) > 1:
        raise WsemError(_("it belongs to another log"))
    for record in setups:
        if record.id not in held.by_id:
            _exchange(record.setup.rules)  # any of them may come to hold
    setup = merged_setup(setups)
    _try_scoring(setup)
    is_other = held.setups and _exchange(setup.rules) != _exchange(merged_setup(held.setups).rules)
    if is_other and any(isinstance(record, QsoRecord) for record in held.by_id.values()):
        raise WsemError(_("its exchange does not fit the rules"))


def _try_scoring(setup: Setup) -> None:
    contest = Contest(parse_rules(setup.rules, setup.entrant.call), setup.date, setup.countries)
    if setup.countries:
        contest.countries.of(setup.entrant.call)
    Scorer(contest, setup.entrant)


@functools.lru_cache(maxsize=4)
def _exchange(rules: str) -> tuple[str, ...]:
    return tuple(field.type for field in parse_rules(rules, _("the other computer's rules")).exchange)


def _fits(record: Record, width: int) -> bool:
    return not isinstance(record, QsoRecord) or len(record.qso.sent) == len(record.qso.received) == width
