"""Build the bundled country table from a full cty.dat: python tools/build_countries.py CTY.DAT

Zones and time offsets play no part in scoring, so their overrides are dropped.
"""

import re
import sys
import textwrap
from pathlib import Path

TABLE = Path(__file__).parents[1] / "contests" / "data" / "cty.dat"


def slim(source: str) -> str:
    records = []
    for record in source.split(";")[:-1]:
        head, _, aliases = record.strip().rpartition(":")
        names = [re.sub(r"\(\d+\)|\[\d+\]|~.*?~", "", alias.strip()) for alias in aliases.split(",")]
        body = textwrap.fill(", ".join(names), 110, initial_indent="    ", subsequent_indent="    ")
        records.append(f"{head}:\n{body.replace(', ', ',')};\n")
    return "".join(records)


if __name__ == "__main__":
    TABLE.write_text(slim(Path(sys.argv[1]).read_text("latin-1")), "latin-1", newline="\n")
