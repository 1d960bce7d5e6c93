"""The stations that answer the operator's CQ."""

import functools

from wsem.practice.on_air.ether import Timer
from wsem.practice.on_air.overs import Over
from wsem.practice.on_air.scene import Dealings, Fist, Scene, channel_of
from wsem.practice.simulation.stations import SimulatedStation
from wsem_base.i18n import _

REACTION = 0.4  # seconds from the end of a transmission to the answer
SILENCE = 9  # seconds after which a station tries again
TRIES = 3


class Caller(Dealings):
    def __init__(self, scene: Scene, station: SimulatedStation) -> None:
        super().__init__(scene, Fist(scene, station, scene.ether.dial), scene.ether.dial.hz)
        self.timer = Timer(scene.ether)
        self.last_words = ""
        self.gave_exchange = False
        self.rounds = 0


class PileUp:
    def __init__(self, scene: Scene, stations: list[SimulatedStation]) -> None:
        self._scene = scene
        self._rng = scene.dice("pile-up")
        self._queue = self._rng.sample(stations, len(stations))
        self.callers: list[Caller] = []
        self.chosen: Caller | None = None

    def pause(self) -> None:
        """The operator has begun to send."""
        for caller in self.callers:
            caller.timer.cancel()
            caller.voice.pause()

    def disperse(self) -> None:
        for caller in list(self.callers):
            self._leave(caller)

    def finish(self) -> None:
        """The QSO under way is over, though no TU said so."""
        if self.chosen and self.chosen.gave_exchange:
            self._leave(self.chosen)

    def hear(self, over: Over) -> None:
        # Where two calls were sent, the first closes a QSO and the second is the stacked caller's.
        named = max(
            self.callers, key=lambda c: (over.likeness(c.station.call), c is not self.chosen), default=None
        )
        named = named if named and over.likeness(named.station.call) else None
        meant = named or self.chosen or (self.callers[0] if len(self.callers) == 1 else None)
        about_qso = bool(over.calls or any(over.values) or over.asks)
        if meant and over.refuses:
            meant.gave_exchange = False
            self._leave(meant)
            self._invite(fresh_cq=False)
        elif meant and meant.gave_exchange and over.thanks and not (any(over.values) or over.asks):
            meant.copy(over)
            self._leave(meant)
            self._invite(fresh_cq=over.cq)
        elif (over.cq or over.thanks) and not named and not any(over.values):
            self.finish()
            self._invite(fresh_cq=over.cq)
        elif meant and (about_qso or self.chosen):
            self._work(meant, over)
        else:
            self._all_call()

    def _work(self, caller: Caller, over: Over) -> None:
        if self.chosen is not caller:
            self.finish()
        self.chosen = caller
        caller.copy(over)
        call = caller.station.call
        wrong = bool(over.calls) and over.likeness(call) < 1
        if over.asks_call or (not caller.has_exchange and (wrong or over.asks)):
            self._say(caller, f"{call} {call}")
        elif not caller.has_exchange:
            self._say(caller, "NR?")
        else:
            opening = f"DE {call} {call} " if wrong else "" if caller.gave_exchange else "TU "
            caller.gave_exchange = True
            self._say(caller, opening + caller.exchange)

    def _invite(self, *, fresh_cq: bool) -> None:
        scene = self._scene
        self.chosen = None
        for caller in list(self.callers):
            caller.rounds += 1
            if caller.rounds > TRIES and not scene.level.patient:
                self._leave(caller)
        wanted = self._rng.choice(scene.level.callers)
        if scene.is_on and (fresh_cq or self._rng.random() < 0.6):
            channel = channel_of(scene.ether.dial)
            willing = [s for s in self._queue if scene.is_free(s, channel) and scene.counts(s, channel)]
            for station in willing[: max(wanted - len(self.callers), 0)]:
                self._queue.remove(station)
                self._queue.append(station)
                scene.engaged.add(station)
                self.callers.append(Caller(scene, station))
            if fresh_cq and not willing and not self.callers:
                scene.ether.heard.append(_("Nobody is left to answer here: try another band or mode"))
        self._all_call()

    def _all_call(self) -> None:
        for caller in self.callers:
            self._say(caller, caller.station.call, rivals=len(self.callers) - 1)

    def _say(self, caller: Caller, text: str, rivals: int = 0) -> None:
        caller.last_words = text
        delay = REACTION + caller.voice.rng.random() * (0.3 + 0.5 * rivals)
        caller.timer.set(delay, functools.partial(self._try, caller, rivals, TRIES))

    def _try(self, caller: Caller, rivals: int, tries: int) -> None:
        if tries:
            signal = caller.voice.say(caller.last_words, rivals)
            caller.timer.set(SILENCE, functools.partial(self._try, caller, rivals, tries - 1), signal)
        elif not self._scene.level.patient:
            self._leave(caller)

    def _leave(self, caller: Caller) -> None:
        """A station that has both numbers logs the QSO, with or without the operator's thanks."""
        if caller.gave_exchange:
            caller.write_down()
        caller.timer.cancel()
        self.callers.remove(caller)
        self._scene.engaged.discard(caller.station)
        if self.chosen is caller:
            self.chosen = None
