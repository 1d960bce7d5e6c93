"""The forms that store a file: uploads, the judges' copy of a log, and the organiser's emblem."""

import time
from functools import partial
from pathlib import Path

from flask import Blueprint, abort, request
from werkzeug.wrappers import Response

from adjudicator import emblem
from adjudicator.intake import judges_copies
from adjudicator.model import Progress, Proposal
from adjudicator.page import forms, inbox
from adjudicator.page.actions import decide, run_job, set_protocol
from adjudicator.page.jobs import Outcome
from adjudicator.page.replies import replies
from adjudicator.page.site import site
from adjudicator.page.work import Work
from contests.places.calls import file_stem
from exports.logfile import MAX_FILE_BYTES
from exports.reading import Unread, read_all, why_nameless
from wsem_base import files
from wsem_base.errors import WsemError
from wsem_base.files import MEGABYTE
from wsem_base.i18n import _

file_actions = Blueprint("file_actions", __name__)


@file_actions.post("/upload")
def upload() -> Response:
    """Store the files before anything is judged, and then check them."""
    work, now = site().work, time.time()
    folder = work.setup.uploads or abort(400)
    kept, refused = [], []
    for file in request.files.getlist("files"):
        if not (name := file.filename):
            continue
        data = file.read(MAX_FILE_BYTES + 1)
        try:
            if len(data) > MAX_FILE_BYTES:
                size = MAX_FILE_BYTES // MEGABYTE
                raise WsemError(_("{path} is larger than the limit of {size} MB", path=name, size=size))
            kept.append(inbox.keep(folder.resolve(), name, data, now))
        except WsemError as error:
            refused.append(Unread(name, str(error)))
    return run_job(partial(_check, work, kept, refused))


def _check(work: Work, kept: list[Path], refused: list[Unread], progress: Progress) -> Outcome:
    work.refresh(lambda share: progress(0.7 * share))
    found, logs, unread = inbox.Inbox(work.setup.paths, work.setup.decisions), [], list(refused)
    for done, outer in enumerate((shown for shown, path in found.files.items() if path in kept), 1):
        inside, others = found.read(outer, work.setup.rules)
        logs += inside
        unread += others
        progress(0.7 + 0.2 * done / len(kept))
    letters = replies(logs, unread, work.contest_for(logs), work.state)
    summary = [_("Files added: {count}", count=len(kept))]
    if refused:
        summary.append(_("Refused and not kept: {count}", count=len(refused)))
    paths = {each.path for each in logs}
    if unused := len(unread) - len(refused) + sum(f.path in paths and not f.used for f in work.state.files):
        summary.append(_("Kept but not used: {count}", count=unused))
    return Outcome(". ".join(summary), replies=letters)


@file_actions.post("/copy")
def copy() -> Response:
    work = site().work
    return run_job(partial(_keep_copy, work, work.setup.uploads or abort(400), request.form))


def _keep_copy(work: Work, folder: Path, form: forms.Form, progress: Progress) -> Outcome:
    """Store the text as a new file, and decide that it stands for the original. Both are done, or neither."""
    original, data = form.get("path", ""), form.get("text", "").encode(errors="replace")
    logs, unread = read_all(data, _("The text"), work.setup.rules)
    if len(logs) != 1:
        raise WsemError(str(unread[0]) if unread else _("The text holds several logs; give one at a time"))
    if why := why_nameless(logs[0].log):
        raise WsemError(why)
    call = logs[0].log.entrant.call
    kept = inbox.keep(folder.resolve(), file_stem(call) + judges_copies.ENDING, data)
    try:
        found = inbox.Inbox(work.setup.paths, work.setup.decisions).files
        path = next(shown for shown, each in found.items() if each == kept)
        proposal = Proposal("files", {"call": call, "file": path, "copy_of": original})
        outcome = decide(work, [proposal], form.get("reason", ""), progress)
    except BaseException:
        kept.unlink()
        raise
    inside = [logs[0]._replace(path=path)]
    outcome.replies = replies(inside, [], work.contest_for(inside), work.state)
    return outcome


@file_actions.post("/emblem")
def set_emblem() -> Response:
    given = request.files.get("emblem")
    return run_job(partial(_keep_emblem, site().work, given.read(emblem.MAX_BYTES + 1) if given else None))


def _keep_emblem(work: Work, picture: bytes | None, progress: Progress) -> Outcome:
    """With no picture the emblem is taken off."""
    name = None
    if picture is not None:
        name = f"{work.setup.decisions.stem}.{emblem.emblem_name(picture)}"
        files.write_atomically(work.setup.decisions.with_name(name), picture)
    set_protocol(work, {"emblem": name}, progress)
    return Outcome(_("The protocol's details are saved"))
