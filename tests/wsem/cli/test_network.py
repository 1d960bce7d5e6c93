"""Real loggers in terminals, joined on loopback."""

import contextlib
import re
import shutil
import socket
import sys

import psutil
import pytest
from msgspec.structs import replace

from logger.log.logbook import Logbook
from logger.log.record_index import Summary
from logger.network.local_copy import joined
from logger.network.seat import save_seat, seat_of
from support.logs import new_log, qso
from support.program.in_process import wsem
from support.radios import free_port
from support.terminal import Terminal, ctrl

CLOCK = ("--clock", "2024-04-27 16:00")
SECRET = {"WSEM_PASSPHRASE": "a passphrase for the tests"}


def all_show(screens, *texts):
    def shown():
        for screen in screens:
            screen.read(0)
        return all(text in screen.text for screen in screens for text in texts)

    screens[0].wait_until(shown)


@pytest.mark.slow
def test_a_spare_takes_over_when_the_first_is_killed_and_all_export_the_same(tmp_path):
    paths, first_port, spare_port = [tmp_path / f"{name}.wsem" for name in "abc"], free_port(), free_port()
    new_log(paths[0]).close()
    with contextlib.ExitStack() as stack:

        def start(path, *options):
            screen = stack.enter_context(Terminal("log", path, *CLOCK, *options, env=SECRET))
            screen.wait_for("Call [")
            return screen

        first = start(paths[0], "--listen", first_port)
        first.type("3520\rua3aaa 1 ko85\r")
        other = start(paths[1], "--peer", f"127.0.0.1:{first_port}")
        spare = start(paths[2], "--peer", f"127.0.0.1:{first_port}", "--listen", spare_port)
        all_show([first, other, spare], "NET 3/3", "UA3AAA")
        first.kill()
        other.type("ua3bbb 1 ko85\r")
        all_show([other, spare], "NET 2/3", "UA3BBB", "No word from")
        spare.type("ua3ccc 1 ko85\r")
        screens = [start(paths[0], "--listen", first_port), other, spare]
        all_show(screens, "NET 3/3", "UA3CCC", "Send  004")
        for screen in screens:
            screen.type(ctrl("x"))
            assert screen.wait_for_exit() == 0
    for path in paths:
        wsem("export", path, "--out", tmp_path / path.stem)
    assert len({file.read_bytes() for path in paths for file in (tmp_path / path.stem).iterdir()}) == 1


@pytest.mark.slow
def test_the_passphrase_is_offered_and_asked_for(tmp_path, monkeypatch):
    monkeypatch.delenv("WSEM_PASSPHRASE", raising=False)
    port, copy = free_port(), tmp_path / "b.wsem"
    new_log(tmp_path / "a.wsem").close()
    with Terminal("log", tmp_path / "a.wsem", "--listen", port) as first:
        offer = first.wait_until(lambda: re.search(r"Enter takes (\S{19})\):", first.text))[1]
        first.type("\r")
        first.wait_for("ALONE")
        for exists, again, outcome in (
            (False, offer.upper().replace("-", " "), "NET 2/2"),
            (True, offer, "NET 2/2"),
            (True, "", "Call ["),
        ):
            with Terminal("log", copy, "--peer", f"127.0.0.1:{port}", size=(120, 24)) as second:
                second.wait_for("Passphrase")
                second.type("wrong\r")
                second.wait_for("Passphrase again")
                assert ("passphrase is wrong" in second.text, copy.exists()) == (True, exists)
                second.type(f"{again}\r")
                second.wait_for(outcome)


@pytest.mark.slow
def test_no_new_passphrase_is_offered_while_the_others_may_be_at_work(tmp_path, monkeypatch):
    monkeypatch.delenv("WSEM_PASSPHRASE", raising=False)
    port, path = free_port(), tmp_path / "a.wsem"
    new_log(path).close()
    with Terminal("log", path, "--listen", port, env=SECRET) as first:
        first.wait_for("ALONE")
        with Terminal("log", tmp_path / "b.wsem", "--peer", f"127.0.0.1:{port}", env=SECRET) as second:
            all_show([first, second], "NET 2/2")
            first.type(ctrl("x"))
            assert first.wait_for_exit() == 0
            with Terminal("log", path) as again:
                again.wait_for("Call [")
                again.type("share\r")
                again.wait_for("Other computer")
                assert SECRET["WSEM_PASSPHRASE"] in again.text
            with Terminal("log", path, "--listen", port) as again:
                again.wait_for("Passphrase (Enter takes the same as before):")
                again.type("\r")
                all_show([again, second], "NET 2/2")


def test_rules_do_not_bring_another_contest_to_a_copy_that_has_qsos(tmp_path):
    live, empty, shared = (tmp_path / f"{name}.wsem" for name in ("live", "empty", "shared"))
    wsem("new", live, "--contest", "cq-ww-cw", "--call", "UA3AAA")
    for copy in (empty, shared):
        shutil.copy(live, copy)
    with Logbook(live) as book, Logbook(shared) as other:
        book.add([qso(sent="599 16", got="599 05")])
        other.mark_shared()
    assert "This log is shared" in wsem("rules", shared, "--contest", "cq-wpx-cw", status=2).stderr
    assert "now a new log" in wsem("rules", empty, "--contest", "cq-wpx-cw").stderr
    assert "another contest" in wsem("import", live, empty, status=2).stderr
    with Logbook(live) as book, Logbook(empty) as other:
        assert (book.contest.rules.id, other.contest.rules.id) == ("cq-ww-cw", "cq-wpx-cw")


def test_joining_under_a_new_name_takes_over_the_local_copy(tmp_path):
    with new_log(tmp_path / "old.wsem") as old:
        theirs = old.lacking(Summary())
        old.add([qso()])
        save_seat(seat := seat_of(old), old)
    with Logbook(joined(theirs, tmp_path / "new.wsem")) as new:
        assert (new.path.name, len(new.qsos), seat_of(new).id) == ("new.wsem", 1, seat.id)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it limits the files of a running process")
def test_idle_connections_do_not_use_up_the_loggers_files(tmp_path):
    port, path = free_port(), tmp_path / "a.wsem"
    new_log(path).close()
    with Terminal("log", path, *CLOCK, "--listen", port, env=SECRET) as first, contextlib.ExitStack() as idle:
        first.wait_for("ALONE")
        [logger] = (each for each in psutil.Process().children() if str(path) in each.cmdline())
        logger.rlimit(psutil.RLIMIT_NOFILE, (256, 256))
        for _each in range(600):
            idle.enter_context(socket.create_connection(("127.0.0.1", port)))
        first.wait_until(lambda: logger.num_fds() < 150)
        first.type("3520\rua3aaa 1 ko85\r")
        first.wait_for("Logged UA3AAA")
        with Terminal(
            "log", tmp_path / "b.wsem", *CLOCK, "--peer", f"127.0.0.1:{port}", env=SECRET
        ) as second:
            all_show([first, second], "NET 2/2", "UA3AAA")


@pytest.mark.slow
def test_control_characters_in_a_log_do_not_reach_the_terminal(tmp_path):
    with new_log(tmp_path / "a.wsem") as book:
        book.add([qso(call="UA3\x9b2JAAA")])
        book.change_setup(entrant=replace(book.entrant, call="R4\x9bPAA"))
    assert "\x9b" not in wsem("score", book.path).stdout
    with Terminal("log", book.path, *CLOCK) as screen:
        screen.wait_for("UA3 2JAAA")
        assert "\x9b".encode() not in screen.received
