"""RECORD: the page on which the operator records messages, words, letters and digits."""

from collections import deque

from logger.common.background import Background
from logger.common.notices import Notices
from logger.common.workspace import Workspace
from logger.forms.overlays import Page
from logger.transmit.recordings import Recordings
from logger.transmit.sending import Sending
from rigctl.voice.microphone import Microphone, News
from wsem_base.i18n import _

_METER_WIDTH = 40


class RecordingPage(Page):
    """While it is open, nothing is sent."""

    def __init__(
        self,
        names: list[str],
        operator: str,
        microphone: str,
        sending: Sending,
        workspace: Workspace,
        notices: Notices,
        background: Background,
    ) -> None:
        self._sending, self._workspace, self._notices = sending, workspace, notices
        super().__init__(_("Recording for {call}", call=operator), [_("Opening the microphone...")])
        self._recordings = Recordings(operator)
        self._names = deque(names)
        self._listening = self._saving = self._leaving = False
        sending.recording = True
        self._microphone = Microphone(microphone, lambda news: background.post(lambda: self._hear(news)))

    def press(self, key: str, character: str) -> None:
        if key == "escape" and self._saving and not self._leaving:
            self._leaving = True  # after the take that Enter has ended is on the disk
        elif key == "escape":
            self._close()
        elif key == "enter" and self._listening:
            self._listening, self._saving = False, True
            self._microphone.save(self._recordings.path_for(self._names[0]))
        elif key == "backspace" and self._listening:
            self._listening = False
            self._microphone.start_again()

    def _hear(self, news: News) -> None:
        if self.done:
            return
        if self._workspace.overlay is not self:  # a paste, say, has put the page away
            self._close()
        elif news.kind != "level":
            self._next_take(news)
        elif self._listening:
            bar = "#" * round(min(news.level, 1) * _METER_WIDTH)
            self.lines[1] = f"[{bar:.<{_METER_WIDTH}}]"

    def _next_take(self, news: News) -> None:
        last = news.text
        if news.kind == "saved":
            path = self._recordings.path_for(self._names.popleft())
            last = _("Recorded {seconds:.1f} s in {path}", seconds=news.seconds, path=path)
        if last:
            self._notices.say(last, "good" if news.kind == "saved" else "error")
        if news.kind == "failed" or self._leaving or not self._names:
            self._close()
            return
        self._listening, self._saving = True, False
        self.lines = [
            _("Speak now: {name}", name=self._names[0]),
            "",
            _("Enter saves it. Backspace starts it again. Esc leaves, and keeps the old one."),
            _("Nothing is transmitted, unless the radio's own VOX hears you."),
            "",
            last,
        ]

    def _close(self) -> None:
        self._microphone.close()
        self.done, self._sending.recording = True, False
        if self._workspace.overlay is self:
            self._workspace.overlay = None
