"""F-key messages and their macros."""

import re
from collections.abc import Sequence

from contests.exchange import Exchange
from contests.keys.rules import Rules
from logger.common.keymap import F_KEYS
from wsem_base.errors import WsemError
from wsem_base.i18n import N_, _

CQ, EXCHANGE, THANKS, MY_CALL, HIS_CALL, AGAIN = "F1", "F2", "F3", "F4", "F5", "F8"
LABELS = {
    CQ: N_("CQ"),
    EXCHANGE: N_("Exch"),
    THANKS: N_("TU"),
    MY_CALL: N_("My call"),
    HIS_CALL: N_("His call"),
    AGAIN: N_("Again?"),
}
ACTING = ("LOG", "WIPE", "CLEARRIT", "RUN", "S&P")  # macros that send nothing
MACROS = ("MYCALL", "CALL", "EXCH", "SERIAL", "RST", "LOC", "LASTCALL", "LASTEXCH", *ACTING)

_RUN = {
    CQ: "CQ TEST {MYCALL} {MYCALL}",
    EXCHANGE: "{EXCH}",
    THANKS: "TU {MYCALL}",
    MY_CALL: "{MYCALL}",
    HIS_CALL: "{CALL}",
    "F6": "{CALL} QSO B4",
    "F7": "?",
    AGAIN: "AGN?",
    "F9": "NR?",
    "F10": "LOC?",
    "F11": "{SERIAL} {SERIAL}",
    "F12": "{LASTCALL} {LASTEXCH}",
}
_POUNCE = {EXCHANGE: "TU {EXCH}", THANKS: "TU"}
_N1MM_MACROS = {"*": "MYCALL", "!": "CALL", "#": "SERIAL"}
_MACRO = re.compile(r"\{([^{}]*)\}|[*!#]")


def default_messages(rules: Rules) -> dict[str, str]:
    """By "run.F1" or "pounce.F1". Search-and-Pounce takes the Run message where it has none of its own."""
    run = _RUN | {str(key): text for key, text in rules.messages.run.items()}
    pounce = run | _POUNCE | {str(key): text for key, text in rules.messages.pounce.items()}
    return {f"{way}.{key}": texts[key] for way, texts in (("run", run), ("pounce", pounce)) for key in F_KEYS}


def memory_of(key: str) -> int:
    """The voice memory that a key plays."""
    return F_KEYS.index(key) + 1


def macros_in(template: str) -> list[str]:
    names = [_N1MM_MACROS.get(match[0]) or match[1].upper() for match in _MACRO.finditer(template)]
    for name in names:
        if name not in MACROS:
            raise WsemError(
                _("{name} is not a macro. There are: {known}", name=f"{{{name}}}", known=", ".join(MACROS))
            )
    return names


def check(template: str) -> None:
    """Of a message that is being edited. A brace left open would put the macro's name on the air."""
    macros_in(template)
    if set("{}") & set(_MACRO.sub("", template)):
        raise WsemError(_("A brace has no pair in {text}", text=template))


def only_acts(template: str) -> bool:
    names = macros_in(template)
    return bool(names) and set(names) <= set(ACTING) and not _MACRO.sub("", template).strip()


def expand(template: str, values: dict[str, str]) -> str:
    values = values | dict.fromkeys(ACTING, "")
    names = iter(macros_in(template))
    return " ".join(_MACRO.sub(lambda _match: values[next(names)], template).upper().split())


def on_air(exchange: Exchange, sent: Sequence[str], cut: str, leading_zeros: bool = True) -> list[str]:
    """With cut numbers: 5NN, and T for a serial's leading zeros, or with "all" T and N throughout it.

    A zone goes without its leading zero. Any other value goes as it is.
    """
    words = list(sent)
    if exchange.zone_at is not None and exchange.zone(sent):
        words[exchange.zone_at] = words[exchange.zone_at].lstrip("0")
    if not leading_zeros and exchange.serial_at is not None and exchange.serial(sent):
        words[exchange.serial_at] = words[exchange.serial_at].lstrip("0")
    for at, field in enumerate(exchange.fields if cut != "none" else ()):
        is_serial = field.type == "serial" and words[at].isdigit()
        if field.type == "report":
            words[at] = words[at].replace("9", "N")
        elif is_serial and cut == "all":
            words[at] = words[at].replace("0", "T").replace("9", "N")
        elif is_serial:
            words[at] = words[at].lstrip("0").rjust(len(words[at]), "T")
    return words
