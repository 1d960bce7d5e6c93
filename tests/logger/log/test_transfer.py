import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from contests.contest import Contest
from contests.scoring import score_log
from exports.logfile import merged_qsos
from exports.reading import edition_date, read_file
from exports.writing import FORMATS
from logger.forms.entrants import category_choices
from logger.log.logbook import Logbook
from logger.log.transfer import export_log, import_files
from support.desks import Operator
from support.logs import edition, entrant_of, new_log, qso
from support.needs import slow
from wsem_base.errors import WsemError

HF = [
    "160",
    "80",
    "40",
    "1830",
    "3520",
    "3650.4",
    "7000",
    "7020",
    "7040",
    "7040.3",
    "7059.8",
    "7062.7",
    "7080",
    "14020",
    "21200",
    "10110",
]
VHF = ["144", "144060", "144300", "145500", "432200", "1296200", "10368100", "50100", "7020"]
CALLS = ["UA3AAA", "R4PBB", "RA4PAA/3", "DL1AAA", "K1AAA", "G4AAA/MM", "UA9WAA"]


def steps(name):
    vhf = name in ("siberia-fd", "popov-vhf")
    locators = {"fo-champ": ["LO45", "KO85", "NO15"], "ural-cup": ["MO", "KO"], "cq-m": [""]}
    exchange = st.sampled_from(locators.get(name, ["NO15LA", "NO33MP", "LO88DA"]))
    logging = st.builds("{} {} {}{{ctrl+y}}".format, st.sampled_from(CALLS), st.integers(1, 1200), exchange)
    tuning = st.sampled_from([*(VHF if vhf else HF), "cw", "ssb", "fm", "rtty"]).map("{}\r".format)
    picking = st.integers(1, 4).map("{up}".__mul__)
    changes = [
        "{ctrl+d}",
        *(f"\r{call}\r" for call in CALLS[:2]),
        "\r{tab}{tab}{tab}7045\r",
        "\r{up}{up}16:30\r",
    ]
    editing = st.builds("{}{}{{escape}}{{escape}}".format, picking, st.sampled_from(changes))
    waiting = st.sampled_from([-4000, -20, 20, 61, 3600, 7000, 36000])
    return st.lists(
        st.one_of(logging, logging, tuning, editing, st.just("{ctrl+z}"), waiting), min_size=8, max_size=30
    )


def export(book, folder, form=""):
    return export_log(book.contest, book.entrant, book.qsos, folder, form)


@pytest.mark.parametrize("name", ["fo-champ", "siberia-fd", *slow("cq-m", "popov-vhf", "ural-cup")])
@settings(max_examples=15)
@given(data=st.data())
def test_screen_restart_and_every_export_agree(name, data):
    rules = edition(name).rules
    category = data.draw(st.sampled_from(category_choices(rules, entrant_of(name))))
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        op = Operator(new_log(folder / "x.wsem", name, category=category, band="40m"))
        for step in data.draw(steps(name)):
            if isinstance(step, int):
                op.clock.time += step
            else:
                op.type(step + ("" if op.entry.empty else "{ctrl+w}"))
        shown = int(op.type("{escape}").screen().partition("Score ")[2].split()[0])
        op.close()
        with Logbook(folder / "x.wsem") as book:
            assert book.sheet.tally.score == shown
            for form in FORMATS:
                paths = export(book, folder / form, form).paths
                files = [read_file(path, rules) for path in paths]
                contest = Contest(rules, edition_date(rules, files))
                assert score_log(contest, files[0].entrant, merged_qsos(files, rules))[0].score == shown, form
                again = import_files(book, paths)
                assert (again.added, again.corrected) == (0, []), form


@pytest.mark.parametrize("form", FORMATS)
def test_importing_twice_adds_nothing_even_after_an_edit(tmp_path, form):
    with new_log(tmp_path / "a") as first, new_log(tmp_path / "b") as second:
        first.add([qso(), qso(), qso(call="RA9OAA", sent="002 LO45", got="001 NO15")])
        paths = export(first, tmp_path, form).paths
        assert import_files(second, paths * 2)[:2] == (3, 3)
        second.edit(3, call="RA9OAB")
        assert import_files(second, paths)[:2] == (0, 3)


def test_band_logs_of_several_computers_give_one_entry(tmp_path):
    for band, khz, time, operator in (("a", 432200, "12:10", "RA9OXX"), ("b", 144300, "12:03", "RA9OYY")):
        with new_log(tmp_path / band, "siberia-fd") as book:
            book.add(
                [
                    qso(
                        f"2021-07-17 {time}",
                        khz,
                        "SSB",
                        "RA9YAA",
                        "59 001 NO15LA",
                        "59 004 NO33MP",
                        operator=operator,
                    )
                ]
            )
    with new_log(tmp_path / "all", "siberia-fd", category="MO") as book:
        assert import_files(book, [tmp_path / "a", tmp_path / "b"]) == (2, 0, [], [])
        assert ([q.operator for q in book.qsos], book.sheet.tally.score) == (["RA9OYY", "RA9OXX"], 306 + 612)


def test_another_stations_file_is_refused_and_nothing_is_added(tmp_path):
    with (
        new_log(tmp_path / "a", call="R4PBB") as other,
        new_log(tmp_path / "b") as own,
        new_log(tmp_path / "c") as book,
    ):
        own.add([qso()])
        with pytest.raises(WsemError, match="log of R4PBB"):
            import_files(book, [*export(own, tmp_path).paths, *export(other, tmp_path).paths])
        assert book.qsos == []


def test_export_never_overwrites_the_log_itself(tmp_path):
    with new_log(tmp_path / "R4PAA.LOG") as book, pytest.raises(WsemError, match="would be overwritten"):
        export(book, tmp_path)


def test_the_export_key_says_what_is_lacking_where_and_when(sit_down, tmp_path):
    op = sit_down(details={"people": ()}).type("3520\rua3aaa 1 ko85\r{ctrl+e}")
    op.wait_for("Deadline: 2024-05-02 23:59 UTC")
    for words in ("full name", "sports rank", "ua9qcq.com"):
        assert words in op.screen()
    assert b"UA3AAA" in (tmp_path / "R4PAA.LOG").read_bytes()


def sent_as(book, folder, form):
    if form == "wsem":
        folder.mkdir()
        return [shutil.copy(book.path, folder / "copy.wsem")]
    return export(book, folder, form).paths


def field_day(book):
    calls = ["RA9YAA", "RA9UBB", "UA9OCC", "RZ9HDD", "RK9MEE", "RW9OFF", "RA9HGG"]
    for n, call in enumerate(calls, 1):
        book.add([qso(f"2021-07-17 12:0{n}", 144300, "SSB", call, f"59 00{n} NO15LA", f"59 01{n} NO33MP")])


def facts(book):
    return [(q.time, q.band, q.mode, q.call, q.sent, q.received, q.void) for q in book.qsos]


@pytest.mark.parametrize("form", [*FORMATS, "wsem"])
def test_a_corrected_file_is_taken_over_and_an_old_one_undoes_nothing(tmp_path, form):
    with new_log(tmp_path / "a", "siberia-fd") as first, new_log(tmp_path / "b", "siberia-fd") as second:
        field_day(first)
        old = sent_as(first, tmp_path / "old", form)
        import_files(second, old)
        first.edit(1, call="R9XYZ", received=("59", "099", "NO33MP"))
        first.edit(2, void=True)
        first.edit(3, time=first.qsos[2].time + 3600)
        first.edit(4, sent=("59", "044", "NO15LA"))
        first.edit(5, band="70cm", hz=432_200_000)
        first.edit(6, received=("59", "016", "NO33MQ"))
        new = sent_as(first, tmp_path / "new", form)
        second.edit(6, call="RW9OFG")
        result = import_files(second, new)
        assert (result.added, result.already_there, len(result.corrected)) == (0, 1, 6)
        assert result.corrected[1] == "2021-07-17 12:02 RA9UBB: valid QSO → void QSO"
        first.edit(6, call="RW9OFG")
        assert facts(second) == facts(first)
        for again in (old, new):
            assert import_files(second, again).corrected == []
            assert facts(second) == facts(first)


def test_a_void_taken_back_in_a_wsem_log_is_taken_back_here_but_our_own_void_stays(tmp_path):
    with new_log(tmp_path / "a") as first, new_log(tmp_path / "b") as second:
        first.add([qso()])
        import_files(second, [first.path])
        for void in (True, False):
            first.edit(1, void=void)
            import_files(second, [first.path])
            assert second.last.void is void
        second.edit(1, void=True)
        assert "not taken" in import_files(second, [first.path]).warnings[0]
        assert second.last.void


@pytest.mark.parametrize("form", [*FORMATS, "wsem"])
def test_another_computers_qso_of_the_same_minute_and_serial_is_no_correction(tmp_path, form):
    with new_log(tmp_path / "a") as first, new_log(tmp_path / "b") as second:
        first.add([qso(call="UA3AAA")])
        second.add([qso(call="UA3BBB")])
        assert import_files(second, sent_as(first, tmp_path / "out", form)).added == 1
        assert [each.call for each in second.qsos] == ["UA3BBB", "UA3AAA"]
