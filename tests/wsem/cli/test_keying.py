"""The whole program on a WinKeyer responder: whatever happens, the transmitter is released."""

import signal
import sys

import psutil
import pytest

from support import needs
from support.equipment.responders import WinKeyerDevice
from support.logs import new_log
from support.needs import slow
from support.radios import DummyRig, wait_for
from support.terminal import ESC, F1, F4, Terminal, ctrl

LEAVE_FULL_SCREEN = b"\x1b[?1049l"


def whose_f4_does(statement):
    """The command of a logger whose Textual side runs `statement` as soon as F4 is pressed."""
    program = f"""
import signal, time
from wsem.cli import main
from logger.ui.terminal import Terminal
handle = Terminal.on_event
async def on_event(self, event):
    if getattr(event, "key", "") == "f4":
        {statement}
    else:
        await handle(self, event)
Terminal.on_event = on_event
main()
"""
    return [sys.executable, "-c", program]


@pytest.fixture
def keyer(tmp_path):
    new_log(tmp_path / "fo.wsem").close()
    with WinKeyerDevice(tmp_path / "winkeyer") as device:
        device.paused = True  # so a message stays under way until it is stopped
        yield device


def logger_on(keyer, *options, **how):
    log = keyer.path.with_name("fo.wsem")
    return Terminal(
        "log", log, "--keyer", f"winkeyer:{keyer.path}", "--clock", "2024-04-27 16:00", *options, **how
    )


def call_cq(screen, keyer):
    screen.wait_for("RUN ESM")
    screen.wait_until(lambda: keyer.host_mode)
    assert keyer.buffer == ""
    screen.type(F1)
    screen.wait_until(lambda: keyer.buffer.startswith("WSEM R4PAA"))


@pytest.mark.parametrize("letters", ["", "OK1", *slow("u", "b", "f", "4x")])
def test_esc_stops_sending_and_the_letters_after_it_are_typed(keyer, letters):
    with logger_on(keyer) as screen:
        call_cq(screen, keyer)
        screen.type(ESC + letters)
        screen.wait_until(lambda: not keyer.buffer)
        screen.wait_for(f"Call [{letters.upper()} ")


@pytest.mark.parametrize("ending", ["quit", "sigterm", "hang-up", "crash"])
def test_every_ending_releases_the_transmitter(keyer, ending):
    with logger_on(keyer, command=whose_f4_does("raise ValueError")) as screen:
        call_cq(screen, keyer)
        if ending == "sigterm":
            screen.kill(signal.SIGTERM)
        elif ending == "hang-up":
            screen.hang_up()
        else:
            screen.type(ctrl("x") if ending == "quit" else F4)
        screen.process.wait(30) if ending == "hang-up" else screen.wait_for_exit()
        wait_for(lambda: not keyer.buffer and not keyer.host_mode)


@pytest.mark.parametrize("name", ["SIGTERM", *slow("SIGHUP", "SIGINT")])
def test_a_signal_in_the_middle_of_a_redraw_ends_the_logger_and_restores_the_terminal(keyer, name):
    interrupted = whose_f4_does(f"self._canvas.show = lambda *_: signal.raise_signal(signal.{name}) or ''")
    with logger_on(keyer, command=interrupted) as screen:
        call_cq(screen, keyer)
        screen.type(F4)
        assert screen.wait_for_exit() == 128 + getattr(signal, name)
        wait_for(lambda: not keyer.buffer and not keyer.host_mode)
        assert LEAVE_FULL_SCREEN in screen.output
        assert b"Traceback" not in screen.output


def test_a_terminal_closed_in_the_middle_of_much_drawing_still_gets_an_orderly_end(keyer):
    ended = keyer.path.with_name("ended")
    drawing = whose_f4_does(
        f"import atexit; atexit.register(open, {str(ended)!r}, 'w'); "
        "[self._driver.write('drawing ') for _ in range(20_000)]"
    )
    with logger_on(keyer, command=drawing) as screen:
        call_cq(screen, keyer)
        screen.type(F4)
        screen.wait_until(lambda: b"drawing" in screen.output)
        screen.hang_up()
        screen.process.wait(30)
    assert ended.exists()


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_in_the_start_menu_restores_the_terminal(name):
    with Terminal() as screen:
        screen.wait_for("Practise")
        screen.kill(getattr(signal, name))
        assert screen.wait_for_exit() == 128 + getattr(signal, name)
        assert LEAVE_FULL_SCREEN in screen.output


@pytest.mark.slow
def test_a_signal_ends_the_logger_while_the_screen_is_stuck(keyer):
    stuck = whose_f4_does(
        "self._canvas.show = lambda *_: (signal.raise_signal(signal.SIGTERM), time.sleep(600))"
    )
    with logger_on(keyer, command=stuck) as screen:
        call_cq(screen, keyer)
        screen.type(F4)
        assert screen.wait_for_exit() == 128 + signal.SIGTERM
        wait_for(lambda: not keyer.buffer and not keyer.host_mode)


def test_moving_the_dial_into_the_ban_cuts_the_message(keyer):
    with DummyRig() as rig:
        rig.tune(7_030_000, "CW")
        with logger_on(keyer, "--rig", rig.spec) as screen:
            screen.wait_for("7030.0 CW")
            call_cq(screen, keyer)
            rig.tune(7_041_000)
            screen.wait_for("Sending stopped: 7040-7060")
            screen.wait_until(lambda: not keyer.buffer)


def test_a_killed_logger_leaves_no_rigctld_behind(keyer):
    needs.program("rigctld")
    with logger_on(keyer, "--rig", "hamlib:1") as screen:
        screen.wait_for("145000.0 FM", "rig ok")
        children = psutil.Process(screen.process.pid).children(recursive=True)
        assert "rigctld" in [child.name() for child in children]

    def gone(child):
        try:
            return child.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_for(lambda: all(map(gone, children)))


def test_esc_stops_sending_while_the_screen_is_stuck(keyer):
    with logger_on(keyer, command=whose_f4_does("time.sleep(600)")) as screen:
        call_cq(screen, keyer)
        screen.type(F4 + ESC)
        wait_for(lambda: not keyer.buffer)
