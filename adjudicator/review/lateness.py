"""Logs whose standing rests on the date of a mail."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from adjudicator import suggested_reasons as because
from adjudicator.decisions import Decisions
from adjudicator.intake.submissions import dated_by_judges, first_mailed
from adjudicator.model import Entry, ReviewItem, Suggestion
from adjudicator.review.resubmissions import choice_of
from adjudicator.review.suggestions import on_log
from contests.contest import Contest
from contests.qso import MINUTE, stamp
from exports.reading import Submitted
from wsem_base.i18n import _


def on_late_mails(
    entries: Mapping[str, Entry], submitted: list[Submitted], contest: Contest, decisions: Decisions
) -> Iterator[ReviewItem]:
    deadline = contest.rules.submission.deadline
    if not (deadline and any(each.mailed for each in submitted)):
        return
    by_call = defaultdict(list)
    for each in submitted:
        by_call[each.log.entrant.call].append(each)
    for call, entry in entries.items():
        if not ("status" in entry.decided or dated_by_judges(call, decisions)):
            yield from _on_entry(entry, by_call[call], contest.moment(deadline), decisions)


def _on_entry(
    entry: Entry, files: list[Submitted], deadline: int, decisions: Decisions
) -> Iterator[ReviewItem]:
    call = entry.call
    dates = {each.path: (first_mailed(each, files) or 0) // MINUTE * MINUTE for each in files}
    timely = sorted((time, path) for path, time in dates.items() if 0 < time <= deadline)
    time, path = max((dates[path], path) for path in entry.paths)
    if not time and not timely and (mailed := min(filter(None, dates.values()), default=0)):
        text = _(
            "{name} has no mail's date, so it is taken to be in time. The first mail came {time} UTC.",
            name=path,
            time=stamp(mailed),
        )
        yield ReviewItem("late-mail", call, text, (), _received(call, mailed), (path,))
    if time <= deadline:
        return
    passed_over = [other for _time, other in timely if other not in entry.paths]
    if decisions.received_from_mail:
        advice = _("If the mail was forwarded, or the log had come before, give the true date.")
        suggestions = earlier_receipt(call, decisions)
    elif passed_over:
        advice = _("It is used in place of {name}, which was mailed in time.", name=passed_over[-1])
        suggestions = (choice_of(call, passed_over[-1], (path, *passed_over)),)
    else:
        advice = _("Mails' dates do not count, so the log is taken to be in time.")
        suggestions = _received(call, time)
    text = _("{name} was mailed {time} UTC, after the deadline.", name=path, time=stamp(time))
    yield ReviewItem("late-mail", call, f"{text} {advice}", (), suggestions, (path,))


def _received(call: str, time: int) -> tuple[Suggestion, ...]:
    return (on_log(_(because.BY_THE_MAIL), call, received=stamp(time)),)


def earlier_receipt(call: str, decisions: Decisions) -> tuple[Suggestion, ...]:
    """The suggestion to give an earlier date of receipt, unless the judges have given one."""
    if dated_by_judges(call, decisions):
        return ()
    return (on_log(_(because.CAME_EARLIER), call, asks=("received",), received=""),)
