"""How one part of the logger tells others what has happened, without knowing who they are."""

from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")


class Event(Generic[T]):
    """Listeners are called at once, on the announcer's thread, in the order in which they came."""

    def __init__(self) -> None:
        self._listeners: list[Callable[[T], object]] = []

    def listen(self, listener: Callable[[T], object]) -> None:
        self._listeners.append(listener)

    def announce(self, news: T) -> None:
        for listener in self._listeners:
            listener(news)
