"""What computers say to each other, and the limits within which it is believed."""

from typing import Annotated, Literal, NamedTuple

import msgspec
from msgspec import Meta

from logger.log.ledger import Serial
from logger.log.records import UnloggedSerial
from rigctl.others import Purpose

VERSION = 3  # rises whenever older loggers could not follow, also for a new kind of stored record
MAX_BYTES = 5_000_000  # of a message; a log's set-up, with its country files, travels in one
MAX_COMPUTERS = 32
MAX_SERIALS = 64
MAX_LINES = 8
MAX_CQS = 16
MAX_TEXT = 200
MAX_WORD = 40
MAX_RECORDS = 500
MALFORMED = (msgspec.MsgspecError, ValueError, RecursionError)  # what decoding raises

Word = Annotated[str, Meta(max_length=MAX_WORD)]
Words = Annotated[tuple[Word, ...], Meta(max_length=MAX_COMPUTERS)]
Count = Annotated[int, Meta(ge=0, le=2**53)]
Address = Annotated[str, Meta(pattern=r"\A(([0-9]{1,3}\.){3}[0-9]{1,3}:[0-9]{1,5})?\Z")]
Transmitters = Annotated[tuple[Count, ...], Meta(max_length=MAX_COMPUTERS)]
Serials = Annotated[tuple[Serial, ...], Meta(max_length=MAX_SERIALS)]


class Link(NamedTuple):
    """A connection: one that we dialled has a port, and one that we accepted has an identity."""

    host: str
    port: int = 0
    identity: bytes = b""

    def __str__(self) -> str:
        return f"{self.host}:{self.port}" if self.port else self.host


class Presence(msgspec.Struct, frozen=True):
    operator: Word = ""
    band: Word = ""
    hz: Count = 0
    mode: Word = ""
    running: bool = True
    bands: Words = ()  # of all its radios
    transmitters: Transmitters = ()  # likewise, if each has a number


class Known(msgspec.Struct, frozen=True, array_like=True):
    """A logger, as another knows it."""

    run: Word  # new at every start, so that no old copy and no clock can confuse two starts
    seat: Word  # the same at every start of one log file on one computer
    name: Word
    counter: Count = 0  # of the latest of its states that has arrived
    gone: bool = False
    address: Address = ""
    bands: Words = ()  # where its radios last were
    retired: bool = False  # an operator has said that it is gone
    transmitters: Transmitters = ()


class AirClaim(msgspec.Struct, frozen=True):
    band: Word
    granted: bool = False
    purpose: Purpose = "other"
    transmitter: Count | None = None  # where the category numbers them


class Cq(msgspec.Struct, frozen=True, array_like=True):
    age: Annotated[float, Meta(ge=0, le=1e6)]  # in seconds
    hz: Count


class SerialClaim(msgspec.Struct, frozen=True):
    serial: Serial
    sent: bool = False
    agreed: bool = False
    unlogged: UnloggedSerial | None = msgspec.field(default=None, name="heard")


class ChatLine(msgspec.Struct, frozen=True):
    id: Count
    text: Annotated[str, Meta(max_length=MAX_TEXT)]
    passed_to: Word = ""  # with this run, the text is the call of a station that is passed to it


class State(msgspec.Struct, frozen=True, tag="state", omit_defaults=True):
    """All that one logger has to say of itself. The latest replaces the others, so any may be lost."""

    run: Word
    seat: Word
    name: Word
    counter: Count = 0
    asked: Count = 0  # the counter of its latest state that wants an answer at once
    time: Annotated[float, Meta(ge=-1e11, le=1e11)] = 0
    presence: Presence = Presence()
    listens: Address = ""
    neighbours: Words = ()  # these need no relay
    known: Annotated[tuple[Known, ...], Meta(max_length=MAX_COMPUTERS)] = ()
    air: AirClaim | None = None
    keyed: Annotated[tuple[AirClaim, ...], Meta(max_length=MAX_COMPUTERS)] = ()  # where its radios show PTT
    claims: Annotated[tuple[SerialClaim, ...], Meta(max_length=MAX_SERIALS)] = ()
    spent: Serials = ()  # lately logged: the QSOs themselves may still be on their way
    left: Serials = ()  # claimed once and never logged
    tops: Serials = ()  # the highest in its log, so that a copy which is catching up goes on from there
    lines: Annotated[tuple[ChatLine, ...], Meta(max_length=MAX_LINES)] = ()
    leaving: bool = False
    radioless: bool = False  # for this whole run it can neither key a transmitter nor see one
    cqs: Annotated[tuple[Cq, ...], Meta(max_length=MAX_CQS)] = ()  # its latest on each frequency
    computer: Word = ""  # as its records name it
    origin: Word = ""  # of the records that it makes in this run
    made: Count = 0  # how many those are so far


class Knock(msgspec.Struct, frozen=True, tag="knock"):
    """All that is said on a dialled link until the other end has shown the same log."""


class Have(msgspec.Struct, frozen=True, tag="have"):
    """Asks for whatever is not in this summary of a log."""

    summary: bytes


class Copy(msgspec.Struct, frozen=True, tag="copy"):
    """From a computer that has no log yet. Asks for all records but the first so many."""

    skip: Count


class Records(msgspec.Struct, frozen=True, tag="records"):
    records: Annotated[tuple[bytes, ...], Meta(max_length=MAX_RECORDS)]
    more: bool = False
    skipped: Count = 0  # in the answer to a Copy


class Refusal(msgspec.Struct, frozen=True, tag="refusal"):
    """Its envelope shows why: another version, or else another log."""


Message = State | Knock | Have | Copy | Records | Refusal
Trouble = Literal["silent", "passphrase", "version", "log", "itself"]


class Envelope(msgspec.Struct, frozen=True):
    """Every version must keep these fields, so that any two can tell that they differ."""

    version: int
    log: Annotated[
        str, Meta(max_length=64)
    ]  # the log's uid; "" from a computer that has none, and in a refusal
    run: Word
    refusal: bool
    body: msgspec.Raw


_envelopes = msgspec.msgpack.Decoder(Envelope)
_messages = msgspec.msgpack.Decoder(Message)


class Received(NamedTuple):
    log: str
    run: str
    message: Message | None  # None from another version
    refusal: bool = False


def pack(log: str, run: str, message: Message) -> bytes:
    refusal = isinstance(message, Refusal)
    body = msgspec.Raw(msgspec.msgpack.encode(message))
    return msgspec.msgpack.encode(Envelope(VERSION, "" if refusal else log, run, refusal, body))


def unpack(data: bytes) -> Received | None:
    """None if it is malformed or beyond a limit."""
    if len(data) > MAX_BYTES:
        return None
    try:
        envelope = _envelopes.decode(data)
        message = _messages.decode(envelope.body) if envelope.version == VERSION else None
    except MALFORMED:
        return None
    return Received(envelope.log, envelope.run, message, envelope.refusal)
