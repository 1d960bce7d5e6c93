"""What the public may see: no contacts, and of a QSO line only words that fit their place."""

import re

from adjudicator.crosscheck.reasons import LostQso
from adjudicator.model import Line
from contests.bands import band_title
from contests.contest import Contest
from contests.memo import Memo
from contests.places.calls import is_call
from contests.qso import stamp
from exports.cabrillo_lines import words_of
from exports.fields import DASHES
from exports.names import CONTACT
from wsem_base.text import fold

HIDDEN = "…"
_EDI_FIELDS = 15
_WORDS_BEFORE_CALLS = 5  # in Cabrillo: the tag, frequency, mode, date and time
_DIGITS_OF_A_DATE = 8  # a phone has more

# Five digits at least, since "phone 3650" is a mode and a frequency.
_PHONE = re.compile(
    r"(?i)\b(?:тел|телефон[ау]?|моб|сот|tel|(?:tele)?phone|mob|mobile)\b[.:\s№]*[+(]*\d(?:[\s()-]{0,2}\d){4,}"
)
_NAME = r"(?:[A-ZА-ЯЁ][^\W\d]*(?:-[^\W\d]+)*)"
_HOUSE = r"\d{1,4}[^\W\d]?(?:[/-]\d{1,4})?(?![\w:])"
_PART = r"(?:д|[Дд]ом|кв|[Кк]вартира|корп|корпус|стр|d|dom|kv|[Aa]pt|[Ff]lat)\b\.?"
_STREET = (
    r"(?i:(?:ул|просп|пр-к?т|б-р|мкр|ul)\b\.?|(?:пр|пер|наб|пл)\."
    r"|(?:улиц[аеуы]|проспекте?|переулок|переулке|проезд|бульвар|шоссе|набережная|ulitsa|prospekt)\b)"
)
_ADDRESS = re.compile(
    rf"\b(?:\d{{6}},?\s*)?(?:(?:г\.|гор\.|город|пос\.|с\.|село)\s*{_NAME}(?: {_NAME})?,?\s*)?(?:"
    rf"{_STREET}\s*(?:\d{{1,4}}(?:-\w{{1,2}}| лет)? )?"
    rf"(?:{_NAME}(?:[. ]{{1,2}}{_NAME}){{0,2}}\b|[а-яё]+(?=,? (?:{_PART}|\d)))"
    rf"|{_NAME} {_STREET}(?=,?\s*(?:{_PART}|\d))"
    rf"|{_HOUSE},? (?:{_NAME} ){{1,3}}(?:Street|St|Road|Rd|Avenue|Ave|Lane|Drive)\b"
    rf"|{_NAME} (?:[Ss]treet|[Ss]tr|Road|Avenue)\b\.?(?=,? \d)"
    rf"|(?:(?:{_NAME},? )?(?:д\.|дом)|кв\.|а/я|P\.? ?O\.? Box)\s*{_HOUSE}"
    rf")(?:,?\s*(?:{_PART}\s*)?{_HOUSE})?(?:,?\s*{_PART}\s*{_HOUSE})*"
)


def without_contacts(text: str) -> str:
    """With e-mail addresses, phones and street addresses hidden. A street is told by a word like ул."""
    for pattern in (_PHONE, CONTACT, _ADDRESS):
        text = pattern.sub(HIDDEN, text)
    return text


class Mask:
    def __init__(self, contest: Contest) -> None:
        self._contest = contest
        self.words = Memo(self._word)  # each as the public may see it
        self.exchanges = Memo(self._exchange)

    def qso(self, line: Line, lost: LostQso, file: str) -> LostQso:
        """`lost` as it may be published. `file` is the public name of the line's file."""
        text, reason = self._line(line, lost.text), self._reason(line, lost.reason)
        theirs = self._line(line.partner, lost.partner_text) if line.partner else ""
        return LostQso(file, lost.line, text, lost.verdict, reason, lost.partner, lost.partner_line, theirs)

    def _exchange(self, values: tuple[str, ...]) -> str:
        return " ".join(self.words[value] or "-" for value in values)

    def _reason(self, own: Line, reason: str) -> str:
        if own.unreadable:
            reason = re.sub('"(.*)"', lambda quoted: f'"{self.words[quoted[1]]}"', reason)
        for line in filter(None, (own, own.partner)):
            for word in (line.qso.call, *line.qso.sent, *line.qso.received):
                if self.words[word] == HIDDEN:
                    reason = re.sub(rf"(?<!\w){re.escape(word)}(?!\w)", HIDDEN, reason)
        return CONTACT.sub(HIDDEN, reason)

    def _line(self, line: Line, written: str) -> str:
        qso = line.qso
        if line.unreadable:  # it may be no QSO at all, so only what was made out is shown
            if not (qso.time or line.partner):
                return ""
            made_out = [stamp(qso.time) if qso.time else "", band_title(qso.band), qso.mode]
            exchanged = (*qso.sent, qso.call, *qso.received) if line.partner else ()
            return " ".join(filter(None, [*made_out, *(self.words[word] for word in exchanged), HIDDEN]))
        if line.file.format == "edi":
            separator, count = ";", _EDI_FIELDS
        else:  # both calls and exchanges, and the transmitter's number
            separator, count = " ", _WORDS_BEFORE_CALLS + 2 * (1 + len(qso.sent)) + 1
            written = " ".join(words_of(written))
        words = written.split(separator)
        rest = [HIDDEN] if any(words[count:]) else []
        return separator.join([self.words[word] for word in words[:count]] + rest)

    def _word(self, word: str) -> str:
        folded = re.sub(f"[{DASHES}]", "-", fold(word))
        if sum(map(str.isdigit, word)) > _DIGITS_OF_A_DATE or not re.fullmatch(r"[A-Z0-9 /.,:?-]*", folded):
            return HIDDEN
        if not re.search("[A-Z]{5}", folded) or is_call(folded):
            return word
        fields = zip(self._contest.rules.exchange, self._contest.exchange.spellings, strict=True)
        texts = (spelt for field, spelt in fields if any(form.type == "text" for form in field.forms))
        return word if any(spelt[word] for spelt in texts) else HIDDEN
