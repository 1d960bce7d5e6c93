"""The decisions that the review list suggests: as data, and as text for the decisions file."""

import functools
import json
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from adjudicator import suggested_reasons as because
from adjudicator.intake.qso_decisions import written_time
from adjudicator.model import Entry, Line, Proposal, Suggestion
from contests.qso import stamp
from wsem_base.i18n import _
from wsem_base.text import plain

_JSON = json.JSONEncoder(ensure_ascii=False)  # it spells text, whole numbers and Booleans as TOML does


def on_log(title: str, call: str, *, asks: tuple[str, ...] = (), **keys: object) -> Suggestion:
    return Suggestion(title, (Proposal("logs", {"call": call, **keys}),), asks)


def on_files(title: str, call: str, paths: Iterable[str], **keys: object) -> Suggestion:
    return Suggestion(title, tuple(Proposal("files", {"call": call, "file": path, **keys}) for path in paths))


def as_guest(entry: Entry) -> tuple[Suggestion, ...]:
    if entry.status != "ranked" or "status" in entry.decided:
        return ()
    return (on_log(_(because.NOT_ELIGIBLE), entry.call, status="guest"),)


def on_qsos(
    title: str, lines: Iterable[Line], entries: Mapping[str, Entry], *, counts: bool
) -> tuple[Suggestion, ...]:
    """One suggestion, or none if nothing is left to decide. A QSO is named by what it holds."""
    undecided = [
        line
        for line in lines
        if not (line.decision or line.unreadable or line.qso.void or (counts and line.counted))
    ]
    worked = {line.qso.call for line in undecided}
    alike = Counter(
        (station, each.qso.call, written_time(each))
        for station in {line.station for line in undecided}
        for each in entries[station].lines
        if each.qso.call in worked
    )
    proposals = []
    for line in undecided:
        qso = line.qso
        keys: dict[str, Any] = {"call": line.station, "worked": qso.call, "time": stamp(written_time(line))}
        if alike[line.station, qso.call, written_time(line)] > 1:
            keys |= {"band": qso.band, "mode": qso.mode, "line": qso.line}
        proposals.append(Proposal("qsos", {**keys, "counts": counts}))
    return (Suggestion(title, tuple(proposals)),) if proposals else ()


def as_toml(suggestion: Suggestion) -> str:
    """To paste at the end of the decisions file."""
    lines = []
    for table, keys in suggestion.proposals:
        lines.append(f"[[{table}]]")
        for key, value in {**keys, "reason": suggestion.title}.items():
            lines.append(f"{key} = {_value(value)}" if isinstance(value, (dict, list)) else _row(key, value))
        lines.append("")
    return "\n".join(lines)


@functools.lru_cache(maxsize=16_384, typed=True)
def _row(key: str, value: object) -> str:
    return f"{key} = {_value(value)}"


def _value(value: object) -> str:
    if isinstance(value, dict):
        pairs = (
            f"{key if key.isidentifier() else _value(key)} = {_value(inner)}" for key, inner in value.items()
        )
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_value, value)) + "]"
    return _JSON.encode(plain(value) if isinstance(value, str) else value)
