import pytest

from wsem.practice.on_air.ether import Ether, Signal, Vfo


@pytest.mark.parametrize("pace", [1, 100])
def test_a_quicker_band_keeps_no_more_signals(pace):
    """Or its cost grows with the square of the pace, until it cannot keep up with the clock."""
    ether = Ether(0, Vfo(3_520_000, "CW"), pace)
    for second in range(0, 200, 2):
        ether.advance(second / pace)
        ether.transmit(Signal(ether.dial, "E", 30))
    assert len(ether.signals) == 3  # those of the last five seconds
