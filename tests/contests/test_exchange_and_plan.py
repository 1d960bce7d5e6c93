import pytest

from contests.bandplan import Level
from contests.bands import band_of
from contests.categories import declared_in, find_category
from contests.qso import Entrant
from contests.rulefile import load_rules
from contests.scoring import score_log
from support.logs import edition, qso


@pytest.mark.parametrize(
    ("contest", "typed", "understood"),
    [
        *(
            ("fo-champ", t, "012 MO05")
            for t in ("12 mo05", "mo05 012", "012mo05", "mo05012", "599 12 MO05", "12 МО05")
        ),
        ("fo-champ", "0007 mo05ab", "007 MO05"),
        *(("ural-cup", t, "MO 001") for t in ("mo 1", "1 mo", "MO001", "001mo", "59 MO 001")),
        ("cq-m", "579 12", "579 012"),
        ("cq-m", "59021", "59 021"),
        ("cq-m", "599021", "599 021"),
        ("cq-m", "5nn 1234", "599 1234"),
        ("cq-m", "59", " 059"),
        ("cq-m", "5nn t1n", "599 019"),
        ("fo-champ", "tt1 no15", "001 NO15"),
        ("ural-cup", "nn1", "NN 001"),
        ("siberia-fd", "no33mp 57 4", "57 004 NO33MP"),
        ("siberia-fd", "59004no33mp", "59 004 NO33MP"),
    ],
)
def test_the_exchange_in_any_order(contest, typed, understood):
    exchange = edition(contest).exchange
    result = exchange.understand(typed)
    assert (" ".join(result.values), exchange.complaint(result)) == (understood, "")


@pytest.mark.parametrize(
    ("contest", "typed", "complaint"),
    [
        ("fo-champ", "12", "lacks: square"),
        ("fo-champ", "12 ZZ99", "ZZ99 is not a valid square"),
        ("fo-champ", "12 13 MO05", "13 has no place"),
        ("fo-champ", "12 MO05 KO85", "KO85 has no place"),
        ("siberia-fd", "1 NO33", "NO33 is not a valid locator"),
    ],
)
def test_a_bad_exchange_is_explained(contest, typed, complaint):
    exchange = edition(contest).exchange
    assert complaint in exchange.complaint(exchange.understand(typed))


@pytest.mark.parametrize(
    ("contest", "mode", "level", "frequencies"),
    [
        ("fo-champ", "CW", Level.FINE, [1820, 3560, 7040]),
        ("fo-champ", "CW", Level.FORBIDDEN, [7040.01, 7050, 7059.99, 14020, 5000]),
        ("fo-champ", "CW", Level.NOT_RECOMMENDED, [7005, 7060]),
        ("fo-champ", "CW", Level.OFF_LIMITS, [1805, 3850, 7250]),
        ("fo-champ", "SSB", Level.FORBIDDEN, [7041, 7060, 7062.9]),
        ("fo-champ", "SSB", Level.OFF_LIMITS, [1842, 3602, 7040, 7030]),
        ("fo-champ", "SSB", Level.FINE, [1843, 3603, 7063]),
        ("ural-cup", "CW", Level.OFF_LIMITS, [1841, 3601, 7051, 14101]),
        ("ural-cup", "CW", Level.NOT_RECOMMENDED, [7045, 14005]),
        ("cq-m", "SSB", Level.OFF_LIMITS, [14069, 3569]),
        ("cq-m", "SSB", Level.FINE, [14200, 7050]),
        ("popov-vhf", "FM", Level.FINE, [145500]),
        ("popov-vhf", "FM", Level.OFF_LIMITS, [145000, 144300]),
        ("siberia-fd", "SSB", Level.OFF_LIMITS, [147000, 5700000]),
    ],
)
def test_frequency_levels(contest, mode, level, frequencies):
    plan = edition(contest).band_plan
    every = [round(khz * 1000) for khz in frequencies]
    assert {plan.clearance(band_of(hz), hz, mode, "russia").level for hz in every} == {level}


def test_other_allocations_are_wider_and_a_bare_band_is_no_breach():
    plan = edition("cq-m").band_plan
    assert plan.clearance("40m", 7_250_000, "SSB", "widest").level == Level.FINE
    assert plan.clearance("160m", 0, "SSB", "russia").level == Level.FINE


def test_whole_kilohertz_stay_on_their_side_of_the_ban():
    plan = edition("fo-champ").band_plan
    rounded = [plan.whole_kilohertz(hz, "CW") for hz in (7_040_400, 7_059_700, 7_039_700, 3_520_600)]
    assert rounded == [7041, 7059, 7040, 3521]


@pytest.mark.parametrize(
    ("contest", "call", "text", "category"),
    [
        ("fo-champ", "R4PAA", "SINGLE-OP ALL LOW CW", "SO-CW"),
        ("fo-champ", "R4PAA", "SINGLE-OP MIXED YL", "SO-MIX-YL"),
        ("fo-champ", "R4PAA", "SINGLE-OP CW YL", "SO-CW"),
        ("fo-champ", "R4PAA", "MULTI-ONE", "MO-MIX"),
        ("ural-cup", "UA9CAA", "SINGLE-OP ALL QRP CW", "SO-CW-LP"),
        ("ural-cup", "UA9CAA", "SO-CW", "SO-CW-HP"),
        ("ural-cup", "UA3AAA", "SO-CW-LP", "SO-CW"),
        ("cq-m", "DL1AAA", "SINGLE-OP 20M LOW SSB", "SOSB-SSB"),
        ("cq-m", "DL1AAA", "SINGLE-OP ALL QRP CW", "SOAB-QRP"),
        ("siberia-fd", "RA9OAA", "SO-UHF", "SO-UHF"),
        ("popov-vhf", "R9FAA", "MOMB", "MO"),
    ],
)
def test_category(contest, call, text, category):
    assert find_category(load_rules(contest), Entrant(call), text, declared_in(text)).name == category


def test_outside_the_category_scores_nothing():
    qsos = [qso(), qso(khz=3650, mode="SSB")]
    tally, scored = score_log(edition("fo-champ"), Entrant("R4PAA", "SO-CW"), qsos)
    assert (tally.score, [qso_score.verdict for _qso, qso_score in scored]) == (5, ["ok", "off-category"])
