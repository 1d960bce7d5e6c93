"""The F-key messages that the operator has edited, kept for the next log of that contest."""

import re
from contextlib import suppress
from pathlib import Path

import msgspec

from logger import settings
from logger.log.logbook import Logbook
from logger.transmit import messages
from wsem_base import files
from wsem_base.errors import WsemError


def _path(book: Logbook) -> Path:
    return settings.home() / "messages" / f"{book.contest.rules.id}.json"


def _portable(book: Logbook, texts: dict[str, str]) -> dict[str, str]:
    """The next log may be under another call, so ours is kept as the macro."""
    own_call = re.compile(rf"(?<![\w/]){re.escape(book.entrant.call)}(?![\w/])", re.IGNORECASE)
    return {key: own_call.sub("{MYCALL}", text) for key, text in texts.items()}


def _saved(book: Logbook) -> dict[str, str]:
    """A file that cannot be used counts as empty."""
    try:
        texts = msgspec.json.decode(_path(book).read_bytes(), type=dict[str, str])
        for text in texts.values():
            messages.check(text)
    except (OSError, ValueError, msgspec.MsgspecError, WsemError):
        return {}
    return texts


def keep(book: Logbook) -> None:
    texts = _portable(book, book.setup.messages)
    with suppress(WsemError):  # this log has them, even if the home is read-only
        files.write_atomically(_path(book), msgspec.json.format(msgspec.json.encode(texts)))


def carry_over(book: Logbook) -> None:
    """Into our own log, if it has not begun."""
    if book.last or book.setup.messages or book.is_shared or book.was_set_up_elsewhere:
        return
    if texts := _saved(book):
        with suppress(WsemError):
            book.change_setup(messages=texts)


def are_set_aside(book: Logbook) -> bool:
    """Whether a team's log has other messages than those saved on this computer."""
    in_use = _portable(book, messages.default_messages(book.contest.rules) | book.setup.messages)
    return book.is_shared and not _saved(book).items() <= in_use.items()
