"""The page's requests, without a browser."""

import html
import mimetypes
import re
import threading
from pathlib import Path

import pytest

from adjudicator.decisions_file import CorrectionDecision, FileDecision, LogDecision
from adjudicator.judge import Adjudication, judge
from adjudicator.page import actions
from adjudicator.page.opening import Opener
from logger.forms.start_menu import StartMenu
from support.needs import ROOT
from support.other_programs import open_in_excel, snapshot
from support.page import PENALTY, Page


def test_who_is_refused(page):
    stranger = page.app.test_client()
    for address in ("/", "/?token=wrong", "/?token=я", "/static/page.css", "/published/final.zip"):
        assert stranger.get(address).status_code == 403
    assert stranger.get("/?token=secret", headers={"Host": "judges.example"}).status_code == 403
    for headers in ({"Origin": "http://localhost:81"}, {"Origin": "null"}, {"Sec-Fetch-Site": "cross-site"}):
        assert page.client.post("/decide", data=PENALTY, headers=headers).status_code == 403
    assert not page.setup.decisions.exists()
    own = page.client.post(
        "/decide", data=page.named(PENALTY | {"back": "//else"}), headers={"Origin": "http://localhost"}
    )
    assert own.location.startswith("/?job=")
    assert "default-src 'none'" in own.headers["Content-Security-Policy"]
    assert "secret" not in page.get("/")


@pytest.mark.parametrize(
    "name", ["../../RX4OG.LOG", "C:\\x\\NUL", "..", "._hidden", ".wsem-files", "я" * 300]
)
def test_an_upload_is_kept_whole_and_its_name_chooses_no_path(page, tmp_path, name):
    logs = page.setup.paths[0]
    before = {path: path.read_bytes() for path in logs.iterdir()}
    versions = [before[logs / "RX4OG.LOG"] + tail for tail in (b"\r\n", b"\n\n")]
    for data in versions:
        assert "The log of RX4OG has arrived" in page.upload(name, data)
    after = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    new = sorted(after.keys() - before.keys())
    assert [(path.parent.parent, after.pop(path)) for path in new] == [(logs, data) for data in versions]
    assert after == before
    assert page.get("/").count("added on this page") == 2


def test_an_uploads_date_counts_only_once_it_is_decided(page):
    path = page.setup.paths[0] / "RX4OG.LOG"
    data = path.read_bytes()
    path.unlink()
    page.upload("RX4OG.LOG", data)  # years after the deadline
    setup = page.setup
    assert judge(setup.paths, setup.rules).entries["RX4OG"].status == "ranked"
    offers = re.findall(r'name="proposals" value="([^"]*received[^"]*)"', page.get("/station?call=RX4OG"))
    page.post("/decide", proposals=html.unescape(offers[0]), reason="Late")
    entry = judge(setup.paths, setup.rules, None, setup.decisions).entries.get("RX4OG")
    assert entry is None or entry.status == "checklog"


def test_a_logs_text_stays_text(page):
    log = "START-OF-LOG: 3.0\nCALLSIGN: R4AAA\nCATEGORY: <script>\nNAME: <script>\nQSO: </textarea><script>\n"
    shown = [page.upload("<script>.log", log.encode()), page.get("/station?call=R4AAA")]
    shown += [page.get("/search?q=<script>"), page.get(re.search(r'/file\?[^"]*script[^"]*', shown[1])[0])]
    assert not any("<script>" in text.lower() for text in shown)
    assert all("&lt;script&gt;" in text.lower() for text in shown[1:])


def test_every_key_of_the_file_can_be_decided_from_a_form(page):
    page.upload("RX4OG.LOG", (page.setup.paths[0] / "RX4OG.LOG").read_bytes() + b"\n")
    fields = set(re.findall(r'name="([a-z_]+)', page.get("/station?call=RX4OG")))
    fields |= {"operators", "received"} if {"operator", "received_day"} <= fields else set()
    fields |= {"instead_of"} if "offered" in fields else set()
    assert set(LogDecision.__struct_fields__) - fields <= {"band"}  # this contest has no one-band category
    on_file = set(re.findall(r'name="([a-z_]+)', page.get("/file?path=RX4OG.LOG")))
    assert set(FileDecision.__struct_fields__) - {"copy_of"} <= on_file  # the judges' copy sets that one
    assert set(CorrectionDecision.__struct_fields__) <= fields
    typed = {
        "operator0.born": "12.05.2008",
        "operators_stated": "1",
        "operators_count": "1",
        "use": "RX4OG.LOG",
    }
    page.post("/decide", **PENALTY, **typed, penalty_percent="2,5", shift_minutes="-1", region="TA", team="")
    assert page.decided()["logs"] == [
        {"call": "RX4OG", "reason": "Splatter", "penalty_points": 7, "penalty_percent": 2.5, "region": "TA"}
        | {"shift_minutes": -1, "operators": [{"born": "12.05.2008"}], "use": ["RX4OG.LOG"]}
    ]


def test_the_effect_can_be_seen_first(page):
    score = judge(page.setup.paths, page.setup.rules).entries["RX4OG"].score
    assert f"{score} → <b>{score - 7}</b>" in page.post("/decide", **PENALTY, **{"try": "yes"})
    assert not page.setup.decisions.exists()


def test_a_refused_decision_is_not_written_and_what_was_typed_stays(page):
    assert "needs a reason" in page.post("/decide", **PENALTY | {"reason": " "})
    shown = page.post("/decide", **PENALTY, locator="XYZ", back="/station?call=RX4OG")
    assert "Locator: &#39;XYZ&#39; is not a locator" in shown
    assert 'value="Splatter"' in shown
    assert not page.setup.decisions.exists()


def test_a_file_broken_by_hand_is_shown_and_left_alone(page):
    page.get("/")
    page.setup.decisions.write_text("[[logs]\n")
    assert "not valid TOML" in page.get("/review")
    for address in ("/decide", "/withdraw", "/publish", "/mail-dates"):
        assert "This was not done" in page.post(address, **PENALTY, stage="final")
    assert page.setup.decisions.read_text() == "[[logs]\n"


def test_decisions_that_no_longer_fit_can_be_taken_back(page):
    gone = '[[qsos]]\ncall = "RX4OG"\nline = {0}\ncounts = true\nreason = "{0}"\n'
    page.setup.decisions.write_text(gone.format(900) + gone.format(901))
    for _each in range(2):
        page.post("/withdraw", mark=re.search(r'name="mark" value="(\w+)"', page.get("/"))[1])
    assert 'id="fault"' not in page.get("/")


def test_an_edit_saved_in_notepad_during_the_trial_is_kept(page, monkeypatch):
    page.get("/")
    by_hand = (
        '# Жалоба на помехи\r\n[[logs]]\r\ncall = "RN4NG"\r\nremote = true\r\nreason = "Так указано"\r\n'
    )
    results = Adjudication.results

    def slowly(*arguments, **options):
        page.setup.decisions.write_bytes(by_hand.encode("cp1251"))
        return results(*arguments, **options)

    monkeypatch.setattr(Adjudication, "results", slowly)
    page.post("/decide", **PENALTY)
    assert page.setup.decisions.read_bytes().startswith(by_hand.encode())
    assert [each["call"] for each in page.decided()["logs"]] == ["RN4NG", "RX4OG"]


def test_a_stale_tab_keeps_the_others_details(page):
    page.post("/publish", place="Казань")
    page.post("/publish", place="", chief_judge="Главный")
    assert page.decided() == {"protocol": {"place": "Казань", "chief_judge": "Главный"}}


def test_long_work_shows_progress_and_blocks_no_page(page, monkeypatch):
    page.get("/")
    monkeypatch.setattr(actions, "PATIENCE", 0)
    release = threading.Event()
    page.app.extensions["wsem"].jobs.start(lambda _progress: release.wait(60))
    shown = page.client.post(
        "/decide", data=page.named(PENALTY | {"back": "/standings"}), follow_redirects=True
    )
    assert "<progress" in shown.text
    assert "RX4OG" in shown.text
    release.set()
    assert "The decision is recorded" in page.settled(shown)


def test_a_publication_is_replaced_whole_or_not_at_all(page, monkeypatch):
    def published():
        return {path: path.read_bytes() for path in folder.rglob("*.*") if path.name[0] != "."}

    folder = page.setup.out / "published"
    page.post("/publish", stage="preliminary")
    before, rename = published(), Path.rename
    assert {path.suffix for path in (folder / "preliminary").rglob("*.*")} == {
        ".html",
        ".txt",
        ".css",
        ".xlsx",
    }
    assert "Files used: 24 of 24" in page.get("/")
    (page.setup.paths[0] / "RX4OG.LOG").unlink()

    def locked(path, target):
        if path == folder / "preliminary.zip":
            raise PermissionError("open in another program")
        return rename(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "rename", locked)
        assert "open in another program" in page.post("/publish", stage="preliminary go")
    assert published() == before
    (folder / "preliminary" / "mine.txt").write_text("mine")
    assert "was not written by wsem" in page.post("/publish", stage="preliminary go")
    (folder / "preliminary" / "mine.txt").unlink()
    page.post("/publish", stage="preliminary go")
    assert {path.name for path in before.keys() - published().keys()} == {"RX4OG.html", "RX4OG.txt"}


@pytest.mark.parametrize(
    "name",
    ["decisions.toml", "results/published/preliminary/protocol.xlsx", "results/published/preliminary.zip"],
)
def test_a_file_that_is_open_elsewhere_is_named_and_nothing_published_changes(page, name):
    page.post("/decide", **PENALTY)
    page.post("/publish", stage="preliminary")
    before, held = snapshot(page.setup.out / "published"), page.setup.paths[0] / name
    with open_in_excel(held):
        said = page.post("/publish", stage="preliminary", place="Казань")
    assert f"{held.name}: it is open in another program" in said
    assert snapshot(page.setup.out / "published") == before


def test_what_an_office_program_leaves_beside_a_file_does_not_stop_publishing(page):
    page.post("/publish", stage="preliminary")
    for name in ("~$protocol.xlsx", ".~lock.protocol.xlsx#"):
        (page.setup.out / "published" / "preliminary" / name).write_text("owner")
    assert "was not written by wsem" not in page.post("/publish", stage="preliminary")


def test_the_script_is_a_script_whatever_windows_has_registered(page):
    mimetypes.add_type("text/plain", ".js")
    assert Page(page.setup).client.get("/static/page.js").mimetype == "text/javascript"


def test_wsem_alone_offers_it_and_the_page_asks_for_the_rest(tmp_path):
    menu = StartMenu()
    menu.at = [item.label for item in menu.items].index("Judge a contest")
    menu.press("enter")
    assert (menu.done, menu.chosen.kind) == (True, "judge")
    opener = Opener(tmp_path / "judged.json", tmp_path / "judging")
    page = Page(opener)
    assert "Начать судейство" in page.post("/language", language="ru")
    assert "Папки" in page.post("/open", contest="fo-champ", folder=str(tmp_path / "mistyped"))
    assert "Выбрать файлы" in page.post("/open", contest="fo-champ", date="2024-04-27")
    page.upload("RX4OG.LOG", (ROOT / "examples" / "fo-champ-logs" / "RX4OG.LOG").read_bytes())
    assert len(list(tmp_path.glob("judging/fo-champ-2024-04-27/*/RX4OG.LOG"))) == 1
    assert "fo-champ-2024-04-27" in Page(opener).get("/")
