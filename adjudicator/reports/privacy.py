"""What the public may see of an entrant's files, lost QSOs and remarks."""

import re
from collections import defaultdict
from collections.abc import Callable

from adjudicator.crosscheck.reasons import LostQso, explained
from adjudicator.model import Entry, Line, Remark, Results
from adjudicator.reports.masking import HIDDEN, Mask
from contests.bands import band_title
from exports.logfile import LogFile
from exports.names import CONTACT
from wsem_base.i18n import _
from wsem_base.text import fold

_AFTER_THE_CALL = re.compile(
    r"(?:[ _-]?[0-9]{1,5}(?:C?M|[MG]HZ)?)?(?: ?\([0-9]{1,2}\))?\.(?:LOG|CBR|EDI|TXT|ADIF?)"
)


class PublicView:
    def __init__(self, results: Results) -> None:
        self._contest, self._mask = results.contest, Mask(results.contest)
        self._paths = defaultdict(list)
        for file in results.files:
            self._paths[file.call].append(file.path)
        notes = {file.call: file.note for file in results.files if file.cause == "late"}
        # Why each station that is refused as late has no entry.
        self.refusals = {call: self._cleaner(call, {})(notes[call]) for call in results.refused_as_late}

    def files(self, entry: Entry) -> list[str]:
        return [_file_name(entry, file) for file in entry.files]

    def qsos(self, entry: Entry, lines: list[Line]) -> list[LostQso]:
        """These lines of the entry, each with the reason why it did not count in full."""
        names = {id(file): _file_name(entry, file) for file in entry.files}
        told = zip(lines, explained(lines, self._contest), strict=True)
        return [self._mask.qso(line, lost, names[id(line.file)]) for line, lost in told]

    def call(self, line: Line) -> str:
        return self._mask.words[line.qso.call]

    def remarks(self, entry: Entry) -> list[Remark]:
        """The entry's remarks, with contacts, private file names and words that are no calls hidden."""
        if not entry.remarks:
            return []
        # A remark may name a file by any end of its path, and a QSO by whatever stands for its call.
        names = {file.name.lower(): _file_name(entry, file) for file in entry.files}
        decided = (line.qso.call for line in entry.lines if line.decision)
        names.update({call.lower(): HIDDEN for call in decided if self._mask.words[call] == HIDDEN})
        cleaned = self._cleaner(entry.call, names)
        return [said._replace(text=cleaned(said.text), reason=cleaned(said.reason)) for said in entry.remarks]

    def _cleaner(self, call: str, known: dict[str, str]) -> Callable[[str], str]:
        """A function that swaps the names in `known`, and hides contacts and the station's other files."""
        names = dict(known)
        for path in self._paths[call]:
            parts = path.lower().split("/")
            name = names.get(parts[-1], HIDDEN)
            for slash in "/\\":
                names.update({slash.join(parts[at:]): name for at in range(len(parts))})
        longest_first = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
        any_name = re.compile(rf"(?<!\w)(?:{longest_first})(?!\w)", re.IGNORECASE)

        def cleaned(text: str) -> str:
            return CONTACT.sub(HIDDEN, any_name.sub(lambda found: names.get(found[0].lower(), HIDDEN), text))

        return cleaned


def _file_name(entry: Entry, file: LogFile) -> str:
    """The file's own name if that is only the call and a number, as R9F_1.EDI is; else "file 1"."""
    call = re.match("[-_ ]?".join(entry.call.split("/")), fold(file.name))
    if call and _AFTER_THE_CALL.fullmatch(call.string, call.end()):
        return file.name
    number = next(number for number, each in enumerate(entry.files, 1) if each is file)
    name = _("file {number}", number=number)
    return f"{name} ({band_title(file.band)})" if file.band else name
