import socket
from itertools import islice
from xml.etree import ElementTree

import pytest

from contests.qso import Entrant
from contests.rulefile import load_rules, rule_text
from logger.aids.outlets import Scoreboard, UdpContacts, score_xml
from logger.log.logbook import Logbook
from rigctl.station import Position
from support.keyers import FakeRadio
from support.radios import wait_for
from support.servers import WebServer
from wsem_base.errors import WsemError


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")


def heard(listener):
    while True:
        yield ElementTree.fromstring(listener.recv(9999))


def test_radio_info_follows_each_radio(sit_down):
    first, second = FakeRadio(3_522_110), FakeRadio(7_020_000)
    second.set(split=True, tx_hz=7_025_000, mode="CWR")
    tags = "RadioNr", "Freq", "TXFreq", "Mode", "OpCall", "IsSplit", "FocusRadioNr", "IsTransmitting"
    with socket.socket(type=socket.SOCK_DGRAM) as listener:
        listener.bind(("127.0.0.1", 0))
        listener.settimeout(30)
        outlet = UdpContacts(f"127.0.0.1:{listener.getsockname()[1]}")
        op = sit_down(positions=[Position(first), Position(second)], outlets=[outlet])
        op.desk.tick()
        op.desk.tick()  # nothing has changed
        second.set(ptt=True)
        op.type("\\").desk.tick()
        assert [" ".join(map(each.findtext, tags)) for each in islice(heard(listener), 4)] == [
            "1 352211 352211 CW R4PAA False 1 False",
            "2 702000 702500 CW R4PAA True 1 False",
            "1 352211 352211 CW R4PAA False 2 False",
            "2 702000 702500 CW R4PAA True 2 True",
        ]


@pytest.mark.parametrize(
    ("contest", "typed", "kinds"),
    [
        ("cq-wpx-cw", "k1aaa 1\rk2aaa 1\r", {"wpxprefix": "2"}),
        ("cq-ww-cw", "k1aaa 5\rk6aaa 3\r", {"zone": "2", "country": "1"}),
        ("iaru-hf", "k1aaa 8\rda0hq darc\r", {"zone": "1", "hq": "1"}),
        ("rdxc", "ua3aaa ma\r", {"state": "1", "country": "1"}),
    ],
)
def test_each_kind_of_multiplier_has_the_boards_name(sit_down, tmp_path, contest, typed, kinds):
    own = Entrant(
        "DL5AAA", exchange={"cq-ww-cw": {"cq-zone": "14"}, "iaru-hf": {"itu-zone": "28"}}.get(contest, {})
    )
    Logbook.create(tmp_path / f"{contest}.wsem", rule_text(contest), load_rules(contest).date, own).close()
    op = sit_down(contest).type("14020\r" + typed)
    totals = ElementTree.fromstring(score_xml(op.book, 0)).findall("breakdown/mult[@band='total']")
    assert {each.get("type"): each.text for each in totals} == kinds


def test_udp_messages_follow_logging_editing_and_voiding(sit_down):
    with socket.socket(type=socket.SOCK_DGRAM) as listener:
        listener.bind(("127.0.0.1", 0))
        listener.settimeout(30)
        op = sit_down(outlets=[UdpContacts(f"127.0.0.1:{listener.getsockname()[1]}")])
        op.type("3520\rua3aaa 7 ko85\r{ctrl+q}ua3aab\r{ctrl+d}")
        messages = list(islice((m for m in heard(listener) if m.tag != "RadioInfo"), 4))
    assert [(m.tag, m.findtext("call")) for m in messages] == [
        ("contactinfo", "UA3AAA"),
        ("contactdelete", "UA3AAA"),
        ("contactreplace", "UA3AAB"),
        ("contactdelete", "UA3AAB"),
    ]
    assert [messages[0].findtext(tag) for tag in ("band", "txfreq", "rcvnr", "points")] == [
        "3.5",
        "352000",
        "7",
        "3",
    ]
    assert len({m.findtext("ID") for m in messages}) == 1


def test_the_score_is_posted(sit_down):
    with WebServer() as server:
        outlet = Scoreboard(f"http://UA3AAA:secret@{server.address}/post")
        op = sit_down("cq-m", {"club": "<A & B>"}, outlets=[outlet]).type("14020\rk1aaa 1\rdl1aaa 1\r")
        headers, body = wait_for(lambda: op.desk.tick() or server.posts)[0]
    xml = ElementTree.fromstring(body)
    assert headers["Authorization"] == "Basic VUEzQUFBOnNlY3JldA=="
    assert [xml.findtext(tag) for tag in ("contest", "call", "club", "score")] == [
        "CQ-M",
        "UA3AAA",
        "<A & B>",
        "10",
    ]
    assert [e.text for e in xml.findall("breakdown/*[@band='20'][@mode='CW']")] == ["2", "5", "2"]


def test_a_scoreboard_that_refuses_is_shown_without_the_password(sit_down):
    with WebServer(403) as server:
        op = sit_down(outlets=[Scoreboard(f"http://me:secret@{server.address}/")]).type("ua3aaa 1 ko85\r")
        op.wait_for("The score was not posted")
    assert "secret" not in op.screen()


def test_the_class_has_all_that_the_boards_require(sit_down):
    op = sit_down("popov-vhf", {"watts": "50"}).type("145500\rfm\rra9fyy 1 lo88cc\r")
    xml = ElementTree.fromstring(score_xml(op.book, 0))
    assert xml.find("class").attrib == {
        "ops": "SINGLE-OP",
        "mode": "ALL",
        "power": "LOW",
        "bands": "ALL",
        "transmitter": "ONE",
        "assisted": "ASSISTED",
        "overlay": "N/A",
    }
    assert (xml.findtext("contest"), xml.findtext("breakdown/qso[@mode='PH']")) == ("POPOV-VHF", "1")


@pytest.mark.parametrize(("outlet", "address"), [(Scoreboard, "file:///x"), (UdpContacts, "a b")])
def test_addresses_are_checked_at_the_start(outlet, address):
    with pytest.raises(WsemError):
        outlet(address)
