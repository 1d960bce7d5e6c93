"""The logger's screen, laid out for the terminal's size. The entry line keeps its place whatever is open."""

from collections.abc import Callable

from contests.qso import stamp
from logger import wording
from logger.bandmap.clusters import Clusters
from logger.common.help import KeyTester
from logger.desk.desk import Desk
from logger.entry.entry_line import EntryLine
from logger.forms.form import Form
from logger.forms.overlays import Page
from logger.ui import entry_view, form_view, log_view, multiop_view
from logger.ui.lines import Line, beside, block, line, rule, spread, wrapped
from logger.ui.panels import PANELS
from wsem_base.i18n import _, language

_FOOT_ROWS = 7 + entry_view.MESSAGE_ROWS
_RADIO_ROWS = 2
_LOG_WIDTH = 80  # with the score
_PANEL_WIDTH = 38
_PANEL_ROWS = 11
_COMPANION_ROWS = 5


class Screen:
    def __init__(self, desk: Desk) -> None:
        self._desk, self._workspace = desk, desk.workspace
        self._drawn: dict[str, tuple[object, list[Line]]] = {}

    def lines(self, width: int, height: int) -> list[Line]:
        workspace, desk = self._workspace, self._desk
        if isinstance(page := workspace.overlay, Page):
            return self._part(
                lambda: [self._header(width), *form_view.page_lines(page, width, height - 1)], width, height
            )
        # Every radio's lines, in their own order; on a very low terminal only the active radio's.
        others = _RADIO_ROWS * (len(desk.entries.all) - 1)
        all_fit = height >= _FOOT_ROWS + others + 2
        foot_rows = _FOOT_ROWS + others if all_fit else _FOOT_ROWS
        entries = desk.entries.all if all_fit else [desk.entry]
        core = [row for entry in entries for row in self._radio(entry, width)]
        messages = self._part(lambda: entry_view.message_lines(desk, width), width, entry_view.MESSAGE_ROWS)
        if height < _FOOT_ROWS + 2:  # too small for more than logging itself
            return block([*core, *messages] if height > 1 else core[1:], width, height)
        upper_rows, banner = height - foot_rows - 1, []
        with desk.background.guarded():
            banner = multiop_view.banner(desk.multiop, width, upper_rows // 2)
        return [
            *self._part(lambda: [self._header(width)], width, 1),
            *self._upper(width, upper_rows - len(banner)),
            *banner,
            *self._part(lambda: [entry_view.band_plan_line(desk, width)], width, 1),
            *core,
            *self._part(lambda: entry_view.call_lines(desk), width, 2),
            *self._check(width),
            *messages,
            *self._part(lambda: [entry_view.keys_line(desk, width)], width, 1),
        ]

    def _radio(self, entry: EntryLine, width: int) -> list[Line]:
        return [
            *self._part(lambda: [entry_view.radio_line(self._desk, entry, width)], width, 1),
            *self._part(lambda: [entry_view.entry_line(self._desk, entry, width)], width, 1),
        ]

    def _check(self, width: int) -> list[Line]:
        """The search for similar calls is the dearest part of a key, and most keys leave the call alone."""
        desk, entry = self._desk, self._desk.entry
        state = (entry.call, entry.tuning, entry.now, desk.spotting.map.revision, desk.known_call_lists)
        return self._kept("check", state, lambda: [entry_view.check_line(desk, width)], width, 1)

    def _part(self, draw: Callable[[], list[Line]], width: int, height: int) -> list[Line]:
        """A part that fails is reported and left blank, and the rest of the screen works on."""
        lines: list[Line] = []
        with self._desk.background.guarded():
            lines = draw()
        return block(lines, width, height)

    def _kept(
        self, name: str, state: object, draw: Callable[[], list[Line]], width: int, height: int
    ) -> list[Line]:
        """Drawn anew only when its state has changed, so that a key costs only the entry line."""
        desk = self._desk
        key = (state, width, height, desk.book.revision, language())
        if name not in self._drawn or self._drawn[name][0] != key:
            self._drawn[name] = key, self._part(draw, width, height)
        return self._drawn[name][1]

    def _header(self, width: int) -> Line:
        book, entry, operator = self._desk.book, self._desk.entry, self._desk.entries.operator
        who = "  ".join(filter(None, (book.entrant.call, book.entrant.category, operator and f"@{operator}")))
        who = f"{multiop_view.mark(self._desk.multiop)}  {who}".lstrip()
        if entry.paper:
            state = f"{_('Paper log')}  {stamp(entry.now)} UTC"
        else:
            state = (
                f"{wording.tour_state(book.contest, entry.now)}  {stamp(entry.now, '%Y-%m-%d %H:%M:%S')} UTC"
            )
        return spread(
            line(f" {book.contest.rules.id.upper()}  {who}", "bar"), line(f" {state} ", "bar"), width, "bar"
        )

    def _upper(self, width: int, height: int) -> list[Line]:
        overlay, companion = self._workspace.overlay, self._desk.companion
        if isinstance(overlay, Form):
            return self._part(lambda: form_view.form_lines(overlay, width, height), width, height)
        if isinstance(overlay, KeyTester):
            return self._part(lambda: form_view.tester_lines(overlay, width, height), width, height)
        if companion is None or height < 2 * _COMPANION_ROWS:
            return self._main_area(width, height)
        rows = max(_COMPANION_ROWS, height // 4)

        def heard() -> list[Line]:
            lines = [each for text in companion.lines()[-rows:] for each in wrapped(text, width, "strong")]
            return [rule(companion.title, width), *lines[1 - rows :]]

        return self._main_area(width, height - rows) + self._part(heard, width, rows)

    def _main_area(self, width: int, height: int) -> list[Line]:
        """The log and the score; on a large terminal, panels in a row above them and in columns beside."""
        columns = min(max(width - _LOG_WIDTH, 0) // (_PANEL_WIDTH + 1), 2)
        main_width = width - columns * (_PANEL_WIDTH + 1)
        above = min(main_width // (_PANEL_WIDTH + 1), 3) if height >= 2 * _PANEL_ROWS else 0
        names = self._panels_in_view()
        first = [self._panel(names.pop(0), _PANEL_WIDTH, height)] if columns else []
        main = self._log_and_score(main_width, height - _PANEL_ROWS if above else height)
        if above:
            each = (main_width + 1) // above - 1
            row = beside(*(self._panel(names.pop(0), each, _PANEL_ROWS - 1) for _each in range(above)))
            main = [*block(row, main_width, _PANEL_ROWS - 1), rule("", main_width), *main]
        second = []
        if columns == 2:
            stacked = names[: max(height // _PANEL_ROWS, 1)]
            parts = [
                part for name in stacked for part in self._panel(name, _PANEL_WIDTH, height // len(stacked))
            ]
            second = [block(parts, _PANEL_WIDTH, height)]
        return beside(main, *first, *second)

    def _panels_in_view(self) -> list[str]:
        """Those that mean something in this contest come first."""
        contest = self._desk.book.contest
        idle = {"map": contest.exchange.locator_at is None}
        idle["multipliers"] = not (contest.rules.multipliers or contest.rules.bonuses)
        names = sorted(
            (name for name in PANELS if name not in ("skeds", "network")),
            key=lambda name: idle.get(name, False),
        )
        if self._desk.skeds.waiting:
            names.insert(1, "skeds")
        if self._desk.multiop.active:
            names.insert(1, "network")
        return names

    def _log_and_score(self, width: int, height: int) -> list[Line]:
        workspace, desk = self._workspace, self._desk
        browser = workspace.browser
        with_score = width >= 2 * log_view.SCORE_WIDTH + 20
        left = width - log_view.SCORE_WIDTH - 1 if with_score else width
        if workspace.panel and not browser:
            log = self._panel(workspace.panel, left, height)
        else:
            workspace.scrolled = back = min(
                workspace.scrolled, max(len(desk.book.sheet.qsos) - height + 1, 0)
            )
            state = (back, browser and (browser.at, browser.row, browser.search and browser.search.text))
            log = self._kept(
                "log", state, lambda: log_view.log_lines(desk.book, browser, back, left, height), left, height
            )
        if not with_score:
            return log
        now = (desk.dial.tuning.band, desk.entry.now // 60)
        return beside(
            log,
            self._kept(
                "score", now, lambda: log_view.score_lines(desk, height), log_view.SCORE_WIDTH, height
            ),
        )

    def _panel(self, name: str, width: int, height: int) -> list[Line]:
        desk = self._desk
        tuning = desk.dial.tuning
        live: object = None
        if name == "bandmap":
            live = desk.station.reading.hz, desk.spotting.map.revision, desk.spotting.filter
        if name == "skeds":
            live = desk.skeds.due, desk.skeds.waiting
        if name == "network":
            live = multiop_view.state(desk.multiop)
        if name == "cluster" and isinstance(source := desk.spotting.source, Clusters):
            live = source.transcript
        state = (tuning.band, tuning.mode, desk.entry.now // 60, len(desk.call_info.history), live)
        return self._kept(f"{name} {width}", state, lambda: PANELS[name](desk, width, height), width, height)
