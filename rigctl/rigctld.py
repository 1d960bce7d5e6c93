"""A radio behind a server that speaks rigctld's protocol. One thread polls it, tunes it and reconnects."""

import math
import re
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Protocol

from rigctl.devices import SPLIT, Reading, bands_differ
from rigctl.dialect import Dialect, dialect_of
from rigctl.families.readout import MODE, Readout
from rigctl.families.returning import ReturnWatch
from rigctl.manual import ends_split, retuned
from rigctl.owed_stop import OwedStop
from rigctl.protocol import SILENT, Address, Connection, Deferred, LinkError, Rejected
from wsem_base.errors import reason
from wsem_base.i18n import _

POLL_SECONDS = 0.2
RETRY_SECONDS = 1.0
LAST_STOP_SECONDS = 2.5  # on closing, for a link that has just come back to take the stop that is owed
SPLIT_LAG_SECONDS = 1.0  # Hamlib keeps a Kenwood's status for half a second, even with its cache off
COARSEST_STEP_HZ = 100
# Hamlib's Morse thread takes a piece within 0.1 s. These take no lock, and could cross it on the wire.
MORSE_QUEUED_SECONDS = 0.7
UNLOCKED = ("s", "i", "W")

Request = tuple[int | None, str | None]


def slow_radio() -> str:
    """The problem while we still wait, and know no cause."""
    return _("The radio does not answer")


class Server(Protocol):
    @property
    def shielded(self) -> bool:
        """From an Icom's unasked reports."""

    def connect(self, on_slow: Callable[[], None]) -> Connection: ...

    def stop(self) -> None:
        """The link has failed or is no longer needed. Any thread may call."""


class RemoteServer:
    shielded = False

    def __init__(self, address: Address) -> None:
        self._address = address

    def connect(self, on_slow: Callable[[], None]) -> Connection:
        return Connection(self._address, on_slow)

    def stop(self) -> None:
        """Somebody else runs this server, so it stays."""


class RigctldRadio:
    """`offsets` are those of the transverters, in Hz; the first is in use until a tune picks another."""

    def __init__(self, server: Server, offsets: tuple[int, ...] = (), model: int = 0) -> None:
        self.server = server
        self.dialect = Dialect(model)
        self.owed_stop = OwedStop(lambda: self.attempt("T", 0))
        self.sending: Callable[[], bool] = lambda: False
        self.on_traffic: Callable[[str, str], None] = lambda _command, _reply: None
        self._readout = Readout(self, may_freeze=False)
        self._return = ReturnWatch()
        self._morse_at = -math.inf
        self._offsets = offsets
        self._offset = offsets[0] if offsets else 0
        self._known = Reading(morse_refusal=self.dialect.morse_refusal)
        self._request: Request | None = None
        self._shown = self._known
        self._state = threading.Lock()  # guards the four above; never held during I/O
        self._connection: Connection | None = None
        self._line = threading.Lock()
        self._turnstile = threading.Lock()
        self._wake = threading.Event()
        self._rit_to_clear = False
        self._closed = threading.Event()
        self._on_change: Callable[[], None] = lambda: None
        self._thread = threading.Thread(target=self._run, name="radio", daemon=True)

    @property
    def reading(self) -> Reading:
        return self._shown

    def start(self, on_change: Callable[[], None]) -> None:
        self._on_change = on_change
        self._thread.start()

    def tune(self, hz: int | None = None, mode: str | None = None) -> None:
        with self._changing():
            self._known = replace(self._known, refusal="")
            earlier_hz, earlier_mode = self._request or (None, None)
            self._request = (hz or earlier_hz, mode or earlier_mode)
            if not self._known.fresh:
                self._assume_tuned()
        self._wake.set()

    def confirm(self) -> None:
        """An empty request asks for what polling may have missed: a new split, or its transmit frequency."""
        known, dialect = self._known, self.dialect
        worth_asking = dialect.swaps_to_read_tx if known.split else dialect.tells_split_at_once
        if worth_asking and known.fresh and SPLIT not in known.blind and not known.ptt:
            self.tune()

    def assume(self, hz: int | None, mode: str | None) -> None:
        with self._changing():
            if not self._known.fresh:
                self._request = (hz, mode)
                self._assume_tuned()

    def clear_rit(self) -> None:
        self._rit_to_clear = self._known.fresh  # like a tune, it is never sent later
        self._wake.set()

    def close(self) -> None:
        if self._thread.is_alive():
            self._wake.set()
            self.owed_stop.settled.wait(LAST_STOP_SECONDS)
        self._closed.set()
        self._wake.set()
        if connection := self._connection:
            connection.close()
        if self._thread.is_alive():
            self._thread.join(1)
        self.server.stop()

    def command(self, name: str, *arguments: object) -> list[str]:
        """Send one command and wait for its values. For keyers' threads; raises LinkError."""
        # The turnstile gives a waiting keyer the line before the poller can take it again.
        with self._turnstile:
            self._line.acquire()
        connection = self._connection
        try:
            if connection is None:
                raise LinkError(self._known.problem or slow_radio())
            if name in UNLOCKED and time.perf_counter() < self._morse_at + MORSE_QUEUED_SECONDS:
                raise Deferred
            return self._ask(connection, self.dialect.line(name, *arguments))
        finally:
            if name.startswith("b") and self.dialect.queues_morse:
                self._morse_at = time.perf_counter()
            self._line.release()

    def _ask(self, connection: Connection, line: str) -> list[str]:
        try:
            values = connection.ask_sdr(line) if self.dialect.plain else connection.ask(line)
        except Rejected as error:
            self._return.silenced |= error.code in SILENT
            self.on_traffic(line, f"RPRT -{error.code}")
            raise
        except LinkError as error:
            self.on_traffic(line, str(error))
            connection.close()
            raise
        self.on_traffic(line, " ".join(values))
        return values

    def attempt(self, name: str, *arguments: object) -> list[str] | None:
        """Like `command`, but None where the radio is there and cannot or will not."""
        try:
            return self.command(name, *arguments)
        except Rejected as error:
            if error.code in SILENT:
                raise
            return None

    @contextmanager
    def _changing(self) -> Iterator[None]:
        with self._state:
            yield
            before = self._shown
            if self._request:
                self._shown = replace(retuned(self._known, *self._request), tuning=True)
            else:
                self._shown = self._known
            changed = self._shown != before
        if changed:
            self._on_change()

    def _offset_for(self, hz: int) -> int:
        return max((offset for offset in self._offsets if offset < hz), default=0)

    def _assume_tuned(self) -> None:
        """With no link, a request is the operator's word for the log. It is never sent later."""
        if self._request:
            hz, mode = self._request
            self._request = None
            if hz:
                self._offset = self._offset_for(hz)
                self._known = replace(self._known, split=False)
            self._known = retuned(self._known, hz, mode)

    def _go_stale(self, problem: str = "") -> None:
        self._rit_to_clear = False
        with self._changing():
            problem = problem or self._known.problem or slow_radio()
            self._known = replace(self._known, fresh=False, problem=problem)
            self._assume_tuned()

    def _run(self) -> None:
        while not self._closed.is_set():
            try:
                self._connect()
                while not self._closed.is_set():
                    self._wake.clear()
                    try:
                        self._poll()
                    except Rejected as error:
                        if error.code in SILENT and self.dialect.reopens_badly:
                            raise  # which ends our own server before it can
                        self._poll()  # one lost reply is ordinary on a serial line
                    self._wake.wait(POLL_SECONDS)
            except Exception as error:  # whatever it is, the last reading must not pass for a fresh one
                self._return.silenced = True
                if not self._closed.is_set():
                    self._go_stale(reason(error))
            finally:
                if self._connection:
                    self._connection.close()
                    self._connection = None
                self.server.stop()
            self._closed.wait(RETRY_SECONDS)

    def _connect(self) -> None:
        connection = self.server.connect(self._go_stale)
        with self._line:
            self._connection = connection
            try:
                self.dialect = dialect_of(connection)
            except LinkError:  # a keyer must not get the line while its replies are out of step
                connection.close()
                raise
        self._readout = Readout(self, self.dialect.freezes and not self.server.shielded)

    def _turn_cache_off(self) -> None:
        """Hamlib's cache gives one VFO for the other, and a frequency for a radio that is off.

        It comes back whenever the server reopens the radio, as it does unasked after any client's time-out.
        """
        if not self.dialect.plain:
            with suppress(Rejected):
                self.command("\\set_cache", 0)

    def _is_still_simplex(self, request: Request | None) -> bool:
        """Settles `confirm` with one question, so that the message does not wait for a whole round."""
        if request != (None, None) or self._known.split or self._readout.split() is not False:
            return False
        with self._changing():
            if self._request is request:
                self._request = None
        return True

    def _poll(self) -> None:
        stopped_at = self.owed_stop.repeat()
        self._turn_cache_off()
        request, refusal, offset = self._request, "", None
        if self._is_still_simplex(request):
            request = None
        if request:
            # Reading first proves the link, so that a request cannot lie in a dead one and arrive late.
            self._readout.dial()
            refusal, offset = self._send(*request) if self._request else ("", None)
        if self._rit_to_clear:
            self._rit_to_clear = False
            self.attempt("J", 0)
        ptt = self._readout.ptt()
        if ptt is False:
            self.owed_stop.ptt_is_off(stopped_at)
        reading = self._readout.read(ptt, asked=request is not None)
        if offset is not None and bands_differ(reading.hz, reading.tx_hz):
            refusal = refusal or _("The radio is still in split, and would transmit on another band")
        caution = self._return.caution(reading.hz) if self.dialect.opening_may_change_vfo else ""
        with self._changing():
            self._offset = self._offset if offset is None else offset
            if self._request is request:
                self._request = None
            self._known = replace(
                reading,
                hz=reading.hz + self._offset,
                tx_hz=reading.tx_hz + self._offset if reading.tx_hz else 0,
                morse_refusal=self.dialect.morse_refusal,
                caution=caution,
                refusal="" if self._request else refusal or self._known.refusal,
            )

    def _send(self, hz: int | None, mode: str | None) -> tuple[str, int | None]:
        """Tune. Returns the radio's refusal, if any, and the transverter's offset if the dial moved."""
        offset = None
        try:
            if hz:
                dial = hz - self._offset_for(hz)
                # Before the dial moves, since leaving split may change the VFO in use.
                if ends_split(self._known, hz) and self._readout.split() is not False:
                    self._leave_split()
                if self.attempt("F", dial) is None or not self._arrives(dial):
                    return _("The radio did not tune to {khz:.1f} kHz", khz=hz / 1000), None
                offset = hz - dial
            # The mode is read only now, because a change of band may have recalled another.
            if mode and re.fullmatch(MODE, mode, re.ASCII) and self._readout.mode() != mode:
                self.command("M", mode, 0 if self.dialect.plain else -1)  # either keeps the filter
                if hz:  # some radios shift the dial by the CW pitch with the mode
                    self.attempt("F", dial)
        except Rejected as error:
            if error.code in SILENT:
                raise
            return _("The radio did not change to {mode}", mode=mode), offset
        return "", offset

    def _leave_split(self) -> None:
        """The next reading shows whether it worked."""
        if self.attempt("S", 0, "VFOA") is not None:
            deadline = time.perf_counter() + SPLIT_LAG_SECONDS
            while self._split_may_be_on() and time.perf_counter() < deadline:
                self._closed.wait(POLL_SECONDS / 2)
            self._readout.dial()  # so that Hamlib learns which VFO is now in use

    def _split_may_be_on(self) -> bool:
        return self._readout.split() is not False and SPLIT not in self._readout.blind

    def _arrives(self, dial: int) -> bool:
        """Hamlib may report success for a frequency that the radio ignores, and some radios take a moment."""
        for _attempt in range(3):
            if abs(self._readout.dial() - dial) <= COARSEST_STEP_HZ:
                return True
            self._closed.wait(POLL_SECONDS / 2)
        return False
