"""Figures against their targets: `make bench`, or `make bench ARGS=logger` for one part."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "tests"))  # for the pty and the loopback servers
