import tomllib
from collections import Counter

from support.needs import ROOT

MOST_MODULES = 20


def test_no_folder_holds_more_than_20_modules():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    packages = project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    modules = Counter(
        path.parent.relative_to(ROOT).as_posix()
        for top in (*packages, "benchmarks", "tests", "tools")
        for path in (ROOT / top).rglob("*.py")
    )
    assert {"rigctl", "tests/support"} <= modules.keys()
    assert {folder: count for folder, count in modules.items() if count > MOST_MODULES} == {}
