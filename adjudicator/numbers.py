"""Fractions as the reader's language writes them."""

from babel.numbers import get_decimal_symbol

from wsem_base.i18n import language


def decimal(number: float, form: str = "g") -> str:
    return format(number, form).replace(".", get_decimal_symbol(language()))


def percent(part: int, whole: int, places: int = 1) -> str:
    """Rounded half up, but never up to 100%, which means all."""
    if not whole:
        return "-"
    scale = 10**places
    steps = (200 * scale * part + whole) // (2 * whole)
    if part < whole:
        steps = min(steps, 100 * scale - 1)
    return decimal(steps / scale, f".{places}f") + "%"
