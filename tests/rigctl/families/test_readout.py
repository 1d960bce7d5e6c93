"""PTT may come and go between any two questions of a round."""

import random

import pytest

from rigctl.dialect import Dialect
from rigctl.families.readout import Readout

RX, TX = 7_020_000, 7_025_000


class IcomInSplit:
    def __init__(self, dialect):
        self.dialect, self.keying = dialect, iter(())
        self.our_message = self.ptt = False
        self.exchanges = 0

    def sending(self):
        return self.our_message

    def command(self, name):
        self.ptt = next(self.keying, False)
        self.exchanges += name == "i" and self.dialect.swaps_to_read_tx
        dial, other = (TX, RX) if self.ptt else (RX, TX)
        return [str({"f": dial, "i": other, "m": "CW", "s": 1, "t": int(self.ptt)}[name])]

    attempt = command


@pytest.mark.parametrize(
    "dialect", [Dialect(3073), Dialect(3068, reads_either_vfo=False)], ids=["new", "old"]
)
@pytest.mark.parametrize("ours", [True, False], ids=["full break-in", "by hand"])
def test_the_frequencies_never_change_places(dialect, ours):
    radio, chance = IcomInSplit(dialect), random.Random(1)
    readout = Readout(radio, may_freeze=False)
    readout.read(readout.ptt(), asked=False)
    radio.our_message, radio.exchanges = ours, 0
    lengths = (1, 3) if ours else (5, 12)  # in questions
    radio.keying = (turn % 2 == 0 for turn in range(10_000) for _each in range(chance.randint(*lengths)))
    readings = [readout.read(readout.ptt(), asked=False) for _round in range(1000)]
    assert ({(each.hz, each.tx_hz) for each in readings}, radio.exchanges) == ({(RX, TX)}, 0)
