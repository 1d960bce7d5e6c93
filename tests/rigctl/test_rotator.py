from contextlib import closing

import pytest

from rigctl.rotator import Rotator
from support.radios import DummyRotator, wait_for
from wsem_base.errors import WsemError


@pytest.mark.parametrize(
    ("limits", "bearing", "position"), [("min_az=0,max_az=360", 364, 4), ("min_az=-180,max_az=180", 356, -4)]
)
def test_turns_on_either_scale(limits, bearing, position):
    problems = []
    with DummyRotator("-C", limits) as dummy, closing(Rotator(dummy.spec)) as rotator:
        rotator.start(problems.append)
        rotator.turn(bearing)
        wait_for(lambda: rotator.bearing == bearing % 360)
        assert (float(dummy.ask("p")[0]), problems) == (position, [])


def test_a_lost_link_is_reported_and_a_turn_is_not_made_late():
    problems = []
    with DummyRotator() as dummy, closing(Rotator(f"127.0.0.1:{dummy.port}")) as rotator:
        rotator.start(problems.append)
        wait_for(lambda: rotator.bearing == 0)
        dummy.stop()
        wait_for(lambda: problems)
        assert rotator.bearing is None
        rotator.turn(90)
        wait_for(lambda: len(problems) == 2)
        dummy.start()
        wait_for(lambda: rotator.bearing is not None)
        dummy.ask("P 2 0")
        wait_for(lambda: rotator.bearing == 2)


def test_a_bad_address():
    with pytest.raises(WsemError, match="not HOST:PORT"):
        Rotator("http://somewhere")
