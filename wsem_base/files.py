"""Reading users' files within limits, and writing ours so that a crash leaves the old one or the new."""

import os
import tomllib
from pathlib import Path
from typing import Any

from wsem_base import text
from wsem_base.errors import WsemError, reason
from wsem_base.i18n import _

MEGABYTE = 1 << 20


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise WsemError(_("Cannot read {path}: {reason}", path=path, reason=reason(error))) from error
    if len(data) > limit:
        raise WsemError(_("{path} is larger than the limit of {size} MB", path=path, size=limit // MEGABYTE))
    return data


def read_text(path: Path, limit: int = 16 * MEGABYTE) -> str:
    """A text file in whatever encoding, with LF line ends."""
    return "\n".join(text.lines(text.decode(read_bytes(path, limit)))).rstrip("\x1a")


def parse_toml(source: str, name: str) -> dict[str, Any]:
    try:
        return tomllib.loads(source.replace("\xa0", " "))
    except (ValueError, RecursionError) as error:
        raise WsemError(_("{name} is not valid TOML: {reason}", name=name, reason=error)) from error


def write_atomically(path: Path, data: bytes) -> None:
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise WsemError(_("Cannot write {path}: {reason}", path=path, reason=reason(error))) from error
