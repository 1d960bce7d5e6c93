import pytest

from logger import settings
from logger.transmit.recordings import Part, Recordings, Unrecorded

CALL = Part("F5", "{CALL}", "R9A/P")
EXCHANGE = Part("F2", "{EXCH}", "59 012")


def said(names, *parts, has_serial=True):
    folder = settings.home() / "voice" / "R4PAA_P"
    folder.mkdir(parents=True)
    for name in names.split():
        (folder / f"{name}.wav").touch()
    files, caption = Recordings("R4PAA/P").speech(parts, has_serial)
    return " ".join(file.stem for file in files), caption


def test_a_whole_word_comes_before_its_letters():
    assert said("R 9 A STROKE P 5 59 0 1 2 F2", CALL, EXCHANGE) == (
        "R 9 A STROKE P 59 0 1 2",
        "Playing: R9A/P 59 012",
    )


def test_a_call_with_a_letter_lacking_is_left_to_the_operator():
    assert said("R 9 STROKE P 59 0 1 2", CALL, EXCHANGE) == (
        "59 0 1 2",
        "Playing: 59 012. Say R9A/P yourself: no recording of A",
    )


def test_such_a_call_alone_is_refused():
    with pytest.raises(Unrecorded, match="No recording of F5 or of A"):
        said("R 9 STROKE P", CALL)


def test_a_serial_with_a_digit_lacking_falls_back_on_the_keys_recording():
    assert said("59 0 1 F2", EXCHANGE) == ("F2", "Playing: F2.wav. Say 59 012 yourself: no recording of 2")


def test_an_exchange_that_never_changes_is_the_keys_recording():
    assert said("59 0 1 2 F2", EXCHANGE, has_serial=False) == ("F2", "Playing: F2.wav")


def test_plain_words_are_not_spelt():
    with pytest.raises(Unrecorded, match="or of TEST"):
        said("T E S R 9 A", Part("F1", "test {MYCALL}", "TEST R9A"))


def test_an_unrecorded_tu_is_left_out():
    assert said("T U R 9 A", Part("F3", "TU {MYCALL}", "TU R9A")) == ("R 9 A", "Playing: R9A")


def test_the_start_of_a_french_call_is_not_a_message():
    assert said("F 1 F1", Part("F5", "{CALL}", "F1"))[0] == "F 1"
