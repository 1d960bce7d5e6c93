"""An entry line for each radio, and the QSOs last logged from them."""

from contests.bandplan import Level
from contests.categories import limits_of, names_transmitters
from contests.qso import Qso
from logger import wording
from logger.aids.call_info import CallInfo
from logger.common.clock import Clock
from logger.common.notices import Notices, Tone
from logger.entry.entry_line import EntryLine, Logged, OffLimits
from logger.entry.late import LateQso, late_qso
from logger.events import Event
from logger.log.ledger import Serial
from logger.log.logbook import Logbook
from logger.radio.dial import Dial, Tuned
from logger.radio.tuning import Tuning
from rigctl.station import Station
from wsem_base.errors import WsemError
from wsem_base.i18n import _


class EntryLines:
    def __init__(
        self,
        book: Logbook,
        station: Station,
        dial: Dial,
        clock: Clock,
        call_info: CallInfo,
        notices: Notices,
        paper: bool,
    ) -> None:
        self._book, self._station, self._dial, self._notices = book, station, dial, notices
        self.qso_logged = Event[Qso]()  # on the active radio
        self.late: LateQso | None = None  # the last one logged, if it was entered just after its tour
        dial.tuned.listen(self._on_tuned)
        self.all = [
            EntryLine(book, dial, radio, clock, call_info, paper) for radio in range(len(station.positions))
        ]
        self.operator = book.last.operator if book.last else ""
        self.transmitters: dict[int, int] = {}  # by radio, where the operator has said
        self.in_team = False  # whether other computers are reckoned with
        self._at_start = book.last.number if book.last else 0
        self._logged: dict[int, int] = {}  # each radio's last QSO, the latest last

    @property
    def active(self) -> EntryLine:
        return self.all[self._station.active]

    @property
    def last_qso(self) -> Qso | None:
        """This desk's, whatever another logger has added; before its first, the last that it found."""
        return self._book.sheet.qsos.get(next(reversed(self._logged.values()), self._at_start))

    @property
    def last_here(self) -> Qso | None:
        """The active radio's: that station may ask for a fill."""
        return self.last_on(self._station.active)

    def last_on(self, radio: int) -> Qso | None:
        if number := self._logged.get(radio):
            return self._book.sheet.qsos.get(number)
        found = self._book.sheet.qsos.get(self._at_start)
        return found if found and found.band == self.all[radio].tuning.band else None

    @property
    def transmitter(self) -> int | None:
        """The active radio's, where the category names them. With None it goes by the bands."""
        return self.transmitter_of(self._station.active)

    def transmitter_of(self, radio: int) -> int | None:
        if not names_transmitters(self._book.contest.rules, self._book.entrant):
            return None
        if len(self.all) == 2 or radio in self.transmitters:
            return self.transmitters.get(radio, radio)
        # In a team, only a position that has said so is the one for multipliers.
        is_multi_single = limits_of(self._book.contest.rules, self._book.entrant).multiplier_signal
        return 0 if is_multi_single and (self.in_team or self._book.is_shared) else None

    def set_transmitter(self, number: int) -> None:
        if not names_transmitters(self._book.contest.rules, self._book.entrant):
            raise WsemError(_("This category does not number its transmitters"))
        self.transmitters[self._station.active] = number

    def resume_own(self) -> None:
        """On a shared log the last QSO may be another computer's, and so may its operator."""
        book = self._book
        found = book.sheet.qsos.get(self._at_start)
        if found and not self._logged:
            last = book.last_made_here
            self._at_start = last.number if last else 0
            if self.operator == found.operator:
                self.operator = last.operator if last else ""

    def check(self, force: bool = False) -> None:
        """Raise WsemError with the reason, unless the active radio's QSO can be logged."""
        try:
            self.active.check(force)
        except OffLimits as error:
            self._notices.bells += 1
            key = self._notices.key("force")
            raise WsemError(_("Not logged: {reason}. {key} logs it anyway", reason=error, key=key)) from error

    def log(self, force: bool = False) -> Qso:
        self.check(force)
        return self.log_checked()

    def log_checked(self) -> Qso:
        """Log the active radio's QSO, and say so."""
        logged = self.active.log(self.operator, self.transmitter)
        self.late = None if self.active.paper else late_qso(self._book.contest, logged.qso, logged.began)
        self._logged.pop(self._station.active, None)
        self._logged[self._station.active] = logged.qso.number
        self.qso_logged.announce(logged.qso)
        self._say_logged(logged)
        return logged.qso

    def _say_logged(self, logged: Logged) -> None:
        book, qso = self._book, logged.qso
        clearance = self._dial.plan.clearance(Tuning(qso.band, qso.hz, qso.mode))
        score = book.sheet.scores[qso.number]
        off_limits = clearance.reason if clearance.level == Level.OFF_LIMITS else ""
        warnings = [*logged.replacements, *logged.warnings, off_limits, book.store.journal_trouble]
        text = _(
            "Logged {call}: {qso_score}", call=qso.call, qso_score=wording.qso_score(book.contest, score)
        )
        tone: Tone = "good" if score.points and not any(warnings) else "warning"
        self._notices.say(". ".join(filter(None, [text, *warnings])), tone)
        if logged.serial_clashes:
            serial = f"{book.contest.exchange.serial(qso.sent):03d}"
            text = _("Logged {call} with {serial}, as sent. Another QSO has that serial too")
            self._notices.alarm(text.format(call=qso.call, serial=serial))

    def require_free_line(self) -> None:
        if self.active.draft.under_way:
            key = self._notices.key("wipe")
            raise WsemError(_("A QSO is under way. Log it, or wipe it with {key}", key=key))

    def _on_tuned(self, tuned: Tuned) -> None:
        if tuned.typed:  # the operator says where this QSO is
            self.all[tuned.radio].draft.copied_on = None

    def say_left(self, call: str) -> None:
        """Tell the operator how to bring back a call that was taken off the line."""
        if call:
            key = self._notices.key("undo")
            self._notices.say(_("Left {call}. {key} brings it back", call=call, key=key), passing=True)

    def set_serial(self, number: int) -> None:
        entry, ledger = self.active, self._book.ledger
        if self._book.contest.exchange.serial_at is None:
            raise WsemError(_("This contest's exchange has no serial"))
        if not self._book.contest.exchange.sends_serial(self._book.entrant):
            raise WsemError(_("You send no serial in this contest"))
        if entry.paper:
            entry.paper.set_serial = number  # the paper says what was sent, even twice
            return
        if not number:
            raise WsemError(_("Serials begin at 1"))
        if any(each.draft.sent for each in self.all):
            raise WsemError(_("A serial has gone out in the QSO under way. Log or wipe it first"))
        self._book.go_on_from(Serial(ledger.sequence_of(entry.tuning.band), number))
        for each in self.all:
            each.numbering.release()
        entry.draft.serial = entry.draft.earlier_serial = 0
        entry.follow()

    def follow(self) -> None:
        for entry in self.all:
            entry.follow()

    def close(self) -> None:
        for entry in self.all:
            entry.numbering.close()
