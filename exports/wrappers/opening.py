"""From a file's bytes and name to the texts in it, however they are nested. Nothing else is consulted."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import PurePosixPath
from typing import NamedTuple

from exports.wrappers.archives import Member, is_archive, members
from exports.wrappers.documents import document_text, why_no_log
from exports.wrappers.joined import separate_logs
from exports.wrappers.limits import MAX_ARCHIVE_DEPTH, MAX_MAIL_DEPTH, Allowance, OverLimit
from exports.wrappers.mail import as_mail, messages, read_mail
from wsem_base.errors import WsemError
from wsem_base.i18n import _
from wsem_base.text import plain

_LITTER = {"__MACOSX", ".DS_Store", "Thumbs.db", "desktop.ini", ".git", ".wsem-files", "wsem-cache"}


class Found(NamedTuple):
    path: str  # through archives and mail; the second of one name has #2: inbox.mbox#2/logs.zip/R4PAA.LOG
    content: bytes = b""
    problem: str = ""  # why there is no content
    mailed: int | None = None  # when the outermost mail round it was received
    cover: str = ""  # the subject and the words of the mails round it


class _Place(NamedTuple):
    path: str
    archives: int = 0  # how many are round it
    mails: int = 0
    mailed: int | None = None
    cover: str = ""


def is_litter(name: str) -> bool:
    return name in _LITTER or name.startswith(("._", "~$", ".~lock."))  # of macOS, Excel and LibreOffice


def unwrap(data: bytes, name: str) -> Iterator[Found]:
    """Raises OverLimit, perhaps after some were found."""
    return _Unwrapper().open(data, _Place(name))


def mails_in(data: bytes, name: str) -> dict[str, bytes]:
    """Each message, by the path with which its contents' paths begin. Raises OverLimit."""
    unwrapper = _Unwrapper()
    list(unwrapper.open(data, _Place(name)))
    return unwrapper.mails


class _Unwrapper:
    def __init__(self) -> None:
        self._allowance = Allowance()
        self._names: Counter[str] = Counter()
        self.mails: dict[str, bytes] = {}

    def open(self, data: bytes, place: _Place) -> Iterator[Found]:
        try:
            if (written := document_text(data, self._allowance)) is not None:
                yield from self._text(written, place)
            elif is_archive(data):
                yield from self._archive(data, place)
            elif mail := as_mail(data):
                yield from self._mailbox(mail, place)
            elif problem := why_no_log(data):
                yield Found(place.path, data, problem, place.mailed)
            else:
                yield from self._text(data, place)
        except OverLimit:
            raise
        except WsemError as error:
            yield Found(place.path, problem=str(error), mailed=place.mailed)

    def _numbered(self, path: str) -> str:
        self._names[path] += 1
        return path if self._names[path] == 1 else self._numbered(f"{path}#{self._names[path]}")

    def _text(self, data: bytes, place: _Place) -> Iterator[Found]:
        for number, log in enumerate(separate_logs(data)):
            if number:
                self._allowance.spend(files=1)
            yield Found(self._numbered(place.path), log, mailed=place.mailed, cover=place.cover)

    def _archive(self, data: bytes, place: _Place) -> Iterator[Found]:
        if place.archives >= MAX_ARCHIVE_DEPTH:
            raise WsemError(_("Archives are nested more than {limit} deep", limit=MAX_ARCHIVE_DEPTH))
        inside = members(data, PurePosixPath(place.path).name, self._allowance)
        empty = True
        for found in self._members(inside, place._replace(archives=place.archives + 1)):
            empty = False
            yield found
        if empty:
            raise WsemError(_("The archive is empty"))

    def _mailbox(self, data: bytes, place: _Place) -> Iterator[Found]:
        if place.mails >= MAX_MAIL_DEPTH:
            raise WsemError(_("Mails are nested more than {limit} deep", limit=MAX_MAIL_DEPTH))
        for number, message in enumerate(messages(data, self._allowance), 1):
            path = place.path if number == 1 else f"{place.path}#{number}"
            self.mails[path] = message
            try:
                mail = read_mail(message, keep_line_numbers=number == 1)
            except WsemError as error:
                yield Found(path, problem=str(error))
                continue
            self._allowance.spend(len(mail.parts), sum(len(part.content) for part in mail.parts))
            mailed, cover = place.mailed or mail.received, f"{place.cover}\n{mail.cover}"
            inside = _Place(path, place.archives, place.mails + 1, mailed, cover)
            if not mail.parts:
                yield Found(path, problem=_("This mail has no log in its text, and no attachment"))
            for body in (part.content for part in mail.parts if not part.name):
                yield from self._text(body, inside)
            yield from self._members((part for part in mail.parts if part.name), inside)

    def _members(self, inside: Iterable[Member], place: _Place) -> Iterator[Found]:
        for member in inside:
            parts = plain(member.name).replace("\\", "/").split("/")
            path = "/".join([place.path, *(part for part in parts if part not in ("", ".", ".."))])
            if any(map(is_litter, parts)):
                continue
            if member.problem:
                yield Found(path, problem=member.problem)
            else:
                yield from self.open(member.content, place._replace(path=path))
