"""Calls and exchanges as a tired operator gets them wrong."""

import string
from collections import defaultdict
from random import Random

from contests.contest import Contest
from contests.places.calls import is_call


def one_character_off(word: str, rng: Random, first: int = 0) -> str:
    """Another letter for a letter, or another digit for a digit, from position `first` on."""
    at = rng.randrange(min(first, len(word) - 1), len(word))
    alphabet = string.digits if word[at].isdigit() else string.ascii_uppercase
    return word[:at] + rng.choice(alphabet.replace(word[at], "")) + word[at + 1 :]


def miscopied_exchange(contest: Contest, values: tuple[str, ...], rng: Random) -> tuple[str, ...] | None:
    """One field that the judges compare, wrong but well formed. Nobody miscopies a report."""
    exchange, ignored = contest.exchange, contest.rules.judging.not_compared
    positions = [
        at
        for at, field in enumerate(exchange.fields)
        if values[at] and field.type != "report" and field.key not in ignored
    ]
    for _attempt in range(200 if positions else 0):
        at = rng.choice(positions)
        wrong = exchange.spellings[at][one_character_off(values[at], rng, first=1)]
        if wrong and wrong.strip("0") and wrong != values[at]:
            return (*values[:at], wrong, *values[at + 1 :])
    return None


class CallBook:
    """The calls in use, kept apart so that a miscopied one has a single explanation."""

    def __init__(self) -> None:
        # Two calls that are one slip apart become equal when one character is left out.
        self._by_stem: defaultdict[str, set[str]] = defaultdict(set)

    def add(self, call: str) -> None:
        for stem in _stems(call):
            self._by_stem[stem].add(call)

    def resembling(self, call: str) -> set[str]:
        return {known for stem in _stems(call) for known in self._by_stem.get(stem, ())}

    def lookalike(self, call: str, rng: Random) -> str | None:
        """A call that nobody has, one letter off this one and further from all the others."""
        for _attempt in range(40):
            wrong = one_character_off(call, rng, first=len(call) - 2)
            if is_call(wrong) and self.resembling(wrong) == {call}:
                return wrong
        return None


def _stems(call: str) -> list[str]:
    return [call, *(call[:at] + call[at + 1 :] for at in range(len(call)))]
