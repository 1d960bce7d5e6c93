"""A careless operator works stations that know only what the keyer really sent.

Each logged QSO is one that the station also completed, with the values that the operator meant, unless
the screen warned as it was logged. A clean operator gets no warning, and needs no extra key.
"""

import random
import re
from typing import NamedTuple

import pytest

from contests.qso import Entrant
from contests.rulefile import load_rules, rule_text
from logger.forms.entrants import checked_entrant, own_exchange
from logger.log.logbook import Logbook
from logger.settings import Settings
from rigctl.station import Position
from support.desks import Operator
from support.keyers import FakeRadio
from support.needs import slow

OWN_CALL = "UA3ZZZ"
SERIAL = r"[0-9]{3}"


class Kind(NamedTuple):
    """A contest, from its regulation. In a station's exchange, # is his serial."""

    own: str  # what we are set up to send
    ours: str  # how our exchange sounds
    stations: dict[str, list[str]]  # by prefix, what he may send without the report
    hz: int = 14_020_000
    phone_hz: int = 14_200_000


KINDS = {
    "cq-ww-cw": Kind("16", "599 16", {"K1": ["05", "05", "04"], "DL1": ["14"], "JA1": ["25"]}),
    "cq-ww-ssb": Kind("16", "59 16", {"K1": ["05", "05", "04"], "DL1": ["14"]}),
    "cq-m": Kind("", f"599? {SERIAL}", {"DL1": ["#"], "UA9": ["#"]}),
    "fo-champ": Kind("", f"{SERIAL} KO85", {"UA4": ["# LO45", "# LO36"]}, 3_520_000, 3_650_000),
    "ural-cup": Kind("", f"KO {SERIAL}", {"UA9": ["MO #", "LO #"]}, 3_520_000, 3_650_000),
    "siberia-fd": Kind("", f"599? {SERIAL} KO85TS", {"RA3": ["# LO06MP"]}, 144_050_000, 144_300_000),
    "rdxc": Kind("MA", "599? MA", {"UA9A": ["CB", "CB", "TO"], "DL1": ["#"]}),
    "rda": Kind("MA01", "599? MA01", {"UA3": ["MO10", "TB02", "MO90"], "DL1": ["#"]}),
    "raem": Kind("56N 38O", f"{SERIAL} 56N 38O", {"DL1": ["# 52N 13O"], "SM3": ["# 62N 17O"]}),
    "iaru-hf": Kind("29", "599? 29", {"DL1": ["28", "28", "DARC"], "JA1": ["45"]}),
    "arrl-dx-cw": Kind("100", "599 100", {"K1": ["MA", "CT"], "VE3": ["ON"]}),
    "eu-hf": Kind("94", "599? 94", {"DL1": ["02", "79"]}),
    "sp-dx": Kind("", f"599? {SERIAL}", {"SP5": ["R", "M"]}),
    "cwt": Kind("IVAN UA", "IVAN UA", {"K1": ["JOE 1234", "BOB MA"]}),
}
CASES = [(name, mode) for name in KINDS for mode in load_rules(name).modes if mode != "FM"]


class AirKeyer:
    """It keys one character at each `step`, on the frequency where its radio then is."""

    needs_link, can_speak = False, True

    def __init__(self, radio, air):
        self._radio, self._air = radio, air
        self._queue, self._rest = [], None
        self.busy = False

    def start(self, on_idle, on_problem):
        pass

    def send(self, message):
        self._queue.append(message)
        self.busy = True

    def step(self):
        while self._queue:
            message = self._queue[0]
            if self._rest is None:
                self._rest = list(message.text) if message.progress.begin() else []
            if message.voice:
                character = self._rest.pop(0) if self._rest else ""
            else:
                character = piece.text if (piece := message.buffer.take_or_finish()) else ""
            self._air.append((self._radio.truth.hz, self._radio.truth.mode, character or "|"))
            if character:
                return
            self._queue, self._rest = self._queue[1:], None
        self.busy = False

    def stop(self):
        self._air.append((self._radio.truth.hz, self._radio.truth.mode, "#"))
        self._queue, self._rest, self.busy = [], None, False

    def close(self):
        self.busy = False


class OtherStation:
    def __init__(self, rng, kind, air, place, number):
        prefix = rng.choice(list(kind.stations))
        letters = "BCDFGHJKLMPQRSWXY"
        self.call = prefix + letters[number // 17] + letters[number % 17] + rng.choice(letters)
        self.exchange = rng.choice(kind.stations[prefix]).replace(
            "#", f"{rng.choice([10, 12, 109, 290]):03d}"
        )
        self._kind, self._air, self._place, self._since = kind, air, place, len(air)

    @property
    def _heard(self):
        """Each message ends in |, unless it was broken off or went elsewhere."""
        return "".join(
            sign if (hz, mode) == self._place else "#" for hz, mode, sign in self._air[self._since :]
        )

    @property
    def copied(self):
        """Our exchange, as he last heard it whole."""
        return next(reversed(re.findall(rf"({self._kind.ours})\|", self._heard)), None)

    def has_answered(self, running):
        return bool(self.copied) if running else f"{OWN_CALL}|" in self._heard


class Contest:
    def __init__(self, path, name, mode, radios, seed, carelessness):
        self.rng, self.kind, self.air = random.Random(seed), KINDS[name], []
        self.carelessness, self.is_cw = carelessness, mode == "CW"
        self.place = (self.kind.hz, "CW") if self.is_cw else (self.kind.phone_hz, "USB")
        rules = load_rules(name)
        entrant = Entrant(OWN_CALL, locator="KO85TS", exchange=own_exchange(rules, self.kind.own))
        book = Logbook.create(path, rule_text(name), rules.date, checked_entrant(rules, entrant))
        self.radios = [FakeRadio(self.place[0] + 10_000 * at) for at in range(radios)]
        for radio in self.radios:
            radio.set(mode=self.place[1])
        self.keyers = [AirKeyer(radio, self.air) for radio in self.radios]
        self.op = Operator(book, list(map(Position, self.radios, self.keyers)), Settings(cut_numbers="none"))
        self.story = []  # of the QSO under way

    def slips(self, weight=1.0):
        return self.rng.random() < self.carelessness * weight

    def press(self, keys):
        self.op.type(keys)
        self.story.append(keys)
        self._follow()

    def _follow(self):
        """In the logger's own threads, this would take a moment."""
        station = self.op.desk.station
        for radio in self.radios:
            radio.settle()
        with station._lock:
            station._interlock.watch()
        self.op.desk.tick()
        self.op.controls.go_on()

    def wait(self, characters=200):
        for _each in range(characters):
            if not self.op.desk.station.sending:
                return
            was_busy = [keyer.busy for keyer in self.keyers]
            for keyer in self.keyers:
                keyer.step()
            if was_busy != [keyer.busy for keyer in self.keyers] or not any(was_busy):
                self._follow()

    def shown(self, *roles):
        lines = self.op._screen.lines(100, 24)[-9:]
        return {text.strip() for line in lines for text, role in line if role in roles} - {"TX", ""}

    def come_back(self, running):
        self.radios[0].set(hz=self.place[0], tx_hz=self.place[0], mode=self.place[1])
        self._follow()
        if ("RUN" in self.op.screen().partition("rig ok")[2][:12]) != running:
            self.press("{ctrl+u}")

    def interfere(self, running, closing):
        """While a message goes out."""
        self.wait(self.rng.randrange(8))
        ways = ["escape", "knob", "mode", "radio"] + (["tune"] * 2 if closing else ["escape", "impatience"])
        self.story.append(way := self.rng.choice(ways))
        match way:
            case "escape":
                self.press("{escape}")
            case "impatience" if self.op.desk.station.sending:
                self.press("\r")
            case "tune":
                self.press(self.rng.choice(["{shift+up}" * 4, f":{self.place[0] // 1000 + 5}\r"]))
            case "radio" if len(self.radios) > 1:
                self.press("\\{f4}\\")
            case "knob" | "mode":
                away = self.place[0] + 5000
                self.radios[0].set(**({"hz": away, "tx_hz": away} if way == "knob" else {"mode": "AM"}))
                self._follow()
                self.wait()
                self.come_back(running)

    def type_exchange(self, station):
        words = station.exchange.lower().split()
        at = self.rng.randrange(len(words))
        word = words[at]
        if self.slips() and not self.op.entry.draft.exchange.text:
            self.press("{backspace}" * self.rng.randint(1, 3) + " ")
        if self.slips(2) and "o" in word:
            self.press(" ".join([*words[:at], word.replace("o", "0"), *words[at + 1 :]]) + "\r")
            self.wait()
            words = [] if self.op.entry.empty else [word]
        elif (
            self.slips(2) and self.is_cw and re.fullmatch("[a-z]{0,2}[0-9]+", word) and word[:2] not in "lono"
        ):
            words[at] = word.replace("0", "t").replace("9", "n")
        elif self.slips() and word.isdigit():
            words.insert(at, f"{int(word) + 1:0{len(word)}d}")
        elif self.slips():
            self.press(f"{' '.join(words)} oh2zq\r")
            self.wait()
            words = []
            self.press("" if self.op.entry.empty else "{backspace}" * 5)
        self.press(" ".join(words))

    def work(self, number, running):
        """One QSO. Returns the station, and the warnings that stood once it was logged."""
        station = OtherStation(self.rng, self.kind, self.air, self.place, number)
        self.come_back(running)
        self.story = ["Run" if running else "S&P"]
        before, stale = len(self.op.book.qsos), self.shown("warning", "error")

        def is_logged():
            return len(self.op.book.qsos) > before

        miscopied = self.slips() and self.rng.choice([station.call[:-1] + "Z", "VE7" + station.call[-3:]])
        self.press((miscopied or station.call) + ("\r" if not running or self.rng.random() < 0.7 else ";"))
        if not running and self.slips():
            self.press(" ")
        if self.slips(2):
            self.interfere(running, closing=False)
        self.wait()
        for _try in range(3):
            if not (is_logged() or station.has_answered(running)):
                self.press(station.call if self.op.entry.empty else "")
                miscopied = miscopied if self.op.entry.call == miscopied else ""
                self.press("\r")
                self.wait()
        has_answered = station.has_answered(running)
        if has_answered and not is_logged():
            self.copy(station, miscopied, running, is_logged)
        warnings = self.shown("warning", "error")
        if is_logged() and self.slips(2):
            self.interfere(running, closing=True)
            warnings |= self.shown("warning", "error")
        self.wait()
        warnings = (warnings | self.shown("warning", "error")) - stale
        self.press("{ctrl+w}")
        return station, has_answered, warnings

    def copy(self, station, miscopied, running, is_logged):
        if self.op.entry.empty:  # tuning away has put the call aside
            self.press(station.call)
            miscopied = ""
        trusts_prefill = station.exchange in self.shown("ghost")
        if not running:
            self.press(" ")
        if miscopied and self.rng.random() < 0.5:
            self.press(f"{station.call} ")
        elif miscopied:
            self.press(
                "{tab}" + "{backspace}" * (len(miscopied) - 1) + "{home}" + station.call + "{delete}{end}"
            )
            self.press("" if trusts_prefill else " ")
        if trusts_prefill:
            self.press("\r")
            if is_logged():
                return
            self.wait()
            self.press(" ")
        self.type_exchange(station)
        for _try in range(3):
            if not is_logged():
                self.wait()
                self.press("\r")


def faults(qso, station, has_answered, place):
    received = " ".join(value for value in qso.received if value not in ("59", "599"))
    found = {
        "he sent nothing": not has_answered,
        f"he copied {station.copied}": station.copied != " ".join(qso.sent),
        f"he is {station.call}": qso.call != station.call,
        f"he sent {station.exchange}": received != station.exchange,
        "he was elsewhere": abs(qso.hz - place[0]) > 1000,
    }
    return [text for text, is_so in found.items() if is_so]


def careless_contest(path, name, mode, radios, seed, qsos):
    contest = Contest(path, name, mode, radios, seed, carelessness=0.25)
    right = 0
    try:
        for number in range(qsos):
            before = len(contest.op.book.qsos)
            station, has_answered, warnings = contest.work(number, running=contest.rng.random() < 0.6)
            for qso in contest.op.book.qsos[before:]:
                wrong = faults(qso, station, has_answered, contest.place)
                # Only a warning about this very QSO excuses it.
                assert not wrong or any(qso.call in text for text in warnings), f"{wrong} {contest.story}"
                right += not wrong
    finally:
        contest.op.close()
    assert right >= qsos // 2


@pytest.mark.parametrize(("name", "mode"), CASES)
@pytest.mark.parametrize("radios", [*slow(1), 2])
def test_a_careless_operator_logs_no_wrong_qso_unwarned(tmp_path, name, mode, radios):
    careless_contest(tmp_path / "log.wsem", name, mode, radios, f"{name} {radios}", qsos=12)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "mode"), CASES)
def test_nor_in_a_long_contest(tmp_path, name, mode):
    careless_contest(tmp_path / "log.wsem", name, mode, 2, name, qsos=50)


@pytest.mark.parametrize(("name", "mode"), CASES)
def test_a_clean_operator_gets_no_warning_and_needs_no_extra_key(tmp_path, name, mode):
    contest = Contest(tmp_path / "log.wsem", name, mode, 1, name, carelessness=0)
    try:
        for number in range(6):
            station, has_answered, warnings = contest.work(number, running=number < 3)
            assert (faults(contest.op.book.last, station, has_answered, contest.place), warnings) == (
                [],
                set(),
            )
            assert "".join(contest.story).count("\r") <= 2
    finally:
        contest.op.close()
