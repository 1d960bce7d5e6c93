"""`check` and `score` on an archive that holds more than one log."""

import json
import zipfile

from support.judging import Field
from support.program.in_process import wsem


def test_logs_are_checked_and_scored_and_the_rest_is_named(tmp_path):
    field, path = Field(tmp_path, "fo-champ"), tmp_path / "logs.zip"
    line = "1600 3520 CW 1 LO45 R4PCC 1 LO45"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("R4PAA.LOG", field.text("R4PAA", line))
        archive.writestr("sign.png", b"\x89PNG")
    checked = wsem("check", path, "--contest", "fo-champ")
    assert (checked.returncode, "sign.png" in checked.stderr) == (0, True)
    assert "R4PAA: claimed score 2" in checked.stdout
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("R4PBB.LOG", field.text("R4PBB", line))
    scored = wsem("score", path, "--contest", "fo-champ", "--json")
    assert [json.loads(row)["call"] for row in scored.stdout.splitlines()] == ["R4PAA", "R4PBB"]
