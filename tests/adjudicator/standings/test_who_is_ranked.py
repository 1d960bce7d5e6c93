"""Areas, categories, ages and least numbers, by the letter of the regulations."""

import pytest
from maidenhead import to_maiden
from msgspec.structs import replace

from adjudicator.check import check_logs
from contests.categories import declared_in, possible_categories
from contests.contest import Contest
from contests.keys.rules import Category
from contests.places.extents import subjects_at
from contests.places.subjects import subject_named, subjects
from contests.qso import Entrant, Person
from contests.rulefile import load_rules
from exports.reading import read_log
from exports.regulation import lacking_details
from support.judging import Field, edi, edited_rules
from wsem.practice.simulation.places import CITIES
from wsem_base.errors import WsemError


def decision(call, keys):
    return f'[[logs]]\ncall = "{call}"\nreason = "x"\n{keys}\n'


def alone(tmp_path, contest, call, locator, **header):
    field = Field(tmp_path, contest)
    field.enter(call, locator, **header)
    field.enter("UA1ZZZ", locator, category="CHECKLOG")
    field.work(call, "UA1ZZZ", 144 if len(locator) == 6 else 3520)
    field.judge()
    return field


@pytest.mark.parametrize(
    ("contest", "call", "region", "locator", "status", "listed"),
    [
        ("fo-champ", "RA4PAA", "TA", "LO45", "ranked", False),
        ("fo-champ", "RA4PAA", "Татарстан", "LO45", "ranked", False),
        ("fo-champ", "RA4PAA/6", "TA", "KN95", "guest", True),
        ("fo-champ", "RA4PAA/3", "TA", "KO85", "guest", True),
        ("fo-champ", "RA4PAA/3", "TA", "LO26", "ranked", True),  # Nizhny Novgorod is in the district
        ("fo-champ", "RA4PAA/9", "TA", "NO15", "guest", True),
        ("fo-champ", "UA3AAA/4", "MA", "LO45", "guest", True),
        ("fo-champ", "UA3AAA", "TA", "LO45", "ranked", True),
        ("siberia-fd", "RA9OAA/P", "", "NO15LA", "ranked", False),
        ("siberia-fd", "RA9OAA/P", "", "KO85AA", "guest", True),
        ("siberia-fd", "R9CCC/P", "", "MO27SD", "ranked", True),  # from Sverdlovsk Oblast, in Tyumen
        ("siberia-fd", "R9CCC/P", "", "MO06HU", "guest", False),  # and at home
        ("siberia-fd", "R9CCC", "", "MO27SD", "guest", False),  # only /P and /digit go by the locator
        ("fo-champ", "R4PKK/8", "TA", "MO06", "guest", True),  # in Yekaterinburg
        ("fo-champ", "R4PKK/8", "TA", "LO88", "ranked", True),  # in Perm
        ("fo-champ", "R4PKK/P", "TA", "MO06", "guest", True),
        ("siberia-fd", "RA9OAA/3", "NS", "KO85AA", "guest", True),
        ("popov-vhf", "R9FAA/4", "PM", "LO66OU", "ranked", True),  # it goes by residence
    ],
)
def test_call_location_and_locator(tmp_path, contest, call, region, locator, status, listed):
    field = alone(tmp_path, contest, call, locator, region=region)
    assert (field.results.entries[call].status, call in field.review("region")) == (status, listed)


def test_the_judges_region_overrules_the_digit(tmp_path):
    field = alone(tmp_path, "fo-champ", "RA4PAA/6", "KN95", region="TA")
    assert field.judge(decision("RA4PAA/6", 'region = "TA"')).entries["RA4PAA/6"].status == "ranked"


@pytest.mark.parametrize(
    ("call", "tables"),
    [
        ("R9CAA", {"ural/SO-CW-LP", "ural-teams"}),
        ("R9CAA/9", {"ural/SO-CW-LP"}),
        ("UN7AA", {"world/SO-CW"}),
        ("RA9LAA", {"world/SO-CW", "world-teams"}),
    ],
)
def test_the_word_ural_makes_nobody_a_ural_entrant(tmp_path, call, tables):
    field = alone(tmp_path, "ural-cup", call, "MO", region="URAL", category="SO-CW-LP")
    assert set(field.tables()) == tables
    assert (call in field.review("region")) == (call != "R9CAA")
    findings = check_logs(field.results.entries[call].files, field.results.contest)
    assert any("LOCATION says URAL" in each.text for each in findings) == ("world/SO-CW" in tables)


def test_a_category_that_is_not_open_is_refused(tmp_path):
    field = alone(tmp_path, "ural-cup", "UA3AAA", "KO")
    with pytest.raises(WsemError, match=r"logs\[1\].category: SO-CW-LP is not open"):
        field.judge(decision("UA3AAA", 'category = "SO-CW-LP"'))
    field.judge(decision("UA3AAA", 'category = "SO-CW-LP"') + decision("UA3AAA", 'region = "SV"'))
    assert "ural/SO-CW-LP" in field.tables()


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("Республика Татарстан", "TA"),
        ("tatarstan", "TA"),
        ("Самарская обл.", "SR"),
        ("Moscow", "MA"),
        ("Altai", None),
        ("", None),
    ],
)
def test_a_subject_by_its_name(name, code):
    assert subject_named(name) == subjects().get(code)


@pytest.mark.parametrize(
    ("locator", "code"),
    [("LO45NS", "TA"), ("KO85", "MA"), ("NO15", "NS"), ("AP04", "CK"), ("MO", "SV"), ("PN53", "PK")],
)
def test_a_locator_touches_its_subject_and_no_far_one(locator, code):
    assert subjects()[code] in subjects_at(locator)
    assert subjects()["KA"] not in subjects_at(locator)


@pytest.mark.parametrize(
    ("contest", "text", "names"),
    [
        ("siberia-fd", "Single-OP UHF", "SO-UHF"),
        ("siberia-fd", "Single-OP 1,3", "SO-1296"),
        ("siberia-fd", "single op 1.3 ГГц", "SO-1296"),
        ("siberia-fd", "Single-OP 10 GHz", "SO-UHF"),
        ("siberia-fd", "Single-OP 144", "SO-144"),
        ("siberia-fd", "Single operator", "SO"),
        ("siberia-fd", "Multi-OP", "MO"),
        ("siberia-fd", "Single-OP СВЧ", "SO SO-144 SO-432 SO-1296 SO-UHF"),
        ("cq-m", "SINGLE-OP ALL LOW CW", "SOAB-CW-LP"),
        ("cq-m", "SINGLE-OP ALL CW", "SOAB-CW SOAB-CW-LP SOAB-QRP"),
        ("fo-champ", "SINGLE-OP 80M LOW MIXED", "SO-MIX"),
        ("", "B - SSB", "B"),
        ("", "В MIXED", "B"),
        ("", "SINGLE-OP LOW", "B"),
        ("", "SINGLE-OP", "A B"),
    ],
)
def test_a_stated_category_is_honoured_and_a_guess_names_the_others(contest, text, names):
    rules = load_rules(contest or "cq-m")
    if not contest:
        rules = replace(rules, categories=(Category("A", power=("HIGH",)), Category("B", power=("LOW",))))
    found = possible_categories(rules, Entrant("RA9OAA"), text, declared_in(text))
    assert " ".join(category.name for category in found) == names


@pytest.mark.parametrize(
    ("born", "status", "young"),
    [
        ("22.03.2015", "ranked", True),
        ("23.03.2015", "guest", False),
        ("22.03.2007", "ranked", False),
        ("23.03.2007", "ranked", True),
    ],
)
def test_an_age_goes_by_the_day(tmp_path, born, status, young):
    field = alone(
        tmp_path, "popov-vhf", "R9FAA", "LO88DA", more=[f"OPERATORS: Примеров, Иван, Иванович, {born}, 1"]
    )
    assert (field.results.entries["R9FAA"].status, bool(field.prizes())) == (status, young)
    assert field.review("age") == {}


def test_siberia_needs_five_entered_for_any_award_and_refuses_a_late_log(tmp_path):
    field = Field(tmp_path, "siberia-fd")
    field.enter("UA3ZZZ", "KO85AA", category="SO")  # a guest is not among the five
    for letter in "ABCDE":
        field.enter(f"RA0CA{letter}", "PN78MM", category="SO")
        field.work(f"RA0CA{letter}", "UA3ZZZ", 144)

    def awarded(keys):
        field.judge(decision("RA0CAE", keys))
        return {table.split("/")[0] for _title, table, name in field.prizes() if table and name == "RA0CAA"}

    assert awarded('status = "disqualified"') == {"category", "far-east", "band"}
    assert len(field.tables()["category/SO"]) == 4
    assert awarded('status = "checklog"') == set()
    assert awarded("received = 2021-07-28") == {"category", "far-east", "band"}
    assert awarded("received = 2021-07-29") == set()
    assert "RA0CAE" not in field.results.entries


def test_the_pennants_minimum_counts_all_bands_of_a_category(tmp_path):
    field = Field(tmp_path, "cq-m")
    for letter, band, khz in zip("ABCDEFGHIJ", ["20M", "40M"] * 5, [14020, 7020] * 5, strict=True):
        field.enter(f"DL1A{letter}", category=f"SINGLE-OP {band} HIGH CW")
        field.work(f"DL1A{letter}", "K1ZZ", khz)
    field.judge()
    assert ("Pennant", "world/SOSB-CW/20m", "DL1AA") in field.prizes()


def test_a_band_table_counts_multipliers_that_another_band_took_first(tmp_path):
    rules = edited_rules("cq-m", 'each = "country"\nper = ["band"]', 'each = "country"')
    tables = (replace(rules.judging.tables[0], per="band"),)
    field = Field(tmp_path, replace(rules, judging=replace(rules.judging, tables=tables)))
    field.enter("DL1AA")
    for khz in (14020, 7020):
        field.work("DL1AA", "K1ZZ", khz)
    field.judge()
    assert field.tables() == {f"world/{band}/SOAB-MIX": [(1, "DL1AA", 3)] for band in ("40m", "20m")}


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({10: 110}, "ranked"),
        ({1: 101}, "ranked"),
        ({20: 120}, "ranked"),
        ({10: 1}, "ranked"),
        ({10: 11, 11: 10}, "ranked"),
        ({5: 105, 10: 110}, "disqualified"),
        ({at: at + 2 for at in range(10, 21)}, "disqualified"),
    ],
)
def test_a_lone_mistyped_serial_is_one_fault_in_twenty(tmp_path, changes, status):
    field = Field(tmp_path, "popov-vhf")
    field.log(
        "R9FAA",
        *(f"15{at:02} 144 FM 59 {changes.get(at, at)} LO88DA R9FB 59 1 LO88DA" for at in range(1, 21)),
    )
    assert field.judge().entries["R9FAA"].status == status


@pytest.mark.parametrize(
    "name",
    [
        "Краевые спортивные соревнования по радиосвязи на УКВ им. А.С. Попова",
        "Соревнования памяти А. С. Попова",
    ],
)
def test_popov_is_known_by_its_real_name_and_by_the_one_that_older_files_hold(name):
    rules = load_rules("popov-vhf")
    log = read_log(
        edi("R9FAA", "LO88DA", 144).replace("Siberian Field Day", name).encode(), "R9FAA.EDI", rules
    )
    findings = check_logs([log], Contest(rules, rules.date))
    assert [finding.text for finding in findings if finding.severity == "error"] == ["the log has no QSOs"]


@pytest.mark.parametrize(
    ("name", "address", "lacking"),
    [
        ("Петрова-Водкина Анна Ивановна", "Пермь, ул. Мира, 1", []),
        ("Петров И.И.", "Пермь", ["name-in-russian"]),
        ("Петров И И", "Perm, Mira 1", ["name-in-russian", "address-in-russian"]),
    ],
)
def test_details_are_wanted_in_russian_and_in_full(name, address, lacking):
    entrant = Entrant("R9FAA", people=(Person(name, "1975", "1"),), address=address)
    assert lacking_details(load_rules("popov-vhf"), entrant, []) == lacking


def test_each_subjects_box_holds_its_main_city():
    missed = [
        code for code, city in CITIES.items() if subjects()[code] not in subjects_at(to_maiden(*city).upper())
    ]
    assert (missed, len(CITIES)) == ([], len(subjects()))
