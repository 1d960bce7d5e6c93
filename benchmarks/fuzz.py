"""A seeded fuzzing run over every reader: each input must give a result or a clear message, and soon."""

import contextlib
import random
import socket
import tempfile
import threading
import time
import traceback
import zipfile
from pathlib import Path

from adjudicator.judge import judge, write_reports
from benchmarks.fuzz_listeners import peers_messages, uploads
from benchmarks.mangling import Reader, mangle
from contests.contest import Contest
from contests.describe import describe
from contests.examples import example_failures
from contests.rulefile import bundled_ids, load_rules, parse_rules, rule_text
from contests.scoring import score_log
from exports.reading import read_all, read_log
from exports.writing import FORMATS, render
from logger.bandmap.cluster import parse_spot
from rigctl import protocol, rigctld
from rigctl.specs import open_radio
from support.logs import edition
from support.needs import ROOT
from support.servers import spot_line
from support.wrapping import mailbox_of, mailed, quoted, seven_zipped, tarred, zipped
from wsem.practice.simulation.generator import generate
from wsem_base import text
from wsem_base.errors import WsemError

SECONDS_EACH = 20
HANG_SECONDS = 5


def _samples() -> list[tuple[Contest, str, bytes]]:
    samples = []
    for contest in map(edition, bundled_ids()):
        name, data = generate(contest, stations=6, lines=24).files.popitem()
        log = read_log(data, name, contest.rules)
        for form in FORMATS:
            samples.append((contest, *render(contest, log.entrant, log.qsos, form, "utf-8").popitem()))
    return samples


def logs(_folder: Path) -> Reader:
    samples = _samples()

    def read(rng: random.Random) -> None:
        contest, name, data = rng.choice(samples)
        log = read_log(mangle(data, rng), name, contest.rules)
        score_log(contest, log.entrant, log.qsos)
        render(contest, log.entrant, log.qsos, rng.choice(FORMATS))

    return read


def _wrapped(wrappers: dict[str, bytes]) -> Reader:
    rules = load_rules("fo-champ")

    def read(rng: random.Random) -> None:
        name = rng.choice(list(wrappers))
        logs, unread = read_all(mangle(wrappers[name], rng), name, rules)
        assert logs or unread, "a file vanished without a word"

    return read


def _members() -> dict[str, bytes]:
    return generate(edition("fo-champ"), stations=3, lines=12).files


def archives(_folder: Path) -> Reader:
    members = _members()
    packed = {f"logs.tar.{kind}": tarred(members, kind) for kind in ("", "gz", "bz2", "xz")}
    packed |= {"logs.zip": zipped(members), "logs.7z": seven_zipped(members)}
    return _wrapped(packed | {"nested.zip": zipped(packed, zipfile.ZIP_STORED)})


def mail(_folder: Path) -> Reader:
    members = _members()
    log = text.decode(next(iter(members.values())))
    dated = {"Date": "Sun, 28 Apr 2024 10:00:00 +0300"}
    mails = {
        "attached.eml": mailed(attached=members, **dated),
        "zipped.eml": mailed(attached={"отчёт.zip": zipped(members)}, **dated),
        "quoted.eml": mailed(quoted(log), charset="koi8-r", cte="quoted-printable", **dated),
        "twin.eml": mailed(log, cte="8bit", twin=True),
    }
    return _wrapped(mails | {"all.mbox": mailbox_of(mails.values())})


def whole_contests(folder: Path) -> Reader:
    contests = [
        (each.rules, generate(each, stations=5, lines=20).files) for each in map(edition, bundled_ids())
    ]

    def read(rng: random.Random) -> None:
        rules, files = rng.choice(contests)
        (folder / rules.id).mkdir(exist_ok=True)
        for name, data in files.items():
            (folder / rules.id / name).write_bytes(mangle(data, rng))
        write_reports(judge([folder / rules.id], rules), folder / "results")

    return read


def rule_files(_folder: Path) -> Reader:
    samples = [rule_text(name).encode() for name in bundled_ids()]

    def read(rng: random.Random) -> None:
        rules = parse_rules(text.decode(mangle(rng.choice(samples), rng)), "fuzz")
        list(example_failures(rules))
        describe(Contest(rules, rules.date))

    return read


def decisions(folder: Path) -> Reader:
    sample, rules = (ROOT / "examples" / "fo-champ-decisions.toml").read_bytes(), load_rules("fo-champ")

    def read(rng: random.Random) -> None:
        (folder / "decisions.toml").write_bytes(mangle(sample, rng))
        judge([ROOT / "examples" / "fo-champ-logs"], rules, decisions=folder / "decisions.toml")

    return read


def cluster_lines(_folder: Path) -> Reader:
    sample = spot_line("UA3AAA/P", 7012.5, "CW LO45<TR>KO85AB").encode()
    return lambda rng: parse_spot(mangle(sample, rng).decode("latin-1"))


def rigctld_replies(_folder: Path) -> Reader:
    """A server on loopback mangles some replies, then answers well: the radio must come back."""
    protocol.SLOW_SECONDS = protocol.REPLY_SECONDS = 0.02
    rigctld.RETRY_SECONDS = rigctld.POLL_SECONDS = 0.001
    values = {b"+f": b"Frequency: 7020000\n", b"+m": b"Mode: CW\nPassband: 500\n", b"+t": b"PTT: 0\n"}
    values[b"+s"] = b"Split: 0\nTX VFO: VFOA\n"
    listener, to_mangle, polls = socket.create_server(("127.0.0.1", 0)), [], [0]

    def serve() -> None:
        while True:
            with contextlib.suppress(OSError), listener.accept()[0] as link:
                for command in (line.strip() for line in link.makefile("rb")):
                    reply = (
                        b"get:\n" + values.get(command, b"") + b"RPRT 0\n" if command[:1] == b"+" else b"0\n"
                    )
                    polls[0] += command == b"+f" and not to_mangle
                    link.sendall(mangle(reply, to_mangle.pop()) if to_mangle else reply)

    threading.Thread(target=serve, daemon=True).start()
    radio = open_radio(f"rigctld://127.0.0.1:{listener.getsockname()[1]}")
    radio.start(lambda: None)

    def read(rng: random.Random) -> None:
        deadline, before = time.monotonic() + HANG_SECONDS, polls[0]
        to_mangle.append(rng)
        while (
            to_mangle or polls[0] < before + 2 or not (radio.reading.fresh and radio.reading.hz == 7_020_000)
        ):
            assert time.monotonic() < deadline, radio.reading
            time.sleep(0.001)

    return read


TARGETS = [logs, archives, mail, whole_contests, rule_files, decisions, uploads]
TARGETS += [cluster_lines, peers_messages, rigctld_replies]


def main() -> bool:
    faults = 0
    for target in TARGETS:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            read, seen, slowest, seed = target(Path(folder)), set(), 0.0, 0
            end = time.monotonic() + SECONDS_EACH
            while (began := time.monotonic()) < end:
                seed += 1
                try:
                    with contextlib.suppress(WsemError):
                        read(random.Random(seed))
                except Exception as error:
                    if (place := str(traceback.extract_tb(error.__traceback__)[-1])) not in seen:
                        seen.add(place)
                        print(f"seed {seed}:", "".join(traceback.format_exception(error)[-3:])[:900])
                slowest = max(slowest, time.monotonic() - began)
        print(
            f"{target.__name__:<16}{seed:>9} inputs, {len(seen)} faults, slowest {slowest:.2f} s", flush=True
        )
        faults += len(seen) + (slowest > HANG_SECONDS)
    return not faults
