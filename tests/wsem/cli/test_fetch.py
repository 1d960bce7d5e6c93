"""Both addresses are always given, and are a server of the test's own on loopback."""

import http.server
import itertools
import string
import threading

import pytest
from click.testing import CliRunner

from contests.places.countries import bundled_files
from logger import settings
from logger.aids.call_check import read_scp
from logger.log.country_table import fetched_table, table_note
from wsem.cli import cli
from wsem_base.errors import WsemError

# Here DL1AAA has moved to the United States.
CTY = bundled_files().cty.replace("=VER20230502", "=VER20260105").replace("=N2NL/MM", "=DL1AAA,=N2NL/MM")
SUFFIXES = map("".join, itertools.product(string.ascii_uppercase, repeat=3))
SCP = "# Release\n" + "".join(f"K1{suffix}\n" for suffix in SUFFIXES)
LOG = "START-OF-LOG: 3.0\nCALLSIGN: UA3AAA\nQSO: 14020 CW 2022-05-14 1300 UA3AAA 599 1 DL1AAA 599 1\n"


@pytest.fixture
def served(monkeypatch, tmp_path):
    """What the server has, by name: a text, or a text and the length that it promises."""
    pages = {"cty": CTY.replace("\n", "\r\n"), "scp": SCP}

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            page = pages[self.path[1:]]
            if page is None:
                self.send_error(404)
                return
            body, length = page if isinstance(page, tuple) else (page, len(page))
            self.send_response(200)
            self.send_header("Content-Length", str(length))
            self.end_headers()
            self.wfile.write(body.encode())

        def log_message(self, *_details):
            pass

    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.chdir(tmp_path)
    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        pages["address"] = f"http://127.0.0.1:{server.server_port}"
        yield pages
        server.shutdown()


def run(*arguments):
    return CliRunner().invoke(cli, arguments, catch_exceptions=False)


def fetch(served):
    return run(
        "fetch", "--countries-url", f"{served['address']}/cty", "--scp-url", f"{served['address']}/scp"
    )


def saved():
    return {path.name: path.read_bytes() for path in settings.home().iterdir() if path.is_file()}


def test_new_work_takes_the_fetched_table_and_a_log_keeps_its_own(served, tmp_path):
    def log_named(name):
        made = run("new", name, "--contest", "cq-m", "--call", "UA3AAA", "--date", "2022-05-14")
        run("import", name, "in.log")
        return made.stderr

    (tmp_path / "in.log").write_text(LOG)
    assert "Country table: bundled, of 2023-05-02" in log_named("old.wsem")
    assert "Known calls: 17576" in fetch(served).stderr
    assert "K1ZZZ" in read_scp(settings.home() / "MASTER.SCP").calls
    assert "Country table: fetched, of 2026-01-05" in log_named("new.wsem")
    # CQ-M gives 2 points on one's own continent, and 3 on another.
    for file, score, table in [
        ("old.wsem", 2, "bundled"),
        ("new.wsem", 3, "fetched"),
        ("in.log", 3, "fetched"),
    ]:
        result = run("score", file, "--contest", "cq-m")
        assert f"Score {score}" in result.stdout
        assert f"Country table: {table}" in result.stderr
    assert "table: fetched" in run("judge", "in.log", "--contest", "cq-m", "--out", "out").stderr
    assert (
        "was 2, and is now 3" in run("rules", "old.wsem", "--countries", f"{settings.home()}/cty.dat").stderr
    )


@pytest.mark.parametrize(
    ("name", "page", "cause"),
    [
        ("cty", None, "HTTP 404"),
        ("cty", "<html>Log in to this network</html>", "Not a cty.dat file"),
        ("cty", CTY[: CTY.index(";", 50_000) + 1], "incomplete"),
        ("cty", CTY[:-20], "incomplete"),
        ("cty", bundled_files().cty, "older than the table in use"),
        ("scp", None, "HTTP 404"),
        ("scp", "<html>Log in to this network</html>", "not a list of calls"),
        ("scp", SCP[:700], "incomplete"),
        ("scp", (SCP[:-700], len(SCP)), "incomplete"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_any_failure_keeps_both_old_files(served, name, page, cause):
    fetch(served)
    before = saved()
    served.update({"cty": CTY.replace("=VER20260105", "=VER20260206"), "scp": SCP + "K2A\n", name: page})
    with pytest.raises(WsemError, match=cause):
        fetch(served)
    assert saved() == before


def test_the_table_is_taken_back_if_the_calls_cannot_be_saved(served):
    (settings.home() / "MASTER.SCP").mkdir()
    with pytest.raises(WsemError, match="Cannot write"):
        fetch(served)
    assert saved() == {}


@pytest.mark.parametrize("text", ["damaged", CTY.replace("=VER20260105", "=VER20200105")], ids=len)
def test_a_damaged_or_older_table_gives_way_to_the_bundled_one(text):
    (settings.home() / "cty.dat").write_text(text)
    assert fetched_table() is None
    assert "is not used" in table_note(None)
