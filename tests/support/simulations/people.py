"""A tired team on a simulated network: real desks, sessions, seats and log files, and one clock of ours.

Only the sockets and the threads are replaced. Each laptop has a settings folder of its own.
"""

import contextlib
import random
import shutil
import threading
from collections import defaultdict
from pathlib import Path
from types import SimpleNamespace

from logger import settings
from logger.forms.start_menu import StartMenu
from logger.log.logbook import Logbook
from logger.log.record_index import Summary
from logger.network.messages import Link
from logger.network.plan import LOOPBACK, Plan
from rigctl.station import Position
from support.desks import Operator, type_into
from support.keyers import FakeKeyer, FakeRadio
from support.logs import new_log

STEP = 0.125
MESSAGE_SECONDS = 1.0


class Wire:
    """In the place of a Carrier."""

    def __init__(self, laptop, plan):
        self.laptop, self.plan, self.party = laptop, plan, None

    def start(self, party, *_names):
        self.party, self.laptop.wire = party, self
        for peer in self.plan.peers:
            party.dial(peer)

    def send(self, links, data):
        self.laptop.night.flying += [(self.laptop, link, data) for link in links]

    def close(self):
        self.laptop.wire = None


class Laptop:
    def __init__(self, night, number):
        self.night, self.port, self.home = night, 7000 + number, night.folder / str(number)
        self.op = self.wire = self.path = None
        self.is_cut_off = False

    @contextlib.contextmanager
    def at_work(self):
        self.night.at = self
        self.night.patch.setenv("WSEM_HOME", str(self.home))
        yield

    def plan(self, *peers):
        return Plan("secret", Link(LOOPBACK, self.port), tuple(Link(LOOPBACK, each.port) for each in peers))

    def open(self, plan=None):
        self.keyer, self.keyed_at, self.overrides, self.form = FakeKeyer(), None, False, None
        with self.at_work():
            position = Position(FakeRadio(7_020_000), self.keyer)
            self.op = Operator(Logbook(self.path), [position], resume_as="")
            settings.remember(self.path, "", None)
            if plan:
                self.op.desk.multiop.connect(Wire(self, plan))

    def join_from_the_menu(self, other):
        self.night.asked = other
        with self.at_work():
            menu = StartMenu()
            menu.at = [item.kind for item in menu.items].index("join")
            type_into(menu, f"\r{LOOPBACK}:{other.port}\rsecret\r{self.port}{{ctrl+s}}")
            for thread in threading.enumerate():
                if thread.name == "join":
                    thread.join()
            menu.tick()
        assert self.path in (None, Path(menu.chosen.value)), "joining made a second file"
        self.path = Path(menu.chosen.value)
        self.open(menu.chosen.plan)

    def stop(self, in_good_order=False):
        with self.at_work():
            self.op.close() if in_good_order else self.op.kill()
        self.op = self.wire = None

    def type(self, keys):
        with self.at_work():
            self.op.type(keys)

    def tick(self):
        station = self.op.desk.station
        with self.at_work():
            if self.wire:
                self.wire.party.tick(set())
            if not self.keyer.busy:
                self.keyed_at = None
            elif self.keyed_at is None:
                self.keyed_at = self.night.now
            elif self.night.now - self.keyed_at >= MESSAGE_SECONDS:
                self.keyer.finish()
            station._interlock.watch()
            while not station._events.empty():
                station._on_event(station._events.get())
            self.op.desk.tick()
            self.op.controls.go_on()


class Night:
    def __init__(self, seed, folder, patch):
        self.rng, self.folder, self.patch = random.Random(seed), folder, patch
        self.now, self.flying, self.is_stalled, self.at, self.asked = 0.0, [], False, None, None
        self.calls = (f"UA3{a}{b}" for a in "ABCDEFGHIJ" for b in "ABCDEFGHIJ")
        self.shown, self.heard_by = set(), defaultdict(set)  # the calls logged; who was sent each serial
        self.locator, self.was_overridden = "LO45", False
        for name, stand_in in {
            "time.perf_counter": lambda: self.now,
            "time.time": lambda: 1.8e9 + self.now,
            "secrets.token_hex": lambda size: self.rng.randbytes(size).hex(),
            "rigctl.station.Station.start": lambda _station: None,
            "logger.common.background.Background.start": lambda _self, work, then: then(work()),
            "logger.forms.rig_fields.RigFields.look_around": lambda _self: None,
            "logger.network.carrier.Carrier": lambda plan: Wire(self.at, plan),
            "logger.network.discovery.Search": lambda: SimpleNamespace(found=[], close=list),
            "logger.network.joining.fetch_records": lambda _plan: self.asked.op.book.lacking(Summary()),
        }.items():
            patch.setattr(name, stand_in)
        self.laptops = [first := Laptop(self, 0)]
        with first.at_work():
            first.path = settings.logs_folder() / "first.wsem"
            new_log(first.path).close()
        first.open(first.plan())

    @property
    def running(self):
        return [each for each in self.laptops if each.op]

    def add(self):
        self.laptops.append(laptop := Laptop(self, len(self.laptops)))
        laptop.join_from_the_menu(self.laptops[0])
        self.run(1)
        return laptop

    def add_twin_of(self, original):
        """From an image of its disk, with the log and the seat."""
        self.laptops.append(twin := Laptop(self, len(self.laptops)))
        shutil.copytree(original.home, twin.home)
        twin.path = twin.home / original.path.relative_to(original.home)
        twin.open(twin.plan(original))
        self.run(1)
        return twin

    def run(self, seconds):
        for _step in range(round(seconds / STEP)):
            self.now += STEP
            for laptop in self.running:
                self._deliver()
                laptop.tick()
                self._check()
            self._deliver()

    def _deliver(self):
        by_port = {each.port: each for each in self.laptops}
        while self.flying and not self.is_stalled:
            sender, link, data = self.flying.pop(0)
            target = by_port[link.port or int(link.identity)]
            back = Link(LOOPBACK, 0, b"%d" % sender.port) if link.port else Link(LOOPBACK, sender.port)
            if target.wire and not (sender.is_cut_off or target.is_cut_off):
                target.wire.party.arrived(back, data)

    def _check(self):
        on_air = [each for each in self.running if each.keyer.busy]
        assert len(on_air) < 2 or any(each.overrides for each in on_air), "two signals"
        for laptop in self.running:
            self.shown.update(qso.call for qso in laptop.op.book.qsos)
            if keyed := laptop.op.entry.draft.ours.keyed:
                self.heard_by[serial := keyed.sent.values[0]].add(keyed.sent.to)
                assert len(self.heard_by[serial]) == 1 or self.was_overridden, f"{serial} was sent twice"

    def operate(self, laptop):
        op, deed = laptop.op, self.rng.choice(("qso", "qso", "qso", "cq", "form"))
        if laptop.form:  # it has stood open meanwhile
            laptop.form["club"] = f"Club {self.now}"
            laptop.type("{ctrl+s}")
            laptop.form = None
        elif deed == "form" and op.entry.empty:
            laptop.type(":setup\r")
            laptop.form = op.workspace.overlay
        elif not op.entry.empty:
            laptop.type(
                "\r" if op.desk.notices.problem == "" and not op.entry.draft.sent else " 1 ko85{ctrl+l}"
            )
        else:
            laptop.type("{ctrl+r}" if deed == "cq" else f"{next(self.calls)}\r")

    def mishap(self, laptop):
        fault = self.rng.choice(("cut", "stall", "kill", "kill", "quit", "alone", "locator"))
        if not laptop.op:
            self.come_back(laptop, self.rng.choice(("menu", "key", "no link")))
        elif fault == "cut":
            laptop.is_cut_off = not laptop.is_cut_off
        elif fault == "stall":
            self.is_stalled = True
            for each in self.running:
                self.operate(each)
            self.run(1.5)
            self.is_stalled = False
        elif fault in ("kill", "quit"):
            laptop.stop(in_good_order=fault == "quit")
        elif fault == "alone" and not laptop.form:
            laptop.type(":alone\r")
            laptop.overrides = not laptop.op.desk.notices.problem or laptop.overrides
            self.was_overridden |= laptop.overrides
        elif self.locator == "LO45" and not laptop.form:
            laptop.type(":setup\r{tab}{tab}lo46{ctrl+s}")
            self.locator = "LO46"

    def come_back(self, laptop, how):
        reached = [each for each in self.running if each.wire and not (each.is_cut_off or laptop.is_cut_off)]
        if how == "menu" and reached:
            laptop.join_from_the_menu(reached[0])
        else:
            laptop.open()
            laptop.type("" if how == "no link" else "*")

    def morning(self):
        """All come together, each by one key at most, and nothing is missing or undone."""
        for laptop in self.laptops:
            laptop.is_cut_off = False
            if not laptop.op:
                laptop.open()
            laptop.type("{ctrl+s}{escape}*" if laptop.form else "{escape}*")
        self.run(5)
        for laptop in self.laptops:
            book, count = laptop.op.book, len(self.laptops)
            with laptop.at_work():
                assert f"NET {count}/{count}" in laptop.op.screen(), laptop.op.screen()
            assert sorted(qso.call for qso in book.qsos) == sorted(self.shown)
            assert {book.entrant.locator, *(qso.sent[1] for qso in book.qsos)} == {self.locator}
            assert (laptop.op.log, laptop.op.desk.station.sending) == (self.laptops[0].op.log, False)

    def close(self):
        for laptop in self.running:
            laptop.stop()


def play(night):
    rng, second = night.rng, night.add()
    rng.choice((night.add, lambda: night.add_twin_of(second)))()
    for _round in range(14):
        for laptop in night.running:
            night.operate(laptop)
        night.run(rng.choice((0.25, 0.5, 1.25)))
        night.mishap(rng.choice(night.laptops))
        night.run(rng.choice((0.125, 0.125, 0.125, 3)))
    night.morning()
