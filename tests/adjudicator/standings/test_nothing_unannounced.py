"""No category, place or result changes without the judges being told."""

import pytest

from adjudicator.review.suggestions import as_toml
from contests.contest import Contest
from contests.qso import Entrant
from contests.rulefile import load_rules, parse_rules
from logger.log.transfer import export_log
from support.judging import Field
from support.program.in_process import wsem
from support.wrapping import mailed
from wsem_base.errors import WsemError

CLUB = """
id = "club"
name = "Club"
date = 2024-04-27
periods = [{ start = "16:00", end = "17:59" }]
bands = ["80m"]
modes = ["CW"]
exchange = [{ type = "serial" }, { type = "square" }]
points = [{ points = 1 }]
stations.home.sent = { square = "LO45" }
categories = [{ name = "A", own = "home" }, { name = "B", own_not = "home" }]
"""


@pytest.mark.parametrize("kind", ["square", "text"])
def test_a_category_may_go_by_what_is_sent_and_is_never_replaced_silently(tmp_path, kind):
    field = Field(
        tmp_path, parse_rules(CLUB.replace('type = "square"', f'type = "{kind}", name = "square"'), "")
    )
    field.enter("R4PAA", "LO45", category="A")
    field.enter("R4PBB", "LO46", category="A")
    field.work("R4PAA", "R4PBB", 3520)
    assert [entry.entrant.category for entry in field.judge().entries.values()] == ["A", "B"]
    [(call, item)] = field.review("category").items()
    assert (call, item.text) == ("R4PBB", "The log names A, which is not open to this entrant; B was taken")
    field.judge(as_toml(item.suggestions[0]))
    assert field.review("category") == {}


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"LO45"', '"L045"', "L045 is never sent as square"),
        ('square = "LO45"', 'serial = "001"', "serial changes from one QSO to the next"),
        ('sent = { square = "LO45" }', 'title = "Home"', "the group has no stations"),
        ('own = "home"', 'own = "home", own_not = "home"', "A.own_not: it does not go with own"),
    ],
)
def test_a_category_that_cannot_mean_what_it_says_is_refused(tmp_path, old, new, words):
    (tmp_path / "club.toml").write_text(CLUB.replace(old, new))
    with pytest.raises(WsemError, match=words):
        load_rules(str(tmp_path / "club.toml"))


@pytest.mark.parametrize(
    ("header", "body", "first"),
    [
        ("?", "Здравствуйте! Зачётная группа: мо. 73", "MO"),
        ("?", "Here is my log, MOMB", "MO"),
        ("SO", "Категория MO", "MO"),
        ("MO", "It was so cold, so few QSOs", None),
    ],
)
def test_a_category_that_the_mail_names_is_suggested(tmp_path, header, body, first):
    field = Field(tmp_path, "popov-vhf")
    log = field.text("R9FAA", "1500 144 FM 59 1 LO88DA R9FBB 59 1 LO88DA", category=header)
    field.write("a.eml", mailed(body, {"R9FAA.log": log.encode()}))
    field.judge()
    item = field.review("category").get("R9FAA")
    assert (item and item.suggestions[0].proposals[0].keys["category"]) == first


@pytest.mark.parametrize("later", ["2024-04-29_100000Z/R4PAA.LOG", "2024-04-29_100000Z/A.LOG", "a.eml"])
def test_a_later_correction_with_as_many_qsos_is_used(tmp_path, later):
    field = Field(tmp_path, "fo-champ")
    first, second = (field.text("R4PAA", f"1600 3520 CW 1 LO45 R4PBB {n} LO46").encode() for n in (9, 1))
    if later.endswith(".eml"):
        field.write("z.eml", mailed(attached={"z.log": first}, Date="Sun, 28 Apr 2024 10:00:00 +0000"))
        second = mailed(attached={"a.log": second}, Date="Mon, 29 Apr 2024 10:00:00 +0000")
    else:
        field.write("R4PAA.LOG", first)
    field.write(later, second)
    assert field.judge().entries["R4PAA"].lines[0].qso.received[0] == "001"


def test_a_run_that_forgets_the_decisions_is_refused(tmp_path):
    field, out = Field(tmp_path, "fo-champ"), tmp_path / "out"
    field.log("R4PAA", "1600 3520 CW 1 LO45 R4PBB 1 LO46")
    field.judge('protocol.final = true\n[[logs]]\ncall = "R4PAA"\nstatus = "disqualified"\nreason = "x"\n')
    command = "judge", field.folder, "--contest", "fo-champ", "--out", out
    wsem(*command, "--decisions", tmp_path / "decisions.toml")
    assert "--no-decisions" in wsem(*command, status=2).stderr
    (out / ".wsem-decided").unlink()  # as an earlier release left it
    assert "--no-decisions" in wsem(*command, status=2).stderr
    assert "disqualified" in (out / "results.json").read_text("utf-8")
    wsem(*command, "--no-decisions")
    assert "disqualified" not in (out / "results.json").read_text("utf-8")
    wsem(*command)


@pytest.mark.parametrize(("region", "locator"), [("CB", "MO"), ("CB", "MO05QD"), ("MA", "MO05QD")])
def test_our_own_file_of_a_visitor_to_the_urals_is_ranked_there(tmp_path, region, locator):
    field = Field(tmp_path, "ural-cup")
    field.log("UA3DDD/8", "1600 3520 CW MO 1 R9CAA MO 1")
    qsos = field.judge().entries["UA3DDD/8"].files[0].qsos
    (field.folder / "UA3DDD-8.LOG").unlink()
    entrant = Entrant("UA3DDD/8", category="SO-CW-LP", region=region, locator=locator)
    export_log(Contest(field.rules, field.rules.date), entrant, qsos, field.folder)
    field.judge()
    assert list(field.tables()) == ["ural/SO-CW-LP"]
    field.judge(as_toml(field.review("region")["UA3DDD/8"].suggestions[0]))
    assert list(field.tables()) == ["ural/SO-CW-LP", "ural-teams"]


def test_siberia_gives_medals_and_titles_only_in_so_and_mo(tmp_path):
    field = Field(tmp_path, "siberia-fd")
    field.enter("RA9YAA", "NO33MP", category="CHECKLOG")
    for category, start in (("SO", "RA9OA"), ("SO-144", "RA9OB")):
        for letter in "ABCDE":
            field.enter(start + letter, f"NO15L{letter}", category=category)
            field.work(start + letter, "RA9YAA", 144)
    field.judge()
    prizes = field.prizes()
    assert {table for title, table, _call in prizes if title.startswith("Title")} == {"category/SO"}
    medals = sorted(table for title, table, _call in prizes if title == "Medal")
    assert medals == ["category/SO"] * 3 + ["category/SO-144"] * 3


def test_a_qso_beyond_the_continent_is_listed(tmp_path):
    field = Field(tmp_path, "siberia-fd")
    field.enter("RA9OAA", "NO15LA")
    for call, locator in (("UN7FAA", "MO82LG"), ("UA3AAA", "KO85AA"), ("W1AAA", "FN42AA")):
        field.enter(call, locator)
        field.work("RA9OAA", call, 144)
    field.judge()
    assert [line.qso.call for line in field.review("continent")["RA9OAA"].lines] == ["W1AAA"]


@pytest.mark.parametrize(
    ("named", "tag", "offered"),
    [
        ("SO-MIX", "MODE: CW", ["SO-MIX", "SO-CW"]),
        ("SO-MIX", "OPERATOR: MULTI-OP", ["SO-MIX", "MO-MIX"]),
        ("SINGLE-OP MIXED", "BAND: 80M", ["SO-MIX"]),
        ("SO-MIX", "POWER: QRP", []),  # no category goes by power
    ],
)
def test_a_declaration_that_is_overruled_is_listed(tmp_path, named, tag, offered):
    field = Field(tmp_path, "fo-champ")
    more = [f"CATEGORY-{tag}", *([f"X-WSEM-CATEGORY: {named}"] if named == "SO-MIX" else [])]
    field.log("R4PAA", "1600 3520 CW 1 LO45 R4PBB 1 LO46", category=named, more=more)
    assert field.judge().entries["R4PAA"].entrant.category == "SO-MIX"
    items = field.review("category").values()
    assert [each.proposals[0].keys["category"] for item in items for each in item.suggestions] == offered
    assert all(item.text == f"The header declares {tag.split()[1]}, but SO-MIX was taken" for item in items)


def test_another_decisions_file_does_not_undo_final_results(tmp_path):
    field, out, decisions = Field(tmp_path, "fo-champ"), tmp_path / "out", tmp_path / "decisions.toml"
    field.log("R4PAA", "1600 3520 CW 1 LO45 R4PBB 1 LO46")

    def run(text, status):
        decisions.write_text(text)
        command = "judge", field.folder, "--contest", "fo-champ", "--out", out, "--decisions", decisions
        said = wsem(*command, status=status).stderr
        return said, "Final results" in (out / "public/index.html").read_text("utf-8")

    run("protocol.final = true", 0)
    for text, words in (("# empty", "holds no decisions"), ("received_from_mail = true", "are final")):
        said, final = run(text, 2)
        assert (words in said, final) == (True, True)
    assert not run("protocol.final = false", 0)[1]


def test_a_portable_station_at_home_is_listed_for_information(tmp_path):
    field = Field(tmp_path, "fo-champ")
    for call in ("R4PAA/P", "R4PBB/4", "R4PCC"):
        field.log(call, "1600 3520 CW 1 LO55 R4HAA 1 LO43", region="TA", more=["GRID-LOCATOR: LO55AA"])
    field.judge()
    assert (list(field.review("portable")), field.review("region")) == (["R4PAA/P", "R4PBB/4"], {})
    assert "Tatarstan" in field.review("portable")["R4PAA/P"].text
