import pytest

from tests.exporters.days import busy_plan
from tests.planning.drawn import small_plan


@pytest.fixture(scope="session")
def two_flights():
    return busy_plan()


@pytest.fixture(scope="session")
def one_flight():
    return small_plan()
