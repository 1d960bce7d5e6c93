"""A log's text as the judges typed or corrected it. It is a file of its own, and the original stays."""

from adjudicator.decisions import Decisions, is_named
from adjudicator.intake.corrections import file_named
from adjudicator.model import Received
from exports.reading import Submitted
from wsem_base.i18n import _

ENDING = ".judges-copy.txt"


def is_copy(path: str) -> bool:
    return path.endswith(ENDING)


def put_copies_in_place(
    submitted: list[Submitted], refused: list[Received], decisions: Decisions
) -> tuple[list[Submitted], list[Received]]:
    """The logs and the unused files, once each copy has taken its original's place and mail."""
    logs, unused = {each.path: each for each in submitted}, {file.path: file for file in refused}
    replaced: dict[str, Received] = {}
    decided = set()
    for key, decision in decisions.files:
        if decision.copy_of is None:
            continue
        with decisions.noting():
            copy = file_named(submitted, key, decision, decisions)
            decided.add(copy.path)
            copy.log.remarks.append((_("Judged by the judges' copy of the log"), decision.reason))
            if not decision.copy_of:  # of a log on paper
                continue
            known = [path for path in logs | unused if path != copy.path]
            found = [path for path in known if path == decision.copy_of]
            found = found or [path for path in known if is_named(path, decision.copy_of)]
            if len(found) != 1:
                raise decisions.error(f"{key}.copy_of", _("name one file, by its whole path"))
            original = logs.get(found[0]) or unused[found[0]]
            cover = original.cover if isinstance(original, Submitted) else ""
            logs[copy.path] = copy._replace(mailed=original.mailed or None, cover=cover)
            note = _("Replaced by the judges' copy, {name}", name=copy.path)
            replaced[found[0]] = Received(
                found[0], False, decision.call, note, "replaced", mailed=original.mailed or 0
            )
    if not (decided or any(map(is_copy, logs))):
        return submitted, refused
    for path in (path for path in logs if is_copy(path) and path not in decided | replaced.keys()):
        note = _("A judges' copy that no decision puts to use")
        replaced[path] = Received(path, False, logs[path].log.entrant.call, note, "copy")
    kept = [logs[each.path] if each.path in decided else each for each in submitted]
    return [each for each in kept if each.path not in replaced], list((unused | replaced).values())
