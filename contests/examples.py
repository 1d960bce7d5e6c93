"""Running the worked examples inside a rule file."""

from collections.abc import Iterator

from contests.bands import band_of
from contests.categories import category_limits
from contests.contest import Contest
from contests.keys.rules import Example, Rules, seconds_into
from contests.qso import Entrant, Qso, midnight
from contests.scoring import Scorer, Tally, within_limits
from wsem_base.i18n import _


def example_failures(rules: Rules) -> Iterator[str]:
    """Each place where the rules give another figure than an example states, by its key."""
    contest = Contest(rules, rules.date)
    for number, example in enumerate(rules.examples, 1):
        for key, stated, found in _figures(contest, example):
            if stated != found:
                problem = _("the example says {stated}, the rules give {found}", stated=stated, found=found)
                yield f"examples[{number}].{key}: {problem}"


def _figures(contest: Contest, example: Example) -> Iterator[tuple[str, object, object]]:
    scorer = Scorer(contest, Entrant(example.call, example.category))
    tally, operating = Tally(contest), category_limits(contest.rules, scorer.entrant)
    sent = contest.exchange.understand(example.sent).values
    for number, line in enumerate(example.qsos, 1):
        hz = round(line.khz * 1000)
        time = midnight(contest.date) + seconds_into(line.day, line.time)
        received = contest.exchange.understand(line.exchange).values
        qso = Qso(time, band_of(hz), hz, line.mode, line.call, sent, received)
        claim, _breach = within_limits(scorer.assess(qso), qso, operating, tally)
        qso_score = tally.add(claim)
        yield f"qsos[{number}].verdict", line.verdict, qso_score.verdict
        yield f"qsos[{number}].points", line.points, qso_score.points
        yield f"qsos[{number}].bonus", line.bonus, qso_score.bonus
    if example.multipliers is not None:
        yield "multipliers", example.multipliers, tally.totals.multipliers
    yield "score", example.score, tally.score
