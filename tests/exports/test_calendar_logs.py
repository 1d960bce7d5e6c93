"""Logs of the whole calendar: those that wsem writes, and real ones with the scores that they claimed."""

import csv

import pytest

from contests.bands import band_of
from contests.contest import Contest
from contests.keys.rules import seconds_into
from contests.qso import Entrant, Qso, midnight
from contests.rulefile import bundled_ids, load_rules
from contests.scoring import score_log
from exports.logfile import merged_qsos
from exports.reading import edition_date, read_file, read_log
from exports.writing import own_format, render
from support.logs import edition
from support.needs import real_logs


def log_of(contest, example):
    exchange = contest.exchange

    def side(text, mode):
        values = exchange.with_report(exchange.understand(text).values, mode)
        return tuple(value or "001" for value in values)  # an example may leave out the serial sent

    qsos = []
    for line in example.qsos:
        hz, time = round(line.khz * 1000), midnight(contest.date) + seconds_into(line.day, line.time)
        sides = side(example.sent, line.mode), side(line.exchange, line.mode)
        qsos.append(Qso(time, band_of(hz), hz, line.mode, line.call, *sides))
    category = example.category or contest.rules.categories[0].name
    return Entrant(example.call, category, locator=exchange.locator(qsos[0].sent)), qsos


@pytest.mark.parametrize("name", bundled_ids())
def test_the_worked_examples_are_exported_and_read_back_to_their_scores(name):
    contest = edition(name)
    for example in contest.rules.examples:
        entrant, qsos = log_of(contest, example)
        for form in {own_format(contest, entrant), "cabrillo", "adif"}:
            written = render(contest, entrant, qsos, form)
            files = [read_log(data, file, contest.rules) for file, data in written.items()]
            read = merged_qsos(files, contest.rules)
            assert sorted((q.call, q.sent, q.received) for q in read) == sorted(
                (q.call, q.sent, q.received) for q in qsos
            )
            assert score_log(contest, files[0].entrant, read)[0].score == example.score, form


@pytest.mark.parametrize("transmitter", ["", " 0", " 1"])
@pytest.mark.parametrize(
    ("name", "line", "sent", "received"),
    [
        ("raem", "001 56N38O RAEM 012 5N85O", "001 56N 38O", "012 5N 85O"),
        ("raem", "599 001 56N 38O RAEM 599 012 57N 85E", "001 56N 38O", "012 57N 85O"),
        ("cq-ww-cw", "16 RAEM 5", " 16", " 05"),
        ("rdxc", "MA RAEM 12", " MA", " 012"),
        ("rda", "599 MA-01 RAEM 599 TB-02", "599 MA01", "599 TB02"),
        ("rcc-cup", "599 RCC 7 RAEM 599 RCC 23", "599 RCC7", "599 RCC23"),
        ("rda", "599 MA 01 RAEM 599 TB 02", "599 MA01", "599 TB02"),
        ("cwt", "Ivan UA RAEM Ernst 1", "IVAN UA", "ERNST 1"),
        ("cwt", "599 Ivan UA RAEM 599 Ernst 1", "IVAN UA", "ERNST 1"),
    ],
)
def test_cabrillo_lines_as_other_programs_write_them(name, line, sent, received, transmitter):
    text = f"START-OF-LOG: 3.0\nCALLSIGN: UA3AAA\nQSO: 14020 CW 2026-01-01 1200 UA3AAA {line}{transmitter}\n"
    [qso] = read_log(text.encode(), "x.log", load_rules(name)).qsos
    assert (qso.call, " ".join(qso.sent), " ".join(qso.received)) == ("RAEM", sent, received)


@pytest.mark.parametrize(
    ("name", "fields", "received"),
    [
        ("cq-ww-cw", "<CQZ:1>5", "05"),
        ("cq-160-cw", "<CQZ:1>5<STATE:2>MA", "MA"),
        ("iaru-hf", "<ITUZ:1>8<APP_N1MM_EXCHANGE1:4>ARRL", "ARRL"),
        ("arrl-10", "<SRX:1>0<SRX_STRING:2>MA", "MA"),
        ("arrl-10", "<SRX:1>0<STATE:2>MA", "MA"),
        ("arrl-10", "<SRX:2>12<STATE:2>BY", "012"),
    ],
)
def test_adif_as_other_programs_write_it(name, fields, received):
    text = f"<EOH><CALL:5>K1AAA<QSO_DATE:8>20260101<TIME_ON:4>1200<BAND:3>10m<RST_RCVD:3>599{fields}<EOR>"
    [qso] = read_log(text.encode(), "x.adi", load_rules(name)).qsos
    assert qso.received == ("599", received)


def test_real_logs_read_whole_and_score_as_claimed_or_as_the_reference_does():
    folder = real_logs("claimed")
    with (folder / "scores.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert rows
    for row in rows:
        rules = load_rules(row["contest"])
        log = read_file(folder / row["file"], rules)
        assert len(log.qsos) == sum(line.startswith(("QSO:", "X-QSO:")) for line in log.lines), row["file"]
        score = score_log(Contest(rules, edition_date(rules, [log])), log.entrant, log.qsos)[0].score
        known = [int(row[key]) for key in ("claimed", "reference") if row[key]]
        assert not known or any(score == pytest.approx(each, rel=0.005) for each in known), row["file"]
