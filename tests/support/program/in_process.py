"""The `wsem` command in the test's own process, which saves a start of Python for each call."""

import subprocess
import sys
from unittest.mock import patch

import pytest
from click.testing import CliRunner

from wsem.cli import COMMANDS, cli, main
from wsem_base import i18n

# The program translates its help in place, so the English is put back after each call.
_ENGLISH_HELP = [
    (each, each.help)
    for command in (cli, *(cli.get_command(None, name) for name in COMMANDS))
    for each in (command, *command.params)
    if hasattr(each, "help")
]


def wsem(*arguments, status=0):
    """Like `support.terminal.wsem`, which is for tests of the process itself: its streams, limits or end."""
    command, language = ["wsem", *map(str, arguments)], i18n.language()
    try:
        with patch.object(sys, "argv", command), CliRunner().isolation() as (out, err, _both):
            with pytest.raises(SystemExit) as ending:
                main()
            sys.stdout.flush()
            sys.stderr.flush()
            texts = [stream.getvalue().decode().replace("\r\n", "\n") for stream in (out, err)]
    finally:
        i18n.set_language(language)
        for each, english in _ENGLISH_HELP:
            each.help = english
    result = subprocess.CompletedProcess(command, ending.value.code or 0, *texts)
    assert result.returncode == status, result.stderr
    return result
