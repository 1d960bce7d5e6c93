"""The pages. They only read."""

import functools
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple
from urllib.parse import urlencode

from flask import Blueprint, abort, render_template, request, send_from_directory
from werkzeug.wrappers import Response

from adjudicator.check import claimed_score
from adjudicator.crosscheck.reasons import explained
from adjudicator.crosscheck.verdicts import logs_holding
from adjudicator.intake.judges_copies import is_copy
from adjudicator.model import Line, Progress, Results
from adjudicator.page import editing, forms, publishing, reviewing, searching
from adjudicator.page.failed_decision import failed_decision_in
from adjudicator.page.jobs import Outcome
from adjudicator.page.replies import replies
from adjudicator.page.site import PATIENCE, site
from adjudicator.page.work import State, Work
from adjudicator.review.file_differences import differences
from adjudicator.review.kinds import KINDS
from contests.places.subjects import subjects
from exports.reading import Submitted
from wsem_base.i18n import localised
from wsem_base.text import fold

views = Blueprint("views", __name__)

_OF_A_KIND = 5  # items on Review's first page
# The reports colour their charts by style attributes.
_PUBLISHED_POLICY = (
    "default-src 'none'; style-src 'self' 'unsafe-inline'; img-src 'self'; frame-ancestors 'none'"
)


class Part(NamedTuple):
    """One page of a long list."""

    rows: Sequence[Any]
    number: int
    last: int


def part_of(rows: Sequence[Any], size: int) -> Part:
    count = max(-(-len(rows) // size), 1)
    number = min(max(request.args.get("part", 1, type=int), 1), count)
    return Part(rows[(number - 1) * size : number * size], number, count)


def here(**changed: object) -> str:
    """This page's address, without the outcome that it shows."""
    query = {name: value for name, value in request.args.items() if name not in ("job", "token")} | changed
    return f"{request.path}?{urlencode(query)}" if query else request.path


def _refresh(work: Work, progress: Progress) -> Outcome:
    work.refresh(progress)
    return Outcome()


def _state() -> State:
    """The state on disk if it can be judged soon; or else the last one, shown under a progress bar."""
    jobs, work = site().jobs, site().work
    if not jobs.running() and work.is_stale():
        jobs.start(functools.partial(_refresh, work)).wait(PATIENCE)
    return work.state


def _show(template: str, state: State, **values: object) -> str:
    shared, results = site(), state.results
    running = shared.jobs.running()
    job = shared.jobs.numbered(request.args.get("job", 0, type=int))
    setup = shared.shown.setup if shared.shown else None
    name = setup.name if setup else ""
    # An old tab that is reloaded must not offer its decisions to another contest.
    ours = job and job.typed.get("of", name) == name
    outcome = job.outcome.result() if job and ours and job.outcome.done() else None
    return render_template(
        template,
        state=state,
        results=results,
        setup=setup,
        contest_name=name,
        failed=failed_decision_in(state, setup.rules) if setup else None,
        opener=shared.opener,
        running=running,
        outcome=outcome,
        typed=job.typed if job and outcome and (outcome.refusal or outcome.tried) else {},
        made=[each for each in editing.decision_groups(state.decisions) if each.table != "reviewed"],
        qso_names=forms.QsoNames(results.entries if results else {}),
        why=functools.partial(_why, results),
        **values,
    )


def _why(results: Results | None, line: Line) -> str:
    return "" if line.counted or not results else next(explained([line], results.contest)).reason


@views.get("/")
def logs() -> str:
    if not site().shown:
        return choose()
    state = _state()
    files = state.results.files if state.results else []
    items = {path: item for item in (state.results.review if state.results else []) for path in item.files}
    waiting = {file.path: items[file.path] for file in files if not file.used and file.path in items}
    # What needs the judge's eye goes first, and what is no log and has been looked at goes last.
    listed = sorted(files, key=lambda file: (file.path not in waiting, not file.call, file.call))
    holding = logs_holding(state.results.entries) if state.results else {}
    part = part_of(listed, 200)
    return _show("logs.html", state, files=part, holding=holding, waiting=waiting, blank_log=_blank_log())


def _blank_log() -> str:
    """A header to fill in, and a line that names the columns."""
    rules = site().work.setup.rules
    exchange = " ".join(field.key for field in rules.exchange)
    return (
        f"START-OF-LOG: 3.0\nCONTEST: {rules.contest_name}\nCALLSIGN: \nCATEGORY: \nLOCATION: \nOPERATORS: \n"
        f"X-COLUMNS: QSO: kHz mode yyyy-mm-dd hhmm own-call {exchange} call {exchange}\n\nEND-OF-LOG:\n"
    )


@views.get("/choose")
def choose() -> str:
    if not site().opener:
        abort(404)
    return _show("choose.html", State())


@views.get("/review")
def review() -> str:
    state, only = _state(), request.args.get("kind", "")
    results = state.results
    by_kind = reviewing.by_kind(results.review if results else [])
    part, rows = (
        None,
        {kind: items[:_OF_A_KIND] for kind, items in by_kind.items() if KINDS[kind].gravity != "note"},
    )
    if only == "reviewed":
        part, rows = part_of(results.reviewed if results else [], 100), {}
    elif only in by_kind:
        part = part_of(by_kind[only], 30)
        rows = {only: list(part.rows)}
    shown = {kind: {reviewing.anchor(kind, at): item for at, item in enumerate(rows[kind])} for kind in rows}
    left, outcome_at = request.args.get("at"), ""
    if left and not state.fault:
        outcome_at = reviewing.anchor_after(left, (at for anchors in shown.values() for at in anchors))
    marks = defaultdict(list)
    for made in editing.decision_groups(state.decisions):
        if made.table == "reviewed":
            marks[str(made.rows[0].get("mark"))].append(made.mark)
    return _show(
        "review.html",
        state,
        by_kind=by_kind,
        only=only,
        part=part,
        shown=shown,
        outcome_at=outcome_at,
        reviewed_marks=marks,
    )


@views.get("/station")
def station() -> str:
    state, call = _state(), request.args.get("call", "")
    results = state.results
    entry = results.entries.get(call) if results else None
    every = bool(request.args.get("all"))
    lines = [line for line in (entry.lines if entry else []) if every or line.decision or not line.counted]
    files = [file for file in results.files if call and file.call == call] if results else []
    # The judges' copy came when its original did.
    sent = (file for file in files if (file.used or file.cause == "replaced") and not is_copy(file.path))
    arrivals = (state.inbox.arrival(file.path) for file in sent if state.inbox)
    return _show(
        "station.html",
        state,
        call=call,
        entry=entry,
        files=files,
        last=max(filter(None, arrivals), default=None),
        items=[item for item in results.review if item.call == call] if results else [],
        lines=part_of(lines, 200),
        every=every,
        operators=[person for person in entry.entrant.people if not person.coach] if entry else [],
        regions=sorted(
            ((code, localised(each.name)) for code, each in subjects().items()), key=lambda r: r[1]
        ),
    )


@views.get("/search")
def search() -> str:
    state, query = _state(), request.args.get("q", "").strip()[:200]
    words, results = fold(query).split(), state.results
    stations = searching.stations_with(words, results) if results and words else []
    lines = searching.lines_with(words, results) if results and words else []
    return _show("search.html", state, query=query, stations=stations, lines=part_of(lines, 100))


def _submitted(state: State, path: str) -> Submitted | None:
    return state.inbox.submitted(path, site().work.setup.rules) if state.inbox else None


@views.get("/file")
def file() -> str:
    state, path = _state(), request.args.get("path", "")
    each = _submitted(state, path)
    return _show(
        "file.html",
        state,
        path=path,
        log=each and each.log,
        text="\n".join(each.log.lines) if each else (state.inbox and state.inbox.text(path)) or _blank_log(),
        is_copy=is_copy(path),
        received=next((f for f in state.results.files if f.path == path), None) if state.results else None,
        replies=replies([each], [], site().work.contest_for([each]), state) if each else [],
        letters=state.inbox.letters(path) if state.inbox else [],
        lines=part_of(list(enumerate(each.log.lines, 1)) if each else [], 1000),
    )


@views.get("/compare")
def compare() -> str:
    state = _state()
    one, other = (_submitted(state, request.args.get(name, "")) or abort(404) for name in ("one", "other"))
    rows = part_of(list(differences(one.log, other.log)), 500)
    used = [file.path for file in state.files if file.used]
    contest = site().work.contest_for([one, other])
    return _show(
        "compare.html",
        state,
        pair=(one, other),
        claimed=[claimed_score([each.log], contest) for each in (one, other)],
        rows=rows,
        used=used,
        call=request.args.get("call"),
    )


@views.get("/standings")
def standings() -> str:
    return _show("standings.html", _state())


@views.get("/decisions")
def decisions() -> str:
    return _show("decisions.html", _state())


@views.get("/publishing")
def publications() -> str:
    state, out = _state(), site().work.setup.out.resolve()
    prepared = publishing.prepared(out) if state.results else {}
    return _show(
        "publishing.html",
        state,
        folder=out / publishing.FOLDER,
        prepared=prepared,
        outdated=[
            stage
            for stage in prepared
            if prepared[stage].record.digest != publishing.content_digest(state, stage)
        ],
        blanks=publishing.blanks,
        grave=reviewing.grave(state.results) if state.results else [],
        has_changes=(out / publishing.FOLDER / "final" / "changes.html").is_file(),
    )


@views.get("/published/<path:name>")
def published(name: str) -> Response:
    response = send_from_directory(site().work.setup.out.resolve() / publishing.FOLDER, name)
    response.headers["Content-Security-Policy"] = _PUBLISHED_POLICY
    return response


@views.get("/progress")
def progress() -> dict[str, object]:
    job = site().jobs.running()
    return {"running": job is not None, "share": job.share if job else 1}
