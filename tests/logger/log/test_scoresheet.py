import random

import pytest
from msgspec.structs import replace

from contests.rulefile import bundled_ids
from contests.scoring import score_log
from exports.reading import read_log
from logger.log import scoresheet
from logger.log.records import Id
from support.logs import edition
from wsem.practice.simulation.generator import generate


@pytest.mark.parametrize("name", bundled_ids())
def test_after_any_edit_the_sheet_is_as_if_counted_from_the_start(name, monkeypatch):
    monkeypatch.setattr(scoresheet, "_MARK_EVERY", 3)
    contest, rng = edition(name), random.Random(name)
    files = generate(contest, stations=60, lines=200, huge_log=0.3).files
    log = max(
        (read_log(data, file, contest.rules) for file, data in files.items()), key=lambda log: len(log.qsos)
    )
    qsos = [replace(qso, number=number) for number, qso in enumerate(log.qsos, 1)]
    sheet = scoresheet.Scoresheet(
        contest, log.entrant, {each.number: Id(each.number, "a", 1) for each in qsos}
    )
    sheet.put(qsos)
    for _edit in range(30):
        one, other = rng.choices(list(sheet.qsos.values()), k=2)
        copied = rng.choice([("call", "received"), ("band", "hz", "mode"), ("time",), ()])
        sheet.put([replace(one, void=not copied, **{key: getattr(other, key) for key in copied})])
        tally, scored = score_log(contest, log.entrant, sheet.qsos.values())
        assert sheet.scores == {each.number: qso_score for each, qso_score in scored}
        assert (sheet.tally.by_band, sheet.tally.worked) == (tally.by_band, tally.worked)
