"""How scores and places differ between two states of the results."""

from pathlib import Path
from typing import NamedTuple

import msgspec

from adjudicator.intake.entries import STATUS_TITLES
from adjudicator.model import Results, Status
from adjudicator.reports.privacy import PublicView
from adjudicator.reports.snapshots import Snapshot, differences, snapshot_of
from adjudicator.reports.wording import remark, row_name
from wsem_base import files
from wsem_base.errors import WsemError
from wsem_base.i18n import _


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
    files.write_atomically(results.preliminary, msgspec.json.encode(stored))


def stored_standings(path: Path) -> dict[str, Placing]:
    try:
        return msgspec.json.decode(files.read_bytes(path, 64 * files.MEGABYTE), type=dict[str, Placing])
    except msgspec.MsgspecError as error:
        raise WsemError(_("Cannot read {path}: {reason}", path=path, reason=error)) from error
