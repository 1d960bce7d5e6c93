"""The `[judging]` part of a rule file."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from wsem_base.schema import Table

if TYPE_CHECKING:
    from contests.schema import Rules


class Judging(Table, frozen=True):
    minutes_apart: int = 3


def judging_mistakes(rules: "Rules") -> Iterator[tuple[str, str]]:
    """Each key that contradicts the rest of the file, with the problem in words."""
    yield from ()
