"""Resubmissions, late logs and junk. The deadline is 2 May 2024, and logs are refused after 12 May."""

import io

import pytest

from adjudicator.judge import judge
from adjudicator.page import file_actions, inbox
from support.needs import ROOT
from support.page import box, link, words
from support.wrapping import mailbox_of, mailed, zipped

LOG = (ROOT / "examples" / "fo-champ-logs" / "RX4OG.LOG").read_bytes()
IN_TIME, TOO_LATE = "Mon, 29 Apr 2024 10:00:00 +0000", "Mon, 20 May 2024 10:00:00 +0000"


def lacking(clock):
    return b"".join(line for line in LOG.splitlines(True) if b" %s RX4OG" % clock not in line)


def in_use(page):
    setup = page.setup
    return judge(setup.paths, setup.rules, None, setup.decisions).entries["RX4OG"].paths


@pytest.fixture
def unsent(page):
    (page.setup.paths[0] / "RX4OG.LOG").unlink()
    return page


def test_a_resubmission_that_is_not_used_says_so(page):
    shown = box(page.upload("RX4OG.LOG", lacking(b"1947")))
    assert "This file is not used. The one in use is RX4OG.LOG (" in shown
    assert "Kept but not used: 1" in shown
    assert "No errors" not in shown
    assert "box good" not in shown
    assert "1947" in page.get(link(shown, "/compare"))


def test_a_choice_is_replaced_and_a_third_file_comes_up_for_review(page):
    compare = link(box(page.upload("second.log", lacking(b"1947"))), "/compare")
    page.press(page.get(compare), "second.log as RX4OG's log")
    assert in_use(page)[0].endswith("second.log")
    assert "replaces the earlier choice" in page.press(page.get(compare), "Use RX4OG.LOG as")
    assert (in_use(page), len(page.decided()["logs"])) == (["RX4OG.LOG"], 1)
    assert "Several submissions" not in page.get("/review")

    assert "Not among the files from which the judges chose" in page.upload("RX4OG.LOG", lacking(b"1942"))
    review = page.get("/review")
    assert "The judges chose RX4OG.LOG without seeing 20" in review
    assert "Several submissions" not in page.press(review, "Use RX4OG.LOG as")
    assert [len(row["instead_of"]) for row in page.decided()["logs"]] == [2]


def test_a_new_choice_leaves_the_rest_of_the_earlier_decision(page):
    compare = link(box(page.upload("second.log", lacking(b"1947"))), "/compare")
    page.post("/decide", form="log", call="RX4OG", use="RX4OG.LOG", penalty_points="7", reason="Both")
    page.press(page.get(compare), "second.log as RX4OG's log")
    assert page.decided()["logs"][0] == {"call": "RX4OG", "penalty_points": 7, "reason": "Both"}
    assert in_use(page)[0].endswith("second.log")


def test_a_loose_file_that_replaces_a_timely_mail_is_a_grave_matter(unsent):
    assert "Count the dates of all mails" not in unsent.get("/")
    mail = mailed(attached={"RX4OG.LOG": lacking(b"1947")}, Date=IN_TIME)
    inbox.keep(unsent.setup.paths[0], "a.eml", mail, moment=1714400000)  # added on the day of the mail
    unsent.press(unsent.get("/"), "Count the dates of all mails")
    shown = box(unsent.upload("RX4OG.LOG", LOG))
    assert "after the deadline, 2024-05-02 23:59 UTC, and has replaced one that came in time" in shown
    assert "may be late, yet it was used in place of" in unsent.get("/review")
    unsent.press(unsent.get("/review"), "Decide so")
    assert in_use(unsent)[0].endswith("a.eml/RX4OG.LOG")


def test_of_equals_the_one_added_later_is_used_until_the_mails_date_counts(unsent):
    mail = mailed(attached={"RX4OG.LOG": LOG}, Date=IN_TIME)
    inbox.keep(unsent.setup.paths[0], "a.eml", mail, moment=1714400000)
    shown = box(unsent.upload("RX4OG.LOG", LOG.replace(b"026 LO97", b"027 LO97")))
    compared = unsent.get(link(shown, "/compare"))
    assert "<mark>027</mark>" in compared
    assert compared.count("<mark>") == compared.count("Claimed score") == 2
    assert "as many QSOs, and added later" in unsent.get("/")
    unsent.press(unsent.get("/"), "Count the dates of all mails")
    assert in_use(unsent)[0].endswith("a.eml/RX4OG.LOG")


def test_a_log_refused_as_late_is_answered_and_listed_so(unsent):
    assert "q=RX4OG" in unsent.get("/")
    unsent.post("/mail-dates", count="yes")
    shown = box(unsent.upload("a.eml", mailed(attached={"RX4OG.LOG": LOG}, Date=TOO_LATE)))
    assert "Came late, and was not accepted. Received after 2024-05-12 23:59 UTC" in shown
    assert "claimed score" not in shown
    assert "q=RX4OG" not in unsent.get("/")
    unsent.post("/publish", stage="received")
    published = (unsent.setup.out / "published/received/index.html").read_text("utf-8")
    assert "Came late, and was not accepted RX4OG" in words(published)


@pytest.mark.parametrize(("button", "qsos"), [("Drop this one decision", 2), ("Keep this file", 3)])
def test_a_resubmission_that_lacks_a_decided_qso(page, button, qsos):
    named = [("UA9EV", "19:47"), ("RU4JVA", "19:42"), ("UA9SO", "19:36")]
    ticked = [f'{{"call": "RX4OG", "worked": "{call}", "time": "2024-04-27 {time}"}}' for call, time in named]
    page.post("/decide", form="qsos", qso=ticked, counts="no", reason="Heard")
    shown = page.upload("z.log", LOG.replace(b"RU4JVA        060", b"RU4JVB        060"))
    fault = words(box(shown, "fault"))
    assert "no longer fits the logs Remove this QSO from RX4OG's log: RU4JVA 19:42" in fault
    assert "qsos[" not in fault
    assert 'id="fault"' not in page.press(shown, button)
    assert len(page.decided()["qsos"]) == qsos
    assert (in_use(page) == ["RX4OG.LOG"]) == (qsos == 3)


def test_versions_in_one_upload_are_checked_apart(unsent):
    shown = box(unsent.upload("both.zip", zipped({"a.log": LOG, "b.log": lacking(b"1947")})))
    assert ("QSOs: 43" in shown, "QSOs: 42" in shown, "already sent" in shown) == (True, True, False)


def test_junk_is_counted_and_can_be_put_aside(page, monkeypatch):
    monkeypatch.setattr(file_actions, "MAX_FILE_BYTES", 100)
    sent = [(io.BytesIO(b"Hello"), "note.txt"), (io.BytesIO(b"x" * 101), "big.log")]
    shown = box(page.post("/upload", files=sent))
    assert "Files added: 1. Refused and not kept: 1. Kept but not used: 1" in shown
    assert (shown.count("Not usable as a log"), "Errors" in shown) == (2, False)
    listed = page.get("/")
    assert listed.index("note.txt") < listed.index("R3TXC.LOG")
    page.press(listed, "Looked at, no action")
    listed = page.get("/")
    assert listed.index("note.txt") > listed.index("UB5TWM.LOG")
    assert 'class="lost"' not in listed


def test_a_files_page_shows_its_own_mail_and_nothing_publishes_it(unsent):
    mails = [mailed("A question"), mailed("Sorry, <b>late</b>", {"RX4OG.LOG": LOG}, charset="koi8-r")]
    unsent.upload("mail.zip", zipped({"inbox.mbox": mailbox_of(mails)}))
    shown = unsent.get(link(unsent.get("/station?call=RX4OG"), "/file"))
    assert "<h1>RX4OG.LOG</h1>" in shown
    assert "From: entrant@example.org Subject of the mail: Отчёт Sorry, <b>late</b>" in words(shown)
    assert "A question" not in shown
    assert "A question" in unsent.get(link(unsent.get("/"), "/file"))
    unsent.post("/publish", stage="preliminary")
    assert not any(b"Sorry" in path.read_bytes() for path in unsent.setup.out.rglob("*.*"))
