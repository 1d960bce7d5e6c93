import pytest
from msgspec.structs import replace

from contests.bands import band_named
from contests.places import locators
from contests.places.calls import is_call
from contests.places.countries import Countries, CountryFiles, bundled_files, countries
from contests.places.subjects import subject_of
from wsem_base.errors import WsemError


@pytest.mark.parametrize(
    ("call", "country"),
    [
        ("DL1AAA", "DL"),
        ("DL1AAA/P", "DL"),
        ("DL1AAA/QRP", "DL"),
        ("DL1AAA/M", "DL"),
        ("G4AAA/MM", None),
        ("G4AAA/AM", None),
        ("MM/DL1AAA", "GM"),
        ("M/DL1AAA", "G"),
        ("KH6XX/W0", "K"),
        ("KH6XX/0", "K"),
        ("K1AAA/KH6", "KH6"),
        ("OE/OK1AAA/M", "OE"),
        ("VP2E/K1AA", "VP2E"),
        ("EA8AAA/1", "EA"),
        ("KG4AAA", "K"),
        ("IT9AAA", "IT9"),
        ("UA3AAA", "UA"),
        ("UA9AAA", "UA9"),
        ("UA9FAA", "UA"),
        ("UA2FAA", "UA2"),
        ("RA4PAA", "R-TA"),
        ("RA4PAA/P", "R-TA"),
        ("RA4PAA/3", "UA"),
        ("RA3FAA/9", "UA9"),
        ("UA9AAA/3", "UA"),
        ("UA9WAA", "R-BA"),
        ("R7KAA", "R-RK"),
        ("R7RAA", "R-RK"),
        ("UF6VA", "UF6V"),
        ("RA0FAA", "UA9"),
        ("RI1ANA", "CE9"),
        ("Q1AAA", None),
    ],
)
def test_country_on_the_r150s_list(call, country):
    found = countries(bundled_files(), "r150s").of(call)
    assert (found and found.id) == country


def test_dxcc_has_neither_wae_entities_nor_republics():
    table = countries(bundled_files(), "dxcc")
    assert [table.of(call).id for call in ("IT9AAA", "RA4PAA")] == ["I", "UA"]
    assert len(table.all()) == 340


def test_r150s_adds_six_wae_entities_21_republics_crimea_and_abkhazia():
    assert len(countries(bundled_files(), "r150s").all()) == 340 + 6 + 21 + 2


def test_additions_saved_from_a_spreadsheet():
    text = "My list\nprefixes;subjects;Continent;name_ru;name_en;id\n;SL;as;Сахалин;Sakhalin;R-SL\n"
    assert Countries(replace(bundled_files(), additions=text), "r150s").of("RA0FAA").id == "R-SL"


def test_a_newer_cty_dat_is_used():
    newer = "Newland:  14:  28:  EU:   51.00:   -10.00:    -1.0:  Q1:\r\n    Q1(14)[28],=DL1AAA;\r\n"
    table = Countries(replace(bundled_files(), cty=newer), "r150s")
    assert table.of("Q1AAA").name == table.of("DL1AAA").name == "Newland"


@pytest.mark.parametrize(
    "files", [CountryFiles("<html>", ""), CountryFiles("", ""), replace(bundled_files(), additions="x")]
)
def test_a_file_that_is_no_table_is_refused(files):
    with pytest.raises(WsemError):
        Countries(files, "r150s")


@pytest.mark.parametrize(
    ("call", "region", "code"),
    [
        ("R4PAA", "", "TA"),
        ("R4PAA", "CU", "CU"),
        ("R4PAA", "MA-01", "MA"),
        ("R4PAA", "CB07", "CB"),
        ("UA3AAA", "KO85", "MA"),
        ("UA9XAA", "KO05", "KO"),
        ("UA9CAA", "URAL", "SV"),
        ("RA2AA", "", "KA"),
        ("R4PAA/3", "", None),
        ("R150SP", "", None),
        ("K1AAA", "MA", None),
    ],
)
def test_subject(call, region, code):
    subject = subject_of(call, region)
    assert (subject and subject.code) == code


@pytest.mark.parametrize(
    ("here", "there", "km"), [("LO45", "KO85", 754.9), ("LO45", "LN46", 1000.8), ("NO15LA", "NO33MP", 305.66)]
)
def test_distance(here, there, km):
    assert locators.distance(here, there) == pytest.approx(km, abs=0.05)


def test_bearing_and_nonsense():
    assert locators.bearing(locators.centre("LO45"), locators.centre("MO05")) == 85
    assert [locators.centre(text) for text in ("1234", "MO05ZZ", "ZZ00", "")] == [None] * 4


def test_calls():
    assert all(map(is_call, ["R9F", "UA3AAA", "4X4AA", "3DA0XX", "R150SP", "OE/OK1AAA/M", "RAEM", "E71W"]))
    assert not any(map(is_call, ["", "UA3", "3520", "CW", "KO85", "UA3AAA/", "UA3 AAA", "80M", "1.2G", "F1"]))


@pytest.mark.parametrize(
    ("band", "spellings"),
    [
        ("2m", "144 MHz|145 MHz|144|2M"),
        ("70cm", "432MHz|435 MHz|70cm"),
        ("23cm", "1,3 GHz|1.3 GHz|1296 Mhz|1.2G"),
        ("6cm", "5,7 GHz|5760 MHz"),
        ("3cm", "10 GHz|10368"),
        ("1.25cm", "24 GHz|24G"),
    ],
)
def test_band_spellings(band, spellings):
    assert {band_named(text) for text in spellings.split("|")} == {band}
