"""The look of each role, in the 16 colours that every terminal has."""

_DARK = {
    "plain": "white on black",
    "strong": "bold bright_white on black",
    "dim": "cyan on black",
    "heading": "bold bright_cyan on black",
    "bar": "bold bright_white on blue",
    "good": "bright_green on black",
    "warning": "bright_yellow on black",
    "error": "bold bright_white on red",
    "multiplier": "bold bright_magenta on black",
    "field": "bold bright_white on black",
    "ghost": "italic bright_cyan on black",
    "cursor": "reverse bright_white on black",
    "selected": "black on white",
}
_LIGHT = {
    "plain": "black on bright_white",
    "strong": "bold black on bright_white",
    "dim": "blue on bright_white",
    "heading": "bold blue on bright_white",
    "bar": "bold bright_white on blue",
    "good": "black on bright_green",
    "warning": "black on bright_yellow",
    "error": "bold bright_white on red",
    "multiplier": "magenta on bright_white",
    "field": "bold black on bright_white",
    "ghost": "italic blue on bright_white",
    "cursor": "reverse black on bright_white",
    "selected": "bright_white on black",
}
THEMES = {"dark": _DARK, "light": _LIGHT}
