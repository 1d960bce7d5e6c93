"""Telling a restart from a second computer. After a cut, TCP may deliver a dead logger's last words late."""

import pytest

from logger.network.messages import Known, State
from logger.network.roster import Roster


def hearing(*spells):
    """Each spell is a run, its seat, and the first and last second at which it speaks."""
    roster = Roster(Known("me", "my seat", "me"), [], expects_company=False)
    for beat in range(1, 121):
        for run, seat, first, last in spells:
            if first <= beat / 2 <= last:
                roster.hear(State(run, seat, "name", counter=beat), beat / 2)
        roster.tick(beat / 2)
    return sorted(member.state.run for member in roster.present)


@pytest.mark.parametrize("earlier", [[], [("old", "a", 1, 5)]])
def test_late_words_do_not_bring_back_a_logger_that_was_started_again(earlier):
    assert hearing(*earlier, ("new", "a", 10, 60), ("old", "a", 30, 30)) == ["new"]


def test_nor_our_own_earlier_start():
    assert hearing(("old", "my seat", 30, 30)) == []


@pytest.mark.parametrize("seat", ["a", "my seat"])
def test_a_clone_is_waited_for_also_after_a_brief_return(seat):
    assert hearing(("one", "a", 1, 60), ("clone", seat, 1, 10), ("clone", seat, 30, 30)) == ["clone", "one"]
