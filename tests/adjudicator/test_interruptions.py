"""A run that is cut short leaves the earlier results whole, and nothing else."""

import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from adjudicator.folder import LIST_NAME, write_folder
from adjudicator.page.server import Server
from support import needs
from support.needs import ROOT
from wsem.cli.judge import judge_on_the_page
from wsem_base.errors import WsemError

NAMES = ["a.txt", "sub/b.txt", "sub/c.txt"]


def held(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != LIST_NAME)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def write(folder, data):
    write_folder(folder, NAMES, [(name, [data]) for name in NAMES])


@pytest.mark.parametrize(
    ("fault", "raised"), [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "No space left"), WsemError)]
)
def test_while_the_reports_are_made_the_old_ones_stay(tmp_path, fault, raised):
    def contents():
        yield NAMES[0], [b"new"]
        raise fault

    write(tmp_path, b"old")
    with pytest.raises(raised):
        write_folder(tmp_path, NAMES, contents())
    assert held(tmp_path) == dict.fromkeys(NAMES, b"old")


def test_once_the_first_is_replaced_all_are(tmp_path, monkeypatch):
    write(tmp_path, b"old")
    replace, presses = Path.replace, [KeyboardInterrupt]

    def interrupted(draft, target):
        replace(draft, target)
        if target.name == "b.txt" and presses:
            raise presses.pop()

    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path, b"new")
    assert held(tmp_path) == dict.fromkeys(NAMES, b"new")


@pytest.mark.skipif(needs.WINDOWS, reason="POSIX signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_closed_terminal_leaves_no_half_written_reports(tmp_path, name):
    script = (
        "import time, wsem.cli\nfrom adjudicator.reports import writing\n"
        "def workbook(*_):\n  print(flush=True)\n  while True: time.sleep(0.02)\n"
        "writing.workbook = workbook\nwsem.cli.main()"
    )
    arguments = ["judge", ROOT / "examples/fo-champ-logs", "--contest", "fo-champ", "--out", tmp_path]
    with subprocess.Popen([sys.executable, "-c", script, *arguments], stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        before = held(tmp_path)
        process.send_signal(getattr(signal, name))
    assert before
    assert held(tmp_path) == {}


def test_ending_the_page_in_the_middle_of_a_job_says_so_and_stops_it(monkeypatch, capsys):
    began, may_go_on, jobs, written = threading.Event(), threading.Event(), [], []

    def task(progress):
        began.set()
        may_go_on.wait(60)
        progress(0.5)
        written.append("too late")

    def run(server):
        jobs.extend([server.jobs.start(task), server.jobs.start(written.append)])
        began.wait(60)

    monkeypatch.setattr(Server, "run", run)
    judge_on_the_page()
    may_go_on.set()
    jobs[0].wait(60)
    assert "was not finished" in capsys.readouterr().err
    assert ([job.outcome.done() for job in jobs], written) == ([True, True], [])
