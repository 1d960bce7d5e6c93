"""`wsem`, with a practice clock that moves only at certain keys, so that a busy machine changes nothing.

`&` lets no time pass, `^` half a second, and `%` all the time until the frequency falls quiet. The Heard
panel's title counts these steps. Each station that spoils a QSO by its own slip is named in the file $SLIPS.
"""

import os
import sys
import time
from pathlib import Path

from logger.desk.controls import Controls
from wsem.cli import main
from wsem.practice import live
from wsem.practice.on_air.scene import Dealings
from wsem.practice.panel import HeardPanel

COMMAND = [sys.executable, "-P", __file__]
_QUIET = 2.6  # seconds
_LONGEST = {"&": 0, "^": 0.5, "%": 40}


class Stepper:
    steps = 0
    elapsed = 0.0


def _pass(seconds, desk):
    """Returns whether anything is on the frequency. The interlock's thread is waited for on both sides."""
    band = desk.companion._live
    for step in 0, seconds:
        Stepper.elapsed += step
        while True:
            for watcher in band.watchers:
                watcher()
            with band.now() as now:
                ether, sending = now.ether, now.sending
            if sending == desk.station.sending:
                break
            time.sleep(0.001)
    return any(signal.end > ether.now and ether.dial.hears(signal.dial) for signal in ether.signals)


def _install():
    press, write_down = Controls.press, Dealings.write_down

    def press_or_step(controls, key, character=""):
        desk = controls._desk
        if character not in _LONGEST:
            press(controls, key, character)
            return
        quiet, until = 0, Stepper.elapsed + _LONGEST[character]
        while quiet < _QUIET and Stepper.elapsed < until:
            quiet = 0 if _pass(0.25, desk) else quiet + 0.25
        desk.tick()
        Stepper.steps += 1

    def write_down_and_own_up(dealings):
        if dealings.slip in ("exchange", "forgets") or not dealings.station.sends_log:
            with Path(os.environ["SLIPS"]).open("a") as file:
                print(dealings.station.call, dealings.voice.dial.mode, file=file)
        write_down(dealings)

    def start_clock(clock, contest):
        super(live.PracticeClock, clock).__init__(0)
        clock.now = lambda: contest.tours[0][0] + Stepper.elapsed

    live._TICK = 3600
    live.PracticeClock.__init__ = start_clock
    Controls.press, Dealings.write_down = press_or_step, write_down_and_own_up
    HeardPanel.title = property(lambda _panel: f"Step {Stepper.steps}.")


if __name__ == "__main__":
    _install()
    main()
