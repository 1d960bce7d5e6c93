"""The organiser's emblem, for the protocol and the diplomas."""

from pathlib import Path, PurePosixPath

from adjudicator.decisions import Decisions, is_named
from wsem_base import files
from wsem_base.errors import WsemError
from wsem_base.i18n import _

MAX_BYTES = 5 * files.MEGABYTE
_ENDINGS = {b"\x89PNG\r\n\x1a\n": "png", b"\xff\xd8\xff": "jpg"}


def emblem_name(picture: bytes) -> str:
    """What it is published as. Raises WsemError unless it is PNG or JPEG."""
    for start, ending in _ENDINGS.items():
        if picture.startswith(start) and len(picture) <= MAX_BYTES:
            return f"emblem.{ending}"
    raise WsemError(_("give a PNG or JPEG picture of at most {size} MB", size=MAX_BYTES // files.MEGABYTE))


def read_emblem(decisions_path: Path | None, decisions: Decisions) -> bytes:
    if not (decisions_path and decisions.protocol.emblem):
        return b""
    try:
        picture = files.read_bytes(decisions_path.parent / decisions.protocol.emblem, MAX_BYTES)
        emblem_name(picture)
    except WsemError as error:
        decisions.note("protocol.emblem", str(error))
        return b""
    return picture


def is_emblem(path: str, decisions: Decisions) -> bool:
    """It may lie among the logs."""
    name = PurePosixPath(decisions.protocol.emblem.replace("\\", "/")).name
    return bool(name) and is_named(path, name)
