"""Computers on a simulated network: the real protocol, with a plain model of the log and of the operator."""

import heapq
import itertools
import random
from collections import defaultdict

from logger.log.ledger import Serial
from logger.multiop.computer import Computer
from logger.network.messages import AirClaim, Known, Link, Received
from logger.network.replica import Replica
from logger.network.roster import BEAT_SECONDS, Roster
from logger.serials.claims import SETTLING_SECONDS, SPENT_KEPT

PORT = 7373
TICK = 0.25


class SetLog:
    """A record is b"RUN SERIAL". The summary names them all."""

    def __init__(self, records=()):
        self.records = dict.fromkeys(records)
        self.serials = {serial_in(record) for record in records}
        self.stored = lambda record: None

    def is_used(self, serial):
        return serial in self.serials

    def tops(self):
        return (max(self.serials, default=Serial("", 0)),)

    def have(self):
        return b",".join(self.records)

    def lacking(self, summary, skip=0):
        theirs = set((summary or b"").split(b","))
        return [record for record in self.records if record not in theirs][skip:]

    def merge(self, records):
        for record in records:
            if record not in self.records:
                self.records[record] = None
                self.serials.add(serial_in(record))
                self.stored(record)


def serial_in(record):
    return Serial("", int(record.split()[1]))


class Seat:
    """A computer, through all its starts."""

    def __init__(self, net, number, listens, peers, radioless=False):
        self.net, self.host, self.listens, self.peers = net, f"10.0.0.{number}", listens, peers
        self.radioless = radioless
        self.skew = net.rng.uniform(-4000, 4000)
        self.log, self.remembered, self.computer = SetLog(), (), None
        self.start()

    def start(self):
        net = self.net
        self.run = f"{net.rng.getrandbits(32):08x}"
        roster = Roster(Known(self.run, self.host, self.host), self.remembered, bool(self.peers))
        spent = [serial_in(record) for record in self.log.records][-SPENT_KEPT:]
        self.computer = Computer("log", roster, self._send, self._clock, self._clock, self.log, spent)
        self.computer.air.signals, self.computer.radioless = net.signals, self.radioless
        self.computer.listens = f"0.0.0.0:{PORT}" if self.listens else ""
        for peer in self.peers:
            self.computer.dial(Link(peer.host, PORT))
        self.replica = Replica(self.log, self._send, self._clock)
        self.log.stored = self.replica.stored
        self.held, self.wants_to_log, self.band, self.on_air, self.verdict = None, False, "", False, None
        self.has_sent = False

    def stop(self, in_good_order=False):
        if in_good_order:
            self.wipe()
            self.unkey()
            self.computer.leave()
        self.remembered = self.computer.roster.remembered
        self.computer, self.on_air = None, False

    def _clock(self):
        return self.net.now + self.skew

    def _send(self, links, message):
        for link in links:
            self.net.carry(self, link, message)

    def tick(self):
        self.computer.tick()
        self.replica.tick(list(self.computer.neighbours))
        self.go_on()

    def receive(self, link, received):
        if message := self.computer.receive(link, received):
            self.replica.receive(link, message)
        self.go_on()

    def go_on(self):
        if self.held:
            self.type()
        if self.wants_to_log and not self.computer.serial_claims.settling:
            record = f"{self.run} {self.held.number}".encode()
            self.log.merge([record])
            self.net.shown.append(record)
            self.net.given_out[self.held].add(self.run)
            self.replica.flush()
            self.wipe()
        if self.band:
            self.verdict = self.computer.air.ask(AirClaim(self.band, purpose=self.purpose))
            if self.verdict.kind == "go" and not self.on_air:
                self.on_air = True
                self.net.keyed()
            elif self.verdict.kind == "unknown" or (self.on_air and self.verdict.kind != "go"):
                self.unkey()

    def type(self):
        """Hold a number, as an entry line with a call in it does."""
        claims, used, before = self.computer.serial_claims, self.log.serials, self.held
        if self.has_sent:  # it can no longer be changed
            rivals = self.net.given_out[before] - {self.run}
            assert claims.claim(before, sent=True) or rivals, "a sent number lost to one that was only typed"
            return
        if before and before not in used and claims.claim(before):
            return
        after = max(self.log.tops()[0].number, claims.highest_elsewhere("")) + 1
        candidates = itertools.chain(claims.left, (Serial("", n) for n in itertools.count(after)))
        self.held = next(serial for serial in candidates if serial not in used and claims.claim(serial))
        if before:
            claims.release(before)

    def send(self):
        """Send the exchange, unless the number is newer than any operator could be quick."""
        self.type()
        if not self.computer.serial_claims.settling:
            self.has_sent = True
            self.net.given_out[self.held].add(self.run)
            self.type()

    def enter(self):
        self.type()
        self.wants_to_log = True
        self.go_on()

    def wipe(self):
        if self.held:
            self.computer.serial_claims.release(self.held)
        self.held, self.wants_to_log, self.has_sent = None, False, False

    def key(self, band, purpose="other"):
        """It waits for as long as the air is taken."""
        self.purpose = purpose
        self.band = "" if self.radioless else self.band or band
        self.go_on()

    def unkey(self):
        self.band, self.on_air = "", False
        self.computer.air.report(None, False, ())


class Network:
    def __init__(self, seed, listening, signals=1, radioless=()):
        """`listening` says for each computer whether it does. Each joins through an earlier one that does."""
        self.rng, self.signals = random.Random(seed), signals
        self.now, self.delay, self.loss, self.duplication = 0.0, 0.004, 0.0, 0.0
        self.cut, self.shown, self.grants, self.overridden = set(), [], 0, False
        self.given_out = defaultdict(set)  # each serial, and the runs that have sent or logged it
        self._flying, self._order, self._next_tick = [], itertools.count(), 0.0
        self.seats = []
        for number, listens in enumerate(listening):
            hosts = [seat for seat in self.seats if seat.listens]
            peers = [self.rng.choice(hosts)] if hosts else []
            self.seats.append(Seat(self, number, listens, peers, number in radioless))
        self._by_host = {seat.host: seat for seat in self.seats}

    @property
    def running(self):
        return [seat for seat in self.seats if seat.computer]

    def carry(self, sender, link, message):
        target, rng = self._by_host[link.host], self.rng
        if (sender.host, target.host) in self.cut or rng.random() < self.loss:
            return
        back = Link(sender.host, 0, sender.run.encode()) if link.port else Link(sender.host, PORT)
        for _copy in range(2 if rng.random() < self.duplication else 1):
            flight = (target, link, back, Received("log", sender.run, message))
            heapq.heappush(self._flying, (self.now + rng.random() * self.delay, next(self._order), flight))

    def split(self, side):
        for one, other in itertools.permutations(self.seats, 2):
            if (one in side) != (other in side):
                self.cut.add((one.host, other.host))

    def run(self, seconds):
        end = self.now + seconds
        while (due := min(self._flying[0][0] if self._flying else end + 1, self._next_tick)) <= end:
            self.now = due
            if due == self._next_tick:
                self._next_tick += TICK
                for seat in self.running:
                    seat.tick()
                continue
            target, link, back, received = heapq.heappop(self._flying)[2]
            if target.computer and (target.listens if link.port else link.identity == target.run.encode()):
                target.receive(back, received)
        self.now = end

    def keyed(self):
        """Unless somebody has overridden it, the rule holds whatever the network does."""
        self.grants += 1
        bands = [seat.band for seat in self.seats if seat.on_air]
        assert self.overridden or len(set(bands)) == len(bands) <= self.signals, f"on the air: {bands}"


def _operate(net, seat):
    rng = net.rng
    deed = rng.choice(("type", "send", "enter", "enter", "wipe", "key", "key", "unkey"))
    if deed == "key":
        seat.key(rng.choice(("80m", "40m", "20m")), rng.choice(("cq", "exchange", "other")))
    else:
        getattr(seat, deed)()


def _work(net, rounds):
    """Often two act at the same instant."""
    for _round in range(rounds):
        for seat in net.rng.sample(net.running, min(len(net.running), 2)):
            _operate(net, seat)
        net.run(net.rng.choice((0, 0.002, 0.03)))


def _fail(net, backups):
    rng = net.rng
    seat = rng.choice(net.seats)
    fault = rng.choice(("split", "link", "heal", "kill", "quit", "restore", "override"))
    if not seat.computer:
        seat.start()
    elif fault == "split":
        net.split(rng.sample(net.seats, rng.randrange(1, len(net.seats))))
    elif fault == "link":
        net.cut.add((seat.host, rng.choice(net.seats).host))
    elif fault == "heal":
        net.cut.clear()
    elif fault == "override":
        net.overridden = True
        seat.computer.roster.override(net.now + seat.skew)
    else:
        seat.stop(in_good_order=fault == "quit")
        if fault == "restore":
            # What only the overwritten file held is the one thing that no protocol can keep.
            elsewhere = {r for other in net.seats if other is not seat for r in other.log.records}
            lost = seat.log.records.keys() - elsewhere - set(backups[seat])
            net.shown = [record for record in net.shown if record not in lost]
            seat.log = SetLog(backups[seat])


def _send_or_only_type(net):
    """All begin a QSO, and one sends its exchange. Those that are cut off may hold the same number."""
    for seat in net.running:
        seat.type()
    net.run(SETTLING_SECONDS)
    for seat in net.rng.sample(net.running, min(len(net.running), 1)):
        seat.send()


def _finish_qsos(net):
    net.run(0.06)
    for seat in net.seats:
        seat.wipe()
        seat.unkey()
    net.run(0.03)


def _numbers(records):
    return sorted(serial_in(record).number for record in records)


def play(seed):
    """One schedule: a sound network, a failing one, and a sound one again. Returns the network."""
    rng = random.Random(seed)
    size = rng.choice((2, 2, 2, 3, 3, 3, 4, 4, 5, 6))
    listening = [True, *(rng.random() < 0.4 for _other in range(size - 1))]
    net = Network(seed, listening, rng.choice((1, 1, 2, 3)), [at for at in range(size) if rng.random() < 0.2])
    net.duplication = 0.05
    net.run(0.55)
    _work(net, 4)
    _finish_qsos(net)
    while net.shown and len(net.shown) < _numbers(net.shown)[-1]:  # the next QSOs fill what was given up
        highest = _numbers(net.shown)[-1]
        rng.choice(net.seats).enter()
        net.run(0.05)
        assert _numbers(net.shown)[-1] == highest, "a number was skipped"
    assert _numbers(net.shown) == list(range(1, len(net.shown) + 1)), "a number was doubled"

    backups = {seat: list(seat.log.records) for seat in net.seats}
    net.delay, net.loss = rng.choice((0.004, 0.1, 0.4)), rng.choice((0, 0.1, 0.3))
    for _fault in range(3):
        _fail(net, backups)
        _work(net, 1)
        net.run(rng.choice((0, 0.1, 0.1, 0.5, 2.8)))
        _work(net, 1)

    _send_or_only_type(net)
    net.cut.clear()
    net.delay, net.loss = 0.004, 0
    net.run(BEAT_SECONDS + TICK)
    for seat in net.seats:
        if not seat.computer:
            seat.start()
    _finish_qsos(net)
    for _wait in range(40):
        net.run(TICK)
        if all(_is_level(net, seat) for seat in net.seats):
            break
    else:
        raise AssertionError("they did not converge")

    before = len(net.shown)
    for seat in rng.sample(net.seats, 2):
        seat.enter()
    net.run(0.5)
    every, new = _numbers({*net.seats[0].log.records, *net.shown}), _numbers(net.shown[before:])
    assert [every.count(number) for number in new] == [1, 1], "a number was doubled after the rejoin"
    return net


def _is_level(net, seat):
    heard = {
        each.state.run for each in seat.computer.roster.heard if net.now + seat.skew - each.last_heard < 0.6
    }
    return (
        seat.log.records.keys() == net.seats[0].log.records.keys() >= set(net.shown)
        and heard == {other.run for other in net.seats if other is not seat}
        and len(seat.computer.roster.present) == len(heard)
    )
