"""An upload's folder is named after its moment, so the date travels with the file into every report."""

import datetime as dt
import re

FOLDER = "%Y-%m-%d_%H%M%SZ"
_UPLOADED = re.compile(r"(?:^|/)([0-9]{4}-[0-9]{2}-[0-9]{2}_[0-9]{6}Z(?:_[0-9]+)?)/")


def upload_folder(path: str) -> str:
    """The name of the upload's folder in this path, or "". A later upload's sorts later."""
    found = _UPLOADED.search(path)
    return found[1] if found else ""


def upload_time(path: str) -> int:
    """Seconds since 1970, or 0 for a file that was not uploaded."""
    try:
        moment = dt.datetime.strptime(upload_folder(path).partition("Z")[0] + "Z", FOLDER).replace(
            tzinfo=dt.UTC
        )
    except ValueError:
        return 0
    return int(moment.timestamp())
