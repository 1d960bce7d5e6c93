"""Lines of a file, written as a print dialogue takes pages: "10-12, 15"."""

import itertools
import re
from collections.abc import Collection, Sequence

from exports.fields import DASHES

_RANGES_SHOWN = 8


def ranges_in(text: str) -> list[range]:
    """None of them, unless all of the text is well formed."""
    spans = []
    for part in re.split("[,;]", text):
        found = re.fullmatch(rf"\s*([0-9]{{1,7}})\s*(?:[{DASHES}-]\s*([0-9]{{1,7}})\s*)?", part)
        if not found or not 0 < int(found[1]) <= int(found[2] or found[1]):
            return []
        spans.append(range(int(found[1]), int(found[2] or found[1]) + 1))
    return spans


def as_ranges(chosen: Collection[int], every: Sequence[int]) -> str:
    """The shortest way to name the chosen among these numbers, which are in order."""
    runs = (list(run) for taken, run in itertools.groupby(every, chosen.__contains__) if taken)
    return ", ".join(f"{run[0]}-{run[-1]}" if run[0] != run[-1] else str(run[0]) for run in runs)


def ranges_text(text: str) -> str:
    """For a sentence: the first few."""
    parts = text.split(",")
    return text if len(parts) <= _RANGES_SHOWN else ",".join(parts[:_RANGES_SHOWN]) + ", …"
