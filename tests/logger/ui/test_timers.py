import pytest

from contests.qso import Entrant
from logger.forms.entrants import FieldError, checked_entrant
from logger.forms.setup import StationForm
from logger.log.logbook import Logbook
from rigctl.manual import ManualRadio
from rigctl.station import Position
from support.desks import Operator
from support.rule_files.limited import TEXT, limited


@pytest.fixture
def enter(tmp_path):
    opened = []

    def enter(category, radios=1, **details):
        entrant = checked_entrant(limited(), Entrant("K1AA", category, exchange={"zone": "5"}, **details))
        book = Logbook.create(tmp_path / "log.wsem", TEXT, limited().date, entrant)
        opened.append(Operator(book, [Position(ManualRadio()) for _radio in range(radios)]))
        return opened[0].type("7010\r")

    yield enter
    for operator in opened:
        operator.close()


def test_the_time_runs_out_and_logging_goes_on(enter):
    operator = enter("SO-1H").type("k2aa 1 2\r")
    operator.clock.time += 20 * 60
    assert "Time left 0:40" in operator.screen()
    assert "A break if no QSO before 00:31" in operator.screen()
    operator.type("k3aa 1 3\r").clock.time += 20 * 60
    operator.type("k4aa 1 4\r").clock.time += 20 * 60
    assert "TIME IS UP" in operator.screen()
    operator.type("k5aa 1 5\r")
    assert (len(operator.log), operator.score) == (4, 6 * 3)
    operator.book.edit(3, void=True)  # which leaves a break
    assert operator.book.sheet.scores[4].verdict == "ok"


def test_the_warning_comes_before_the_qso(enter):
    operator = enter("MS").type("k2aa 1 2\r")
    operator.clock.time += 3 * 60
    assert "TX0 Stay on 40 m: 7 min" in operator.screen()
    assert "TX0 TOO EARLY: 7 min more on 40 m" in operator.type("14010\r").screen()
    operator.clock.time += 7 * 60
    assert "TOO EARLY" not in operator.screen()


def test_changes_serials_by_band_and_the_transmitter_on_disk(enter):
    operator = enter("M2").type("txid 1\rk2aa 1 2\r14010\rk3aa 1 3\r7010\rk4aa 1 4\r")
    assert "TX1 Changes 2/2" in operator.screen()
    assert "TX1 NO CHANGES LEFT until 01:00" in operator.type("14010\r").screen()
    with Logbook(operator.book.path) as again:
        assert [(qso.sent[0], qso.transmitter) for qso in again.qsos] == [("001", 1), ("001", 1), ("002", 1)]


@pytest.mark.parametrize(("category", "transmitter"), [("M2", 0), ("SOAB-MIX-HP", None)])
def test_each_of_two_radios_is_a_transmitter_where_the_category_has_two(enter, category, transmitter):
    assert enter(category, radios=2).type("k2aa 1 2\r").book.last.transmitter == transmitter


def test_an_overlay_and_chosen_bands(enter):
    with pytest.raises(FieldError, match="ROOKIE, CLASSIC"):
        enter("MS", overlay="classic")
    with pytest.raises(FieldError, match="2 bands"):
        enter("SO2B", band="80m 40m 20m")
    operator = enter("SO2B", band="40m,15m", overlay="classic").type("k2aa 1 2\r14010\rk3aa 1 3\r")
    assert "CLASSIC Time left 1:00" in operator.screen()
    assert operator.score == 2


def test_the_station_form_keeps_the_choices_and_drops_an_overlay_that_is_no_longer_open(enter):
    book = enter("SO2B", band="40m,15m", overlay="classic").book
    StationForm(book, print).save()
    assert (book.entrant.bands, book.entrant.overlay) == (("40m", "15m"), "CLASSIC")
    form = StationForm(book, print)
    next(field for field in form.fields if field.key == "category").value.set("MS")
    form.save()
    assert (book.entrant.category, book.entrant.bands, book.entrant.overlay) == ("MS", (), "")


def test_the_multiplier_position_is_warned_of_a_call_that_is_none(enter):
    operator = enter("MS").type("k2aa 1 2\r")
    assert "MULTIPLIER" not in operator.type("k2ab 1 2").screen()
    assert "TX1: K2AB is NO NEW MULTIPLIER" in operator.type(":txid 1\r").screen()
    assert "MULTIPLIER" not in operator.type("{ctrl+w}ja1aa 1 25").screen()
