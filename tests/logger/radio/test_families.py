"""One set of scenarios over every family of radios, through real Hamlib and the whole logger.

To try another Hamlib, put its `rigctld` first on the PATH.
"""

from dataclasses import dataclass

import pytest

from exports.cabrillo_writer import cabrillo_lines
from logger.settings import Settings
from rigctl import protocol, rigctld
from rigctl.families import readout
from rigctl.progress import State
from rigctl.specs import open_keyer, open_radio
from rigctl.station import Position
from support import needs
from support.desks import Operator
from support.equipment.transceivers import (
    Elecraft,
    Icom,
    Kenwood,
    OlderIcom,
    OldIcom,
    OldYaesu,
    Transceiver,
    Yaesu,
)
from support.needs import slow
from support.radios import Daemon, following, need_binding, wait_for
from wsem_base import system

QUICK = (Icom, Kenwood, OldYaesu)
FAMILIES = (*QUICK, OlderIcom, OldIcom, Elecraft, Yaesu)
WITH_MORSE = (Icom, Kenwood, Elecraft)
TELLING_SPLIT = tuple(family for family in FAMILIES if not family.BLIND)


def on(families):
    cases = [family if family in QUICK else slow(family)[0] for family in families]
    return pytest.mark.parametrize("family", cases)


@pytest.fixture(autouse=True)
def brisk_and_patient(monkeypatch):
    monkeypatch.setattr(rigctld, "POLL_SECONDS", 0.05)
    monkeypatch.setattr(protocol, "SLOW_SECONDS", 20)


@dataclass
class Shack:
    device: Transceiver
    op: Operator
    asked: list[str]

    def rounds(self, count=3):
        """Until the radio has been polled so many more times."""
        before = self.asked.count("m")
        wait_for(lambda: self.op.desk.tick() or self.asked.count("m") > before + count)

    def log_qso(self):
        """The frequency and the mode in the exported line."""
        self.op.type("dl1aaa 1{ctrl+l}")
        book = self.op.book
        lines = cabrillo_lines(book.contest, book.entrant, book.qsos, ermak=False)
        return " ".join([line for line in lines if line.startswith("QSO:")][-1].split()[1:3])


@pytest.fixture
def shack(family, tmp_path, sit_down, request):
    needs.program("rigctld")
    scheme = getattr(request, "param", "hamlib")
    if scheme == "pyhamlib":
        need_binding()
    with family(tmp_path / "port") as device:
        radio, asked = open_radio(device.spec(scheme)), []
        radio.on_traffic = lambda command, _reply: asked.append(command)
        keyer = open_keyer("rig" if family in WITH_MORSE else "serial:loop://", radio)
        op = sit_down("cq-m", positions=[Position(radio, keyer)], settings=Settings(wpm=48))
        op.wait_for("7020.0 CW")
        device.exchanges.clear()  # Hamlib 4.5 makes some as it opens the radio
        yield Shack(device, op, asked)
        op.desk.station.close()


@on(FAMILIES)
def test_the_dial_the_ab_key_and_the_mode_are_followed(shack):
    device, op = shack.device, shack.op
    device.turn_dial(7_026_000)
    op.wait_for("7026.0 CW")
    device.turn_dial(14_030_000)
    op.wait_for("14030.0 CW")
    assert shack.log_qso() == "14030 CW"
    device.press_ab()
    op.wait_for("7025.0 CW")
    op.type("21030\r")
    wait_for(lambda: device.hz == 21_030_000)
    assert device.other_hz == 14_030_000
    device.press_mode("USB")
    op.wait_for("21030.0 SSB")
    device.press_mode("CW")
    op.wait_for("21030.0 CW")
    assert (shack.log_qso(), device.exchanges) == ("21030 CW", [])


@pytest.mark.parametrize("listens_on", "AB")
@on(TELLING_SPLIT)
def test_split_is_logged_where_we_transmit_and_polling_disturbs_nothing(shack, listens_on):
    device, op = shack.device, shack.op
    if listens_on == "B":
        device.press_ab()
        op.wait_for("7025.0 CW")
        op.desk.runs.set_running(True)
    listening, transmitting = device.hz // 1000, device.other_hz // 1000
    device.split = True
    shown = f"{listening}.0 CW  split TX {transmitting}.0"
    op.wait_for(shown)
    device.changes.clear()
    shack.rounds()
    device.ptt = True
    op.wait_for("rig ok  TX")
    shack.rounds()
    assert shown in op.screen()
    device.ptt = False
    wait_for(lambda: not op.desk.station.reading.ptt)
    shack.rounds()
    assert (device.changes, device.hz // 1000, op.desk.runs.running) == ([], listening, True)
    assert shack.log_qso() == f"{transmitting} CW"
    op.type("3520\r")
    wait_for(lambda: not op.desk.station.reading.tuning)
    assert (device.hz, device.split, shack.log_qso()) == (3_520_000, False, "3520 CW")
    assert True not in device.exchanges


@on(FAMILIES)
def test_an_exchange_in_split_is_not_cut_and_the_run_goes_on(shack, family):
    device, op = shack.device, shack.op
    device.split = True
    if not family.BLIND:
        op.wait_for("split TX 7025.0")
    op.type("{pagedown}" * 8 + "ua9aaa\r")
    message = op.desk.sending.latest
    wait_for(lambda: message.progress.began)
    if family not in WITH_MORSE:
        device.ptt = True  # by the keyer's line
    wait_for(lambda: op.desk.tick() or not message.buffer.open)
    if family not in WITH_MORSE:
        device.ptt = False
    wait_for(lambda: op.desk.tick() or not op.desk.station.sending)
    assert (message.progress.state, op.desk.runs.running) == (State.FINISHED, True)
    # A radio whose Morse is not padded gets the gap after the call as a pause.
    keyed = {Kenwood: "UA9AAA 5NN TT1", Icom: "UA9AAA5NN TT1", Elecraft: "UA9AAA5NN TT1"}
    assert device.keyed == keyed.get(family, "")
    assert True not in device.exchanges


@on((OldYaesu, OlderIcom))
def test_a_transmit_frequency_that_is_not_polled_is_asked_for_before_sending(shack):
    device, op = shack.device, shack.op
    device.split = True
    op.wait_for("split TX 7025.0")
    device.other_hz = 7_030_000
    op.type("{f1}")
    op.wait_for("The transmit frequency has changed")
    wait_for(lambda: not op.desk.station.sending)
    assert ("split TX 7030.0" in op.screen(), op.desk.sending.latest.progress.began) == (True, False)
    op.type("{f1}")
    wait_for(lambda: op.desk.sending.latest.progress.began)


@on((Icom, Yaesu, OldYaesu))
def test_a_data_mode_is_phone_and_outlasts_a_change_of_band(shack):
    device, op = shack.device, shack.op
    device.hz = 14_200_000
    device.press_mode("PKTUSB")
    op.wait_for("14200.0 SSB")
    assert (shack.log_qso(), op.score > 0) == ("14200 PH", True)
    op.type("21250\r")
    wait_for(lambda: not op.desk.station.reading.tuning)
    assert (device.hz, device.mode) == (21_250_000, "PKTUSB")


@on((OldIcom,))
@pytest.mark.parametrize("shack", ["hamlib", "pyhamlib"], indirect=True)
def test_what_a_radio_cannot_tell_is_shown_as_unknown(shack):
    shack.op.wait_for("7020.0 CW  split?  rig ok  TX?")
    shack.op.wait_for("the transmit frequency is not guarded")


@pytest.mark.slow
@pytest.mark.parametrize("family", [Icom, Kenwood, OldYaesu])
@pytest.mark.parametrize("shack", ["pyhamlib"], indirect=True)
def test_the_binding_follows_too(shack):
    shack.device.turn_dial(7_030_000)
    shack.op.wait_for("7030.0 CW")
    shack.device.press_ab()
    shack.op.wait_for("7025.0 CW")
    shack.device.split = True
    shack.op.wait_for("7025.0 CW  split TX 7030.0")


@on((Icom,))
def test_split_with_no_transmit_frequency_is_logged_on_the_band_where_we_listen(shack, monkeypatch):
    assert shack.log_qso() == "7020 CW"
    monkeypatch.setattr(readout.Readout, "_ask_tx", lambda *_: 0)
    shack.device.hz, shack.device.split = 14_030_000, True
    shack.op.wait_for("14030.0 CW  split TX ?")
    assert "only the band" in shack.op.screen()
    assert shack.log_qso() == "14000 CW"


@pytest.mark.parametrize("family", [Icom, *slow(OlderIcom)])
@pytest.mark.parametrize("change", ["dial", *slow("mode")])
def test_behind_another_server_an_icom_is_right_or_stale(family, change, tmp_path):
    with family(tmp_path / "port") as device:
        flags = "-m", str(device.MODEL), "-r", str(device.path)
        with Daemon("rigctld", *flags) as server, following(server.spec) as radio:

            def is_honest():
                reading = radio.reading
                right = reading.fresh and (reading.hz, reading.mode) == (device.hz, device.mode)
                return right or "turn CI-V Transceive off" in reading.problem

            for step in range(1, 6):
                if change == "dial":
                    device.turn_dial(7_020_000 + 2000 * step)
                else:
                    device.press_mode(device.MODES[step])
                wait_for(is_honest)


@on((OldYaesu, OlderIcom))
def test_a_transmit_frequency_that_is_not_polled_is_marked_and_doubted_as_it_is_logged(shack):
    shack.device.split = True
    shack.op.wait_for("split TX 7025.0?")
    shack.device.other_hz = 7_030_000
    shack.log_qso()
    assert "TX 7025.0 is as last read" in shack.op.desk.notices.latest.text


@on((Icom, OlderIcom, Yaesu, OldYaesu))
def test_a_split_to_another_band_just_before_a_message_keys_nothing(shack, monkeypatch):
    device, op = shack.device, shack.op
    shack.rounds(1)
    monkeypatch.setattr(rigctld, "POLL_SECONDS", 60)
    polled = shack.asked.count("s")
    shack.op.desk.station.clear_rit()  # wakes it for one more round
    wait_for(lambda: shack.asked.count("s") > polled)
    device.other_hz, device.split = 14_020_000, True
    op.type("{f4}")
    op.wait_for("Split would transmit on 14020.0 kHz")
    assert (op.desk.sending.latest.progress.began, device.morse) == (False, [])


@on((OlderIcom,))
def test_a_radio_that_comes_back_on_its_other_vfo_is_pointed_out(shack):
    device, op = shack.device, shack.op
    device.unplug()
    op.wait_for("STALE")
    device.press_ab()
    device.plug()
    op.wait_for("check A/B")
    shack.log_qso()
    assert "check A/B" in op.desk.notices.latest.text
    device.turn_dial(7_030_000)
    op.wait_for("7030.0 CW")
    assert not op.desk.station.reading.caution


@pytest.mark.slow
def test_hamlib_does_not_meet_an_ft_857_that_is_off(tmp_path, monkeypatch):
    needs.program("rigctld")
    child, on_at_start = system.Child, []
    with OldYaesu(tmp_path / "port") as device:
        monkeypatch.setattr(system, "Child", lambda it: on_at_start.append(device.powered) or child(it))
        device.split, device.powered = True, False
        radio = open_radio(device.spec("hamlib"))
        radio.start(lambda: None)
        try:
            wait_for(lambda: "check the power" in radio.reading.problem)
            device.powered = True
            wait_for(lambda: radio.reading.fresh)
            radio.tune(7_040_000)
            wait_for(lambda: not radio.reading.tuning)
        finally:
            radio.close()
        assert (radio.reading.tx_hz, device.hz, device.other_hz) == (7_025_000, 7_040_000, 7_025_000)
    assert set(on_at_start) == {True}


@pytest.mark.slow
def test_a_cache_that_comes_back_does_not_give_one_vfo_for_the_other(tmp_path):
    with OldYaesu(tmp_path / "port") as device:
        flags = "-m", str(device.MODEL), "-r", str(device.path)
        with Daemon("rigctld", *flags) as server, following(server.spec) as radio:
            wait_for(lambda: radio.reading.fresh)
            server.ask("\\set_cache 60000")  # as when the server reopens the radio, only for longer
            wait_for(lambda: server.ask("\\get_cache") == ["0"])
            device.split = True
            wait_for(lambda: radio.reading.split)
            assert (radio.reading.hz, radio.reading.tx_hz) == (7_020_000, 7_025_000)
