"""What the regulation asks of a submitted log beyond its QSOs, and where and when it goes."""

import re
from collections.abc import Sequence

from contests.contest import Contest
from contests.keys.rules import Rules
from contests.places.subjects import is_russian
from contests.qso import Entrant, Qso, stamp
from wsem_base.i18n import N_, _, localised

DETAILS = {
    "name": N_("each operator's full name"),
    "name-in-russian": N_("each operator's name in Russian and in full, with no initials"),
    "born": N_("each operator's year of birth"),
    "age": N_("an age: each operator's year of birth decides who is ranked or awarded"),
    "rank": N_("each operator's sports rank"),
    "address": N_("the postal address"),
    "address-in-russian": N_("the postal address in Russian"),
    "region": N_("the region"),
    "frequencies": N_("frequencies to 1 kHz, which contenders for prizes and titles must give"),
}
_OF_RUSSIANS_ONLY = ("born", "rank", "region")
_RUSSIAN_WORD = re.compile(r"[А-яЁё][А-яЁё'’-]+")


def age_limits(rules: Rules) -> list[int]:
    """The ages at which an entrant begins to be ranked, or ceases to get an award."""
    limits = [rules.judging.min_age, *(award.younger_than for award in rules.judging.awards)]
    return [limit for limit in limits if limit]


def lacking_details(rules: Rules, entrant: Entrant, qsos: Sequence[Qso]) -> list[str]:
    """Keys of DETAILS."""
    operators = [person for person in entrant.people if not person.coach]
    russian = is_russian(entrant.call)
    present = {
        "name": operators and all(person.name.strip() for person in operators),
        "born": operators and all(person.born for person in operators),
        "rank": operators and all(person.rank for person in operators),
        "address": entrant.address,
        "region": entrant.region,
        "frequencies": all(qso.hz or qso.void for qso in qsos),
    }
    needs = rules.submission.needs
    lacking: list[str] = [
        need for need in needs if not present[need] and (russian or need not in _OF_RUSSIANS_ONLY)
    ]
    if russian and rules.submission.format != "cabrillo":  # ERMAK and EDI (RU) are filled in in Russian
        if "name" in needs and not all(_is_full_russian(person.name) for person in operators if person.name):
            lacking.append("name-in-russian")
        if "address" in needs and entrant.address and not _is_mostly_russian(entrant.address):
            lacking.append("address-in-russian")
    if age_limits(rules) and not present["born"] and "born" not in lacking:
        lacking.append("age")
    return lacking


def _is_full_russian(name: str) -> bool:
    words = name.replace(",", " ").split()
    return len(words) > 1 and all(map(_RUSSIAN_WORD.fullmatch, words))


def _is_mostly_russian(text: str) -> bool:
    return len(re.findall("[А-яЁё]", text)) >= len(re.findall("[A-Za-z]", text))


def delivery(contest: Contest) -> list[str]:
    submission = contest.rules.submission
    lines = []
    if submission.send_to:
        lines.append(_("Send it to: {place}", place=localised(submission.send_to)))
    if submission.deadline:
        lines.append(_("Deadline: {time} UTC", time=stamp(contest.moment(submission.deadline))))
    if submission.refused_after and submission.refused_after == submission.deadline:
        lines.append(_("A later log is refused, even as a check log"))
    elif submission.refused_after:
        last = stamp(contest.moment(submission.refused_after))
        lines.append(_("After that it is a check log, and after {time} UTC it is refused", time=last))
    return lines
