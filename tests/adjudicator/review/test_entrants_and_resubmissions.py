"""Ranks, home subjects, operators and resubmitted files, as the review list and the protocol tell them."""

import pytest

from adjudicator.numbers import percent
from adjudicator.reports import wording
from adjudicator.review.suggestions import as_toml
from contests.contest import Contest
from contests.qso import Entrant
from logger.log.transfer import export_log
from support.judging import Field, edi
from wsem_base.errors import WsemError

QSOS = ["1600 3520 CW 1 LO45 R4PBB 1 LO46", "1610 3520 CW 2 LO45 R4PCC 1 LO46"]
RECORD = "1200 RA9OBB 1 59 001 59 001 NO14KX"


def alone(tmp_path, contest, call, locator, **header):
    field = Field(tmp_path, contest)
    field.enter(call, locator, **header)
    field.enter("UA1ZZZ", locator, category="CHECKLOG")
    field.work(call, "UA1ZZZ", 3520)
    return field, field.judge().entries[call]


def regions(item):
    return [
        keys["region"]
        for suggestion in item.suggestions
        for _, keys in suggestion.proposals
        if "region" in keys
    ]


@pytest.mark.parametrize(
    ("typed", "rank"),
    [("3 юношеский", "3 юн."), ("1 юн.", "1 юн."), ("2ю", "2 юн."), ("II юн. разряд", "2 юн."), ("?", "")],
)
def test_a_youth_rank_is_kept_and_is_too_low(tmp_path, typed, rank):
    person = f"OPERATORS: Примеров, Юрий, Юрьевич, 2010, {typed}, R4PAA, 3"
    field, entry = alone(tmp_path, "fo-champ", "R4PAA", "LO45", region="TA", more=[person])
    assert (wording.ranks(entry), wording.names(entry)) == (rank, "Примеров Юрий Юрьевич")
    assert field.review("rank")["R4PAA"].text.startswith(f"Stated: {rank};" if rank else "The log states no")


def test_a_visitor_is_offered_no_home_by_the_locator(tmp_path):
    field, entry = alone(tmp_path, "fo-champ", "UA3AAA/4", "LO45", region="MA")
    assert entry.remarks[0].reason.startswith("Does not belong")
    item = field.review("region")["UA3AAA/4"]
    assert regions(item) == ["MA"]
    for suggestion in item.suggestions:
        assert field.judge(as_toml(suggestion)).entries["UA3AAA/4"].status == "guest"
        assert not field.review("region")


def test_one_who_is_away_is_told_so(tmp_path):
    field, entry = alone(tmp_path, "fo-champ", "RA4PAA/6", "KN95", region="TA")
    assert "operated from outside" in entry.remarks[0].reason
    assert field.review("region")["RA4PAA/6"].suggestions[1].title.endswith("despite /6")


def test_a_ural_resident_with_a_call_from_elsewhere(tmp_path):
    field, entry = alone(tmp_path, "ural-cup", "UA3AAA", "MO", region="URAL", category="SO-CW-LP")
    item = field.review("region")["UA3AAA"]
    suggestion = item.suggestions[regions(item).index("SV")]
    assert "Sverdlovsk" in field.judge(as_toml(suggestion)).entries["UA3AAA"].remarks[0].text
    assert "ural/SO-CW-LP" in field.tables()
    entrant = Entrant("UA3AAA", category="SO-CW-LP", region="SV", locator="MO06")
    exported = export_log(Contest(field.rules, field.rules.date), entrant, entry.files[0].qsos, tmp_path)
    assert any("told its home subject" in warning for warning in exported.warnings)


def test_a_file_with_the_wrong_band_displaces_nothing(tmp_path):
    field = Field(tmp_path, "siberia-fd")
    field.write("a.edi", edi("RA9OFF", "NO15LA", "144 MHz", RECORD))
    field.write("b.edi", edi("RA9OFF", "NO15LA", "144 MHz", RECORD.replace("1200", "1207")))
    assert field.judge().entries["RA9OFF"].paths == ["a.edi", "b.edi"]
    field.judge(as_toml(field.review("rivals")["RA9OFF"].suggestions[0]))
    assert (field.results.entries["RA9OFF"].paths, field.review("rivals")) == (["a.edi", "b.edi"], {})


def test_each_band_has_its_own_choice(tmp_path):
    field = Field(tmp_path, "siberia-fd")
    for band in ("144", "432"):
        field.write(f"a{band}.edi", edi("RA9OFF", "NO15LA", f"{band} MHz", RECORD))
        field.write(f"b{band}.edi", edi("RA9OFF", "NO15LA", f"{band} MHz", RECORD.replace("KX", "KW")))
    items = [item for item in field.judge().review if item.kind == "rivals"]
    results = field.judge("".join(as_toml(item.suggestions[1]) for item in items))
    assert results.entries["RA9OFF"].paths == ["a144.edi", "a432.edi"]
    with pytest.raises(WsemError, match="already decided"):
        field.judge("".join(map(as_toml, items[0].suggestions)))


def test_versions_that_differ_have_a_decision_each(tmp_path):
    field = Field(tmp_path, "fo-champ")
    field.log("R4PAA", *QSOS, name="a.log")
    field.log("R4PAA", *QSOS, name="b.log")
    field.judge()
    assert not field.review("rivals")
    field.log("R4PAA", QSOS[0].replace("1600", "1605"), name="c.log")
    field.judge()
    suggestions = field.review("rivals")["R4PAA"].suggestions
    assert [field.judge(as_toml(each)).entries["R4PAA"].paths for each in suggestions] == [
        ["b.log"],
        ["c.log"],
    ]
    assert not field.review("rivals")


@pytest.mark.parametrize(("own", "count"), [("", 3), ("RK9OWA", 3), ("RA9OAA", 3), ("RA9ODD", 4)])
def test_the_responsible_operator_counts_once(tmp_path, own, count):
    field = Field(tmp_path, "siberia-fd")
    more = f"RName=Примеров Иван Ильич\nRCall={own}\nMOpe1=RA9OAA;RA9OBB;RA9OCC\n"
    field.write("a.edi", edi("RK9OWA", "NO15LA", "144 MHz", RECORD, section="MO", more=more))
    assert len(wording.operators(field.judge().entries["RK9OWA"])) == count
    assert bool(field.review("operators")) == (count > 3)


@pytest.mark.parametrize(
    ("section", "category"),
    [("Один оператор 144", "SO-144"), ("Single OP 1.2", "SO-1296"), ("Несколько операторов", "MO")],
)
def test_a_category_in_words_is_no_guess(tmp_path, section, category):
    field = Field(tmp_path, "siberia-fd")
    field.write("a.edi", edi("RA9OFF", "NO15LA", "144 MHz", RECORD, section=section))
    assert (field.judge().entries["RA9OFF"].entrant.category, field.review("category")) == (category, {})


def test_a_small_category_is_told_why_it_has_no_medal(tmp_path):
    field, _entry = alone(tmp_path, "fo-champ", "R4PAA", "LO45", region="TA")
    assert field.results.tables[0].note.endswith("SO-MIX has too few entrants (1; needed: 4)")


def test_percentages_are_rounded_and_100_means_all(monkeypatch):
    assert [percent(2, 3), percent(9999, 10_000), percent(3, 3)] == ["66.7%", "99.9%", "100.0%"]
    monkeypatch.setattr("adjudicator.numbers.language", lambda: "ru")
    assert percent(1, 16) == "6,3%"
