"""A QSO and a set-up as named parts, each of which an edit sets or leaves alone."""

import functools
from collections.abc import Iterable, Sequence
from typing import Any

from msgspec.structs import asdict, replace

from contests.qso import Entrant, Qso
from logger.log.records import Setup, SetupRecord

Parts = dict[str, Any]
_EXCHANGES = ("sent", "received")


def qso_parts(qso: Qso) -> Parts:
    parts = asdict(qso)
    del parts["number"], parts["line"]
    parts["place"] = parts.pop("band"), parts.pop("hz")  # the two go together
    for side in _EXCHANGES:
        parts |= {f"{side}/{at}": value for at, value in enumerate(parts.pop(side))}
    return parts


def differing(old: Parts, new: Parts) -> tuple[str, ...]:
    return tuple(sorted(name for name in old | new if old.get(name) != new.get(name)))


def with_parts(qso: Qso, source: Qso, names: Iterable[str]) -> Qso:
    """`qso`, with those parts as `source` has them."""
    parts, offered = qso_parts(qso), qso_parts(source)
    parts |= {name: offered[name] for name in names if name in parts and name in offered}
    parts["band"], parts["hz"] = parts.pop("place")
    for side in _EXCHANGES:
        parts[side] = tuple(parts.pop(f"{side}/{at}") for at in range(len(getattr(qso, side))))
    return replace(qso, **parts)


def setup_parts(setup: Setup) -> Parts:
    parts = asdict(setup)
    for table in ("messages", "serial_starts"):
        parts |= _within(table, parts.pop(table))
    entrant = asdict(parts.pop("entrant"))
    exchange = entrant.pop("exchange")
    return parts | _within("entrant", entrant) | _within("exchange", exchange)


def merged_setup(records: Sequence[SetupRecord]) -> Setup:
    """Each part as the latest record that set it has it."""
    first, *later = sorted(records, key=lambda record: record.order)
    return functools.reduce(
        lambda setup, each: setup_with(setup, each.setup, each.changed), later, first.setup
    )


def setup_with(setup: Setup, source: Setup, names: Sequence[str]) -> Setup:
    """`setup`, with those parts as `source` has them."""
    offered = setup_parts(source)
    parts = {name: value for name, value in setup_parts(setup).items() if name not in names}
    parts |= {name: offered[name] for name in names if name in offered}
    return Setup(
        **{name: value for name, value in parts.items() if "/" not in name},
        entrant=Entrant(**_table("entrant", parts), exchange=_table("exchange", parts)),
        messages=_table("messages", parts),
        serial_starts=_table("serial_starts", parts),
    )


def _within(table: str, values: Parts) -> Parts:
    return {f"{table}/{key}": value for key, value in values.items()}


def _table(table: str, parts: Parts) -> Parts:
    prefix = f"{table}/"
    return {name.removeprefix(prefix): value for name, value in parts.items() if name.startswith(prefix)}
