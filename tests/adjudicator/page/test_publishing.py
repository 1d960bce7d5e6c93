"""What the judge is asked and told before results go out."""

import re

from support.page import PENALTY, box, words


def changes(page):
    return words((page.setup.out / "published/final/changes.html").read_text("utf-8"))


def outdated(page):
    stages = re.findall(r'(?s)<article id="(\w+)">(.*?)</article>', page.get("/publishing"))
    return [stage for stage, text in stages if "Out of date" in text]


def test_published_standings_are_not_replaced_unasked(page):
    page.post("/publish", stage="preliminary")
    page.post("/decide", **PENALTY)
    assert "Nothing is prepared yet" in page.post("/publish", stage="preliminary")
    page.post("/publish", stage="final")
    asked = box(page.post("/publish", stage="preliminary"))
    assert "final already" in asked
    assert page.decided()["protocol"]["final"]
    assert re.findall(r'name="stage" value="([^"]*)"', asked) == ["preliminary keep", "preliminary go"]
    for stage in ("preliminary keep", "final"):
        page.post("/publish", stage=stage)
    assert "Splatter" in changes(page)
    for stage in ("preliminary go", "final"):
        page.post("/publish", stage=stage)
    assert "No score or place differs" in changes(page)


def test_a_publication_that_is_out_of_date_is_marked(page):
    for stage in ("received", "preliminary", "final"):
        page.post("/publish", stage=stage)
    page.upload("note.txt", b"Hello")
    page.press(page.get("/review"), "Looked at, no action")
    page.post("/language", language="ru")
    assert "Устарело" not in page.get("/publishing")
    page.post("/language", language="en")
    assert outdated(page) == []
    page.post("/decide", **PENALTY)
    assert outdated(page) == ["preliminary", "final"]
    page.post("/publish", stage="final")
    assert outdated(page) == ["preliminary"]
    (page.setup.paths[0] / "R3TXC.LOG").unlink()
    assert outdated(page) == ["received", "preliminary", "final"]


def test_the_dates_of_publication(page):
    assert "last day for protests is not known" in box(page.post("/publish", stage="preliminary"))
    shown = page.post("/publish", stage="preliminary", date="2024-05-15", protests_until="2024-05-20")
    assert "blank" not in box(shown)
    assert "still that of the preliminary results, 2024-05-15" in page.post("/publish", stage="final")
    assert not (page.setup.out / "published/final").exists()
    assert "Ready to publish" in page.post("/publish", stage="final", date="2024-05-25")


def test_an_unused_log_is_no_all_clear(page):
    log = page.setup.paths[0] / "RX4OG.LOG"
    log.write_bytes(log.read_bytes().replace(b"2024-04-27", b"2023-04-29"))
    assert "Clock or date off by a steady amount: 1" in page.get("/review")
    warning = "Open items on Review that change scores or who is ranked: 1"
    assert warning in page.get("/publishing")
    assert warning in box(page.post("/publish", stage="received"))


def test_a_decision_on_a_refused_log_says_that_it_does_nothing(page):
    on_log = {"form": "log", "call": PENALTY["call"], "reason": "So"}
    assert "has no effect" not in page.post("/decide", **on_log, received_day="2024-05-20")
    assert "has no effect" in page.post("/decide", **on_log, status="ranked")
