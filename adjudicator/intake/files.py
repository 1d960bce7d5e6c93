"""Finding the files that arrived, loose and in folders, and reading the logs in them."""

import dataclasses
import hashlib
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from adjudicator.decisions import preliminary_file
from adjudicator.folder import LIST_NAME, our_files
from adjudicator.intake.old_cache import remove_old_cache
from adjudicator.model import Progress, Received, Results, unwatched
from contests.keys.rules import Rules
from exports.logfile import MAX_FILE_BYTES
from exports.reading import Submitted, Unread, read_all, why_nameless
from exports.wrappers.opening import is_litter
from wsem_base import files, text
from wsem_base.errors import WsemError, reason
from wsem_base.i18n import _, language

_NOTED_FILES_SHOWN = 20

# What each file holds, by its name, its hash and the language of the notes. For one contest's rules.
ParsedFiles = dict[tuple[str, bytes, str], tuple[list[Submitted], list[Unread]]]


def read_logs(
    paths: Sequence[Path],
    rules: Rules,
    progress: Progress = unwatched,
    ignored: Path | None = None,
    parsed: ParsedFiles | None = None,
) -> tuple[list[Submitted], list[Received]]:
    """The logs, and the files that are none; both in an order that does not depend on `paths`.

    A log with no valid call of its own is among the logs, since the judges may give it one.
    A file that is in `parsed` is not parsed again, and `parsed` is left holding the files of this call.
    """
    remove_old_cache()
    parsed = {} if parsed is None else parsed
    refused: list[Received] = []
    read: list[Submitted] = []
    found, gone = sorted(find_files(paths, ignored, refused)), set(parsed)
    for done, (name, path) in enumerate(found):
        progress(done / len(found))
        try:
            data = files.read_bytes(path, MAX_FILE_BYTES)
        except WsemError as error:
            refused.append(_refusal(name, str(error).replace(str(path), name)))
            continue
        key = name, hashlib.sha256(data).digest(), language()
        if key not in parsed:
            parsed[key] = read_all(data, name, rules)
        gone.discard(key)
        logs, unread = parsed[key]
        read += map(_copy, logs)
        refused += (_refusal(each.path, each.cause)._replace(mailed=each.mailed or 0) for each in unread)
    for key in gone:
        del parsed[key]
    return sorted(read, key=lambda each: (each.path, each.log.lines)), sorted(refused)


def _copy(each: Submitted) -> Submitted:
    """A correction sets a log's fields anew, and only `remarks` is added to; so the rest can be shared."""
    return each._replace(log=dataclasses.replace(each.log, remarks=list(each.log.remarks)))


def set_aside_nameless(submitted: list[Submitted]) -> tuple[list[Submitted], list[Received]]:
    """The logs that have a call of their own, and the refusals of the rest."""
    refused = [_refusal(each.path, why_nameless(each.log)) for each in submitted if not each.log.entrant.call]
    return [each for each in submitted if each.log.entrant.call], refused


def reading_notes(results: Results) -> Iterator[str]:
    """A line for each file in use in which something was passed over or guessed."""
    noted = [file for entry in results.entries.values() for file in entry.files if file.notes]
    for file in noted[:_NOTED_FILES_SHOWN]:
        line, note = file.notes[0]
        where = f"{file.name}:{line}" if line else file.name
        more = _("(notes on this file: {count})", count=len(file.notes)) if len(file.notes) > 1 else ""
        yield f"{where}: {note} {more}".rstrip()
    if len(noted) > _NOTED_FILES_SHOWN:
        yield _("More files with notes on the judges' page: {count}", count=len(noted) - _NOTED_FILES_SHOWN)


def _refusal(shown: str, why: str) -> Received:
    return Received(shown, False, note=text.plain(why))


def find_files(
    paths: Sequence[Path], ignored: Path | None, refused: list[Received]
) -> Iterator[tuple[str, Path]]:
    given = []
    for path in paths:
        try:
            path.stat()
        except (OSError, ValueError) as error:
            raise WsemError(_("Cannot read {path}: {reason}", path=path, reason=reason(error))) from error
        given.append(path.resolve() if path.is_dir() else path.parent.resolve() / path.name)
    try:
        root = os.path.commonpath([path if path.is_dir() else path.parent for path in given])
    except ValueError:  # on different drives
        root = ""
    found = {file for path in given for file in (_walk(path, refused) if path.is_dir() else [path])}
    if ignored:
        emblems = (ignored.with_name(f"{ignored.stem}.emblem.{ending}") for ending in ("png", "jpg"))
        found -= {path.resolve() for path in (ignored, preliminary_file(ignored), *emblems)}
    for path in found:
        yield text.plain((path.relative_to(root) if root else path).as_posix()), path


def _walk(top: Path, refused: list[Received]) -> Iterator[Path]:
    def unreadable(error: OSError) -> None:
        refused.append(_refusal(text.plain(Path(error.filename).name), reason(error)))

    reports: set[Path] = set()
    for folder, subfolders, names in os.walk(top, onerror=unreadable):
        subfolders[:] = [name for name in subfolders if not is_litter(name)]
        if LIST_NAME in names:
            reports |= our_files(Path(folder))
        for path in (Path(folder, name) for name in names if not is_litter(name)):
            if path not in reports and (path.is_file() or not path.exists()):  # a pipe would block
                yield path
