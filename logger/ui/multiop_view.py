"""The panel of the other computers: where each is, what clashes, and the chat."""

from contests.qso import stamp
from logger.desk.desk import Desk
from logger.multiop.multiop import MultiOp, Peer, where
from logger.network.plan import hosts_of, is_loopback
from logger.network.roster import CLOCK_TOLERANCE_SECONDS
from logger.ui.lines import Line, Span, fit, line, rule, spread, wrapped
from wsem_base.i18n import _
from wsem_base.text import plain


def mark(multiop: MultiOp) -> str:
    """For the header: how many computers are together."""
    if not multiop.active:
        return ""
    heard = sum(each.member.heard for each in multiop.peers)
    if not heard:
        return _("ALONE")
    return _("NET {heard}/{all}", heard=heard + 1, all=len(multiop.peers) + 1)


def banner(multiop: MultiOp, width: int, most_rows: int) -> list[Line]:
    """What stands until it is mended. It takes rows from the log, so that no passing message can hide it."""
    texts = list(multiop.warnings)
    if multiop.new_clashes:
        clashes = ". ".join(dict.fromkeys(reversed(multiop.new_clashes)))
        texts.append(_("Clashes, see NET. {clashes}", clashes=clashes))
    if 2 * len(texts) > most_rows:
        return [fit(line(f" {plain(text)}", "warning"), width) for text in texts[:most_rows]]
    lines: list[Line] = []
    for text in texts:
        first, *others = wrapped(text, width, "warning")
        rest = [span for row in others for span in row]  # on one row, which shows if it is cut
        lines += [first, rest] if rest else [first]
    return [fit(each, width) for each in lines]


def state(multiop: MultiOp) -> object:
    """It changes whenever the panel would."""
    rows = [_row(each, 80) for each in multiop.peers]
    return multiop.plan, multiop.has_one_listener, rows, multiop.clashes, multiop.troubles, list(multiop.chat)


def network(desk: Desk, width: int, height: int) -> list[Line]:
    multiop = desk.multiop
    lines = [rule(_("Computers"), width)]
    if not multiop.plan:
        lines += wrapped(_("This log is not shared. SHARE shares it"), width, "dim")
    elif listen := multiop.plan.listen:
        addresses = " ".join(f"{host}:{listen.port}" for host in hosts_of(listen))
        only = f" ({_('this computer only')})" if is_loopback(listen.host) else ""
        lines += wrapped(_("Shared at {addresses}", addresses=addresses) + only, width, "dim")
    lines += [_row(each, width) for each in multiop.peers]
    warnings = [*multiop.clashes[::-1], *multiop.troubles]
    if multiop.has_one_listener:
        warnings.append(_("Only one computer listens. Let a second: SHARE"))
    lines += [each for text in warnings for each in wrapped(text, width, "warning")]
    if (room := height - len(lines) - 1) > 0 and multiop.chat:
        texts = (f"{stamp(said.time, '%H:%M')} {said.text}" for said in list(multiop.chat)[-room:])
        lines += [rule(_("Chat"), width), *[each for text in texts for each in wrapped(text, width)][-room:]]
    return lines


def _row(peer: Peer, width: int) -> Line:
    member = peer.member
    said, role = member.state, "plain" if member.heard else "dim"
    spans: Line = []
    if said.counter:
        way: Span = (_("RUN") if said.presence.running else _("S&P"), role)
        if member.heard and (said.keyed or (said.air and said.air.granted)):
            way = (f"{_('TX'):<{len(way[0])}}", "error")
        off = member.clock is not None and abs(member.clock.ahead) >= CLOCK_TOLERANCE_SECONDS
        clock = _("{seconds} s", seconds=f"{round(member.clock.ahead):+d}") if member.clock else ""
        spans += [(f" {where(said.presence)} ", role), way, (f" {clock:>5}", "warning" if off else "dim")]
    link, link_role = (
        (_("ok") if peer.direct else _("relay"), "good") if member.heard else (_("LOST"), "error")
    )
    return spread(line(f" {peer.name}", role), [*spans, (f" {link:<5}", link_role)], width)
