"""One radio's entry line: the QSO being typed, until it is on disk."""

from collections.abc import Callable
from typing import NamedTuple

from contests.bands import PHONE
from contests.places.calls import is_call
from contests.qso import Qso
from logger.aids.call_info import CallInfo, Prospect
from logger.common.clock import Clock
from logger.entry.closing import Closing
from logger.entry.draft import Draft
from logger.entry.his_exchange import HisExchange
from logger.entry.implausible import implausible
from logger.entry.our_exchange import Attempt, Sent
from logger.entry.paper import Paper
from logger.forms.textfield import latin
from logger.log.ledger import Serial, SerialTaken
from logger.log.logbook import Logbook
from logger.radio.dial import Dial
from logger.radio.tuning import Tuning
from logger.serials.numbering import Numbering, QsoUnderWay
from logger.wording import wrong_date
from rigctl.devices import Message
from wsem_base.errors import WsemError
from wsem_base.i18n import _
from wsem_base.text import fold

_TRIES = 10  # to find a serial that another logger has not just taken


class OffLimits(WsemError):
    """The frequency bars the QSO, which the operator may overrule."""


class Logged(NamedTuple):
    qso: Qso
    replacements: list[str]
    warnings: list[str]
    serial_clashes: bool
    began: int  # when an exchange first passed either way


class EntryLine:
    def __init__(
        self, book: Logbook, dial: Dial, radio: int, clock: Clock, call_info: CallInfo, paper: bool
    ) -> None:
        self._book = book
        self._dial = dial
        self.radio = radio
        self._clock = clock
        self._call_info = call_info
        self.numbering = Numbering(book)
        self.paper = Paper(book) if paper else None
        self.draft = Draft(paper)
        self.wiped: Draft | None = None  # until anything else is done
        self.closing = Closing(book)

    @property
    def empty(self) -> bool:
        return self.draft.empty

    @property
    def his(self) -> HisExchange:
        return HisExchange(self._book.contest, self._call_info, self.draft, self.tuning)

    @property
    def call(self) -> str:
        """One typed in the exchange replaces that in the call field."""
        return self.his.call if self.draft.exchange.text else self.draft.call.text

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
        after_enter, draft.after_enter = draft.after_enter, False
        if draft.focus is not draft.exchange and character == " ":
            if self.take_date():
                return
            self.leave_time_field()
            draft.focus = draft.exchange if draft.focus is draft.call and draft.call.text else draft.call
            draft.typing_ahead = False
        elif draft.focus is not draft.exchange:
            draft.focus.insert_on_air(character)
        elif draft.continues_call(character):
            draft.call.insert_on_air(character)
            draft.late_letters += 1
            return
        elif character != " ":
            if after_enter and self._begins_word(character):
                draft.exchange.set(f"{draft.exchange.text} ")
            draft.exchange.insert_on_air(character)
            draft.copied_on = draft.copied_on or self._dial.tuning_at(self.radio)
        elif draft.exchange.text:
            draft.exchange.insert(" ")
        else:
            draft.typing_ahead = False
        if draft.focus is draft.exchange:
            self.check_prefill()

    def _begins_word(self, character: str) -> bool:
        """After an Enter, a value is typed anew. Only a word that is still unreadable may be continued."""
        field = self.draft.exchange
        last = field.text.rpartition(" ")[2]
        if not last or field.cursor < len(field.text):
            return False
        return last not in self.his.typed.rest or last[0] == latin(character).upper()

    def edit(self, key: str) -> bool:
        """False for a key that neither edits nor moves."""
        draft = self.draft
        if key in ("tab", "shift+tab"):
            self.take_corrected_call()
            draft.move(1 if key == "tab" else -1)
        elif key == "backspace" and draft.late_letters and draft.typing_ahead and not draft.exchange.text:
            draft.call.edit(key)
            draft.late_letters -= 1
        elif key == "backspace" and draft.focus is draft.exchange and not draft.exchange.text:
            draft.cleared_for = draft.call.text
            if draft.empty:
                draft.focus = draft.call
        elif key == "backspace" and not draft.focus.text:
            draft.focus = draft.fields[0]
        elif not draft.focus.edit(key):
            return False
        elif draft.focus is draft.call and key == "backspace":
            draft.cut_if_call_is_gone()
        draft.after_enter = False
        if draft.focus is draft.exchange:
            self.check_prefill()
        return True

    def check_prefill(self) -> None:
        """The operator has the exchange field before him, so his next key may accept what is prefilled."""
        self.draft.checked = self.his.prefill_for(self.draft.call.text)

    def leave_time_field(self) -> None:
        """What is no time was meant for the call field: a call, a frequency or a command."""
        draft = self.draft
        if self.paper and self.paper.time_of(draft.time.text) is None and not draft.call.text:
            draft.call.set(draft.time.text)
            draft.time.set("")
            draft.focus = draft.call

    def take_date(self) -> bool:
        """Whether the time field held a date, which now stands for the lines that follow."""
        draft = self.draft
        if not (self.paper and draft.focus is draft.time and self.paper.take_date(draft.time.text)):
            return False
        draft.time.set("")
        return True

    def take_corrected_call(self) -> None:
        """Move a call that was typed in the exchange to its own field."""
        draft = self.draft
        if not (draft.exchange.text and (call := self.his.corrected_call)):
            return
        rest = " ".join(self.his.typed.without_calls)
        ends_as_typed = not rest or fold(draft.exchange.text).endswith(rest.split()[-1])
        draft.replaced_call = draft.call.text if call != draft.call.text else draft.replaced_call
        draft.call.set(call)
        draft.exchange.set(rest if ends_as_typed else f"{rest} ")

    def clear(self) -> None:
        """Of a command or a frequency. A report that was chosen beforehand stays."""
        report, self.draft = self.draft.report, Draft(bool(self.paper))
        self.draft.report = report

    def wipe(self, *, by_message: bool = False) -> None:
        """An exchange that still waits is withdrawn, unless its own macro does the wiping."""
        if not by_message:
            self.draft.ours.withdraw()
        if not self.draft.blank:
            self.wiped = self.draft
        self._put_aside(Draft(bool(self.paper)))

    def unwipe(self) -> None:
        """Anything typed since takes the wiped entry's place, so a second time swaps them back."""
        if wiped := self.wiped:
            self.wiped = None if self.draft.blank else self.draft
            self.draft.ours.withdraw()
            self._put_aside(wiped)

    def _put_aside(self, successor: Draft) -> None:
        self._give_up_serial()
        self.draft = successor

    def _give_up_serial(self) -> None:
        if sent := self.draft.sent:
            self.numbering.may_have_gone(sent.tuning.band, self._serial_in(sent).number, sent.to)
        self.numbering.give_up()

    def follow(self) -> None:
        """Around every key and at every tick: follow the keyer, and hold the serial that is needed."""
        draft = self.draft
        draft.follow_call()
        if draft.empty:
            draft.ours.withdraw()
            self._give_up_serial()
            draft.start_over()
        if not draft.exchange.text:
            draft.copied_on = None
        if draft.under_way and not draft.began:
            draft.began = self.now
        if not self.paper and self._sends_serial:
            draft.number(self.numbering.hold(None if draft.empty else self._under_way, self.tuning.band))
            if draft.sent and not draft.ours.keyed and self._serial_in(draft.sent).number != draft.serial:
                draft.ours.withdraw()

    def _serial_in(self, sent: Sent) -> Serial:
        return self._book.ledger.serial_in(sent.tuning.band, sent.values)

    def serial_watch(self, sent: Sent) -> Callable[[], str]:
        """For any thread: why a message that waits with this exchange must no longer go out, or ""."""
        draft, serial = self.draft, self._serial_in(sent)

        def outdated() -> str:
            if draft is not self.draft or draft.ours.keyed or not self.numbering.is_lost(serial):
                return ""  # a number that is logged, or has gone out, stands
            return _("Another computer has taken serial {serial}", serial=f"{serial.number:03d}")

        return outdated if serial.number else str

    @property
    def _under_way(self) -> QsoUnderWay:
        draft, keyed = self.draft, self.draft.ours.keyed
        serial = self._serial_in(keyed.sent) if keyed else None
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

    def sends(self, sent: Sent, message: Message, with_call: bool, whole: bool) -> None:
        """Note a message with our exchange. What a fill leaves out stands as it was sent before."""
        draft, before, report_at = self.draft, self.draft.sent, self._book.contest.exchange.report_at
        if self.empty:
            if message.progress.going:
                self.numbering.may_have_gone(sent.tuning.band, self._serial_in(sent).number, "")
            return
        if before and not with_call:
            sent = sent._replace(to=before.to)
        if before and not whole and before.tuning.mode == sent.tuning.mode:
            values = (before.values[at] if at == report_at else v for at, v in enumerate(sent.values))
            sent = sent._replace(values=tuple(values))
        draft.ours.attempts.append(Attempt(sent, message, whole, draft.exchange.text.strip()))
        if not draft.exchange.text and message.progress.going:
            draft.checked = None  # he answers only once this has ended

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
        if (pinned := draft.ours.pinned) and pinned.sent.tuning.mode in PHONE:  # no recording holds a report
            for attempt in draft.ours.attempts:
                attempt.sent = attempt.sent._replace(values=self._with_report(attempt.sent.values))

    # What the operator is told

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
        if draft.copied_on and not (draft.sent or self.paper or draft.copied_on.is_near(self.tuning)):
            text = _("His exchange was typed on {there}, and the QSO is logged on {here}")
            queries.append(text.format(there=draft.copied_on.title, here=self.tuning.title))
        if self.paper and draft.focus is not draft.time and (doubt := self.paper.doubt(draft.time.text)):
            queries.append(doubt)
        his = self.his
        if not (odd := his.queries) and is_call(his.call):
            book = self._book
            odd += implausible(
                book.contest, his.call, his.typed.values, self.tuning.band, book.entrant.locator
            )
        return queries + odd

    @property
    def call_complaint(self) -> str:
        call = self.call
        if not is_call(call):
            return _("{text} is not a call sign", text=call) if call else _("The call is missing")
        if call.startswith("0"):
            return _("{call} begins with a zero, and no call does", call=call)
        return _("{call} is your own call", call=call) if call == self._book.entrant.call else ""

    @property
    def complaint(self) -> str:
        """Why the call and exchange are not yet a QSO, or ""."""
        return self.call_complaint or self.his.complaint

    def refuse(self) -> WsemError:
        """The complaint, with the cursor put where it is mended. A prefill has now been pointed out."""
        draft, error = self.draft, WsemError(self.complaint)
        draft.focus = draft.call if self.call_complaint else draft.exchange
        draft.after_enter, draft.typing_ahead = True, False
        self.check_prefill()
        return error

    # Logging

    def log(self, operator: str, transmitter: int | None) -> Logged:
        """Once `check` has passed. If the disk fails, it raises WsemError and keeps the typing."""
        his, draft, serial_clashes = self.his, self.draft, False
        received, replacements = his.received.values, his.replacements
        for tries_left in reversed(range(_TRIES)):
            self.follow()
            qso = Qso(
                self.now,
                *self.tuning,
                self.call,
                self.sent,
                received,
                operator=operator,
                transmitter=transmitter,
            )
            warnings = self._qso_queries
            if not self.paper:
                warnings += self._dial.doubts_at(self.radio, confirmed=bool(draft.ours.keyed))
            try:
                [qso] = self._book.add(
                    [qso], "paper" if self.paper else "log", new_serials=not serial_clashes
                )
                break
            except SerialTaken:
                # A number that has gone out is logged all the same. Any other gives way to the next.
                # The last try takes any number: a doubled serial is better than a lost QSO.
                serial_clashes = bool(self.paper or draft.ours.keyed) or tries_left == 1
        self.draft, self.wiped = Draft(bool(self.paper)), None
        self.closing.add(qso, draft.ours)
        self.numbering.release()
        if self.paper:
            self.paper.follow(qso)
        return Logged(qso, replacements, warnings, serial_clashes, draft.began)

    def check(self, force: bool = False) -> None:
        """Raise WsemError unless the QSO can be logged."""
        draft = self.draft
        if self.paper and self.paper.time_of(draft.time.text) is None:
            draft.focus = draft.time
            raise WsemError(_("{word} is not a time like 1605", word=draft.time.text))
        if self.complaint:
            raise self.refuse()
        draft.after_enter = True
        if not self.tuning.known:
            raise WsemError(_("The radio has not given frequency and mode. Type them, as in :3520 CW"))
        if not force and (refusal := self._dial.plan.refusal(self.tuning)):
            raise OffLimits(refusal)
