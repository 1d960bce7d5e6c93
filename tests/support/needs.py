"""Things from outside the project that some tests need."""

import ctypes
import os
import shutil
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"
WINDOWS = sys.platform == "win32"
QUICK_PROGRAMS = {"rigctld", "rotctld"}  # all that `make test` installs

in_quick_test = False


def posix(what):
    if WINDOWS:
        pytest.skip(f"Windows has no {what}")


def more_than_wine(what):
    if WINDOWS and hasattr(ctypes.WinDLL("ntdll"), "wine_get_version"):
        pytest.skip(f"Wine has no {what}")


def missing(what):
    """Skip with the reason; under CI, where `make` should have installed it, fail."""
    posix(f"{what} from Debian")
    if os.environ.get("CI") == "true":
        pytest.fail(f"{what} is missing under CI")
    pytest.skip(f"{what} is not installed")


def program(name):
    if in_quick_test and name not in QUICK_PROGRAMS:
        pytest.fail(f"`make test` does not install {name}: mark the test as slow")
    return shutil.which(name) or shutil.which(name, path="/usr/sbin:/sbin") or missing(name)


def slow(*cases):
    """The cases of a test with one parameter that are left to `make test-all`: `[0, *slow(1, 2)]`."""
    return [pytest.param(case, marks=pytest.mark.slow) for case in cases]


def real_logs(name):
    """A folder of other people's logs, which are not part of the project.

    A clone that stands alone cannot have them, even under CI. One that has the shared folder beside it must.
    """
    folder = SHARED / "logs" / name
    if folder.is_dir() and any(path.is_file() for path in folder.rglob("*")):
        return folder
    if SHARED.is_dir() and os.environ.get("CI") == "true":
        pytest.fail(f"the real logs are missing from {folder} under CI")
    pytest.skip(f"the real logs are not at {folder}")
