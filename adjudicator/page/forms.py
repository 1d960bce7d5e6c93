"""From a form's fields to tables of the decisions file."""

import datetime as dt
import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import msgspec
from werkzeug.datastructures import MultiDict

from adjudicator.intake.entries import STATUS_TITLES
from adjudicator.intake.qso_decisions import written_time
from adjudicator.model import Entry, Line, Proposal
from contests.bands import band_title
from contests.qso import stamp
from wsem_base.errors import WsemError
from wsem_base.i18n import N_, _

Form = MultiDict[str, str]

LABELS = {
    "call": N_("Call"),
    "reason": N_("Reason"),
    "status": N_("Status"),
    "category": N_("Category"),
    "band": N_("Band"),
    "region": N_("Federal subject"),
    "team": N_("Team"),
    "locator": N_("Locator"),
    "shift_minutes": N_("Minutes to add to its times"),
    "received": N_("Received, UTC"),
    "penalty_points": N_("Penalty in points"),
    "penalty_percent": N_("Penalty in percent"),
    "remote": N_("Remote-controlled station"),
    "sent": N_("Sent exchange"),
    "operators": N_("Operators"),
    "use": N_("Submission that counts"),
    "file": N_("File"),
    "logged_band": N_("Only QSOs logged on"),
    "worked": N_("Correspondent"),
    "time": N_("Time"),
    "mode": N_("Mode"),
    "line": N_("Line"),
    "lines": N_("Lines"),
    "date": N_("Date of the first of them"),
    "emblem": N_("Emblem"),
}
PROTOCOL = {
    "organiser": N_("Organiser"),
    "place": N_("Venue"),
    "chief_judge": N_("Chief judge"),
    "chief_secretary": N_("Chief secretary"),
    "date": N_("Date of publication"),
    "protests_until": N_("Last day for protests"),
}
_WORDS = ("status", "category", "band", "region", "team", "locator", "file")
_MAX_OPERATORS = 100


def proposals_in(form: Form) -> list[Proposal]:
    match form.get("form"):
        case "log":
            proposals = [Proposal("logs", _on_log(form))]
        case "file":
            proposals = [Proposal("files", _filled(form, ("call", "file", "band", "logged_band")))]
        case "correction":
            proposals = [Proposal("corrections", _correction(form))]
        case "qsos":
            counts = form.get("counts") == "yes"
            named = (_decoded(each, dict[str, str | int]) for each in form.getlist("qso"))
            proposals = [Proposal("qsos", {**keys, "counts": counts}) for keys in named]
        case _:
            proposals = _decoded(form.get("proposals", ""), list[Proposal])
    if not proposals:
        raise WsemError(_("Tick at least one QSO"))
    return proposals


def as_field(proposals: Iterable[Proposal]) -> str:
    return json.dumps(list(proposals), ensure_ascii=False)


def _decoded(text: str, kind: Any) -> Any:
    try:
        return msgspec.json.decode(text, type=kind)
    except msgspec.MsgspecError as error:
        raise WsemError(_("The form is incomplete. Open the page again")) from error


def _filled(form: Form, names: Iterable[str], prefix: str = "") -> dict[str, Any]:
    return {name: value for name in names if (value := form.get(prefix + name, "").strip())}


def _sent(form: Form) -> dict[str, Any]:
    return _filled(form, [name.removeprefix("sent.") for name in form if name.startswith("sent.")], "sent.")


def _correction(form: Form) -> dict[str, Any]:
    keys = _filled(form, ("call", "file", "lines", "date", "band", "mode"))
    for name, word in _filled(form, ["shift_minutes"]).items():
        keys[name] = _number(word, LABELS[name])
    return keys | {"sent": sent} if (sent := _sent(form)) else keys


def _on_log(form: Form) -> dict[str, Any]:
    keys = _filled(form, ("call", *_WORDS))
    for name, word in _filled(form, ("shift_minutes", "penalty_points", "penalty_percent")).items():
        keys[name] = _number(word, LABELS[name])
    if day := form.get("received_day"):
        keys["received"] = f"{day} {form.get('received_time', '')}".strip()
    if form.get("remote"):
        keys["remote"] = True
    lists = {
        "sent": _sent(form),
        "use": form.getlist("use"),
        "operators": _operators(form),
    }
    keys |= {name: value for name, value in lists.items() if value}
    if "use" in keys and "offered" in form:
        keys["instead_of"] = [path for path in form.getlist("offered") if path not in keys["use"]]
    return keys


def _operators(form: Form) -> list[dict[str, Any]]:
    """Every operator, as the file lists them: one who needs no correction has an empty table."""
    rows = [_filled(form, ("name", "born", "rank"), f"operator{at}.") for at in range(_MAX_OPERATORS)]
    filled = max((at for at, row in enumerate(rows, 1) if row), default=0)
    stated = int(_number(form.get("operators_stated") or "0", LABELS["operators"]))
    count = int(_number(form.get("operators_count") or str(stated), LABELS["operators"]))
    return rows[: max(filled, count)] if filled or count != stated else []


def _number(word: str, label: str) -> int | float:
    word = word.replace("−", "-").replace(",", ".")
    if not re.fullmatch(r"[+-]?[0-9]{1,15}(\.[0-9]{1,6})?", word):
        raise WsemError(_("{name}: give a number", name=_(label)))
    return float(word) if "." in word else int(word)


def protocol_in(form: Form) -> dict[str, object]:
    """Only what the judge changed, so that another tab's or an editor's changes stay."""
    values: dict[str, object] = {}
    for name in PROTOCOL:
        word = form.get(name, "").strip()
        if word != form.get(f"was.{name}", "").strip():
            values[name] = date_in(word) if name in ("date", "protests_until") else word or None
    return values


def date_in(word: str) -> dt.date | None:
    try:
        day = dt.date.fromisoformat(word) if word else None
    except ValueError:
        day = dt.date.min
    if day and not 1970 < day.year <= 2200:
        raise WsemError(_("give a date like 2024-05-03"))
    return day


class QsoNames:
    """Names a line by what it holds, so that the decision survives a corrected log."""

    def __init__(self, entries: Mapping[str, Entry]) -> None:
        self._entries = entries
        self._alike: dict[str, Counter[tuple[str, int]]] = {}

    def of(self, line: Line) -> str:
        entry, qso = self._entries[line.station], line.qso
        if entry.call not in self._alike:
            self._alike[entry.call] = Counter((each.qso.call, written_time(each)) for each in entry.lines)
        keys: dict[str, Any] = {"call": entry.call}
        if qso.call and not line.unreadable:
            keys |= {"worked": qso.call, "time": stamp(written_time(line))}
        if "worked" not in keys or self._alike[entry.call][qso.call, written_time(line)] > 1:
            keys |= {"file": path_of(line, entry), "line": qso.line}
        return json.dumps(keys)


def path_of(line: Line, entry: Entry) -> str:
    return next(path for path, file in zip(entry.paths, entry.files, strict=True) if file is line.file)


def same(values: Iterable[str]) -> list[tuple[str, str]]:
    """Choices that are shown as they are written."""
    return [(value, value) for value in values]


def status_choices() -> list[tuple[str, str]]:
    return [(status, _(title)) for status, title in STATUS_TITLES.items()]


def band_choices(bands: Iterable[str]) -> list[tuple[str, str]]:
    return [(band, band_title(band)) for band in bands]
