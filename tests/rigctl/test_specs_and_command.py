import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

from rigctl.devices import Reading
from rigctl.discovery import Model, hamlib_models
from rigctl.hamlib import Wiring
from rigctl.specs import open_keyer, open_radio
from support import needs
from support.radios import DummyRig, refusing_port
from wsem.cli.rig import rig
from wsem_base import system
from wsem_base.errors import WsemError

BY_PATH = "/dev/serial/by-path/pci-0000:00:14.0-usb-0:2:1.0-port0"


@pytest.mark.parametrize(
    ("spec", "wiring"),
    [
        ("hamlib:3073:COM3", Wiring(3073, "COM3")),
        (" Hamlib:3073:COM12:115200 ", Wiring(3073, "COM12", 115200)),
        (f"hamlib:2014:{BY_PATH}", Wiring(2014, BY_PATH)),
        (f"pyhamlib:2014:{BY_PATH}:9600,offset=116000", Wiring(2014, BY_PATH, 9600)),
        ("hamlib:4:localhost:12345", Wiring(4, "localhost:12345")),
        ("hamlib:1", Wiring(1, "")),
    ],
)
def test_devices_and_baud_rates(spec, wiring):
    assert open_radio(spec).server.wiring == wiring


@pytest.mark.parametrize(
    ("radio", "keyer", "cause"),
    [
        ("icom", "", "'icom' is not a radio"),
        ("rigctld://host:99999", "", "not HOST:PORT"),
        ("hamlib:IC-7300:COM3", "", "not 'IC-7300'"),
        ("hamlib:3073", "", "port is missing"),
        ("hamlib:3073:COM3:9601", "", "9601 is not a baud rate"),
        ("hamlib:3073:COM3,ofset=1", "", "'ofset' is not an option"),
        ("hamlib:3073:COM3,offset=nan", "", "offset cannot be 'nan'"),
        ("none", "rig", "needs a radio"),
        ("none", "paddle", "'paddle' is not a keyer"),
        ("none", "winkeyer:", "port is missing"),
        ("none", "serial:COM1,key=rts,ptt=rts", "cannot share"),
        ("hamlib:3073:COM3", "serial:COM3", "is the radio's port"),
    ],
)
def test_a_bad_spec_names_the_cause(radio, keyer, cause):
    with pytest.raises(WsemError, match=cause):
        open_keyer(keyer, open_radio(radio))


SCHEMES = ["rigctld://", "hamlib:", "hamlib:1:", "serial:", "winkeyer:", "cwdaemon://"]
PARTS = st.sampled_from([":", ",", "=", "1", "²", "\0", "[", "COM3", ",offset=", ",civ=", "{x}"]) | st.text()


@given(st.sampled_from(SCHEMES), st.lists(PARTS, max_size=6))
def test_any_spec_gives_a_device_or_a_clear_error(scheme, parts):
    for opener in open_radio, lambda spec: open_keyer(spec, open_radio("hamlib:1:COM1")):
        try:
            assert hasattr(opener(scheme + "".join(parts)), "start")
        except WsemError as error:
            assert str(error)


def test_the_radio_by_hand():
    radio, changes = open_radio("none"), []
    radio.start(lambda: changes.append(radio.reading))
    radio.tune(7_020_000)
    radio.tune(mode="CW")
    radio.tune(mode="CW")
    assert changes[1:] == [Reading(7_020_000, "CW", 7_020_000, fresh=True)]


def run(*arguments):
    return CliRunner().invoke(rig, arguments, catch_exceptions=False).output


def test_models_are_listed_and_searched():
    needs.program("rigctld")
    assert Model(1025, "Yaesu", "MARK-V Field FT-1000MP") in hamlib_models()
    found = run("--search", "icom ic7300")
    assert "3073  Icom IC-7300" in found and "wsem rig hamlib:3073:" in found and "Kenwood" not in found
    assert "No model matches 'zzz'" in run("--search", "zzz")
    assert "2014  Kenwood TS-2000" in run()


def test_the_link_is_tested():
    with DummyRig() as dummy:
        dummy.tune(7_020_500, "CW")
        dummy.split(7_025_000)
        assert (
            run(dummy.spec) == "The radio answers: 7020.50 kHz CW\nSplit is on: it transmits on 7025.00 kHz\n"
        )
    assert run("hamlib:1").startswith("The radio answers: 145000.00 kHz FM\nThis radio does not tell its PTT")
    assert "No link is needed" in run("none")
    with refusing_port() as port, pytest.raises(WsemError, match="Is Hamlib's server running"):
        run(f"rigctld://127.0.0.1:{port}")


@pytest.mark.parametrize("arguments", [(), ("hamlib:1",), ("pyhamlib:1",)])
def test_advice_without_hamlib(monkeypatch, arguments):
    monkeypatch.setattr(system, "hamlib_program", lambda _name: None)
    monkeypatch.setattr(system, "pythons", list)
    with pytest.raises(WsemError, match="is missing: install"):
        run(*arguments)
