"""A choice between a station's submissions replaces the earlier choice among the same files."""

from collections.abc import Sequence

from adjudicator.model import Proposal
from adjudicator.page import editing
from adjudicator.page.work import State


def replacing(
    proposals: Sequence[Proposal], state: State
) -> tuple[list[Proposal], list[editing.DecisionGroup]]:
    """The proposals, with what still holds of the earlier choices; and those choices."""
    merged, earlier = [], {}
    for table, keys in proposals:
        named = _paths(keys.get("use"))
        bearing = {file.choice for file in state.files if file.path in named and file.choice}
        if not bearing:
            merged.append(Proposal(table, keys))
            continue
        replaced = [each for each in editing.singly(state.decisions) if any(map(each.holds, bearing))]
        earlier.update({each.mark: each for each in replaced})
        files = [file for file in state.files if file.choice in bearing]
        passed = _paths(keys.get("instead_of")) + [file.instead for file in files if file.path in named]
        other_bands = [file.path for file in files if file.used and file.path not in passed + named]
        passed += [path for each in replaced for path in _paths(each.rows[0].get("instead_of"))]
        if any("instead_of" not in each.rows[0] for each in replaced):
            passed += [file.path for file in files if not file.used]
        use = named + other_bands
        instead_of = sorted(set(passed) - {"", *use})
        merged.append(Proposal(table, keys | {"use": use if use[1:] else use[0], "instead_of": instead_of}))
    return merged, list(earlier.values())


def _paths(value: object) -> list[str]:
    if isinstance(value, list):
        return [str(each) for each in value]
    return [value] if isinstance(value, str) else []
