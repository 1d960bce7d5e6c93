"""One entrant's report, known as his UBN report: as a page and as text."""

from collections.abc import Iterator

from adjudicator.crosscheck.reasons import LostQso
from adjudicator.model import Entry, Results
from adjudicator.reports import wording
from adjudicator.reports.privacy import PublicView
from wsem_base.i18n import _


class UbnReport:
    """What both forms of the report say. All of it is fit to publish."""

    def __init__(self, entry: Entry, results: Results, public: PublicView) -> None:
        self.entry, self._results = entry, results
        self.files, self.remarks = public.files(entry), public.remarks(entry)
        self.lost, self.reduced = public.qsos(entry, entry.lost), public.qsos(entry, entry.reduced)
        self.figures = wording.figures(entry, results.contest)
        place = _("Place {place} of {count}: {table}")
        self.places = [
            (table.id, place.format(place=row.place, count=len(table.rows), table=table.title))
            for table, row in entry.places
            if row.place
        ]

    def as_text(self, notice: str, names: str) -> bytes:
        entry = self.entry
        lines = [
            wording.heading(self._results),
            notice,
            f"{entry.call}  {names}".rstrip(),
            f"{wording.category_term(self._results.contest.rules)}: {wording.category(entry)}",
            _("Status: {status}", status=wording.status(entry)),
            _("Files: {names}", names=", ".join(self.files)),
            "",
            " " * 20 + _("Claimed").rjust(12) + _("Final").rjust(12),
        ]
        lines += (f"{title:<20}{was:>12}{now:>12}" for title, was, now in self.figures)
        if self.places:
            lines += ["", *(place for _table, place in self.places)]
        if self.remarks:
            lines += ["", *map(wording.remark, self.remarks)]
        lines += ["", _("QSOs that did not count: {count}", count=len(self.lost)), *self._qsos(self.lost)]
        if self.reduced:
            lines += ["", _("QSOs that counted in part: {count}", count=len(self.reduced))]
            lines += self._qsos(self.reduced)
        return "\r\n".join([*lines, ""]).encode("utf-8-sig")  # the mark tells Notepad the encoding

    def _qsos(self, qsos: list[LostQso]) -> Iterator[str]:
        for qso in qsos:
            # The call goes first, so that this report is never mistaken for a log.
            yield from ("", f"{qso.file}:{qso.line}: {qso.reason}", f"  {self.entry.call:<12} | {qso.text}")
            if qso.partner:
                yield f"  {qso.partner:<12} | {qso.partner_text}"
