"""`wsem log`, and `wsem` alone."""

import importlib
import itertools
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from exports.fields import CLOCKS, DATES
from logger import settings
from logger.network.plan import LOOPBACK, Plan, address_of, strong_passphrase, weakness
from logger.settings import Equipment
from rigctl.specs import open_keyer, open_radio
from rigctl.station import Position
from rigctl.voice.specs import speaking_position
from wsem.cli import options
from wsem.cli.options import PATH, PATHS, tell
from wsem_base.console import is_terminal
from wsem_base.errors import WsemError
from wsem_base.i18n import N_, _

if TYPE_CHECKING:
    from logger.log.logbook import Logbook


def _moment(_context: click.Context, _parameter: click.Parameter, text: str | None) -> int | None:
    if text is None:
        return None
    date, _space, clock = text.strip().replace("T", " ").partition(" ")
    day, seconds = DATES[date], CLOCKS[clock.strip()]
    if day is None or seconds is None:
        raise WsemError(_('Give --clock as "2024-04-27 16:00"'))
    return day + seconds


@click.command(help=N_("Open a log at the radio."))
@options.log_argument
@click.option(
    "--rig",
    "rigs",
    multiple=True,
    metavar="SPEC",
    help=N_("rigctld://HOST:PORT, hamlib:MODEL:DEVICE[:BAUD], pyhamlib:... or none. Once for each radio."),
)
@click.option(
    "--keyer",
    "keyers",
    multiple=True,
    metavar="SPEC",
    help=N_("rig, winkeyer:DEVICE, serial:DEVICE, cwdaemon://HOST:PORT or none. In the radios' order."),
)
@click.option(
    "--voice",
    "voices",
    multiple=True,
    metavar="CARD[,ptt=HOW]",
    help=N_("The sound card that plays phone messages, or none. In the radios' order."),
)
@click.option("--rotator", metavar="HOST:PORT", help=N_("A rotctld that turns the antenna, or none."))
@click.option(
    "--cluster",
    "clusters",
    multiple=True,
    metavar="[LOGIN@]HOST:PORT",
    help=N_("A telnet DX cluster or skimmer. Once for each."),
)
@click.option(
    "--clock", metavar='"YYYY-MM-DD HH:MM"', callback=_moment, help=N_("Set the logger's UTC clock.")
)
@click.option("--paper", is_flag=True, help=N_("Type in a log after the contest, with its times."))
@click.option("--scp", type=PATH, metavar="FILE", help=N_("A MASTER.SCP file of known calls."))
@click.option(
    "--history", **PATHS, multiple=True, metavar="FILE", help=N_("An N1MM call-history file or a wsem log.")
)
@click.option("--udp", metavar="HOST:PORT", help=N_("Send N1MM-style contact and radio messages there."))
@click.option("--scoreboard", metavar="URL", help=N_("Post the live score there."))
@click.option(
    "--listen", metavar="[HOST:]PORT", help=N_("Share the log there. With no host, only on this computer.")
)
@click.option(
    "--peer",
    "peers",
    multiple=True,
    metavar="HOST[:PORT]",
    help=N_("A computer that shares this log. A LOG that does not exist is taken from it."),
)
def log(
    path: Path,
    rigs: tuple[str, ...] = (),
    keyers: tuple[str, ...] = (),
    voices: tuple[str, ...] = (),
    rotator: str | None = None,
    clusters: tuple[str, ...] = (),
    clock: int | None = None,
    paper: bool = False,
    scp: Path | None = None,
    history: tuple[Path, ...] = (),
    udp: str | None = None,
    scoreboard: str | None = None,
    listen: str | None = None,
    peers: tuple[str, ...] = (),
    plan: Plan | None = None,
) -> None:
    from logger.aids.call_check import SYSTEM_FILES
    from logger.aids.known_calls import CallSources
    from logger.aids.outlets import Outlet, Scoreboard, UdpContacts
    from logger.bandmap.clusters import Clusters
    from logger.common.clock import Clock
    from logger.desk.desk import Desk
    from logger.ui.run import require_terminal, run_logger
    from rigctl.rotator import Rotator

    chosen, known = settings.load_settings(), settings.remembered()
    last = known.equipment_for(path)
    # Other radios bring their own keyers: one remembered from before might key the wrong one.
    same_rigs = not rigs or rigs == last.rigs
    keyers = keyers or (last.keyers if same_rigs else ())
    voices = voices or (last.voices if same_rigs else ())
    history = history or tuple(map(Path, last.histories))
    # One that has gone is told of in this run, and then forgotten.
    kept = tuple(str(each.resolve()) for each in history if each.is_file())
    equipment = Equipment(rigs or last.rigs, keyers, rotator or last.rotator, voices, kept)
    scp = scp or (Path(chosen.scp).expanduser() if chosen.scp else None)
    histories = [*(Path(name).expanduser() for name in chosen.history), *history]
    others = [Path(log.path) for log in reversed(known.recent) if log.path != str(path.resolve())]
    outlets: list[Outlet] = []
    if not paper:
        outlets += [UdpContacts(address)] if (address := udp or chosen.udp) else []
        outlets += [Scoreboard(url)] if (url := scoreboard or chosen.scoreboard) else []
    if listen is not None or peers:
        if paper:
            raise WsemError(_("A paper log is not shared. Import it afterwards"))
        plan = _plan(path, listen, peers)
    with _open(path, plan) as book:
        desk = Desk(
            book,
            _positions(Equipment() if paper else equipment),
            Clock(clock),
            chosen,
            paper=paper,
            spots=Clusters(clusters, book) if any(clusters) else None,
            rotator=None if paper or equipment.rotator in ("", "none") else Rotator(equipment.rotator),
            outlets=outlets,
            resume_as=None if paper else " ".join(equipment.rigs),
            call_sources=CallSources(
                scp
                or next(
                    (each for each in (settings.home() / "MASTER.SCP", *SYSTEM_FILES) if each.exists()), None
                ),
                [each for each in histories if each.resolve() != path.resolve()],
                others,
            ),
        )
        require_terminal()
        settings.remember(path, book.title, None, equipment)
        if plan:
            from logger.network.carrier import Carrier

            desk.multiop.connect(Carrier(plan))
            if not plan.peers and (weak := weakness(plan.passphrase)):
                desk.notices.say(weak, "warning", passing=True)
        run_logger(desk)
        # With those that do not score, or some would seem lost.
        logged = sum(not qso.void for qso in book.qsos)
        totals = _("QSOs: {count}; score: {score}", count=logged, score=book.sheet.tally.score)
        tell(f"{path}: {totals}")


def _plan(path: Path, listen: str | None, peers: tuple[str, ...]) -> Plan:
    own = None if listen is None else address_of(listen, LOOPBACK)
    others = tuple(map(address_of, peers))
    if passphrase := os.environ.get("WSEM_PASSPHRASE", "").strip():
        return Plan(passphrase, own, others)
    if not is_terminal(sys.stdin):
        raise WsemError(_("Give the passphrase in WSEM_PASSPHRASE"))
    offer, question = "", _("Passphrase")
    was_shared, earlier = _past(path) if path.exists() or not others else (False, None)
    if earlier:
        offer, question = earlier.passphrase, _("Passphrase (Enter takes the same as before)")
    elif not others and was_shared:
        question = _("Passphrase that the other computers have")
    elif not others:
        offer = strong_passphrase()
        question = _("Passphrase (Enter takes {offer})", offer=offer)
    while not passphrase:
        passphrase = _ask(question) or offer
    plan = Plan(passphrase, own, others)
    return _with_slips_corrected(plan) if others else plan


def _past(path: Path) -> tuple[bool, Plan | None]:
    """Whether the log was shared, and how this computer last reached the others."""
    from logger.network.seat import seat_of

    with _open(path, None) as book:
        return book.is_shared, seat_of(book).plan


def _ask(question: str) -> str:
    return str(click.prompt(question, "", hide_input=True, show_default=False, err=True)).strip()


def _with_slips_corrected(plan: Plan) -> Plan:
    """The fault may be the peer's, so the operator can also go on and log."""
    from logger.network.joining import WrongPassphrase, try_passphrase

    while True:
        try:
            try_passphrase(plan)
            return plan
        except WrongPassphrase as refusal:
            click.echo(str(refusal), err=True)
        if not (again := _ask(_("Passphrase again (Enter goes on as it is)"))):
            return plan
        plan = plan._replace(passphrase=again)


def _open(path: Path, plan: Plan | None) -> "Logbook":
    from logger.log.database import journal_path
    from logger.log.logbook import Logbook

    _import_sqlite_utils_alone()
    # A journal with no log may hold QSOs that no other computer has. Opening says how to recover them.
    if path.exists() or journal_path(path).exists() or not (plan and plan.peers):
        return Logbook(path)
    from logger.network.joining import fetch_records
    from logger.network.local_copy import joined

    return Logbook(joined(fetch_records(plan), path))


def _import_sqlite_utils_alone() -> None:
    """It loads numpy where there is one, only to know its types. That would be a tenth of the start."""
    if "numpy" in sys.modules:
        return
    sys.modules["numpy"] = None  # type: ignore[assignment]  # an import of it now fails
    try:
        importlib.import_module("sqlite_utils")
    finally:
        del sys.modules["numpy"]


def _positions(equipment: Equipment) -> list[Position]:
    rigs = equipment.rigs or ("none",)
    if len(equipment.keyers) > len(rigs):
        raise WsemError(_("There are more keyers than radios: give a --rig for each --keyer"))
    if len(equipment.voices) > len(rigs):
        raise WsemError(_("There are more sound cards than radios: give a --rig for each --voice"))
    positions = []
    for rig, keyer, voice in itertools.zip_longest(
        rigs, equipment.keyers, equipment.voices, fillvalue="none"
    ):
        radio = open_radio(rig)
        if voice != "none":
            positions.append(speaking_position(radio, keyer, voice))
        else:
            positions.append(Position(radio, None if keyer == "none" else open_keyer(keyer, radio)))
    return positions


def start() -> None:
    from logger.ui.run import choose_log

    choice = choose_log(settings.load_settings().theme)
    if choice and choice.kind == "practice":
        from wsem.cli.practice import run_practice

        run_practice(choice.value)
    elif choice and choice.kind == "judge":
        from wsem.cli.judge import judge_on_the_page

        judge_on_the_page()
    elif choice:
        click.get_current_context().invoke(log, path=Path(choice.value), plan=choice.plan)
