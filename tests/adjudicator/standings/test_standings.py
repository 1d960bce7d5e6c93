"""Tables, teams and awards of the five contests, and mistakes in `[judging]`."""

import re

import pytest

from contests.keys import judging
from support.judging import Field, edited_rules
from support.needs import ROOT
from wsem_base.errors import WsemError

FO_CHANNELS = [(1830, "CW"), (3520, "CW"), (7020, "CW"), (1850, "PH"), (3650, "PH"), (7080, "PH")]


def fo_champ(tmp_path, entrants):
    """All are in one square, so a CW QSO is 2 points and an SSB one 4: 2, 4, 6, 10, 14, 18 in all."""
    field = Field(tmp_path, "fo-champ")
    field.enter("UA3ZZZ", "LO45", category="CHECKLOG")
    for call, (category, region, qsos) in entrants.items():
        field.enter(call, "LO45", category=category, region=region)
        for channel in FO_CHANNELS[:qsos]:
            field.work(call, "UA3ZZZ", *channel)
    return field


def test_fo_champ_tables_teams_and_awards(tmp_path):
    field = fo_champ(
        tmp_path,
        {
            "R4PAA": ("SO-MIX", "TA", 6),
            "R4PBB": ("SO-MIX", "", 5),
            "R4PCC": ("SO-MIX", "TA", 1),
            "R4HAA": ("SO-MIX", "SR", 4),
            "R4PDD": ("SO-CW", "TA", 3),
            "R4PEE": ("MO-MIX", "TA", 3),
            "R4PFF": ("MO-MIX", "TA", 2),
            "R4PGG": ("MO-MIX", "TA", 1),
            "UA3AAA": ("SO-MIX", "MA", 6),
            "UA3BBB/4": ("SO-CW", "SR", 1),
            "R4PHH/3": ("SO-CW", "", 3),
        },
    )
    results = field.judge()
    assert field.tables() == {
        "category/SO-MIX": [(1, "R4PAA", 18), (2, "R4PBB", 14), (3, "R4HAA", 10), (4, "R4PCC", 2)],
        "category/SO-CW": [(1, "R4PDD", 6), (2, "UA3BBB/4", 2)],
        "category/MO-MIX": [(1, "R4PEE", 6), (2, "R4PFF", 4), (3, "R4PGG", 2)],
        "teams": [(1, "TA", 18 + 14 + 6 + 6 + 4), (2, "SR", 10 + 2)],
    }
    statuses = {call: entry.status for call, entry in results.entries.items() if entry.status != "ranked"}
    assert statuses == {"UA3AAA": "guest", "R4PHH/3": "guest", "UA3ZZZ": "checklog"}
    assert set(field.review("region")) == {"R4PHH/3", "UA3AAA"}  # Moscow is far from LO45
    assert field.prizes() == {
        ("Title of Volga Federal District champion", "category/SO-MIX", "R4PAA"),
        *(("Medal", "category/SO-MIX", call) for call in ("R4PAA", "R4PBB", "R4HAA")),
        *(("Diploma", "category/SO-MIX", call) for call in ("R4PAA", "R4PBB", "R4HAA")),
        *(("Diploma", "teams", team) for team in ("TA", "SR")),
        *(("Certificate", "", call) for call in ("R4PCC", "R4PDD", "UA3BBB/4", "R4PEE", "R4PFF", "R4PGG")),
    }


def test_a_tie_goes_to_the_higher_confirmed_share_and_then_is_shared(tmp_path):
    calls = {"R4PAA": 2, "R4PBB": 2, "R4PCC": 2, "R4PDD": 1}
    field = fo_champ(tmp_path, {call: ("SO-MIX", "TA", qsos) for call, qsos in calls.items()})
    field.work("R4PAA", "UA3ZZZ", 7020, confirmed=False)
    field.judge()
    assert [row[:2] for row in field.tables()["category/SO-MIX"]] == [
        (1, "R4PBB"),
        (1, "R4PCC"),
        (3, "R4PAA"),
        (4, "R4PDD"),
    ]
    field.rules = edited_rules("fo-champ", "[judging]", '[judging]\ntie_break = "none"')
    field.judge()
    assert [row[0] for row in field.tables()["category/SO-MIX"]] == [1, 1, 1, 4]


def test_ural_cup_ranks_ural_and_world_apart_and_finds_the_most_wanted(tmp_path):
    field = Field(tmp_path, "ural-cup")
    field.enter("R9CAA", "MO", category="SO-MIX-LP", region="URAL")
    field.enter("R9CBB", "MO", category="MS", region="URAL")
    field.enter("UA3AAA", "KO", category="MS", region="MA")
    field.enter("DL1AAA", "JO", category="SO-CW", region="DX")
    field.enter("UA0AAA", "NO", category="SO-CW", region="KK")
    partners = [f"UA6A{letter}" for letter in "ABCDEFGHIJKLMNOP"]
    for partner in partners:
        field.enter(partner, "LN", category="CHECKLOG")
    for call, qsos in {"R9CAA": 60, "R9CBB": 1, "UA3AAA": 52, "DL1AAA": 50, "UA0AAA": 49}.items():
        for number in range(qsos):
            field.work(call, partners[number // 4], (1830, 3530, 7020, 14030)[number % 4])

    def score(qsos):
        return qsos * min(qsos, 4) + 10 * qsos

    field.judge()
    assert field.tables() == {
        "ural/SO-MIX-LP": [(1, "R9CAA", score(60))],
        "ural/MS": [(1, "R9CBB", score(1))],
        "world/SO-CW": [(1, "DL1AAA", score(50)), (2, "UA0AAA", score(49))],
        "world/MS": [(1, "UA3AAA", score(52))],
        "most-wanted": [(1, "UA3AAA", 52), (2, "DL1AAA", 50)],
        "ural-teams": [(1, "SV", score(60) + score(1))],
        "world-teams": [(1, "MA", score(52)), (2, "KK", score(49))],
    }
    assert set(field.review("region")) == {"DL1AAA"}
    field.judge(
        'logs = [{ call = "UA3AAA", remote = true, reason = "x" },'
        ' { call = "DL1AAA", team = "Bavaria", reason = "x" },'
        ' { call = "R9CAA", region = "TN", reason = "x" }]'
    )
    tables = field.tables()
    assert tables["most-wanted"] == [(1, "DL1AAA", 50)]
    assert [row[1] for row in tables["world-teams"]] == ["TN", "MA", "Bavaria", "KK"]
    assert tables["world/SO-MIX"] == [(1, "R9CAA", score(60))]
    assert {prize[1:] for prize in field.prizes() if "/" not in prize[1]} == {
        ("most-wanted", "DL1AAA"),
        ("ural-teams", "SV"),
        ("world-teams", "TN"),
    }


def test_cq_m_tables_and_awards(tmp_path):
    field = Field(tmp_path, "cq-m")
    letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
    silent = [f"VE3Q{one}{two}" for one in letters for two in letters]
    entrants = {f"DL1A{letter}": ("SOAB-CW", 300 - at, 14020) for at, letter in enumerate("ABCDEFG")}
    entrants |= {"OK1AA": ("SOAB-CW", 201, 14020), "OK1AB": ("SOAB-CW", 200, 14020)}
    entrants |= {"RA0AA": ("SOAB-CW", 5, 14020), "JA1AA": ("SOAB-MIX", 4, 14020)}
    entrants |= {"G4AA": ("SINGLE-OP 160M HIGH CW", 150, 1830), "G4AB": ("SINGLE-OP 20M HIGH CW", 150, 14020)}
    for call, (category, qsos, khz) in entrants.items():
        field.enter(call, category=category)
        for partner in silent[:qsos]:
            field.work(call, partner, khz)
    field.judge()
    tables = field.tables()
    assert tables["world/SOSB-CW/160m"] == [(1, "G4AA", 450)]
    assert tables["continent/AS/SOAB-CW"] == [(1, "RA0AA", 15)]
    assert tables["continent-soab/AS"] == [(1, "RA0AA", 15), (2, "JA1AA", 12)]
    assert tables["country/OK/SOAB-CW"] == [(1, "OK1AA", 603), (2, "OK1AB", 600)]

    def holders(title, family):
        return {
            call for name, table, call in field.prizes() if (name, table.split("/")[0]) == (title, family)
        }

    assert holders("Plaque", "world") == {f"DL1A{letter}" for letter in "ABCDEF"} | {"JA1AA"}
    assert holders("Pennant", "continent-soab") == {"DL1AA"}  # Asia's winner is Russian
    assert holders("Pennant", "world") == set()  # too few entrants
    assert holders("Diploma", "world") == {"G4AA", "G4AB"}
    assert holders("Diploma", "continent") == {"DL1AA", "DL1AB", "DL1AC", "RA0AA", "JA1AA", "G4AA", "G4AB"}
    assert holders("Diploma", "country") == {"DL1AA", "G4AA"}
    assert holders("Certificate", "") == {call for call in entrants if call < "DM"} | {"OK1AA", "G4AA"}


def test_siberia_tables(tmp_path):
    field = Field(tmp_path, "siberia-fd")
    field.enter("RA9YZZ", "NO33MP", category="MO")
    singles = {"RA9OAA": (144, 432), "RA9OBB": (432,), "RA9OCC": (144,), "RA0CAA": (144,), "RA9ODD/0": (144,)}
    for call, bands in singles.items():
        field.enter(call, "NO15LA", category="SO", region="KK" if "/" in call else "")
        for band in bands:
            field.work(call, "RA9YZZ", band)
    for call in ("UN7AA", "UN7BB"):
        field.enter(call, "NO15LA", category="SO")
    field.work("UN7AA", "RA9YZZ", 144)
    field.work("UN7AA", "UN7BB", 144)
    field.judge()
    tables = field.tables()
    assert tables["category/SO"][:3] == [(1, "RA9OAA", 918), (2, "RA9OBB", 612), (3, "RA0CAA", 306)]
    assert tables["category/MO"] == [(0, "RA9YZZ", 5 * 306 + 2 * 612)]
    assert tables["far-east/SO"] == [(1, "RA0CAA", 306)]
    assert tables["band/70cm/SO"] == [(1, "RA9OAA", 612), (1, "RA9OBB", 612)]
    assert tables["band/2m/MO"] == [(1, "RA9YZZ", 5 * 306)]
    assert tables["outsiders/SO"] == [(1, "UN7AA", 307)]
    assert tables["teams"] == [(1, "AL", 2754), (2, "NS", 918 + 612 + 306), (3, "HK", 306)]  # none of KK
    assert ("Diploma", "category/MO", "RA9YZZ") not in field.prizes()
    assert {call for title, _table, call in field.prizes() if title == "Certificate"} == set(
        field.results.entries
    )


def test_popov_has_a_table_of_fm_only_and_minds_ages(tmp_path):
    field = Field(tmp_path, "popov-vhf")
    field.enter("R9CZZ", "LO87DV", category="SO")
    born = {"R9FA": 1970, "R9FB": 2007, "R9FC": 2008, "R9FD": 2015, "R9FE": 1970, "R9FF": 1970, "R9FG": 2016}
    for call, year in born.items():
        field.enter(
            call, "LO88DA", category="SO", more=[f"OPERATORS: Примеров, Иван, Иванович, {year}, 1, {call}"]
        )
        field.work(call, "R9CZZ", 144, "PH" if call == "R9FA" else "FM")
    results = field.judge()
    assert {call for call, entry in results.entries.items() if entry.status == "guest"} == {"R9CZZ", "R9FG"}
    assert len(field.tables()["category/SO"]) == 6
    assert field.tables()["so-ph"] == [(1, f"R9F{letter}", 14) for letter in "BCDEF"]
    assert {call for _title, table, call in field.prizes() if not table} == {"R9FC", "R9FD"}


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ("minutes_apart = 2", "minutes_apart = -1", "judging.minutes_apart"),
        ("minutes_apart = 2", "minute_apart = 2", "judging.minute_apart"),
        ("minutes_apart = 2", 'bad_call_costs = "nobody"', "judging.bad_call_costs"),
        ("minutes_apart = 2", 'not_compared = ["report"]', "judging.not_compared"),
        ('ranked_area = "district"', 'ranked_area = "mars"', "judging.ranked_area"),
        ('id = "category"', 'id = "category"\ninside = "mars"', "judging.tables[1].inside"),
        ('id = "category"', 'id = "category"\ntogether = true', "judging.tables[1].title"),
        ('id = "teams"', 'id = "category"', "judging.teams[1].id"),
        ('["MO-MIX"], best', '["MO"], best', "judging.teams[1].members[2].categories"),
        ('["MO-MIX"], best', '["SO-CW"], best', "judging.teams[1].members"),
        ('tables = ["teams"]', 'tables = ["team"]', "judging.awards[4].tables"),
        ("min_entrants = 4", "min_qsos_on = { 20m = 1 }", "judging.awards[1].min_qsos_on"),
    ],
)
def test_a_mistake_in_the_rule_file_names_its_key(old, new, key):
    with pytest.raises(WsemError, match=re.escape(f"edited.toml: {key}: ")):
        edited_rules("fo-champ", old, new)


@pytest.mark.parametrize(
    "table", [judging.Judging, judging.Standing, judging.Teams, judging.Members, judging.Award]
)
def test_every_key_is_documented(table):
    manual = (ROOT / "docs" / "judging-rules.md").read_text("utf-8")
    assert [key for key in table.__struct_fields__ if f"`{key}`" not in manual] == []
