"""The judges' copy, like items together, short replies, and publications that stay true."""

import html
import io
import re
import struct
import zipfile
import zlib

from contests.rulefile import load_rules, rule_text
from support.page import Page, box, words
from support.wrapping import mailed

OLD_WORD = b"\xd0\xcf\x11\xe0" + bytes(600)


def results(page):
    return page.app.extensions["wsem"].opened.state.results


def text_in(markup):
    return html.unescape(re.search(r'(?s)<textarea name="text"[^>]*>\n(.*?)</textarea>', markup)[1])


def test_a_copy_stands_for_what_cannot_be_read_and_keeps_its_mails_date(page):
    log = page.setup.paths[0] / "RX4OG.LOG"
    page.get("/")
    text, score = (
        "\n".join(results(page).entries["RX4OG"].files[0].lines),
        results(page).entries["RX4OG"].score,
    )
    log.unlink()
    mail = mailed(attached={"log.doc": OLD_WORD}, Date="Mon, 06 May 2024 10:00:00 +0000")
    log.with_name("a.eml").write_bytes(mail)
    assert "could not be read: 1" in page.get("/review")
    shown = page.press(page.get("/file?path=a.eml/log.doc"), "Keep the judges' copy", text=text)
    assert "Judge RX4OG by the judges' copy" in words(box(shown))
    entry = results(page).entries["RX4OG"]
    assert (entry.score, entry.remarks[0].text) == (score, "Judged by the judges' copy of the log")
    assert entry.paths[0].endswith("Z/RX4OG.judges-copy.txt")
    assert log.with_name("a.eml").read_bytes() == mail
    kinds = {(item.kind, item.call) for item in results(page).review}
    assert (("late-mail", "RX4OG") in kinds, ("unread", "") in kinds) == (True, False)
    page.press(box(shown), "Take back")
    assert "RX4OG" not in results(page).entries


def test_a_log_is_corrected_twice_and_the_original_stays(page):
    original, path = (page.setup.paths[0] / "RX4OG.LOG").read_bytes(), "RX4OG.LOG"
    for lines in (42, 41):
        shown = page.get(f"/file?path={path}")
        page.press(shown, "Keep the judges' copy", text=re.sub(r"QSO:.*\n", "", text_in(shown), count=1))
        [path] = results(page).entries["RX4OG"].paths
        assert len(results(page).entries["RX4OG"].lines) == lines
    assert (page.setup.paths[0] / "RX4OG.LOG").read_bytes() == original
    assert "rivals" not in {item.kind for item in results(page).review}


def test_a_paper_log_is_typed_and_a_refused_text_is_not_lost(page):
    blank = text_in(page.get("/"))
    text = blank.replace("\nEND", "QSO: 3520 CW 2024-04-27 1605 R4PZZ 1 LO45 RX4OG 5 LO44\nEND")
    for typed, reason in (("My <log>", "On paper"), (text, " ")):
        shown = page.press(page.get("/"), "Keep the judges' copy", text=typed, reason=reason)
        assert ("This was not done" in shown, text_in(shown)) == (True, typed)
    assert list(page.setup.paths[0].rglob("*.judges-copy.txt")) == []
    page.press(page.get("/"), "Keep the judges' copy", text=text)
    assert len(results(page).entries["R4PZZ"].lines) == 1


def test_like_items_are_decided_together(page):
    for call in ("RX4OG", "RA3TFJ", "RN4NG"):
        log = page.setup.paths[0] / f"{call}.LOG"
        log.write_bytes(re.sub(rb"(?m)^(X-WSEM-)?CATEGORY.*\n", b"", log.read_bytes()))
    form = re.search(r'(?s)<form method="post" action="/decide-alike".*?</form>', page.get("/review"))[0]
    marks = re.findall(r'name="mark" value="(\w+)"', form)
    choice = html.unescape(re.search(r'value="([^"]*)">Judged in SO-CW<', form)[1])
    shown = page.post("/decide-alike", kind="category", mark=marks[:2], choice=choice)
    assert page.decided()["logs"] == [
        {"call": call, "category": "SO-CW", "reason": "Judged in SO-CW"} for call in ("RA3TFJ", "RN4NG")
    ]
    assert "has changed" in page.post("/decide-alike", kind="category", mark=marks, choice=choice)
    page.press(box(shown), "Take back")
    page.post("/reviewed", kind="category", mark=marks)
    assert [each["call"] for each in page.decided()["reviewed"]] == ["RA3TFJ", "RN4NG", "RX4OG"]


def test_lines_are_corrected_from_the_stations_form(page):
    keys = {"call": "RX4OG", "lines": "1-25", "mode": "CW", "sent.serial": "7", "reason": "So"}
    shown = words(box(page.post("/decide", form="correction", **keys)))
    assert "Correct lines 1-25 of RX4OG's log: mode CW, sent 7" in shown
    assert [line.qso.sent[0] for line in results(page).entries["RX4OG"].lines[:2]] == ["007", "008"]


def test_a_reply_gives_a_repeated_fault_once(page):
    log = (page.setup.paths[0] / "RX4OG.LOG").read_bytes()
    shown = box(page.upload("RX4OG.LOG", log.replace(b"04-27 1", b"04-27 0")))
    assert (shown.count("is outside the contest"), "lines with this fault: 43;" in shown) == (1, True)


def test_changed_rules_mark_a_publication_as_out_of_date(page, tmp_path):
    rule_file = tmp_path / "rules.toml"
    rule_file.write_text(rule_text("fo-champ"), "utf-8")
    page = Page(page.setup._replace(rule_file=str(rule_file)))
    page.post("/publish", stage="preliminary")
    rule_file.write_text("# A comment changes nothing\n" + rule_text("fo-champ"), "utf-8")
    assert "Out of date" not in page.get("/publishing")
    rule_file.write_text(rule_text("fo-champ").replace("min_entrants = 4", "min_entrants = 2"), "utf-8")
    assert "Out of date" in page.get("/publishing")
    assert "Out of date" in Page(page.setup._replace(rules=load_rules(str(rule_file)))).get("/publishing")
    rule_file.write_text("id =", "utf-8")
    assert "nothing can be published" in page.get("/publishing")


def test_a_failed_final_publication_leaves_the_results_preliminary(page):
    page.post("/publish", stage="preliminary")
    (page.setup.out / "published/final").mkdir()
    (page.setup.out / "published/final/mine.txt").write_text("")
    assert "This was not done" in page.post("/publish", stage="final")
    assert not page.decided()["protocol"]["final"]
    assert "Final results" not in (page.setup.out / "public/index.html").read_text("utf-8")


def png():
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    header = chunk(b"IHDR", struct.pack(">IIBBBBB", 1, 1, 8, 0, 0, 0, 0))
    return b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", zlib.compress(b"\0\0")) + chunk(b"IEND", b"")


def test_the_emblem_is_on_the_protocol_and_the_diplomas(page):
    assert "give a PNG or JPEG" in page.post("/emblem", emblem=(io.BytesIO(b"<svg/>"), "a.png"))
    page.post("/emblem", emblem=(io.BytesIO(png()), "a.png"))
    page.post("/publish", stage="preliminary")
    folder = page.setup.out / "published/preliminary"
    assert (folder / "emblem.png").read_bytes() == png()
    for name in ("protocol.html", "diplomas.html"):
        assert 'src="emblem.png"' in (folder / name).read_text("utf-8")
    assert zipfile.ZipFile(folder / "protocol.xlsx").read("xl/media/image1.png") == png()
    assert all(file.used for file in results(page).files)
    assert "Out of date" in page.post("/emblem", back="/publishing")


def test_like_corrections_are_decided_together(page):
    for call, day in (("RA3TFJ", b"04-26"), ("RN4NG", b"04-28")):
        log = page.setup.paths[0] / f"{call}.LOG"
        log.write_bytes(log.read_bytes().replace(b"04-27 ", day + b" "))
    form = re.search(r'(?s)<form method="post" action="/decide-alike".*?</form>', page.get("/review"))[0]
    assert "names and all else are not" in form
    marks, choice = (
        re.findall(r'name="mark" value="(\w+)"', form),
        re.search(r'option value="(.*?)"', form)[1],
    )
    page.post("/decide-alike", kind="clock", mark=marks, choice=html.unescape(choice))
    made = [(each["call"], str(each["date"])) for each in page.decided()["corrections"]]
    assert made == [("RA3TFJ", "2024-04-27"), ("RN4NG", "2024-04-27")]


def test_a_web_pages_text_is_there_to_be_corrected(page):
    markup = "<html><body><p>CALLSIGN: R4PZZ<br>NAME: Пётр &amp; Co</p></body></html>"
    (page.setup.paths[0] / "a.html").write_bytes(markup.encode())
    assert text_in(page.get("/file?path=a.html")) == "CALLSIGN: R4PZZ\nNAME: Пётр & Co"
