"""Parsing many files. Helpers put theirs in the cache, where this process finds them."""

import functools
import hashlib
from collections.abc import Generator, Sequence
from pathlib import Path
from typing import NamedTuple

from adjudicator.helpers import from_both_ends, helping, worth_starting
from adjudicator.intake.cache import Cache
from contests.keys.rules import Rules
from exports.logfile import MAX_FILE_BYTES
from exports.reading import Submitted, Unread, read_all
from wsem_base import files
from wsem_base.errors import WsemError
from wsem_base.i18n import language

_BYTES_A_LINE = 80

Reading = tuple[list[Submitted], list[Unread]]  # all that one file holds


class Source(NamedTuple):
    name: str  # as it is shown
    path: Path
    key: str  # under the same rules, files with one key read alike; "" for one that cannot be read
    size: int


def source_of(name: str, path: Path) -> Source:
    try:
        data = files.read_bytes(path, MAX_FILE_BYTES)
    except WsemError:  # parsing will tell the cause
        return Source(name, path, "", 0)
    return Source(name, path, _key(data, name), len(data))


def _key(data: bytes, name: str) -> str:
    return hashlib.sha256(f"{language()} {name}\n".encode() + data).hexdigest()


def parse_all(
    sources: Sequence[Source], rules: Rules, cache: Cache | None
) -> Generator[tuple[str, Reading], None, None]:
    """Each file's key and what it holds, in no set order."""
    if cache is None:
        yield from (_parse(source, rules, None) for source in sources)
        return
    new = [source for source in reversed(sources) if not cache.holds(source.key)]
    count = worth_starting(sum(source.size for source in new) // _BYTES_A_LINE, len(new))
    shares = (new[first::count] for first in range(count))
    with helping(functools.partial(_parse, rules=rules, cache=cache), shares):
        for source in from_both_ends(sources, lambda source: cache.holds(source.key)):
            logs = cache.get(source.key)
            yield (source.key, (logs, [])) if logs else _parse(source, rules, cache)


def _parse(source: Source, rules: Rules, cache: Cache | None) -> tuple[str, Reading]:
    try:
        data = files.read_bytes(source.path, MAX_FILE_BYTES)
    except WsemError as error:
        return "", ([], [Unread(source.name, str(error).replace(str(source.path), source.name))])
    key = _key(data, source.name)  # the file may have changed meanwhile
    logs, unread = read_all(data, source.name, rules)
    if cache and not unread:  # a cause of failure may pass, as a full disk does
        cache.put(key, logs)
    return key, (logs, unread)
