"""Two positions that share one signal, over real links on loopback."""

import contextlib

import pytest

from contests.qso import Entrant
from contests.rulefile import load_rules, rule_text
from logger.forms.entrants import checked_entrant
from logger.log.logbook import Logbook
from logger.network.messages import Link
from logger.network.plan import LOOPBACK, Plan
from support.teams import PASSPHRASE


def on_air(team, op, keys):
    """Until every other computer knows of it."""
    count = len(op.keyer.sent)
    op.type(keys)
    team.until(lambda: len(op.keyer.sent) > count)
    others = [each.desk.multiop for each in team.operators if each is not op]
    team.until(lambda: all(any(getattr(p.member.state.air, "granted", 0) for p in m.peers) for m in others))


@contextlib.contextmanager
def stalled(op):
    """What it says is held up, and then arrives."""
    carrier, held = op.desk.multiop._session.carrier, []
    carrier.send = lambda *message: held.append(message)
    yield
    del carrier.send
    for message in held:
        carrier.send(*message)


def test_an_exchange_cuts_the_cq_short_and_auto_cq_goes_on(team):
    runner, searcher = team.first(), team.join()
    runner.desk.auto_cq._pause = 0.01
    on_air(team, runner, "{ctrl+r}")
    searcher.type("{ctrl+u}ua3aaa 5 ko85\r")
    team.until(lambda: searcher.keyer.sent)
    assert (runner.keyer.busy, searcher.log) == (False, ["UA3AAA 001 LO45 005 KO85"])
    team.wait_for(runner, "has an exchange to send")
    assert ("auto CQ" in runner.screen(), len(runner.keyer.sent)) == (True, 1)
    searcher.keyer.finish()
    team.until(lambda: len(runner.keyer.sent) == 2)
    assert "did not go out" not in searcher.screen()


def test_a_call_waits_for_the_end_of_the_cq_in_plain_view(team):
    runner, searcher = team.first(), team.join()
    on_air(team, runner, "{f1}")
    team.wait_for(searcher.type("{ctrl+u}{f4}"), "Waiting to send: R4PAA. ")
    assert ("is transmitting" in searcher.screen(200), runner.keyer.stops) == (True, 0)
    runner.keyer.finish()
    team.until(lambda: searcher.keyer.sent == ["R4PAA"])


def test_an_exchange_whose_air_never_comes_leaves_a_warning_and_pins_no_serial(team, monkeypatch):
    one, two = team.first(), team.join()
    on_air(team, one, "{f4}")
    monkeypatch.setattr("rigctl.interlock.WAIT_SECONDS", 0.05)
    team.wait_for(two.type("ua3aaa\r"), "Your exchange to UA3AAA did not go out whole")
    team.until(lambda: two.desk.notices.bells)
    assert "Send  001" in two.screen()
    assert not any(claim.sent or claim.unlogged for claim in one.desk.multiop.peers[0].member.state.claims)
    assert (two.keyer.sent, list(two.book.lock_folder.glob("heard-*"))) == ([], [])


def test_a_wipe_withdraws_the_exchange_that_waits(team):
    one, two = team.first(), team.join()
    on_air(team, one, "{f4}")
    team.wait_for(two.type("ua3aaa\r"), "Waiting to send")
    two.type("{ctrl+w}")
    one.keyer.finish()
    team.until(lambda: not two.desk.station.sending)
    assert (two.keyer.sent, two.book.unlogged_serials) == ([], [])


def test_after_a_stall_only_one_station_gets_001(team):
    ops = team.first(), team.join()
    with stalled(ops[0]), stalled(ops[1]):
        for op, call in zip(ops, ("ua3aaa", "ua3bbb"), strict=True):
            op.type(f"{call}\r")
        team.until(lambda: all(op.desk.station.sending for op in ops))
    team.until(lambda: any(op.keyer.sent for op in ops))
    loser, winner = sorted(ops, key=lambda op: op.keyer.sent)
    winner.keyer.finish()
    team.wait_for(loser, "Your serial is 002, no longer 001")
    team.until(lambda: not loser.desk.station.sending)
    assert loser.keyer.sent == []
    loser.type("\r")
    team.until(lambda: loser.keyer.sent)
    assert [op.keyer.sent[0].split()[1] for op in (winner, loser)] == ["TT1", "TT2"]


def test_the_ban_on_two_cq_frequencies_holds_across_computers(team):
    one, two = team.first(), team.join(hz=3_540_000)
    for op in (one, two):
        on_air(team, op, "{f1}")
        op.keyer.finish()
    team.wait_for(one.type("{f1}"), "stay on 3540.0 kHz")
    assert len(one.keyer.sent) == 1


def test_where_each_band_has_its_signal_a_dead_computer_bars_only_its_own(team):
    one, two = team.first("siberia-fd", 144_050_000, category="MO"), team.join(hz=432_050_000)
    team.until(lambda: one.desk.multiop.peers[0].member.state.presence.bands)
    team.kill(two)
    team.wait_for(one, "no word from")
    assert "Nothing is sent" not in one.screen()
    on_air(team, one, "{f1}")
    one.keyer.finish()
    one.radio.dial(432_060_000)
    assert "may be transmitting" in one.type("{f1}").desk.notices.problem


def multi_single(team):
    rules = load_rules("cq-ww-cw")
    entrant = checked_entrant(rules, Entrant("UA3AAA", "MS"))
    book = Logbook.create(team.folder / "first.wsem", rule_text("cq-ww-cw"), rules.date, entrant)
    return team.seat(book, Plan(PASSPHRASE, Link(LOOPBACK, team.port)), 14_020_000)


def test_a_computer_that_counts_as_transmitter_0_logs_it_and_txid_changes_only_later_qsos(team):
    multi_single(team).type("k2aa 5{ctrl+l}")
    two = team.join().type("ja1aa 25{ctrl+l}txid 1\rvk2aa 30{ctrl+l}")
    assert [qso.transmitter for qso in two.book.qsos] == [0, 0, 1]


@pytest.mark.parametrize(
    ("txid", "hz", "barred"), [(1, 14_020_000, False), (1, 7_030_000, True), (0, 14_020_000, True)]
)
def test_in_multi_single_a_lost_computer_bars_its_band_and_its_number(team, txid, hz, barred):
    one, two = multi_single(team), team.join().type(f"txid {txid}\r")
    team.until(lambda: one.desk.multiop.peers[0].member.state.presence.transmitters == (txid,))
    team.kill(two)
    one.radio.dial(hz)
    team.wait_for(one, "no word from")
    assert ("Nothing is sent" in one.screen()) == barred
    one.type("{f1}")
    team.until(lambda: one.keyer.sent or "may be transmitting" in one.desk.notices.problem)
    assert bool(one.keyer.sent) != barred


@pytest.mark.parametrize(("txid", "together"), [("txid 1\r", True), ("txid 0\r", False), ("", False)])
def test_multi_single_has_one_signal_for_each_transmitter(team, txid, together):
    one = multi_single(team).type("txid 0\r")
    two = team.join().type(txid)
    on_air(team, one, "{f1}")
    two.type("{f1}")
    team.until(lambda: two.keyer.sent or "TXID 0 too" in two.screen(200))
    assert bool(two.keyer.sent) == together
