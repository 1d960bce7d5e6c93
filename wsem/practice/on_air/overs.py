"""What a simulated station understands of one transmission by the operator."""

import re
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from contests.contest import Contest
from contests.qso import Entrant

_CQ = {"CQ", "TEST", "QRZ"}
_THANKS = {"TU", "TNX", "QSL", "CFM", "R", "RR", "GL"}
_QUESTIONS = {"AGN", "RPT"}
_WHO = {"CALL", "CL"}
_REFUSAL = {"B4", "DUPE"}
_FILLERS = {"DE", "K", "BK", "QSO", "NR", "PSE", "UR", "SRI", "WKD", "LOC"}
_UNCUT = str.maketrans("TOAUEDN", "0012589")
_NUMBER = re.compile(r"[0-9TOAUEDN]{1,6}")


class Over(NamedTuple):
    calls: tuple[str, ...]  # whole or partial calls of other stations
    values: tuple[str, ...]  # the exchange; "" for each field that was not sent
    signs: bool  # with the operator's own call
    cq: bool
    thanks: bool
    asks: bool
    asks_call: bool
    refuses: bool
    move: tuple[str, ...] = ()  # QSY or SKED, and the words after it

    def likeness(self, call: str) -> float:
        """1 if this call was sent; less if a part or a miscopy of it was; 0 if neither."""
        best = 0.0
        for word in self.calls:
            slips = Levenshtein.distance(word, call)
            if slips <= 2 or word in call:
                best = max(best, 1 - slips / (len(call) + len(word)))
        return best


def cq_text(contest: Contest, call: str) -> str:
    text = contest.rules.messages.run.get("F1", "CQ TEST {MYCALL} {MYCALL}").upper()
    return " ".join(re.sub(r"\{.*?\}", "", text.replace("{MYCALL}", call)).split())


def understand(text: str, contest: Contest, operator: Entrant) -> Over:
    cq_words = _CQ | set(cq_text(contest, "").split()) - _FILLERS
    # The contest's own questions, such as ZONE?, are no partial calls.
    questions = set(re.findall(r"([A-Z]+)\?", " ".join(contest.rules.messages.run.values()).upper()))
    text, *move = re.split(r"\b(?=(?:QSY|SKED)\b)", text.upper(), maxsplit=1)
    keywords = questions | cq_words | _THANKS | _QUESTIONS | _WHO | _REFUSAL | _FILLERS | {operator.call}
    # The field NO and the square NO15 look like cut numbers, so the operator's own are known first.
    own = {operator.locator[:length] for length in (2, 4, 6)} | set(operator.exchange.values())
    own &= set(contest.exchange.sent_by(operator, 1, "CW"))
    calls: list[str] = []
    parts: list[str] = []
    said = set()
    for written in text.split():
        word = written.strip("?")
        if "?" in written and (
            word in _THANKS or word not in keywords
        ):  # R?, 9A? and UA?AA are partial calls
            calls += [word] if word else []
        elif word in own and (parts or word not in keywords):  # TU is also an oblast
            parts.append(word)
        elif word in keywords:
            said.add(word)
        elif _NUMBER.fullmatch(word) and not re.search("[A-Z][0-9][A-Z]{2}|^U.?[0-9]", word):
            parts.append(word.translate(_UNCUT))
        elif parts and not contest.exchange.understand(word).rest:
            parts.append(word)
        else:
            calls.append(word)
    return Over(
        tuple(calls),
        _values(parts, contest),
        signs=operator.call in said,
        cq=bool(said & cq_words),
        thanks=bool(said & _THANKS),
        asks="?" in text or bool(said & _QUESTIONS),
        asks_call=bool(said & _WHO),
        refuses=bool(said & _REFUSAL),
        move=tuple("".join(move).replace("?", " ").split()),
    )


def _values(parts: list[str], contest: Contest) -> tuple[str, ...]:
    """Words that are left over show that some were sent twice."""
    understood = contest.exchange.understand(" ".join(parts))
    if understood.rest:
        understood = contest.exchange.understand(" ".join(dict.fromkeys(parts)))
    return understood.values
