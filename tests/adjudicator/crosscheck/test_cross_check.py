"""Single rules of the cross-check, on logs small enough to judge by eye."""

import pytest

from support.judging import FIRST_LINE, Field, edi, edited_rules

MINE = "1600 3520 CW 001 LO45 UA3AAA 004 KO85"
THEIRS = "1600 3520 CW 004 KO85 R4PAA 001 LO45"


@pytest.mark.parametrize(
    ("mine", "theirs", "my_verdict", "their_verdict"),
    [
        (MINE, THEIRS, "ok", "ok"),
        ("1602 3500 CW 1 LO45 UA3AAA 0004 ko85", THEIRS, "ok", "ok"),
        (MINE.replace("1600", "1603"), THEIRS, "time", "time"),
        (MINE.replace("1600", "1900"), THEIRS, "time", "time"),
        (MINE.replace("3520", "7020"), THEIRS, "band-mode", "band-mode"),
        (MINE.replace("CW", "PH"), THEIRS, "band-mode", "band-mode"),
        (MINE.replace("004", "005"), THEIRS, "bad-exchange", "partner-bad-exchange"),
        (MINE.replace("KO85", "KO86"), THEIRS, "bad-exchange", "partner-bad-exchange"),
        (MINE.replace("004", "005"), THEIRS.replace("001", "002"), "bad-exchange", "bad-exchange"),
        (MINE.replace("001 ", ""), THEIRS, "bad-exchange", "partner-bad-exchange"),
        (MINE.replace("UA3AAA", "UA3AAB"), THEIRS, "bad-call", "partner-bad-call"),
        (MINE.replace("UA3AAA", "UA3AAA/P"), THEIRS, "bad-call", "partner-bad-call"),
        (MINE.replace("UA3AAA", "UA3AAB"), THEIRS.replace("R4PAA", "R4PAN"), "bad-call", "bad-call"),
        (MINE.replace("UA3AAA 004", "UA3AAB 005"), THEIRS, "bad-call", "partner-bad-call"),
        ("X " + MINE, THEIRS, "void", "ok"),
        (MINE.replace("1600", "1559"), THEIRS, "out-of-period", "ok"),
        (MINE.replace("3520", "5000"), THEIRS, "out-of-band", "ok"),
        (MINE.replace("3520", "7045"), THEIRS.replace("3520", "7040"), "forbidden-frequency", "ok"),
        (MINE.replace("1600", "16x0"), THEIRS, "unreadable", "ok"),
        (MINE.replace("CW", "??"), THEIRS, "unreadable", "ok"),
        # Nothing but the calls ties these two lines, so they are two QSOs.
        ("1900 7020 CW 050 LO45 UA3AAA 070 KO85", THEIRS, "not-in-log", "not-in-log"),
        # Too little to accuse anyone: another call altogether, other numbers, another time.
        (MINE.replace("UA3AAA", "RK9XYZ"), THEIRS, "no-log", "not-in-log"),
        ("1600 3520 CW 009 LO45 UA3AAB 020 KO85", THEIRS, "no-log", "not-in-log"),
        ("1610 3520 CW 001 LO45 UA3AAB 004 KO85", THEIRS, "no-log", "not-in-log"),
        (MINE.replace("UA3AAA", "R4PAA"), THEIRS, "not-in-log", "not-in-log"),
    ],
)
def test_one_qso(tmp_path, mine, theirs, my_verdict, their_verdict):
    field = Field(tmp_path, "fo-champ")
    field.log("R4PAA", mine)
    field.log("UA3AAA", theirs)
    assert field.verdicts() == {"R4PAA": my_verdict, "UA3AAA": their_verdict}
    assert all(lost.reason for call in ("R4PAA", "UA3AAA") for lost in field.lost(call))


def test_a_busted_call_is_traced_though_the_wrong_call_sent_a_log(tmp_path):
    field = Field(tmp_path, "fo-champ")
    field.log("R4PAA", MINE.replace("UA3AAA", "UA3AAB"))
    field.log("UA3AAA", THEIRS)
    field.log("UA3AAB")
    assert field.verdicts() == {"R4PAA": "bad-call", "UA3AAA": "partner-bad-call", "UA3AAB": ""}
    (lost,) = field.lost("R4PAA")
    assert lost.reason == "The call was logged as UA3AAB; the station worked was UA3AAA"
    assert (lost.line, lost.partner, lost.partner_line) == (FIRST_LINE, "UA3AAA", FIRST_LINE)
    assert lost.partner_text == "QSO: 3520 CW 2024-04-27 1600 UA3AAA 004 KO85 R4PAA 001 LO45"


def test_nobody_is_accused_where_two_stations_fit(tmp_path):
    field = Field(tmp_path, "fo-champ")
    field.log("R4PAA", MINE.replace("UA3AAA", "UA3AAC"))
    field.log("UA3AAA", THEIRS)
    field.log("UA3AAB", THEIRS)
    assert field.verdicts() == {"R4PAA": "no-log", "UA3AAA": "not-in-log", "UA3AAB": "not-in-log"}


def test_a_line_confirms_only_one(tmp_path):
    field = Field(tmp_path, "fo-champ")
    field.log("R4PAA", MINE.replace("1600", "1759"), "1800 3520 CW 002 LO45 UA3AAA 004 KO85")
    field.log("UA3AAA", THEIRS.replace("1600", "1759"))
    assert field.verdicts() == {"R4PAA": "ok not-in-log", "UA3AAA": "ok"}


def test_a_sound_line_takes_the_partner_before_a_void_one(tmp_path):
    field = Field(tmp_path, "fo-champ")
    field.log("R4PAA", "X " + MINE, MINE)
    field.log("UA3AAA", THEIRS)
    assert field.verdicts() == {"R4PAA": "void ok", "UA3AAA": "ok"}
    assert field.results.entries["R4PAA"].claimed_qsos == 1


def test_a_second_attempt_rescues_a_spoilt_qso_and_only_then_is_a_dupe(tmp_path):
    field = Field(tmp_path, "fo-champ")
    field.log("R4PAA", *(f"16{n}0 3520 CW {n} LO45 UA3AAA {r} KO85" for n, r in ((1, 9), (2, 2), (3, 3))))
    field.log("UA3AAA", *(f"16{n}0 3520 CW {n} KO85 R4PAA {n} LO45" for n in (1, 2, 3)))
    assert field.verdicts() == {"R4PAA": "bad-exchange ok dupe", "UA3AAA": "partner-bad-exchange ok dupe"}
    # CW 2, 755 km 1, and a new square 2.
    assert [(line.points, line.bonus) for line in field.results.entries["R4PAA"].lines] == [
        (0, 0),
        (3, 2),
        (0, 0),
    ]
    assert [lost.reason for lost in field.lost("R4PAA")] == [
        "You miscopied the exchange (serial: logged 009, sent 001)",
        "Repeats the QSO of 16:20, which counts",
    ]


@pytest.mark.parametrize("category", ["SO-SSB", "CHECKLOG"])
def test_a_log_that_cannot_score_still_confirms(tmp_path, category):
    field = Field(tmp_path, "fo-champ")
    field.log("R4PAA", MINE, category=category)
    field.log("UA3AAA", THEIRS)
    assert field.verdicts() == {"R4PAA": "off-category" if category == "SO-SSB" else "ok", "UA3AAA": "ok"}


@pytest.mark.parametrize(
    ("mine", "my_verdict", "their_verdict"),
    [
        ("1203 14020 CW 599 001 DL1AAA 579 012", "ok", "ok"),
        ("1204 14020 CW 599 001 DL1AAA 599 012", "time", "time"),
        ("1200 14020 CW 599 001 DL1AAA 599 013", "bad-exchange", "partner-bad-exchange+"),
        ("1200 14020 CW 599 001 DL1AAB 599 012", "bad-call", "partner-bad-call+"),
        ("1200 14020 CW 599 001 JA1XYZ 599 077", "no-log+", "not-in-log"),
    ],
)
def test_cq_m_costs_only_the_copier_and_counts_stations_with_no_log(
    tmp_path, mine, my_verdict, their_verdict
):
    field = Field(tmp_path, "cq-m")
    field.log("UA3AAA", mine)
    field.log("DL1AAA", "1200 14020 CW 599 012 UA3AAA 599 001")
    assert field.verdicts() == {"UA3AAA": my_verdict, "DL1AAA": their_verdict}


@pytest.mark.parametrize(
    ("costs", "verdict"),
    [("bad_call_costs", "partner-bad-call"), ("bad_exchange_costs", "partner-bad-exchange")],
)
def test_the_settings_for_busted_calls_and_exchanges_are_independent(tmp_path, costs, verdict):
    field = Field(tmp_path, edited_rules("cq-m", f'{costs} = "copier"', f'{costs} = "both"'))
    field.log("UA3AAA", "1200 14020 CW 599 001 DL1AAB 599 013")
    field.log("DL1AAA", "1200 14020 CW 599 012 UA3AAA 599 001")
    assert field.verdicts() == {"UA3AAA": "bad-call", "DL1AAA": verdict}


def test_a_station_with_no_log_may_need_several_witnesses(tmp_path):
    field = Field(tmp_path, edited_rules("cq-m", "no_log_counts_from = 1", "no_log_counts_from = 2"))
    twice = ["1210 14020 CW 599 002 K1AAA 599 001", "1220 7020 CW 599 003 K1AAA 599 002"]
    field.log("UA3AAA", "1200 14020 CW 599 001 JA1AAA 599 001", *twice)
    field.log("DL1AAA", "1230 14020 CW 599 001 JA1AAA 599 002")
    assert field.verdicts() == {"UA3AAA": "no-log+ no-log no-log", "DL1AAA": "no-log+"}


@pytest.mark.parametrize(
    ("mine", "verdict"),
    [
        ("1203 RA9YAA 2 599 001 599 004 NO33MP", "ok"),
        ("1203 RA9YAA 1 59 001 59 004 NO33MP", "ok"),
        ("1203 RA9YAA 2 599 001 598 004 NO33MP", "bad-exchange"),
        ("1203 RA9YAA 2 599 001 599 004 NO33MQ", "bad-exchange"),
        ("1203 RA9YAA 2 599 001 599 004 NO33", "bad-exchange"),
    ],
)
def test_siberia_compares_the_report_and_not_the_mode(tmp_path, mine, verdict):
    field = Field(tmp_path, "siberia-fd")
    field.write("a.edi", edi("RA9OAA", "NO15LA", "432 MHz", mine))
    field.write("b.edi", edi("RA9YAA", "NO33MP", "432 MHz", "1200 RA9OAA 2 599 004 599 001 NO15LA"))
    assert field.verdicts()["RA9OAA"] == verdict
    assert [entry.score for entry in field.results.entries.values()] == [612 * (verdict == "ok")] * 2


@pytest.mark.parametrize(("report", "verdict"), [("598", "ok"), ("59", "ok"), ("589", "bad-exchange")])
def test_popov_compares_only_r_and_s(tmp_path, report, verdict):
    field = Field(tmp_path, "popov-vhf")
    field.log("R9FAA", f"1500 144 CW 599 001 LO88DA R9FBB {report} 001 LO87DV")
    field.log("R9FBB", "1500 144 CW 599 001 LO87DV R9FAA 599 001 LO88DA")
    assert field.verdicts()["R9FAA"] == verdict


@pytest.mark.parametrize(
    ("serials", "status"),
    [
        ([*range(1, 20), 21], "ranked"),  # 1 in 20 is not more than 5%
        ([*range(1, 20), 22], "disqualified"),
        ([*range(1, 20), 19], "ranked"),
        ([*range(1, 19), 20, 20], "disqualified"),
        ([*range(1, 19), 20], "disqualified"),
        ([*range(3, 23)], "disqualified"),
    ],
)
def test_popov_disqualifies_for_serials_and_the_log_still_confirms(tmp_path, serials, status):
    field = Field(tmp_path, "popov-vhf")
    lines = [
        f"{'X ' * (at > 0)}15{at:02d} 144 FM 59 {n} LO88DA R9FBB 59 001 LO87DV"
        for at, n in enumerate(serials)
    ]
    field.log("R9FAA", *lines)
    field.log("R9FBB", f"1500 144 FM 59 001 LO87DV R9FAA 59 {serials[0]} LO88DA")
    assert field.verdicts()["R9FBB"] == "ok"
    assert field.results.entries["R9FAA"].status == status


def test_hundreds_of_identical_lines_pair_one_to_one(tmp_path):
    field = Field(
        tmp_path, edited_rules("fo-champ", 'once_per = ["tour", "band", "mode"]', "unlimited = true")
    )
    field.log("R4PAA", *[MINE] * 500)
    field.log("UA3AAA", *[THEIRS] * 499)
    verdicts = field.verdicts()
    assert (verdicts["R4PAA"].split().count("ok"), verdicts["UA3AAA"].split().count("ok")) == (499, 499)
