"""The foot of the screen: the radio, the entry line, what is known of the call, and messages."""

from contests.bandplan import Level
from contests.bands import BANDS, band_title
from contests.places.calls import is_call
from contests.qso import stamp
from logger import wording
from logger.aids.call_info import Prospect
from logger.desk.desk import Desk
from logger.desk.mouse import EntryField
from logger.entry.entry_line import EntryLine
from logger.entry.his_exchange import HisExchange, Origin
from logger.entry.our_exchange import Ours
from logger.forms.overlays import Prompt
from logger.radio.tuning import Tuning, khz_text
from logger.transmit import messages
from logger.ui.lines import Line, Span, box, fit, length, line, linked, spread, wrapped
from logger.ui.timers import timers
from rigctl.devices import PTT, SPLIT, Reading
from rigctl.manual import ManualRadio
from rigctl.rigctld import RigctldRadio
from wsem_base.i18n import N_, _

MESSAGE_ROWS = 3
_OFFER_SECONDS = 600

_LEVELS = {
    Level.NOT_RECOMMENDED: (N_("Hint"), "warning"),
    Level.OFF_LIMITS: (N_("OFF LIMITS"), "error"),
    Level.FORBIDDEN: (N_("FORBIDDEN"), "error"),
}


def band_plan_line(desk: Desk, width: int) -> Line:
    clearance = desk.dial.plan.clearance(desk.dial.tuning)
    notices = timers(desk)
    if clearance.level:
        label, role = _LEVELS[clearance.level]
        notices.insert(0 if role == "error" else len(notices), (f"{_(label)}: {clearance.reason}", role))
    spans = [span for text, role in notices for span in (("─", "dim"), (f" {text} ", role))]
    return fit(spans, width, "─", "dim")


def radio_line(desk: Desk, entry: EntryLine, width: int) -> Line:
    run, station, sending, tuning = (
        desk.runs.all[entry.radio],
        desk.station,
        desk.sending,
        desk.dial.tuning_at(entry.radio),
    )
    reading, position = station.reading_of(entry.radio), station.positions[entry.radio]
    active = entry is desk.entry
    hz = reading.hz if reading.split else tuning.hz
    where = khz_text(hz) if hz else band_title(tuning.band)
    spans: Line = [(f" {where} {tuning.mode}", "strong" if active else "dim")]
    if len(station.positions) > 1:
        name = _("R{number}", number=entry.radio + 1)
        spans.insert(0, (f">{name}", "selected") if active else (f" {name}", "dim"))
    words: list[Span] = []
    if reading.split:
        khz = khz_text(reading.tx_hz) + "?" * reading.tx_doubted if reading.tx_hz else "?"
        words.append((_("split TX {khz}", khz=khz), "warning"))
    elif SPLIT in reading.blind:
        words.append((_("split?"), "dim"))
    if not isinstance(position.radio, ManualRadio):
        words.append(_link(reading))
    if station.sending_on(entry.radio) or (reading.ptt and reading.fresh):
        words.append((_("TX"), "error"))
    elif PTT in reading.blind:
        words.append((_("TX") + "?", "dim"))
    if position.keyer:
        way = _("RUN") if run.running else _("S&P")
        if active and desk.esm.on:
            way += " ESM"
        if run.auto_cq:
            way += f" {_('auto CQ')}"
        words.append((way, "plain"))
        if active and tuning.mode == "CW":
            words.append((_("{wpm} wpm", wpm=sending.wpm), "plain"))
    elif not run.running:
        words.append((_("S&P"), "plain"))
    if active and desk.rotator:
        bearing = desk.rotator.bearing
        words.append((_("ant {bearing}°", bearing="?" if bearing is None else round(bearing)), "plain"))
    spans += [span for word in words for span in (("  ", "plain"), word)]
    return spread(spans, _own_exchange(entry, tuning, "strong" if active else "dim"), width)


def _own_exchange(entry: EntryLine, dial: Tuning, role: str) -> Line:
    spans: Line = [
        (f" {_('Sent') if entry.draft.sent else _('Send')}  ", "dim"),
        (" ".join(entry.sent) + " ", role),
    ]
    if entry.draft.sent and entry.draft.ours.state is Ours.CUT:
        spans.append((_("cut short") + " ", "warning"))
    if not entry.tuning.is_near(dial):
        spans.append((_("on {where}", where=entry.tuning.title) + " ", "warning"))
    return spans


def _sending(desk: Desk) -> str:
    message = desk.sending.latest
    if not desk.station.sending_on(desk.sending.latest_radio) and message.progress.going:
        return ". ".join(
            filter(None, [_("Waiting to send: {text}", text=message.text), desk.station.waits_for])
        )
    if message.files:
        playing = (each.card.caption for each in desk.station.positions if each.card and each.card.caption)
        return next(playing, message.caption)  # the latest may be waiting its turn
    if message.voice:  # what it says is known only to whoever recorded it
        playing_memory = _("Playing voice memory {number}", number=message.memory)
        return f"{playing_memory}. {message.caption}" if message.caption else playing_memory
    return _("Sending: {text}", text=message.text)


def _link_trouble(desk: Desk) -> list[str]:
    reading, key = desk.station.reading, desk.keymap.title("vouch")
    if reading.vouched:
        return [_("You vouch for the frequency: type it whenever you tune. {key} ends this", key=key)]
    texts = [] if reading.fresh or reading.problem in desk.notices.latest.text else [reading.problem]
    if reading.fresh and reading.caution not in desk.notices.latest.text:
        texts.append(reading.caution)
    if reading.split and not reading.tx_hz:
        texts.append(_("The transmit frequency is not known: only the band is logged"))
    if desk.station.can_vouch:
        texts.insert(0, _("{key} vouches for the frequency shown, so that you can send", key=key))
    radio = desk.station.positions[desk.station.active].radio
    keyed = _("The transmitter may still be keyed: check it")
    owed = isinstance(radio, RigctldRadio) and not reading.fresh and not radio.owed_stop.settled.is_set()
    if owed and keyed not in desk.notices.latest.text:  # later news of the link must not displace this
        texts.insert(0, keyed)
    return texts


def _link(reading: Reading) -> Span:
    if reading.vouched:
        return _("BY HAND"), "error"
    return (_("rig ok"), "plain") if reading.fresh else (_("rig STALE"), "error")


def entry_line(desk: Desk, entry: EntryLine, width: int) -> Line:
    workspace, draft = desk.workspace, entry.draft
    active = entry is desk.entry and not (workspace.overlay or workspace.browser)

    def field(label: str, name: str, room: int, ghost: str) -> Line:
        text = getattr(draft, name)
        spans = box(text, room, active and draft.focus is text, ghost)
        return [(f" {label} ", "dim"), *linked(spans, EntryField(entry.radio, name))]

    spans: Line = []
    if entry.paper:
        spans += field(_("UTC"), "time", 6, "" if draft.time.text else stamp(entry.now, "%H%M"))
    offer = desk.search.offer if active else None
    spans += field(_("Call"), "call", 14, offer.call if offer else "")
    label = _("Exch")
    room = max(min(width - length(spans) - len(label) - 23, 24), 12)
    his = entry.his
    spans += field(label, "exchange", room, his.prefill)
    if draft.exchange.text.strip():
        spans += _understood(his)
    elif his.prefill and desk.book.contest.exchange.locator_at is None:
        spans.append((f" {_('a guess')}", "dim"))
    elif hint := his.hint:
        spans.append((f" {hint}", "dim"))
    return spans


def _understood(his: HisExchange) -> Line:
    """What would be logged. A prefilled value keeps its own colour."""
    values, rest = his.received
    role = "good" if all(values) and not rest else "warning"
    words = [(his.corrected_call, role)] if his.corrected_call else []
    for value, origin in zip(values, his.origins, strict=True):
        words.append((value or "?", "ghost" if origin in (Origin.PREFILLED, Origin.ACCEPTED) else role))
    words += [(f"{word}?", role) for word in rest]
    return [(" =", role), *((f" {text}", look) for text, look in words)]


def call_lines(desk: Desk) -> list[Line]:
    """Who it is and what the QSO would score; where it was worked and is needed."""
    entry, contest = desk.entry, desk.book.contest
    call = entry.call
    if not is_call(call):
        return [_offer_line(desk), _move_line(desk)]
    received = entry.his.received.values
    prospect = desk.entry.prospect(call, received)
    about = desk.call_info.whereabouts(call, contest.exchange.locator(received))
    verdict = _("DUPE") if prospect.is_dupe else wording.qso_score(contest, *prospect)
    first: Line = [(f" {call}  ", "strong"), (verdict, "error" if prospect.is_dupe else role_of(prospect))]
    if about.km is not None:
        distance = _("{km} km", km=f"{about.km:.0f}") + (f" {about.bearing}°" if about.km else "")
        first.append((f"  {'' if about.exact else '~'}{distance}", "plain"))
    first.append((f"  {about.name or _('unknown country')}", "plain"))
    worked = desk.book.sheet.worked(call)
    if not worked:
        return [first, line(" " + _("Not worked yet"), "dim")]
    needed = desk.call_info.still_needed(call, entry.now)
    places = [f"{BANDS[band].short} {'/'.join(modes)}".strip() for band, modes in needed.items()]
    times = [
        f"{BANDS[q.band].short if q.band else '?'} {q.mode} {stamp(q.time, '%H:%M')}" for q in worked[::-1]
    ]
    more = f" +{len(times) - 2}" if len(times) > 2 else ""
    second = _("Worked: {places}", places=", ".join(times[:2]) + more)
    return [
        first,
        [(f" {second}  ", "dim"), (_("Needed: {places}", places=", ".join(places) or "-"), "plain")],
    ]


def _offer_line(desk: Desk) -> Line:
    if not (spot := desk.search.offer):
        return line()
    prospect = desk.spotting.prospect(spot, desk.entry.now)
    if prospect.is_dupe:
        return [(f" {spot.call}  {_('DUPE')}", "dim")]
    verdict = wording.qso_score(desk.book.contest, *prospect)
    return [(f" {_('Space takes {call}', call=spot.call)}  ", "plain"), (verdict, role_of(prospect))]


def _move_line(desk: Desk) -> Line:
    if not (hint := desk.qsy.hint):
        return line()
    call, key = hint[0], desk.keymap.title("move")
    return line(
        " " + _("The key {key} moves {call} to {where}", key=key, call=call, where=hint[1].title), "dim"
    )


def role_of(prospect: Prospect) -> str:
    if not prospect.scores:
        return "dim" if prospect.is_dupe else "warning"
    return "multiplier" if prospect.is_multiplier else "good"


def marked(call: str, prospect: Prospect) -> Span:
    if prospect.is_dupe:
        return f"({call})", "dim"
    mark = "*" if prospect.is_multiplier else "+" if prospect.qso_score.bonus else ""
    return call + mark, role_of(prospect) if mark else "plain"


def check_line(desk: Desk, width: int) -> Line:
    """Calls that contain the typed one; after the bar, those one character from it."""
    partial, near = desk.matches()
    spans: Line = []
    for calls, room in ((partial, width * 3 // 5 if near else width), (near, width)):
        if near and calls is near:
            spans.append((" │", "dim"))
        for call in calls:
            if length(spans) + len(call) + 3 > room:
                break
            spans += [(" ", "plain"), marked(call, desk.entry.prospect(call))]
    return spans


def _unheard(desk: Desk) -> list[str]:
    """On any radio, each station that has not had our exchange whole. It stands until that is mended."""
    texts = []
    for entry in desk.entries.all:
        for qso in entry.closing.owed:
            if qso in entry.closing.owed_exchanges:
                key, text = "f2", _("{call} is logged, but your exchange did not go out whole", call=qso.call)
            else:
                key, text = "f5", _("{call} is logged, but his corrected call did not go out", call=qso.call)
            if entry is desk.entry and qso == desk.entries.last_here and desk.esm.can_mend(entry):
                key = (
                    "enter" if desk.esm.on and not (desk.workspace.overlay or desk.workspace.browser) else key
                )
                text += ". " + _("{key} sends it again", key=desk.keymap.title(key))
            texts.append(text)
        if entry.draft.ours.state is Ours.CUT:
            texts.append(_("Your exchange to {call} did not go out whole", call=entry.call))
    return texts


def _late_offer(desk: Desk) -> str:
    if not (late := desk.entries.late) or desk.entry.now > late.last_second + _OFFER_SECONDS:
        return ""
    text = _("{call} was entered after {time}. If the QSO was complete by then, KEEP moves it there")
    return text.format(call=desk.book.sheet.qsos[late.number].call, time=stamp(late.last_second, "%H:%M:%S"))


def message_lines(desk: Desk, width: int) -> list[Line]:
    workspace, overlay = desk.workspace, desk.workspace.overlay
    lines: list[Line] = []
    if isinstance(overlay, Prompt):
        way_out = _("Esc: close")
        room = width - len(overlay.label) - len(way_out) - 6
        lines.append(
            [(f" {overlay.label} ", "heading"), *box(overlay.text, room, True), (f" {way_out}", "dim")]
        )
    elif workspace.browser and workspace.browser.search and not overlay:
        found = _("Found: {count}", count=len(workspace.browser.numbers))
        lines.append(
            [
                (f" {_('Search')} ", "heading"),
                *box(workspace.browser.search, 24, True),
                (f" {found}", "plain"),
            ]
        )
    his, stack = desk.entry.his, desk.runs.active.stack
    texts = [
        (desk.multiop.bar, "error"),
        (desk.notices.problem, "error"),
        *((text, "warning") for text in (*_unheard(desk), *desk.entry.queries, _late_offer(desk))),
        (". ".join([*his.readings, *his.replacements]), "strong"),
        (
            _("Pasted lines waiting: {count}", count=len(workspace.pasted)) if workspace.pasted else "",
            "warning",
        ),
        *((_("Sked {sked}. SKED GO takes you there", sked=sked), "warning") for sked in desk.skeds.due[:1]),
        (_("Next: {calls}", calls=" ".join(stack)) if stack else "", "heading"),
        (desk.companion.hint() if desk.companion else "", "heading"),
        (
            "" if desk.notices.latest.text == desk.notices.problem else desk.notices.latest.text,
            desk.notices.latest.tone,
        ),
        (_sending(desk) if desk.station.sending else "", "plain"),
        *((text, "warning") for text in _link_trouble(desk)),
    ]
    return lines + [each for text, role in texts if text for each in wrapped(text, width, role)]


def keys_line(desk: Desk, width: int) -> Line:
    if desk.workspace.browser:
        wanted = {
            "enter": _("Edit"),
            "void": _("Void"),
            "undo": _("Undo"),
            "find": _("Search"),
            "stop": _("Back"),
        }
    elif desk.station.can_send:
        wanted = {key.lower(): _(label) for key, label in messages.LABELS.items() if key != messages.AGAIN}
        wanted["stop"] = _("Stop")
    else:
        wanted = {"wipe": _("Wipe"), "edit": _("Edit"), "export": _("Export"), "quit": _("Quit")}
    keys = "  ".join(f"{desk.keymap.title(action)} {label}" for action, label in wanted.items())
    return spread(
        line(f" {keys}", "bar"), line(f" {desk.keymap.title('help')} {_('Help')} ", "bar"), width, "bar"
    )
