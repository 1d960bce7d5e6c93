"""However a contest's logs are encoded and wrapped, the results are the same."""

import random

import pytest

from adjudicator.judge import judge
from contests.contest import Contest
from contests.rulefile import load_rules
from support.wrapping import mailbox_of, mailed, quoted, seven_zipped, tarred, zipped
from wsem.practice.simulation.generator import generate

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "cp1251", "koi8-r", "cp866"]


def saved(text, rng):
    if rng.random() < 0.3:
        text = text.replace("QSO: ", "QSO:\xa0")
    text = rng.choice(["\n", "\r\n", "\r"]).join(text.splitlines()) + rng.choice(["", "\r\n", "\r\n\x1a"])
    return text.encode(rng.choice(ENCODINGS))


def in_a_mails_text(text, rng):
    return mailed(
        rng.choice([text, f"Здравствуйте!\n\n{text}\n73", quoted(text)]),
        charset=rng.choice(["utf-8", "windows-1251", "koi8-r"]),
        cte=rng.choice(["8bit", "base64", "quoted-printable"]),
        twin=rng.random() < 0.5,
    )


def in_a_container(files, rng):
    return rng.choice(
        [
            zipped,
            seven_zipped,
            lambda files: tarred(files, rng.choice(["", "gz", "bz2"])),
            lambda files: mailed(attached=files),
            lambda files: mailbox_of(mailed(attached={name: data}) for name, data in files.items()),
        ]
    )(files)


def wrapped(texts, rng):
    files = []
    while texts:
        way = rng.choice(["file", "mail", "joined"])
        if way == "mail":
            files.append(in_a_mails_text(texts.pop(), rng))
        else:
            count = min(3 if way == "joined" else 1, len(texts))
            files.append(b"".join(saved(texts.pop(), rng) for _ in range(count)))
    for _depth in range(3):
        rng.shuffle(files)
        files = [in_a_container({f"файл {at}": data for at, data in enumerate(files[:3])}, rng), *files[3:]]
    return files


def outcome(folder, files, rules):
    folder.mkdir()
    for number, data in enumerate(files):
        (folder / str(number)).write_bytes(data)
    results = judge([folder], rules, rules.date)
    assert [str(file) for file in results.files if not file.used] == []
    return {
        call: (
            entry.entrant,
            entry.status,
            entry.claimed_score,
            entry.score,
            sorted((line.qso.time, line.qso.call, line.qso.received, line.verdict) for line in entry.lines),
        )
        for call, entry in results.entries.items()
    }


@pytest.mark.parametrize("contest", ["fo-champ", "siberia-fd", "cq-m"])
def test_wrapped_and_re_encoded_logs_give_the_same_results(tmp_path, contest):
    rules = load_rules(contest)
    files = list(generate(Contest(rules, rules.date), stations=10, lines=120).files.values())
    expected = outcome(tmp_path / "plain", files, rules)
    assert sum(score > 0 for _entrant, _status, _claimed, score, _lines in expected.values()) > 3
    for seed in range(8):
        arrived = wrapped([data.decode("cp1251") for data in files], random.Random(seed))
        assert outcome(tmp_path / str(seed), arrived, rules) == expected, f"seed {seed}"
