"""The verdict on two lines that are known to be one QSO, under the contest's policy."""

from adjudicator.model import BAD_CALL, BAND_MODE, PARTNER_BAD_CALL, PARTNER_BAD_EXCHANGE, TIME, Line
from contests.contest import Contest
from contests.scoring import BAD_EXCHANGE, OK


class Comparison:
    def __init__(self, contest: Contest) -> None:
        self._policy = policy = contest.rules.judging
        self._report_at = contest.exchange.report_at
        self.compared = [
            at for at, f in enumerate(contest.exchange.fields) if f.key not in policy.not_compared
        ]

    def busted_fields(self, line: Line, partner: Line) -> list[int]:
        """The fields that `line` miscopied. One that the partner's log leaves blank proves no mistake."""
        received, sent = line.qso.received, partner.qso.sent
        if received == sent:
            return []
        wrong = [at for at in self.compared if sent[at] and received[at] != sent[at]]
        if line.unreadable:
            wrong = [at for at in wrong if received[at]]
        at = self._report_at
        if at is not None and at in wrong and received[at][:2] == sent[at][:2]:
            # Across modes, one program adds a tone to the report and the other drops it.
            across_modes = line.qso.mode != partner.qso.mode and len(received[at]) != len(sent[at])
            if across_modes or not self._policy.compare_tone:
                wrong.remove(at)
        return wrong

    def omitted(self, line: Line) -> list[int]:
        """The sent fields that the line leaves blank. They cannot be confirmed, by the sender's fault."""
        sent = line.qso.sent
        if "" not in sent or line.unreadable or line.qso.void:
            return []
        return [at for at in self.compared if not sent[at] and at != self._report_at]

    def _is_at_fault(self, line: Line, partner: Line) -> bool:
        return bool(self.busted_fields(line, partner) or self.omitted(line))

    def verdict(self, line: Line, partner: Line) -> str:
        """The verdict on `line`. What is unknown, such as an unreadable line's time, contradicts nothing."""
        mine, theirs = line.qso, partner.qso
        if mine.call != partner.station:
            return BAD_CALL
        if line.minute and partner.minute and abs(line.minute - partner.minute) > self._policy.minutes_apart:
            return TIME
        if mine.band != theirs.band and mine.band and theirs.band:
            return BAND_MODE
        if mine.mode != theirs.mode and mine.mode and theirs.mode and self._policy.same_mode:
            return BAND_MODE
        if self._is_at_fault(line, partner):
            return BAD_EXCHANGE
        call_wrong = theirs.call != line.station
        if call_wrong and self._policy.bad_call_costs == "both":
            return PARTNER_BAD_CALL
        # Where the partner made both mistakes, the verdict is the one that costs this station the QSO.
        if (not call_wrong or self._policy.bad_exchange_costs == "both") and self._is_at_fault(partner, line):
            return PARTNER_BAD_EXCHANGE
        return PARTNER_BAD_CALL if call_wrong else OK
