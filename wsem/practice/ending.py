"""The end of a practice: every log goes through the real export and the real adjudicator."""

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from adjudicator.crosscheck.reasons import VERDICT_TITLES
from adjudicator.judge import judge, lost_qsos
from adjudicator.model import Entry, Results
from contests.bands import band_title
from contests.qso import Entrant, Qso, stamp
from exports.writing import render, write_files
from wsem.practice.on_air.band import PracticeBand
from wsem_base.i18n import _

_LEADERS = 3


def judged(band: PracticeBand, operator: Entrant, qsos: Sequence[Qso]) -> Results:
    scene = band.scene
    files = {}
    for station in band.stations:
        if station.sends_log and station.call != operator.call:
            files.update(scene.logs.files(station)[0])
    files.update(render(scene.contest, operator, qsos))
    with tempfile.TemporaryDirectory(prefix="wsem-practice-") as folder:
        write_files(Path(folder), files)
        return judge([Path(folder)], scene.contest.rules, scene.contest.date)


def report(results: Results, call: str) -> Iterator[str]:
    entry = results.entries[call]
    yield _("Claimed score: {score}, QSOs: {qsos}", score=entry.claimed_score, qsos=entry.claimed_qsos)
    yield _("Final score: {score}, QSOs: {qsos}", score=entry.score, qsos=entry.counted_qsos)
    yield from (f"{remark.text}: {remark.reason}" for remark in entry.remarks)
    yield ""
    yield from _losses(entry, results)
    yield ""
    yield from _places(entry, results)


def _losses(entry: Entry, results: Results) -> Iterator[str]:
    yield _("QSOs lost: {count}", count=len(entry.lost))
    for line, lost in zip(entry.lost, lost_qsos(entry, results.contest), strict=True):
        qso = line.qso
        where = f"{stamp(qso.time, '%H:%M')}  {band_title(qso.band)} {qso.mode}"
        yield f"  {where}  {qso.call}  {' '.join(qso.received)}  - {_(VERDICT_TITLES[lost.verdict])}"
        yield f"      {lost.reason}"


def _places(entry: Entry, results: Results) -> Iterator[str]:
    field = sorted(results.entries.values(), key=lambda other: (-other.score, other is not entry))
    places = {other: 1 + sum(better.score > other.score for better in field) for other in field}
    yield _(
        "Place {place} of {count} stations that worked for the same time",
        place=places[entry],
        count=len(field),
    )
    at = field.index(entry)
    shown = sorted({*range(_LEADERS), at - 1, at, at + 1} & set(range(len(field))))
    for position in shown:
        other = field[position]
        if position and position - 1 not in shown:
            yield f"{'...':>6}"
        qsos = _("QSOs: {count}", count=other.counted_qsos)
        mark = ">" if other is entry else " "
        yield f"{mark} {places[other]:4}  {other.call:10} {other.entrant.category:12} {other.score:8}  {qsos}"
    for table, row in entry.places[:1]:
        if table.placed:
            yield _(
                "{table}: place {place} of {count}", table=table.title, place=row.place, count=len(table.rows)
            )
