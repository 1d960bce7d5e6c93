"""Choosing the contest, its folder and its date on the page, when `wsem` was started with no arguments."""

import contextlib
import datetime as dt
from pathlib import Path
from typing import NamedTuple

import msgspec

from adjudicator.page.work import Setup
from contests.calendar import catalogue
from contests.places.countries import CountryFiles
from contests.rulefile import load_rules, session_id
from wsem_base import files, places
from wsem_base.errors import WsemError, reason
from wsem_base.i18n import Text, _, localised

_RECENT = 10


class Choice(msgspec.Struct, frozen=True):
    contest: str  # an id, or the path of a rule file
    folder: str
    date: dt.date | None = None
    title: Text = ""
    # From the folder that remembers them, in case all move together.
    way_to_folder: str = ""
    way_to_rules: str = ""
    first_day: dt.date | None = None  # by the logs, where no date was given

    def found_again(self, home: Path) -> "Choice":
        return msgspec.structs.replace(
            self,
            folder=places.found_again(self.folder, self.way_to_folder, home),
            contest=places.found_again(self.contest, self.way_to_rules, home),
        )


class Opener(NamedTuple):
    memory: Path  # the file of recent choices
    folders: Path  # where a contest's folder is made, if the judge names none
    countries: CountryFiles | None = None

    def contests(self) -> list[tuple[str, str]]:
        choices = []
        for rules in catalogue():
            name = localised(rules.name)
            sessions = [(session_id(rules.id, each), f"{name}, {each}") for each in rules.sessions]
            choices += sessions or [(rules.id, name)]
        return choices

    def recent(self) -> list[Choice]:
        try:
            known = msgspec.json.decode(self.memory.read_bytes(), type=list[Choice])
        except (OSError, msgspec.MsgspecError):
            return []
        known = [choice.found_again(self.memory.parent) for choice in known]
        return [choice for choice in known if Path(choice.folder).is_dir()]

    def open(self, contest: str, named: str, date: dt.date | None) -> Setup:
        """The logs, the decisions and the results all lie in the one folder."""
        if not contest:
            raise WsemError(_("Choose a contest"))
        rules = load_rules(contest)
        if not (named or date):
            raise WsemError(_("Give the contest's first day, or the folder that holds its logs"))
        folder = Path(named).expanduser() if named else self.folders / f"{Path(rules.id).name}-{date}"
        try:
            if named and not folder.is_dir():
                raise WsemError(_("There is no folder {path}", path=folder))
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise WsemError(_("Cannot write {path}: {reason}", path=folder, reason=reason(error))) from error
        folder = folder.resolve()
        home = self.memory.parent
        way_to_rules = places.way_to(Path(contest), home) if Path(contest).is_file() else ""
        latest = Choice(contest, str(folder), date, rules.name, places.way_to(folder, home), way_to_rules)
        self._remember([latest, *(each for each in self.recent() if each.folder != latest.folder)])
        decisions, out = folder / "decisions.toml", folder / "results"
        return Setup([folder], rules, date, decisions, out, self.countries, contest)

    def note_first_day(self, folder: Path, day: dt.date) -> None:
        self._remember(
            [
                msgspec.structs.replace(each, first_day=day) if each.folder == str(folder) else each
                for each in self.recent()
            ]
        )

    def forget(self, folder: str) -> None:
        rest = [each for each in self.recent() if each.folder != folder]
        files.write_atomically(self.memory, msgspec.json.encode(rest))

    def _remember(self, recent: list[Choice]) -> None:
        with contextlib.suppress(WsemError):  # it is only a convenience
            files.write_atomically(self.memory, msgspec.json.encode(recent[:_RECENT]))
