"""Two loggers with two radios each on one lock file, under random keys, dial moves and faults."""

import random

import pytest

from rigctl.devices import Message
from rigctl.interlock import Interlock, Position
from support.keyers import FakeKeyer, FakeRadio
from support.needs import slow

FREQUENCIES = [3_520_000, 7_020_000, 7_040_000, 7_041_000, 7_050_000, 7_060_000]


def banned(hz):
    return 7_040_000 < hz < 7_060_000


class Witness(FakeKeyer):
    """Judges each start by where the radios really are, not by what the interlock was shown."""

    def __init__(self, radio, world, slow_to_stop):
        super().__init__(slow_to_stop)
        self.radio, self.world, self.told_to_stop = radio, world, False

    @property
    def on_air(self):
        return self.busy or (self.radio.truth.ptt and self.radio.truth.fresh)

    def send(self, message):
        assert self.radio.truth.fresh and not banned(self.radio.truth.tx_hz)
        assert not any(other.on_air for other in self.world if other is not self)
        self.told_to_stop = False
        super().send(message)

    def stop(self):
        self.told_to_stop = True
        super().stop()


def act(chance, logger, index, keyer):
    radio, hz = keyer.radio, chance.choice(FREQUENCIES)
    actions = [
        (8, lambda: logger.transmit(index, Message("CQ"), chance.random() < 0.5, chance.random() < 0.5)),
        (1, logger.stop),
        (8, keyer.finish),
        (2, lambda: radio.dial(hz)),
        (1, lambda: radio.set(split=True, tx_hz=hz)),
        (1, lambda: radio.set(split=False, tx_hz=radio.truth.hz)),
        (2, lambda: (logger.stop("tuning", index), radio.tune(hz))),
        (4, lambda: radio.settle(accept=chance.random() < 0.6)),
        (3, lambda: radio.set(ptt=chance.random() < 0.15)),
        (2, lambda: radio.set(fresh=chance.random() < 0.8)),
        (1, lambda: logger.stop("keyer fault", index)),
    ]
    weights, deeds = zip(*actions, strict=True)
    chance.choices(deeds, weights)[0]()


@pytest.mark.parametrize("seed", [0, 1, *slow(*range(2, 10))])
def test_transmissions_never_overlap_and_none_starts_in_a_forbidden_range(seed, tmp_path):
    chance, world, events = random.Random(seed), [], []
    world += [Witness(FakeRadio(), world, slow_to_stop=number % 2) for number in range(4)]
    loggers = [
        Interlock(
            [Position(keyer.radio, keyer) for keyer in keyers],
            lambda reading: "Forbidden" if banned(reading.tx_hz) else None,
            tmp_path / "log.tx",
            (lambda hz: str(hz // 1_000_000)) if seed % 2 else None,
            events.append,
        )
        for keyers in (world[:2], world[2:])
    ]
    were_two = False
    for _step in range(3000):
        number = chance.randrange(4)
        events.clear()
        act(chance, loggers[number // 2], number % 2, world[number])
        two = sum(keyer.on_air for keyer in world) > 1
        for logger in [loggers[number // 2], *loggers, *loggers]:
            logger.watch()
        assert sum(keyer.busy for keyer in world) <= 1
        for keyer in world:
            if keyer.busy and not keyer.told_to_stop:
                assert keyer.radio.truth.fresh and not banned(keyer.radio.truth.tx_hz)
                assert not any(other.on_air for other in world if other is not keyer)
        if two and not were_two:
            assert "two-signals" in [event.kind for event in events]
        were_two = sum(keyer.on_air for keyer in world) > 1
    for logger in loggers:
        logger.release()
    assert sum(len(keyer.sent) for keyer in world) > 30
