"""Screen lines as plain data: runs of text, each with a role that the theme gives a look."""

import textwrap
from collections.abc import Iterable, Sequence

from logger.desk.mouse import Target
from logger.forms.textfield import TextField
from wsem_base.text import plain

Span = tuple[str, str]  # text and role
Line = list[Span]


class _Link(str):
    """A role that also says what a click means, so that it goes wherever the layout puts its text."""

    target: Target


def linked(spans: Line, target: Target) -> Line:
    links: Line = []
    for text, role in spans:
        link = _Link(role)
        link.target = target
        links.append((text, link))
    return links


def target_at(lines: Sequence[Line], x: int, y: int) -> Target | None:
    for text, role in lines[y] if 0 <= y < len(lines) else ():
        x -= len(text)
        if x < 0:
            return role.target if isinstance(role, _Link) else None
    return None


def line(text: str = "", role: str = "plain") -> Line:
    return [(text, role)]


def length(spans: Line) -> int:
    return sum([len(text) for text, _role in spans])  # a list is quicker, and every redraw comes here often


def fit(spans: Line, width: int, filler: str = " ", role: str = "plain") -> Line:
    """Padded or, with an ellipsis that shows it, cut to the width."""
    spare = width - length(spans)
    if spare >= 0:
        return [*spans, (filler * spare, role)]
    cut: Line = []
    room = max(width - 1, 0)
    for text, own_role in spans:
        cut.append((text[:room], own_role))
        room -= len(cut[-1][0])
    return [*cut, ("…"[:width], "dim")]


def spread(left: Line, right: Line, width: int, role: str = "plain") -> Line:
    """Where both do not fit, the left gives way."""
    return fit(fit(left, max(width - length(right), 0), role=role) + right, width)


def rule(title: str, width: int, role: str = "heading") -> Line:
    return fit([("─", "dim"), (f" {title} ", role)] if title else [], width, "─", "dim")


def block(lines: Sequence[Line], width: int, height: int) -> list[Line]:
    return [fit(each, width) for each in [*lines, *[line()] * height][: max(height, 0)]]


def beside(*blocks: Sequence[Line]) -> list[Line]:
    return [
        [span for part in parts for span in (("│", "dim"), *part)][1:] for parts in zip(*blocks, strict=True)
    ]


def wrapped(text: str, width: int, role: str = "plain") -> list[Line]:
    parts = [text] if len(text) < width else textwrap.wrap(text, max(width - 1, 1), break_on_hyphens=False)
    return [line(f" {plain(part)}", role) for part in parts]


def flowed(words: Iterable[Span], width: int, height: int) -> list[Line]:
    """Words set in lines; it takes no more of them than fit."""
    lines: list[Line] = [[]]
    for text, role in words:
        if lines[-1] and length(lines[-1]) + 1 + len(text) > width:
            if len(lines) >= height:
                lines[-1].append((" …", "dim"))
                break
            lines.append([])
        lines[-1] += [(" ", "plain"), (text, role)]
    return lines


def box(field: TextField, width: int, focused: bool, ghost: str = "", role: str = "field") -> Line:
    """A field between brackets, scrolled to keep its cursor in view. `ghost` follows the text, dimmed."""
    start = max(field.cursor - width + 1, 0) if focused else 0
    text, at = plain(field.text)[start:], field.cursor - start
    spans = (
        [(text[:at], role), (text[at : at + 1] or " ", "cursor"), (text[at + 1 :], role)]
        if focused
        else [(text, role)]
    )
    if ghost:
        spans.append((ghost if focused or not text else f" {ghost}", "ghost"))
    return [("[", "dim"), *fit(spans, width, role="field"), ("]", "dim")]
