"""What a check found, and the text that the owner can send us."""

import platform
import time
from enum import Enum
from pathlib import Path

from rigctl.dialect import Dialect
from wsem_base import files, program
from wsem_base.i18n import N_, _

_MOST_LINES = 3000


class Guard(Enum):
    DIAL = N_("the dial")
    VFO = N_("A/B")
    TUNING = N_("typed frequencies")
    SPLIT = N_("the split guard")
    MODE = N_("the mode")
    PTT = N_("the two-signal alarm")
    MESSAGE = N_("sending")
    STOP = N_("stopping")


class Verdict(Enum):
    FAILS = N_("Does not work")
    BLIND = N_("The radio cannot tell")
    UNTRIED = N_("Not tried")
    WORKS = N_("Works")


class Report:
    def __init__(self, rig: str, keyer: str) -> None:
        self._equipment = f"--rig {rig} --keyer {keyer}"
        self.dialect = Dialect()
        self.verdicts = dict.fromkeys(Guard, Verdict.UNTRIED)
        self.reasons: dict[Guard, str] = {}  # why it does not work, or was not tried
        self._began = time.perf_counter()
        self._lines: list[str] = []
        self._replies: dict[str, str] = {}

    def note(self, text: str) -> None:
        """From any thread."""
        if len(self._lines) < _MOST_LINES:
            self._lines.append(f"{time.perf_counter() - self._began:7.2f}  {text}")

    def note_traffic(self, command: str, reply: str) -> None:
        """A question that is answered as it was the last time is left out."""
        is_order = not reply and not command.startswith("\\set_cache")  # that comes with every round
        if is_order or self._replies.get(command) != reply:
            self._replies[command] = reply
            self.note(f"{command} -> {reply or 'RPRT 0'}")

    def summary(self) -> list[str]:
        """A line for each verdict, the worst first, and then one for each reason."""
        named = {v: [_(guard.value) for guard in Guard if self.verdicts[guard] is v] for v in Verdict}
        lines = [f"{_(verdict.value)}: {', '.join(names)}." for verdict, names in named.items() if names]
        for reason in dict.fromkeys(self.reasons.values()):
            guards = ", ".join(_(guard.value) for guard, why in self.reasons.items() if why == reason)
            lines.append(f"- {guards}: {reason}.")
        return lines

    def save(self, folder: Path) -> Path:
        head = [
            f"{program.NAME_AND_VERSION}, Python {platform.python_version()}, {platform.platform()}",
            self._equipment,
            repr(self.dialect),
        ]
        path = folder / time.strftime("radio-check-%Y%m%d-%H%M%S.txt")
        files.write_atomically(path, "\n".join([*head, "", *self.summary(), "", *self._lines, ""]).encode())
        return path
