"""A contest's rules in words, from its rule file."""

from contests.bands import band_title, kilohertz
from contests.contest import Contest
from contests.keys.conditions import Condition, EntrantCondition, Stations, each_of
from contests.keys.judging import Judging
from contests.keys.rules import TITLES, Multiplier, PointsRule, Rules, Scope, Segment
from contests.limits import Limits, limits_in_words
from contests.qso import MINUTE, stamp
from wsem_base.i18n import N_, _, localised

_SCOPES = {"tour": N_("in each tour"), "band": N_("on each band"), "mode": N_("in each mode")}
_KINDS = {
    "call": N_("call"),
    "country": N_("country"),
    "prefix": N_("prefix"),
    "call-area": N_("call area"),
} | TITLES
_GROUPS = {
    "own": N_("the entrant is in {group}"),
    "own_not": N_("the entrant is not in {group}"),
    "other": N_("with {group}"),
    "other_not": N_("not with {group}"),
}
# What a condition says when it is true, and when it is false.
_CONDITIONS = {
    "same_locator": (N_("in the own locator"), N_("in another locator")),
    "same_country": (N_("in the own country"), N_("in another country")),
    "same_continent": (N_("on the own continent"), N_("on another continent")),
    "same_zone": (N_("in the own zone"), N_("in another zone")),
    "maritime": (N_("/MM or /AM"), N_("not /MM or /AM")),
}
_DISTANCES = N_("Distances are between the locators' centres, at 111.2 km a degree.")
_COMMON_ASSUMPTIONS = (
    N_("A dupe scores 0, with no penalty. So does a QSO outside the entrant's category."),
    N_("A QSO on a forbidden frequency scores 0. One that is off limits counts, and the judges review it."),
)
_BAD_CALL = {
    "both": N_("A miscopied call costs both stations the QSO."),
    "copier": N_("A miscopied call costs only who copied it."),
}
_BAD_EXCHANGE = {
    "both": N_("A miscopied exchange costs both stations the QSO."),
    "copier": N_("A miscopied exchange costs only who copied it."),
}
_NO_LOG = {
    "logs": N_("A station that sent no log counts. Logs that must hold it: {count}."),
    "lines": N_("A station that sent no log counts. Lines that must hold it: {count}."),
}


def kind_name(each: str) -> str:
    """What a multiplier or a bonus counts."""
    return _(_KINDS[each]) if each in _KINDS else each


def describe(contest: Contest) -> list[tuple[str, list[str]]]:
    """Titled sections; those with nothing to say are left out."""
    rules, exchange, plan = contest.rules, contest.exchange, contest.rules.frequencies
    exchanged = [", ".join(exchange.title(at) for at in range(len(exchange.fields)))]
    exchanged += [
        _("{group} send {field}", group=f"[{form.sent_by}]", field=form.title)
        for field in rules.exchange
        for form in field.instead
        if form.sent_by
    ]
    if rules.serials_per_band:
        exchanged.append(_("Each band has its own serials."))
    points = [_points(rule) for rule in rules.points]
    points += [f"{_when(factor)}: × {factor.times}" for factor in rules.factors]
    if rules.continents_as_one:
        points.append(_("These count as one continent: {names}", names=", ".join(rules.continents_as_one)))
    formula = _("points")
    if rules.multipliers:
        formula += " × " + _("multipliers")
    if rules.bonuses:
        formula += " + " + _("bonus")
    only = plan.elsewhere != "not-recommended"
    assumed = [*map(localised, rules.assumptions)]
    if any(rule.per_km or rule.per_step for rule in rules.points):
        assumed.append(_(_DISTANCES))
    sections = [
        (_("When"), [f"{stamp(start)} - {stamp(end - MINUTE)} UTC" for start, end in contest.tours]),
        (_("Bands"), [", ".join(map(band_title, rules.bands))]),
        (_("Modes"), [", ".join(rules.modes)]),
        (_("Forbidden"), _segments(plan.forbidden)),
        (_("Off limits"), _segments(plan.off_limits)),
        (_("Allowed") if only else _("Recommended"), _segments(plan.recommended)),
        (_("Exchange"), exchanged),
        (_("Groups of stations"), [f"[{name}] {_members(group)}" for name, group in rules.stations.items()]),
        (_("Do not count"), [_when(rule) for rule in rules.barred]),
        (_("Dupes"), _repeats(rules)),
        (_("Points"), points),
        (_("Bonus"), [f"+{bonus.points}: {_counted(bonus)}" for bonus in rules.bonuses]),
        (_("Multipliers"), [_counted(multiplier) for multiplier in rules.multipliers]),
        (
            _("Score"),
            [formula, *(f"{_when(rule)}: × {rule.percent / 100:g}" for rule in rules.score_factors)],
        ),
        (_("Categories"), [", ".join(category.name for category in rules.categories)]),
        (_("Overlays"), [", ".join(overlay.name for overlay in rules.overlays)] if rules.overlays else []),
        (_("Limits"), _limits(rules)),
        (_("Judging"), _judging(rules.judging)),
        (_("Notes"), [localised(note) for note in rules.notes]),
        (_("Assumptions"), [*assumed, *map(_, _COMMON_ASSUMPTIONS)]),
    ]
    return [(title, texts) for title, texts in sections if texts]


def _judging(judging: Judging) -> list[str]:
    texts = [
        _("Times may differ by {minutes} min.", minutes=judging.minutes_apart),
        _(_BAD_CALL[judging.bad_call_costs]),
        _(_BAD_EXCHANGE[judging.bad_exchange_costs]),
    ]
    if judging.no_log_counts_from:
        texts.append(_(_NO_LOG[judging.no_log_counted_in], count=judging.no_log_counts_from))
    else:
        texts.append(_("A station that sent no log does not count."))
    if penalties := ", ".join(f"{verdict} × {times}" for verdict, times in judging.penalties.items()):
        texts.append(_("Penalties, in times the QSO's points: {penalties}.", penalties=penalties))
    else:
        texts.append(_("No penalties."))
    if shares := ", ".join(f"{verdict} {share}%" for verdict, share in judging.credit_percent.items()):
        texts.append(_("Share of the points that is kept: {shares}.", shares=shares))
    return texts


def _limits(rules: Rules) -> list[str]:
    """Each set of limits once, with those that it holds for."""
    names: dict[Limits, list[str]] = {}
    for category in rules.categories:
        names.setdefault(rules.limits if category.limits is None else category.limits, []).append(
            category.name
        )
    for overlay in rules.overlays:
        names.setdefault(overlay.limits, []).append(overlay.name)
    said = ((limits_in_words(limits), ", ".join(each)) for limits, each in names.items())
    return [f"{whom}: {words}" if len(names) > 1 else words for words, whom in said if words]


def _segments(segments: tuple[Segment, ...]) -> list[str]:
    ranges: dict[str, list[str]] = {}
    for segment in segments:
        ranges.setdefault(segment.mode or "", []).append(
            "-".join(kilohertz(round(k * 1000)) for k in segment.khz)
        )
    return [f"{mode} {_('{number} kHz', number=', '.join(own))}".strip() for mode, own in ranges.items()]


def _once(scopes: tuple[Scope, ...]) -> str:
    return _("once {where}", where=", ".join(_(_SCOPES[scope]) for scope in scopes) or _("in the contest"))


def _repeats(rules: Rules) -> list[str]:
    repeats = rules.repeats
    if repeats.unlimited:
        return [_("unlimited")]
    texts = [_once(repeats.once_per)]
    if repeats.after_minutes:
        texts.append(_("and again after {minutes} minutes", minutes=repeats.after_minutes))
    if repeats.by_home_call:
        texts.append(_("/P or a prefix before the call makes no new station"))
    return texts


def _members(group: Stations) -> str:
    parts = [*group.countries, *group.continents, *group.calls]
    parts += [f"{kind_name('cq-zone')} {zone}" for zone in group.cq_zones]
    parts += [f"{kind_name('itu-zone')} {zone}" for zone in group.itu_zones]
    for name, values in group.sent.items():
        sent = " ".join([kind_name(name), *(value for value in each_of(values) if value != "*")])
        parts.append(_("whoever sends {value}", value=sent))
    if group.beyond_latitude is not None:
        parts.append(_("beyond latitude {degrees}", degrees=group.beyond_latitude))
    return ": ".join(filter(None, [localised(group.title), ", ".join(parts)]))


def _when(rule: EntrantCondition) -> str:
    """A condition in words; "" if it always holds."""
    parts = [
        _(text, group=f"[{name}]")
        for key, text in _GROUPS.items()
        for name in each_of(getattr(rule, key, ()))
    ]
    if isinstance(rule, Condition):
        parts += [rule.mode or "", *map(band_title, rule.bands)]
        for key, (yes, no) in _CONDITIONS.items():
            value = getattr(rule, key)
            parts.append("" if value is None else _(yes if value else no))
    return ", ".join(filter(None, parts))


def _counted(rule: Multiplier) -> str:
    kind = kind_name(rule.each) + (f" ({rule.country_list.upper()})" if rule.country_list else "")
    parts = [f"{kind}, {_once(rule.per)}", "" if rule.count_own else _("not the own one"), _when(rule)]
    return "; ".join(filter(None, parts))


def _points(rule: PointsRule) -> str:
    parts = [str(rule.points)] if rule.points or not (rule.per_km or rule.per_step) else []
    if rule.per_km:
        parts.append(_("{points} for each km", points=rule.per_km))
    if rule.per_step:
        parts.append(_("{points} for each started {km} km", points=rule.per_step, km=rule.step_km))
    if rule.per_degree:
        parts.append(_("{points} for each degree of latitude and of longitude apart", points=rule.per_degree))
    return f"{_when(rule) or _('any other QSO')}: {' + '.join(parts)}"
