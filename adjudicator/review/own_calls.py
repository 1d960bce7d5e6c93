"""A log whose own call is missing, or is not the one that its partners logged or that its lines show."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping

from adjudicator import suggested_reasons as because
from adjudicator.model import NO_LOG, NOT_IN_LOG, Entry, Line, ReviewItem
from adjudicator.review.suggestions import on_files
from adjudicator.review.systematic_errors import File, files_of
from contests.contest import Contest
from contests.places.calls import is_call
from contests.qso import MINUTE, Qso
from contests.scoring import OK
from exports.cabrillo_lines import words_of
from exports.fields import CALLS
from exports.reading import Submitted
from wsem_base.i18n import _

_MIN_PARTNERS = 2  # one partner may be the one who is wrong


class OwnCalls:
    def __init__(self, entries: Mapping[str, Entry], contest: Contest) -> None:
        self._entries, self._tolerance = entries, contest.rules.judging.minutes_apart

    def on(self, entry: Entry) -> Iterator[ReviewItem]:
        files = list(files_of(entry))
        found: defaultdict[str, dict[str, list[Line]]] = defaultdict(dict)  # by the call logged, and by path
        for file in files:
            for call, lines in self._logged_as(entry, file):
                found[call][file.path] = lines
        for call, told in found.items():
            # A file with too few QSOs to tell goes with the others, or the entry would be split in two.
            paths = [
                file.path
                for file in files
                if file.path in told or (len(found) == 1 and all(line.verdict != OK for line in file.lines))
            ]
            suggestion = on_files(_(because.LOGGED_AS, call=call), call, paths)
            names = ", ".join(lines[0].file.name for lines in told.values())
            text = _(
                "{name} says {own}, and most partners logged {theirs}",
                name=names,
                own=entry.call,
                theirs=call,
            )
            evidence = tuple(line for lines in told.values() for line in lines)
            yield ReviewItem("own-call", entry.call, text, evidence, (suggestion,))
        for file in files:
            yield from _other_calls_in_lines(entry, file)

    def _logged_as(self, entry: Entry, file: File) -> Iterator[tuple[str, list[Line]]]:
        """Another call that most of the file's partners logged, with the lines that show it."""
        pairs, total = [(line, line.partner) for line in file.unconfirmed if line.partner], file.paired
        # A call that is nothing like the true one leaves its lines unpaired.
        missing = (
            [x for x in entry.unconfirmed if x.verdict == NOT_IN_LOG and x.file is file.lines[0].file]
            if file.lines
            else []
        )
        if len(missing) > file.paired:
            lines = {id(line.qso): line for line in missing}
            pairs += ((lines[id(qso)], other) for qso, other in self._under_any_call(x.qso for x in missing))
            total += len(missing)
        logged = defaultdict(list)
        for line, other in pairs:
            if other.qso.call != entry.call and is_call(other.qso.call):
                logged[other.qso.call].append((line, other))
        for call, agreeing in logged.items():
            if (
                2 * len(agreeing) > total
                and len({other.station for _line, other in agreeing}) >= _MIN_PARTNERS
            ):
                yield call, [each for pair in agreeing for each in (pair[:1] if pair[0].partner else pair)]

    def _under_any_call(self, qsos: Iterable[Qso]) -> Iterator[tuple[Qso, Line]]:
        """These QSOs in the partners' logs, under a call that sent no log."""
        made = defaultdict(list)
        for qso in qsos:
            made[qso.call].append(qso)
        for call in sorted(made.keys() & self._entries.keys()):
            for line in self._entries[call].unconfirmed:
                if line.verdict == NO_LOG and is_call(line.qso.call):
                    for qso in made[call]:
                        if (
                            abs(qso.time // MINUTE - line.minute) <= self._tolerance
                            and qso.sent == line.qso.received
                        ):
                            yield qso, line
                            break

    def on_nameless(self, each: Submitted) -> ReviewItem:
        """The item on a file with no valid call. It suggests the call that partners logged in its QSOs."""
        disputed = [line for _qso, line in self._under_any_call(each.log.qsos)]
        text = _("{name} gives no valid call, and is not used", name=each.path)
        if not disputed:
            suggestion = on_files(_(because.CALL_SET), "", [each.path])
            return ReviewItem("own-call", "", text, (), (suggestion._replace(asks=("call",)),), (each.path,))
        call = Counter(line.qso.call for line in disputed).most_common(1)[0][0]
        suggestion = on_files(_(because.LOGGED_AS, call=call), call, [each.path])
        lines = tuple(line for line in disputed if line.qso.call == call)
        return ReviewItem("own-call", call, text, lines, (suggestion,), (each.path,))


def _other_calls_in_lines(entry: Entry, file: File) -> Iterator[ReviewItem]:
    """Only the header's call is judged, so this costs nothing; but it may be two stations' QSOs."""
    if not file.lines or (log := file.lines[0].file).format not in ("cabrillo", "ermak"):
        return
    own, others = f" {entry.call} ", defaultdict(list)
    for line in (line for line in file.lines if own not in line.text and not line.unreadable):
        call = next(filter(None, (CALLS[word] for word in words_of(line.text))), entry.call)
        if call not in (entry.call, CALLS[log.stated_call], line.qso.call, *line.qso.sent):
            others[call].append(line)
    for call, lines in others.items():
        text = _(
            "{name}: {count} of {total} QSO lines give the station's own call as {call}",
            name=log.name,
            count=len(lines),
            total=len(file.lines),
            call=call,
        )
        yield ReviewItem("file", entry.call, text, tuple(lines))
