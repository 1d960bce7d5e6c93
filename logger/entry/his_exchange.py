"""The exchange field as it stands: each value with its origin, and why they are not yet a QSO."""

from collections.abc import Callable
from enum import Enum, auto
from functools import cached_property

from contests.contest import Contest
from contests.exchange import Forms, Understood, title_of
from contests.expectations import queries
from contests.places.calls import is_call
from logger.aids.call_info import CallInfo
from logger.entry.draft import Draft, Prefill
from logger.entry.our_exchange import Ours
from logger.entry.typed_exchange import Typed, TypedReader
from logger.radio.tuning import Tuning
from wsem_base.i18n import _

_WORDS_TRACED = 8  # each costs a reading of the whole field, at every key


class Origin(Enum):
    MISSING = auto()
    TYPED = auto()
    PREFILLED = auto()
    ACCEPTED = auto()  # prefilled, and the next key may log it


class HisExchange:
    """A view of the draft at one moment. It is not kept across keys."""

    def __init__(self, contest: Contest, call_info: CallInfo, draft: Draft, tuning: Tuning) -> None:
        self._contest, self._call_info, self._draft, self._tuning = contest, call_info, draft, tuning
        self._exchange = contest.exchange

    def _reader(self, sender: str) -> TypedReader:
        band, _hz, mode = self._tuning
        return TypedReader(
            self._exchange, band, mode, self._call_info.expected(sender), self._draft.call.text
        )

    def _read(self, text: str) -> Typed:
        typed = self._reader(self._draft.call.text).read(text)
        return self._reader(typed.call).read(text) if typed.call else typed  # he may send something else

    @cached_property
    def typed(self) -> Typed:
        return self._read(self._draft.exchange.text)

    @property
    def corrected_call(self) -> str:
        """Never one with an exchange of its own: that is the next QSO, typed on after a refusal."""
        return "" if self.typed.starts_over or self._draft.call.text.isdigit() else self.typed.call

    @property
    def call(self) -> str:
        return self.corrected_call or self._draft.call.text

    @property
    def _expected(self) -> Forms:
        return self._call_info.expected(self.call)

    # Prefills

    def prefill_for(self, call: str) -> Prefill:
        known = self._call_info.known_exchange(call)
        return Prefill(call, ("",) * len(known) if call == self._draft.cleared_for else known)

    @cached_property
    def prefilled(self) -> list[str]:
        """What is known or likely for each field that is not typed."""
        typed, fields = self.typed, self._exchange.fields
        # Half of a place that is typed must not be made whole from memory.
        new_place = any(
            v and f.type in ("latitude", "longitude") for v, f in zip(typed.values, fields, strict=True)
        )
        if typed.rest or new_place:
            return [""] * len(fields)
        known = self.prefill_for(self.call).values
        return ["" if value else guess for value, guess in zip(typed.values, known, strict=True)]

    @property
    def prefill(self) -> str:
        return " ".join(filter(None, self.prefilled))

    @property
    def is_accepted(self) -> bool:
        """Whether a key pressed now accepts the prefill: he could have sent it, and it was shown for him."""
        draft, checked = self._draft, self._draft.checked
        if any(self.typed.values):  # he has sent, and a corrected call may leave the prefill as it was
            shown = checked.values if checked else ("",) * len(self.prefilled)
            return all(guess in ("", value) for guess, value in zip(self.prefilled, shown, strict=True))
        if self._exchange.locator_at is not None or draft.ours.state is Ours.GOING:
            return False
        has_heard_us = draft.ours.state is Ours.SENT and draft.sent and draft.sent.to == self.call
        return bool(has_heard_us) or checked == self.prefill_for(self.call)

    @property
    def origins(self) -> list[Origin]:
        guessed = Origin.ACCEPTED if self.is_accepted else Origin.PREFILLED
        pairs = zip(self.typed.values, self.prefilled, strict=True)
        return [Origin.TYPED if value else guessed if guess else Origin.MISSING for value, guess in pairs]

    @property
    def received(self) -> Understood:
        values = [value or guess for value, guess in zip(self.typed.values, self.prefilled, strict=True)]
        return Understood(self._exchange.with_report(values, self._tuning.mode), self.typed.rest)

    # For the operator

    @property
    def hint(self) -> str:
        """What this station should send, while nothing of it is typed or prefilled."""
        if self._draft.exchange.text or self.prefill or not is_call(self.call):
            return ""
        if not any(field.instead for field in self._exchange.fields):
            return ""  # the operator knows it by the second QSO
        return ", ".join(title_of(forms) for forms in self._expected if forms[0].type != "report")

    @property
    def readings(self) -> list[str]:
        """Each word that was not taken letter for letter."""
        return [_("{word} is read as {value}", word=word, value=value) for word, value in self.typed.decoded]

    @property
    def replacements(self) -> list[str]:
        pairs = _replaced(self.typed, self._read, self._exchange.words(self._draft.exchange.text))
        earlier = self._draft.call.text if self.corrected_call else self._draft.replaced_call
        if earlier not in ("", self.call):
            pairs.append((earlier, self.call))
        return [_("{new} replaces {old}", new=new, old=old) for old, new in pairs]

    @property
    def queries(self) -> list[str]:
        """What this station should not send, or did not send before. None of it bars logging."""
        call, values = self.call, self.typed.values

        def changed(typed: str, known: str) -> list[str]:
            text = _("Check {typed}: {call} was {known} before", call=call, typed=typed, known=known)
            return [text] if typed and known and typed != known else []

        found = changed(self._exchange.locator(values), self._call_info.known_locator(call))
        if not is_call(call):
            return found
        before = zip(values, self._call_info.sent_before(call), strict=True)
        return found + (
            queries(self._contest, call, values) or [q for pair in before for q in changed(*pair)]
        )

    @property
    def question(self) -> str:
        """About a word that could mean two things, or "". Only the operator can answer it."""
        typed = self.typed
        if typed.call and not self.corrected_call:
            text = _("{call} is not logged yet, and {next} looks like the next QSO")
            return text.format(call=self.call, next=typed.call)
        if typed.stranger:
            text = _("{word} does not resemble {call}. Erase it, or type it again if it is his call")
            return text.format(word=typed.stranger, call=self.call)
        if typed.zero_for_o:
            text = _("{word} looks like {meant}. Type that, or {word} again for the number")
            return text.format(word=typed.zero_for_o[0], meant=typed.zero_for_o[1])
        if number := typed.doubtful:
            forms = self._expected[self._exchange.counting[0]]
            if any(form.type == "serial" for form in forms):
                return _("{number} looks like the report. Type the serial, or {number} again", number=number)
            text = _("{number} looks like the report. Type the {field}, or {number} again")
            return text.format(number=number, field=title_of(forms))
        return ""

    @property
    def fault(self) -> str:
        """Why the values make no whole exchange, or ""."""
        return self.question or self._exchange.complaint(self.received, self._expected)

    @property
    def complaint(self) -> str:
        """Why they cannot be logged now, or "". One who has not answered is not logged on a prefill."""
        if fault := self.fault:
            return fault
        if not any(self.typed.values) and (self._exchange.locator_at is not None or not self.prefill):
            return _("Type the exchange that you received")
        if Origin.PREFILLED not in self.origins:
            return ""
        if self._draft.ours.state is Ours.GOING and not any(self.typed.values):
            return _("Your exchange is still going out, so he has not answered yet")
        return _("{guess} is a guess. Enter logs it, or type what you received", guess=self.prefill)


def _replaced(final: Typed, read: Callable[[str], Typed], words: list[str]) -> list[tuple[str, str]]:
    """Each value that a later word has displaced, with the one that stands now."""
    found: dict[str, str] = {}
    for count in range(max(len(words) - _WORDS_TRACED, 1), len(words)):
        earlier = read(" ".join(words[:count]))
        for old, new in zip(earlier.values, final.values, strict=True):
            # A first number may have turned out to be the report.
            if old and new and old.lstrip("0") not in (value.lstrip("0") for value in final.values):
                found[old] = new
    return [*found.items()]
