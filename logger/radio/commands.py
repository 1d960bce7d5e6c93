"""Commands on the radios."""

from dataclasses import dataclass

from logger.common.notices import Notices
from logger.common.workspace import Command
from logger.radio.dial import Dial, Tuned
from rigctl.station import Station
from wsem_base.errors import WsemError
from wsem_base.i18n import _


@dataclass
class RadioCommands:
    station: Station
    dial: Dial
    notices: Notices

    def table(self) -> dict[str, Command]:
        return {
            "radio": self.next_radio,
            "vouch": self.vouch,
            "data": self.choose_data,
            "up": lambda _text: self.nudge(1),
            "down": lambda _text: self.nudge(-1),
        }

    def next_radio(self, _text: str) -> None:
        if len(self.station.positions) == 1:
            raise WsemError(_("There is only one radio"))
        self.station.select((self.station.active + 1) % len(self.station.positions))

    def vouch(self, _text: str) -> None:
        if refusal := self.station.vouch():
            raise WsemError(refusal)
        self.notices.say("")

    def choose_data(self, _text: str) -> None:
        plan = self.dial.plan
        if not plan.data_may_be_either:
            raise WsemError(_("DATA is for a contest that has both phone and a digital mode"))
        self.dial.require_no_exchange()
        plan.prefers_phone = not plan.prefers_phone
        self.dial.tuned.announce(Tuned(self.station.active, typed=True))
        phone = _("The radio's data modes now count as phone")
        self.notices.say(phone if plan.prefers_phone else _("The radio's data modes now count as digital"))

    def nudge(self, direction: int) -> None:
        if not self.dial.tuning.hz:
            raise WsemError(_("Type a frequency first"))
        step = {"CW": 200, "FM": 12_500}.get(self.dial.tuning.mode, 1000)
        self.dial.tune(self.station.reading.hz + direction * step)
