"""The steps of the check. They go through the logger's own link and interlock, and block."""

import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Protocol

from rigctl.check.report import Guard, Report, Verdict
from rigctl.devices import PTT, SPLIT, Message, Reading
from rigctl.discovery import CHECK_SECONDS
from rigctl.progress import State
from rigctl.rigctld import RigctldRadio, slow_radio
from rigctl.specs import open_keyer, open_radio
from rigctl.station import Position, Station, StationEvent
from wsem_base.errors import WsemError
from wsem_base.i18n import _

SETTLE_SECONDS = 1.2  # for the slowest back end to show a change
ANSWER_SECONDS = 4.0  # for a change that must come
STOP_AFTER_SECONDS = 2.0
WPM = 25
# In the Russian layout the Y key types the first letter of "no", so that letter can only mean no.
ANSWERS = {"y": True, "д": True, "n": False, "н": False}
_STEP_HZ = 1000
_SENT = "TEST 5NN"


class Cancelled(Exception):
    """The owner has ended the check early."""


class Owner(Protocol):
    """Either method may raise Cancelled."""

    def do(self, request: str) -> None:
        """Return when he has done it."""

    def confirm(self, question: str) -> bool: ...


def check(rig: str, keyer: str, owner: Owner, attended: bool = True) -> Report:
    """Raises WsemError if there is no link to check. The radio is keyed only if the owner agrees.

    He cannot unless `attended`: answers from a pipe were given before their questions.
    """
    radio = open_radio(rig)
    if not isinstance(radio, RigctldRadio):
        raise WsemError(_("No link is needed: type the frequency and the mode in the logger"))
    position = Position(radio, None if keyer == "none" else open_keyer(keyer, radio))
    report = Report(rig, keyer)
    radio.on_traffic = report.note_traffic
    with tempfile.TemporaryDirectory() as folder:
        steps = _Steps(position, Path(folder) / "transmit", owner, report)
        try:
            with suppress(Cancelled, KeyboardInterrupt):
                steps.run(attended)
        finally:
            steps.station.close()
    report.dialect = radio.dialect
    return report


class _Steps:
    def __init__(self, position: Position, lock_path: Path, owner: Owner, report: Report) -> None:
        self._keyer, self._owner, self._report = position.keyer, owner, report
        self.station = Station(
            [position], objection=lambda _reading: None, lock_path=lock_path, on_event=self._on_event
        )
        self._ptt_seen = False
        self._trouble = ""  # the first since the message began

    def _on_event(self, event: StationEvent) -> None:
        self._ptt_seen |= self.station.reading.ptt
        if event.text and event.kind != "recovered":
            self._trouble = self._trouble or event.text
            self._report.note(event.text)

    def run(self, attended: bool) -> None:
        self.station.start()
        self._until(lambda now: now.fresh or now.problem not in ("", slow_radio()), CHECK_SECONDS)
        if not self.station.reading.fresh:
            raise WsemError(self.station.reading.problem or slow_radio())
        self._follow(Guard.DIAL, _("Turn split off, and turn the dial by some kHz"), "hz")
        self._follow(Guard.VFO, _("Press A/B, so that the radio shows another frequency"), "hz")
        self._tune()
        self._split()
        self._follow(Guard.MODE, _("Change the mode on the radio"), "mode")
        if PTT in self.station.reading.blind:
            self._report.verdicts[Guard.PTT] = Verdict.BLIND
        if not attended:
            self._skip(_("Leave to transmit must be typed at a terminal"), Guard.MESSAGE, Guard.STOP)
        elif self._confirm(_("The rest makes the radio transmit. Is a dummy load connected, and may it?")):
            self._ptt()
            self._send()

    def _follow(self, guard: Guard, request: str, field: str) -> None:
        before = getattr(self.station.reading, field)
        self._do(request)
        self._judge(guard, self._unseen(lambda now: getattr(now, field) != before) or self._misread())

    def _tune(self) -> None:
        before = self.station.reading.hz
        self.station.tune(before + _STEP_HZ)
        self._until(lambda now: not now.tuning)
        now, khz = self.station.reading, (before + _STEP_HZ) / 1000
        question = _("wsem has tuned 1 kHz up. Does the radio show {khz:.2f} kHz?", khz=khz)
        self._judge(Guard.TUNING, now.problem or now.refusal or self._denied(question))

    def _split(self) -> None:
        if SPLIT in self.station.reading.blind:
            self._report.verdicts[Guard.SPLIT] = Verdict.BLIND
            return
        self._do(_("Put the other VFO some kHz away on the same band, and then turn split on"))
        fault = self._unseen(lambda now: now.split and bool(now.tx_hz)) or self._misread()
        self._do(_("Turn split off"))
        self._judge(Guard.SPLIT, fault or self._unseen(lambda now: not now.split))

    def _ptt(self) -> None:
        if PTT not in self.station.reading.blind:
            self._ptt_seen = False
            self._do(_("Transmit by hand for two seconds, with the microphone or the key, and stop"))
            self._judge(Guard.PTT, self._unseen(lambda now: self._ptt_seen and not now.ptt))

    def _send(self) -> None:
        hint = _("Try another keyer, with --keyer or in the set-up form")
        if self._keyer is None:
            self._skip(_("This radio has no keyer"), Guard.MESSAGE, Guard.STOP)
            return
        if self._keyer.needs_link and self.station.reading.morse_refusal:
            self._skip(f"{_('Hamlib cannot send Morse on this radio')}. {hint}", Guard.MESSAGE, Guard.STOP)
            return
        self._do(_("wsem transmits next. Put the radio in CW with break-in on, and listen"))
        self._until(lambda now: now.mode.startswith("CW"))
        message, self._trouble = Message(_SENT, WPM), ""
        refusal = self._transmit(message)
        self._until(lambda _now: not self.station.sending, CHECK_SECONDS)
        if refusal or message.progress.state is State.FINISHED:
            fault = refusal or self._denied(
                _("Did the radio send {text}, with no gap inside a word?", text=_SENT)
            )
        else:
            self._until(lambda _now: bool(self._trouble))  # it comes by another thread
            fault = self._trouble or _("The transmission took too long")
        self._judge(Guard.MESSAGE, fault and f"{fault}. {hint}")
        if fault:
            return
        self._do(_("Next comes a long message, which wsem stops after two seconds"))
        refusal = self._transmit(Message(" ".join(["TEST"] * 8), WPM))
        time.sleep(STOP_AFTER_SECONDS)
        self.station.stop()
        unseen = self._unseen(lambda now: not (self.station.sending or now.ptt))
        question = _("Did it stop within a word, and go back to receive?")
        self._judge(Guard.STOP, refusal or self._denied(question) or unseen)

    def _transmit(self, message: Message) -> str:
        if refusal := self.station.transmit(message):
            self._report.note(refusal)
        return refusal or ""

    def _unseen(self, condition: Callable[[Reading], bool]) -> str:
        """Like the two below, it gives the fault in plain words, or ""."""
        if self._until(lambda now: now.fresh and condition(now)):
            return ""
        return self.station.reading.problem or _("wsem saw no such change on the radio")

    def _denied(self, question: str) -> str:
        return "" if self._confirm(question) else _("You answered no to '{question}'", question=question)

    def _misread(self) -> str:
        now = self.station.reading
        shown = _("{khz:.2f} kHz {mode}", khz=now.hz / 1000, mode=now.mode)
        if now.split:
            shown += ", " + _("split TX {khz}", khz=f"{now.tx_hz / 1000:.2f}")
        return self._denied(_("wsem reads {reading}. Does the radio show the same?", reading=shown))

    def _do(self, request: str) -> None:
        self._report.note(request)
        self._owner.do(request)
        time.sleep(SETTLE_SECONDS)

    def _confirm(self, question: str) -> bool:
        answer = self._owner.confirm(question)
        self._report.note(f"{question} {'+' if answer else '-'}")
        return answer

    def _judge(self, guard: Guard, fault: str) -> None:
        self._report.verdicts[guard] = Verdict.FAILS if fault else Verdict.WORKS
        if fault:
            self._report.reasons[guard] = fault

    def _skip(self, why: str, *guards: Guard) -> None:
        self._report.reasons |= dict.fromkeys(guards, why)

    def _until(self, condition: Callable[[Reading], bool], seconds: float = 0) -> bool:
        deadline = time.perf_counter() + (seconds or ANSWER_SECONDS)
        while not (met := condition(self.station.reading)) and time.perf_counter() < deadline:
            time.sleep(0.02)
        return met
