"""Why an entrant's result differs from the preliminary one."""

import hashlib
from collections.abc import Iterator

import msgspec

from adjudicator.intake.qso_decisions import written_time
from adjudicator.model import Entry, Line, Remark
from adjudicator.reports import wording
from adjudicator.reports.privacy import PublicView
from contests.qso import stamp
from wsem_base.i18n import _

_QSOS_NAMED = 10
_QsoKey = tuple[int, str, str, str]


class Snapshot(msgspec.Struct):
    """What an entrant's result rests on. It is stored with the preliminary results."""

    version: str  # a digest of its files
    remarks: list[Remark]
    lost: list[_QsoKey]


def snapshot_of(entry: Entry, public: PublicView) -> Snapshot:
    words = [word for file in entry.files for text in file.lines for word in text.split()]
    version = hashlib.sha256(" ".join(words).encode(errors="replace")).hexdigest()
    return Snapshot(version, public.remarks(entry), [_key(line) for line in entry.lost])


def differences(before: Snapshot, entry: Entry, public: PublicView) -> Iterator[str]:
    now = snapshot_of(entry, public)
    held, holds = ({said.key for said in each.remarks} for each in (before, now))
    yield from (wording.remark(said) for said in now.remarks if said.key not in held)
    for said in (said for said in before.remarks if said.key not in holds):
        yield _("No longer holds: {remark}", remark=wording.remark(said))
    if before.version != now.version:  # its QSOs may be other ones
        yield _("Another version of the log is used")
        return
    was_lost = set(before.lost)
    regained = was_lost - set(now.lost)
    if lines := [line for line in entry.in_time_order if line.counted and _key(line) in regained]:
        yield _("Now counted: {qsos}", qsos=_named(lines, public))
    if lines := [line for line in entry.lost if _key(line) not in was_lost]:
        yield _("Newly lost: {qsos}", qsos=_named(lines, public))


def _key(line: Line) -> _QsoKey:
    """Names a QSO in a way that a shift of the clock does not change."""
    return written_time(line), line.qso.call, line.qso.band, line.qso.mode


def _named(lines: list[Line], public: PublicView) -> str:
    named = [f"{stamp(written_time(line), '%H:%M')} {public.call(line)}" for line in lines[:_QSOS_NAMED]]
    return ", ".join(named) + (f" (+{len(lines) - len(named)})" if len(lines) > len(named) else "")
