"""The messages in the source. Run as a script with paths to list those that lack a translation."""

import ast
import sys
from pathlib import Path

from babel.messages.extract import extract_from_file

KEYWORDS = {"_": None, "N_": None}


def _in_python(path):
    """Babel's own extractor does not look inside f-strings."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        marked = isinstance(node, ast.Call) and getattr(node.func, "id", "") in KEYWORDS
        if marked and isinstance(node.args[0], ast.Constant):
            yield node.lineno, node.args[0].value


def _in_template(path):
    for line, message, *_ in extract_from_file("jinja2", path, KEYWORDS, options={"silent": "no"}):
        yield line, message[0] if isinstance(message, tuple) else message


def messages_in(*roots):
    found = {}
    for root in map(Path, roots):
        for path in [root] if root.is_file() else sorted(root.rglob("*")):
            extract = {".py": _in_python, ".html": _in_template, ".j2": _in_template}.get(path.suffix)
            for line, message in extract(path) if extract else ():
                if message:
                    found.setdefault(message, f"{path}:{line}")
    return found


if __name__ == "__main__":
    from wsem_base.i18n import catalogue

    for message in messages_in(*sys.argv[1:]):
        if message not in catalogue("ru"):
            print(repr(message))
