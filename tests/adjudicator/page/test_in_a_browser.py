"""Whole contests, judged in Chromium."""

import re
import shutil
import tomllib
import zipfile

import pytest
from selenium.webdriver.common.keys import Keys

from support.browser import chromium, serving
from support.judging import NAPOCA
from support.needs import ROOT, real_logs
from support.terminal import wsem
from support.wrapping import mailed, zipped

EXAMPLES = ROOT / "examples"


@pytest.fixture(scope="module")
def browser():
    with chromium() as opened:
        yield opened


def tree(folder):
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_real_logs_from_a_heap_to_final_results(browser, tmp_path):
    sent = {path.name: path.read_bytes() for path in sorted((real_logs("napoca-2016") / "logs").iterdir())}
    first = next(iter(sent))
    (tmp_path / "heap.zip").write_bytes(zipped(sent))
    again = re.sub(rb"\n1[0-9]{5};[^\n]*", b"", sent[first], count=1)  # sent again, less its first QSO
    (tmp_path / "again.eml").write_bytes(mailed(attached={first: again}))
    logs, decisions = tmp_path / "logs", tmp_path / "decisions.toml"
    logs.mkdir()
    (tmp_path / "napoca.toml").write_text(NAPOCA)
    arguments = logs, "--contest", tmp_path / "napoca.toml", "--decisions", decisions

    with serving(*arguments, "--out", tmp_path / "out") as address:
        browser.open(address)
        assert "token" not in browser.driver.current_url
        browser.upload(tmp_path / "heap.zip", tmp_path / "again.eml")
        assert "Files added: 2" in browser.text("#outcome")
        assert sorted(tree(logs).values()) == sorted(
            (tmp_path / name).read_bytes() for name in ("heap.zip", "again.eml")
        )

        browser.click("a[href^='/compare'][href*=again]")
        assert browser.text(".pair:not(.plain)").count(";") > 10
        browser.click("article:nth-child(2) button.main")
        assert tomllib.loads(decisions.read_text("utf-8"))["logs"][0]["use"].endswith(f"again.eml/{first}")

        browser.open("/publishing")
        browser.click("button[value=received]")
        browser.click("button[value=preliminary]")

        browser.open("/review")
        browser.click(".offer button.main")
        assert "The decision is recorded" in browser.text("#outcome")
        browser.open("/standings")
        leader = browser.text("a.call")
        browser.click("a.call")
        browser.find("#log summary").click()
        browser.fill("#log", status="disqualified", reason="<b>Too much</b> power")
        browser.click("#log button.main")
        assert "Ranked → Disqualified" in browser.text("#outcome")

        browser.open("/publishing")
        browser.click("button[value=final]")
        browser.click("#final a")
        browser.click("nav a[href='changes.html']")
        assert leader in browser.text()
        assert "<b>Too much</b> power" in browser.text()
        assert [each for each in browser.complaints() if "favicon" not in each] == []

    assert wsem("judge", *arguments, "--out", tmp_path / "by-command").returncode == 0
    final = tree(tmp_path / "out" / "published" / "final")
    with zipfile.ZipFile(tmp_path / "out" / "published" / "final.zip") as archive:
        assert {name: archive.read(name) for name in archive.namelist()} == final
    assert final == tree(tmp_path / "by-command" / "public")


def test_by_keyboard_alone_in_russian(browser, tmp_path):
    logs, decisions = shutil.copytree(EXAMPLES / "fo-champ-logs", tmp_path / "logs"), tmp_path / "d.toml"
    arguments = "--contest", "fo-champ", "--decisions", decisions, "--out", tmp_path / "out", "--lang", "ru"
    with serving(logs, *arguments) as address:
        browser.open(address)
        browser.tab_to("[name=q]")
        browser.press("ra3tfj rn4ng")
        browser.enter()
        browser.tab_to("[name=qso]")
        browser.press(Keys.SPACE)
        browser.tab_to("[name=counts]")
        browser.press(Keys.END, Keys.TAB, "По записи эфира")
        browser.enter()
        assert "Решение записано" in browser.text("#outcome")
        assert "→" in browser.text("#outcome")
        (decided,) = tomllib.loads(decisions.read_text("utf-8"))["qsos"]
        assert {decided["call"], decided["worked"]} == {"RA3TFJ", "RN4NG"}
        assert (decided["counts"], decided["reason"]) == (False, "По записи эфира")

        browser.tab_to("#outcome button")
        browser.enter()
        assert tomllib.loads(decisions.read_text("utf-8")) == {}
        browser.tab_to("nav a[href='/publishing']")
        browser.enter()
        browser.tab_to("button[value=received]")
        browser.enter()
        assert "RA3TFJ" in (tmp_path / "out/published/received/index.html").read_text("utf-8")
        assert browser.complaints() == []


def test_on_a_phone_the_score_needs_no_scrolling(browser, tmp_path):
    wsem("judge", EXAMPLES / "fo-champ-logs", "--contest", "fo-champ", "--out", tmp_path, "--lang", "ru")
    phone = {"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": True}
    browser.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    edges = "return [...document.querySelectorAll('.score')].map(cell => cell.getBoundingClientRect().right)"
    try:
        for name in ("index.html", "teams.html", "entrants.html"):
            browser.open((tmp_path / "public" / name).as_uri())
            assert 0 < max(browser.driver.execute_script(edges)) <= 360
    finally:
        browser.driver.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
