"""The reasons that the review list suggests. Left as they are, they are shown in the reader's language."""

import functools
import re

from contests.places.subjects import subject_named
from wsem_base.i18n import LANGUAGES, N_, _, catalogue, localised

ALL: list[str] = []


def _suggested(message: str) -> str:
    ALL.append(message)
    return message


TIMES_DIFFER = _suggested(N_("The log's times differ steadily from the partners'"))
OTHER_BAND = _suggested(N_("The partners logged these QSOs on another band"))
OTHER_MODE = _suggested(N_("The partners logged these QSOs in another mode"))
OTHER_EXCHANGE = _suggested(N_("The partners agree on what was sent"))
PARTNER_SHOWS_WRONGLY = _suggested(N_("The partner's log shows wrongly what it sent"))
LOGGED_AS = _suggested(N_("The partners logged this station as {call}"))
CALL_SET = _suggested(N_("The station's call is set by the judges"))
SERIALS_PARDONED = _suggested(N_("The faults in serials are pardoned"))
JUDGED_IN = _suggested(N_("Judged in {name}"))
CATEGORY_CONFIRMED = _suggested(N_("The judges confirmed the category"))
FITS_NO_CATEGORY = _suggested(N_("The entry fits no category"))
TEAM_NAMED = _suggested(N_("The team is named by the judges"))
REGION_SET = _suggested(N_("The region is set by the judges"))
HOME = _suggested(N_("Home subject: {subject}"))
HOME_DESPITE_DIGIT = _suggested(N_("Home subject: {subject}; judged as operating there, despite /{digit}"))
OPERATED_FROM = _suggested(N_("Operated from: {subject}"))
NOT_ELIGIBLE = _suggested(N_("Not ranked: the conditions of entry are not met"))
DETAILS_SUPPLIED = _suggested(N_("The entrant supplied the operators' details"))
BY_THE_MAIL = _suggested(N_("By the date of the mail"))
CAME_EARLIER = _suggested(N_("The log came before that mail"))
ARRIVED = _suggested(N_("The log arrived at {time} UTC"))
DECIDED_ON = _suggested(N_("The submission on which the judges decided"))
SUBMISSION_COUNTS = _suggested(N_("The submission that counts: {file}"))
PARTS_OF_ONE = _suggested(N_("The files are parts of one log"))
COPIED = _suggested(N_("The log could not be read as it was sent"))
MOVED = _suggested(N_("The station did not keep to one site"))
PARTNER_FORBIDDEN = _suggested(N_("The partner logged a forbidden frequency"))
FORBIDDEN_IS_A_SLIP = _suggested(N_("The forbidden frequency is a slip in the log"))
BREACH = _suggested(N_("The QSO breaches the regulation"))


def in_readers_language(reason: str) -> str:
    """A suggested reason, in whichever language it was recorded; the judges' own words stay as they are."""
    for message, pattern in _patterns():
        if found := pattern.fullmatch(reason):
            values = found.groupdict()
            if subject := subject_named(values.get("subject", "")):
                values["subject"] = localised(subject.name)
            return _(message, **values)
    return reason


@functools.cache
def _patterns() -> list[tuple[str, re.Pattern[str]]]:
    """The longest first, since one may begin with another."""
    wordings = [(each, catalogue(code).get(each, each)) for each in ALL for code in LANGUAGES]
    return [
        (message, re.compile(re.sub(r"\\{(\w+)\\}", _place, re.escape(words))))
        for message, words in sorted(wordings, key=lambda pair: -len(pair[1]))
    ]


def _place(name: re.Match[str]) -> str:
    """What may fill a place: little, so that a reason that the judges went on writing does not fit."""
    filling = {"subject": r"[^,.;]+", "time": r"[0-9 :-]+", "file": r".+\.\w+"}.get(
        name[1], r"\S+(?: \w{1,3})?"
    )
    return f"(?P<{name[1]}>{filling})"
