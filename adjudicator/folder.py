"""The output folder. It keeps a list of the files that we wrote, so that no other is ever deleted."""

import contextlib
from collections.abc import Iterable
from pathlib import Path

from wsem_base.errors import WsemError, reason
from wsem_base.files import write_atomically
from wsem_base.i18n import _

LIST_NAME = ".wsem-files"


def our_files(folder: Path) -> set[Path]:
    """What earlier runs wrote into this folder."""
    try:
        names = (folder / LIST_NAME).read_text("utf-8", "replace").splitlines()
        root = folder.resolve()
        # The list may have been edited, and a subfolder may be a link to somewhere else.
        return {
            folder / name for name in names if name and (folder / name).parent.resolve().is_relative_to(root)
        }
    except (OSError, ValueError):
        return set()


def write_folder(folder: Path, names: Iterable[str], contents: Iterable[tuple[str, Iterable[bytes]]]) -> None:
    """Write each content, given in pieces, under its name, and remove what an earlier run left."""
    wanted = {folder / name for name in names}
    stale = our_files(folder) - wanted
    _write_list(folder, wanted | stale)  # first, so that a run that is cut short can be cleared up
    path = folder
    try:
        for path in sorted({path.parent for path in wanted}):
            path.mkdir(parents=True, exist_ok=True)
        for name, pieces in contents:
            path = folder / name
            with path.open("wb") as file:
                file.writelines(pieces)
        for path in stale:
            with contextlib.suppress(FileNotFoundError):
                path.unlink()
    except OSError as error:
        raise WsemError(_("Cannot write {path}: {reason}", path=path, reason=reason(error))) from error
    if stale:
        _write_list(folder, wanted)


def _write_list(folder: Path, paths: set[Path]) -> None:
    names = sorted(path.relative_to(folder).as_posix() for path in paths if path.is_relative_to(folder))
    write_atomically(folder / LIST_NAME, "".join(f"{name}\n" for name in names).encode())
