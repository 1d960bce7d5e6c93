"""The one decision with which the contest cannot be judged, and the ways out."""

from typing import NamedTuple

from adjudicator.decisions import DecisionError
from adjudicator.model import Proposal
from adjudicator.page import editing, phrases
from adjudicator.page.work import State
from contests.keys.rules import Rules
from contests.qso import stamp


class FailedDecision(NamedTuple):
    decision: editing.DecisionGroup
    in_use: list[str]  # the station's files, where the decision names a QSO that they lack
    keeping: list[Proposal]  # a choice of each other submission that has the QSO


def failed_decision_in(state: State, rules: Rules) -> FailedDecision | None:
    if not isinstance(state.fault, DecisionError):
        return None
    key = state.fault.key
    decision = next((each for each in editing.singly(state.decisions) if each.holds(key)), None)
    if decision is None:
        return None
    row = decision.rows[0]
    own = [file for file in state.files if file.call == str(row.get("call", "")).upper()]
    if decision.table != "qsos" or not key.endswith((".worked", ".line", ".file")) or not state.inbox:
        return FailedDecision(decision, [], [])
    keeping = []
    for file in own:
        if file.cause == "superseded" and (each := state.inbox.submitted(file.path, rules)):
            held = {(qso.call, stamp(qso.time, "%H:%M")) for qso in each.log.qsos}
            if "worked" not in row or (str(row["worked"]).upper(), phrases.clock_of(row)) in held:
                keys = {"call": file.call, "use": file.path, "instead_of": [file.instead]}
                keeping.append(Proposal("logs", keys))
    return FailedDecision(decision, [file.path for file in own if file.used], keeping)
