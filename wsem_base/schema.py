"""TOML files checked against typed structures, with errors that name the key."""

import re
from typing import Any, TypeVar

import msgspec

from wsem_base.errors import WsemError
from wsem_base.i18n import _

T = TypeVar("T")


class Table(msgspec.Struct, forbid_unknown_fields=True, frozen=True):
    """A TOML table. A misspelt key is an error, not a rule silently ignored."""


def convert(data: Any, kind: type[T], name: str) -> T:
    try:
        return msgspec.convert(data, kind)
    except msgspec.ValidationError as error:
        problem, _at, where = str(error).partition(" - at `$")
        key = re.sub(r"\[(\d+)\]", lambda index: f"[{int(index[1]) + 1}]", where.strip(".`"))
        if field := re.fullmatch(r"Object (contains unknown|missing required) field `(.*)`", problem, re.S):
            key = f"{key}.{field[2]}".lstrip(".")
            problem = _("unknown key") if field[1] == "contains unknown" else _("this key is required")
        else:
            problem = _("wrong value ({detail})", detail=problem)
        raise key_error(name, key, problem) from error


def key_error(name: str, key: str, problem: str) -> WsemError:
    """`key` counts the tables of a list from 1, as a reader of the file does: `points[2].mode`."""
    return WsemError(f"{name}: {key}: {problem}")
