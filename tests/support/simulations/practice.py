"""Rule files unlike the bundled ones, and an operator who works the practice band with no logger."""

from random import Random

from contests.bands import band_of
from contests.contest import Contest
from contests.qso import Qso
from contests.rulefile import load_rules, parse_rules
from rigctl.devices import Message
from support.logs import FIRST_FIVE
from wsem.practice.ending import judged
from wsem.practice.on_air.band import PracticeBand
from wsem.practice.on_air.ether import Copy
from wsem.practice.on_air.levels import LEVELS
from wsem.practice.simulation.stations import Population

_HEAD = 'id = "odd"\nname = "An example contest"\ndate = 2030-01-05\n'
ODD_RULES = {
    "districts": _HEAD
    + """
periods = [
    { start = "10:00", end = "10:59" },
    { start = "11:00", end = "11:59" },
    { start = "15:00", end = "15:59" },
]
bands = ["80m", "40m"]
modes = ["SSB"]
exchange = [
    { type = "report" },
    { type = "text", name = "district", pattern = "[A-Z]{2}[0-9]{2}", example = "MA01" },
]
repeats = { once_per = ["tour", "band"] }
points = [{ points = 1 }]
multipliers = [{ each = "district" }]
""",
    "unlimited": _HEAD
    + """
periods = [{ start = "22:00", end = "01:59", end_day = 1 }]
bands = ["20m", "6m"]
modes = ["CW", "RTTY"]
exchange = [
    { type = "serial" },
    { type = "number", name = "age", example = "35" },
    { type = "text", name = "power", pattern = "QRP|LP|HP" },
]
serials_per_band = true
repeats = { unlimited = true }
points = [{ same_country = true, points = 1 }, { points = 2 }]
""",
}
EVERY_CONTEST = [*FIRST_FIVE, *ODD_RULES]


def contest_named(name):
    rules = parse_rules(ODD_RULES[name], name) if name in ODD_RULES else load_rules(name)
    return Contest(rules, rules.date)


class Operator:
    """Knows only what the receiver gives, and keeps a log of its own."""

    def __init__(self, name="fo-champ", level=LEVELS[1], seed=1):
        self.contest = contest_named(name)
        self.entrant = Population(self.contest, Random(0)).station(all_round=True, local=True).entrant
        self.call = self.entrant.call
        self.band = PracticeBand(self.contest, self.entrant, level, seed)
        self.ether = self.band.ether
        self.qsos = []

    def wait(self, seconds):
        self.band.advance(self.ether.now + seconds)

    def send(self, text):
        """Send, and return what comes back before the frequency falls quiet."""
        self.band.send(Message(text))
        while self.band.sending:
            self.wait(0.1)
        return self.listen(2.5)

    def listen(self, quiet):
        since = self.ether.now
        self.wait(quiet)
        while any(copy.signal.end > self.ether.now for copy in self._copies(since)):
            self.wait(0.1)
        return [copy.text(self.ether.now) for copy in self._copies(since)]

    def _copies(self, since):
        copies = (copy for copy in self.ether.heard if isinstance(copy, Copy))
        return [copy for copy in copies if copy.signal.start >= since and not copy.signal.own]

    @property
    def sent(self):
        dial, per_band = self.ether.dial, self.contest.rules.serials_per_band
        serial = 1 + sum(not per_band or qso.band == band_of(dial.hz) for qso in self.qsos)
        return self.contest.exchange.sent_by(self.entrant, serial, dial.mode)

    @property
    def exchange(self):
        return " ".join(self.sent)

    def log(self, call, heard):
        """The exchange is the last words of what was heard."""
        hz, mode = self.ether.dial
        received = self.contest.exchange.understand(" ".join(heard.split()[-len(self.sent) :])).values
        self.qsos.append(Qso(int(self.ether.now), band_of(hz), hz, mode, call, self.sent, received))

    def cq(self):
        for _try in range(20):
            if callers := self.send(f"CQ {self.call}"):
                return callers
        raise AssertionError("nobody answers")

    def run_one(self):
        call = self.cq()[0]
        self.log(call, self.send(f"{call} {self.exchange}")[0])
        self.send(f"TU {self.call}")
        return call

    def find(self, number=0):
        """Tune to a station that calls CQ on this band and mode, and wait for a gap after its CQ."""
        hz, mode = self.ether.dial
        runners = [r for r in self.band.runners if (band_of(r.dial.hz), r.dial.mode) == (band_of(hz), mode)]
        self.band.tune(runners[number].dial)
        while runners[number].occupied:
            self.wait(1)
        return runners[number].station.call

    def answer_a_cq(self, number=0):
        return self.answer(self.find(number))

    def answer_a_cq_that_counts(self):
        runner = next(r for r in self.band.runners if self.band.scene.counts(r.station, r.channel))
        self.band.tune(runner.dial)
        while runner.occupied:
            self.wait(1)
        return self.answer(runner.station.call)

    def answer(self, call):
        (answer,) = self.send(self.call)
        self.send(f"TU {self.exchange}")
        self.log(call, answer)
        return call

    def entry(self):
        self.band.close()
        self.results = judged(self.band, self.entrant, self.qsos)
        return self.results.entries[self.call]

    def verdicts(self):
        return [line.verdict for line in self.entry().lines]
