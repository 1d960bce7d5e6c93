"""The review list as the page shows it. Each item has an anchor, so the judge returns to the same place."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable

from adjudicator.model import Results, ReviewItem, Suggestion
from adjudicator.review.kinds import KINDS

Anchor = tuple[int, int]  # the kind's position, and the item's among those of its kind


def by_kind(items: Iterable[ReviewItem]) -> dict[str, list[ReviewItem]]:
    grouped = defaultdict(list)
    for item in items:
        grouped[item.kind].append(item)
    return dict(grouped)


def grave(results: Results) -> list[ReviewItem]:
    return [item for item in results.review if KINDS[item.kind].gravity == "decisive"]


def shared_part(suggestion: Suggestion) -> str:
    """What it decides, whoever the station is; "" for one that can suit no other station."""
    table, keys = suggestion.proposals[0]
    if table == "corrections":  # each log gets the lines and values that were worked out for it
        return json.dumps([suggestion.title])
    if suggestion.asks or suggestion.proposals[1:] or table != "logs" or "use" in keys:
        return ""
    return json.dumps([suggestion.title, {key: value for key, value in keys.items() if key != "call"}])


def choices_for(item: ReviewItem) -> dict[str, str]:
    """The titles of its suggestions that may suit others too, by `shared_part`."""
    return {part: each.title for each in item.suggestions if (part := shared_part(each))}


def alike(items: Iterable[ReviewItem]) -> list[list[ReviewItem]]:
    """Groups of items of one kind that are offered the same decisions, or none at all."""
    groups = defaultdict(list)
    for item in items:
        if (choices := choices_for(item)) or not item.suggestions:
            groups[tuple(choices)].append(item)
    return [group for group in groups.values() if len(group) > 1]


def anchor(kind: str, number: int) -> str:
    return f"{list(KINDS).index(kind)}-{number}"


def anchor_after(left: str, shown: Iterable[str]) -> str:
    """The first of the anchors shown that is not before the one that the judge left; or "end"."""
    return next((each for each in shown if _parsed(each) >= _parsed(left)), "end")


def _parsed(word: str) -> Anchor:
    found = re.fullmatch(r"([0-9]{1,6})-([0-9]{1,6})", word)
    return (int(found[1]), int(found[2])) if found else (0, 0)
