"""Forms, pages of text, and the start menu."""

from logger.common.help import KeyTester
from logger.desk.mouse import FormChoice, MenuItem
from logger.forms.form import Form
from logger.forms.overlays import Page
from logger.forms.start_menu import StartMenu
from logger.ui.lines import Line, block, box, fit, line, linked, rule, wrapped
from wsem_base import program
from wsem_base.i18n import _

_CHOICE_ROWS = 5


def form_lines(form: Form, width: int, height: int) -> list[Line]:
    label_width = max(len(field.label) for field in form.fields)
    rows: list[Line] = []
    focus_at = focus_ends = 0
    for field in form.fields:
        focused = field is form.focus
        role = "selected" if focused and form.untouched else "field"
        label = (f"{'>' if focused else ' '}{field.label:<{label_width}} ", "strong" if focused else "dim")
        value = box(field.value, min(width - label_width - 5, 56), focused, role=role)
        rows.append(linked([label, *value], field))
        if focused:
            focus_at = len(rows) - 1
            rows += _choice_lines(form, label_width + 3)
            focus_ends = len(rows)
    notes = [
        (form.problem, "error"),
        (form.status, "good"),
        (form.warning(), "warning"),
        (form.focus.hint, "plain"),
    ]
    foot = [each for text, role in notes if text for each in wrapped(text, width, role)][:3]
    foot = (foot or [each for text in form.footnotes for each in wrapped(text, width, "dim")])[:3]
    if form.stepwise:
        keys = _("Enter: next field   ←→: choose   Ctrl+S: save   Esc: cancel")
    else:
        keys = _("Enter: save   Tab: next field   Esc: cancel")
    room = max(height - 2 - max(len(foot), 2), 1)
    start = min(max(min(focus_ends + 1, len(rows)) - room, 0), focus_at)
    title = f"{form.title} ↓" if start + room < len(rows) else form.title
    return [
        rule(title, width),
        *block([*block(rows[start:], width, room), *foot], width, height - 2),
        line(f" {keys}", "dim"),
    ]


def _choice_lines(form: Form, indent: int) -> list[Line]:
    choices, text = form.choices(), form.focus.value.text
    at = next((at for at, (value, _meaning) in enumerate(choices) if value == text), 0)
    start = max(min(at - _CHOICE_ROWS // 2, len(choices) - _CHOICE_ROWS), 0)
    value_width = max(
        (len(value) for value, meaning in choices[start : start + _CHOICE_ROWS] if meaning), default=0
    )
    lines = [
        linked(
            line(
                f"{'•' if value == text else '':>{indent - 1}} {value:<{value_width}}  {meaning}",
                "heading" if value == text else "plain",
            ),
            FormChoice(value),
        )
        for value, meaning in choices[start : start + _CHOICE_ROWS]
    ]
    if start + _CHOICE_ROWS < len(choices):
        lines.append(line(f"{'':{indent}}…", "dim"))
    return lines


def page_lines(page: Page, width: int, height: int) -> list[Line]:
    roles = dict.fromkeys(page.headings, "heading")
    rows = [each for text in page.lines for each in wrapped(text, width, roles.get(text, "plain"))]
    room = max(height - 2, 1)
    page.top = min(page.top, max(len(rows) - room, 0))
    more = _("↑↓ PgUp PgDn: more   Esc: close") if len(rows) > room else _("Esc: close")
    return [rule(page.title, width), *block(rows[page.top :], width, room), line(f" {more}", "dim")]


def tester_lines(tester: KeyTester, width: int, height: int) -> list[Line]:
    title = rule(_("Press keys to see their names. Esc twice closes"), width)
    return [title, *(line(f" {text}") for text in tester.lines[1 - height :])]


def menu_lines(menu: StartMenu, width: int, height: int) -> list[Line]:
    top = fit(line(f" {program.NAME_AND_VERSION}", "bar"), width, role="bar")
    if menu.form:
        return [top, *form_lines(menu.form, width, height - 1)]
    label_width = max(len(item.label) for item in menu.items)
    rows = [
        [
            (
                f"{'>' if at == menu.at else ' '}{at + 1:>2}  {item.label:<{label_width}} ",
                "selected" if at == menu.at else "strong",
            ),
            (f" {item.detail}", "dim"),
        ]
        for at, item in enumerate(menu.items)
    ]
    rows = [linked(row, MenuItem(at)) for at, row in enumerate(rows)]
    room = max(height - 4, 1)
    keys = fit(line(" " + _("↑↓: choose   Enter: open   Esc: quit"), "bar"), width, role="bar")
    return [
        top,
        rule(menu.title, width),
        line(),
        *block(rows[max(menu.at + 1 - room, 0) :], width, room),
        keys,
    ]
