import re
import time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from contests.places.calls import is_call
from logger.bandmap import cluster
from logger.bandmap.cluster import parse_spot
from logger.bandmap.clusters import Clusters
from logger.bandmap.spots import MAX_SPOTS_A_BAND, Spot
from support.radios import wait_for
from support.servers import ClusterServer, SpiderServer, spot_line
from wsem_base.errors import WsemError


@pytest.mark.parametrize(
    ("line", "spot"),
    [
        (
            "DX de RN4WA-#:    7012.50  UA3AAA       CW 25 dB 28 WPM CQ   1601Z",
            Spot("UA3AAA", 7_012_500, "CW", spotter="RN4WA"),
        ),
        (
            "DX de R9FAA:144300.0  R9CAA/P      LO88DA<TR>MO06HT     1501Z\x07",
            Spot("R9CAA/P", 144_300_000, "", "MO06HT", spotter="R9FAA"),
        ),
        ("DX de R9FAA:   5000.0  R9CAA", None),
        ("WWV de VE7CC <18>:   SFI=68, A=4, K=1", None),
    ],
)
def test_spot_lines(line, spot):
    assert parse_spot(line) == spot


@given(st.integers(0, 70), st.integers(0, 9), st.text(max_size=12))
def test_a_mangled_spot_is_dropped_or_sound(place, length, junk):
    line = spot_line("UA3AAA", 7012.5)
    spot = parse_spot(line[:place] + junk + line[place + length :])
    assert spot is None or (is_call(spot.call) and spot.hz >= 1_800_000)


def test_the_cluster_logs_in_survives_garbage_and_a_flood_and_reconnects(op, monkeypatch):
    monkeypatch.setattr(cluster, "RETRY_SECONDS", (0.01,))
    with ClusterServer() as server:
        op.type(f"ua3ccc{{ctrl+p}}cluster {server.address}\r{{ctrl+b}}")
        wait_for(lambda: server.received == ["R4PAA"])
        flood = "".join(spot_line(f"UA{number}AA", 3550) for number in range(1000))
        server.send(
            bytes(range(256)) * 20
            + b"x" * 20_000
            + b"\r\n"
            + flood.encode()
            + spot_line("R9CAA", 3521).encode()
        )
        op.wait_for("3521.0 R9CAA")
        calls = [spot.call for spot in op.desk.spotting.map.on("80m")]
        assert (len(calls), calls[0]) == (MAX_SPOTS_A_BAND, "UA3CCC")
        server.drop()
        wait_for(lambda: server.received == ["R4PAA", "R4PAA"])
        op.type("dx sh/dx\r")
        wait_for(lambda: server.received[-1] == "sh/dx")


def test_the_address_is_checked_at_the_start(op):
    with pytest.raises(WsemError):
        Clusters(["host:0"], op.book)
    with pytest.raises(WsemError) as refusal:
        Clusters(["R4PAA:secret@localhost"], op.book)
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize(
    ("khz", "comment", "mode"),
    [
        (14020, "tnx fm DL", ""),
        (144300, "tnx fm DL", ""),
        (144300, "fm KO85", ""),
        (7012, "cw tnx fm DL", "CW"),
        (14020, "73 de DG PH data", ""),
        (14200, "pse qsy to cw", ""),
        (14200, "cw and ssb", ""),
        (14200, "tnx for the QSO, USB", "SSB"),
        (145500, "FM", "FM"),
        (145500, "FM 59 tnx", "FM"),
    ],
)
def test_a_comment_gives_the_mode_only_beyond_doubt(khz, comment, mode):
    assert parse_spot(spot_line("UA3AAA", khz, comment)).mode == mode


@pytest.mark.parametrize(
    ("call", "comment"),
    [
        ("RR9O", "CW 12 dB 22 WPM NCDXF B"),
        ("DK0TEN", "CW 9 dB 15 WPM BEACON"),
        ("UA3AAA/B", ""),
        ("UA3AAA", "bcn 559"),
    ],
)
def test_a_beacon_is_no_spot(call, comment):
    assert parse_spot(spot_line(call, 28200, comment)) is None


def test_replies_are_shown_and_listed_spots_keep_their_age(op):
    def listed(khz, call, minutes):
        when = time.strftime("%d-%b-%Y %H%MZ", time.gmtime(time.time() - minutes * 60))
        return f"  {khz}  {call:<12}{when}  tnx fm DL       <RN4WA>\r\n"

    def ask(command, reply):
        op.type(f"dx {command}\r")
        wait_for(lambda: server.received[-1] == command)
        server.send(reply)

    with ClusterServer() as server:
        op.type(f"cluster {server.address}\r")
        wait_for(lambda: server.received)
        server.send("password: ")
        op.wait_for("asks for a password")
        ask("secret", "secret\r\nHello Primer\r\n" + spot_line("R9CBB", 7020))
        op.wait_for("Hello Primer")
        assert "secret" not in op.screen()
        ask("sh/dx", listed(3521.0, "R9CAA", 5) + listed(3530.0, "R9CAA", 9) + listed(3540.0, "UA3AAA", 90))
        op.wait_for("Spots listed: 3")
        [spot] = wait_for(lambda: op.desk.tick() or op.desk.spotting.map.on("80m"))
        assert (spot.call, spot.hz) == ("R9CAA", 3_521_000)
        assert 5 * 60 <= op.clock.time - spot.time < 7 * 60
        ask("help", "".join(f"Line {number} of a long and helpful reply\r\n" for number in range(9)))
        op.wait_for("Line 0")
        assert "Line 8" not in op.screen()
        screen = op.type("{ctrl+t}" * 6).screen()
        assert "Line 8 of a long" in screen
        assert "3540.0 UA3AAA" in screen
        server.send("To ALL: good luck\r\n")
        op.wait_for("To ALL: good luck")


def test_a_field_station_logs_in_with_its_base_call_and_a_refusal_is_shown(sit_down, monkeypatch):
    monkeypatch.setattr(cluster, "RETRY_SECONDS", (0.01,))
    op = sit_down(details={"call": "UA9AAA/P"})
    with SpiderServer() as server:
        op.type(f"cluster UA9AAA/P@{server.address}\r")
        wait_for(lambda: len(server.received) > 2)
        assert "Sorry UA9AAA/P is an invalid callsign" in " ".join(op.screen().split())
        op.type(f"cluster {server.address}\r")
        wait_for(lambda: list(server.users) == ["UA9AAA"])


@pytest.mark.parametrize("shared", [False, True])
def test_two_computers_with_one_call_both_stay_on(sit_down, monkeypatch, shared):
    monkeypatch.setattr(cluster, "RETRY_SECONDS", (0.01,))
    with SpiderServer() as server:
        for count in 1, 2:
            op = sit_down()
            op.book.is_shared = shared
            op.type(f"cluster {server.address}\r")
            wait_for(lambda count=count: len(server.users) == count)
        first, _same, other = server.received
        assert re.fullmatch(r"R4PAA-[1-9][0-9]?" if shared else "R4PAA", first)
        assert re.fullmatch(r"R4PAA-[1-9][0-9]?", other)


def test_a_skimmer_beside_a_cluster(sit_down):
    op = sit_down("cq-m").type("3520\r{ctrl+b}")
    with ClusterServer() as skimmer, ClusterServer() as people:
        op.type(f"cluster {skimmer.address} R4PAA-7@{people.address}\r")
        wait_for(lambda: (skimmer.received, people.received) == (["UA3AAA"], ["R4PAA-7"]))
        skimmer.send(spot_line("R9CAA", 3531))
        people.send(spot_line("R9CBB", 3541).replace("-#", ""))
        op.wait_for("3531.0 R9CAA")
        op.wait_for("3541.0 R9CBB")
        op.type("dx 1 set/ft8\r3525\rspot dl1aaa\r")
        wait_for(
            lambda: (skimmer.received[1:], people.received[1:]) == (["set/ft8"], ["DX 3525.0 DL1AAA CW"])
        )
