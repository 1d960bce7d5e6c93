"""One contest's judging, kept up to date with its folder and its decisions file."""

import codecs
import contextlib
import datetime as dt
import hashlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import tomlkit

from adjudicator.decisions import DecisionError
from adjudicator.judge import Adjudication
from adjudicator.model import Progress, Received, Results, unwatched
from adjudicator.page.inbox import Inbox
from contests.contest import Contest
from contests.keys.rules import Rules
from contests.places.countries import CountryFiles
from contests.rulefile import load_rules, rule_text
from contests.scoring import OUT_OF_PERIOD
from exports.reading import Submitted, edition_date
from wsem_base import files, text
from wsem_base.errors import WsemError
from wsem_base.i18n import _, language

_MAX_DECISIONS_BYTES = 16 * files.MEGABYTE


class Setup(NamedTuple):
    """The arguments of `wsem judge`."""

    paths: Sequence[Path]
    rules: Rules
    date: dt.date | None
    decisions: Path
    out: Path
    countries: CountryFiles | None = None
    rule_file: str = ""  # what `rules` was loaded from, to load it again when it is changed

    @property
    def name(self) -> str:
        """A digest that every form carries, so that a tab left open cannot act on another contest."""
        places = [str(path.resolve()) for path in (*self.paths, self.decisions, self.out)]
        return hashlib.sha256(ascii((places, self.rules.id, self.date)).encode()).hexdigest()[:16]

    @property
    def uploads(self) -> Path | None:
        """The folder for uploads: one that was named, so that the command line finds them too."""
        return next((path for path in self.paths if path.is_dir()), None)


class State(NamedTuple):
    """What the pages show. It is replaced whole, so they need no lock."""

    source: object = None  # all that the results depend on
    inbox: Inbox | None = None
    decisions: dict[str, Any] = {}  # as the file has them
    results: Results | None = None
    fault: WsemError | None = None  # why the results are absent, or are those of before
    files: Sequence[Received] = ()  # as they are now, even while a decision on a QSO does not fit
    logs_date: dt.date | None = None  # the first day by the logs, where the given one seems wrong


class Work:
    """All but `state` and `is_stale` belongs to the one thread that runs the jobs."""

    def __init__(self, setup: Setup) -> None:
        self.setup, self.state = setup, State()
        self._adjudication = Adjudication(setup.paths, setup.rules, setup.date, country_files=setup.countries)
        self._rule_text = self._written_rules()

    def is_stale(self) -> bool:
        return self._source()[0] != self.state.source

    def refresh(self, progress: Progress) -> None:
        source, inbox = self._source()
        if source == self.state.source:
            return
        data: dict[str, Any] = {}
        try:
            written = _text_of(self._stored())
            data = files.parse_toml(written, str(self.setup.decisions))
            self._show(source, inbox, data, self._judge(written, progress), None)
        except WsemError as error:
            self._show(source, inbox, data, self.state.results, error)

    def try_out(self, edit: Callable[[str], str], progress: Progress) -> Results:
        return self._judge(self._edited(self._stored(), edit), progress)

    def change(self, edit: Callable[[str], str], progress: Progress, *, mending: bool = False) -> None:
        """Judge with the edited file, and write it only if that works.

        `mending` is for a file that is refused already, and may have further faults.
        """
        results: Results | None
        for _attempt in range(3):
            source, inbox = self._source()
            stored = self._stored()
            draft = self._edited(stored, edit)
            try:
                results, fault = self._judge(draft, progress), None
            except WsemError as error:
                self.refresh(progress)
                if not (mending and self.state.fault):
                    raise
                results, fault = self.state.results, error
            if self._stored() == stored:  # or else it was saved by hand while we judged
                data = _bytes_like(stored, draft)
                files.write_atomically(self.setup.decisions, data)
                self._show((data, *source[1:]), inbox, files.parse_toml(draft, ""), results, fault)
                return
        raise WsemError(_("The decisions file keeps changing. Try again"))

    def contest_for(self, logs: Sequence[Submitted]) -> Contest:
        if self.state.results:
            return self.state.results.contest
        rules = self.setup.rules
        date = self.setup.date or edition_date(rules, [each.log for each in logs])
        return Contest(rules, date, self.setup.countries)

    def _show(
        self,
        source: object,
        inbox: Inbox | None,
        data: dict[str, Any],
        results: Results | None,
        fault: WsemError | None,
    ) -> None:
        current = None if fault else results
        if isinstance(fault, DecisionError) and fault.key.startswith("qsos"):
            rest = tomlkit.dumps({key: value for key, value in data.items() if key != "qsos"})
            with contextlib.suppress(WsemError):
                current = self._judge(rest, unwatched)
        in_doubt = inbox and self.setup.date and _little_counts(current)
        date = self._adjudication.date_by_logs(self.setup.decisions) if in_doubt else None
        wrong = date if date != self.setup.date else None
        self.state = State(source, inbox, data, results, fault, current.files if current else (), wrong)

    def _source(self) -> tuple[tuple[object, ...], Inbox | None]:
        try:
            inbox = Inbox(self.setup.paths, self.setup.decisions)
            if self.state.inbox and self.state.inbox.state == inbox.state:
                inbox = self.state.inbox  # it remembers the mails' dates
            return (self._stored(), inbox.state, language(), self._written_rules()), inbox
        except WsemError as error:
            return (str(error),), None

    def _written_rules(self) -> str:
        return rule_text(self.setup.rule_file) if self.setup.rule_file else ""

    def _stored(self) -> bytes:
        path = self.setup.decisions
        return files.read_bytes(path, _MAX_DECISIONS_BYTES) if path.exists() else b""

    def _edited(self, stored: bytes, edit: Callable[[str], str]) -> str:
        written = _text_of(stored)
        files.parse_toml(written, str(self.setup.decisions))  # a broken file is never written over
        return edit(written)

    def _judge(self, decisions: str, progress: Progress) -> Results:
        if (written := self._written_rules()) != self._rule_text:
            setup = self.setup = self.setup._replace(rules=load_rules(self.setup.rule_file))
            self._adjudication = Adjudication(
                setup.paths, setup.rules, setup.date, country_files=setup.countries
            )
            self._rule_text = written
        return self._adjudication.results(self.setup.decisions, progress, draft=decisions)


def _little_counts(results: Results | None) -> bool:
    """Whether so little falls within the contest that its date may be wrong."""
    if results is None:
        return True
    entries = results.entries.values()
    outside = sum(line.verdict == OUT_OF_PERIOD for entry in entries for line in entry.lost)
    foreign = sum(file.cause == "foreign" for file in results.files)
    return foreign >= len(entries) or 4 * outside > sum(entry.claimed_qsos for entry in entries)


def _text_of(stored: bytes) -> str:
    written = "\n".join(text.lines(text.decode(stored))).rstrip("\x1a")
    return written.rstrip("\n") + "\n" if written else ""


def _bytes_like(stored: bytes, written: str) -> bytes:
    """In UTF-8, with the line ends and the mark that the judge's editor uses."""
    if b"\r" in stored:
        written = written.replace("\n", "\r\n")
    return written.encode("utf-8-sig" if stored.startswith(codecs.BOM_UTF8) else "utf-8")
