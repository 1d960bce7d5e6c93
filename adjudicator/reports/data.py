"""results.json and qsos.csv, which scripts read: their fields are promised, and only ever added to."""

import functools
import re
from collections.abc import Iterator

import msgspec

from adjudicator.model import Line, Results

_COLUMNS = "entry,file,line,call,verdict,counted,points,bonus,decision,partner,partner_file,partner_line"


def results_json(results: Results) -> bytes:
    entries = [
        {
            "call": entry.call,
            "category": entry.entrant.category,
            "status": entry.status,
            "claimed_qsos": entry.claimed_qsos,
            "counted_qsos": entry.counted_qsos,
            "claimed_score": entry.claimed_score,
            "score": entry.score,
        }
        for entry in results.entries.values()
    ]
    standings = [
        {
            "id": table.id,
            "title": table.title,
            "kind": table.kind,
            "rows": [{"place": row.place, "name": row.name, "score": row.score} for row in table.rows],
        }
        for table in results.tables
        if table.placed
    ]
    contest = results.contest
    whole = {"contest": contest.rules.id, "date": contest.date, "entries": entries, "standings": standings}
    return msgspec.json.format(msgspec.json.encode(whole)) + b"\n"


@functools.lru_cache(maxsize=65_536)
def _cell(text: str) -> str:
    """Text that a spreadsheet will not take for a formula, even one that splits cells at semicolons."""
    text = re.sub(r"(^|;)(?=[\s\"]*[=+@-])", r"\1'", text)
    return '"' + text.replace('"', '""') + '"' if re.search('[",;]', text) else text


def qsos_csv(results: Results) -> Iterator[bytes]:
    """Written by hand, since the csv module takes three times as long over a million rows."""
    yield f"{_COLUMNS}\r\n".encode()
    names = {id(file): _cell(file.name) for entry in results.entries.values() for file in entry.files}
    for call, entry in results.entries.items():
        rows = [
            f"{call},{names[id(line.file)]},{line.qso.line},{_cell(line.qso.call)},{line.verdict},"
            f"{'1' if line.counted else '0'},{line.points},{line.bonus},"
            f"{_decision(line) if line.ruling else ''},"
            + (f"{o.station},{names[id(o.file)]},{o.qso.line}\r\n" if (o := line.partner) else ",,\r\n")
            for line in entry.lines
        ]
        yield "".join(rows).encode()


def _decision(line: Line) -> str:
    return "accepted" if line.ruling and line.ruling.counts else "removed"
