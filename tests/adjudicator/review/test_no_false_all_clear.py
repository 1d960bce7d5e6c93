"""Losses with no known cause are listed, and the general correction does what it says."""

import re

import pytest

from adjudicator.judge import write_reports
from adjudicator.review.suggestions import as_toml
from adjudicator.suggested_reasons import ALL, in_readers_language
from support.judging import FIRST_LINE, Field
from support.pages import all_text
from wsem_base import i18n
from wsem_base.errors import WsemError

CALLS = ["R4PAA", "R4PBB", "R4PCC", "R4PDD", "R4PEE"]


def round_robin(tmp_path, old="", new="", keep=slice(None)):
    """Five stations work each other on two bands: 40 lines. R4PAA's eight are spoilt, or cut."""
    field, lines, minute = Field(tmp_path, "fo-champ"), {call: [] for call in CALLS}, 0
    for khz in (3650, 7100):
        for at, one in enumerate(CALLS):
            for other in CALLS[at + 1 :]:
                minute += 2
                sent = {call: f"{len(lines[call]) + 1} LO4{CALLS.index(call)}" for call in (one, other)}
                for own, worked in ((one, other), (other, one)):
                    lines[own].append(f"16{minute:02} {khz} PH {sent[own]} {worked} {sent[worked]}")
    for call in CALLS[1:]:
        field.log(call, *lines[call], region="TA")
    field.write("R4PAA.LOG", re.sub(old, new, field.text("R4PAA", *lines["R4PAA"][keep], region="TA")))
    field.judge()
    return field


def counted(field):
    return sum(entry.counted_qsos for entry in field.results.entries.values())


def correction(keys):
    return f'[[corrections]]\ncall = "R4PAA"\nreason = "x"\n{keys}\n'


@pytest.mark.parametrize(
    ("spoiling", "words"),
    [
        ({"old": r"(R4P[B-E]+) \d", "new": r"\1 77"}, "It loses 8 of .{3} 8 .* miscopied exchange"),
        (
            {"old": r"R4P([B-E]+) \d", "new": r"UA9X\1 9"},
            "It loses 8 of .{3} 8 .* partners lose 8 of their 8",
        ),
        ({"keep": slice(2)}, "partners lose 6 of their 8 .* this log lacks the QSO"),
        ({"keep": slice(0)}, "partners lose 8 of their 8 .* this log lacks the QSO"),
        ({"old": "7100", "new": "7050"}, "It loses 4 of .{3} 8 .* forbidden frequency"),
        ({"old": "SO-MIX", "new": "SO-CW"}, "It loses 8 of .{3} 8 .* outside the category"),
        ({"old": "2024-04-27", "new": "27apr"}, "It loses 8 of .{3} 8 .* unreadable line"),
    ],
)
def test_a_loss_with_no_known_cause_is_listed_with_its_commonest_difference(tmp_path, spoiling, words):
    listed = round_robin(tmp_path, **spoiling).review("losses")
    assert list(listed) == ["R4PAA"]
    assert re.search(words, listed["R4PAA"].text)


def test_a_loss_that_every_log_shares_is_listed(tmp_path):
    field = round_robin(tmp_path)
    assert field.review("losses") == {}
    for path in field.folder.iterdir():
        path.write_bytes(path.read_bytes().replace(b"27 16", b"27 21"))
    field.judge()
    assert list(field.review("losses")) == CALLS


@pytest.mark.parametrize(
    ("old", "new", "kind", "keys"),
    [
        (" PH ", " CW ", "own-mode", {"mode": "SSB"}),
        (" PH ", " FONE? ", "own-mode", {"mode": "SSB"}),
        ("-04-", "-03-", "clock", {"date": "2024-04-27"}),
        (" 16(2[468]) ", r" 17\1 ", "clock", {"lines": "11-13", "shift_minutes": -60}),
        ("7100", "3650", "own-band", {"lines": "10-13", "band": "40m"}),
        ("([5-8]) LO40", r"1\1 LO40", "own-exchange", {"lines": "10-13", "sent": {"serial": 5}}),
    ],
)
def test_review_works_out_the_values(tmp_path, old, new, kind, keys):
    field = round_robin(tmp_path, old, new)
    [suggestion] = field.review(kind)["R4PAA"].suggestions
    assert suggestion.proposals == (("corrections", {"call": "R4PAA", "file": "R4PAA.LOG", **keys}),)
    assert field.review("losses") == {}
    field.judge(as_toml(suggestion))
    assert counted(field) == 40


def test_a_code_that_many_partners_mishear_alike_is_not_corrected(tmp_path):
    field, mine = Field(tmp_path, "fo-champ"), []
    for at, copied in enumerate("5455444554555455", 1):
        call = f"R4PB{chr(64 + at)}"
        mine.append(f"16{at:02} 3520 CW {at} LO45 {call} 1 LO46")
        field.log(call, f"16{at:02} 3520 CW 1 LO46 R4PAA {at} LO4{copied}")
    field.log("R4PAA", *mine)
    field.judge()
    assert field.review("own-locator") == {}
    assert "square LO45, where the partners logged LO44" in field.review("losses")["R4PAA"].text


def test_a_qso_is_named_by_its_written_time_after_a_correction_of_some_lines(tmp_path):
    field = round_robin(tmp_path, " 16(2[468]) ", r" 17\1 ")
    removal = '[[qsos]]\ncall = "R4PAA"\nworked = "{}"\ntime = "{}"\ncounts = false\nreason = "x"\n'
    decisions = correction('lines = "11–99"\nshift_minutes = -60')
    field.judge(decisions + removal.format("R4PCC", "17:24") + removal.format("R4PBB", "16:22"))
    entry = field.results.entries["R4PAA"]
    assert [line.qso.line for line in entry.lost] == [10, 11]
    assert entry.remarks[0].text == "Corrected in lines 11–99: time -60 min"


def test_all_mistakes_are_named_at_once_with_their_lines(tmp_path):
    decisions = [
        correction('lines = "12-9"\nmode = "FM"\nbandd = "80m"'),  # lines 1 to 6
        correction(f'lines = "1-{FIRST_LINE - 1}"\nmode = "CW"'),  # 7 to 11
        '[[logs]]\ncall = "R4PZZ"\nreason = "x"\nremote = true\n',  # 12 to 15
        '[[logs]]\ncall = "R4PBB"\nreason = "x"\nreceived = 2023-05-01\n',  # 16 to 19
        '[[qsos]]\ncall = "R4PCC"\nline = 2\ncounts = true\nreason = "x"\n',  # 20 to 24
        '[[qsos]]\ncall = "R4PCC"\nline = 6\ncounts = "yes"\nreason = "x"\n',  # 25 to 29
        "[protocol]\nfinall = true\n",
    ]
    with pytest.raises(WsemError) as refusal:
        round_robin(tmp_path).judge("".join(decisions))
    assert re.findall(r"(?m)toml: (\S+): .* \(line (\d+)\)$", str(refusal.value)) == [
        ("corrections[1].lines", "4"),
        ("corrections[1].mode", "5"),
        ("corrections[1].bandd", "6"),
        ("corrections[2].lines", "10"),
        ("logs[1].call", "13"),
        ("logs[2].received", "19"),
        ("qsos[1].line", "22"),
        ("qsos[2].counts", "28"),
        ("protocol.finall", "31"),
    ]


def test_one_mistake_in_a_table_hides_no_other(tmp_path):
    decisions = (
        '[[logs]]\ncall = "R4PAA"\ncategory = "SO-FOO"\n[protocol]\nemblem = "no.png"\ndate = "вчера"\n'
    )
    with pytest.raises(WsemError) as refusal:
        round_robin(tmp_path).judge(decisions)
    keys = re.findall(r"toml: (\S+): ", str(refusal.value))
    assert keys == ["logs[1].reason", "logs[1].category", "protocol.emblem", "protocol.date"]


def test_what_a_correction_leaves_out_stays_listed(tmp_path):
    field = round_robin(tmp_path, " PH ", " CW ")
    field.judge(correction('lines = "6-12"\nmode = "SSB"'))
    assert [line.qso.line for line in field.review("left-over")["R4PAA"].lines] == [13]
    field.judge(correction('lines = "6-13"\nmode = "SSB"'))
    assert field.review("left-over") == {}


def test_a_call_that_is_nothing_like_the_true_one_is_suggested(tmp_path):
    field = round_robin(tmp_path, "R4PAA", "UA9ZZZ")
    assert field.review("losses") == {}
    field.judge(as_toml(field.review("own-call")["UA9ZZZ"].suggestions[0]))
    assert (counted(field), field.review("file")) == (40, {})


def test_another_own_call_in_the_lines_is_mentioned(tmp_path):
    field = round_robin(tmp_path, "(7100 .*) R4PAA", r"\1 R4ZZZ")
    assert "4 of 8 QSO lines give the station's own call as R4ZZZ" in field.review("file")["R4PAA"].text


def test_a_log_that_loses_qsos_by_its_category_is_offered_a_wider_one(tmp_path):
    offered = round_robin(tmp_path, "SO-MIX", "SO-CW").review("losses")["R4PAA"].suggestions
    assert [each.proposals[0].keys["category"] for each in offered] == ["SO-MIX", "SO-SSB"]


@pytest.mark.parametrize(
    ("old", "new", "kind"), [("-27 18", "-26 18", "clock"), ("CW (.* 18)", r"PH \1", "losses")]
)
def test_half_of_a_tiny_log_with_one_partner(tmp_path, old, new, kind):
    field, slots = Field(tmp_path, "fo-champ"), ["1600 3520", "1605 7020", "1800 3520", "1805 7020"]
    field.log("R4PBB", *(f"{slot} CW {n} LO46 R4PAA {n} LO45" for n, slot in enumerate(slots, 1)))
    text = field.text("R4PAA", *(f"{slot} CW {n} LO45 R4PBB {n} LO46" for n, slot in enumerate(slots, 1)))
    field.write("R4PAA.LOG", re.sub(old, new, text))
    field.judge()
    assert "R4PAA" in field.review(kind)
    assert "R4PBB" not in field.review("clock")


def test_a_suggested_reason_is_published_in_the_readers_language(tmp_path, monkeypatch):
    field = round_robin(tmp_path, " PH ", " CW ")
    decisions = as_toml(field.review("own-mode")["R4PAA"].suggestions[0])
    monkeypatch.setattr(i18n, "_language", "ru")
    write_reports(field.judge(decisions), tmp_path / "out")
    text = all_text(tmp_path / "out/public")
    assert ("другим видом работы" in text, "another mode" in text) == (True, False)
    assert in_readers_language("Home subject: Republic of Tatarstan").endswith("Республика Татарстан")
    assert in_readers_language("Judged in SO after a protest") == "Judged in SO after a protest"
    values = dict.fromkeys(("call", "name", "subject", "digit"), "X1") | {"file": "a b.log", "time": "12:00"}
    russian = [i18n._(each).format(**values) for each in ALL]
    monkeypatch.setattr(i18n, "_language", "en")
    assert list(map(in_readers_language, russian)) == [each.format(**values) for each in ALL]
