"""All that the logger knows of calls from outside this log, loaded in the background."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from logger.aids import call_history
from logger.aids.call_check import CallList, read_scp
from logger.log.database import is_log
from wsem_base.errors import WsemError


@dataclass(frozen=True)
class CallSources:
    scp: Path | None = None
    history_files: Sequence[Path] = ()
    earlier_logs: Sequence[Path] = ()  # oldest first


@dataclass
class KnownCalls:
    locators: dict[str, str] = field(default_factory=dict)
    words: call_history.Words = field(default_factory=dict)
    lists: list[CallList] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    def learn(self, newer: call_history.CallHistory) -> None:
        call_history.learn(self.locators, newer.locators)
        for call, words in newer.words.items():
            self.words[call] = self.words.get(call, {}) | words


def load_known_calls(sources: CallSources) -> KnownCalls:
    known = KnownCalls()
    for path in sources.history_files:
        try:
            read = call_history.from_log if is_log(path) else call_history.from_history_file
            known.learn(read(path))
        except WsemError as error:
            known.problems.append(str(error))
    for path in sources.earlier_logs:
        with contextlib.suppress(WsemError):  # nobody asked for it, and it may be long gone
            known.learn(call_history.from_log(path))
    known.lists.append(CallList(known.locators | dict.fromkeys(known.words, "")))
    if sources.scp:
        try:
            known.lists.append(read_scp(sources.scp))
        except WsemError as error:
            known.problems.append(str(error))
    return known
