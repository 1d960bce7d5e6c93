"""`wsem practice` in a pty, worked by an operator who knows only what the screen shows."""

import os
import re
from pathlib import Path

import pytest

from contests.qso import Entrant
from logger import settings
from support.logs import FIRST_FIVE
from support.needs import slow
from support.program.in_process import wsem
from support.simulations.practice import ODD_RULES
from support.terminal import F1, Terminal, ctrl

SERIAL = re.compile(r"\b[0-9]{3}\b")


def practice(contest, *options, **terminal):
    options = options if "--hear" in options else (*options, "--hear", "text")
    return Terminal("practice", "--contest", contest, "--seed", 7, "--pace", 100, *options, **terminal)


def answer(screen, to, pattern):
    """What came back after our last transmission, if that began with `to`.

    The line must be whole, which shows once the station has sent it three times.
    """

    def whole():
        lines = [line.strip() for line in screen.lines if line.startswith((" »", " You: "))]
        own = max((at for at, line in enumerate(lines) if line.startswith("You: ")), default=-1)
        if own >= 0 and not lines[own].startswith(f"You: {to}"):
            return None
        heard = lines[own + 1 :][-3:]
        return len(heard) == 3 and len(set(heard)) == 1 and re.fullmatch(f"» {pattern}", heard[0])

    return screen.wait_until(whole)[1]


def run_one(screen, miscopy=False):
    screen.type(F1)
    call = answer(screen, "", r"(\w+)")
    screen.type(f"{call}\r")
    exchange = answer(screen, f"{call} ", "TU (.+)")
    typed = SERIAL.sub("777", exchange) if miscopy else exchange
    screen.type(f"{typed}\r")
    screen.wait_for(f"Logged {call}", "You: TU")
    return call, exchange


def answer_a_cq(screen):
    screen.type(ctrl("n"))
    call = screen.wait_until(lambda: re.search(r"Call \[(\w+)", screen.text))[1]
    own = screen.lines[0].split()[1]
    screen.type("\r")
    screen.type(f" {answer(screen, own, f'{own} (.+)')}\r")
    screen.wait_for(f"Logged {call}")


def finish(screen):
    screen.type(ctrl("x"))
    assert screen.wait_for_exit() == 0
    return screen.output.rpartition(b"\x1b[?1049l")[2].decode()


def figures(report, name):
    return tuple(map(int, re.search(rf"{name} score: (\d+), QSOs: (\d+)", report).groups()))


@pytest.mark.parametrize("contest", [FIRST_FIVE[0], *slow(*FIRST_FIVE[1:])])
def test_an_operator_who_copies_everything_loses_nothing(contest):
    with practice(contest) as screen:
        screen.wait_for("Press Enter to call CQ")
        run_one(screen)
        answer_a_cq(screen)  # and quits with the last message still going out
        report = finish(screen)
    assert figures(report, "Claimed") == figures(report, "Final")
    assert figures(report, "Final")[1] == 2
    assert "QSOs lost: 0" in report
    assert re.search(r"Place \d+ of 151 stations", report)


@pytest.mark.parametrize("contest", [*slow(*FIRST_FIVE[:-1]), FIRST_FIVE[-1]])
def test_an_operator_who_miscopies_a_serial_loses_exactly_that_qso(contest):
    with practice(contest) as screen:
        screen.wait_for("Press Enter to call CQ")
        spoilt, exchange = run_one(screen, miscopy=True)
        good, _exchange = run_one(screen)
        report = finish(screen)
    losses = report.partition("QSOs lost: 1")[2].partition("Place")[0]
    assert spoilt in losses
    assert good not in losses
    assert f"logged 777, sent {SERIAL.search(exchange)[0]}" in losses
    assert (figures(report, "Claimed")[1], figures(report, "Final")[1]) == (2, 1)
    assert figures(report, "Claimed")[0] > figures(report, "Final")[0] > 0


def test_hints_lead_through_the_first_qso_on_phone_and_nothing_real_is_touched(tmp_path):
    rules = tmp_path / "own rules.toml"
    rules.write_text(ODD_RULES["districts"])
    real = tmp_path / "real.wsem"
    # Practice must neither open this radio nor change what is remembered.
    equipment = settings.Equipment(rigs=(f"hamlib:2014:{tmp_path / 'no-such-port'}",))
    settings.remember(real, "A real log", Entrant("R4PAA", locator="LO45"), equipment)
    before = settings.remembered()
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    with practice(rules, env={"TMPDIR": str(scratch)}) as screen:
        screen.wait_for("R4PAA", "SSB", "Press Enter to call CQ")
        screen.type("\r")
        call = answer(screen, "", r"(\w+)")
        screen.wait_for("type its call")
        screen.type(f"{call}Q\r")
        exchange = answer(screen, call, f"DE {call} {call} (.+)")
        screen.wait_for("corrects its call")
        screen.type("\t\x7f\t")
        screen.wait_for("Type the exchange that you hear")
        screen.type(f"{exchange}\r")
        screen.wait_for("Well done", f"You: {call} TU")
        run_one(screen)
        assert "Well done" not in screen.text
        report = finish(screen)
    assert "QSOs lost: 0" in report
    assert f"--contest '{rules}' --level 1 --seed 7" in report
    assert settings.remembered() == before
    assert not list(scratch.iterdir())
    assert {path.name for path in Path(os.environ["WSEM_HOME"]).iterdir()} == {
        "remembered.json",
        "practice-hints-seen",
        "computer",
    }
    with practice(rules) as screen:
        screen.wait_for("Heard", "F1 CQ")
        assert "to call CQ" not in screen.text
        assert "nothing to judge" in finish(screen)


@pytest.mark.parametrize(
    ("lack", "said"),
    [("raise ImportError", "install wsem[audio]"), ("raise OSError('no PortAudio')", "No sound device")],
)
def test_without_sound_it_says_so_and_shows_text(tmp_path, lack, said):
    (tmp_path / "sounddevice.py").write_text(lack)
    with practice("ural-cup", "--hear", "sound", env={"PYTHONPATH": str(tmp_path)}) as screen:
        screen.wait_for(said)
        screen.type(F1)
        assert answer(screen, "CQ", r"(\w+)")


def test_by_ear_the_text_is_hidden_until_the_device_goes(tmp_path):
    unplugged = tmp_path / "unplugged"
    (tmp_path / "sounddevice.py").write_text(
        "import os\n"
        "class OutputStream:\n"
        "    def __init__(self, *_, **__): pass\n"
        "    start = close = __init__\n"
        f"    active = property(lambda self: not os.path.exists({str(unplugged)!r}))\n"
    )
    with practice("ural-cup", "--hear", "sound", env={"PYTHONPATH": str(tmp_path)}) as screen:
        screen.wait_for("Press Enter")
        screen.type("\r")
        screen.wait_for("type its call")
        screen.type("R\r")
        screen.wait_for("You: R?")
        assert "»" not in screen.text
        unplugged.touch()
        screen.wait_for("The sound device has stopped", "»")


def test_the_start_screen_offers_practice_first(tmp_path):
    (tmp_path / "sounddevice.py").write_text("raise OSError")
    with Terminal("--lang", "ru", env={"PYTHONPATH": str(tmp_path)}) as screen:
        screen.wait_until(lambda: screen.text.strip())
        screen.type("\r")
        screen.wait_for("cq-m")
        screen.type("\r")
        screen.wait_for("CQ-M", "Эфир", "Нажмите Enter, чтобы дать общий вызов")
        assert "судить нечего" in finish(screen)


def test_an_unknown_contest_and_a_missing_terminal_are_explained():
    assert "fo-champ" in wsem("practice", "--contest", "nothing", status=2).stderr
    assert "needs a terminal" in wsem("practice", "--contest", "cq-m", status=2).stderr


def test_it_says_when_the_rules_bar_the_remembered_call(tmp_path):
    settings.remember(tmp_path / "real.wsem", "A real log", Entrant("K1AAA"))
    with practice("eu-hf") as screen:
        screen.wait_for("The rules do not admit K1AAA, so you are the example station")
