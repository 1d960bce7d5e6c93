"""What each call sent before, from earlier logs and from N1MM call-history files."""

import re
from pathlib import Path
from typing import NamedTuple

from contests.exchange import LOCATOR_LENGTHS, Exchange
from contests.places.calls import is_call
from contests.places.locators import centre
from contests.rulefile import parse_rules
from logger.log.history import History
from logger.log.parts import merged_setup
from logger.log.records import QsoRecord, SetupRecord
from logger.log.store import read_records
from wsem_base import files
from wsem_base.errors import WsemError
from wsem_base.i18n import _
from wsem_base.text import fold

_N1MM_ORDER = ["CALL", "NAME", "LOC1", "LOC2", "SECT", "STATE", "CK", "BIRTHDATE", "EXCH1"]
ANY_FIELD = ""  # of a word that a file does not name
_N1MM_WORDS = {
    "NAME": "name",
    "STATE": "state",
    "CQZONE": "cq-zone",
    "ITUZONE": "itu-zone",
    "POWER": "power",
    "EXCH1": ANY_FIELD,
}

Words = dict[str, dict[str, str]]  # by call, and then by the name that a rule file gives the field


class CallHistory(NamedTuple):
    locators: dict[str, str]
    words: Words


def learn(history: dict[str, str], newer: dict[str, str]) -> None:
    """The newer locator holds, unless it is only a shorter form of the one known."""
    history.update({call: new for call, new in newer.items() if not history.get(call, "").startswith(new)})


def from_log(path: Path) -> CallHistory:
    records = read_records(path)
    setup = merged_setup([record for record in records if isinstance(record, SetupRecord)])
    exchange = Exchange(parse_rules(setup.rules, path.name).exchange)
    history = History()
    for record in records:
        if isinstance(record, QsoRecord):
            history.add(record)
    latest = (versions[-1].qso for versions in history.versions.values())
    forms = (form for field in exchange.fields for form in field.forms)
    names = {form.key for form in forms if form.type not in ("report", "serial", *LOCATOR_LENGTHS)}
    found = CallHistory({}, {})
    for qso in (qso for qso in latest if not qso.void):
        if centre(locator := exchange.locator(qso.received)):
            found.locators[qso.call] = locator
        if words := {name: value for name in names if (value := exchange.value(name, qso.received))}:
            found.words[qso.call] = words
    return found


def from_history_file(path: Path) -> CallHistory:
    order = _N1MM_ORDER
    found = CallHistory({}, {})
    for line in fold(files.read_text(path)).split("\n"):
        cells = [cell.strip().strip('"') for cell in re.split("[,;\t]", line[:2000])]
        if cells[0] == "!!ORDER!!":
            order = cells[1:]
        elif "CALL" in cells and not {"LOC1", *_N1MM_WORDS}.isdisjoint(cells):  # a spreadsheet's heading
            order = cells
        row = dict(zip(order, cells, strict=False))
        # Two letters in Exch1 are more often a region than a field.
        exchange = row.get("EXCH1", "")
        given = (row.get("LOC1", ""), row.get("LOC2", ""), exchange if len(exchange) > 2 else "")
        locator = next((locator[:6] for locator in given if centre(locator[:6])), "")
        if not is_call(call := row.get("CALL", "")):
            continue
        if locator:
            found.locators[call] = locator
        if words := {name: row[column] for column, name in _N1MM_WORDS.items() if row.get(column)}:
            found.words[call] = words
    if not (found.locators or found.words):
        raise WsemError(_("{path} has no calls with a locator or an exchange", path=path))
    return found
