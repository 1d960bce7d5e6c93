"""The forms that share a log, and that join one."""

import threading
from collections.abc import Callable
from pathlib import Path

from msgspec.structs import replace

from logger import settings
from logger.forms.entrants import FieldError
from logger.forms.form import Choice, Form, FormField
from logger.forms.rig_fields import RigFields
from logger.forms.textfield import TextField
from logger.network.local_copy import joined, last_equipment
from logger.network.messages import Link
from logger.network.plan import (
    EVERY_ADDRESS,
    LOOPBACK,
    USUAL_PORT,
    Plan,
    address_of,
    is_loopback,
    own_host_beside,
    strong_passphrase,
    weakness,
)
from logger.settings import Equipment
from wsem_base.errors import WsemError
from wsem_base.i18n import _

_NOWHERE = "none"


class _PlanForm(Form):
    """Until the operator sets where to listen, it follows the other computer's network, in plain view."""

    _follows_peer = True
    _beside_peer = ""  # our address on that network

    def _listen_field(self, text: str, hint: str) -> FormField:
        self._usual = self._offered = text
        return FormField("listen", _("Listen on"), TextField(text), hint, choices=self._places_to_listen)

    def _places_to_listen(self) -> list[Choice]:
        if self._beside_peer:
            first = [(self._beside_peer, _("the other computer's network"))]
        else:
            first = [] if self._has_remote_peer() else [(f"{LOOPBACK}:{USUAL_PORT}", _("this computer only"))]
        return [
            *first,
            (f"{EVERY_ADDRESS}:{USUAL_PORT}", _("the local network")),
            (_NOWHERE, _("do not listen")),
        ]

    def press(self, key: str, character: str = "") -> None:
        super().press(key, character)
        self._follow_peer()

    def choose(self, value: str) -> None:
        super().choose(value)
        self._follow_peer()

    def _peer_text(self) -> str:
        return self["peer"]

    def _peer_hosts(self) -> list[str]:
        return [word.partition(":")[0] for word in self._peer_text().split() if word != _NOWHERE]

    def _has_remote_peer(self) -> bool:
        return any(not is_loopback(host) and host != "localhost" for host in self._peer_hosts())

    def _follow_peer(self) -> None:
        host = next(filter(None, map(own_host_beside, self._peer_hosts())), "")
        self._beside_peer = host and f"{host}:{USUAL_PORT}"
        self._follows_peer = self._follows_peer and self["listen"] == self._offered
        if self._follows_peer and (offer := self._beside_peer or self._usual) != self._offered:
            self["listen"] = self._offered = offer

    def _addresses(self, key: str, usual_host: str = "") -> tuple[Link, ...]:
        try:
            return tuple(address_of(word, usual_host) for word in self[key].split() if word != _NOWHERE)
        except WsemError as error:
            raise FieldError(key, str(error)) from error

    def _plan(self) -> Plan:
        peers, listen = self._addresses("peer"), self._addresses("listen", LOOPBACK)
        if listen and is_loopback(listen[0].host) and self._has_remote_peer():
            raise FieldError(
                "listen", _("No other computer can reach {address}. → chooses another", address=listen[0])
            )
        if not self["passphrase"]:
            raise FieldError("passphrase", _("The passphrase is missing"))
        return Plan(self["passphrase"], next(iter(listen), None), peers)


class ShareForm(_PlanForm):
    def __init__(self, plan: Plan | None, then: Callable[[Plan], None], *, was_shared: bool = False) -> None:
        """For a log that was shared no new passphrase is offered: it would cut this computer off."""
        self._follows_peer = plan is None
        plan = plan or Plan("" if was_shared else strong_passphrase(), Link(LOOPBACK, USUAL_PORT))
        self._then, self._adapter = then, plan.adapter
        fields = [
            self._listen_field(str(plan.listen or _NOWHERE), _("→ chooses the local network")),
            FormField(
                "passphrase",
                _("Passphrase"),
                TextField(plan.passphrase),
                _("The same on every computer. Write it down"),
            ),
            FormField(
                "peer",
                _("Other computer"),
                TextField(" ".join(map(str, plan.peers))),
                _("HOST:PORT of one that already shares this log. May be left empty"),
            ),
        ]
        super().__init__(_("Share this log"), fields)

    def warning(self) -> str:
        return weakness(self["passphrase"])

    def save(self) -> None:
        plan = self._plan()
        if not (plan.listen or plan.peers):
            raise FieldError("listen", _("Listen, or give another computer"))
        self._then(plan._replace(adapter=self._adapter))


class JoinForm(_PlanForm):
    """It searches the local network until `close`. The log is fetched in a thread, and `path` is set last."""

    def __init__(self) -> None:
        from logger.network.discovery import Search

        self._finder = Search()
        self._fetching = False
        self.plan: Plan | None = None
        self.path: Path | None = None
        hint = _("→ chooses among those found, or type HOST:PORT")
        fields = [
            FormField("peer", _("Other computer"), hint=hint, choices=self._found_logs),
            FormField("passphrase", _("Passphrase"), hint=_("SHARE shows it on the other computer")),
            self._listen_field(
                _NOWHERE, _("If the first computer fails, the others meet at one that listens")
            ),
        ]
        self._rig = RigFields(self, last_equipment())
        super().__init__(_("Join a shared log"), [*fields, *self._rig.fields], stepwise=True)
        threading.Thread(target=self._rig.look_around, name="radios", daemon=True).start()

    def press(self, key: str, character: str = "") -> None:
        if not self._rig.press(key, character):
            super().press(key, character)

    def close(self) -> None:
        self._finder.close()

    def _found_logs(self) -> list[Choice]:
        return [(found.address, found.title) for found in self._finder.found]

    def _peer_text(self) -> str:
        """The only one found is meant, if none is given."""
        found = self._found_logs()
        return self["peer"] or (found[0][0] if len(found) == 1 else "")

    def _try_to_save(self) -> None:
        super()._try_to_save()
        self.done = False

    def save(self) -> None:
        self["peer"] = self._peer_text()
        plan = self._plan()
        if not plan.peers:
            raise FieldError("peer", _("Choose a computer, or type its address"))
        equipment = self._rig.equipment()
        if not self._fetching:
            self._fetching, self.problem, self.status = True, "", _("Fetching the log…")
            threading.Thread(target=self._fetch, args=(plan, equipment), name="join", daemon=True).start()

    def _fetch(self, plan: Plan, equipment: Equipment) -> None:
        from logger.network.joining import WrongPassphrase, fetch_records

        try:
            records = fetch_records(plan)
            if not self.done:
                path = joined(records)
                had = settings.remembered().equipment_for(path)
                # The form shows only the first radio. If that is the same, so is all the rest.
                if (equipment.rigs, equipment.keyers) != (had.rigs[:1], had.keyers[:1]):
                    had = replace(equipment, rotator=had.rotator, histories=had.histories)
                settings.remember(path, path.stem, None, had)
                self.plan, self.path = plan, path
        except WsemError as error:
            self.problem, self.status = str(error), ""
            self.go_to("passphrase" if isinstance(error, WrongPassphrase) else "peer")
        finally:
            self._fetching = False
