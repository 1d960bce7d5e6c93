"""The protocol under seeded schedules. `make bench ARGS=network` plays many more."""

import pytest

from logger.log.ledger import Serial
from support.needs import slow
from support.simulations.network import Network, play


@pytest.mark.parametrize("first", [0, *slow(*range(250, 2000, 250))])
def test_all_converge_with_no_doubled_serial_and_no_two_signals(first):
    played = [play(seed) for seed in range(first, first + 250)]
    assert sum(net.grants for net in played) > 250
    assert sum(len(net.shown) for net in played) > 1000
    assert max(len(net.seats) for net in played) == 6


def together(*listening, signals=1):
    net = Network(1, listening, signals)
    net.run(1.2)
    return net, *net.seats


def test_the_others_meet_at_a_second_listener_when_the_first_dies():
    net, first, other, _another, _spare = together(True, False, False, True)
    first.stop()
    other.enter()
    net.run(4)
    assert [len(seat.log.records) for seat in net.running] == [1, 1, 1]
    assert [len(seat.computer.roster.heard) for seat in net.running] == [2, 2, 2]


def test_a_signal_on_each_band_where_that_is_allowed():
    net, one, two, three = together(True, False, False, signals=3)
    for seat, band in ((one, "80m"), (two, "40m"), (three, "80m")):
        seat.key(band)
        net.run(0.02)
    assert [seat.verdict.kind for seat in net.seats] == ["go", "go", "busy"]


def test_of_two_that_ask_at_once_exactly_one_keys():
    net, one, two = together(True, False)
    one.key("80m")
    two.key("40m")
    net.run(0.01)
    assert sorted(seat.verdict.kind for seat in net.seats) == ["busy", "go"]


def test_a_cut_that_nobody_has_noticed_yet_keys_nothing():
    net, one, _two = together(True, False)
    net.split([one])
    one.key("80m")
    net.run(1.1)
    assert (one.verdict.kind, net.grants) == ("slow", 0)


def test_an_override_ends_when_the_other_is_heard_again():
    net, one, two = together(True, False)
    net.split([one])
    net.run(3)
    one.computer.roster.override(net.now + one.skew)
    one.key("80m")
    assert one.on_air
    two.computer.roster.override(net.now + two.skew)
    net.overridden = True
    two.key("40m")
    net.cut.clear()
    net.run(1.5)
    assert not (one.on_air and two.on_air)
    one.unkey()
    net.split([one])
    net.run(3)
    one.key("80m")
    assert one.verdict.kind == "unknown"


def test_a_computer_that_is_cut_off_keeps_its_number():
    net, one, two = together(True, False)
    one.type()
    net.run(0.02)
    net.split([one])
    net.run(3)
    two.type()
    assert (one.held, two.held) == (Serial("", 1), Serial("", 2))


@pytest.mark.parametrize("sender", [0, 1])
def test_of_two_that_took_one_number_while_apart_the_one_that_sent_it_keeps_it(sender):
    net, one, two = together(True, False)
    net.split([one])
    net.run(3)
    one.type()
    two.type()
    net.seats[sender].send()
    assert one.held == two.held == Serial("", 1)
    net.cut.clear()
    net.run(1.5)
    assert (net.seats[sender].held, net.seats[1 - sender].held) == (Serial("", 1), Serial("", 2))


def test_a_lost_spare_that_is_given_a_radio_waits_for_those_that_ceased_to_wait_for_it():
    net = Network(1, [True, True], radioless=[1])
    net.run(1.2)
    one, spare = net.seats
    net.split([one])
    spare.stop()
    spare.radioless = False
    spare.start()
    net.run(3)
    one.key("80m")
    spare.key("80m")
    assert [seat.verdict.kind for seat in net.seats] == ["go", "unknown"]
