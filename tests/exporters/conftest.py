import pytest

from tests.exporters.days import busy_day


@pytest.fixture(scope="session")
def day():
    return busy_day()


@pytest.fixture(scope="session")
def samples(shared):
    """Missions that real ground stations wrote."""
    return shared / "data" / "missions"
