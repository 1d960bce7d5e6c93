"""Fetching the current cty.dat and MASTER.SCP. Either both are saved, or the old ones stay."""

import http.client
import time
import urllib.error
import urllib.request
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from contests.places.calls import is_call
from contests.places.countries import Countries, CountryFiles, bundled_files, table_date
from logger import settings
from logger.log.country_table import fetched_path, fetched_table, is_older
from wsem_base import files, program, text
from wsem_base.errors import WsemError, reason
from wsem_base.i18n import _

_MAX_BYTES = 16 * files.MEGABYTE
_SILENCE_SECONDS = 30
_TOTAL_SECONDS = 600
_LEAST_COUNTRIES = 300  # of DXCC's 340
_LEAST_CALLS = 10_000  # the file of 2023 has over 80,000


class Fetched(NamedTuple):
    table: CountryFiles
    scp_path: Path
    calls: int


def fetch_both(cty_url: str, scp_url: str) -> Fetched:
    cty = _download(cty_url)
    table = _checked_table(cty, cty_url)
    scp = _download(scp_url)
    calls = _count_calls(scp, scp_url)
    cty_path, scp_path = fetched_path(), settings.home() / "MASTER.SCP"
    files.require_closed([cty_path, scp_path])
    old_cty = cty_path.read_bytes() if cty_path.is_file() else None
    files.write_atomically(cty_path, cty.encode())
    try:
        files.write_atomically(scp_path, scp.encode())
    except WsemError:
        if old_cty is None:
            cty_path.unlink()
        else:
            files.write_atomically(cty_path, old_cty)
        raise
    return Fetched(table, scp_path, calls)


def _download(url: str) -> str:
    if not url.lower().startswith(("http://", "https://")):
        raise _failure(url, _("the address must begin with https:// or http://"))
    data, give_up = bytearray(), time.monotonic() + _TOTAL_SECONDS
    try:
        request = urllib.request.Request(url, headers={"User-Agent": f"wsem/{program.VERSION}"})
        with urllib.request.urlopen(request, timeout=_SILENCE_SECONDS) as reply:
            while part := reply.read1(65_536):
                data += part
                if len(data) > _MAX_BYTES or time.monotonic() > give_up:
                    raise _failure(url, _("it is too large, or comes too slowly"))
            if reply.length:  # bytes that were promised and never came
                raise _failure(url, _("the file is incomplete"))
    except urllib.error.HTTPError as error:
        error.close()
        raise _failure(url, f"HTTP {error.code} {error.reason}") from error
    except (OSError, ValueError, http.client.HTTPException) as error:
        cause = error.reason if isinstance(error, urllib.error.URLError) else error
        raise _failure(url, reason(cause) if isinstance(cause, OSError) else str(cause)) from error
    return "\n".join(text.lines(text.decode(bytes(data)))).rstrip("\x1a")


def _checked_table(cty: str, url: str) -> CountryFiles:
    table = replace(bundled_files(), cty=cty)
    try:
        entities = Countries(table, "dxcc").all()
    except WsemError as error:
        raise _failure(url, str(error)) from error
    if len(entities) < _LEAST_COUNTRIES or not cty.rstrip().endswith(";"):
        raise _failure(url, _("the file is incomplete"))
    if is_older(table, fetched_table() or bundled_files()):
        raise _failure(url, _("it is of {date}, older than the table in use", date=table_date(table)))
    return table


def _count_calls(scp: str, url: str) -> int:
    lines = [line.strip() for line in scp.splitlines() if line.strip() and not line.startswith("#")]
    calls = sum(map(is_call, lines))
    if calls <= len(lines) / 2:
        raise _failure(url, _("it is not a list of calls"))
    if calls < _LEAST_CALLS:
        raise _failure(url, _("the file is incomplete"))
    return calls


def _failure(url: str, cause: str) -> WsemError:
    return WsemError(_("Cannot fetch {url}: {cause}. Nothing was changed", url=url, cause=cause))
