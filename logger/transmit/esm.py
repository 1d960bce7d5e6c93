"""Enter Sends Message: which message is due, and when the QSO is logged."""

import re

from contests.bands import PHONE
from contests.places.calls import is_call
from logger.entry.entry_line import EntryLine
from logger.entry.entry_lines import EntryLines
from logger.radio.dial import Dial
from logger.settings import Settings
from logger.transmit.messages import AGAIN, CQ, EXCHANGE, HIS_CALL, MY_CALL, THANKS, memory_of
from logger.transmit.sending import NotSent, Sending
from rigctl.station import Station
from wsem_base.errors import WsemError
from wsem_base.i18n import _

# Letters and a digit, a question mark, or a prefix or suffix alone. A longer word is only a word.
_PART_OF_A_CALL = re.compile(r"(?=.*[A-Z])(?=.*[0-9?])[A-Z0-9/?]{1,12}|[0-9]*\?|[A-Z]{1,3}")


class Esm:
    def __init__(
        self, station: Station, dial: Dial, entries: EntryLines, sending: Sending, settings: Settings
    ) -> None:
        self._station = station
        self._dial = dial
        self._entries = entries
        self._sending = sending
        self._in_cw = settings.esm
        self._on_phone = settings.esm if settings.esm_phone is None else settings.esm_phone

    @property
    def on(self) -> bool:
        if self._entries.active.paper:
            return False
        if self._dial.tuning.mode in PHONE:
            return self._on_phone and self._station.can_speak
        return self._in_cw and self._station.can_send and self._dial.tuning.mode in ("CW", "")

    def toggle(self) -> None:
        if not self._station.can_send:
            raise WsemError(_("This radio has no keyer"))
        if self._dial.tuning.mode not in PHONE:
            self._in_cw = not self._in_cw
        elif self._station.can_speak:
            self._on_phone = not self._on_phone
        else:
            raise WsemError(_("This keyer plays no voice messages"))

    def enter(self) -> None:
        """The QSO is saved before its last message, and whether or not that goes out."""
        entry, sending = self._entries.active, self._sending
        entry.draft.follow_call()
        if entry.empty:
            sending.send(CQ if sending.running else MY_CALL)
        elif not entry.complaint:
            self._finish(entry)
        elif not is_call(entry.call):
            self._ask_for_call(entry)
        elif sending.running and self._needs_answer(entry):
            self._answer(entry)
        elif sending.running or entry.draft.exchange.text.strip():
            self._ask_for_exchange(entry)
        elif entry.is_dupe:
            raise WsemError(_("{call} would be a dupe. F4 calls anyway", call=entry.call))
        else:
            sending.send(MY_CALL)

    def _needs_answer(self, entry: EntryLine) -> bool:
        draft = entry.draft
        return not draft.sent or draft.focus is draft.call or (draft.cut_short and not draft.exchange.text)

    def _answer(self, entry: EntryLine) -> None:
        """After a call that was typed ahead and went out right, Enter only moves on to the exchange."""
        draft = entry.draft
        draft.focus = draft.exchange
        entry.make_room()
        if not (draft.typing_ahead and draft.sent and draft.sent.to == entry.call):
            self._sending.send(HIS_CALL, EXCHANGE)
        draft.typing_ahead = False

    def _ask_for_call(self, entry: EntryLine) -> None:
        part = entry.call
        if not _PART_OF_A_CALL.fullmatch(part) or entry.typed.rest:
            raise WsemError(entry.complaint)
        if self._sending.running:
            self._sending.send_typed(part if "?" in part else f"{part}?", memory_of(AGAIN))
        else:
            self._sending.send(MY_CALL)

    def _ask_for_exchange(self, entry: EntryLine) -> None:
        """On the air only for what was not copied. A slip of the fingers is mended here."""
        entry.make_room()
        copied = any(entry.typed.values) and all(entry.received.values)
        if not (copied or entry.typed.doubtful or entry.typed.starts_over):
            self._sending.send(AGAIN)
        raise WsemError(entry.complaint)

    def _finish(self, entry: EntryLine) -> None:
        if not self._sending.running or entry.draft.sent:
            self.log_and_confirm()
            return
        entry.make_room()
        try:
            self._sending.send(HIS_CALL, EXCHANGE)
        except NotSent:  # the operator sends by hand then, and logging must go on
            if not entry.empty:  # or the message has logged it
                self._entries.log()
            raise

    def log_and_confirm(self) -> None:
        entry = self._entries.active
        entry.draft.follow_call()
        sent, cut_short = entry.draft.sent, entry.draft.cut_short
        qso = self._entries.log()
        if sent and not sent.tuning.is_near(self._dial.tuning):
            raise NotSent(_("Not sent: {reason}", reason=_("the radio has left that QSO's frequency")))
        if not self._sending.running:
            self._sending.send(EXCHANGE)
            return
        if cut_short:
            self._sending.send(HIS_CALL, EXCHANGE)
        corrected = bool(sent and qso.call != sent.to and not cut_short)
        if entry.stack:
            self._go_on_to_stacked(entry, corrected)
        elif corrected:
            self._sending.send(HIS_CALL, THANKS)
        else:
            self._sending.send(THANKS)

    def _go_on_to_stacked(self, entry: EntryLine, corrected: bool) -> None:
        """A bare TU, since our call after it would invite the others."""
        if self._dial.tuning.mode in PHONE:
            self._sending.send(*((HIS_CALL, THANKS) if corrected else (THANKS,)))
        else:
            self._sending.send_typed("{CALL} TU" if corrected else "TU")
        entry.take_stacked()
        self._answer(entry)
