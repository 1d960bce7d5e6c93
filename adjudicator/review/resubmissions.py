"""Files of one station that show the same band and tour, between which the judges may choose."""

from collections import defaultdict
from collections.abc import Iterator

from adjudicator import suggested_reasons as because
from adjudicator.intake.logs import content_of
from adjudicator.intake.submissions import Overlap
from adjudicator.model import ReviewItem, Suggestion
from adjudicator.review.suggestions import on_log
from exports.reading import Submitted
from wsem_base.i18n import _


def on_overlaps(overlaps: list[Overlap]) -> Iterator[ReviewItem]:
    versions: defaultdict[tuple[str, str], list[Overlap]] = defaultdict(list)
    for each in overlaps:
        call = each.used.log.entrant.call
        if each.both_used:
            yield _on_parts(call, each.used.path, each.other.path)
        else:
            versions[call, each.used.path].append(each)
    for (call, _path), own in versions.items():
        yield from _on_versions(call, own)


def _on_parts(call: str, one: str, other: str) -> ReviewItem:
    text = _(
        "{name} and {other} show the same band and have no QSO in common, so both were used. "
        "Check their bands",
        name=one,
        other=other,
    )
    paths = (one, other)
    both = on_log(_(because.PARTS_OF_ONE), call, use=[*paths], instead_of=[])
    return ReviewItem(
        "rivals", call, text, (), (both, *(choice_of(call, each, paths) for each in paths)), paths
    )


def _on_versions(call: str, overlaps: list[Overlap]) -> Iterator[ReviewItem]:
    used = overlaps[0].used
    differing: list[Submitted] = []
    for other in (each.other for each in overlaps if not each.seen):
        if all(content_of(other.log) != content_of(each.log) for each in (used, *differing)):
            differing.append(other)
    if not differing:
        return
    kind, names = "rivals", ", ".join(each.path for each in differing)
    in_time = [
        each.other.path
        for each in overlaps
        if each.undated and content_of(each.other.log) != content_of(used.log)
    ]
    if in_time:
        kind = "undated"
        text = _(
            "{name} has no mail's date and may be late, yet it was used in place of {other}, mailed in time",
            name=used.path,
            other=in_time[0],
        )
    elif overlaps[0].chosen:
        text = _(
            "The judges chose {name} without seeing {names}. A new choice must replace that one",
            name=used.path,
            names=names,
        )
    else:
        text = _("{name} was used; these differ from it: {names}", name=used.path, names=names)
    offered = tuple(each.path for each in (used, *differing))
    every = (used.path, *(each.other.path for each in overlaps))
    timely_first = sorted(offered, key=lambda path: path not in in_time)
    yield ReviewItem(
        kind, call, text, (), tuple(choice_of(call, each, every) for each in timely_first), offered
    )


def choice_of(call: str, path: str, among: tuple[str, ...]) -> Suggestion:
    title = _(because.SUBMISSION_COUNTS, file=path)
    return on_log(title, call, use=path, instead_of=[each for each in among if each != path])
