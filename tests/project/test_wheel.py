import os
import subprocess
import sys
import sysconfig
import zipfile

import pytest

from support.needs import ROOT
from support.program.installed import log_export_and_judge


@pytest.mark.slow
def test_the_wheel_alone_logs_exports_and_judges(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    # -S leaves out the path file through which this environment sees the checkout.
    libraries = os.pathsep.join([str(tmp_path / "site"), sysconfig.get_path("purelib")])
    log_export_and_judge(
        [sys.executable, "-S", "-m", "wsem"], tmp_path, {**os.environ, "PYTHONPATH": libraries}
    )
