"""What two computers did in ignorance of each other. It is listed, and never rewritten."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from contests.bands import band_title
from contests.qso import Qso, stamp
from contests.scoring import DUPE, OK
from logger.log.corrections import differences
from logger.log.ledger import Serial
from logger.log.logbook import Logbook
from wsem_base.i18n import _


def serials_sent_twice(book: Logbook) -> dict[Serial, list[Qso]]:
    """The lowest first."""
    holders = defaultdict(list)
    for qso in book.qsos:
        holders[book.ledger.serial_in(qso.band, qso.sent)].append(qso)
    return {serial: holders[serial] for serial in sorted(holders) if serial.number and holders[serial][1:]}


def worked_on_both_sides(book: Logbook) -> list[tuple[Qso, Qso]]:
    """Each QSO that scores, with a dupe of it that another computer logged. In time order."""
    sheet, identities = book.sheet, book.history.identities
    scoring: dict[object, int] = {}
    pairs = []
    for _minute, number in sheet.in_time_order:
        key, verdict = sheet.claims[number].dupe_key, sheet.scores[number].verdict
        if verdict == OK:
            scoring[key] = number
        elif verdict == DUPE and identities[scoring[key]].computer != identities[number].computer:
            pairs.append((sheet.qsos[scoring[key]], sheet.qsos[number]))
    return pairs


def clash_warnings(book: Logbook, among: Iterable[Qso]) -> list[str]:
    """Of the clashes in which one of these QSOs has a part."""
    numbers = {qso.number for qso in among}
    edited = [qso for qso in book.qsos if qso.number in numbers and len(book.versions[qso.number]) > 1]
    warnings = [
        _(
            "Edited on both sides, and the later edit holds: {change}",
            change=f"{stamp(qso.time)} {qso.call}: {differences(lost, qso)}",
        )
        for qso in edited
        if (lost := book.history.overruled(qso.number)) != qso
    ]
    warnings += [
        _(
            "Voided on one side and corrected on the other, and now void: {qso}",
            qso=f"{stamp(qso.time)} {qso.call}",
        )
        for qso in edited
        if book.history.voided_unawares(qso.number)
    ]
    pairs = worked_on_both_sides(book)
    dupes = Counter(one.number for one, _other in pairs)
    calls = dict.fromkeys(
        one.call + _times(dupes[one.number] + 1)
        for one, other in pairs
        if {one.number, other.number} & numbers
    )
    if calls:
        warnings.append(_("Worked on two computers: {calls}", calls=" ".join(calls)))
    serials = [
        f"{serial.number:03d}{_times(len(qsos))}"
        + (f" ({band_title(serial.sequence)})" if serial.sequence else "")
        for serial, qsos in serials_sent_twice(book).items()
        if any(qso.number in numbers for qso in qsos)
    ]
    if serials:
        warnings.append(_("Serials sent more than once: {serials}", serials=" ".join(serials)))
    return warnings


def _times(count: int) -> str:
    """Twice goes without saying."""
    return f"×{count}" if count > 2 else ""
