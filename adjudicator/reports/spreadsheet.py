"""The protocol of the contest as an Excel workbook."""

import contextlib
import datetime as dt
import io
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import xlsxwriter

from adjudicator.model import Entry, Results, Table
from adjudicator.reports import wording
from adjudicator.reports.privacy import PublicView
from adjudicator.reports.protocol import BLANK, ProtocolDetails, ScoreParts
from wsem_base.i18n import _, localised
from wsem_base.text import plain

_EMBLEM_PIXELS = 80
_LINE_POINTS = 15
_MAX_ROW_POINTS = 409
_WIDEST_LETTERS = 1.15  # Cyrillic ones, in the digits by which a column is measured
Cells = Sequence[str | int]
Section = tuple[str, Iterable[Cells]]  # a title, and its rows


def workbook(results: Results, about: Mapping[Entry, tuple[str, str]]) -> bytes:
    """`about` holds each entry's public names and whereabouts."""
    data = io.BytesIO()
    book = xlsxwriter.Workbook(data, {"in_memory": True})
    # The contest's date in place of today's, so that the same logs give the same bytes.
    book.set_properties({"created": dt.datetime.combine(results.contest.date, dt.time(), dt.UTC)})
    public, details, parts = PublicView(results), ProtocolDetails(results), ScoreParts(results)
    heading = [
        plain(localised(results.contest.rules.name)),
        f"{_('Protocol')}. {details.stage}",
        *(f"{title}: {value}" for title, value in details.facts),
        *filter(None, [details.protests, parts.formula]),
    ]
    signatures = [f"{post} {BLANK} / {name or BLANK} /" for post, name in details.officials]

    def sheet(name: str, columns: dict[str, int], sections: Iterable[Section]) -> None:
        _write_sheet(book, name, heading, columns, sections, signatures)
        if results.emblem:
            _emblem(book.worksheets()[-1], results.emblem, len(columns) - 1)

    def who(entry: Entry) -> Cells:
        return entry.call, about[entry][0], wording.ranks(entry), about[entry][1], wording.category(entry)

    def remarks(entry: Entry) -> str:
        return "; ".join(map(wording.remark, public.remarks(entry)))

    person = {_("Call"): 13, _("Operators"): 38, _("Sports rank"): 11}
    person |= {wording.region_title(results): 28, wording.category_term(results.contest.rules): 15}
    qsos, score = {_("QSOs claimed"): 12, _("QSOs counted"): 12}, {_("Score"): 12}
    standings = [
        (
            ". ".join(filter(None, [_title(table, results), table.note])),
            [
                (
                    r.place or "-",
                    *who(r.members[0]),
                    r.claimed_qsos,
                    r.counted_qsos,
                    *parts.of(table, r),
                    r.score,
                )
                for r in table.rows
            ],
        )
        for table in results.tables
        if table.kind == "individual"
    ]
    sheet(
        _("Standings"), {_("Place"): 7} | person | qsos | dict.fromkeys(parts.titles, 18) | score, standings
    )
    teams = [
        (
            table.title,
            [
                (row.place, wording.row_name(table, row), ", ".join(e.call for e in row.members), row.score)
                for row in table.rows
            ],
        )
        for table in results.tables
        if table.kind == "team"
    ]
    if teams:
        sheet(_("Teams"), {_("Place"): 7, _("Team"): 34, _("Members"): 60, _("Score"): 11}, teams)
    entries = [
        (*who(e), e.claimed_qsos, e.counted_qsos, e.score, e.claimed_score, wording.status(e), remarks(e))
        for e in results.entries.values()
    ]
    blanks = [""] * (len(person | qsos | score))
    entries += [(call, *blanks, _("Not accepted"), why) for call, why in public.refusals.items()]
    more = {_("Claimed score"): 14, _("Status"): 16, _("Decisions"): 60}
    sheet(_("Entrants"), person | qsos | score | more, [("", entries)])
    if results.prizes:
        prizes = [
            (wording.award(p), wording.row_name(p.table, p.row), wording.achievement(p))
            for p in results.prizes
        ]
        sheet(_("Awards"), {_("Award"): 40, _("Awarded to"): 30, _("Ground"): 60}, [("", prizes)])
    book.close()
    return data.getvalue()


def _title(table: Table, results: Results) -> str:
    category = wording.category_title(results.contest.rules, table.category)
    return f"{table.title} — {category}" if category else table.title


def _emblem(sheet: Any, picture: bytes, column: int) -> None:
    """Beside the heading."""
    from xlsxwriter.image import Image

    with contextlib.suppress(Exception):  # the library cannot measure every picture that a browser shows
        image = Image(io.BytesIO(picture))
        scale = _EMBLEM_PIXELS / max(image.height * 96 / image.y_dpi, image.width * 96 / image.x_dpi)
        sheet.insert_image(0, column, image, {"x_scale": scale, "y_scale": scale})


def _write_sheet(
    book: Any,
    name: str,
    heading: list[str],
    columns: dict[str, int],
    sections: Iterable[Section],
    signatures: list[str],
) -> None:
    sheet = book.add_worksheet(name)
    bold = book.add_format({"bold": True})
    head = book.add_format(
        {
            "bold": True,
            "bottom": 1,
            "bg_color": "#E8EDF3",
            "text_wrap": True,
            "valign": "top",
            "align": "center",
        }
    )
    sheet.set_landscape()
    sheet.set_paper(9)  # A4
    sheet.fit_to_pages(1, 0)
    sheet.set_margins(left=0.4, right=0.4, top=0.5)
    sheet.set_footer("&C&P / &N")
    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    figure = book.add_format({"align": "center", "valign": "top"})
    large = book.add_format({"bold": True, "font_size": 14})
    for row, text in enumerate(heading):
        sheet.write_string(row, 0, _as_text(text), large if row < 2 else None)
    row = len(heading) + 1
    sheet.repeat_rows(row)
    sheet.set_row(row, _height(list(columns), columns))
    for at, (title, width) in enumerate(columns.items()):
        sheet.set_column(at, at, width)
        sheet.write_string(row, at, _as_text(title), head)
    row += 1
    for title, rows in sections:
        if title:
            sheet.write_string(row + 1, 0, _as_text(title), bold)
            row += 2
        for cells in rows:
            sheet.set_row(row, _height(cells, columns))
            for at, value in enumerate(cells):
                if isinstance(value, int):
                    sheet.write_number(row, at, value, figure)
                elif value:
                    sheet.write_string(row, at, _as_text(value), wrapped)  # never a formula or a link
            row += 1
    for text in signatures:
        row += 2
        sheet.write_string(row, 0, text)


def _height(cells: Cells, columns: dict[str, int]) -> int:
    """In points. LibreOffice does not fit a row to its wrapped text, and would print it over the next."""
    widths = (int(width / _WIDEST_LETTERS) for width in columns.values())
    long = ((str(cell), width) for cell, width in zip(cells, widths, strict=True) if len(str(cell)) > width)
    lines = max((len(textwrap.wrap(text, width, break_long_words=False)) for text, width in long), default=1)
    return min(_LINE_POINTS * max(lines, 1) + 1, _MAX_ROW_POINTS)


def _as_text(text: str) -> str:
    """XlsxWriter passes a string that starts with <r> into the file as markup."""
    return f" {text}" if text.startswith("<r>") else text
