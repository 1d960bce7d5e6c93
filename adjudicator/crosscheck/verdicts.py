"""Each line's verdict and each entry's score, once the lines are paired."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction

from msgspec.structs import replace

from adjudicator.crosscheck.claims import assess_claims, score_of
from adjudicator.crosscheck.comparing import Comparison
from adjudicator.crosscheck.reasons import beyond_overlay_text, no_log_objections
from adjudicator.decisions import Decisions
from adjudicator.model import (
    BAD_CALL,
    NO_LOG,
    NOT_IN_LOG,
    PARTNER_BAD_CALL,
    PARTNER_BAD_EXCHANGE,
    Entry,
    Line,
    Remark,
    Score,
)
from contests.categories import overlay_limits
from contests.contest import Contest
from contests.scoring import BAD_EXCHANGE, DUPE, OK, Claim, QsoScore, Scorer, Tally
from wsem_base.i18n import _


def logs_holding(entries: Mapping[str, Entry]) -> Counter[str]:
    """For each call that sent no log, how many logs hold it, not counting calls proved to be busted."""
    holding: Counter[str] = Counter()
    for entry in entries.values():
        unpaired = {line.qso.call for line in entry.lines if line.partner is None and not line.qso.void}
        holding.update(call for call in unpaired if call and call not in entries)
    return holding


def _lines_holding(entries: Mapping[str, Entry]) -> Counter[str]:
    lines = (line for entry in entries.values() for line in entry.lines)
    return Counter(line.qso.call for line in lines if line.partner is None and not line.qso.void)


class Referee:
    def __init__(
        self, entries: Mapping[str, Entry], holding: Counter[str], contest: Contest, decisions: Decisions
    ) -> None:
        self._entries, self._contest, self._decisions = entries, contest, decisions
        self._comparison, self._holding = Comparison(contest), holding
        self._policy = policy = contest.rules.judging
        self._by_band = any(table.per == "band" for table in policy.tables)
        self._times_logged = _lines_holding(entries) if policy.no_log_counted_in == "lines" else holding
        self._penalties: dict[str, int] = dict(policy.penalties.items())
        self._credit: dict[str, int] = dict(policy.credit_percent.items())
        self._counting = {
            **{verdict: True for verdict in self._credit if verdict != NO_LOG},
            OK: True,
            PARTNER_BAD_CALL: policy.bad_call_costs == "copier",
            PARTNER_BAD_EXCHANGE: policy.bad_exchange_costs == "copier",
        }

    def score(self, entry: Entry) -> None:
        """Give each line its verdict and points, and the entry its claimed and final scores."""
        counted = self._give_verdicts(entry, assess_claims(entry, self._contest))
        entry.final, qso_scores = self._sum(counted.values(), entry.lost)
        for line, qso_score in zip(counted, qso_scores, strict=True):
            line.points, line.bonus = qso_score.points, qso_score.bonus
        entry.claimed_qsos = entry.counted_qsos + len(entry.lost)
        entry.deducted = -sum(line.points for line in entry.lost)
        entry.uniques = [
            line for line in entry.unconfirmed if line.verdict == NO_LOG and self._holding[line.qso.call] == 1
        ]
        if self._by_band:
            self._score_bands(entry, counted.values())
        if entry.entrant.overlay:
            self._score_overlay(entry, counted)
        self._apply_loss_limit(entry)
        for _key, decision in self._decisions.on(entry.call):
            entry.penalty += (
                decision.penalty_points + Fraction(str(decision.penalty_percent)) * entry.final.total // 100
            )

    def _give_verdicts(self, entry: Entry, claims: list[Claim]) -> dict[Line, Claim]:
        """Return the lines that count, with their claims. Only a QSO that counts makes a later one a dupe."""
        wait = self._contest.rules.repeats.after_minutes
        counted: dict[Line, Claim] = {}
        firsts: dict[object, Line] = {}
        for line, claim in zip(entry.in_time_order, claims, strict=True):
            first = firsts.get(claim.dupe_key)
            if first and wait is not None and claim.minute - counted[first].minute >= wait:
                del firsts[claim.dupe_key]
                first = None
            credited = claim
            if line.verdict == OK and not (claim.fault or line.decision or first):
                line.counted = True  # the pairing found that both logs agree in everything
            else:
                credited = self._credited(line, self._give_verdict(line, claim, entry, firsts), entry)
                if line.verdict != OK:
                    entry.unconfirmed.append(line)
            if line.counted:
                counted[line] = credited
                if credited.dupe_key:
                    firsts[credited.dupe_key] = line
            elif not line.qso.void:
                entry.lost.append(line)
        return counted

    def _sum(self, counted: Iterable[Claim], lost: Iterable[Line]) -> tuple[Score, list[QsoScore]]:
        """Score these lines as a whole log, with the lost ones' penalties. Also gives each claim's share."""
        tally = Tally(self._contest)
        qso_scores = [tally.add(claim) for claim in counted]
        for line in lost:
            if line.points:
                tally.by_band[line.qso.band].points += line.points
        return score_of(tally), qso_scores

    def _score_bands(self, entry: Entry, counted: Iterable[Claim]) -> None:
        by_band = defaultdict(list)
        for claim in counted:
            by_band[claim.band].append(claim)
        for band, claims in by_band.items():
            lost = (line for line in entry.lost if line.qso.band == band)
            score, _qso_scores = self._sum(claims, lost)
            entry.bands_alone[band] = score.totals

    def _score_overlay(self, entry: Entry, counted: Mapping[Line, Claim]) -> None:
        """Score the entry in its overlay, without the lines that break the overlay's own limits."""
        operating = overlay_limits(self._contest.rules, entry.entrant)
        made = (
            line for line in entry.in_time_order if not line.qso.void and self._contest.tour(line.qso.time)
        )
        beyond = {line for line in made if operating.add(line.qso, new_multiplier=True)}
        if beyond:
            entry.remarks.append(
                Remark(beyond_overlay_text(entry.entrant.overlay, len(beyond)), key="overlay")
            )
        claims = [claim for line, claim in counted.items() if line not in beyond]
        lost = (line for line in entry.lost if line not in beyond)
        entry.in_overlay, _qso_scores = self._sum(claims, lost)

    def _apply_loss_limit(self, entry: Entry) -> None:
        most, claimed = self._policy.max_loss_percent, entry.claimed.total
        if most is None or entry.status not in ("ranked", "guest") or "status" in entry.decided:
            return
        if (claimed - entry.final.total) * 100 > most * claimed:
            entry.status = "checklog"
            why = _("Checking took away more than {percent}% of the claimed score", percent=most)
            entry.remarks.append(Remark(_("Check log"), why, "checklog"))

    def _credited(self, line: Line, claim: Claim, entry: Entry) -> Claim:
        """Apply a penalty or partial credit. A line that the judges decided on has neither."""
        if line.decision or claim.fault:
            return claim
        if not line.counted:
            if not line.claims_nothing:
                line.points = -self._penalties.get(line.verdict, 0) * claim.points
            return claim
        percent = self._credit.get(line.verdict, 100)
        multipliers, bonuses = claim.multipliers, claim.bonuses
        if line.verdict == NO_LOG and self._times_logged[line.qso.call] < self._policy.no_log_multiplier_from:
            multipliers = ()
        elif line.verdict == BAD_CALL:
            multipliers = bonuses = ()
        elif line.verdict == BAD_EXCHANGE and line.partner:
            # Only what the QSO would also give if it had been copied right.
            pairs = zip(line.partner.qso.sent, line.qso.received, strict=True)
            right = replace(line.qso, received=tuple(sent or logged for sent, logged in pairs))
            due = Scorer(self._contest, entry.entrant).assess(right)
            multipliers = tuple(item for item in multipliers if item in due.multipliers)
            bonuses = tuple(item for item in bonuses if item in due.bonuses)
        line.multiplier_withheld = multipliers != claim.multipliers
        if percent < 100 or line.multiplier_withheld or bonuses != claim.bonuses:
            entry.reduced.append(line)
        return replace(claim, points=claim.points * percent // 100, multipliers=multipliers, bonuses=bonuses)

    def _give_verdict(self, line: Line, claim: Claim, entry: Entry, firsts: Mapping[object, Line]) -> Claim:
        """Set the line's verdict and whether it counts. Returns what it then claims."""
        call = line.qso.call
        if line.partner:
            line.verdict = self._comparison.verdict(line, line.partner)
            call_busted = line.partner.qso.call != line.station and self._policy.bad_call_costs == "both"
            if call_busted and line.verdict in self._credit:  # its own mistake would cost it only a part
                line.verdict = PARTNER_BAD_CALL
        else:
            line.verdict = NOT_IN_LOG if call in self._entries else NO_LOG
        stands = self._counting.get(line.verdict, False)
        if line.verdict == NO_LOG and (needed := self._policy.no_log_counts_from):
            stands = self._times_logged[call] >= needed and not no_log_objections(line.qso, self._contest)
        if claim.fault and (stands or claim.fault != BAD_EXCHANGE):
            stands, line.verdict = False, claim.fault
        if line.decision:
            stands = line.decision.counts
            if stands and claim.fault:
                claim = self._claim_without_fault(line, entry, line.decision.key)
        first = firsts.get(claim.dupe_key)
        if first and line.verdict != BAD_CALL:  # a busted call only looks like a dupe
            line.verdict, line.dupe_of = DUPE, first
        line.counted = stands and not first
        return claim

    def _claim_without_fault(self, line: Line, entry: Entry, key: str) -> Claim:
        """What a line that the judges accept would claim without its fault."""
        qso = line.qso
        nearest = (min(max(qso.time, start), end - 1) for start, end in self._contest.tours)
        time = min(nearest, key=lambda time: abs(time - qso.time))
        scorer = Scorer(self._contest, replace(entry.entrant, category=""))
        claim = scorer.assess(replace(qso, time=time, hz=0, void=False))
        if claim.fault or line.unreadable:
            problem = _("line {line} cannot be scored: it is {verdict}", line=qso.line, verdict=line.verdict)
            self._decisions.note(f"{key}.counts", problem)
        return claim
