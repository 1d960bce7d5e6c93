"""One log on several computers, each with a file of its own."""

import contextlib
import random
import shutil

import msgspec
import pytest
from msgspec.structs import replace

from contests.qso import Entrant
from contests.rulefile import rule_text
from contests.scoring import score_log
from exports.writing import render
from logger.log import scoresheet
from logger.log.clashes import clash_warnings, serials_sent_twice, worked_on_both_sides
from logger.log.database import journal_path
from logger.log.ledger import Serial
from logger.log.logbook import Logbook
from logger.log.record_index import Summary
from logger.log.records import Id, Note, QsoRecord, Record
from logger.log.recovery import recover
from logger.log.transfer import import_files
from support.logs import new_log, qso
from support.needs import slow
from wsem_base.errors import WsemError


@pytest.fixture
def pair(tmp_path):
    """Two computers that share one QSO."""
    with new_log(tmp_path / "one.wsem") as one:
        one.add([qso()])
        with Logbook.create_from(tmp_path / "other.wsem", one.lacking(Summary())) as other:
            yield one, other


def news(source, target):
    wire = msgspec.msgpack
    summary = wire.decode(wire.encode(target.have()), type=Summary)
    return wire.decode(wire.encode(source.lacking(summary)), type=list[Record])


def meet(one, other):
    other.merge(news(one, other))
    one.merge(news(other, one))


def set_clock(monkeypatch, seconds):
    monkeypatch.setattr("time.time", lambda: seconds)


def state(book):
    """All that a user can see, without the numbers, which are each file's own."""
    lines = [
        (
            [replace(version.qso, number=0) for version in book.versions[each.number]],
            book.sheet.scores[each.number],
        )
        for each in book.qsos
    ]
    serials = book.ledger.highest(""), [book.ledger.is_used(Serial("", number)) for number in range(40)]
    files = [render(book.contest, book.entrant, book.qsos, form) for form in ("cabrillo", "adif")]
    return lines, book.sheet.tally.score, book.setup, book.notes, book.spots, serials, files


def act(book, rng):
    def exchange():
        return f"{rng.randint(1, 30):03d} {rng.choice(['KO85', 'LO45', 'NO15'])}"

    call, some = f"UA{rng.randint(1, 4)}AAA", rng.choice([None, *book.qsos])
    what = rng.choice(["log"] * 5 + ["edit"] * 5 + ["undo", "undo", "note", "spot", "setup", "serial"])
    if what == "log" or some is None:
        when, khz = f"2024-04-27 16:0{rng.randint(0, 3)}", rng.choice([3520, 7020])
        book.add([qso(when, khz, call=call, sent=exchange(), got=exchange())])
    elif what == "edit":
        edits = [
            {"call": call},
            {"void": not some.void},
            {"time": some.time + 60},
            {"band": "40m", "hz": 7_030_000},
        ]
        edits += [{side: tuple(exchange().split())} for side in ("sent", "received")]
        book.edit(some.number, **rng.choice(edits))
    elif what == "undo":
        book.undo()
    elif what == "note":
        book.note(0, call)
    elif what == "spot":
        book.store_spot(0, call, 3_520_000)
    elif what == "setup":
        details = rng.choice([{"club": call}, {"city": call}, {"locator": rng.choice(["LO45", "LO46"])}])
        book.change_setup(entrant=replace(book.entrant, **details))
    elif not book.ledger.is_used(serial := Serial("", rng.randint(1, 40))):
        book.go_on_from(serial)


@pytest.mark.parametrize("seed", [0, 1, 2, *slow(*range(3, 8))])
def test_all_computers_arrive_at_one_log(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(scoresheet, "_MARK_EVERY", 3)
    rng = random.Random(seed)
    new_log(tmp_path / "0").close()
    paths = [tmp_path / "0", *(shutil.copy(tmp_path / "0", tmp_path / name) for name in "12")]
    books, skews = [Logbook(path) for path in paths], [rng.choice([0, -3600, 10**7]) for _path in paths]
    copies = [path.read_bytes() for path in paths]
    made = []  # every record that anyone had, some of which only a late message will bring back
    for step in range(90):
        at, other = rng.sample(range(3), 2)
        set_clock(monkeypatch, 1.8e9 + step // 5 + skews[at])
        books[at].record_stored.listen(made.append)
        event = rng.choice(["act"] * 10 + ["hear"] * 4 + ["echo", "restart", "copy", "restore"])
        if event == "act":
            act(books[at], rng)
        elif event in ("hear", "echo"):
            sent = news(books[other], books[at]) if event == "hear" else made
            books[at].merge(rng.choices(sent, k=len(sent)))
        elif event == "copy":
            copies[at] = paths[at].read_bytes()
        else:
            books[at].close()
            if event == "restore":
                paths[at].write_bytes(rng.choice(copies))
                journal_path(paths[at]).unlink()
            books[at] = Logbook(paths[at])
        tally, scored = score_log(books[at].contest, books[at].entrant, books[at].qsos)
        assert {each.number: qso_score for each, qso_score in scored} == books[at].sheet.scores
        assert tally.score == books[at].sheet.tally.score
    books[0].merge(list(made))
    for one, other in ((0, 1), (1, 2), (0, 1)):
        meet(books[one], books[other])
    assert len(books[0].qsos) == len({each.id for each in made if getattr(each, "kind", "") == "log"}) > 5
    assert news(books[0], books[2]) == news(books[2], books[0]) == []
    for book, path in zip(books, paths, strict=True):
        book.close()
        with Logbook(path) as restarted:
            assert state(restarted) == state(book) == state(books[0])


def test_edits_of_different_parts_both_stand(pair):
    one, other = pair
    one.edit(1, call="UA3AAB", received=("005", "KO85"))
    one.change_setup(entrant=replace(one.entrant, club="Club"), messages={"run.F1": "CQ"})
    other.edit(1, mode="SSB", received=("004", "KO86"))
    other.change_setup(entrant=replace(other.entrant, city="Town"), messages={"run.F3": "TU"})
    meet(one, other)
    for book in pair:
        assert (book.last.call, book.last.mode, book.last.received) == ("UA3AAB", "SSB", ("005", "KO86"))
        assert (book.entrant.club, book.entrant.city) == ("Club", "Town")
        assert book.setup.messages == {"run.F1": "CQ", "run.F3": "TU"}


def test_an_edit_that_had_seen_another_holds_whatever_the_clocks_say(pair, monkeypatch):
    one, other = pair
    for book, call, clock in ((one, "UA3AAB", 4e9), (other, "UA3AAC", 1000)):
        set_clock(monkeypatch, clock)
        book.edit(1, call=call)
        meet(one, other)
    assert [version.qso.call for version in one.versions[1]] == ["UA3AAA", "UA3AAB", "UA3AAC"]
    assert one.history.overruled(1) == one.last


def test_undo_takes_back_only_ones_own_after_a_restart_and_not_in_a_clone(pair, tmp_path):
    one, other = pair
    one.edit(1, call="UA3AAB")
    other.edit(1, mode="SSB")
    meet(one, other)
    one.close()
    with Logbook(shutil.copy(one.path, tmp_path / "clone.wsem")) as clone:
        assert clone.undo() == []
    with Logbook(one.path) as restarted:
        undone = restarted.undo()[0]
        assert (undone.call, undone.mode, restarted.undo()) == ("UA3AAA", "SSB", [])


def test_what_both_did_apart_is_listed_and_left_as_it_was(pair):
    one, other = pair
    one.add([qso(call="R4PBB", sent="002 LO45"), qso(call="UA3AAA", sent="003 LO45")])
    other.add([qso("2024-04-27 16:01", call="R4PBB", sent="002 LO45")])
    imported = import_files(one, [other.path])
    assert imported == (1, 1, ["Worked on two computers: R4PBB", "Serials sent more than once: 002"], [])
    twice = one.sheet.qsos[2], one.sheet.qsos[4]
    assert serials_sent_twice(one) == {Serial("", 2): list(twice)}
    assert worked_on_both_sides(one) == [twice]
    assert import_files(one, [other.path]) == (0, 2, [], [])


def test_a_late_qso_is_counted_from_a_mark_not_from_the_start(pair, monkeypatch):
    one, other = pair
    one.add([qso("2024-04-27 16:01", call=f"UA{n}A") for n in range(1000)] + [qso("2024-04-27 16:05")])
    other.add([qso("2024-04-27 16:04", call="R4PBB")])
    counted, count = [], one.sheet._count
    monkeypatch.setattr(one.sheet, "_count", lambda number: counted.append(number) or count(number))
    one.merge(news(other, one))
    assert 2 <= len(counted) < 250


def with_qso(**fields):
    return lambda setup, record: replace(record, qso=replace(record.qso, **fields))


def with_setup(**fields):
    return lambda setup, record: replace(
        setup, id=record.id, setup=replace(setup.setup, **fields), changed=tuple(fields)
    )


@pytest.mark.parametrize(
    ("spoil", "why"),
    [
        (with_qso(received=("001",)), "exchange does not fit"),
        (with_qso(call="UA3AAA\nQSO:"), "malformed"),
        (with_qso(operator="\x9b2J"), "malformed"),
        (with_qso(call="A" * 2000), "malformed"),
        (with_qso(call=7), "malformed"),
        (with_qso(time=10**15), "malformed"),
        (with_qso(band="81m"), "malformed"),
        (lambda setup, record: replace(record, of=record.id), "malformed"),
        (lambda setup, record: replace(record, id=replace(setup.id, clock=5)), "has its identity"),
        (lambda setup, record: Note(record.id, 0, "x" * 70_000), "too long"),
        (with_setup(entrant=Entrant("R4PAA", bands=("81m",))), "malformed"),
        (with_setup(rules="format = "), "other computer's rules"),
        (with_setup(rules=rule_text("siberia-fd")), "exchange does not fit"),
    ],
)
def test_an_unsound_record_is_refused_and_its_neighbours_are_kept(pair, spoil, why):
    one, other = pair
    other.add([qso(call="R4PBB"), qso(call="R4PCC")])
    spoilt, sound = news(other, one)
    with pytest.raises(WsemError, match=why):
        one.merge([spoil(other.lacking(Summary())[0], spoilt), sound])
    with Logbook(one.path) as restarted:
        assert ([each.call for each in restarted.qsos], restarted.setup) == (["UA3AAA", "R4PCC"], other.setup)
    assert news(other, one) == [spoilt]


def test_another_logs_records_are_refused_and_qsos_alone_make_no_log(pair, tmp_path):
    with contextlib.closing(new_log(tmp_path / "third.wsem")) as third:
        third.add([qso(call="R4PBB")])
        records = third.lacking(Summary())
    with pytest.raises(WsemError, match="another log"):
        pair[0].merge(records)
    with pytest.raises(WsemError, match="rules and station are missing"):
        Logbook.create_from(tmp_path / "new.wsem", records[1:])
    assert (len(pair[0].qsos), (tmp_path / "new.wsem").exists()) == (1, False)


def test_a_clash_of_edits_names_the_qso_by_the_call_that_holds(pair, monkeypatch):
    for book, call, clock in zip(pair, ("OK1BX", "OK1BY"), (4e9, 4.1e9), strict=True):
        set_clock(monkeypatch, clock)
        book.edit(1, call=call)
    meet(*pair)
    [warning] = clash_warnings(pair[0], pair[0].qsos)
    assert warning.endswith(" OK1BY: OK1BX → OK1BY")


@pytest.mark.parametrize("apart", [True, False])
@pytest.mark.parametrize("order", [1, -1])
def test_a_void_and_a_correction_are_a_clash_only_if_made_apart(pair, monkeypatch, apart, order):
    changes = [{"void": True}, {"call": "OK1BY"}][::order]
    for book, change, clock in zip(pair, changes, (4e9, 4.1e9), strict=True):
        set_clock(monkeypatch, clock)
        book.edit(1, **change)
        if not apart:
            meet(*pair)
    meet(*pair)
    for book in pair:
        told = [text.partition(",")[0] for text in clash_warnings(book, book.qsos)]
        assert told == (["Voided on one side and corrected on the other"] if apart else [])
    pair[0].edit(1, void=False)
    assert clash_warnings(pair[0], pair[0].qsos) == []


def test_an_import_from_a_shared_log_keeps_its_order_within_a_minute(pair, monkeypatch, tmp_path):
    for book, call, clock in zip(pair, ("OK1B", "OK1A"), (4.1e9, 4e9), strict=True):
        set_clock(monkeypatch, clock)
        book.add([qso(call=call)])
    meet(*pair)
    with new_log(tmp_path / "new.wsem") as new:
        import_files(new, [pair[0].path])
        assert [each.call for each in new.qsos] == ["UA3AAA", "OK1A", "OK1B"]


@pytest.mark.parametrize("first", [{"received": ("005", "KO85")}, {"call": "OK1BZ"}])
def test_an_edit_in_between_hides_no_clash(pair, monkeypatch, first):
    one, other = pair
    for clock, (book, change) in enumerate(
        ((one, {"call": "OK1BX"}), (other, first), (other, {"call": "OK1BY"}))
    ):
        set_clock(monkeypatch, 4e9 + clock)
        book.edit(1, **change)
    meet(*pair)
    [warning] = clash_warnings(one, one.qsos)
    assert warning.endswith("OK1BX → OK1BY")
    one.edit(1, call="OK1BX")
    assert clash_warnings(one, one.qsos) == []


@pytest.mark.parametrize("number", [1, 2])
@pytest.mark.parametrize("order", [1, -1])
def test_the_later_edit_holds_after_a_qso_from_next_year(pair, monkeypatch, order, number):
    set_clock(monkeypatch, 4e9 + 365 * 86400)
    pair[0].add([qso(call="R4PBB")])
    meet(*pair)
    for clock, (book, word) in enumerate(zip(pair[::order], ("EARLY", "LATE"), strict=True)):
        set_clock(monkeypatch, 4e9 + clock)
        book.edit(number, operator=word)
        book.change_setup(entrant=replace(book.entrant, club=word))
    meet(*pair)
    assert [(book.sheet.qsos[number].operator, book.entrant.club) for book in pair] == [("LATE", "LATE")] * 2


def test_a_locator_corrected_apart_reaches_the_other_sides_qsos_but_not_one_edited_by_hand(pair):
    one, other = pair
    one.change_setup(entrant=replace(one.entrant, locator="LO46"))
    other.add([qso(call="R4PBB", sent="002 LO45"), qso(call="R4PCC", sent="003 LO44")])
    other.edit(3, sent=("003", "LO45"))
    import_files(one, [other.path])
    assert [each.sent[1] for each in one.qsos] == ["LO46", "LO46", "LO45"]


@pytest.mark.parametrize("backwards", [False, True])
def test_one_file_imported_on_both_sides_is_there_once(pair, tmp_path, backwards):
    one, other = pair
    lines = [
        qso("2024-04-27 16:05", call=call, sent=f"00{nr} LO45") for nr, call in ((2, "R4PBB"), (3, "R4PCC"))
    ]
    [(name, data)] = render(one.contest, one.entrant, lines, "cabrillo").items()
    (tmp_path / name).write_bytes(data)
    for book in pair:
        assert import_files(book, [tmp_path / name]).added == 2
    one.edit(2, call="R4PBX")
    other.edit(3, call="R4PCX")
    for source, target in (pair, pair[::-1]):
        for record in news(source, target)[:: -1 if backwards else 1]:
            target.merge([record])
    assert [each.call for each in one.qsos] == ["UA3AAA", "R4PBX", "R4PCX"]
    assert (state(one), clash_warnings(one, one.qsos)) == (state(other), [])


@pytest.mark.parametrize("clock", [2**48 - 1, 2**53 - 1])
def test_an_absurd_clock_does_not_end_replication(pair, clock):
    one, other = pair
    one.merge([QsoRecord(Id(clock, "odd", 1), "log", 0, qso(call="R4PBB"))])
    one.add([qso(call="R4PCC")])
    one.edit(2, call="R4PBX")
    meet(*pair)
    assert sorted(each.call for each in other.qsos) == ["R4PBX", "R4PCC", "UA3AAA"]


def test_control_characters_that_a_log_has_are_not_exported_and_recover_tells_of_them(pair):
    one = pair[0]
    one.add([qso(call="R4P\x9b2J")])
    for form in ("ermak", "cabrillo"):
        [data] = render(one.contest, one.entrant, one.qsos, form, "utf-8").values()
        assert all(line.isprintable() for line in data.decode().split("\r\n"))
    one.close()
    assert "other computers refuse records: 1" in recover(one.path).remarks[0]
