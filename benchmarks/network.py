"""Three real loggers, each in a network namespace. WSEM_KILLS=15 makes a short run."""

import contextlib
import itertools
import os
import random
import re
import select
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from benchmarks import tlf
from benchmarks.lan import Lan
from benchmarks.logger import FREQUENCIES, TYPED_CALLS, _key_times, _p95, _report
from logger.aids.call_check import SYSTEM_FILES, read_scp
from logger.log.logbook import Logbook
from support.equipment.responders import WinKeyerDevice
from support.logs import new_log, qso
from support.program.kills import _call
from support.simulations.network import play
from support.terminal import F4, WSEM, Terminal, ctrl

KILLS = int(os.environ.get("WSEM_KILLS", "200"))
QSOS = 12_000
CHANGES = 60
MESSAGES = 60
SCHEDULES = 25 * KILLS
PORT = 7373
_ROW = re.compile(r" ([0-9]{3,}) 16:[0-9]{2} +\S+ CW +(UA[0-9][A-Z]{3}) +(00[12]) ")


class Shack:
    """All listen, and the others join through the first."""

    def __init__(self, lan: Lan, folder: Path, clock: str) -> None:
        folder.mkdir()
        self.lan, self.clock = lan, clock
        self.paths = [folder / f"{at}.wsem" for at in range(3)]
        self.screens: dict[int, Terminal] = {}

    def start(self, at: int, *options: str, shared: bool = True) -> Terminal:
        if shared:
            options += (
                "--listen",
                f"0.0.0.0:{PORT}",
                *(("--peer", f"{self.lan.host(0)}:{PORT}") if at else ()),
            )
        self.screens[at] = Terminal(
            *("log", self.paths[at], "--clock", self.clock, *options),
            command=[*self.lan.inside(at), *WSEM],
            env={"WSEM_PASSPHRASE": "only for the benchmark", "WSEM_HOME": f"{self.paths[at]}.home"},
        )
        return self.screens[at]

    def close(self) -> None:
        while self.screens:
            self.kill(next(iter(self.screens)))

    def kill(self, at: int) -> str:
        """Returns all that it has shown."""
        with self.screens.pop(at) as screen:
            screen.kill()
            while screen.listen(0):
                pass
        return screen.received.decode(errors="replace")

    def read(self, seconds: float, which: Sequence[int] = range(3)) -> None:
        """The bytes alone: emulating three terminals would take the processor from the loggers."""
        screens = {screen.master: screen for at, screen in self.screens.items() if at in which}
        for master in select.select(list(screens), [], [], seconds)[0]:
            screens[master].listen(0)

    def idle(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > 0:
            self.read(left)

    def until(self, condition: Callable[[], object]) -> float:
        """How many milliseconds it took."""
        began = time.perf_counter()
        while not condition():
            assert time.perf_counter() < began + 120, [s.received[-3000:] for s in self.screens.values()]
            self.read(0.02)
        return (time.perf_counter() - began) * 1000

    def until_shown(self, text: str, which: Sequence[int] = range(3)) -> float:
        return self.until(lambda: all(text.encode() in self.screens[at].received for at in which))

    def until_together(self) -> float:
        def together(screen: Terminal) -> bool:
            return re.findall(rb"NET \d/\d|ALONE  ", screen.received[-20_000:])[-1:] == [b"NET 3/3"]

        return self.until(lambda: all(map(together, self.screens.values())))

    def type(self, at: int, keys: str) -> None:
        os.write(self.screens[at].master, keys.encode())

    @contextlib.contextmanager
    def draining(self, *which: int) -> Iterator[None]:
        stop = threading.Event()

        def drain() -> None:
            while not stop.is_set():
                self.read(0.1, which)

        (thread := threading.Thread(target=drain)).start()
        yield
        stop.set()
        thread.join()


class _TimedKeyer(WinKeyerDevice):
    keyed_at = 0.0

    def _obey(self, command: bytes) -> None:
        if command[0] >= 0x20 and not self.keyed_at:
            self.keyed_at = time.perf_counter()
        super()._obey(command)


def _message_times(shack: Shack, keyer: _TimedKeyer) -> list[float]:
    """From an F-key to the first character's arrival at the keyer."""
    times = []
    for _message in range(MESSAGES):
        shack.idle(random.uniform(0.4, 0.5))
        keyer.keyed_at, began = 0.0, time.perf_counter()
        shack.type(0, F4)
        shack.until(lambda: keyer.keyed_at)
        times.append((keyer.keyed_at - began) * 1000)
    return times


def _change_times(shack: Shack, calls: Sequence[str]) -> list[float]:
    """From Enter on one computer until both the others show the QSO."""
    times = []
    for turn, call in enumerate(calls):
        at = turn % 3
        shack.type(at, f"{call} 12")
        shack.idle(random.uniform(0.25, 0.35))
        shack.type(at, ctrl("l"))
        times.append(shack.until_shown(f" {call} ", [other for other in range(3) if other != at]))
    return times


def _speed(lan: Lan, folder: Path) -> list[bool]:
    known = sorted(call for call in read_scp(SYSTEM_FILES[0]).calls if call.isalnum() and len(call) > 3)
    calls = random.Random(1).sample(known, QSOS + TYPED_CALLS + 2 * CHANGES)
    typed, changes = calls[QSOS:][:TYPED_CALLS], calls[QSOS + TYPED_CALLS :]
    shack = Shack(lan, folder / "speed", "2022-05-15 11:00")
    with new_log(shack.paths[0], "cq-m", category="MOST") as book:
        times = (f"2022-05-14 {12 + n // 1020}:{n // 17 % 60:02d}" for n in range(QSOS))
        lines = ((FREQUENCIES[n % 6], "CW", calls[n], f"599 {n + 1:03d}", "599 001") for n in range(QSOS))
        book.add([qso(when, *line) for when, line in zip(times, lines, strict=True)])
    tlf.prepare(folder / "tlf", calls)
    with tlf.start(folder / "tlf") as screen:
        screen.wait_for(tlf.READY)
        their_key = _p95(_key_times(screen, tlf.ENTRY_ROW, typed))
    with _TimedKeyer(folder / "keyer") as keyer, contextlib.closing(shack):
        options = ("--keyer", f"winkeyer:{keyer.path}")
        first = shack.start(0, *options, shared=False)
        first.wait_for("Call [")
        first.type("14020\r")
        row = next(y for y, line in enumerate(first.lines) if "Call [" in line)
        key_alone = _p95(_key_times(first, row, typed))
        alone = statistics.median(_message_times(shack, keyer))
        shack.kill(0)

        first = shack.start(0, *options)
        first.wait_for("Call [")
        first.type("14020\r")
        joins = []
        for at in (1, 2):
            shack.start(at)
            joins.append(shack.until_shown(f" {calls[QSOS - 1]} ", [at]) / 1000)
        shack.until_together()
        with shack.draining(1, 2):
            key = _p95(_key_times(first, row, typed))
        messages, sound = _message_times(shack, keyer), _change_times(shack, changes[:CHANGES])
        lan.loss.value = 0.05
        lossy = _change_times(shack, changes[CHANGES:])
        lan.loss.value = 0
    print(
        f"a QSO with 5% of packets lost: median {statistics.median(lossy):.0f} ms, p95 {_p95(lossy):.0f} ms"
    )
    print(f"key to screen with no network, p95: {key_alone:.1f} ms")
    return [
        _report(f"a newcomer shows all {QSOS} QSOs, the slower of 2", max(joins), 5, "s"),
        _report("a QSO reaches both other screens, p95", _p95(sound), 200, "ms"),
        _report(f"the interlock's delay, p95, over {alone:.1f} ms alone", _p95(messages) - alone, 20, "ms"),
        _report(f"key to screen, p95, against 0.6 of tlf's {their_key:.1f} ms", key, 0.6 * their_key, "ms"),
    ]


def _kills(lan: Lan, folder: Path) -> None:
    rng, shack, calls = (
        random.Random(2),
        Shack(lan, folder / "kills", "2024-04-27 16:00"),
        map(_call, itertools.count()),
    )
    new_log(shack.paths[0]).close()
    rows: set[tuple[str, str, str]] = set()

    def start(at: int) -> None:
        shack.start(at)
        shack.until_shown("Call ", [at])

    def work(seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            after = rng.choice(["", "", f"{ctrl('q')}\t2\r", ctrl("d")])
            shack.type(rng.randrange(3), f"{next(calls)} 1 ko85\r{after}")
            shack.idle(rng.uniform(0, 0.15))

    with contextlib.closing(shack):
        for at in range(3):
            start(at)
        shack.until_together()
        for _kill in range(KILLS):
            lan.loss.value = rng.choice((0, 0.05, 0.2))
            lan.sides[:] = rng.choice(([0, 0, 0], [rng.randrange(3) for _at in range(3)]))
            work(rng.uniform(0.2, 3))
            rows.update(_ROW.findall(shack.kill(at := rng.randrange(3))))
            start(at)
        lan.loss.value, lan.sides[:] = 0, [0, 0, 0]
        rejoined = shack.until_together()
        shack.idle(5)
        for at in range(3):
            rows.update(_ROW.findall(shack.kill(at)))

    logs = []
    for path in shack.paths:
        with Logbook(path) as book:
            logs.append([(each.call, each.time, each.sent, each.received, each.void) for each in book.qsos])
    by_call = {call: (sent[0], received[0]) for call, _time, sent, received, _void in logs[0]}
    assert logs[0] == logs[1] == logs[2], "the logs differ"
    assert len(by_call) == len(logs[0]), "a QSO stands twice"
    assert rows and all(by_call.get(call) in ((serial, got), (serial, "002")) for serial, call, got in rows)
    assert not list(folder.rglob("*.errors.txt")), "a logger had an internal error"
    shown = len({call for _serial, call, _got in rows})
    print(
        f"{KILLS} kills, with partitions and up to 20% of packets lost: together again in {rejoined:.0f} ms;"
    )
    print(
        f"the three logs are the same, and hold all {shown} QSOs that a screen had shown, with their serials"
    )


def _inside() -> bool:
    with tempfile.TemporaryDirectory() as scratch, contextlib.closing(Lan(3)) as lan:
        held = _speed(lan, Path(scratch))
        _kills(lan, Path(scratch))
    for seed in range(10_000, 10_000 + SCHEDULES):
        play(seed)
    print(f"{SCHEDULES} more simulated schedules converged; the load average is {os.getloadavg()[0]:.1f}")
    return all(held)


def main() -> bool:
    inner = "import sys, benchmarks.network as part; sys.exit(not part._inside())"
    return not subprocess.run(["unshare", "--map-root-user", "--net", sys.executable, "-c", inner]).returncode
