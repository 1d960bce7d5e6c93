"""The logs in one text: joined end to end, or quoted with `>`.

This works on bytes, since each of them may be in an encoding of its own.
"""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterator

from wsem_base import text

_LOG_LINE = rb"(?:START.OF.LOG|QSO:?[ ;\t\xc2\xa0]*[0-9]|\[REG.TEST|\[QSORecords)"
_LOG = re.compile(rb"(?:^|\r)[> \t\xc2\xa0]*" + _LOG_LINE + rb"|<EOR>", re.I | re.M)
_QUOTED_LOG = re.compile(rb">[ \t\xc2\xa0]*" + _LOG_LINE, re.I)
_QUOTES = re.compile(rb"(?:[ \t]*>)* ?")
_FIRST_LINES = ("START-OF-LOG", "[REG1TEST")
_FIRST_LINE_IN_ANY_WIDTH = re.compile(
    b"|".join(re.escape(each) for line in _FIRST_LINES for each in (line.encode(), line.encode("utf-16")))
)
# A first line may be glued to the last of a log that had no final line end.
_MARKS = re.compile(
    rb"\n[ \t]*(?:(?P<end>END.OF.LOG)|(?P<records>\[QSORECORDS)|(?P<start>START.OF.LOG)"
    rb"|(?P<edi_key>TNAME|PCALL)[ \t]*=|CALLSIGN[ \t]*:[ \t]*(?P<call>[A-Z0-9/]*))"
    rb"|START-OF-LOG: *[23]|\[REG.TEST;"
)
_QSO = re.compile(rb"\n[ \t]*QSO:[^\n]*")


def holds_log(data: bytes) -> bool:
    return bool(_LOG.search(data))


def separate_logs(data: bytes) -> Iterator[bytes]:
    """At least one. The first keeps its line numbers."""
    for unquoted in _by_quoting(_narrowed(data)):
        starts = sorted({0, *_later_starts(unquoted), len(unquoted)})
        yield from (unquoted[start:end] for start, end in itertools.pairwise(starts))
    if not data:
        yield data


def _narrowed(data: bytes) -> bytes:
    """With UTF-16 and -32 turned into UTF-8."""
    if b"\0" not in data:
        return data
    starts = [match.start() for match in itertools.islice(_FIRST_LINE_IN_ANY_WIDTH.finditer(data), 1000)]
    chunks = (data[start:end] for start, end in itertools.pairwise([0, *starts, len(data)]))
    return b"".join(text.decode(chunk).encode() if text.wide_encoding(chunk) else chunk for chunk in chunks)


def _by_quoting(data: bytes) -> list[bytes]:
    """A reply's own lines and those that it quotes are different submissions."""
    if b">" not in data or not _QUOTED_LOG.search(data):
        return [data]
    by_depth: defaultdict[int, list[bytes]] = defaultdict(list)
    for number, line in enumerate(data.splitlines()):
        quotes = _QUOTES.match(line)
        assert quotes
        lines = by_depth[min(quotes[0].count(b">"), 10)]
        lines += [b""] * (number - len(lines))
        lines.append(line[quotes.end() :])
    # The most deeply quoted is the oldest.
    texts = (b"\n".join(by_depth[depth]) for depth in sorted(by_depth, reverse=True))
    return list(filter(holds_log, texts)) or [data]


def _later_starts(data: bytes) -> Iterator[int]:
    """Where a log begins after another: at its first line or, if that is lost, at another station's call."""
    # With a line end put before it, a line that a match begins at `at` begins at `at` in `data` too.
    upper = b"\n" + data.upper().replace(b"\r", b"\n")
    call, has_body, has_records, seen_to = b"", False, False, 0
    marks = itertools.chain(_MARKS.finditer(upper), [None])
    for mark, following in itertools.pairwise(marks):
        assert mark
        at = mark.start() if mark[0].startswith(b"\n") else mark.start() - 1
        has_body = has_body or bool(_QSO.search(upper, seen_to, mark.start()))
        seen_to = mark.start()
        if mark["records"]:
            has_body = has_records = True
        elif mark["end"]:
            tail = _QSO.search(upper, mark.end(), following.start() if following else len(upper))
            if tail and call and call.split(b"/")[0] not in tail[0]:
                yield tail.start()
                call = b""
        elif mark["edi_key"]:
            if has_records:
                yield at
                has_body = has_records = False
        elif mark["call"] is not None:
            if has_body and call and mark["call"] not in (call, b""):
                yield at
                call, has_body = b"", False
            call = call or mark["call"]
        elif has_body or call:
            yield at
            call, has_body, has_records = b"", False, False
