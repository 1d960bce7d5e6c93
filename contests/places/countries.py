"""The country of a call, from a table in the form of AD1C's cty.dat."""

import csv
import datetime as dt
import functools
import re
from typing import Literal, NamedTuple

import msgspec

from contests.places.calls import Call, split_call
from contests.places.locators import Coordinates
from contests.places.subjects import DATA, subject_of_call
from wsem_base.errors import WsemError
from wsem_base.i18n import Text, _

CountryList = Literal["dxcc", "wae", "r150s"]
CONTINENTS = ("EU", "AS", "AF", "NA", "SA", "OC", "AN")

_RUSSIA = ("UA", "UA9", "UA2")
_UNITED_STATES = re.compile(r"A[A-L]|[KNW]")
# A prefix or =call, and then what differs there: (CQ zone), [ITU zone], {continent}, <place>, ~time~.
_ALIAS = re.compile(r"(=?)([^\s,(\[{<~]+)([^\s,]*)")


class Country(NamedTuple):
    """As found for a call, it has that call's zones and continent. So compare countries by `id`."""

    id: str  # its main prefix
    name: Text
    continent: str
    coordinates: Coordinates | None
    cq_zone: int = 0  # 0 where unknown
    itu_zone: int = 0


class CountryFiles(msgspec.Struct, frozen=True):
    """The tables as text, so that a log can keep its own copy."""

    cty: str
    additions: str  # what R-150-S has beyond cty.dat


@functools.cache
def bundled_files() -> CountryFiles:
    return CountryFiles((DATA / "cty.dat").read_text("latin-1"), (DATA / "r150s.csv").read_text("utf-8"))


def table_date(files: CountryFiles) -> dt.date | None:
    """AD1C writes it as a call: =VER20230502."""
    stamp = re.search(r"=VER([0-9]{8})", files.cty)
    try:
        return dt.date.fromisoformat(stamp[1]) if stamp else None
    except ValueError:
        return None


@functools.cache
def _russian_names() -> dict[str, str]:
    """By main prefix. They are model-written."""
    rows = csv.DictReader((DATA / "countries-ru.csv").read_text("utf-8").splitlines())
    return {row["id"]: row["name_ru"] for row in rows}


class Countries:
    def __init__(self, files: CountryFiles, listing: CountryList) -> None:
        self._entities: dict[str, Country] = {}
        self._prefixes: dict[str, Country] = {}
        self._exact: dict[str, Country] = {}
        self._zones: dict[str, tuple[set[int], set[int]]] = {}
        self._added_prefixes: dict[str, Country] = {}
        self._added_subjects: dict[str, Country] = {}
        self._read_cty(files.cty, with_wae=listing != "dxcc")
        if listing == "r150s":
            self._read_additions(files.additions)
        self.of = functools.lru_cache(maxsize=16_384)(self._find)

    def all(self) -> list[Country]:
        return list(self._entities.values())

    def zones_of(self, country: Country) -> tuple[set[int], set[int]]:
        """The CQ zones and the ITU zones of all its calls."""
        cq, itu = self._zones.get(country.id, (set(), set()))
        return cq | {country.cq_zone}, itu | {country.itu_zone}

    def _find(self, call: str) -> Country | None:
        """None at sea, in the air, and for a prefix that no country has."""
        parts = split_call(call)
        if parts.in_no_country:
            return None
        where = parts.prefix or parts.home
        country = self._exact.get(call) or self._by_parts(parts)
        for prefix, added in self._added_prefixes.items():
            if where.startswith(prefix) and not parts.digit:
                return _with_zones_of(country, added)
        subject = subject_of_call(call) if country and country.id in _RUSSIA else None
        if subject and subject.code in self._added_subjects:
            return _with_zones_of(country, self._added_subjects[subject.code])
        return country

    def _by_parts(self, parts: Call) -> Country | None:
        if parts.prefix and (visited := self._by_prefix(parts.prefix + parts.digit)):
            return visited
        home = parts.home
        if parts.digit:
            # The suffix is dropped, since it tells the subject only in the home district.
            series = "W" if _UNITED_STATES.match(home) else re.sub(r"[0-9]+[A-Z]*$", "", home)
            if moved := self._by_prefix(series + parts.digit):
                return moved
        if home.startswith("KG4") and len(home) != 5:  # Guantanamo has only two-letter suffixes
            return self._exact.get(home) or self._by_prefix("K")
        return self._exact.get(home) or self._by_prefix(home)

    def _by_prefix(self, text: str) -> Country | None:
        for length in range(min(len(text), 8), 0, -1):
            if country := self._prefixes.get(text[:length]):
                return country
        return None

    def _read_cty(self, text: str, *, with_wae: bool) -> None:
        records = [record.split(":") for record in text.split(";") if record.strip()]
        if not records:
            raise WsemError(_("The country file is empty"))
        for number, fields in enumerate(records, 1):
            if len(fields) != 9 or fields[3].strip() not in CONTINENTS or not _are_numbers(fields[4:6]):
                raise WsemError(_("Not a cty.dat file: entity {number} cannot be read", number=number))
        # WAE-only entities (marked *) go last, to win the calls that their parents also list.
        for fields in sorted(records, key=lambda fields: "*" in fields[7]):
            name, prefix = fields[0].strip(), fields[7].strip()
            if prefix.startswith("*") and not with_wae:
                continue
            russian = _russian_names().get(prefix.lstrip("*"))
            names: Text = {"en": name, "ru": russian} if russian else name
            coordinates = (float(fields[4]), -float(fields[5]))  # cty.dat counts west as positive
            country = Country(prefix.lstrip("*"), names, fields[3].strip(), coordinates)
            country = country._replace(cq_zone=_zone(fields[1]), itu_zone=_zone(fields[2]))
            self._entities[country.id] = country
            variants = {"": country}
            for exact, alias, overrides in _ALIAS.findall(fields[8]):
                if overrides not in variants:
                    variants[overrides] = _overridden(country, overrides)
                (self._exact if exact else self._prefixes)[alias] = variants[overrides]
            parts = variants.values()
            self._zones[country.id] = {each.cq_zone for each in parts}, {each.itu_zone for each in parts}

    def _read_additions(self, text: str) -> None:
        columns = ["id", "name_en", "name_ru", "continent", "subjects", "prefixes"]
        separator = max(",;\t", key=text.count)  # spreadsheets differ
        try:
            rows = [
                [cell.strip() for cell in row] for row in csv.reader(text.splitlines(), delimiter=separator)
            ]
        except csv.Error:
            rows = []
        start = next((at for at, row in enumerate(rows) if set(columns) <= set(map(str.lower, row))), None)
        if start is None:
            raise WsemError(_("The R-150-S file must begin with the line {line}", line=",".join(columns)))
        for number, row in enumerate(rows[start + 1 :], start + 2):
            cells = dict(zip(map(str.lower, rows[start]), row, strict=False))
            code, english, russian, continent, subjects, prefixes = (cells.get(name, "") for name in columns)
            if not code:
                continue
            if continent.upper() not in CONTINENTS:
                raise WsemError(_("The R-150-S file has no valid continent in line {line}", line=number))
            country = Country(code, {"en": english, "ru": russian}, continent.upper(), None)
            self._entities[code] = country
            self._added_subjects.update(dict.fromkeys(subjects.upper().split(), country))
            self._added_prefixes.update(dict.fromkeys(prefixes.upper().split(), country))


def _zone(text: str) -> int:
    return int(text) if re.fullmatch(r"\s*[0-9]{1,2}\s*", text) else 0


def _overridden(country: Country, overrides: str) -> Country:
    if cq := re.search(r"\((.*?)\)", overrides):
        country = country._replace(cq_zone=_zone(cq[1]))
    if itu := re.search(r"\[(.*?)\]", overrides):
        country = country._replace(itu_zone=_zone(itu[1]))
    if (continent := re.search(r"\{(..)\}", overrides)) and continent[1] in CONTINENTS:
        country = country._replace(continent=continent[1])
    return country


def _with_zones_of(found: Country | None, added: Country) -> Country:
    """What R-150-S adds has no zones of its own."""
    return added._replace(cq_zone=found.cq_zone, itu_zone=found.itu_zone) if found else added


def _are_numbers(texts: list[str]) -> bool:
    return all(re.fullmatch(r"\s*[-+]?[0-9]{1,3}(\.[0-9]*)?\s*", text) for text in texts)


@functools.lru_cache(maxsize=6)
def countries(files: CountryFiles, listing: CountryList) -> Countries:
    return Countries(files, listing)
