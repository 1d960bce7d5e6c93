"""Messages from the keys to the keyer: what goes out, what it gives way to, and what he has heard."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from contests.bands import PHONE
from contests.qso import Qso
from logger.common.notices import Notices
from logger.entry.entry_line import EntryLine
from logger.entry.entry_lines import EntryLines
from logger.log.logbook import Logbook
from logger.radio.dial import Dial, Tuned
from logger.radio.tuning import Tuning
from logger.settings import Settings
from logger.transmit import messages, saved_messages
from logger.transmit.composing import Composer, Facts, Order
from logger.transmit.messages import CQ, MY_CALL
from logger.transmit.recordings import Unrecorded
from logger.transmit.runs import Runs
from rigctl.cw_buffer import CwBuffer
from rigctl.devices import Message
from rigctl.morse import FASTEST, SLOWEST
from rigctl.progress import Progress, State
from rigctl.station import AirTaken, Station
from wsem_base.errors import WsemError
from wsem_base.i18n import _


class NotSent(WsemError):
    def __init__(self, reason: str) -> None:
        super().__init__(_("Not sent: {reason}", reason=reason))
        self.reason = reason
        self.will_pass = isinstance(reason, AirTaken)  # or else the operator has to send by hand


class _Going(NamedTuple):
    radio: int
    message: Message
    cq: bool


@dataclass
class _Past:
    """What one radio has sent."""

    last_order: Order | None = None
    played_files: bool = False  # for that order
    called_on: Tuning | None = None  # where we last transmitted to a station that is not yet logged
    call: Progress | None = None  # of that message; None for the paddle or the microphone


class Sending:
    def __init__(
        self,
        book: Logbook,
        station: Station,
        dial: Dial,
        entries: EntryLines,
        runs: Runs,
        settings: Settings,
        notices: Notices,
    ) -> None:
        self._book, self._station, self._dial, self._entries = book, station, dial, entries
        self._runs, self._notices = runs, notices
        self._composer = Composer(book, entries, settings)
        self._past = [_Past() for _position in station.positions]
        self.wpm = settings.wpm
        self.silenced = False  # while keys are obeyed that an Esc has overtaken
        self.recording = False  # while the microphone is ours
        self.cut_by_esc = False  # from the reading of that key until its turn comes
        self._going = [_Going(0, Message(""), cq=False)]  # the messages of the latest transmission
        saved_messages.carry_over(book)
        if saved_messages.are_set_aside(book):
            text = _("The F-keys are the team's, not those saved here. MESSAGES changes them for all")
            notices.say(text, "warning", passing=True)
        dial.tuned.listen(self._on_tuned)
        entries.qso_logged.listen(self._on_logged)

    @property
    def latest(self) -> Message:
        """With whatever has been typed into it since."""
        message = self._going[-1].message
        return replace(message, text=message.buffer.text) if message.buffer else message

    @property
    def latest_radio(self) -> int:
        return self._going[-1].radio

    def templates(self) -> dict[str, str]:
        return messages.default_messages(self._book.contest.rules) | self._book.setup.messages

    def change_speed(self, step: int) -> None:
        self.set_speed(self.wpm + step)

    def set_speed(self, wpm: int) -> None:
        self.wpm = min(max(wpm, SLOWEST), FASTEST)
        for going in self._going:
            if going.message.buffer:
                going.message.buffer.wpm = self.wpm

    # Whether we have called

    @property
    def our_call(self) -> State | None:
        """How far we have come in calling on this frequency since the last QSO. None if not at all."""
        past = self._past[self._station.active]
        if not (past.called_on and past.called_on.is_near(self._dial.tuning)):
            return None
        return past.call.state if past.call else State.FINISHED

    def _on_tuned(self, tuned: Tuned) -> None:
        if self._station.keyed_by_hand(tuned.radio):
            self._note_call(tuned.radio, None)

    def _note_call(self, radio: int, progress: Progress | None) -> None:
        self._past[radio].called_on, self._past[radio].call = self._dial.tuning_at(radio), progress

    def _on_logged(self, _qso: Qso) -> None:
        self._past[self._station.active].called_on = None

    # Messages

    def send(self, *keys: str, log: bool = False) -> None:
        """On phone the last key's voice memory is played. With `log` it acts as if it had {LOG}."""
        if CQ in keys:
            self._runs.set_running(True)
        if {CQ, MY_CALL} & set(keys):
            self._entries.active.closing.give_up()
        self._obey_and_act(self._order(keys, self._runs.running), log)

    def send_cq(self, radio: int) -> None:
        self._obey(self._order((CQ,), running=True), self._entries.all[radio])

    def send_typed(self, text: str, memory: int = 0) -> None:
        self._obey_and_act(Order(text, memory, cq=self.is_cq(text)))

    def send_live(self, buffer: CwBuffer, cq: bool) -> None:
        """Morse that is still being typed."""
        if self._dial.tuning.mode in PHONE:
            raise NotSent(_("This message has no voice memory"))
        self._transmit(self._station.active, Order("", cq=cq), Message(buffer.text, self.wpm, buffer=buffer))

    def send_again(self) -> None:
        """With the macros filled in anew: the serial of an earlier QSO must not go to this station."""
        if order := self._past[self._station.active].last_order:
            self._obey(order, self._entries.active)

    def keep_for_again(self, text: str) -> None:
        self._past[self._station.active].last_order = Order(text, cq=self.is_cq(text))

    def cq_words(self) -> list[str]:
        """Those with which a CQ begins. Never our own call, with which anything may."""
        return ["CQ", *filter(str.isalpha, self.templates()[f"run.{CQ}"].upper().split()[:1])]

    def is_cq(self, text: str) -> bool:
        return next(iter(text.split()), "") in self.cq_words()

    def _order(self, keys: tuple[str, ...], running: bool) -> Order:
        templates, way = self.templates(), "run" if running else "pounce"
        each = tuple((key, templates[f"{way}.{key}"]) for key in keys)
        template = " ".join(text for _key, text in each)
        return Order(template, messages.memory_of(keys[-1]), cq=CQ in keys, keys=each)

    def _obey_and_act(self, order: Order, log: bool = False) -> None:
        """The text goes first, so that the exchange is logged as sent.

        A refusal costs no QSO. Only an exchange that can go later, as after ALONE, keeps it on the line.
        """
        entries, entry, macros = self._entries, self._entries.active, messages.macros_in(order.template)
        logs = (log or "LOG" in macros) and not entry.empty
        # Asked before the message starts, which would make a prefill wait for its end.
        is_ready = logs and not entry.complaint
        if logs and (is_ready or not order.has_exchange):
            entries.check()  # no TU for what cannot be logged
        try:
            if not messages.only_acts(order.template):
                self._obey(order, entry)
        except NotSent as refusal:
            if is_ready and refusal.will_pass and order.has_exchange:
                entry.check_prefill()
                text = _("Not sent, and not logged: {reason}. Enter tries again, and {key} only logs")
                raise WsemError(text.format(reason=refusal.reason, key=self._notices.key("log"))) from refusal
            if is_ready:
                entries.log_checked()
            raise
        if is_ready:
            entries.log_checked()
        elif logs:
            raise entry.refuse()
        self._act(macros, entry)

    def _act(self, macros: list[str], entry: EntryLine) -> None:
        for name in macros:
            if name == "WIPE":
                entry.wipe(by_message=True)
            elif name == "CLEARRIT":
                self._station.clear_rit()
            elif name in ("RUN", "S&P"):
                self._runs.set_running(name == "RUN")

    def _obey(self, order: Order, entry: EntryLine) -> None:
        """With no call typed, the macros mean the QSO just logged: that is who asks for a fill."""
        macros = set(messages.macros_in(order.template))
        last, mode = self._entries.last_on(entry.radio), self._dial.tuning_at(entry.radio).mode
        for_last = last if entry.empty else None
        sent = entry.about_to_send() if order.has_exchange and not for_last else None
        if for_last:
            facts = Facts(for_last.call, for_last.sent, last, mode)
        else:
            facts = Facts(entry.call, sent.values if sent else entry.sent, last, mode)
        again = for_last if order.has_exchange else last if "LASTEXCH" in macros else None
        corrections = entry.closing.corrections_to(for_last) if for_last and "CALL" in macros else None
        must_finish = bool(sent or again) or corrections is not None
        message = replace(self._composer.message(order, facts, self.wpm), must_finish=must_finish)
        if corrections is not None:
            corrections.append(message)
        if sent:
            message = replace(message, outdated=entry.serial_watch(sent))
        try:
            self._transmit(entry.radio, order, message, facts)
            self._past[entry.radio].last_order = order
            if "CALL" in macros and not entry.empty:
                entry.draft.call_message, entry.draft.typing_ahead = message, False
                entry.draft.ours.named_him = True
        finally:
            if sent:
                entry.sends(sent, message, "CALL" in macros, order.has_whole_exchange)
            if again:
                whole = order.has_whole_exchange or "LASTEXCH" in macros
                entry.closing.sends_exchange(again, message, whole, self._dial.tuning_at(entry.radio))

    def _transmit(self, radio: int, order: Order, message: Message, facts: Facts | None = None) -> None:
        run, past, tuning = self._runs.all[radio], self._past[radio], self._dial.tuning_at(radio)
        run.auto_cq = run.auto_cq and order.cq
        try:
            refusal = self._refusal(tuning.mode)
            if not refusal and facts:
                position = self._station.positions[radio]
                # An auto-CQ must not change by itself to whatever the radio's memory holds.
                files_only = run.auto_cq and past.played_files
                message = self._composer.with_files(message, order, facts, position, files_only)
        except Unrecorded as lack:
            refusal = str(lack)
        is_empty = self._entries.all[radio].empty
        if not (refusal or order.cq or is_empty):
            self.cut_cq(radio)
        before = self._on_air(radio)
        refusal = refusal or self._station.transmit(message, cq=order.cq, radio=radio, take_over=True)
        if refusal:
            message.cut()
            run.end_auto_cq()
            raise NotSent(refusal)
        self._notices.sent()
        self._going = [*before, _Going(radio, message, order.cq)]
        past.played_files = bool(message.files)
        for each in self._runs.all:
            each.next_cq = None  # the pause begins when this has ended
        if order.cq:
            run.called_cq(tuning, self._runs.place_of(radio))
        elif not is_empty or order.memory == messages.memory_of(MY_CALL):
            self._note_call(radio, message.progress)

    def _refusal(self, mode: str) -> str | None:
        if self.silenced:
            return _("Esc was pressed")
        if self.recording:
            return _("A recording is being made")
        if mode and mode != "CW" and mode not in PHONE:
            return _("Messages are sent only in CW and on phone")
        return None

    # Stopping

    def _on_air(self, radio: int) -> list[_Going]:
        return [each for each in self._going if each.radio == radio and each.message.progress.going]

    def cut_cq(self, radio: int) -> None:
        """What stands before the CQ, such as the last QSO's exchange or TU, goes out whole."""
        going = self._on_air(radio)
        if not going or not going[-1].cq:
            return
        cqs = [each.message for each in going if each.cq]
        for message in cqs:
            message.cut()
        if len(cqs) == len(going) or any(message.progress.began for message in cqs):
            self._station.stop(radio)

    def stop_at_once(self) -> None:
        """From the keyboard's thread, as it reads an Esc: the keys before it may take a while."""
        self.cut_by_esc = self._station.sending
        self._station.stop()

    def stop(self) -> bool:
        """On every radio. Whether there was anything to stop."""
        was_busy = self._station.sending or self.cut_by_esc or any(run.auto_cq for run in self._runs.all)
        self.cut_by_esc = False
        self._runs.end_auto_cqs()
        self._station.stop()
        return was_busy
