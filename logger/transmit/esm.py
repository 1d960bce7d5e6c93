"""Enter Sends Message: reading the situation for `esm_table`, and taking the step that it gives."""

import re
from collections.abc import Callable

from contests.bands import PHONE
from contests.places.calls import is_call
from logger.entry.entry_line import EntryLine
from logger.entry.entry_lines import EntryLines
from logger.entry.our_exchange import Ours
from logger.radio.dial import Dial
from logger.radio.tuning import Tuning
from logger.settings import Settings
from logger.transmit.esm_table import Call, His, Situation, Step, in_run, in_search_and_pounce
from logger.transmit.messages import AGAIN, CQ, EXCHANGE, HIS_CALL, MY_CALL, THANKS, memory_of
from logger.transmit.runs import Runs
from logger.transmit.sending import NotSent, Sending
from rigctl.progress import State
from rigctl.station import Station
from wsem_base.errors import WsemError
from wsem_base.i18n import _

# Letters and a digit, a question mark, or a prefix or suffix alone. A longer word is only a word.
_PART_OF_A_CALL = re.compile(r"(?=.*[A-Z])(?=.*[0-9?])[A-Z0-9/?]{1,12}|[0-9]*\?|[A-Z]{1,3}")
_OUR_CALL = {None: Ours.UNSENT, State.CUT: Ours.CUT, State.FINISHED: Ours.SENT}


class Esm:
    def __init__(
        self,
        station: Station,
        dial: Dial,
        entries: EntryLines,
        runs: Runs,
        sending: Sending,
        settings: Settings,
    ) -> None:
        self._station = station
        self._dial = dial
        self._entries = entries
        self._runs = runs
        self._sending = sending
        self.in_cw = settings.esm
        self.on_phone = settings.esm if settings.esm_phone is None else settings.esm_phone

    @property
    def on(self) -> bool:
        if self._entries.active.paper:
            return False
        if self._dial.tuning.mode in PHONE:
            return self.on_phone and self._station.can_speak
        return self.in_cw and self._station.can_send and self._dial.tuning.mode in ("CW", "")

    def toggle(self) -> None:
        if not self._station.can_send:
            raise WsemError(_("This radio has no keyer"))
        if self._dial.tuning.mode not in PHONE:
            self.in_cw = not self.in_cw
        elif self._station.can_speak:
            self.on_phone = not self.on_phone
        else:
            raise WsemError(_("This keyer plays no voice messages"))

    def enter(self) -> None:
        entry, sending = self._entries.active, self._sending
        table = in_run if self._runs.running else in_search_and_pounce
        match table(self._situation(entry)):
            case Step.CQ:
                sending.send(CQ)
            case Step.MY_CALL:
                self._or_log(entry, self._call_him)
            case Step.ASK_CALL:
                sending.send_typed(entry.call if "?" in entry.call else f"{entry.call}?", memory_of(AGAIN))
            case Step.ANSWER:
                self._or_log(entry, self._answer)
            case Step.ASK_EXCHANGE:
                complaint = entry.refuse()
                sending.send(AGAIN)
                raise complaint
            case Step.WAIT:
                self._wait(entry)
            case Step.EXPLAIN:
                raise entry.refuse()
            case Step.DUPE:
                raise WsemError(_("{call} would be a dupe. F4 calls anyway", call=entry.call))
            case Step.CLOSE:
                self.close()
            case Step.SEND_OWED:
                if self._entries.last_here in entry.closing.owed_exchanges:
                    self._send_exchange_and_thanks(entry, log=False)
                else:
                    self._thank(entry, corrected=True)

    def _situation(self, entry: EntryLine) -> Situation:
        draft, call = entry.draft, entry.call
        if entry.empty:
            return Situation(Call.NONE, owed=self.can_mend(entry))
        if not is_call(call):
            return Situation(
                Call.PART if _PART_OF_A_CALL.fullmatch(call) and not entry.his.typed.rest else Call.WORD
            )
        if entry.call_complaint:
            return Situation(Call.WORD)
        ours = draft.ours.state
        if not self._runs.running and ours is not Ours.SENT:
            ours = _OUR_CALL.get(self._sending.our_call, Ours.GOING)
        return Situation(
            Call.WHOLE,
            _his(entry),
            ours,
            call_changed=draft.sent is not None and draft.sent.to != call,
            typed_since=_typed_since(entry),
            cursor_in_call=draft.focus is draft.call,
            dupe=entry.is_dupe,
        )

    def can_mend(self, entry: EntryLine) -> bool:
        """Whether the last QSO's station is still to hear something, and could hear it now."""
        last = self._entries.last_on(entry.radio)
        if not (last and entry.empty and last in entry.closing.owed):
            return False
        return Tuning(last.band, last.hz, last.mode).is_near(self._dial.tuning_at(entry.radio))

    def _or_log(self, entry: EntryLine, send: Callable[[EntryLine], None]) -> None:
        """While the keyer cannot be used, the operator sends by hand, and logging must go on."""
        is_ready = not entry.empty and not entry.complaint
        try:
            send(entry)
        except NotSent as refusal:
            if refusal.will_pass or entry.empty:  # or the message has logged it
                raise
            if is_ready:
                self._entries.log()
            elif entry.draft.focus is entry.draft.exchange:
                entry.check_prefill()
            raise

    def _call_him(self, entry: EntryLine) -> None:
        self._sending.send(MY_CALL)
        entry.draft.checked = None  # in a pile-up the next Enter calls again; Space says that he has answered

    def _answer(self, entry: EntryLine) -> None:
        entry.draft.focus, entry.draft.after_enter = entry.draft.exchange, True
        self._sending.send(HIS_CALL, EXCHANGE)

    def _wait(self, entry: EntryLine) -> None:
        draft = entry.draft
        ends_the_call = draft.typing_ahead
        draft.focus, draft.typing_ahead = draft.exchange, False
        if not ends_the_call:
            raise WsemError(_("You are still sending, so he has not answered yet"))

    def close(self) -> None:
        """Log the QSO, with the message that ends it."""
        entry = self._entries.active
        sent = entry.draft.sent
        if sent and not sent.tuning.is_near(self._dial.tuning):
            self._entries.log()
            raise NotSent(_("the radio has left that QSO's frequency"))
        self._entries.check()
        ours = entry.draft.ours
        if not self._runs.running and ours.state in (Ours.GOING, Ours.SENT) and not _typed_since(entry):
            self._entries.log_checked()  # F2 has just closed it
        elif not self._runs.running or ours.state is Ours.CUT:
            self._send_exchange_and_thanks(entry, log=True)
        else:
            was_silent = sent is None and self._sending.our_call is None
            qso = self._entries.log_checked()
            self._thank(entry, corrected=sent is not None and sent.to != qso.call)
            if was_silent:
                raise WsemError(_("{call} is logged, but your exchange did not go out whole", call=qso.call))

    def _send_exchange_and_thanks(self, entry: EntryLine, log: bool) -> None:
        if self._runs.running:
            self._sending.send(HIS_CALL, EXCHANGE, log=log)
            self._thank(entry, corrected=False)
        else:
            self._sending.send(EXCHANGE, log=log)

    def _thank(self, entry: EntryLine, corrected: bool) -> None:
        """Before a stacked caller it is a bare TU, since our call after it would invite the others."""
        has_next = bool(self._runs.active.stack)
        if has_next and self._dial.tuning.mode not in PHONE:
            self._sending.send_typed("{CALL} TU" if corrected else "TU")
        else:
            self._sending.send(*((HIS_CALL, THANKS) if corrected else (THANKS,)))
        if has_next and self._runs.active.stack:  # the message may have ended the run
            self._runs.take_stacked()
            self._answer(entry)


def _typed_since(entry: EntryLine) -> bool:
    attempts = entry.draft.ours.attempts
    return bool(attempts) and attempts[-1].received != entry.draft.exchange.text.strip()


def _his(entry: EntryLine) -> His:
    his = entry.his
    is_typed = any(his.typed.values)
    if not his.complaint:
        return His.WHOLE if is_typed else His.ACCEPTED
    if not entry.draft.exchange.text.strip():
        return His.NOTHING
    # On the air we ask only for what was not copied.
    return His.SLIP if his.question or (is_typed and all(his.received.values)) else His.PART
