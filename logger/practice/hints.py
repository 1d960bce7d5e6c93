"""Leading a first-time user through the first QSO."""

import contextlib
from pathlib import Path

from logger import settings
from logger.desk import Desk
from logger.practice.band import Band
from wsem_base.errors import WsemError
from wsem_base.files import write_atomically
from wsem_base.i18n import _


def _marker() -> Path:
    return settings.home() / "practice-hints-seen"


def hints_are_due() -> bool:
    return not _marker().exists()


def note_hints_seen() -> None:
    with contextlib.suppress(WsemError):  # with a read-only home they merely come again
        write_atomically(_marker(), b"")


def next_step(desk: Desk, band: Band) -> str:
    """One line of 80 columns at most. There is none from the second QSO on."""
    key, logged = desk.keymap.title, len(desk.book.sheet.qsos)
    enter, runner, chosen = key("enter"), band.runner, band.pileup.chosen
    if logged > 1:
        return ""
    if not desk.sending.esm:
        return _("Press {key}, and {enter} will send each message for you", key=key("esm"), enter=enter)
    if runner and desk.sending.running:
        return _("This frequency is taken. {key} lets you answer the station", key=key("run"))
    if runner and runner.partner:
        return _("Press Space, type the exchange that follows your call, then {enter}", enter=enter)
    if runner and band.scene.needs_operator(runner.station, runner.channel) and not desk.entry.call.text:
        if not band.sending:
            return _("Type the call of the station that you hear, then {enter}", enter=enter)
    elif runner and desk.entry.call.text:
        return _("Wait for a pause, then {enter} sends your call", enter=enter)
    if logged:
        return _(
            "Well done! {cq} calls CQ, {next} finds a station, {map} shows the band map",
            cq=key("f1"),
            next=key("next"),
            map=key("bandmap"),
        )
    if band.sending:
        return _("You are on the air. The answer will come in the Heard panel")
    if chosen and chosen.gave_exchange:
        return _(
            "Type the exchange that you hear, then {enter}. {again} asks for a repeat",
            enter=enter,
            again=key("f8"),
        )
    if band.pileup.callers:
        return _("A station is calling you: type its call, then {enter}", enter=enter)
    return _("Press {key} to call CQ", key=enter if desk.sending.running and desk.entry.empty else key("f1"))
