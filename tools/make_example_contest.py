"""Write examples/fo-champ-logs: a small simulated contest, with a few faults of every kind."""

import sys
from pathlib import Path

from contests.contest import Contest
from contests.rulefile import load_rules
from exports.writing import write_files
from wsem.practice.simulation.generator import FAULTS, generate

if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1] / "examples" / "fo-champ-logs"
    rules = load_rules("fo-champ")
    faults = dict.fromkeys(FAULTS, 2) | {"bad-call": 6, "bad-exchange": 8, "not-in-log": 4, "no-log": 4}
    simulated = generate(Contest(rules, rules.date), seed=1, stations=24, lines=1000, faults=faults)
    for old in folder.glob("*.LOG"):
        old.unlink()
    print(f"{len(write_files(folder, simulated.files))} logs in {folder}")
