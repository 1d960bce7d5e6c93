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


def keep(book: Logbook) -> None:
    """The next log may be under another call, so ours is kept as the macro."""
    own_call = re.compile(rf"(?<![\w/]){re.escape(book.entrant.call)}(?![\w/])", re.IGNORECASE)
    texts = {key: own_call.sub("{MYCALL}", text) for key, text in book.setup.messages.items()}
    with suppress(WsemError):  # this log has them, even if the home is read-only
        files.write_atomically(_path(book), msgspec.json.format(msgspec.json.encode(texts)))


def carry_over(book: Logbook) -> None:
    """Into our own log, if it has not begun. A file that cannot be used counts as empty."""
    if book.last or book.setup.messages or book.is_shared or book.was_set_up_elsewhere:
        return
    with suppress(OSError, ValueError, msgspec.MsgspecError, WsemError):
        texts = msgspec.json.decode(_path(book).read_bytes(), type=dict[str, str])
        for text in texts.values():
            messages.check(text)
        if texts:
            book.change_setup(messages=texts)
