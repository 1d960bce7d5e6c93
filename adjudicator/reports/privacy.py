"""What the public may see of an entrant's files, lost QSOs and remarks."""

import functools
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from adjudicator.crosscheck.reasons import LostQso, explained
from adjudicator.model import Entry, Line, Remark, Results
from adjudicator.reports.masking import HIDDEN, Mask, without_contacts
from contests.bands import band_title
from exports.logfile import LogFile
from wsem_base.i18n import _
from wsem_base.text import fold

_AFTER_THE_CALL = re.compile(
    r"(?:[ _-]?[0-9]{1,5}(?:C?M|[MG]HZ)?)?(?: ?\([0-9]{1,2}\))?\.(?:LOG|CBR|EDI|TXT|ADIF?)"
)
_SEVERAL_WORDS = re.compile(r"[\s_]+\S+[\s_]+\S")


class PublicView:
    """Every public file takes names of files, lines, reasons and remarks from here, and from nowhere else."""

    def __init__(self, results: Results) -> None:
        self._results, self._mask = results, Mask(results.contest)
        self.words, self.exchanges = self._mask.words, self._mask.exchanges  # each as the public may see it
        notes = {file.call: file.note for file in results.files if file.cause == "late"}
        # Why each station that is refused as late has no entry.
        self.refusals = {call: self._words(notes[call]) for call in results.refused_as_late}

    def files(self, entry: Entry) -> list[str]:
        return [_file_name(entry, file) for file in entry.files]

    def qsos(self, entry: Entry, lines: list[Line]) -> list[LostQso]:
        """These lines of the entry, each with the reason why it did not count in full."""
        names = {id(file): _file_name(entry, file) for file in entry.files}
        told = []
        for line, lost in zip(lines, explained(lines, self._results.contest), strict=True):
            lost = lost._replace(reason=self._words(lost.reason, entry)) if line.decision else lost
            told.append(self._mask.qso(line, lost, names[id(line.file)]))
        return told

    def call(self, line: Line) -> str:
        return self._mask.words[line.qso.call]

    def remarks(self, entry: Entry) -> list[Remark]:
        return [
            said._replace(text=self._words(said.text, entry), reason=self._words(said.reason, entry))
            for said in entry.remarks
        ]

    def _words(self, text: str, entry: Entry | None = None) -> str:
        """What the judges wrote, with contacts, private file names and words that are no calls hidden."""
        lower = text.lower().replace("\\", "/")
        names = {name: self._harmless.get(name, HIDDEN) for name in self._file_names(lower) if name in lower}
        if entry:
            own = {file.name.lower(): _file_name(entry, file) for file in entry.files}
            names = {name: own.get(name.rpartition("/")[2], names[name]) for name in names} | own
            # A remark names a QSO by whatever stands for its call.
            odd = (line.qso.call for line in entry.unconfirmed if line.decision)
            names |= {call.lower(): HIDDEN for call in odd if self._mask.words[call] == HIDDEN}
        if quoted := sorted((name for name in names if name in lower), key=len, reverse=True):
            any_name = "|".join(re.escape(name).replace("/", r"[/\\]") for name in quoted)
            text = re.sub(
                rf"(?i)(?<!\w)(?:{any_name})(?!\w)",
                lambda found: names.get(found[0].lower().replace("\\", "/"), HIDDEN),
                text,
            )
        return without_contacts(text)

    def _file_names(self, text: str) -> Iterator[str]:
        """The names that may stand in this text, out of those of all the files that arrived."""
        for word in set(re.findall(r"\w+", text)):
            yield from self._by_first_word.get(word, ())

    @functools.cached_property
    def _harmless(self) -> dict[str, str]:
        files = ((entry, file) for entry in self._results.entries.values() for file in entry.files)
        return {file.name.lower(): file.name for entry, file in files if _file_name(entry, file) == file.name}

    @functools.cached_property
    def _by_first_word(self) -> dict[str, set[str]]:
        """A reason may name anybody's file, or the mail or archive round it, by any part of its path."""
        filed = defaultdict(set)
        for file in self._results.files:
            parts = file.path.lower().split("/")
            names = {"/".join(parts[start:end]) for start, end in combinations(range(len(parts) + 1), 2)}
            names |= {re.sub("#[0-9]+$", "", name) for name in names}
            # A short name with no ending, such as a folder SO-CW, is no secret, and may mean something else.
            names |= {name.rpartition(".")[0] for name in names if "/" not in name}
            for name in names:
                if (re.search("[./]", name) or _SEVERAL_WORDS.search(name)) and (
                    first := re.search(r"\w+", name)
                ):
                    filed[first[0]].add(name)
        return filed


def _file_name(entry: Entry, file: LogFile) -> str:
    """The file's own name if that is only the call and a number, as R9F_1.EDI is; else "file 1"."""
    call = re.match("[-_ ]?".join(entry.call.split("/")), fold(file.name))
    if call and _AFTER_THE_CALL.fullmatch(call.string, call.end()):
        return file.name
    number = next(number for number, each in enumerate(entry.files, 1) if each is file)
    name = _("file {number}", number=number)
    return f"{name} ({band_title(file.band)})" if file.band else name
