import pytest

from support import needs

FAILS, SKIPS = pytest.fail.Exception, pytest.skip.Exception


@pytest.mark.parametrize(
    ("ci", "folder", "outcome"),
    [
        ("true", "shared", FAILS),
        ("true", "shared/logs/plovdiv/logs", FAILS),
        ("true", "elsewhere", SKIPS),
        ("", "shared", SKIPS),
    ],
)
def test_missing_real_logs_fail_under_ci_beside_the_shared_folder(tmp_path, monkeypatch, ci, folder, outcome):
    (tmp_path / folder).mkdir(parents=True)
    monkeypatch.setattr(needs, "SHARED", tmp_path / "shared")
    monkeypatch.setenv("CI", ci)
    with pytest.raises((FAILS, SKIPS), match="plovdiv") as raised:
        needs.real_logs("plovdiv")
    assert raised.type is outcome


@pytest.mark.parametrize(("ci", "outcome"), [("true", FAILS), ("", SKIPS)])
def test_a_missing_program_fails_under_ci(monkeypatch, ci, outcome):
    needs.posix("programs from Debian")
    monkeypatch.setattr(needs.shutil, "which", lambda name, path=None: None)
    monkeypatch.setenv("CI", ci)
    with pytest.raises((FAILS, SKIPS), match="rigctld") as raised:
        needs.program("rigctld")
    assert raised.type is outcome


def test_a_quick_test_may_not_use_a_program_that_only_the_slow_ones_install():
    with pytest.raises(FAILS, match="mark the test as slow"):
        needs.program("pulseaudio")
