"""What the manual says of rule files' scoring keys, beyond the bundled contests' worked examples."""

import pytest

from contests.contest import Contest
from contests.qso import Entrant
from contests.rulefile import parse_rules
from contests.scoring import Totals, score_log
from support.logs import edition, qso

HEAD = """
id = "test"
name = "An example contest"
date = 2024-04-27
periods = [{ start = "16:00", end = "17:59" }, { start = "18:00", end = "19:59" }]
bands = ["80m", "40m"]
modes = ["CW", "SSB"]
exchange = [{ type = "number", name = "zone" }, { type = "square" }]
repeats = { unlimited = true }
"""
ENTRANT = Entrant("R4PAA", locator="LO45")
NOWHERE = "Q1AAA"  # no country has this prefix
LO45_TO_KO85 = pytest.approx(754.9, abs=0.1)


def scored(keys, qsos, entrant=ENTRANT):
    """Under `keys`, or else under the rules of fo-champ."""
    rules = keys and parse_rules(HEAD + keys, "test")
    tally, qso_scores = score_log(Contest(rules, rules.date) if rules else edition("fo-champ"), entrant, qsos)
    return tally, [qso_score for _qso, qso_score in qso_scores]


@pytest.mark.parametrize("condition", ["same_country", "same_continent"])
def test_an_unknown_country_meets_neither_true_nor_false_and_no_rule_gives_no_points(condition):
    keys = f"points = [{{ {condition} = true, points = 1 }}, {{ {condition} = false, points = 3 }}]"
    qsos = [qso(call=call) for call in ("UA3AAA", "K1AAA", NOWHERE, "G4AAA/MM")]
    assert [qso_score.points for qso_score in scored(keys, qsos)[1]] == [1, 3, 0, 0]
    assert [qso_score.points for qso_score in scored(keys, qsos, Entrant(NOWHERE))[1]] == [0, 0, 0, 0]


@pytest.mark.parametrize("more", ["", 'multipliers = [{ each = "country" }]'])
@pytest.mark.parametrize(("own", "points"), [("R4PAA", [1, 5]), ("R4PAA/MM", [5, 5])])
def test_a_qso_is_maritime_if_either_station_is(own, points, more):
    keys = "points = [{ maritime = false, points = 1 }, { maritime = true, points = 5 }]\n" + more
    qso_scores = scored(keys, [qso(), qso(call="G4AAA/MM")], Entrant(own))[1]
    assert [qso_score.points for qso_score in qso_scores] == points


def test_one_qso_brings_every_bonus_and_multiplier_that_it_shows():
    keys = """
    points = [{ points = 3 }]
    bonuses = [{ each = "call", points = 10 }, { each = "square", points = 100 }]
    multipliers = [{ each = "zone" }, { each = "country" }]
    """
    tally, (first, second) = scored(keys, [qso(), qso()])
    assert [item.value for item in first.new_bonuses] == ["UA3AAA", "KO85"]
    assert [item.value for item in first.new_multipliers] == ["004", "UA"]
    assert (second.new_bonuses, second.new_multipliers) == ((), ())
    assert (tally.totals, tally.score) == (Totals(qsos=2, points=6, bonus=110, multipliers=2), 6 * 2 + 110)


@pytest.mark.parametrize(
    ("per", "count"), [([], 1), (["tour"], 2), (["band"], 2), (["mode"], 2), (["tour", "band", "mode"], 4)]
)
def test_a_thing_counts_again_only_where_its_rule_says(per, count):
    keys = f"""
    points = [{{ points = 1 }}]
    bonuses = [{{ each = "call", per = {per}, points = 1 }}]
    multipliers = [{{ each = "square", per = {per} }}]
    """
    totals = scored(keys, [qso(), qso(khz=7020), qso(khz=3650, mode="SSB"), qso("2024-04-27 18:00")])[
        0
    ].totals
    assert (totals.bonus, totals.multipliers) == (count, count)


@pytest.mark.parametrize(
    ("each", "other"), [("call", "DL1AAA"), ("country", "DL"), ("zone", "014"), ("square", "JO62")]
)
def test_the_own_one_can_be_left_out_even_where_the_line_lacks_the_own_square(each, other):
    keys = f'points = [{{ points = 1 }}]\nmultipliers = [{{ each = "{each}", count_own = false }}]'
    qsos = [
        qso(call="UA3AAA", sent="016 ?", got="016 KO85"),
        qso(call="DL1AAA", sent="016 KO85", got="014 JO62"),
    ]
    tally = scored(keys, qsos, Entrant("UA3AAA", locator="KO85"))[0]
    assert [item.value for item in tally.multipliers] == [other]


def test_no_multiplier_worked_leaves_only_the_bonus():
    keys = """
    points = [{ points = 3 }]
    bonuses = [{ each = "call", points = 10 }]
    multipliers = [{ each = "country" }]
    """
    assert scored(keys, [qso(call=NOWHERE)])[0].score == 10


@pytest.mark.parametrize(
    ("header", "sent", "km"),
    [
        ("LO45", "ZZ99", LO45_TO_KO85),
        ("LO45", "LO", LO45_TO_KO85),
        ("NO15", "LO45", LO45_TO_KO85),
        ("", "ZZ99", None),
    ],
)
def test_distance_is_from_the_locator_sent_or_from_the_header_where_that_is_flawed(header, sent, km):
    (qso_score,) = scored("", [qso(sent=f"001 {sent}")], Entrant("R4PAA", locator=header))[1]
    assert (qso_score.verdict, qso_score.km) == ("ok", km)


def test_each_fault_scores_nothing_and_keeps_its_distance():
    qsos = [
        qso(khz=7061),
        qso(khz=7061),
        qso(khz=7061, mode="SSB"),
        qso(khz=14020),
        qso(void=True),
        qso("2024-04-27 20:00"),
    ]
    tally, qso_scores = scored("", qsos)
    verdicts = ["ok", "dupe", "forbidden-frequency", "out-of-band", "void", "out-of-period"]
    assert [(qso_score.verdict, qso_score.km) for qso_score in qso_scores] == [
        (each, LO45_TO_KO85) for each in verdicts
    ]
    assert tally.by_band == {"40m": Totals(qsos=1, points=3, bonus=2)}


@pytest.mark.parametrize("square", ["ZZ99", "KO"])
def test_a_qso_without_a_valid_locator_cannot_score(square):
    (qso_score,) = scored("", [qso(got=f"004 {square}")])[1]
    assert (qso_score.verdict, qso_score.km, qso_score.points) == ("bad-exchange", None, 0)


def test_qsos_of_one_minute_keep_their_order_since_files_hold_no_seconds():
    qsos = [qso("2024-04-27 16:01"), qso("2024-04-27 16:00:50"), qso("2024-04-27 16:00:10")]
    assert [each for each, _qso_score in score_log(edition("fo-champ"), ENTRANT, qsos)[1]] == [
        *qsos[1:],
        qsos[0],
    ]


def test_a_slot_is_blank_where_its_rule_ignores_it():
    tally = scored('points = [{ points = 1 }]\nmultipliers = [{ each = "square" }]', [qso()])[0]
    assert [item.slot for item in tally.multipliers] == [(0, "", "")]
