"""Level 3 in a pty, with type-ahead, corrections, stacked callers and moves, worked from the screen."""

import re
from collections import Counter

import pytest

from support.program.stepped import COMMAND
from support.terminal import BACKSPACE, F1, F2, F4, Terminal, ctrl

F8, SHIFT_UP = "\x1b[19~", "\x1b[1;2A"
NO_TIME, MOMENT, UNTIL_QUIET = "&", "^", "%"
EXCHANGE = re.compile(r"\b([0-9TN]{3} [A-R]{2}[0-9]{2})$")


class Operator:
    def __init__(self, screen):
        self.screen = screen
        screen.wait_for("Step 0.")
        self.call = screen.lines[0].split()[1]
        self.steps = 0
        self.done = Counter()

    def press(self, keys):
        """Returns what came back."""
        self.steps += keys.count(MOMENT) + 1
        self.screen.type(keys + UNTIL_QUIET)
        self.screen.wait_for(f"Step {self.steps}.")
        # The redraw that shows one more step comes after the whole of the last.
        self.steps += 1
        self.screen.type(NO_TIME)
        self.screen.wait_for(f"Step {self.steps}.")
        lines = [line.strip() for line in self.screen.lines if line.startswith((" »", " You: "))]
        self.sent = [line[5:] for line in lines if line.startswith("You: ")]
        last = max(at for at, line in enumerate(lines) if line.startswith("You: "))
        return [line[2:] for line in lines[last + 1 :]]

    def callers(self):
        for _try in range(20):
            if calls := [line for line in self.press(F1) if line.isalnum()]:
                return calls
        raise AssertionError("nobody answers")

    def copy(self, heard):
        for _try in range(20):
            last = heard[-1] if heard else ""
            if found := EXCHANGE.search(last):
                return found[1]
            heard = self.press(F8 if re.search(r"\S{3} \S{4}$", last) else F2)
        raise AssertionError(f"no exchange came:\n{self.screen.text}")

    def log(self, call, exchange, kind):
        heard = self.press(f"{exchange}\r")
        assert re.search(rf"{call} .*{exchange[-4:]}", self.screen.text)
        self.done[kind] += 1
        return heard

    def type_ahead(self, call, _others):
        heard = self.press(f"{call[:3]};{MOMENT}{call[3:]}\r")
        assert self.sent[-1].startswith(f"{call} ")
        self.log(call, self.copy(heard), "typed ahead")

    def correct_ahead(self, call, _others):
        heard = self.press(f"{miscopied(call)};{MOMENT}{BACKSPACE}{call[-1]}\r")
        assert self.sent[-1].startswith(f"{call} ")
        self.log(call, self.copy(heard), "corrected ahead")

    def correct_late(self, call, _others):
        exchange = self.copy(self.press(f"{miscopied(call)}\r"))
        self.screen.type(f"\t{BACKSPACE}{call[-1]}\t")
        self.log(call, exchange, "corrected late")
        assert self.sent[-1].startswith(f"{call} TU")

    def stack(self, call, others):
        exchange = self.copy(self.press(f"{call}\r"))
        self.screen.type("".join(f"+{other}\r" for other in others[:1]))
        heard = self.log(call, exchange, "plain")
        for other in others[:1]:
            assert self.sent[-2] == "TU"
            assert self.sent[-1].startswith(f"{other} ")
            self.log(other, self.copy(heard), "stacked")

    def move(self, call, _others):
        self.log(call, self.copy(self.press(f"{call}\r")), "plain")
        if not re.match("O. |.K ", self.press(f"{ctrl('k')}qsy ssb\r")[-1]):
            return
        self.press(")")
        heard = self.press("\r")
        while not (heard and heard[-1].startswith(f"{self.call} ") and EXCHANGE.search(heard[-1])):
            heard = self.press(F4)
        heard = self.log(call, self.copy(heard), "moved")
        while len(heard[-1]) == len("NR?"):
            heard = self.press(F2)
        self.press("(")


def miscopied(call):
    return call[:-1] + ("X" if call[-1] != "X" else "Y")


def test_a_spot_is_offered_on_tuning_and_a_station_worked_on_phone_follows_a_qsy():
    options = "--contest", "fo-champ", "--seed", 7, "--hear", "text"
    with Terminal("practice", *options, command=COMMAND, size=(100, 50)) as screen:
        operator = Operator(screen)
        screen.type("ssb\r")
        call = operator.callers()[0]
        operator.log(call, operator.copy(operator.press(f"{call}\r")), "plain")
        operator.press(")")
        operator.log(call, operator.copy(operator.press("\r")), "moved")
        screen.type(ctrl("n"))
        spotted = screen.wait_until(lambda: re.search(r"Call \[(\w+)", screen.text))[1]
        screen.type(f"{ctrl('w')}{SHIFT_UP}")
        operator.press("")
        assert operator.press(" \r")[-1].startswith(operator.call)
        assert f"Call [{spotted}" in screen.text
        screen.type(ctrl("w") + ctrl("x"))
        assert screen.wait_for_exit() == 0
    assert re.search(rb"Final score: \d+, QSOs: 2", screen.output)


@pytest.mark.slow
def test_no_qso_is_lost_but_by_the_other_stations_own_slips(tmp_path):
    slips = tmp_path / "slips"
    slips.touch()
    options = "--contest", "fo-champ", "--level", 3, "--seed", 7, "--hear", "text"
    with Terminal("practice", *options, command=COMMAND, size=(100, 50), env={"SLIPS": str(slips)}) as screen:
        operator = Operator(screen)
        ways = (
            operator.type_ahead,
            operator.correct_ahead,
            operator.correct_late,
            operator.stack,
            operator.move,
        )
        for way in ways * 3:
            call, *others = operator.callers()
            way(call, others)
        screen.type(ctrl("x"))
        assert screen.wait_for_exit() == 0
        report = screen.output.rpartition(b"\x1b[?1049l")[2].decode()
    assert min(operator.done[kind] for kind in ("stacked", "moved")) >= 1
    assert re.search(rf"Claimed score: \d+, QSOs: {operator.done.total()}\b", report)
    lost = re.findall(r"\d\d:\d\d  80 m (\w+)  (\w+)", report)
    assert f"QSOs lost: {len(lost)}" in report
    assert sorted(f"{call} {mode}" for mode, call in lost) == sorted(slips.read_text().splitlines())
