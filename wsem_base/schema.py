"""TOML files checked against typed structures, with errors that name the key."""

import re
from collections.abc import Iterator
from typing import Any, TypeVar

import msgspec

from wsem_base.errors import WsemError
from wsem_base.i18n import N_, _

T = TypeVar("T")

_NEEDED = {
    "int": N_("a whole number is needed"),
    "float": N_("a number is needed"),
    "str": N_("text in quotes is needed"),
    "bool": N_("true or false is needed"),
    "array": N_("a list in square brackets is needed"),
    "object": N_("a table is needed"),
    "date": N_("a date like 2024-04-27 is needed"),
}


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
            problem = _("wrong value ({detail})", detail=_in_words(problem, kind, where))
        raise key_error(name, key, problem) from error


def _in_words(problem: str, kind: type, where: str) -> str:
    if problem.startswith("Invalid enum value"):
        names = re.findall(r"\.(\w+)", where)
        choices = dict.fromkeys(_choices(msgspec.inspect.type_info(kind), names))
        return _("one of: {names}", names=", ".join(choices)) if choices else problem
    if pattern := re.search("matching regex (.*)", problem):
        return _("it must have the form {pattern}", pattern=pattern[1])
    if wanted := re.match(r"Expected `(\w+)[^`]*`, got|Invalid RFC3339 encoded (date)$", problem):
        return _(_NEEDED.get(wanted[1] or wanted[2], problem))
    if limit := re.match(r"Expected `\w+` (of length )?(.*)", problem):
        return (
            _("its length must be {limit}", limit=limit[2])
            if limit[1]
            else _("it must be {limit}", limit=limit[2])
        )
    return problem


def _choices(info: object, names: list[str]) -> Iterator[str]:
    """The values allowed at the end of this path of keys."""
    if isinstance(info, msgspec.inspect.StructType):
        for field in (field for field in info.fields if [field.encode_name] == names[:1]):
            yield from _choices(field.type, names[1:])
    yield from map(str, getattr(info, "values", ()))
    inner = (getattr(info, name, None) for name in ("item_type", "key_type", "value_type"))
    for part in filter(None, (*inner, *getattr(info, "types", ()))):
        yield from _choices(part, names)


def key_error(name: str, key: str, problem: str) -> WsemError:
    """`key` counts the tables of a list from 1, as a reader of the file does: `points[2].mode`."""
    return WsemError(f"{name}: {key}: {problem}")
