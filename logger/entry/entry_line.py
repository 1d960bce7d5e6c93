"""One radio's entry line: the QSO being typed, until it is on disk."""

from typing import NamedTuple

from contests.bands import PHONE
from contests.exchange import Forms, Understood, title_of
from contests.expectations import queries as odd_values
from contests.places.calls import is_call
from contests.qso import Qso
from logger.aids.call_info import CallInfo, Prospect
from logger.common.clock import Clock
from logger.entry.draft import Draft, Sent
from logger.entry.paper import Paper
from logger.entry.typed_exchange import Typed, read_typed
from logger.log.ledger import SerialTaken
from logger.log.logbook import Logbook
from logger.radio.dial import Dial
from logger.radio.tuning import Tuning
from logger.serials.numbering import Numbering, QsoUnderWay
from logger.wording import wrong_date
from wsem_base.errors import WsemError
from wsem_base.i18n import _
from wsem_base.text import fold

_TRIES = 10  # to find a serial that another logger has not just taken


class OffLimits(WsemError):
    """The frequency bars the QSO, which the operator may overrule."""


class Logged(NamedTuple):
    qso: Qso
    warnings: list[str]
    serial_clashes: bool


class EntryLine:
    def __init__(
        self, book: Logbook, dial: Dial, radio: int, clock: Clock, call_info: CallInfo, paper: bool
    ) -> None:
        self._book = book
        self._dial = dial
        self.radio = radio
        self._clock = clock
        self._call_info = call_info
        self.numbering = Numbering(book, clock)
        self.paper = Paper(book) if paper else None
        self.draft = Draft(paper)
        self.wiped: Draft | None = None  # until anything else is done
        self.stack: list[str] = []  # callers who wait their turn

    @property
    def empty(self) -> bool:
        return self.draft.empty

    @property
    def call(self) -> str:
        """One typed in the exchange replaces that in the call field."""
        return self.corrected_call or self.draft.call.text

    @property
    def corrected_call(self) -> str:
        """Never one with an exchange of its own: that is the next QSO, typed on after a refusal."""
        typed = self.typed
        return "" if typed.starts_over or self.draft.call.text.isdigit() else typed.call

    @property
    def tuning(self) -> Tuning:
        """Where the QSO will be logged."""
        return self.draft.sent.tuning if self.draft.sent else self._dial.tuning_at(self.radio)

    @property
    def is_dupe(self) -> bool:
        return is_call(self.call) and self.prospect(self.call).is_dupe

    def prospect(self, call: str, received: tuple[str, ...] = ()) -> Prospect:
        """What a QSO with that call would score here and now."""
        return self._call_info.prospect(call, self.now, *self.tuning, received)

    @property
    def now(self) -> int:
        if self.paper:
            return self.paper.time_of(self.draft.time.text) or self.paper.previous_time
        return int(self._clock.now())

    # Typing

    def type(self, character: str) -> None:
        draft = self.draft
        if character != " ":
            draft.focus.insert_on_air(character)
        elif draft.focus is draft.exchange:
            draft.exchange.insert(" ")
        else:
            self.leave_time_field()
            draft.focus = draft.exchange if draft.focus is draft.call and draft.call.text else draft.call

    def leave_time_field(self) -> None:
        """What is no time was meant for the call field: a call, a frequency or a command."""
        draft = self.draft
        if self.paper and self.paper.time_of(draft.time.text) is None and not draft.call.text:
            draft.call.set(draft.time.text)
            draft.time.set("")
            draft.focus = draft.call

    def take_corrected_call(self) -> None:
        """Move a call that was typed in the exchange to its own field."""
        draft = self.draft
        if not self.corrected_call:
            return
        draft.call.set(self.corrected_call)
        while call := self.typed.call:
            words = [word for word in fold(draft.exchange.text).replace(",", " ").split() if word != call]
            draft.exchange.set("".join(f"{word} " for word in words))

    def clear(self) -> None:
        """Of a command or a frequency. A report that was chosen beforehand stays."""
        report, self.draft = self.draft.report, Draft(bool(self.paper))
        self.draft.report = report

    def wipe(self) -> None:
        if not self.draft.blank:
            self.wiped = self.draft
        self._put_aside(Draft(bool(self.paper)))

    def unwipe(self) -> None:
        """Anything typed since takes the wiped entry's place, so a second time swaps them back."""
        if wiped := self.wiped:
            self.wiped = None if self.draft.blank else self.draft
            self._put_aside(wiped)

    def _put_aside(self, successor: Draft) -> None:
        # With no keyer, an exchange received is the only sign that ours has gone too.
        if self.draft.sent or self.draft.exchange.text:
            self.numbering.keep(self.tuning.band)
        self.draft = successor

    def stack_call(self, call: str) -> None:
        if call not in self.stack:
            self.stack.append(call)

    def take_stacked(self) -> None:
        self.draft.call.set(self.stack.pop(0))
        self.draft.focus = self.draft.call

    def hold_serial(self) -> None:
        draft = self.draft
        if draft.empty:
            if draft.sent:
                self.numbering.keep(draft.sent.tuning.band)
            draft.start_over()
        draft.follow_call()
        if not self.paper and self._sends_serial:
            draft.number(self.numbering.hold(None if draft.empty else self._under_way, self.tuning.band))

    @property
    def _under_way(self) -> QsoUnderWay:
        draft, sent = self.draft, self.draft.sent
        serial = self._book.ledger.serial_in(sent.tuning.band, sent.values) if sent else None
        return QsoUnderWay(draft.call.text, serial, bool(draft.exchange.text))

    # What we send

    @property
    def _sends_serial(self) -> bool:
        return self._book.contest.exchange.sends_serial(self._book.entrant)

    @property
    def sent(self) -> tuple[str, ...]:
        """Our exchange as it will be logged."""
        if self.draft.sent:
            return self.draft.sent.values
        band, _hz, mode = self.tuning
        serial = self.paper.serial(band) if self.paper else self.numbering.upcoming(self._under_way, band)
        return self._sent_with(serial, mode)

    def about_to_send(self) -> Sent:
        """Our exchange for where the radio is now, with its number reserved."""
        tuning = self._dial.tuning_at(self.radio)
        serial = self.numbering.reserve(self._under_way, tuning.band) if self._sends_serial else 0
        return Sent(tuning, self._sent_with(serial, tuning.mode), self.call)

    def has_sent(self, sent: Sent, with_call: bool, with_report: bool) -> None:
        """What a fill of the serial alone leaves out stands as it was sent before."""
        before, report_at = self.draft.sent, self._book.contest.exchange.report_at
        if self.empty:
            self.numbering.sent_to_nobody(sent.tuning.band)
            return
        if before and not with_call:
            sent = sent._replace(to=before.to)
        if before and not with_report and before.tuning.mode == sent.tuning.mode:
            values = (before.values[at] if at == report_at else v for at, v in enumerate(sent.values))
            sent = sent._replace(values=tuple(values))
        self.draft.sent = sent

    def _sent_with(self, serial: int, mode: str) -> tuple[str, ...]:
        return self._with_report(self._book.contest.exchange.sent_by(self._book.entrant, serial, mode))

    def _with_report(self, values: tuple[str, ...]) -> tuple[str, ...]:
        report, report_at = self.draft.report, self._book.contest.exchange.report_at
        return tuple(report if report and at == report_at else value for at, value in enumerate(values))

    def choose_report(self, text: str) -> None:
        exchange, draft = self._book.contest.exchange, self.draft
        if exchange.report_at is None:
            raise WsemError(_("This contest's exchange has no report"))
        if not (report := exchange.spellings[exchange.report_at][text]):
            raise WsemError(_("{text} is not a report like 57 or 579", text=text))
        draft.report = report
        if draft.sent and draft.sent.tuning.mode in PHONE:  # no recording holds a report: it is spoken
            draft.sent = draft.sent._replace(values=self._with_report(draft.sent.values))

    # What we receive

    @property
    def typed(self) -> Typed:
        band, _hz, mode = self.tuning
        exchange, call = self._book.contest.exchange, self.draft.call.text
        typed = read_typed(exchange, self.draft.exchange.text, band, mode, self._call_info.expected(call))
        if typed.call:  # that station may send something else
            return read_typed(
                exchange, self.draft.exchange.text, band, mode, self._call_info.expected(typed.call)
            )
        return typed

    @property
    def _expected(self) -> Forms:
        return self._call_info.expected(self.call)

    @property
    def _guessed(self) -> list[str]:
        """What is known or likely for each field that is not typed."""
        typed, fields = self.typed, self._book.contest.exchange.fields
        # Half of a place that is typed must not be made whole from memory.
        new_place = any(
            v and f.type in ("latitude", "longitude") for v, f in zip(typed.values, fields, strict=True)
        )
        if typed.rest or new_place:
            return [""] * len(fields)
        known = self._call_info.known_exchange(self.call)
        return ["" if value else guess for value, guess in zip(typed.values, known, strict=True)]

    @property
    def prefill(self) -> str:
        return " ".join(filter(None, self._guessed))

    @property
    def hint(self) -> str:
        """What this station should send, while nothing of it is typed or guessed."""
        if self.draft.exchange.text or self.prefill or not is_call(self.call):
            return ""
        fields = [forms for forms in self._expected if forms[0].type != "report"]
        varies = any(field.instead for field in self._book.contest.exchange.fields)
        if not varies:  # then the operator knows it by the second QSO
            return ""
        return ", ".join(map(title_of, fields))

    @property
    def received(self) -> Understood:
        typed = self.typed
        values = [value or guess for value, guess in zip(typed.values, self._guessed, strict=True)]
        return Understood(self._book.contest.exchange.with_report(values, self.tuning.mode), typed.rest)

    @property
    def queries(self) -> list[str]:
        """What the operator should look at. None of it bars logging."""
        wrong = "" if self.paper else wrong_date(self._book.contest, self.now)
        return [wrong, *self._qso_queries] if wrong else self._qso_queries

    @property
    def _qso_queries(self) -> list[str]:
        draft, queries = self.draft, []
        if draft.earlier_serial:
            now, earlier = f"{draft.serial:03d}", f"{draft.earlier_serial:03d}"
            queries.append(_("Your serial is {now}, no longer {earlier}", now=now, earlier=earlier))
        if doubt := self.numbering.doubt(draft.serial, draft.call.text, self.tuning.band):
            queries.append(doubt)
        if draft.sent and self._with_report(draft.sent.values) != draft.sent.values:
            queries.append(_("The report {report} is logged only once it is sent", report=draft.report))
        typed = self._book.contest.exchange.locator(self.typed.values)
        known = self._call_info.known_locator(self.call)
        if typed and known and typed != known:
            queries.append(
                _("Check {typed}: {call} was {known} before", call=self.call, typed=typed, known=known)
            )
        return queries + self._odd_values()

    def _odd_values(self) -> list[str]:
        """What this station should not send, or did not send before."""
        contest, call, values = self._book.contest, self.call, self.typed.values
        if not is_call(call):
            return []
        changed = [
            _("Check {typed}: {call} was {known} before", call=call, typed=typed, known=known)
            for typed, known in zip(values, self._call_info.sent_before(call), strict=True)
            if typed and known and typed != known
        ]
        return odd_values(contest, call, values) or changed

    @property
    def complaint(self) -> str:
        """Why the call and exchange are not yet a QSO, or ""."""
        call = self.call
        if not is_call(call):
            return _("{text} is not a call sign", text=call) if call else _("The call is missing")
        if call == self._book.entrant.call:
            return _("{call} is your own call", call=call)
        if self.typed.call and not self.corrected_call:
            return _(
                "{call} is not logged yet, and {next} looks like the next QSO",
                call=call,
                next=self.typed.call,
            )
        exchange = self._book.contest.exchange
        if number := self.typed.doubtful:
            forms = self._expected[exchange.counting[0]]
            if any(form.type == "serial" for form in forms):
                return _("{number} looks like the report. Type the serial, or {number} again", number=number)
            text = _("{number} looks like the report. Type the {field}, or {number} again")
            return text.format(number=number, field=title_of(forms))
        if complaint := exchange.complaint(self.received, self._expected):
            return complaint
        if any(self.typed.values):
            return ""
        # A station that has not answered must not be logged on what was known beforehand.
        if exchange.locator_at is not None or not self.prefill:
            return _("Type the exchange that you received")
        if self._is_answered:
            return ""
        return _("{guess} is a guess. Enter logs it, or type what you received", guess=self.prefill)

    @property
    def _is_answered(self) -> bool:
        """The operator has stepped into the exchange, or ours has gone to this very call."""
        draft = self.draft
        gone = draft.sent is not None and draft.sent.to == self.call and not draft.typing_ahead
        return gone or draft.stepped_into_exchange

    # Logging

    def log(self, operator: str, force: bool = False, transmitter: int | None = None) -> Logged:
        """Raises WsemError with the reason, and then keeps the typing."""
        self._check(force)
        serial_clashes = False
        for tries_left in reversed(range(_TRIES)):
            self.hold_serial()
            qso = Qso(
                self.now,
                *self.tuning,
                self.call,
                self.sent,
                self.received.values,
                operator=operator,
                transmitter=transmitter,
            )
            warnings = self._qso_queries
            try:
                [qso] = self._book.add(
                    [qso], "paper" if self.paper else "log", new_serials=not serial_clashes
                )
                break
            except SerialTaken:
                # A number that has gone out is logged all the same. Any other gives way to the next.
                # The last try takes any number: a doubled serial is better than a lost QSO.
                serial_clashes = bool(self.paper or self.draft.sent) or tries_left == 1
        self.draft, self.wiped = Draft(bool(self.paper)), None
        self.stack = [call for call in self.stack if call != qso.call]
        self.numbering.release()
        if self.paper:
            self.paper.follow(qso)
        return Logged(qso, warnings, serial_clashes)

    def _check(self, force: bool) -> None:
        draft = self.draft
        if self.paper and self.paper.time_of(draft.time.text) is None:
            draft.focus = draft.time
            raise WsemError(_("{word} is not a time like 1605", word=draft.time.text))
        if complaint := self.complaint:
            call_is_good = is_call(self.call) and self.call != self._book.entrant.call
            draft.focus = draft.exchange if call_is_good else draft.call
            draft.led_to_exchange = False
            self.make_room()
            raise WsemError(complaint)
        if not self.tuning.known:
            raise WsemError(_("The radio has not given frequency and mode. Type them, as in :3520 CW"))
        if not force and (refusal := self._dial.plan.refusal(self.tuning)):
            raise OffLimits(refusal)

    def make_room(self) -> None:
        """What is typed after a report alone, or after a whole exchange, must not be glued to it."""
        if self.draft.exchange.text and (self.typed.doubtful or not self.complaint):
            self.draft.exchange.set(f"{self.draft.exchange.text.rstrip()} ")
