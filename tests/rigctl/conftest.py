import pytest

from rigctl import rigctld, rotator


@pytest.fixture(autouse=True)
def brisk(monkeypatch):
    """Shorter pauses between polls and attempts. Deadlines stay, so a loaded machine changes nothing."""
    monkeypatch.setattr(rigctld, "POLL_SECONDS", 0.03)
    monkeypatch.setattr(rigctld, "RETRY_SECONDS", 0.1)
    monkeypatch.setattr(rotator, "POLL_SECONDS", 0.05)
