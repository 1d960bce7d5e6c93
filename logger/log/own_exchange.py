"""Carrying a correction of the entrant's own exchange into the QSOs that are logged."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator

from msgspec.structs import replace

from contests.categories import serials_per_band
from contests.contest import Contest
from contests.qso import Entrant, Qso
from logger.log.history import History
from logger.log.parts import with_parts


def with_own_exchange(contest: Contest, qsos: Iterable[Qso], was: Entrant, now: Entrant) -> Iterator[Qso]:
    """The QSOs that change. A value that was edited by hand stays.

    Where an oblast takes the serial's place, it replaces every serial. The other way, the QSOs are numbered.
    """
    exchange, counts = contest.exchange, Counter[str]()
    had_serial, has_serial = exchange.sends_serial(was), exchange.sends_serial(now)
    if had_serial == has_serial and exchange.sent_by(was, 1, "") == exchange.sent_by(now, 1, ""):
        return
    for qso in qsos:
        sequence = qso.band if serials_per_band(contest.rules, now) else ""
        counts[sequence] += 1
        serial = (exchange.serial(qso.sent) if had_serial else None) or counts[sequence]
        before, after = exchange.sent_by(was, serial, ""), exchange.sent_by(now, serial, "")
        sent = tuple(
            new if value == old else value for value, old, new in zip(qso.sent, before, after, strict=True)
        )
        if sent != qso.sent:
            yield replace(qso, sent=sent)


def missed_by_correction(
    contest: Contest,
    history: History,
    qsos: Collection[Qso],
    among: Collection[int],
    was: Entrant,
    now: Entrant,
) -> Iterator[Qso]:
    """Those with these numbers that were logged with the earlier exchange, corrected. `qsos` are all."""
    suspects = (history.versions[number][-1].qso for number in among)
    if not any(with_own_exchange(contest, suspects, was, now)):
        return
    for qso in with_own_exchange(contest, qsos, was, now):
        versions = history.versions[qso.number]
        if qso.number in among and versions[0].kind != "import":  # a file says for itself what was sent
            yield with_parts(qso, versions[-1].qso, history.edited_by_hand(qso.number))
