"""The copy of a shared log that this computer already has. Joining goes on with it, and its QSOs."""

from collections.abc import Sequence
from pathlib import Path

from msgspec.structs import replace

from contests.places.calls import file_stem
from contests.rulefile import parse_rules
from logger import settings
from logger.log.database import journal_path
from logger.log.logbook import Logbook
from logger.log.record_index import Summary
from logger.log.records import Record, Setup, SetupRecord
from logger.log.store import read_records
from logger.network.seat import save_seat, seat_of, seats_of
from wsem_base.disk import Hold
from wsem_base.errors import WsemError
from wsem_base.i18n import _


def joined(records: Sequence[Record], path: Path | None = None) -> Path:
    """The file for another computer's log. A new one that is named takes over from the local copy."""
    setup = _setup_in(records)
    if setup is None:
        raise WsemError(_("The other computer sent no log"))
    local = _local_copy(setup.uid)
    if path is None:
        path = local or _usual_path(setup)
    if not (path.exists() or journal_path(path).exists()):
        Logbook.create_from(path, records).close()
    with Logbook(path) as book:
        if local and local != path:
            with Logbook(local) as earlier:
                book.correct_own_exchange(book.merge(earlier.lacking(Summary())))
                save_seat(replace(seat_of(earlier), knows_who=False), book)
        if not book.is_shared:
            book.mark_shared()
    return path


def last_equipment() -> settings.Equipment:
    """That of the copy with which joining will most likely go on."""
    paths = (Path(seat.path) for seat in seats_of(None))
    path = next(filter(_is_at_rest, paths), None)
    return settings.remembered().equipment_for(path) if path else settings.Equipment()


def _is_at_rest(path: Path) -> bool:
    """Whether the log is there, and no logger has it open."""
    hold = Hold(journal_path(path))
    is_open = not hold.take_alone()
    hold.release()
    return not is_open and (path.exists() or journal_path(path).exists())


def _setup_in(records: Sequence[Record]) -> Setup | None:
    return next((record.setup for record in records if isinstance(record, SetupRecord)), None)


def _local_copy(uid: str) -> Path | None:
    """One that is open is another position's. One that had a seat and is damaged must be recovered first."""
    seated = [Path(seat.path) for seat in seats_of(uid)]
    for path in dict.fromkeys([*seated, *(Path(log.path) for log in settings.remembered().recent)]):
        if not _is_at_rest(path):
            continue
        try:
            if (setup := _setup_in(read_records(path))) and setup.uid == uid:
                return path
        except WsemError:
            if path in seated:
                raise
    return None


def _usual_path(setup: Setup) -> Path:
    contest = file_stem(parse_rules(setup.rules, setup.entrant.call).id).lower()
    name = f"{setup.date}-{contest}-{file_stem(setup.entrant.call)}-{file_stem(setup.uid[:6]).lower()}"
    return settings.logs_folder() / name / f"{name}.wsem"
