"""Stations that are asked to another band or mode."""

import pytest

from contests.qso import stamp
from rigctl.devices import Message
from support.simulations.practice import Operator
from wsem.practice.on_air.ether import Vfo
from wsem.practice.on_air.levels import LEVELS
from wsem.practice.simulation.airwaves import Channel


def all_rounder(operator):
    """Works callers until one is worked whose category has every band and mode."""
    channels = operator.band.scene.schedule.population.airwaves.frequencies
    stations = {station.call: station for station in operator.band.stations}
    while len(stations[call := operator.run_one()].channels) < len(channels):
        pass
    return call


def go(operator, band, mode):
    """To a clear frequency. Returns what is heard there."""
    frequencies = operator.band.scene.schedule.population.airwaves.frequencies[Channel(band, mode)]
    dials = (Vfo(hz, mode) for hz in frequencies)
    operator.band.tune(next(d for d in dials if not any(d.hears(r.dial) for r in operator.band.runners)))
    return operator.listen(7)


@pytest.mark.parametrize("words", ["PSE QSY", "QSY 40", "QSY 7025", "QSY 7 CW?"])
@pytest.mark.parametrize("we_begin", [True, False])
@pytest.mark.slow
def test_a_station_follows_when_asked(words, we_begin):
    operator = Operator()
    call = all_rounder(operator)
    assert operator.send(words) == ["OK QSY"]
    assert go(operator, "40m", "CW") == [f"{operator.call} DE {call}"]
    if we_begin:
        operator.log(call, operator.send(f"{call} {operator.exchange}")[0])
    else:
        operator.answer(call)
    assert set(operator.verdicts()) == {"ok"}
    assert [qso.band for qso in operator.qsos if qso.call == call] == ["80m", "40m"]


def test_nobody_follows_unasked_or_to_another_place_than_was_agreed():
    operator = Operator()
    all_rounder(operator)
    assert operator.send("QSY 40 SSB") == ["OK QSY"]
    assert go(operator, "40m", "CW") == []


@pytest.mark.parametrize("words", ["QSY 80 CW", "QSY 20", "QSY 99999999999"])
def test_a_dupe_or_a_band_outside_the_contest_is_refused(words):
    operator = Operator()
    all_rounder(operator)
    assert operator.send(words) == ["SRI NO"]


def test_a_station_that_calls_cq_keeps_its_frequency():
    operator = Operator()
    operator.answer_a_cq()
    assert operator.send("QSY 40") == ["SRI NO"]


@pytest.mark.parametrize(("minutes", "comes"), [(5, False), (20, True), (35, False)])
def test_a_sked_is_kept_at_its_time(minutes, comes):
    operator = Operator("siberia-fd")
    call = all_rounder(operator)
    assert operator.send(f"SKED {stamp(int(operator.ether.now) + 20 * 60, '%H%M')} 432") == ["OK SKED"]
    operator.wait(minutes * 60)
    assert go(operator, "70cm", "CW") == ([f"{operator.call} DE {call}"] if comes else [])


def test_on_phone_the_stacked_caller_answers_after_a_corrected_call_and_the_thanks():
    operator = Operator("districts", level=LEVELS[1]._replace(callers=(2,)))
    first, second = operator.cq()
    operator.log(first, operator.send(f"{first} {operator.exchange}")[0])
    operator.band.send(Message(f"{first} TU {operator.call}"))
    operator.log(second, operator.send(f"{second} {operator.exchange}")[0])
    assert operator.verdicts() == ["ok", "ok"]
