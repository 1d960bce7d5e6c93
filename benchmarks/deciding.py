"""The CPU time from posting a decision on the judges' page to the new review list. No browser is used."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any


def _decisions(results: Any) -> Iterator[tuple[str, str, dict[str, object]]]:
    """Each kind's name, table and keys. They are on the largest logs, which touch the most others."""
    ranked = (entry for entry in results.entries.values() if entry.status == "ranked")
    largest = iter(sorted(ranked, key=lambda entry: len(entry.lines), reverse=True))
    yield "clock", "logs", {"call": next(largest).call, "shift_minutes": 10}
    yield "penalty", "logs", {"call": next(largest).call, "penalty_percent": 10}
    yield "check log", "logs", {"call": next(largest).call, "status": "checklog"}
    entry = next(largest)
    line = next(line for line in entry.lines if line.counted)
    yield "QSO", "qsos", {"call": entry.call, "file": line.file.name, "line": line.qso.line, "counts": False}
    entry = next(largest)
    yield "own call", "files", {"call": entry.call + "/P", "file": entry.paths[0]}


def seconds_after_decisions(logs: Path, contest_id: str) -> dict[str, float]:
    from adjudicator.page import editing, forms
    from adjudicator.page.server import make_app
    from adjudicator.page.work import Setup
    from contests.rulefile import load_rules

    with tempfile.TemporaryDirectory() as scratch:
        setup = Setup([logs], load_rules(contest_id), None, Path(scratch, "decisions.toml"), Path(scratch))
        app = make_app(setup, "token", 80)
        browser, site = app.test_client(), app.extensions["wsem"]

        def wait_for_the_page(response: Any) -> None:
            while 'id="running"' in response.text:
                if job := site.jobs.running():
                    job.wait()
                response = browser.get(response.request.full_path)
            assert response.status_code == 200

        def post(address: str, **form: str) -> float:
            form |= {"of": setup.name, "back": "/review"}
            before, start = site.opened.state.results, time.process_time()
            wait_for_the_page(browser.post(address, data=form, follow_redirects=True))
            assert site.opened.state.results is not before, "it was refused"
            return time.process_time() - start

        browser.get("/?token=token")
        wait_for_the_page(browser.get("/review"))
        seconds = {
            kind: post("/decide", proposals=forms.as_field([(table, keys)]), reason="To be measured")
            for kind, table, keys in list(_decisions(site.opened.state.results))
        }
        return seconds | {
            "taken back": post("/withdraw", mark=editing.decision_groups(site.opened.state.decisions)[0].mark)
        }
