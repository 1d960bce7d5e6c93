"""Things from outside the project that some tests need."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def missing(what):
    """Skip with the reason; under CI, where `make test` should have installed it, fail."""
    if os.environ.get("CI") == "true":
        pytest.fail(f"{what} is missing under CI")
    pytest.skip(f"{what} is not installed")


def program(name):
    return shutil.which(name) or shutil.which(name, path="/usr/sbin:/sbin") or missing(name)


def real_logs(name):
    """A folder of other people's logs, which are not part of the project."""
    folder = ROOT.parent / "shared" / "logs" / name
    if not folder.is_dir():
        pytest.skip(f"the real logs are not at {folder}")
    return folder
