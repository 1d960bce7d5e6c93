"""Files that were read before, kept by their hash, so that judging again need not parse them again."""

import dataclasses
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

from adjudicator.intake.cache import Cache
from adjudicator.intake.parsing import Reading, Source, parse_all, source_of
from adjudicator.model import Progress
from contests.keys.rules import Rules
from exports.reading import Submitted
from wsem_base.files import MEGABYTE

MIN_CACHED_BYTES = 4 * MEGABYTE  # a smaller contest is parsed in half a second, and leaves nothing on disk


class Shelf:
    """What was read under one contest's rules. It holds the files of the latest run, and no others."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._held: dict[str, Reading] = {}

    def read(self, found: Iterable[tuple[str, Path]], progress: Progress) -> Reading:
        """All that the named files hold, in no set order. The logs are the caller's to correct."""
        sources = [source_of(name, path) for name, path in found]
        readings = [(each.key, self._held[each.key]) for each in sources if each.key in self._held]
        new = [each for each in sources if each.key not in self._held]
        cache = self._cache_for(sources) if new else None
        with closing(parse_all(new, self._rules, cache)) as parsed:
            for each in parsed:
                readings.append(each)
                progress(len(readings) / len(sources))
        self._held = {key: reading for key, reading in readings if key}
        if cache:
            cache.keep_only(self._held)
        return (
            [_copy(each) for _key, (logs, _unread) in readings for each in logs],
            [each for _key, (_logs, unread) in readings for each in unread],
        )

    def _cache_for(self, sources: list[Source]) -> Cache | None:
        if sum(source.size for source in sources) < MIN_CACHED_BYTES:
            return None
        try:
            return Cache(self._rules)
        except OSError:
            return None


def _copy(each: Submitted) -> Submitted:
    """A correction sets a log's fields anew, and only `remarks` is added to; so the rest can be shared."""
    return each._replace(log=dataclasses.replace(each.log, remarks=list(each.log.remarks)))
