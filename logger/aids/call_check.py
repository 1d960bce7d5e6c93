"""Calls that contain what is typed, or are one character from it."""

import itertools
import re
import string
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from wsem_base import files
from wsem_base.errors import WsemError
from wsem_base.i18n import _
from wsem_base.text import fold

SYSTEM_FILES = (
    Path("/usr/share/hamradio-files/MASTER.SCP"),
    Path("/usr/local/share/hamradio-files/MASTER.SCP"),
)
MIN_LENGTH = 3

_ALPHABET = string.ascii_uppercase + string.digits
_CALL_LINE = re.compile(r"^[ \t]*([A-Z0-9/]{3,20})[ \t]*$", re.MULTILINE)


class Matches(NamedTuple):
    partial: list[str]
    near: list[str]


class CallList:
    """The calls as one text, in which a search of 90,000 takes a fraction of a millisecond."""

    def __init__(self, calls: Collection[str] = ()) -> None:
        self.calls = calls if isinstance(calls, dict) else frozenset(calls)
        self._text = "\n" + "\n".join(calls) + "\n"

    def containing(self, typed: str) -> Iterator[str]:
        """A question mark stands for any one character."""
        text = self._text
        anchor = max(typed.split("?"), key=len)
        pattern = re.compile(re.escape(typed).replace(r"\?", ".")) if "?" in typed else None
        at = text.find(anchor) if anchor else -1
        while at >= 0:
            end = text.index("\n", at)
            call = text[text.rindex("\n", 0, at) + 1 : end]
            if pattern is None or pattern.search(call):
                yield call
            at = text.find(anchor, end)


def read_scp(path: Path) -> CallList:
    calls = _CALL_LINE.findall(fold(files.read_text(path)))
    if not calls:
        raise WsemError(_("{path} has no calls", path=path))
    return CallList(calls)


def one_off(call: str) -> Iterator[str]:
    """Every spelling with one character changed, swapped with the next, dropped or added."""
    cuts = [(call[:at], call[at:]) for at in range(len(call) + 1)]
    yield from (head + letter + tail[1:] for head, tail in cuts if tail for letter in _ALPHABET)
    yield from (head + tail[1] + tail[0] + tail[2:] for head, tail in cuts if len(tail) > 1)
    yield from (head + tail[1:] for head, tail in cuts if tail)
    yield from (head + letter + tail for head, tail in cuts for letter in _ALPHABET)


def matches(typed: str, lists: Iterable[CallList], limit: int = 10) -> Matches:
    """The earlier lists' calls come first."""
    lists = list(lists)
    if not MIN_LENGTH <= len(typed) <= 20:
        return Matches([], [])
    exact = [typed] if any(typed in each.calls for each in lists) else []
    found = (call for each in lists for call in itertools.islice(each.containing(typed), limit))
    partial = list(dict.fromkeys([*exact, *found]))[:limit]
    spellings = list(one_off(typed)) if len(typed) > MIN_LENGTH else []
    near = (
        call for each in lists for call in filter(each.calls.__contains__, spellings) if typed not in call
    )
    return Matches(partial, list(dict.fromkeys(near))[:limit])
