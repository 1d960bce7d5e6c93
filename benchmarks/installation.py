"""Install the last commit as users do, with each Python 3.11+ on the PATH, and use it elsewhere."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from support.needs import ROOT
from support.program.installed import log_export_and_judge


def _run(*command, **env) -> str:
    result = subprocess.run(list(map(str, command)), env=os.environ | env, capture_output=True, text=True)
    if result.returncode:
        raise RuntimeError(result.stderr)
    return result.stdout.strip()


def _pythons() -> list[str]:
    found = filter(None, (shutil.which(f"python3.{minor}") for minor in range(11, 20)))
    return [python for python in found if subprocess.run([python, "-V"], capture_output=True).returncode == 0]


def main() -> bool:
    with tempfile.TemporaryDirectory() as scratch:
        tools, url = Path(scratch, "tools", "bin"), f"git+{ROOT.as_uri()}"
        _run(sys.executable, "-m", "venv", tools.parent)
        _run(tools / "pip", "install", "pipx", "uv")
        _run(tools / "pip", "wheel", "--no-deps", "--wheel-dir", scratch, url)
        for python in _pythons():
            for way in ("wheel", "pipx", "uv"):
                folder = Path(tempfile.mkdtemp(dir=scratch))
                into, home = str(folder / "bin"), str(folder / "home")
                if way == "wheel":
                    _run(python, "-m", "venv", folder)
                    _run(folder / "bin" / "pip", "install", next(Path(scratch).glob("*.whl")))
                elif way == "pipx":
                    _run(
                        tools / "pipx", "install", "--python", python, url, PIPX_HOME=home, PIPX_BIN_DIR=into
                    )
                else:
                    _run(
                        tools / "uv",
                        "tool",
                        "install",
                        "-p",
                        python,
                        url,
                        UV_TOOL_DIR=home,
                        UV_TOOL_BIN_DIR=into,
                    )
                log_export_and_judge([f"{into}/wsem"], folder)
                print(f"{_run(python, '-V')}, {way}: logs, exports and judges", flush=True)
    return True
