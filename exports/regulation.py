"""What the regulation asks of a submitted log beyond its QSOs, and where and when it goes."""

import re
from collections.abc import Sequence

from contests.contest import Contest
from contests.qso import Entrant, Qso, stamp
from contests.schema import Detail, Rules
from contests.subjects import is_russian
from wsem_base.i18n import N_, _, localised

DETAILS: dict[Detail, str] = {
    "name": N_("each operator's full name"),
    "born": N_("each operator's year of birth"),
    "rank": N_("each operator's sports rank"),
    "address": N_("the postal address"),
    "region": N_("the region"),
    "frequencies": N_("frequencies to 1 kHz, which contenders for prizes and titles must give"),
}
_OF_RUSSIANS_ONLY = ("born", "rank", "region")


def lacking_details(rules: Rules, entrant: Entrant, qsos: Sequence[Qso]) -> list[Detail]:
    """Keys of DETAILS."""
    operators = [person for person in entrant.people if not person.coach]
    russian = is_russian(entrant.call)
    # ERMAK and EDI (RU) want surname and name, at the least, in Russian.
    full_name = r"[А-яЁё]\S* +[А-яЁё]" if russian and rules.submission.format != "cabrillo" else r"\S"
    present = {
        "name": operators and all(re.search(full_name, person.name) for person in operators),
        "born": operators and all(person.born for person in operators),
        "rank": operators and all(person.rank for person in operators),
        "address": entrant.address,
        "region": entrant.region,
        "frequencies": all(qso.hz or qso.void for qso in qsos),
    }
    needs = rules.submission.needs
    return [need for need in needs if not present[need] and (russian or need not in _OF_RUSSIANS_ONLY)]


def delivery(contest: Contest) -> list[str]:
    submission = contest.rules.submission
    lines = []
    if submission.send_to:
        lines.append(_("Send it to: {place}", place=localised(submission.send_to)))
    if submission.deadline:
        lines.append(_("Deadline: {time} UTC", time=stamp(contest.moment(submission.deadline))))
    if submission.refused_after:
        last = stamp(contest.moment(submission.refused_after))
        lines.append(_("After that it is a check log, and after {time} UTC it is refused", time=last))
    return lines
