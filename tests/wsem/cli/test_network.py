"""Real loggers in terminals, joined on loopback."""

import contextlib
import re

import pytest

from support.logs import new_log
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
                second.wait_for("Passphrase:")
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
                assert re.search(r"Passphrase +\[ +\]", again.text)
            with Terminal("log", path, "--listen", port) as again:
                again.wait_for("Passphrase that the other computers have:")
                again.type(f"{SECRET['WSEM_PASSPHRASE']}\r")
                all_show([again, second], "NET 2/2")
