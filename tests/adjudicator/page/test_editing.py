import datetime as dt
import tomllib

import pytest

from adjudicator.model import Proposal
from adjudicator.page.editing import decision_groups, with_decisions, with_settings, without
from wsem_base.errors import WsemError

BY_HAND = """# Our contest
[[logs]]
call = "R1AA"  # he wrote twice
remote = true
reason = "a"

# The protest of 3 May
[[qsos]]
call = "R1AA"
line = 7
counts = true
reason = "b"

[protocol]
place = "Тверь"  # not Moscow

# Ask the monitor
[[logs]]
call = "R2BB"
status = "guest"
reason = "c"
"""
SHIFT = [Proposal("logs", {"call": "R3CC", "shift_minutes": 60, "sent": {"zone": "5"}})]


def marks(text):
    return [made.mark for made in decision_groups(tomllib.loads(text))]


def test_a_decision_is_added_at_the_end_and_its_reason_stays_text():
    reason = '"\n[[logs]] \\ «я»'
    text = with_decisions(BY_HAND, SHIFT, reason)
    assert text.startswith(BY_HAND)
    assert tomllib.loads(text)["logs"][2] == {**SHIFT[0].keys, "reason": reason}


def test_a_second_click_does_not_shift_twice():
    with pytest.raises(WsemError, match="decided already"):
        with_decisions(with_decisions("", SHIFT, "one tab"), SHIFT, "another tab")


def test_taking_back_leaves_the_next_decisions_comment():
    text = without(BY_HAND, marks(BY_HAND)[:1])
    assert text == "# Our contest\n" + BY_HAND[BY_HAND.index("# The protest") :]
    with pytest.raises(WsemError, match="no longer"):
        without(text, marks(BY_HAND)[:1])


def test_settings_change_in_their_place():
    text = with_settings(BY_HAND, "protocol", {"place": "Псков", "date": dt.date(2024, 5, 20)})
    text = with_settings(text, "", {"received_from_mail": True})
    data = tomllib.loads(text)
    assert (data["received_from_mail"], data["protocol"]) == (
        True,
        {"place": "Псков", "date": dt.date(2024, 5, 20)},
    )
    assert 'place = "Псков"  # not Moscow' in text
    assert '# Ask the monitor\n[[logs]]\ncall = "R2BB"' in text
    assert '# Our contest\n[[logs]]\ncall = "R1AA"' in text


def test_a_file_of_inline_tables():
    inline = 'logs = [{ call = "R1AA", remote = true, reason = "a" }]  # short\nprotocol.place = "X"\n'
    text = with_settings(with_decisions(inline, SHIFT, "b"), "protocol", {"final": True})
    text = without(text, marks(inline))
    assert "# short" in text
    assert tomllib.loads(text) == {
        "logs": [{**SHIFT[0].keys, "reason": "b"}],
        "protocol": {"place": "X", "final": True},
    }
