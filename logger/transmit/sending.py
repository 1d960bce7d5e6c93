"""What goes on the air, on which radio, and what gives way to it."""

import time
from dataclasses import replace
from typing import NamedTuple

from contests.bands import PHONE
from logger.entry.entry_line import EntryLine
from logger.entry.entry_lines import EntryLines
from logger.log.logbook import Logbook
from logger.radio.dial import Dial, Tuned
from logger.radio.tuning import Tuning
from logger.settings import Settings
from logger.transmit import messages, saved_messages
from logger.transmit.composing import Composer, Facts, Order
from logger.transmit.messages import CQ
from logger.transmit.recordings import Unrecorded
from logger.transmit.run_state import RunState
from rigctl.cw_buffer import CwBuffer
from rigctl.devices import Message
from rigctl.morse import FASTEST, SLOWEST
from rigctl.station import Station
from wsem_base.errors import WsemError
from wsem_base.i18n import _


class NotSent(WsemError):
    """The interlock refused."""


class _Going(NamedTuple):
    radio: int
    message: Message
    cq: bool


class Sending:
    def __init__(
        self, book: Logbook, station: Station, dial: Dial, entries: EntryLines, settings: Settings
    ) -> None:
        self._book = book
        self._station = station
        self._dial = dial
        self._entries = entries
        self._settings = settings
        self._composer = Composer(book, entries, settings.cut_numbers)
        self._runs = [RunState() for _position in station.positions]
        self.wpm = settings.wpm
        self.silenced = False  # while keys are obeyed that an Esc has overtaken
        self.recording = False  # while the microphone is ours
        self._cut_early = False
        self._going = [_Going(0, Message(""), cq=False)]  # the messages of the latest transmission
        saved_messages.carry_over(book)
        dial.tuned.listen(self._follow_dial)

    @property
    def _run(self) -> RunState:
        return self._runs[self._station.active]

    @property
    def running(self) -> bool:
        """Whether the active radio runs, or else searches and pounces."""
        return self._run.running

    @running.setter
    def running(self, running: bool) -> None:
        self._run.running = running

    def running_on(self, radio: int) -> bool:
        return self._runs[radio].running

    @property
    def auto_cq(self) -> bool:
        """Whether the active radio has auto-CQ on."""
        return self._run.auto_cq

    def auto_cq_on(self, radio: int) -> bool:
        return self._runs[radio].auto_cq

    @property
    def cq_tuning(self) -> Tuning | None:
        """Where the active radio last called CQ."""
        return self._run.cq_tuning

    @property
    def cq_listening_hz(self) -> int:
        return self._run.cq_hz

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

    # Messages

    def send(self, *keys: str) -> None:
        """On phone the last key's voice memory is played."""
        if CQ in keys:
            self.running = True
        self._obey_and_act(self._order(keys, self.running))

    def send_typed(self, text: str, memory: int = 0) -> None:
        self._obey_and_act(Order(text, memory, cq=self.is_cq(text)))

    def send_live(self, buffer: CwBuffer, cq: bool) -> None:
        """Morse that is still being typed."""
        if self._dial.tuning.mode in PHONE:
            raise NotSent(_("Not sent: {reason}", reason=_("This message has no voice memory")))
        self._transmit(self._station.active, Order("", cq=cq), Message(buffer.text, self.wpm, buffer=buffer))

    def send_again(self) -> None:
        """With the macros filled in anew: the serial of an earlier QSO must not go to this station."""
        if self._run.last_order:
            self._obey(self._run.last_order, self._entries.active)

    def keep_for_again(self, text: str) -> None:
        self._run.last_order = Order(text, cq=self.is_cq(text))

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

    def _obey_and_act(self, order: Order) -> None:
        """The text goes first, so that the exchange is logged as sent. A refusal never costs the QSO."""
        entry, macros = self._entries.active, messages.macros_in(order.template)
        logs = "LOG" in macros and not entry.empty
        if logs and entry.complaint and not {"EXCH", "SERIAL"} & set(macros):
            raise WsemError(entry.complaint)  # no TU for what cannot be logged
        try:
            if not messages.only_acts(order.template):
                self._obey(order, entry)
        finally:
            if logs:
                self._entries.log()
        for name in macros:
            if name == "WIPE":
                entry.wipe()
            elif name == "CLEARRIT":
                self._station.clear_rit()
            elif name in ("RUN", "S&P"):
                self.running = name == "RUN"

    def _obey(self, order: Order, entry: EntryLine) -> None:
        """With no call typed, the macros mean the QSO just logged: that is who asks for a fill."""
        macros = set(messages.macros_in(order.template))
        last, mode = self._entries.last_on(entry.radio), self._dial.tuning_at(entry.radio).mode
        sent = None
        if last and entry.empty:
            facts = Facts(last.call, last.sent, last, mode)
        elif macros & {"EXCH", "SERIAL"}:
            sent = entry.about_to_send()
            facts = Facts(entry.call, sent.values, last, mode)
        else:
            facts = Facts(entry.call, entry.sent, last, mode)
        message = self._composer.message(order, facts, self.wpm)
        self._transmit(entry.radio, order, message, facts)
        self._runs[entry.radio].last_order = order
        if "CALL" in macros and not entry.empty:
            entry.draft.call_goes_out(message.buffer)
        if sent:
            draft = entry.draft
            earlier = draft.exchange_buffers if draft.sent and draft.sent.values == sent.values else []
            draft.exchange_buffers = [*earlier, message.buffer] if message.buffer else []
            entry.has_sent(sent, with_call="CALL" in macros, with_report=bool(macros & {"EXCH", "RST"}))

    def _transmit(self, radio: int, order: Order, message: Message, facts: Facts | None = None) -> None:
        run, tuning = self._runs[radio], self._dial.tuning_at(radio)
        run.auto_cq = run.auto_cq and order.cq
        try:
            refusal = self._refusal(tuning.mode)
            if not refusal and facts:
                position = self._station.positions[radio]
                # An auto-CQ must not change by itself to whatever the radio's memory holds.
                files_only = run.auto_cq and run.played_files
                message = self._composer.with_files(message, order, facts, position, files_only)
        except Unrecorded as lack:
            refusal = str(lack)
        if not (refusal or order.cq or self._entries.all[radio].empty):
            self._cut_cq(radio)
        before = self._on_air(radio)
        refusal = refusal or self._station.transmit(message, cq=order.cq, radio=radio, take_over=True)
        if refusal:
            run.end_auto_cq()
            raise NotSent(_("Not sent: {reason}", reason=refusal))
        self._going = [*before, _Going(radio, message, order.cq)]
        run.played_files = bool(message.files)
        for each in self._runs:
            each.next_cq = None  # the pause begins when this has ended
        if order.cq:
            run.called_cq(tuning, self._station.reading_of(radio).hz)

    def _refusal(self, mode: str) -> str | None:
        if self.silenced:
            return _("Esc was pressed")
        if self.recording:
            return _("A recording is being made")
        if mode and mode != "CW" and mode not in PHONE:
            return _("Messages are sent only in CW and on phone")
        return None

    def _on_air(self, radio: int) -> list[_Going]:
        return self._going if self._station.sending and self.latest_radio == radio else []

    def _cut_cq(self, radio: int) -> None:
        """A caller is answered. What stands before the CQ, such as the last QSO's TU, must go out whole."""
        going = self._on_air(radio)
        if not going or not going[-1].cq:
            return
        buffers = [each.message.buffer for each in going if each.cq and each.message.buffer]
        if all(each.cq for each in going) or any(buffer.taken for buffer in buffers):
            self._station.stop(radio)
        for buffer in buffers:
            buffer.cut()

    # Stopping

    def operator_typed(self) -> None:
        """Someone has answered, so this radio's auto-CQ ends, in mid-word if need be."""
        if self.auto_cq:
            self.stop_here()

    def stop_at_once(self) -> None:
        """From the keyboard's thread, as it reads an Esc: the keys before it may take a while."""
        self._cut_early = self._station.sending
        self._station.stop()

    def stop(self) -> bool:
        """On every radio. Whether there was anything to stop."""
        was_sending, self._cut_early = self._station.sending or self._cut_early, False
        self.end_auto_cqs()
        self._station.stop()
        for entry in self._entries.all:
            entry.draft.typing_ahead = False
        return was_sending

    def stop_here(self) -> None:
        """The other radio's CQ goes on."""
        self._stop_on(self._station.active)

    def _stop_on(self, radio: int) -> None:
        self._runs[radio].end_auto_cq()
        self._station.stop(radio)
        if self.latest_radio == radio:
            self._begin_pause()

    # Auto-CQ

    def start_auto_cq(self) -> None:
        self._run.auto_cq = True
        self.send(CQ)

    def end_auto_cqs(self) -> None:
        for run in self._runs:
            run.end_auto_cq()

    def on_idle(self) -> None:
        if not self._station.sending:
            self._begin_pause()

    def _begin_pause(self) -> None:
        """Where two radios have auto-CQ on, they take turns."""
        waiting = [radio for radio, run in enumerate(self._runs) if run.auto_cq]
        for turn, radio in enumerate(sorted(waiting, key=lambda radio: radio == self.latest_radio), 1):
            self._runs[radio].next_cq = time.perf_counter() + turn * self._settings.cq_pause

    def _follow_dial(self, tuned: Tuned) -> None:
        self._runs[tuned.radio].follow(self._station.reading_of(tuned.radio).hz)

    def tick(self) -> None:
        for radio, run in enumerate(self._runs):
            if not run.auto_cq:
                continue
            if refusal := self._dial.plan.refusal(self._dial.tuning_at(radio)):
                self._stop_on(radio)
                raise NotSent(_("CQ stopped: {reason}", reason=refusal))
            if not run.running:
                self._stop_on(radio)
            elif run.next_cq is not None and time.perf_counter() >= run.next_cq and self._air_is_free(radio):
                self._obey(self._order((CQ,), running=True), self._entries.all[radio])

    def _air_is_free(self, radio: int) -> bool:
        """A CQ that comes by itself never cuts anything, and waits for the other radio's microphone."""
        others = (self._station.reading_of(other) for other in range(len(self._runs)) if other != radio)
        return not self._station.sending and not any(each.ptt and each.fresh for each in others)
