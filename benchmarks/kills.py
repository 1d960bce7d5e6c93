"""Nothing is lost: SIGKILL at 200 random moments while the logger logs and edits."""

import random
import tempfile
from pathlib import Path

from support.logs import new_log
from support.program.kills import kill_and_check

KILLS = 200


def main() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        new_log(path := Path(folder, "kills.wsem")).close()
        shown = kill_and_check(path, random.Random(2), KILLS)
    print(f"{KILLS} kills; all {shown} QSOs that the screen had shown are there once, with serials intact")
    return True
