"""Parsed files on disk, for the next run. Whatever goes wrong with them only costs time."""

import contextlib
import functools
import hashlib
import os
import sys
from collections.abc import Iterable
from pathlib import Path

import platformdirs

from adjudicator.intake.packing import packed, unpacked
from contests.keys.rules import Rules
from exports.reading import Submitted
from wsem_base.program import VERSION

_FOLDER = "wsem-cache"  # litter to the intake, in case it lies among the logs
_SUFFIX = ".parsed"
_READERS = ("adjudicator/intake", "exports", "contests", "wsem_base")  # all that a reading depends on


class Cache:
    """Logs hold personal details, so the folder is the user's own, and no part of the results."""

    def __init__(self, rules: Rules) -> None:
        """Raises OSError where there can be none."""
        self._folder = Path(os.environ.get("WSEM_HOME") or platformdirs.user_cache_dir(), _FOLDER)
        self._folder.mkdir(0o700, parents=True, exist_ok=True)
        self._edition = hashlib.sha256(f"{_reader()} {rules!r}".encode()).hexdigest()[:16]

    def holds(self, key: str) -> bool:
        return os.access(self._path(key), os.R_OK)

    def get(self, key: str) -> list[Submitted]:
        try:
            return unpacked(self._path(key).read_bytes())
        except OSError:
            return []

    def put(self, key: str, logs: list[Submitted]) -> None:
        with contextlib.suppress(OSError):
            self._path(key).write_bytes(packed(logs))

    def keep_only(self, keys: Iterable[str]) -> None:
        with contextlib.suppress(OSError):
            for path in set(self._folder.glob(f"*{_SUFFIX}")) - set(map(self._path, keys)):
                path.unlink(missing_ok=True)

    def _path(self, key: str) -> Path:
        return self._folder / f"{self._edition}-{key[:32]}{_SUFFIX}"


@functools.cache
def _reader() -> str:
    """Changes with Python and with any of our files, since one version number covers many edits."""
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    for path in sorted(path for name in _READERS for path in (root / name).rglob("*")):
        if path.is_file() and "__pycache__" not in path.parts:
            digest.update(path.read_bytes())
    return f"{sys.version} {VERSION} {digest.hexdigest()}"
