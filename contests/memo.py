"""A table that fills itself, for what is asked a million times in judging a contest."""

from collections.abc import Callable
from typing import TypeVar

K = TypeVar("K")
V = TypeVar("V")

_MAX_SIZE = 200_000


class Memo(dict[K, V]):
    """`memo[key]` is `work_out(key)`, at the cost of a dictionary look-up once it is known."""

    def __init__(self, work_out: Callable[[K], V]) -> None:
        self._work_out = work_out

    def __missing__(self, key: K) -> V:
        if len(self) > _MAX_SIZE:
            self.clear()
        value = self[key] = self._work_out(key)
        return value
