"""The exchange as an operator types it: with cut numbers, and corrected by typing again.

The last value of a kind wins, and a call replaces the call. A file's exchange is read more strictly.
"""

import re
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from contests.bands import BANDS, PHONE
from contests.exchange import Exchange, Forms
from contests.places.calls import is_call
from contests.values import NUMBERS

_CUT = str.maketrans("TOAUVEBDN", "001235789")
# With no digit only the commonest letters count, and three of them: TU and DE are words.
_CUT_NUMBER = re.compile(r"(?=.*[0-9])[0-9TOAUVEBDN]{2,4}|[TOAUVEN]{3,4}|(5NN|ENN)[0-9TOAN]{2,4}")
_LIKE_A_LOCATOR = re.compile(r"(?!R[A-NQR])[A-R]{2}[0-9]([0-9][A-Z0-9]*|[A-Z]?)")  # RA9A is a call
_REPORT = re.compile(r"[1-5][1-9][1-9ASM]?")
_GLUED_ON_PHONE = re.compile(r"(?=.{5})([3-5][1-9]9(?=[0-9]{3})|[3-5][1-9])([0-9]{3,4})")
_GLUED_IN_CW = re.compile(r"(?=.{5})([3-5][1-9]9?)([0-9]{2,4})")
_USUAL_REPORTS = ("59", "599")
_SHORT_CUT_NUMBER = re.compile(r"(?!TU)[TAUVEN]{2}")  # a zone or a year, where no word can stand
_PLAINLY_CUT = re.compile(r"[0-9][0-9TN]{2,3}")
_LIKE_DEGREES = re.compile(r"[0-9]{2,3}[NSOEW]")


class Typed(NamedTuple):
    values: tuple[str, ...]  # "" for a field that was not given
    rest: tuple[str, ...]  # words that fit no field
    call: str  # a corrected call, or ""
    doubtful: str  # a number in the serial's place that is more likely the report, or ""
    starts_over: bool = False  # the call stands between two exchanges


def read_typed(exchange: Exchange, text: str, band: str, mode: str, expected: Forms = ()) -> Typed:
    """What the station is `expected` to send decides only what could be read in two ways."""
    return _Reader(exchange, band, mode, expected or [field.forms for field in exchange.fields]).read(text)


class _Number(NamedTuple):
    text: str
    position: int  # of its word


class _Reader:
    def __init__(self, exchange: Exchange, band: str, mode: str, expected: Forms) -> None:
        self._exchange = exchange
        self._phone = mode in PHONE
        # On HF nearly everyone sends 59 or 599. Above it, reports are real.
        self._real_reports = band in BANDS and not BANDS[band].on_hf
        self._counting, self._lettered = exchange.counting, exchange.lettered
        kinds = {form.type for at in self._counting for form in expected[at]}
        self._expects_number = not kinds.isdisjoint(NUMBERS)
        self._expects_word = not kinds.issubset(NUMBERS)
        self._expects_serial = "serial" in kinds
        self._has_degrees = any(field.type in ("latitude", "longitude") for field in exchange.fields)
        # The field that holds a number or a word, if all numbers go there; and where its last word stood.
        self._either = next((at for at in self._lettered if self._counting == [at]), None)
        self._word_position = 0
        self._values = [""] * len(exchange.fields)
        self._numbers: list[_Number] = []
        self._rest: list[str] = []
        self._call = ""

    def read(self, text: str) -> Typed:
        call_at = 0
        for position, word in enumerate(self._exchange.words(text)):
            if not self._take(word, position):
                self._rest.append(word)
            elif word == self._call:
                call_at = position
        doubtful = self._place_numbers()
        starts_over = call_at > 0 and any(number.position > call_at for number in self._numbers)
        return Typed(tuple(self._values), tuple(self._rest), self._call, doubtful, starts_over)

    def _take(self, word: str, position: int) -> bool:
        exchange = self._exchange
        is_number = word == "5NN" or (word.isascii() and word.isdigit())
        if is_number and (self._counting or exchange.report_at is not None):
            return self._take_number(word, position)
        aurora = (
            _REPORT.fullmatch(word) and not self._numbers and (self._real_reports or self._either is None)
        )
        if exchange.report_at is not None and aurora:
            self._values[exchange.report_at] = word  # 59A
            return True
        if self._is_number_and_no_word(word):
            return self._take_number(word, position)
        if self._take_lettered(word, position):
            return True
        if self._has_degrees and self._has_serial and _LIKE_DEGREES.fullmatch(word):
            return False  # 95N is a slip, and must not replace the serial
        if self._take_glued(word, position):
            return True
        if self._is_cut_number(word):
            return self._take_number(word, position)
        if is_call(word) and not self._is_mistyped_locator(word):
            self._call = word
            return True
        return False

    def _take_number(self, word: str, position: int) -> bool:
        self._numbers += [_Number(part, position) for part in self._parted(word.translate(_CUT))]
        return True

    def _parted(self, digits: str) -> tuple[str, ...]:
        """A report, and the number that is glued to it."""
        if not self._counting or not (self._expects_serial or self._exchange.report_at is not None):
            return (digits,)
        report = "59" if self._phone else "599"
        if not self._expects_serial and digits.startswith(report) and digits not in _USUAL_REPORTS:
            return report, digits.removeprefix(report)
        glued = (_GLUED_ON_PHONE if self._phone else _GLUED_IN_CW).fullmatch(digits)
        return glued.groups() if glued else (digits,)

    def _is_number_and_no_word(self, word: str) -> bool:
        """TT12 has the shape of a district, and 1TT that of a prefix."""
        if self._either is None or not self._expects_number or not self._fits_a_number(word.translate(_CUT)):
            return False
        return bool(_PLAINLY_CUT.fullmatch(word)) or (not self._expects_word and self._is_cut_number(word))

    def _fits_a_number(self, digits: str) -> bool:
        spellers = (speller for at in self._counting for speller in self._exchange.spellings[at].spellers)
        return any(speller.form.type in NUMBERS and speller.fits(digits) for speller in spellers)

    def _take_lettered(self, word: str, position: int) -> bool:
        fitting = [at for at in self._lettered if self._exchange.spellings[at][word]]
        free = [at for at in fitting if not (self._values[at] or (at == self._either and self._has_serial))]
        if not fitting:
            return False
        at = free[0] if free else self._corrected_by(word, fitting)
        is_code = at == self._exchange.locator_at or (at == self._either and len(word) <= 3)
        if not free and not is_code and is_call(word):
            return False  # a field of free text would swallow the corrected call
        self._put(at, self._exchange.spellings[at][word] or "", position)
        return True

    def _corrected_by(self, word: str, fitting: list[int]) -> int:
        """The field whose value it nearly is. Or else a code is short and comes last, and a name does not."""
        if self._either is not None and self._is_listed(word, self._either):
            return self._either
        near = (at for at in fitting if Levenshtein.distance(word, self._values[at]) <= 1)
        is_name = self._either in fitting and len(word) > 2 and word.isalpha()
        return next((at for at in near if self._values[at]), fitting[0] if is_name else fitting[-1])

    def _is_listed(self, word: str, at: int) -> bool:
        return any(word in speller.listed for speller in self._exchange.spellings[at].spellers)

    def _put(self, at: int, value: str, position: int) -> None:
        self._values[at] = value
        if at == self._either:
            self._word_position = position

    def _take_glued(self, word: str, position: int) -> bool:
        """012MO05, MO001. A locator with a digit too many is not one of these once a number is there."""
        # 59M would be read as a report alone, on multipath.
        parted = word if self._either is None else re.sub("^(5NN|599?)(?=[A-Z])", r"\1 ", word)
        values, rest = self._exchange.understand(parted)
        found = [at for at in self._lettered if values[at]]
        numbers = [value for at, value in enumerate(values) if value and at not in self._lettered]
        if rest or not found or len(found) + len(numbers) < 2:
            return False
        if is_call(word) and any(self._values[at] or at == self._either for at in found):
            return False
        if self._has_serial and len(values[found[0]]) > 2 and re.fullmatch(f"{values[found[0]]}[0-9]", word):
            return False
        for at in found:
            self._put(at, values[at], position)
        self._numbers += [_Number(number, position) for number in numbers]
        return True

    @property
    def _has_serial(self) -> bool:
        return any(number.text not in _USUAL_REPORTS for number in self._numbers)

    def _is_cut_number(self, word: str) -> bool:
        if (
            self._counting
            and not (self._expects_serial or self._lettered)
            and _SHORT_CUT_NUMBER.fullmatch(word)
        ):
            return True
        if not (self._counting and _CUT_NUMBER.fullmatch(word)):
            return False
        if word.isalpha() and self._has_serial and not word.startswith(("TT", "ENN")):
            return False  # TEN or NOT must not replace a good serial
        if self._is_mistyped_locator(word) and (len(word) > 3 or self._has_serial):
            return False  # NO1 is the start of a square
        return len(word) != 4 or word[0] in "01" or not is_call(word)  # N2NT is a station

    def _is_mistyped_locator(self, word: str) -> bool:
        at = self._exchange.locator_at
        if at is None or self._exchange.fields[at].type == "field":
            return False
        locator = self._values[at]
        if locator and Levenshtein.distance(word, locator) <= len(locator) // 3:
            return True
        if not _LIKE_A_LOCATOR.fullmatch(re.sub("^(.)0(?=[0-9]{2})", r"\1O", word)):
            return False
        # KO8S has the shape of a call too, so it is one once the locator is there and is quite another.
        return word[3:4].isdigit() or locator[:3] in ("", word[:3])

    def _place_numbers(self) -> str:
        """Returns the doubtful number, if there is one."""
        self._choose_word_or_number()
        self._counting = [at for at in self._counting if not self._values[at]]  # a word may stand there
        numbers, report = self._without_reports()
        doubtful = ""
        if self._counting and numbers and self._is_doubtful(numbers[-1], report):
            report = numbers[-1].text
            doubtful = report if self._expects_number and self._fits_a_number(report) else ""
            end = min(len(numbers), len(self._counting)) if doubtful else len(numbers)
            numbers = numbers[: end - 1]
        if report and self._exchange.report_at is not None:
            self._values[self._exchange.report_at] = report
        free = self._counting + [at for at in self._lettered if not self._values[at]]
        latest: list[int] = []
        for number in numbers:
            fitting = (at for at in (*free, *latest) if self._exchange.spellings[at][number.text])
            if (at := next(fitting, None)) is None:
                self._rest.append(number.text)
            else:
                self._values[at] = self._exchange.spellings[at][number.text] or ""
                free, latest = [other for other in free if other != at], [at]
        return doubtful

    def _choose_word_or_number(self) -> None:
        """The later of the two wins, and a report is neither."""
        if self._either is None or not self._values[self._either]:
            return
        reports = [number for number in self._numbers if self._is_common_report(number.text)]
        others = [number for number in self._numbers if number not in reports]
        if others and others[-1].position > self._word_position:
            self._values[self._either] = ""
            return
        first = self._numbers[0].text if self._numbers else ""
        unusual = self._numbers[:1] if self._is_readable_report(first) and not self._expects_number else []
        self._numbers = reports[-1:] or unusual

    def _without_reports(self) -> tuple[list[_Number], str]:
        """A report stands first, or first in an exchange that is typed again, with a number after it."""
        at_report = self._exchange.report_at
        report = "" if at_report is None else self._values[at_report]
        kept: list[_Number] = []
        for at, number in enumerate(self._numbers):
            following = self._numbers[at + 1 :]
            may_begin = len(kept) >= max(len(self._counting), 1) or not (kept or report)
            if may_begin and len(following) >= len(self._counting) and self._is_report(number, following):
                kept, report = [], number.text
            else:
                kept.append(number)
        return kept, report

    def _is_report(self, number: _Number, following: list[_Number]) -> bool:
        """`45 46` is a corrected serial on HF, and a report and a serial on VHF."""
        if not _REPORT.fullmatch(number.text):
            return False
        if not following or self._is_common_report(number.text):
            return True
        adjacent = following[0].position - number.position <= 1
        readable = self._is_readable_report(number.text)
        if not self._expects_serial:  # `15 05` is a corrected zone
            return adjacent and readable and (not self._phone or not self._fits_a_number(number.text))
        return adjacent and (following[0].text.startswith("0") or (self._real_reports and readable))

    def _is_readable_report(self, text: str) -> bool:
        return bool(_REPORT.fullmatch(text)) and text >= "3" and len(text) == (2 if self._phone else 3)

    def _is_common_report(self, text: str) -> bool:
        if text == "59" and not self._phone and self._expects_number and not self._expects_serial:
            return False  # in CW it is an age, a year or a zone
        return text in _USUAL_REPORTS or bool(re.fullmatch("5[1-9]" if self._phone else "5[1-9]9", text))

    def _is_doubtful(self, last: _Number, report: str) -> bool:
        """`059` and `59 59` are the serial 59; a bare 59 is asked about."""
        if self._exchange.report_at is None:
            return False
        if report and (len(self._numbers) <= len(self._counting) + 1 or self._numbers[-2].text == report):
            return False
        if len(self._numbers) > 1 and self._numbers[-2].text == last.text:
            return False
        return (last.text in _USUAL_REPORTS and self._is_common_report(last.text)) or (
            (self._real_reports or not self._phone) and not report and self._is_common_report(last.text)
        )
