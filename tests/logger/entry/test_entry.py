import pytest

from logger.settings import Settings
from rigctl.station import Position
from support.keyers import FakeRadio
from support.logs import at


def test_the_worked_example_typed_at_the_radio(op):
    op.type("ua3aaa 1 ko85\r3650 ssb\rua3aaa 2\r3525 cw\rua3aaa 3\r7040\rr4pbb 7 lo45\r")
    op.type("7080\rssb\rra9oaa 15 no15\r7045 cw\rra4yaa 21 lo36{ctrl+y}")
    op.clock.time = at("2024-04-27 18:00")
    op.type("3520\rua3aaa 90\r7020\rra6uaa 64 ln46\r")
    assert [qso_score.points for qso_score in op.book.sheet.scores.values()] == [3, 5, 0, 2, 7, 0, 3, 4]
    assert "Score 30" in op.screen()


def test_what_is_shown_while_a_call_is_typed(op):
    screen = op.type("ra9ac 12 mo05").screen()
    for words in (
        "Send  001 LO45",
        "= 012 MO05",
        "+3, new square +2",
        "755 km 85°",
        "Chelyabinsk",
        "Tour 1, 2:00 left",
    ):
        assert words in screen
    screen = op.type("\rra9ac").screen()
    for words in (
        "RA9AC  DUPE",
        "Worked: 80 CW 16:00",
        "Needed: 160, 80 SSB, 40",
        "Exch [MO05",
        "Send  002 LO45",
    ):
        assert words in screen


def test_a_new_tour_resets_repeats_by_itself(op):
    op.type("ra9ac 12 mo05\rra9ac")
    op.clock.time = at("2024-04-27 18:00")
    assert "DUPE" not in op.screen()
    assert "Tour 2 has begun" in op.screen()


def test_outside_the_period_is_logged_with_a_warning(op):
    op.clock.time = at("2024-04-27 20:00")
    op.desk.tick()
    assert "0 points, outside the contest period" in op.type("ra9ac 12 mo05\r").screen()
    assert (len(op.log), op.score) == (1, 0)


def test_a_prefill_alone_never_logs_and_another_locator_is_queried(op):
    op.type("ra9ac 12 mo05\r7020\rra9ac\r")
    assert len(op.log) == 1
    assert "Check MO06: RA9AC was MO05 before" in op.type("13 mo06").screen()
    assert op.type("\r").log[1] == "RA9AC 002 LO45 013 MO06"


@pytest.mark.parametrize(
    ("typed", "why"),
    [
        ("ua3 1 ko85", "UA3 is not a call"),
        ("ua3aaa 1 ko8", "KO8 is not a valid square"),
        ("r4paa 1 lo45", "own call"),
    ],
)
def test_invalid_typing_is_explained_and_kept(op, typed, why):
    assert why in op.type(typed + "\r").screen()
    assert (op.log, f"{op.entry.call} {op.entry.draft.exchange.text}") == ([], typed.upper())


@pytest.mark.parametrize(
    ("tuning", "why"), [("7045", "7040-7060 kHz"), ("3600 ssb", "off limits"), ("14020", "outside")]
)
def test_enter_refuses_a_barred_frequency_until_forced(op, tuning, why):
    op.type(f"{tuning}\rua3aaa 1 ko85\r\r")
    assert op.log == []
    assert why in op.desk.notices.problem
    assert len(op.type("{ctrl+y}").log) == 1


def test_a_setting_makes_off_limits_a_warning_but_never_forbidden(sit_down):
    op = sit_down(settings=Settings(off_limits="warn")).type("3600 ssb\rua3aaa 1 ko85\r")
    assert "off limits" in op.desk.notices.latest.text
    assert len(op.type("7045\rua3bbb 1 ko85\r").log) == 1


def test_not_recommended_is_only_a_hint(op):
    assert "Hint: CW is recommended in 7010-7040" in op.type("7005\r").screen()
    assert op.type("ua3aaa 1 ko85\r").score == 5


def test_split_is_judged_by_the_transmit_frequency(sit_down):
    radio = FakeRadio()
    radio.set(split=True, tx_hz=7_045_000)
    op = sit_down(positions=[Position(radio)]).type("ua3aaa 1 ko85\r")
    assert op.log == []
    assert "split TX 7045.0" in op.screen()


def test_a_band_by_hand_has_no_frequency_and_is_no_breach(op):
    op.type("160\rssb\rua3aaa 1 ko85\r")
    assert [(q.band, q.hz, q.mode) for q in op.book.qsos] == [("160m", 0, "SSB")]


def test_a_serial_in_the_call_field_does_not_change_the_band(op):
    assert op.type("040\r{ctrl+w}20\r").desk.dial.tuning.hz == 3_520_000


def test_the_russian_layout(op):
    op.type("7020ю5\rгф3ффф.з 1 лщ85\r")
    assert (op.log, op.book.last.hz) == (["UA3AAA/P 001 LO45 001 KO85"], 7_020_500)


def test_editing_keys_act_in_order(op):
    op.type("ra9ax{backspace}c{home}{delete}u{tab}mo0512{left}{left} \r")
    assert op.log == ["UA9AC 001 LO45 012 MO05"]


def test_wipe_can_be_undone_and_loses_nothing_typed_since(op):
    op.type("ua3aaa 1 ko85{ctrl+w}")
    assert op.entry.empty
    op.type("r4pbb{ctrl+z}")
    assert (op.entry.call, op.entry.draft.exchange.text) == ("UA3AAA", "1 KO85")
    assert op.type("{ctrl+z}").entry.call == "R4PBB"


def test_a_paste_waits_behind_a_line_that_is_refused(op):
    op.controls.paste("UA3AAA 1 KO85\r\nUА3ВВВ 2 KO8\r\nUA3CCC 3 KO85\r\n")
    assert "Pasted lines waiting: 1" in op.screen()
    op.type("6\r")
    assert [(q.call, q.received[1]) for q in op.book.qsos] == [
        ("UA3AAA", "KO85"),
        ("UA3BBB", "KO86"),
        ("UA3CCC", "KO85"),
    ]


def test_waiting_pasted_lines_never_go_into_a_prompt_or_a_form(op):
    op.type("r4pbb 1 lo45\r7045\r").controls.paste("UA3AAA 1 KO85\nUA3BBB 2 KO85\n")
    op.type("{ctrl+q}\r:7030\r\r")
    assert [q.call for q in op.book.qsos] == ["R4PBB", "UA3AAA", "UA3BBB"]


def test_a_void_keeps_its_serial_and_frees_its_repeat(op):
    op.type("ua3aaa 1 ko85\rua3aaa 2\r{up}{up}{ctrl+d}")
    assert [qso_score.verdict for qso_score in op.book.sheet.scores.values()] == ["void", "ok"]
    op.type("ua3bbb 1 ko85\r{ctrl+d}ua3ccc 1 ko85\r")
    assert [q.sent[0] for q in op.book.qsos] == ["001", "002", "003", "004"]
    assert [q.void for q in op.type("{ctrl+z}").book.qsos] == [True, False, False, False]


def test_search_edit_and_undo_with_the_score_following(op):
    op.type("ua3aaa 1 ko85\rra9oaa 2 no15\rr4pbb 3 lo45\r")
    assert op.score == 5 + 7 + 2
    assert "Found: 1" in op.type("{ctrl+f}9oa").screen()
    op.type("\r{tab}lo36\r")
    assert (op.log[1], op.score) == ("RA9OAA 002 LO45 002 LO36", 5 + 5 + 2)
    assert "Earlier: 16:00 3520 CW RA9OAA 002 LO45 / 002 NO15" in op.type("{up}{up}\r").screen()
    assert op.type("{escape}{escape}{ctrl+z}").score == 14


def test_a_bad_edit_keeps_the_form_open(op):
    op.type("ua3aaa 1 ko85\r{ctrl+q}{tab}{tab}{tab}99\r")
    assert "is not a frequency" in op.screen()
    assert op.type("7021\r").book.last.band == "40m"


def test_each_band_has_its_own_serials_where_the_contest_says(sit_down):
    op = sit_down("siberia-fd").type(
        "ra9yaa 4 no33mp\rra9ybb 1 no33mp\r432\rra9yaa 1\r144\rra9ycc 1 no33mp\r"
    )
    assert [(q.band, q.sent[1]) for q in op.book.qsos] == [
        ("2m", "001"),
        ("2m", "002"),
        ("70cm", "001"),
        ("2m", "003"),
    ]


def test_a_qso_moved_to_another_band_frees_no_number_and_skips_none(sit_down):
    op = sit_down("siberia-fd").type("ra9yaa 4 no33mp\rra9ybb 1 no33mp\r{ctrl+q}{tab}{tab}{tab}432\r")
    op.type("ra9ycc 1 no33mp\r432\rra9ydd 1 no33mp\rra9yee 1 no33mp\r")
    assert [q.sent[1] for q in op.book.qsos] == ["001", "002", "003", "001", "003"]


def test_a_report_other_than_59_is_sent_once(sit_down):
    op = sit_down("siberia-fd").type("ra9yaa[55\r")
    assert "Send  55 001 NO15LA" in op.screen()
    op.type(" 57 4 no33mp\rra9ybb 1 no33mp\r")
    assert [(q.sent[0], q.received[0]) for q in op.book.qsos] == [("55", "57"), ("59", "59")]


def test_each_qso_keeps_its_operator(op):
    op.type("opon r4pbb\rua3aaa 1 ko85\rua3bbb 1 ko85{ctrl+o}r4pcc\r\r")
    assert [q.operator for q in op.book.qsos] == ["R4PBB", "R4PCC"]


def test_a_command_can_be_typed_without_losing_the_entry(op):
    op.type("7045\rua3aaa 1 ko85:7030\r\r")
    assert op.book.last.hz == 7_030_000


def test_a_call_typed_over_the_help_is_not_lost(op):
    assert "Keys and commands" in op.type("?").screen()
    assert op.type("ua3aaa 1 ko85\r").log == ["UA3AAA 001 LO45 001 KO85"]


def test_quitting_over_an_unlogged_entry_asks_twice(op):
    assert not op.type("ua3aaa{ctrl+x}").desk.finished
    assert op.type("{ctrl+x}").desk.finished


def test_a_corrected_locator_reaches_the_qsos_logged(op):
    op.type("ua3aaa 1 ko85\rsetup\r\r\rko85{ctrl+s}")
    assert (op.log, op.score) == (["UA3AAA 001 KO85 001 KO85"], 2)


def test_paper_times_carry_over_and_serials_can_be_set(sit_down):
    op = sit_down("popov-vhf", paper=True)
    op.type(
        "145500\r1558 r9caa 1 mo06ht\r02 r9fbb 2 lo87dv\rr9fcc 3 lo88da\rnr 7\r0205\rr9caa 9\r02:06 r9fbb 4\r"
    )
    times = [
        "2025-03-22 15:58",
        "2025-03-22 16:02",
        "2025-03-22 16:02",
        "2025-03-23 02:05",
        "2025-03-23 02:06",
    ]
    assert [q.time for q in op.book.qsos] == list(map(at, times))
    assert [q.sent[1] for q in op.book.qsos] == ["001", "002", "003", "007", "008"]
    assert op.score == 293 + 14 + 4 + 293 + 14


def test_on_paper_a_time_is_not_taken_for_a_frequency(sit_down):
    op = sit_down(paper=True).type("3520\r1830\rua3aaa 1 ko85\r")
    assert (op.book.last.time, op.book.last.hz) == (at("2024-04-27 18:30"), 3_520_000)


def test_two_loggers_on_one_log_share_qsos_and_never_a_serial(sit_down):
    one, other = sit_down().type("3520\rua3a"), sit_down().type("3520\r")
    assert "Send  002" in other.screen()
    other.type("ua3bbb 1 ko85\r")
    assert "Send  001" in one.screen()
    assert "UA3BBB  DUPE" in one.type("{ctrl+w}ua3bbb").screen()
    one.type("{ctrl+w}")
    other.type("ua3ccc 1 ko85\rua3ddd 1 ko85\r")
    assert [q.sent[0] for q in other.book.qsos] == ["002", "001", "003"]


def test_the_last_qso_is_ones_own_though_another_logger_has_logged_since(sit_down):
    one, other = sit_down().type("3520\rua3aaa 1 ko85\r"), sit_down()
    other.type("ua3bbb 1 ko85\r")
    one.wait_for("UA3BBB")
    assert [q.void for q in one.type("{ctrl+d}").book.qsos] == [True, False]


def test_a_report_alone_is_asked_about_and_a_true_599_can_be_logged(sit_down):
    op = sit_down("cq-m").type("14020\rk1aaa 5nn\r\r")
    assert (op.log, op.desk.notices.problem) == (
        [],
        "599 looks like the report. Type the serial, or 599 again",
    )
    assert op.type("12\rk1bbb 599\r599\r").log == ["K1AAA 599 001 599 012", "K1BBB 599 002 599 599"]


def test_a_second_wipe_brings_nothing_back(op):
    op.type("ua3aaa{ctrl+w}{ctrl+w}")
    assert "Wiped" in op.screen()
    assert op.type("ua3bbb").entry.call == "UA3BBB"
    assert "Wiped" not in op.screen()


@pytest.mark.parametrize("begun", ["ra9yaa[55\r", "[55\r"])
def test_a_chosen_report_goes_with_the_wipe(sit_down, begun):
    op = sit_down("siberia-fd").type(begun + "{ctrl+w}ra9ybb 1 no33mp\r")
    assert op.book.last.sent[0] == "59"


def test_nr_sets_the_next_serial_of_a_live_log(sit_down):
    op = sit_down("siberia-fd").type("ra9yaa 1 no33mp\rra9ybb:nr 45\r 1 no33mp\rra9ycc 1 no33mp\r")
    assert [q.sent[1] for q in op.type("432\rra9yaa 1\r").book.qsos] == ["001", "045", "046", "001"]
    assert "001 is already in the log" in op.type("nr 1\r").screen()


def test_the_browsers_cursor_stays_on_its_qso_when_another_logger_adds_one(sit_down):
    one, other = sit_down().type("3520\rua3aaa 1 ko85\rua3bbb 1 ko85\r{up}"), sit_down()
    other.type("ua3ccc 1 ko85\r")
    one.wait_for("UA3CCC")
    assert [q.call for q in one.type("{ctrl+d}").book.qsos if q.void] == ["UA3BBB"]


def test_a_logger_that_has_logged_nothing_voids_nothing_of_the_others(sit_down):
    one, other = sit_down(), sit_down().type("ua3aaa 1 ko85\r")
    one.wait_for("UA3AAA")
    assert not one.type("{ctrl+d}").book.last.void
    assert other.type("{ctrl+d}").book.last.void


def test_the_next_qso_typed_blindly_after_a_refusal_does_not_replace_the_refused_one(sit_down):
    op = sit_down("cq-m").type("14020\rk1aaa 59\rk1aab 60\r")
    assert (op.log, op.entry.call) == ([], "K1AAA")
    assert "K1AAB looks like the next QSO" in op.desk.notices.problem


def test_a_refused_command_does_not_swallow_the_next_qso(op):
    assert "not a command" in op.type(":nonsense\r").screen()
    assert op.type("ua3aaa 1 ko85\r").log == ["UA3AAA 001 LO45 001 KO85"]


def test_on_paper_five_digits_are_a_frequency_and_a_stray_time_is_no_call(sit_down):
    op = sit_down("cq-m", paper=True).type("14030 cw\r1205 g3aaa 1\r21030\r1206 g3bbb 2\r")
    assert [qso.hz for qso in op.book.qsos] == [14_030_000, 21_030_000]
    assert len(op.type("20\r1209 g3eee 4\r").log) == 2
    assert "though another QSO has it" in op.type("{ctrl+w}nr 2\r").screen()


def test_an_edit_leaves_what_another_logger_corrected_while_the_form_was_open(sit_down):
    one = sit_down().type("3520\rua3aaa 1 ko85\r{ctrl+q}{tab}2 ko85")
    sit_down().type("{ctrl+q}{tab}ko86\r")
    assert one.type("\r").book.last.received == ("002", "KO86")
