"""Pairing each line with the same QSO in the other station's log: one to one, from certain to doubtful.

A pass files the unpaired lines under a key that two lines of one QSO would share, and takes the
nearest in time. No line is ever compared with all of another log, so the work grows with the lines.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from operator import attrgetter, itemgetter

import msgspec
from rapidfuzz.distance import OSA

from adjudicator.crosscheck.comparing import Comparison
from adjudicator.model import Entry, Line
from contests.contest import Contest
from contests.places.calls import split_call
from contests.scoring import OK

_ANY_TIME = 10**9
_MAX_CANDIDATES = 64  # lines with the same numbers at the same time that are looked at

_minute = attrgetter("minute")


class _Unpaired(msgspec.Struct, frozen=True):
    """A line that is not paired yet."""

    minute: int
    line: Line
    call: str
    channel: str  # the band, and the mode where it must agree
    sent: Hashable  # the serial, or the whole exchange in a contest without one
    received: Hashable


# The keys of one pass: what a line is filed under, and what its partner would be filed under.
Keys = Callable[[_Unpaired], tuple[Hashable, Hashable]]
Test = Callable[[Line, Line], bool]


def pair_lines(entries: Mapping[str, Entry], contest: Contest) -> None:
    """Set `partner` on every line that has one. Lines that agree in everything also get their verdict."""
    matcher = _Matcher(contest)
    matcher.pair_doubtful(matcher.pair_exact(entries), entries)
    if not contest.rules.judging.check_repeats:
        for entry in entries.values():
            _share_partners(entry.lines, contest.rules.judging.minutes_apart)


def _share_partners(lines: list[Line], tolerance: int) -> None:
    """Where dupes are not checked, both lines of a QSO logged twice go with the partner's one line."""
    partners = (line.partner for line in lines if line.partner and line.partner.station == line.qso.call)
    confirming = defaultdict(list)
    for other in partners:
        confirming[other.station, other.qso.band].append(other)
    for line in lines:
        if line.partner is None and not line.qso.void:
            found = confirming.get((line.qso.call, line.qso.band), ())
            line.partner = next((each for each in found if abs(each.minute - line.minute) <= tolerance), None)


def call_distance(logged: str, real: str) -> int:
    """The number of one-letter typos; a prefix or suffix such as /P, dropped or added, counts as one."""
    distance = OSA.distance(logged, real)
    if distance > 1 and ("/" in logged or "/" in real):
        return min(distance, 1 + OSA.distance(split_call(logged).home, split_call(real).home))
    return distance


def _pair(one: Line, other: Line) -> None:
    one.partner, other.partner = other, one


class _Matcher:
    def __init__(self, contest: Contest) -> None:
        policy = contest.rules.judging
        self._tolerance = policy.minutes_apart
        self._same_mode = policy.same_mode
        self._comparison = Comparison(contest)
        serial_at, compared = contest.exchange.serial_at, self._comparison.compared
        # A serial names one line of its sender's log, which makes it evidence; a zone does not.
        self._numbered = serial_at is not None
        rules = contest.rules
        per_band = rules.serials_per_band or any(category.serials_per_band for category in rules.categories)
        self._one_sequence = self._numbered and not per_band
        key_fields = compared if serial_at is None else [serial_at]
        self._exchange_key: Callable[[tuple[str, ...]], Hashable] = (
            itemgetter(*key_fields) if key_fields else len
        )

    def pair_exact(self, entries: Mapping[str, Entry]) -> list[Line]:
        """Pair the lines that agree in everything, and return the others.

        Nine lines in ten end here, so this is kept flat.
        """
        waiting: dict[str, dict[Hashable, Line]] = {call: {} for call in entries}
        tolerance, rest = self._tolerance, []
        for station, entry in entries.items():
            for_me = waiting.pop(station)
            for line in entry.lines:
                qso = line.qso
                # A complete line has the first right to its partner.
                if qso.void or line.unreadable or "" in qso.sent:
                    rest.append(line)
                elif (theirs := waiting.get(qso.call)) is not None:
                    key = (station, qso.band, qso.mode, qso.received, qso.sent)
                    if theirs.setdefault(key, line) is not line:
                        rest.append(line)
                else:
                    other = for_me.get((qso.call, qso.band, qso.mode, qso.sent, qso.received))
                    if other and other.partner is None and abs(other.minute - line.minute) <= tolerance:
                        line.partner, other.partner = other, line
                        line.verdict = other.verdict = OK
                    else:
                        rest.append(line)
            rest += [line for line in for_me.values() if line.partner is None]
        return rest

    def pair_doubtful(self, lines: list[Line], entries: Mapping[str, Entry]) -> None:
        left = [self._as_unpaired(line) for line in sorted(lines, key=attrgetter("station", "minute"))]
        addressed = [each for each in left if each.call in entries]
        directions = {(each.line.station, each.call) for each in addressed}
        pairs: defaultdict[tuple[str, str], tuple[list[_Unpaired], list[_Unpaired]]] = defaultdict(
            lambda: ([], [])
        )
        for each in addressed:
            station, call = each.line.station, each.call
            if station != call and (call, station) in directions:
                first, second = pairs[min(station, call), max(station, call)]
                if station < call:
                    first.append(each)
                else:
                    second.append(each)

        def by_calls(*passes: tuple[Keys, int]) -> None:
            for calls, (first, second) in list(pairs.items()):
                for keys, window in passes:
                    first, second = _still_unpaired(first), _still_unpaired(second)
                    if not (first and second):
                        del pairs[calls]
                        break
                    _pair_nearest(first, second, keys, window)

        near = self._tolerance
        by_calls((_both_exchanges, near), (_sent_exchange, near), (_received_exchange, near))
        left = self._pair_busted_calls(_still_unpaired(left), entries, _both_exchanges, self._is_close)
        if self._numbered:
            left = self._pair_both_busted(left)
        by_calls((_both_on_any_channel, near), (_both_exchanges, _ANY_TIME), (_channel_only, near))
        if not self._numbered:
            return
        for keys in (_sent_exchange, _received_exchange):
            left = self._pair_busted_calls(left, entries, keys, _is_one_typo)
        by_calls((_sent_on_any_channel, near), (_received_on_any_channel, near))
        by_calls((_sent_exchange, _ANY_TIME), (_received_exchange, _ANY_TIME))
        if self._one_sequence:
            by_calls((_both_on_any_channel, _ANY_TIME))

    def _as_unpaired(self, line: Line) -> _Unpaired:
        qso = line.qso
        channel = f"{qso.band} {qso.mode}" if self._same_mode else qso.band
        # A number that is missing agrees with nothing, not even with another that is missing.
        sent, received = (
            self._exchange_key(qso.sent) or object(),
            self._exchange_key(qso.received) or object(),
        )
        return _Unpaired(line.minute, line, qso.call, channel, sent, received)

    def _is_close(self, line: Line, other: Line) -> bool:
        """The better the exchanges agree, the further a busted call may be from the real one."""
        distance = call_distance(line.qso.call, other.station)
        if distance <= 1 or not self._numbered:
            return distance <= 1
        return distance == 2 or (2 * distance <= len(other.station) and self._agree(line, other))

    def _agree(self, line: Line, other: Line) -> bool:
        return not (
            self._comparison.busted_fields(line, other) or self._comparison.busted_fields(other, line)
        )

    def _pair_busted_calls(
        self, left: list[_Unpaired], entries: Mapping[str, Entry], keys: Keys, close: Test
    ) -> list[_Unpaired]:
        """Pair a line whose call is busted with that of the station really worked. Returns what is left."""
        addressed_to = _filed(((each.call, keys(each)[0]), each) for each in left if each.call in entries)
        for each in left:
            if found := addressed_to.get((each.line.station, keys(each)[1])):
                self._pair_with_best(each.line, found, close)
        return _still_unpaired(left)

    def _pair_both_busted(self, left: list[_Unpaired]) -> list[_Unpaired]:
        """Pair lines in which both calls are busted, so all else must agree. Returns what is left."""
        by_numbers = _filed(((each.channel, each.sent, each.received), each) for each in left)
        for each in left:
            if each.line.partner is None and (
                found := by_numbers.get((each.channel, each.received, each.sent))
            ):
                self._pair_with_best(each.line, found, self._both_close)
        return _still_unpaired(left)

    def _both_close(self, line: Line, other: Line) -> bool:
        mine, theirs = (
            call_distance(line.qso.call, other.station),
            call_distance(other.qso.call, line.station),
        )
        return min(mine, theirs) == 1 and max(mine, theirs) <= 2 and self._agree(line, other)

    def _pair_with_best(self, line: Line, found: list[_Unpaired], close: Test) -> None:
        """Pair the line with the best of those found. Where two stations fit equally, nothing is proved."""
        if line.partner:
            return
        start = bisect_left(found, line.minute - self._tolerance, key=_minute)
        end = bisect_right(found, line.minute + self._tolerance, start, key=_minute)
        near = (each.line for each in found[start : min(end, start + _MAX_CANDIDATES)])
        candidates = [o for o in near if o.partner is None and o.station != line.station and close(line, o)]
        if len(candidates) > 1:
            least = min(call_distance(line.qso.call, other.station) for other in candidates)
            candidates = [
                other for other in candidates if call_distance(line.qso.call, other.station) == least
            ]
            if len({other.station for other in candidates}) > 1:
                return
            candidates.sort(key=lambda other: abs(other.minute - line.minute))
        if candidates:
            _pair(line, candidates[0])


def _is_one_typo(line: Line, other: Line) -> bool:
    return call_distance(line.qso.call, other.station) <= 1


def _filed(keyed: Iterable[tuple[Hashable, _Unpaired]]) -> dict[Hashable, list[_Unpaired]]:
    """Under each key, its lines in time order."""
    filed = defaultdict(list)
    for key, each in keyed:
        filed[key].append(each)
    for found in filed.values():
        if len(found) > 1:
            found.sort(key=_minute)
    return filed


def _still_unpaired(left: list[_Unpaired]) -> list[_Unpaired]:
    return [each for each in left if each.line.partner is None]


def _pair_nearest(first: list[_Unpaired], second: list[_Unpaired], keys: Keys, window: int) -> None:
    """Pair lines of two lists in time order that share a key and are within `window` minutes.

    Valid lines choose before void ones, and the same minute goes first.
    """
    filed = _filed((keys(each)[0], each) for each in second)
    seekers = [(each, found) for each in first if (found := filed.get(keys(each)[1]))]
    seekers.sort(key=lambda seeker: seeker[0].line.qso.void)
    for reach in (0, window):
        for each, found in seekers:
            if found and each.line.partner is None:
                at = bisect_left(found, each.minute, key=_minute)
                if at == len(found) or (
                    at and each.minute - found[at - 1].minute <= found[at].minute - each.minute
                ):
                    at -= 1
                if abs(found[at].minute - each.minute) <= reach:
                    _pair(each.line, found.pop(at).line)


def _both_exchanges(each: _Unpaired) -> tuple[Hashable, Hashable]:
    return (each.channel, each.sent, each.received), (each.channel, each.received, each.sent)


def _sent_exchange(each: _Unpaired) -> tuple[Hashable, Hashable]:
    return (each.channel, each.received), (each.channel, each.sent)


def _received_exchange(each: _Unpaired) -> tuple[Hashable, Hashable]:
    return (each.channel, each.sent), (each.channel, each.received)


def _channel_only(each: _Unpaired) -> tuple[Hashable, Hashable]:
    return each.channel, each.channel


def _both_on_any_channel(each: _Unpaired) -> tuple[Hashable, Hashable]:
    return (each.sent, each.received), (each.received, each.sent)


def _sent_on_any_channel(each: _Unpaired) -> tuple[Hashable, Hashable]:
    return each.received, each.sent


def _received_on_any_channel(each: _Unpaired) -> tuple[Hashable, Hashable]:
    return each.sent, each.received
