"""The list of QSOs, and the score beside it."""

import itertools

from contests.bands import BANDS
from contests.categories import scoring_limits
from contests.qso import Qso, stamp
from contests.scoring import OK, QsoScore, Totals
from logger import wording
from logger.aids.call_info import is_exact
from logger.aids.progress import hourly_rate
from logger.desk.desk import Desk
from logger.desk.mouse import LogRow
from logger.forms.editing import Browser
from logger.log.logbook import Logbook
from logger.ui.lines import Line, length, line, linked
from wsem_base.i18n import _

SCORE_WIDTH = 23

_USUAL_WIDTHS = (3, 5, 5, 3, 9, 8, 4, 6, 0)
_RIGHT_ALIGNED = (0, 2, 6)
_FREQUENCY, _KM, _OPERATOR = 2, 6, 8


def log_lines(book: Logbook, browser: Browser | None, scrolled: int, width: int, height: int) -> list[Line]:
    rows = max(height - 1, 0)
    if browser:
        above = rows // 2 if browser.row is None else min(browser.row, rows - 1)
        start = max(min(browser.at - above, len(browser.numbers) - rows), 0)
        numbers = browser.numbers[start : start + rows]
    else:
        numbers = list(itertools.islice(reversed(book.sheet.qsos), scrolled, scrolled + rows))[::-1]
    heading = [_("Nr"), _("UTC"), _("kHz"), _("Mode"), _("Call"), _("Rcvd"), _("km"), _("Pts"), _("Operator")]
    table = [heading, *(_cells(book, book.sheet.qsos[n], book.sheet.scores[n]) for n in numbers)]
    columns = list(range(len(heading)))
    if book.contest.exchange.locator_at is None:
        columns.remove(_KM)
    # A call or an exchange is never cut. Spare room gives way first, then the operator, the kHz and the km.
    if not any(row[_OPERATOR] for row in table[1:]) or not _fits(_widths(table, columns), width):
        columns.remove(_OPERATOR)
    if _KM in columns and not _fits(_widths(table, columns), width):
        by_band = [list(row) for row in table]
        by_band[0][_FREQUENCY] = ""
        for row, number in zip(by_band[1:], numbers, strict=True):
            band = BANDS.get(book.sheet.qsos[number].band)
            row[_FREQUENCY] = band.short if band else "?"
        if _fits(_widths(by_band, columns), width):
            table = by_band
        else:
            columns.remove(_KM)
    widths = _widths(table, columns)
    roomy = {at: max(needed, _USUAL_WIDTHS[at]) for at, needed in widths.items()}
    if _fits(roomy, width):
        widths = roomy
    gap = " " * (2 if sum(widths.values()) + 2 * len(widths) <= width else 1)
    texts = [
        gap.join(
            row[at].rjust(w) if at in _RIGHT_ALIGNED else row[at].ljust(w) for at, w in widths.items()
        ).rstrip()
        for row in table
    ]
    selected = browser.selected.number if browser and browser.selected else None
    lines = [line(f" {texts[0]}", "dim")]
    for at, (number, text) in enumerate(zip(numbers, texts[1:], strict=True)):
        mark, role = (">", "selected") if number == selected else (" ", _role(book.sheet.scores[number]))
        lines.append(linked(line(f"{mark}{text}".ljust(width), role), LogRow(number, at)))
    return lines


def _widths(table: list[list[str]], columns: list[int]) -> dict[int, int]:
    return {at: max(len(row[at]) for row in table) for at in columns}


def _fits(widths: dict[int, int], width: int) -> bool:
    return sum(widths.values()) + len(widths) <= width


def distance_text(book: Logbook, qso: Qso, km: float) -> str:
    exact = is_exact(book.contest.exchange.locator(qso.received))
    return f"{'' if exact else '~'}{km:.0f}"


def _role(qso_score: QsoScore) -> str:
    return "dim" if qso_score.verdict != OK else "multiplier" if qso_score.new_multipliers else "plain"


def _cells(book: Logbook, qso: Qso, qso_score: QsoScore) -> list[str]:
    exchange = book.contest.exchange
    usual = exchange.with_report([""] * len(qso.received), qso.mode)
    return [
        f"{exchange.serial(qso.sent) or book.place_of(qso):03d}",
        stamp(qso.time, "%H:%M"),
        str(book.contest.band_plan.whole_kilohertz(qso.hz, qso.mode)) if qso.hz else qso.band,
        qso.mode,
        qso.call,
        " ".join(value for value, report in zip(qso.received, usual, strict=True) if value != report),
        "" if qso_score.km is None else distance_text(book, qso, qso_score.km),
        wording.brief_qso_score(qso_score),
        qso.operator,
    ]


def score_lines(desk: Desk, height: int) -> list[Line]:
    book, here = desk.book, desk.dial.tuning.band
    rules, tally = book.contest.rules, book.sheet.tally

    def row(name: str, totals: Totals) -> str:
        extra = totals.multipliers if rules.multipliers else totals.bonus if rules.bonuses else ""
        counts = f"{name} {totals.qsos:>4} {totals.points:>5}"  # a long number takes the margin
        return f"{counts:>17} {extra:>4}".rstrip()

    own_bands = scoring_limits(rules, book.entrant)[0]
    extra = _("Mult") if rules.multipliers else _("Bon") if rules.bonuses else ""
    bands = [
        line(
            row(f"{'>' if band == here else ''}{BANDS[band].short}", tally.by_band.get(band, Totals())),
            "strong" if band == here else "plain",
        )
        for band in rules.bands
        if band in own_bands
    ]
    sums = [line(row(_("All"), tally.totals), "dim")]
    if rules.multipliers and rules.bonuses:
        sums.append(line(" " + _("Bonus {points}", points=tally.totals.bonus), "dim"))
    rate = _("{rate}/h", rate=hourly_rate(book, desk.entry.now, 10))
    score: Line = [(" " + _("Score {score}", score=tally.score), "strong"), (f"  {rate}", "dim")]
    if length(score) > SCORE_WIDTH:
        score.pop()
    heading = line(_("  Band  QSO   Pts") + f" {extra:>4}", "dim")
    return [*[heading, *bands, *sums][: max(height - 1, 0)], score]
