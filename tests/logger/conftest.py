import pytest

from contests.qso import Entrant
from contests.rulefile import load_rules, rule_text
from logger.forms.entrants import checked_entrant, own_exchange
from logger.log.logbook import Logbook
from support.desks import Operator
from support.keyers import FakeKeyer, FakeRadio
from support.logs import new_log
from support.teams import Team


@pytest.fixture
def sit_down(tmp_path):
    """A logger on the test's log of that contest. A second call makes a second logger on the same log."""
    operators = []

    def make(name="fo-champ", details=None, **options):
        path = tmp_path / f"{name}.wsem"
        book = Logbook(path) if path.exists() else new_log(path, name, **(details or {}))
        operators.append(Operator(book, **options))
        return operators[-1]

    yield make
    for operator in operators:
        operator.close()


@pytest.fixture
def op(sit_down):
    """R4PAA in LO45, at the start of FO-CHAMP, on 3520 kHz CW."""
    return sit_down().type("3520\r")


@pytest.fixture
def team(tmp_path):
    made = Team(tmp_path)
    yield made
    for operator in made.operators:
        operator.close()


@pytest.fixture
def keyer():
    return FakeKeyer()


@pytest.fixture
def radio():
    return FakeRadio()


@pytest.fixture
def enter(tmp_path):
    """A logger on a new log of any contest."""
    operators = []

    def make(name, call="UA3AAA", own="", rules_with="", positions=None, settings=None, **details):
        rules = load_rules(name)
        entrant = checked_entrant(rules, Entrant(call, exchange=own_exchange(rules, own), **details))
        text = rule_text(name).replace("[repeats]", f"[repeats]\n{rules_with}")
        book = Logbook.create(tmp_path / f"{len(operators)}.wsem", text, rules.date, entrant)
        operators.append(Operator(book, positions, settings))
        return operators[-1] if positions else operators[-1].type("14020\r")

    yield make
    for operator in operators:
        operator.close()
