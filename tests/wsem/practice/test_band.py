"""The band's behaviour, on a clock that the test turns."""

from collections import Counter
from random import Random

import pytest
from msgspec.structs import replace

from contests.qso import Entrant, stamp
from rigctl.cw_buffer import LIVE, CwBuffer
from rigctl.devices import Message
from support.needs import slow
from support.simulations.practice import EVERY_CONTEST, Operator, contest_named
from wsem.practice.ending import report
from wsem.practice.live import PracticeClock
from wsem.practice.on_air.ether import LOST, Vfo
from wsem.practice.on_air.levels import LEVELS
from wsem.practice.on_air.overs import understand
from wsem.practice.simulation.stations import Population

EASY = LEVELS[1]


def one_off(call):
    return call[:-1] + ("X" if call[-1] != "X" else "Y")


@pytest.mark.parametrize("name", EVERY_CONTEST)
@pytest.mark.slow
def test_good_copy_loses_nothing_and_the_stations_agree_with_each_other(name):
    operator = Operator(name)
    for number in range(2):
        operator.answer_a_cq(number)
    operator.band.tune(Operator(name).ether.dial)
    for _qso in range(8):
        operator.run_one()
    assert operator.verdicts() == ["ok"] * 10
    others = operator.results.entries.values()
    assert {line.verdict for entry in others for line in entry.lines} == {"ok"}
    assert not [entry for entry in others if entry.status == "disqualified"]
    assert sum(len(entry.lines) for entry in others) > 100


def test_a_caller_gives_a_fill_of_its_call_or_its_exchange_when_asked():
    operator = Operator()
    (call,) = operator.cq()
    assert operator.send("?") == [f"{call} {call}"]
    assert operator.send(f"{call[:3]}?") == [f"{call} {call}"]
    (answer,) = operator.send(f"{call} {operator.exchange}")
    assert operator.send("NR?") == operator.send("AGN") == [answer.removeprefix("TU ")]
    assert operator.send("CALL?") == [f"{call} {call}"]


@pytest.mark.parametrize("corrects", [True, False])
def test_a_caller_corrects_its_call(corrects):
    operator = Operator()
    (call,) = operator.cq()
    (answer,) = operator.send(f"{one_off(call)} {operator.exchange}")
    assert answer.startswith(f"DE {call} {call} ")
    operator.log(call if corrects else one_off(call), answer)
    operator.send(f"{call * corrects} TU {operator.call}")
    assert operator.verdicts() == ["ok" if corrects else "bad-call"]


def test_the_call_and_the_exchange_may_come_apart():
    operator = Operator()
    (call,) = operator.cq()
    assert operator.send(call) == ["NR?"]
    operator.log(call, operator.send(operator.exchange)[0])
    assert operator.verdicts() == ["ok"]


def test_a_station_logs_what_was_sent_and_not_what_was_meant():
    operator = Operator()
    (call,) = operator.cq()
    operator.log(call, operator.send(f"{call} TT7 {operator.sent[1]}")[0])
    assert operator.verdicts() == ["partner-bad-exchange"]


def test_a_message_cut_short_is_heard_only_so_far():
    operator = Operator()
    call = operator.find()
    (answer,) = operator.send(operator.call)
    operator.band.send(Message(f"TU {operator.exchange}"))
    operator.wait(1.5)
    operator.band.stop()
    assert operator.listen(2) == ["NR?"]
    operator.log(call, answer)
    assert operator.verdicts() == ["not-in-log"]


def test_quitting_during_the_last_message_keeps_the_qso():
    operator = Operator()
    call = operator.find()
    (answer,) = operator.send(operator.call)
    operator.band.send(Message(f"TU {operator.exchange}"))
    operator.log(call, answer)
    assert operator.verdicts() == ["ok"]


def test_the_easiest_level_waits_for_the_slowest_typist():
    operator = Operator()
    (call,) = operator.cq()
    operator.wait(300)
    (answer,) = operator.send(f"{call} {operator.exchange}")
    operator.wait(300)
    operator.log(call, answer)
    operator.send("TU")
    assert operator.verdicts() == ["ok"]


def test_a_harder_level_does_not():
    operator = Operator(level=LEVELS[2])
    operator.cq()
    operator.wait(90)
    assert operator.send("?") == []


def test_a_station_is_found_by_tuning_and_refuses_a_dupe():
    operator = Operator()
    assert operator.listen(30) == []
    call = operator.find()
    assert f"WSEM {call} {call} WSEM" in operator.listen(15)
    operator.answer_a_cq()
    assert operator.send("NR?") == [" ".join(operator.qsos[0].received)]
    assert operator.send(operator.call) == [f"{operator.call} QSO B4"]
    assert operator.send(f"CQ {operator.call}") == [f"QRL QSY DE {call}"]
    operator.band.tune(operator.ether.dial._replace(mode="SSB"))
    assert operator.listen(30) == []


def test_in_a_new_tour_the_same_station_is_no_dupe():
    operator = Operator("districts")
    call = operator.answer_a_cq()
    operator.wait(3600)
    assert operator.band.runner.station.call == call
    (answer,) = operator.send(operator.call)
    assert answer.startswith(f"{operator.call} 59 ")


def test_nobody_answers_or_works_after_the_end():
    operator = Operator("districts")
    operator.wait(2 * 3600 + 60)
    assert operator.send(f"CQ {operator.call}") == []
    logged = [qso for station in operator.band.stations for qso in operator.band.scene.logs.qsos(station)]
    assert {operator.contest.tour(qso.time) for qso in logged} == {1, 2}
    assert 25 < len(logged) / len(operator.band.stations) / 2 < 45  # the level promises about 35 an hour


def test_a_worked_out_band_says_so():
    operator = Operator("siberia-fd")
    scene = operator.band.scene
    for station in operator.band.stations:
        scene.schedule.book(station.call, operator.call, scene.time, station.channels[0]._replace(band="2m"))
    assert operator.send(f"CQ {operator.call}") == []
    assert "another band" in operator.ether.heard[-1]


def test_in_a_pile_up_only_the_station_named_answers():
    operator = Operator(level=EASY._replace(callers=(3,)))
    first, second, third = operator.cq()
    (answer,) = operator.send(f"{second} {operator.exchange}")
    operator.log(second, answer)
    assert {first, third} <= set(operator.send(f"TU {operator.call}"))
    assert operator.verdicts() == ["ok"]


def test_the_hardest_level_has_pile_ups_and_loses_characters():
    operator = Operator(level=LEVELS[3])
    heard = [operator.cq() for _cq in range(15)]
    assert max(map(len, heard)) >= 3
    assert 0 < sum(LOST in call for calls in heard for call in calls) < sum(map(len, heard))


def test_stations_make_mistakes_of_their_own():
    operator = Operator(level=EASY._replace(mistakes=0.6))
    for _qso in range(40):
        (call,) = operator.cq()
        while (answer := operator.send(f"{call} {operator.exchange}")) == ["NR?"]:
            pass
        operator.log(call, answer[0])
        operator.send("TU")
    assert set(operator.verdicts()) == {"ok", "partner-bad-exchange", "not-in-log", "no-log"}


@pytest.mark.parametrize("corrects", [True, False])
def test_a_station_that_miscopies_the_operators_call_can_be_corrected(corrects):
    for seed in range(50):
        operator = Operator(level=EASY._replace(mistakes=0.5), seed=seed)
        call = operator.find()
        (answer,) = operator.send(operator.call)
        if not answer.startswith(operator.call) and operator.band.runner.station.sends_log:
            break
    while operator.send(f"{operator.call * corrects} TU {operator.exchange}") == ["NR?"]:
        pass
    operator.log(call, answer)
    assert operator.verdicts() == ["ok" if corrects else "partner-bad-call"]


def test_a_seed_repeats_a_run_however_the_clock_is_stepped():
    def run(seed, step):
        operator = Operator(level=LEVELS[3], seed=seed)
        start = operator.ether.now
        for second in range(0, 120, step):
            if second % 20 == 0:
                operator.band.send(Message(f"CQ {operator.call}"))
            operator.band.advance(start + second + step)
        heard = [copy.text(operator.ether.now) for copy in operator.ether.heard]
        return heard, [operator.band.scene.logs.qsos(station) for station in operator.band.stations]

    assert run(1, 1) == run(1, 20) != run(2, 20)


def test_a_slower_operator_meets_the_same_callers():
    def callers(pause):
        operator = Operator()
        return [(operator.wait(pause), operator.run_one())[1] for _qso in range(5)]

    assert callers(0) == callers(17)


@pytest.mark.parametrize("level", [*slow(1, 2), 3])
def test_no_order_of_keys_upsets_the_stations_logs(level):
    operator, rng = Operator("popov-vhf", LEVELS[level]._replace(mistakes=0)), Random(level)
    band = operator.band
    dials = [operator.ether.dial] * 3 + [runner.dial for runner in band.runners[:3]] + [Vfo(1, "")]
    for _step in range(1500):
        calls = [caller.station.call for caller in band.pileup.callers] or ["R1ZZ"]
        texts = ["CQ", "TU", "?", "QSO B4", "", "Я", operator.call, operator.exchange]
        text = rng.choice([*texts, f"{rng.choice(calls)} {operator.exchange}"])
        if (roll := rng.random()) < 0.05:
            band.tune(rng.choice(dials))
        elif roll < 0.1:
            band.stop()
        elif not band.sending:
            band.send(Message(text))
        operator.wait(rng.uniform(0, 4))
    operator.entry()
    lines = [line for entry in operator.results.entries.values() for line in entry.lines]
    assert {line.verdict for line in lines if line.qso.call != operator.call} == {"ok"}
    with_operator = Counter(line.station for line in lines if line.qso.call == operator.call)
    assert set(with_operator.values()) == {1}
    for station in band.stations:
        serials = [int(qso.sent[1]) for qso in band.scene.logs.qsos(station)]
        assert serials == list(range(1, len(serials) + 1))


def test_the_report_gives_both_scores_each_loss_and_the_place():
    operator = Operator("ural-cup")
    calls = [operator.run_one() for _qso in range(3)]
    field, serial = operator.qsos[1].received
    operator.qsos[1] = replace(operator.qsos[1], received=(field, "777"))
    entry = operator.entry()
    fields = [qso.received[0] for qso in operator.qsos]
    text = "\n".join(report(operator.results, operator.call))
    assert f"Claimed score: {3 * len(set(fields)) + 30}, QSOs: 3" in text
    assert f"Final score: {2 * len(set(fields[::2])) + 20}, QSOs: 2" in text
    assert f"{calls[1]}  {field} 777" in text
    assert f"logged 777, sent {serial}" in text
    better = sum(other.score > entry.score for other in operator.results.entries.values())
    assert f"Place {better + 1} of 151 " in text


@pytest.mark.parametrize(
    ("name", "locator", "text", "calls", "values"),
    [
        ("ural-cup", "NO15LA", "UA9AN NO TTN", ("UA9AN",), ("NO", "009")),
        ("fo-champ", "NO15LA", "UN7T ATT NO15", ("UN7T",), ("100", "NO15")),
        ("fo-champ", "LO45AA", "TU T12 T12 LO45 LO45", (), ("012", "LO45")),
        ("cq-m", "LO45AA", "N4TT 5NN TNT", ("N4TT",), ("599", "090")),
        ("cq-m", "LO45AA", "9A?", ("9A",), ("", "")),
        ("cq-m", "LO45AA", "R?3FZF", ("R?3FZF",), ("", "")),
        ("cq-m", "LO45AA", "R4PB TU R4PAA", ("R4PB",), ("", "")),
        ("popov-vhf", "LO88DA", "R9FB 59 059 LO88DB", ("R9FB",), ("59", "059", "LO88DB")),
    ],
)
def test_cut_numbers_are_told_from_calls_and_locators(name, locator, text, calls, values):
    over = understand(text, contest_named(name), Entrant("R4PAA", locator=locator))
    assert (over.calls, over.values) == (calls, values)


@pytest.mark.parametrize(
    ("call", "locator", "begins", "category"),
    [("UA9AZA", "", "MO", "SO-MIX-HP"), ("R4PAA", "LO45", "LO45", "SO-MIX"), ("DL1AAA", "", "JO", "SO-MIX")],
)
def test_a_remembered_station_gets_what_it_lacks(call, locator, begins, category):
    entrant = Population(contest_named("ural-cup"), Random(0)).newcomer(call, locator, "").entrant
    assert (entrant.call, entrant.category, len(entrant.locator)) == (call, category, 6)
    assert entrant.locator.startswith(begins)


def test_the_clock_cuts_the_break_between_tours_and_the_band_comes_back(monkeypatch):
    operator = Operator("districts")
    monkeypatch.setattr("time.monotonic", lambda: elapsed)
    elapsed, shown = 0, []
    clock = PracticeClock(operator.contest)
    for elapsed in (60, 3660, 7210, 7260, 7320):  # noqa: B007
        shown.append(stamp(int(clock.now()), "%H:%M"))
    assert shown == ["10:01", "11:01", "12:00", "15:00", "15:01"]
    operator.band.advance(clock.now())
    operator.answer_a_cq()
    assert any(operator.qsos[0].call in heard for heard in operator.listen(20))
    assert operator.verdicts() == ["ok"]


def test_a_caller_hears_the_call_that_was_typed_ahead_of_the_keyer():
    operator = Operator()
    (call,) = operator.cq()
    buffer = CwBuffer(f"{LIVE} <<{operator.exchange}", 28, call[:2] + "XX")
    operator.band.send(Message(buffer.text, buffer=buffer))
    operator.wait(0.1)
    buffer.revise(call)
    while operator.band.sending:
        operator.wait(0.1)
    assert [s.text for s in operator.ether.signals if s.own][-1] == f"{call} {operator.exchange}"
    (answer,) = operator.listen(2.5)
    assert answer.startswith("TU ")  # and not his call again
