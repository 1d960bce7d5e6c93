"""Items of the review list that the judges have looked at, and on which they take no action."""

import hashlib
import json
from collections.abc import Sequence

from adjudicator.decisions_file import Reviewed
from adjudicator.model import ReviewItem


def mark_of(item: ReviewItem) -> str:
    """A digest of the item's evidence, so that new evidence brings it back, in any language."""
    lines = [(line.station, line.text.split()) for line in item.lines]
    proposals = [suggestion.proposals for suggestion in item.suggestions]
    evidence = [item.kind, item.call, item.files, lines, proposals]
    return hashlib.sha256(json.dumps(evidence).encode()).hexdigest()[:12]


def open_and_reviewed(
    items: list[ReviewItem], reviewed: Sequence[Reviewed]
) -> tuple[list[ReviewItem], list[ReviewItem]]:
    about, marks = {(each.kind, each.call) for each in reviewed}, {each.mark for each in reviewed}
    still_open, done = [], []
    for item in items:
        if (item.kind, item.call) in about and mark_of(item) in marks:
            done.append(item)
        else:
            still_open.append(item)
    return still_open, done
