"""Files parsed on another core, or taken from the disk, are those that parsing here and now gives."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from msgspec.structs import replace

from adjudicator.intake import cache, parsing, shelf
from adjudicator.intake.files import read_logs
from contests.contest import Contest
from contests.rulefile import load_rules
from support.helpers import on_three_cores
from support.needs import ROOT, real_logs
from wsem.practice.simulation.generator import FAULTS, generate
from wsem_base.i18n import set_language

EXAMPLE = ROOT / "examples" / "fo-champ-logs"  # 24 files
RULES = load_rules("fo-champ")


def cache_folder():
    return Path(os.environ["WSEM_HOME"], "wsem-cache")


def uncached(folder, rules=RULES):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shelf, "MIN_CACHED_BYTES", 10**12)
        return read_logs([folder], rules)


@pytest.fixture
def large(monkeypatch):
    """Every contest is large enough for the cache."""
    monkeypatch.setattr(shelf, "MIN_CACHED_BYTES", 0)


@pytest.fixture
def parsed(monkeypatch):
    """The names of the files that this process parses."""
    names, read_all = [], parsing.read_all
    monkeypatch.setattr(parsing, "read_all", lambda *given: names.append(given[1]) or read_all(*given))
    return names


@pytest.fixture
def helpers(monkeypatch, large):
    return on_three_cores(monkeypatch)


@pytest.mark.parametrize("contest_id", ["fo-champ", "siberia-fd"])
def test_helpers_read_alike(tmp_path, monkeypatch, contest_id, parsed, helpers):
    set_language("ru")
    rules, logs = load_rules(contest_id), tmp_path / "логи"
    made = generate(Contest(rules, rules.date), stations=12, lines=150, faults=dict.fromkeys(FAULTS, 2))
    logs.mkdir()
    for name, data in (made.files | {"z.txt": b"no log"}).items():
        (logs / name).write_bytes(data)
    (tmp_path / "pickle.py").write_text("raise SystemExit")  # in the current folder, and not to be imported
    monkeypatch.chdir(tmp_path)
    alone = uncached(logs, rules)
    parsed.clear()
    assert read_logs([logs], rules, lambda _share: [helper.wait() for helper in helpers]) == alone
    assert len(helpers) == 2
    assert parsed == [min(made.files), "z.txt"]


def test_an_interruption_ends_the_helpers(monkeypatch, helpers):
    def interrupt(_share):
        raise KeyboardInterrupt

    monkeypatch.setattr(
        "adjudicator.helpers._HELPER", "import sys, time; sys.stdin.buffer.read(); time.sleep(60)"
    )
    with pytest.raises(KeyboardInterrupt):
        read_logs([EXAMPLE], RULES, interrupt)
    assert [bool(helper.returncode) for helper in helpers] == [True, True]


@pytest.mark.parametrize("program", ["python-that-is-missing", "spreadsheet"])
def test_with_no_python_to_start_all_is_read_here(monkeypatch, tmp_path, helpers, program):
    (tmp_path / "spreadsheet").write_text("#!/bin/sh\n")
    (tmp_path / "spreadsheet").chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(tmp_path / program))
    assert (read_logs([EXAMPLE], RULES), helpers) == (uncached(EXAMPLE), [])


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import os, sys, wsem\nfrom adjudicator import helpers\nfrom adjudicator.intake import shelf\n"
        "helpers.LINES_A_HELPER, shelf.MIN_CACHED_BYTES, os.cpu_count = 1, 0, lambda: 2\n"
        "open(sys.argv[2], 'a').write('run')\n"
        "print(len(wsem.judge(sys.argv[1], contest='fo-champ')['entries']))\n"
    )
    command = [sys.executable, script, EXAMPLE, tmp_path / "runs"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert (done.stdout.strip(), done.stderr, (tmp_path / "runs").read_text()) == ("24", "", "run")


def test_a_small_contest_leaves_nothing_on_the_disk():
    read_logs([EXAMPLE], RULES)
    assert not cache_folder().exists()


def test_the_next_run_parses_only_what_changed_or_was_damaged(tmp_path, large, parsed):
    logs = shutil.copytree(EXAMPLE, tmp_path / "logs")
    first = read_logs([logs], RULES)
    parsed.clear()
    assert (read_logs([logs], RULES), parsed) == (first, [])
    cut, altered, deleted, *_rest = cache_folder().iterdir()
    cut.write_bytes(cut.read_bytes()[:100])
    altered.write_bytes(altered.read_bytes().replace(b"80m", b"40m"))
    deleted.unlink()
    assert (read_logs([logs], RULES), len(parsed)) == (first, 3)
    parsed.clear()
    (logs / "R3TXC.LOG").write_bytes(b"\n" + (EXAMPLE / "R3TXC.LOG").read_bytes())
    (logs / "R4YWU.LOG").unlink()
    changed = read_logs([logs], RULES)
    assert parsed == ["R3TXC.LOG"]
    assert changed == uncached(logs)
    assert len(list(cache_folder().iterdir())) == 23


def test_another_language_other_rules_or_another_reader_parse_anew(monkeypatch, large, parsed):
    read_logs([EXAMPLE], RULES)
    set_language("ru")
    read_logs([EXAMPLE], RULES)
    one_band = replace(RULES, bands=RULES.bands[:1])
    read_logs([EXAMPLE], one_band)
    monkeypatch.setattr(cache, "_reader", lambda: "the next release")
    read_logs([EXAMPLE], one_band)
    assert (len(parsed), len(list(cache_folder().iterdir()))) == (4 * 24, 24)


def test_a_cache_that_cannot_be_made_or_vanishes_costs_nothing(large):
    cache_folder().touch()
    assert read_logs([EXAMPLE], RULES) == uncached(EXAMPLE)
    cache_folder().unlink()
    read = read_logs([EXAMPLE], RULES, lambda _share: shutil.rmtree(cache_folder(), ignore_errors=True))
    assert read == uncached(EXAMPLE)


def test_a_cache_among_the_logs_is_not_read_as_logs(tmp_path, monkeypatch, large):
    logs = shutil.copytree(EXAMPLE, tmp_path / "logs")
    monkeypatch.setenv("WSEM_HOME", str(logs))
    assert read_logs([logs], RULES) == read_logs([logs], RULES) == uncached(EXAMPLE)


@pytest.mark.parametrize(
    ("name", "contest_id"), [("nrau-baltic-2022-cw", "nrau-baltic-cw"), ("napoca-2016", "iaru-r1-vhf")]
)
def test_real_logs_come_back_from_the_cache_as_they_were(large, parsed, name, contest_id):
    logs, rules = real_logs(name) / "logs", load_rules(contest_id)
    first = read_logs([logs], rules)
    parsed.clear()
    assert (read_logs([logs], rules), parsed) == (first, [])
