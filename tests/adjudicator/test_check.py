"""`wsem check`."""

import pytest

from adjudicator.check import check_logs
from contests.contest import Contest
from exports.reading import read_log
from support.judging import Field, edi
from support.program.in_process import wsem

LINES = ["1600 3520 CW 001 LO45 UA3AAA 001 KO85", "1602 3650 PH 002 LO45 UA3AAA 002 KO85"]
MORE = ["OPERATORS: Примеров, Иван, Иванович, 1975, КМС, R4PAA, 1"]


def findings(field, files):
    logs = [read_log(text.encode(), name, field.rules) for name, text in files.items()]
    return [str(finding) for finding in check_logs(logs, Contest(field.rules, field.rules.date))]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("", "", []),
        ("FO-CHAMP", "CQ-M", [":3: error: the header should name the contest as FO-CHAMP"]),
        ("SO-MIX", "X", [":4: error: the header names none of the contest's categories"]),
        ("SO-MIX", "SO-CW", [":8: warning: 80 m SSB does not score"]),
        ("LOCATION: TA", "LOCATION:", [": warning: the regulation asks for the region"]),
        ("END-OF-LOG:", "", [": warning: END-OF-LOG is missing"]),
        (
            "END-OF-LOG:",
            "CLAIMED-SCORE: 12\nEND-OF-LOG:",
            [":9: warning: the header claims 12, and the rules give 10"],
        ),
        ("1602", "2000", [":8: error: 2024-04-27 20:00 is outside"]),
        ("1602", "16o2", [':8: error: "16o2" is not a time']),
        ("3650", "7061", [":8: error: 7061 SSB: 7040-7060 kHz is forbidden"]),
        ("3650", "14200", [":8: error: 14200 kHz is outside the contest's bands"]),
        ("3650", "3601", [":8: warning: SSB is off limits"]),
        ("002 KO85", "002 KO8", [":8: error: missing or invalid in the received exchange: square KO8"]),
        ("UA3AAA 002", "UAAAA 002", [":8: error: UAAAA is not a call sign"]),
        ("002 LO45", "002 LO46", [":8: warning: the locator sent is LO46"]),
        ("002 LO45", "005 LO45", [":8: warning: serials skipped before this line: 002-004"]),
        ("002 LO45", "001 LO45", [":8: warning: this serial was already sent"]),
        ("1600", "1605", [":8: warning: this serial is out of time order"]),
    ],
)
def test_each_objection_has_its_line(tmp_path, old, new, expected):
    field = Field(tmp_path, "fo-champ")
    found = findings(
        field, {"R4PAA.LOG": field.text("R4PAA", *LINES, region="TA", more=MORE).replace(old, new)}
    )
    assert len(found) == len(expected)
    assert all(text.startswith(f"R4PAA.LOG{start}") for text, start in zip(found, expected, strict=True))


def test_file_names_and_band_files(tmp_path):
    field = Field(tmp_path, "siberia-fd")
    record = "1200 RA9YAA 1 59 001 59 001 NO33MP"
    files = {
        "RA9OAA_1.EDI": edi("RA9OAA", "NO15LA", "144", record),
        "log.edi": edi("RA9OAA", "NO15LA", "432", record),
        "RA9OAA_3.EDI": edi("RA9OAA", "NO15LA", "432", record),
        "RA9OAA_4.EDI": edi("RA9OAA", "NO15LA", "432", "1210 RA9YBB 1 59 002 59 007 NO33MP"),
        "RA9OBB_1.EDI": edi("RA9OBB", "NO15LA", "1296", record),
    }
    assert [text for text in findings(field, files) if "regulation" not in text] == [
        "RA9OAA_3.EDI: error: log.edi covers the same band; the judges may use only one",
        "RA9OAA_3.EDI:8: warning: this serial was already sent",
        "RA9OBB_1.EDI:3: error: this is the log of RA9OBB, not of RA9OAA",
        "log.edi: warning: the file should be named RA9OAA_1.EDI",
    ]


def test_popovs_serial_rule_is_an_error(tmp_path):
    field = Field(tmp_path, "popov-vhf")
    found = findings(
        field, {"R9FAA.LOG": field.text("R9FAA", "1500 144 FM 59 002 LO88DA R9FBB 59 001 LO87DV")}
    )
    assert any("error" in text and "More than 5% disqualifies" in text for text in found)
    assert any("the judges ask for EDI, not Cabrillo" in text for text in found)


def test_the_exit_status_tells_warnings_errors_and_no_log(tmp_path):
    field = Field(tmp_path, "fo-champ")
    warned = wsem("check", field.log("R4PAA", *LINES), "--contest", "fo-champ")
    assert (warned.returncode, "warning" in warned.stdout, "claimed score 10" in warned.stdout) == (
        0,
        True,
        True,
    )
    wrong_day = wsem(
        "check", field.folder / "R4PAA.LOG", "--contest", "fo-champ", "--date", "2024-04-28", status=1
    )
    assert (wrong_day.returncode, "R4PAA.LOG:6: error" in wrong_day.stdout) == (1, True)
    no_log = wsem("check", field.write("x.txt", "hello"), "--contest", "fo-champ", status=2)
    assert (no_log.returncode, no_log.stderr) == (2, "x.txt is not a Cabrillo, ERMAK, EDI or ADIF log\n")
