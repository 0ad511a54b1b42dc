"""A fixture for the tests of suggested homes, which need not search widely."""

import pytest

from wadl_field.planning.homes import candidates, medians, search, shortlist


@pytest.fixture(autouse=True)
def small_home_search(monkeypatch):
    for module, name, value in (
        (candidates, "MOST_ALONG", 600),
        (candidates, "MOST_ACROSS", 600),
        (shortlist, "SPOTS", 24),
        (shortlist, "SPOTS_IN_SIGHT", 12),
        (shortlist, "CLOSER_SPOTS", 8),
        (shortlist, "MOST_SHARED", 10),
        (medians, "STARTS", 6),
        (search, "MOST_TRIALS", 1),
    ):
        monkeypatch.setattr(module, name, value)
