"""Which of the operator's recordings say a phone message."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from logger import settings
from logger.common.keymap import F_KEYS
from logger.transmit import messages
from wsem_base.errors import WsemError
from wsem_base.i18n import _

_SIGNS = {"/": "STROKE", "?": "QUERY"}  # which no file's name can hold
_COURTESY = "TU"  # the one word that a message can do without


class Unrecorded(WsemError):
    """Its text names what is lacking."""


class Part(NamedTuple):
    """One key's share of a message."""

    key: str
    template: str
    text: str


class Speech(NamedTuple):
    files: tuple[Path, ...]
    caption: str  # what the screen says of it


def file_stem(word: str) -> str:
    return _SIGNS.get(word) or re.sub(r"[^\w-]", "_", word.rstrip("?"))


class Recordings:
    """One operator's folder, as it is now: files may be put there while the logger runs."""

    def __init__(self, operator: str) -> None:
        self.folder = settings.home() / "voice" / file_stem(operator)
        self._files = {
            path.stem.upper(): path for path in self.folder.glob("*") if path.suffix.lower() == ".wav"
        }

    def path_for(self, word: str) -> Path:
        return self._files.get(file_stem(word), self.folder / f"{file_stem(word)}.wav")

    def speech(self, parts: Sequence[Part], has_serial: bool) -> Speech:
        """The last part is the message. One before it, his call, is left to the operator if need be."""
        files: list[Path] = []
        played, unsaid, lacking = [], [], []
        for part in parts:
            varies = _varies(part.template, has_serial)
            own = self._files.get(part.key)
            try:
                if own is None or varies:
                    spoken = self._spoken_words(part)
                    files += [file for _word, said in spoken for file in said]
                    played += [word for word, _said in spoken]
                    continue
            except Unrecorded as lack:
                if own is None and part is parts[-1]:
                    raise Unrecorded(
                        _("No recording of {key} or of {lack}. Type RECORD {key}", key=part.key, lack=lack)
                    ) from lack
                unsaid.append(part.text)
                lacking += str(lack).split()
            if own:
                files.append(own)
                played.append(own.name)
        if not files:
            raise Unrecorded(_("Nothing to play for {key}", key=parts[-1].key))
        caption = _("Playing: {text}", text=" ".join(played))
        if unsaid:
            names = " ".join(dict.fromkeys(lacking))
            caption += ". " + _(
                "Say {text} yourself: no recording of {lack}", text=" ".join(unsaid), lack=names
            )
        return Speech(tuple(files), caption)

    def _spoken_words(self, part: Part) -> list[tuple[str, list[Path]]]:
        """All or nothing. What a macro gave is spelt; a word such as TEST needs a recording of its own."""
        plain_words = {word for word in part.template.upper().split() if not word.isdecimal()}
        spoken, lacking = [], []
        for word in part.text.split():
            # F5 may be the start of a French call, but F5.wav is a message.
            whole = file_stem(word) in self._files and file_stem(word) not in F_KEYS
            if word == _COURTESY and word in plain_words and not whole and part.text != word:
                continue
            pieces = [word] if whole or word in plain_words else list(word)
            lacking += [piece for piece in pieces if file_stem(piece) not in self._files]
            spoken.append((word, [self.path_for(piece) for piece in pieces]))
        if lacking:
            raise Unrecorded(" ".join(dict.fromkeys(lacking)))
        return spoken


def _varies(template: str, has_serial: bool) -> bool:
    """Whether it differs from one QSO to the next, so that no one recording can say it."""
    macros = set(messages.macros_in(template))
    exchanges = {"EXCH", "LASTEXCH"} if has_serial else set()
    return bool(macros & {"CALL", "LASTCALL", "SERIAL", *exchanges})
