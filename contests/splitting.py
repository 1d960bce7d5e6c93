"""One table of a rule file that stands for a category in each mode, power or kind of assistance."""

import itertools
from collections.abc import Iterator
from typing import Any, TypeVar

from msgspec.structs import replace

from contests.keys.judging import Award, Members, Standing
from contests.keys.rules import Category, Power, Rules

_Naming = TypeVar("_Naming", Standing, Award, Members)  # the tables that name categories
_POWER_ENDINGS: dict[Power, str] = {"HIGH": "HP", "LOW": "LP", "QRP": "QRP"}


def split_categories(rules: Rules) -> Rules:
    """The rules with each `split` category replaced by those that it stands for, wherever it is named."""
    families = [(each.name, list(_parts(rules, each))) for each in rules.categories]
    members = {name: [part.name for part in parts] for name, parts in families}

    def renamed(table: _Naming) -> _Naming:
        names = (part for name in table.categories for part in members.get(name, [name]))
        return replace(table, categories=tuple(names))

    judging = replace(
        rules.judging,
        tables=tuple(map(renamed, rules.judging.tables)),
        awards=tuple(map(renamed, rules.judging.awards)),
        teams=tuple(replace(each, members=tuple(map(renamed, each.members))) for each in rules.judging.teams),
    )
    categories = tuple(part for _name, parts in families for part in parts)
    return replace(rules, categories=categories, judging=judging)


def _parts(rules: Rules, category: Category) -> Iterator[Category]:
    # Each way to split: what a part's name ends in, and the key's value. With no QRP category, LOW takes it.
    powers = category.power or tuple(_POWER_ENDINGS)
    has_qrp = "QRP" in powers or any(each.power == ("QRP",) for each in rules.categories)
    also = {"LOW": () if has_qrp else ("QRP",)}
    ways: dict[str, list[tuple[str, Any]]] = {
        "mode": [("MIX", "MIXED"), *((mode, mode) for mode in rules.modes)],
        "power": [(_POWER_ENDINGS[power], (power, *also.get(power, ()))) for power in powers],
        "assisted": [("", False), ("ASSISTED", True)],
    }
    keys = list(dict.fromkeys(category.split))
    for choice in itertools.product(*(ways[key] for key in keys)):
        name = "-".join([category.name, *(ending for ending, _value in choice if ending)])
        values = {key: value for key, (_ending, value) in zip(keys, choice, strict=True)}
        yield replace(category, name=name, split=(), **values)
