"""One entrant's report, known as his UBN report: as a page and as text."""

import textwrap
from collections.abc import Iterator

from adjudicator.crosscheck.reasons import VERDICT_TITLES, LostQso
from adjudicator.model import Entry, Line, Results
from adjudicator.reports import wording
from adjudicator.reports.privacy import PublicView
from contests.bands import band_title
from contests.memo import Memo
from contests.qso import MINUTE, stamp
from contests.scoring import OK, Item
from wsem_base.i18n import _

_WIDTH = 100
_FIGURES = Memo("{:5}".format)
_MINUTES: Memo[int, str] = Memo(lambda minute: stamp(minute * MINUTE))


class UbnReport:
    """What both forms of the report say. All of it is fit to publish."""

    def __init__(self, entry: Entry, results: Results, public: PublicView) -> None:
        self.entry, self._results = entry, results
        self.files, self.remarks = public.files(entry), public.remarks(entry)
        self.lost, self.reduced = public.qsos(entry, entry.lost), public.qsos(entry, entry.reduced)
        self.lost_multipliers = _lost_multipliers(entry, public)
        self.uniques = list(dict.fromkeys(map(public.call, entry.uniques)))
        self.columns = _(
            "Line, UTC, band, mode, sent, call, received, points, and any verdict but “confirmed”"
        )
        self.checked_log = _checked_log(entry, self.files, public)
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
        if self.lost_multipliers:
            lines += ["", _("Multipliers lost: {count}", count=len(self.lost_multipliers))]
            lines += textwrap.wrap(", ".join(self.lost_multipliers), _WIDTH)
        if self.uniques:
            lines += ["", _("Calls that nobody else worked: {count}", count=len(self.uniques))]
            lines += textwrap.wrap(", ".join(self.uniques), _WIDTH)
        lines += ["", _("The checked log"), self.columns, *self.checked_log]
        return "\r\n".join([*lines, ""]).encode("utf-8-sig")  # the mark tells Notepad the encoding

    def _qsos(self, qsos: list[LostQso]) -> Iterator[str]:
        for qso in qsos:
            # The call goes first, so that this report is never mistaken for a log.
            yield from ("", f"{qso.file}:{qso.line}: {qso.reason}", f"  {self.entry.call:<12} | {qso.text}")
            if qso.partner:
                yield f"  {qso.partner:<12} | {qso.partner_text}"


def _lost_multipliers(entry: Entry, public: PublicView) -> list[str]:
    """Those that it claimed and that no counted QSO gives, each with where it would have counted."""

    def in_words(item: Item) -> str:
        tour, band, mode = item.slot
        where = ", ".join(
            filter(None, (_("tour {number}", number=tour) if tour else "", band and band_title(band), mode))
        )
        value = public.words[item.value]
        return f"{value} ({where})" if where else value

    return sorted(map(in_words, entry.claimed.multipliers - entry.final.multipliers))


def _checked_log(entry: Entry, names: list[str], public: PublicView) -> list[str]:
    """Every line as it was judged, with the judges' corrections. A contest has a million, so this is flat."""
    words, exchanges, rows = public.words, public.exchanges, []
    channels: Memo[tuple[str, str], str] = Memo(lambda pair: f"{band_title(pair[0]):>8} {pair[1]:4}")
    for file, name in zip(entry.files, names, strict=True):
        if names[1:]:
            rows.append(name)
        for line in entry.lines:
            if line.file is not file:
                continue
            qso = line.qso
            outcome = "" if line.verdict == OK and not line.decision else _outcome(line)
            if line.unreadable:  # it may be no QSO at all
                rows.append(_FIGURES[qso.line] + outcome)
                continue
            rows.append(
                f"{_FIGURES[qso.line]} {_MINUTES[line.minute]} {channels[qso.band, qso.mode]} "
                f"{exchanges[qso.sent]}  {words[qso.call].ljust(10)} {exchanges[qso.received]} "
                f"{_FIGURES[line.points + line.bonus]}{outcome}"
            )
    return rows


def _outcome(line: Line) -> str:
    if line.decision:
        return "  " + (_("Accepted by the judges") if line.decision.counts else _("Removed by the judges"))
    return f"  {_(VERDICT_TITLES[line.verdict])}"
