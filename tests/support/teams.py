"""Several loggers with no terminal, each with its own file, joined on loopback."""

from concurrent.futures import ThreadPoolExecutor

from logger.log.logbook import Logbook
from logger.network.carrier import Carrier
from logger.network.joining import fetch_records
from logger.network.messages import Link
from logger.network.plan import LOOPBACK, Plan
from rigctl.station import Position
from support.desks import Operator
from support.keyers import FakeKeyer, FakeRadio
from support.logs import new_log
from support.radios import free_port, wait_for

PASSPHRASE = "a passphrase for the tests"


class Team:
    def __init__(self, folder):
        self.folder, self.port, self.operators = folder, free_port(), []

    def first(self, name="fo-champ", hz=3_520_000, **details):
        book = new_log(self.folder / "first.wsem", name, **details)
        return self.seat(book, Plan(PASSPHRASE, Link(LOOPBACK, self.port)), hz)

    def join(self, name="second", hz=7_020_000, radioless=False):
        path, plan = self.folder / f"{name}.wsem", Plan(PASSPHRASE, None, (Link(LOOPBACK, self.port),))
        if not path.exists():
            Logbook.create_from(path, self.fetch(plan)).close()
        op = self.seat(Logbook(path), plan, hz, radioless)
        count = len(self.operators)
        self.until(lambda: all(f"NET {count}/{count}" in each.screen() for each in self.operators))
        return op

    def fetch(self, plan):
        with ThreadPoolExecutor(1) as pool:
            records = pool.submit(fetch_records, plan)
            self.until(records.done)
        return records.result()

    def seat(self, book, plan, hz=7_020_000, radioless=False):
        radio, keyer = FakeRadio(hz), FakeKeyer()
        op = Operator(book, None if radioless else [Position(radio, keyer)])
        op.radio, op.keyer = radio, keyer
        if plan:
            op.desk.multiop.connect(Carrier(plan))
        self.operators.append(op)
        return op

    def cut_off(self, op):
        """With no farewell."""
        op.desk.multiop.disconnect().close()

    def kill(self, op):
        """Nobody is told, and the files stay as they were."""
        self.cut_off(op)
        self.operators.remove(op)
        op.kill()

    def quit(self, op):
        self.operators.remove(op)
        op.close()

    def tick(self):
        for op in self.operators:
            op.desk.tick()
            op.controls.go_on()

    def until(self, condition):
        wait_for(lambda: self.tick() or condition())

    def wait_for(self, op, text):
        """Also where it is wrapped."""
        try:
            self.until(lambda: text in (screen := op.screen()) or text in " ".join(screen.split()))
        except AssertionError as error:
            raise AssertionError(op.screen()) from error
