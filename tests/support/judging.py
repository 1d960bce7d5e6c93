"""Tiny contests, written out line by line, for the adjudicator's tests."""

from collections import defaultdict

from adjudicator.judge import judge, lost_qsos
from contests.rulefile import load_rules, parse_rules, rule_text

FIRST_LINE = 6  # of QSOs, in a log with no further header lines

NAPOCA = """
id = "napoca"
name = "Napoca Cup"
date = 2016-05-07
periods = [{ start = "14:00", end = "13:59", end_day = 1 }]
bands = ["2m", "70cm", "23cm"]
modes = ["SSB", "CW", "FM"]
exchange = [{ type = "report" }, { type = "serial" }, { type = "locator" }]
serials_per_band = true
repeats = { once_per = ["band"] }
points = [{ per_km = 1 }]
judging = { same_mode = false }
"""


def edited_rules(contest, old, new):
    text = rule_text(contest)
    assert old in text
    return parse_rules(text.replace(old, new, 1), "edited.toml")


def edi(call, locator, band, *records, section="SO", more=""):
    """A record is `hhmm call mode sent-report sent-serial report serial locator`, on Siberia's first day."""
    head = f"[REG1TEST;1]\nTName=Siberian Field Day\nPCall={call}\nPWWLo={locator}\n"
    head += f"PSect={section}\nPBand={band}\n"
    rows = [f"210717;{';'.join(words[:7])};;{words[7]};0;;;;\n" for words in map(str.split, records)]
    return f"{head}{more}[QSORecords;{len(rows)}]\n{''.join(rows)}"


class Field:
    """The entrants of one contest. `log` takes lines as written; `work` makes a QSO that both log right."""

    def __init__(self, folder, contest):
        self.rules = load_rules(contest) if isinstance(contest, str) else contest
        self.folder = folder / "logs"
        self.folder.mkdir(exist_ok=True)
        self._decisions = folder / "decisions.toml"
        self._headers, self._lines, self._places = {}, defaultdict(list), {}

    def text(self, call, *lines, category="", region="", more=(), contest=None, date=None):
        """A line is `[X] hhmm kHz mode sent... call received...`."""
        rows = [
            "START-OF-LOG: 3.0",
            f"CALLSIGN: {call}",
            f"CONTEST: {contest or self.rules.contest_name}",
            f"CATEGORY: {category or self.rules.categories[0].name}",
            f"LOCATION: {region}",
            *more,
        ]
        for line in lines:
            time, khz, mode, *rest = line.removeprefix("X ").split()
            tag = "X-QSO" if line.startswith("X ") else "QSO"
            rows.append(f"{tag}: {khz} {mode} {date or self.rules.date} {time} {call} {' '.join(rest)}")
        return "\n".join([*rows, "END-OF-LOG:", ""])

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def log(self, call, *lines, name=None, **header):
        return self.write(name or f"{call.replace('/', '-')}.LOG", self.text(call, *lines, **header))

    def enter(self, call, locator="", **header):
        self._headers[call], self._places[call] = header, locator

    def _sent(self, call):
        words = {"report": "59", "serial": str(len(self._lines[call]) + 1)}
        return " ".join(words.get(field.type, self._places.get(call)) for field in self.rules.exchange)

    def work(self, one, other, khz, mode="CW", *, confirmed=True):
        time = self.rules.periods[0].start.replace(":", "")
        first, second = self._sent(one), self._sent(other)
        self._lines[one].append(f"{time} {khz} {mode} {first} {other} {second}")
        if confirmed:
            self._lines[other].append(f"{time} {khz} {mode} {second} {one} {first}")

    def judge(self, decisions=None):
        for call, header in self._headers.items():
            self.log(call, *self._lines[call], **header)
        if decisions:
            self._decisions.write_text(decisions, "utf-8")
        self.results = judge([self.folder], self.rules, self.rules.date, decisions and self._decisions)
        return self.results

    def verdicts(self, decisions=None):
        """By call. A verdict other than `ok` that counts ends in +, and an `ok` that does not, in -."""

        def word(line):
            return line.verdict + (
                "" if line.counted == (line.verdict == "ok") else "+" if line.counted else "-"
            )

        entries = self.judge(decisions).entries
        return {call: " ".join(map(word, entry.lines)) for call, entry in entries.items()}

    def lost(self, call):
        return list(lost_qsos(self.results.entries[call], self.results.contest))

    def tables(self):
        return {table.id: [(r.place, r.name, r.score) for r in table.rows] for table in self.results.tables}

    def prizes(self):
        return {(p.title, p.table.id if p.table else "", p.row.name) for p in self.results.prizes}

    def review(self, kind):
        return {item.call: item for item in self.results.review if item.kind == kind}
