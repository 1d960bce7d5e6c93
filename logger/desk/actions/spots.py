"""Actions on the band map and the cluster."""

import re

from contests.places.calls import split_call
from contests.qso import MINUTE
from logger.aids.bandmap import Spot
from logger.aids.cluster import Cluster
from logger.aids.spot_filter import SpotFilter
from logger.desk.actions.moves import require_free_line
from logger.desk.desk import Desk
from logger.desk.dial import khz_text
from logger.desk.spotting import reach_hz
from logger.desk.workspace import Workspace
from logger.forms.entrants import checked_call
from logger.forms.textfield import latin
from wsem_base.errors import WsemError
from wsem_base.i18n import _

_SPOTTED_WITHIN = 10 * MINUTE


def next_spot(direction: int, workspace: Workspace, _argument: str) -> None:
    desk, entry = workspace.desk, workspace.desk.entry
    spot = desk.spotting.next_useful(desk.station.reading.hz, entry.call, direction, entry.now)
    if spot is None:
        raise WsemError(_("No spot on this band would score"))
    go_to_spot(desk, spot)


def go_to_spot(desk: Desk, spot: Spot) -> None:
    require_free_line(desk)
    call = desk.entry.call
    desk.pouncing.put_away(desk.entry)
    if call and not desk.spotting.map.find(call, desk.dial.tuning.band):
        desk.say_cleared(call)
    if spot.hz != desk.moving.here.hz:  # a double click is one step
        desk.moving.leave(desk.moving.here)
    desk.sending.stop_here()
    desk.dial.go(spot.hz, desk.spotting.tuning_of(spot).mode)
    desk.sending.running = False
    desk.entry.draft.call.set(spot.call)
    desk.entry.draft.focus = desk.entry.draft.call


def send_spot(workspace: Workspace, argument: str) -> None:
    desk, source = workspace.desk, workspace.desk.spotting.source
    _require_spotting(desk)
    if source is None:
        raise WsemError(_("No cluster is connected"))
    spot = _to_be_spotted(desk, latin(argument) or desk.entry.call)
    own = (desk.book.entrant.call, desk.entries.operator)
    home = desk.sending.cq_tuning
    if split_call(spot.call).home in (split_call(call).home for call in own):
        raise WsemError(_("{call} is your own call", call=spot.call))
    if not spot.hz:
        raise WsemError(_("Not spotted: the frequency of {call} is not known for sure", call=spot.call))
    if home and desk.sending.running and abs(home.hz - spot.hz) <= reach_hz(spot.mode):
        raise WsemError(_("Not spotted: {call} is on your own CQ frequency", call=spot.call))
    if isinstance(source, Cluster):
        source.spot(spot.call, spot.hz, spot.mode)
    desk.spotting.map.add(spot, desk.clock.now())
    desk.say(_("Spotted {call} on {khz}", call=spot.call, khz=khz_text(spot.hz)), "good")


def _require_spotting(desk: Desk) -> None:
    if not desk.book.contest.rules.spotting:
        raise WsemError(_("This contest's rules forbid sending spots"))


def _to_be_spotted(desk: Desk, call: str) -> Spot:
    """With no frequency where that would be a guess."""
    if call:
        moved_on = call == desk.entry.call and not desk.entry.tuning.is_near(desk.dial.tuning)
        hz = 0 if moved_on or desk.station.reading.tuning else desk.dial.sure_hz
        return Spot(checked_call(call), hz, desk.dial.tuning.mode, by_hand=True)
    last, worked = desk.entries.last_qso, desk.pouncing.worked
    if last is None or last.void or desk.clock.now() - last.time > _SPOTTED_WITHIN:
        raise WsemError(_("Type the call to spot"))
    unchanged = last.hz == desk.book.versions[last.number][0].qso.hz
    return Spot(last.call, worked.hz if unchanged else last.hz, last.mode, by_hand=True)


def filter_spots(workspace: Workspace, words: str) -> None:
    desk = workspace.desk
    desk.spotting.filter = SpotFilter.typed(latin(words).upper().replace(",", " ").split())
    desk.say(_("Spots shown: {filter}", filter=str(desk.spotting.filter) or _("any")))


def store_spot(workspace: Workspace, argument: str) -> None:
    desk, entry = workspace.desk, workspace.desk.entry
    call = checked_call(latin(argument) or entry.call)
    if not desk.dial.tuning.hz:
        raise WsemError(_("Type a frequency first"))
    locator = desk.book.contest.exchange.locator(entry.typed.values)
    desk.spotting.store(call, desk.station.reading.hz, desk.dial.tuning.mode, locator, desk.clock.now())
    if not argument:
        entry.wipe()
    desk.say(_("{call} is on the band map", call=call))


def connect_cluster(workspace: Workspace, address: str) -> None:
    desk = workspace.desk
    if desk.spotting.source and not isinstance(desk.spotting.source, Cluster):
        raise WsemError(_("The spots here do not come from a cluster"))
    desk.connect_spots(None if address.upper() == "OFF" else Cluster(address, desk.book.entrant.call))


def tell_cluster(workspace: Workspace, command: str) -> None:
    if not isinstance(source := workspace.desk.spotting.source, Cluster):
        raise WsemError(_("No cluster is connected"))
    if re.match(r"(?i)DX +\S", command):  # the cluster's own command for a spot
        _require_spotting(workspace.desk)
    source.send(command)
