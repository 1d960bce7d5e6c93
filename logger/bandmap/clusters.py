"""Several clusters as one source of spots, such as a skimmer beside a cluster."""

import re
from collections.abc import Callable, Sequence

from logger.bandmap.cluster import Cluster
from logger.bandmap.cluster_login import Login
from logger.bandmap.spots import Spot
from logger.log.logbook import Logbook
from wsem_base.errors import WsemError
from wsem_base.i18n import _


class Clusters:
    def __init__(self, addresses: Sequence[str], book: Logbook) -> None:
        self._all = [Cluster(address, Login(book)) for address in dict.fromkeys(addresses)]

    @property
    def online(self) -> bool:
        return any(each.online for each in self._all)

    @property
    def transcript(self) -> tuple[str, ...]:
        """Their latest lines other than live spots, in order. Of several, each bears its cluster's number."""
        said = sorted(
            (when, at, f"{number}: {line}" if len(self._all) > 1 else line)
            for number, each in enumerate(self._all, 1)
            for at, (when, line) in enumerate(each.transcript)
        )
        return tuple(line for _when, _at, line in said)

    def start(self, on_spot: Callable[[Spot], None], on_status: Callable[[str], None]) -> None:
        for each in self._all:
            each.start(on_spot, on_status)

    def close(self) -> None:
        for each in self._all:
            each.close()

    def addressed(self, text: str) -> tuple[Cluster, str]:
        """Whom a command is for, and the command: `2 SH/DX` is for the second."""
        numbered = re.fullmatch(r"([1-9]) +(.+)", text)
        if numbered and int(numbered[1]) <= len(self._all):
            return self._all[int(numbered[1]) - 1], numbered[2]
        return next((each for each in self._all if each.wants_password), self._main), text

    def spot(self, call: str, hz: int, mode: str) -> None:
        """Not kept for a link that is down: by then the station may have gone."""
        if not (main := self._main).online:
            raise WsemError(_("Not spotted: the cluster is not connected now"))
        main.send(f"DX {hz / 1000:.1f} {call} {mode}")

    @property
    def _main(self) -> Cluster:
        """The first that is no mere skimmer, which would drop our spots."""
        return min(self._all, key=lambda each: each.only_skims)
