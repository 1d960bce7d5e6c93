"""Why a QSO was lost, in words."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from adjudicator import model, numbers
from adjudicator.crosscheck.comparing import Comparison
from adjudicator.crosscheck.serials import SerialFaults
from adjudicator.model import Entry, Line
from contests import limits, scoring
from contests.bands import band_title, kilohertz
from contests.contest import Contest
from contests.expectations import queries
from contests.places.calls import is_call
from contests.qso import Qso, stamp
from wsem_base.i18n import N_, _
from wsem_base.text import plain

VERDICT_TITLES = {
    scoring.OK: N_("Confirmed"),
    scoring.VOID: N_("Void"),
    model.UNREADABLE: N_("Unreadable line"),
    scoring.OUT_OF_PERIOD: N_("Outside the period"),
    scoring.OUT_OF_BAND: N_("Outside the bands"),
    scoring.FORBIDDEN_FREQUENCY: N_("Forbidden frequency"),
    scoring.OFF_CATEGORY: N_("Outside the category"),
    scoring.BARRED: N_("Barred by the rules"),
    limits.OVER_TIME: N_("Beyond the operating time"),
    limits.BAND_CHANGE: N_("Band-change rule broken"),
    scoring.DUPE: N_("Repeated QSO"),
    model.BAD_CALL: N_("Miscopied call"),
    scoring.BAD_EXCHANGE: N_("Miscopied exchange"),
    model.PARTNER_BAD_CALL: N_("Partner miscopied the call"),
    model.PARTNER_BAD_EXCHANGE: N_("Partner miscopied the exchange"),
    model.TIME: N_("Times differ"),
    model.BAND_MODE: N_("Band or mode differs"),
    model.NOT_IN_LOG: N_("Not in the partner's log"),
    model.NO_LOG: N_("Partner sent no log"),
}
_SHOWN = 160  # characters of a line; a real one has about 80


class LostQso(NamedTuple):
    """All in plain text, safe to print."""

    file: str
    line: int
    text: str  # the line as it was written
    verdict: str
    reason: str
    partner: str = ""  # the station whose log holds the same QSO, if one does
    partner_line: int = 0
    partner_text: str = ""


def lost_qsos(entry: Entry, contest: Contest) -> Iterator[LostQso]:
    """The entry's lost QSOs with their reasons, in time order."""
    return explained(entry.lost, contest)


def explained(lines: Iterable[Line], contest: Contest) -> Iterator[LostQso]:
    """Each line with the reason why it was lost, or counts only in part."""
    comparison = Comparison(contest)
    for line in lines:
        other = line.partner
        theirs = (other.station, other.qso.line, shown(other)) if other else ("", 0, "")
        reason = plain(". ".join([_reason(line, contest, comparison), *_costs(line)]))
        text = "" if line.unreadable and _may_be_private(line) else shown(line)
        yield LostQso(line.file.name, line.qso.line, text, line.verdict, reason, *theirs)


def _costs(line: Line) -> Iterator[str]:
    if line.points < 0:
        yield _("Penalty, points: {points}", points=-line.points)
    elif line.counted:
        yield _("Points given: {points}", points=line.points)
    if line.multiplier_withheld:
        yield _("It does not give the multiplier")


def beyond_overlay_text(name: str, count: int) -> str:
    return _("QSOs beyond the limits of {name}, which do not score there: {count}", name=name, count=count)


def _may_be_private(line: Line) -> bool:
    """EDI has no tag for a record, so an address under the last one is read as a damaged record."""
    return line.file.format == "edi" and not (line.minute or is_call(line.qso.call))


def shown(line: Line) -> str:
    if line.file.format == "adif":  # a record may span lines, and holds names and addresses
        qso = line.qso
        when = stamp(qso.time, "%Y-%m-%d %H%M") if qso.time else ""
        where = kilohertz(qso.hz) if qso.hz else qso.band
        return plain(
            " ".join(filter(None, (where, qso.mode, when, line.station, *qso.sent, qso.call, *qso.received)))
        )
    return plain(" ".join(line.text[: 4 * _SHOWN].split())[:_SHOWN])


def fault_reason(fault: str, qso: Qso, contest: Contest) -> str:
    """Why a line cannot score, whatever its partner says."""
    if fault == scoring.OUT_OF_PERIOD:
        return _("{time} is outside the contest's period", time=stamp(qso.time))
    if fault == scoring.OFF_CATEGORY:
        return _("{where} does not score in the entrant's category", where=_band_and_mode(qso))
    if fault == scoring.BARRED:
        return _("The rules do not count this entrant's QSO with {call}", call=qso.call)
    if fault == scoring.BAD_EXCHANGE:
        return _("The received locator is missing or invalid")
    reason = contest.band_plan.clearance(qso.band, qso.hz, qso.mode).reason
    return f"{kilohertz(qso.hz)} {qso.mode}: {reason}" if fault == scoring.FORBIDDEN_FREQUENCY else reason


def serial_rule_reason(faults: SerialFaults, lines: int, percent: float | None) -> str:
    text = _(
        "Serials repeated: {reused}, skipped: {skipped}, lines: {lines} ({share}). "
        "More than {percent}% disqualifies",
        reused=len(faults.reused),
        skipped=faults.skipped,
        lines=lines,
        share=numbers.percent(faults.skipped + len(faults.reused) + len(faults.strays), lines, places=2),
        percent=numbers.decimal(percent or 0),
    )
    strays = _("Serials that fit neither neighbour: {count}", count=len(faults.strays))
    return f"{strays}. {text}" if faults.strays else text


def _reason(line: Line, contest: Contest, comparison: Comparison) -> str:
    verdict, qso = line.verdict, line.qso
    if line.decision and not line.decision.counts:
        return _("Removed by the judges: {reason}", reason=line.decision.reason)
    if verdict == model.NO_LOG:
        return _no_log_reason(line, contest)
    if verdict == model.NOT_IN_LOG:
        return _("The log of {call} does not hold this QSO", call=qso.call)
    if line.dupe_of:
        return _("Repeats the QSO of {time}, which counts", time=stamp(line.dupe_of.qso.time, "%H:%M"))
    if line.unreadable or line.breach:
        return line.unreadable or line.breach
    return (line.partner and _disagreement(line, line.partner, contest, comparison)) or fault_reason(
        verdict, qso, contest
    )


def no_log_objections(qso: Qso, contest: Contest) -> list[str]:
    """What the rules hold against an exchange that no log can confirm."""
    if not contest.rules.judging.no_log_needs_valid_exchange:
        return []
    exchange = contest.exchange
    flawed = ", ".join(exchange.title(at) for at in exchange.invalid(qso.received))
    if flawed:
        return [_("missing or invalid in the received exchange: {fields}", fields=flawed)]
    return queries(contest, qso.call, qso.received)


def _no_log_reason(line: Line, contest: Contest) -> str:
    policy, call = contest.rules.judging, line.qso.call
    needed = policy.no_log_multiplier_from if line.multiplier_withheld else policy.no_log_counts_from
    absent = _("The log of {call} was not accepted") if line.log_refused else _("{call} sent no log")
    causes = [absent.format(call=call)]
    if not needed or (line.counted and not line.multiplier_withheld):
        return causes[0]
    if objections := no_log_objections(line.qso, contest):
        causes += objections
    elif policy.no_log_counted_in == "lines":
        causes.append(_("the call is in fewer lines than {count}", count=needed))
    else:
        causes.append(_("the call is in fewer logs than {count}", count=needed))
    return "; ".join(causes)


def _disagreement(line: Line, partner: Line, contest: Contest, comparison: Comparison) -> str:
    """How the two logs differ, or "" where the verdict has another cause."""

    def mistakes(copier: Line, sender: Line) -> str:
        return "; ".join(
            _(
                "{field}: logged {logged}, sent {sent}",
                field=contest.exchange.title(at),
                logged=copier.qso.received[at] or "-",
                sent=sender.qso.sent[at],
            )
            for at in comparison.busted_fields(copier, sender)
        )

    def omissions(sender: Line) -> str:
        return ", ".join(map(contest.exchange.title, comparison.omitted(sender)))

    call = partner.station
    match line.verdict:
        case model.BAD_CALL:
            return _(
                "The call was logged as {logged}; the station worked was {call}",
                logged=line.qso.call,
                call=call,
            )
        case model.PARTNER_BAD_CALL:
            return _("{call} logged your call as {logged}", call=call, logged=partner.qso.call)
        case scoring.BAD_EXCHANGE if wrong := mistakes(line, partner):
            return _("You miscopied the exchange ({mistakes})", mistakes=wrong)
        case scoring.BAD_EXCHANGE if fields := omissions(line):
            return _("Your line does not show what you sent: {fields}", fields=fields)
        case model.PARTNER_BAD_EXCHANGE if fields := omissions(partner):
            return _("The line of {call} does not show what it sent: {fields}", call=call, fields=fields)
        case model.PARTNER_BAD_EXCHANGE:
            return _(
                "{call} miscopied your exchange ({mistakes})", call=call, mistakes=mistakes(partner, line)
            )
        case model.TIME:
            return _(
                "The times differ by {minutes} min, and {allowed} min are allowed",
                minutes=abs(line.minute - partner.minute),
                allowed=contest.rules.judging.minutes_apart,
            )
        case model.BAND_MODE:
            mine, theirs = _band_and_mode(line.qso), _band_and_mode(partner.qso)
            return _("You logged {mine}, and {call} logged {theirs}", mine=mine, call=call, theirs=theirs)
    return ""


def _band_and_mode(qso: Qso) -> str:
    return f"{band_title(qso.band)} {qso.mode}".strip()
