"""Real sockets on loopback: who is let in, and what is dropped."""

import contextlib
import select
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

from logger import settings
from logger.log.logbook import Logbook
from logger.network import messages
from logger.network.keys import keys_from
from logger.network.messages import ChatLine, Copy, Knock, Known, Link, Presence, Refusal, State, pack, unpack
from logger.network.plan import LOOPBACK, Plan, address_of, as_offered, strong_passphrase, weakness
from logger.network.roster import Roster
from logger.network.sockets import Sockets
from support import needs
from support.logs import new_log, qso
from support.needs import ROOT
from support.radios import free_port, wait_for
from support.teams import PASSPHRASE, Team
from wsem_base.errors import WsemError


def answers(team, keys, *sent, seconds=30, enough=1):
    """What the first logger says to a dialler of the test's own."""
    link, heard, deadline = Link(LOOPBACK, team.port), [], time.monotonic() + seconds
    with contextlib.closing(Sockets(keys)) as sockets:
        for data in sent:
            sockets.send(link, data)
        while len(heard) < enough and not sockets.refused and time.monotonic() < deadline:
            team.tick()
            heard += [unpack(data) for _link, data in sockets.wait(0.01)]
        return heard, bool(sockets.refused)


def test_a_wrong_passphrase_gets_a_refusal_and_no_log(team):
    team.first()
    with pytest.raises(WsemError, match="the passphrase is wrong"):
        team.fetch(Plan("another", None, (Link(LOOPBACK, team.port),)))


def test_the_listeners_public_key_alone_admits_nobody(team):
    team.first()
    right, wrong = keys_from(PASSPHRASE), keys_from("another")
    assert answers(team, wrong._replace(listener_public=right.listener_public), pack("", "", Copy(0))) == (
        [],
        True,
    )


def test_another_log_or_version_gets_a_refusal_and_nothing_else(team, monkeypatch):
    uid = team.first().book.setup.uid
    with monkeypatch.context() as later:
        later.setattr(messages, "VERSION", messages.VERSION + 1)
        newer = [pack(uid, "b", Knock()), pack("", "", Copy(0))]
    heard, _refused = answers(team, keys_from(PASSPHRASE), pack("other", "b", Knock()), *newer, enough=3)
    assert [(each.log, each.message) for each in heard] == [("", Refusal())] * 3


def test_malformed_messages_are_dropped_and_the_link_goes_on(team):
    op = team.first()
    uid, text = op.book.setup.uid, "\x1b[2J{name}\r:quit"
    bad = [
        b"",
        b"\xc1",
        b"\x91" * 5000,
        pack(uid, "b", messages.Records((b"\xc1", b"\x80"))),
        pack(uid, "b", messages.Have(b"?")),
    ]
    good = State("b", "b", "\x07pc", 1, lines=(ChatLine(1, text),))
    answers(team, keys_from(PASSPHRASE), *bad, pack(uid, "b", good), enough=2)
    team.wait_for(op, "pc:  [2J{name} :quit")
    assert op.screen().replace("\n", "").isprintable()
    assert not op.desk.finished


@pytest.mark.parametrize(
    "message",
    [
        State("b", "b", "x" * 41),
        State("b", "b", "b", time=float("nan")),
        State("b", "b", "b", listens="example.org:80"),
        State("b", "b", "b", lines=(ChatLine(1, "x" * 201),)),
        messages.Records((b"",) * 501),
        messages.Records((bytes(5_000_001),)),
    ],
)
def test_limits(message):
    assert unpack(pack("log", "b", message)) is None


def test_an_oversized_message_never_reaches_the_logger():
    keys, address = keys_from(PASSPHRASE), Link(LOOPBACK, free_port())
    with contextlib.closing(Sockets(keys)) as listener, contextlib.closing(Sockets(keys)) as dialler:
        listener.listen(address)
        dialler.send(address, bytes(6_000_000))
        while not (arrived := listener.wait(0.05)):
            dialler.send(address, b"small")
    assert [data for _link, data in arrived] == [b"small"]


def test_the_oldest_stranger_is_hung_up_on_and_a_friend_is_not(monkeypatch):
    monkeypatch.setattr("logger.network.sockets._HANDSHAKE_SECONDS", 600)
    monkeypatch.setattr("logger.network.sockets._MOST_STRANGERS", 3)
    keys, address = keys_from(PASSPHRASE), Link(LOOPBACK, free_port())
    with contextlib.ExitStack() as stack:
        listener, friend = (stack.enter_context(contextlib.closing(Sockets(keys))) for _each in range(2))
        listener.listen(address)
        friend.send(address, b"before")
        [(link, _data)] = wait_for(lambda: listener.wait(0.01))
        oldest, *_others = [stack.enter_context(socket.create_connection(address[:2])) for _each in range(4)]
        wait_for(
            lambda: listener.wait(0.01) or (select.select([oldest], [], [], 0)[0] and not oldest.recv(99))
        )
        friend.send(address, b"after")
        assert wait_for(lambda: listener.wait(0.01)) == [(link, b"after")]


def test_a_port_in_use_is_named():
    with (
        socket.create_server((LOOPBACK, 0)) as taken,
        contextlib.closing(Sockets(keys_from(PASSPHRASE))) as ours,
    ):
        address = Link(LOOPBACK, taken.getsockname()[1])
        with pytest.raises(WsemError, match=f"Cannot listen on {address}"):
            ours.listen(address)


def test_addresses_and_passphrases():
    assert address_of("7373", LOOPBACK) == Link("127.0.0.1", 7373)
    assert address_of("192.168.1.5") == Link("192.168.1.5", 7373)
    assert address_of(" shack-2.local:80 ") == Link("shack-2.local", 80)
    for text in ("7373", "", "host:", "host:0", "host:65536", "a b:1", "*:1", "host:１"):
        with pytest.raises(WsemError, match="is not an address"):
            address_of(text)
    assert strong_passphrase() != strong_passphrase()
    assert not weakness(strong_passphrase())
    for typed in ("9T9Y-2WSY-6YRE-47B8", "9t9y 2wsy  6yre 47b8", "9t9y2wsy6yre47b8"):
        assert as_offered(typed) == "9t9y-2wsy-6yre-47b8"
    assert keys_from("9T9Y 2WSY 6YRE 47B8") == keys_from("9t9y-2wsy-6yre-47b8")
    assert as_offered("Our Own Words") == "Our Own Words"
    assert keys_from("йод ") == keys_from("и\u0306од")


def test_computers_of_one_name_are_told_apart_by_operator_band_or_address():
    roster = Roster(Known("me", "seat", "vm"), [Known("old", "f00d1234", "vm")], expects_company=False)
    for run, operator, band in (("1", "R4PAB", "20m"), ("2", "", "40m"), ("3", "", "80m"), ("4", "", "80m")):
        roster.hear(State(run, run, "vm", 1, presence=Presence(operator, band)), 0).host = f"10.0.0.{run}"
    names = ["vm (f00d)", "R4PAB@vm", "vm (40m)", "vm (10.0.0.3)", "vm (10.0.0.4)"]
    assert list(map(roster.name_of, roster.present)) == names


@pytest.mark.slow
@pytest.mark.parametrize(
    ("what", "printed"), [("search", "10.73.0.1:7373 on the network\n"), ("move", "10.74.0.1:7373 1\n")]
)
def test_discovery_in_a_network_of_its_own(tmp_path, what, printed):
    ip, unshare = needs.program("ip"), [needs.program("unshare"), "--map-root-user", "--net"]
    if subprocess.run(
        [*unshare, ip, "link", "add", "name", "v0", "type", "veth"], capture_output=True
    ).returncode:
        pytest.skip("this machine allows no network namespace")
    wire = "link add name v0 type veth peer name v1\naddr add 10.73.0.1/24 dev v0\n"
    wire += "".join(f"link set {name} up\n" for name in ("lo", "v0", "v1"))
    command = [*unshare, "sh", "-c", '"$0" -batch - && exec "$@"', ip, sys.executable, __file__, what, ip]
    env = {"PYTHONPATH": str(needs.ROOT / "tests"), "WSEM_HOME": str(tmp_path)}
    result = subprocess.run(command, input=wire, capture_output=True, text=True, env=env)
    assert result.stdout == printed, result.stderr


def _search():
    from logger.network.discovery import Search, announced

    search = Search()
    with (
        announced(Link(LOOPBACK, 7372), "a", "on loopback", "uid"),
        announced(Link("0.0.0.0", 7373), "b", "on the network", "uid"),
    ):
        for found in wait_for(lambda: search.found):
            print(found.address, found.title)


def _move():
    """Every address changes under two loggers."""
    team, address = Team(settings.home()), Link("10.73.0.1", 7373)
    one = team.seat(new_log(team.folder / "one.wsem"), Plan(PASSPHRASE, address))
    plan = Plan(PASSPHRASE, None, (address,))
    two = team.seat(Logbook.create_from(team.folder / "two.wsem", team.fetch(plan)), plan)
    team.wait_for(two, "NET 2/2")
    for change in ("del 10.73.0.1/24", "add 10.74.0.1/24"):
        subprocess.run([sys.argv[2], "addr", *change.split(), "dev", "v0"], check=True)
    team.wait_for(two, "no word from")
    two.book.add([qso()])
    team.until(lambda: one.log)
    print(one.desk.multiop.plan.listen, len(one.log))


def test_a_log_of_the_first_release_is_shared(team, tmp_path):
    book = Logbook(Path(shutil.copy(ROOT / "tests/fixtures/format-1.wsem", tmp_path / "old.wsem")))
    first = team.seat(book, Plan(PASSPHRASE, Link(LOOPBACK, team.port)))
    second = team.join()
    second.book.edit(second.book.qsos[0].number, call="UA9NEW")
    team.until(lambda: first.book.qsos[0].call == "UA9NEW")
    assert first.log == second.log


if __name__ == "__main__":  # inside the namespace
    assert {name for _index, name in socket.if_nameindex()} >= {"v0", "v1"}
    {"search": _search, "move": _move}[sys.argv[1]]()
