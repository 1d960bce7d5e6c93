"""Commands on the band map and the cluster."""

import re
from dataclasses import dataclass

from contests.places.calls import split_call
from contests.qso import MINUTE
from logger.bandmap.clusters import Clusters
from logger.bandmap.qsy import Qsy
from logger.bandmap.search_and_pounce import SearchAndPounce
from logger.bandmap.spot_filter import SpotFilter
from logger.bandmap.spots import Spot
from logger.bandmap.spotting import Spotting, reach_hz
from logger.common.clock import Clock
from logger.common.notices import Notices
from logger.common.workspace import Command, Workspace
from logger.entry.entry_lines import EntryLines
from logger.forms.entrants import checked_call
from logger.forms.textfield import latin
from logger.log.logbook import Logbook
from logger.radio.dial import Dial
from logger.radio.tuning import khz_text
from logger.transmit.runs import Runs
from rigctl.station import Station
from wsem_base.errors import WsemError
from wsem_base.i18n import N_, _

_SPOTTED_WITHIN = 10 * MINUTE


@dataclass
class SpotCommands:
    book: Logbook
    station: Station
    dial: Dial
    entries: EntryLines
    runs: Runs
    spotting: Spotting
    search: SearchAndPounce
    qsy: Qsy
    clock: Clock
    workspace: Workspace
    notices: Notices

    def table(self) -> dict[str, Command]:
        return {
            "next": lambda _text: self.next_spot(1),
            "previous": lambda _text: self.next_spot(-1),
            "store": self.store_spot,
            "spot": self.send_spot,
            "filter": self.workspace.asking(N_("Modes and continents"), self.filter_spots),
            "cluster": self.workspace.asking(N_("Cluster"), self.connect_cluster),
            "dx": self.workspace.asking(N_("To the cluster"), self.tell_cluster),
            "bandmap": lambda _text: self.workspace.toggle_panel("bandmap"),
        }

    def next_spot(self, direction: int) -> None:
        entry = self.entries.active
        spot = self.spotting.next_useful(self.station.reading.hz, entry.call, direction, entry.now)
        if spot is None:
            raise WsemError(_("No spot on this band would score"))
        self.go_to_spot(spot)

    def go_to_spot(self, spot: Spot) -> None:
        self.entries.require_free_line()
        self.dial.require_no_exchange()
        call = self.entries.active.call
        self.search.put_away(self.entries.active)
        if call and not self.spotting.map.find(call, self.dial.tuning.band):
            self.entries.say_left(call)
        if spot.hz != self.qsy.here.hz:  # a double click is one step
            self.qsy.leave(self.qsy.here)
        self.dial.go(spot.hz, self.spotting.tuning_of(spot).mode)
        if warning := self.dial.split_warning:
            self.notices.ring(warning)
        self.runs.set_running(False)
        self.entries.active.draft.call.set(spot.call)
        self.entries.active.draft.focus = self.entries.active.draft.call

    def send_spot(self, text: str) -> None:
        source = self.spotting.source
        self._require_spotting()
        if source is None:
            raise WsemError(_("No cluster is connected"))
        spot = self._to_be_spotted(latin(text) or self.entries.active.call)
        own = (self.book.entrant.call, self.entries.operator)
        home = self.runs.active.cq_tuning
        if split_call(spot.call).home in (split_call(call).home for call in own):
            raise WsemError(_("{call} is your own call", call=spot.call))
        if not spot.hz:
            raise WsemError(_("Not spotted: the frequency of {call} is not known for sure", call=spot.call))
        if home and self.runs.running and abs(home.hz - spot.hz) <= reach_hz(spot.mode):
            raise WsemError(_("Not spotted: {call} is on your own CQ frequency", call=spot.call))
        if isinstance(source, Clusters):
            source.spot(spot.call, spot.hz, spot.mode)
        self.spotting.map.add(spot, self.clock.now())
        self.notices.say(_("Spotted {call} on {khz}", call=spot.call, khz=khz_text(spot.hz)), "good")

    def _require_spotting(self) -> None:
        if not self.book.contest.rules.spotting:
            raise WsemError(_("This contest's rules forbid sending spots"))

    def _to_be_spotted(self, call: str) -> Spot:
        """With no frequency where that would be a guess."""
        if call:
            moved_on = call == self.entries.active.call and not self.entries.active.tuning.is_near(
                self.dial.tuning
            )
            hz = 0 if moved_on or self.station.reading.tuning else self.dial.sure_hz
            return Spot(checked_call(call), hz, self.dial.tuning.mode, by_hand=True)
        last = self.entries.last_qso
        if last is None or last.void or self.clock.now() - last.time > _SPOTTED_WITHIN:
            raise WsemError(_("Type the call to spot"))
        unchanged = last.hz == self.book.versions[last.number][0].qso.hz
        return Spot(last.call, self.search.worked_hz if unchanged else last.hz, last.mode, by_hand=True)

    def filter_spots(self, words: str) -> None:
        self.spotting.filter = SpotFilter.typed(latin(words).upper().replace(",", " ").split())
        self.notices.say(_("Spots shown: {filter}", filter=str(self.spotting.filter) or _("any")))

    def store_spot(self, text: str) -> None:
        entry = self.entries.active
        call = checked_call(latin(text) or entry.call)
        if not self.dial.tuning.hz:
            raise WsemError(_("Type a frequency first"))
        locator = self.book.contest.exchange.locator(entry.his.typed.values)
        self.spotting.store(call, self.station.reading.hz, self.dial.tuning.mode, locator, self.clock.now())
        if not text:
            entry.wipe()
        self.notices.say(_("{call} is on the band map", call=call))

    def connect_cluster(self, addresses: str) -> None:
        if self.spotting.source and not isinstance(self.spotting.source, Clusters):
            raise WsemError(_("The spots here do not come from a cluster"))
        off = addresses.upper() == "OFF"
        self.spotting.connect(None if off else Clusters(addresses.split() or [""], self.book))

    def tell_cluster(self, text: str) -> None:
        if not isinstance(source := self.spotting.source, Clusters):
            raise WsemError(_("No cluster is connected"))
        cluster, command = source.addressed(text)
        if re.match(r"(?i)DX +\S", command):  # the cluster's own command for a spot
            self._require_spotting()
        cluster.send(command)
