"""The manual names every command, flag and key, and its links and examples hold."""

import re

import click
import msgspec
import pytest

from adjudicator.judge import judge
from contests.keys.rules import Rules
from contests.rulefile import load_rules
from logger.common.keymap import ACTIONS, Keymap
from logger.settings import Settings
from logger.transmit.messages import MACROS
from support.needs import ROOT
from wsem.cli import COMMANDS, cli
from wsem_base import files, schema

PAGES = {path: path.read_text("utf-8") for path in [*ROOT.glob("README*.md"), *ROOT.glob("docs/**/*.md")]}


def page(*names):
    return "\n".join(PAGES[ROOT / "docs" / f"{name}.md"] for name in names)


def keys_of(kind):
    """Every key of a typed table, and of the tables in it."""

    def walk(info):
        for field in getattr(info, "fields", ()):
            yield field.encode_name
            yield from walk(field.type)
        for name in ("item_type", "value_type", "type"):
            if hasattr(info, name):
                yield from walk(getattr(info, name))
        for inner in getattr(info, "types", ()):
            yield from walk(inner)

    return set(walk(msgspec.inspect.type_info(kind)))


def named_in_code(text):
    return set(re.findall(r"[\w&-]+", " ".join(re.findall(r"`([^`\n]+)`", text))))


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_a_section_with_all_its_flags(name):
    section = page("commands").partition(f"## `wsem {name}`")[2].partition("\n## ")[0]
    assert section
    if "the flags of `wsem new`" in section:
        section += page("commands").partition("## `wsem new`")[2].partition("\n## ")[0]
    options = [option for option in cli.get_command(None, name).params if isinstance(option, click.Option)]
    assert {flag for option in options for flag in option.opts} - named_in_code(section) == set()


def test_every_rule_file_key():
    assert {"per_km", "minutes_apart"} <= keys_of(Rules)
    assert keys_of(Rules) - named_in_code(page("rule-files", "judging-rules")) == set()


def test_every_setting_action_key_and_macro():
    text, keymap = page("operating"), Keymap(Settings())
    actions = [action for action in ACTIONS if action.help]
    assert (keys_of(Settings) | {action.name.upper() for action in actions} | set(MACROS)) - named_in_code(
        text
    ) == set()
    assert [key for action in actions for key in keymap.keys_of(action.name) if f"`{key}`" not in text] == []


def test_the_example_of_settings_works():
    example = page("operating").partition("```toml\n")[2].partition("```")[0]
    assert Keymap(schema.convert(files.parse_toml(example, ""), Settings, "")).action("f12") == "wipe"


def anchors(text):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", re.sub(r"```.*?```", "", text, flags=re.S), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(path, link):
    name, _, anchor = link.partition("#")
    target = (path.parent / name).resolve() if name else path
    return anchor in anchors(PAGES.get(target, "")) if anchor else target.exists()


def test_every_link_leads_somewhere():
    links = [
        (path, link) for path, text in PAGES.items() for link in re.findall(r"\]\((?!http)([^)]+)", text)
    ]
    assert links
    assert [(path.name, link) for path, link in links if not leads_somewhere(path, link)] == []


def cross_check_examples():
    return re.findall(r"^\| `(\d+) (\d+) (\w+) (\d+)` \|.*\| `(.+)` \| `(.+)` \|$", page("judging"), re.M)


def test_the_examples_of_the_cross_check_get_the_verdicts_shown(tmp_path):
    partners_line = page("judging").partition("```text\n")[2].partition("\n")[0]
    shown, given = [], []
    for khz, time, call, serial, *verdicts in cross_check_examples():
        own_line = f"{khz} CW 2024-04-27 {time} R4PAA 012 LO45 {call} {serial} LO43"
        for station, line in (("R4PAA", own_line), ("R4HAA", partners_line)):
            log = f"START-OF-LOG: 3.0\nCALLSIGN: {station}\nCATEGORY: SO-MIX\nQSO: {line}\nEND-OF-LOG:\n"
            (tmp_path / f"{station}.LOG").write_text(log, "ascii")
        entries = judge([tmp_path], load_rules("fo-champ")).entries
        shown.append(verdicts)
        given.append([entries[station].lines[0].verdict for station in ("R4PAA", "R4HAA")])
    assert shown
    assert given == shown
