"""What a restart brings back besides the log: the operator, ESM, DATA, and each radio's Run and TXID.

It belongs to one logger on one computer, so it is kept beside the log. Auto-CQ never comes back.
"""

import contextlib
import hashlib
from pathlib import Path

import msgspec

from logger.entry.entry_lines import EntryLines
from logger.log.logbook import Logbook
from logger.radio.band_plan import BandPlanGuard
from logger.radio.tuning import Tuning
from logger.transmit.esm import Esm
from logger.transmit.run import Place
from logger.transmit.runs import Runs
from rigctl.manual import ManualRadio
from rigctl.station import Station
from wsem_base import files
from wsem_base.errors import WsemError
from wsem_base.i18n import _
from wsem_base.text import plain


class _Radio(msgspec.Struct, frozen=True):
    running: bool = True
    place: Place | None = None
    cq_place: Place | None = None
    cq_tuning: Tuning | None = None
    transmitter: int | None = None
    by_hand: tuple[int, str] | None = None  # the frequency and Hamlib mode of a radio with no link


class _State(msgspec.Struct, frozen=True):
    operator: str = ""
    radios: tuple[_Radio, ...] = ()
    esm: tuple[bool, bool] | None = None  # in CW and on phone, where that is not as the settings have it
    data_is_phone: bool = False


class Resuming:
    def __init__(
        self,
        book: Logbook,
        name: str,
        station: Station,
        entries: EntryLines,
        runs: Runs,
        esm: Esm,
        plan: BandPlanGuard,
    ) -> None:
        self._book, self._name, self._plan = book, name, plan
        self._station, self._entries, self._runs, self._esm = station, entries, runs, esm
        self._esm_as_set = esm.in_cw, esm.on_phone
        self._saved: tuple[Path, _State] | None = None
        self._unheard = ""

    @property
    def _path(self) -> Path:
        """Two loggers on one log have different radios, and a copy of the log is another computer's."""
        book = self._book
        mark = hashlib.sha256(ascii((book.setup.uid, book.computer, self._name)).encode()).hexdigest()[:16]
        return book.lock_folder / f"desk-{mark}.json"

    def restore(self) -> str:
        """Returns what the operator should know of it. A file that cannot be read counts as none."""
        try:
            state = msgspec.json.decode(self._path.read_bytes(), type=_State)
        except (OSError, ValueError, msgspec.MsgspecError):
            return ""
        self._saved = self._path, state
        self._entries.operator = state.operator
        self._esm.in_cw, self._esm.on_phone = state.esm or self._esm_as_set
        self._plan.prefers_phone = state.data_is_phone
        for at, (radio, run) in enumerate(zip(state.radios, self._runs.all, strict=False)):
            run.running, run.place = radio.running, radio.place
            run.cq_place, run.cq_tuning = radio.cq_place, radio.cq_tuning
            if radio.transmitter in (0, 1):
                self._entries.transmitters[at] = radio.transmitter
            if radio.by_hand and isinstance(manual := self._station.positions[at].radio, ManualRadio):
                manual.tune(*radio.by_hand)
        said = [f"TXID {number}" for number in self._entries.transmitters.values()]
        said += [f"OPON {state.operator}"] if state.operator else []
        said += ["DATA"] if state.data_is_phone else []
        return _("As before: {settings}", settings=", ".join(said)) if said else ""

    def unheard(self) -> str:
        """A warning about the stations whose last message the logger's end may have cut, or ""."""
        with contextlib.suppress(OSError, ValueError):
            self._unheard = plain(self._path.with_suffix(".unheard").read_text("utf-8"))
        text = _("{calls} is logged, but the logger stopped before your last message to him was out")
        return text.format(calls=self._unheard) if self._unheard else ""

    def _save_unheard(self) -> None:
        """This changes with most QSOs, so it is not flushed. It outlasts a kill all the same."""
        calls = " ".join(call for entry in self._entries.all for call in entry.closing.calls)
        if calls != self._unheard:
            self._unheard = calls
            with contextlib.suppress(OSError):
                self._path.with_suffix(".unheard").write_text(calls, "utf-8")

    def save(self) -> None:
        self._save_unheard()
        esm = self._esm.in_cw, self._esm.on_phone
        radios = tuple(map(self._radio, range(len(self._runs.all))))
        state = _State(
            self._entries.operator, radios, None if esm == self._esm_as_set else esm, self._plan.prefers_phone
        )
        if (self._path, state) != self._saved:
            self._saved = self._path, state
            with contextlib.suppress(WsemError):  # a full disk is told of when a QSO cannot be logged
                files.write_atomically(self._path, msgspec.json.encode(state))

    def _radio(self, at: int) -> _Radio:
        run, radio = self._runs.all[at], self._station.positions[at].radio
        by_hand = (radio.reading.hz, radio.reading.mode) if isinstance(radio, ManualRadio) else None
        return _Radio(
            run.running, run.place, run.cq_place, run.cq_tuning, self._entries.transmitters.get(at), by_hand
        )
