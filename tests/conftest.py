import tempfile

import pytest
from hypothesis import HealthCheck, settings

from support import needs
from wsem_base import i18n

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

SLOW_FIXTURES = {"air", "browser"}  # the sound server and Chromium


def pytest_itemcollected(item):
    if SLOW_FIXTURES.intersection(item.fixturenames):
        item.add_marker(pytest.mark.slow)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    needs.in_quick_test = not item.get_closest_marker("slow")


@pytest.fixture(scope="session")
def homes(tmp_path_factory):
    """Apart, since pytest lists its own folder whenever it adds to it, and Wine does that slowly."""
    return tmp_path_factory.mktemp("homes")


@pytest.fixture(autouse=True)
def own_home(homes, monkeypatch):
    """No test sees or changes the user's settings, and all speak English unless they ask."""
    monkeypatch.setenv("WSEM_HOME", tempfile.mkdtemp(dir=homes))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    monkeypatch.delenv("LANGUAGE", raising=False)
    i18n.set_language("en")
