"""The review list: each suspicion is found where it was planted, and nowhere else."""

import pytest

from support.judging import Field, edi

PARTNERS = ["R4PBB", "R4PCC", "R4PDD", "R4PEE"]


def header(call, rank="КМС"):
    return {"region": "TA", "more": [f"OPERATORS: Примеров, Иван, Иванович, 1975, {rank}, {call}, 1"]}


def star(tmp_path, change=lambda line: line, call="R4PAA", **own_header):
    """R4PAA works four partners; `change` spoils its lines."""
    field = Field(tmp_path, "fo-champ")
    mine = []
    for at, partner in enumerate(PARTNERS, 1):
        mine.append(change(f"16{at}0 3520 CW {at} LO45 {partner} 1 LO46"))
        field.log(partner, f"16{at}0 3520 CW 1 LO46 R4PAA {at} LO45", **header(partner))
    field.log(call, *mine, **(header(call) | own_header))
    field.judge()
    return field


def found(field):
    return [(item.kind, item.call) for item in field.results.review]


def test_clean_logs_give_an_empty_list(tmp_path):
    assert found(star(tmp_path)) == []


@pytest.mark.parametrize(
    ("old", "new", "kind", "words"),
    [
        ("0 3520", "7 3520", "clock", "off by +7 min"),
        ("0 3520", "2 3520", "slight-clock", "off by +2 min"),
        ("16", "19", "clock", "off by +180 min"),
        ("LO45", "LO55", "own-locator", "square LO55, where the partners logged LO45"),
        ("3520", "7020", "own-band", "band 40 m, where the partners logged 80 m"),
        ("1610 3520", "1610 3900", "frequency", "3500-3800"),
        ("1620", "1609", "serials", "out of time order: 1"),
        ("3520", "3500", "details", "frequencies to 1 kHz"),
    ],
)
def test_a_fault_of_one_log(tmp_path, old, new, kind, words):
    field = star(tmp_path, lambda line: line.replace(old, new))
    # Out of turn, the line is also too early, and that is the partner's only QSO.
    assert found(field) == [("losses", "R4PCC")] * (kind == "serials") + [(kind, "R4PAA")]
    assert words in field.review(kind)["R4PAA"].text


def test_own_call(tmp_path):
    assert found(star(tmp_path, call="R4PAA/P")) == [("own-call", "R4PAA/P"), ("portable", "R4PAA/P")]


def test_missing_details_and_a_low_rank(tmp_path):
    field = star(tmp_path, more=[], region="")
    assert found(field) == [("rank", "R4PAA"), ("details", "R4PAA")]
    assert all(word in field.review("details")["R4PAA"].text for word in ("name", "rank", "region"))
    assert found(star(tmp_path, **header("R4PAA", "б/р"))) == [("rank", "R4PAA")]


def test_the_partner_of_a_forbidden_frequency_keeps_its_qso_and_the_station_at_fault_is_listed(tmp_path):
    field = Field(tmp_path, "fo-champ")
    field.log("R4PAA", "1600 7045 CW 1 LO45 R4HAA 1 KO85")
    field.log("R4HAA", "1600 7000 CW 1 KO85 R4PAA 1 LO45")
    assert field.verdicts()["R4HAA"] == "ok"
    assert list(field.review("frequency")) == ["R4PAA"]


@pytest.mark.parametrize(
    ("qsos", "kinds"),
    [
        ("1600/3520 1600/7020 1600/3520", {"two-signals"}),
        ("1600/3520 1600/7020 1601/3520", set()),
        ("1600/3520 1601/3540 1602/3520 1603/3540", {"two-cq"}),
        ("1600/3520 1601/3540 1602/3520 1603/3550", set()),
        ("1600/3520 1620/3540 1640/3520 1700/3540", set()),
    ],
)
def test_two_signals_and_two_cq_frequencies(tmp_path, qsos, kinds):
    field = Field(tmp_path, "fo-champ")
    field.log(
        "R4PAA",
        *(
            f"{qso.replace('/', ' ')} CW {at + 1} LO45 {PARTNERS[at]} 1 KO85"
            for at, qso in enumerate(qsos.split())
        ),
    )
    assert {item.kind for item in field.judge().review} & {"two-signals", "two-cq"} == kinds


def test_calls_with_no_log(tmp_path):
    field = Field(tmp_path, "fo-champ")
    for call in PARTNERS[:3]:
        field.log(call, "1600 3520 CW 1 KO85 UA3AAA 1 LO45")
    field.log("R4PAA", "1600 3520 CW 1 KO85 UA3AAN 1 LO45", "1610 3520 CW 2 KO85 K1AAA 1 FN42")
    field.judge()
    assert {call: item.text for call, item in field.review("unique").items()} == {
        "R4PAA": "UA3AAN (like UA3AAA); K1AAA"
    }
    assert {call: item.text[-1] for call, item in field.review("missing-log").items()} == {"UA3AAA": "3"}


def test_moving_stations_and_changing_locators(tmp_path):
    field = Field(tmp_path, "siberia-fd")
    field.write("a1", edi("RA9OAA", "NO15LA", "144", "1200 RA9YAA/M 1 59 001 59 001 NO33MP"))
    field.write("b1", edi("RA9OBB", "NO15LA", "144", "1200 RA9YBB 1 59 001 59 001 NO33MP"))
    field.write("b2", edi("RA9OBB", "NO15LB", "432", "1300 RA9YBB 1 59 001 59 001 NO33MP"))
    field.judge()
    assert {call: item.text for call, item in field.review("moving").items()} == {
        "RA9OAA": "QSOs with moving stations: 1",
        "RA9OBB": "Locators sent: NO15LA, NO15LB",
    }
