"""How scores and places differ between two states of the results."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from adjudicator.intake.entries import STATUS_TITLES
from adjudicator.model import Results, Status
from adjudicator.reports.privacy import PublicView
from adjudicator.reports.snapshots import Snapshot, differences, snapshot_of
from adjudicator.reports.wording import remark, row_name
from wsem_base import files
from wsem_base.errors import WsemError
from wsem_base.i18n import _

_LONGEST_VALUE = 80  # of a rule, to be quoted


class Placing(msgspec.Struct):
    """An entrant's or a team's result. It is stored on disk, so new fields need defaults."""

    name: str
    score: int
    status: Status | None = None  # a team has none
    places: dict[str, tuple[str, int]] = {}  # by the table's id: its title, and the place
    snapshot: Snapshot | None = msgspec.field(default=None, name="grounds")  # only where it is stored

    @property
    def status_title(self) -> str:
        return _(STATUS_TITLES[self.status]) if self.status else ""


class _Preliminary(msgspec.Struct):
    """What is stored when preliminary results are prepared."""

    standings: dict[str, Placing]
    rules: dict[str, str] = {}  # by `_rule_values`


class Change(NamedTuple):
    name: str
    before: Placing | None
    after: Placing | None
    places: list[tuple[str, int, int]]  # the table's title, the old place and the new; 0 for none
    why: tuple[str, ...] = ()


def standings(results: Results | None) -> dict[str, Placing]:
    if results is None:
        return {}
    found = {call: Placing(call, entry.score, entry.status) for call, entry in results.entries.items()}
    for table in results.tables:
        for row in table.rows:
            key = row.name if table.kind == "individual" else f"{table.id}/{row.name}"
            placing = found.setdefault(key, Placing(row_name(table, row), row.score))
            placing.places[table.id] = table.title, row.place
    return found


def changes(before: dict[str, Placing], after: dict[str, Placing]) -> list[Change]:
    """First those whose score or status changed, then those who only moved."""
    scored, moved = [], []
    for key in after | before:
        old, new = before.get(key), after.get(key)
        was, now = old.places if old else {}, new.places if new else {}
        places = []
        for table, (title, _place) in (was | now).items():
            old_place, new_place = was.get(table, ("", 0))[1], now.get(table, ("", 0))[1]
            if old_place != new_place:
                places.append((title, old_place, new_place))
        change = Change((after.get(key) or before[key]).name, old, new, places)
        if not (old and new) or (old.score, old.status) != (new.score, new.status):
            scored.append(change)
        elif places:
            moved.append(change)
    return scored + moved


def since_preliminary(results: Results, public: PublicView) -> list[Change] | None:
    """What changed, and why. None unless these results are final and preliminary ones were published."""
    path = results.preliminary
    if not (results.protocol.final and path and path.exists()):
        return None
    found = changes(stored_standings(path), standings(results))
    return [change._replace(why=_why(change, results, public)) for change in found]


def _why(change: Change, results: Results, public: PublicView) -> tuple[str, ...]:
    entry = results.entries.get(change.name)
    if entry is None:
        if not (change.before and change.before.status):  # a team
            return ()
        return (public.refusals.get(change.name) or _("The log is no longer among those judged"),)
    if change.before is None:
        return (_("The log was added"), *map(remark, public.remarks(entry)))
    return tuple(differences(change.before.snapshot, entry, public)) if change.before.snapshot else ()


def store_standings(results: Results) -> None:
    """Store them beside the decisions file, if there is one, for the final results to be compared with."""
    if results.preliminary is None:
        return
    stored, public = standings(results), PublicView(results)
    for call, entry in results.entries.items():
        stored[call].snapshot = snapshot_of(entry, public)
    files.write_atomically(
        results.preliminary, msgspec.json.encode(_Preliminary(stored, _rule_values(results)))
    )


def changed_rules(results: Results) -> list[str]:
    """Each key of the rule file that differs from the preliminary results', in words."""
    path = results.preliminary
    if not (results.protocol.final and path and path.exists() and (before := _stored(path).rules)):
        return []
    now, said = _rule_values(results), []
    for key in now | before:
        old, new = before.get(key, "–"), now.get(key, "–")
        if old != new:
            said.append(f"{key}: {old} → {new}" if max(len(old), len(new)) <= _LONGEST_VALUE else key)
    return said


def _rule_values(results: Results) -> dict[str, str]:
    """By keys like `judging.minutes_apart` and `categories[2].mode`."""

    def flat(key: str, value: Any) -> Iterator[tuple[str, str]]:
        if isinstance(value, dict):
            for name, inner in value.items():
                yield from flat(f"{key}.{name}".lstrip("."), inner)
        elif isinstance(value, list | tuple) and any(isinstance(each, dict) for each in value):
            for number, inner in enumerate(value, 1):
                yield from flat(f"{key}[{number}]", inner)
        elif value not in (None, "", [], ()):
            yield key, msgspec.json.encode(value).decode()

    rules = msgspec.structs.replace(results.contest.rules, date=results.contest.date)
    return dict(flat("", msgspec.to_builtins(rules, order="deterministic")))


def stored_standings(path: Path) -> dict[str, Placing]:
    return _stored(path).standings


def _stored(path: Path) -> _Preliminary:
    try:
        data = msgspec.json.decode(files.read_bytes(path, 64 * files.MEGABYTE), type=dict[str, Any])
        # Earlier releases stored the standings alone.
        return msgspec.convert(data if "standings" in data else {"standings": data}, _Preliminary)
    except msgspec.MsgspecError as error:
        raise WsemError(_("Cannot read {path}: {reason}", path=path, reason=error)) from error
