"""Commands on the QSOs that are logged."""

from dataclasses import dataclass
from functools import partial

from contests.qso import Qso
from logger.common.background import Background
from logger.common.notices import Notices
from logger.common.workspace import Command, Workspace
from logger.entry.entry_lines import EntryLines
from logger.forms.editing import Browser, QsoForm, summary
from logger.forms.overlays import Page
from logger.forms.setup import StationForm
from logger.forms.textfield import latin
from logger.log.logbook import Logbook
from logger.log.transfer import Exported, export_log
from wsem_base.errors import WsemError
from wsem_base.i18n import N_, _


@dataclass
class LogCommands:
    book: Logbook
    entries: EntryLines
    workspace: Workspace
    notices: Notices
    background: Background

    def table(self) -> dict[str, Command]:
        return {
            "browse": lambda _text: self.browse(None),
            "find": lambda words: self.browse(latin(words).upper() or self.entries.active.call),
            "edit": self.edit,
            "void": self.void,
            "undo": self.undo,
            "keep": self.keep,
            "export": self.export,
            "note": self.workspace.asking(N_("Note"), self.write_note),
            "setup": self.set_up,
        }

    def _chosen(self) -> Qso:
        qso = self.workspace.browser.selected if self.workspace.browser else self.entries.last_qso
        if qso is None:
            raise WsemError(_("There is no QSO to change"))
        self.entries.active.wiped = None  # so that undo takes back the later thing
        return qso

    def edit(self, _text: str) -> None:
        def saved(qso: Qso) -> None:
            self.workspace.browser = None  # the next thing typed is the next QSO
            key = self.notices.key("undo")
            self.notices.say(_("Saved: {qso}. {key} undoes it", qso=summary(qso), key=key), "good")

        self.workspace.overlay = QsoForm(self.book, self._chosen(), saved)

    def void(self, _text: str) -> None:
        qso = self._chosen()
        if self.book.edit(qso.number, void=not qso.void).void:
            key = self.notices.key("undo")
            self.notices.say(
                _(
                    "The QSO with {call} is void and keeps its serial. {key} undoes it",
                    call=qso.call,
                    key=key,
                ),
                "warning",
            )
        else:
            self.notices.say(_("The QSO with {call} counts again", call=qso.call), "good")

    def browse(self, search: str | None) -> None:
        self.workspace.browser, self.workspace.panel = Browser(self.book, search), ""

    def export(self, text: str) -> None:
        book = self.book
        form = latin(text).lower()

        def show(result: Exported) -> None:
            written = [_("Written: {path}", path=path) for path in result.paths]
            self.notices.say(". ".join(written), "warning" if result.warnings else "good")
            score = _("Claimed score: {score}", score=result.score)
            lines = [*written, score, *result.delivery, "", *result.warnings]
            if result.warnings:
                lines += ["", _("The SETUP command changes the station's details.")]
            if self.workspace.overlay is None and self.entries.active.empty:  # never over a QSO under way
                self.workspace.overlay = Page(_("Export"), lines)

        self.notices.say(_("Writing the file…"))
        folder = book.path.resolve().parent
        self.background.start(partial(export_log, book.contest, book.entrant, book.qsos, folder, form), show)

    def write_note(self, text: str) -> None:
        self.book.note(self.entries.active.now, text)
        self.notices.say(_("The note is in the log"))

    def undo(self, _text: str) -> None:
        if self.entries.active.wiped:
            left = self.entries.active.call
            self.entries.active.unwipe()
            self.notices.say("")
            self.entries.say_left(left)
        elif len(qsos := self.book.undo()) > 1:
            self.notices.say(
                _("Undone. QSOs that have their earlier times again: {count}", count=len(qsos)), "warning"
            )
        elif qsos:
            self.notices.say(_("Undone. The QSO is again: {qso}", qso=summary(qsos[0])), "warning")
        else:
            raise WsemError(_("There is nothing to undo"))

    def keep(self, _text: str) -> None:
        if not (late := self.entries.late):
            raise WsemError(_("The last QSO was not entered just after the end of a tour"))
        self.entries.active.wiped = None  # so that undo takes this back
        qso = self.book.edit(late.number, time=late.last_second)
        self.entries.late, key = None, self.notices.key("undo")
        self.notices.say(_("Saved: {qso}. {key} undoes it", qso=summary(qso), key=key), "good")

    def set_up(self, _text: str) -> None:
        def saved(corrected: int) -> None:
            texts = [_("Saved. You send: {sent}", sent=" ".join(self.entries.active.sent))]
            if corrected:
                texts.append(_("QSOs whose sent exchange was corrected: {count}", count=corrected))
            self.notices.say(". ".join(texts), "warning" if corrected else "good")

        self.workspace.overlay = StationForm(self.book, saved)
