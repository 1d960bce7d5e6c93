"""The files that a log is sent in."""

from collections.abc import Sequence
from pathlib import Path

from anyascii import anyascii

from contests.contest import Contest
from contests.places.calls import file_stem
from contests.places.subjects import is_russian
from contests.qso import Entrant, Qso
from exports.adif import adif_lines
from exports.cabrillo_writer import cabrillo_lines
from exports.edi_writer import edi_files
from wsem_base.errors import WsemError
from wsem_base.files import require_closed, write_atomically
from wsem_base.i18n import _

FORMATS = ("ermak", "cabrillo", "edi", "adif")
ENCODINGS = ("windows-1251", "utf-8")


def own_format(contest: Contest, entrant: Entrant) -> str:
    submission = contest.rules.submission
    return submission.format if is_russian(entrant.call) else submission.foreign_format or submission.format


def render(
    contest: Contest, entrant: Entrant, qsos: Sequence[Qso], form: str = "", encoding: str = ENCODINGS[0]
) -> dict[str, bytes]:
    """Each file's name and content; by default in the contest's own format."""
    form = form or own_format(contest, entrant)
    if form not in FORMATS:
        raise WsemError(_("The format is one of: {names}", names=", ".join(FORMATS)))
    stem = file_stem(entrant.call)
    if form == "edi":
        texts = edi_files(contest, entrant, qsos)
    elif form == "adif":
        texts = {f"{stem}.ADI": adif_lines(contest, entrant, qsos)}
    else:
        extension = next(iter(contest.rules.submission.extensions), "LOG")
        texts = {f"{stem}.{extension}": cabrillo_lines(contest, entrant, qsos, ermak=form == "ermak")}
    return {name: _encode("\r\n".join(lines) + "\r\n", encoding) for name, lines in texts.items()}


def _encode(text: str, encoding: str) -> bytes:
    """A letter that the code page lacks is transliterated, not lost to a question mark."""
    lacking = {ord(letter): anyascii(letter) for letter in set(text) if not letter.encode(encoding, "ignore")}
    return text.translate(lacking).encode(encoding)


def write_files(folder: Path, contents: dict[str, bytes]) -> list[Path]:
    require_closed(folder / name for name in contents)
    for name, data in contents.items():
        write_atomically(folder / name, data)
    return [folder / name for name in contents]
