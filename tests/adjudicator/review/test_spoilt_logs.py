"""Spoil one field of one simulated log: it is listed, and its suggestion gives the clean results."""

import datetime as dt
import functools
import random

import pytest

from adjudicator.judge import judge
from adjudicator.review.kinds import KINDS
from adjudicator.review.suggestions import as_toml
from contests.contest import Contest
from contests.rulefile import load_rules
from exports.reading import read_log
from wsem.practice.simulation.generator import FAULTS, generate

KHZ = {"160m": "1830", "80m": "3520", "40m": "7020", "20m": "14020"}
OTHER_VALUES = {"square": ["KO85", "AA00", "-"], "field": ["AA", "-"], "cq-zone": ["01", "40"]}


@functools.cache
def simulated(contest_id, seed, noisy=False):
    rules = load_rules(contest_id)
    faults = dict.fromkeys(FAULTS, 2) if noisy else None
    return rules, generate(Contest(rules, rules.date), seed=seed, stations=16, lines=500, faults=faults).files


def spoiler(field, rules, chance):
    """A function that spoils the words of a Cabrillo line, as an entrant's slip would."""
    if field in ("date", "time"):
        minutes = chance.choice([-43_200, 1440, 525_600] if field == "date" else [-180, -60, 30, 60, 240])

        def shifted(words):
            moment = dt.datetime.fromisoformat(f"{words[3]}T{words[4]}") + dt.timedelta(minutes=minutes)
            words[3:5] = moment.strftime("%Y-%m-%d %H%M").split()

        return shifted
    if field == "serial":
        at, step = 6 + [each.type for each in rules.exchange].index("serial"), chance.choice([1, 100, None])
        return lambda words: words.__setitem__(at, f"{int(words[at]) + step:03}" if step else "000")
    if field == "exchange":
        at, kind = next((6 + at, f.type) for at, f in enumerate(rules.exchange) if f.type in OTHER_VALUES)
        value = chance.choice(OTHER_VALUES[kind])
    elif field == "band":
        at, value = 1, KHZ[chance.choice([band for band in rules.bands if band in KHZ])]
    else:
        at, value = 2, None
    swapped = {"CW": "PH", "PH": "CW"}
    return lambda words: words.__setitem__(at, value or swapped[words[at]])


def spoilt(data, spoil, part):
    lines = data.split(b"\r\n")
    numbers = [at for at, line in enumerate(lines) if line.startswith((b"QSO:", b"X-QSO:"))]
    half = len(numbers) // 2
    for at in {"all": numbers, "first half": numbers[:half], "second half": numbers[half:]}[part]:
        words = lines[at].decode().split()
        spoil(words)
        lines[at] = " ".join(words).encode()
    return b"\r\n".join(lines)


def outcome(results):
    scores = {
        call: (entry.status, entry.counted_qsos, entry.score) for call, entry in results.entries.items()
    }
    return scores, [(table.id, [row[:3] for row in table.rows]) for table in results.tables]


def decisive(results):
    return [item for item in results.review if KINDS[item.kind].gravity == "decisive"]


def check(folder, contest_id, field, part, seed):
    rules, files = simulated(contest_id, seed)
    chance = random.Random(f"{field} {part} {seed}")
    logs, decisions = folder / "logs", folder / "decisions.toml"
    logs.mkdir()
    for name, data in files.items():
        (logs / name).write_bytes(data)
    clean = judge([logs], rules, rules.date)
    # A log on one band, or in one mode, has too little that could be spoilt.
    full = [e for e in clean.entries.values() if len(e.lines) >= 20 and len(e.final.by_band) > 2]
    entry = chance.choice(full)
    name = entry.paths[0]
    (logs / name).write_bytes(spoilt(files[name], spoiler(field, rules, chance), part))
    assert read_log((logs / name).read_bytes(), name, rules).unreadable == []
    results = judge([logs], rules, rules.date)
    assert outcome(results) != outcome(clean)
    known = {(item.kind, item.call) for item in clean.review}
    item = next(item for item in decisive(results) if item.call == entry.call and item.suggestions)
    assert {each.call for each in decisive(results) if (each.kind, each.call) not in known} == {entry.call}
    decisions.write_text(as_toml(item.suggestions[0]), "utf-8")
    mended = judge([logs], rules, rules.date, decisions)
    assert outcome(mended) == outcome(clean)
    assert {(each.kind, each.call) for each in decisive(mended)} <= known


FIELDS = ["date", "time", "band", "mode", "exchange", "serial"]
PARTS = ["all", "first half", "second half"]


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("field", FIELDS)
def test_the_suggestion_gives_the_clean_results(tmp_path, field, part):
    check(tmp_path, "fo-champ", field, part, seed=0)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize(
    ("contest_id", "field"),
    [
        *(("ural-cup", field) for field in FIELDS),
        *(("cq-m", field) for field in FIELDS if field != "exchange"),
        *(("cq-ww-cw", field) for field in FIELDS if field not in ("mode", "serial")),
    ],
)
def test_in_other_contests_too(tmp_path, contest_id, field, part, seed):
    check(tmp_path, contest_id, field, part, seed)


@pytest.mark.parametrize("contest_id", ["fo-champ", "cq-m", "siberia-fd"])
def test_scattered_slips_bring_no_correction(tmp_path, contest_id):
    rules, files = simulated(contest_id, 0, noisy=True)
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    suggested = [each for item in judge([tmp_path], rules).review for each in item.suggestions]
    assert [each for each in suggested if each.proposals[0].table == "corrections"] == []
