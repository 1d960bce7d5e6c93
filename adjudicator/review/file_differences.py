"""How two submissions of one station differ."""

import difflib
import re
from collections.abc import Iterator
from itertools import zip_longest

from exports.logfile import LogFile

Numbered = tuple[int, str]


def differences(one: LogFile, other: LogFile) -> Iterator[tuple[Numbered | None, Numbered | None]]:
    """The lines that differ, side by side. Spacing, letter case and blank lines make no difference."""
    left, right = _written(one), _written(other)
    left_text, right_text = ([text.upper() for _at, text in side] for side in (left, right))
    matcher = difflib.SequenceMatcher(None, left_text, right_text)
    for kind, start, end, other_start, other_end in matcher.get_opcodes():
        if kind != "equal":
            yield from zip_longest(left[start:end], right[other_start:other_end])


def marked(line: str, other: str) -> list[tuple[str, bool]]:
    """The line in pieces, each with whether the other line differs there."""
    own, theirs = (re.findall(r"[^ ;=]+|[ ;=]", text) for text in (line, other))
    matcher = difflib.SequenceMatcher(None, [w.upper() for w in own], [w.upper() for w in theirs], False)
    return [("".join(own[start:end]), kind != "equal") for kind, start, end, *_rest in matcher.get_opcodes()]


def _written(log: LogFile) -> list[Numbered]:
    return [(number, " ".join(line.split())) for number, line in enumerate(log.lines, 1) if line.strip()]
