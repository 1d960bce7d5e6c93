"""Files that show a log to a person: the text of those that we can read, and the names of the rest."""

import datetime as dt
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator

from exports.logfile import MAX_FILE_BYTES, MAX_LINES
from exports.wrappers.archives import zip_member
from exports.wrappers.limits import Allowance
from wsem_base import text
from wsem_base.errors import WsemError
from wsem_base.files import MEGABYTE
from wsem_base.i18n import N_, _

_RTF = re.compile(rb"(?:\xef\xbb\xbf)?\s*\{\\rtf")
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_WORKBOOK_STREAM = "Workbook\0".encode("utf-16-le")
_WORD_STREAM = "WordDocument\0".encode("utf-16-le")
_OUTLOOK_STREAM = "__substg1.0_".encode("utf-16-le")
WEB_PAGE = N_("This is a web page (HTML), not a log; save it as plain text")
_KINDS = (
    (rb"%PDF-", N_("This is a PDF document, not a log; ask for the log as plain text")),
    (_OLD_OFFICE, N_("This is an old Word document (.doc) or an Outlook message (.msg), which is not read")),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", N_("This is a picture, not a log")),
    (
        rb"(?is)\s*<(?:!doctype html|\?xml.{0,300}<html|html|head|body|meta|div|pre|p|table)[\s>]"
        rb"|(?=.*<).*?QSO:[^\r\n<]{0,200}<(?:br|/p|/div|/td)\b",  # with no < there is no need to search
        WEB_PAGE,
    ),
)
_HEAD_BYTES = 8_000
_MAX_COLUMNS = 60
_EDI_RECORD_CELLS = 10


def why_no_log(data: bytes) -> str:
    """What the file is, or "" where it may be a log."""
    head = data[:_HEAD_BYTES].removeprefix(b"\xef\xbb\xbf")
    return next((_(message) for marker, message in _KINDS if re.match(marker, head)), "")


def document_text(data: bytes, allowance: Allowance) -> bytes | None:
    """The text of an RTF, Word or Excel file in UTF-8, a line for each paragraph or row; None for any other.

    Raises WsemError for one that is damaged or too large.
    """
    read: Callable[[bytes], Iterable[str]]
    if _RTF.match(data):
        read = _rtf_lines
    elif _is_old_workbook(data):
        read = _old_excel_lines
    elif data.startswith(b"PK\x03\x04") and (found := _office_parts(data, allowance)):
        read, data = found
    else:
        return None
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which we do not read
            lines = list(itertools.islice(read(data), MAX_LINES + 1))
    except Exception as error:  # the libraries let through whatever their parsers raise
        raise WsemError(_("The document is damaged or locked; ask for the log as plain text")) from error
    content = "\n".join(lines).encode(errors="replace")
    allowance.spend(size=len(content))
    return content + b"\n"


def _is_old_workbook(data: bytes) -> bool:
    """A Word document or a mail may have a workbook inside it."""
    return (
        data.startswith(_OLD_OFFICE)
        and _WORKBOOK_STREAM in data
        and not (_WORD_STREAM in data or _OUTLOOK_STREAM in data)
    )


def _office_parts(data: bytes, allowance: Allowance) -> tuple[Callable[[bytes], Iterable[str]], bytes] | None:
    """The reader of a .docx or .xlsx, and the file unpacked: the libraries would unpack it with no limit."""
    readers = {"word/document.xml": _word_lines, "xl/workbook.xml": _excel_lines}
    if not any(name.encode() in data for name in readers):
        return None
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, ValueError, OSError, RuntimeError):
        return None  # it is named as a damaged archive
    read = next((readers[name] for name in archive.namelist() if name in readers), None)
    if read is None:
        return None
    size = sum(each.file_size for each in archive.infolist())
    if size > MAX_FILE_BYTES:
        raise WsemError(_("The archive unpacks to more than {size} MB", size=MAX_FILE_BYTES // MEGABYTE))
    allowance.spend(len(archive.infolist()), size)
    unpacked = io.BytesIO()
    with zipfile.ZipFile(unpacked, "w") as stored:
        for name, info in {each.filename: each for each in archive.infolist() if each.filename}.items():
            stored.writestr(name, zip_member(archive, info).content)
    return read, unpacked.getvalue()


def _rtf_lines(data: bytes) -> list[str]:
    from striprtf.striprtf import rtf_to_text

    written = rtf_to_text(text.decode(data), encoding="cp1251", errors="replace")  # type: ignore[no-untyped-call]
    # The library ends each cell of a table with a bar.
    return [_row(line.split("|")[:-1]) if line.endswith("|") else line for line in written.splitlines()]


def _word_lines(data: bytes) -> Iterator[str]:
    import docx  # this and the next two load slowly, and are seldom needed
    from docx.table import Table

    for block in docx.Document(io.BytesIO(data)).iter_inner_content():
        if isinstance(block, Table):
            # A merged cell stands once for each column that it spans.
            yield from (_row(cell.text for cell in dict.fromkeys(row.cells)) for row in block.rows)
        else:
            yield block.text


def _excel_lines(data: bytes) -> Iterator[str]:
    import openpyxl

    for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()  # some programs state them wrongly
        yield from map(_row, sheet.iter_rows(max_col=_MAX_COLUMNS, values_only=True))


def _old_excel_lines(data: bytes) -> Iterator[str]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    for sheet in book.sheets():
        for cells in sheet.get_rows():
            yield _row(
                xlrd.xldate_as_datetime(cell.value, book.datemode)
                if cell.ctype == xlrd.XL_CELL_DATE
                else cell.value
                for cell in cells
            )


def _row(cells: Iterable[object]) -> str:
    """A row as a log would have it. EDI tells its fields by their places, so it keeps the empty cells."""
    words = list(map(_cell, cells))
    if len(words) >= _EDI_RECORD_CELLS and re.fullmatch("[0-9]{6}", words[0]) and words[1].isdigit():
        return ";".join(words[:15])
    # A spreadsheet drops the zeros that lead a time: 0005 is 5.
    line = " ".join(filter(None, words))
    return re.sub(r"(?<=[0-9]{4}-[0-9]{2}-[0-9]{2} )[0-9]{1,3}(?= )", lambda time: time[0].zfill(4), line)


def _cell(value: object) -> str:
    if isinstance(value, dt.datetime):
        if value.year < 1970:  # a time of day alone
            return value.strftime("%H%M")
        return value.strftime("%Y-%m-%d" if value.time() == dt.time() else "%Y-%m-%d %H%M")
    if isinstance(value, dt.time):
        return value.strftime("%H%M")
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value).strip()
