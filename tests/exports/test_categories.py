"""Categories, overlays and transmitters in Cabrillo, read and written."""

import pytest
from msgspec.structs import replace

from contests.categories import open_to
from contests.contest import Contest
from contests.qso import Entrant, Qso, midnight
from contests.rulefile import bundled_ids, load_rules
from exports.cabrillo_writer import cabrillo_lines
from exports.reading import read_log
from support.logs import FIRST_FIVE
from support.rule_files.limited import limited

RULES = limited()
CONTEST = Contest(RULES, RULES.date)


def read(*lines):
    return read_log("\n".join(["START-OF-LOG: 3.0", "CALLSIGN: K1AA", *lines]).encode(), "K1AA.LOG", RULES)


@pytest.mark.parametrize(
    ("header", "entry"),
    [
        ("-OPERATOR: SINGLE-OP|-MODE: CW|-POWER: LOW|-ASSISTED: ASSISTED", "SOAB-CW-LP-ASSISTED"),
        ("-OPERATOR: SINGLE-OP|-MODE: ALL|-POWER: QRP|-ASSISTED: NON-ASSISTED|-OVERLAY:", "SOAB-MIX-LP"),
        ("-OPERATOR: SINGLE-OP|-OVERLAY: classic|-TIME: 24-HOURS", "SOAB-MIX-HP CLASSIC"),
        ("-OPERATOR: SINGLE-OP|-OVERLAY: TB-WIRES|-BAND: 40M", "SOSB 40m"),
        ("-OPERATOR: SINGLE-OP|-BAND: 15M, 40M", "SO2B 40m 15m"),
        ("-OPERATOR: SINGLE-OP|-BAND: LOW-BAND", "SO-LOWBAND"),
        ("-OPERATOR: SINGLE-OP|-TIME: 1 hour", "SO-1H"),
        ("-OPERATOR: MULTI-OP|-OVERLAY: ROOKIE", "MS"),
        ("-OPERATOR: MULTI-OP|-TRANSMITTER: TWO", "M2"),
        (": SINGLE-OP-ASSISTED ALL HIGH SSB", "SOAB-SSB-HP-ASSISTED"),
        (": MULTI-MULTI ALL HIGH", "MM"),
        (": MULTI-TWO", "M2"),
        (": SINGLE-OP ALL LOW, SINGLE-OP 80M LOW", "SOAB-MIX-LP"),
    ],
)
def test_the_header_gives_the_entry(header, entry):
    got = read(*(f"CATEGORY{line}" for line in header.split("|"))).entrant
    assert " ".join(filter(None, (got.category, got.band, *got.bands, got.overlay))) == entry


@pytest.mark.parametrize("name", [name for name in bundled_ids() if name not in FIRST_FIVE])
def test_the_standard_tags_alone_name_each_category(name):
    rules = load_rules(name)
    for category in rules.categories:
        calls = (call for call in ("UA3AAA", "SM5AAA") if open_to(rules, category, Entrant(call)))
        entrant = Entrant(next(calls), category.name, rules.bands[0] if category.one_band else "")
        if category.choose_bands:
            entrant = replace(entrant, bands=rules.bands[:2])
        if rules.overlays and category.operator == "SINGLE-OP":
            entrant = replace(entrant, overlay=rules.overlays[-1].name)
        lines = cabrillo_lines(Contest(rules, rules.date), entrant, [], ermak=False)
        text = "\n".join(line for line in lines if not line.startswith(("X-", "LOCATION")))
        assert read_log(text.encode(), "x.LOG", rules).entrant == entrant


def test_the_transmitter_is_written_only_where_the_category_needs_it():
    first = Qso(midnight(RULES.date), "40m", 7010_000, "CW", "K2AA", ("001", "5"), ("007", "14"))
    qsos = [replace(first, transmitter=1), replace(first, band="20m", hz=14010_000), first]

    def endings(category):
        lines = cabrillo_lines(CONTEST, Entrant("K1AA", category), qsos, ermak=False)
        return [line.split()[-1] for line in lines if line.startswith("QSO")]

    assert endings("M2") == ["1", "0", "1"]
    assert endings("MM") == ["14", "14", "14"]


@pytest.mark.parametrize(("written", "read_as"), [("010", [0, 1, 0]), ("212", [1, 0, 1]), ("1 ", [0, None])])
def test_the_transmitter_is_read(written, read_as):
    log = read(*(f"QSO: 7010 CW 2024-06-01 0100 K1AA 001 5 K2AA 007 14 {each}" for each in written))
    assert [qso.transmitter for qso in log.qsos] == read_as


def test_a_contest_of_one_mode_states_that_mode():
    rules = load_rules("cq-ww-ssb")
    lines = cabrillo_lines(Contest(rules, rules.date), Entrant("K1AA", "SOAB-LP-ASSISTED"), [], ermak=False)
    assert [line for line in lines if line.startswith("CATEGORY")] == [
        "CATEGORY-OPERATOR: SINGLE-OP",
        "CATEGORY-ASSISTED: ASSISTED",
        "CATEGORY-BAND: ALL",
        "CATEGORY-MODE: SSB",
        "CATEGORY-POWER: LOW",
        "CATEGORY-TRANSMITTER: ONE",
    ]
