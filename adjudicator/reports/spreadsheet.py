"""The protocol of the contest as an Excel workbook."""

import datetime as dt
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import xlsxwriter

from adjudicator.model import Entry, Results
from adjudicator.reports import wording
from wsem_base.i18n import _

Cells = Sequence[str | int]
Section = tuple[str, Iterable[Cells]]  # a title, and its rows


def protocol(results: Results, about: Mapping[Entry, tuple[str, str]]) -> bytes:
    """`about` holds each entry's public names and whereabouts."""
    data = io.BytesIO()
    book = xlsxwriter.Workbook(data, {"in_memory": True})
    # The contest's date in place of today's, so that the same logs give the same bytes.
    book.set_properties({"created": dt.datetime.combine(results.contest.date, dt.time(), dt.UTC)})

    def sheet(name: str, columns: dict[str, int], sections: Iterable[Section]) -> None:
        _write_sheet(book, name, wording.heading(results), columns, sections)

    def who(entry: Entry) -> Cells:
        return entry.call, about[entry][0], wording.ranks(entry), about[entry][1], wording.category(entry)

    person = {_("Call"): 13, _("Operators"): 38, _("Sports rank"): 11, _("Region"): 28, _("Category"): 15}
    outcome = {_("QSOs claimed"): 11, _("QSOs counted"): 11, _("Score"): 11}
    standings = [
        (
            ". ".join(filter(None, [table.title, table.note])),
            [
                (r.place or "-", *who(r.members[0]), r.claimed_qsos, r.counted_qsos, r.score)
                for r in table.rows
            ],
        )
        for table in results.tables
        if table.kind == "individual"
    ]
    sheet(_("Standings"), {_("Place"): 7} | person | outcome, standings)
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
        (*who(e), e.claimed_qsos, e.counted_qsos, e.score, e.claimed_score, wording.status(e), _remarks(e))
        for e in results.entries.values()
    ]
    more = {_("Claimed score"): 12, _("Status"): 16, _("Decisions"): 60}
    sheet(_("Entrants"), person | outcome | more, [("", entries)])
    if results.prizes:
        prizes = [(p.title, wording.row_name(p.table, p.row), wording.achievement(p)) for p in results.prizes]
        sheet(_("Awards"), {_("Award"): 28, _("Awarded to"): 30, _("Ground"): 60}, [("", prizes)])
    book.close()
    return data.getvalue()


def _remarks(entry: Entry) -> str:
    return "; ".join(map(wording.remark, entry.remarks))


def _write_sheet(
    book: Any, name: str, heading: str, columns: dict[str, int], sections: Iterable[Section]
) -> None:
    sheet = book.add_worksheet(name)
    bold = book.add_format({"bold": True})
    head = book.add_format(
        {"bold": True, "bottom": 1, "bg_color": "#E8EDF3", "text_wrap": True, "valign": "top"}
    )
    sheet.set_landscape()
    sheet.set_paper(9)  # A4
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(2)
    sheet.freeze_panes(3, 0)
    sheet.write_string(0, 0, heading, book.add_format({"bold": True, "font_size": 14}))
    for at, (title, width) in enumerate(columns.items()):
        sheet.set_column(at, at, width)
        sheet.write_string(2, at, title, head)
    row = 3
    for title, rows in sections:
        if title:
            sheet.write_string(row + 1, 0, _as_text(title), bold)
            row += 2
        for cells in rows:
            for at, value in enumerate(cells):
                if isinstance(value, int):
                    sheet.write_number(row, at, value)
                elif value:
                    sheet.write_string(row, at, _as_text(value))  # never a formula or a link
            row += 1


def _as_text(text: str) -> str:
    """XlsxWriter passes a string that starts with <r> into the file as markup."""
    return f" {text}" if text.startswith("<r>") else text
