"""Which spots the operator wants to see."""

from collections.abc import Sequence
from typing import NamedTuple, Self, get_args

from contests.bands import mode_named
from logger.settings import Continent
from wsem_base.errors import WsemError
from wsem_base.i18n import _


class SpotFilter(NamedTuple):
    """An empty list lets everything through, and so does a continent that is not known."""

    modes: tuple[str, ...] = ()
    continents: tuple[str, ...] = ()  # the spotter's

    @classmethod
    def typed(cls, words: Sequence[str]) -> Self:
        continents = get_args(Continent)
        for word in words:
            if not (mode_named(word) or word in continents or word == "ALL"):
                raise WsemError(
                    _(
                        "{word} is no mode, nor one of {continents}, nor ALL",
                        word=word,
                        continents=" ".join(continents),
                    )
                )
        return cls(
            tuple(filter(None, map(mode_named, words))), tuple(word for word in words if word in continents)
        )

    def __str__(self) -> str:
        return " ".join((*self.modes, *self.continents))
