"""Leading a first-time user through the first QSO."""

import contextlib
from pathlib import Path

from logger import settings
from logger.desk.desk import Desk
from wsem.practice.on_air.band import PracticeBand
from wsem.practice.on_air.runners import Runner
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


def next_step(desk: Desk, band: PracticeBand) -> str:
    """One line of 80 columns at most. There is none from the second QSO on."""
    key, logged = desk.keymap.title, len(desk.book.sheet.qsos)
    if logged > 1:
        return ""
    if not desk.esm.on:
        return _(
            "Press {key}, and {enter} will send each message for you", key=key("esm"), enter=key("enter")
        )
    if band.runner:
        return _searching(desk, band, band.runner)
    if logged:
        return _(
            "Well done! {cq} calls CQ, {next} finds a station, {map} shows the band map",
            cq=key("f1"),
            next=key("next"),
            map=key("bandmap"),
        )
    return _running(desk, band)


def _running(desk: Desk, band: PracticeBand) -> str:
    key, chosen = desk.keymap.title, band.pileup.chosen
    if band.sending:
        return _("You are on the air. The answer will come in the Heard panel")
    if chosen and desk.entry.call not in ("", chosen.station.call):
        return _("The station corrects its call. Tab goes back to the Call field")
    if chosen and chosen.gave_exchange and desk.entry.call:
        return _(
            "Type the exchange that you hear, then {enter}. {again} asks for a fill",
            enter=key("enter"),
            again=key("f8"),
        )
    if band.pileup.callers:
        return _("A station is calling you: type its call, then {enter}", enter=key("enter"))
    return _("Press {key} to call CQ", key=key("enter" if desk.runs.running and desk.entry.empty else "f1"))


def _searching(desk: Desk, band: PracticeBand, runner: Runner) -> str:
    key, typed = desk.keymap.title, desk.entry.call
    if band.sending:
        return _("You are on the air. Tuning away now would cut your message short")
    if not band.scene.needs_operator(runner.station, runner.channel):
        return _("{key} finds the next station", key=key("next"))
    if desk.runs.running:
        return _("This frequency is taken. {key} lets you answer the station", key=key("run"))
    if not typed:
        return _("Type the call of the station that you hear, then {enter}", enter=key("enter"))
    if runner.partner:
        return _("Press Space, type the exchange that follows your call, then {enter}", enter=key("enter"))
    return _("In a pause, press {enter} to send your call", enter=key("enter"))
