"""Work on other threads, and faults on any.

The desk and its parts run on one thread, the UI's. Radios, the cluster and other background work never
touch them; they `post` a function, which that thread runs at its next tick.
"""

import contextlib
import queue
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypeVar

from contests.qso import stamp
from logger.common.notices import Notices
from wsem_base.errors import WsemError, reason
from wsem_base.i18n import _

T = TypeVar("T")


class Background:
    def __init__(self, log_path: Path, notices: Notices) -> None:
        self._log_path, self._notices = log_path, notices
        self.wake: Callable[[], None] = lambda: None  # asks the UI for a tick, from any thread
        self._posted: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        self._reported: set[str] = set()

    def run_posted(self) -> None:
        for _each in range(self._posted.qsize()):
            with self.guarded():
                self._posted.get()()

    def post(self, work: Callable[[], None]) -> None:
        """From any thread."""
        self._posted.put(work)
        self.wake()

    def start(self, work: Callable[[], T], then: Callable[[T], None]) -> None:
        """`work` must not touch the desk; `then` may."""

        def run() -> None:
            try:
                result = work()
                self.post(lambda: then(result))
            except Exception as error:
                self.report(error)

        threading.Thread(target=run, name="background", daemon=True).start()

    def report(self, error: BaseException) -> None:
        """From any thread. A fault of ours goes to a file and on the screen, and logging goes on."""
        if isinstance(error, WsemError):
            self.post(lambda: self._notices.say(str(error), "error"))
            return
        trace = "".join(traceback.format_exception(error))
        if trace in self._reported:  # a broken panel fails at every redraw
            return
        self._reported.add(trace)
        path = self._log_path.with_name(f"{self._log_path.name}.errors.txt")
        with contextlib.suppress(OSError), path.open("a", encoding="utf-8") as file:
            file.write(f"{stamp(int(time.time()))} UTC\n{trace}\n")
        text = _(
            "Internal error: {reason}. See {path}. Logging goes on", reason=reason(error), path=path.name
        )
        self.post(lambda: self._notices.say(text, "error"))

    @contextlib.contextmanager
    def guarded(self) -> Iterator[None]:
        try:
            yield
        except WsemError as error:
            self._notices.say(str(error), "error")
        except Exception as error:
            self.report(error)
