"""Who goes first, where two computers claim the air."""

import pytest

from logger.multiop.air import Air
from logger.network.messages import AirClaim, Known, State
from logger.network.roster import Roster

OUR_RUN, LOWER_RUN, HIGHER_RUN = "5", "1", "9"


@pytest.mark.parametrize(
    ("ours_granted", "theirs_granted", "their_run", "verdict"),
    [
        (False, False, LOWER_RUN, "busy"),
        (False, False, HIGHER_RUN, "go"),
        (True, False, LOWER_RUN, "go"),
        (True, False, HIGHER_RUN, "go"),
        (False, True, LOWER_RUN, "busy"),
        (False, True, HIGHER_RUN, "busy"),
    ],
)
def test_a_granted_claim_keeps_the_air_and_the_lower_run_wins_only_a_tie(
    ours_granted, theirs_granted, their_run, verdict
):
    roster = Roster(Known(OUR_RUN, "here", "here"), [], expects_company=False)
    roster.hear(State(their_run, "there", "there", 1, air=AirClaim("40m", theirs_granted)), 0)
    air = Air(roster, publish=lambda _wants_answer: 0, clock=lambda: 0)
    air.claim = AirClaim("80m", ours_granted)
    assert air.ask(AirClaim("80m")).kind == verdict
