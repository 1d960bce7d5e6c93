"""The extra panels. Each draws itself, title first, in the room that it is given."""

from bisect import bisect_left
from collections.abc import Callable
from itertools import groupby
from operator import itemgetter

from contests.bandplan import Level
from contests.bands import BANDS, band_title
from contests.describe import kind_name
from contests.places.locators import centre
from contests.qso import MINUTE, stamp
from logger import wording
from logger.aids import progress
from logger.bandmap.clusters import Clusters
from logger.bandmap.spots import Spot
from logger.desk.desk import Desk
from logger.radio.tuning import Tuning
from logger.ui.entry_view import marked
from logger.ui.lines import Line, Span, flowed, line, linked, rule, wrapped
from logger.ui.log_view import distance_text
from logger.ui.multiop_view import network
from wsem_base.i18n import _

_BARS = " ▁▂▃▄▅▆▇█"
_GRAPH_MINUTES = 10
_SCALE = {
    Level.FINE: ("═", "good"),
    Level.NOT_RECOMMENDED: ("·", "dim"),
    Level.OFF_LIMITS: ("-", "warning"),
    Level.FORBIDDEN: ("X", "error"),
}


def bandmap(desk: Desk, width: int, height: int) -> list[Line]:
    tuning, now = desk.dial.tuning, desk.entry.now
    title = rule(
        f"{_('Band map {band}', band=band_title(tuning.band))} {desk.spotting.filter}".strip(), width
    )
    if tuning.band not in desk.book.contest.rules.bands:
        return [title]
    spots = desk.spotting.on(tuning.band)
    dial = desk.station.reading.hz if tuning.hz else 0
    rows: list[tuple[int, Spot | Span]] = [(spot.hz, spot) for spot in spots]
    rows += _segment_edges(desk, tuning)
    rows += [(dial, (f"◄ {_('you')}", "selected"))] if dial else []
    rows.sort(key=itemgetter(0))
    room = max(height - 3, 0)
    start = max(min(bisect_left(rows, dial, key=itemgetter(0)) - room // 2, len(rows) - room), 0)
    lines = [title, *_scale(desk, tuning, dial, width)]
    for hz, row in rows[start : start + room]:
        khz = f" {hz / 1000:7.1f} "
        if isinstance(row, Spot):
            lines.append(linked([(khz, "plain"), *_spot(desk, row, now)], row))
        else:
            lines.append([(khz, "dim"), row])
    return lines


def _segment_edges(desk: Desk, tuning: Tuning) -> list[tuple[int, Span]]:
    band, plan = BANDS[tuning.band], desk.book.contest.rules.frequencies
    edges: list[tuple[int, Span]] = []
    for segments, role in ((plan.recommended, "dim"), (plan.forbidden, "error")):
        for segment in segments:
            if band.low_khz <= segment.khz[0] <= band.high_khz and (
                role == "dim" or segment.mode in (None, tuning.mode)
            ):
                name = (segment.mode or "") if role == "dim" else _("FORBIDDEN")
                ends = zip(segment.khz, "┌└", strict=True)
                edges += [(round(khz * 1000), (f"{corner} {name}", role)) for khz, corner in ends]
    return edges


def _scale(desk: Desk, tuning: Tuning, dial: int, width: int) -> list[Line]:
    """The band from left to right as the band plan has it for this mode, and under it the dial."""
    band = BANDS[tuning.band]
    segments = desk.book.contest.band_plan.recommended(tuning.band, "")
    low = max(min((s[0] for s in segments), default=0) - 20, band.low_khz)
    high = min(max((s[1] for s in segments), default=band.high_khz) + 20, band.high_khz)
    left, right = f" {low:.0f} ", f" {high:.0f} "
    cells = max(width - len(left) - len(right), 1)
    step = (high - low) * 1000 / cells
    middles = (round(low * 1000 + (cell + 0.5) * step) for cell in range(cells))
    looks = (_SCALE[desk.dial.plan.clearance(tuning._replace(hz=hz)).level] for hz in middles)
    scale = [(mark * len(list(run)), role) for (mark, role), run in groupby(looks)]
    at = int((min(dial, high * 1000 - 1) - low * 1000) // step)
    on_scale = low * 1000 <= dial <= high * 1000
    pointer = line(" " * (len(left) + at) + "▲", "strong") if on_scale else line()
    return [[(left, "dim"), *scale, (right, "dim")], pointer]


def _spot(desk: Desk, spot: Spot, now: int) -> Line:
    prospect = desk.spotting.prospect(spot, now)
    call, role = marked(spot.call, prospect)
    qso_score = wording.brief_qso_score(prospect.qso_score)
    if prospect.scores:
        kind = _("mult") if prospect.is_multiplier else _("new")
        if prospect.at_least and not prospect.qso_score.points:  # all depends on a distance that is not known
            qso_score = f"{kind} +{prospect.qso_score.bonus}" if prospect.qso_score.bonus else kind
        else:
            qso_score = f"{kind} {'~' if prospect.at_least else ''}{qso_score.rstrip('*')}"
    age = _("{minutes}m", minutes=int(desk.clock.now() - spot.time) // MINUTE)
    return [
        (call, role),
        (" " * max(11 - len(call), 1), "plain"),
        (f"{qso_score:<12}", "plain" if prospect.scores else "dim"),
        (f"{age:>4}", "dim"),
    ]


def rate(desk: Desk, width: int, height: int) -> list[Line]:
    book, now = desk.book, desk.entry.now
    last_10, last_60 = (progress.hourly_rate(book, now, minutes) for minutes in (10, 60))
    lines = [
        rule(_("Rate"), width),
        line(" " + _("10 min: {fast}/h   60 min: {slow}/h", fast=last_10, slow=last_60)),
    ]
    if best := progress.best_distance(book):
        lines.append(
            line(" " + _("Best DX: {call}, {km} km", call=best[0].call, km=distance_text(book, *best)))
        )
    step, columns = _GRAPH_MINUTES * MINUTE, min(max((width - 2) // 2, 1), 24)
    ends = [now + MINUTE - back * step for back in reversed(range(columns))]
    counts = [progress.qsos_between(book, end - step, end) for end in ends]
    rows, top = min(max(height - len(lines) - 1, 1), 6), max(*counts, 1)
    for row in reversed(range(rows)):
        eighths = (-(-count * rows * 8 // top) - row * 8 for count in counts)
        lines.append(line(" " + "".join(_BARS[min(max(part, 0), 8)] * 2 for part in eighths), "heading"))
    scale = _(
        "{minutes} min a bar, top {rate}/h", minutes=_GRAPH_MINUTES, rate=max(counts) * 60 // _GRAPH_MINUTES
    )
    return [*lines, line(f" {scale}", "dim")]


def needed(desk: Desk, width: int, height: int) -> list[Line]:
    band, _hz, mode = desk.dial.tuning
    calls = progress.needed_again(desk.book, desk.call_info, desk.entry.now, band, mode)
    title = rule(_("Needed on {band} {mode}", band=band_title(band), mode=mode), width)
    words = (marked(call, desk.call_info.prospect(call, desk.entry.now, band, 0, mode)) for call in calls)
    lines = flowed(words, width - 2, height - 1)
    return [title, *(lines if lines[0] else wrapped(_("Nobody from the log is needed here"), width, "dim"))]


def multipliers(desk: Desk, width: int, height: int) -> list[Line]:
    band, _hz, mode = desk.dial.tuning
    lines = [rule(_("Multipliers {band}", band=band_title(band)), width)]
    lists = list(progress.checklists(desk.book, desk.entry.now, band, mode))
    if not lists:
        return [*lines, *wrapped(_("This contest has no multipliers"), width, "dim")]
    room = max((height - 1) // len(lists), 2)
    for each in lists:
        label = _("Worked ({kind}): {count}", kind=kind_name(each.each), count=len(each.worked))
        missing = [*((f"{v}*", "multiplier") for v in each.elsewhere), *((v, "plain") for v in each.missing)]
        # The two share the room, and each may have what the other leaves.
        words = [(label, "heading"), *((value, "strong") for value in each.worked)]
        if each.worked and each.worked[0].isdigit():  # or the count would pass for a zone
            words.insert(1, ("│", "dim"))
        left = room - len(flowed(words, width - 2, room // 2))
        wanted = flowed([(_("Missing:"), "heading"), *missing], width - 2, left) if missing else []
        lines += flowed(words, width - 2, room - len(wanted)) + wanted
    return lines


def squares(desk: Desk, width: int, height: int) -> list[Line]:
    """North is up, and the own square is in the middle."""
    book, band = desk.book, desk.dial.tuning.band
    exchange = book.contest.exchange
    own = exchange.locator(exchange.sent_by(book.entrant, 1, ""))[:4]
    lines = [rule(_("Map {band}", band=band_title(band)), width)]
    if not centre(own):
        return [*lines, *wrapped(_("This contest has no locators"), width, "dim")]
    worked = progress.worked_locators(book, band, len(own))
    east, north = progress.grid_position(own)
    columns, rows = min(max((width - 4) // 3, 1), 18 if len(own) == 2 else 60), max(height - 3, 1)
    eastings = range(east - columns // 2, east - columns // 2 + columns)
    heads = (progress.grid_locator(x, north, len(own))[::2] for x in eastings)
    lines.append(line("   " + "".join(f"{head:>3}" for head in heads), "dim"))
    shown = set()
    for y in range(north + rows // 2, north + rows // 2 - rows, -1):
        names = [progress.grid_locator(x, y, len(own)) for x in eastings]
        if names[0]:
            shown.update(names)
            lines.append(
                [(f" {names[0][1::2]:<2}", "dim"), *(_square(name, own, name in worked) for name in names)]
            )
    beyond = sorted(worked - shown)
    return lines + (
        flowed([(_("Farther:"), "dim"), *((name, "plain") for name in beyond)], width - 2, 1)
        if beyond
        else []
    )


def _square(name: str, own: str, worked: bool) -> Span:
    if name == own:
        return (f"@{name[-2:]}" if worked else "  @"), "strong"
    return (f" {name[-2:]}", "good") if worked else ("  ·", "dim")


def skeds(desk: Desk, width: int, height: int) -> list[Line]:
    """Those to come, and then the missed ones."""
    coming = desk.skeds.coming(desk.entry.now)
    lines = [
        linked(line(f" {sked}", "warning" if sked in desk.skeds.due else "plain"), sked) for sked in coming
    ]
    missed = [sked for sked in desk.skeds.open() if sked not in coming]
    lines += [linked(line(f" {sked}  {_('missed')}", "dim"), sked) for sked in reversed(missed)]
    return [rule(_("Skeds"), width), *(lines or wrapped(_("No sked is coming"), width, "dim"))]


def notes(desk: Desk, width: int, height: int) -> list[Line]:
    texts = (f"{stamp(note.time, '%H:%M')} {note.text}" for note in desk.book.notes[-height:])
    return [rule(_("Notes"), width), *[each for text in texts for each in wrapped(text, width)][1 - height :]]


def cluster(desk: Desk, width: int, height: int) -> list[Line]:
    """What it has said besides its live spots, the latest at the bottom."""
    title, source = rule(_("Cluster"), width), desk.spotting.source
    if not isinstance(source, Clusters):
        return [title, *wrapped(_("No cluster is connected"), width, "dim")]
    lines = [each for text in source.transcript[-height:] for each in wrapped(text, width)]
    return [title, *lines[1 - height :]]


PANELS: dict[str, Callable[[Desk, int, int], list[Line]]] = {
    "bandmap": bandmap,
    "rate": rate,
    "needed": needed,
    "multipliers": multipliers,
    "map": squares,
    "skeds": skeds,
    "notes": notes,
    "cluster": cluster,
    "network": network,
}
