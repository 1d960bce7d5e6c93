"""One radio's logged QSOs in which the other station has still to hear our exchange or his corrected call."""

from collections.abc import Iterator

from contests.qso import Qso
from logger.entry.our_exchange import Attempt, OurExchange, Ours
from logger.log.logbook import Logbook
from logger.radio.tuning import Tuning
from rigctl.devices import Message


class Closing:
    def __init__(self, book: Logbook) -> None:
        self._book = book
        self._ours: dict[int, OurExchange] = {}  # by the QSO's number

    def add(self, qso: Qso, ours: OurExchange) -> None:
        self.give_up()
        if ours.state in (Ours.GOING, Ours.CUT) or ours.miscalled(qso.call):
            self._ours[qso.number] = ours

    def give_up(self) -> None:
        """Forget what was cut: the operator has been told, and has gone on."""
        self._ours = {number: ours for number, ours in self._ours.items() if ours.is_going}

    def sends_exchange(self, qso: Qso, message: Message, whole: bool, here: Tuning) -> None:
        if (ours := self._ours.get(qso.number)) and ours.attempts[-1].sent.tuning.is_near(here):
            sent = ours.attempts[-1].sent._replace(values=qso.sent, to=qso.call)
            ours.attempts.append(Attempt(sent, message, whole, ""))

    def corrections_to(self, qso: Qso) -> list[Message] | None:
        """The messages with his corrected call so far; None if he needs none."""
        ours = self._ours.get(qso.number)
        return ours.corrections if ours and ours.miscalled(qso.call) else None

    def _standing(self) -> Iterator[tuple[Qso, OurExchange]]:
        pairs = ((self._book.sheet.qsos[number], ours) for number, ours in self._ours.items())
        return ((qso, ours) for qso, ours in pairs if not (qso.void or ours.is_going))

    @property
    def owed_exchanges(self) -> list[Qso]:
        """Those in which our exchange was cut or refused."""
        return [qso for qso, ours in self._standing() if ours.state is Ours.CUT]

    @property
    def owed(self) -> list[Qso]:
        """The same, and those in which his corrected call has not gone out."""
        return [qso for qso, ours in self._standing() if ours.state is Ours.CUT or ours.miscalled(qso.call)]

    @property
    def calls(self) -> list[str]:
        """Of those that are owed, or would be if the transmitter stopped now."""
        going = [self._book.sheet.qsos[number] for number, ours in self._ours.items() if ours.is_going]
        return [qso.call for qso in (*self.owed, *going)]
