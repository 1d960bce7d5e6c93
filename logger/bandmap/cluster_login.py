"""The name under which this computer logs in to a cluster."""

import random
import socket
import zlib

from contests.places.calls import split_call
from logger.log.logbook import Logbook

_NUMBERS = range(1, 100)  # DXSpider takes CALL-1 to CALL-99 as separate users


class Login:
    """The base call, since DXSpider refuses a `/`. A second login with one name ends the first."""

    def __init__(self, book: Logbook) -> None:
        self._book = book
        self._number = 0

    def __str__(self) -> str:
        if not self._number and self._book.is_shared:
            # The same at each start, so that the cluster keeps this computer's filters.
            here = f"{socket.gethostname()} {self._book.path.resolve()}".encode(errors="replace")
            self._number = _NUMBERS[zlib.crc32(here) % len(_NUMBERS)]
        call = split_call(self._book.entrant.call).home
        return f"{call}-{self._number}" if self._number else call

    def give_way(self) -> None:
        """Another computer has this name."""
        self._number = random.choice([number for number in _NUMBERS if number != self._number])
