"""Which category an entrant is in, from whatever its log declares."""

import functools
import re
from typing import NamedTuple

from msgspec.structs import replace

from contests.bands import band_named, mode_named
from contests.conditions import having_sent, holds_for_entrant, station
from contests.contest import Contest
from contests.keys.conditions import each_of
from contests.keys.rules import Area, Category, Overlay, Rules
from contests.limits import Limits, OperatingLimits
from contests.places.calls import split_call
from contests.places.extents import subjects_signed
from contests.places.subjects import Subject, is_russian, subject_of, subject_of_call
from contests.qso import Entrant
from wsem_base.text import fold

CHECK_LOG = "CHECKLOG"

_SINGLE = re.compile(r"SINGLE.*|SO|SO[SAM]B|SOMIX|SOLP|SOHP|INDIVIDUAL")
_MULTI = re.compile(r"MULTI.*|MO|MO[SAM]B|MOST|MS|MM|M2|MOLP|MOHP|CLUB")
_POWERS = {"HIGH": "HIGH", "HP": "HIGH", "LOW": "LOW", "LP": "LOW", "QRP": "QRP"}
_BAND_IN_WORDS = re.compile(r"\b[0-9]+(?:[.,][0-9]+)? ?(?:[MG]HZ|[МГ]ГЦ|G)\b|\b[0-9]{1,2}[.,][0-9]\b")
_SINGLE_OP = re.compile(r"\bSINGLE[\W_]*(?:OP(?:ERATOR)?\b)?")
_MULTI_OP = re.compile(r"\bMULTI[\W_]*OP(?:ERATOR)?S?\b")
_SINGLE_IN_RUSSIAN = re.compile(r"\b(?:ОДИН|1)[ -]ОПЕРАТОР\b|\bИНДИВИДУАЛЬН\w+")
_MULTI_IN_RUSSIAN = re.compile(r"\b(?:НЕСКОЛЬКО|МНОГО|ДВА|ТРИ|[23])[ -]ОПЕРАТОР\w+|\bКОЛЛЕКТИВН\w+")
# Words of a declaration that tell no two categories apart.
_FILLER = re.compile(r"OPS?|OPERATORS?|ALL|BANDS?|MODE|POWER|ONE|TWO|NON|ASSISTED")
_CATEGORY_WORD = re.compile(
    r"(?i)(?:category|section|class|категори\w+|групп\w+|зач[её]т\w*|программы)\W{1,5}$"
)
_UNASSISTED = re.compile(r"\b(NON |NOT |NON|UN)ASSISTED\b")
_TRANSMITTERS = {
    "ONE": re.compile(r"\b(MULTI (ONE|SINGLE|1)|MS|M S|MOST)\b"),
    "TWO": re.compile(r"\b(MULTI (TWO|2)|M2|M 2)\b"),
    "LIMITED": re.compile(r"\bMULTI LIMITED\b"),
    "UNLIMITED": re.compile(r"\b(MULTI (MULTI|UNLIMITED)|MM|M M)\b"),
}


class Declared(NamedTuple):
    """A category in Cabrillo's terms; "" where the log is silent."""

    operator: str = ""
    band: str = ""  # "" is all bands
    mode: str = ""
    power: str = ""
    overlay: str = ""
    assisted: str = ""
    transmitter: str = ""
    bands: tuple[str, ...] = ()  # where it names more than one
    tags: tuple[tuple[str, str], ...] = ()  # such as TIME and 12-HOURS

    @property
    def says_anything(self) -> bool:
        """The rest only tell apart categories that these have found."""
        return any((self.operator, self.band, self.mode, self.power, self.overlay))


def category_named(rules: Rules, name: str) -> Category | None:
    wanted = bare_name(name)
    return next((c for c in rules.categories if wanted in map(bare_name, (c.name, *c.other_names))), None)


def overlay_named(rules: Rules, name: str) -> Overlay | None:
    return next((each for each in rules.overlays if bare_name(each.name) == bare_name(name)), None)


@functools.lru_cache(maxsize=1024)
def bare_name(name: str) -> str:
    """Letters and digits only, so that `so mix` is `SO-MIX`."""
    return re.sub(r"[\W_]", "", fold(name))


def _words(text: str) -> list[str]:
    """In one spelling: `Single-OP 1,3` is SO and 23CM."""

    def band(found: re.Match[str]) -> str:
        name = band_named(found[0]) or band_named(found[0].replace(",", ".") + "G")
        return f" {name} " if name else found[0]

    text = _MULTI_IN_RUSSIAN.sub(" MO ", _SINGLE_IN_RUSSIAN.sub(" SO ", text.upper()))
    text = fold(_BAND_IN_WORDS.sub(band, text))
    return re.findall(r"1\.25C?M|[^\W_]+", _MULTI_OP.sub("MO ", _SINGLE_OP.sub("SO ", text)))


def declared_in(text: str) -> Declared:
    """From free words: `SINGLE-OP ALL LOW MIXED`, `SO-CW-LP`, `Multi operator`."""
    words = _words(text)
    if any(word.startswith("CHECK") for word in words):
        return Declared(CHECK_LOG)
    operators = (
        "SINGLE-OP" if _SINGLE.fullmatch(w) else "MULTI-OP" if _MULTI.fullmatch(w) else "" for w in words
    )
    bands = tuple(dict.fromkeys(filter(None, (band_named(word) for word in words if len(word) > 1))))
    spaced = " ".join(words)
    return Declared(
        operator=next(filter(None, operators), ""),
        band=next(iter(bands), ""),
        mode=next(filter(None, ("MIXED" if w.startswith("MIX") else mode_named(w) for w in words)), ""),
        power=next((_POWERS[word] for word in words if word in _POWERS), ""),
        overlay="YL" if "YL" in words else "",
        assisted="NON-ASSISTED" if _UNASSISTED.search(spaced) else "ASSISTED" if "ASSISTED" in words else "",
        transmitter=next((name for name, form in _TRANSMITTERS.items() if form.search(spaced)), ""),
        bands=bands if len(bands) > 1 else (),
    )


def declaration(category: Category, band: str = "") -> Declared:
    """What a log of this category declares. `band` is the one chosen in a one-band category."""
    return Declared(
        category.operator,
        band if category.one_band else category.bands[0] if len(category.bands) == 1 else "",
        category.mode or "MIXED",
        next(iter(category.power), ""),
        category.overlay,
        {None: "", True: "ASSISTED", False: "NON-ASSISTED"}[category.assisted],
        category.transmitter or "ONE",
        tags=tuple(category.tags.items()),
    )


def stated_mode(rules: Rules, declared: Declared) -> str:
    """For a header. A contest of one mode has no mixed entries."""
    return rules.modes[0] if len(rules.modes) == 1 and declared.mode else declared.mode


def writes_location(area: Area, entrant: Entrant) -> bool:
    return bool(area.location) and fold(entrant.region) == fold(area.location)


def takes_in(area: Area, subject: Subject | None) -> bool:
    return subject is not None and (subject.code in area.subjects or subject.district in area.districts)


def in_area(area: Area, entrant: Entrant) -> bool:
    """By the entrant's subject and, if it signs /P or /digit, by its place. LOCATION's word is no proof."""
    if not (area.subjects or area.districts):  # then there is nothing else to go by
        return writes_location(area, entrant)
    subject = subject_of(entrant.call, entrant.region, entrant.locator)
    if subject is None and (area.residents or writes_location(area, entrant)) and is_russian(entrant.call):
        subject = subject_of_call(entrant.call, registered=True)
    there = (
        []
        if area.residents
        else [takes_in(area, each) for each in subjects_signed(entrant.call, entrant.locator)]
    )
    if there and not any(there):
        return False
    if (
        there
        and area.visitors
        and (all(there) or (writes_location(area, entrant) and split_call(entrant.call).digit))
    ):
        return True
    return takes_in(area, subject)


def open_to(rules: Rules, category: Category, entrant: Entrant) -> bool:
    if category.own or category.own_not:
        contest = Contest(rules, rules.date)
        own = having_sent(contest, station(contest, entrant.call), contest.exchange.sent_by(entrant, 1, ""))
        if not holds_for_entrant(category, own):
            return False
    if category.inside and not in_area(rules.areas[category.inside], entrant):
        return False
    return not (category.outside and in_area(rules.areas[category.outside], entrant))


def goes_by_what_is_sent(rules: Rules) -> bool:
    """Whether an entrant's own exchange may open or close a category."""
    groups = (
        rules.stations[name] for c in rules.categories for name in (*each_of(c.own), *each_of(c.own_not))
    )
    return any(group.sent or group.beyond_latitude is not None for group in groups)


def named_categories(rules: Rules, text: str) -> list[Category]:
    """Those that a header's words name, whether or not they are open to the entrant."""
    exact = category_named(rules, text)
    return [exact] if exact else _named_among_words(rules, text)


def categories_in_letter(rules: Rules, text: str) -> list[Category]:
    """Those that a mail names. A short name counts only in capitals, or after a word like "category"."""
    found = []
    for category in rules.categories:
        for name in (category.name, *category.other_names):
            spelt = "[- _]?".join(map(re.escape, re.findall(r"[^\W_]+", fold(name))))
            for match in re.finditer(rf"(?<![\w/@.-]){spelt}(?![\w/@-])", fold(text)) if spelt else ():
                introduced = _CATEGORY_WORD.search(text[: match.start()])
                if (
                    introduced
                    or len(match[0]) > 3
                    or (len(match[0]) > 1 and text[slice(*match.span())].isupper())
                ):
                    found.append((match.span(), category))
    # "SO MIX YL" names SO-MIX too.
    longest = {start: end for (start, end), _category in sorted(found, key=lambda each: each[0])}
    names = {category.name for (start, end), category in found if longest[start] == end}
    return [category for category in rules.categories if category.name in names]


def find_category(rules: Rules, entrant: Entrant, name: str, declared: Declared) -> Category | None:
    return next(iter(possible_categories(rules, entrant, name, declared)), None)


def possible_categories(rules: Rules, entrant: Entrant, name: str, declared: Declared) -> list[Category]:
    """The category so named if it is open to the entrant, or else those that the declaration may mean.

    The first is taken; with more than one, that is a guess.
    """
    if len(rules.categories) == 1:
        return [rules.categories[0]]
    if (
        all(category.overlay != declared.overlay for category in rules.categories)
        and declared.overlay != "YL"
    ):
        declared = declared._replace(overlay="")  # it is entered besides the category, if at all
    named = named_categories(rules, name)
    if open_ones := [category for category in named if open_to(rules, category, entrant)]:
        return sorted(open_ones, key=lambda category: not _fits(category, declared))
    if named:
        own = declaration(named[0], declared.band)
        declared = own._replace(power=declared.power or own.power)
    choices = [category for category in rules.categories if open_to(rules, category, entrant)]
    taken = _first_fitting(choices, declared) if declared.says_anything else None
    if taken is None:
        return []
    # The log may have meant any that differs only in what it is silent on, or says in words not understood.
    declared = declared._replace(overlay=taken.overlay)
    unclear = bool(not named and _own_words(name))
    any_band = unclear or not _fits(taken, declared)

    def may_mean(category: Category) -> bool:
        own = declaration(category, declared.band)
        meant = Declared(
            declared.operator or own.operator,
            next(iter(category.bands), own.band) if any_band else declared.band,
            declared.mode or own.mode,
            declared.power or own.power,
            own.overlay if unclear else declared.overlay,
            declared.assisted or own.assisted,
            declared.transmitter or (own.transmitter if own.operator == "MULTI-OP" else ""),
            declared.bands,
            declared.tags,
        )
        return _fits(category, meant) and _is_special(category) == _is_special(taken)

    return [taken, *(category for category in choices if category is not taken and may_mean(category))]


def _own_words(text: str) -> list[str]:
    """Those that say nothing in Cabrillo's terms, like the B of `B - SSB`."""
    return [word for word in _words(text) if not (_FILLER.fullmatch(word) or declared_in(word).says_anything)]


def _named_among_words(rules: Rules, text: str) -> list[Category]:
    """Those with the longest name that stands in the text. Names in Cabrillo's terms go by their meaning."""
    words = _words(text[:200])
    runs = {"".join(words[start:end]) for end in range(len(words) + 1) for start in range(end)}
    lengths: dict[str, int] = {}
    for category in rules.categories:
        for name in filter(_own_words, (category.name, *category.other_names)):
            if (joined := "".join(_words(name))) in runs or set(_words(name)) <= set(words):
                lengths[category.name] = max(len(joined), lengths.get(category.name, 0))
    return [each for each in rules.categories if lengths.get(each.name) == max(lengths.values(), default=0)]


def _first_fitting(choices: list[Category], declared: Declared) -> Category | None:
    # Where the contest has no such overlay or one-band category, the general one takes the entrant.
    special_first = sorted(choices, key=lambda category: not _is_special(category))
    for overlay in (declared.overlay, ""):
        for band in (declared.band, ""):
            for category in special_first:
                if _fits(category, declared._replace(overlay=overlay, band=band)):
                    return category
    return None


def _is_special(category: Category) -> bool:
    """Only a log that asks for it fits it, and that log fits a general category too."""
    return bool(category.tags or category.choose_bands)


def _bands_fit(category: Category, declared: Declared) -> bool:
    if category.choose_bands and 1 < len(declared.bands) <= category.choose_bands:
        return True
    if "BAND" in category.tags and ("BAND", category.tags["BAND"].upper()) in declared.tags:
        return True
    if category.choose_bands:
        return False
    if category.one_band:
        return bool(declared.band)
    if "BAND" in category.tags:  # one of its bands alone is another entry
        return bool(declared.bands) and set(declared.bands) == set(category.bands)
    return declared.band in category.bands if declared.band else not category.bands


def _fits(category: Category, declared: Declared) -> bool:
    return (
        _bands_fit(category, declared)
        and all(
            (tag, value.upper()) in declared.tags for tag, value in category.tags.items() if tag != "BAND"
        )
        and category.assisted in (None, declared.assisted == "ASSISTED")
        and category.transmitter in (None, declared.transmitter or "ONE")
        and category.operator == (declared.operator or "SINGLE-OP")
        and category.mode in (None, declared.mode or "MIXED")
        and (not category.power or (declared.power or "HIGH") in category.power)
        and category.overlay == declared.overlay
    )


def overruled(rules: Rules, category: Category, declared: Declared) -> list[str]:
    """What the log declares and this category is not, in Cabrillo's words. Silence contradicts nothing."""
    if len(rules.categories) == 1:
        return []
    by_mode = len(rules.modes) > 1 and any(each.mode for each in rules.categories)
    any_band = len(rules.bands) == 1 or category.one_band or category.choose_bands or "BAND" in category.tags
    agreeing = (
        (declared.operator, declared.operator == category.operator),
        (declared.band.upper(), any_band or declared.bands or declared.band in category.bands),
        (declared.mode, not by_mode or declared.mode == (category.mode or "MIXED")),
        (declared.power, not category.power or declared.power in category.power),
    )
    return [word for word, agrees in agreeing if word and not agrees]


def scoring_limits(rules: Rules, entrant: Entrant) -> tuple[frozenset[str], frozenset[str]]:
    """The bands and the modes on which the entrant's QSOs score."""
    category = category_named(rules, entrant.category)
    if category is None:
        return frozenset(rules.bands), frozenset(rules.modes)
    bands = [entrant.band] if category.one_band and entrant.band else category.bands or rules.bands
    if category.choose_bands and entrant.bands:
        bands = entrant.bands
    modes = rules.modes if category.mode in (None, "MIXED") else [str(category.mode)]
    return frozenset(bands), frozenset(modes)


def with_choices(rules: Rules, entrant: Entrant, declared: Declared) -> Entrant:
    """With those of the declared bands and overlay that its category lets it choose."""
    category, overlay = category_named(rules, entrant.category), overlay_named(rules, declared.overlay)
    if category is None:
        return replace(entrant, bands=(), overlay="")
    bands = tuple(band for band in rules.bands if band in declared.bands)
    return replace(
        entrant,
        bands=bands if len(bands) <= (category.choose_bands or 0) else (),
        overlay=overlay.name if overlay and category.operator == "SINGLE-OP" else "",
    )


def serials_per_band(rules: Rules, entrant: Entrant) -> bool:
    category = category_named(rules, entrant.category)
    return rules.serials_per_band or bool(category and category.serials_per_band)


def limits_of(rules: Rules, entrant: Entrant) -> Limits:
    """A check log has none."""
    if entrant.category == CHECK_LOG:
        return Limits()
    category = category_named(rules, entrant.category)
    return category.limits if category and category.limits is not None else rules.limits


def signals_at_once(rules: Rules, entrant: Entrant) -> int:
    """How many signals the category may have on the air, never two of them on one band."""
    category = category_named(rules, entrant.category)
    if category and category.transmitter in ("LIMITED", "UNLIMITED"):
        return len(rules.bands)
    return 2 if names_transmitters(rules, entrant) else 1


def names_transmitters(rules: Rules, entrant: Entrant) -> bool:
    """Whether each QSO must say which of two transmitters made it."""
    category = category_named(rules, entrant.category)
    return bool(category and category.transmitter == "TWO") or limits_of(rules, entrant).multiplier_signal


def category_limits(rules: Rules, entrant: Entrant) -> OperatingLimits:
    return OperatingLimits(limits_of(rules, entrant), 2 if names_transmitters(rules, entrant) else 1)


def overlay_limits(rules: Rules, entrant: Entrant) -> OperatingLimits:
    overlay = overlay_named(rules, entrant.overlay)
    return OperatingLimits(overlay.limits if overlay else Limits())
