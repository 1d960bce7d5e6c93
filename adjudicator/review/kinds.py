"""The causes that put something on the review list, gravest first."""

from typing import Literal, NamedTuple

from wsem_base.i18n import N_

Gravity = Literal["decisive", "breach", "note"]

GRAVITIES: dict[Gravity, str] = {
    "decisive": N_("Changes scores or who is ranked"),
    "breach": N_("Possible breaches of the regulation"),
    "note": N_("For information"),
}


class Kind(NamedTuple):
    gravity: Gravity
    title: str


KINDS = {
    "unused-log": Kind("decisive", N_("Logs that are not used")),
    "unread": Kind("decisive", N_("Files that may be logs, and could not be read")),
    "undated": Kind("decisive", N_("A file that may be late has replaced one mailed in time")),
    "late-mail": Kind("decisive", N_("Mailed after the deadline")),
    "added-up": Kind("decisive", N_("Several penalties or clock shifts of one station")),
    # Then the mistakes of one station that cost its partners their QSOs.
    "own-call": Kind("decisive", N_("Own call differs from what partners logged")),
    "own-exchange": Kind("decisive", N_("Sent exchange differs from what partners logged")),
    "own-locator": Kind("decisive", N_("Own locator differs from what partners logged")),
    "own-band": Kind("decisive", N_("Band differs from what partners logged")),
    "own-mode": Kind("decisive", N_("Mode differs from what partners logged")),
    "clock": Kind("decisive", N_("Clock or date off by a steady amount")),
    "losses": Kind("decisive", N_("Unusually many lost QSOs")),
    "left-over": Kind("decisive", N_("Corrections that may be incomplete")),
    "moved-line": Kind("decisive", N_("Decisions that may mean another QSO")),
    "rivals": Kind("decisive", N_("Several submissions of one station")),
    "disqualified": Kind("decisive", N_("Disqualified for serials")),
    "category": Kind("decisive", N_("Category not settled")),
    "operators": Kind("decisive", N_("Operators or transmitters do not fit the category")),
    "region": Kind("decisive", N_("Region or team not settled")),
    "age": Kind("decisive", N_("Age not settled")),
    "rank": Kind("decisive", N_("Sports rank to verify")),
    "frequency": Kind("breach", N_("Off-limits and forbidden frequencies")),
    "moving": Kind("breach", N_("Stations that may have moved")),
    "continent": Kind("breach", N_("QSOs beyond the continent")),
    "two-signals": Kind("breach", N_("Signs of two signals")),
    "two-cq": Kind("breach", N_("Signs of calling CQ on two frequencies")),
    "no-log-in-file": Kind("note", N_("Files with no usable log")),
    "file": Kind("note", N_("Faults in files")),
    "portable": Kind("note", N_("Stations that sign /P or /digit")),
    "slight-clock": Kind("note", N_("Slight clock errors")),
    "serials": Kind("note", N_("Serials out of order")),
    "details": Kind("note", N_("Missing details")),
    "missing-log": Kind("note", N_("Most-worked stations that sent no log")),
    "unique": Kind("note", N_("Calls that are in one log only")),
}
