"""What all of the page's requests share."""

from typing import cast

from flask import current_app, g

from adjudicator.page.jobs import Jobs
from adjudicator.page.opening import Opener
from adjudicator.page.work import Work

PATIENCE = 2.0  # seconds that a request waits for its job, before the page shows progress instead


class Site:
    def __init__(self, work: Work | None, opener: Opener | None) -> None:
        """Without `work` the judge first chooses the contest, through `opener`."""
        self.opened, self.opener, self.jobs = work, opener, Jobs()
        self.contest = ""  # what the opener was asked for: an id, or the path of a rule file

    @property
    def shown(self) -> Work | None:
        """The open contest. It stays the same for a request, though another tab may open another."""
        return cast(Work | None, g.setdefault("work", self.opened))

    @property
    def work(self) -> Work:
        assert self.shown  # until then, every request goes to the first page
        return self.shown


def site() -> Site:
    return cast(Site, current_app.extensions["wsem"])
