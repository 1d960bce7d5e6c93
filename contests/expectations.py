"""What a station should send, going by its call. It serves hints and queries, and never bars a QSO."""

from collections.abc import Sequence

from contests.conditions import station
from contests.contest import Contest
from contests.exchange import Forms, title_of
from contests.keys.rules import Form
from contests.places.subjects import subject_of_call
from contests.qso import Entrant
from contests.values import ZONES, Speller, shared_lists, shared_value
from wsem_base.i18n import _

_STATE_LISTS = ("us-states", "ca-areas")
_AMERICAN_LETTERS = tuple("AKNWVCX")  # other calls spare the loading of the country list


def expected_forms(contest: Contest, call: str, at: int) -> list[Speller]:
    """The forms of this field that the station's groups send, or else those that anyone may."""
    values = contest.exchange.spellings[at]
    if len(values.spellers) == 1:
        return list(values.spellers)
    return values.sent_by(station(contest, call).groups)


def sends_fixed_number(contest: Contest, call: str) -> bool:
    """Whether a number from this station, in the serial's place, is no serial: a member's, say."""
    at = contest.exchange.serial_at
    if at is None:
        return False
    serial = contest.exchange.fields[at]
    due = [speller.form for speller in expected_forms(contest, call, at)]
    return serial not in due and any(shared_value(serial, form) for form in due)


def expected_exchange(contest: Contest, call: str) -> Forms:
    fields = range(len(contest.exchange.fields))
    return [[speller.form for speller in expected_forms(contest, call, at)] for at in fields]


def likely_exchange(contest: Contest, call: str, region: str = "") -> tuple[str, ...]:
    """A guess: the call's zone, and its region if that is on the field's list. The other fields are ""."""
    if not region and (subject := subject_of_call(call)):
        region = subject.code

    def guess(speller: Speller) -> str:
        if speller.form.type in ZONES:
            return station(contest, call).zone
        value = speller.spell(region) or ""
        return value if speller.form.lists and value in speller.listed else ""

    fields = range(len(contest.exchange.fields))
    return tuple(next(filter(None, map(guess, expected_forms(contest, call, at))), "") for at in fields)


def queries(contest: Contest, call: str, values: Sequence[str]) -> list[str]:
    """What is odd about a well-formed exchange from this station, in words."""
    found = []
    for at, word in enumerate(values):
        if not contest.exchange.spellings[at][word]:
            continue
        expected = expected_forms(contest, call, at)
        fitting = [(speller, value) for speller in expected if (value := speller.spell(word))]
        if not fitting:
            fields = title_of([speller.form for speller in expected])
            found.append(_("{value}: {call} should send {fields}", value=word, call=call, fields=fields))
        elif all(speller.is_unlisted(value) for speller, value in fitting):
            found.append(_("{value} is not a known {field}", value=word, field=fitting[0][0].form.title))
        elif all(_is_too_long(speller.form, value) for speller, value in fitting):
            found.append(_("{value} is too long for: {field}", value=word, field=fitting[0][0].form.title))
    return found


def _is_too_long(form: Form, value: str) -> bool:
    """An age or a year. With `digits = 1` a number merely has no leading zeros."""
    return form.type == "number" and form.digits == 2 and len(value) > 2


def own_queries(contest: Contest, entrant: Entrant) -> list[str]:
    """The same, of what the entrant is set up to send."""
    return queries(contest, entrant.call, contest.exchange.sent_by(entrant, 1, ""))


def sent_state(contest: Contest, entrant: Entrant) -> str:
    """The US state or Canadian province in the entrant's own exchange, or ""."""
    states = (shared_lists()[name].split() for name in _STATE_LISTS)
    codes = {entry.partition("=")[0] for entries in states for entry in entries} | {"AK", "HI"}
    for field in contest.exchange.fields:
        has_states = any(name in _STATE_LISTS for form in field.forms for name in form.lists)
        if has_states and (value := entrant.exchange.get(field.key, "")) in codes:
            return value
    return ""


def location_queries(contest: Contest, entrant: Entrant) -> list[str]:
    """Cabrillo's LOCATION is DX only outside the USA and Canada."""
    if entrant.region or sent_state(contest, entrant):
        return []
    country = contest.countries.of(entrant.call) if entrant.call.startswith(_AMERICAN_LETTERS) else None
    if country is None or country.id not in ("K", "VE", "KL", "KH6"):
        return []
    return [_("LOCATION will be DX. Give your state, province or section with `wsem set --region`")]
