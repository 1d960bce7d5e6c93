"""What goes out at each stage: a folder and a zip of the same public files."""

import contextlib
import datetime as dt
import hashlib
import io
import zipfile
from pathlib import Path
from typing import NamedTuple

import jinja2
import msgspec

from adjudicator.folder import our_files, replace_whole
from adjudicator.judge import write_reports
from adjudicator.model import Progress, Results
from adjudicator.page.reviewing import grave
from adjudicator.page.work import State
from adjudicator.reports import TEMPLATES, wording
from adjudicator.reports.changes import changes, standings, store_standings, stored_standings
from adjudicator.reports.writing import holds_final_results
from wsem_base.errors import WsemError
from wsem_base.i18n import N_, _, language

STAGES = {
    "received": N_("Received logs"),
    "preliminary": N_("Preliminary results"),
    "final": N_("Final results"),
}
FOLDER = "published"


class PublicationRecord(msgspec.Struct):
    """What a publication was made from. It lies beside the zip, and is replaced with it."""

    digest: str = msgspec.field(default="", name="grounds")  # by `content_digest`
    language: str = ""
    date: dt.date | None = None


class Prepared(NamedTuple):
    time: int
    record: PublicationRecord


def prepared(out: Path) -> dict[str, Prepared]:
    found = {}
    for stage in STAGES:
        if (archive := out / FOLDER / f"{stage}.zip").is_file():
            record = PublicationRecord()
            with contextlib.suppress(OSError, msgspec.MsgspecError):  # it then counts as out of date
                record = msgspec.json.decode(
                    (out / FOLDER / _record_name(stage)).read_bytes(), type=PublicationRecord
                )
            found[stage] = Prepared(int(archive.stat().st_mtime), record)
    return found


def _record_name(stage: str) -> str:
    return f".{stage}.json"


def content_digest(state: State, stage: str) -> str:
    """A digest of what this stage shows, the same in every language and wherever the folder is moved."""
    results = state.results
    assert results
    entries = results.entries.values()
    shown: list[object] = [results.contest.rules, results.contest.date, results.refused_as_late]
    if stage == "received":
        shown += [(each.entrant, each.status == "checklog", each.claimed_qsos) for each in entries]
    else:
        shown += [(each.score, each.status, [file.lines for file in each.files]) for each in entries]
        shown += [state.decisions.get(table) or None for table in ("logs", "qsos", "files", "corrections")]
        shown += [msgspec.structs.replace(results.protocol, final=False), results.emblem]
    return hashlib.sha256(msgspec.json.encode(shown, order="deterministic")).hexdigest()


def publish(state: State, out: Path, stage: str, progress: Progress, *, keep_standings: bool = False) -> None:
    """`keep_standings` leaves those of earlier preliminary results for the final ones to be compared with."""
    results = state.results
    assert results
    if stage == "received":
        site = {"index.html": _received(results), "style.css": (TEMPLATES / "style.css").read_bytes()}
    else:
        write_reports(results, out, progress)
        public = out / "public"
        ours = sorted(path for path in our_files(out) if path.is_relative_to(public))
        site = {path.relative_to(public).as_posix(): path.read_bytes() for path in ours}
    record = msgspec.json.encode(
        PublicationRecord(content_digest(state, stage), language(), results.protocol.date)
    )
    replace_whole(out / FOLDER / stage, site, {f"{stage}.zip": _zipped(site), _record_name(stage): record})
    if stage == "preliminary" and not keep_standings:
        store_standings(results)


def question(results: Results, out: Path, stage: str) -> tuple[list[str], list[tuple[str, str]]]:
    """What to tell the judge before this stage is prepared, and the answers to choose from; often none."""
    earlier, date = prepared(out), results.protocol.date
    if stage == "final":
        dates = {name: each.record.date for name, each in earlier.items()}
        if date and date == dates.get("preliminary") and date != dates.get("final"):
            text = _("The date of publication is still that of the preliminary results, {date}.", date=date)
            return [f"{text} {_('Change it below, or leave it.')}"], [("go", _("Prepare the final results"))]
    if stage != "preliminary":
        return [], []
    said, answers = [], []
    if results.protocol.final or holds_final_results(out):
        said.append(_("The results are final already. This makes them preliminary again."))
        answers = [("keep" if _has_standings(results) else "go", _("Prepare preliminary results"))]
    if _has_standings(results) and _differ_from_stored(results):
        said.append(
            _(
                "Scores or places have changed since preliminary results were prepared. "
                "If those were published, the final results must list what changed since them."
            )
        )
        answers = [
            ("keep", _("They were published: prepare new ones, and still compare with the earlier")),
            ("go", _("They were never published: prepare new ones, and forget the earlier")),
        ]
    return said, answers


def _has_standings(results: Results) -> bool:
    return results.preliminary is not None and results.preliminary.exists()


def _differ_from_stored(results: Results) -> bool:
    assert results.preliminary
    try:
        return bool(changes(stored_standings(results.preliminary), standings(results)))
    except WsemError:  # a damaged file can be replaced only from here
        return True


def cautions(results: Results, stage: str) -> list[str]:
    """What is unfinished. It stops nothing."""
    count = len(grave(results))
    said = (
        [_("Open items on Review that change scores or who is ranked: {count}", count=count)] if count else []
    )
    return said + blanks(results, stage)


def blanks(results: Results, stage: str) -> list[str]:
    said, protocol = [], results.protocol
    if stage != "received" and not protocol.date:
        said.append(_("No date of publication is given, so the protocol has a blank for it."))
    by_rule = protocol.date and results.contest.rules.judging.protest_days
    if stage == "preliminary" and not (protocol.protests_until or by_rule):
        said.append(_("The last day for protests is not known, so the public pages have a blank for it."))
    return said


def _received(results: Results) -> bytes:
    loader = jinja2.FileSystemLoader(Path(__file__).parent / "templates")
    template = jinja2.Environment(loader=loader, autoescape=True).get_template("received.html")
    return template.render(_=_, language=language, wording=wording, results=results).encode()


def _zipped(site: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in site.items():
            member = zipfile.ZipInfo(name)  # with no date, so that the same results give the same bytes
            member.external_attr = 0o644 << 16
            archive.writestr(member, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
