"""The yardstick: tlf, with no cluster and no radio, on a log of 3,000 QSOs."""

from collections.abc import Sequence
from pathlib import Path

from support import needs
from support.terminal import Terminal

QSOS = 3_000
READY = f" {QSOS + 1} "
ENTRY_ROW = 12


def prepare(folder: Path, calls: Sequence[str]) -> None:
    folder.mkdir()
    options = ("RULES=wpx", "CALL=R4PAA", "LOGFILE=wpx.log", "SCOREWINDOW", "CHECKWINDOW", "PARTIALS")
    (folder / "logcfg.dat").write_text("\n".join(options) + "\n")
    (folder / ".paras").touch()  # or it pauses on its licence
    row = " 40CW  14-May-22 12:00 {:04d}  {:<15}599  599  {:<14}{:<9}2         \n"
    (folder / "wpx.log").write_text(
        "".join(row.format(n, c, "001", c[:3]) for n, c in enumerate(calls[:QSOS], 1))
    )


def start(folder: Path) -> Terminal:
    return Terminal("-n", "-r", command=[needs.program("tlf")], cwd=folder, size=(80, 25))
