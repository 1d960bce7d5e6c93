"""`wsem rig`: find a radio and test its link."""

import sys

import click

from wsem_base.errors import WsemError
from wsem_base.i18n import N_, _


@click.command(help=N_("List serial ports and Hamlib's models, or test the link to a radio."))
@click.argument("spec", required=False)
@click.option("--search", metavar="TEXT", help=N_("List only the models that match, such as 'icom 7300'."))
@click.option("--sound", is_flag=True, help=N_("List the sound cards."))
@click.option("--check", is_flag=True, help=N_("Try the radio step by step, and learn what works on it."))
@click.option("--keyer", metavar="SPEC", help=N_("The keyer that --check tries, if not the radio's own."))
def rig(spec: str | None, search: str | None, sound: bool, check: bool, keyer: str | None) -> None:
    if check and spec is None:
        raise WsemError(_("Give the radio to check, as in: wsem rig hamlib:3073:COM3 --check"))
    if keyer is not None and not check:
        raise WsemError(_("--keyer goes with --check"))
    if sound and (spec is not None or search is not None):
        raise WsemError(_("Give --sound alone"))
    if spec is not None and search is not None:
        raise WsemError(_("Give either a radio to test or --search, not both"))
    if sound:
        _list_sound_cards()
    elif spec is not None and check:
        _check(spec, keyer or "rig")
    elif spec is not None:
        _test(spec)
    else:
        _list(search or "")


def _test(spec: str) -> None:
    from rigctl.devices import blindness
    from rigctl.discovery import check_link

    reading = check_link(spec)
    if not reading.hz:
        click.echo(_("No link is needed: type the frequency and the mode in the logger"))
        return
    click.echo(_("The radio answers: {khz:.2f} kHz {mode}", khz=reading.hz / 1000, mode=reading.mode))
    if reading.split and reading.tx_hz:
        click.echo(_("Split is on: it transmits on {khz:.2f} kHz", khz=reading.tx_hz / 1000))
    if reading.ptt:
        click.echo(_("It is transmitting now"))
    if reading.blind:
        click.echo(blindness(reading))


class _AtTheTerminal:
    def do(self, request: str) -> None:
        self._ask(_("{request}. Then press Enter", request=request))

    def confirm(self, question: str) -> bool:
        from rigctl.check.steps import ANSWERS

        while (answer := self._ask(f"{question} {_('[y/n]')}")[:1].lower()) not in ANSWERS:
            pass
        return ANSWERS[answer]

    def _ask(self, text: str) -> str:
        from rigctl.check.steps import Cancelled
        from wsem_base.system import discard_typing

        discard_typing()
        try:
            return str(
                click.prompt(click.wrap_text(text, 76), "", show_default=False, prompt_suffix=" ")
            ).strip()
        except click.Abort as error:
            raise Cancelled from error


def _check(spec: str, keyer: str) -> None:
    from logger.settings import logs_folder
    from rigctl.check.report import Verdict
    from rigctl.check.steps import check

    report = check(spec, keyer, _AtTheTerminal(), attended=sys.stdin.isatty())
    click.echo("\n".join(["", *map(click.wrap_text, report.summary())]))
    click.echo(_("The report, to send us if something is wrong: {path}", path=report.save(logs_folder())))
    if Verdict.FAILS in report.verdicts.values():
        raise click.exceptions.Exit(1)


def _list_sound_cards() -> None:
    from rigctl.voice.link import sound_cards

    titles = _("To play on, for --voice:"), _("To record from, for the setting microphone:")
    for title, names in zip(titles, sound_cards(), strict=True):
        click.echo(title)
        for name in names or [_("no sound card was found")]:
            click.echo(f"  {name}")


def _list(search: str) -> None:
    from rigctl.discovery import hamlib_models, serial_ports

    try:
        models = [model for model in hamlib_models() if model.matches(search)]
        click.echo(_("Hamlib's models:") if models else _("No model matches '{text}'", text=search))
        for model in models:
            click.echo(f"{model.number:7}  {model.maker} {model.name}")
    finally:  # the ports come last, where a long list leaves them in view, and need no Hamlib
        ports = serial_ports()
        click.echo("\n" + (_("Serial ports:") if ports else _("No serial ports found: check the cable")))
        for port in ports:
            click.echo(f"  {port.device}  {port.description}".rstrip())
    spec = "hamlib:{}:{}".format(
        models[0].number if len(models) == 1 else "MODEL", ports[0].device if len(ports) == 1 else "DEVICE"
    )
    click.echo("\n" + _("Test the link with: wsem rig {spec}", spec=spec))
