"""What the operator gives to join computers: addresses (IPv4 only) and a passphrase."""

import ipaddress
import re
import secrets
import socket
from typing import NamedTuple

from logger.network.messages import Link, Trouble
from wsem_base.errors import WsemError, reason
from wsem_base.i18n import _

LOOPBACK, EVERY_ADDRESS = "127.0.0.1", "0.0.0.0"
USUAL_PORT = 7373
_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # none that looks like another
_STRONG_LENGTH = 12


class Plan(NamedTuple):
    passphrase: str
    listen: Link | None = None
    peers: tuple[Link, ...] = ()
    adapter: str = ""  # the one that had the address in `listen`, which is followed if that changes


def strong_passphrase() -> str:
    """79 bits."""
    return "-".join("".join(secrets.choice(_LETTERS) for _letter in range(4)) for _group in range(4))


def as_offered(passphrase: str) -> str:
    """One of the offered form may be typed in capitals, and with spaces or nothing for its hyphens."""
    groups = re.fullmatch(r"[-\s]*".join([f"([{_LETTERS}]{{4}})"] * 4), passphrase.lower())
    return "-".join(groups.groups()) if groups else passphrase


def weakness(passphrase: str) -> str:
    return _("A passphrase as short as this can be guessed") if len(passphrase) < _STRONG_LENGTH else ""


def is_loopback(address: str) -> bool:
    return address.startswith("127.")


def address_of(text: str, usual_host: str = "") -> Link:
    host, colon, port = text.strip().rpartition(":")
    if port and not (colon or port.isdigit()):
        host, port = port, str(USUAL_PORT)
    host = host or usual_host
    if not (
        re.fullmatch(r"[\w.-]{1,253}", host) and re.fullmatch("[0-9]{1,5}", port) and 0 < int(port) < 2**16
    ):
        raise WsemError(_("{text} is not an address like 192.168.1.5:7373", text=text))
    return Link(host, int(port))


def resolved(link: Link) -> Link:
    """It may wait for a name server."""
    try:
        return Link(socket.gethostbyname(link.host), link.port)
    except (OSError, UnicodeError) as error:
        raise WsemError(_("Cannot find {host}: {reason}", host=link.host, reason=reason(error))) from error


def own_hosts() -> dict[str, str]:
    """This computer's addresses other than loopback, each with its adapter."""
    import ifaddr

    every = ((each.ip, adapter.name) for adapter in ifaddr.get_adapters() for each in adapter.ips)
    return {host: name for host, name in every if isinstance(host, str) and not is_loopback(host)}


def hosts_of(listening: Link) -> list[str]:
    """At which the others reach a logger that listens there."""
    return [listening.host] if listening.host != EVERY_ADDRESS else list(own_hosts()) or [LOOPBACK]


def following_adapter(plan: Plan) -> Plan:
    """The plan with the address that its adapter has now."""
    if not (listen := plan.listen) or listen.host == EVERY_ADDRESS or is_loopback(listen.host):
        return plan
    own = own_hosts()
    if listen.host in own:
        return plan._replace(adapter=own[listen.host])
    host = next((host for host, adapter in own.items() if adapter == plan.adapter), listen.host)
    return plan._replace(listen=listen._replace(host=host))


def own_host_beside(host: str) -> str:
    """Our address on the local network of that other computer, or "" if it is on none of ours."""
    import ifaddr

    try:
        theirs = ipaddress.IPv4Address(host)
    except ValueError:
        return ""
    own = [
        ipaddress.IPv4Interface((each.ip, each.network_prefix))
        for adapter in ifaddr.get_adapters()
        for each in adapter.ips
        if isinstance(each.ip, str)
    ]
    if theirs.is_loopback or any(each.ip == theirs for each in own):
        return ""
    return next((str(each.ip) for each in own if theirs in each.network), "")


def trouble_text(link: Link, trouble: Trouble) -> str:
    return {
        "silent": _("No logger answers at {address}", address=link),
        "passphrase": _("Refused by {address}: the passphrase is wrong, or no wsem is there", address=link),
        "version": _("Refused by {address}: its version of wsem does not fit this one", address=link),
        "log": _("Refused by {address}: it has another log. To join it, name a new file", address=link),
        "itself": _("{address} is this logger itself", address=link),
    }[trouble]
