import json
import re
import shutil
import tempfile
import urllib.request
from pathlib import Path

import pytest

from logger.log.journal import read_journal
from logger.log.records import QsoRecord
from support.equipment.responders import WinKeyerDevice
from support.equipment.sound import SoundServer, write_tone
from support.logs import new_log
from support.needs import ROOT
from support.radios import DummyRig, free_port
from support.terminal import ESC, Terminal, ctrl, wsem

CLOCK = ("--clock", "2024-04-27 16:00")
CQ = "\r"  # Wine 8's console does not pass function keys on as Windows does
FO = ("--contest", "fo-champ")


def logged(log):
    return [each.qso.call for each in read_journal(Path(log)).records if isinstance(each, QsoRecord)]


def test_it_carries_the_manual_the_examples_and_every_licence(stick):
    assert "С чего начать" in (stick.folder / "README.ru.html").read_text("utf-8")
    for name in ("docs/images/run.svg", "examples/fo-champ-logs/RX4OG.LOG", "LICENSE"):
        assert (stick.folder / name).read_bytes() == (ROOT / name).read_bytes()
    listed = re.findall(r"^(\S+) .*\n((?:    .+\n)+)", (stick.folder / "LICENSES.txt").read_text(), re.M)
    assert len(listed) == len(list(stick.folder.glob("python/Lib/site-packages/*.dist-info"))) + 1
    assert {"Python", "pyserial", "soundfile", "py7zr"} <= dict(listed).keys()
    assert all((stick.folder / text).stat().st_size for _name, texts in listed for text in texts.split())


def test_log_export_and_judge(stick):
    for own, other in (("UA3AAA", "K1AAA"), ("K1AAA", "UA3AAA")):
        stick.run("new", f"{own}.wsem", "--contest", "cq-m", "--call", own, "--date", "2022-05-14")
        with stick.window("log", f"{own}.wsem", "--clock", "2022-05-14 12:00", "--lang", "ru") as window:
            window.wait_for("Позывной")
            window.type(f"14020\r{other} 1\r")
            window.wait_until(lambda: logged(f"{own}.wsem") == [other])  # noqa: B023
            window.quit()
        stick.run("export", f"{own}.wsem", "--out", "к отправке")
    said = stick.run("judge", "к отправке\\*AAA.*", "--contest", "cq-m", "--out", "итоги", "--lang", "ru")
    assert "Для публикации" in said
    assert [entry["score"] for entry in json.loads(Path("итоги/results.json").read_bytes())["entries"]] == [
        3,
        3,
    ]


def test_the_results_are_those_of_linux(stick):
    def written(folder):
        files = (path for path in Path(folder).rglob("*.*") if path.suffix != ".xlsx")
        return {path.relative_to(folder): path.read_bytes() for path in files if path.is_file()}

    shutil.copytree(ROOT / "examples" / "fo-champ-logs", "logs")
    stick.run("judge", "logs", *FO, "--out", "windows")
    wsem("judge", "logs", *FO, "--out", "linux")
    assert len(written("linux")) > 50
    assert written("windows") == written("linux")


def test_the_judges_page_answers(stick):
    shutil.copytree(ROOT / "examples" / "fo-champ-logs", "logs")
    command = [*stick.command, "judge", "logs", *FO, "--out", "out", "--decisions", "d.toml", "--serve"]
    browser = urllib.request.build_opener(
        urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
    )
    with Terminal(command=["sh", "-c", '"$@" | cat', "sh", *command], size=(120, 30)) as window:
        address = window.wait_until(lambda: re.search(r"http://127\S+token=[\w-]{32}", window.text))[0]
        window.wait_until(lambda: b"Files used: 24 of 24" in browser.open(address).read())
        window.type(ctrl("c"))
        window.wait_for_exit()


def test_a_double_click_goes_on_with_the_last_log_under_another_drive_letter(stick):
    new_log(Path("fo.wsem")).close()
    with stick.window("log", "fo.wsem", *CLOCK) as window:
        window.wait_for("Call")
        window.quit()
    assert "M:" in (stick.folder / "data" / "remembered.json").read_text()
    stick.plug_in("n:")
    with stick.window() as window:
        window.wait_for("R4PAA")
        window.type("\r")
        window.wait_for("Call")
        window.type(ctrl("x"))
        window.wait_for("N:\\")
        window.wait_for("Press")
        window.type("\r")
        assert window.wait_for_exit() == 0


@pytest.mark.parametrize("fault", ["settings", "dropped file", "not unpacked"])
def test_the_window_stays_until_an_error_is_read(stick, fault):
    command, word = stick.command, "TOML"
    (stick.folder / "data").mkdir()
    (stick.folder / "data" / "settings.toml").write_text("wpm = \n")
    if fault == "dropped file":
        command = [*command, "M:\\fo.wsem"]
    elif fault == "not unpacked":
        command, word = ["wine", Path(shutil.copy(stick.folder / "wsem.cmd", ".")).name], "Unpack"
    with Terminal(command=command) as window:
        window.wait_for(word, "Press")
        assert window.process.poll() is None
        window.type("\r")
        assert window.wait_for_exit() == 2


def test_a_radio_and_a_winkeyer_that_is_then_unplugged(stick, com9):
    new_log(Path("fo.wsem")).close()
    with DummyRig() as rig, WinKeyerDevice(com9) as keyer:
        rig.tune(3_520_000, "CW")
        keyer.paused = True
        with stick.window("log", "fo.wsem", "--rig", rig.spec, "--keyer", "winkeyer:COM9", *CLOCK) as window:
            window.wait_for("3520.0")
            window.wait_until(lambda: keyer.host_mode)
            window.type(CQ)
            window.wait_until(lambda: keyer.buffer.startswith("WSEM R4PAA"))
            window.type(ESC)
            window.wait_until(lambda: not keyer.buffer)
            keyer.unplug()
            window.type(CQ)
            window.wait_for("COM9")
            window.quit()


def test_a_port_whose_lines_cannot_be_set_is_reported(stick, com9):
    new_log(Path("fo.wsem")).close()
    with WinKeyerDevice(com9), stick.window("log", "fo.wsem", "--keyer", "serial:COM9", *CLOCK) as window:
        window.wait_for("DTR")
        window.quit()


@pytest.mark.slow
def test_a_phone_message_is_played_with_ptt(stick):
    new_log(Path("fo.wsem")).close()
    write_tone(stick.folder / "data" / "voice" / "R4PAA" / "F1.wav", 500, 39)
    # pytest's own folders have paths too long for a socket.
    with tempfile.TemporaryDirectory() as folder, SoundServer(Path(folder)) as air, DummyRig() as rig:
        rig.tune(3_650_000, "LSB")
        with stick.window("log", "fo.wsem", "--rig", rig.spec, "--voice", "Mapper", env=air.env) as window:
            window.wait_for("3650.0")
            window.type(CQ)
            window.wait_until(lambda: air.last_sound)
            assert rig.ask("t") == ["1"]
            window.type(ESC)
            window.wait_until(lambda: rig.ask("t") == ["0"])
            window.quit()
        assert air.tones() == [500]


def test_windows_and_linux_share_a_log(stick, tmp_path):
    secret, port = {"WSEM_PASSPHRASE": "a passphrase for the tests"}, free_port()
    new_log(tmp_path / "linux.wsem").close()
    at_home = secret | {"WSEM_HOME": str(tmp_path)}
    with Terminal("log", tmp_path / "linux.wsem", "--listen", port, *CLOCK, env=at_home) as linux:
        linux.wait_for("Call [")
        linux.type("3520\rua3aaa 1 ko85\r")
        with stick.window("log", "fo.wsem", "--peer", f"127.0.0.1:{port}", *CLOCK, env=secret) as window:
            window.wait_for("UA3AAA")
            linux.wait_for("NET 2/2")
            window.type("3520\rua3bbb 1 ko85\r")
            window.wait_until(lambda: logged(tmp_path / "linux.wsem") == ["UA3AAA", "UA3BBB"])
            window.quit()
