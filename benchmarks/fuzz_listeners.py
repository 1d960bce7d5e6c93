"""Fuzzing what listens: the judges' page for uploads, and a logger for its peers' messages."""

import io
import logging
import random
import shutil
from pathlib import Path
from unittest import mock

from msgspec.structs import replace

from adjudicator.page.work import Setup
from benchmarks.mangling import Reader, mangle, mangle_packed
from logger.log.logbook import Logbook
from logger.log.record_index import Summary
from logger.multiop.session import Session
from logger.network.messages import Records, pack, unpack
from logger.network.wire_log import encoded
from support.desks import Operator
from support.logs import edition
from support.page import Page
from support.teams import Team
from support.wrapping import mailed, tarred, zipped
from wsem.practice.simulation.generator import generate

_MESSAGES_A_LOG = 30


class _Faults(logging.Handler):
    """The page logs a fault of its own, and goes on."""

    def __init__(self) -> None:
        super().__init__(logging.ERROR)
        self.caught: list[BaseException] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.caught.append(record.exc_info[1] if record.exc_info else Exception(record.getMessage()))


def uploads(folder: Path) -> Reader:
    contest, faults, inbox = edition("fo-champ"), _Faults(), folder / "logs"
    logs = generate(contest, stations=3, lines=12).files
    samples = logs | {"logs.zip": zipped(logs), "logs.tar": tarred(logs), "mail.eml": mailed(attached=logs)}
    logging.getLogger("adjudicator").addHandler(faults)
    inbox.mkdir()
    page = Page(Setup([inbox], contest.rules, contest.date, folder / "decisions.toml", folder / "results"))

    def read(rng: random.Random) -> None:
        for earlier in inbox.iterdir():
            shutil.rmtree(earlier)
        name, data = rng.choice(list(samples.items()))
        name = rng.choice(["", "../", "..\\", "/", "C:"]) + mangle(name.encode(), rng).decode(
            errors="replace"
        )
        data = mangle(data, rng)
        try:
            page.post("/upload", files=(io.BytesIO(data), name.replace("\r", "").replace("\n", "")))
            page.get("/review")
        finally:
            if faults.caught:
                raise faults.caught.pop()
        assert [path.name for path in folder.iterdir()] == ["logs"], "a name chose a path"
        assert all(path.read_bytes() == data for path in inbox.glob("*/*"))

    return read


def _overheard(folder: Path) -> tuple[list, list]:
    """What the first of two real loggers hears, and the records that the second made."""
    heard, arrived = [], Session.arrived

    def listen(session, link, data):
        if link.identity:
            heard.append((link, data))
        arrived(session, link, data)

    with mock.patch.object(Session, "arrived", listen):
        team = Team(folder)
        first = team.first()
        shutil.copy(folder / "first.wsem", folder / "empty.wsem")
        before = first.book.have()
        second = team.join()
        second.type("ua3aaa 1 ko85{f2}\r")
        team.until(lambda: first.log)
        second.book.edit(1, call="UA3AAB")
        second.book.note(second.entry.now, "A note")
        second.book.store_spot(second.entry.now, "UA3BBB", 7_010_000, "CW", "KO85")
        second.book.change_setup(entrant=replace(second.book.entrant, locator="LO46"))
        second.desk.multiop.say("A line of chat")
        team.wait_for(first, "A line of chat")
        records = second.book.lacking(before)
        for each in (second, first):
            team.quit(each)
    return heard, records


def peers_messages(folder: Path) -> Reader:
    """Whatever it hears, a logger must draw its screen, log a QSO, and open that log again."""
    heard, records = _overheard(folder)
    link, last = heard[-1][0], unpack(heard[-1][1])

    def spoilt(rng: random.Random) -> bytes:
        if rng.random() < 0.5:
            return rng.choice([mangle, mangle_packed, mangle_packed])(rng.choice(heard)[1], rng)
        batch = [mangle_packed(data, rng) if rng.random() < 0.3 else data for data in map(encoded, records)]
        return pack(last.log, last.run, Records(tuple(batch)))

    def read(rng: random.Random) -> None:
        own = folder / "own"
        shutil.rmtree(own, ignore_errors=True)
        own.mkdir()
        op = Operator(Logbook(shutil.copy(folder / "empty.wsem", own / "log.wsem")))
        try:
            session = op.desk.multiop._open()
            for _link, data in heard[:3]:
                session.arrived(link, data)
            for _message in range(_MESSAGES_A_LOG):
                session.arrived(link, spoilt(rng))
                session.tick(set())
                op.lines(160, 45)
            op.type("3520\r").type("ua9zzz 5 mo06")
            op.desk.entries.log(force=True)
            assert "UA9ZZZ" in op.screen()
            held = op.book.lacking(Summary())
        finally:
            op.close()
        with Logbook(own / "log.wsem") as again:
            assert again.lacking(Summary()) == held

    return read
