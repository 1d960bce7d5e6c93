"""The templates, with what the head of every page needs."""

import functools
from pathlib import Path
from typing import NamedTuple

import jinja2

from contests.bands import band_title
from contests.contest import Contest
from contests.places.calls import file_stem
from wsem_base.i18n import _, language, localised
from wsem_base.text import plain

TEMPLATES = Path(__file__).parent / "templates"


class Frame(NamedTuple):
    """What all the reports of a contest have in common."""

    contest: Contest
    heading: str
    notice: str
    category_term: str
    has_changes: bool
    has_teams: bool
    has_awards: bool


def templates(frame: Frame) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters.update(stem=functools.cache(file_stem), band=band_title, plain=plain)
    environment.globals.update(
        frame._asdict(), _=_, language=language(), contest_name=localised(frame.contest.rules.name), root=""
    )
    return environment
