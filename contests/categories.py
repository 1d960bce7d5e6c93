"""Which category an entrant is in, from whatever its log declares."""

import re
from typing import NamedTuple

from contests.bands import band_named, mode_named
from contests.qso import Entrant
from contests.schema import Area, Category, Rules
from contests.subjects import subject_of
from wsem_base.text import fold

CHECK_LOG = "CHECKLOG"

_SINGLE = re.compile(r"SINGLE.*|SO|SO[SAM]B|SOMIX|SOLP|SOHP|INDIVIDUAL")
_MULTI = re.compile(r"MULTI.*|MO|MO[SAM]B|MOST|MS|MM|M2|MOLP|MOHP|CLUB")
_POWERS = {"HIGH": "HIGH", "HP": "HIGH", "LOW": "LOW", "LP": "LOW", "QRP": "QRP"}


class Declared(NamedTuple):
    """A category in Cabrillo's terms; "" where the log is silent."""

    operator: str = ""
    band: str = ""  # "" is all bands
    mode: str = ""
    power: str = ""
    overlay: str = ""


def category_named(rules: Rules, name: str) -> Category | None:
    wanted = bare_name(name)
    return next((c for c in rules.categories if wanted in map(bare_name, (c.name, *c.other_names))), None)


def bare_name(name: str) -> str:
    """Letters and digits only, so that `so mix` is `SO-MIX`."""
    return re.sub(r"[\W_]", "", fold(name))


def declared_in(text: str) -> Declared:
    """From free words: `SINGLE-OP ALL LOW MIXED`, `SO-CW-LP`, `Multi operator`."""
    words = re.findall(r"[A-Z0-9]+(?:\.[0-9]G)?", fold(text))
    if any(word.startswith("CHECK") for word in words):
        return Declared(CHECK_LOG)
    operators = (
        "SINGLE-OP" if _SINGLE.fullmatch(w) else "MULTI-OP" if _MULTI.fullmatch(w) else "" for w in words
    )
    return Declared(
        operator=next(filter(None, operators), ""),
        band=next(filter(None, (band_named(word) for word in words if len(word) > 1)), ""),
        mode=next(filter(None, ("MIXED" if w.startswith("MIX") else mode_named(w) for w in words)), ""),
        power=next((_POWERS[word] for word in words if word in _POWERS), ""),
        overlay="YL" if "YL" in words else "",
    )


def declaration(category: Category, band: str = "") -> Declared:
    """What a log of this category declares. `band` is the one chosen in a one-band category."""
    return Declared(
        category.operator,
        band if category.one_band else category.bands[0] if len(category.bands) == 1 else "",
        category.mode or "MIXED",
        next(iter(category.power), ""),
        category.overlay,
    )


def in_area(area: Area, entrant: Entrant) -> bool:
    if area.location and fold(entrant.region) == area.location.upper():
        return True
    subject = subject_of(entrant.call, entrant.region, entrant.locator)
    return subject is not None and (subject.code in area.subjects or subject.district in area.districts)


def open_to(rules: Rules, category: Category, entrant: Entrant) -> bool:
    if category.inside and not in_area(rules.areas[category.inside], entrant):
        return False
    return not (category.outside and in_area(rules.areas[category.outside], entrant))


def find_category(rules: Rules, entrant: Entrant, name: str, declared: Declared) -> Category | None:
    """The category so named if it is open to the entrant, or else the first that fits the declaration."""
    if len(rules.categories) == 1:
        return rules.categories[0]
    if named := category_named(rules, name):
        if open_to(rules, named, entrant):
            return named
        own = declaration(named, declared.band)
        declared = own._replace(power=declared.power or own.power)
    if not any(declared):
        return None
    choices = [category for category in rules.categories if open_to(rules, category, entrant)]
    # Where the contest has no such overlay or one-band category, the general one takes the entrant.
    for overlay in (declared.overlay, ""):
        for band in (declared.band, ""):
            for category in choices:
                if _fits(category, declared._replace(overlay=overlay, band=band)):
                    return category
    return None


def _fits(category: Category, declared: Declared) -> bool:
    if category.one_band:
        band_fits = bool(declared.band)
    else:
        band_fits = declared.band in category.bands if declared.band else not category.bands
    return (
        band_fits
        and category.operator == (declared.operator or "SINGLE-OP")
        and category.mode in (None, declared.mode or "MIXED")
        and (not category.power or (declared.power or "HIGH") in category.power)
        and category.overlay == declared.overlay
    )


def scoring_limits(rules: Rules, entrant: Entrant) -> tuple[frozenset[str], frozenset[str]]:
    """The bands and the modes on which the entrant's QSOs score."""
    category = category_named(rules, entrant.category)
    if category is None:
        return frozenset(rules.bands), frozenset(rules.modes)
    bands = [entrant.band] if category.one_band and entrant.band else category.bands or rules.bands
    modes = rules.modes if category.mode in (None, "MIXED") else [str(category.mode)]
    return frozenset(bands), frozenset(modes)
