"""Finding a file's QSOs among those of the log, and taking over what was corrected in the file."""

import difflib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from msgspec.structs import replace

from contests.bands import PHONE, band_title
from contests.contest import Contest
from contests.exchange import Exchange
from contests.qso import MINUTE, Qso, stamp
from exports.edi_reader import VOID_CALL
from logger.log.history import Change
from wsem_base.i18n import _

# The facts in which two lines must agree to be one QSO, surest first.
_SAME = ("minute", "band", "serial", "call")
_SAME_BUT_CALL = ("minute", "band", "serial")
_SAME_BUT_BAND = ("minute", "serial", "call")
_CORRECTED = [_SAME_BUT_CALL, ("minute", "band", "call", "received"), ("band", "serial", "call", "received")]
# These hold only in a file that has shown, by QSOs in common, that it is a version of the same log.
_MUCH_CORRECTED = [
    _SAME_BUT_BAND,
    ("minute", "band", "call"),
    ("band", "serial", "call"),
    ("minute", "call", "received"),
    ("serial", "call", "received"),
    ("band", "serial", "received"),
]
_ALIKE_CALLS = 0.75  # difflib's ratio: one wrong character in four, or a lost /P

Part = tuple[str, int]  # a field of a QSO, and the place in it if it is an exchange


@dataclass(eq=False)
class Known:
    """A QSO of the log, or one about to be added."""

    versions: list[Qso]  # oldest first
    imported: list[bool]  # for each version

    @classmethod
    def of(cls, changes: Sequence[Change]) -> Self:
        return cls([change.qso for change in changes], [change.kind == "import" for change in changes])

    @property
    def now(self) -> Qso:
        return self.versions[-1]

    def correct(self, theirs: Sequence[Qso], form: str) -> str:
        """Take each value that this QSO never had: one that it had is from an old file.

        Returns the differences that are left, in words, or "".
        """
        offered = theirs[-1]
        taken = everything = self.now
        for part in _stated(offered):
            if not _agree(part, self.now, offered, form):
                everything = _with(everything, part, offered)
                is_new = not any(_agree(part, version, offered, form) for version in self.versions)
                if is_new or self._taken_back(part, theirs):
                    taken = _with(taken, part, offered)
        if taken != self.now:
            self.versions.append(taken)
            self.imported.append(True)
        return describe(taken, everything) if everything != taken else ""

    def _taken_back(self, part: Part, theirs: Sequence[Qso]) -> bool:
        """Whether our value came by import, and their history has all our steps and then goes back."""
        steps = _steps(part, self.versions)
        their_values = (_value(theirs[at], part) for at in _steps(part, theirs))
        return self.imported[steps[-1]] and all(
            _value(self.versions[at], part) in their_values for at in steps
        )


def match(
    contest: Contest, known: Sequence[Known], histories: Sequence[Sequence[Qso]], form: str
) -> list[Known | None]:
    """For each QSO of one file, given by its versions, the known QSO that it is, if any."""
    pairs = _Pairs(contest.exchange, histories, form)
    pairs.find(_SAME, known)
    if form == "wsem":
        pairs.find(_SAME_BUT_CALL, known)
        return pairs.found
    # A file of one band says nothing about another, where a station may be worked in the same minute.
    shared_bands = {ours.now.band for ours in pairs.found if ours}
    related = [ours for ours in known if ours.now.band in shared_bands]
    pairs.related = set(related)
    for names in _CORRECTED:
        pairs.find(names, known)
    if related and contest.exchange.serial_at is not None and not contest.rules.serials_per_band:
        pairs.find(_SAME_BUT_BAND, known)
    for names in _MUCH_CORRECTED:
        pairs.find(names, related)
    return pairs.found


class _Pairs:
    def __init__(self, exchange: Exchange, histories: Sequence[Sequence[Qso]], form: str) -> None:
        self._exchange = exchange
        self._histories = histories
        self._form = form
        self.found: list[Known | None] = [None] * len(histories)
        self.related: set[Known] = set()  # those of which the file seems to be another version

    def find(self, names: Sequence[str], among: Sequence[Known]) -> None:
        """Pair those that are still single, and agree in these facts in any of their versions."""
        if all(self.found):
            return
        used = set(self.found)
        index = defaultdict(list)
        for ours in (each for each in among if each not in used):
            for version in ours.versions:
                index[self._key(version, names)].append(ours)
        for at, versions in enumerate(self._histories):
            candidates = (
                ours
                for qso in versions
                for ours in index.get(self._key(qso, names), ())
                if ours not in used and ("call" in names or self._call_fits(ours, qso))
            )
            if self.found[at] is None:
                self.found[at] = next(candidates, None)
                used.add(self.found[at])

    def _key(self, qso: Qso, names: Sequence[str]) -> tuple[object, ...]:
        facts = {"minute": qso.time // MINUTE, "band": qso.band, "call": qso.call, "received": qso.received}
        # Without a serial only the time tells a QSO from its dupe.
        facts["serial"] = self._exchange.serial(qso.sent) or (_plain_mode(qso.mode), facts["minute"])
        return tuple(facts[name] for name in names)

    def _call_fits(self, ours: Known, qso: Qso) -> bool:
        """Two computers may well give one serial in one minute, and the second must not replace the first."""
        if VOID_CALL in (qso.call, ours.now.call):  # EDI drops a void QSO's call
            return True
        if self._form == "wsem":  # a corrected call would be among its versions
            return False
        if not self._exchange.serial(qso.sent) and qso.received != ours.now.received:
            return False
        alike = difflib.SequenceMatcher(None, qso.call, ours.now.call).ratio() >= _ALIKE_CALLS
        return alike or (ours in self.related and ours.imported[0])


def describe(old: Qso, new: Qso) -> str:
    """The QSO, and what differs in its new version."""
    return f"{stamp(old.time)} {old.call}: {differences(old, new)}"


def differences(old: Qso, new: Qso) -> str:
    pairs = zip(_words(old), _words(new), strict=True)
    return ", ".join(f"{was or '-'} → {now or '-'}" for was, now in pairs if was != now)


def _words(qso: Qso) -> list[str]:
    place = f"{qso.hz / 1000:.10g}" if qso.hz else qso.band and band_title(qso.band)
    state = _("void QSO") if qso.void else _("valid QSO")
    exchanges = (" ".join(qso.sent), " ".join(qso.received))
    return [stamp(qso.time), place, qso.mode, qso.call, *exchanges, qso.operator, state]


def _stated(qso: Qso) -> list[Part]:
    """What the file says of this QSO. A blank says nothing."""
    if qso.call == VOID_CALL:
        return [("void", 0)]
    parts = [(name, 0) for name in ("time", "band", "hz", "mode", "call", "operator")]
    parts += [(side, at) for side in ("sent", "received") for at in range(len(qso.sent))]
    return [("void", 0), *(part for part in parts if _value(qso, part))]


def _value(qso: Qso, part: Part) -> Any:
    name, at = part
    value = getattr(qso, name)
    return value[at] if isinstance(value, tuple) else value


def _with(qso: Qso, part: Part, source: Qso) -> Qso:
    name, at = part
    if name in ("band", "hz"):
        return replace(qso, band=source.band, hz=source.hz)
    old, new = getattr(qso, name), _value(source, part)
    return replace(qso, **{name: (*old[:at], new, *old[at + 1 :]) if isinstance(old, tuple) else new})


def _agree(part: Part, ours: Qso, theirs: Qso, form: str) -> bool:
    """As closely as the file's format can say it."""
    name = part[0]
    if name == "time":
        return ours.time // MINUTE == theirs.time // MINUTE
    if name == "hz" and form != "wsem":
        return abs(ours.hz - theirs.hz) < 1000
    if name == "mode" and form != "wsem":
        return _plain_mode(ours.mode) == _plain_mode(theirs.mode)
    return bool(_value(ours, part) == _value(theirs, part))


def _plain_mode(mode: str) -> str:
    """The modes that every format tells apart."""
    if mode in ("CW", "FM", ""):
        return mode
    return "SSB" if mode in PHONE else "DIGI"


def _steps(part: Part, versions: Sequence[Qso]) -> list[int]:
    """The versions that gave this part a value."""
    values = [_value(version, part) for version in versions]
    return [at for at, value in enumerate(values) if at == 0 or value != values[at - 1]]
