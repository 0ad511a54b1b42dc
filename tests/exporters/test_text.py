import pytest

from exporters.text import clock, decimal, flights_phrase, slug


@pytest.mark.parametrize(
    ("value", "text"), [(100.0, "100"), (-1e-9, "0"), (1e-4, "0.0001"), (1e16, "10000000000000000")]
)
def test_numbers_have_no_exponent_and_no_minus_zero(value, text):
    assert decimal(value) == text


def test_the_clock_carries():
    assert clock(3599.6) == "1:00:00"


def test_long_runs_of_flights_are_shortened():
    assert flights_phrase([3]) == "flight 3"
    assert flights_phrase([1, 2, 3, 5, 6, 7, 8, 10]) == "flights 1, 2, 3, 5 to 8, 10"


@pytest.mark.parametrize(
    ("name", "text"), [("Île Große", "ile-grosse"), ("North colony", "north"), ("x" * 30, "x" * 10)]
)
def test_slugs_are_ascii_and_cut_between_words(name, text):
    assert slug(name, 10) == text
