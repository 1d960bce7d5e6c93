import pytest

from contests.categories import signals_at_once
from contests.limits import Limits, OperatingLimits
from contests.qso import Entrant, Qso
from support.rule_files.limited import limited
from wsem_base.errors import WsemError


def broken(limits, *lines, transmitters=1):
    """The times of the lines that break a limit. A line is `hhmm band [SSB] [tx0|tx1] [new]`."""
    operating, times = OperatingLimits(limits, transmitters), []
    for time, band, *rest in map(str.split, lines):
        stated = next((int(word[2]) for word in rest if word.startswith("tx")), None)
        seconds = int(time[:2]) * 3600 + int(time[2:]) * 60
        qso = Qso(seconds, band, 0, "SSB" if "SSB" in rest else "CW", "K1AA", (), (), transmitter=stated)
        if operating.add(qso, "new" in rest):
            times.append(time)
    return times


def test_with_no_breaks_the_hours_run_from_the_first_qso():
    assert broken(Limits(hours=2), "0310 40m", "0509 40m", "0510 40m") == ["0510"]


def test_a_break_needs_its_whole_minutes_empty():
    limits = Limits(hours=1, break_minutes=30)
    assert broken(limits, "0100 40m", "0114 40m", "0144 40m", "0159 40m", "0200 40m") == ["0200"]
    # 15 minutes, a break, and 45 more.
    assert broken(limits, "0100 40m", "0114 40m", "0145 40m", "0210 40m", "0229 40m", "0230 40m") == ["0230"]


def test_a_pause_beyond_the_breaks_allowed_is_operating_time():
    lines = ("0100 40m", "0400 40m", "0700 40m")
    assert broken(Limits(hours=1, break_minutes=120), *lines) == []
    assert broken(Limits(hours=1, break_minutes=120, max_breaks=1), *lines) == ["0700"]


def test_an_early_qso_is_lost_and_begins_no_stay():
    lines = ("0100 40m", "0105 20m", "0106 40m", "0109 20m", "0110 20m", "0119 40m", "0120 40m")
    assert broken(Limits(stay_minutes=10), *lines) == ["0105", "0109", "0119"]


def test_changes_go_by_the_clock_hour():
    lines = ("0150 40m", "0151 20m", "0152 40m", "0153 40m", "0154 20m", "0155 40m", "0200 20m", "0201 40m")
    assert broken(Limits(changes_per_hour=2), *lines) == ["0154", "0155"]


def test_a_change_of_mode_counts_only_where_the_rules_say():
    assert broken(Limits(stay_minutes=10), "0100 40m", "0101 40m SSB") == []
    assert broken(Limits(stay_minutes=10, mode_changes=True), "0100 40m", "0101 40m SSB") == ["0101"]


def test_each_transmitter_has_its_own_changes():
    limits = Limits(changes_per_hour=1)
    stated = ("0100 40m tx0", "0101 20m tx1", "0102 80m tx0", "0103 15m tx1", "0104 20m tx1", "0105 80m tx0")
    assert broken(limits, *stated, transmitters=2) == ["0104"]
    assert broken(limits, *(line[:-4] for line in stated[:4]), "0104 80m", transmitters=2) == []


def test_the_second_signal_is_for_new_multipliers_on_another_band():
    limits = Limits(stay_minutes=10, multiplier_signal=True)
    lines = ("0100 40m tx0", "0101 20m tx1 new", "0102 20m tx1", "0103 15m tx1 new", "0104 40m tx0")
    assert broken(limits, *lines, transmitters=2) == ["0102", "0103"]
    assert broken(limits, "0100 40m tx0", "0101 40m tx1 new", transmitters=2) == ["0101"]
    assert broken(limits, "0100 40m new", "0101 20m new", "0102 20m", transmitters=2) == ["0102"]


def test_signals_at_once():
    names = ("SOSB", "MS", "M2", "MM", "CHECKLOG")
    assert [signals_at_once(limited(), Entrant("K1AA", name)) for name in names] == [1, 2, 2, 4, 1]


@pytest.mark.parametrize(
    ("more", "key"),
    [
        ("limits = { break_minutes = 30 }", "limits.break_minutes"),
        ("judging = { penalties = { time = 1 }, credit_percent = { time = 50 } }", "judging.penalties.time"),
    ],
)
def test_a_rule_that_cannot_work_is_an_error(more, key):
    with pytest.raises(WsemError, match=key):
        limited(more)
