"""Each suggested decision, pasted from the judges' page as it stands, settles its item."""

import html
import re

import pytest

from adjudicator.judge import write_reports
from adjudicator.review.suggestions import as_toml
from support.judging import Field, edi, edited_rules

PARTNERS = ["R4PBB", "R4PCC", "R4PDD", "R4PEE"]
PERSON = "OPERATORS: Примеров, Иван, Иванович, 1975, КМС"
TOWNS = (
    '{ type = "square" }]',
    '{ type = "square" }, { type = "text", name = "town", pattern = "[A-Z]{2}" }]',
)


def star(tmp_path, old="", new="", rules="fo-champ", town=""):
    """R4PAA works four partners, and its file is spoilt. Unspoilt, all 8 lines count."""
    field = Field(tmp_path, rules)
    if town:
        field.rules = edited_rules("fo-champ", *TOWNS)
    header, mine = {"region": "TA", "more": [PERSON]}, []
    for at, partner in enumerate(PARTNERS, 1):
        mine.append(f"16{at}0 3520 CW {at} LO45 {town} {partner} 9{at} LO46 {town and 'BB'}")
        theirs = f"16{at}0 3520 CW 9{at} LO46 {town and 'BB'} R4PAA {at} LO45 {town}"
        field.log(partner, theirs, **header)
    field.write("mail/a.log", re.sub(old, new, field.text("R4PAA", *mine, **header)))
    return field


def listed(field, kind):
    return [item for item in field.results.review if item.kind == kind]


def counted(field):
    return sum(entry.counted_qsos for entry in field.results.entries.values())


def check_every_remedy(field, kind, before=""):
    field.judge(before or None)
    [item] = listed(field, kind)
    write_reports(field.results, field.folder.parent / "out")
    page = html.unescape((field.folder.parent / "out/judges/index.html").read_text("utf-8"))
    suggestions = [suggestion for suggestion in item.suggestions if not suggestion.asks]
    assert suggestions
    for suggestion in reversed(suggestions):  # the likeliest last, for the caller to look at
        assert as_toml(suggestion) in page
        field.judge(before + as_toml(suggestion))
        assert listed(field, kind) == []
    return item


@pytest.mark.parametrize(
    ("old", "new", "kind"),
    [
        (" AA ", " <TO ", "own-exchange"),
        (" AA ", " ZZ ", "own-exchange"),
        ("LO45", "LO44", "own-locator"),
        ("R4PAA", "R4PAA/P", "own-call"),
        ("R4PAA", "RPAA", "own-call"),
        ("3520", "7020", "own-band"),
        (r" 16(\d\d) ", r" 19\1 ", "clock"),
    ],
)
def test_one_stations_mistake_leads_the_list_and_its_suggestion_restores_everyone(tmp_path, old, new, kind):
    field = star(tmp_path, old, new, town="AA")
    first = field.judge().review[0]
    assert (first.kind, len(first.lines), counted(field)) == (kind, 4, 0)
    check_every_remedy(field, kind)
    assert counted(field) == 8
    assert field.results.entries["R4PAA"].status == "ranked"


def test_a_serial_wrong_on_every_line_is_not_held_against_the_partners(tmp_path):
    field = star(tmp_path, r"R4PAA \d ", "R4PAA 7 ")
    check_every_remedy(field, "own-exchange")
    assert counted(field) == 8
    for at, path in enumerate(sorted(field.folder.glob("*.LOG")), 1):  # now their copies follow no order
        path.write_text(path.read_text("utf-8").replace(f"R4PAA {at} ", f"R4PAA {10 * at * at} "), "utf-8")
    check_every_remedy(field, "own-exchange")
    assert [entry.counted_qsos for entry in field.results.entries.values()] == [0, 1, 1, 1, 1]


def test_one_partners_busted_exchange_is_no_fault_of_the_sender(tmp_path):
    field = star(tmp_path, "1 LO45 AA", "1 LO45 ZZ", town="AA")
    assert "own-exchange" not in {item.kind for item in field.judge().review}


def test_only_the_lines_on_the_wrong_band_are_moved(tmp_path):
    field = star(tmp_path, r"3520(?=.* 16[123]0)", "7020")
    check_every_remedy(field, "own-band")
    assert [line.qso.hz for line in field.results.entries["R4PAA"].lines] == [0, 0, 0, 3_520_000]


def test_the_station_on_a_forbidden_frequency_has_the_row_and_its_partners_none(tmp_path):
    field = star(tmp_path, "3520", "7045")
    for path in field.folder.glob("*.LOG"):
        path.write_bytes(path.read_bytes().replace(b"3520", b"7020"))
    item = check_every_remedy(field, "frequency")
    assert (item.call, len(item.lines), counted(field)) == ("R4PAA", 4, 0)
    field.judge(as_toml(item.suggestions[1]))
    assert counted(field) == 8


@pytest.mark.parametrize(
    ("old", "new", "kind"),
    [
        ("SO-MIX", "nonsense", "category"),
        ("SO-MIX", "SINGLE-OP", "category"),
        ("SO-MIX", "MO-MIX", "operators"),
        ("КМС", "КМС; Петров, Пётр, Петрович, 1980, 1", "operators"),
        ("LOCATION", "CATEGORY-TRANSMITTER: TWO\nLOCATION", "operators"),
        ("N: TA", "N: SR", "region"),
        ("КМС", "б/р", "rank"),
        ("3520(?=.* 1610)", "3900", "frequency"),
    ],
)
def test_a_doubt_is_settled_by_any_of_its_suggestions(tmp_path, old, new, kind):
    assert check_every_remedy(star(tmp_path, old, new), kind).call == "R4PAA"


@pytest.mark.parametrize(
    ("qsos", "kind"),
    [("1600/3520 1600/7020 1600/3520", "two-signals"), ("1600/3520 1601/3540 1602/3520 1603/3540", "two-cq")],
)
def test_qsos_that_are_alike_are_told_apart(tmp_path, qsos, kind):
    field = Field(tmp_path, "fo-champ")
    field.log("R4PAA", *(f"{qso.replace('/', ' ')} CW 1 LO45 R4PBB 1 LO46" for qso in qsos.split()))
    check_every_remedy(field, kind)
    assert all(line.decision for line in field.results.entries["R4PAA"].lines)


def test_one_band_file_of_several_is_mended_alone(tmp_path):
    field = Field(tmp_path, "siberia-fd")
    for band, locator in ((144, "NO15LA"), (432, "NO15LB")):
        mine = [f"120{at} RA9Y{name} 1 59 00{at} 59 001 NO33MP" for at, name in enumerate("AB", 1)]
        field.write(f"a{band}.edi", edi("RA9OAA", locator, band, *mine))
        for at, name in enumerate("AB", 1):
            field.write(
                f"{name}-{band}.edi",
                edi(f"RA9Y{name}", "NO33MP", band, f"120{at} RA9OAA 1 59 001 59 00{at} NO15LA"),
            )
    check_every_remedy(field, "moving")
    check_every_remedy(field, "own-locator")
    assert counted(field) == 8


def test_a_bare_line_number_is_listed_when_another_submission_has_another_qso_there(tmp_path):
    field = star(tmp_path)
    earlier = (field.folder / "mail/a.log").read_text("utf-8")
    field.write(
        "mail/b.log",
        earlier.replace("QSO:", "QSO: 3520 CW 2024-04-27 1601 R4PAA 1 LO45 R4PZZ 1 LO45\nQSO:", 1),
    )
    check_every_remedy(
        field, "moved-line", '[[qsos]]\ncall = "R4PAA"\nline = 8\ncounts = false\nreason = "x"\n'
    )
    assert [line.qso.call for line in field.results.entries["R4PAA"].lines if line.decision] == ["R4PCC"]


def test_a_disqualification_by_rule_is_listed(tmp_path):
    field = Field(tmp_path, "popov-vhf")
    field.log("R9FAA", *(f"150{at} 144 FM 59 1 LO88DA R9FB{'ABC'[at]} 59 1 LO88DA" for at in range(3)))
    check_every_remedy(field, "disqualified")
    assert field.results.entries["R9FAA"].status == "ranked"


@pytest.mark.parametrize(
    ("contest", "call", "header", "kind", "blank", "answer"),
    [
        ("popov-vhf", "R9FAA", {}, "age", 'born = ""', "born = 1990"),
        ("popov-vhf", "R9FAA", {"more": [PERSON.replace("1975", "2007")]}, "age", '"2007"', "2007-12-01"),
        ("fo-champ", "R4PAA", {}, "rank", 'rank = ""', 'rank = "КМС"'),
        ("ural-cup", "DL1AAA", {}, "region", 'team = ""', 'team = "Bayern"'),
    ],
)
def test_a_suggestion_that_asks_settles_its_item_once_filled_in(
    tmp_path, contest, call, header, kind, blank, answer
):
    field = Field(tmp_path, contest)
    field.enter(call, **header)
    field.judge()
    suggestion = field.review(kind)[call].suggestions[0]
    assert suggestion.asks
    field.judge(as_toml(suggestion).replace(blank, answer))
    assert listed(field, kind) == []
