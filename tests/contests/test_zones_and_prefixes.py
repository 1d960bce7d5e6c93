import datetime as dt
import re

import pytest
from msgspec.structs import replace

from contests.contest import Contest
from contests.places.calls import call_area, wpx_prefix
from contests.places.countries import Countries, bundled_files, countries
from contests.rulefile import load_rules


@pytest.mark.parametrize(
    ("call", "place"),
    [
        ("DL1AAA", "EU 14 28"),
        ("K1AAA", "NA 5 8"),
        ("W6AAA", "NA 3 6"),
        ("K1AAA/6", "NA 3 6"),
        ("KH6XX/W0", "NA 4 7"),
        ("VE7AAA", "NA 3 2"),
        ("VE2AAA", "NA 5 4"),
        ("VE2FK", "NA 5 9"),  # by its own entry
        ("VK6AAA", "OC 29 58"),
        ("UA9CAA", "AS 17 30"),
        ("RA0LAA", "AS 19 34"),
        ("RA4PAA", "EU 16 29"),  # a republic of R-150-S
        ("IG9AAA", "AF 33 37"),
    ],
)
def test_continent_and_zones(call, place):
    found = countries(bundled_files(), "r150s").of(call)
    assert f"{found.continent} {found.cq_zone} {found.itu_zone}" == place


def test_overrides_belong_to_their_alias_alone():
    cty = "Newland: 14: 28: EU: 51.0: -10.0: -1.0: Q1:\n Q1,Q2{AS}[30]<1.0/2.0>(17)~3.0~,\n =Q1A(15);"
    table = Countries(replace(bundled_files(), cty=cty), "dxcc")
    found = [table.of("Q1B"), table.of("Q2B"), table.of("Q1A"), *table.all()]
    places = [(each.continent, each.cq_zone, each.itu_zone) for each in found]
    assert places == [("EU", 14, 28), ("AS", 17, 30), ("EU", 15, 28), ("EU", 14, 28)]


def test_the_first_release_s_table_without_overrides_gives_the_same_countries():
    full = bundled_files()
    slim = Countries(replace(full, cty=re.sub(r"\(\d+\)|\[\d+\]", "", full.cty)), "r150s")
    calls = re.findall(r"=([A-Z0-9/]+)[(\[]", full.cty)[::20]
    assert len(calls) > 100
    for call in calls:
        old, new = slim.of(call), countries(full, "r150s").of(call)
        assert (old and (old.id, old.continent)) == (new and (new.id, new.continent))


def test_two_lists_in_one_contest():
    contest = Contest(load_rules("cq-m"), dt.date(2022, 5, 14))
    assert [contest.countries_on(name).of("IT9AAA").id for name in ("dxcc", "wae")] == ["I", "IT9"]


@pytest.mark.parametrize(
    "case",
    [
        *("N8BJQ N8 8", "WD8ABC WD8 8", "HG19A HG19 1", "OZ150A OZ150 1", "7S3A 7S3 3", "3DA0XX 3DA0 0"),
        *("S51A S51 1", "R9F R9 9", "R150SP R150 1", "RAEM RA0 0", "2E0ACE 2E0 0"),
        *("PA/N8BJQ PA0 0", "N8BJQ/PA PA0 0", "F/N8BJQ F0 0", "9A/N8BJQ 9A0 0", "LA/G3XYZ/P LA0 0"),
        *("N8BJQ/KH9 KH9 9", "KH6XXX/W8 W8 8", "OH0/SM3AAA OH0 0", "MM/DL1AAA MM0 0"),
        *("VP2E/K1A VP2 2", "K1AA/VP2E VP2 2", "VP2E VP2 2"),
        *("N8BJQ/4 N4 4", "SM5AAA/3/P SM3 3", "S51A/3 S53 3", "SM/G3XYZ/7 SM7 7"),
        *(f"N8BJQ/{manner} N8 8" for manner in ("P", "M", "MM", "AM", "A", "E", "J", "QRP", "AG")),
    ],
)
def test_prefix_and_call_area(case):
    call, prefix, area = case.split()
    assert (wpx_prefix(call), call_area(call)) == (prefix, area)
