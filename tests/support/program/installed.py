"""What an installed wsem must do, outside the checkout."""

import json
import subprocess

from support.terminal import Terminal, ctrl


def log_export_and_judge(command, folder, env=None):
    """In Russian and in CQ-M, so that it needs its translations, rules, country table and templates."""

    def run(*arguments):
        return subprocess.run([*command, *arguments], cwd=folder, env=env, check=True, capture_output=True)

    for own, other in (("UA3AAA", "K1AAA"), ("K1AAA", "UA3AAA")):
        run("new", f"{own}.wsem", "--contest", "cq-m", "--call", own, "--date", "2022-05-14")
        options = ("--clock", "2022-05-14 12:00", "--lang", "ru")
        with Terminal("log", f"{own}.wsem", *options, command=command, cwd=folder, env=env) as screen:
            screen.wait_for("Позывной [")
            screen.type(f"14020\r{other} 1\r")
            screen.wait_for("Итог 3")
            screen.type(ctrl("x"))
            assert screen.wait_for_exit() == 0
        run("export", f"{own}.wsem", "--out", "sent")
    run("judge", "sent", "--contest", "cq-m", "--out", "results", "--lang", "ru")
    entries = json.loads((folder / "results" / "results.json").read_bytes())["entries"]
    assert [entry["score"] for entry in entries] == [3, 3]
    assert any("Позывной" in page.read_text("utf-8") for page in folder.glob("results/**/*.html"))
