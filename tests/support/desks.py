"""The logger with no terminal: keys in, the screen's text out."""

from logger.common.clock import Clock
from logger.desk import mouse
from logger.desk.controls import Controls
from logger.desk.desk import Desk
from logger.settings import Settings
from logger.ui.lines import target_at
from logger.ui.screen import Screen
from rigctl.manual import ManualRadio
from rigctl.station import Position
from support.radios import wait_for


class StoppedClock(Clock):
    def __init__(self, time):
        super().__init__(time)
        self.time = time

    def now(self):
        return self.time


def type_into(target, text):
    """`\\r` is Enter, and `{ctrl+w}` a key by its name."""
    for at, part in enumerate(text.replace("}", "{").split("{")):
        if at % 2:
            target.press(part)
            continue
        for character in part:
            target.press(*{"\r": ("enter",), " ": ("space", " ")}.get(character, (character, character)))


class Operator:
    def __init__(self, book, positions=None, settings=None, **options):
        self.book = book
        self.clock = StoppedClock(book.contest.tours[0][0])
        positions = positions or [Position(ManualRadio())]
        self.desk = Desk(book, positions, self.clock, settings or Settings(), **options)
        self.desk.background.report = self._fail
        self.workspace = self.desk.workspace
        self.controls = Controls(self.desk)
        self._screen = Screen(self.desk)
        self.desk.start()

    @property
    def entry(self):
        return self.desk.entry

    def _fail(self, error):
        raise error

    def close(self):
        self.desk.close()
        self.book.close()

    def kill(self):
        """As the system ends a process: its locks are freed, and it writes nothing more."""
        self.desk.station.close()
        for entry in self.desk.entries.all:
            held = entry.numbering._allocator._held
            while held:
                held.popitem()[1].lock.release()
        self.book.close()

    def type(self, text):
        type_into(self.controls, text)
        return self

    def lines(self, width=80, height=24):
        self.desk.tick()
        self.controls.go_on()
        return ["".join(text for text, _role in line) for line in self._screen.lines(width, height)]

    def screen(self, width=80, height=24):
        return "\n".join(self.lines(width, height))

    def click(self, text, width=80, height=24):
        """On the first place where the screen shows the text."""
        y, row = next((y, row) for y, row in enumerate(self.lines(width, height)) if text in row)
        with self.desk.attempt():
            mouse.click(
                self.controls.commands, target_at(self._screen.lines(width, height), row.index(text), y)
            )
        return self

    def wait_for(self, text):
        wait_for(lambda: text in self.screen())

    @property
    def log(self):
        """Each QSO as "CALL sent received"."""
        return [" ".join((qso.call, *qso.sent, *qso.received)) for qso in self.book.qsos]

    @property
    def score(self):
        return self.book.sheet.tally.score
