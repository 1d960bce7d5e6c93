"""Decisions and refusals in a judge's words. A table is as the file has it, so it may hold anything."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from adjudicator.decisions import DecisionError
from adjudicator.intake.corrections import changes_in_words
from adjudicator.intake.entries import team_title
from adjudicator.line_ranges import ranges_text
from adjudicator.page.forms import LABELS
from contests.bands import BANDS, band_title
from wsem_base.errors import WsemError
from wsem_base.i18n import N_, _

Row = Mapping[str, Any]

_QSOS_NAMED = 10
_BY_STATUS = {
    "ranked": N_("Rank {call}"),
    "guest": N_("Score {call} as a guest, with no place"),
    "checklog": N_("Take {call}'s log as a check log"),
    "disqualified": N_("Disqualify {call}"),
}
_ON_A_LOG = {
    "shift_minutes": N_("Move the times in {call}'s log by {value} min"),
    "category": N_("Judge {call} in {value}"),
    "band": N_("Judge {call} in {value}"),
    "region": N_("Take {value} as {call}'s home subject"),
    "team": N_("Put {call} in the team {value}"),
    "locator": N_("Take {value} as {call}'s locator"),
    "sent": N_("Take {value} as what {call} sent"),
    "use": N_("Use {value} as {call}'s log"),
    "received": N_("Take {call}'s log as received at {value} UTC"),
    "penalty_points": N_("Take points off {call}'s score: {value}"),
    "penalty_percent": N_("Take {value}% off {call}'s score"),
    "remote": N_("Mark {call} as a remote-controlled station"),
    "operators": N_("Set {call}'s operators: {value}"),
}


def commands(tables: Iterable[tuple[str, Row]]) -> list[str]:
    """What the decisions do, and to whose log. One log's QSOs share a sentence."""
    said: list[str] = []
    qsos = defaultdict(list)
    for table, row in tables:
        call = str(row.get("call", "?"))
        if table == "qsos":
            qsos[call, bool(row.get("counts"))].append(row)
        elif table == "corrections":
            said.append(_on_lines(call, row))
        elif table == "files":
            said.append(_on_a_file(call, row))
        else:
            said += _on_a_log(call, row)
    return said + [_on_qsos(call, rows, counts=counts) for (call, counts), rows in qsos.items()]


def _on_qsos(call: str, rows: list[Row], *, counts: bool) -> str:
    names = ", ".join(map(_qso_name, rows[:_QSOS_NAMED]))
    if len(rows) > _QSOS_NAMED:
        names += f" … ({len(rows)})"
    if len(rows) == 1 and counts:
        return _("Accept this QSO in {call}'s log: {names}", call=call, names=names)
    if len(rows) == 1:
        return _("Remove this QSO from {call}'s log: {names}", call=call, names=names)
    if counts:
        return _("Accept these QSOs in {call}'s log: {names}", call=call, names=names)
    return _("Remove these QSOs from {call}'s log: {names}", call=call, names=names)


def clock_of(row: Row) -> str:
    """Like 16:05."""
    time = str(row.get("time", ""))
    found = re.search(r"[0-9]{2}:[0-9]{2}", time)
    return found[0] if found else time


def _qso_name(row: Row) -> str:
    line = f"{_('Line').lower()} {_flat(row['line'])}" if "line" in row else ""
    if "worked" not in row:
        return f"{row.get('file', '')} {line}".strip()
    return f"{row['worked']} {clock_of(row)}" + (f" ({line})" if line else "")


def _on_lines(call: str, row: Row) -> str:
    changes = ", ".join(changes_in_words(row))
    if "lines" in row:
        lines = ranges_text(str(row["lines"]))
        text = _("Correct lines {lines} of {call}'s log: {changes}", lines=lines, call=call, changes=changes)
    else:
        text = _("Correct every line of {call}'s log: {changes}", call=call, changes=changes)
    return f"{text} ({row['file']})" if "file" in row else text


def _on_a_file(call: str, row: Row) -> str:
    name = row.get("file", "?")
    if "copy_of" in row:
        return _("Judge {call} by the judges' copy, {name}", call=call, name=name)
    if "band" not in row:
        return _("Take the file {name} as {call}'s log", name=name, call=call)
    text = _("Take the file {name} as {call}'s log on {band}", name=name, call=call, band=_band(row["band"]))
    if "logged_band" in row:
        text += f" ({_(LABELS['logged_band']).lower()} {_band(row['logged_band'])})"
    return text


def _on_a_log(call: str, row: Row) -> Iterator[str]:
    for key, value in row.items():
        if key in ("call", "reason", "file", "instead_of") or value is False:
            continue
        if key == "status" and str(value) in _BY_STATUS:
            yield _(_BY_STATUS[value], call=call)
        elif key in _ON_A_LOG:
            confined = f" ({row['file']})" if "file" in row and key in ("shift_minutes", "sent") else ""
            yield _(_ON_A_LOG[key], call=call, value=_value(key, value)) + confined
        else:
            yield f"{call}: {key} = {_flat(value)}"


def _value(key: str, value: object) -> str:
    if key in ("team", "region"):
        return team_title(str(value))
    if key == "shift_minutes" and isinstance(value, int):
        return f"{value:+d}"
    return _band(value) if key == "band" else _flat(value)


def _band(value: object) -> str:
    return band_title(str(value)) if str(value) in BANDS else str(value)


def _flat(value: object) -> str:
    if isinstance(value, dict):
        return " ".join(map(_flat, value.values())) or "-"
    return ", ".join(map(_flat, value)) if isinstance(value, list) else str(value)


def refusal(error: WsemError) -> str:
    """With the form's labels in place of the file's keys."""
    if not isinstance(error, DecisionError):
        return fault(error)
    problem = _limits_in_words(error.problem)
    if re.search(r"(logs|qsos|files|corrections)\[[0-9]+\]", problem):
        problem = _("an earlier decision has settled this; take that one back first")
    elif problem == _("this key goes only with shift_minutes or sent"):
        problem = _("a file is chosen only for a clock shift or a sent exchange")
    elif problem == _("this key is required"):
        problem = _("fill this in")
    problem = re.sub(r"`(\w+)`", lambda key: f"«{_(LABELS.get(key[1], key[1]))}»", problem)
    label = next((LABELS[name] for name in re.findall(r"\.(\w+)", error.key) if name in LABELS), "")
    return f"{_(label)}: {problem}" if label else problem


def fault(error: WsemError) -> str:
    """For one who edits the file, so with its keys; but without the TOML reader's own English."""
    cause = error.__cause__
    if not isinstance(cause, tomllib.TOMLDecodeError):
        return _limits_in_words(str(error))
    advice = _("something at its end is not closed: check the quotes and brackets")
    if place := re.search(r"at line ([0-9]+)", str(cause)):
        advice = _("line {line}: check its quotes and brackets, and that its key stands once", line=place[1])
    return str(error).replace(str(cause), advice)


def _limits_in_words(text: str) -> str:
    text = re.sub(r"<= (-?[0-9]+)(\.0\b)?", lambda found: _("at most {limit}", limit=found[1]), text)
    return re.sub(r">= (-?[0-9]+)(\.0\b)?", lambda found: _("at least {limit}", limit=found[1]), text)
