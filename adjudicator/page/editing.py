"""Changing the text of a decisions file, and leaving the rest of it as its author wrote it.

tomlkit gathers tables of one name that stand apart, which would part them from the comments above them. So
each change is made on the lines too, and the lines are taken whenever they mean the same.
"""

import contextlib
import hashlib
import itertools
import re
import tomllib
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import tomlkit

from adjudicator.model import Proposal
from wsem_base.errors import WsemError
from wsem_base.i18n import _

TABLES = ("files", "logs", "qsos", "corrections", "reviewed")
_HEADER = re.compile(r"(?m)^(?=[ \t]*\[\[?[ \t]*(?:files|logs|qsos|corrections|reviewed|protocol)[ \t]*\])")


class DecisionGroup(NamedTuple):
    """Neighbouring tables that are taken back together: one log's or file's, or QSOs with one reason."""

    table: str
    first: int  # among the tables of that name, from 0
    rows: list[dict[str, Any]]

    @property
    def mark(self) -> str:
        """A digest of the content, so that a stale tab cannot take back another decision."""
        return hashlib.sha256(repr((self.table, self.rows)).encode()).hexdigest()[:16]

    @property
    def tables(self) -> list[tuple[str, dict[str, Any]]]:
        return [(self.table, row) for row in self.rows]

    def holds(self, key: str) -> bool:
        """Whether a key like `logs[2].band` lies in these tables."""
        numbers = range(self.first + 1, self.first + len(self.rows) + 1)
        return key.startswith(tuple(f"{self.table}[{number}]" for number in numbers))


def parsed(text: str) -> dict[str, Any]:
    return tomllib.loads(text.replace("\xa0", " "))


def decision_groups(data: Mapping[str, Any]) -> list[DecisionGroup]:
    made = []
    for table in TABLES:
        rows = data.get(table, [])
        if not (isinstance(rows, list) and all(isinstance(row, dict) for row in rows)):
            continue
        for _alike, run in itertools.groupby(enumerate(rows), lambda pair: _group_key(*pair)):
            numbers, together = zip(*run, strict=True)
            made.append(DecisionGroup(table, numbers[0], list(together)))
    return made


def singly(data: Mapping[str, Any]) -> list[DecisionGroup]:
    """Every table by itself."""
    return [
        DecisionGroup(made.table, made.first + at, [row])
        for made in decision_groups(data)
        for at, row in enumerate(made.rows)
    ]


def _group_key(number: int, row: dict[str, Any]) -> object:
    if "lines" in row:  # corrections to several stretches of one log
        return row.get("reason"), row.get("call"), "lines"
    return (row.get("reason"), row["counts"]) if "counts" in row else number


def with_decisions(text: str, proposals: Iterable[Proposal], reason: str) -> str:
    data, document, added = parsed(text), _document(text), []
    for table, keys in proposals:
        row = {**keys, "reason": reason} if reason else keys
        if any(
            _is_same_decision(row, each)
            for made in decision_groups(data)
            if made.table == table
            for each in made.rows
        ):
            raise WsemError(_("This has been decided already"))
        lines = "".join(f"{key} = {_inline(value).as_string()}\n" for key, value in row.items())
        added.append(f"[[{table}]]\n{lines}")
        tables = document.setdefault(table, tomlkit.aot())
        if not isinstance(tables, list):
            raise WsemError(_("The decisions file has a mistake"))
        tables.append(row if isinstance(tables, tomlkit.items.AoT) else _inline(row))
    before = [text.rstrip("\n") + "\n"] if text.strip() else []
    return _by_lines_if_same("\n".join([*before, *added]), document)


def _is_same_decision(new: dict[str, Any], old: dict[str, Any]) -> bool:
    """Whether `new` is a second click, which must not add up. Penalties may differ in reason alone."""
    if "penalty_points" in new or "penalty_percent" in new:
        return new == old
    return {**new, "reason": ""} == {**old, "reason": ""}


def without(text: str, marks: Iterable[str]) -> str:
    for mark in marks:
        data = parsed(text)
        made = next((each for each in decision_groups(data) + singly(data) if each.mark == mark), None)
        if made is None:
            raise WsemError(_("This decision is no longer in the file, or was changed there"))
        document, blocks = _document(text), _HEADER.split(text)
        for _row in made.rows:
            del document[made.table][made.first]
        own = [at for at, block in enumerate(blocks) if re.match(rf"\s*\[\[\s*{made.table}", block)]
        for at in own[made.first : made.first + len(made.rows)]:
            blocks[at] = "".join(re.findall(r"(?m)^[ \t]*#.*\n?", blocks[at]))
        text = _by_lines_if_same("".join(blocks), document)
    return text


def without_choice(text: str, earlier: DecisionGroup) -> str:
    """The text without that decision's choice of files. Whatever else it settles stays."""
    rest = {key: value for key, value in earlier.rows[0].items() if key not in ("use", "instead_of")}
    text = without(text, [earlier.mark])
    return with_decisions(text, [Proposal("logs", rest)], "") if rest.keys() - {"call", "reason"} else text


def with_settings(text: str, table: str, values: Mapping[str, object]) -> str:
    """Keys of `[protocol]`, or with no table those at the top of the file. None removes a key."""

    def changed(source: str) -> Any:
        document = _document(source)
        keys = document.setdefault(table, tomlkit.table()) if table else document
        for key, value in values.items():
            if value is None:
                keys.pop(key, None)
            else:
                keys[key] = value
        return document

    blocks = _HEADER.split(text)
    at = 0
    if table:
        at = next((at for at, each in enumerate(blocks) if re.match(rf"\s*\[\s*{table}", each)), len(blocks))
        blocks.append("")
    lines = blocks[at].splitlines(keepends=True)
    # The comments that end a block belong to the next table.
    end = max((number for number, line in enumerate(lines, 1) if line.strip()[:1] not in "#"), default=0)
    blocks[at] = tomlkit.dumps(changed("".join(lines[:end]))) + "".join(lines[end:])
    if at and text.strip() and not blocks[at - 1].endswith("\n"):
        blocks[at - 1] += "\n\n"
    return _by_lines_if_same("".join(blocks), changed(text))


def _document(text: str) -> Any:
    return tomlkit.parse(text.replace("\xa0", " "))


def _inline(value: Any) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(inner) for key, inner in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array
    return tomlkit.item(value)


def _by_lines_if_same(by_lines: str, document: Any) -> str:
    def meaning(data: dict[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in data.items() if value != []}

    with contextlib.suppress(tomllib.TOMLDecodeError):
        if meaning(parsed(by_lines)) == meaning(document.unwrap()):
            return by_lines
    return tomlkit.dumps(document)
