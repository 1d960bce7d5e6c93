"""Input past the stated limits is refused, by a process that may not take much memory."""

import sys
import zipfile

import pytest

from support.terminal import wsem

resource = pytest.importorskip("resource", reason="Windows has no limits on a process's resources")
pytestmark = pytest.mark.skipif(
    sys.platform != "linux", reason="only Linux holds a process to its memory cap"
)

MEGABYTE = 1 << 20
HEAD = b"START-OF-LOG: 3.0\nCALLSIGN: R4PAA\n"


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (600 * MEGABYTE,) * 2)


def sparse(path):
    with path.open("wb") as file:
        file.truncate(4096 * MEGABYTE)


def bomb(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number in range(5):
            archive.writestr(f"{number}.log", bytes(60 * MEGABYTE))


def holding(head, unit, megabytes):
    return lambda path: path.write_bytes(head + unit * (megabytes * MEGABYTE // len(unit)))


def read_through(make, status, words):
    """A file that is not refused by its size alone takes seconds."""
    return pytest.param(make, status, words, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("make", "status", "words"),
    [
        (sparse, 2, "larger than the limit of 64 MB"),
        (bomb, 2, "unpacks to more than 256 MB"),
        read_through(holding(HEAD, b"\n", 60), 2, "more than 1000000 lines"),
        read_through(holding(b"", b"\xe0 ", 60), 2, "is not a"),
        read_through(holding(HEAD + b"QSO: ", b"1 ", 60), 1, "longer than 2000 characters"),
        read_through(
            holding(HEAD + b"QSO: ", "я ".encode() * 9 + b"\xff", 60), 1, "longer than 2000 characters"
        ),
        read_through(
            holding(HEAD + b"QSO: ", b"A" * 2**20 + b"\r\r\n", 60), 1, "longer than 2000 characters"
        ),
    ],
    ids=["huge", "bomb", "lines", "no log", "long line", "long damaged line", "doubled line ends"],
)
def test_a_log_past_the_limits(tmp_path, make, status, words):
    make(path := tmp_path / "R4PAA.LOG")
    result = wsem("check", path, "--contest", "fo-champ", status=status, preexec_fn=capped)
    path.unlink()
    assert words in result.stdout + result.stderr


@pytest.mark.parametrize(
    ("make", "words"), [(sparse, "limit of 1 MB"), (lambda p: p.write_text("a = " + "[" * 10**5), "TOML")]
)
def test_a_rule_file_past_the_limits(tmp_path, make, words):
    make(path := tmp_path / "rules.toml")
    assert words in wsem("contests", path, status=2, preexec_fn=capped).stderr
