import gc

import pytest


@pytest.fixture(scope="module", autouse=True)
def small_heap():
    """Judging again collects garbage each time, and would walk over all that pytest has loaded."""
    gc.freeze()
    yield
    gc.unfreeze()
