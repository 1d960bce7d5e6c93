"""Archives, mail and joined logs."""

import binascii
import gzip
import lzma

import pytest

from contests.rulefile import load_rules
from exports.reading import read_all, read_log
from exports.wrappers import limits
from support.judging import edi
from support.wrapping import as_html, mailbox_of, mailed, quoted, seven_zipped, tarred, zipped
from wsem_base.errors import WsemError

RULES = load_rules("fo-champ")
NAME = "Примеров Семён Львович"
HEAD = b"From: a@example.org\nSubject: log\n"


def log_of(call, count=2):
    qsos = [
        f"QSO: 3520 CW 2024-04-27 160{n} {call} 00{n + 1} LO45 R4HAA 00{n + 1} KO85" for n in range(count)
    ]
    operator = f"OPERATORS: Примеров, Семён, Львович, 1980, 1, {call}, 1"
    return "\n".join(["START-OF-LOG: 3.0", f"CALLSIGN: {call}", operator, *qsos, "END-OF-LOG:", ""])


TEXT = log_of("R4PAA")
ONE, OTHER = TEXT.encode("cp1251"), log_of("R4PBB", 3).encode()


def read(data, rules=RULES):
    logs, unread = read_all(data, "x", rules)
    return {each.path: (each.log.entrant.call, len(each.log.qsos)) for each in logs}, {
        each.path: each.cause for each in unread
    }


def uuencoded(data):
    lines = (binascii.b2a_uu(data[at : at + 45], backtick=True) for at in range(0, len(data), 45))
    return b"begin 644 a.log\n" + b"".join(lines) + b"`\nend\n"


@pytest.mark.parametrize("pack", [tarred, seven_zipped, lambda files: tarred(files, "xz")])
def test_each_file_of_an_archive_is_a_log_of_its_own(pack):
    assert read(pack({"почта/a": ONE, "b": OTHER})) == ({"x/почта/a": ("R4PAA", 2), "x/b": ("R4PBB", 3)}, {})


@pytest.mark.parametrize(
    "data",
    [
        mailed(TEXT, cte="quoted-printable"),
        mailed(TEXT, charset="iso-8859-5", cte="8bit"),
        mailed(TEXT, twin=True),
        mailed(quoted(quoted(TEXT))),
        mailed("Callsign: R4PAA", {"отчёт.zip": zipped({"a": ONE})}),
        mailed(TEXT, cte="quoted-printable").decode().encode("utf-16"),
        HEAD + b"Content-Type: text/plain; charset=iso-8859-1\n\n" + ONE,
        HEAD + b"Content-Type: text/html; charset=utf-8\n\n" + as_html(TEXT).encode(),
        HEAD + b"Content-Type: message/rfc822\n\n" + mailed(attached={"a": ONE}),
        HEAD + b"Content-Type: text/plain; format=flowed\n\n" + ONE.replace(b", ", b", \n", 2),
        HEAD + b"\n" + uuencoded(ONE),
        HEAD + ONE,
        mailbox_of([HEAD + b"\nFrom me, with thanks\n" + ONE]),
        quoted(TEXT).encode("koi8-r"),
        mailed(TEXT, cte="quoted-printable").replace(b"\n", b"  \n").replace(b"\n  \n", b"\n\n"),
        mailed(attached={"a": ONE}).replace(b"base64\n", b"base64 \n"),
        gzip.compress(ONE),
    ],
    ids=lambda _data: "",
)
def test_a_wrapped_log_reads_whole(data):
    log = read_log(data, "x", RULES)
    assert (log.entrant.people[0].name, len(log.qsos), log.unreadable, log.notes) == (NAME, 2, [], [])


def test_a_log_in_a_mails_text_keeps_the_name_and_lines_of_the_file():
    log = read_log(HEAD + b"\nHello\n" + ONE, "a.eml", RULES)
    assert (log.name, [qso.line for qso in log.qsos]) == ("a.eml", [8, 9])


def test_a_reply_is_not_merged_with_what_it_quotes():
    assert read(mailed(log_of("R4PAA", 3) + quoted(TEXT)))[0] == {"x": ("R4PAA", 2), "x#2": ("R4PAA", 3)}


@pytest.mark.parametrize(
    "data",
    [
        ONE + OTHER,
        ONE.rstrip() + OTHER,
        ONE.replace(b"\nEND-OF-LOG:\n", b"") + b"\xef\xbb\xbf" + OTHER,
        ONE + OTHER.decode().encode("utf-16"),
        ONE + OTHER.partition(b"\n")[2],
        ONE + OTHER[OTHER.index(b"QSO:") :],
        mailbox_of([HEAD + b"\n" + ONE, HEAD + b"\n" + OTHER]).replace(b"\n", b"\r\n"),
    ],
    ids=lambda _data: "",
)
def test_joined_logs_are_taken_apart(data):
    assert read(data) == ({"x": ("R4PAA", 2), "x#2": ("R4PBB", 3)}, {})
    with pytest.raises(WsemError, match=r"several logs.*R4PAA.*R4PBB"):
        read_log(data, "x", RULES)


@pytest.mark.parametrize("first_line", ["[REG1TEST;1]\n", ""])
def test_joined_edi_files_are_taken_apart(first_line):
    one, other = (edi(c, "NO15LA", "144", "1200 RA9YAA 1 59 1 59 1 NO33MP") for c in ("RA9OAA", "RA9OBB"))
    data = (one + other.replace("[REG1TEST;1]\n", first_line)).encode()
    assert read(data, load_rules("siberia-fd")) == ({"x": ("RA9OAA", 1), "x#2": ("RA9OBB", 1)}, {})


def test_no_two_logs_share_a_path():
    logs, _unread = read(mailbox_of([HEAD + b"\n" + ONE + OTHER, mailed(log_of("R4PCC"))]))
    assert [call for call, _count in logs.values()] == ["R4PAA", "R4PBB", "R4PCC"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"%PDF-1.4\n" + ONE, "PDF"),
        (b"<!DOCTYPE html><pre>\n" + ONE, "HTML"),
        (ONE.replace(b"\n", b"<br>\n"), "HTML"),
        (mailed(), "no log in its text"),
        (zipped({}), "empty"),
        (seven_zipped({"a": ONE})[:-9], "damaged"),
        (seven_zipped({"a": ONE}, "secret"), "password"),
        (gzip.compress(ONE)[:-9], "damaged"),
        (mailed(attached={"a": tarred({"b": zipped({"c": seven_zipped({"d": zipped({})})})})}), "3 deep"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_read_is_named(data, cause):
    logs, unread = read(data)
    assert logs == {}
    assert [cause in each for each in unread.values()] == [True]


def test_a_tar_that_is_cut_short_gives_what_it_has_and_says_so():
    logs, unread = read(tarred({"a": ONE, "b": OTHER})[:1100])
    assert logs == {"x/a": ("R4PAA", 2)}
    assert "cut short" in unread["x"]


@pytest.mark.parametrize("pack", [zipped, tarred, seven_zipped, lambda files: lzma.compress(files["a"])])
def test_limits_hold_across_nesting(monkeypatch, pack):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1 << 20)
    half = pack({"a": ONE + b" " * 300_000})
    assert len(read(mailed(attached={"1": half}))[0]) == 1
    too_much = mailed(attached=dict.fromkeys("1234", half))
    assert read(too_much) == ({}, {"x": "The archive unpacks to more than 1 MB"})


def test_no_name_chooses_a_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data = mailed(attached={"..\\..\\a.tar": tarred({"/../../b": ONE, "c": seven_zipped({"d/e": OTHER})})})
    assert list(read(data)[0]) == ["x/a.tar/b", "x/a.tar/c/d/e"]
    assert list(tmp_path.iterdir()) == []


def test_what_lies_beside_a_single_log_is_noted():
    log = read_log(zipped({"a": ONE, "b.pdf": b"%PDF-1.4"}), "x", RULES)
    assert [note.text.partition(",")[0] for note in log.notes] == ["x/b.pdf: This is a PDF document"]
