import csv

from adjudicator.check import check_logs
from adjudicator.judge import write_reports
from adjudicator.reports.protocol import ScoreParts
from exports.reading import read_log
from support.judging import Field, edited_rules
from support.rule_files.limited import limited


def contest(tmp_path, judging="", **header):
    """K1AA claims 5 QSOs and 5 zones. The third has a wrong serial, the fourth a wrong zone."""
    field = Field(tmp_path, limited(f"[judging]\nbad_exchange_costs = 'copier'\n{judging}"))
    field.log(
        "K1AA",
        "0100 7010 CW 1 5 K2AA 1 2",
        "0101 7010 CW 2 5 K3AA 1 3",
        "0102 14010 CW 3 5 K4AA 9 4",
        "0103 21010 CW 4 5 K5AA 1 15",
        "0300 21010 CW 5 5 K6AA 1 6",
        **header,
    )
    for number, time, khz in ((2, "0100", 7010), (3, "0101", 7010), (4, "0102", 14010), (5, "0103", 21010)):
        field.log(f"K{number}AA", f"{time} {khz} CW 1 {number} K1AA {number - 1} 5")
    return field


def report(field, tmp_path):
    write_reports(field.results, tmp_path / "out")
    return (tmp_path / "out/public/entrants/K1AA.txt").read_text("utf-8")


def test_a_penalty_comes_off_the_points_and_all_adds_up(tmp_path):
    field = contest(tmp_path, "no_log_counts_from = 1\npenalties = { not-in-log = 1 }")
    field.log("K3AA", "0500 7010 CW 1 3 K9ZZ 1 1")
    entry = field.judge().entries["K1AA"]
    assert (entry.claimed_score, entry.score) == (50, (2 + 2 - 2) * 2)
    assert "does not hold this QSO. Penalty, points: 2" in report(field, tmp_path)
    with (tmp_path / "out/qsos.csv").open(newline="") as file:
        assert [r["points"] for r in csv.DictReader(file) if r["entry"] == "K1AA"] == [
            "2",
            "-2",
            "0",
            "0",
            "2",
        ]
    assert ScoreParts(field.results).of(*entry.places[0]) == [2, 2]
    waived = '[[qsos]]\ncall = "K1AA"\nline = 7\ncounts = false\nreason = "No penalty"'
    assert field.judge(waived).entries["K1AA"].score == 4 * 2


def test_half_credit_gives_only_the_multipliers_copied_right(tmp_path):
    field = contest(tmp_path, "credit_percent = { bad-exchange = 50 }")
    assert field.verdicts()["K1AA"] == "ok ok bad-exchange+ bad-exchange+ no-log"
    assert field.results.entries["K1AA"].score == (2 + 2 + 1 + 1) * 3
    text = report(field, tmp_path)
    assert "QSOs that did not count: 1" in text
    assert "QSOs that counted in part: 2" in text
    assert "logged 015, sent 005). Points given: 1. It does not give the multiplier" in text
    assert "counted in part: 2" in (tmp_path / "out/public/entrants/K1AA.html").read_text("utf-8")


def test_a_station_without_a_log_may_count_and_give_no_multiplier(tmp_path):
    field = contest(tmp_path, "no_log_counts_from = 1\nno_log_multiplier_from = 2")
    assert field.judge().entries["K1AA"].score == 6 * 2
    assert "K6AA sent no log; the call is in fewer logs than 2. Points given: 2" in report(field, tmp_path)


def test_too_great_a_loss_makes_a_check_log_unless_the_judges_rank_it(tmp_path):
    # 8 of 50 are left: a loss of 84%.
    assert contest(tmp_path, "max_loss_percent = 84").judge().entries["K1AA"].status == "ranked"
    field = contest(tmp_path, "max_loss_percent = 83")
    assert field.judge().entries["K1AA"].status == "checklog"
    assert "more than 83%" in report(field, tmp_path)
    ranked = '[[logs]]\ncall = "K1AA"\nstatus = "ranked"\nreason = "Protest upheld"'
    assert field.judge(ranked).entries["K1AA"].status == "ranked"


def test_the_check_and_the_judges_find_the_same_breach_and_the_partner_keeps_the_qso(tmp_path):
    field = contest(tmp_path, "penalties = { bad-exchange = 1 }", category="MS")
    verdicts = field.verdicts()
    assert (verdicts["K1AA"], verdicts["K4AA"]) == (
        "ok ok bad-exchange band-change no-log",
        "partner-bad-exchange+",
    )
    assert field.results.entries["K1AA"].claimed_score == 10 * 5
    lost = field.lost("K1AA")[1]
    assert "may be left only after 10 min" in lost.reason
    assert "guessed" in lost.reason
    log = read_log((field.folder / "K1AA.LOG").read_bytes(), "K1AA.LOG", field.rules)
    findings = check_logs([log], field.results.contest)
    assert [(each.line, each.text) for each in findings if each.severity == "error"] == [(9, lost.reason)]
    assert any("lack the transmitter" in each.text for each in findings)


def test_an_overlays_limit_holds_only_in_its_own_table(tmp_path):
    tables = "tables = [{ id = 'all' }, { id = 'o', per = 'overlay', together = true, title = 'O' }]"
    field = contest(tmp_path, f"no_log_counts_from = 1\n{tables}", more=["CATEGORY-OVERLAY: CLASSIC"])
    entry = field.judge().entries["K1AA"]
    assert entry.score == 6 * 3
    assert field.tables()["o/CLASSIC"] == [(1, "K1AA", 4 * 2)]
    assert ScoreParts(field.results).of(*entry.places[1]) == [4, 2]


def test_a_log_that_names_no_bands_gets_its_best(tmp_path):
    field = contest(tmp_path, "no_log_counts_from = 1", category="SO2B")
    assert field.verdicts()["K1AA"] == "ok ok off-category bad-exchange no-log+"


def test_half_credit_is_lost_where_the_partner_busted_the_call(tmp_path):
    field = contest(tmp_path, "credit_percent = { bad-exchange = 50 }")
    field.log("K5AA", "0103 21010 CW 1 5 K1AB 4 5")
    assert field.verdicts()["K1AA"] == "ok ok bad-exchange+ partner-bad-call no-log"


def test_with_dupes_unchecked_one_line_confirms_a_qso_logged_twice(tmp_path):
    field = Field(tmp_path, limited("[judging]\ncheck_repeats = false"))
    field.log("K1AA", *(f"{time} 7010 CW 1 5 K2AA 1 2" for time in ("0100", "0103", "0104")))
    field.log("K2AA", "0100 7010 CW 1 2 K1AA 1 5")
    assert field.verdicts() == {"K1AA": "ok ok not-in-log", "K2AA": "ok"}
    assert (field.results.entries["K1AA"].claimed_score, field.results.entries["K1AA"].score) == (2, 4)


def test_a_table_takes_a_split_category_whole_and_goes_by_what_entrants_send(tmp_path):
    table = "{ id = 'z', categories = ['SOAB'], own = 'five', together = true, title = 'Z' }"
    field = contest(tmp_path, f"tables = [{table}]\n[stations.five]\nsent = {{ zone = '*5' }}")
    field.judge()
    assert field.tables() == {"z": [(1, "K1AA", 8), (2, "K5AA", 2)]}


def test_a_dupe_of_a_lost_qso_costs_no_second_penalty(tmp_path):
    field = Field(tmp_path, limited("[judging]\npenalties = { not-in-log = 2 }"))
    field.log("K1AA", "0100 7010 CW 1 5 K2AA 1 2", "0200 7010 CW 2 5 K2AA 9 2")
    field.log("K2AA", "0500 7010 CW 1 2 K9ZZ 1 5")
    entry = field.judge().entries["K1AA"]
    assert ([line.points for line in entry.lines], entry.score) == ([-4, 0], 0)


def test_a_station_without_a_log_must_have_sent_a_county_of_its_country(tmp_path):
    field = Field(
        tmp_path, edited_rules("nrau-baltic-cw", "no_log_counts_from = 10", "no_log_counts_from = 2")
    )
    field.log("ES1AA", "0900 3520 CW 599 1 TL OH2AA 599 1 UU", "0901 7020 CW 599 2 TL OH2AA 599 2 RR")
    assert field.verdicts()["ES1AA"] == "no-log+ no-log"
    assert field.results.entries["ES1AA"].score == 1
    assert field.lost("ES1AA")[0].reason == "OH2AA sent no log; RR is not a known county"
