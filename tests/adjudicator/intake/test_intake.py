"""Logs as they arrive."""

import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from adjudicator.check import check_logs
from adjudicator.judge import judge, lost_qsos, write_reports
from adjudicator.review.suggestions import as_toml
from exports.wrappers.limits import MAX_ARCHIVED_FILES
from support.judging import Field, edi
from support.program.in_process import wsem
from support.wrapping import mailbox_of, mailed, zipped
from wsem_base.errors import WsemError

MINE = "1600 3520 CW 001 LO45 R4HAA 001 KO85"
THEIRS = "1600 3520 CW 001 KO85 R4PAA 001 LO45"
BOTH_OK = {"R4HAA": "ok", "R4PAA": "ok"}


@pytest.fixture
def field(tmp_path):
    field = Field(tmp_path, "fo-champ")
    field.log("R4HAA", THEIRS)
    return field


def unused(field):
    return {file.path: file.note for file in field.results.files if not file.used}


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1251", "koi8-r", "cp866"]
)
def test_any_encoding_and_any_name(field, encoding):
    text = field.text("R4PAA", MINE, more=["OPERATORS: Примеров, Иван, Иванович, 1975, КМС, R4PAA, 1"])
    field.write("mail/отчёт.edi", text.replace("\n", "\r\n").encode(encoding))
    assert field.verdicts() == BOTH_OK
    assert field.results.entries["R4PAA"].entrant.people[0].name == "Примеров Иван Иванович"


def test_archives_within_archives_and_hostile_names(field, tmp_path):
    inner = zipped({"../../../escaped.log": field.text("R4PAA", MINE), "__MACOSX/._x": b"\0"})
    field.write("all.dat", zipped({"/tmp/inner.zip": inner, "folder/": b""}))
    assert field.verdicts() == BOTH_OK
    assert [file.path for file in field.results.files] == ["R4HAA.LOG", "all.dat/tmp/inner.zip/escaped.log"]
    write_reports(field.results, tmp_path / "out")
    assert "R4PAA,escaped.log,6," in (tmp_path / "out/qsos.csv").read_text("utf-8")
    assert {path.name for path in tmp_path.iterdir()} == {"logs", "out"}


def test_a_russian_name_in_a_windows_archive(field):
    archive = zipped({"XXXXXXXX.log": field.text("R4PAA", MINE)})
    field.write("a.zip", archive.replace(b"XXXXXXXX", "Примеров".encode("cp866")))
    assert field.judge().entries["R4PAA"].files[0].name == "Примеров.log"


@pytest.mark.parametrize(
    ("content", "why"),
    [
        (b"", "is not a Cabrillo"),
        (b"Dear judges, my log follows.", "is not a Cabrillo"),
        (bytes(range(256)) * 9, "is not a Cabrillo"),
        (b"Rar!\x1a\x07\x00", "damaged"),
        (b"PK\x03\x04 cut short", "damaged"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "document is damaged"),
        (zipped({"a": zipped({"b": zipped({"c": zipped({"d": "x"})})})}), "nested more than 3"),
        (zipped({"a.log": "x"}, zipfile.ZIP_BZIP2), "unusual compression"),
        (b"<EOH><CALL:5>R4HAA<EOR>", "STATION_CALLSIGN"),
        (b"\n" * 1_000_001, "more than 1000000 lines"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_log_is_reported_and_stops_nothing(field, content, why):
    field.log("R4PAA", MINE)
    field.write("odd", content)
    assert field.verdicts() == BOTH_OK
    (note,) = unused(field).values()
    assert why in note


def stating_size(archive, size):
    """The archive with every member's size misstated in its directory."""
    head, *entries = archive.split(b"PK\x01\x02")
    return b"PK\x01\x02".join(
        [head, *(entry[:20] + size.to_bytes(4, "little") + entry[24:] for entry in entries)]
    )


def test_sizes_past_the_limits_are_refused_before_anything_is_unpacked(field):
    log = field.text("R4PAA", MINE)
    field.write("many.zip", stating_size(zipped(dict.fromkeys("abcde", log)), 60 << 20))
    field.write("one.zip", stating_size(zipped({"a": log}), 65 << 20))
    field.write("liar.zip", stating_size(zipped({"a": log + " " * 10**6}), 100))
    field.write("crowd.zip", zipped(dict.fromkeys(map(str, range(MAX_ARCHIVED_FILES + 1)), ""), 0))
    with field.write("big.log", log).open("ab") as file:
        file.truncate(65 << 20)
    assert field.verdicts() == {"R4HAA": "no-log"}
    notes = unused(field)
    assert "more than 256 MB" in notes["many.zip"]
    assert "limit of 64 MB" in notes["one.zip/a"]
    assert "damaged" in notes["liar.zip/a"]
    assert "more than 20000 files" in notes["crowd.zip"]
    assert notes["big.log"] == "big.log is larger than the limit of 64 MB"


def test_an_unreadable_line_costs_only_itself(field):
    field.log("R4PAA", "1559 3520 CW", MINE, "1601 3520 CW " + "9" * 3000)
    assert field.verdicts() == {"R4HAA": "ok", "R4PAA": "unreadable ok unreadable"}
    assert [(lost.line, lost.reason) for lost in field.lost("R4PAA")] == [
        (6, "a QSO line needs a frequency, mode, date, time, calls and exchanges"),
        (8, "the line is longer than 2000 characters"),
    ]


@pytest.mark.parametrize(
    ("call", "line", "header", "used"),
    [
        ("R4PAA", MINE, {"date": "2023-04-29"}, False),
        ("R4PAA", "1600 14020 CW 599 16 K1AAA 599 05", {"contest": "CQ-WW-CW"}, False),
        ("R4PBB", MINE.replace("R4HAA", "K1AAA"), {"contest": "OTHER-TEST"}, False),
        ("R4PAA", MINE, {"contest": "Чемпионат ПФО"}, True),  # its partner vouches for it
    ],
)
def test_a_log_of_another_contest(field, call, line, header, used):
    field.log(call, line, **header)
    assert (call in field.judge().entries) == used
    assert ["another contest" in note for note in unused(field).values()] == ([] if used else [True])


@pytest.mark.parametrize(
    ("others", "winner", "why"),
    [
        ({"a.log": [MINE, "1700 7020 CW 002 LO45 K1AAA 001 FN42"]}, "a.log", "more QSOs"),
        ({"R4PAA (2).LOG": [MINE.replace("1600", "1601")]}, "R4PAA (2).LOG", "sorts later"),
        ({"z/R4PAA.LOG": [MINE]}, "z/R4PAA.LOG", "A copy"),
    ],
)
def test_of_two_submissions_one_is_used_whatever_their_order(field, others, winner, why):
    paths = [field.log("R4PAA", MINE), *(field.log("R4PAA", *lines, name=n) for n, lines in others.items())]
    for order in (paths, paths[::-1]):
        files = judge(order, field.rules).files
        assert [file.path for file in files if file.used] == [winner]
        assert [why in file.note and winner in file.note for file in files if not file.used] == [True]


@pytest.mark.parametrize("more", [[], ["1700 7020 CW 002 LO45 K1AAA 001 FN42"]])
def test_bare_qso_lines_do_not_displace_a_log(field, more):
    field.log("R4PAA", MINE)
    lines = field.text("R4PAA", MINE, *more).splitlines()
    field.write("R4PAA.txt", "\n".join(line for line in lines if line.startswith("QSO")))
    assert field.judge().entries["R4PAA"].status != "checklog"
    assert "no header" in unused(field)["R4PAA.txt"]


def test_of_equal_mails_in_a_mailbox_the_last_is_used(field):
    logs = [field.text("R4PAA", MINE, more=[f"SOAPBOX: {number}"]).encode() for number in range(11)]
    field.write("in", mailbox_of(mailed(attached={"R4PAA.LOG": log}) for log in logs))
    assert [file.path for file in field.judge().files if file.used] == ["R4HAA.LOG", "in#11/R4PAA.LOG"]


@pytest.mark.parametrize("name", ["a.eml", "a.eml/R4PAA.LOG", "R4PAA.LOG"])
def test_a_decision_names_an_attachment_or_its_mail(field, name):
    field.write("a.eml", mailed(attached={"R4PAA.LOG": field.text("R4PAA", MINE).encode()}))
    field.log("R4PAA", MINE.replace("1600", "1700"), name="z.log")
    assert field.verdicts(f'[[logs]]\ncall = "R4PAA"\nuse = "{name}"\nreason = "Asked for"') == BOTH_OK


# The contest is on 27 April. Logs are due within 5 days of it, and refused after 15.
IN_TIME, LATE, TOO_LATE = "3 May 2024 02:59:59 +0300", "3 May 2024 03:00:00 +0300", "13 May 2024 00:00 +0000"
BY_MAIL = "received_from_mail = true\n"


@pytest.mark.parametrize(
    ("headers", "decisions", "status"),
    [
        ({"Date": TOO_LATE}, None, "ranked"),
        ({"Date": IN_TIME}, BY_MAIL, "ranked"),
        ({"Date": LATE}, BY_MAIL, "checklog"),
        ({"Date": TOO_LATE}, BY_MAIL, None),
        ({}, BY_MAIL, "ranked"),
        ({"Date": IN_TIME, "Received": f"by mail.example.org; {LATE}"}, BY_MAIL, "checklog"),
        (
            {"Date": TOO_LATE},
            BY_MAIL + '[[logs]]\ncall = "R4PAA"\nreceived = 2024-04-28\nreason = "Sent again"',
            "ranked",
        ),
    ],
)
def test_a_mails_date_counts_where_the_judges_ask(field, headers, decisions, status):
    field.write("a.eml", mailed(field.text("R4PAA", MINE, region="TA"), **headers))
    entry = field.judge(decisions).entries.get("R4PAA")
    assert (entry and entry.status) == status


def test_a_late_correction_does_not_displace_a_log_that_came_in_time(field):
    longer = field.text("R4PAA", MINE, "1700 7020 CW 002 LO45 K1AAA 001 FN42", region="TA")
    field.write("a.eml", mailed(field.text("R4PAA", MINE, region="TA"), Date=IN_TIME))
    field.write("b.eml", mailed(longer, Date=LATE))
    assert field.judge(BY_MAIL).entries["R4PAA"].status == "ranked"
    assert "after the deadline" in unused(field)["b.eml"]


@pytest.mark.parametrize("name", ["0.log", "z.log"])
@pytest.mark.parametrize(("date", "status"), [(IN_TIME, "ranked"), (LATE, "checklog"), (TOO_LATE, None)])
def test_an_attachment_saved_beside_its_mail_is_no_earlier_than_the_mail(field, name, date, status):
    log = field.text("R4PAA", MINE, region="TA")
    field.write("a.eml", mailed(attached={"R4PAA.LOG": log.encode()}, Date=date))
    field.write(name, log.replace("\n", "\r\n"))
    entry = field.judge(BY_MAIL).entries.get("R4PAA")
    assert (entry and entry.status) == status


@pytest.mark.parametrize(("first", "second"), [("a.eml", "b.eml"), ("b.eml", "a.eml")])
def test_of_two_timely_mails_with_as_many_qsos_the_later_is_used(field, first, second):
    field.write(first, mailed(field.text("R4PAA", MINE, category="SO-CW"), Date="28 Apr 2024 10:00 +0000"))
    field.write(second, mailed(field.text("R4PAA", MINE, category="SO-MIX"), Date=IN_TIME))
    assert field.judge(BY_MAIL).entries["R4PAA"].entrant.category == "SO-MIX"
    assert "mailed later" in unused(field)[first]


@pytest.mark.parametrize("decisions", [None, BY_MAIL])
@pytest.mark.parametrize(("dates", "listed"), [([LATE], True), ([IN_TIME], False), ([IN_TIME, LATE], False)])
def test_a_log_that_only_came_by_late_mail_is_listed_for_review(field, decisions, dates, listed):
    for number, date in enumerate(dates):
        field.write(f"{number}.eml", mailed(field.text("R4PAA", MINE, region="TA"), Date=date))
    field.judge(decisions)
    assert list(field.review("late-mail")) == ["R4PAA"] * listed


def test_a_late_mail_is_settled_by_the_suggested_decision(field):
    field.write("a.eml", mailed(field.text("R4PAA", MINE, region="TA"), Date=LATE))
    field.judge()
    (suggestion,) = field.review("late-mail")["R4PAA"].suggestions
    assert field.judge(as_toml(suggestion)).entries["R4PAA"].status == "checklog"
    assert not field.review("late-mail")


def two_mails(field, first, second):
    longer = field.text("R4PAA", MINE, "1700 7020 CW 002 LO45 K1AAA 001 FN42", region="TA")
    field.write("a.eml", mailed(field.text("R4PAA", MINE, region="TA"), Date=first))
    field.write("b.eml", mailed(longer, Date=second))


def test_for_a_late_correction_the_timely_log_is_suggested(field):
    two_mails(field, IN_TIME, TOO_LATE)
    field.judge()
    (suggestion,) = field.review("late-mail")["R4PAA"].suggestions
    entry = field.judge(as_toml(suggestion)).entries["R4PAA"]
    assert (entry.status, entry.paths, field.review("late-mail")) == ("ranked", ["a.eml"], {})


def test_an_earlier_date_of_receipt_does_not_let_in_a_later_correction(field):
    two_mails(field, LATE, TOO_LATE)
    results = field.judge(BY_MAIL + '[[logs]]\ncall = "R4PAA"\nreceived = 2024-05-01\nreason = "Forwarded"')
    assert (results.entries["R4PAA"].status, results.entries["R4PAA"].paths) == ("ranked", ["a.eml"])


def test_a_refused_file_cannot_be_chosen(field):
    two_mails(field, IN_TIME, TOO_LATE)
    with pytest.raises(WsemError, match=r"logs\[1\].use: b.eml: Received after 2024-05-12 23:59"):
        field.judge(BY_MAIL + '[[logs]]\ncall = "R4PAA"\nuse = "b.eml"\nreason = "Fuller"')


@pytest.mark.parametrize("date", [LATE, TOO_LATE])
def test_an_undated_version_of_a_late_log_is_listed_for_review(field, date):
    field.write("a.eml", mailed(field.text("R4PAA", MINE, region="TA"), Date=date))
    field.log("R4PAA", MINE, region="TA", more=["SOAPBOX: 73"])
    field.judge(BY_MAIL)
    assert "R4PAA.LOG has no mail's date" in field.review("late-mail")["R4PAA"].text


def test_a_refused_log_is_in_the_protocol_and_its_review_item_says_how_to_admit_it(field, tmp_path):
    field.write("a.eml", mailed(field.text("R4PAA", MINE, region="TA"), Date=TOO_LATE))
    results = field.judge(BY_MAIL + '[[logs]]\ncall = "R4PAA"\nstatus = "ranked"\nreason = "Admitted"')
    assert [suggestion.asks for suggestion in field.review("unused-log")["R4PAA"].suggestions] == [
        ("received",)
    ]
    write_reports(results, tmp_path / "out")
    protocol = (tmp_path / "out/public/protocol.html").read_text("utf-8")
    assert "R4PAA: Received after 2024-05-12 23:59 UTC, and refused" in protocol


@pytest.mark.parametrize(
    ("first", "second", "listed"),
    [
        ("penalty_percent = 10", "penalty_percent = 5", True),
        ("penalty_points = 10", "penalty_percent = 5", True),
        ("shift_minutes = -1", "shift_minutes = -1", True),
        ("shift_minutes = -1", "penalty_points = 1", False),
    ],
)
def test_decisions_that_add_up_are_listed_for_review(field, first, second, listed):
    field.log("R4PAA", MINE)
    field.judge("".join(f'[[logs]]\ncall = "R4PAA"\nreason = "So"\n{each}\n' for each in (first, second)))
    texts = [item.text for item in field.review("added-up").values()]
    assert ["logs[1], logs[2]" in text for text in texts] == [True] * listed


def test_the_terminal_names_all_that_was_left_unread(field, tmp_path):
    log = field.text("R4PAA", MINE, more=["OPERATORS: Примеров, Иван,", "Иванович, 1975"]).encode()
    field.write("in", mailbox_of([mailed(attached={"a.log": log, "a.pdf": b"%PDF-1.4"}), mailed()]))
    field.log("RPAA", MINE)
    said = wsem("judge", field.folder, "--contest", "fo-champ", "--out", tmp_path / "out").stderr
    assert "in/a.pdf: This is a PDF" in said
    assert "in#2: This mail has no log" in said
    assert "a.log:7: the line has no tag" in said
    assert "RPAA is not a valid call" in said


def test_band_files_make_one_entry(tmp_path):
    field = Field(tmp_path, "siberia-fd")
    for band in ("144 MHz", "432 MHz", "10 GHz"):
        field.write(f"a{band}", edi("RA9OAA", "NO15LA", band, "1200 RA9YAA 1 59 001 59 001 NO33MP"))
        field.write(f"b{band}", edi("RA9YAA", "NO33MP", band, "1200 RA9OAA 1 59 001 59 001 NO15LA"))
    assert [entry.score for entry in field.judge().entries.values()] == [306 * (1 + 2 + 6)] * 2


def test_a_path_that_is_not_there_or_holds_no_log_is_an_error(field, tmp_path):
    with pytest.raises(WsemError, match=r"Cannot read .*nowhere"):
        judge([field.folder, tmp_path / "nowhere"], field.rules)
    with pytest.raises(WsemError, match=r"No log of this contest was found\n +note.txt is not"):
        judge([field.write("note.txt", "hello")], field.rules)


SCRAPS = [
    b"",
    b"\n",
    b" ",
    b";",
    b"\0",
    b"\xff\xfe",
    b"-",
    b"9" * 30,
    b"QSO:",
    b"X-",
    b"/",
    b"\xd0",
    b"0",
    b"ERROR",
]
EDITS = st.lists(
    st.tuples(st.integers(0, 999), st.integers(0, 12), st.sampled_from(SCRAPS) | st.binary(max_size=4))
)


@pytest.mark.parametrize("form", ["cabrillo", "edi", "zip"])
@given(edits=EDITS)
def test_a_mangled_file_costs_nobody_else(tmp_path_factory, form, edits):
    field = Field(tmp_path_factory.mktemp("fuzz"), "siberia-fd")
    field.log(
        "RA9OAA", "1200 144 CW 59 1 NO15LA RA9YAA 59 1 NO33MP", "1210 144 CW 59 2 NO15LA UA9HHH 59 1 NO26LM"
    )
    field.log("RA9YAA", "1200 144 CW 59 1 NO33MP RA9OAA 59 1 NO15LA")
    text = field.text(
        "UA9HHH", "1210 144 CW 59 1 NO26LM RA9OAA 59 2 NO15LA", "1220 432 FM 59 1 NO26LM R0A 59 2 NO15LA"
    )
    if form == "edi":
        text = edi("UA9HHH", "NO26LM", "144", "1210 RA9OAA 2 59 1 59 2 NO15LA", "1220 R0A 6 59 2 59 2 NO15LA")
    data = bytearray(zipped({"a.log": text}) if form == "zip" else text.encode())
    for at, length, scrap in edits:
        at %= len(data) + 1
        data[at : at + length] = scrap
    field.write("mangled", bytes(data))
    assert field.verdicts()["RA9YAA"] == "ok"
    for entry in field.results.entries.values():
        assert all(lost.reason for lost in lost_qsos(entry, field.results.contest))
        assert all("\n" not in str(finding) for finding in check_logs(entry.files, field.results.contest))
