"""All that changes or judges runs here, one job after another, so that no page waits for long."""

import itertools
import logging
from collections.abc import Callable, Mapping, Sequence
from concurrent import futures
from dataclasses import dataclass, field
from typing import Any

from adjudicator.model import Progress, Proposal
from adjudicator.page.replies import Reply
from adjudicator.reports.changes import Change
from wsem_base.errors import WsemError, reason

_JOBS_REMEMBERED = 50


@dataclass
class Outcome:
    """Shown at the top of the page to which the judge returns."""

    message: str = ""
    refusal: WsemError | None = None
    about: Sequence[tuple[str, Mapping[str, Any]]] = ()  # the decisions that the message means
    warnings: Sequence[str] = ()
    answers: Sequence[tuple[str, str]] = ()  # to a question before publishing: a button's value and words
    changes: list[Change] | None = None
    marks: Sequence[str] = ()  # of the decisions that were made, to take them back
    tried: Sequence[Proposal] = ()  # and not written
    replies: Sequence[Reply] = ()


@dataclass
class Job:
    number: int
    typed: Mapping[str, str]  # the form, to fill in again after a refusal
    share: float = 0
    outcome: futures.Future[Outcome] = field(init=False)

    def wait(self, seconds: float | None = None) -> None:
        futures.wait([self.outcome], seconds)


class Jobs:
    def __init__(self) -> None:
        self._known: dict[int, Job] = {}
        self._numbers = itertools.count(1)
        self._executor = futures.ThreadPoolExecutor(1, "judging")
        self._stopped = False

    def start(self, task: Callable[[Progress], Outcome], typed: Mapping[str, str] | None = None) -> Job:
        job = Job(next(self._numbers), typed or {})
        job.outcome = self._executor.submit(self._run, task, job)
        self._known[job.number] = job
        self._known.pop(job.number - _JOBS_REMEMBERED, None)
        return job

    def numbered(self, number: int) -> Job | None:
        return self._known.get(number)

    def running(self) -> Job | None:
        return next((job for job in list(self._known.values()) if not job.outcome.done()), None)

    def stop(self) -> None:
        """Drop the waiting jobs, and end the running one when it next tells its progress.

        Every write is whole or absent, so Ctrl+C need not wait for more.
        """
        self._stopped = True
        self._executor.shutdown(wait=False, cancel_futures=True)

    def _run(self, task: Callable[[Progress], Outcome], job: Job) -> Outcome:
        def progress(share: float) -> None:
            if self._stopped:
                raise SystemExit
            job.share = share

        try:
            return task(progress)
        except WsemError as error:
            return Outcome(refusal=error.with_traceback(None))
        except Exception as error:  # the judge must be told that it failed
            logging.getLogger(__name__).exception("job failed")
            return Outcome(refusal=WsemError(reason(error)))
