"""The messages in the source. Run as a script with paths to list those that lack a translation."""

import sys
from pathlib import Path

from babel.messages.extract import extract_from_file

KEYWORDS = {"_": None, "N_": None}


def messages_in(*roots):
    found = {}
    for root in map(Path, roots):
        for path in [root] if root.is_file() else sorted(root.rglob("*")):
            method = {".py": "python", ".html": "jinja2", ".j2": "jinja2"}.get(path.suffix)
            if method:
                for line, message, *_ in extract_from_file(method, path, KEYWORDS, options={"silent": "no"}):
                    message = message[0] if isinstance(message, tuple) else message
                    if message:
                        found.setdefault(message, f"{path}:{line}")
    return found


if __name__ == "__main__":
    from wsem_base.i18n import catalogue

    for message in messages_in(*sys.argv[1:]):
        if message not in catalogue("ru"):
            print(repr(message))
