import gc
import os
import shutil
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"
LONG = bool(os.environ.get("LONG_TESTS"))  # more seeds and cases of the same kinds


def pytest_collection_finish():
    """Spare every later garbage collection the search through all that has been imported."""
    gc.freeze()


@pytest.fixture(scope="session")
def shared():
    """Other people's real fences and the outside referee, where they lie beside the checkout."""
    if not (SHARED / "referee.py").exists():
        pytest.skip("../shared is absent")
    return SHARED


@pytest.fixture(scope="session", autouse=True)
def tile_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        folder = tmp_path_factory.mktemp("cache")
        patch.setenv("WADL_FIELD_CACHE", str(folder))
        yield folder


@pytest.fixture(autouse=True)
def no_export_under_way(tile_cache):
    """An export that one test breaks off must not be reported to the next."""
    yield
    shutil.rmtree(tile_cache / "exports-under-way", ignore_errors=True)
