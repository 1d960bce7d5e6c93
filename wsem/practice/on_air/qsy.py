"""Stations that follow the operator to another band or mode, at once or at an agreed time."""

import re
from typing import NamedTuple

from contests.bands import BANDS, PHONE, band_of
from contests.qso import DAY, MINUTE
from wsem.practice.on_air.overs import Over
from wsem.practice.on_air.pileup import REACTION
from wsem.practice.on_air.runners import LISTENS, Runner
from wsem.practice.on_air.scene import Dealings, Fist, Scene, channel_of
from wsem.practice.simulation.airwaves import Channel
from wsem.practice.simulation.stations import SimulatedStation

_WAITS = 10 * MINUTE
_EARLY = MINUTE


class Promise(NamedTuple):
    channels: list[Channel]
    since: int


class Guest(Runner):
    """It has come for one QSO, which either side may begin."""

    def hear(self, over: Over) -> None:
        if self._last:
            if over.asks:
                self._reply(self._last.exchange)
        elif any(over.values) and not self.partner:
            self.partner = Dealings(self._scene, self._voice, self.dial.hz)
            self._owes_exchange = True
            self._go_on(self.partner, over)
        elif self.partner:
            self._go_on(self.partner, over)
        elif over.signs and not over.cq:
            self._answer()
        else:
            self._timer.set(REACTION, self._cq)

    @property
    def has_finished(self) -> bool:
        return self._last is not None

    def _cq(self) -> None:
        if not self.has_finished:
            signal = self._voice.say(f"{self._scene.operator.call} DE {self.station.call}")
            self._timer.set(2 * LISTENS, self._cq, signal)


class QsyRequests:
    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._promises: dict[SimulatedStation, Promise] = {}
        self.guest: Guest | None = None

    def ask(self, words: tuple[str, ...]) -> None:
        """The station last worked answers a QSY or a SKED, if it is still on the frequency."""
        scene = self._scene
        if scene.last_worked is None or not scene.ether.dial.hears(scene.last_worked.dial):
            return
        voice = scene.last_worked
        promise = self._promise(voice.station, words)
        if promise.channels and voice.station not in scene.engaged:
            self._promises[voice.station] = promise
            scene.promised[voice.station] = promise.since + _WAITS
            self._answer(voice, f"OK {words[0]}")
        else:
            self._answer(voice, "SRI NO")

    def take_as_asked(self, call: str) -> None:
        """The band has no microphone, so a station worked on phone is taken to have been told."""
        station = self._scene.met_on_phone.get(call)
        if station and not self.guest:
            self._promises[station] = Promise(list(station.channels), self._scene.time)
            self.meet()

    def meet(self) -> None:
        """Whoever has promised to be on this band and mode by now comes to the operator's frequency."""
        scene, channel = self._scene, channel_of(self._scene.ether.dial)
        if self.guest and not self.guest.is_heard:
            self.part()
        for station, (channels, since) in list(self._promises.items()):
            due = since - _EARLY <= scene.time <= since + _WAITS and channel in channels
            if (
                due
                and not self.guest
                and station not in scene.engaged
                and scene.needs_operator(station, channel)
            ):
                self.guest = Guest(scene, station, scene.ether.dial)

    def part(self) -> None:
        if self.guest:
            if self.guest.has_finished:
                del self._promises[self.guest.station]
                self._scene.promised.pop(self.guest.station, None)
            self.guest.retire()
            self.guest = None

    def _answer(self, voice: Fist, text: str) -> None:
        def say() -> None:
            voice.say(text)

        self._scene.ether.later(REACTION, say)

    def _promise(self, station: SimulatedStation, words: tuple[str, ...]) -> Promise:
        """Of QSY, QSY 40, QSY 7025, QSY SSB, SKED 1630 432200 or SKED 10 432. A bare QSY is to anywhere."""
        scene, (keyword, *rest) = self._scene, words
        since = scene.time
        if keyword == "SKED" and rest and re.fullmatch(r"\+?[0-9]{1,4}", rest[0]):
            since = _sked_time(rest.pop(0), scene.time)
        bands = {_band_named(word) for word in rest if word[0].isdigit()}
        modes = {word for word in rest if word in ("CW", *PHONE)}
        channels = [
            channel
            for channel in station.channels
            if channel.band in (bands or BANDS) and (not modes or channel.mode in modes)
            if scene.schedule.is_new(station.call, scene.operator.call, since, channel)
        ]
        return Promise(channels, since)


def _sked_time(word: str, now: int) -> int:
    """Four digits are UTC; fewer are minutes from now."""
    if len(word) < 4 or not word.isdigit():
        return now + int(word) * MINUTE
    minute = now - now % MINUTE
    return minute + ((int(word[:2]) * 60 + int(word[2:])) * MINUTE - minute) % DAY


def _band_named(word: str) -> str:
    """By its metres, or a frequency in kHz or MHz. "" if it is none."""
    if named := next((name for name in (word.lower(), f"{word}m") if name in BANDS), ""):
        return named
    if not re.fullmatch(r"[0-9]{1,8}(\.[0-9]+)?", word):
        return ""
    return band_of(int(float(word) * 1000)) or band_of(int(float(word) * 1_000_000))
