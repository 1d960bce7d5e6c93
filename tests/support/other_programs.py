"""What other programs do to our files."""

from contextlib import contextmanager
from unittest import mock

from support import needs
from wsem_base import disk, files


@contextmanager
def open_in_excel(path):
    """On Windows the file is really held. Elsewhere nothing minds an open file, so we are only told so."""
    if needs.WINDOWS:
        with path.open("rb"):
            yield
    else:
        with (
            mock.patch.object(disk, "kept_open", lambda asked: asked.resolve() == path.resolve()),
            mock.patch.object(files, "_GLANCE_SECONDS", 0),  # no wait would see it closed
        ):
            yield


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
