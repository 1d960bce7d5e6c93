"""What all the stations on the practice band share, and how each of them sounds."""

from dataclasses import dataclass, field
from random import Random

from contests.bands import PHONE, band_of
from contests.contest import Contest
from contests.qso import Entrant, Qso
from wsem.practice.on_air.ether import Ether, Signal, Vfo
from wsem.practice.on_air.levels import Level
from wsem.practice.on_air.overs import Over
from wsem.practice.simulation.airwaves import Channel
from wsem.practice.simulation.logs import Contact, Logs
from wsem.practice.simulation.miscopy import miscopied_exchange
from wsem.practice.simulation.schedule import Schedule
from wsem.practice.simulation.stations import SimulatedStation

_CUT = str.maketrans("09", "TN")


def channel_of(dial: Vfo) -> Channel:
    return Channel(band_of(dial.hz), dial.mode)


@dataclass
class Scene:
    contest: Contest
    operator: Entrant
    level: Level
    seed: int
    ether: Ether
    schedule: Schedule
    logs: Logs
    engaged: set[SimulatedStation] = field(default_factory=set)  # calling CQ, or calling the operator
    last_worked: "Fist | None" = None  # by the operator
    promised: dict[SimulatedStation, int] = field(
        default_factory=dict
    )  # to meet the operator, and until when
    met_on_phone: dict[str, SimulatedStation] = field(default_factory=dict)

    @property
    def time(self) -> int:
        return int(self.ether.now)

    @property
    def is_on(self) -> bool:
        return bool(self.contest.tour(self.time))

    def dice(self, *purpose: object) -> Random:
        """Each purpose has its own, so what the operator does in one place changes nothing in another."""
        return Random(" ".join(map(str, (self.seed, *purpose))))

    def is_free(self, station: SimulatedStation, channel: Channel) -> bool:
        if self.promised.get(station, 0) > self.time:
            return False
        free = station not in self.engaged and channel in station.channels
        return free and self.schedule.timekeeping.allows(station.call, self.time, channel)

    def needs_operator(self, station: SimulatedStation, channel: Channel) -> bool:
        return self.schedule.is_new(station.call, self.operator.call, self.time, channel)

    def counts(self, station: SimulatedStation, channel: Channel) -> bool:
        """Whether a QSO with it would bring the operator points."""
        partners = self.schedule.population.partners
        new = self.needs_operator(station, channel)
        return new and partners.brings_points(station.call, self.operator.call, channel)

    def enter(self, contact: Contact, rng: Random) -> None:
        """A QSO between two stations, who slip with each other as they do with the operator."""
        contact.first.miscopies_exchange = rng.random() < self.level.mistakes / 2
        self.logs.enter(contact)


class Fist:
    """A station on the air: its speed, pitch, strength and habits are the same all contest."""

    def __init__(
        self, scene: Scene, station: SimulatedStation, dial: Vfo, *, zero_beat: bool = False
    ) -> None:
        self._scene = scene
        self.station = station
        habits = scene.dice("voice", station.call)
        self._wpm = habits.randint(*scene.level.wpm)
        self._strength = habits.uniform(0.7 if scene.level.patient else 0.35, 1.0)
        self._cuts_numbers = habits.random() < scene.level.cut_numbers
        self.dial = dial if zero_beat else dial._replace(hz=dial.hz + habits.randint(-150, 200))
        self.rng = scene.dice("luck", station.call, channel_of(dial), scene.contest.tour(scene.time))
        self.signal: Signal | None = None

    def say(self, text: str, rivals: int = 0) -> Signal:
        """Each of the `rivals`, who send at the same time, buries more characters."""
        chance = self._scene.level.fading * (1 + 1.5 * rivals) * (1.6 - self._strength)
        faded = frozenset(at for at, c in enumerate(text) if c != " " and self.rng.random() < chance)
        self.signal = self._scene.ether.transmit(
            Signal(self.dial, text, self._wpm, self._strength, faded=faded)
        )
        return self.signal

    def pause(self) -> None:
        self._scene.ether.cut(self.signal)

    def spelt(self, values: tuple[str, ...]) -> str:
        if self.dial.mode in PHONE:
            return " ".join(values)
        words = []
        for value, kind in zip(values, self._scene.contest.exchange.fields, strict=True):
            cut = kind.type == "report" or (kind.type == "serial" and value.isdigit() and self._cuts_numbers)
            words.append(value.translate(_CUT) if cut and self.dial.mode == "CW" else value)
        return " ".join(words)


class Dealings:
    """One station's side of a QSO with the operator. Its log holds what it heard, not what was meant."""

    def __init__(self, scene: Scene, voice: Fist, hz: int) -> None:
        self._scene = scene
        self.voice = voice
        self.station = voice.station
        self._hz = hz
        self._channel = channel_of(Vfo(hz, voice.dial.mode))
        self._sent = scene.logs.next_exchange(voice.station, *self._channel)
        self._received = ("",) * len(self._sent)
        self._time = scene.time
        self.call = scene.operator.call
        self.slip = ""
        if voice.rng.random() < scene.level.mistakes:
            self.slip = voice.rng.choice(("call", "call", "exchange", "exchange", "forgets"))
        self._wants_fill = voice.rng.random() < scene.level.mistakes

    @property
    def exchange(self) -> str:
        return self.voice.spelt(self._sent)

    def copy(self, over: Over) -> None:
        self._time = self._scene.time
        if over.signs:
            self.call = self._scene.operator.call
        if any(over.values) and self._wants_fill:
            self._wants_fill = False
        else:
            self._received = tuple(new or old for new, old in zip(over.values, self._received, strict=True))

    @property
    def has_exchange(self) -> bool:
        exchange = self._scene.contest.exchange
        return not exchange.invalid(exchange.with_report(self._received, self._channel.mode))

    def write_down(self) -> None:
        scene, (band, mode) = self._scene, self._channel
        scene.last_worked = self.voice
        if mode in PHONE:
            scene.met_on_phone[self.station.call] = self.station
        if self.slip == "forgets":
            return
        received = scene.contest.exchange.with_report(self._received, mode)
        if self.slip == "exchange":
            received = miscopied_exchange(scene.contest, received, self.voice.rng) or received
        scene.schedule.book(self.station.call, self.call, self._time, self._channel)
        scene.logs.write(self.station, Qso(self._time, band, self._hz, mode, self.call, self._sent, received))
