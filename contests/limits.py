"""Limits on operating time and band changes, for the live score, the check and judging alike."""

from dataclasses import dataclass
from typing import Annotated, NamedTuple

from msgspec import Meta

from contests.bands import band_title
from contests.qso import MINUTE, Qso, stamp
from wsem_base.i18n import N_, _
from wsem_base.schema import Table

OVER_TIME = "over-time"
BAND_CHANGE = "band-change"
HOUR = 60  # minutes

Amount = Annotated[int, Meta(ge=1, le=10_000)]


class Limits(Table, frozen=True):
    hours: Amount | None = None
    break_minutes: Amount | None = None  # a shorter pause is operating time; with none, every pause is
    max_breaks: Amount | None = None
    stay_minutes: Amount | None = None  # from the first QSO on a band
    changes_per_hour: Amount | None = None  # in a clock hour
    mode_changes: bool = False  # a change of mode counts as one of band
    multiplier_signal: bool = False  # transmitter 1 may work only new multipliers
    in_claim: bool = False  # a QSO beyond them is left out of the claimed score too, not only by the judges


class Breach(NamedTuple):
    verdict: str
    reason: str


class TimeOn:
    """Operating time in whole minutes, those of the first and the last QSO included."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.allowed = (limits.hours or 0) * HOUR
        self._used = 0
        self._last: int | None = None
        self._breaks = 0

    def break_ends(self) -> int | None:
        """The first minute at which the present pause has become a break, if it can become one."""
        if self._last is None or not self.limits.break_minutes or self._breaks == self.limits.max_breaks:
            return None
        return self._last + self.limits.break_minutes + 1

    def used_by(self, minute: int) -> int:
        """With a QSO at that minute."""
        if self._last is None or self._has_rested(minute):
            return self._used + 1
        return self._used + max(minute - self._last, 0)

    def add(self, minute: int) -> Breach | None:
        self._used = self.used_by(minute)
        if self._has_rested(minute):
            self._breaks += 1
        self._last = minute
        if self._used <= self.allowed:
            return None
        text = _(
            "Operating time had reached {used}, and {allowed} is allowed",
            used=hours_and_minutes(self._used),
            allowed=hours_and_minutes(self.allowed),
        )
        return Breach(OVER_TIME, text)

    def _has_rested(self, minute: int) -> bool:
        ends = self.break_ends()
        return ends is not None and minute >= ends


@dataclass(slots=True)
class Transmitter:
    limits: Limits
    number: int
    channel: tuple[str, str] | None = None  # the band, and the mode where a change of it counts
    since: int = 0  # the minute of its first QSO there
    last: int = 0  # that of its latest QSO
    changes: int = 0  # in the clock hour of that one

    def changes_in_hour(self, minute: int) -> int:
        return self.changes if minute // HOUR == self.last // HOUR else 0

    def must_stay(self, minute: int) -> int:
        """Minutes until it may leave its band."""
        return max(self.since + (self.limits.stay_minutes or 0) - minute, 0) if self.channel else 0

    def may_change(self, minute: int) -> bool:
        most = self.limits.changes_per_hour
        return not self.must_stay(minute) and (most is None or self.changes_in_hour(minute) < most)

    def add(self, channel: tuple[str, str], minute: int) -> str:
        """The rule that a QSO breaks, in words, or "". One made too early does not begin a new stay."""
        self.changes, self.last = self.changes_in_hour(minute), minute
        if self.channel and channel != self.channel:
            if self.must_stay(minute):
                return _(
                    "{band} was entered at {time}, and may be left only after {minutes} min",
                    band=channel_title(self.channel),
                    time=stamp(self.since * MINUTE, "%H:%M"),
                    minutes=self.limits.stay_minutes,
                )
            self.changes += 1
        if channel != self.channel:
            self.channel, self.since = channel, minute
        most = self.limits.changes_per_hour
        if most is not None and self.changes > most:
            return _("Changes in this clock hour: {count}; allowed: {most}", count=self.changes, most=most)
        return ""


class OperatingLimits:
    """Follows one log, whose QSOs are added in time order. Each costs the same however long the log is."""

    def __init__(self, limits: Limits, transmitters: int = 1) -> None:
        self.limits = limits
        self.time_on = TimeOn(limits) if limits.hours else None
        self.transmitters = [Transmitter(limits, number) for number in range(transmitters)]
        self.latest = 0  # the transmitter of the latest QSO
        self.idle = limits == Limits() and transmitters == 1

    def channel(self, band: str, mode: str) -> tuple[str, str]:
        return band, mode if self.limits.mode_changes else ""

    def add(self, qso: Qso, new_multiplier: bool) -> Breach | None:
        minute, channel = qso.time // MINUTE, self.channel(qso.band, qso.mode)
        transmitter = self.transmitter_for(qso.transmitter, channel, minute, new_multiplier)
        self.latest = transmitter.number
        reason = transmitter.add(channel, minute)
        if not reason and self.limits.multiplier_signal and transmitter.number == 1:
            if not new_multiplier:
                reason = _("The second signal may work only new multipliers")
            elif channel == self.transmitters[0].channel and self.transmitters[0].must_stay(minute):
                reason = _("The second signal must be on another band")
        if self.time_on and (overrun := self.time_on.add(minute)):
            return overrun
        if not reason:
            return None
        if len(self.transmitters) > 1 and qso.transmitter != transmitter.number:
            reason = _("{reason} (the line names no transmitter, so it was guessed)", reason=reason)
        return Breach(BAND_CHANGE, reason)

    def transmitter_for(
        self, stated: int | None, channel: tuple[str, str], minute: int, new_multiplier: bool
    ) -> Transmitter:
        """The one stated; or else the one that is there already; or else one that may go there."""
        choices = self.transmitters
        if len(choices) == 1:
            return choices[0]
        if stated is not None and stated < len(choices):
            return choices[stated]
        if self.limits.multiplier_signal and not new_multiplier:
            choices = choices[:1]
        if there := [each for each in choices if each.channel == channel]:
            return there[0]
        free = [each for each in choices if each.may_change(minute)] or choices
        # A second signal for multipliers is used only when the first cannot be.
        return free[0] if self.limits.multiplier_signal else min(free, key=lambda each: each.last)


def limits_in_words(limits: Limits) -> str:
    said = (
        (limits.hours, N_("{count} hours of operating")),
        (limits.break_minutes, N_("a break is at least {count} min")),
        (limits.max_breaks, N_("breaks allowed: {count}")),
        (limits.stay_minutes, N_("{count} min on a band")),
        (limits.changes_per_hour, N_("band changes in a clock hour: {count}")),
        (limits.mode_changes, N_("a change of mode counts too")),
        (limits.multiplier_signal, N_("a second signal for new multipliers")),
    )
    return "; ".join(_(text, count=value) for value, text in said if value)


def channel_title(channel: tuple[str, str]) -> str:
    band, mode = channel
    return f"{band_title(band)} {mode}".strip()


def hours_and_minutes(minutes: int) -> str:
    return f"{minutes // HOUR}:{minutes % HOUR:02d}"
