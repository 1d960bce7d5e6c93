"""Putting the page together, and serving it on loopback."""

import logging
import mimetypes
import secrets
import socket
from pathlib import Path

from flask import Flask, redirect, render_template, request
from jinja2 import FileSystemLoader
from waitress.server import create_server
from werkzeug.exceptions import HTTPException
from werkzeug.wrappers import Response

from adjudicator import suggested_reasons
from adjudicator.crosscheck.reasons import VERDICT_TITLES, shown
from adjudicator.page import forms, phrases, publishing, reviewing
from adjudicator.page.actions import actions
from adjudicator.page.file_actions import file_actions
from adjudicator.page.guard import guard
from adjudicator.page.inbox import leaf
from adjudicator.page.jobs import Jobs
from adjudicator.page.opening import Opener
from adjudicator.page.site import Site, site
from adjudicator.page.views import here, part_of, views
from adjudicator.page.work import Setup, Work
from adjudicator.reports import TEMPLATES, wording
from adjudicator.review.file_differences import marked
from adjudicator.review.kinds import GRAVITIES, KINDS
from adjudicator.review.marks import mark_of
from contests.qso import stamp
from exports.people import RANKS, YOUTH_RANKS
from exports.wrappers.limits import MAX_ARCHIVED_FILES, MAX_UNPACKED_BYTES
from wsem_base.errors import WsemError, reason
from wsem_base.files import MEGABYTE
from wsem_base.i18n import _, language, localised
from wsem_base.text import plain

_OF_NO_CONTEST = ("actions.open_contest", "actions.forget", "actions.language")
_BEFORE_CHOOSING = ("views.logs", "views.choose", "views.progress", "static", *_OF_NO_CONTEST)


class Server:
    def __init__(self, start: Setup | Opener, port: int = 0) -> None:
        """Port 0 is any free one."""
        try:
            listener = socket.create_server(("127.0.0.1", port))
        except OSError as error:
            problem = _("The page cannot use port {port}: {reason}", port=port, reason=reason(error))
            raise WsemError(problem) from error
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        self.address = f"http://127.0.0.1:{port}/?token={token}"
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a waiting request is no news
        app = make_app(start, token, port)
        self.jobs: Jobs = app.extensions["wsem"].jobs
        self._server = create_server(app, sockets=[listener], threads=8, ident="wsem")

    def run(self) -> None:
        """Until Ctrl+C."""
        self._server.run()


def make_app(start: Setup | Opener, token: str, port: int) -> Flask:
    # Windows takes these from its registry, where a program may have put a type that the browser refuses.
    for ending, kind in {".js": "text/javascript", ".css": "text/css", ".html": "text/html"}.items():
        mimetypes.add_type(kind, ending)
    app = Flask(__name__)
    app.config.update(
        MAX_CONTENT_LENGTH=MAX_UNPACKED_BYTES,
        MAX_FORM_PARTS=MAX_ARCHIVED_FILES,
        MAX_FORM_MEMORY_SIZE=16 * MEGABYTE,
    )
    app.extensions["wsem"] = Site(Work(start), None) if isinstance(start, Setup) else Site(None, start)
    guard(app, token, port)
    app.before_request(_same_contest)
    app.before_request(_choose_first)
    app.register_blueprint(views)
    app.register_blueprint(actions)
    app.register_blueprint(file_actions)
    app.register_error_handler(HTTPException, _failure)
    app.jinja_loader = FileSystemLoader([Path(__file__).parent / "templates", TEMPLATES])
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.filters.update(plain=plain, stamp=stamp, localised=localised, shown=shown, leaf=leaf)
    app.jinja_env.globals.update(
        _=_,
        language=language,
        here=here,
        part_of=part_of,
        forms=forms,
        phrases=phrases,
        marked=marked,
        reviewing=reviewing,
        because=suggested_reasons,
        mark_of=mark_of,
        wording=wording,
        kinds=KINDS,
        gravities=GRAVITIES,
        verdicts=VERDICT_TITLES,
        stages=publishing.STAGES,
        ranks=RANKS + YOUTH_RANKS,
    )
    return app


def _same_contest() -> tuple[str, int] | None:
    """A form must name the contest that is open, and so must a link that names one."""
    if request.method == "POST" and request.endpoint not in _OF_NO_CONTEST:
        named = request.form.get("of", "")
    elif "of" in request.args:
        named = request.args["of"]
    else:
        return None
    work = site().shown
    if work and named == work.setup.name:
        return None
    words = _("Nothing was done: this tab shows a contest that is no longer open. Open it again first.")
    if work:
        name = f"{localised(work.setup.rules.name)} {work.setup.date or ''}".strip()
        words += " " + _("Open now: {name}, in {path}", name=name, path=work.setup.paths[0])
    return render_template("failure.html", words=words, choosing=site().opener), 409


def _choose_first() -> Response | None:
    return None if site().shown or request.endpoint in _BEFORE_CHOOSING else redirect("/", 303)


def _failure(error: HTTPException) -> tuple[str, int]:
    if error.code == 413:
        size = MAX_UNPACKED_BYTES // MEGABYTE
        words = _("Nothing was added: send at most {size} MB at a time", size=size)
    elif error.code == 404:
        words = _("There is no such page or file")
    else:
        words = _("This did not work. Go back and try again")
    return render_template("failure.html", words=words), error.code or 500
