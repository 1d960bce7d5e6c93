"""Enter Sends Message as one table: from the state of the QSO to what Enter does. It changes nothing."""

from enum import Enum, auto
from typing import NamedTuple

from logger.entry.our_exchange import Ours


class Call(Enum):
    """What is in the call field."""

    NONE = auto()
    PART = auto()  # UA3, or 3A?
    WORD = auto()  # neither a call nor a part of one
    WHOLE = auto()


class His(Enum):
    """What is in the exchange field."""

    NOTHING = auto()  # or a prefill that Enter may not accept
    ACCEPTED = auto()  # a prefill alone, which it may
    PART = auto()  # something was not copied
    SLIP = auto()  # something only the operator can mend
    WHOLE = auto()  # typed, at least in part


class Step(Enum):
    CQ = auto()
    MY_CALL = auto()
    ASK_CALL = auto()  # the part of his call, with a question mark
    ANSWER = auto()  # his call and our exchange
    ASK_EXCHANGE = auto()  # AGN?
    WAIT = auto()  # he cannot have answered yet
    EXPLAIN = auto()  # nothing goes out, and the screen says why
    DUPE = auto()
    CLOSE = auto()  # log; our exchange goes first if he still lacks it, and in Run the TU follows
    SEND_OWED = auto()  # our exchange or his corrected call again, to the station just logged


class Situation(NamedTuple):
    call: Call
    his: His = His.NOTHING
    ours: Ours = Ours.UNSENT  # in Run our exchange; in Search-and-Pounce our call
    call_changed: bool = False  # since our exchange went out
    typed_since: bool = False  # his exchange, since ours was last started
    cursor_in_call: bool = False
    dupe: bool = False
    owed: bool = False  # the last QSO is logged, and one of those two was cut or refused


def in_run(now: Situation) -> Step:
    match now:
        case Situation(call=Call.NONE):
            return Step.SEND_OWED if now.owed else Step.CQ
        case Situation(call=Call.PART):
            return Step.ASK_CALL
        case Situation(call=Call.WORD):
            return Step.EXPLAIN
        case Situation(ours=Ours.UNSENT) | Situation(ours=Ours.CUT, typed_since=False):
            return Step.ANSWER
        case Situation(his=His.WHOLE):
            return Step.CLOSE
        case Situation(his=His.NOTHING | His.ACCEPTED) if now.call_changed or now.ours is Ours.CUT:
            return Step.ANSWER
        case Situation(his=His.ACCEPTED):
            return Step.CLOSE
        case Situation(his=His.NOTHING, ours=Ours.GOING):
            return Step.WAIT
        case Situation(his=His.SLIP):
            return Step.EXPLAIN
    return Step.ANSWER if now.cursor_in_call else Step.ASK_EXCHANGE


def in_search_and_pounce(now: Situation) -> Step:
    match now:
        case Situation(call=Call.NONE):
            return Step.SEND_OWED if now.owed else Step.MY_CALL
        case Situation(call=Call.PART):
            return Step.MY_CALL
        case Situation(call=Call.WORD) | Situation(his=His.SLIP):
            return Step.EXPLAIN
        case Situation(his=His.WHOLE) | Situation(his=His.ACCEPTED, ours=Ours.SENT):
            return Step.CLOSE
        case Situation(his=His.ACCEPTED, ours=Ours.GOING):
            return Step.WAIT
        case Situation(his=His.PART):
            return Step.ASK_EXCHANGE
    return Step.DUPE if now.dupe else Step.MY_CALL
