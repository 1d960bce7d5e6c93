"""What the forms do. Each becomes a job, and the judge returns to the page that had the form."""

import contextlib
import dataclasses
import re
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

from flask import Blueprint, abort, redirect, request
from msgspec.structs import replace
from werkzeug.wrappers import Response

from adjudicator.judge import write_reports
from adjudicator.model import Progress, Proposal, Results, ReviewItem, unwatched
from adjudicator.page import choosing, editing, forms, publishing, reviewing
from adjudicator.page.failed_decision import failed_decision_in
from adjudicator.page.jobs import Outcome
from adjudicator.page.site import PATIENCE, site
from adjudicator.page.work import Work
from adjudicator.reports.changes import Change, Placing, changes, standings
from adjudicator.review.kinds import KINDS
from adjudicator.review.marks import mark_of
from wsem_base import i18n
from wsem_base.errors import WsemError
from wsem_base.i18n import _

actions = Blueprint("actions", __name__)
_FormTask = Callable[[Work, forms.Form, Progress], Outcome]


def run_job(task: Callable[[Progress], Outcome]) -> Response:
    job = site().jobs.start(task, request.form.to_dict())
    job.wait(PATIENCE)
    back = request.form.get("back", "")
    if not re.fullmatch(r"/[a-z]*(\?[!-~]*)?", back):
        back = "/"
    return redirect(f"{back}{'&' if '?' in back else '?'}job={job.number}", 303)


def _form_job(address: str) -> Callable[[_FormTask], None]:
    """A form that is posted to this address runs the decorated function as a job."""

    def register(task: _FormTask) -> None:
        actions.post(address, endpoint=task.__name__)(
            lambda: run_job(partial(task, site().work, request.form))
        )

    return register


@_form_job("/decide")
def _decide(work: Work, form: forms.Form, progress: Progress) -> Outcome:
    return decide(
        work, forms.proposals_in(form), form.get("reason", ""), progress, trying=bool(form.get("try"))
    )


@_form_job("/decide-alike")
def _decide_alike(work: Work, form: forms.Form, progress: Progress) -> Outcome:
    """One decision on each of the ticked items."""
    chosen = [
        each
        for item in _marked(work, form, progress)
        for each in item.suggestions
        if reviewing.shared_part(each) == form.get("choice")
    ]
    if len(chosen) < len(form.getlist("mark")):
        raise WsemError(_("This item is no longer on the list, or has changed"))
    proposals = [proposal for each in chosen for proposal in each.proposals]
    return decide(work, proposals, form.get("reason", "").strip() or chosen[0].title, progress)


def decide(
    work: Work, asked: list[Proposal], reason: str, progress: Progress, *, trying: bool = False
) -> Outcome:
    if not (reason := " ".join(reason.split())):
        raise WsemError(_("A decision needs a reason"))
    work.refresh(progress)
    proposals, replaced = choosing.replacing(asked, work.state)

    def edit(text: str) -> str:
        return editing.with_decisions(reduce(editing.without_choice, replaced, text), proposals, reason)

    before = standings(work.state.results)
    warnings = [_("It replaces the earlier choice between these files.")] if replaced else []
    if trying:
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


def _marked(work: Work, form: forms.Form, progress: Progress) -> list[ReviewItem]:
    """The items that the form names, if all are still as the judge saw them."""
    if not (marks := form.getlist("mark")):
        raise WsemError(_("Tick at least one item"))
    work.refresh(progress)
    listed = work.state.results.review if work.state.results else []
    items = {mark_of(item): item for item in listed if item.kind == form.get("kind")}
    if not items.keys() >= set(marks):
        raise WsemError(_("This item is no longer on the list, or has changed"))
    return [items[mark] for mark in dict.fromkeys(marks)]


@_form_job("/reviewed")
def _reviewed(work: Work, form: forms.Form, progress: Progress) -> Outcome:
    items = _marked(work, form, progress)
    rows = [{"kind": item.kind, "call": item.call, "mark": mark_of(item)} for item in items]
    proposals = [Proposal("reviewed", row) for row in rows]
    work.change(partial(editing.with_decisions, proposals=proposals, reason=""), progress)
    names = ", ".join(item.call or ", ".join(item.files) for item in items)
    message = f"{_('Looked at, no action')}: {names} ({_(KINDS[items[0].kind].title)})"
    return Outcome(message, marks=[editing.DecisionGroup("reviewed", 0, [row]).mark for row in rows])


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


@_form_job("/publish")
def _publish(work: Work, form: forms.Form, progress: Progress) -> Outcome:
    stage, _space, answer = form.get("stage", "").partition(" ")
    set_protocol(work, forms.protocol_in(form), lambda share: progress(0.15 * share))
    if stage not in publishing.STAGES:
        return Outcome(_("The protocol's details are saved"))
    work.refresh(lambda share: progress(0.15 * share))
    said, answers = publishing.question(_results(work), work.setup.out, stage)
    if answers and answer not in dict(answers):
        buttons = [(f"{stage} {word}", title) for word, title in answers]
        return Outcome(_("Nothing is prepared yet"), warnings=said, answers=buttons)
    _prepare(work, stage, lambda share: progress(0.15 + 0.7 * share), keep_standings=answer == "keep")
    message = _("Ready to publish: {name}", name=_(publishing.STAGES[stage]))
    return Outcome(message, warnings=publishing.cautions(_results(work), stage))


def _prepare(work: Work, stage: str, progress: Progress, *, keep_standings: bool) -> None:
    """The stage is recorded last, so that a publication that fails leaves it as it was."""
    before, out = _results(work), work.setup.out
    final = before.protocol.final if stage == "received" else stage == "final"
    results = dataclasses.replace(before, protocol=replace(before.protocol, final=final), decided=True)
    try:
        publishing.publish(
            work.state._replace(results=results), out, stage, progress, keep_standings=keep_standings
        )
    except WsemError:
        if final != before.protocol.final:  # the reports beside it may have been written already
            with contextlib.suppress(WsemError):
                write_reports(before, out)
        raise
    if stage != "received":
        set_protocol(work, {"final": final}, unwatched)


def set_protocol(work: Work, values: dict[str, object], progress: Progress) -> None:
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

    return run_job(switch)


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

    return run_job(choose)


@actions.post("/forget")
def forget() -> Response:
    opener, folder = site().opener or abort(404), request.form.get("folder", "")

    def take_off(_progress: Progress) -> Outcome:
        opener.forget(folder)
        return Outcome(_("Taken off the list. The folder stays: {path}", path=folder))

    return run_job(take_off)
