from logger.aids.known_calls import CallSources
from support.logs import new_log, qso


def test_history_prefills_the_locator(sit_down, tmp_path):
    with new_log(tmp_path / "earlier") as earlier:
        earlier.add([qso(call="UA3BBB", got="001 KO86")])
    (tmp_path / "history.txt").write_bytes(
        "# x\r\n!!Order!!,Call,Loc1,Name,\r\nua3aaa,ko85ab,Иван\r\n".encode("cp1251")
    )
    op = sit_down(
        call_sources=CallSources(None, [tmp_path / "history.txt"], [tmp_path / "gone", earlier.path])
    )
    op.type("ua3aaa").wait_for("Exch [KO85")
    assert op.type("\r").log == []
    assert op.type("7\rua3bbb 8\r").log == ["UA3AAA 001 LO45 007 KO85", "UA3BBB 002 LO45 008 KO86"]
