"""What only Windows does. `make test-windows` runs these."""

import subprocess
import sys

import pytest

from support import needs
from support.equipment.keyed import SENDING

pytestmark = pytest.mark.skipif(not needs.WINDOWS, reason="it needs Windows: `make test-windows`")

# To close a console, Windows runs CtrlRoutine in a new thread of each process, and ends it on return.
CLOSED_WHILE_SENDING = f"""{SENDING}
import ctypes, time

def close_window():
    keyed.wait()
    ctypes.WinDLL("kernelbase").CtrlRoutine(int(sys.argv[2]))
    os._exit(1)

threading.Thread(target=close_window).start()
time.sleep(60)
"""


@pytest.mark.parametrize("event", ["2", "5", "6"], ids=["close", "log-off", "shut-down"])
def test_closing_the_window_releases_the_transmitter(tmp_path, event):
    command = [sys.executable, "-c", CLOSED_WHILE_SENDING, tmp_path / "log.tx", event]
    ptt = subprocess.run(command, capture_output=True, text=True).stdout.split()
    assert "1" in ptt
    assert ptt[-1] == "0"
