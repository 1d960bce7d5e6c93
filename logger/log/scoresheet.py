"""A log's QSOs with their scores, kept up to date as they come and change."""

import copy
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from contests.categories import category_limits, overlay_limits
from contests.contest import Contest
from contests.limits import OperatingLimits
from contests.qso import MINUTE, Entrant, Qso
from contests.scoring import Claim, QsoScore, Scorer, Tally, counts_by_band, within_limits
from logger.log.records import Id

_MARK_EVERY = 200  # QSOs
_MARKS_KEPT = 3


class _Mark(NamedTuple):
    """The count as it stood after so many QSOs, to go on from when a later one changes."""

    counted: int
    tally: Tally
    limits: tuple[OperatingLimits, OperatingLimits]

    def copy(self) -> "_Mark":
        tally = copy.copy(self.tally)
        tally.by_band = copy.deepcopy(tally.by_band)
        tally.worked, tally.bonuses = tally.worked.copy(), tally.bonuses.copy()
        tally.multipliers = tally.multipliers.copy()
        return _Mark(self.counted, tally, copy.deepcopy(self.limits))


class Scoresheet:
    """A QSO goes by its number. Its identity gives its place in the order of entry, and within a minute."""

    def __init__(self, contest: Contest, entrant: Entrant, identities: Mapping[int, Id]) -> None:
        self.scorer = Scorer(contest, entrant)
        self._start_counting()
        self.qsos: dict[int, Qso] = {}  # in the order of entry
        self.entered: list[int] = []  # their numbers, likewise
        self.scores: dict[int, QsoScore] = {}
        self.claims: dict[int, Claim] = {}
        self.by_call: defaultdict[str, list[int]] = defaultdict(list)
        self.in_time_order: list[tuple[int, int]] = []  # minute and number
        self._identity = identities.__getitem__
        self._places: list[tuple[int, Id]] = []  # the same QSOs, as minute and identity
        self._on_band: defaultdict[str, list[tuple[int, Id, int]]] = defaultdict(list)  # and with the number
        self._marks: list[_Mark] = []

    def put(self, qsos: Iterable[Qso]) -> None:
        """Add or replace, and count again what that may change."""
        counted = earliest = len(self._places)
        in_order, bands, withdrawn = True, set(), []
        for qso in qsos:
            bands.add(qso.band)
            if old := self.qsos.get(qso.number):
                bands.add(old.band)
                withdrawn.append(self.claims[qso.number])
                earliest = min(earliest, self._remove(old))
            else:
                if self.entered and self._identity(qso.number) < self._identity(self.entered[-1]):
                    in_order = False
                self.entered.append(qso.number)
            earliest = min(earliest, self._insert(qso))
        if not in_order:
            self.entered.sort(key=self._identity)
            self.qsos = {number: self.qsos[number] for number in self.entered}
        self._marks = [mark for mark in self._marks if mark.counted <= earliest]
        if earliest == counted:
            self._count_from(counted)
        elif self._marks or self._has_limits or not counts_by_band(self.scorer.contest.rules):
            self._count_from(self._go_back())
        else:
            self._count_bands(bands, withdrawn)

    def _remove(self, qso: Qso) -> int:
        at = bisect_left(self._places, (qso.time // MINUTE, self._identity(qso.number)))
        on_band = self._on_band[qso.band]
        del on_band[bisect_left(on_band, self._places[at])]
        del self._places[at], self.in_time_order[at]
        self.by_call[qso.call].remove(qso.number)
        if not self.by_call[qso.call]:
            del self.by_call[qso.call]
        return at

    def _insert(self, qso: Qso) -> int:
        number, minute = qso.number, qso.time // MINUTE
        self.qsos[number] = qso
        self.claims[number] = self.scorer.assess(qso)
        insort(self.by_call[qso.call], number, key=self._identity)
        place = minute, self._identity(number)
        is_latest = not self._places or self._places[-1] < place
        at = len(self._places) if is_latest else bisect_left(self._places, place)
        self._places.insert(at, place)
        on_band = self._on_band[qso.band]
        on_band.insert(len(on_band) if is_latest else bisect_left(on_band, place), (*place, number))
        self.in_time_order.insert(at, (minute, number))
        return at

    def _go_back(self) -> int:
        """To the last mark. Returns how many QSOs are still counted."""
        if not self._marks:
            self._start_counting()
            return 0
        counted, self.tally, (self.operating, self.overlay_limits) = self._marks[-1].copy()
        return counted

    def _count_from(self, counted: int) -> None:
        first_mark = len(self._places) - _MARK_EVERY * _MARKS_KEPT
        for at, (_minute, number) in enumerate(self.in_time_order[counted:], counted + 1):
            self.scores[number] = self._count(number)
            if at > first_mark and at % _MARK_EVERY == 0:
                self._marks.append(_Mark(at, self.tally, (self.operating, self.overlay_limits)).copy())
                del self._marks[:-_MARKS_KEPT]

    def _count_bands(self, bands: set[str], withdrawn: list[Claim]) -> None:
        numbers = [number for band in bands for _minute, _identity, number in self._on_band[band]]
        self.tally.forget(bands, [*withdrawn, *(self.claims[number] for number in numbers)])
        for number in numbers:
            self.scores[number] = self._count(number)

    def _start_counting(self) -> None:
        contest, entrant = self.scorer.contest, self.scorer.entrant
        self.tally = Tally(contest)
        self.operating = category_limits(contest.rules, entrant)
        self.overlay_limits = overlay_limits(contest.rules, entrant)  # for the timer: it costs no points here
        self._has_limits = not (self.operating.idle and self.overlay_limits.idle)

    def _count(self, number: int) -> QsoScore:
        claim = self.claims[number]
        if self._has_limits:
            within_limits(claim, self.qsos[number], self.overlay_limits, self.tally)
            claim, _breach = within_limits(claim, self.qsos[number], self.operating, self.tally)
        return self.tally.add(claim)

    def worked(self, call: str) -> list[Qso]:
        return [qso for number in self.by_call.get(call, ()) if not (qso := self.qsos[number]).void]
