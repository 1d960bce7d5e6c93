"""Categories whose conditions no entrant can meet, so that the rule file cannot mean what it says."""

from collections.abc import Iterator

from contests.exchange import Exchange
from contests.keys.conditions import Stations, each_of
from contests.keys.rules import Rules
from wsem_base.i18n import _


def closed_categories(rules: Rules) -> Iterator[tuple[str, str]]:
    """The key at fault, and the problem in words."""
    for category in rules.categories:
        key, own = f"categories.{category.name}", each_of(category.own)
        if set(own) & set(each_of(category.own_not)):
            yield f"{key}.own_not", _("it does not go with {key}", key="own")
        if category.inside and category.inside == category.outside:
            yield f"{key}.outside", _("it does not go with {key}", key="inside")
        for name in (*own, *each_of(category.own_not)):
            if problem := _why_empty(rules.stations[name], rules):
                yield (
                    f"stations.{name}",
                    _("{problem}, so it cannot decide who is in {name}", problem=problem, name=category.name),
                )


def _why_empty(group: Stations, rules: Rules) -> str:
    if not (group.calls or group.needs_countries or group.sent or group.beyond_latitude is not None):
        return _("the group has no stations")
    exchange = Exchange(rules.exchange)
    for name, wanted in group.sent.items():
        if any(
            form.key == name and form.type in ("serial", "report")
            for field in rules.exchange
            for form in field.forms
        ):
            return _("{field} changes from one QSO to the next", field=name)
        for word in (word.upper() for word in each_of(wanted) if not set(word) & set("*?[")):
            if exchange.value(name, [word] * len(rules.exchange)) != word:
                return _("{word} is never sent as {field}", word=word, field=name)
    return ""
