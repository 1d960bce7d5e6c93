"""The logger from outside, through a pty: 10,000 QSOs, MASTER.SCP, a polled radio and 50 spots a second."""

import contextlib
import itertools
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import psutil

from benchmarks import tlf
from logger.aids.call_check import SYSTEM_FILES, read_scp
from logger.aids.known_calls import CallSources
from logger.bandmap.spots import Spot
from logger.log.logbook import Logbook
from support.desks import Operator
from support.logs import new_log, qso
from support.radios import DummyRig
from support.servers import ClusterServer, spot_line
from support.terminal import BACKSPACE, ESC, UP, Terminal, ctrl

QSOS = 10_000
STARTS = 7
TYPED_CALLS = 60
IDLE_SECONDS = 30
SIZES = ((80, 24), (160, 45))
# Somebody's own log, which cannot be part of the project. Without it that part is left out.
REAL_LOG = Path(__file__).parents[2] / "shared/logs/claimed/cq-ww-cw-2024-K3LR.log"
FREQUENCIES = (1830, 3520, 7020, 14020, 21020, 28020)


def _row(screen: Terminal, y: int) -> str:
    return "".join(screen.screen.buffer[y][x].data for x in range(screen.screen.columns))


def _timed(screen: Terminal, keys: str, shows: Callable[[], bool]) -> float:
    """Milliseconds from the keys to the arrival of the bytes that show their result."""
    while screen.read(random.uniform(0.03, 0.06)):  # a typist's pause, off the beat of any timer
        pass
    began = time.perf_counter()
    screen.type(keys)
    if screen.listen(0.2):
        while screen.listen(0.005):  # or the emulator's time for the first rows would count against the last
            pass
    screen.wait_until(shows)
    return (screen.arrived - began) * 1000


def _p95(values: Sequence[float]) -> float:
    return statistics.quantiles(values, n=20)[-1]


def _key_times(screen: Terminal, row: int, calls: Sequence[str]) -> list[float]:
    times = []
    for call in calls:
        for typed in (call[:length] for length in range(1, len(call) + 1)):
            before = _row(screen, row)
            times.append(
                _timed(
                    screen, typed[-1], lambda b=before, t=typed: t in (now := _row(screen, row)) and now != b
                )
            )
        for _letter in call:
            _timed(screen, BACKSPACE, lambda before=_row(screen, row): _row(screen, row) != before)  # noqa: B008
    return times


def _start_time(start: Callable[[], Terminal], ready: str) -> float:
    """Until a key typed on the finished screen has been echoed."""
    with start() as screen:
        screen.wait_for(ready)
        screen.type("Q7")
        screen.wait_for("Q7")
        return screen.arrived - screen.started


@contextlib.contextmanager
def _spots(calls: Sequence[str]) -> Iterator[str]:
    stop, rng = threading.Event(), random.Random(3)

    def flood() -> None:
        while not stop.wait(0.1):
            with contextlib.suppress(OSError, IndexError):  # between two loggers there is no client
                lines = (
                    spot_line(rng.choice(calls), rng.choice(FREQUENCIES) + rng.randrange(400) / 10)
                    for _ in range(5)
                )
                cluster.send("".join(lines))

    with ClusterServer() as cluster:
        threading.Thread(target=flood, daemon=True).start()
        yield cluster.address
        stop.set()


def _idle(screen: Terminal) -> tuple[float, float]:
    process, began = psutil.Process(screen.process.pid), time.monotonic()
    process.cpu_percent()
    while time.monotonic() < began + IDLE_SECONDS:
        screen.read(0.5)
    return process.cpu_percent(), process.memory_info().rss / 1e6


def _at_work(screen: Terminal, calls: Sequence[str]) -> dict[str, float]:
    screen.wait_for("rig ok", "Cluster")
    row = next(y for y, line in enumerate(screen.lines) if "Call [" in line)
    keys, enters, edits = _key_times(screen, row, calls), [], []

    for call in calls:
        _timed(screen, f"{call} 12", lambda: re.search("= 599 0?12", _row(screen, row)) is not None)
        enters.append(_timed(screen, "\r", lambda: "Call [ " in _row(screen, row)))
    suffix = f"{screen.screen.columns % 9}ZZ"  # its own for each size, or an edit would change nothing
    for edit in range(20):  # one of the log's first QSOs is changed, and a key follows at once
        keys_to_form = f"{UP}{ESC}[H" + f"{ESC}[B" * edit + f"\rZ{edit % 10}{suffix}"
        _timed(screen, keys_to_form, lambda: suffix in screen.text and "Edit the QSO" in screen.text)
        edits.append(_timed(screen, "\rQ", lambda: "[Q " in _row(screen, row)))
        _timed(screen, ctrl("w"), lambda: "[Q " not in _row(screen, row))
    cpu, megabytes = _idle(screen)
    return {"key": _p95(keys), "enter": _p95(enters), "edit": max(edits), "cpu": cpu, "memory": megabytes}


def _simulated_day(path: Path, calls: Sequence[str]) -> list[float]:
    """The desk and its screen on a fast clock: a redraw each second, 50 spots in it, and a QSO a minute."""
    rng, megabytes = random.Random(5), []
    op = Operator(Logbook(path), call_sources=CallSources(SYSTEM_FILES[0])).type("14020\r")
    for second in range(1, 24 * 3600 + 1):
        op.clock.time += 1
        for _spot in range(50):
            op.desk.spotting.map.add(Spot(rng.choice(calls), rng.choice(FREQUENCIES) * 1000), op.clock.time)
        if second % 60 == 0:
            op.type(f"{rng.choice(calls)} 1\r{{ctrl+w}}")
        op.lines(*SIZES[-1])
        if second % (6 * 3600) == 0:
            megabytes.append(psutil.Process().memory_info().rss / 1e6)
    op.close()
    return megabytes


def _import_real_log(path: Path) -> None:
    new = ("--contest", "cq-ww-cw", "--call", "K3LR", "--category", "MM", "--date", "2024-11-23")
    environment = os.environ | {"WSEM_HOME": str(path.with_suffix(""))}
    for arguments in (("new", path, *new), ("import", path, REAL_LOG)):
        subprocess.run(
            [sys.executable, "-m", "wsem", *arguments], env=environment, check=True, capture_output=True
        )


def _report(name: str, value: float, target: float, unit: str) -> bool:
    print(
        f"{name:<58}{value:8.2f} {unit:<3} target {target:.2f}{'' if value <= target else '  MISSED'}",
        flush=True,
    )
    return value <= target


def main() -> bool:
    known = sorted(call for call in read_scp(SYSTEM_FILES[0]).calls if call.isalnum() and len(call) > 3)
    calls = random.Random(1).sample(known, QSOS + TYPED_CALLS * len(SIZES))
    with tempfile.TemporaryDirectory() as scratch, DummyRig() as rig, _spots(known) as cluster:
        folder = Path(scratch)
        rig.tune(14_020_000, "CW")
        new_log(folder / "empty.wsem", "cq-m").close()
        with new_log(folder / "full.wsem", "cq-m") as book:
            lines = (
                (FREQUENCIES[n % 6], "CW", call, f"599 {n:03d}", "599 001")
                for n, call in enumerate(calls[:QSOS], 1)
            )
            book.add(
                [qso(f"2022-05-14 {12 + n // 900}:{n // 15 % 60:02d}", *line) for n, line in enumerate(lines)]
            )
        logs = {"full": "CQ-M"}
        if REAL_LOG.exists():
            _import_real_log(folder / "real.wsem")
            logs["real"] = "CQ WW"
        tlf.prepare(folder / "tlf", calls)

        def wsem(name: str, size: tuple[int, int] = SIZES[0]) -> Terminal:
            clock = "2024-11-24 23:30" if name == "real" else "2022-05-14 23:30"
            options = ("--rig", rig.spec, "--cluster", cluster, "--clock", clock)
            return Terminal(
                "log", folder / f"{name}.wsem", *options, size=size, env={"WSEM_HOME": str(folder / name)}
            )

        programs = (
            (lambda: tlf.start(folder / "tlf"), tlf.READY),
            (lambda: wsem("empty"), "Call ["),
            *((lambda log=log: wsem(log), "Call [") for log in logs),
        )
        rounds = [[_start_time(*program) for program in programs] for _round in range(STARTS)]
        theirs, empty, *starts = map(statistics.median, zip(*rounds, strict=True))
        held = []
        for title, start in zip(logs.values(), starts, strict=True):
            held += [
                _report(f"{title}: start, against tlf's", start, theirs, "s"),
                _report(
                    f"{title}: start, against 1.6 times {empty:.2f} s when empty", start, 1.6 * empty, "s"
                ),
            ]
        with tlf.start(folder / "tlf") as screen:
            screen.wait_for(tlf.READY)
            their_key = _p95(_key_times(screen, tlf.ENTRY_ROW, calls[QSOS : QSOS + TYPED_CALLS]))
        for log, (at, size) in itertools.product(logs, enumerate(SIZES)):
            with wsem(log, size) as screen:
                found = _at_work(screen, calls[QSOS + at * TYPED_CALLS :][:TYPED_CALLS])
            name = "{} {}x{}".format(logs[log], *size)
            held += [
                _report(
                    f"{name}: key to screen, p95; tlf {their_key:.1f}", found["key"], 0.6 * their_key, "ms"
                ),
                _report(f"{name}: Enter to saved and rescored, p95", found["enter"], 20, "ms"),
                _report(f"{name}: a key after editing an early QSO, worst", found["edit"], 30, "ms"),
                _report(f"{name}: idle CPU", found["cpu"], 1.5, "%"),
                _report(f"{name}: memory", found["memory"], 150, "MB"),
            ]
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:  # so that its memory is its own
            day = pool.submit(_simulated_day, folder / "full.wsem", known).result()
    print("memory at 6, 12, 18 and 24 simulated hours:", ", ".join(f"{each:.0f} MB" for each in day))
    return all([*held, _report("memory growth from hour 6 to hour 24", day[-1] - day[0], 10, "MB")])
