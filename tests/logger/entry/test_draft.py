"""What went on the air is what is logged."""

import random
import re
import shutil

import pytest

from logger.settings import Settings
from rigctl.station import Position
from support import needs
from support.keyers import FakeKeyer, FakeRadio
from support.radios import wait_for

BANDS = {144_050_000: "2m", 432_050_000: "70cm", 3_520_000: "80m", 7_020_000: "40m"}


def position(hz=7_020_000):
    return Position(FakeRadio(hz), FakeKeyer())


def serials(op):
    op.book.catch_up()
    return [(qso.call, qso.band, op.book.contest.exchange.serial(qso.sent)) for qso in op.book.qsos]


def test_each_radio_has_a_qso_of_its_own(sit_down):
    first, second = position(144_050_000), position(432_050_000)
    op = sit_down("siberia-fd", positions=[first, second]).type("nr 3\rra9yaa\r4 no33mp")
    assert first.keyer.sent == ["RA9YAA 5NN TT3 NO15LA"]
    op.type("\\\r")
    assert (op.log, "Call [RA9YAA  " in op.screen()) == ([], True)
    assert serials(op.type("\\\r")) == [("RA9YAA", "2m", 3)]


def test_band_mode_and_report_stay_as_sent_when_the_radio_moves(sit_down):
    here = position(144_050_000)
    op = sit_down("siberia-fd", positions=[here]).type("nr 3\rra9yaa[559\r\r4 no33mp")
    here.keyer.finish()
    here.radio.set(hz=432_200_000, tx_hz=432_200_000, mode="USB")
    assert "Sent  559 003 NO15LA on 144050.0 CW" in op.screen()
    qso = op.type("\r").book.last
    assert (qso.hz, qso.mode, qso.sent, qso.received[0]) == (
        144_050_000,
        "CW",
        ("559", "003", "NO15LA"),
        "599",
    )
    assert len(here.keyer.sent) == 1  # no TU on the other band


def test_an_exchange_sent_anew_on_another_band_says_that_its_number_changed(sit_down):
    here = position(144_050_000)
    op = sit_down("siberia-fd", positions=[here]).type("nr 3\rra9yaa\r")
    here.radio.dial(432_050_000)
    assert "Your serial is 001, no longer 003" in op.type("{f2}").screen()
    assert serials(op.type("4 no33mp\r")) == [("RA9YAA", "70cm", 1)]


@pytest.mark.parametrize("keys", ["ua3aaa\r", "ua3aaa 1"])
def test_a_wiped_number_goes_to_a_second_logger_at_once_with_a_warning(sit_down, keys):
    sit_down(positions=[position()]).type(keys + "{ctrl+w}")
    other = sit_down().type("7025\rua3bbb")
    assert "Serial 001 may have gone to UA3AAA" in other.screen()
    assert serials(other.type(" 1 ko85\r")) == [("UA3BBB", "40m", 1)]


def test_a_wiped_number_is_not_skipped_and_if_it_comes_back_too_late_it_is_logged_as_sent(sit_down):
    one = sit_down(positions=[position()]).type("ua3aaa\r{ctrl+w}")
    one.desk.tick()
    sit_down().type("7025\rua3bbb 1 ko85\r")
    assert [serial for *_, serial in serials(one.type("{ctrl+z}1 ko85{ctrl+l}"))] == [1, 1]
    assert "Another QSO has that serial too" in one.book.notes[-1].text


def test_a_paper_process_leaves_a_sent_number_alone(sit_down):
    live = sit_down(positions=[position()]).type("ua3aaa\r")
    sit_down(paper=True).type("1600 ua3bbb 1 ko85\r")
    assert [serial for *_, serial in serials(live.type("1 ko85\r"))] == [2, 1]


def test_a_number_that_paper_insists_on_is_still_logged_as_sent_and_reported(sit_down):
    live = sit_down(positions=[position()]).type("ua3aaa\r")
    sit_down(paper=True).type("nr 1\r1600 ua3bbb 1 ko85\r")
    assert [serial for *_, serial in serials(live.type("1 ko85\r"))] == [1, 1]
    assert (live.desk.notices.bells, "Another QSO has that serial" in live.screen()) == (1, True)


def test_with_the_lock_folder_deleted_two_loggers_still_differ_and_the_change_is_told(sit_down):
    needs.posix("way to delete an open file")
    one, other = sit_down().type("ua3aaa 1 ko85"), sit_down()
    shutil.rmtree(one.book.lock_folder)
    other.type("ua3bbb 1 ko85\r")
    assert [serial for *_, serial in serials(one.type("\r"))] == [1, 2]
    assert "Your serial is 002, no longer 001" in one.screen()


class Seat:
    """A logger with two radios, and a listener who knows only what the keyers sent."""

    def __init__(self, sit_down, contest, frequencies, heard):
        self.positions = [position(hz) for hz in frequencies]
        settings = Settings(cut_numbers="none", cq_pause=120)  # so that only keys send
        self.op = sit_down(contest, positions=self.positions, settings=settings)
        self.op.book.change_setup(messages={"run.F6": "<TU> {LOG}{WIPE}{S&P}"})
        self.heard = heard

    def press(self, keys):
        call = self.op.entry.call
        self.op.type(keys)
        for each in self.positions:
            for text in each.keyer.sent:
                # With no call typed, an exchange is a repeat for a station that is logged.
                if exchange := re.search(r"(?:([1-5][1-9]9) )?([0-9]{3}) (LO45|NO15LA|\2)$", text):
                    if call and text.startswith("UA"):  # it may be a stacked one
                        call = text.split()[0]
                    report = exchange[1] or self.heard.get(call, ("", None))[1]
                    self.heard[call] = (BANDS[each.radio.truth.hz], report, exchange[2])
            each.keyer.sent.clear()
            each.keyer.finish()
        wait_for(lambda: not self.op.desk.station.sending)


@pytest.mark.parametrize("seed", [0, *needs.slow(*range(1, 6))])
@pytest.mark.parametrize("contest", ["siberia-fd", "fo-champ"])
def test_whatever_the_keys_radios_and_loggers_the_log_has_what_was_sent(sit_down, contest, seed):
    rng, heard = random.Random(seed), {}
    frequencies = list(BANDS)[:2] if contest == "siberia-fd" else list(BANDS)[2:]
    seats = [Seat(sit_down, contest, frequencies, heard) for _each in range(2)]
    paper = sit_down(contest, paper=True)
    calls = (f"UA{digit}{a}{b}" for digit in range(10) for a in "ABCDEFG" for b in "ABCDEFG")
    keys = [
        *"\r\r\r\r;='\\\\",
        *["{f2}", "{f11}", "{ctrl+w}", "{ctrl+z}", "{ctrl+u}", "{ctrl+l}", "{escape}", "[579\r"],
        *["+", "{ctrl+r}", "{pageup}", "{f6}", "{ctrl+k}r\r"],
    ]
    for _step in range(250):
        seat, chance = rng.choice(seats), rng.random()
        draft = seat.op.entry.draft
        if chance < 0.03:
            paper.type(f"{next(calls)} 1 no33mp\r")
        elif chance < 0.05:
            shutil.rmtree(paper.book.lock_folder, ignore_errors=True)
        elif chance < 0.15:
            rng.choice(seat.positions).radio.dial(rng.choice(frequencies))
        elif chance < 0.6 and draft.empty:
            seat.press(next(calls))
        elif chance < 0.35 and not draft.exchange.text:
            seat.press(" 1 no33mp")
        else:
            seat.press(rng.choice(keys))
            seat.op.workspace.overlay = None
        for op in (*(each.op for each in seats), paper):
            op.desk.tick()
    logged = [qso for qso in paper.book.qsos if qso.call in heard]
    assert len(logged) >= 3
    for qso in logged:
        band, report, serial = heard[qso.call]
        assert (qso.band, qso.sent[-2]) == (band, serial)
        assert report in (None, qso.sent[0])
    numbers = [(band if contest == "siberia-fd" else "", serial) for _call, band, serial in serials(paper)]
    told = [note for note in paper.book.notes if "Another QSO has that serial" in note.text]
    assert len(numbers) - len(set(numbers)) == len(told)


@pytest.mark.parametrize("seed", range(8))
def test_however_the_typing_races_the_keyer_the_last_call_heard_is_the_one_logged(sit_down, seed):
    rng, keyer = random.Random(seed), FakeKeyer(paced=True)
    settings = Settings(cut_numbers="none", autosend=rng.choice([0, 3, 4]))
    op = sit_down(positions=[Position(FakeRadio(), keyer)], settings=settings)
    for serial in range(1, 13):
        call = f"UA{rng.randrange(10)}" + "".join(rng.choices("ABCDEFG", k=3))
        keys = [key for letter in call for key in rng.choice([[letter], ["X", "{backspace}", letter]])]
        keys.insert(rng.randrange(keys.index(call[2]) + 1, len(keys) + 1), ";")
        for key in [*keys, rng.choice(" \r"), "1 ko85"]:
            op.type(key)
            # A slip that has gone on the air with the whole call is mended in the call field.
            keyer.key(0 if key == "X" else rng.choice([0, 0, 1, 3]))
        keyer.finish()
        went = [text.split()[0] for text in keyer.sent]
        assert op.entry.draft.sent.to == went[-1]
        op.type("\r")
        keyer.finish()
        assert keyer.sent[-2].endswith(f" {serial:03d} LO45")
        assert keyer.sent[-1] == ("TU R4PAA" if went[-1] == call else f"{call} TU R4PAA")
        assert op.log[-1] == f"{call} {serial:03d} LO45 001 KO85"
        keyer.sent.clear()
