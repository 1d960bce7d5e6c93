"""Files that may show a log to a person, and that we cannot read as one."""

import re

from wsem_base.i18n import N_, _

_KINDS = (
    (rb"\s*\{\\rtf", N_("This is an office document (RTF), not a log; save it as plain text")),
    (rb"%PDF-", N_("This is a PDF document, not a log; ask for the log as plain text")),
    (rb"\xd0\xcf\x11\xe0", N_("This is an office document or an Outlook message (.msg), not a log")),
    (rb"Rar!\x1a", N_("RAR archives are not read; unpack this one")),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", N_("This is a picture, not a log")),
    (
        rb"(?is)\s*<(?:!doctype html|\?xml.{0,300}<html|html|head|body|meta|div|pre|p|table)[\s>]"
        rb"|(?=.*<).*?QSO:[^\r\n<]{0,200}<(?:br|/p|/div|/td)\b",  # with no < there is no need to search
        N_("This is a web page (HTML), not a log; save it as plain text"),
    ),
)
_HEAD_BYTES = 8_000


def why_no_log(data: bytes) -> str:
    """What the file is, or "" where it may be a log."""
    head = data[:_HEAD_BYTES].removeprefix(b"\xef\xbb\xbf")
    return next((_(message) for marker, message in _KINDS if re.match(marker, head)), "")
