"""An invented contest with every kind of category and limit. A QSO is 2 points, and zones multiply."""

from contests.rulefile import parse_rules

TEXT = """
id = "limited"
name = "Limited"
date = 2024-06-01
periods = [{ start = "00:00", end = "23:59" }]
bands = ["80m", "40m", "20m", "15m"]
modes = ["CW", "SSB"]
exchange = [{ type = "serial" }, { type = "number", name = "zone" }]
points = [{ points = 2 }]
multipliers = [{ each = "zone" }]
overlays = [{ name = "ROOKIE" }, { name = "CLASSIC", limits = { hours = 1 } }]
categories = [
    { name = "SOAB", split = ["mode", "power", "assisted"], power = ["HIGH", "LOW"] },
    { name = "SOSB", one_band = true },
    { name = "SO2B", choose_bands = 2 },
    { name = "SO-LOWBAND", bands = ["80m", "40m"], tags = { BAND = "LOW-BAND" } },
    { name = "SO-1H", tags = { TIME = "1-HOUR" }, limits = { hours = 1, break_minutes = 30, in_claim = true } },
    { name = "MS", operator = "MULTI-OP", transmitter = "ONE", limits = { stay_minutes = 10, multiplier_signal = true } },
    { name = "M2", operator = "MULTI-OP", transmitter = "TWO", serials_per_band = true, limits = { changes_per_hour = 2 } },
    { name = "MM", operator = "MULTI-OP", transmitter = "UNLIMITED" },
]
"""  # noqa: E501


def limited(more=""):
    return parse_rules(TEXT + more, "limited.toml")
