"""Finding and loading rule files, and the checks that their types alone cannot make."""

import functools
import itertools
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from msgspec.structs import replace

from contests.bands import BANDS
from contests.closed_categories import closed_categories
from contests.keys.conditions import Condition, EntrantCondition, Stations, each_of
from contests.keys.rules import BY_CALL, FORMAT, ExchangeField, Form, PointsRule, Rules
from contests.limits import Limits
from contests.places.countries import CONTINENTS, bundled_files
from contests.places.subjects import subjects
from contests.splitting import split_categories
from contests.values import LOCATOR_LENGTHS, ZONES, compiled, sender_of, shared_lists, shared_value
from wsem_base import files, schema
from wsem_base.errors import WsemError
from wsem_base.i18n import _

BUNDLED = Path(__file__).parent / "rules"
_MAY_STAND_INSTEAD = ("number", *ZONES, "text")

Mistakes = Iterator[tuple[str, str]]  # the key, and the problem in words


def bundled_ids() -> list[str]:
    return sorted(path.stem for path in BUNDLED.glob("*.toml"))


def session_id(contest_id: str, session: str) -> str:
    return f"{contest_id}-{session.replace(':', '')}"


def with_session(text: str, session: str) -> str:
    """A rule file's text, narrowed to one session. A log keeps the text, and so its session."""
    return f'session = "{session}"\n{text}'


def rule_text(id_or_path: str) -> str:
    session = re.fullmatch(r"(.+)-([0-9]{2})([0-9]{2})", id_or_path.lower())
    if session and session[1] in bundled_ids() and load_rules(session[1]).sessions:
        return with_session(rule_text(session[1]), f"{session[2]}:{session[3]}")
    if id_or_path.lower() in bundled_ids():
        return files.read_text(BUNDLED / f"{id_or_path.lower()}.toml")
    path = Path(id_or_path).expanduser()
    if not path.suffix and len(path.parts) < 2 and not path.is_file():
        raise WsemError(
            _(
                "No contest is called {name}. Give the path of a rule file, or one of: {ids}",
                name=id_or_path,
                ids=", ".join(bundled_ids()),
            )
        )
    return files.read_text(path, files.MEGABYTE)


def load_rules(id_or_path: str) -> Rules:
    """A category that nobody can enter is refused here. A log that keeps such rules must still open."""
    rules = parse_rules(rule_text(id_or_path), id_or_path)
    for key, problem in closed_categories(rules):
        raise schema.key_error(id_or_path, key, problem)
    return rules


def parse_rules(text: str, name: str) -> Rules:
    data = files.parse_toml(text, name)
    if isinstance(data.get("format"), int) and data["format"] > FORMAT:
        raise schema.key_error(name, "format", _("this file needs a newer wsem"))
    rules = schema.convert(data, Rules, name)
    for key, problem in _entries(rules):  # before the split, which renumbers the categories
        raise schema.key_error(name, key, problem)
    rules = split_categories(rules)
    for check in (_periods, _calendar, _bands, _exchange, _stations, _scoring, _categories, _judging):
        for key, problem in check(rules):
            raise schema.key_error(name, key, problem)
    return _one_session(rules, rules.session) if rules.session else rules


def _one_session(rules: Rules, session: str) -> Rules:
    return replace(
        rules,
        id=session_id(rules.id, session),
        periods=tuple(period for period in rules.periods if period.start == session),
        calendar=tuple(rule for rule in rules.calendar if rule.session == session),
        examples=(),  # they may be of any session
    )


def unknown(key: str, values: Iterable[str], known: Iterable[str]) -> Mistakes:
    choices = list(known)
    for value in values:
        if value not in choices:
            yield key, _("{value} is not one of: {choices}", value=repr(value), choices=", ".join(choices))


def unknown_groups(key: str, condition: EntrantCondition, rules: Rules) -> Mistakes:
    for part in ("own", "own_not", "other", "other_not"):
        yield from unknown(f"{key}.{part}", each_of(getattr(condition, part, ())), rules.stations)


def _periods(rules: Rules) -> Mistakes:
    previous_end = 0
    for number, period in enumerate(rules.periods, 1):
        start, end = period.span
        if end <= start:
            yield f"periods[{number}].end", _("it ends before it starts; past midnight, set end_day")
        if start < previous_end:
            yield f"periods[{number}].start", _("it starts before the previous period ends")
        previous_end = end
    if not 1970 <= rules.date.year <= 2200:
        yield "date", _("the year must be from 1970 to 2200")


def _calendar(rules: Rules) -> Mistakes:
    starts = [period.start for period in rules.periods]
    for number, rule in enumerate(rules.calendar, 1):
        yield from ((f"calendar[{number}]", problem) for problem in rule.mistakes())
        yield from unknown(f"calendar[{number}].session", filter(None, [rule.session]), starts)
        yield from unknown(f"calendar[{number}].bands", rule.bands, rules.bands)
    yield from unknown("session", filter(None, [rules.session]), rules.sessions)


def _bands(rules: Rules) -> Mistakes:
    yield from unknown("bands", rules.bands, BANDS)
    for level in ("forbidden", "off_limits", "recommended"):
        for number, segment in enumerate(getattr(rules.frequencies, level), 1):
            low, high = segment.khz
            touched = (low <= BANDS[b].high_khz and BANDS[b].low_khz <= high for b in rules.bands)
            if low >= high or not any(touched):
                key = f"frequencies.{level}[{number}].khz"
                yield key, _("give the lower and then the upper edge, in kHz, within a band of the contest")


def _exchange(rules: Rules) -> Mistakes:
    seen = {"call", "country"}
    for number, field in enumerate(rules.exchange, 1):
        key = f"exchange[{number}]"
        names = {form.key for form in field.forms}  # within a field, several forms may share one
        for name in sorted(names & seen):
            yield f"{key}.name", _("{name} is already in use", name=name)
        seen |= names
        yield from _form(key, field)
        for position, form in enumerate(field.instead, 1):
            where = f"{key}.instead[{position}]"
            yield from _form(where, form)
            yield from unknown(f"{where}.sent_by", filter(None, [form.sent_by]), rules.stations)
            yield from unknown(f"{where}.type", [form.type], _MAY_STAND_INSTEAD)
            yield from unknown(f"{key}.type", [field.type], ["serial", *_MAY_STAND_INSTEAD])
        yield from _told_apart(key, field, rules)
    types = [form.type for field in rules.exchange for form in field.forms]
    for kinds in (["report"], ["serial"], list(LOCATOR_LENGTHS), list(ZONES), ["latitude"], ["longitude"]):
        if sum(kind in kinds for kind in types) > 1:
            yield "exchange", _("only one field may have the type {types}", types=" / ".join(kinds))


def _told_apart(key: str, field: ExchangeField, rules: Rules) -> Mistakes:
    """Two forms of a field must differ in their values, or in the calls that send them."""

    def senders(form: Form) -> str:
        group = rules.stations.get(sender_of(form))
        return sender_of(form) if group and (group.calls or group.needs_countries) else ""

    for (_first, one), (position, other) in itertools.combinations(enumerate(field.forms), 2):
        if one.key != other.key and senders(one) == senders(other) and (word := shared_value(one, other)):
            text = _(
                "{word} could be {one} or {other}. Give it letters of its own, as in {pattern}, "
                "or name in sent_by a group that lists its senders' calls"
            )
            pattern = 'type = "text", pattern = "M[0-9]+"'
            yield (
                f"{key}.instead[{position}]",
                text.format(word=word, one=one.key, other=other.key, pattern=pattern),
            )


def _form(key: str, form: Form) -> Mistakes:
    try:
        compiled(form.pattern)
    except (re.error, RecursionError, OverflowError) as error:
        yield f"{key}.pattern", str(error)
    if form.lists:
        yield from unknown(f"{key}.lists", form.lists, shared_lists())
    if form.lists or form.values:
        yield from unknown(f"{key}.type", [form.type], _MAY_STAND_INSTEAD)
    if not all(re.fullmatch(r"[\w/-]+(=[\w/-]+)*", entry) for entry in form.values.split()):
        yield f"{key}.values", _('part the values with spaces, and an alias with =, as in "ON QC=PQ"')


def _lacking(rules: Rules, key: str, table: Condition | Stations) -> Mistakes:
    """The table's keys that ask for something that the exchange does not have."""
    types = {form.type for field in rules.exchange for form in field.forms}
    unset = PointsRule() if isinstance(table, PointsRule) else None
    needs = [
        (
            ("per_km", "per_step", "same_locator"),
            types & set(LOCATOR_LENGTHS),
            _("the exchange has no locator"),
        ),
        (("same_zone",), types & set(ZONES), _("the exchange has no zone")),
        (
            ("per_degree", "beyond_latitude"),
            types >= {"latitude", "longitude"},
            _("the exchange has no coordinates"),
        ),
    ]
    for names, is_there, problem in needs:
        for name in names:
            value = getattr(table, name, None)
            if not is_there and value != getattr(unset, name, None):
                yield f"{key}.{name}", problem


def _stations(rules: Rules) -> Mistakes:
    names = [form.key for field in rules.exchange for form in field.forms]
    for name, group in rules.stations.items():
        key = f"stations.{name}"
        yield from unknown(f"{key}.continents", group.continents, CONTINENTS)
        yield from unknown(f"{key}.sent", group.sent, names)
        yield from _lacking(rules, key, group)
        for country in (country for country in group.countries if country not in _country_ids()):
            yield f"{key}.countries", _("{name} is no country's main prefix in cty.dat", name=repr(country))


@functools.cache
def _country_ids() -> frozenset[str]:
    """Without loading the prefixes, which is slow."""
    tables = bundled_files()
    entities = (record.split(":")[7].strip(" *") for record in tables.cty.split(";") if record.strip())
    return frozenset([*entities, *(line.partition(",")[0] for line in tables.additions.splitlines()[1:])])


def _scoring(rules: Rules) -> Mistakes:
    for name, conditions in rules.conditions.items():
        for number, rule in enumerate(conditions, 1):
            key = f"{name}[{number}]"
            yield from unknown(f"{key}.bands", rule.bands, rules.bands)
            yield from unknown(f"{key}.mode", [rule.mode] if rule.mode else [], rules.modes)
            yield from unknown_groups(key, rule, rules)
            yield from _lacking(rules, key, rule)
    for number, factor in enumerate(rules.score_factors, 1):
        yield from unknown_groups(f"score_factors[{number}]", factor, rules)
    countable = dict.fromkeys([*BY_CALL, *(form.key for field in rules.exchange for form in field.forms)])
    for key, items in (("bonuses", rules.bonuses), ("multipliers", rules.multipliers)):
        for number, item in enumerate(items, 1):
            yield from unknown(f"{key}[{number}].each", [item.each], countable)
    yield from unknown("continents_as_one", rules.continents_as_one, CONTINENTS)


def _categories(rules: Rules) -> Mistakes:
    districts = sorted({subject.district for subject in subjects().values()} - {""})
    for name, area in rules.areas.items():
        yield from unknown(f"areas.{name}.subjects", area.subjects, subjects())
        yield from unknown(f"areas.{name}.districts", area.districts, districts)
    seen = set()
    for number, category in enumerate(rules.categories, 1):
        key = f"categories[{number}]"
        if category.name.upper() in seen:
            yield f"{key}.name", _("{name} is already in use", name=category.name)
        seen.add(category.name.upper())
        if category.operators and category.operators[0] > category.operators[1]:
            yield f"{key}.operators", _("give the least number and then the most")
        yield from unknown(f"{key}.mode", [category.mode] if category.mode else [], [*rules.modes, "MIXED"])
        yield from unknown(f"{key}.inside", filter(None, [category.inside]), rules.areas)
        yield from unknown(f"{key}.outside", filter(None, [category.outside]), rules.areas)


def _entries(rules: Rules) -> Mistakes:
    yield from _limits("limits", rules.limits, rules)
    for number, overlay in enumerate(rules.overlays, 1):
        yield from _limits(f"overlays[{number}].limits", overlay.limits, rules)
    for number, category in enumerate(rules.categories, 1):
        key = f"categories[{number}]"
        yield from unknown_groups(key, category, rules)
        yield from _limits(f"{key}.limits", category.limits or Limits(), rules)
        yield from unknown(f"{key}.bands", category.bands, rules.bands)
        if category.choose_bands and (category.one_band or category.bands):
            yield f"{key}.choose_bands", _("it does not go with {key}", key="bands, one_band")
        for name in (name for name in ("other_names", "title") if category.split and getattr(category, name)):
            yield f"{key}.{name}", _("it does not go with {key}", key="split")
    for verdict in rules.judging.penalties.keys() & rules.judging.credit_percent.keys():
        yield f"judging.penalties.{verdict}", _("it does not go with {key}", key=f"credit_percent.{verdict}")


def _limits(key: str, limits: Limits, rules: Rules) -> Mistakes:
    needs = (
        ("break_minutes", "hours", limits.hours),
        ("max_breaks", "break_minutes", limits.break_minutes),
        ("mode_changes", "stay_minutes / changes_per_hour", limits.stay_minutes or limits.changes_per_hour),
        ("multiplier_signal", "multipliers", rules.multipliers),
    )
    for name, needed, given in needs:
        if getattr(limits, name) and not given:
            yield f"{key}.{name}", _("it means nothing without {key}", key=needed)


def _judging(rules: Rules) -> Mistakes:
    judging = rules.judging
    seen = set()
    for key, ids in (("tables", [t.id for t in judging.tables]), ("teams", [t.id for t in judging.teams])):
        for number, name in enumerate(ids, 1):
            if name in seen:
                yield f"judging.{key}[{number}].id", _("{name} is already in use", name=name)
            seen.add(name)
    for key, values, known in _judging_references(rules):
        yield from unknown(f"judging.{key}", filter(None, values), known)
    types = {field.type for field in rules.exchange}
    if judging.max_serial_errors_percent is not None and "serial" not in types:
        yield "judging.max_serial_errors_percent", _("the exchange has no serial")
    for number, standing in enumerate(judging.tables, 1):
        yield from unknown_groups(f"judging.tables[{number}]", standing, rules)
        if standing.alone_in_locator and not types & {"field", "square", "locator"}:
            yield f"judging.tables[{number}].alone_in_locator", _("the exchange has no locator")
        if standing.together and not standing.title:
            yield f"judging.tables[{number}].title", _("this key is required")
    for number, teams in enumerate(judging.teams, 1):
        listed = [name for members in teams.members for name in members.categories]
        for name in (name for name in listed if listed.count(name) > 1):
            yield f"judging.teams[{number}].members", _("{name} is already in use", name=name)


def _judging_references(rules: Rules) -> Iterator[tuple[str, Iterable[str], list[str]]]:
    """Each key that names something defined elsewhere: the key, its values, and what it may name."""
    judging = rules.judging
    areas, categories = list(rules.areas), [category.name for category in rules.categories]
    yield "not_compared", judging.not_compared, [field.key for field in rules.exchange]
    yield "ranked_area", [judging.ranked_area], areas
    for number, table in enumerate(judging.tables, 1):
        yield f"tables[{number}].categories", table.categories, categories
        yield f"tables[{number}].only_mode", [table.only_mode or ""], list(rules.modes)
        for key in ("inside", "outside", "worked_area"):
            yield f"tables[{number}].{key}", [getattr(table, key)], areas
    for number, teams in enumerate(judging.teams, 1):
        for key in ("inside", "outside"):
            yield f"teams[{number}].{key}", [getattr(teams, key)], areas
        for position, members in enumerate(teams.members, 1):
            yield f"teams[{number}].members[{position}].categories", members.categories, categories
    ids = [table.id for table in judging.tables] + [teams.id for teams in judging.teams]
    for number, award in enumerate(judging.awards, 1):
        yield f"awards[{number}].tables", award.tables, ids
        yield f"awards[{number}].categories", award.categories, categories
        yield f"awards[{number}].min_qsos_on", award.min_qsos_on, list(rules.bands)
