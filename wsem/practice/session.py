"""One practice, from opening the ordinary logger on a simulated band to the judges' verdict."""

import shlex
import tempfile
from contextlib import closing
from pathlib import Path
from random import Random

from msgspec.structs import replace

from contests.contest import Contest
from contests.qso import Entrant
from contests.rulefile import parse_rules, rule_text
from logger import settings
from logger.desk.desk import Desk
from logger.log.logbook import Logbook
from logger.ui.run import require_terminal, run_logger
from rigctl.station import Position
from wsem.practice.ending import judged, report
from wsem.practice.hints import note_hints_seen
from wsem.practice.live import LiveBand, PracticeClock, PracticeKeyer, PracticeRadio, PracticeSpots
from wsem.practice.on_air.band import PracticeBand
from wsem.practice.on_air.levels import LEVELS
from wsem.practice.panel import HeardPanel, Hearing
from wsem.practice.simulation.stations import Population
from wsem_base.i18n import _


def practise(contest_name: str, level: int, seed: int, hearing: Hearing, pace: float) -> list[str]:
    """Returns what to tell the operator afterwards."""
    text = rule_text(contest_name)
    rules = parse_rules(text, contest_name)
    contest = Contest(rules, rules.date)
    operator = _operator(contest)
    require_terminal()
    band = PracticeBand(contest, operator, LEVELS[level], seed, pace)
    with (
        tempfile.TemporaryDirectory(prefix="wsem-practice-", ignore_cleanup_errors=True) as folder,
        Logbook.create(Path(folder) / "practice.wsem", text, contest.date, operator) as book,
    ):
        _operate(book, band, hearing)
        operator, qsos = book.entrant, book.qsos
    command = f"wsem practice --contest {shlex.quote(contest_name)} --level {level} --seed {seed}"
    again = _("To repeat it: {command}", command=command)
    if not qsos:
        return [_("No QSO was logged, so there is nothing to judge"), again]
    note_hints_seen()
    return [*report(judged(band, operator, qsos), operator.call), "", again]


def _operator(contest: Contest) -> Entrant:
    """The remembered station if the rules admit it, or else an example that is the same whatever the seed."""
    population = Population(contest, Random(0))
    known = settings.remembered().entrant
    if known and population.partners.takes_part(known.call):
        return population.newcomer(known.call, known.locator, known.region).entrant
    return population.station(all_round=True, local=True).entrant


def _operate(book: Logbook, band: PracticeBand, hearing: Hearing) -> None:
    clock = PracticeClock(book.contest)
    live = LiveBand(band, clock)
    # The band spots its stations again and again, so one that has left can leave the map soon.
    chosen = replace(settings.load_settings(), spot_minutes=1)
    desk = Desk(
        book, [Position(PracticeRadio(live), PracticeKeyer(live))], clock, chosen, spots=PracticeSpots(live)
    )

    known = settings.remembered().entrant
    if known and known.call != book.entrant.call:
        text = _("The rules do not admit {own}, so you are the example station {call}")
        desk.notices.say(text.format(own=known.call, call=book.entrant.call), "warning")

    def follow_desk() -> None:
        with live.now():
            band.scene.operator = book.entrant
            if desk.qsy.is_along(call := desk.entry.call):
                band.moves.take_as_asked(call)

    live.watchers.append(follow_desk)
    with closing(HeardPanel(desk, live, hearing)) as panel, closing(live):
        desk.companion = panel
        live.start()
        run_logger(desk)
