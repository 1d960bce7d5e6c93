"""The category's limits as timers. They warn of what a QSO made here and now would break, and bar nothing."""

from collections.abc import Iterator

from contests.limits import TimeOn, Transmitter, channel_title, hours_and_minutes
from contests.places.calls import is_call
from contests.qso import MINUTE, stamp
from logger.desk.desk import Desk
from logger.ui.lines import Span
from wsem_base.i18n import _

_SOON_MINUTES = 30
_PAUSE_MINUTES = 5  # from which the operator may be taking a break


def timers(desk: Desk) -> list[Span]:
    """The most urgent first, since the line may be too short for all."""
    sheet, entry = desk.book.sheet, desk.entry
    if (sheet.operating.idle and sheet.overlay_limits.idle) or not desk.book.contest.tour(entry.now):
        return []
    minute, tuning = entry.now // MINUTE, desk.dial.tuning
    spans: list[Span] = list(_no_multiplier(desk))
    for name, operating in (("", sheet.operating), (desk.book.entrant.overlay, sheet.overlay_limits)):
        channel = operating.channel(tuning.band, tuning.mode)
        in_use = operating.transmitter_for(desk.entries.transmitter, channel, minute, new_multiplier=False)
        for each in operating.transmitters:
            label = f"TX{each.number}" if len(operating.transmitters) > 1 else name
            spans += _labelled(label, _changes(each, channel if each is in_use else None, minute))
        if operating.time_on:
            spans += _labelled(name, _time(operating.time_on, minute))
    return sorted(spans, key=lambda span: ("error", "warning", "plain").index(span[1]))


def _no_multiplier(desk: Desk) -> Iterator[Span]:
    entry = desk.entry
    is_for_multipliers = desk.book.sheet.operating.limits.multiplier_signal and desk.entries.transmitter == 1
    if not (is_for_multipliers and is_call(entry.call)):
        return
    if not entry.prospect(entry.call, entry.his.received.values).is_multiplier:
        yield _("TX1: {call} is NO NEW MULTIPLIER", call=entry.call), "error"


def _labelled(label: str, spans: Iterator[Span]) -> Iterator[Span]:
    return ((f"{label} {text}".strip(), role) for text, role in spans)


def _changes(transmitter: Transmitter, wanted: tuple[str, str] | None, minute: int) -> Iterator[Span]:
    """`wanted` is where the dial is, if the next QSO would be this transmitter's."""
    limits, channel = transmitter.limits, transmitter.channel
    qsy = None not in (wanted, channel) and wanted != channel
    if channel and (minutes := transmitter.must_stay(minute)):
        if qsy:
            text = _("TOO EARLY: {minutes} min more on {band}", minutes=minutes, band=channel_title(channel))
            yield text, "error"
        else:
            yield _("Stay on {band}: {minutes} min", minutes=minutes, band=channel_title(channel)), "warning"
    elif limits.stay_minutes:
        yield _("Free to change band"), "plain"
    if most := limits.changes_per_hour:
        made = transmitter.changes_in_hour(minute)
        if made > most or (made == most and qsy):
            yield _("NO CHANGES LEFT until {time}", time=stamp((minute + 60) * MINUTE, "%H:00")), "error"
        else:
            role = "warning" if made >= most - 1 else "plain"
            yield _("Changes {made}/{most}", made=made, most=most), role


def _time(time_on: TimeOn, minute: int) -> Iterator[Span]:
    left = time_on.allowed - time_on.used_by(minute) + 1  # this minute is still to be had
    if left <= 0:
        yield _("TIME IS UP"), "error"
    else:
        role = "warning" if left <= _SOON_MINUTES else "plain"
        yield _("Time left {time}", time=hours_and_minutes(left)), role
    ends, needed = time_on.break_ends(), time_on.limits.break_minutes or 0
    if ends is not None and 0 < ends - minute <= needed - _PAUSE_MINUTES:
        yield _("A break if no QSO before {time}", time=stamp(ends * MINUTE, "%H:%M")), "plain"
