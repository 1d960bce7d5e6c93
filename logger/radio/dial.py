"""Band, frequency and mode as the log and the band plan see them, from a radio or by hand."""

import itertools
import re
from typing import NamedTuple

from contests.bandplan import Level
from contests.bands import BANDS, MODES, PHONE, band_of, hamlib_mode, mode_named
from contests.categories import scoring_limits
from exports.fields import FREQUENCIES
from logger.events import Event
from logger.log.logbook import Logbook
from logger.radio import activity
from logger.radio.band_plan import BandPlanGuard
from logger.radio.tuning import Tuning, by_hand, khz_text, phone_of
from rigctl.devices import Reading
from rigctl.manual import ManualRadio
from rigctl.station import Station
from wsem_base.errors import WsemError
from wsem_base.i18n import _

_TYPED_MODES = (*MODES, "USB", "LSB", "CWR")
_SHORT_FREQUENCY = re.compile(r"[0-9]{3}([.,][0-9]{1,2})?")


class Tuned(NamedTuple):
    radio: int
    typed: bool = False  # the operator has just typed a frequency, a band or a mode


class MustWait(WsemError):
    """The command would cut a message that he must hear. It is tried again once that has ended."""

    def __init__(self, text: str = "") -> None:
        super().__init__(text or _("The radio is tuned when this message has ended. Esc stops both"))


class Dial:
    """A band with no frequency is kept in the radio as the band's lower edge, as log files have it."""

    def __init__(self, book: Logbook, station: Station, plan: BandPlanGuard) -> None:
        self._book = book
        self._station = station
        self.plan = plan
        self.tuned = Event[Tuned]()
        self._readings: dict[int, Reading] = {}  # by radio, as last announced
        self._last_good: dict[tuple[str, str], int] = {}  # by band and mode
        self._phone_by_data: dict[int, bool] = {}  # by radio: whether its phone was last in a data mode
        self._typed_hz = 0  # while the last thing typed was a frequency with no mode
        start = self._last_tuning() or self._first_tuning()
        for position in station.positions:
            if isinstance(position.radio, ManualRadio) and not position.radio.reading.hz:
                hz = start.hz or BANDS[start.band].low_khz * 1000
                position.radio.tune(hz, hamlib_mode(start.mode, hz))

    def _last_tuning(self) -> Tuning | None:
        """On a shared log the last QSO may be another computer's, on another band."""
        last = (self._book.is_shared and self._book.last_made_here) or self._book.last
        return Tuning(last.band, last.hz, last.mode) if last and last.band and last.mode else None

    def _first_tuning(self) -> Tuning:
        rules = self._book.contest.rules
        bands, modes = scoring_limits(rules, self._book.entrant)
        return Tuning(
            next(b for b in rules.bands if b in bands), 0, next(m for m in rules.modes if m in modes)
        )

    def by_hand(self, reading: Reading) -> bool:
        return by_hand(reading, self._station.positions)

    @property
    def tuning(self) -> Tuning:
        return self.tuning_at(self._station.active)

    @property
    def sure_hz(self) -> int:
        """Where we listen, as the radio or the operator has said. 0 where it would be a guess."""
        reading = self._station.reading
        known = (reading.fresh or reading.vouched) and self.plan.tuning_of(reading).hz
        return reading.hz if known else 0

    def tuning_at(self, radio: int) -> Tuning:
        """Until a radio first answers, that of the last QSO stands in."""
        tuning = self.plan.tuning_of(self._station.reading_of(radio))
        if not tuning.known and (last := self._last_tuning()):
            tuning = (tuning if tuning.band or tuning.hz else last)._replace(mode=tuning.mode or last.mode)
        return tuning

    def doubts_at(self, radio: int, confirmed: bool) -> list[str]:
        """What to say of a QSO logged there now. `confirmed`: the radio was asked before its exchange."""
        reading = self._station.reading_of(radio)
        doubts = [reading.caution] if reading.fresh and reading.caution else []
        if reading.split and reading.tx_hz and reading.tx_doubted and not confirmed:
            doubts.append(
                _("TX {khz} is as last read: correct it if you moved it", khz=khz_text(reading.tx_hz))
            )
        return doubts

    @property
    def split_warning(self) -> str:
        """After a jump to another station: within a band, the transmitting VFO stays behind."""
        reading = self._station.reading
        if not reading.split or reading.tx_hz == reading.hz:
            return ""
        return _(
            "Split is still on: you transmit on {khz}", khz=khz_text(reading.tx_hz) if reading.tx_hz else "?"
        )

    def tune_typed(self, words: list[str], in_qso: bool = False) -> bool:
        """Obey a frequency, a band, a mode or two of them. False if the words are something else."""
        modes = [word for word in words if word in _TYPED_MODES]
        places = [FREQUENCIES[word] for word in words if word not in modes]
        # A leading zero is a serial typed in the wrong field, and must not change the band.
        if not words or len(modes) > 1 or len(places) > 1 or None in places or words[0].startswith("0"):
            return False
        rules, now = self._book.contest.rules, self.tuning
        if words == ["FM"] and "FM" not in rules.modes:
            return False  # the start of a call from Martinique
        band, hz = next(filter(None, places), (now.band, 0))
        mode = mode_named(modes[0]) if modes else now.mode
        if places and (not band or (not hz and band not in rules.bands)):
            raise WsemError(
                _("{text} is no band of this contest, nor a frequency in kHz", text=" ".join(words))
            )
        typed_hz = 0 if modes else hz
        if not hz and (places or not self._may_stay(mode, in_qso)):
            hz = self.frequency_on(band, mode)
        self.tune(hz or None, modes[0] if modes else None)
        self._typed_hz = typed_hz
        self.tuned.announce(Tuned(self._station.active, typed=True))
        return True

    def short_frequency(self, word: str) -> int:
        """Three digits are the kHz within the present MHz, unless they name a band. 0 for any other word."""
        now, place = self.tuning, FREQUENCIES[word]
        if not _SHORT_FREQUENCY.fullmatch(word) or not now.band:
            return 0
        band, named = BANDS[now.band], place[0] if place and not word.startswith("0") else ""
        if named and (named in self._book.contest.rules.bands or word == BANDS[named].short):
            return 0
        around = self._station.reading.hz if now.hz else activity.centre_hz(now.band, now.mode)
        hz = around // 10**6 * 10**6 + round(float(word.replace(",", ".")) * 1000)
        if not band.low_khz * 1000 < hz < band.high_khz * 1000:
            raise WsemError(_("{khz} kHz is not inside this band", khz=khz_text(hz)))
        if refusal := self.plan.refusal(now._replace(hz=hz)):
            raise WsemError(_("Not tuned to {khz} kHz: {reason}", khz=khz_text(hz), reason=refusal))
        return hz

    def _may_stay(self, mode: str, in_qso: bool) -> bool:
        """Whether a bare mode keeps the frequency, or goes to its own."""
        now = self.tuning
        if mode == now.mode or not now.hz or now.band not in self._book.contest.rules.bands:
            return True
        if not self._is_good(now._replace(mode=mode)):
            return False
        # Both modes are at home here, as CW and SSB are on VHF.
        chosen = in_qso or now.hz == self._typed_hz or self.by_hand(self._station.reading)
        return chosen or not self._is_good(now) or (now.band, mode) not in self._last_good

    def _is_good(self, tuning: Tuning) -> bool:
        """Allowed, and where one would expect that mode."""
        level = self.plan.clearance(tuning).level
        if not tuning.hz or level >= Level.OFF_LIMITS:
            return False
        has_segments = self._book.contest.band_plan.recommended(tuning.band, tuning.mode)
        return bool(has_segments and level == Level.FINE) or activity.is_usual(*tuning)

    def frequency_on(self, band: str, mode: str) -> int:
        """The last good one, or else the centre of activity. By hand we cannot know, and do not guess."""
        if self.by_hand(self._station.reading):
            return BANDS[band].low_khz * 1000
        self._remember()
        logged = (q.hz for q in reversed(self._book.qsos) if (q.band, q.mode) == (band, mode))
        segments = self._book.contest.band_plan.recommended(band, mode)
        centre = activity.centre_hz(band, mode)
        candidates = itertools.chain(
            [self._last_good.get((band, mode), 0)],
            logged,
            [centre] if not segments or any(low <= centre / 1000 <= high for low, high in segments) else [],
            (round((low + high) / 2) * 1000 for low, high in segments),
            range((BANDS[band].low_khz + 10) * 1000, BANDS[band].high_khz * 1000, 10_000),
        )
        return next((hz for hz in candidates if self._is_good(Tuning(band, hz, mode))), centre)

    def tick(self) -> None:
        """Announce each radio whose reading has changed, whoever changed it."""
        self._remember()  # so that a band left by the radio's own knob is remembered too
        for radio in range(len(self._station.positions)):
            if (reading := self._station.reading_of(radio)) != self._readings.get(radio):
                self._readings[radio] = reading
                self.tuned.announce(Tuned(radio))

    def _remember(self) -> None:
        now, reading = self.tuning, self._station.reading
        if now.mode in PHONE:
            self._phone_by_data[self._station.active] = bool(phone_of(reading.mode))
        if self._is_good(now) and band_of(reading.hz) == now.band:
            self._last_good[now.band, now.mode] = reading.hz

    def require_no_exchange(self) -> None:
        """A command that tunes asks this before it changes anything else."""
        if self._station.must_finish_on(self._station.active):
            raise MustWait

    def go(self, hz: int, mode: str) -> None:
        """A mode that stays is left alone, with its filter and sideband."""
        self.tune(hz, None if mode == self.tuning.mode else mode or None)

    def tune(self, hz: int | None, mode: str | None = None) -> None:
        self.require_no_exchange()
        now, reading = self.tuning, self._station.reading
        self._remember()
        if mode is None and hz and now.mode == "SSB" and band_of(hz) != now.band:
            mode = "SSB"  # the sideband may differ on the new band
        wanted = hamlib_mode(mode, hz or reading.hz) if mode else None
        if mode == "DIGI":
            self.plan.prefers_phone = False
        elif mode in PHONE and self.plan.data_is_phone and self._phone_by_data.get(self._station.active):
            wanted = f"PKT{wanted}"  # or the computer's audio would no longer reach the transmitter
        self._station.tune(hz, wanted)
