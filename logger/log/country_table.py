"""The country table that new work takes: the one that `wsem fetch` saved, or else the bundled one."""

import datetime as dt
from pathlib import Path

from msgspec.structs import replace

from contests.places.countries import CountryFiles, bundled_files, countries, table_date
from logger import settings
from wsem_base import files
from wsem_base.errors import WsemError
from wsem_base.i18n import _

_OLD_AFTER_MONTHS = 6


def fetched_path() -> Path:
    return settings.home() / "cty.dat"


def fetched_table() -> CountryFiles | None:
    """None if there is none that is sound, or if a newer wsem has brought a newer one."""
    try:
        table = replace(bundled_files(), cty=files.read_text(fetched_path()))
        countries(table, "dxcc")
    except WsemError:
        return None
    return None if is_older(table, bundled_files()) else table


def is_older(table: CountryFiles, other: CountryFiles) -> bool:
    date, other_date = table_date(table), table_date(other)
    return bool(date and other_date and date < other_date)


def table_note(table: CountryFiles | None) -> str:
    """Which table it is, and how old. None is the bundled one."""
    table, fetched = table or bundled_files(), fetched_table()
    if table.cty == bundled_files().cty:
        words = _("Country table: bundled")
    elif fetched and table.cty == fetched.cty:
        words = _("Country table: fetched")
    else:
        words = _("Country table: its own")
    date = table_date(table)
    if date is None:
        return words + ", " + _("undated")
    months = max((dt.datetime.now(dt.UTC).date() - date).days * 12 // 365, 0)
    words += ", " + _("of {date}, {months} mo. old", date=date, months=months)
    if fetched is None and fetched_path().exists():
        return words + ". " + _("{path} is damaged or older, and is not used", path=fetched_path())
    if months >= _OLD_AFTER_MONTHS and table.cty == (fetched or bundled_files()).cty:
        return words + ". " + _("`wsem fetch` renews it")
    return words
