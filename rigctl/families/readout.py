"""One round of questions to a radio, and what its answers really mean. Only the radio's thread calls here."""

import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

from rigctl.devices import PTT, SPLIT, Reading, bands_differ
from rigctl.dialect import Dialect
from rigctl.families.transceive import FreezeWatch
from rigctl.protocol import SILENT, UNSUPPORTED, Deferred, Rejected, first, garbled

MODE = r"[A-Za-z][\w-]{0,15}"
HANG_SECONDS = 1.5  # after our message, a radio whose PTT cannot be read may still be transmitting
_TOGGLE_SECONDS = 0.07  # Hamlib keeps an FT-857's frequency for 50 ms, whichever VFO it came from
_REFUSALS = 10  # in a row, before a radio that has answered a question counts as unable to
_SDR_MODES = {"CWU": "CW", "CWL": "CWR"}


class Link(Protocol):
    dialect: Dialect
    sending: Callable[[], bool]

    def command(self, name: str, *arguments: object) -> list[str]: ...

    def attempt(self, name: str, *arguments: object) -> list[str] | None: ...


class Readout:
    """It lasts for one connection. Its frequencies are the dial's, with no transverter."""

    def __init__(self, link: Link, may_freeze: bool) -> None:
        self._link, self._dialect = link, link.dialect
        self._watch = FreezeWatch(link.attempt, self._other_receiver) if may_freeze else None
        self._last = Reading()
        self._vfo = ""
        self._refusals = Counter({PTT: _REFUSALS - 1, SPLIT: _REFUSALS - 1})
        self._doubted: tuple[int, int] | None = None
        self._hang_ends = 0.0

    @property
    def blind(self) -> tuple[str, ...]:
        unable = (each for each in (SPLIT, PTT) if self._refusals[each] >= _REFUSALS)
        return tuple(sorted({*unable, *self._dialect.blind}, reverse=True))

    def dial(self) -> int:
        """The frequency of the VFO in use, which the next tune will then move."""
        if self._dialect.remembers_vfo:
            self._vfo = "".join(self._link.attempt("v") or [])
        return _hertz(self._link.command("f"))

    def mode(self) -> str:
        values = self._link.attempt("m")
        mode = self._last.mode if values is None else first(values, f"({MODE})?")
        return _SDR_MODES.get(mode, mode)

    def split(self) -> bool | None:
        """None where the radio does not say."""
        split = self._flag("s", SPLIT)
        return None if SPLIT in self.blind else split

    def ptt(self) -> bool | None:
        """None where it would not say just now. One that never can is not known to transmit."""
        ptt = self._flag("t", PTT)
        return False if ptt is None and PTT in self.blind else ptt

    def _flag(self, name: str, subject: str) -> bool | None:
        try:
            flag = first(self._link.command(name), r"\d") != "0"
        except Deferred:
            return None
        except Rejected as error:
            if error.code in SILENT:
                raise
            self._refusals[subject] += _REFUSALS if error.code in UNSUPPORTED else 1
            return None
        self._refusals[subject] = 0
        return flag

    def read(self, ptt: bool | None, asked: bool) -> Reading:
        """`ptt` has just been read. `asked` after a tune and before a message, when nothing is assumed."""
        last, dialect = self._last, self._dialect
        dial, mode, split = self.dial(), self.mode(), self.split()
        if not dial:
            raise garbled()
        ptt = last.ptt if ptt is None else ptt
        now = Reading(dial, mode, dial, False, ptt, True, blind=self.blind)
        if SPLIT in now.blind and dialect.displays_tx:
            now = self._perhaps_split(now, asked)
        elif split or (split is None and last.split):
            now = self._in_split(replace(now, split=True), asked)
        elif dialect.plain and (tx_hz := self._ask_tx()) not in (0, dial) and self.dial() == dial:
            now = replace(now, tx_hz=tx_hz, split=True)  # Quisk's `s` does not know of its own Split button
        if self._watch and not (now.ptt or self._link.sending()):
            self._watch.check(lambda: (self.dial(), self.mode()), dial, mode)
        self._last = now
        return replace(now, tx_doubted=now.split and dialect.swaps_to_read_tx and not now.ptt)

    def _keyed(self, ptt: bool, asked: bool) -> bool:
        """Whether it may have transmitted during this round. With full break-in, PTT can miss that."""
        if self._link.sending() and not asked:
            self._hang_ends = time.perf_counter() + (HANG_SECONDS if PTT in self.blind else 0)
            return True
        return ptt or bool(self.ptt()) or (not asked and time.perf_counter() < self._hang_ends)

    def _perhaps_split(self, now: Reading, asked: bool) -> Reading:
        """A radio that will not tell its split gives it away by showing another frequency as it transmits."""
        last = self._last
        if last.hz not in (0, now.hz) and self._keyed(now.ptt, asked):
            return replace(now, hz=last.hz, mode=last.mode, split=True)
        return now

    def _in_split(self, now: Reading, asked: bool) -> Reading:
        last, dialect = self._last, self._dialect
        known_tx = last.tx_hz if last.split else 0
        other = 0 if dialect.swaps_to_read_tx else self._ask_tx(known_tx)
        if dialect.confused_by_ptt and self._keyed(now.ptt, asked):
            self._doubted = None
            return self._under_ptt(now, other, known_tx)
        # The two may have changed places by the A/B key, or for a dot that PTT missed. The next round tells.
        exchanged = known_tx not in (0, last.hz) and (now.hz == known_tx or other == last.hz)
        doubted, self._doubted = self._doubted, (now.hz, other) if exchanged else None
        if exchanged and not asked and doubted != self._doubted:
            return replace(now, hz=last.hz, tx_hz=known_tx, mode=last.mode)
        if dialect.swaps_to_read_tx:
            unsure = asked or exchanged or not last.split or bands_differ(now.hz, last.hz)
            other = self._swap_and_ask(known_tx) if unsure or (last.ptt and not known_tx) else known_tx
        return replace(now, tx_hz=other)

    def _under_ptt(self, now: Reading, other: int, known_tx: int) -> Reading:
        """An Icom and an old Yaesu now show the transmitting VFO, and a Kenwood's `i` the receiving one."""
        last = self._last
        if not last.hz:
            return replace(now, tx_hz=now.hz if self._dialect.displays_tx else 0)
        if {now.hz, other} <= {last.hz, known_tx, 0}:
            return replace(now, hz=last.hz, tx_hz=known_tx, mode=last.mode if now.hz != last.hz else now.mode)
        if self._dialect.displays_tx and (other == last.hz or now.hz == known_tx or (now.ptt and not other)):
            return replace(now, hz=other or last.hz, tx_hz=now.hz, mode=last.mode)
        return replace(now, tx_hz=known_tx if other in (0, now.hz) else other)

    def _ask_tx(self, known: int = 0) -> int:
        """0 where the radio does not say, and `known` where it may not be asked just now."""
        try:
            if self._vfo != "VFOB":
                return _hertz(self._link.attempt("i") or ["0"])
            # Hamlib's `i` may read a Kenwood's VFO B even while it listens there and transmits on A.
            answer = "".join(self._link.attempt("W", "FA;", 14) or [])[2:13]
            return int(answer) if answer.isdecimal() else 0
        except Deferred:
            return known

    def _other_receiver(self) -> int:
        return 0 if self._dialect.swaps_to_read_tx else self._ask_tx()

    def _swap_and_ask(self, known: int) -> int:
        """An old Yaesu is toggled from here: Hamlib's `i` gives it the wrong VFO, or none."""
        if not self._dialect.is_yaesu:
            return self._ask_tx(known)
        if not self._toggle():
            return 0
        try:
            return self.dial()
        finally:
            self._toggle()

    def _toggle(self) -> bool:
        done = self._link.attempt("G", "TOGGLE") is not None
        time.sleep(_TOGGLE_SECONDS)
        return done


def _hertz(values: list[str]) -> int:
    return round(float(first(values, r"\d{1,12}(\.\d+)?")))
