"""A log reads the same from whatever an entrant's computer made of it."""

import base64
import datetime as dt
import io
import struct
import zipfile
import zlib

import docx
import pytest
import xlsxwriter
import xlwt

from contests.rulefile import load_rules
from exports.reading import read_all, read_log
from exports.wrappers import limits
from support.judging import edi
from support.wrapping import mailed, rarred, zipped

RULES = load_rules("fo-champ")
HEAD = ["START-OF-LOG: 3.0", "CALLSIGN: R4PAA", "NAME: Примеров Пётр"]
QSOS = [
    "QSO: 3520 CW 2024-04-27 0005 R4PAA 001 LO45 R4HAA 007 LO43",
    "QSO: 7080 PH 2024-04-27 1610 R4PAA 002 LO45 R4HBB 012 KO80",
]
TEXT = "\n".join([*HEAD, *QSOS, "END-OF-LOG:", ""])


def facts(data):
    log = read_log(data, "a", RULES)
    assert log.unreadable == []
    qsos = [(q.time, q.hz, q.mode, q.call, q.sent, q.received) for q in log.qsos]
    return log.entrant.call, log.entrant.locator, [person.name for person in log.entrant.people], qsos


def saved(document):
    data = io.BytesIO()
    document.save(data)
    return data.getvalue()


def word(table=False):
    document = docx.Document()
    for line in HEAD if table else TEXT.splitlines():
        document.add_paragraph(line)
    for line in QSOS if table else ():
        for cell, text in zip(document.add_table(1, 11).rows[0].cells, line.split(), strict=True):
            cell.text = text
    return saved(document)


def cells(text, separator=None):
    """As a spreadsheet takes them: numbers without their zeros, and dates as dates."""
    for row, line in enumerate(text.splitlines()):
        for column, value in enumerate(line.split(separator)):
            is_date = value == "2024-04-27"
            yield row, column, dt.date(2024, 4, 27) if is_date else int(value) if value.isdigit() else value


def excel(text=TEXT, separator=None):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"default_date_format": "dd.mm.yy"}) as book:
        sheet = book.add_worksheet()
        for cell in cells(text, separator):
            sheet.write(*cell)
    return data.getvalue()


def old_excel():
    book, as_date = xlwt.Workbook(), xlwt.easyxf(num_format_str="dd.mm.yy")
    sheet = book.add_sheet("Лист1")
    for row, column, value in cells(TEXT):
        sheet.write(row, column, value, *([as_date] if isinstance(value, dt.date) else []))
    return saved(book)


def rtf():
    escaped = "".join(chr(byte) if byte < 128 else f"\\'{byte:x}" for byte in TEXT.encode("cp1251"))
    return ("{\\rtf1\\ansi\\ansicpg1251 " + escaped.replace("\n", "\\par\n") + "}").encode()


FORMS = {
    "docx": word,
    "docx table": lambda: word(table=True),
    "xlsx": excel,
    "xls": old_excel,
    "rtf": rtf,
    "rar 5": lambda: rarred({"a.log": TEXT.encode()}),
    "rar 3, solid": lambda: rarred({"a.log": TEXT.encode("cp1251")}, format="rar29", solid=True),
    "docx in a rar in a mail": lambda: mailed(attached={"a.rar": rarred({"a.docx": word()})}),
    "zero for O": lambda: TEXT.replace("LO4", "L04").replace("KO80", "K080").encode(),
    "semicolons": lambda: TEXT.replace(QSOS[0], QSOS[0].replace(" ", ";")).replace("\n", ";;;\n").encode(),
    "semicolon after a tag": lambda: TEXT.replace(": ", ":;").encode(),
    **{dash: lambda dash=dash: TEXT.replace("-04-", f"{dash}04{dash}").encode() for dash in "‐‑‒–—−"},
}


@pytest.mark.parametrize("form", FORMS)
def test_it_reads_as_the_plain_log_does(form):
    assert facts(FORMS[form]()) == facts(TEXT.encode())


def test_a_call_with_an_o_is_no_locator():
    line = "QSO: 3520 CW 2024-04-27 1605 R4PAA 001 - RA9OAA 007 N015"
    [qso] = read_log("\n".join([*HEAD, line]).encode(), "a", RULES).qsos
    assert (qso.call, qso.received) == ("RA9OAA", ("007", "NO15"))


def test_edi_in_a_spreadsheet_keeps_its_empty_cells_and_its_locators():
    rules, text = load_rules("siberia-fd"), edi("RA9OAA", "N015LA", 144, "1203 RA9YAA 1 59 001 59 004 N033M0")
    [qso] = read_log(excel(text, ";"), "a.xlsx", rules).qsos
    assert (qso.sent, qso.received) == (("59", "001", "NO15LA"), ("59", "004", "NO33MO"))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: rarred({"a.log": TEXT.encode()}, password="x"), "password"),
        (lambda: rarred({"a.log": TEXT.encode()}, password="x", encrypt_headers=True), "password"),
        (lambda: rarred({"a.log": TEXT.encode()})[:-40], "damaged"),
        (lambda: rarred({"a.log": b" " * 200_000}), "unpacks to more"),
        (lambda: zipped({"word/document.xml": b" " * 200_000}), "unpacks to more"),
        (lambda: zipped({"word/document.xml": b"<"}), "damaged"),
        (lambda: zipped({"mimetype": b"application/vnd.oasis.opendocument.text"}), "only .docx"),
        (lambda: old_excel()[:5700].replace(b"\x09\x08", b"\0\0"), "damaged"),
    ],
)
def test_what_cannot_be_read_is_named(monkeypatch, make, cause):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 100_000)
    logs, [unread] = read_all(make(), "a", RULES)
    assert (logs, cause in unread.cause) == ([], True)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [("CALL:5", "CALL:6"), ("CALL:5", "CALL:4"), ("CALL:5", "CALL:30"), ("GRIDSQUARE:4", "GRIDSQUARE:9")],
)
def test_a_wrong_length_in_adif_costs_no_qso(right, wrong):
    record = "<CALL:5>R4HAA<COMMENT:7>a <EOR><QSO_DATE:8>20240427<TIME_ON:4>1605<FREQ:5>3.520<MODE:2>CW"
    text = f"{record}<SRX:1>1<GRIDSQUARE:4>LO43<EOR>" * 2
    clean, log = (read_log(each.encode(), "a.adi", RULES) for each in (text, text.replace(right, wrong)))
    assert (len(clean.qsos), clean.notes, log.qsos) == (2, [], clean.qsos)
    assert [note.text for note in log.notes] == [
        f"the length of {right[:-2]} is wrong, so its end was guessed"
    ]


def windows_zip(name, code_page, unicode_field=False):
    stored = name.encode(code_page, "replace")
    info = zipfile.ZipInfo("x" * len(stored))
    if unicode_field:
        field = struct.pack("<BL", 1, zlib.crc32(stored)) + name.encode()
        info.extra = struct.pack("<HH", 0x7075, len(field)) + field
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr(info, TEXT)
    return data.getvalue().replace(info.filename.encode(), stored)


def attached_as(written):
    return mailed(attached={"NAME": TEXT.encode()}).replace(b'"NAME"', written)


def encoded_word(text):
    return b"=?koi8-r?B?" + base64.b64encode(text.encode("koi8-r")) + b"?="


NAME = "Отчёт Петрова.log"


@pytest.mark.parametrize(
    "make",
    [
        lambda: windows_zip(NAME, "cp866"),
        lambda: windows_zip(NAME, "cp1251"),
        lambda: windows_zip(NAME, "cp866", unicode_field=True),
        lambda: windows_zip(NAME, "ascii", unicode_field=True),
        lambda: rarred({NAME: TEXT.encode()}),
        lambda: rarred({NAME: TEXT.encode()}, format="rar29"),
        lambda: mailed(attached={NAME: TEXT.encode()}),
        lambda: attached_as(f'"{NAME}"'.encode()),
        lambda: attached_as(f'"{NAME}"'.encode("cp1251")),
        lambda: attached_as(b'"' + encoded_word(NAME[:3]) + b"\n " + encoded_word(NAME[3:]) + b'"'),
        lambda: attached_as(encoded_word(NAME)),
    ],
)
def test_a_cyrillic_name_is_kept(make):
    assert [each.path for each in read_all(make(), "a", RULES)[0]] == [f"a/{NAME}"]
