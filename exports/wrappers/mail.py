"""Mail as programs save it: one message (.eml), or a mailbox of them (mbox)."""

import binascii
import codecs
import contextlib
import copy
import datetime as dt
import email
import email.errors
import email.header
import email.policy
import email.utils
import mailbox
import re
import tempfile
from collections.abc import Iterator
from email.message import EmailMessage
from html.parser import HTMLParser
from pathlib import Path
from typing import NamedTuple

from exports.wrappers.archives import Member
from exports.wrappers.joined import holds_log
from exports.wrappers.limits import Allowance
from wsem_base import text
from wsem_base.errors import WsemError, reason
from wsem_base.i18n import _

_BLANK_LINE = re.compile(rb"\n\r?\n")
_HEADER_LINE = re.compile(rb"[!-9;-~]+:|[ \t]|From ")
_MAIL_HEADER = re.compile(rb"^(?:from|subject|received|message-id|mime-version|content-type):", re.I | re.M)
_UUENCODED = re.compile(rb"^begin [0-7]{3} ([^\r\n]+)\r?\n((?:[ -`]+\r?\n)+)end\b", re.M)
_QUOTES = re.compile(rb"[> ]*> ?")
_ENCODED_WORDS = re.compile(r'(?<=name=)"?((?:=\?[\w-]+\?[BbQq]\?[^? ]*\?= ?)+)(?:"|(?=;|$))')
_MAX_HEADER_BYTES = 200_000
_COVER_LENGTH = 2_000
_DEFAULT_CHARSETS = ("us-ascii", "iso-8859-1", "windows-1252")  # what programs say when they do not know


class Mail(NamedTuple):
    received: int | None  # seconds since 1970
    parts: list[Member]  # the attachments, and with no name each text that holds a log
    cover: str  # its subject, and the start of its text unless that is a log


class Letter(NamedTuple):
    """What a person reads of a mail."""

    sender: str
    subject: str
    text: str


def as_mail(data: bytes) -> bytes:
    """The mail as it was before an editor saved it again; nothing where this is no mail."""
    if text.wide_encoding(data):
        data = text.decode(data).encode()
    data = data.removeprefix(codecs.BOM_UTF8).lstrip()
    if b"\n" not in data:
        data = data.replace(b"\r", b"\n")
    return data if _is_mail(data) else b""


def _is_mail(data: bytes) -> bool:
    """A log's own header looks like a mail's, and may follow one with no blank line between."""
    header = _BLANK_LINE.split(data[:_MAX_HEADER_BYTES], 1)[0]
    if holds_log(header) or not _MAIL_HEADER.search(header):
        return False
    return all(map(_HEADER_LINE.match, header.splitlines()))


def messages(data: bytes, allowance: Allowance) -> list[bytes]:
    if not data.startswith(b"From "):
        return [data]
    allowance.spend(files=data.count(b"\nFrom "))
    found: list[list[bytes]] = []
    try:
        with tempfile.TemporaryDirectory() as folder:  # mailbox reads only from a path
            path = Path(folder, "mbox")
            path.write_bytes(data)
            with contextlib.closing(mailbox.mbox(path)) as box:
                for key in box.iterkeys():
                    message = box.get_bytes(key, from_=True)
                    if found and not _is_mail(message):  # a sentence that begins with "From"
                        found[-1].append(message)
                    else:
                        found.append([message])
    except OSError as error:
        raise WsemError(_("The mail cannot be read: {reason}", reason=reason(error))) from error
    return [b"\n".join(chunks) for chunks in found]


def read_mail(data: bytes, *, keep_line_numbers: bool) -> Mail:
    """With `keep_line_numbers`, a text that stands in `data` as it is keeps the lines that it has there."""
    try:
        message = email.message_from_bytes(data, EmailMessage, policy=email.policy.default)
        parts = list(_parts(message, data if keep_line_numbers else b""))
        return Mail(_received(message), parts, _cover(message, parts))
    except Exception as error:  # the parser of headers fails in many ways on what is malformed
        raise WsemError(_("The mail cannot be read: {reason}", reason=reason(error))) from error


def _cover(message: EmailMessage, parts: list[Member]) -> str:
    with contextlib.suppress(Exception):  # a malformed subject must not cost the log
        words = _words(message) if all(part.name for part in parts) else ""
        return f"{_header(message, 'subject')}\n{words}"[:_COVER_LENGTH]
    return ""


def _words(message: EmailMessage) -> str:
    body = message.get_body(("plain", "html"))
    if not isinstance(body, EmailMessage):
        return ""
    return text.decode(_body(body, _content(body))).strip()


def read_letter(data: bytes) -> Letter:
    try:
        message = email.message_from_bytes(data, EmailMessage, policy=email.policy.default)
        return Letter(_header(message, "from"), _header(message, "subject"), _words(message))
    except Exception as error:  # as in read_mail
        raise WsemError(_("The mail cannot be read: {reason}", reason=reason(error))) from error


def _header(message: EmailMessage, name: str) -> str:
    """Old programs put their code page's bytes into a header as they are."""
    raw = next((str(value) for key, value in message.raw_items() if key.lower() == name), "")
    if raw.isascii():
        return str(message.get(name, ""))
    return " ".join(text.decode(raw.encode("utf-8", "surrogateescape")).split())


def _received(message: EmailMessage) -> int | None:
    """By the last server that handled it; by the sender's own clock only where no server's stamp is left."""
    headers = [(name.lower(), str(value)) for name, value in message.raw_items()]
    stamps = [value.rpartition(";")[2] for name, value in headers if name == "received"]
    for stamp in stamps + [value for name, value in headers if name == "date"]:
        with contextlib.suppress(ValueError, OverflowError):
            moment = email.utils.parsedate_to_datetime(" ".join(stamp.split()))
            if 1970 < moment.year <= 2200:
                return int(moment.replace(tzinfo=moment.tzinfo or dt.UTC).timestamp())
    return None


def _file_name(part: EmailMessage) -> str:
    """The name may be in raw bytes too, or in encoded words that are folded over several lines."""
    headers = EmailMessage()
    for key, value in part.raw_items():
        if key.lower() in ("content-disposition", "content-type") and key not in headers:
            written = " ".join(text.decode(str(value).encode("utf-8", "surrogateescape")).split())
            headers[key] = _ENCODED_WORDS.sub(_decoded_words, written)
    return headers.get_filename() or ""


def _decoded_words(found: re.Match[str]) -> str:
    with contextlib.suppress(LookupError, ValueError, email.errors.HeaderParseError):
        name = str(email.header.make_header(email.header.decode_header(found[1])))
        return f'"{email.utils.quote(text.plain(name))}"'
    return found[0]


def _parts(part: EmailMessage, whole: bytes) -> Iterator[Member]:
    name = _file_name(part)
    if part.is_multipart():  # also a mail forwarded as an attachment
        inner = [each for each in part.get_payload() if isinstance(each, EmailMessage)]
        found = [list(_parts(each, whole)) for each in inner]
        if part.get_content_type() == "multipart/alternative":
            # The same text in several forms, the plainest first.
            texts = ([each for each in form if not each.name] for form in found)
            yield from next(filter(None, texts), [])
            yield from (each for form in found for each in form if each.name)
        else:
            yield from (each for form in found for each in form)
        return
    content = _content(part)
    if name or part.get_content_maintype() not in ("text", "multipart"):
        yield Member(name or "attachment", content)
        return
    for match in _UUENCODED.finditer(content):
        yield Member(text.decode(match[1]), b"".join(map(binascii.a2b_uu, match[2].splitlines())))
    if holds_log(body := _body(part, content)):
        lines_before = whole.count(b"\n", 0, max(whole.find(content), 0))
        yield Member("", b"\n" * lines_before + body)


def _content(part: EmailMessage) -> bytes:
    """Servers and editors may pad lines with spaces, which the email package does not expect."""
    part = copy.copy(part)  # it may be read again
    encoding = str(part.get("Content-Transfer-Encoding", "")).strip().lower()
    del part["Content-Transfer-Encoding"]
    if encoding and encoding != "quoted-printable":
        part["Content-Transfer-Encoding"] = encoding
    content = part.get_payload(decode=True)
    assert isinstance(content, bytes)
    if encoding == "quoted-printable":
        return binascii.a2b_qp(re.sub(rb"=[ \t]+(?=\r?\n)", b"=", content))
    return content


def _body(part: EmailMessage, content: bytes) -> bytes:
    charset = part.get_content_charset()
    if charset and charset not in _DEFAULT_CHARSETS and (content.isascii() or not text.is_utf8(content)):
        with contextlib.suppress(LookupError, ValueError):  # a wrong label is left to the reader's guess
            content = content.decode(charset).encode()
    if part.get_content_subtype() == "html":
        return page_text(content).encode(errors="replace")
    if str(part.get_param("format", "")).lower() == "flowed":
        return _unflowed(content, drop_space=str(part.get_param("delsp", "")).lower() == "yes")
    return content


def _unflowed(content: bytes, *, drop_space: bool) -> bytes:
    """RFC 3676: a line that ends in a space goes on in the next. A log's padded lines do not."""
    lines: list[bytearray] = []
    flows = False
    for line in content.splitlines():
        quotes = _QUOTES.match(line)
        words = line[quotes.end() :] if quotes else line.removeprefix(b" ")
        if flows and words and not re.match(rb"[A-Za-z][\w-]*[:=]|\[|[0-9]{6,8};", words):
            if drop_space:
                del lines[-1][-1:]
            lines[-1] += words
        else:
            lines.append(bytearray(line))
        flows = words.endswith(b" ")
    return b"\n".join(lines)


def page_text(content: bytes) -> str:
    page = _PageText()
    page.feed(text.decode(content))
    page.close()
    return "".join(page.pieces)


class _PageText(HTMLParser):
    """The text of an HTML body, line for line as a mail program shows it."""

    _BREAKS = ("br", "p", "div", "tr", "li", "pre", "blockquote")

    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._preformatted = False
        self._quotes = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "pre" or any("white-space:pre" in (value or "").replace(" ", "") for _key, value in attrs):
            self._preformatted = True
        if tag == "blockquote":
            self._quotes = min(self._quotes + 1, 10)
        self._separate(tag)

    def handle_endtag(self, tag: str) -> None:
        if tag == "pre":
            self._preformatted = False
        if tag == "blockquote":
            self._quotes = max(self._quotes - 1, 0)
        self._separate(tag)

    def handle_data(self, data: str) -> None:
        self.pieces.append(
            data.replace("\r", "").replace("\n", self._new_line if self._preformatted else " ")
        )

    @property
    def _new_line(self) -> str:
        return "\n" + ">" * self._quotes

    def _separate(self, tag: str) -> None:
        if tag in self._BREAKS:
            self.pieces.append(self._new_line)
        elif tag == "td":
            self.pieces.append(" ")
