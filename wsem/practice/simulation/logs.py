"""The logs that simulated stations keep, and their files."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from adjudicator.model import UNREADABLE
from contests.categories import serials_per_band
from contests.contest import Contest
from contests.qso import MINUTE, Qso
from contests.scoring import OK, VOID
from exports.writing import own_format, render
from wsem.practice.simulation.miscopy import miscopied_exchange
from wsem.practice.simulation.stations import SimulatedStation

Line = tuple[str, int]  # a file's name, and a line's number from 1


@dataclass(slots=True)
class Side:
    """A QSO as one of its two stations writes it down."""

    station: SimulatedStation
    call: str
    time: int
    band: str
    hz: int
    mode: str
    verdict: str = OK  # what the judges must say of the line
    logged: bool = True
    miscopies_exchange: bool = False


class Contact(NamedTuple):
    time: int  # when it really took place
    first: Side
    second: Side


class Logs:
    def __init__(self, contest: Contest, rng: Random) -> None:
        self._contest = contest
        self._rng = rng
        self._lines: defaultdict[SimulatedStation, list[tuple[Qso, str]]] = defaultdict(list)
        self._serials: Counter[tuple[SimulatedStation, str]] = Counter()
        self._unchanging: dict[tuple[SimulatedStation, str], tuple[str, ...]] = {}

    def next_exchange(self, station: SimulatedStation, band: str, mode: str) -> tuple[str, ...]:
        """What the station sends now. The serial is used up only by `write`."""
        exchange = self._contest.exchange
        if (values := self._unchanging.get((station, mode))) is None:
            values = self._unchanging[station, mode] = exchange.sent_by(station.entrant, 1, mode)
        at = exchange.serial_at
        if at is None or exchange.fields[at].key in station.entrant.exchange:  # it sends a word instead
            return values
        return (*values[:at], f"{self._serials[self._sequence(station, band)] + 1:03d}", *values[at + 1 :])

    def write(self, station: SimulatedStation, qso: Qso, verdict: str = OK) -> None:
        self._serials[self._sequence(station, qso.band)] += 1
        self._lines[station].append((qso, verdict))

    def enter(self, contact: Contact) -> None:
        """Both stations exchange numbers and write the QSO down. Enter contacts in time order."""
        _time, first, second = contact
        one = self.next_exchange(first.station, first.band, first.mode)
        other = self.next_exchange(second.station, second.band, second.mode)
        for side, sent, received in (first, one, other), (second, other, one):
            if side.miscopies_exchange:
                received = miscopied_exchange(self._contest, received, self._rng) or ("",) * len(sent)
            if side.logged:
                void = side.verdict == VOID
                qso = Qso(side.time, side.band, side.hz, side.mode, side.call, sent, received, void)
                self.write(side.station, qso, side.verdict)

    def qsos(self, station: SimulatedStation) -> list[Qso]:
        return [qso for qso, _verdict in self._lines[station]]

    def files(self, station: SimulatedStation) -> tuple[dict[str, bytes], dict[Line, str]]:
        """The station's files from the real export, and the verdict that each QSO line is due."""
        lines = sorted(self._lines[station], key=lambda line: line[0].time // MINUTE)
        files = render(self._contest, station.entrant, [qso for qso, _verdict in lines])
        in_edi = own_format(self._contest, station.entrant) == "edi"
        verdicts = {}
        for name, own in zip(files, self._by_band(lines) if in_edi else [lines], strict=True):
            text = files[name].split(b"\r\n")
            # Both formats end with the QSOs, a closing line and a line break.
            for number, (_qso, verdict) in enumerate(own, len(text) - len(own) - 1):
                verdicts[name, number] = verdict
                if verdict == UNREADABLE:
                    text[number - 1] = _garbled(text[number - 1], in_edi)
            files[name] = b"\r\n".join(text)
        return files, verdicts

    def _by_band(self, lines: list[tuple[Qso, str]]) -> list[list[tuple[Qso, str]]]:
        """As EDI splits a log: a file a band, and strays in the first."""
        worked = {qso.band for qso, _verdict in lines}
        bands = [band for band in self._contest.rules.bands if band in worked]
        files: list[list[tuple[Qso, str]]] = [[] for _band in bands or [""]]
        for line in lines:
            files[bands.index(line[0].band) if line[0].band in bands else 0].append(line)
        return files

    def _sequence(self, station: SimulatedStation, band: str) -> tuple[SimulatedStation, str]:
        return station, band if serials_per_band(self._contest.rules, station.entrant) else ""


def _garbled(line: bytes, in_edi: bool) -> bytes:
    """Spoil one word, the time or the mode, and leave enough to confirm the partner's line."""
    if in_edi:
        return re.sub(rb";[0-9]{4};", b";????;", line, count=1)
    return re.sub(rb" [A-Z]{2} ", b" ?? ", line, count=1)
