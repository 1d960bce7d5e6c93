"""Which records a log holds, in a form that two computers can compare."""

import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator

import msgspec

from logger.log.records import Id, Record, SetupRecord

_BLOCK = 128  # of clocks: so many migrated QSOs share a checksum
_ABSURD = 2**48  # a clock beyond the year 10000. To follow one could leave no room for the next


class Summary(msgspec.Struct, frozen=True):
    """`Summary()` is that of a computer with nothing."""

    runs: dict[str, list[tuple[int, int]]] = {}  # each origin's first and last serials, of unbroken runs
    migrated: dict[int, int] = {}  # these have no serials, so each block of them has a checksum


class RecordIndex:
    def __init__(self) -> None:
        self.by_id: dict[Id, Record] = {}
        self.setups: list[SetupRecord] = []
        self.clock = 0  # the highest that is not absurd
        self._by_origin: defaultdict[str, dict[int, Record]] = defaultdict(dict)
        self._blocks: defaultdict[int, list[Record]] = defaultdict(list)
        self._checksums: defaultdict[int, int] = defaultdict(int)

    def add(self, records: Iterable[Record]) -> None:
        for record in records:
            clock, origin, serial = record.id.clock, record.id.origin, record.id.serial
            if isinstance(record, SetupRecord) and record.id not in self.by_id:
                self.setups.append(record)
            self.by_id[record.id] = record
            if self.clock < clock < _ABSURD:
                self.clock = clock
            if serial:
                self._by_origin[origin][serial] = record
            else:
                self._blocks[clock // _BLOCK].append(record)
                self._checksums[clock // _BLOCK] += zlib.crc32(origin.encode())

    def rival(self, id: Id) -> Record | None:
        """The record that already has this one's place in a summary."""
        return self._by_origin.get(id.origin, {}).get(id.serial) or self.by_id.get(id)

    def summary(self) -> Summary:
        """In sorted order, so that equal logs give equal bytes."""
        runs = {origin: _runs(sorted(self._by_origin[origin])) for origin in sorted(self._by_origin)}
        return Summary(runs, dict(sorted(self._checksums.items())))

    def lacking(self, summary: Summary) -> list[Record]:
        """Set-ups first, then the oldest. A block of migrated records that differs comes whole."""
        found: list[Record] = []
        for origin, records in self._by_origin.items():
            found += (records[serial] for serial in _outside(summary.runs.get(origin, []), sorted(records)))
        for block, checksum in self._checksums.items():
            if summary.migrated.get(block) != checksum:
                found += self._blocks[block]
        return sorted(found, key=lambda record: (not isinstance(record, SetupRecord), record.id))


def _runs(serials: list[int]) -> list[tuple[int, int]]:
    if serials[-1] - serials[0] + 1 == len(serials):
        return [(serials[0], serials[-1])]
    present = set(serials)
    firsts = (serial for serial in serials if serial - 1 not in present)
    return list(zip(firsts, (serial for serial in serials if serial + 1 not in present), strict=True))


def _outside(runs: list[tuple[int, int]], serials: list[int]) -> Iterator[int]:
    ahead = sorted(runs, reverse=True)
    for serial in serials:
        while ahead and ahead[-1][1] < serial:
            ahead.pop()
        if not ahead or serial < ahead[-1][0]:
            yield serial
