"""The files that arrived: keeping new ones, and telling when and with what words each came."""

import contextlib
import itertools
import re
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from adjudicator.intake import uploads
from adjudicator.intake.files import find_files
from contests.keys.rules import Rules
from contests.qso import stamp
from exports.logfile import MAX_FILE_BYTES
from exports.reading import Submitted, Unread, read_all
from exports.wrappers.documents import WEB_PAGE, why_no_log
from exports.wrappers.mail import Letter, page_text, read_letter
from exports.wrappers.opening import is_litter, mails_in, unwrap
from wsem_base import files
from wsem_base.errors import WsemError, reason
from wsem_base.i18n import N_, _
from wsem_base.text import decode

_DEVICES = re.compile(r"(?i)(con|prn|aux|nul|com.|lpt.) *(\.|$)")  # Windows has no such files


class Arrival(NamedTuple):
    time: int
    source: str  # to be translated


class Inbox:
    """The files as they are at the moment when this is made."""

    def __init__(self, paths: Sequence[Path], decisions: Path) -> None:
        self.files = dict(find_files(paths, decisions, []))  # by the path that the reports show
        self.state = {}
        for shown, path in self.files.items():
            with contextlib.suppress(OSError):
                status = path.stat()
                self.state[shown] = status.st_mtime_ns, status.st_size
        self._mailed: dict[str, dict[str, int | None]] = {}

    def outer(self, path: str) -> str:
        """The file on the disk that holds this one, or ""."""
        cuts = [len(path), *(match.start() for match in re.finditer("[/#]", path))]
        return next((path[:cut] for cut in cuts if path[:cut] in self.state), "")

    def read(self, outer: str, rules: Rules) -> tuple[list[Submitted], list[Unread]]:
        """What a file on the disk holds as it was sent, with no decision applied."""
        try:
            return read_all(files.read_bytes(self.files[outer], MAX_FILE_BYTES), outer, rules)
        except WsemError as error:
            return [], [Unread(outer, str(error))]

    def submitted(self, path: str, rules: Rules) -> Submitted | None:
        logs = self.read(outer, rules)[0] if (outer := self.outer(path)) else []
        return next((each for each in logs if each.path == path), None)

    def text(self, path: str) -> str:
        """The text of a file that is no log as it stands, for the judges to correct; "" if it has none."""
        with contextlib.suppress(WsemError):  # the intake names the cause
            if outer := self.outer(path):
                inside = unwrap(files.read_bytes(self.files[outer], MAX_FILE_BYTES), outer)
                content = next((each.content for each in inside if each.path == path), b"")
                if (kind := why_no_log(content)) == _(WEB_PAGE):
                    return page_text(content).strip()
                return "" if kind or b"\0" in content else decode(content)
        return ""

    def letters(self, path: str) -> list[Letter]:
        """The mails that brought this file, the outermost first."""
        if not (outer := self.outer(path)):
            return []
        try:
            mails = mails_in(files.read_bytes(self.files[outer], MAX_FILE_BYTES), outer)
            around = [name for name in mails if f"{path}/".startswith(f"{name}/")]
            # The second log in a mail's text has a number after the mail's name.
            around = around or [name for name in mails if name == path.rpartition("#")[0]]
            return [read_letter(mails[name]) for name in around]
        except WsemError:  # the intake names the cause
            return []

    def arrival(self, path: str) -> Arrival | None:
        if not (outer := self.outer(path)):
            return None
        if outer not in self._mailed:
            self._mailed[outer] = {}
            with contextlib.suppress(WsemError):  # the intake names the cause
                inside = unwrap(files.read_bytes(self.files[outer], MAX_FILE_BYTES), outer)
                self._mailed[outer] = {each.path: each.mailed for each in inside}
        if mailed := self._mailed[outer].get(path):
            return Arrival(mailed, N_("by the mail"))
        if uploaded := uploads.upload_time(outer):
            return Arrival(uploaded, N_("added on this page"))
        return Arrival(self.state[outer][0] // 10**9, N_("the file's date"))


def keep(folder: Path, name: str, data: bytes, moment: float | None = None) -> Path:
    """Store an upload byte for byte, where no file is yet."""
    safe = re.sub(r"[^\w .()+,=@-]", "_", re.split(r"[/\\]", name)[-1])[-100:].strip(". ") or "file"
    if _DEVICES.match(safe) or is_litter(safe):
        safe = f"file-{safe}"
    dated = stamp(int(moment or time.time()), uploads.FOLDER)
    folders = itertools.chain([dated], (f"{dated}_{number:03}" for number in itertools.count(2)))
    try:
        path = next(path for each in folders if not (path := folder / each / safe).exists())
        path.parent.mkdir(exist_ok=True)
        path.touch(exist_ok=False)
    except OSError as error:
        raise WsemError(_("Cannot write {path}: {reason}", path=folder, reason=reason(error))) from error
    try:
        files.write_atomically(path, data)
    except WsemError:
        path.unlink()
        raise
    return path


def leaf(path: str) -> str:
    return path.rpartition("/")[2]
