"""The adjudicator's speed, memory and scaling, against their targets. docs/performance.md has the method.

WSEM_BENCH_LINES sets the size of the largest contests, which is a million lines.
"""

import io
import os
import re
import subprocess
import sys
import tarfile
import tempfile
import time
import timeit
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple, TypeVar

from benchmarks.deciding import seconds_after_decisions

T = TypeVar("T")

LINES = int(os.environ.get("WSEM_BENCH_LINES", 1_000_000))
STATIONS = 2_000
RUNS = 2  # the quickest is taken, since whatever else the machine does only adds time

REFERENCE = "4aab667"  # the commit of the first adjudicator, whose CPU time is the yardstick
MAX_CPU_RATIO = 1.5
MAX_MEGABYTES = 1_500
MAX_SCALING = 12
MAX_EDI_RATIO = 1.3
MAX_SECONDS_AFTER_A_DECISION = 2


class Sample(NamedTuple):
    """A simulated contest."""

    contest_id: str
    lines: int
    shape: str = "ordinary"
    stations: int = STATIONS

    def __str__(self) -> str:
        return f"{self.contest_id}, {self.shape}, {self.lines} lines of {self.stations} stations"

    @property
    def tenth(self) -> "Sample":
        return self._replace(lines=self.lines // 10, stations=self.stations // 10)


AGAINST_THE_REFERENCE = (Sample("cq-m", LINES), Sample("fo-champ", LINES))
# Simulating takes longer than judging, so most shapes are of half the size.
OTHER_SHAPES = (
    Sample("cq-m", LINES, "most calls busted"),
    Sample("cq-ww-cw", LINES // 2),  # zones and no serial, with penalties
    Sample("cq-m", LINES // 2, "one huge log", 2 * STATIONS),
    Sample("cq-m", LINES // 2, "one pair repeats"),
    Sample("cq-wpx-cw", LINES // 2),  # prefixes, penalties, and limits on time and band changes
    Sample("siberia-fd", LINES // 2),  # EDI, a file for each band
)
ON_THE_PAGE = [Sample(each, 100_000, stations=200) for each in ("siberia-fd", "fo-champ", "cq-m", "cq-ww-cw")]
EDI, CABRILLO = ON_THE_PAGE[:2]  # both have Russian headers, and exchange a serial and a locator

_JUDGE = "from wsem.cli import main; main()"
_JUDGE_WITH_REFERENCE = "from logger.cli import main; main()"
_QSO_LINE = re.compile(rb"^(?:QSO:|[0-9]{6};).*\n", re.MULTILINE)


class Cost(NamedTuple):
    cpu: float  # seconds, which depend less than the clock on what else the machine does
    megabytes: float

    def __str__(self) -> str:
        return f"{self.cpu:.1f} s of CPU"


def _simulate(sample: Sample, folder: Path) -> None:
    from contests.contest import Contest
    from contests.rulefile import load_rules
    from wsem.practice.simulation.generator import FAULTS, generate

    rules, lines = load_rules(sample.contest_id), sample.lines
    # About 8% of the lines are lost, as in the real contests.
    faults = dict.fromkeys(FAULTS, lines // 300)
    shapes = {
        "ordinary": {},
        "one huge log": {"huge_log": 0.04},
        "one pair repeats": {"pair_repeats": lines // 10},
        "most calls busted": {"miscopied_calls": 0.7},
    }
    options = {"stations": sample.stations, "lines": lines, "faults": faults} | shapes[sample.shape]
    folder.mkdir()
    for name, data in generate(Contest(rules, rules.date), seed=1, **options).files.items():
        (folder / name).write_bytes(data)


def _simulate_all(scratch: Path) -> dict[Sample, Path]:
    """In other processes: a child's peak memory is never reported as less than its parent's."""
    growing = (*AGAINST_THE_REFERENCE, *OTHER_SHAPES)
    samples = dict.fromkeys([*growing, *ON_THE_PAGE, *(sample.tenth for sample in growing)])
    folders = {sample: scratch / str(sample) for sample in samples}
    with ProcessPoolExecutor(2, get_context("spawn"), max_tasks_per_child=1) as pool:
        list(pool.map(_simulate, folders, folders.values()))
    return folders


def _apart(work: Callable[..., T], *arguments: object) -> T:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def _judge(sample: Sample, logs: Path, reference: Path | None = None) -> Cost:
    """With today's code, or with that in the folder `reference`."""
    with tempfile.TemporaryDirectory() as out, tempfile.TemporaryFile() as output:
        program = _JUDGE_WITH_REFERENCE if reference else _JUDGE
        arguments = ["judge", logs, "--contest", sample.contest_id, "--out", out, "--lang", "en"]
        command = [sys.executable, "-c", program, *arguments]
        process = subprocess.Popen(command, stdout=output, stderr=output, cwd=reference)
        _pid, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            output.seek(0)
            raise RuntimeError(output.read().decode())
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(usage.ru_utime + usage.ru_stime, peak / 1e6)


def _quickest(sample: Sample, logs: Path) -> Cost:
    return min(_judge(sample, logs) for _number in range(RUNS))


def _check_out_reference(folder: Path) -> Path:
    """It needs a clone with the project's history."""
    archive = subprocess.check_output(["git", "archive", REFERENCE], cwd=Path(__file__).parents[1])
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder)
    return folder


def _report(sample: object, what: str, figures: str, met: bool) -> bool:
    print(f"{'ok  ' if met else 'MISS'} {sample}: {what}: {figures}", flush=True)
    return met


def _speed(sample: Sample, ours: Cost, reference: Cost) -> bool:
    return _report(
        sample,
        f"CPU time against {REFERENCE} (target {MAX_CPU_RATIO})",
        f"{ours.cpu / reference.cpu:.2f} ({ours}, against {reference})",
        ours.cpu <= MAX_CPU_RATIO * reference.cpu,
    )


def _growth(sample: Sample, large: Cost, tenth: Path) -> list[bool]:
    small = _quickest(sample, tenth)
    return [
        _report(
            sample,
            f"time against a tenth of the lines (target {MAX_SCALING})",
            f"{large.cpu / small.cpu:.1f} ({large}, against {small})",
            large.cpu <= MAX_SCALING * small.cpu,
        ),
        _report(
            sample,
            f"peak MB (target {MAX_MEGABYTES})",
            f"{large.megabytes:.0f}",
            large.megabytes <= MAX_MEGABYTES,
        ),
    ]


def _microseconds_a_line(sample: Sample, logs: Path) -> tuple[float, float]:
    """To read the files whole, and what of that is left without the time that their headers take."""
    from contests.rulefile import load_rules
    from exports.reading import read_all

    rules = load_rules(sample.contest_id)

    def seconds(data: bytes, name: str) -> float:
        readings = timeit.repeat(
            lambda: read_all(data, name, rules), timer=time.process_time, repeat=RUNS, number=1
        )
        return min(readings)

    whole = bare = 0.0
    for path in logs.iterdir():
        data = path.read_bytes()
        whole += seconds(data, path.name)
        bare += seconds(_QSO_LINE.sub(b"", data), path.name)
    return 1e6 * whole / sample.lines, 1e6 * (whole - bare) / sample.lines


def _edi_against_cabrillo(folders: dict[Sample, Path]) -> bool:
    (edi_whole, edi), (cabrillo_whole, cabrillo) = (
        _apart(_microseconds_a_line, sample, folders[sample]) for sample in (EDI, CABRILLO)
    )
    return _report(
        "reading",
        f"an EDI line against a Cabrillo line (target {MAX_EDI_RATIO})",
        f"{edi / cabrillo:.2f} ({edi:.1f} against {cabrillo:.1f} microseconds);"
        f" with the headers {edi_whole / cabrillo_whole:.2f}",
        edi <= MAX_EDI_RATIO * cabrillo,
    )


def _on_the_page(sample: Sample, logs: Path) -> bool:
    seconds = _apart(seconds_after_decisions, logs, sample.contest_id)
    each = ", ".join(f"{kind} {taken:.2f}" for kind, taken in seconds.items())
    return _report(
        sample,
        f"seconds of CPU from a decision to the new page (target {MAX_SECONDS_AFTER_A_DECISION})",
        f"{min(seconds.values()):.2f} to {max(seconds.values()):.2f} ({each})",
        max(seconds.values()) <= MAX_SECONDS_AFTER_A_DECISION,
    )


def main() -> bool:
    print(f"Adjudicator, on {os.cpu_count()} cores. Simulating the contests takes some minutes", flush=True)
    met = []
    with tempfile.TemporaryDirectory() as scratch:
        folders = _simulate_all(Path(scratch))
        reference = _check_out_reference(Path(scratch, "reference"))
        for sample in AGAINST_THE_REFERENCE:
            logs = folders[sample]
            rounds = [(_judge(sample, logs), _judge(sample, logs, reference)) for _number in range(RUNS)]
            ours, theirs = map(min, zip(*rounds, strict=True))
            met += [_speed(sample, ours, theirs), *_growth(sample, ours, folders[sample.tenth])]
        for sample in OTHER_SHAPES:
            met += _growth(sample, _quickest(sample, folders[sample]), folders[sample.tenth])
        met.append(_edi_against_cabrillo(folders))
        met += [_on_the_page(sample, folders[sample]) for sample in ON_THE_PAGE]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
