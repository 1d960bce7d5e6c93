import pytest
from hypothesis import given
from hypothesis import strategies as st

from contests.scoring import score_log
from exports.reading import read_log
from exports.writing import FORMATS, render
from support.logs import edition, entrant_of, qso
from wsem_base.errors import WsemError

CONTEST = edition("siberia-fd")
QSOS = [qso("2021-07-17 12:03", 144300, "SSB", f"RA9Y{x}", "59 001 NO15LA", "59 004 NO33MP") for x in "ABC"]
JUNK = st.binary(max_size=6) | st.sampled_from(
    [b";", b" ", b"\n", b"9" * 5000, "²٣".encode(), b"<CALL:99>", b"="]
)


@pytest.mark.parametrize("form", FORMATS)
@given(st.lists(st.tuples(st.floats(0, 1), st.integers(0, 8), JUNK), min_size=1, max_size=12))
def test_a_mangled_file_is_explained_or_can_be_scored_and_written_again(form, damage):
    data = render(CONTEST, entrant_of("siberia-fd"), QSOS, form, "utf-8").popitem()[1]
    for share, length, junk in damage:
        place = int(len(data) * share**0.4)  # mostly among the QSOs
        data = data[:place] + junk + data[place + length :]
    try:
        log = read_log(data, "x.log", CONTEST.rules)
    except WsemError as error:
        assert "x.log" in str(error)
        return
    assert score_log(CONTEST, log.entrant, log.qsos)[0].score >= 0
    assert all(render(CONTEST, log.entrant, log.qsos, other) for other in FORMATS)
