"""What one log claims, and what some of its claims come to. Each depends on its arguments alone."""

from typing import NamedTuple

from msgspec.structs import replace

from adjudicator.model import UNREADABLE, Score
from contests.categories import category_limits
from contests.contest import Contest
from contests.qso import Entrant, Qso
from contests.scoring import OK, VOID, Claim, QsoScore, Scorer, Tally, within_limits


class OwnLog(NamedTuple):
    entrant: Entrant
    qsos: list[Qso]  # in time order
    unreadable: set[int]  # the positions of those that were not made out


class Claimed(NamedTuple):
    """A log taken at its word. Lines go by their position in time order."""

    score: Score
    claims: list[Claim]  # what is left of each line's claim under the limits
    worthless: list[int]  # the lines that add nothing even so
    breaches: dict[int, str]  # the limit that a line broke, in words


def claimed_by(contest: Contest, log: OwnLog) -> Claimed:
    entrant, qsos, unreadable = log
    scorer, tally, operating = (
        Scorer(contest, entrant),
        Tally(contest),
        category_limits(contest.rules, entrant),
    )
    claims, worthless, breaches = [], [], {}
    for at, qso in enumerate(qsos):
        if at in unreadable:
            claims.append(Claim(VOID if qso.void else UNREADABLE, "", None))
            continue
        claim, breach = scorer.assess(qso), None
        if not operating.idle:
            claim, breach = within_limits(claim, qso, operating, tally)
        if tally.add(claim).verdict != OK:
            worthless.append(at)
        if breach:
            breaches[at] = breach.reason
            claim = Claim(breach.verdict, claim.band, claim.km)
        claims.append(claim)
    if not contest.rules.judging.check_repeats:
        claims = [replace(claim, dupe_key=None) for claim in claims]
    return Claimed(_score(tally), claims, worthless, breaches)


def summed(
    contest: Contest, counted: list[Claim], costs: list[tuple[str, int]]
) -> tuple[Score, list[QsoScore]]:
    """The score of these claims, less the penalties on each band; and what each claim brought."""
    tally = Tally(contest)
    qso_scores = [tally.add(claim) for claim in counted]
    for band, points in costs:
        tally.by_band[band].points += points
    return _score(tally), qso_scores


def _score(tally: Tally) -> Score:
    return Score(max(tally.score, 0), tally.totals, dict(tally.by_band))
