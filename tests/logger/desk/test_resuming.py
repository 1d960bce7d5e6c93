import pytest

from rigctl.station import Position
from support.keyers import FakeKeyer, FakeRadio


def start(sit_down, hz=7_020_000, name="rig"):
    positions = [Position(FakeRadio(hz), FakeKeyer())]
    return sit_down("cq-m", positions=positions, resume_as=name)


def test_a_restart_comes_back_searching_with_its_operator_and_without_esm(sit_down):
    start(sit_down).type("opon r4pbb\r{ctrl+u}{ctrl+s}").kill()
    screen = start(sit_down).screen()
    assert ("S&P  " in screen, "As before: OPON R4PBB" in screen) == (True, True)
    assert "RUN ESM" in start(sit_down, name="another rig").screen()


def test_a_run_comes_back_only_on_its_frequency_and_never_with_auto_cq(sit_down):
    start(sit_down).type("{ctrl+r}").kill()
    same = start(sit_down)
    assert "RUN ESM  28 wpm" in same.screen()
    same.kill()
    moved = start(sit_down, 7_030_000)
    assert "S&P" in moved.screen()
    assert "7020.0 CW  rig ok  RUN" in moved.type("`").screen()


def test_the_transmitter_and_a_typed_frequency_come_back(enter, sit_down, tmp_path):
    enter("cq-ww-cw", category="M2").close()
    (tmp_path / "0.wsem").rename(tmp_path / "cq-ww-cw.wsem")
    sit_down("cq-ww-cw", resume_as="").type("txid 1\r21020\r").kill()
    qso = sit_down("cq-ww-cw", resume_as="").type("dl1aa 14\r").book.last
    assert (qso.transmitter, qso.hz) == (1, 21_020_000)


@pytest.mark.parametrize("finished", [False, True])
def test_an_exchange_that_a_kill_has_cut_is_told_of_once(sit_down, finished):
    op = start(sit_down).type("{ctrl+u}dl1aa 5\r")
    if finished:
        op.desk.station.positions[0].keyer.finish()
    op.type("{ctrl+b}").kill()
    again = start(sit_down)
    assert ("DL1AA is logged, but the logger stopped" in again.screen()) != finished
    again.kill()
    assert "is logged, but" not in start(sit_down).screen()
