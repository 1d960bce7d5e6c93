"""Earlier releases kept parsed logs on disk, with the entrants' personal details. This removes them."""

import contextlib
import os
import re
from pathlib import Path

import platformdirs

_OUR_FILE = re.compile(r"[0-9a-f]{16}-[0-9a-f]{32}\.parsed")


def remove_old_cache() -> None:
    """Links are not followed, and a folder that holds anything else stays. A failure is ignored."""
    with contextlib.suppress(OSError, RuntimeError):  # the latter for a loop of links
        folder = Path(os.environ.get("WSEM_HOME") or platformdirs.user_cache_dir()).resolve() / "wsem-cache"
        if folder.resolve() != folder:  # a link, or a junction on Windows
            return
        for path in folder.iterdir():
            if _OUR_FILE.fullmatch(path.name) and path.is_file() and not path.is_symlink():
                path.unlink()
        folder.rmdir()
