"""Commands that leave a frequency and come back to it: QSY, skeds and short frequencies."""

from dataclasses import dataclass

from contests.qso import day_of
from logger.bandmap.qsy import DialPosition, Qsy
from logger.bandmap.search_and_pounce import SearchAndPounce
from logger.bandmap.skeds import Sked, Skeds, read_sked
from logger.common.notices import Notices
from logger.common.workspace import Command, Workspace
from logger.entry.entry_lines import EntryLines
from logger.forms.entrants import checked_call
from logger.forms.textfield import latin
from logger.log.logbook import Logbook
from logger.radio.dial import Dial, MustWait
from logger.radio.tuning import Tuning
from logger.transmit.runs import Runs
from rigctl.station import Station
from wsem_base.errors import WsemError
from wsem_base.i18n import _


@dataclass
class QsyCommands:
    book: Logbook
    station: Station
    dial: Dial
    entries: EntryLines
    runs: Runs
    search: SearchAndPounce
    qsy: Qsy
    skeds: Skeds
    workspace: Workspace
    notices: Notices

    def table(self) -> dict[str, Command]:
        return {
            "cqfreq": self.to_cq_frequency,
            "move": self.move,
            "back": self.come_back,
            "sked": self.sked,
        }

    def _say_way_back(self) -> None:
        where, key = self.dial.tuning.title, self.notices.key("back")
        text = _("Now on {where}. The key {key} comes back", where=where, key=key)
        self.notices.say(". ".join(filter(None, [self.dial.split_warning, text])), "warning")

    def tune_short(self, text: str) -> bool:
        """Obey the last digits of a frequency, or return False. A way back is kept: they may be a serial."""
        if not (hz := self.dial.short_frequency(text)):
            return False
        self.dial.require_no_exchange()
        call = self.entries.active.call
        self.qsy.leave(self.qsy.here, call if self.qsy.is_along(call) else "")
        self.dial.tune(hz)
        self.search.keep()
        self._say_way_back()
        return True

    def tune_short_from_entry(self) -> bool:
        draft = self.entries.active.draft
        if draft.under_way or not self.tune_short(draft.call.text):
            return False
        self.entries.active.clear()
        return True

    def _require_silence(self) -> None:
        """Tuning would cut the last QSO's closing message, which may tell him where to go."""
        self.dial.require_no_exchange()
        if self.station.sending_on(self.station.active) and not self.runs.active.auto_cq:
            raise MustWait

    def _take_along(self, call: str, origin: DialPosition) -> None:
        """The QSO there is a new one: only the call is carried over, and the locator is prefilled."""
        entry = self.entries.active
        if entry.call != call:
            self.search.put_away(entry)
        entry.draft.report = ""
        entry.draft.call.set(call)
        entry.draft.focus, entry.draft.checked = entry.draft.exchange, None
        self.runs.active.end_auto_cq()
        self.search.keep()
        self.qsy.leave(origin, call)
        self._say_way_back()

    def _go_to(self, tuning: Tuning) -> None:
        self.dial.go(tuning.hz or self.dial.frequency_on(tuning.band, tuning.mode), tuning.mode)

    def move(self, text: str) -> None:
        origin = self.qsy.here
        self.entries.require_free_line()
        typed, last = self.entries.active.call, self.entries.last_here
        if typed and self.qsy.is_along(typed):
            call = typed
        elif typed and not (last and typed == last.call):
            raise WsemError(
                _("A QSO is under way. Log it, or wipe it with {key}", key=self.notices.key("wipe"))
            )
        elif last:
            call = last.call
        else:
            raise WsemError(_("Work a station first"))
        self._require_silence()
        if text:
            if not self.dial.tune_typed(latin(text).upper().split()):
                raise WsemError(_("{word} is not a frequency", word=text))
        elif there := self.qsy.next_for(call):
            self.qsy.pass_over(there)
            self._go_to(there)
        else:
            raise WsemError(_("{call} is not needed on another band or mode now", call=call))
        self._take_along(call, origin)

    def _return_to(self, place: DialPosition) -> None:
        """A QSO under way, or a caller, stays on the line, as it does when the knob is turned."""
        entry = self.entries.active
        self.dial.go(place.hz, place.mode)
        self.notices.say(_("Back on {where}", where=self.dial.tuning.title), passing=True)
        did_not_come = self.qsy.is_along(entry.call) and not entry.draft.under_way
        if did_not_come or self.search.may_go(entry):
            self.entries.say_left(entry.call)
            self.search.put_away(entry)
        self.qsy.part()
        self.runs.set_running(place.running)

    def _require_no_qso_here(self) -> None:
        """One that began on another frequency is no obstacle: we may be going back to it."""
        draft = self.entries.active.draft
        began_on = draft.sent.tuning if draft.sent else draft.copied_on
        if began_on and began_on.is_near(self.dial.tuning):
            self.entries.require_free_line()

    def come_back(self, _text: str) -> None:
        self._require_no_qso_here()
        self._require_silence()
        if not (place := self.qsy.way_back()):
            raise WsemError(_("There is nowhere to come back to"))
        self._return_to(place)

    def to_cq_frequency(self, _text: str) -> None:
        if not (home := self.qsy.home):
            raise WsemError(_("There is no CQ frequency yet: call CQ first"))
        if self.qsy.here[:2] == home[:2]:
            self.runs.set_running(True)
            return
        self._require_no_qso_here()
        self._require_silence()
        self.qsy.leave(self.qsy.here)
        self._return_to(home)

    def sked(self, text: str) -> None:
        now = self.entries.active.now
        words = latin(text).upper().split()
        last = self.entries.last_here
        if not words:
            self.workspace.toggle_panel("skeds")
        elif words == ["GO"]:
            if not (coming := self.skeds.coming(now)):
                raise WsemError(_("No sked is coming"))
            self.keep_sked(coming[0])
        elif words[0] == "OFF":
            call = checked_call(" ".join(words[1:]) or self.entries.active.call)
            self.skeds.cancel(call, now)
            self.notices.say(_("The skeds with {call} are cancelled", call=call))
        else:
            agreed = read_sked(
                words, Sked(now, self.entries.active.call or (last.call if last else ""), *self.dial.tuning)
            )
            if agreed.band not in self.book.contest.rules.bands:
                raise WsemError(
                    _("{text} is no band of this contest, nor a frequency in kHz", text=agreed.place)
                )
            same = [
                each
                for each in self.skeds.coming(now)
                if (each.call, each.band) == (agreed.call, agreed.band)
            ]
            self.skeds.add(agreed, now)
            remarks = [_("It replaces {sked}", sked=each) for each in same]
            if day_of(agreed.time) > day_of(now):
                remarks.append(_("That is tomorrow"))
            self.notices.say(
                ". ".join([_("Sked noted: {sked}", sked=agreed), *remarks]), "warning" if remarks else "good"
            )

    def keep_sked(self, agreed: Sked) -> None:
        self.entries.require_free_line()
        self._require_silence()
        origin = self.qsy.here
        self._go_to(Tuning(agreed.band, agreed.hz, agreed.mode))
        self._take_along(agreed.call, origin)
