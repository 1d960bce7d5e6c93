"""The whole program, through a pty."""

import json
import random
import signal

import pytest
from cabrillo.parser import parse_log_text

from logger.log.logbook import Logbook
from support.logs import at, new_log
from support.program.in_process import wsem
from support.program.kills import kill_and_check
from support.radios import DummyRig, wait_for
from support.terminal import BACKSPACE, ESC, Terminal, ctrl, pasted

START = ("--clock", "2024-04-27 16:00")


@pytest.fixture
def log(tmp_path):
    new_log(tmp_path / "fo.wsem").close()
    return tmp_path / "fo.wsem"


def logged(path):
    with Logbook(path) as book:
        return book.qsos


def test_a_contest_from_set_up_to_the_file_with_a_real_rigctld_and_a_kill(tmp_path):
    log = tmp_path / "fo.wsem"
    wsem("new", log, "--contest", "fo-champ", "--call", "R4PAA", "--locator", "LO45", "--date", "2024-04-27")
    with DummyRig() as rig:
        rig.tune(3_520_000, "CW")
        with Terminal("log", log, "--rig", rig.spec, *START) as screen:
            screen.wait_for("3520.0 CW", "rig ok")
            screen.type("ua3aaa 1 ko85\r")
            screen.wait_for("Score 5")
            rig.tune(7_045_000)
            screen.wait_for("FORBIDDEN")
            screen.type("ra9oaa 15 no15\r")
            screen.wait_for("Not logged: 7040-7060")
            rig.tune(7_080_000, "LSB")
            screen.wait_for("7080.0 SSB")
            screen.type("\rra6u")
            screen.wait_for("Score 14", "[RA6U")
        with Terminal("log", log, "--clock", "2024-04-27 18:05") as screen:  # the radio is remembered
            screen.wait_for("Score 14", "Send  003 LO45", "rig ok")
            screen.type("7020\rcw\rra6uaa 64 ln46\r")
            screen.wait_for("Score 20")
            wait_for(lambda: (rig.hz, rig.mode) == (7_020_000, "CW"))
            screen.type(ctrl("x"))
            assert screen.wait_for_exit() == 0
    wsem("export", log, "--out", tmp_path)
    cabrillo = parse_log_text((tmp_path / "R4PAA.LOG").read_text("cp1251"))
    assert [(q.freq, q.mo, q.de_exch[0], q.dx_call) for q in cabrillo.qso] == [
        ("3520", "CW", "001", "UA3AAA"),
        ("7080", "PH", "002", "RA9OAA"),
        ("7020", "CW", "003", "RA6UAA"),
    ]
    scored = json.loads(wsem("score", tmp_path / "R4PAA.LOG", "--contest", "fo-champ", "--json").stdout)
    assert cabrillo.claimed_score == scored["score"] == 20


def test_logging_goes_on_without_the_radio_and_the_link_returns(log):
    with DummyRig() as rig:
        rig.tune(3_520_000, "CW")
        with Terminal("log", log, "--rig", rig.spec, *START) as screen:
            screen.wait_for("3520.0 CW", "rig ok")
            rig.stop()
            screen.wait_for("rig STALE")
            screen.type("ua3aaa 1 ko85\r7020\rua3aaa 2\r")
            screen.wait_for("Score 10")
            rig.start()
            screen.wait_for("145000.0 FM", "rig ok")
    assert [qso.hz for qso in logged(log)] == [3_520_000, 7_020_000]


def test_bursts_pastes_the_russian_layout_and_foreign_bytes(log):
    calls = [f"RA{digit}A{letter}" for digit in range(10) for letter in "BCDEFGHIJK"]
    with Terminal("log", log, *START) as screen:
        screen.wait_for("Call [")
        screen.type("".join(f"{call}X{BACKSPACE} {number} MO05\r" for number, call in enumerate(calls[:70])))
        screen.type(pasted("".join(f"{call} {number} MO05\n" for number, call in enumerate(calls[70:], 70))))
        screen.type(b"\xf5\xc1" + f"{ESC}гф3ффф 100 ьщ05\r{ESC}bv1aa 101 mo05{ESC}\r".encode())
        screen.wait_for("Logged BV1AA")
    wanted = [
        (call, f"{n + 1:03d}", f"{n:03d}", "MO05") for n, call in enumerate([*calls, "UA3AAA", "BV1AA"])
    ]
    assert [(qso.call, qso.sent[0], *qso.received) for qso in logged(log)] == wanted


def test_midnight_another_time_zone_a_tiny_window_and_a_closed_terminal(tmp_path):
    new_log(log := tmp_path / "cq-m.wsem", "cq-m").close()
    with Terminal("log", log, "--clock", "2022-05-14 23:59:57", env={"TZ": "Asia/Kamchatka"}) as screen:
        screen.wait_for("2022-05-15 00:0")
        screen.resize(1, 1)
        screen.type("dl1aaa 1\r")
        screen.resize(40, 5)
        screen.wait_for("Logged DL1AAA")
        screen.resize(80, 24)
        screen.wait_for("Score 2")
        screen.hang_up()
        screen.process.wait(30)
    assert 0 <= logged(log)[0].time - at("2022-05-15 00:00") < 120
    assert not log.with_name("cq-m.wsem.errors.txt").exists()


def test_a_window_shrunk_and_restored_before_the_logger_notices_is_painted_whole(log):
    with Terminal("log", log, *START) as screen:
        screen.wait_for("Call [")
        screen.type("ua3aaa 1 ko85\rua3bb")
        screen.wait_for("Score 5", "Call [UA3BB")
        # The window loses its text, and all that the logger learns is a "new" size equal to the old.
        screen.screen.resize(1, 1)
        screen.screen.resize(24, 80)
        screen.kill(signal.SIGWINCH)
        screen.wait_for("Score 5", "Call [UA3BB")


def test_the_real_clock_is_utc_in_any_time_zone(log):
    with Terminal("log", log, env={"TZ": "Asia/Kamchatka"}) as screen:
        screen.wait_for("Call [")
        screen.type("ua3aaa 1 ko85\r")
        screen.wait_for("Send  002", "outside the contest period")
    assert abs(logged(log)[0].time - log.stat().st_mtime) < 120


def test_on_a_full_disk_the_qso_stays_until_there_is_room(log):
    resource = pytest.importorskip("resource", reason="Windows has no limits on a process's resources")
    if not hasattr(resource, "prlimit"):
        pytest.skip("this system cannot limit another process's files")
    with Terminal("log", log, *START) as screen:
        screen.wait_for("Call [")
        resource.prlimit(screen.process.pid, resource.RLIMIT_FSIZE, (0, resource.RLIM_INFINITY))
        screen.type("ua3aaa 1 ko85\r")
        screen.wait_for("the disk is full", "Call [UA3AAA", "Score 0")
        resource.prlimit(screen.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        screen.type("\r")
        screen.wait_for("Score 5")
    assert [qso.sent[0] for qso in logged(log)] == ["001"]


def test_kills_at_random_moments_lose_nothing(log):
    assert kill_and_check(log, random.Random(1), kills=5) > 0


def test_two_processes_share_serials_and_a_killed_one_frees_its_number(log):
    with Terminal("log", log, *START) as one, Terminal("log", log, *START) as other:
        one.wait_for("Call [")
        one.type("ua3")
        other.wait_for("Send  002")
        other.type("ua3bbb 1 ko85\r")
        one.wait_for("UA3BBB", "Send  001")
        one.kill()
        other.wait_for("Send  001")
        other.type("ua3ccc 1 ko85\r")
        other.wait_for("Send  003")


def test_wsem_alone_sets_up_a_contest_and_then_resumes_it():
    with Terminal() as screen:
        screen.wait_for("Practise")
        screen.type(f"2ural\r\rua9aza\rmo05{ctrl('s')}")
        screen.wait_for("URAL-CUP  UA9AZA  SO-MIX-HP", "Send  MO 001")
        screen.type("r9caa 1 mo\r")
        screen.wait_for("Send  MO 002")
    with Terminal() as screen:
        screen.wait_for("ural-cup UA9AZA")
        screen.type("\r")
        screen.wait_for("Send  MO 002")
