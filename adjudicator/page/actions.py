"""What the forms do. Each becomes a job, and the judge returns to the page that had the form."""

import re
import time
from collections.abc import Callable
from functools import partial, reduce
from pathlib import Path
from typing import Any

from flask import Blueprint, abort, redirect, request
from werkzeug.wrappers import Response

from adjudicator.model import Progress, Proposal, Results
from adjudicator.page import choosing, editing, forms, inbox, publishing
from adjudicator.page.failed_decision import failed_decision_in
from adjudicator.page.jobs import Outcome
from adjudicator.page.replies import replies
from adjudicator.page.site import PATIENCE, site
from adjudicator.page.work import Work
from adjudicator.reports.changes import Change, Placing, changes, standings
from adjudicator.review.kinds import KINDS
from adjudicator.review.marks import mark_of
from exports.logfile import MAX_FILE_BYTES
from exports.reading import Unread
from wsem_base import i18n
from wsem_base.errors import WsemError
from wsem_base.files import MEGABYTE
from wsem_base.i18n import _

actions = Blueprint("actions", __name__)
_FormTask = Callable[[Work, forms.Form, Progress], Outcome]


def _run(task: Callable[[Progress], Outcome]) -> Response:
    job = site().jobs.start(task, request.form.to_dict())
    job.wait(PATIENCE)
    back = request.form.get("back", "")
    if not re.fullmatch(r"/[a-z]*(\?[!-~]*)?", back):
        back = "/"
    return redirect(f"{back}{'&' if '?' in back else '?'}job={job.number}", 303)


def _form_job(address: str) -> Callable[[_FormTask], None]:
    """A form that is posted to this address runs the decorated function as a job."""

    def register(task: _FormTask) -> None:
        actions.post(address, endpoint=task.__name__)(lambda: _run(partial(task, site().work, request.form)))

    return register


@_form_job("/decide")
def _decide(work: Work, form: forms.Form, progress: Progress) -> Outcome:
    asked, reason = forms.proposals_in(form), " ".join(form.get("reason", "").split())
    if not reason:
        raise WsemError(_("A decision needs a reason"))
    work.refresh(progress)
    proposals, replaced = choosing.replacing(asked, work.state)

    def edit(text: str) -> str:
        return editing.with_decisions(reduce(editing.without_choice, replaced, text), proposals, reason)

    before = standings(work.state.results)
    warnings = [_("It replaces the earlier choice between these files.")] if replaced else []
    if form.get("try"):
        effect = changes(before, standings(work.try_out(edit, progress)))
        message = _("Nothing is decided yet. This would be the effect")
        return Outcome(message, warnings=warnings, changes=effect, tried=proposals)
    failed = failed_decision_in(work.state, work.setup.rules)
    work.change(edit, progress, mending=bool(failed and asked[0] in failed.keeping and len(asked) == 1))
    warnings += _without_effect(proposals, work.state.results)
    rows = [{**keys, "reason": reason} for _table, keys in proposals]
    marks = _marks_of(rows, work.state.decisions)
    return Outcome(
        _("The decision is recorded"),
        about=proposals,
        warnings=warnings,
        changes=_effect(before, work),
        marks=marks,
    )


def _without_effect(proposals: list[Proposal], results: Results | None) -> list[str]:
    about = {keys.get("call") for _table, keys in proposals if "received" not in keys}
    text = _("The log of {call} is refused as late, so this has no effect. Only an earlier date admits it.")
    return [text.format(call=call) for call in (results.refused_as_late if results else ()) if call in about]


def _marks_of(rows: list[dict[str, Any]], data: dict[str, Any]) -> list[str]:
    """The marks by which these new tables are taken back, without earlier ones that they have joined."""
    marks = []
    for made in editing.decision_groups(data):
        if own := [row for row in made.rows if row in rows]:
            parts = [made.rows] if own == made.rows else [[row] for row in own]
            marks += [made._replace(rows=part).mark for part in parts]
    return marks


def _effect(before: dict[str, Placing], work: Work) -> list[Change] | None:
    """How scores and places changed, or None while there are no results to compare."""
    return changes(before, standings(work.state.results)) if before and not work.state.fault else None


@_form_job("/reviewed")
def _reviewed(work: Work, form: forms.Form, progress: Progress) -> Outcome:
    work.refresh(progress)
    items = work.state.results.review if work.state.results else []
    for item in items:
        if item.kind == form.get("kind") and mark_of(item) == form.get("mark"):
            row = {"kind": item.kind, "call": item.call, "mark": mark_of(item)}
            work.change(
                partial(editing.with_decisions, proposals=[Proposal("reviewed", row)], reason=""), progress
            )
            name = item.call or ", ".join(item.files)
            message = f"{_('Looked at, no action')}: {name} ({_(KINDS[item.kind].title)})"
            return Outcome(message, marks=[editing.DecisionGroup("reviewed", 0, [row]).mark])
    raise WsemError(_("This item is no longer on the list, or has changed"))


@_form_job("/withdraw")
def _withdraw(work: Work, form: forms.Form, progress: Progress) -> Outcome:
    work.refresh(progress)
    before = standings(work.state.results)
    marks, data = form.getlist("mark"), work.state.decisions
    known = {made.mark: made for made in editing.decision_groups(data) + editing.singly(data)}
    about = [table for mark in marks if mark in known for table in known[mark].tables]
    work.change(partial(editing.without, marks=marks), progress, mending=True)
    if all(table == "reviewed" for table, _row in about):
        return Outcome(_("The item is back on the list"))
    return Outcome(_("The decision is taken back"), about=about, changes=_effect(before, work))


@_form_job("/mail-dates")
def _mail_dates(work: Work, form: forms.Form, progress: Progress) -> Outcome:
    work.refresh(progress)
    before, values = standings(work.state.results), {"received_from_mail": bool(form.get("count"))}
    work.change(partial(editing.with_settings, table="", values=values), progress)
    if values["received_from_mail"]:
        return Outcome(_("The mails' dates count for the deadline."), changes=_effect(before, work))
    return Outcome(_("The mails' dates no longer count."), changes=_effect(before, work))


@actions.post("/upload")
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
    return _run(partial(_check, work, kept, refused))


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


@_form_job("/publish")
def _publish(work: Work, form: forms.Form, progress: Progress) -> Outcome:
    stage, _space, answer = form.get("stage", "").partition(" ")
    _set_protocol(work, forms.protocol_in(form), lambda share: progress(0.15 * share))
    if stage not in publishing.STAGES:
        return Outcome(_("The protocol's details are saved"))
    work.refresh(lambda share: progress(0.15 * share))
    said, answers = publishing.question(_results(work), work.setup.out, stage)
    if answers and answer not in dict(answers):
        buttons = [(f"{stage} {word}", title) for word, title in answers]
        return Outcome(_("Nothing is prepared yet"), warnings=said, answers=buttons)
    if stage != "received":
        _set_protocol(work, {"final": stage == "final"}, lambda share: progress(0.15 + 0.15 * share))
    publishing.publish(
        work.state,
        work.setup.out,
        stage,
        lambda share: progress(0.3 + 0.6 * share),
        keep_standings=answer == "keep",
    )
    message = _("Ready to publish: {name}", name=_(publishing.STAGES[stage]))
    return Outcome(message, warnings=publishing.cautions(_results(work), stage))


def _set_protocol(work: Work, values: dict[str, object], progress: Progress) -> None:
    if values:
        work.change(partial(editing.with_settings, table="protocol", values=values), progress)


def _results(work: Work) -> Results:
    if work.state.fault:
        raise work.state.fault
    assert work.state.results
    return work.state.results


@actions.post("/language")
def language() -> Response:
    """Switch the language in a job, so that no report is written half in one language."""
    code = request.form.get("language", "")
    if code not in i18n.LANGUAGES:
        abort(400)

    def switch(_progress: Progress) -> Outcome:
        i18n.set_language(code)
        return Outcome()

    return _run(switch)


@actions.post("/open")
def open_contest() -> Response:
    # Windows copies a path with quotes around it.
    rule_file, folder = (request.form.get(name, "").strip().strip('"') for name in ("rule_file", "folder"))
    return _open(rule_file or request.form.get("contest", ""), folder)


@actions.post("/date")
def change_date() -> Response:
    """Reopen the contest on another date. One from the command line stays, so that both give one result."""
    return _open(site().contest, str(site().work.setup.paths[0]))


def _open(contest: str, folder: str) -> Response:
    shared, day = site(), request.form.get("date", "")
    opener = shared.opener or abort(404)

    def choose(progress: Progress) -> Outcome:
        work = Work(opener.open(contest, folder, forms.date_in(day)))
        shared.contest, shared.opened = contest, work
        work.refresh(progress)
        if work.state.results:
            opener.note_first_day(work.setup.paths[0], work.state.results.contest.date)
        return Outcome()

    return _run(choose)


@actions.post("/forget")
def forget() -> Response:
    opener, folder = site().opener or abort(404), request.form.get("folder", "")

    def take_off(_progress: Progress) -> Outcome:
        opener.forget(folder)
        return Outcome(_("Taken off the list. The folder stays: {path}", path=folder))

    return _run(take_off)
