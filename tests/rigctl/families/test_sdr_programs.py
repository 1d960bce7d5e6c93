import pytest

from support.equipment.sdr_programs import Gqrx, Quisk, SdrPlusPlus
from support.radios import following, tuned, wait_for


@pytest.mark.parametrize(("make", "blind"), [(Gqrx, ("ptt",)), (SdrPlusPlus, ("ptt",)), (Quisk, ())])
def test_an_sdr_program_is_read_and_tuned(make, blind):
    with make() as program, following(program.spec) as radio:
        reading = radio.reading
        assert (reading.hz, reading.tx_hz, reading.mode, reading.blind) == (7_020_000, 7_020_000, "CW", blind)
        assert "cannot send Morse" in reading.morse_refusal
        reading = tuned(radio, 14_200_000, "USB")
        assert (reading.hz, reading.mode, reading.refusal) == (14_200_000, "USB", "")
        assert (program.hz, program.mode, program.passband) == (14_200_000, "USB", 500)
        assert program.heard.count("\\chk_vfo") == 1  # the link never fell out of step


def test_quisks_split_button_is_seen():
    with Quisk() as program, following(program.spec) as radio:
        program.tx_hz = 7_025_000
        wait_for(lambda: radio.reading.split)
        assert (radio.reading.hz, radio.reading.tx_hz) == (7_020_000, 7_025_000)
