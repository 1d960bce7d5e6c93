"""Writing EDI (RU): one file a band."""

from collections.abc import Iterator, Sequence

from contests.bands import BANDS
from contests.contest import Contest
from contests.places.calls import file_stem
from contests.qso import Entrant, Person, Qso, stamp
from contests.scoring import DUPE, OK, QsoScore, Totals, score_log
from exports.cabrillo_writer import location
from exports.edi_reader import DATE_REMARK, DIGI_REMARK, OPERATOR_REMARK, RECORD_REMARK, VOID_CALL
from exports.people import person_line
from wsem_base import program
from wsem_base.text import plain

_MODES = {"SSB": "1", "CW": "2", "FM": "6", "RTTY": "7", "DIGI": "7"}

Scored = list[tuple[Qso, QsoScore]]


def edi_files(contest: Contest, entrant: Entrant, qsos: Sequence[Qso]) -> dict[str, list[str]]:
    """Each file's name and lines. A QSO outside the contest's bands goes in the first, with a remark."""
    _tally, scored = score_log(contest, entrant, qsos)
    bands = [band for band in contest.rules.bands if any(qso.band == band for qso in qsos)]
    by_band: dict[str, Scored] = {band: [] for band in bands or contest.rules.bands[:1]}
    for qso, qso_score in scored:
        by_band.get(qso.band, next(iter(by_band.values()))).append((qso, qso_score))
    return {
        f"{file_stem(entrant.call)}_{number}.EDI": list(map(plain, _file(contest, entrant, band, records)))
        for number, (band, records) in enumerate(by_band.items(), 1)
    }


def _file(contest: Contest, entrant: Entrant, band: str, scored: Scored) -> Iterator[str]:
    first = entrant.people[0] if entrant.people else Person()
    further = [person.call for person in entrant.people[1:] if not person.coach]
    calls = dict.fromkeys(filter(None, [*further, *(qso.operator for qso, _qso_score in scored)]))
    own_exchange = contest.exchange.sent_by(entrant, 1, "")
    header = {
        "TName": contest.rules.contest_name,
        "TDate": f"{stamp(contest.tours[0][0], '%Y%m%d')};{stamp(contest.tours[-1][1] - 1, '%Y%m%d')}",
        "PCall": entrant.call,
        "PWWLo": entrant.locator,
        "PExch": _other_fields(contest, own_exchange),
        "PAdr1": "",
        "PAdr2": "",
        "PSect": f"{entrant.category} {entrant.band.upper()}".strip(),
        "PBand": BANDS[band].edi,
        "PClub": entrant.club,
        "RName": first.name,
        "RCall": first.call or entrant.call,
        "RAdr1": entrant.address,
        "RAdr2": "",
        "RPoCo": entrant.postcode,
        "RCity": entrant.city,
        "RCoun": entrant.country,
        "RPhon": entrant.phone,
        "RHBBS": entrant.email,
        "MOpe1": ";".join(call for call in calls if call != (first.call or entrant.call)),
        "MOpe2": "",
        "STXEq": entrant.equipment,
        "SPowe": entrant.watts,
        "SRXEq": "",
        "SAnte": entrant.antenna,
        "SAntH": ";",
        **_claims(contest, scored),
    }
    yield "[REG1TEST;1]"
    yield from (f"{key}={value}" for key, value in header.items())
    yield "[Remarks]"
    yield from _remarks(contest, entrant, band, scored)
    yield f"[QSORecords;{len(scored)}]"
    yield from _records(contest, scored)
    yield f"[END;{program.NAME_AND_VERSION}]"


def _claims(contest: Contest, scored: Scored) -> dict[str, object]:
    valid = [(qso, qso_score) for qso, qso_score in scored if qso_score.verdict == OK]
    totals = Totals()
    for _qso, qso_score in valid:
        totals.add(qso_score)
    farthest = ""
    if valid and contest.exchange.locator_at is not None:
        qso, qso_score = max(valid, key=lambda pair: pair[1].km or 0)
        farthest = f"{qso.call};{contest.exchange.locator(qso.received)};{int(qso_score.km or 0) + 1}"
    squares = {contest.exchange.locator(qso.received)[:4] for qso, _qso_score in valid} - {""}
    countries = {country.id for qso, _qso_score in valid if (country := contest.countries.of(qso.call))}
    return {
        "CQSOs": f"{len(valid)};1",
        "CQSOP": totals.points,
        "CWWLs": f"{len(squares)};0;1",
        "CWWLB": 0,
        "CExcs": "0;0;1",
        "CExcB": 0,
        "CDXCs": f"{len(countries)};0;1",
        "CDXCB": 0,
        "CToSc": totals.score(contest.rules),
        "CODXC": farthest,
    }


def _remarks(contest: Contest, entrant: Entrant, band: str, scored: Scored) -> Iterator[str]:
    exchange = contest.exchange
    yield from (f"{OPERATOR_REMARK} {person_line(person)}" for person in entrant.people)
    if region := location(contest, entrant):
        yield f"LOCATION: {region}"
    if entrant.remarks:
        yield f"SOAPBOX: {entrant.remarks}"
    yield f"{DATE_REMARK} {contest.date.isoformat()}"
    usual = exchange.sent_by(entrant, 1, "")
    for number, (qso, _qso_score) in enumerate(scored, 1):
        if qso.mode == "DIGI":
            yield f"{DIGI_REMARK} {number}"
        moved = exchange.locator(qso.sent) != exchange.locator(usual)
        changed = _other_fields(contest, qso.sent) != _other_fields(contest, usual)
        if moved or changed or qso.band != band or contest.band_plan.is_banned(qso.hz, qso.mode):
            sent = " ".join(value or "-" for value in qso.sent)
            yield f"{RECORD_REMARK} {number};{qso.hz};{qso.band};{sent}"


def _records(contest: Contest, scored: Scored) -> Iterator[str]:
    exchange = contest.exchange
    seen: set[object] = {None, ""}

    def field(values: tuple[str, ...], at: int | None) -> str:
        return "" if at is None else values[at]

    def new(value: object, qso_score: QsoScore) -> str:
        if qso_score.verdict != OK or value in seen:
            return ""
        seen.add(value)
        return "N"

    for qso, qso_score in scored:
        country = contest.countries.of(qso.call)
        fields = (
            stamp(qso.time, "%y%m%d"),
            stamp(qso.time, "%H%M"),
            VOID_CALL if qso.void else qso.call,
            _MODES.get(qso.mode, "0"),
            *(
                field(side, at)
                for side in (qso.sent, qso.received)
                for at in (exchange.report_at, exchange.serial_at)
            ),
            _other_fields(contest, qso.received),
            exchange.locator(qso.received),
            str(qso_score.points),
            "",
            new(exchange.locator(qso.received)[:4], qso_score),
            new(country and ("country", country.id), qso_score),
            "D" if qso_score.verdict == DUPE else "",
        )
        yield ";".join(text.replace(";", "") for text in fields)


def _other_fields(contest: Contest, values: tuple[str, ...]) -> str:
    """Those for which EDI has no place of their own."""
    exchange = contest.exchange
    own_places = (exchange.report_at, exchange.serial_at, exchange.locator_at)
    return " ".join(value for at, value in enumerate(values) if at not in own_places)
