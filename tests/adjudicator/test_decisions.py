"""The decisions file."""

import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from adjudicator.decisions_file import CorrectionDecision, FileDecision, LogDecision, Operator, QsoDecision
from adjudicator.judge import judge, lost_qsos, write_reports
from contests.rulefile import load_rules
from support.judging import Field, edi
from support.needs import ROOT
from wsem_base.errors import WsemError

MINE = ["1600 3520 CW 001 LO45 R4HAA 001 KO85", "1610 3650 PH 002 LO45 R4HAA 002 KO85"]
THEIRS = ["1600 3520 CW 001 KO85 R4PAA 001 LO45", "1610 3650 PH 002 KO85 R4PAA 002 LO45"]


def pair(folder, old="", new="", **header):
    """Unspoilt, each scores 3 + 5 and a bonus of 2."""
    field = Field(folder, "fo-champ")
    field.log("R4PAA", *(line.replace(old, new) for line in MINE), **header)
    field.log("R4HAA", *THEIRS)
    return field


def on_log(keys, call="R4PAA"):
    return f'[[logs]]\ncall = "{call}"\nreason = "By protocol 7"\n{keys}\n'


def on_qso(keys):
    return on_log(keys).replace("logs", "qsos")


@pytest.mark.parametrize(
    ("spoilt", "keys"),
    [
        ({"old": "16", "new": "19"}, "shift_minutes = -180"),
        ({"date": "2023-04-27"}, f"shift_minutes = {366 * 1440}"),
        ({"old": "LO45", "new": "LO54"}, 'locator = "lo45aa"'),
        ({"category": "SO-CW"}, 'category = "so mix"'),
        ({"category": "nonsense"}, 'category = "SO-MIX"'),
        ({"region": "MA"}, 'region = "ТА"'),
    ],
)
def test_a_correction_restores_the_entry_and_leaves_the_file(tmp_path, spoilt, keys):
    field = pair(tmp_path, **spoilt)
    before = (field.folder / "R4PAA.LOG").read_bytes()
    entry = field.judge().entries.get("R4PAA")
    assert entry is None or (entry.score, entry.status) != (10, "ranked")
    results = field.judge(on_log(keys))
    assert [(entry.score, entry.status) for entry in results.entries.values()] == [(10, "ranked")] * 2
    assert (field.folder / "R4PAA.LOG").read_bytes() == before
    write_reports(results, tmp_path / "out")
    for page in ("public/entrants/R4PAA.html", "public/entrants/R4PAA.txt", "judges/index.html"):
        assert "By protocol 7" in (tmp_path / "out" / page).read_text("utf-8")


@pytest.mark.parametrize(
    ("keys", "status", "score"),
    [
        ("received = 2024-05-02", "ranked", 10),
        ("received = 2024-05-02 23:59:59", "ranked", 10),
        ("received = 2024-05-03T02:59:00+03:00", "ranked", 10),
        ("received = 2024-05-03", "checklog", 10),
        ('received = "12.05.2024 23:59"', "checklog", 10),
        ('received = 2024-05-03\nstatus = "ranked"', "ranked", 10),
        ('status = "checklog"', "checklog", 10),
        ('status = "disqualified"', "disqualified", 10),
        ('status = "guest"', "guest", 10),
        ("penalty_points = 3", "ranked", 7),
        ("penalty_points = 30", "ranked", 0),
        ("penalty_percent = 25", "ranked", 8),
        ("penalty_percent = 10\n" + on_log("penalty_points = 2"), "ranked", 7),
    ],
)
def test_status_and_penalty_leave_the_partner_alone(tmp_path, keys, status, score):
    field = pair(tmp_path)
    entries = field.judge(on_log(keys)).entries
    assert (entries["R4PAA"].status, entries["R4PAA"].score, entries["R4HAA"].score) == (status, score, 10)
    assert ("R4PAA" in [row[1] for row in field.tables()["category/SO-MIX"]]) == (status == "ranked")


def test_a_log_after_the_last_day_is_refused_and_confirms_nothing(tmp_path):
    field = pair(tmp_path)
    assert field.verdicts(on_log("received = 2024-05-13")) == {"R4HAA": "no-log no-log"}
    assert "By protocol 7" in field.results.files[1].note
    lost = next(lost_qsos(field.results.entries["R4HAA"], field.results.contest))
    assert lost.reason.startswith("The log of R4PAA was not accepted")


@pytest.mark.parametrize(
    ("old", "new", "verdict"),
    [
        ("001 KO85", "009 KO85", "bad-exchange"),
        ("1600", "1559", "out-of-period"),
        ("1600 3520", "1600 7045", "forbidden-frequency"),
    ],
)
def test_an_accepted_qso_scores_and_keeps_its_verdict(tmp_path, old, new, verdict):
    field = pair(tmp_path, old, new)
    assert field.verdicts(on_qso("line = 6\ncounts = true"))["R4PAA"] == f"{verdict}+ ok"
    assert field.results.entries["R4PAA"].lines[0].points == 3


def test_a_removed_qso_passes_its_bonus_on(tmp_path):
    field = pair(tmp_path)
    assert field.verdicts(on_qso("line = [6]\ncounts = false")) == {"R4PAA": "ok- ok", "R4HAA": "ok ok"}
    assert field.results.entries["R4PAA"].score == 5 + 2
    assert field.lost("R4PAA")[0].reason == "Removed by the judges: By protocol 7"
    write_reports(field.results, tmp_path / "out")
    assert "R4PAA,R4PAA.LOG,6,R4HAA,ok,0,0,0,removed," in (tmp_path / "out/qsos.csv").read_text("utf-8")


@pytest.mark.parametrize("time", ['"16:10"', "16:10:00", "2024-04-27 16:10:00", '"1610"'])
def test_a_decision_follows_its_qso_into_a_corrected_file(tmp_path, time):
    field = pair(tmp_path)
    text = on_qso(f'worked = "r4haa"\ntime = {time}\ncounts = false') + on_log("shift_minutes = 1")
    assert field.verdicts(text)["R4PAA"] == "ok ok-"
    field.log("R4PAA", *MINE, more=["CLUB: Волна"])
    assert field.verdicts(text)["R4PAA"] == "ok ok-"
    field.log("R4PAA", MINE[0])
    with pytest.raises(WsemError, match=re.escape("qsos[1].worked: the log has no such QSO")):
        field.judge(text)


def test_a_decision_with_a_wrong_time_is_told_the_right_ones(tmp_path):
    with pytest.raises(
        WsemError, match="no such QSO with R4HAA; it has 2024-04-27 16:00 80m CW, 2024-04-27 16:10 80m SSB"
    ):
        pair(tmp_path).judge(on_qso('worked = "r4haa"\ntime = "16:11"\ncounts = false'))


def test_a_team_named_in_words_joins_its_subject(tmp_path):
    field = pair(tmp_path)
    field.judge(on_log('team = "Республика Татарстан"', "R4HAA"))
    assert field.tables()["teams"] == [(1, "TA", 20)]


def test_names_and_birth_dates_are_set_and_the_date_is_not_published(tmp_path):
    field = pair(tmp_path, more=["OPERATORS: Ivanov, Ivan, 1975, КМС"])
    results = field.judge(on_log('operators = [{ name = "Иванов Иван Ильич", born = "29.02.1976" }]'))
    [person] = results.entries["R4PAA"].entrant.people
    assert (person.name, person.born, person.birth_date, person.rank) == (
        "Иванов Иван Ильич",
        "1976",
        "1976-02-29",
        "КМС",
    )
    write_reports(results, tmp_path / "out")
    assert "1976" not in (tmp_path / "out/public/entrants/R4PAA.html").read_text("utf-8")


def test_a_date_alone_asks_for_the_time_only_where_the_deadline_falls_within_that_day(tmp_path):
    field = Field(tmp_path, "cq-m")
    field.enter("R4PAA")
    with pytest.raises(WsemError, match=re.escape("logs[1].received: the deadline is 11:59 UTC on that day")):
        field.judge(on_log("received = 2022-05-25"))
    times = ["2022-05-24", "2022-05-25 00:00:00", "2022-05-25 12:00:00", "2022-05-26"]
    statuses = [field.judge(on_log(f"received = {time}")).entries["R4PAA"].status for time in times]
    assert statuses == ["ranked", "ranked", "checklog", "checklog"]


def test_the_judges_choose_a_submission_and_shift_one_band_file(tmp_path):
    field = Field(tmp_path, "siberia-fd")
    record = "1200 RA9YAA 1 59 001 59 001 NO33MP"
    field.write("first/a.edi", edi("RA9OAA", "NO15LA", "144", record))
    field.write("second/a.edi", edi("RA9OAA", "NO15LB", "144", record))
    field.write("a432.edi", edi("RA9OAA", "NO15LA", "432", record.replace("1200", "1900")))
    for band in (144, 432):
        field.write(f"b{band}.edi", edi("RA9YAA", "NO33MP", band, "1200 RA9OAA 1 59 001 59 001 NO15LA"))
    assert field.judge().entries["RA9OAA"].score == 0
    keys = 'use = "first/a.edi"\nfile = "A432.EDI"\nshift_minutes = -420'
    assert field.judge(on_log(keys, "RA9OAA")).entries["RA9OAA"].score == 306 + 612
    assert [file.path for file in field.results.files if not file.used] == ["second/a.edi"]
    with pytest.raises(WsemError, match=r"logs\[1\].use: .*first/a.edi, second/a.edi"):
        field.judge(on_log('use = "a.edi"', "RA9OAA"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[[logs]", "not valid TOML"),
        ('[[logs]]\ncall = "R4PAA"\nremote = true', "logs[1].reason: this key is required"),
        (on_log("shift = 3"), "logs[1].shift: unknown key"),
        (on_log(""), "logs[1]: nothing is decided"),
        (on_log("remote = true", "R4PAB"), "logs[1].call: there is no log of R4PAB"),
        (on_log('category = "SO"'), "logs[1].category: 'SO' is not one of"),
        (on_log('band = "80m"'), "logs[1].band: the entry is not in a one-band category"),
        (on_log('region = "ZZ"'), "logs[1].region: 'ZZ' is not one of"),
        (on_log('region = "TA"', "DL1AAA"), "logs[1].region: only a Russian station"),
        (on_log('locator = "LO"'), "logs[1].locator: this is shorter"),
        (on_log('locator = "45LO"'), "logs[1].locator: '45LO' is not a locator"),
        (on_log('received = "yesterday"'), "logs[1].received: give a date"),
        (on_log("penalty_percent = nan"), "logs[1].penalty_percent: wrong value"),
        (on_log('status = "guest"') + on_log('status = "ranked"'), "logs[2].status: logs[1] has already"),
        (on_log("sent = { serial = 1 }"), "logs[1].sent: 'serial' is not one of: square"),
        (on_log('sent = { square = "45" }'), "logs[1].sent.square: '45' is not a valid"),
        (on_log('operators = [{ born = "30.02.2000" }]'), "logs[1].operators[1].born: give a year"),
        (on_log('file = "x"').replace("logs", "files"), "files[1].file: no log has this name"),
        (on_qso("counts = true"), "qsos[1].line: name the QSO"),
        (on_qso('worked = "R4HAA"\ncounts = true'), "qsos[1].time: give a time"),
        (on_qso("line = 2\ncounts = true"), "qsos[1].line: line 2 of R4PAA.LOG is no QSO"),
        (on_qso("line = [6, 6]\ncounts = true"), "qsos[1].line: qsos[1] has already"),
        (on_qso('line = 6\ncounts = true\nfile = "x"'), "qsos[1].file: name one of the station's files"),
        (on_qso("line = 7\ncounts = true"), "qsos[1].counts: line 7 cannot be scored"),
    ],
)
def test_a_mistake_names_its_key(tmp_path, text, message):
    with pytest.raises(WsemError, match=re.escape(message)):
        pair(tmp_path, "3650", "14200").judge(text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_the_file_may_be_saved_by_notepad_among_the_logs(tmp_path, encoding):
    field = pair(tmp_path)
    text = on_log("penalty_points = 1").replace("By protocol 7", "Решение судейской коллегии")
    path = field.write("decisions.toml", text.replace("\n", "\r\n").encode(encoding))
    results = judge([field.folder], field.rules, decisions=path)
    assert results.entries["R4PAA"].remarks[0].reason == "Решение судейской коллегии"
    assert len(results.files) == 2


def test_every_key_is_documented_and_the_example_applies():
    manual = (ROOT / "docs" / "judging.md").read_text("utf-8")
    keys = [
        key
        for table in (LogDecision, QsoDecision, FileDecision, CorrectionDecision, Operator)
        for key in table.__struct_fields__
    ]
    assert [key for key in keys if f"`{key}`" not in manual] == []
    examples = ROOT / "examples"
    results = judge(
        [examples / "fo-champ-logs"], load_rules("fo-champ"), decisions=examples / "fo-champ-decisions.toml"
    )
    assert any(entry.penalty for entry in results.entries.values())


JUNK = st.one_of(
    st.integers(-(10**20), 10**20).map(str),
    st.text(max_size=8).map(lambda text: json.dumps(text, ensure_ascii=False)),
    st.sampled_from(
        ["true", "inf", "[]", "{}", '[""]', "0001-01-01", "9999-12-31T23:59:59-23:00", "12:00:00"]
    ),
)
PLAUSIBLE = {
    "shift_minutes": st.integers(-52_000_000, 52_000_000).map(str) | st.sampled_from(["1", "-1440"]),
    "category": st.sampled_from(['"SO-CW"', '"MO-MIX"']),
    "region": st.sampled_from(['"TA"', '"MA-01"']),
    "locator": st.sampled_from(['"AA00"', '"RR99XX"']),
    "team": st.text(max_size=5).map(lambda text: json.dumps(text, ensure_ascii=False)),
    "use": st.sampled_from(['"R4PAA.LOG"', '["r4paa.log", "R4PAA.LOG"]']),
    "received": st.dates().map(str),
    "penalty_percent": st.floats(0, 100).map(repr),
    "status": st.sampled_from(['"ranked"', '"guest"', '"checklog"', '"disqualified"']),
}


@given(
    st.fixed_dictionaries({}, optional=PLAUSIBLE),
    st.dictionaries(st.sampled_from(LogDecision.__struct_fields__[2:]), JUNK, max_size=1),
    st.sampled_from(["", on_qso("line = [6, 7]\ncounts = true"), on_qso("line = 7\ncounts = false")]),
)
def test_any_decisions_give_results_or_a_message(tmp_path_factory, plausible, junk, more):
    folder = tmp_path_factory.mktemp("fuzz")
    text = on_log("\n".join(f"{key} = {value}" for key, value in (plausible | junk).items())) + more
    try:
        results = pair(folder).judge(text)
    except WsemError as error:
        assert "decisions.toml" in str(error)
    else:
        assert all(0 <= entry.score <= entry.final.total for entry in results.entries.values())
        write_reports(results, folder / "out")


def test_a_word_sent_in_the_serials_column_is_corrected_and_a_serial_is_not(tmp_path):
    field = Field(tmp_path, "rdxc")
    field.log("UA3AAA", "1200 14020 CW 599 MO DL1AA 599 001")
    field.log("DL1AA", "1200 14020 CW 599 001 UA3AAA 599 MA")
    decision = '[[logs]]\ncall = "UA3AAA"\nreason = "A slip"\nsent = {{ serial = "{}" }}'
    assert field.verdicts()["DL1AA"] == "bad-exchange"
    assert field.verdicts(decision.format("MA"))["DL1AA"] == "ok"
    with pytest.raises(WsemError, match="'5' is not a valid"):
        field.judge(decision.format("5"))
