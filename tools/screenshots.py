"""Make the manual's pictures from the real program: python tools/screenshots.py [FOLDER]

It runs wsem in a pty on a simulated contest, with Hamlib's dummy radio and a cluster on loopback.
"""

import html
import itertools
import os
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests"))

from support.logs import simulated_log  # noqa: E402
from support.radios import DummyRig  # noqa: E402
from support.servers import ClusterServer, spot_line  # noqa: E402
from support.terminal import Terminal  # noqa: E402

CELL_WIDTH, CELL_HEIGHT = 9, 19
# A terminal's 16 colours, under the emulator's names.
COLOURS = {
    "black": ("#14161b", "#666666"),
    "red": ("#c42b2b", "#f14c4c"),
    "green": ("#0d9c59", "#4fdc8b"),
    "brown": ("#b59a00", "#f5e463"),
    "blue": ("#1f55a8", "#3b8eea"),
    "magenta": ("#a32ba3", "#e98ae9"),
    "cyan": ("#4aa9bd", "#62d5f0"),
    "white": ("#d4d4d4", "#ffffff"),
}


def colour(name, default):
    name = name.replace("bfight", "bright").replace("yellow", "brown")  # the emulator's spellings
    return COLOURS.get(name.removeprefix("bright"), COLOURS[default])[name.startswith("bright")]


def look(cell):
    colours = colour(cell.fg, "white"), colour(cell.bg, "black")
    return *(colours[::-1] if cell.reverse else colours), cell.bold


def svg(screen):
    width, height = screen.columns * CELL_WIDTH, screen.lines * CELL_HEIGHT
    backs, texts = [], []
    for y in range(screen.lines):
        row = [(x, screen.buffer[y][x]) for x in range(screen.columns)]
        for (ink, paper, bold), run in itertools.groupby(row, lambda pair: look(pair[1])):
            cells = list(run)
            place = f'x="{cells[0][0] * CELL_WIDTH}" y="{y * CELL_HEIGHT}"'
            backs.append(
                f'<rect {place} width="{len(cells) * CELL_WIDTH}" height="{CELL_HEIGHT}" fill="{paper}"/>'
            )
            for blank, word in itertools.groupby(cells, lambda pair: pair[1].data == " "):
                if not blank:
                    xs, letters = zip(*((x * CELL_WIDTH, cell.data) for x, cell in word), strict=True)
                    style = f'fill="{ink}"' + ' font-weight="bold"' * bold
                    text = html.escape("".join(letters))
                    texts.append(f'<text x="{xs[0]}" y="{y * CELL_HEIGHT + 14}" {style}>{text}</text>')
    font = 'font-family="\'DejaVu Sans Mono\',Menlo,monospace" font-size="14.95"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" {font}>'
    return "\n".join([head, '<g shape-rendering="crispEdges">', *backs, "</g>", *texts, "</svg>\n"])


def picture(folder, size, language, theme):
    os.environ["WSEM_HOME"] = str(folder)
    (folder / "settings.toml").write_text(f'theme = "{theme}"\nlanguage = "{language}"\n')
    log, qsos = simulated_log(folder / "example.wsem", "fo-champ", minutes=100)
    again = next(
        qso for qso in qsos if sum(other.call == qso.call for other in qsos) == 1 and qso.band != "40m"
    )
    with DummyRig() as rig, ClusterServer() as cluster:
        rig.tune(7_024_000, "CW")
        options = (
            "--rig",
            rig.spec,
            "--keyer",
            "rig",
            "--cluster",
            cluster.address,
            "--clock",
            "2024-04-27 17:41",
        )
        with Terminal("log", log, *options, size=size) as screen:
            screen.wait_for("7024.0")
            screen.wait_until(lambda: cluster.received)
            calls = list(dict.fromkeys(qso.call for qso in qsos))[:12]
            cluster.send("".join(spot_line(call, 7011 + 2.3 * at) for at, call in enumerate(calls)))
            screen.type(f"{again.call} 112")
            screen.wait_for("= 112", *["7036.3"] * (size[0] > 120))
            while screen.read(0.6):
                pass
            return svg(screen.screen)


if __name__ == "__main__":
    out = Path(sys.argv[1]) if sys.argv[1:] else ROOT / "docs" / "images"
    out.mkdir(exist_ok=True)
    for name, *how in (
        ("logger", (80, 24), "en", "dark"),
        ("logger-ru", (80, 24), "ru", "dark"),
        ("logger-large", (160, 40), "en", "light"),
    ):
        with tempfile.TemporaryDirectory() as folder:
            (out / f"{name}.svg").write_text(picture(Path(folder), *how), "utf-8")
