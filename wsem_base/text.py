"""Text as users' programs save it: any encoding, any line end, look-alike letters."""

import codecs
import re
import unicodedata

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 50_000
_RUSSIAN_CODE_PAGES = ("cp1251", "koi8-r", "cp866")
_BY_FREQUENCY = "оаеинвртслкмдпуяыгзбчйьхжшюцщэфёъ"
_WEIGHTS = {letter: len(_BY_FREQUENCY) - rank for rank, letter in enumerate(_BY_FREQUENCY)}
_HIGH_WORD = re.compile(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")
_LATIN_RUN = re.compile(rb"[a-z]")
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_LOOK_ALIKES = str.maketrans("АВЕКМНОРСТУХІØ", "ABEKMHOPCTYXI0")


def decode(data: bytes) -> str:
    """UTF-8, -16 or -32, else the Russian code page that reads best, else Latin-1."""
    return unicodedata.normalize("NFC", _decode(data))  # macOS may save й as two characters


def _decode(data: bytes) -> str:
    for mark, encoding in _BOMS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) // 8:
        return data.decode("utf-16-be" if even > odd else "utf-16-le", "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        pass
    data = data.removeprefix(codecs.BOM_UTF8)
    # The text round the first high byte is evidence enough, however large the file.
    first = re.search(rb"[\x80-\xff]", data)
    start = max(first.start() - 200, 0) if first else 0
    sample = data[start : start + _SAMPLE_BYTES]
    as_utf8 = sample.decode("utf-8", "replace")
    cut_utf8 = len(re.findall("[А-я]", as_utf8)) > 4 * as_utf8.count("\ufffd")  # a letter cut in half
    return data.decode("utf-8" if cut_utf8 else _code_page(sample), "replace")


def _code_page(data: bytes) -> str:
    words = _HIGH_WORD.findall(data)
    # Western accents stand among small Latin letters; Russian words have none.
    russian = [word for word in words if not _LATIN_RUN.search(word)]
    if sum(map(len, russian)) * 2 < sum(byte > 127 for word in words for byte in word) or not russian:
        return "cp1252"
    if any(re.search(rb"[\x80-\xff]{2}", word) for word in russian):
        return max(_RUSSIAN_CODE_PAGES, key=lambda page: sum(_likeness(word, page) for word in russian))
    # Lone high bytes among capitals: look-alike letters in calls and tags, or else accents.
    look_alikes = all(
        fold(word.decode("cp1251", "replace").replace("\xa0", "")).isascii() for word in russian
    )
    return "cp1251" if look_alikes else "cp1252"


def _likeness(word: bytes, page: str) -> int:
    text = word.decode(page, "replace")
    weight = sum(_WEIGHTS.get(letter, 0 if letter.isascii() else -20) for letter in text.lower())
    # Windows-1251 and KOI8-R swap the cases, so the wrong one gives "иВАНОВ".
    return weight if text.istitle() or text.islower() or text.isupper() else weight - 15 * len(text)


def lines(text: str) -> list[str]:
    """Split at CRLF, LF or CR only, so that line numbers are those an editor shows."""
    if "\r" in text:
        text = (
            re.sub("\r*\n|\r", "\n", text)
            if "\r\r" in text
            else text.replace("\r\n", "\n").replace("\r", "\n")
        )
    return text.split("\n")


def fold(text: str) -> str:
    """Upper case, with the Cyrillic letters that look Latin made Latin: for calls, locators and tags."""
    text = text.upper()
    return text if text.isascii() else text.translate(_LOOK_ALIKES)


def plain(text: str) -> str:
    """One line with no control characters, safe to print to a terminal or put in a header."""
    return text if text.isprintable() else _CONTROLS.sub(" ", text)
