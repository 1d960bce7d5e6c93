import pytest

from contests.rulefile import load_rules, rule_text
from logger.bandmap.spots import Spot
from logger.log.logbook import Logbook
from rigctl.station import Position
from support.keyers import FakeRadio
from support.logs import entrant_of
from support.radios import wait_for


@pytest.fixture
def tuned(sit_down, radio):
    def tune(contest, *steps):
        """Each step is typed, or is a turn of the knob. The kHz after each."""
        op, khz = sit_down(contest, positions=[Position(radio)]), []
        for step in steps:
            op.type(f"{step}\r") if isinstance(step, str) else radio.dial(step * 1000)
            radio.settle()
            op.desk.tick()
            khz.append(radio.truth.hz // 1000)
        return khz

    return tune


def test_a_band_goes_to_its_centre_of_activity(tuned):
    """As the IARU Region 1 VHF band plan has them."""
    centres = [144_300, 432_200, 1_296_200, 5_760_200, 10_368_200, 24_048_200]
    assert tuned("siberia-fd", "144 ssb", "432", "1296", "5.7g", "10g", "24g") == centres


def test_a_bare_mode_goes_to_its_own_last_good_frequency(tuned):
    khz = tuned("fo-champ", 7025, "ssb", 7090, "cw", "ssb", 7030, "cw", "ssb")
    assert 7063 <= khz[1] <= 7150
    assert khz[2:] == [7090, 7025, 7090, 7030, 7030, 7090]


def test_also_in_a_contest_that_recommends_no_segments(tuned):
    assert tuned("cq-m", 14_025, "ssb", "cw", "40 ssb")[1:] == [14_200, 14_025, 7100]


def test_a_frequency_and_then_its_mode_stay_together(tuned):
    assert tuned("fo-champ", "7080", "ssb") == [7080, 7080]


def test_on_vhf_a_station_can_be_asked_for_cw_where_it_is(tuned):
    khz = tuned("siberia-fd", "144060", "144310 ssb", "ra9yaa:cw", "{ctrl+w}fm")
    assert khz[2:] == [144_310, 145_500]


def test_the_centre_gives_way_to_the_contests_own_segments(tuned):
    cw, ssb, fm = tuned("popov-vhf", "144 cw", "ssb", "fm")
    assert (144_050 <= cw <= 144_100, ssb, fm) == (True, 144_300, 145_500)


def test_by_hand_no_frequency_is_invented_or_carried_into_the_wrong_segment(op):
    assert op.type("ssb\r").desk.dial.tuning == ("80m", 0, "SSB")


@pytest.mark.parametrize(("digital", "counted"), [("", "SSB"), ("DIGI", "DIGI"), ("RTTY", "RTTY")])
def test_what_a_data_mode_counts_as(sit_down, radio, tmp_path, digital, counted):
    rules = rule_text("cq-m").replace(
        "\nmodes = [", f'\nmodes = ["{digital}", ' if digital else "\nmodes = [", 1
    )
    Logbook.create(tmp_path / "cq-m.wsem", rules, load_rules("cq-m").date, entrant_of("cq-m")).close()
    op = sit_down("cq-m", positions=[Position(radio)])
    radio.set(mode="PKTUSB")
    assert op.desk.dial.tuning.mode == counted
    op.type("data\r")
    radio.set(fresh=False)  # a stale reading means what it meant
    assert op.desk.dial.tuning.mode == "SSB"


def test_data_as_phone_outlasts_a_restart(sit_down, tmp_path):
    def start():
        radio = FakeRadio(14_200_000)
        radio.set(mode="PKTUSB")
        return sit_down("cq-m", positions=[Position(radio)], resume_as="rig")

    rules = rule_text("cq-m").replace("\nmodes = [", '\nmodes = ["DIGI", ', 1)
    Logbook.create(tmp_path / "cq-m.wsem", rules, load_rules("cq-m").date, entrant_of("cq-m")).close()
    start().type("data\r").kill()
    again = start()
    assert (again.desk.dial.tuning.mode, "As before: DATA" in again.screen()) == ("SSB", True)


@pytest.mark.parametrize("radios", [1, 2])
def test_the_complaint_about_a_link_goes_when_it_is_back(sit_down, radio, radios):
    op = sit_down("cq-m", positions=[Position(radio), Position(FakeRadio())][:radios])
    radio.set(fresh=False, problem="No answer")
    wait_for(lambda: op.desk.tick() or "No answer" in op.desk.notices.latest.text)
    radio.set(fresh=True, problem="")
    wait_for(lambda: op.desk.tick() or "No answer" not in op.screen())


@pytest.mark.parametrize("split", [True, False])
def test_a_jump_to_a_spot_warns_of_a_split_that_stays(sit_down, radio, split):
    op = sit_down("cq-m", positions=[Position(radio)])
    radio.set(hz=7_020_000, tx_hz=7_022_000 if split else 7_020_000, split=split)
    op.desk.spotting.add_found(Spot("DL1AA", 7_030_000, "CW", by_hand=True), op.desk.clock.now())
    assert ("Split is still on: you transmit on 7022.0" in op.type("{ctrl+n}").screen()) == split
    assert op.desk.entry.call == "DL1AA"
