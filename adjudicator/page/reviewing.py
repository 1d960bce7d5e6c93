"""The review list as the page shows it. Each item has an anchor, so the judge returns to the same place."""

import re
from collections import defaultdict
from collections.abc import Iterable

from adjudicator.model import Results, ReviewItem
from adjudicator.review.kinds import KINDS

Anchor = tuple[int, int]  # the kind's position, and the item's among those of its kind


def by_kind(items: Iterable[ReviewItem]) -> dict[str, list[ReviewItem]]:
    grouped = defaultdict(list)
    for item in items:
        grouped[item.kind].append(item)
    return dict(grouped)


def grave(results: Results) -> list[ReviewItem]:
    return [item for item in results.review if KINDS[item.kind].gravity == "decisive"]


def anchor(kind: str, number: int) -> str:
    return f"{list(KINDS).index(kind)}-{number}"


def anchor_after(left: str, shown: Iterable[str]) -> str:
    """The first of the anchors shown that is not before the one that the judge left; or "end"."""
    return next((each for each in shown if _parsed(each) >= _parsed(left)), "end")


def _parsed(word: str) -> Anchor:
    found = re.fullmatch(r"([0-9]{1,6})-([0-9]{1,6})", word)
    return (int(found[1]), int(found[2])) if found else (0, 0)
