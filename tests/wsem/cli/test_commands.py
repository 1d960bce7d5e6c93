import json

import pytest

from logger.log.logbook import Logbook
from support.logs import new_log, qso
from support.program.in_process import wsem
from support.terminal import Terminal

NEW = ("new", "x.wsem", "--contest", "fo-champ", "--call", "r4paa", "--date", "2024-04-27")
FILE = """START-OF-LOG: 3.0
CALLSIGN: R4PAA
QSO: 3520 CW 2024-04-27 1600 R4PAA 001 LO45 UA3AAA 004 KO85
QSO: 3520 CW 2024-04-27 16o1 R4PAA 002 LO45 UA3BBB 004 KO85
"""


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.log").write_text(FILE)


def score(*arguments):
    return json.loads(wsem("score", *arguments, "--json").stdout)


def test_new_import_score_set_and_export(tmp_path):
    wsem(*NEW, "--locator", "lo45")
    said = wsem("import", "x.wsem", "in.log").stderr
    assert 'in.log:4: "16o1" is not a time' in said
    assert "QSOs added: 1" in said
    wanted = {"call": "R4PAA", "qsos": 1, "points": 3, "bonus": 2, "multipliers": None, "score": 5}
    assert score("x.wsem") == score("in.log", "--contest", "fo-champ") == wanted
    assert "sports rank" in wsem("export", "x.wsem").stderr
    wsem("set", "x.wsem", "--operator", "Примеров Пример Примерович, 1975, КМС, R4PAA")
    result = wsem("export", "x.wsem", "--out", "sent", "--encoding", "utf-8")
    assert "rank" not in result.stderr
    assert "Примеров, Пример" in (tmp_path / result.stdout.strip()).read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (NEW, "--locator: The exchange needs your locator"),
        ((*NEW, "--locator", "LO45", "--category", "SOAB"), "one of: SO-MIX, SO-MIX-YL"),
        ((*NEW, "--locator", "LO45", "--region", "XX"), "XX is not the code"),
        (("log", "x.wsem"), "There is no log x.wsem"),
        (("log", "x.wsem", "--clock", "soon"), "--clock"),
        (("score", "in.log"), "give --contest"),
        (("score", "in.log", "--contest", "fo-champ", "--date", "tomorrow"), "is not a date"),
        (("export", "in.log"), "is not a wsem log"),
        ((), "needs a terminal"),
    ],
)
def test_an_unusable_call_says_why_with_status_2(tmp_path, arguments, words):
    result = wsem(*arguments, status=2)
    assert (words in result.stderr, result.stdout) == (True, "")
    assert not (tmp_path / "x.wsem").exists()


def test_new_asks_in_a_terminal_for_what_is_missing(tmp_path):
    with Terminal(*NEW) as screen:
        screen.wait_for("needs your locator")
        screen.type("lo45\r")
        assert screen.wait_for_exit() == 0
    with Logbook(tmp_path / "x.wsem") as book:
        assert book.entrant.locator == "LO45"


def test_a_users_own_rule_file_and_taking_on_newer_rules(tmp_path):
    source = wsem("contests", "fo-champ", "--source").stdout
    (tmp_path / "mine.toml").write_text(
        source.replace("count_own = false\npoints = 2", "points = 7"), "utf-8"
    )
    assert "examples[1].qsos[1].bonus" in wsem("contests", "mine.toml", status=2).stderr
    wsem("new", "x.wsem", "--contest", "mine.toml", *NEW[4:], "--locator", "LO45")
    wsem("import", "x.wsem", "in.log")
    (tmp_path / "mine.toml").unlink()
    assert score("x.wsem")["score"] == 10
    assert "was 10, and is now 5" in wsem("rules", "x.wsem").stderr


def test_a_log_keeps_its_country_table_until_it_is_given_another(tmp_path):
    with new_log(tmp_path / "m.wsem", "cq-m") as book:
        book.add([qso("2022-05-14 12:00", 14020, "CW", "Q1AAA", "599 001", "599 001")])
    assert score("m.wsem")["multipliers"] == 0
    (tmp_path / "cty.dat").write_text(
        "Here: 1: 1: EU: 0: 0: 0: UA:\n UA;\nNew: 1: 1: OC: 0: 0: 0: Q1:\n Q1;\n"
    )
    wsem("rules", "m.wsem", "--countries", "cty.dat")
    (tmp_path / "cty.dat").unlink()
    assert score("m.wsem")["score"] == 3


def test_recover_is_one_command(tmp_path):
    with new_log(tmp_path / "x.wsem") as book:
        book.add([qso()])
    (tmp_path / "x.wsem").write_bytes(b"\0" * 4096)
    assert "wsem recover x.wsem" in wsem("score", "x.wsem", status=2).stderr
    wsem("recover", "x.wsem")
    assert score("x.wsem")["score"] == 5


def test_the_language_comes_from_the_flag_the_settings_or_the_locale(tmp_path, monkeypatch):
    monkeypatch.setenv("WSEM_HOME", str(tmp_path))
    assert "Кубок Урала" in wsem("contests", "--lang", "ru").stdout
    monkeypatch.setenv("LC_ALL", "ru_RU.UTF-8")
    assert "Допущения" in wsem("contests", "cq-m").stdout
    assert "Не указан параметр '--contest'" in wsem("new", "x", status=2).stderr
    (tmp_path / "settings.toml").write_text('language = "en"')
    assert "Ural Cup" in wsem("contests").stdout
    (tmp_path / "settings.toml").write_text('langauge = "en"')
    assert "langauge: неизвестный ключ" in wsem("contests", status=2).stderr
