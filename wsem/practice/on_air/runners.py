"""A station that holds a frequency and calls CQ. It works the others, and the operator when called."""

import functools
from collections.abc import Callable

from wsem.practice.on_air.ether import Timer, Vfo
from wsem.practice.on_air.overs import Over, cq_text
from wsem.practice.on_air.pileup import REACTION, SILENCE, TRIES
from wsem.practice.on_air.scene import Dealings, Fist, Scene, channel_of
from wsem.practice.simulation.stations import SimulatedStation

LISTENS = 3.5  # seconds between CQs


class Runner:
    def __init__(self, scene: Scene, station: SimulatedStation, dial: Vfo) -> None:
        self._scene = scene
        self.station = station
        self.dial = dial
        self.channel = channel_of(dial)
        self.partner: Dealings | None = None  # the QSO under way with the operator
        self.occupied = False  # with another station
        self._voice = Fist(scene, station, dial, zero_beat=True)
        self._rng = scene.dice("runner", station.call, dial)
        self._timer = Timer(scene.ether)
        self._last: Dealings | None = None
        self._operator_waits = False
        self._owes_exchange = False  # the operator's came first
        scene.engaged.add(station)
        self._timer.set(self._rng.uniform(0, 6), self._cq)

    @property
    def is_heard(self) -> bool:
        return self._scene.ether.dial.hears(self.dial)

    def retire(self) -> None:
        self._timer.cancel()
        self._scene.engaged.discard(self.station)

    def pause(self) -> None:
        """The operator has begun to send."""
        if not self.occupied:
            self._timer.cancel()
            self._voice.pause()

    def give_up(self) -> None:
        """The operator has gone, or keeps silent."""
        self._operator_waits = False
        if self.partner:
            self.partner = None
            self._timer.set(LISTENS, self._cq, self._voice.signal)

    def hear(self, over: Over) -> None:
        if self.occupied:
            self._operator_waits = over.signs and not over.cq and self._scene.level.patient
        elif over.cq:
            self.partner = None
            self._reply(f"QRL QSY DE {self.station.call}")
        elif self.partner:
            self._go_on(self.partner, over)
        elif over.move:
            self._reply("SRI NO")  # it keeps its frequency
        elif over.asks:
            gives_fill = self._last and not over.asks_call
            self._reply(self._last.exchange if self._last and gives_fill else self.station.call)
        elif not over.signs or not self._scene.is_on:
            self._timer.set(LISTENS, self._cq)
        elif self._rng.random() >= self._scene.level.rivals or not self._work_another(called_already=True):
            self._answer()

    def _answer(self) -> None:
        scene, operator = self._scene, self._scene.operator.call
        if not scene.schedule.population.partners.may_work(self.station.call, operator, self.channel):
            self._reply(f"{operator} SRI NO")
            return
        if not scene.needs_operator(self.station, self.channel):
            self._reply(f"{operator} QSO B4")
            return
        self.partner = partner = Dealings(scene, self._voice, self.dial.hz)
        if partner.slip == "call":
            partner.call = scene.schedule.population.calls.lookalike(operator, self._rng) or operator
        self._reply(f"{partner.call} {partner.exchange}")

    def _go_on(self, partner: Dealings, over: Over) -> None:
        partner.copy(over)
        if over.asks_call:
            self._reply(self.station.call)
        elif over.asks:
            self._reply(partner.exchange)
        elif partner.has_exchange:
            partner.write_down()
            self._last, self.partner = partner, None
            self._reply(f"TU {partner.exchange if self._owes_exchange else self.station.call}")
        elif over.signs and not any(over.values):
            self._reply(f"{partner.call} {partner.exchange}")
        else:
            self._reply("NR?")

    def _reply(self, text: str) -> None:
        self._timer.set(REACTION, functools.partial(self._try, text, TRIES))

    def _try(self, text: str, tries: int) -> None:
        if tries:
            signal = self._voice.say(text)
            if self.partner:
                self._timer.set(SILENCE, functools.partial(self._try, text, tries - 1), signal)
            else:
                self._timer.set(LISTENS, self._cq, signal)
        elif not self._scene.level.patient:
            self.give_up()

    def _cq(self) -> None:
        ether = self._scene.ether
        if self._scene.is_on:
            signal = self._voice.say(cq_text(self._scene.contest, self.station.call))
            self._timer.set(self._rng.uniform(0.8, 1.2) * LISTENS, self._listened, signal)
        elif starts := [start for start, _end in self._scene.contest.tours if start > ether.now]:
            self._timer.set((starts[0] - ether.now) * ether.pace + self._rng.uniform(1, 6), self._cq)

    def _listened(self) -> None:
        scene = self._scene
        # At the easiest level nobody gets in ahead of an operator who is listening.
        keeps_clear = scene.level.patient and self.is_heard
        signal = self._voice.signal
        seconds = (scene.ether.now - signal.start) * scene.ether.pace if signal else 0
        chance = scene.level.qsos_an_hour * seconds / 3600 * (0.6 + 1.5 * self.station.activity)
        if keeps_clear or self._rng.random() > chance or not self._work_another(called_already=False):
            self._cq()

    def _work_another(self, *, called_already: bool) -> bool:
        scene, channel = self._scene, self.channel
        others = [
            other
            for other in self._rng.sample(scene.schedule.stations, 12)
            if scene.is_free(other, channel)
            and scene.schedule.is_new(self.station.call, other.call, scene.time, channel)
        ]
        if not others or not scene.is_on:
            return False
        other, own = Fist(scene, others[0], self.dial), self._voice
        sent, received = (v.spelt(scene.logs.next_exchange(v.station, *channel)) for v in (own, other))
        scene.schedule.book(self.station.call, others[0].call, scene.time, channel)
        scene.enter(
            scene.schedule.draft(self.station, others[0], scene.time, channel, self.dial.hz), self._rng
        )
        script = [
            (other, others[0].call),
            (own, f"{others[0].call} {sent}"),
            (other, f"TU {received}"),
            (own, f"TU {self.station.call}"),
        ]
        self.occupied, self._last = True, None
        self._timer.set(REACTION, self._playing(script[called_already:]))
        return True

    def _playing(self, script: list[tuple[Fist, str]]) -> Callable[[], None]:
        def play() -> None:
            (voice, text), *rest = script
            signal = voice.say(text)
            if rest:
                self._timer.set(REACTION, self._playing(rest), signal)
                return
            self.occupied = False  # callers may come in over its thanks
            waits, self._operator_waits = self._operator_waits, False
            self._timer.set(0 if waits else LISTENS, self._answer if waits else self._listened, signal)

        return play
