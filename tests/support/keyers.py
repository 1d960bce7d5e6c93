"""Stand-ins for keyers and radios, and a listener for their callbacks."""

import threading
from dataclasses import replace

from rigctl.devices import Reading
from rigctl.manual import retuned
from rigctl.progress import Progress
from support.radios import wait_for


def anew(message):
    """The same message with its life still before it: one that was cut is never keyed again."""
    return replace(message, progress=Progress())


class FakeRadio:
    """A tune stays unconfirmed until `settle()`. `truth` is where the radio really is."""

    def __init__(self, hz=7_020_000):
        self.truth = Reading(hz, "CW", hz, fresh=True)
        self._request = None
        self._on_change = lambda: None

    @property
    def reading(self):
        request = self._request  # read once: the test's thread may settle it meanwhile
        return replace(retuned(self.truth, *request), tuning=True) if request else self.truth

    def start(self, on_change):
        self._on_change = on_change

    def tune(self, hz=None, mode=None):
        self._request = (hz, mode)
        self.set(refusal="")

    def assume(self, hz, mode):
        self.truth = retuned(self.truth, hz, mode)
        self._on_change()

    def settle(self, accept=True):
        if self._request:
            self.truth = retuned(self.truth, *self._request) if accept else replace(self.truth, refusal="No")
            self._request = None
            self._on_change()

    def set(self, **changes):
        self.truth = replace(self.truth, **changes)
        self._on_change()

    def dial(self, hz):
        self.set(hz=hz, tx_hz=hz)

    def close(self):
        pass


class FakeKeyer:
    """It stays on the air until `finish()`; with `slow_to_stop`, even after `stop()`.

    It takes a message whole, or with `paced` only as `key()` says. `sent` has what it took.
    """

    needs_link, can_speak = False, True

    def __init__(self, slow_to_stop=False, paced=False):
        self.paced, self._queue = paced, []
        self.busy, self.sent, self.stops = False, [], 0
        self._slow_to_stop = slow_to_stop
        self._on_idle = lambda: None

    def start(self, on_idle, on_problem):
        self._on_idle, self.on_problem = on_idle, on_problem

    def send(self, message):
        self.busy = True
        self.last = message
        if message.buffer and not message.voice:
            self._queue.append(message)
            if not self.paced:
                self.key()
        elif message.progress.begin():
            self.sent.append(message.text)

    def key(self, characters=1000):
        while self._queue and characters:
            buffer = self._queue[0].buffer
            begun = bool(buffer.taken)
            if (begun or self._queue[0].progress.begin()) and (piece := buffer.take_or_finish()):
                self.sent.append((self.sent.pop() if begun and self.sent else "") + piece.text)
                characters -= 1
            else:
                self._queue.pop(0)

    def finish(self):
        self.key()
        self.busy = False
        self._on_idle()

    def stop(self):
        self.stops += 1
        self._queue.clear()
        if not self._slow_to_stop:
            self.finish()

    def close(self):
        self.busy = False


class Started:
    """Runs a real keyer for the length of a `with`, and collects its problems."""

    def __init__(self, keyer):
        self.keyer, self.problems, self._idle = keyer, [], threading.Event()

    def __enter__(self):
        self.keyer.start(self._idle.set, self.problems.append)
        return self

    def __exit__(self, *_):
        self.keyer.close()

    def send(self, *messages):
        self._idle.clear()
        for message in messages:
            self.keyer.send(message)

    def wait(self):
        wait_for(lambda: self._idle.is_set() and not self.keyer.busy)

    def play(self, *messages):
        self.send(*messages)
        self.wait()
