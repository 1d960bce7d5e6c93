"""What an earlier release cached is removed, and nothing else."""

import os
from pathlib import Path

import platformdirs
import pytest

from adjudicator.intake.files import read_logs
from contests.rulefile import load_rules
from support import needs

LOG = needs.ROOT / "examples" / "fo-champ-logs" / "R3TXC.LOG"
OURS = "0123456789abcdef-0123456789abcdef0123456789abcdef.parsed"
with_links = pytest.mark.skipif(needs.WINDOWS, reason="making a link needs a privilege")


@pytest.fixture
def cache():
    return Path(os.environ["WSEM_HOME"], "wsem-cache")


def fill(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("personal details")


def read(path=LOG):
    logs, refused = read_logs([path], load_rules("fo-champ"))
    assert (len(logs), refused) == (1, [])


def test_it_is_removed_and_nothing_takes_its_place(cache):
    fill(cache, OURS)
    read()
    assert list(cache.parent.iterdir()) == []


def test_without_a_home_it_is_found_among_the_systems_caches(tmp_path, monkeypatch):
    monkeypatch.delenv("WSEM_HOME")
    monkeypatch.setattr(platformdirs, "user_cache_dir", lambda: str(tmp_path))
    fill(tmp_path, f"wsem-cache/{OURS}", OURS)
    read()
    assert [path.name for path in tmp_path.iterdir()] == [OURS]


def test_a_users_own_files_stay(cache):
    fill(cache, OURS, "notes.parsed", f"{OURS}.bak", f"mine/{OURS}")
    read()
    assert {path.name for path in cache.iterdir()} == {"notes.parsed", f"{OURS}.bak", "mine"}
    assert (cache / "mine" / OURS).exists()


def test_a_file_of_that_name_stays(cache):
    cache.touch()
    read()
    assert cache.exists()


@with_links
def test_a_link_in_place_of_the_folder_is_not_followed(tmp_path, cache):
    fill(tmp_path, OURS)
    cache.symlink_to(tmp_path)
    read()
    assert (cache / OURS).exists()


@with_links
def test_a_link_in_the_folder_stays(tmp_path, cache):
    fill(tmp_path, "mine")
    cache.mkdir()
    (cache / OURS).symlink_to(tmp_path / "mine")
    read()
    assert (cache / OURS).exists()


def test_another_homes_cache_among_the_logs_is_not_read_as_logs(tmp_path):
    fill(tmp_path, f"wsem-cache/{OURS}")
    (tmp_path / LOG.name).write_bytes(LOG.read_bytes())
    read(tmp_path)
