import pytest

from contests.rulefile import load_rules, rule_text
from logger.bandmap.cluster import parse_spot
from logger.bandmap.spots import Spot
from logger.log.logbook import Logbook
from logger.settings import Settings
from rigctl.station import Position
from support.logs import entrant_of
from support.radios import wait_for
from support.servers import ClusterServer


@pytest.fixture
def searching(sit_down, radio, keyer):
    """On 7020 kHz CW."""
    return sit_down(positions=[Position(radio, keyer)]).type("{ctrl+u}")


def turn(op, khz):
    op.desk.station.positions[0].radio.settle()
    op.desk.station.positions[0].radio.dial(round(khz * 1000))
    op.desk.tick()
    return op


def spots(op, band="40m"):
    return [(spot.call, spot.hz // 1000) for spot in op.desk.spotting.on(band)]


def test_a_spot_is_offered_and_only_space_takes_it(searching, keyer):
    searching.desk.spotting.map.add(Spot("UA3AAA", 7_025_000), searching.clock.time)
    assert "UA3AAA" not in searching.screen()
    assert "Space takes UA3AAA" in turn(searching, 7025.2).screen()
    assert (searching.entry.call, keyer.sent) == ("", [])
    assert searching.type(" 5 ko85\r").log == ["UA3AAA 001 LO45 005 KO85"]


def test_tuning_away_puts_the_call_where_it_was_heard_and_undo_brings_it_back(searching):
    assert turn(searching.type("ua3aaa"), 7020.3).entry.call == "UA3AAA"
    assert (turn(searching, 7022).entry.call, spots(searching)) == ("", [("UA3AAA", 7020)])
    assert turn(searching.type("{ctrl+z}"), 7030).entry.call == "UA3AAA"
    assert spots(searching) == [("UA3AAA", 7020)]


@pytest.mark.parametrize("keys", ["ua3aaa 5", "ua3aaa{f2}", "{ctrl+u}ua3aaa", "ua3aaa:7030\r"])
def test_a_qso_stays_wherever_the_radio_goes(searching, keys):
    assert (turn(searching.type(keys), 7033).entry.call, spots(searching)) == ("UA3AAA", [])


def test_the_next_spot_does_not_displace_a_qso(searching):
    searching.desk.spotting.map.add(Spot("UA3BBB", 7_025_000), searching.clock.time)
    assert searching.type("ua3aaa 5{ctrl+n}").entry.call == "UA3AAA"
    assert searching.desk.dial.tuning.hz == 7_020_000


def test_with_no_keyer_a_call_stays_only_where_the_last_qso_was_made(sit_down, radio):
    op = sit_down(positions=[Position(radio)])
    assert turn(op.type("ua3aaa"), 7025).entry.call == ""
    assert turn(op.type("ua3bbb 1 ko85\rua3ccc"), 7030).entry.call == "UA3CCC"


@pytest.mark.parametrize(
    ("contest", "keys", "where"),
    [
        ("fo-champ", "7020\r025\r", ("40m", 7_025_000)),
        ("fo-champ", "3520\r535.5\r", ("80m", 3_535_500)),
        ("fo-champ", "7020\r160\r", ("160m", 0)),
        ("fo-champ", "7020\r080\r", ("40m", 7_080_000)),
        ("fo-champ", "7020\r025\r(", ("40m", 7_020_000)),
        ("fo-champ", "3520\r025\r", ("80m", 3_520_000)),
        ("fo-champ", "7020\r045\r", ("40m", 7_020_000)),
        ("fo-champ", "7020\r025 ko85\r", ("40m", 7_020_000)),
        ("cq-m", "14020\r144\r", ("20m", 14_020_000)),
        ("cq-m", "14020\r145\r", ("20m", 14_145_000)),
        ("siberia-fd", "144300\r432\r", ("70cm", 0)),
        ("siberia-fd", "432\r210\r", ("70cm", 432_210_000)),
    ],
)
def test_three_digits_are_a_frequency_inside_the_band_unless_they_are_a_band(sit_down, contest, keys, where):
    assert sit_down(contest).type(keys).desk.dial.tuning[:2] == where


def test_a_pasted_serial_does_not_tune(op):
    op.controls.paste("535\n")
    assert (op.desk.dial.tuning.hz, op.entry.call) == (3_520_000, "535")


@pytest.mark.parametrize("key", "`ё")
def test_one_key_returns_to_the_cq_frequency_and_to_run(searching, keyer, key):
    searching.type("{f1}{escape}")
    wait_for(lambda: not searching.desk.station.sending)
    turn(searching, 7030).type(f"ua3aaa{key}")
    assert (searching.desk.dial.tuning.hz, searching.desk.runs.running) == (7_020_000, True)
    assert (searching.entry.call, spots(searching), len(keyer.sent)) == ("", [("UA3AAA", 7030)], 1)


def test_spots_are_filtered_by_mode_and_by_the_spotters_continent(sit_down):
    op = sit_down("cq-m", settings=Settings(spot_continents=("EU",)))
    for line in (
        "DL1AAA-#: 14021.0 K1AAA CW",
        "W3AAA-2-#: 14022.0 K1BBB CW",
        "G3AAA: 14250.0 K1CCC",
        "W3AAA: 14021.0 K1AAA CW",
    ):
        op.desk.spotting._arrived.append(parse_spot(f"DX de {line}"))
    op.desk.tick()
    assert spots(op, "20m") == [("K1AAA", 14021), ("K1CCC", 14250)]
    assert spots(op.type("filter cw\r"), "20m") == [("K1AAA", 14021), ("K1BBB", 14022)]
    assert len(spots(op.type("filter all\r"), "20m")) == 3
    assert "EUROPE is no mode" in op.type("filter europe\r").desk.notices.problem


@pytest.fixture
def server():
    with ClusterServer() as server:
        yield server


def connected(op, server):
    op.type(f"cluster {server.address}\r")
    wait_for(lambda: op.desk.spotting.source.online)
    return op


def test_spot_sends_the_typed_call_or_the_last_where_it_was_worked(op, server):
    connected(op, server).type("ua3aaa 1 ko85\r3530\rspot\rua3bbb:spot\r")
    wait_for(lambda: server.received[1:] == ["DX 3520.0 UA3AAA CW", "DX 3530.0 UA3BBB CW"])


@pytest.mark.parametrize(
    ("keys", "why"),
    [
        ("spot r4paa/p\r", "your own call"),
        ("40\rspot ua3aaa\r", "not known for sure"),
        ("40\rua3aaa 1 ko85\r7020\rspot\r", "not known for sure"),
    ],
)
def test_neither_ones_own_call_nor_a_guess_is_spotted(op, server, keys, why):
    assert why in connected(op, server).type(keys).desk.notices.problem


def test_nor_a_silent_radios_frequency_nor_ones_own_cq_frequency(searching, radio, server):
    assert (
        "own CQ frequency"
        in connected(searching, server).type("{f1}{escape}ua3aaa:spot\r").desk.notices.problem
    )
    radio.set(fresh=False)
    assert "not known for sure" in searching.type(":spot\r").desk.notices.problem


def test_a_rule_file_can_forbid_spotting(tmp_path, sit_down, server):
    rules, date = f"spotting = false\n{rule_text('fo-champ')}", load_rules("fo-champ").date
    Logbook.create(tmp_path / "fo-champ.wsem", rules, date, entrant_of("fo-champ")).close()
    op = connected(sit_down(), server)
    assert "forbid" in op.type("3520\rspot ua3aaa\r").desk.notices.problem
    assert "forbid" in op.type("dx dx 3520 ua3aaa\r").desk.notices.problem


def test_a_spot_is_a_repeat_as_soon_as_it_is_worked_and_new_again_once_void(sit_down):
    op, spot = sit_down().type("3520 cw\r"), Spot("UA3AAA", 3_530_000, "CW")

    def is_dupe():
        return op.desk.spotting.prospect(spot, op.entry.now).is_dupe

    assert not is_dupe()
    op.type("ua3aaa 5 ko85\r")
    assert is_dupe()
    op.type("{ctrl+d}")
    assert not is_dupe()
