"""The Heard panel and the hint line: the logger's companion in practice."""

from collections.abc import Callable
from itertools import islice
from typing import TYPE_CHECKING, Literal

from logger.desk.desk import Desk
from wsem.practice.hints import hints_are_due, next_step
from wsem.practice.live import LiveBand
from wsem.practice.on_air.ether import Copy
from wsem_base.i18n import _

if TYPE_CHECKING:
    from wsem.practice.sound import Loudspeaker

Hearing = Literal["text", "sound", "both"]

_MOST_LINES = 30


class HeardPanel:
    def __init__(self, desk: Desk, live: LiveBand, hearing: Hearing) -> None:
        self._desk = desk
        self._live = live
        self._hearing = hearing
        self._hints = hints_are_due()
        self._loudspeaker: Loudspeaker | None = None
        self._lines: list[str] = []
        if hearing != "text":
            self._switch_sound_on()

    @property
    def title(self) -> str:
        return _("Heard ({key} ends the practice and calls the judges)", key=self._desk.keymap.title("quit"))

    def start(self, on_change: Callable[[], None]) -> None:
        def watch() -> None:
            if self._loudspeaker and not self._loudspeaker.playing:
                self.close()
                self._remark(_("The sound device has stopped, so CW is shown as text"))
            before, self._lines = self._lines, self._transcript()
            if self._lines != before:
                on_change()

        self._live.watchers.append(watch)

    def lines(self) -> list[str]:
        return self._lines

    def hint(self) -> str:
        with self._live.now() as band:
            if band.ether.now >= band.scene.contest.tours[-1][1]:
                return _("The contest is over. {key} calls the judges", key=self._desk.keymap.title("quit"))
            return next_step(self._desk, band) if self._hints else ""

    def close(self) -> None:
        loudspeaker, self._loudspeaker = self._loudspeaker, None
        if loudspeaker:
            loudspeaker.close()

    def _switch_sound_on(self) -> None:
        with self._live.now() as band:
            noise = band.scene.level.noise
        try:
            from wsem.practice.sound import Loudspeaker

            self._loudspeaker = Loudspeaker(self._live.on_air, noise)
        except ImportError:
            self._remark(_("CW is shown as text. To hear it too, install wsem[audio]"))
        except OSError:
            self._remark(_("No sound device, or no PortAudio library: CW is shown as text"))

    def _remark(self, text: str) -> None:
        with self._live.now() as band:
            band.ether.heard.append(text)

    def _transcript(self) -> list[str]:
        by_ear = self._hearing == "sound" and self._loudspeaker is not None
        lines = []
        with self._live.now() as band:
            for item in islice(reversed(band.ether.heard), _MOST_LINES):
                if not isinstance(item, Copy):
                    lines.append(f"({item})")
                elif not (text := item.text(band.ether.now)):
                    continue
                elif item.signal.own:
                    lines.append(_("You: {text}", text=text))
                elif not (by_ear and item.signal.dial.mode == "CW"):
                    lines.append(f"» {text}")
        return lines[::-1]
