"""The exchange as an operator types it: with cut numbers, and corrected by typing again.

A word is read first in the form that this station should send. The last value of a kind wins, but not a word
that only resembles one: that is asked about, and typing it again insists. A file's exchange is read strictly.
"""

import re
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from contests.bands import BANDS, PHONE
from contests.exchange import Exchange, Forms
from contests.places.calls import is_call
from contests.values import NUMBERS, Speller
from logger.entry.likeness import is_slip_for, resembles, zeros_as_o

_CUT = str.maketrans("TOAUVEBDN", "001235789")
# With no digit only the commonest letters count, and three of them: TU and DE are words.
_CUT_NUMBER = re.compile(r"(?=.*[0-9])[0-9TOAUVEBDN]{2,4}|[TOAUVEN]{3,4}|(5NN|ENN)[0-9TOAN]{2,4}")
_LIKE_A_LOCATOR = re.compile(r"(?!R[A-NQR])[A-R]{2}[0-9]([0-9][A-Z0-9]*|[A-Z]?)")  # RA9A is a call
_REPORT = re.compile(r"[1-5][1-9][1-9ASM]?")
_GLUED_ON_PHONE = re.compile(r"(?=.{5})([3-5][1-9]9(?=[0-9]{3})|[3-5][1-9])([0-9]{3,4})")
_GLUED_IN_CW = re.compile(r"(?=.{5})([3-5][1-9]9?)([0-9]{2,4})")
_USUAL_REPORTS = ("59", "599")
_SHORT_CUT_NUMBER = re.compile(r"(?!TU)[TAUVEN]{2}")  # where no word is expected
_PLAINLY_CUT = re.compile(r"[0-9][0-9TN]{2,3}|[01][0-9TNO]{1,3}")  # no prefix begins with 0 or 1T
_DIGITS_AS_SENT = re.compile(r"[0-9TN]+")
_CUT_DEGREES = re.compile(r"(?=[0-9]*[TAN].)[1-9A][0-9TAN]{1,2}[NSOEW]")
_LIKE_DEGREES = re.compile(r"[0-9]{2,3}[NSOEW]")
_WITH_CUT_DIGITS = re.compile(r"[0-9TOAEN]+")


class Typed(NamedTuple):
    values: tuple[str, ...]  # "" for a field that was not given
    rest: tuple[str, ...]  # words that fit no field
    call: str  # a corrected call, or ""
    doubtful: str  # a number in the serial's place that is more likely the report, or ""
    starts_over: bool = False  # the call stands between two exchanges
    stranger: str = ""  # one of the rest: a call that does not resemble his
    zero_for_o: tuple[str, str] | None = None  # one of the rest: a number, and the value that it resembles
    decoded: tuple[tuple[str, str], ...] = ()  # words with cut numbers, and what they stand for
    without_calls: tuple[str, ...] = ()  # the words that remain once the call has gone to its own field


class TypedReader(NamedTuple):
    exchange: Exchange
    band: str
    mode: str
    expected: Forms = ()  # what the station should send; by default anything that the rules allow
    call: str = ""  # in the call field

    def read(self, text: str) -> Typed:
        words = self.exchange.words(text)
        reading = _Reading(self, words)
        if (mended := reading.mended_words()) != words:
            reading = _Reading(self, mended)
        return reading.typed


class _Number(NamedTuple):
    text: str
    position: int  # of its word


class _Reading:
    def __init__(self, reader: TypedReader, words: list[str]) -> None:
        exchange, band, mode, expected, self._his_call = reader
        expected = expected or [field.forms for field in exchange.fields]
        self._exchange, self._words = exchange, words
        self._phone = mode in PHONE
        # On HF nearly everyone sends 59 or 599. Above it, reports are real.
        self._real_reports = band in BANDS and not BANDS[band].on_hf
        self._counting, self._lettered = exchange.counting, exchange.lettered
        kinds = {form.type for at in self._counting for form in expected[at]}
        self._expects_number = not kinds.isdisjoint(NUMBERS)
        self._expects_word = not kinds.issubset(NUMBERS)
        self._expects_serial = "serial" in kinds
        self._expected_words = [
            (at, speller)
            for at in self._lettered
            for speller in exchange.spellings[at].spellers
            if speller.form in expected[at] and speller.form.type not in NUMBERS
        ]
        self._has_degrees = any(field.type in ("latitude", "longitude") for field in exchange.fields)
        # The field that holds a number or a word, if all numbers go there; and where its last word stood.
        self._either = next((at for at in self._lettered if self._counting == [at]), None)
        self._word_position = 0
        self._values = [""] * len(exchange.fields)
        self._numbers: list[_Number] = []
        self._rest: dict[int, str] = {}  # by position
        self._lettered_words: list[int] = []  # their positions
        self._decoded: list[tuple[str, str]] = []
        self._calls: dict[int, str] = {}
        self.typed = self._read()

    def _read(self) -> Typed:
        for position, word in enumerate(self._words):
            if not self._take(word, position):
                self._rest[position] = word
        call, stranger, starts_over = self._choose_call()
        lookalikes = ((word, self._with_o(word)) for word in self._rest.values() if word.isdigit())
        zero_for_o = next((pair for pair in lookalikes if pair[1]), None)
        self._all_numbers = list(self._numbers)
        doubtful = self._place_numbers()
        rest = tuple(word for _position, word in sorted(self._rest.items()))
        decoded = tuple(dict.fromkeys(self._decoded))
        kept = tuple(word for at, word in enumerate(self._words) if at in self._rest or at not in self._calls)
        return Typed(
            tuple(self._values), rest, call, doubtful, starts_over, stranger, zero_for_o, decoded, kept
        )

    def _choose_call(self) -> tuple[str, str, bool]:
        """The corrected call, one that is no correction, and whether the next QSO has been typed on."""
        call = stranger = ""
        for position, word in self._calls.items():
            if position > 0 and any(number.position > position for number in self._numbers):
                return word, "", True
            if resembles(self._his_call, word) or self._words.count(word) > 1:
                call = word
            else:
                self._rest[position] = stranger = word
        return call, stranger, False

    def mended_words(self) -> list[str]:
        """Without those that were mistyped and then typed again rightly."""
        words, mended = self._words, list(self._words)
        for at in self._rest:
            later = [each for each in range(at + 1, len(words)) if each not in self._rest]
            if words[at].isdigit():  # it may be a corrected serial, so a chance likeness will not do
                later = [*later[:1], *(each for each in later if words[each] == self._with_o(words[at]))]
            if again := next((each for each in later if is_slip_for(words[at], words[each])), None):
                # A name goes by its place among the words.
                mended[at] = words[again] if again in self._lettered_words else ""
        # The 56 of a 56N or the 85 of a KO85 must not stand as a corrected serial.
        serials = [number.position for number in self._all_numbers if number.text not in _USUAL_REPORTS]
        for at in serials[1:]:
            retyped = (words[later] for later in self._lettered_words if later > at)
            if any(words[at] == re.sub("[A-Z]", "", word) for word in retyped):
                mended[at] = ""
        return list(filter(None, mended))

    def _with_o(self, word: str) -> str:
        """The value that this station should send, if the word is that with a zero for an O; or ""."""
        fitting = (
            each for each in zeros_as_o(word) for _at, form in self._expected_words if form.scores(each)
        )
        is_plain = self._is_expected_word(word) or (word.isdigit() and word.startswith("0"))
        return "" if is_plain else next(fitting, "")

    def _is_expected_word(self, word: str) -> bool:
        return any(speller.spell(word) for _at, speller in self._expected_words)

    def _take(self, word: str, position: int) -> bool:
        exchange = self._exchange
        is_number = word == "5NN" or (word.isascii() and word.isdigit())
        is_insisted = is_number and self._words.count(word) > 1
        is_first_number = self._expects_number and not self._has_serial and _DIGITS_AS_SENT.fullmatch(word)
        if not (is_first_number or is_insisted) and self._with_o(word):
            return False
        if is_number and (self._counting or exchange.report_at is not None):
            return not self._is_out_of_form(word.replace("N", "9")) and self._take_number(word, position)
        aurora = (
            _REPORT.fullmatch(word) and not self._numbers and (self._real_reports or self._either is None)
        )
        if exchange.report_at is not None and aurora:
            self._values[exchange.report_at] = word  # 59A
            return True
        if self._has_serial and self._is_cut_degrees(word):
            return self._take_cut_degrees(word, position)
        if self._is_number_and_no_word(word):
            return self._take_number(word, position)
        if self._take_lettered(word, position):
            return True
        if self._has_degrees and self._has_serial and _LIKE_DEGREES.fullmatch(word):
            return False  # 95N is a slip, and must not replace the serial
        if self._take_glued(word, position) or self._take_with_cut_digits(word, position):
            return True
        if self._is_cut_number(word):
            return self._take_number(word, position)
        if is_call(word) and not self._is_mistyped_locator(word):
            self._calls[position] = word
            return True
        return False

    def _take_number(self, word: str, position: int) -> bool:
        digits = word.translate(_CUT)
        if self._has_serial and self._expects_serial and not int(digits):
            return False  # the 0 of `38 0`
        if word not in (digits, "5NN"):
            self._decoded.append((word, digits))
        self._numbers += [_Number(part, position) for part in self._parted(digits)]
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
        if not fitting or (fitting == [self._either] and self._is_out_of_form(word)):
            return False
        at = free[0] if free else self._corrected_by(word, fitting)
        is_code = at == self._exchange.locator_at or (at == self._either and len(word) <= 3)
        if not free and not is_code and is_call(word):
            return False  # a field of free text would swallow the corrected call
        self._put(at, self._exchange.spellings[at][word] or "", position)
        return True

    def _is_out_of_form(self, word: str) -> bool:
        """Whether it would replace what he should send by what he should not: 12 TU from a German."""
        if self._either is None or self._words.count(word) > 1:
            return False
        if not word.isdigit():
            return self._has_serial and not self._expects_word
        is_report = bool(_REPORT.fullmatch(word)) and self._is_readable_report(word)
        return not (self._expects_number or is_report) and self._is_expected_word(self._values[self._either])

    def _is_cut_degrees(self, word: str) -> bool:
        return self._has_degrees and bool(_CUT_DEGREES.fullmatch(word)) and self._words.count(word) == 1

    def _take_cut_degrees(self, word: str, position: int) -> bool:
        """5TN is 50N. Once that field is filled it might be the serial 509, and is asked about."""
        meant = word[:-1].translate(_CUT) + word[-1]
        for at, speller in self._expected_words:
            if not self._values[at] and (value := speller.spell(meant)):
                self._put(at, value, position)
                self._decoded.append((word, meant))
                return True
        return False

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
        self._lettered_words.append(position)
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
        if any(
            self._values[at] and self._exchange.fields[at].type == "text" and at != self._either
            for at in found
        ):
            return False  # the R of 12R is a slip, and no name
        if is_call(word) and any(self._values[at] or at == self._either for at in found):
            return False
        if self._has_serial and len(values[found[0]]) > 2 and re.fullmatch(f"{values[found[0]]}[0-9]", word):
            return False
        for at in found:
            self._put(at, values[at], position)
        self._numbers += [_Number(number, position) for number in numbers]
        return True

    def _take_with_cut_digits(self, word: str, position: int) -> bool:
        """MO1T is MO10: letters, and then a number with some of its digits cut."""
        is_like_call = is_call(word)
        if is_like_call and is_call(self._his_call) and resembles(self._his_call, word):
            return False
        for at, speller in self._expected_words:
            kind, present = speller.form.type, self._values[at]
            # No locator is sent cut, so a letter among its digits is a slip. RA9A is a call, and no field.
            if kind not in ("text", "field") or (kind == "field" and re.match("R[A-N]", word)):
                continue
            for split in range(1, len(word)):
                letters, tail = word[:split], word[split:]
                if not (letters.isalpha() and _WITH_CUT_DIGITS.fullmatch(tail)):
                    continue
                replaces = present or (at != self._either and self._has_serial)
                if replaces and not present.startswith(letters) and (is_like_call or word.isalpha()):
                    continue
                if self._take_code(at, speller, letters, tail.translate(_CUT), position):
                    self._decoded.append((word, letters + tail.translate(_CUT)))
                    return True
        return False

    def _take_code(self, at: int, speller: Speller, letters: str, digits: str, position: int) -> bool:
        """A district is both parts together. After a field, the number is the serial."""
        with_serial = speller.form.type == "field"
        value = speller.spell(letters if with_serial else letters + digits)
        if not (value and int(digits)):
            return False
        self._put(at, value, position)
        if with_serial:
            self._numbers.append(_Number(digits, position))
        return True

    @property
    def _has_serial(self) -> bool:
        return any(number.text not in _USUAL_REPORTS for number in self._numbers)

    def _is_cut_number(self, word: str) -> bool:
        if self._counting and _SHORT_CUT_NUMBER.fullmatch(word) and not self._expected_words:
            return not (self._expects_serial and self._has_serial)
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
                self._rest[number.position] = number.text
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
