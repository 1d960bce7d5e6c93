"""A file in a command's place, as Windows gives one that is dropped on the program."""

from support.logs import new_log
from support.program.in_process import wsem


def test_a_log_goes_to_the_logger_and_another_file_gets_a_hint(tmp_path):
    new_log(tmp_path / "fo.wsem").close()
    assert "The logger needs a terminal" in wsem(tmp_path / "fo.wsem", status=2).stderr
    (tmp_path / "R4PAA.LOG").write_text("START-OF-LOG: 3.0\n")
    assert "`wsem check`" in wsem(tmp_path / "R4PAA.LOG", status=2).stderr


def test_a_missing_file_is_told_in_russian_to_the_end(tmp_path):
    refusal = wsem("check", tmp_path / "none.log", "--contest", "fo-champ", "--lang", "ru", status=2)
    assert "нет такого файла" in refusal.stderr
