"""Translations. The catalogues are gettext .po files, read as they are, so there is no build step."""

import functools
from pathlib import Path

LANGUAGES = ("en", "ru")
CATALOGUES = Path(__file__).parent / "locale"

# Words in a rule file: one string for all languages, or a string a language.
Text = str | dict[str, str]

_language = "en"


def set_language(code: str) -> None:
    global _language
    _language = code


def language() -> str:
    return _language


@functools.cache
def catalogue(code: str) -> dict[str, str]:
    from babel.messages.pofile import read_po

    messages: dict[str, str] = {}
    for path in sorted((CATALOGUES / code).glob("*.po")):
        with path.open("rb") as file:
            messages.update({str(m.id): str(m.string) for m in read_po(file) if m.id and m.string})
    return messages


def _(message: str, /, **values: object) -> str:
    """Translate a message and fill in its {named} places."""
    if _language != "en":
        message = catalogue(_language).get(message, message)
    return message.format(**values) if values else message


def N_(message: str) -> str:
    """Mark a constant for translation; `_()` translates it where it is shown."""
    return message


def localised(text: Text) -> str:
    if isinstance(text, str):
        return text
    return text.get(_language) or text.get("en") or next(iter(text.values()), "")
