"""Exchanges that depend on the sender, lists, and conditions. Points are covered by the files' examples."""

import itertools

import pytest

from contests.conditions import Facts, StationFacts, holds, nameless
from contests.contest import Contest
from contests.describe import describe
from contests.exchange import Exchange
from contests.expectations import likely_exchange, queries
from contests.keys.conditions import Condition
from contests.keys.rules import ExchangeField
from contests.qso import Entrant
from contests.rulefile import load_rules, parse_rules, rule_text
from contests.scoring import score_log
from logger.entry.typed_exchange import TypedReader
from logger.forms.entrants import FieldError, checked_entrant, own_exchange
from support.logs import edition, qso
from wsem_base.errors import WsemError


@pytest.mark.parametrize(
    ("name", "text", "values"),
    [
        ("rdxc", "599 ma", "599 MA"),
        ("rdxc", "599MA", "599 MA"),
        ("rdxc", "599 7", "599 007"),
        ("rdxc", "zz", "- ZZ"),
        ("rda", "599 tb-02", "599 TB02"),
        ("cq-ww-cw", "599 5", "599 05"),
        ("cq-ww-cw", "005", "- 05"),
        ("cq-160-cw", "599 pq", "599 QC"),
        ("iaru-hf", "599 R1", "599 R1"),
        ("arrl-dx-cw", "599 25", "599 25"),
        ("arrl-dx-cw", "kw", "- KW"),
        ("rcc-cup", "599 RCC23", "599 RCC23"),
        ("raem", "1 57n 85o", "001 57N 85O"),
        ("raem", "599 001 57N85O", "001 57N 85O"),
        ("raem", "00107S085E", "001 7S 85O"),
        ("cwt", "599 John 750", "JOHN 750"),
        ("cwt", "599 Zik DL", "ZIK DL"),
        ("nrau-baltic-cw", "599 12uu", "599 012 UU"),
    ],
)
def test_an_exchange_reads_the_same_from_a_file_and_typed(name, text, values):
    exchange = edition(name).exchange
    for read in (exchange.understand(text), TypedReader(exchange, "20m", "CW").read(text)):
        assert (" ".join(value or "-" for value in read.values), read.rest) == (values, ())


@pytest.mark.parametrize("pattern", ["HQ|HQS", "HQS|HQ"])
@pytest.mark.parametrize(("text", "code"), [("001HQS", "HQS"), ("HQS001", "HQS"), ("001HQ", "HQ")])
def test_glued_values_whatever_the_order_of_the_alternatives(pattern, text, code):
    exchange = Exchange([ExchangeField("serial"), ExchangeField("text", pattern=pattern)])
    assert exchange.understand(text).values == ("001", code)
    assert TypedReader(exchange, "80m", "CW").read(text).values == ("001", code)


@pytest.mark.parametrize(
    ("name", "call", "value"),
    [
        ("cq-ww-cw", "K6AAA", "03"),
        ("iaru-hf", "DL1AAA", "28"),
        ("rdxc", "RA4PAA", "TA"),
        ("rdxc", "DL1AAA", ""),
        ("cq-160-cw", "K1AAA", ""),
        ("cq-160-cw", "UA3AAA", "16"),
        ("gagarin", "UA9YAA", "31"),
        ("lz-dx", "LZ1AAA", ""),
    ],
)
def test_what_a_call_is_likely_to_send(name, call, value):
    assert likely_exchange(edition(name), call) == ("", value)


@pytest.mark.parametrize(
    ("call", "value", "found"),
    [
        ("UA3AAA", "MA", []),
        ("DL1AAA", "001", []),
        ("UA3AAA", "ZZ", ["ZZ is not a known oblast"]),
        ("UA3AAA", "001", ["001: UA3AAA should send oblast"]),
        ("DL1AAA", "MA", ["MA: DL1AAA should send serial"]),
    ],
)
def test_queries(call, value, found):
    assert queries(edition("rdxc"), call, ("599", value)) == found


@pytest.mark.parametrize(
    ("name", "call", "region", "typed", "sent"),
    [
        ("rdxc", "RA4PAA", "", "", "599 TA"),
        ("rdxc", "RA4PAA", "", "mo", "599 MO"),
        ("rdxc", "DL1AAA", "", "", "599 007"),
        ("cq-ww-cw", "DL1AAA", "", "", "599 14"),
        ("cq-160-cw", "K3AAA", "md", "", "599 MD"),
        ("iaru-hf", "DA0HQ", "", "darc", "599 DARC"),
        ("raem", "UA3AAA", "", "56n38o", "007 56N 38O"),
        ("cwt", "UA3AAA", "", "ivan 12", "IVAN 12"),
    ],
)
def test_what_an_entrant_sends(name, call, region, typed, sent):
    rules = load_rules(name)
    entrant = checked_entrant(rules, Entrant(call, region=region, exchange=own_exchange(rules, typed)))
    assert " ".join(Exchange(rules.exchange).sent_by(entrant, 7, "CW")) == sent


@pytest.mark.parametrize("typed", ["", "001"])
def test_a_host_must_give_its_district(typed):
    rules = load_rules("rda")
    with pytest.raises(FieldError, match="a valid district"):
        checked_entrant(rules, Entrant("UA3AAA", exchange=own_exchange(rules, typed)))


@pytest.mark.parametrize(("name", "call", "multipliers"), [("cq-160-cw", "K1AAA", 0), ("rdxc", "UA3AAA", 2)])
def test_an_unlisted_value_scores_and_is_a_multiplier_only_on_an_open_list(name, call, multipliers):
    contest = edition(name)
    line = qso(f"{contest.date} 23:00", 1830, call=call, sent="599 014", got="599 ZZ")
    totals = score_log(contest, Entrant("DL1AAA"), [line])[0].totals
    assert (totals.points, totals.multipliers) == (10, multipliers)


def test_the_wait_until_a_station_is_no_dupe_runs_from_the_last_qso_that_counted():
    rules = parse_rules(rule_text("fo-champ").replace("[repeats]", "[repeats]\nafter_minutes = 30"), "x")
    lines = [qso(f"2024-04-27 {time}") for time in ("16:00", "16:29", "16:30", "16:59", "17:00")]
    scored = score_log(Contest(rules, rules.date), Entrant("R4PAA"), lines)[1]
    assert [qso_score.verdict for _qso, qso_score in scored] == ["ok", "dupe", "ok", "dupe", "ok"]


@pytest.mark.parametrize(
    ("khz", "banned"), [(3509.9, True), (3510, False), (3560, False), (3560.1, True), (0, False)]
)
def test_allowed_segments_only(khz, banned):
    assert edition("nrau-baltic-cw").band_plan.is_banned(round(khz * 1000), "CW") == banned


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('other = "russia"', 'other = "rusia"', r"points\[2\].other: 'rusia' is not one of: russia"),
        ('sent_by = "russia"', 'sent_by = "x"', r"exchange\[2\].instead\[1\].sent_by"),
        ('"UA9"', '"RA9"', "stations.russia.countries: 'RA9' is no country's main prefix"),
        ('"ru-subjects"', '"oblasts"', r"instead\[1\].lists: 'oblasts' is not one of: us-states"),
        ('"FJ AN"', '"FJ, AN"', r"instead\[1\].values: part the values with spaces"),
        ("same_country = true", "same_zone = false", "same_zone: the exchange has no zone"),
        ('continents = ["EU"]', "beyond_latitude = 0", "the exchange has no coordinates"),
        ('continents = ["EU"]', 'sent = { town = "*" }', "stations.europe.sent: 'town' is not one of"),
        ('type = "text"', 'type = "square"', r"instead\[1\].type"),
    ],
)
def test_a_mistake_names_the_key(old, new, message):
    with pytest.raises(WsemError, match=message):
        parse_rules(rule_text("rdxc").replace(old, new, 1), "mine.toml")


def test_conditions_are_described():
    sections = dict(describe(edition("raem")))
    assert sections["Points"][2] == "with [polar]: 150 + 1 for each degree of latitude and of longitude apart"
    assert sections["Score"] == ["points", "the entrant is in [polar]: × 1.1"]


@pytest.mark.parametrize("key", ["same_country", "same_continent", "same_zone"])
def test_a_condition_needs_no_names_of_places(key):
    places = itertools.product(("", "UA", "DL"), ("", "EU", "AS"), ("", "14", "16"))
    stations = [StationFacts(*place, False, frozenset()) for place in places]
    for own, other, wanted in itertools.product(stations, stations, (True, False)):
        mine, theirs = (getattr(each, key.removeprefix("same_")) for each in (own, other))
        facts = nameless(Facts(1, "20m", "CW", False, own, other))
        assert holds(Condition(**{key: wanted}), facts) == bool(
            mine and theirs and (mine == theirs) == wanted
        )
