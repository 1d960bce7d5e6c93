"""What `wsem judge` writes."""

import csv
import json
import os
import re
from urllib.parse import urlsplit

import openpyxl
import pytest

from adjudicator.judge import judge, write_reports
from contests.rulefile import load_rules
from support.judging import Field, edi
from support.needs import ROOT
from support.pages import Page, all_text, cells_of
from support.program.in_process import wsem
from wsem_base import i18n
from wsem_base.errors import WsemError

MINE = [
    "1600 3520 CW 001 LO45 R4HAA 001 KO85",
    "1610 3650 PH 002 LO45 R4HAA 009 KO85",
    "X 1620 7020 CW 3 LO45 K1A 1 FN42",
]
THEIRS = ["1600 3520 CW 001 KO85 R4PAA 001 LO45", "1610 3650 PH 002 KO85 R4PAA 002 LO45"]


@pytest.fixture
def field(tmp_path):
    field = Field(tmp_path, "fo-champ")
    field.log("R4PAA", *MINE)
    field.log("R4HAA", *THEIRS, category="CHECKLOG")
    return field


def test_the_files_for_scripts(field, tmp_path):
    write_reports(field.judge(), tmp_path / "out")
    counts = {"claimed_qsos": 2, "counted_qsos": 1, "claimed_score": 10, "score": 5}
    assert json.loads((tmp_path / "out/results.json").read_bytes()) == {
        "contest": "fo-champ",
        "date": "2024-04-27",
        "entries": [
            {"call": "R4HAA", "category": "CHECKLOG", "status": "checklog", **counts},
            {"call": "R4PAA", "category": "SO-MIX", "status": "ranked", **counts},
        ],
        "standings": [
            {
                "id": "category/SO-MIX",
                "title": "SO-MIX",
                "kind": "individual",
                "rows": [{"place": 1, "name": "R4PAA", "score": 5}],
            },
            {
                "id": "teams",
                "title": "Teams of the subjects",
                "kind": "team",
                "rows": [{"place": 1, "name": "TA", "score": 5}],
            },
        ],
    }
    assert (tmp_path / "out/qsos.csv").read_text("utf-8").splitlines() == [
        "entry,file,line,call,verdict,counted,points,bonus,decision,partner,partner_file,partner_line",
        "R4HAA,R4HAA.LOG,6,R4PAA,ok,1,3,2,,,,",
        "R4HAA,R4HAA.LOG,7,R4PAA,partner-bad-exchange,0,0,0,,R4PAA,R4PAA.LOG,7",
        "R4PAA,R4PAA.LOG,6,R4HAA,ok,1,3,2,,,,",
        "R4PAA,R4PAA.LOG,7,R4HAA,bad-exchange,0,0,0,,R4HAA,R4HAA.LOG,7",
        "R4PAA,R4PAA.LOG,8,K1A,void,0,0,0,,,,",
    ]


@pytest.mark.parametrize(("language", "reason"), [("en", "You miscopied"), ("ru", "Вы исказили")])
def test_an_entrant_sees_the_reason_and_the_partners_line(field, tmp_path, language, reason):
    i18n.set_language(language)
    write_reports(field.judge(), tmp_path / "out")
    folder = tmp_path / "out/public/entrants"
    for text in (Page(folder / "R4PAA.html").text, (folder / "R4PAA.txt").read_text("utf-8")):
        assert re.search(f"{reason}.*R4HAA 009 KO85.*R4HAA 002 KO85 R4PAA 002 LO45", text, re.DOTALL)


def test_the_public_site_stands_alone_and_every_link_works(tmp_path):
    write_reports(judge([ROOT / "examples/fo-champ-logs"], load_rules("fo-champ")), tmp_path)
    pages = {path: Page(path) for path in tmp_path.rglob("*.html")}
    assert len(pages) == 24 + 8
    for path, page in pages.items():
        for link in map(urlsplit, page.links):
            target = (path.parent / link.path).resolve() if link.path else path
            assert not link.scheme and target.is_file()
            assert target.is_relative_to(tmp_path / "public") or target == path
            assert not link.fragment or link.fragment in pages[target].ids
    assert "rect" in pages[tmp_path / "public/statistics.html"].tags
    winner = json.loads((tmp_path / "results.json").read_bytes())["standings"][0]["rows"][0]
    rows = [
        [cell.value for cell in row]
        for row in openpyxl.load_workbook(tmp_path / "public/protocol.xlsx").active
    ]
    assert [1, winner["name"], winner["score"]] in [[row[0], row[1], row[-1]] for row in rows]
    assert winner["name"] in pages[tmp_path / "public/diplomas.html"].text


def test_personal_details_are_for_the_judges_only(tmp_path):
    field = Field(tmp_path, "siberia-fd")
    header = "RName=Примеров Иван ivan@example.org\nRAdr1=ул. Примерная\n"
    header += "RPhon=+7 000 5550123\nRHBBS=box@example.org\n"
    log = edi("RA9OAA", "NO15LA", "144", "1200 RA9YAA 1 59 001 59 001 NO33MP", more=header)
    field.write("a", log + "630000, ул. Примерная, 1\n")
    field.log("RA9YAA", more=["OPERATORS: Образцов, Пётр, Петрович, 03.02.1961, КМС, RA9YAA, 1"])
    write_reports(field.judge(), tmp_path / "out")
    public, private = all_text(tmp_path / "out/public"), all_text(tmp_path / "out/judges")
    assert "Примеров Иван" in public
    for detail in ("ivan@example.org", "Примерная", "5550123", "box@example.org", "1961"):
        assert detail in private
        assert detail not in public


def test_text_from_logs_stays_text(field, tmp_path):
    lines = ["1700 3520 CW 1 LO45 =CMD|'X'!A1 1 KO85", "1701 3520 CW 2 LO45 <script>x</script> 1 \x1b[2JKO85"]
    field.log("R4PBB", *lines, name="=1+1,@x.log", more=["NAME: =HYPERLINK <img src=x>"])
    field.log("R4PDD", MINE[0], contest="\x1b]0;<script>")
    out = tmp_path / "out"
    decisions = tmp_path / "decisions.toml"
    decisions.write_text(
        '[protocol]\nplace = "<img src=x>"\n'
        '[[logs]]\ncall = "R4PBB"\nteam = "=HYPERLINK <img src=x>"\nreason = "<script>x</script>"\n'
        '[[logs]]\ncall = "R4PAA"\nteam = "<r><t>&</r>"\nreason = "Asked"\n'
    )
    done = wsem("judge", field.folder, "--contest", "fo-champ", "--out", out, "--decisions", decisions)
    assert done.returncode == 0
    assert "R4PDD.LOG: Belongs to another contest" in done.stderr
    assert "\x1b" not in done.stdout + done.stderr + all_text(out)
    assert not any(Page(path).tags & {"script", "img"} for path in out.rglob("*.html"))
    assert "<script>x</script>" in Page(out / "public/entrants/R4PBB.html").text
    with (out / "qsos.csv").open(encoding="utf-8", newline="") as file:
        cells = [cell for row in csv.reader(file) for cell in row]
    assert "'=1+1,@x.log" in cells
    assert not any(cell.startswith(("=", "+", "-", "@")) for cell in cells)
    kinds = {
        cell.value.strip(): cell.data_type
        for cell in cells_of(out / "public/protocol.xlsx")
        if cell.data_type != "n"
    }
    assert kinds["=HYPERLINK <img src=x>"] == kinds["<r><t>&</r>"] == "s"


@pytest.mark.parametrize("where", ["results", "."])
def test_a_rerun_removes_only_its_own_stale_files_and_does_not_read_them(field, tmp_path, where):
    out = field.folder / where
    write_reports(field.judge(), out)
    notes = out / "public/entrants/notes.txt"
    notes.write_text("the judge's own")
    outside = tmp_path / "precious"
    outside.write_text("kept")
    with (out / ".wsem-files").open("a") as file:
        file.write(f"{outside}\n{os.path.relpath(outside, out)}\n")
    (field.folder / "R4HAA.LOG").unlink()
    write_reports(field.judge(), out)
    assert [file.path.split("/")[-1] for file in field.results.files] == ["R4PAA.LOG", "notes.txt"]
    assert {path.name for path in notes.parent.iterdir()} == {"R4PAA.html", "R4PAA.txt", "notes.txt"}
    assert outside.exists()


def test_an_output_folder_that_cannot_be_made_is_a_clear_error(field):
    with pytest.raises(WsemError, match="Cannot write"):
        write_reports(field.judge(), field.folder / "R4PAA.LOG")


def test_the_country_tables_can_be_replaced(tmp_path):
    field = Field(tmp_path, "cq-m")
    field.log("UA3AAA", "1200 14020 CW 599 1 RA4PAA 599 1", "1201 14020 CW 599 2 UA3BBB 599 1")
    additions = tmp_path / "r150s.csv"
    additions.write_text("id,name_en,name_ru,continent,subjects,prefixes\n")
    assert field.judge().entries["UA3AAA"].score == 4 * 2  # Tatarstan and European Russia
    rules = ROOT / "contests/rules/cq-m.toml"
    assert (
        wsem("judge", field.folder, "--contest", rules, "--r150s", additions, "--out", tmp_path).returncode
        == 0
    )
    assert json.loads((tmp_path / "results.json").read_bytes())["entries"][0]["score"] == 4 * 1


def test_progress_only_advances(field, tmp_path):
    judging, writing = [], []
    write_reports(
        judge([field.folder], field.rules, progress=judging.append), tmp_path / "out", writing.append
    )
    for shares in (judging, writing):
        assert shares == sorted(shares)
        assert shares[0] < shares[-1] == 1
