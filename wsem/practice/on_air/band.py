"""The practice band: a function of the seed, the clock and what the operator does. It has no thread."""

from collections import deque
from random import Random

from contests.bands import BANDS, PHONE
from contests.contest import Contest
from contests.places.locators import centre
from contests.qso import MINUTE, Entrant
from rigctl import morse
from rigctl.cw_buffer import HALF_SPACE, CwBuffer
from rigctl.devices import Message
from wsem.practice.on_air.ether import Ether, Signal, Timer, Vfo
from wsem.practice.on_air.levels import Level
from wsem.practice.on_air.overs import understand
from wsem.practice.on_air.pileup import PileUp
from wsem.practice.on_air.qsy import QsyRequests
from wsem.practice.on_air.runners import Runner
from wsem.practice.on_air.scene import Scene
from wsem.practice.simulation.airwaves import Airwaves, Channel
from wsem.practice.simulation.logs import Logs
from wsem.practice.simulation.schedule import Schedule
from wsem.practice.simulation.stations import Population

STATIONS = 150
_PARTNERS = 2 / 3  # at least this share of them may work the operator
_RUNNERS = 48  # on all bands together
_RUN_MINUTES = (6, 20)
_QUITTING_SECONDS = 2


class PracticeBand:
    def __init__(self, contest: Contest, operator: Entrant, level: Level, seed: int, pace: float = 1) -> None:
        """It opens as the contest does, with the operator on a clear frequency."""
        self._rng = rng = Random(seed)
        population = Population(contest, rng, centre(operator.locator))
        population.calls.add(operator.call)
        self._frequencies = population.airwaves.frequencies
        self.stations = [
            population.station(partner_of=operator.call if number < STATIONS * _PARTNERS else "")
            for number in range(STATIONS)
        ]
        for station in self.stations:
            station.sends_log = rng.random() >= level.mistakes / 4
        self.ether = Ether(contest.tours[0][0], _first_dial(population.airwaves, operator), pace)
        schedule = Schedule(population, self.stations, rng)
        self.scene = Scene(contest, operator, level, seed, self.ether, schedule, Logs(contest, rng))
        self.pileup = PileUp(self.scene, self.stations)
        self.moves = QsyRequests(self.scene)
        self.runners: list[Runner] = []
        self._queued: deque[Message] = deque()
        self._over: list[Signal] = []
        self._buffer: CwBuffer | None = None  # that the last signal is being keyed from
        self._cut_off = 0.0, ""  # when a transmission was last stopped, and all that it was to say
        self._keying = Timer(self.ether)
        for channel in self._frequencies:
            for _number in range(min(max(_RUNNERS // len(self._frequencies), 2), 10)):
                self._start_runner(channel)
        self._work_unheard()

    @property
    def sending(self) -> bool:
        return bool(self._over)

    @property
    def runner(self) -> Runner | None:
        """The one whose frequency the operator is on."""
        return self.moves.guest or next((runner for runner in self.runners if runner.is_heard), None)

    def advance(self, to: float) -> None:
        self.ether.advance(to)
        if not (self.sending or self.pileup.chosen):
            self.moves.meet()

    def tune(self, dial: Vfo) -> None:
        self.stop()
        runner = self.runner
        if not all(dial.hears(caller.voice.dial) for caller in self.pileup.callers):
            self.pileup.disperse()
        self.ether.tune(dial)
        self.moves.meet()
        if runner and runner in self.runners and runner is not self.runner:
            runner.give_up()
        if self.runner:
            self.pileup.disperse()

    def send(self, message: Message) -> None:
        self._queued.append(message)
        if not self.sending:
            (self.runner or self.pileup).pause()
            self._send_next()

    def stop(self) -> None:
        """The stations hear as much as went out."""
        if self.sending:
            texts = [signal.text for signal in self._over]
            if self._buffer:
                texts[-1] = self._buffer.text
            self._cut_off = self.ether.now, " ".join([*texts, *(message.text for message in self._queued)])
            self._buffer = None
            self._queued.clear()
            self._keying.cancel()
            self.ether.cut(self._over[-1])
            self._send_next()

    def close(self) -> None:
        """Quitting stops the keyer, but must not cost the last QSO: that message is heard whole."""
        self.stop()
        time, meant = self._cut_off
        if self.ether.now - time < _QUITTING_SECONDS:
            self._deliver(meant)
        self.pileup.disperse()

    def _send_next(self) -> None:
        ether = self.ether
        while self._queued and not self._queued[0].progress.begin():
            self._queued.popleft()
        if self._queued:
            message = self._queued.popleft()
            self._buffer = buffer = message.buffer
            if not (buffer and buffer.continues_word and self._over):
                text = "" if buffer else morse.sendable(message.text)
                self._over.append(ether.transmit(Signal(ether.dial, text, message.wpm, own=True)))
            if buffer:
                self._key(buffer)
            else:
                self._keying.set(0, self._send_next, self._over[-1])
            return
        self._buffer = None
        # A TU with more behind it closes the last QSO, and only the rest concerns the stacked caller.
        closed = [at for at, signal in enumerate(self._over[:-1]) if signal.text.split()[-1:] == ["TU"]]
        del self._over[: max(closed, default=-1) + 1]
        words = []
        for signal in self._over:
            sent = signal.text[: signal.sent_by(ether.now)]
            # Half a number is no number.
            words += sent.split() if sent == signal.text else sent.split(" ")[:-1]
        self._over = []
        self._deliver(" ".join(words))

    def _key(self, buffer: CwBuffer) -> None:
        """A character at a time, as a real keyer takes them."""
        if piece := buffer.take_or_finish():
            self.ether.extend(self._over[-1], piece.text.replace(HALF_SPACE, " "), buffer.seconds(piece))
            self._keying.set(0, lambda: self._key(buffer), self._over[-1])
        else:
            self._send_next()

    def _deliver(self, text: str) -> None:
        over = understand(text, self.scene.contest, self.scene.operator)
        if (over.cq or over.move) and self.moves.guest and self.moves.guest.has_finished:
            self.moves.part()
        if self.runner:
            self.runner.hear(over)
        elif over.move:
            self.pileup.finish()
            self.moves.ask(over.move)
        else:
            self.pileup.hear(over)

    def _start_runner(self, channel: Channel) -> None:
        rng = self._rng
        taken = [self.ether.dial, *(runner.dial for runner in self.runners)]
        dials = (Vfo(hz, channel.mode) for hz in self._frequencies[channel])
        clear = [d for d in dials if all(abs(d.hz - t.hz) > 1.2 * (d.passband + t.passband) for t in taken)]
        free = [station for station in self.stations if self.scene.is_free(station, channel)]
        if clear and free:
            (station,) = rng.choices(free, [station.activity for station in free])
            self.runners.append(runner := Runner(self.scene, station, rng.choice(clear)))
            self._hand_over_later(runner)

    def _hand_over_later(self, runner: Runner) -> None:
        def hand_over() -> None:
            if runner.is_heard or runner.occupied:
                self._hand_over_later(runner)
            else:
                runner.retire()
                self.runners.remove(runner)
                self._start_runner(runner.channel)

        # A quicker pace does not move the stations about: they must still be where they were spotted.
        self.ether.later(self._rng.uniform(*_RUN_MINUTES) * MINUTE * self.ether.pace, hand_over)

    def _work_unheard(self) -> None:
        """Most QSOs take place where the operator is not listening."""
        scene, schedule = self.scene, self.scene.schedule
        for _attempt in range(5 if scene.is_on else 0):
            one, other = schedule.any_station(), schedule.any_station()
            if scene.engaged.isdisjoint((one, other)) and (
                contact := schedule.ordinary(one, other, scene.time)
            ):
                scene.enter(contact, self._rng)
                break
        # The stations that call CQ make the rest of the average.
        an_hour = scene.level.qsos_an_hour * max(STATIONS / 2 - len(self.runners), STATIONS / 8)
        self.ether.later(self._rng.expovariate(an_hour / 3600), self._work_unheard)


def _first_dial(airwaves: Airwaves, operator: Entrant) -> Vfo:
    """CW if there is any, on the lowest band but 160 m, in the middle of the segment."""
    channels = airwaves.channels_of(operator) or tuple(airwaves.frequencies)
    channel = min(
        channels, key=lambda c: (c.mode != "CW", c.mode not in PHONE, c.band == "160m", BANDS[c.band].low_khz)
    )
    frequencies = airwaves.frequencies[channel]
    return Vfo(frequencies[len(frequencies) // 2], channel.mode)
