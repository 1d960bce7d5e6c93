"""What a log claims when it is taken at its word, before any other log is looked at."""

from itertools import combinations

from msgspec.structs import replace

from adjudicator.model import UNREADABLE, Entry, Remark, Score
from contests.bands import band_title
from contests.categories import category_limits, category_named
from contests.contest import Contest
from contests.scoring import OK, VOID, Claim, Scorer, Tally, score_log, within_limits
from wsem_base.i18n import _


def assess_claims(entry: Entry, contest: Contest) -> list[Claim]:
    """Set the claimed score. Returns each line's claim, in time order, as the operating limits leave it."""
    _choose_bands(entry, contest)
    scorer, tally = Scorer(contest, entry.entrant), Tally(contest)
    operating = category_limits(contest.rules, entry.entrant)
    claims = []
    for line in entry.in_time_order:
        qso = line.qso
        if line.unreadable:
            claims.append(Claim(VOID if qso.void else UNREADABLE, "", None))
            continue
        claim, breach = scorer.assess(qso), None
        if not operating.idle:
            claim, breach = within_limits(claim, qso, operating, tally)
        line.claims_nothing = tally.add(claim).verdict != OK
        if breach:
            line.breach, claim = breach.reason, Claim(breach.verdict, claim.band, claim.km)
        claims.append(claim)
    entry.claimed = score_of(tally)
    if not contest.rules.judging.check_repeats:
        return [replace(claim, dupe_key=None) for claim in claims]
    return claims


def score_of(tally: Tally) -> Score:
    return Score(max(tally.score, 0), tally.totals, dict(tally.by_band), tally.multipliers)


def _choose_bands(entry: Entry, contest: Contest) -> None:
    """If the log should name its bands and names none, take those with which it claims the most."""
    category = category_named(contest.rules, entry.entrant.category)
    if not (category and category.choose_bands) or entry.entrant.bands:
        return
    qsos = [line.qso for line in entry.lines if not line.unreadable]
    worked = {qso.band for qso in qsos}
    bands = [band for band in contest.rules.bands if band in worked]
    count = min(category.choose_bands, len(bands))
    choices = (replace(entry.entrant, bands=each) for each in combinations(bands, count))
    entry.entrant = max(choices, key=lambda entrant: score_log(contest, entrant, qsos)[0].score)
    names = ", ".join(map(band_title, entry.entrant.bands))
    entry.remarks.append(
        Remark(_("The log names no bands, so its best were taken: {names}", names=names), key="bands")
    )
