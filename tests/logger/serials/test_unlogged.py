"""A serial that may have been heard never comes back unannounced."""

import shutil

import pytest

from logger.log.logbook import Logbook
from rigctl.station import Position
from support.keyers import FakeKeyer, FakeRadio

LOG = "{ctrl+l}"
KEPT = "Serial 001 went to UA3AAA on 40 m and is kept for him"
DOUBT = "Serial 001 may have gone to UA3AAA"


def keyed(sit_down):
    return sit_down(positions=[Position(FakeRadio(7_020_000), FakeKeyer())])


def serials(op):
    return [(qso.call, qso.sent[0]) for qso in op.book.qsos]


@pytest.mark.parametrize("end", ["kill", "close"])
def test_a_number_that_went_out_before_the_logger_stopped_is_kept_for_that_station(sit_down, end):
    getattr(keyed(sit_down).type("ua3aaa{f2}"), end)()
    again = keyed(sit_down)
    assert KEPT in again.screen()
    assert "Send  002" in again.screen()
    again.type(f"ua3bbb 1 ko85{LOG}").close()
    last = keyed(sit_down).type(f"ua3ccc 1 ko85{LOG}ua3aaa 1 ko85{LOG}")
    assert serials(last) == [("UA3BBB", "002"), ("UA3CCC", "003"), ("UA3AAA", "001")]


def test_a_second_logger_on_the_file_passes_over_it_too(sit_down):
    one, other = keyed(sit_down).type("ua3aaa{f2}"), keyed(sit_down)
    assert "not logged" not in other.screen()
    one.kill()
    assert serials(other.type(f"ua3bbb 1 ko85{LOG}")) == [("UA3BBB", "002")]


def test_after_a_power_cut_the_files_name_is_enough(sit_down):
    one = keyed(sit_down).type("ua3aaa{f2}")
    one.kill()
    [file] = one.book.lock_folder.glob("heard-*")
    file.write_bytes(b"")
    assert "Send  002" in keyed(sit_down).screen()


@pytest.mark.parametrize("keys", ["ua3aaa 1", "ua3aaa{f2}{ctrl+w}"])
def test_one_that_was_wiped_or_perhaps_spoken_goes_to_the_next_qso_with_a_warning(sit_down, keys):
    keyed(sit_down).type(keys).kill()
    again = keyed(sit_down).type("ua3bbb")
    assert DOUBT in again.screen()
    assert serials(again.type(f" 1 ko85{LOG}")) == [("UA3BBB", "001")]


def test_one_that_nobody_can_have_heard_comes_back_quietly(sit_down):
    keyed(sit_down).type("ua3aaa").kill()
    again = keyed(sit_down).type("ua3bbb")
    assert ("Send  001" in again.screen(), "not logged" in again.screen()) == (True, False)


def test_a_logged_qso_leaves_no_trace(sit_down):
    op = keyed(sit_down).type(f"ua3aaa{{ctrl+w}}ua3bbb{{f2}} 1 ko85{LOG}")
    assert (op.book.unlogged_serials, list(op.book.lock_folder.glob("heard-*"))) == ([], [])


def test_the_operator_can_take_a_kept_number_back(sit_down):
    keyed(sit_down).type("ua3aaa{f2}").kill()
    assert serials(keyed(sit_down).type(f"nr 1\rua3bbb 1 ko85{LOG}")) == [("UA3BBB", "001")]


@pytest.mark.parametrize("keeps_its_locks", [True, False])
def test_no_computer_gives_out_the_number_of_one_that_was_killed(team, keeps_its_locks):
    one, two = team.first(), team.join()
    two.type("ua3aaa{f2}")
    team.until(lambda: any(claim.unlogged for claim in one.desk.multiop.peers[0].member.state.claims))
    team.kill(two)
    if not keeps_its_locks:
        shutil.rmtree(two.book.lock_folder)
    two = team.join()
    for op in (one, two):
        team.wait_for(op, KEPT)
        assert "Send  002" in op.screen()
    one.type(f"ua3bbb 1 ko85{LOG}")
    team.until(lambda: two.log)
    two.type(f"ua3aaa 1 ko85{LOG}")
    team.until(lambda: len(one.log) == 2)
    assert serials(one) == [("UA3BBB", "002"), ("UA3AAA", "001")]
    with Logbook(one.book.path) as stored:
        assert {record.unlogged.call for record in stored.unlogged_serials} == {"UA3AAA"}


def test_another_computer_that_gets_a_wiped_number_is_warned(team):
    one, two = team.first(), team.join()
    two.type("ua3aaa{f2}")
    team.until(lambda: two.keyer.sent)
    two.type("{ctrl+w}")
    team.until(lambda: one.book.unlogged_serials and "Send  001" in one.screen())
    team.wait_for(one.type("ua3bbb"), DOUBT)
