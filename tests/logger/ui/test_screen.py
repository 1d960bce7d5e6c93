import tempfile
import time
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from logger.common.clock import Clock
from logger.common.keymap import ACTIONS, Keymap
from logger.settings import Settings, load_settings, settings_path
from logger.ui import panels
from logger.ui.themes import THEMES
from rigctl.station import Position
from support.desks import Operator
from support.keyers import FakeKeyer, FakeRadio
from support.logs import STATIONS, new_log
from wsem_base import i18n
from wsem_base.errors import WsemError

NAMED_KEYS = sorted({key for action in ACTIONS for key in action.keys if len(key) > 1} - {"ctrl+e"})
# Not the commands that reach outside: the cluster, the export and the settings.
COMMANDS = [f"{a.name} 1\r" for a in ACTIONS if a.name not in ("cluster", "export", "lang", "theme")]
TYPING = [
    "ua3aaa",
    " ",
    "1 ko85ab",
    "7020\r",
    "cw\r",
    "?",
    ";",
    "=",
    "'",
    "\\",
    "я",
    "{tab}",
    "{down}",
    "{left}",
    "\r",
]
STEPS = st.lists(
    st.sampled_from([*TYPING * 6, *COMMANDS, *(f"{{{key}}}" for key in NAMED_KEYS)]), min_size=15, max_size=40
)


@settings(max_examples=20)
@given(st.sampled_from(list(STATIONS)), st.booleans(), STEPS, st.integers(1, 200), st.integers(1, 60))
def test_any_keys_on_any_size_draw_a_screen_of_that_size(name, paper, steps, width, height):
    with tempfile.TemporaryDirectory() as folder:
        op = Operator(new_log(Path(folder, "x"), name), [Position(FakeRadio(), FakeKeyer())], paper=paper)
        try:
            for step in steps:
                assert list(map(len, op.type(step).lines(width, height))) == [width] * height
        finally:
            op.close()


def test_the_entry_line_never_moves(op):
    rows = set()
    for keys in ("", "ua3aaa 1 ko85\r", "7045\rua3aaa 2\r", "{ctrl+b}", "{up}", "\r", "{escape}{escape}:"):
        rows.add(next(row for row, line in enumerate(op.type(keys).lines()) if " Exch [" in line))
    assert len(rows) == 1


def test_panels_are_a_key_away_at_80x24_and_in_view_on_a_large_terminal(op):
    titles = ("Band map", "Rate", "Needed on", "Multipliers", "Map 80")
    assert not any(title in op.screen() for title in titles)
    assert all(title in op.screen(160, 45) for title in titles)


def test_long_calls_are_not_cut(sit_down):
    op = sit_down("siberia-fd").type("10368100\rua0/ra9yaa/qrp 57 1234 no33mp\r")
    assert "UA0/RA9YAA/QRP 57 1234 NO33MP" in op.screen()


def test_a_broken_panel_is_reported_once_and_logging_goes_on(op, monkeypatch):
    del op.desk.background.report
    monkeypatch.setitem(panels.PANELS, "bandmap", lambda *_: 1 / 0)
    op.type("{ctrl+b}").wait_for("Internal error: division by zero")
    assert "Score 5" in op.type("ua3aaa 1 ko85\r").screen()
    assert Path(f"{op.book.path}.errors.txt").read_text().count("ZeroDivisionError") == 1


def test_a_failing_background_task_is_reported(op):
    del op.desk.background.report
    op.desk.background.start(lambda: [][0], print)
    op.wait_for("Internal error: list index")


def test_a_jump_of_the_computers_clock_is_noted_and_moves_no_set_clock(op, monkeypatch):
    real, own = time.time, Clock(1000)
    op.desk.clock = op.entry._clock = Clock()
    op.type("ua3aaa 1 ko85\r").desk.tick()
    monkeypatch.setattr(time, "time", lambda: real() - 3600)
    assert "clock jumped by -3600 s" in op.screen()
    assert (len(op.book.notes), own.jump(), own.now() > 999) == (1, 0, True)
    assert [q.sent[0] for q in op.type("ua3bbb 1 ko85\r").book.qsos] == ["001", "002"]


def test_every_action_has_a_handler_and_a_line_of_help(op):
    assert {action.name for action in ACTIONS} == set(op.controls.commands._table)
    page = op.type("?").screen(80, 120)
    assert all(action.name.upper() in page for action in ACTIONS if action.help)


def test_keys_can_be_rebound_and_tested(sit_down):
    op = sit_down(settings=Settings(keys={"wipe": "f12", "f1": ("ctrl+v", "`")}))
    assert not op.type("ua3{ctrl+w}").entry.empty
    assert op.type("{f12}").entry.empty
    assert "ctrl+v                  f1" in op.type("keys\r{ctrl+v}").screen()


@pytest.mark.parametrize("keys", [{"whipe": "f12"}, {"wipe": "a"}, {"wipe": "control-w"}])
def test_a_bad_binding_names_its_key(keys):
    with pytest.raises(WsemError, match=f"keys.{next(iter(keys))}"):
        Keymap(Settings(keys=keys))


def test_theme_and_language_are_saved_beside_the_users_comments(op):
    settings_path().write_bytes('# мои настройки\r\nwpm = 22\r\n[keys]\r\nwipe = "f12"\r\n'.encode("cp1251"))
    assert "Позывной" in op.type("theme\rlang\r").screen()
    assert load_settings() == Settings("ru", "light", 22, keys={"wipe": "f12"})
    assert "# мои настройки" in settings_path().read_text("utf-8")


def test_themes_use_the_16_colours_only():
    from rich.style import Style

    assert THEMES["dark"].keys() == THEMES["light"].keys()
    for look in (look for theme in THEMES.values() for look in theme.values()):
        style = Style.parse(look)
        assert max(style.color.number, style.bgcolor.number) < 16
        assert style.color != style.bgcolor


def test_the_russian_screen_fits_80_columns(sit_down):
    i18n.set_language("ru")
    op = sit_down(positions=[Position(FakeRadio(), FakeKeyer())]).type("ua3aaa\r1 ko85\rua3aaa 2")
    assert "ПОВТОР" in op.screen()
    assert "…" not in op.screen()


@pytest.mark.parametrize("height", range(14, 20))
def test_a_low_window_shows_the_field_that_has_the_keys(sit_down, height):
    op = sit_down().type(":setup\r")
    for _field in range(6):
        assert sum(row.startswith(">") for row in op.lines(80, height)) == 1
        op.type("{tab}")
