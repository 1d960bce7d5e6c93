"""The UBN report's lists, the categories' titles, and private names in every public file."""

import openpyxl
import pytest

from adjudicator.judge import write_reports
from support.judging import Field, edited_rules
from support.pages import Page, all_text
from support.wrapping import mailed, zipped
from wsem_base import i18n


def test_the_report_lists_lost_multipliers_uniques_and_the_checked_log(tmp_path):
    field = Field(tmp_path, "ural-cup")
    lines = ["1600 3520 CW MO 1 R9CAA MO 1", "1605 3520 CW MO 2 UA3XYZ KO 5", "1610 7020 CW MO 3 R9CAA MO 9"]
    field.log("UA9AZA", *lines, "1615 3520 CW MO 4 R9CBB MO 1")
    field.log(
        "R9CAA",
        lines[0].replace("R9CAA", "UA9AZA"),
        "1610 7020 CW MO 2 UA9AZA MO 3",
        "1620 3520 CW MO 3 R9CBB MO 2",
    )
    write_reports(field.judge(), tmp_path / "out")
    stem = tmp_path / "out/public/entrants/UA9AZA"
    for text in (stem.with_suffix(".txt").read_text("utf-8"), Page(stem.with_suffix(".html")).text):
        text = " ".join(text.split())
        assert "Multipliers lost: 2 KO (80 m), MO (40 m)" in text
        assert "Calls that nobody else worked: 1 UA3XYZ The checked log" in text
        assert "6 2018-04-20 16:00 80 m CW MO 001 R9CAA MO 001 11 7 " in text
        assert "MO 003 R9CAA MO 009 0 Miscopied exchange" in text


@pytest.mark.parametrize(
    ("language", "titles"),
    [("en", ["single operator, all bands, telegraphy", "ladies"]), ("ru", ["один оператор", "дамы"])],
)
def test_a_category_has_a_title(tmp_path, monkeypatch, language, titles):
    rules = edited_rules(
        "fo-champ", 'overlay = "YL"', 'overlay = "YL"\ntitle = { en = "ladies", ru = "дамы" }'
    )
    field = Field(tmp_path, rules)
    field.enter("R4PAA", "LO45", category="SO-CW")
    field.enter("R4PBB", "LO45", category="SO-MIX-YL")
    field.work("R4PAA", "R4PBB", 3520)
    monkeypatch.setattr(i18n, "_language", language)
    write_reports(field.judge(), tmp_path / "out")
    for name in ("index.html", "protocol.html", "diplomas.html"):
        assert [title for title in titles if title not in Page(tmp_path / "out/public" / name).text] == []


@pytest.mark.parametrize(
    "quoted",
    [
        "Sadovaya kv7.log",
        "SADOVAYA KV7.LOG",
        "from Sadovaya.eml",
        "from Sadovaya.eml\\\\dacha Sadovaya.zip\\\\Sadovaya kv7.log",
        "dacha Sadovaya.zip",
        "scan Sadovaya dom 5.pdf",
        "scan Sadovaya dom 5",
    ],
)
def test_a_private_file_name_in_any_reason_is_in_no_public_file(tmp_path, quoted):
    field = Field(tmp_path, "fo-champ")
    log = field.text("R4PAA", "1600 3520 CW 1 LO45 R4PBB 1 LO46", "1605 7020 CW 2 LO45 R4PBB 2 LO46")
    field.write(
        "from Sadovaya.eml", mailed(attached={"dacha Sadovaya.zip": zipped({"Sadovaya kv7.log": log})})
    )
    field.write("scan Sadovaya dom 5.pdf", b"%PDF-1.4")
    field.log("R4PBB", "1600 3520 CW 1 LO46 R4PAA 1 LO45")
    field.log("R4PCC")
    tables = [
        ("qsos", "R4PAA", "line = 6\ncounts = false"),
        ("qsos", "R4PBB", "line = 6\ncounts = false"),
        ("logs", "R4PBB", "penalty_points = 1"),
        ("logs", "R4PCC", "received = 2024-07-01"),
        ("corrections", "R4PAA", "shift_minutes = 1"),
    ]
    reason = f'reason = "As {quoted} shows"'
    write_reports(
        field.judge("".join(f'[[{t}]]\ncall = "{c}"\n{k}\n{reason}\n' for t, c, k in tables)),
        tmp_path / "out",
    )
    text = all_text(tmp_path / "out/public").lower()
    assert ("removed by the judges: as " in text, "sadovaya" in text) == (True, False)


def test_what_is_no_secret_stays_in_a_reason(tmp_path):
    field = Field(tmp_path, "fo-champ")
    field.log("R4PAA", name="SO-CW/R4PAA.LOG")
    field.log("R4PBB", name="SO-CW/R4PBB.LOG")
    decision = '[[logs]]\ncall = "R4PAA"\ncategory = "SO-CW"\nreason = "See R4PBB.LOG"'
    write_reports(field.judge(decision), tmp_path / "out")
    assert "Category set to SO-CW. See R4PBB.LOG" in all_text(tmp_path / "out/public")


def test_of_an_adif_record_only_the_qso_is_published(tmp_path):
    field = Field(tmp_path, "fo-champ")
    record = "<STATION_CALLSIGN:5>R4PAA<CALL:5>R4PBB<QSO_DATE:8>20240427<TIME_ON:4>160{}<FREQ:4>{}<MODE:2>CW"
    record += " <QTH:4>TULA <STX:1>1<SRX:1>1<MY_GRIDSQUARE:4>LO45<GRIDSQUARE:4>LO46<EOR>\n"
    field.write("a.adi", record.format(0, "3.52") + record.format(5, "7.02"))
    field.log("R4PBB", "1600 3520 CW 1 LO46 R4PAA 1 LO45")
    assert field.verdicts() == {"R4PAA": "ok not-in-log", "R4PBB": "ok"}
    write_reports(field.results, tmp_path / "out")
    text = all_text(tmp_path / "out/public")
    assert ("CW 2024-04-27 1605 R4PAA 001 LO45 R4PBB 001 LO46" in text, "TULA" in text) == (True, False)


def test_a_row_of_the_spreadsheet_is_as_high_as_its_wrapped_text(tmp_path):
    field = Field(tmp_path, "fo-champ")
    field.log("R4PAA", "1600 3520 CW 1 LO45 R4PBB 1 LO46")
    write_reports(field.judge(), tmp_path / "out")
    for sheet in openpyxl.load_workbook(tmp_path / "out/public/protocol.xlsx"):
        for cell in (cell for row in sheet for cell in row if cell.value == "QSOs claimed"):
            assert sheet.row_dimensions[cell.row].height >= 30  # two lines
