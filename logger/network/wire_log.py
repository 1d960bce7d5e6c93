"""A logbook as the protocol needs it: its serials, and its records and summaries as bytes."""

from collections.abc import Iterable, Sequence

import msgspec

from logger.log.ledger import Serial
from logger.log.logbook import Logbook
from logger.log.record_index import Summary
from logger.log.records import Record
from logger.network.messages import MALFORMED

encoded = msgspec.msgpack.Encoder().encode
_records = msgspec.msgpack.Decoder(Record)


def decoded(records: Iterable[bytes]) -> list[Record]:
    """Without the malformed ones."""
    sound = []
    for data in records:
        try:
            sound.append(_records.decode(data))
        except MALFORMED:
            continue
    return sound


class WireLog:
    def __init__(self, book: Logbook) -> None:
        self._book = book
        self._copy: list[Record] = []
        self._summary = -1, b""  # with the revision that it is of

    def is_used(self, serial: Serial) -> bool:
        return self._book.ledger.is_used(serial)

    def tops(self) -> tuple[Serial, ...]:
        ledger = self._book.ledger
        sequences = dict.fromkeys(map(ledger.sequence_of, self._book.contest.rules.bands))
        return tuple(Serial(sequence, ledger.highest(sequence)) for sequence in sequences)

    def have(self) -> bytes:
        if self._summary[0] != self._book.revision:
            self._summary = self._book.revision, encoded(self._book.have())
        return self._summary[1]

    def lacking(self, summary: bytes | None, skip: int = 0) -> Iterable[bytes]:
        if summary is None:
            if not (skip and self._copy):  # a newcomer asks for one list, a batch at a time
                self._copy = self._book.lacking(Summary())
            return map(encoded, self._copy[skip:])
        try:
            theirs = msgspec.msgpack.decode(summary, type=Summary)
        except MALFORMED:
            return ()
        return map(encoded, self._book.lacking(theirs)[skip:])

    def merge(self, records: Sequence[bytes]) -> None:
        self._book.merge(decoded(records))
