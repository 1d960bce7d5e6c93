"""Killing the logger at random moments, for the tests and for the long run among the benchmarks."""

import re
import string
import time

from logger.log.journal import read_journal
from logger.log.logbook import Logbook
from logger.log.records import QsoRecord
from support.terminal import Terminal, ctrl


def _call(number):
    letters = string.ascii_uppercase
    return (
        f"UA{number % 10}{letters[number // 10 % 26]}{letters[number // 260 % 26]}{letters[number // 6760]}"
    )


def kill_and_check(path, rng, kills):
    """On an FO-CHAMP log. After each kill it must hold all that the screen showed. Returns how much."""
    shown, edited, typed = set(), set(), 0
    while kills > 0 or not shown:  # on a slow machine the first kills may all come too early
        kills -= 1
        with Terminal("log", path, "--clock", "2024-04-27 16:00") as screen:
            screen.wait_for("Call [")
            deadline = time.monotonic() + rng.uniform(0.05, 0.6)
            while time.monotonic() < deadline:
                typed += 1
                keys = f"{_call(typed)} 1 ko85\r" + rng.choice(["", "", f"{ctrl('q')}\t2\r", ctrl("d")])
                cut = rng.randrange(len(keys) + 1)
                for part in (keys[:cut], keys[cut:]):
                    if time.monotonic() < deadline:
                        screen.type(part)
                        screen.read(rng.uniform(0, 0.02))
            screen.kill()
            while screen.read(0):
                pass
            output = screen.output.decode(errors="replace")
        rows = re.findall(r" ([0-9]{3,}) 16:0. +\S+ CW +(UA[0-9][A-Z]{3}) +(00[12]) ", output)
        shown |= {(serial, call) for serial, call, _received in rows}
        edited |= {call for _serial, call, received in rows if received == "002"}
        with Logbook(path) as book:
            qsos, changes = book.qsos, sum(map(len, book.versions.values()))
        assert [int(qso.sent[0]) for qso in qsos] == list(range(1, len(qsos) + 1))
        assert len({qso.call for qso in qsos}) == len(qsos)
        assert shown <= {(qso.sent[0], qso.call) for qso in qsos}
        assert edited <= {qso.call for qso in qsos if qso.received[0] == "002"}
        assert sum(isinstance(record, QsoRecord) for record in read_journal(path).records) == changes
    return len(shown)
