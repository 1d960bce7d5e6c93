"""The CQ that calls again by itself after a pause, until someone answers."""

import time

from logger.common.notices import Notices
from logger.radio.dial import Dial
from logger.transmit.messages import CQ
from logger.transmit.runs import Runs
from logger.transmit.sending import Sending
from rigctl.station import Station
from wsem_base.i18n import _


class AutoCq:
    def __init__(
        self, station: Station, dial: Dial, runs: Runs, sending: Sending, notices: Notices, pause: float
    ) -> None:
        self._station, self._dial, self._runs, self._sending = station, dial, runs, sending
        self._notices, self._pause = notices, pause
        runs.auto_cq_ended.listen(self._on_ended)

    def toggle(self) -> None:
        if self._runs.active.auto_cq:
            self.end()
            return
        self._runs.set_running(True)
        self._runs.active.auto_cq = True
        self._sending.send(CQ)

    def end(self) -> None:
        """On the active radio, in mid-word if need be. The other radio's goes on."""
        if self._runs.active.auto_cq:
            self._runs.active.end_auto_cq()
            self._sending.cut_cq(self._station.active)

    def _on_ended(self, radio: int) -> None:
        self._sending.cut_cq(radio)
        if refusal := self._dial.plan.refusal(self._dial.tuning_at(radio)):
            self._notices.say(_("CQ stopped: {reason}", reason=refusal), "error")

    def tick(self) -> None:
        """Where two radios have it on, they take turns."""
        if self._station.sending:
            return
        radios = [radio for radio, run in enumerate(self._runs.all) if run.auto_cq]
        for turn, radio in enumerate(
            sorted(radios, key=lambda radio: radio == self._sending.latest_radio), 1
        ):
            run = self._runs.all[radio]
            if run.next_cq is None or self._station.air_taken(radio):  # the pause begins when the air is free
                run.next_cq = time.perf_counter() + turn * self._pause
            elif time.perf_counter() >= run.next_cq and not self._station.sending:
                self._runs.follow(radio)
                if run.auto_cq:
                    self._sending.send_cq(radio)
